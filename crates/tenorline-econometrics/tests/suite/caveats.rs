//! Tests that would mislead are marked or refused.

use approx::assert_relative_eq;
use tenorline_econometrics::*;

use crate::{SCALES, autoregression, message, noise, scaled};

fn model<'a>(y: &'a [f64], x: &'a [f64]) -> Ols<'a> {
    Ols::new(y).regressor("x", x)
}

fn data() -> (Vec<f64>, Vec<f64>) {
    let x = noise(60, 2);
    (autoregression(&[0.6], 60, 1).iter().zip(&x).map(|(error, x)| 1.0 + x + error).collect(), x)
}

fn labels(of: impl Fn(i64) -> i64) -> Vec<i64> {
    (0..60).map(of).collect()
}

fn doubtful(inference: &Inference) -> Vec<&str> {
    let terms = inference.terms().iter().filter(|term| term.doubtful);
    terms
        .inspect(|term| assert_eq!(term.significance.stars(), ""))
        .map(|term| &*term.name)
        .collect()
}

#[test]
fn a_bandwidth_beyond_the_series_is_refused() {
    let (y, x) = data();
    let fit = model(&y, &x).fit().unwrap();
    for lags in [60, 1000, usize::MAX] {
        assert!(message(fit.inference(&Hac::newey_west(lags))).contains("(59 lags)"));
        assert!(message(fit.inference(&DriscollKraay::lags(lags))).contains("(59 lags)"));
    }
}

/// Over T periods, the mean of the weights `1 − |s − t|/T` is `2/3 + 1/(3T²)`.
#[test]
fn a_bandwidth_of_much_of_the_series_gives_no_stars() {
    let (y, x) = data();
    let fit = model(&y, &x).fit().unwrap();
    let wide = fit.inference(&Hac::newey_west(59)).unwrap();
    let [Caveat::WideBandwidth { share, .. }] = wide.caveats() else { panic!("{wide}") };
    assert_relative_eq!(*share, 2.0 / 3.0 + 1.0 / 10_800.0, max_relative = 1e-12);
    assert_eq!(doubtful(&wide), ["const", "x"]);
    assert!(wide.overall_f_test().unwrap().doubtful);
    assert_eq!(fit.inference(&Hac::newey_west(12)).unwrap().caveats(), []);
}

#[test]
fn a_bandwidth_beyond_many_units_clusters_them() {
    let ((y, x), units) = (data(), labels(|i| i / 10));
    let panel = Panel::new(&units, &labels(|i| i % 10)).unwrap();
    let fit = model(&y, &x).dummies("g", &units).panel(&panel).fit().unwrap();
    let kernel = fit.inference(&Hac::newey_west(1_000_000_000)).unwrap();
    let clustered = fit.inference(&Cluster::new(&units)).unwrap();
    assert_relative_eq!(kernel.terms()[1].t, clustered.terms()[1].t, max_relative = 1e-6);
    assert_eq!(kernel.caveats(), clustered.caveats());
}

#[test]
fn effects_nested_in_clusters_get_no_stars_and_the_slope_does() {
    let ((y, x), units) = (data(), labels(|i| i / 10));
    let weights: Vec<f64> = noise(60, 3).into_iter().map(f64::exp).collect();
    for (scale, rows_in_cluster) in SCALES.into_iter().zip([10, 20, 10, 20, 10]) {
        let x = scaled(&x, scale);
        let fit = model(&y, &x).dummies("g", &units).weights(&weights).fit().unwrap();
        let inference = fit.inference(&Cluster::new(&labels(|i| i / rows_in_cluster))).unwrap();
        assert_eq!(doubtful(&inference), ["const", "g=1", "g=2", "g=3", "g=4", "g=5"]);
        assert!(inference.to_string().contains("const, g=1, g=2, g=3 and 2 more are too small"));
        assert!(inference.t_test("g=1", 1.0).unwrap().doubtful);
        assert!(inference.f_test(&["g=1"]).unwrap().doubtful);
        assert!(!inference.f_test(&["x"]).unwrap().doubtful);
    }
}

#[test]
fn effects_that_span_several_clusters_can_be_tested() {
    let (y, x) = data();
    let fit = model(&y, &x).dummies("g", &labels(|i| i / 20)).fit().unwrap();
    for clusters in [labels(|i| i / 5), labels(|i| i % 3)] {
        assert_eq!(fit.inference(&Cluster::new(&clusters)).unwrap().caveats(), []);
    }
}

#[test]
fn the_slopes_alone_have_no_caveat() {
    let ((y, x), units) = (data(), labels(|i| i / 3));
    let fit = model(&y, &x).dummies("g", &units).fit().unwrap();
    assert_eq!(fit.inference_for(&["x"], &Cluster::new(&units)).unwrap().caveats(), []);
}

