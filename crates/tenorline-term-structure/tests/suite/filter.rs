use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use serde_json::Value;
use tenorline_term_structure::*;

mod starts;

fn get<T: serde::de::DeserializeOwned>(case: &Value, key: &str) -> T {
    serde_json::from_value(case[key].clone()).unwrap()
}

#[test]
fn a_missing_observation_is_skipped() {
    let start = State { mean: [0.0], covariance: [[1.0]] };
    let model = StateSpace::new([0.0], [[1.0]], [[0.0]], start)
        .unwrap()
        .with_series(0.0, [1.0], 1.0)
        .unwrap()
        .with_series(0.0, [1.0], 1.0)
        .unwrap();
    let estimates = model.estimate_states(&[vec![Some(1.0), None]]).unwrap();
    assert_abs_diff_eq!(
        &[estimates.filtered[0].mean[0], estimates.filtered[0].covariance[0][0]][..],
        &[0.5, 0.5][..],
        epsilon = 1e-15
    );
    assert_abs_diff_eq!(estimates.log_likelihood, -1.51551212, epsilon = 5e-9);
}

#[test]
fn a_stationary_start_exists_or_is_an_error() {
    assert_abs_diff_eq!(
        StateSpace::stationary([0.0], [[0.99]], [[1.0]]).unwrap().start().covariance[0][0],
        50.251256,
        epsilon = 5e-7
    );
    for phi in [1.01, 1.0, -1.0] {
        assert_eq!(StateSpace::stationary([0.0], [[phi]], [[1.0]]), Err(Error::NotStationary));
    }
    assert!(StateSpace::stationary([0.0; 2], [[0.0; 2]; 2], [[0.25, 0.47], [0.47, 0.20]]).is_err());
}

/// Against statsmodels 0.15, through `tests/statsmodels/generate.py`.
#[test]
fn the_filter_and_the_smoother_match_statsmodels() {
    for case in
        &serde_json::from_str::<Vec<Value>>(include_str!("../statsmodels/cases.json")).unwrap()
    {
        let (mean, transition): ([f64; 2], [[f64; 2]; 2]) =
            (get(case, "mean"), get(case, "transition"));
        let intercept =
            [0, 1].map(|i| mean[i] - transition[i][0] * mean[0] - transition[i][1] * mean[1]);
        let mut model = match get(case, "stationary") {
            true => StateSpace::stationary(mean, transition, get(case, "shocks")).unwrap(),
            false => StateSpace::new(
                intercept,
                transition,
                get(case, "shocks"),
                State { mean: [1.0, -2.0], covariance: [[4.0, 0.0], [0.0, 0.0]] },
            )
            .unwrap(),
        };
        for (i, loadings) in get::<Vec<[f64; 2]>>(case, "loadings").into_iter().enumerate() {
            model = model
                .with_series(
                    get::<Vec<f64>>(case, "offsets")[i],
                    loadings,
                    get::<Vec<f64>>(case, "variances")[i],
                )
                .unwrap();
        }
        let estimates = model.estimate_states(&get::<Vec<_>>(case, "data")).unwrap();
        assert_relative_eq!(
            estimates.log_likelihood,
            get::<f64>(case, "log_likelihood"),
            max_relative = 1e-11
        );
        for expected in &get::<Vec<Value>>(case, "states") {
            for (key, states) in
                [("filtered", &estimates.filtered), ("smoothed", &estimates.smoothed)]
            {
                let State { mean, covariance } = states[get::<usize>(expected, "date")];
                assert_abs_diff_eq!(
                    [mean, covariance[0], covariance[1]].as_flattened(),
                    get::<[[f64; 2]; 3]>(expected, key).as_flattened(),
                    epsilon = 1e-9
                );
            }
        }
    }
}

/// Three readings of one N(0, 1) state: their mean is N(0, 1 + h/3), and the two contrasts are N(0, h).
#[test]
fn the_likelihood_stays_exact_as_the_noise_vanishes() {
    let readings = |variance: f64| {
        (0..3).fold(StateSpace::stationary([0.0], [[0.0]], [[1.0]]).unwrap(), |model, _| {
            model.with_series(0.0, [1.0], variance).unwrap()
        })
    };
    for variance in [1e-4, 1e-10, 1e-16] {
        let step = f64::sqrt(variance);
        let exact = -0.5
            * (3.0 * std::f64::consts::TAU.ln()
                + (3.0 + variance).ln()
                + 2.0 * f64::ln(variance)
                + 2.0);
        assert_abs_diff_eq!(
            readings(variance).log_likelihood(&[vec![Some(-step), Some(0.0), Some(step)]]).unwrap(),
            exact,
            epsilon = 1e-7
        );
    }
    assert!(readings(0.0).log_likelihood(&[vec![Some(0.0); 3]]).is_err());
    assert!(
        readings(1.0).log_likelihood(&[vec![Some(0.0); 2]]).is_err()
            && readings(1.0).log_likelihood(&[vec![Some(f64::NAN); 3]]).is_err()
    );
}

proptest! {
    #![proptest_config(crate::seeded(16))]

    #[test]
    fn the_gradient_is_the_slope_of_the_likelihood(
        base in prop::array::uniform22(-0.4..0.4),
        direction in prop::array::uniform22(-1.0..1.0),
        data in prop::collection::vec(prop::collection::vec(prop::option::weighted(0.99, -2.0..2.0), 2), 1..90),
    ) {
        let build = |step: f64| {
            let p: [f64; 22] = std::array::from_fn(|i| base[i] + step * direction[i]);
            let start = State { mean: [p[9], p[10]], covariance: [[1.0 + p[11], p[12]], [p[12], 1.0 + p[13]]] };
            let model = StateSpace::new([p[0], p[1]], [[0.5 + p[2], p[3]], [p[4], p[5]]], [[1.0 + p[6], p[7]], [p[7], 1.0 + p[8]]], start).unwrap();
            model.with_series(p[14], [1.0 + p[15], p[16]], 0.5 + p[17]).unwrap().with_series(p[18], [p[19], 1.0 + p[20]], 0.5 + p[21]).unwrap()
        };
        let (_, g) = build(0.0).gradient(&data).unwrap();
        let symmetric = |m: [[f64; 2]; 2]| [m[0][0], m[0][1] + m[1][0], m[1][1]];
        let series = |i: usize| [g.offsets[i], g.loadings[i][0], g.loadings[i][1], g.variances[i]];
        let slopes = [&g.intercept[..], g.transition.as_flattened(), &symmetric(g.shocks), &g.start_mean, &symmetric(g.start_covariance), &series(0), &series(1)].concat();
        let numeric = (build(1e-6).log_likelihood(&data).unwrap() - build(-1e-6).log_likelihood(&data).unwrap()) / 2e-6;
        prop_assert!((slopes.iter().zip(direction).map(|(slope, step)| slope * step).sum::<f64>() - numeric).abs() < 1e-5);
    }
}
