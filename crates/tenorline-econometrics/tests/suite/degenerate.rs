//! What is rounding noise counts as zero, at any scale.

use approx::assert_relative_eq;
use tenorline_econometrics::*;

use crate::{SCALES, message, noise, scaled};

fn wave(frequency: f64) -> Vec<f64> {
    (1..=30).map(|i| (frequency * f64::from(i * i)).sin()).collect()
}

fn waves() -> OlsFit {
    let [y, a, b, c] = [185.0, 185.3, 185.5, 185.7].map(wave);
    Ols::new(&y).regressor("a", &a).regressor("b", &b).regressor("c", &c).fit().unwrap()
}

fn labels(of: impl Fn(i64) -> i64) -> Vec<i64> {
    (1..=30).map(of).collect()
}

/// Passes on another estimator's matrix, and nothing of what it knows about it.
struct Opaque<E>(E);

impl<E: CovarianceEstimator> CovarianceEstimator for Opaque<E> {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        Covariance::new("opaque", self.0.covariance(scores)?.matrix().to_vec())
    }
}

#[test]
fn three_clusters_cannot_test_three_restrictions() {
    let inference = waves().inference(&Cluster::new(&labels(|i| i % 3))).unwrap();
    assert!(message(inference.overall_f_test()).starts_with("3 clusters cannot test 3"));
}

/// The value is that of statsmodels, with `use_correction=False`.
#[test]
fn three_clusters_can_test_two_restrictions() {
    let inference = waves().inference(&Cluster::new(&labels(|i| i % 3))).unwrap();
    assert_relative_eq!(
        inference.f_test(&["a", "b"]).unwrap().f,
        7858963.33876,
        max_relative = 1e-9
    );
}

#[test]
fn the_low_rank_of_a_users_covariance_is_found() {
    let inference = waves().inference(&Opaque(Cluster::new(&labels(|i| i % 3)))).unwrap();
    assert!(message(inference.overall_f_test()).contains("rank 2"));
}

#[test]
fn few_periods_limit_driscoll_kraay_as_few_clusters_do() {
    let [y, a, b, c] = [185.0, 185.3, 185.5, 185.7].map(wave);
    let panel = Panel::new(&labels(|i| i / 3), &labels(|i| i % 3)).unwrap();
    let model = Ols::new(&y).regressor("a", &a).regressor("b", &b).regressor("c", &c);
    let inference = model.panel(&panel).fit().unwrap().inference(&DriscollKraay::lags(1)).unwrap();
    assert!(message(inference.overall_f_test()).starts_with("3 periods cannot test 3"));
}

#[test]
fn few_clusters_limit_tests_under_ar_errors() {
    let [y, a, b] = [185.0, 185.3, 185.5].map(wave);
    let fit = ArErrors::order(1).fit(&Ols::new(&y).regressor("a", &a).regressor("b", &b)).unwrap();
    let inference = fit.inference(&Cluster::new(&labels(|i| i % 3))).unwrap();
    assert!(message(inference.overall_f_test()).starts_with("3 clusters"));
}

#[test]
fn effects_clustered_by_their_own_unit_cannot_be_tested_jointly() {
    let units = labels(|i| i % 6);
    for scale in SCALES {
        let (y, x) = (scaled(&noise(30, 1), scale), noise(30, 2));
        let fit = Ols::new(&y).regressor("x", &x).dummies("unit", &units).fit().unwrap();
        let inference = fit.inference(&Cluster::new(&units)).unwrap();
        assert!(message(inference.f_test(&["unit=1", "unit=2"])).contains("rank 1"));
    }
}

#[test]
fn a_term_without_a_standard_error_is_refused_and_the_others_can_be_had() {
    // Difference in differences: the untreated units' effects vary with no cluster's score.
    let (units, y) = (labels(|i| (i - 1) / 5), noise(30, 1));
    let treated = (0..30).map(|row| row < 15 && row % 5 >= 3);
    let fit = Ols::new(&y).indicator("treated", treated).dummies("unit", &units).fit().unwrap();
    let clusters = Cluster::new(&units);
    assert!(message(fit.inference(&clusters)).contains("standard error of unit=1 is zero"));

    // The estimate is the mean of the three treated units' changes, which are its only scores.
    let change = |y: &[f64]| (y[3] + y[4]) / 2.0 - (y[0] + y[1] + y[2]) / 3.0;
    let changes: Vec<f64> = y.chunks(5).take(3).map(change).collect();
    let mean = changes.iter().sum::<f64>() / 3.0;
    let error = changes.iter().map(|change| (change - mean).powi(2)).sum::<f64>().sqrt() / 3.0;
    let inference = fit.inference_for(&["treated"], &clusters).unwrap();
    assert_relative_eq!(inference.terms()[0].t, mean / error, max_relative = 1e-12);
    let f = inference.overall_f_test().unwrap().f;
    assert_relative_eq!(f, (mean / error).powi(2), max_relative = 1e-12);
}

#[test]
fn a_mean_of_whole_clusters_has_no_standard_error() {
    let units = labels(|i| i % 3);
    for scale in SCALES {
        let fit = Ols::new(&scaled(&noise(30, 1), scale)).dummies("unit", &units).fit().unwrap();
        let clusters = Cluster::new(&units);
        assert!(message(fit.inference(&clusters)).contains("is zero"));
        let rows = NewRows::new(1).dummies("unit", &[1]);
        assert!(message(fit.predict(&rows, &clusters, 0.95)).contains("no standard error"));
    }
}

