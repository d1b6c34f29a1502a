//! Objectives on the surplus, trading costs, and targets that are met as nearly as can be.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use serde::Deserialize;
use tenorline_portfolio::*;

#[derive(Deserialize)]
struct Case {
    objective: String,
    assets: usize,
    limit: f64,
    gamma: f64,
    mean: Vec<f64>,
    covariance: Vec<Vec<f64>>,
    needs: Vec<f64>,
    previous: Vec<f64>,
    costs: Vec<f64>,
    sums: Vec<Vec<f64>>,
    targets: Vec<f64>,
    weights: Vec<f64>,
    value: f64,
}

impl Case {
    fn solve(&self) -> Solution {
        let size = self.needs.len();
        let names: Vec<String> = (0..size).map(|i| i.to_string()).collect();
        let problem = Problem::new(&names[..self.assets])
            .overlays(&names[self.assets..])
            .surplus(Moments::new(&self.mean, &self.covariance).unwrap())
            .constraint(Constraint::budget(1.0))
            .constraint(Constraint::long_only())
            .constraint(Constraint::collateral(&self.needs, self.limit))
            .nearest(&self.sums, &self.targets)
            .trading_costs(&self.previous, &self.costs);
        match self.objective.as_str() {
            "min-surplus-variance" => problem.solve(&MinSurplusVariance),
            "surplus-mean-variance" => problem.solve(&SurplusMeanVariance::new(self.gamma)),
            _ => problem.solve(&MaxSharpe::new(0.0)),
        }
        .unwrap()
    }
}

/// The answers are cvxpy's, with Clarabel: see `tests/cvxpy/surplus.py`.
#[test]
fn hedges_agree_with_cvxpy() {
    let cases: Vec<Case> = serde_json::from_str(include_str!("../cvxpy/surplus.json")).unwrap();
    assert_eq!(cases.len(), 54);
    for case in cases {
        let solution = case.solve();
        // With costs, even of 0, the value is a standard deviation.
        let is_variance = case.objective == "min-surplus-variance" && case.costs[0] == 0.0;
        let value = if is_variance { case.value.sqrt() } else { case.value };
        assert_relative_eq!(solution.value, value, max_relative = 1e-6);
        assert_abs_diff_eq!(&solution.weights[..], &case.weights[..], epsilon = 2e-5);
    }
}

/// Cash, and a bond with a deviation of 2% that hedges all but `rest` of a liability.
fn cash_or_bond(rest: f64) -> Problem {
    let covariance = [vec![0.0; 3], vec![0.0, 4e-4, 2e-4], vec![0.0, 2e-4, 1e-4 + rest * rest]];
    Problem::new(&["cash", "bond"])
        .surplus(Moments::new(&[0.0; 3], &covariance).unwrap())
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only())
}

/// The gap `x` in `√(σ²x² + rest²) − cost x` is best at `cost × rest / (σ √(σ² − cost²))`.
#[test]
fn a_hedge_stops_where_risk_falls_as_fast_as_costs_rise() {
    let solve = |rest, cost| {
        cash_or_bond(rest)
            .trading_costs(&[1.0, 0.0], &[0.0, cost])
            .solve(&MinSurplusVariance)
            .unwrap()
    };
    let gap = 0.012 * 0.004 / (0.02 * 0.016);
    let partial = solve(0.004, 0.012);
    assert_abs_diff_eq!(partial.weights[1], 0.5 - gap, epsilon = 1e-9);
    assert_abs_diff_eq!(partial.value, 0.005 + 0.012 * (0.5 - gap), epsilon = 1e-12);

    assert_abs_diff_eq!(solve(0.0, 0.001).weights[1], 0.5, epsilon = 1e-7);
    assert_eq!(solve(0.004, 0.021).weights, [1.0, 0.0]);
}

#[test]
fn a_shadow_price_counts_deviation_and_costs() {
    let solve = |cap: f64| {
        let problem = cash_or_bond(0.004).constraint(Constraint::bounds("bond", -1.0, cap));
        problem.trading_costs(&[1.0, 0.0], &[0.0, 0.001]).solve(&MinSurplusVariance).unwrap()
    };
    let price = solve(0.3).limits.last().unwrap().shadow_price;
    assert_abs_diff_eq!(
        price,
        (solve(0.30001).value - solve(0.29999).value) / 2e-5,
        epsilon = 1e-8
    );
}

#[test]
fn an_earlier_target_counts_before_a_later_one() {
    let problem = Problem::new(&["a", "b", "c"])
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only())
        .nearest(&[vec![1.0, 0.0, 0.0]], &[0.6])
        .nearest(&[vec![0.0, 1.0, 0.0], vec![0.0, 0.0, 1.0]], &[0.5, 0.3]);
    assert_abs_diff_eq!(
        &problem.solve(&MinConcentration).unwrap().weights[..],
        &[0.6, 0.3, 0.1][..],
        epsilon = 1e-12
    );

    let conflict = problem.constraint(Constraint::bounds("a", 2.0, 3.0)).solve(&MinConcentration);
    assert!(matches!(conflict, Err(Error::Infeasible { .. })));
}

#[test]
fn bad_liabilities_costs_and_targets_are_named() {
    let problem = || cash_or_bond(0.001);
    for (problem, words) in [
        (Problem::new(&["a"]), "without a liability"),
        (problem().overlays(&["swap"]), "one for each instrument, and the liability's"),
        (problem().trading_costs(&[1.0], &[0.0, 0.1]), "the previous weights"),
        (problem().trading_costs(&[1.0, 0.0], &[0.0, -0.1]), "a trading cost is -0.1"),
        (problem().nearest(&[vec![1.0, 2.0]], &[f64::NAN]), "the targets"),
        (problem().nearest(&[vec![1.0]], &[1.0]), "the coefficients of a target"),
    ] {
        let error = problem.solve(&MinSurplusVariance).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    assert!(problem().solve(&SurplusMeanVariance::new(-1.0)).is_err());
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn a_best_portfolio_is_not_traded_again(rest in 0.0..0.01, cost in 0.0001..0.02, held in 0.0..1.0) {
        let solve = |previous: &[f64]| {
            cash_or_bond(rest).trading_costs(previous, &[0.0, cost]).solve(&MinSurplusVariance).unwrap().weights
        };
        let first = solve(&[1.0 - held, held]);
        prop_assert!((solve(&first)[1] - first[1]).abs() < 1e-7);
    }
}
