//! Wide and diffuse starts.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use serde_json::Value;
use tenorline_term_structure::*;

use super::get;

type Data = Vec<Vec<Option<f64>>>;

fn one_series(values: &[f64]) -> Data {
    values.iter().map(|&value| vec![Some(value)]).collect()
}

/// A level and its slope, each of which starts with the variance `width`.
fn trend(width: f64) -> StateSpace<2> {
    let start = State { mean: [0.0; 2], covariance: [[width, 0.0], [0.0, width]] };
    StateSpace::new([0.0; 2], [[1.0, 1.0], [0.0, 1.0]], [[1e-8, 0.0], [0.0, 1e-10]], start)
        .unwrap()
        .with_series(0.0, [1.0, 0.0], 1e-8)
        .unwrap()
}

/// The two changes read the first slope with the error covariance [[3, −1], [−1, 3.01]] × 1e-8.
/// Generalised least squares gives it the variance 8.03 / 8.01 × 1e-8, which is 1.0025e-8.
#[test]
fn a_smoothed_variance_is_right_however_wide_the_start() {
    let models = [1e3, 1e6, 1e12, 1e20, 1e100, 1e300].map(trend);
    for model in models.into_iter().chain([trend(0.0).with_diffuse_states([true; 2])]) {
        let first = model.estimate_states(&one_series(&[0.030, 0.031, 0.033])).unwrap().smoothed[0];
        assert_relative_eq!(first.covariance[1][1] * 1e8, 8.03 / 8.01, max_relative = 1e-10);
        assert_relative_eq!(
            first.mean[1],
            (4.01 * 0.001 + 4.0 * 0.002) / 8.01,
            max_relative = 1e-10
        );
    }
}

fn stored_model(case: &Value) -> StateSpace<3> {
    let (intercept, transition) = (get(case, "intercept"), get(case, "transition"));
    let (shocks, diffuse) = (get(case, "shocks"), get(case, "diffuse"));
    let mut model = if case["stationary"] == true {
        StateSpace::diffuse(intercept, transition, shocks, diffuse).unwrap()
    } else {
        let start =
            State { mean: get(case, "start_mean"), covariance: get(case, "start_covariance") };
        StateSpace::new(intercept, transition, shocks, start).unwrap().with_diffuse_states(diffuse)
    };
    let (offsets, variances): (Vec<f64>, Vec<f64>) = (get(case, "offsets"), get(case, "variances"));
    for (i, loadings) in get::<Vec<[f64; 3]>>(case, "loadings").into_iter().enumerate() {
        model = model.with_series(offsets[i], loadings, variances[i]).unwrap();
    }
    model
}

fn diffuse_cases() -> Vec<Value> {
    serde_json::from_str(include_str!("../../statsmodels/diffuse.json")).unwrap()
}

fn precise_cases() -> Vec<Value> {
    serde_json::from_str(include_str!("../../statsmodels/precise.json")).unwrap()
}

/// Against statsmodels 0.15, through `tests/statsmodels/starts.py`.
#[test]
fn a_diffuse_start_matches_statsmodels() {
    for case in &diffuse_cases() {
        let estimates = stored_model(case).estimate_states(&get::<Data>(case, "data")).unwrap();
        let log_likelihood: f64 = get(case, "log_likelihood");
        assert_relative_eq!(estimates.log_likelihood, log_likelihood, max_relative = 1e-10);
        assert_eq!(estimates.diffuse_dates, get::<usize>(case, "diffuse_dates"));
        for expected in &get::<Vec<Value>>(case, "states") {
            let date: usize = get(expected, "date");
            for (key, states) in
                [("filtered", &estimates.filtered), ("smoothed", &estimates.smoothed)]
            {
                let State { mean, covariance: [first, second, third] } = states[date];
                let rows: [[f64; 3]; 4] = get(expected, key);
                let found = [mean, first, second, third];
                for (found, expected) in found.as_flattened().iter().zip(rows.as_flattened()) {
                    // statsmodels shows only the finite part of an infinite entry.
                    let is_open = key == "filtered" && date + 1 < estimates.diffuse_dates;
                    if !(is_open && found.is_infinite()) {
                        assert_relative_eq!(found, expected, epsilon = 1e-8, max_relative = 1e-8);
                    }
                }
            }
        }
    }
}