#[test]
fn a_joint_test_survives_nearly_collinear_regressors() {
    let (y, x) = (noise(60, 1), noise(60, 2));
    let near: Vec<f64> = x.iter().zip(noise(60, 3)).map(|(x, shock)| x + 1e-8 * shock).collect();
    let fit = Ols::new(&y).regressor("x", &x).regressor("near", &near).fit().unwrap();
    let r_squared = fit.statistics().r_squared;
    let f = fit.inference(&Classical).unwrap().overall_f_test().unwrap().f;
    assert_relative_eq!(f, r_squared / (1.0 - r_squared) * 57.0 / 2.0, max_relative = 1e-6);
}

#[test]
fn an_exact_line_cannot_be_tested() {
    let whole: Vec<f64> = (1..=30).map(f64::from).collect();
    for base in [whole, noise(30, 1)] {
        for (of_y, of_x) in SCALES.into_iter().flat_map(|y| SCALES.map(|x| (y, x))) {
            let y: Vec<f64> = base.iter().map(|x| of_y * (2.0 * x + 3.0)).collect();
            let x = scaled(&base, of_x);
            let model = Ols::new(&y).regressor("x", &x);
            let fit = model.fit().unwrap();
            assert_relative_eq!(fit.coefficients()[1] * of_x / of_y, 2.0, max_relative = 1e-14);
            assert_eq!(fit.statistics().log_likelihood, f64::INFINITY);
            for refusal in [
                message(fit.inference(&Classical)),
                message(fit.inference(&Hac::new(Kernel::Parzen, Bandwidth::Andrews))),
                message(fit.durbin_watson()),
                message(fit.breusch_godfrey(2)),
                message(ArErrors::order(1).fit(&model)),
            ] {
                assert!(refusal.contains("exact"), "{refusal}");
            }
        }
    }
}

#[test]
fn an_exact_difference_of_large_regressors_cannot_be_tested() {
    let (y, large) = (noise(30, 1), scaled(&noise(30, 2), 1e6));
    let sum: Vec<f64> = y.iter().zip(&large).map(|(y, large)| y + large).collect();
    let model = Ols::new(&y).regressor("sum", &sum).regressor("large", &large);
    assert!(message(model.fit().unwrap().inference(&Classical)).contains("exact"));
    assert!(message(ArErrors::order(1).fit(&model)).contains("exact"));
}

#[test]
fn small_real_errors_are_not_taken_for_rounding() {
    let (x, errors) = (noise(30, 1), noise(30, 2));
    let y: Vec<f64> = x.iter().zip(&errors).map(|(x, e)| 2.0 * x + 3.0 + 1e-12 * e).collect();
    let statistic = |y| Ols::new(y).regressor("x", &x).fit().unwrap().durbin_watson().unwrap();
    assert_relative_eq!(statistic(&y), statistic(&errors), max_relative = 1e-3);
}

#[test]
fn a_variable_that_varies_by_rounding_alone_is_constant() {
    assert!(message(Ols::new(&[0.3, 0.1 + 0.2, 0.3, 0.3]).fit()).contains("varies"));
}

#[test]
fn an_exact_autoregression_is_refused() {
    let settings = ArErrors::order(1).method(ArMethod::ConditionalLeastSquares);
    for scale in SCALES {
        let y: Vec<f64> = (0..30).map(|t| scale * (1.0 + 0.9_f64.powi(t))).collect();
        let refusal = message(settings.fit(&Ols::new(&y)));
        assert!(refusal.contains("exact") || refusal.contains("converge"), "{refusal}");
    }
}

#[test]
fn a_score_of_rounding_noise_does_not_move_the_bandwidth() {
    let (y, x) = (crate::autoregression(&[0.6], 60, 1), crate::autoregression(&[0.6], 60, 2));
    let bandwidth = |size: f64| {
        let one_row: Vec<f64> = (0..60).map(|row| if row == 7 { size } else { 0.0 }).collect();
        let x = scaled(&x, 1.0 / size);
        let fit = Ols::new(&y).regressor("one", &one_row).regressor("x", &x).fit().unwrap();
        fit.covariance(&Hac::new(Kernel::Parzen, Bandwidth::Andrews)).unwrap().bandwidth().unwrap()
    };
    assert_relative_eq!(bandwidth(1e12), bandwidth(1.0), max_relative = 1e-9);
}

#[test]
fn scores_without_randomness_give_no_bandwidth() {
    for scale in SCALES {
        let trend: Vec<f64> = (0..30).map(|t| scale * 0.1 * f64::from(t)).collect();
        let andrews = Hac::new(Kernel::Parzen, Bandwidth::Andrews);
        assert!(message(Ols::new(&trend).fit().unwrap().covariance(&andrews)).contains("regular"));
        // The pilot's lags span these three rows, whose scores add up to zero.
        let short = Ols::new(&scaled(&[0.3, 1.1, 0.2], scale)).fit().unwrap();
        let pilot = Hac::new(Kernel::QuadraticSpectral, Bandwidth::NeweyWest1994);
        assert!(message(short.covariance(&pilot)).contains("regular"));
    }
}
