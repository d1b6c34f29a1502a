//! Loose limits, tiny ones, ties and optima that do not exist, each against a hand calculation.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline_portfolio::*;

fn three_assets() -> Problem {
    let covariance = [vec![0.04, 0.01, 0.0], vec![0.01, 0.09, 0.0], vec![0.0, 0.0, 0.01]];
    Problem::new(&["a", "b", "c"]).moments(Moments::new(&[0.02, 0.03, 0.01], &covariance).unwrap())
}

fn independent(mean: &[f64], variances: &[f64]) -> Problem {
    let count = mean.len();
    let row = |i: usize| (0..count).map(|j| if i == j { variances[i] } else { 0.0 }).collect();
    let covariance: Vec<Vec<f64>> = (0..count).map(row).collect();
    Problem::new(&["a", "b", "c"][..count]).moments(Moments::new(mean, &covariance).unwrap())
}

fn assert_weights(problem: &Problem, objective: &dyn Objective, expected: &[f64]) {
    let weights = problem.solve(objective).unwrap().weights;
    assert_relative_eq!(&weights[..], expected, max_relative = 1e-12, epsilon = 0.0);
}

/// `Σ⁻¹1` is (160, 60, 700) / 7, and the least variance invests as little as it may.
#[test]
fn a_loose_bound_leaves_the_least_variance_where_it_is() {
    let problem = three_assets()
        .constraint(Constraint::long_only())
        .constraint(Constraint::linear("invested", &[1.0; 3], 0.9, 1.0))
        .constraint(Constraint::bounds("a", f64::NEG_INFINITY, 1e6));
    assert_weights(&problem, &MinVariance, &[160.0, 60.0, 700.0].map(|part| 0.9 * part / 920.0));
}

#[test]
fn huge_caps_leave_every_objective_where_it_is() {
    let plain = three_assets().constraint(Constraint::budget(1.0));
    let objectives: [&dyn Objective; 4] =
        [&MinConcentration, &MinVariance, &MeanVariance::new(2.0), &MaxSharpe::new(0.0)];
    for objective in objectives {
        let expected = plain.solve(objective).unwrap().weights;
        for cap in (8..=15).map(|power| 10_f64.powi(power)).chain([1e100, f64::MAX]) {
            let bound =
                |problem: Problem, name| problem.constraint(Constraint::bounds(name, -cap, cap));
            let capped = ["a", "b", "c"].into_iter().fold(plain.clone(), bound);
            assert_weights(&capped, objective, &expected);
        }
    }
}

#[test]
fn a_huge_cap_that_binds_is_reached() {
    for cap in [1e8, 1e15] {
        let problem = independent(&[0.02, 0.01], &[1.0; 2])
            .constraint(Constraint::budget(1.0))
            .constraint(Constraint::bounds("a", 0.0, cap));
        assert_weights(&problem, &MeanVariance::new(0.0), &[cap, 1.0 - cap]);
    }
}

#[test]
fn a_tiny_limit_is_kept_and_priced() {
    let problem = independent(&[0.0; 2], &[1.0; 2])
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::bounds("a", 0.0, 1e-20));
    let solution = problem.solve(&MinVariance).unwrap();
    assert_eq!(solution.weights, [1e-20, 1.0]);
    assert_abs_diff_eq!(solution.limits[1].shadow_price, -2.0, epsilon = 1e-14);
}

#[test]
fn tiny_limits_that_conflict_are_infeasible_beside_a_large_budget() {
    let problem = independent(&[0.0; 3], &[1.0; 3])
        .constraint(Constraint::budget(1e9))
        .constraint(Constraint::bounds("a", 0.0, 1e-9))
        .constraint(Constraint::bounds("b", 0.0, 1e-9))
        .constraint(Constraint::linear("pair", &[1.0, 1.0, 0.0], 3e-9, 1.0));
    assert_eq!(
        problem.solve(&MinVariance).unwrap_err().to_string(),
        "these constraints conflict: bounds on a, bounds on b, pair; the pair can be from 0.0000e0 to 2.0000e-9, but not 3e-9"
    );
}

/// The weights are in proportion to one over the variances.
#[test]
fn variances_far_apart_give_each_weight_its_digits() {
    let problem = independent(&[0.01; 3], &[1e12, 1.0, 1e-12])
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only());
    let expected = [1e-24, 1e-12, 1.0].map(|part| part / (1.0 + 1e-12));
    assert_weights(&problem, &MinVariance, &expected);
    assert_weights(&problem, &MaxSharpe::new(0.0), &expected);
}

#[test]
fn no_turnover_keeps_the_previous_weights() {
    let problem = three_assets()
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::turnover(&[0.1, 0.2, 0.7], 0.0));
    assert_weights(&problem, &MinVariance, &[0.1, 0.2, 0.7]);
    assert_weights(&problem, &MaxSharpe::new(0.0), &[0.1, 0.2, 0.7]);
}

#[test]
fn identical_assets_share_a_weight_unless_one_is_cheaper() {
    let covariance = [vec![0.01, 0.01, 0.0], vec![0.01, 0.01, 0.0], vec![0.0, 0.0, 0.04]];
    let problem = Problem::new(&["a", "twin", "b"])
        .moments(Moments::new(&[0.01; 3], &covariance).unwrap())
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only());
    for objective in [&MinVariance as &dyn Objective, &MaxSharpe::new(0.0)] {
        assert_weights(&problem, objective, &[0.4, 0.4, 0.2]);
        assert_weights(&problem.clone().tie_break(&[2.0, 1.0, 9.0]), objective, &[0.0, 0.8, 0.2]);
    }
}

/// The best ratio has the weights 2 to 1.
#[test]
fn a_ratio_that_any_multiple_reaches_takes_its_size_from_the_constraints() {
    let free = independent(&[0.01, 0.02], &[0.01, 0.04]);
    let invested =
        |low, high| free.clone().constraint(Constraint::linear("sum", &[1.0; 2], low, high));
    let sharpe = MaxSharpe::new(0.0);
    assert_weights(&invested(0.9, 1.0), &sharpe, &[0.6, 0.3]);
    assert_weights(&invested(0.0, 3e9), &sharpe, &[2e9, 1e9]);
    assert_weights(&free, &sharpe, &[2.0 / 3.0, 1.0 / 3.0]);
    let with_cash = independent(&[0.01, 0.02, 0.0], &[0.01, 0.04, 0.0]);
    assert_weights(&with_cash.constraint(Constraint::budget(3e9)), &sharpe, &[2e9, 1e9, 0.0]);
}

/// The best direction is (1, −2), whose sum is negative, so more leverage is always better.
#[test]
fn a_ratio_that_is_only_approached_is_unbounded_until_it_is_capped() {
    let problem = independent(&[0.01, -0.02], &[0.01; 2]).constraint(Constraint::budget(1.0));
    assert_eq!(problem.solve(&MaxSharpe::new(0.0)), Err(Error::Unbounded));
    let capped = problem.constraint(Constraint::bounds("a", 0.0, 1e9));
    assert_weights(&capped, &MaxSharpe::new(0.0), &[1e9, 1.0 - 1e9]);
}