/// The largest error of a state in units of its standard deviations, to which `floor` is added.
fn state_error(found: &State<3>, expected: [[Option<f64>; 3]; 4], floor: f64) -> f64 {
    let deviation =
        |i: usize| expected[i + 1][i].map_or(1.0, |variance| variance.abs().sqrt() + floor);
    let mut worst = 0.0_f64;
    for i in 0..3 {
        assert!(found.covariance[i][i] >= 0.0);
        let mean = expected[0][i].unwrap();
        worst = worst.max((found.mean[i] - mean).abs() / (deviation(i) + 1e-3 * mean.abs()));
        for (j, entry) in expected[i + 1].into_iter().enumerate() {
            assert_eq!(found.covariance[i][j].is_infinite(), entry.is_none());
            if let Some(entry) = entry {
                let error = (found.covariance[i][j] - entry).abs();
                worst = worst.max(error / deviation(i) / deviation(j));
            }
        }
    }
    worst
}

/// Against mpmath at 250 digits, through `tests/statsmodels/starts.py`: starts up to 1e30 wide for
/// shocks of 1e-8, with noiseless and repeated series, singular shocks and missing data.
#[test]
fn wide_starts_match_a_precise_calculation() {
    for (index, case) in precise_cases().iter().enumerate() {
        let (model, data) = (stored_model(case), get::<Data>(case, "data"));
        let estimates = model.estimate_states(&data).unwrap();
        let log_likelihood: f64 = get(case, "log_likelihood");
        assert_relative_eq!(estimates.log_likelihood, log_likelihood, max_relative = 1e-9);
        assert_eq!(model.log_likelihood(&data), Ok(estimates.log_likelihood));
        // A state that the data give exactly is only as exact as they are.
        let floor = 1e-6 * data.iter().flatten().flatten().fold(0.0, |size, y| y.abs().max(size));
        for expected in &get::<Vec<Value>>(case, "states") {
            let date: usize = get(expected, "date");
            for (key, states) in
                [("filtered", &estimates.filtered), ("smoothed", &estimates.smoothed)]
            {
                let error = state_error(&states[date], get(expected, key), floor);
                assert!(error < 1e-8, "case {index}, {key} on date {date}: {error:e}");
            }
        }
    }
}

/// Against differences of the log-likelihood in mpmath, on the same cases.
#[test]
fn the_gradient_under_wide_and_diffuse_starts_matches_a_precise_calculation() {
    for (index, case) in precise_cases().iter().enumerate() {
        let (_, gradient) = stored_model(case).gradient(&get::<Data>(case, "data")).unwrap();
        for (part, found) in [
            ("intercept", &gradient.intercept[..]),
            ("transition", gradient.transition.as_flattened()),
            ("shocks", gradient.shocks.as_flattened()),
            ("start_mean", &gradient.start_mean),
            ("start_covariance", gradient.start_covariance.as_flattened()),
            ("offsets", &gradient.offsets),
            ("loadings", gradient.loadings.as_flattened()),
            ("variances", &gradient.variances),
        ] {
            let expected: Vec<f64> = get(&case["gradient"], part);
            let size = expected.iter().fold(0.0, |size, slope| slope.abs().max(size));
            // The data cannot tell an offset from a wide level, so its slope is all but zero.
            let floor = if part == "offsets" || part == "intercept" { 1e-8 } else { 1e-50 };
            assert!(
                found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 1e-6 * size + floor),
                "case {index}, {part}: {found:?} against {expected:?}"
            );
        }
    }
}

