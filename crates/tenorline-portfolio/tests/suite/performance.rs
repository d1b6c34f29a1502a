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
