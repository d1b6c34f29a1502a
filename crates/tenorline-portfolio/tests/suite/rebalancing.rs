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

/// At the last optimum the prices of all trades are equal but for rounding.
#[test]
fn a_limit_of_zero_keeps_the_optimum_of_an_almost_singular_covariance() {
    for count in 10..40 {
        let durations: Vec<f64> = (1..=count).map(|i| 25.0 * i as f64 / count as f64).collect();
        let entry = |a: f64, b: f64| {
            a * b * (4e-6 + 9e-6 / ((1.0 + a) * (1.0 + b)) + if a == b { 1e-12 } else { 0.0 })
        };
        let row = |&a: &f64| durations.iter().map(|&b| entry(a, b)).collect();
        let covariance: Vec<Vec<f64>> = durations.iter().map(row).collect();
        let problem = Problem::new(&names(count))
            .moments(Moments::new(&vec![0.0; count], &covariance).unwrap())
            .constraint(Constraint::budget(1.0));
        let mut previous = problem.solve(&MinVariance).unwrap().weights;
        previous[0] += 1e-9;
        previous[1] -= 1e-9;
        let kept = problem.constraint(Constraint::turnover(&previous, 0.0)).solve(&MinVariance);
        assert_abs_diff_eq!(&kept.unwrap().weights[..], &previous[..], epsilon = 1e-12);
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

/// The budget and four key rates leave five bonds one portfolio, though two pairs are almost equal.
/// It is from numpy's `linalg.solve`.
#[test]
fn key_rates_of_almost_equal_bonds_all_hold() {
    let mean = [
        5.89435340520505e-4,
        4.339826211768716e-4,
        3.101210925057914e-3,
        3.206819913764992e-3,
        3.578010394949013e-3,
    ];
    let covariance = [
        vec![
            4.48572727561046e-05,
            4.485745647239267e-05,
            0.00020661992691515838,
            0.00020662001562971914,
            0.00023220533593905246,
        ],
        vec![
            4.485745647239267e-05,
            4.485764028731689e-05,
            0.00020662085780463055,
            0.00020662094651959284,
            0.0002322063825802254,
        ],
        vec![
            0.00020661992691515838,
            0.00020662085780463055,
            0.001321274612833303,
            0.0013212752993485572,
            0.0015202747578731896,
        ],
        vec![
            0.00020662001562971914,
            0.00020662094651959284,
            0.0013212752993485572,
            0.001321275991792406,
            0.0015202755628630708,
        ],
        vec![
            0.00023220533593905246,
            0.0002322063825802254,
            0.0015202747578731896,
            0.0015202755628630708,
            0.0017526311984937914,
        ],
    ];
    let key_rates = [
        ([2.0555623680036637, 2.055564292235223, 0.0, 0.0, 0.0], 1.275219481534373),
        ([0.155797898090887, 0.15580597385932768, 0.0, 0.0, 0.0], 0.09665674346541225),
        ([0.0, 0.0, 4.792141196255916, 4.792126763146729, 0.0], 1.752764861883945),
        ([0.0, 0.0, 12.424408397382363, 12.42443283049155, 20.104287658419988], 4.823120610319364),
    ];
    let mut problem = Problem::new(&names(5))
        .moments(Moments::new(&mean, &covariance).unwrap())
        .constraint(Constraint::budget(1.0));
    for name in names(5) {
        problem = problem.constraint(Constraint::bounds(&name, -0.3, 0.5));
    }
    for (exposures, target) in key_rates {
        problem = problem.constraint(Constraint::linear("key rate", &exposures, target, target));
    }
    let best = problem.solve(&MaxSharpe::new(0.0)).unwrap();
    let only = [0.163353, 0.457021, 0.151323, 0.214436, 0.013867];
    assert_abs_diff_eq!(&best.weights[..], &only[..], epsilon = 1e-5);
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