#[test]
fn a_state_that_is_not_yet_determined_has_an_infinite_variance() {
    let model = trend(0.0).with_diffuse_states([true; 2]);
    assert_eq!(model.start().covariance, [[f64::INFINITY, 0.0], [0.0, f64::INFINITY]]);
    let estimates = model.estimate_states(&one_series(&[0.030, 0.031])).unwrap();
    assert_eq!(estimates.filtered[0].covariance[1][1], f64::INFINITY);
    assert_relative_eq!(estimates.filtered[0].covariance[0][0] * 1e8, 1.0, max_relative = 1e-14);
    assert_eq!(estimates.diffuse_dates, 2);
}

#[test]
fn data_that_do_not_identify_a_diffuse_state_are_an_error() {
    let diffuse = |transition, loadings| {
        let model = StateSpace::diffuse([0.0; 2], transition, [[1.0, 0.0], [0.0, 1.0]], [true; 2]);
        model.unwrap().with_series(0.0, loadings, 1.0).unwrap()
    };
    let too_short = (diffuse([[1.0, 1.0], [0.0, 1.0]], [1.0, 0.0]), 1);
    let only_a_sum = (diffuse([[1.0, 0.0], [0.0, 1.0]], [0.1, 0.7]), 200);
    let only_a_sum_that_mixes = (diffuse([[0.7, 0.2], [0.3, 0.8]], [0.3, 0.3]), 200);
    let forgotten = (diffuse([[1.0, 0.0], [0.0, 0.0]], [1.0, 0.0]), 200);
    for (model, dates) in [too_short, only_a_sum, only_a_sum_that_mixes, forgotten] {
        let data = one_series(&vec![1.0; dates]);
        let error = model.estimate_states(&data).unwrap_err();
        assert!(error.to_string().contains("determine 1 of the 2 diffuse directions"), "{error}");
        assert_eq!(model.log_likelihood(&data), Err(error.clone()));
        assert_eq!(model.gradient(&data), Err(error));
    }
}

#[test]
fn the_states_that_are_not_diffuse_must_be_stationary() {
    let start = |transition| {
        StateSpace::diffuse([1.0, 2.0], transition, [[1.0, 0.5], [0.5, 3.0]], [true, false])
    };
    let state = start([[1.0, 1.0], [0.0, 0.5]]).unwrap().start();
    assert_abs_diff_eq!(
        &[state.mean[1], state.covariance[1][1]][..],
        &[4.0, 4.0][..],
        epsilon = 1e-14
    );
    assert_eq!(start([[1.0, 1.0], [0.0, 1.0]]), Err(Error::NotStationary));
    let error = start([[1.0, 0.0], [0.1, 0.5]]).unwrap_err();
    assert!(error.to_string().contains("from diffuse state 1 to state 2"), "{error}");
}

#[test]
fn a_repeated_noiseless_series_is_named() {
    let model = trend(1e12).with_series(0.0, [0.1, 0.7], 0.0).unwrap();
    let model = model.with_series(0.0, [0.3, 2.1], 0.0).unwrap();
    let error = model.log_likelihood(&[vec![None, Some(1.0), Some(3.0)]]).unwrap_err();
    assert!(error.to_string().contains("series 3 in row 1"), "{error}");
}

#[test]
fn a_state_that_overflows_is_an_error() {
    let start = State { mean: [0.0], covariance: [[1.0]] };
    let model = StateSpace::new([0.0], [[1e3]], [[1.0]], start).unwrap();
    let error = model.estimate_states(&vec![vec![]; 200]).unwrap_err();
    assert!(error.to_string().contains("overflows"), "{error}");
}

/// A model of two states and three series, of which the first has no noise.
#[derive(Debug, Clone)]
struct Example {
    /// The starting variance, or `None` for a diffuse start.
    width: Option<f64>,
    loadings: [f64; 3],
    data: Data,
}