#[test]
fn a_prediction_with_a_nested_effect_is_refused() {
    let ((y, x), units) = (data(), labels(|i| i / 10));
    let fit = model(&y, &x).dummies("g", &units).fit().unwrap();
    let rows = NewRows::new(1).regressor("x", &[0.1]).dummies("g", &[0]);
    assert!(
        message(fit.predict(&rows, &Cluster::new(&units), 0.95)).contains("within one cluster")
    );
}

#[test]
fn period_effects_get_no_stars_from_driscoll_kraay() {
    let ((y, x), periods) = (data(), labels(|i| i % 15));
    let panel = Panel::new(&labels(|i| i / 15), &periods).unwrap();
    let fit = model(&y, &x).dummies("t", &periods).panel(&panel).fit().unwrap();
    let inference = fit.inference(&DriscollKraay::lags(1)).unwrap();
    assert_eq!(doubtful(&inference).len(), 15);
    assert!(!inference.term("x").unwrap().doubtful);
}

#[test]
fn a_dummy_of_one_row_gets_no_stars_from_a_robust_covariance() {
    let (y, x) = data();
    let fit = model(&y, &x).indicator("one", (0..60).map(|row| row == 4)).fit().unwrap();
    assert_eq!(doubtful(&fit.inference(&Hc::Hc1).unwrap()), ["one"]);
    assert_eq!(doubtful(&fit.inference(&Hac::newey_west(3)).unwrap()), ["one"]);
    assert_eq!(fit.inference(&Classical).unwrap().caveats(), []);
}

#[test]
fn rows_at_every_second_period_leave_the_ar_coefficient_in_doubt() {
    let ((y, x), panel) = (data(), Panel::series(&labels(|i| 2 * i)).unwrap());
    let fit = ArErrors::order(1).fit(&model(&y, &x).panel(&panel)).unwrap();
    let inference = fit.likelihood_inference(Information::Hessian).unwrap();
    assert_eq!(inference.caveats(), [Caveat::NoNeighbours]);
    assert_eq!(doubtful(&inference), ["ar1"]);
    assert!(inference.f_test(&["ar1"]).unwrap().doubtful);
    // Its square is the coefficient from one row to the next.
    let by_row = ArErrors::order(1).fit(&model(&y, &x)).unwrap().ar_coefficients()[0];
    assert_relative_eq!(fit.ar_coefficients()[0].powi(2), by_row, max_relative = 1e-6);
}

#[test]
fn a_kernel_that_reaches_no_other_row_says_so() {
    let ((y, x), panel) = (data(), Panel::series(&labels(|i| 2 * i)).unwrap());
    let fit = model(&y, &x).panel(&panel).fit().unwrap();
    let caveats = |lags| fit.inference(&Hac::newey_west(lags)).unwrap().caveats().to_vec();
    assert_eq!([0, 1, 2].map(caveats), [vec![], vec![Caveat::NoLaggedPairs], vec![]]);
}

#[test]
fn sic_chooses_among_the_orders_that_can_be_fitted() {
    let y = autoregression(&[0.6], 10, 1);
    let fit = |order| ArErrors::order(order).fit(&Ols::new(&y));
    let chosen = ArErrors::order_by_sic(9).fit(&Ols::new(&y)).unwrap();
    let [Caveat::OrdersLeftOut { orders, .. }] = chosen.caveats() else { panic!("{chosen:?}") };
    assert_eq!(*orders, Vec::from_iter((0..=9).filter(|&order| fit(order).is_err())));
    let criteria = (0..=9).filter_map(|order| Some(fit(order).ok()?.statistics().sic));
    assert_eq!(chosen.statistics().sic, criteria.fold(f64::INFINITY, f64::min));
}

#[test]
fn a_regressor_cannot_have_the_name_of_an_ar_coefficient() {
    let (y, x) = data();
    let refusal = message(ArErrors::order(1).fit(&Ols::new(&y).regressor("ar1", &x)));
    assert!(refusal.contains("ar1 is used twice"), "{refusal}");
}

#[test]
fn after_an_exact_fit_every_estimator_predicts_without_width() {
    let x = noise(60, 2);
    let y: Vec<f64> = x.iter().map(|x| 0.1 + 0.3 * x).collect();
    let estimator = Hac::new(Kernel::Bartlett, Bandwidth::Andrews).prewhitened();
    let rows = NewRows::new(1).regressor("x", &[2.0]);
    let next = model(&y, &x).fit().unwrap().predict(&rows, &estimator, 0.9).unwrap()[0];
    assert_relative_eq!(next.mean, 0.7, max_relative = 1e-14);
    assert_eq!(next.prediction_interval, (next.mean, next.mean));
}
