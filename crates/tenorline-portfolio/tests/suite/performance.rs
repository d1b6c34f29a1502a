use approx::assert_abs_diff_eq;
use tenorline_portfolio::*;

#[test]
fn measures_match_a_hand_calculation() {
    let performance = Performance::new(&[0.10, -0.10, -0.10, 0.14], 12.0).unwrap();
    // The mean is 0.01, and the squared deviations add up to 0.0492.
    assert_abs_diff_eq!(performance.mean, 0.12, epsilon = 1e-15);
    assert_abs_diff_eq!(
        performance.volatility.unwrap(),
        f64::sqrt(12.0 * 0.0492 / 3.0),
        epsilon = 1e-15
    );
    assert_abs_diff_eq!(performance.sharpe.unwrap(), 0.12 / f64::sqrt(0.1968), epsilon = 1e-15);
    assert_abs_diff_eq!(performance.max_drawdown, 0.19, epsilon = 1e-15);

    let weights = [vec![1.0, 0.0], vec![0.5, 0.5], vec![0.5, 0.5]];
    assert_eq!((mean_turnover(&weights), overlay_ratio(&weights)), (Ok(0.5), Ok(1.0)));
    assert_eq!(net_of_costs(&[0.0; 3], &weights, 0.001), Ok(vec![0.0, -0.001, 0.0]));
}

#[test]
fn what_is_undefined_is_absent() {
    assert_eq!(Performance::new(&[0.01; 7], 12.0).unwrap().sharpe, None);
    assert_eq!(Performance::new(&[0.01], 12.0).unwrap().volatility, None);
    assert!(
        Performance::new(&[], 12.0).is_err()
            && Performance::new(&[f64::NAN], 12.0).is_err()
            && mean_turnover(&[vec![1.0], vec![]]).is_err()
    );
}

#[test]
fn returns_that_differ_only_by_rounding_do_not_vary() {
    for rate in [1e-6, 0.001, 0.1, 1e7] {
        let price = |period: i32| (1.0_f64 + rate).powi(period);
        let returns: Vec<f64> = (0..12).map(|t| price(t + 1) / price(t) - 1.0).collect();
        let performance = Performance::new(&returns, 12.0).unwrap();
        assert_eq!((performance.volatility, performance.sharpe), (Some(0.0), None), "{rate}");
    }
    assert_eq!(Performance::new(&vec![0.1; 1_000_000], 12.0).unwrap().sharpe, None);
}

#[test]
fn a_constant_return_is_riskless_and_has_no_best_ratio() {
    let rows: Vec<Vec<f64>> = (0..7).map(|t| vec![0.1, f64::from(t).sin()]).collect();
    let moments = Moments::from_returns(&rows).unwrap();
    assert_eq!((moments.mean()[0], &moments.covariance()[0][..]), (0.1, &[0.0; 2][..]));
    let problem = Problem::new(&["cash", "bond"]).moments(moments);
    let solution = problem.constraint(Constraint::budget(1.0)).solve(&MaxSharpe::new(0.0));
    assert_eq!(solution, Err(Error::Unbounded));
}

#[test]
fn the_scale_of_returns_does_not_change_their_sharpe_ratio() {
    for power in -12..=12 {
        let returns = [0.10, -0.10, -0.10, 0.14].map(|value| value * 10_f64.powi(power));
        let sharpe = Performance::new(&returns, 12.0).unwrap().sharpe.unwrap();
        assert_abs_diff_eq!(sharpe, 0.12 / f64::sqrt(0.1968), epsilon = 1e-14);
    }
}

#[test]
fn a_drawdown_compounds_from_the_highest_wealth_so_far() {
    let drawdown = |returns: &[f64]| Performance::new(returns, 12.0).unwrap().max_drawdown;
    // Wealth goes 1, 0.8, 0.88, 0.44, 1.32, 0.99.
    assert_abs_diff_eq!(drawdown(&[-0.2, 0.1, -0.5, 2.0, -0.25]), 0.56, epsilon = 1e-15);
    assert_eq!(drawdown(&[0.1, -1.5, -2.0, 0.3]), 1.0);
    assert_abs_diff_eq!(drawdown(&[-1e-14, -2e-14]) * 1e14, 3.0, epsilon = 1e-12);
}