impl Example {
    /// The estimates with states and data in `unit`, and with the series in `order`.
    fn estimate(&self, unit: f64, order: [usize; 3]) -> StateEstimates<2> {
        let (square, width) = (unit * unit, self.width.unwrap_or(0.0));
        let start =
            State { mean: [unit, 0.0], covariance: [[width * square, 0.0], [0.0, width * square]] };
        let shocks = [[square, 0.0], [0.0, 0.0]];
        let mut model = StateSpace::new([0.1 * unit, 0.0], [[1.0, 1.0], [0.0, 0.9]], shocks, start)
            .unwrap()
            .with_diffuse_states([self.width.is_none(); 2]);
        for i in order {
            model = model.with_series(unit, [1.0, self.loadings[i]], i as f64 * square).unwrap();
        }
        let restate = |row: &Vec<Option<f64>>| order.map(|i| row[i].map(|y| y * unit)).to_vec();
        model.estimate_states(&self.data.iter().map(restate).collect::<Data>()).unwrap()
    }
}

fn examples() -> impl Strategy<Value = Example> {
    let width = prop::option::weighted(0.7, (0.0..24.0).prop_map(|power| 10_f64.powf(power)));
    let row = prop::collection::vec(prop::option::weighted(0.8, -2.0..2.0), 3);
    (width, prop::array::uniform3(-2.0..2.0), prop::collection::vec(row, 8..40))
        .prop_map(|(width, loadings, data)| Example { width, loadings, data })
}

fn assert_same_states(found: &[State<2>], unit: f64, expected: &[State<2>]) {
    for (found, expected) in found.iter().zip(expected) {
        for i in 0..2 {
            assert!(found.covariance[i][i] >= 0.0);
            assert_abs_diff_eq!(found.mean[i] / unit, expected.mean[i], epsilon = 1e-10);
            let row = found.covariance[i].map(|entry| entry / unit / unit);
            assert_abs_diff_eq!(&row[..], &expected.covariance[i][..], epsilon = 1e-10);
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn the_scale_of_the_data_does_not_matter(example in examples(), power in -12.0..12.0) {
        let unit = 10_f64.powf(power);
        let (plain, scaled) = (example.estimate(1.0, [0, 1, 2]), example.estimate(unit, [0, 1, 2]));
        assert_same_states(&scaled.smoothed, unit, &plain.smoothed);
        // Each value's density is divided by the unit, but for those that the diffuse states use up.
        let values = example.data.iter().flatten().flatten().count();
        let counted = values - if example.width.is_none() { 2 } else { 0 };
        let restated = scaled.log_likelihood + counted as f64 * unit.ln();
        assert_abs_diff_eq!(restated, plain.log_likelihood, epsilon = 1e-9);
    }

    #[test]
    fn the_order_of_the_series_does_not_matter(example in examples(), order in Just([0, 1, 2]).prop_shuffle()) {
        let (plain, shuffled) = (example.estimate(1.0, [0, 1, 2]), example.estimate(1.0, order));
        assert_same_states(&shuffled.smoothed, 1.0, &plain.smoothed);
        assert_abs_diff_eq!(shuffled.log_likelihood, plain.log_likelihood, epsilon = 1e-9);
    }

    #[test]
    fn a_diffuse_start_is_the_limit_of_wide_ones(example in examples()) {
        let estimate = |width| Example { width, ..example.clone() }.estimate(1.0, [0, 1, 2]);
        let (diffuse, wide) = (estimate(None), estimate(Some(1e20)));
        assert_same_states(&wide.smoothed, 1.0, &diffuse.smoothed);
        assert_abs_diff_eq!(wide.log_likelihood + 1e20_f64.ln(), diffuse.log_likelihood, epsilon = 1e-9);
    }
}

/// A straight line through two points, each read with a variance of 1.
#[test]
fn a_long_wait_for_the_first_value_still_identifies_the_state() {
    let line = StateSpace::diffuse([0.0; 2], [[1.0, 1.0], [0.0, 1.0]], [[0.0; 2]; 2], [true; 2]);
    let mut data = vec![vec![None]; 5000];
    data.extend(one_series(&[1.0, 3.0]));
    let model = line.unwrap().with_series(0.0, [1.0, 0.0], 1.0).unwrap();
    let first = model.estimate_states(&data).unwrap().smoothed[0];
    assert_relative_eq!(&first.mean[..], &[-9999.0, 2.0][..], max_relative = 1e-10);
    assert_relative_eq!(first.covariance[1][1], 2.0, max_relative = 1e-10);
}
