//! Turnover limits, which start the search at a corner where far too many rows meet.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline_portfolio::*;

fn names(count: usize) -> Vec<String> {
    (0..count).map(|i| i.to_string()).collect()
}

fn equal_weights(count: usize) -> Vec<f64> {
    vec![1.0 / count as f64; count]
}

/// The share of `duration` that falls on one of four key rates.
fn key_share(duration: f64, key: usize) -> f64 {
    let keys = [2.0, 5.0, 10.0, 20.0];
    let past = |k: usize| ((duration - keys[k]) / (keys[k + 1] - keys[k])).clamp(0.0, 1.0);
    (if key == 0 { 1.0 } else { past(key - 1) }) - if key == 3 { 0.0 } else { past(key) }
}

/// Bonds out to 30 years, whose key-rate durations must stay those of equal weights.
fn ladder(count: usize) -> Problem {
    let durations: Vec<f64> = (1..=count).map(|i| 30.0 * i as f64 / count as f64).collect();
    let mean: Vec<f64> = durations.iter().map(|d| 0.002 + 0.0003 * d.sqrt()).collect();
    let row =
        |a: &f64| durations.iter().map(|b| a * b * 4e-6 * (-(a - b).abs() / 20.0).exp()).collect();
    let covariance: Vec<Vec<f64>> = durations.iter().map(row).collect();
    let mut problem = Problem::new(&names(count))
        .moments(Moments::new(&mean, &covariance).unwrap())
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only());
    for key in 0..4 {
        let exposures: Vec<f64> = durations.iter().map(|&d| d * key_share(d, key)).collect();
        let target = exposures.iter().sum::<f64>() / count as f64;
        problem = problem.constraint(Constraint::linear("key rate", &exposures, target, target));
    }
    problem
}

fn best_sharpe(problem: Problem, previous: &[f64], limit: f64) -> Solution {
    problem.constraint(Constraint::turnover(previous, limit)).solve(&MaxSharpe::new(0.002)).unwrap()
}

fn turnover(solution: &Solution) -> &Limit {
    solution.limits.last().unwrap()
}

/// The ratios are from cvxpy 1.9 with Clarabel.
#[test]
fn a_ladder_with_key_rates_matches_cvxpy() {
    let loose = best_sharpe(ladder(27), &equal_weights(27), 2.0);
    assert_abs_diff_eq!(loose.value, 0.0439892582, epsilon = 1e-9);
    assert_abs_diff_eq!(turnover(&loose).level, 1.36, epsilon = 5e-3);
    assert!(!turnover(&loose).binding);

    let tight = best_sharpe(ladder(45), &equal_weights(45), 0.2);
    assert_abs_diff_eq!(tight.value, 0.04382996, epsilon = 1e-8);
    assert_abs_diff_eq!(turnover(&tight).level, 0.2, epsilon = 1e-12);
    assert!(turnover(&tight).binding);
}

#[test]
fn a_wider_turnover_limit_is_used_up_and_raises_the_ratio_at_every_size() {
    for count in 26..=60 {
        let mut last = 0.0;
        for limit in [0.0, 0.2, 1.0] {
            let best = best_sharpe(ladder(count), &equal_weights(count), limit);
            assert_abs_diff_eq!(turnover(&best).level, limit, epsilon = 1e-12);
            assert!(best.value > last, "{count} bonds at {limit}");
            last = best.value;
        }
    }
}

#[test]
fn rebalancing_from_the_optimum_stays_there() {
    for count in [27, 40, 58] {
        let best = ladder(count).solve(&MaxSharpe::new(0.002)).unwrap();
        for limit in [0.0, 0.1, 1e15] {
            let again = best_sharpe(ladder(count), &best.weights, limit);
            assert_abs_diff_eq!(&again.weights[..], &best.weights[..], epsilon = 1e-12);
        }
    }
}

#[test]
fn a_turnover_limit_that_is_listed_twice_counts_once() {
    let previous = equal_weights(45);
    let once = best_sharpe(ladder(45), &previous, 0.2);
    let twice =
        best_sharpe(ladder(45).constraint(Constraint::turnover(&previous, 0.2)), &previous, 0.2);
    assert_abs_diff_eq!(&twice.weights[..], &once.weights[..], epsilon = 1e-12);
    let prices = twice.limits.iter().filter(|limit| limit.name == "turnover");
    let price: f64 = prices.map(|limit| limit.shadow_price).sum();
    assert_relative_eq!(price, turnover(&once).shadow_price, max_relative = 1e-9);
}

/// Sixty assets seen over twelve periods, so that many portfolios have no risk.
fn short_history() -> Problem {
    let period = |t: i32| {
        (1..=60).map(|i| 0.01 * f64::from(t * t * i).sin() + 0.02 * f64::from(t).sin()).collect()
    };
    let returns: Vec<Vec<f64>> = (1..=12).map(period).collect();
    let problem = Problem::new(&names(60))
        .moments(Moments::from_returns(&returns).unwrap())
        .constraint(Constraint::budget(1.0));
    names(60)
        .iter()
        .fold(problem, |problem, name| problem.constraint(Constraint::bounds(name, -0.3, 0.5)))
}

#[test]
fn a_loose_turnover_limit_leaves_the_choice_among_ties_alone() {
    let plain = short_history().solve(&MinVariance).unwrap().weights;
    assert_abs_diff_eq!(plain.iter().map(|w| w * w).sum::<f64>(), 0.82529, epsilon = 1e-5);
    for limit in [10.0, 100.0, 1e6] {
        let limited = short_history().constraint(Constraint::turnover(&equal_weights(60), limit));
        assert_eq!(limited.solve(&MinVariance).unwrap().weights, plain);
    }
}

#[test]
fn a_turnover_limit_alone_can_make_the_optimum_finite() {
    let moments = Moments::new(&[0.01, 0.02], &[vec![1.0, 0.0], vec![0.0, 1.0]]).unwrap();
    let problem = Problem::new(&["a", "b"])
        .moments(moments)
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::turnover(&[0.5, 0.5], 0.4));
    let best = problem.solve(&MeanVariance::new(0.0)).unwrap();
    assert_abs_diff_eq!(&best.weights[..], &[0.3, 0.7][..], epsilon = 1e-14);
}

#[test]
fn a_negative_turnover_limit_is_invalid() {
    let problem = ladder(5).constraint(Constraint::turnover(&equal_weights(5), -1.0));
    let error = problem.solve(&MinVariance).unwrap_err();
    assert!(matches!(error, Error::Invalid { .. }));
    assert!(error.to_string().contains("turnover is -1, but must be at least 0"), "{error}");
}

#[test]
fn a_riskless_mix_is_named_as_a_cause_of_an_endless_ratio() {
    let returns = [vec![0.01, 0.03], vec![0.03, 0.01]];
    let problem = Problem::new(&["a", "b"])
        .moments(Moments::from_returns(&returns).unwrap())
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only());
    let error = problem.solve(&MaxSharpe::new(0.0)).unwrap_err();
    assert_eq!(error, Error::Unbounded);
    assert!(error.to_string().contains("more periods than there are assets"), "{error}");
}

#[test]
fn a_reach_has_the_digits_that_set_it_apart_from_the_target() {
    let problem = Problem::new(&["a", "b"])
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only())
        .constraint(Constraint::duration(&[2.0, 9.99999], 10.0));
    let message = problem.solve(&MinConcentration).unwrap_err().to_string();
    assert!(message.ends_with("from 2.00000 to 9.99999, but not 10"), "{message}");
}
