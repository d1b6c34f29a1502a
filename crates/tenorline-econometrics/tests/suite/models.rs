//! Weights, missing values, constants, predictions and the printed table.

use approx::assert_relative_eq;
use proptest::prelude::*;
use tenorline_econometrics::*;

use crate::{autoregression, message, noise, scaled};

const GROUPS: [&str; 6] = ["a", "a", "b", "b", "c", "c"];
const Y: [f64; 6] = [1.0, 3.0, 4.0, 8.0, 2.0, 3.0];
const X: [f64; 6] = [1.0, 2.0, 3.0, 5.0, 4.0, 7.0];

#[test]
fn without_a_constant_the_dummies_are_the_groups_means() {
    let fit = Ols::new(&Y).without_constant().dummies("g", &GROUPS).fit().unwrap();
    assert_eq!(fit.names(), ["g=a", "g=b", "g=c"]);
    assert_relative_eq!(fit.coefficients(), &[2.0, 6.0, 2.5][..], max_relative = 1e-14);
}

#[test]
fn only_the_first_dummies_keep_every_level() {
    let model = Ols::new(&Y).without_constant().dummies("g", &GROUPS);
    let fit = model.dummies("t", &[1, 2, 1, 2, 1, 2]).fit().unwrap();
    assert_eq!(fit.names(), ["g=a", "g=b", "g=c", "t=2"]);
}

#[test]
fn beside_a_column_of_ones_the_dummies_have_a_reference() {
    let model = Ols::new(&Y).without_constant().dummies("g", &GROUPS).regressor("one", &[1.0; 6]);
    assert_eq!(model.fit().unwrap().names(), ["g=b", "g=c", "one"]);
}

#[test]
fn any_constant_column_is_the_constant() {
    let (y, x) = (autoregression(&[0.5], 80, 1), autoregression(&[0.5], 80, 2));
    let usual = Ols::new(&y).regressor("x", &x);
    let fives = Ols::new(&y).without_constant().regressor("x", &x).regressor("five", &[5.0; 80]);
    let results = |model: &Ols| {
        let automatic = Hac::new(Kernel::Parzen, Bandwidth::Andrews);
        let f = model.fit().unwrap().inference(&automatic).unwrap().overall_f_test().unwrap().f;
        let ar = ArErrors::order(1).fit(model).unwrap();
        [f, ar.intercept().unwrap(), ar.statistics().r_squared]
    };
    assert_relative_eq!(&results(&fives)[..], &results(&usual)[..], max_relative = 1e-7);
}

#[test]
fn an_uncentred_r_squared_is_labelled() {
    let table = |model: Ols| model.fit().unwrap().inference(&Classical).unwrap().to_string();
    let model = Ols::new(&Y).regressor("x", &X);
    // 88² / (104 × 103), from the sums of products.
    assert!(table(model.clone().without_constant()).contains("R² (uncentred) 0.7229"));
    assert!(!table(model).contains("uncentred"));
}

#[test]
fn stars_follow_the_p_value() {
    let stars = [0.0, 0.0099, 0.01, 0.0499, 0.05, 0.0999, 0.1].map(|p| Significance::of(p).stars());
    assert_eq!(stars, ["***", "***", "**", "**", "*", "*", ""]);

    // The means are 1.51, 4.54 and 1.89 standard errors from zero, on three degrees of freedom.
    let fit = Ols::new(&Y).without_constant().dummies("g", &GROUPS).fit().unwrap();
    let inference = fit.inference(&Classical).unwrap();
    let levels: Vec<_> = inference.terms().iter().map(|term| term.significance).collect();
    assert_eq!(levels, [Significance::None, Significance::FivePercent, Significance::None]);
    assert!(inference.to_string().contains("4.54  0.0201 **\n"), "{inference}");
}

#[test]
fn a_missing_value_is_an_error_that_names_the_remedy() {
    assert!(message(Ols::new(&[1.0, f64::NAN, 2.0, 4.0]).fit()).contains("drop_missing"));
}

#[test]
fn dropping_keeps_the_users_row_numbers_and_no_infinity() {
    let y = [f64::NAN, 1.0, f64::INFINITY, 2.0];
    assert!(message(Ols::new(&y).drop_missing().fit()).starts_with("row 3 of"));
}

#[test]
fn dropped_rows_are_counted() {
    let weights = [1.0, f64::NAN, 1.0, 2.0, 1.0, 1.0];
    let fit = Ols::new(&Y).weights(&weights).drop_missing().fit().unwrap();
    assert_eq!(fit.kept_rows(), [0, 2, 3, 4, 5]);
    let table = fit.inference(&Classical).unwrap().to_string();
    assert!(table.starts_with("Weighted least squares, 5 rows (1 dropped"), "{table}");
    assert!(message(Ols::new(&[f64::NAN; 4]).drop_missing().fit()).contains("0 after 4 were"));
}

#[test]
fn a_level_whose_rows_are_all_dropped_has_no_dummy() {
    let y = [f64::NAN, f64::NAN, 4.0, 8.0, 2.0, 3.0];
    let fit = Ols::new(&y).dummies("g", &GROUPS).drop_missing().fit().unwrap();
    assert_eq!(fit.names(), ["const", "g=c"]);
}

#[test]
fn a_dropped_row_is_a_hole_in_a_panel() {
    let mut y = autoregression(&[0.6], 90, 1);
    let (units, periods): (Vec<i64>, Vec<i64>) = (0..90).map(|row| (row / 15, row % 15)).unzip();
    for row in [3, 40, 41].into_iter().chain(15..30) {
        y[row] = f64::NAN;
    }
    let kept = || (0..90).filter(|&row| !y[row].is_nan());
    let cut_y: Vec<f64> = kept().map(|row| y[row]).collect();
    let (cut_units, cut_periods): (Vec<i64>, Vec<i64>) =
        kept().map(|row| (units[row], periods[row])).unzip();
    let results = |y: &[f64], units: &[i64], periods: &[i64]| {
        let model = Ols::new(y).panel(&Panel::new(units, periods).unwrap()).drop_missing();
        let conditional = ArErrors::order(2).method(ArMethod::ConditionalLeastSquares);
        let tables = [
            model.fit().unwrap().inference(&Hac::newey_west(3)),
            model.fit().unwrap().inference(&DriscollKraay::lags(2)),
            ArErrors::order(2).fit(&model).unwrap().likelihood_inference(Information::Hessian),
            conditional.fit(&model).unwrap().inference(&Cluster::new(units)),
        ];
        tables.map(|table| table.unwrap().terms().to_vec())
    };
    assert_eq!(results(&y, &units, &periods), results(&cut_y, &cut_units, &cut_periods));
}

#[test]
fn weights_must_be_positive_and_complete() {
    let refusal = |weights| message(Ols::new(&Y).weights(weights).fit());
    assert!(refusal(&[1.0, 0.0, 1.0, 1.0, 1.0, 1.0]).starts_with("the weight of row 2 is 0"));
    assert!(refusal(&[1.0; 5]).contains("length of the weights"));
}

#[test]
fn ar_errors_refuse_weights() {
    assert!(message(ArErrors::order(1).fit(&Ols::new(&Y).weights(&X))).contains("weights"));
}

#[test]
fn new_rows_must_match_the_model() {
    let fit = Ols::new(&Y).regressor("x", &X).dummies("g", &GROUPS).weights(&X).fit().unwrap();
    let refusal = |rows: NewRows, level| message(fit.predict(&rows, &Classical, level));
    let partial = || NewRows::new(1).regressor("x", &[1.0]);
    let whole = || partial().dummies("g", &["a"]).weights(&[1.0]);
    assert!(refusal(partial(), 0.9).contains("the regressor g is missing"));
    assert!(refusal(partial().dummies("g", &["d"]), 0.9).contains("a new label of g is d"));
    assert!(refusal(partial().dummies("g", &["a"]), 0.9).contains("weight"));
    assert!(refusal(whole().regressor("z", &[1.0]), 0.9).contains("is z"));
    assert!(refusal(whole().regressor("x", &[1.0]), 0.9).contains("once"));
    assert!(refusal(whole(), 95.0).contains("confidence level"));
}

/// Everything that has no unit: t and F statistics, R² and the tests of the residuals.
fn unitless(model: &Ols, clusters: &[i64]) -> Vec<f64> {
    let fit = model.fit().unwrap();
    let mut results = vec![
        fit.statistics().r_squared,
        fit.durbin_watson().unwrap(),
        fit.breusch_godfrey(2).unwrap().f,
    ];
    let estimators: [&dyn CovarianceEstimator; 4] =
        [&Classical, &Hc::Hc3, &Cluster::new(clusters), &Hac::newey_west(3).prewhitened()];
    for estimator in estimators {
        let inference = fit.inference(estimator).unwrap();
        results.extend(inference.terms().iter().map(|term| term.t));
        results.push(inference.overall_f_test().unwrap().f);
    }
    results
}

fn weights(rows: usize, seed: u64) -> Vec<f64> {
    noise(rows, seed).iter().map(|shock| shock.exp()).collect()
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn units_do_not_matter(seed in 0..1000_u64, powers in prop::array::uniform4(-12..=12)) {
        let data = [noise(40, seed), noise(40, seed + 1000), noise(40, seed + 2000), weights(40, seed + 3000)];
        let clusters: Vec<i64> = (0..40).map(|row| row % 7).collect();
        let results = |powers: [i32; 4]| {
            let [y, a, b, weights] = [0, 1, 2, 3].map(|i| scaled(&data[i], 10_f64.powi(powers[i])));
            let model = Ols::new(&y).regressor("a", &a).regressor("b", &b);
            let ar = ArErrors::order(1).fit(&model).unwrap().likelihood_inference(Information::Hessian).unwrap();
            let mut results = unitless(&model.clone().weights(&weights), &clusters);
            results.push(ar.overall_f_test().unwrap().f);
            let rows = NewRows::new(1).regressor("a", &a[..1]).regressor("b", &b[..1]);
            results.push(model.fit().unwrap().predict(&rows, &Hc::Hc1, 0.95).unwrap()[0].prediction_interval.1 / y[0]);
            results
        };
        assert_relative_eq!(&results(powers)[..], &results([0; 4])[..], max_relative = 1e-5);
    }

    #[test]
    fn the_order_of_rows_does_not_matter(order in Just((0..40).collect::<Vec<usize>>()).prop_shuffle()) {
        let mut data = [noise(40, 1), noise(40, 2), weights(40, 3)];
        data[1][17] = f64::NAN;
        let results = |order: &[usize]| {
            let [y, x, weights] = data.each_ref().map(|all| order.iter().map(|&row| all[row]).collect::<Vec<_>>());
            let (units, periods): (Vec<i64>, Vec<i64>) = order.iter().map(|&row| (row as i64 / 20, row as i64 % 20)).unzip();
            let model = Ols::new(&y).regressor("x", &x).dummies("unit", &units).weights(&weights);
            unitless(&model.panel(&Panel::new(&units, &periods).unwrap()).drop_missing(), &periods)
        };
        assert_relative_eq!(&results(&order)[..], &results(&(0..40).collect::<Vec<_>>())[..], max_relative = 1e-9);
    }

    #[test]
    fn whole_weights_give_the_coefficients_of_repeated_rows(counts in prop::collection::vec(1..6_usize, 5..40)) {
        let (y, x) = (noise(counts.len(), 1), noise(counts.len(), 2));
        let weights: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
        let repeat = |values: &[f64]| values.iter().zip(&counts).flat_map(|(&value, &count)| vec![value; count]).collect::<Vec<_>>();
        let weighted = Ols::new(&y).regressor("x", &x).weights(&weights).fit().unwrap();
        let repeated = Ols::new(&repeat(&y)).regressor("x", &repeat(&x)).fit().unwrap();
        assert_relative_eq!(weighted.coefficients(), repeated.coefficients(), max_relative = 1e-10);
        assert_relative_eq!(weighted.statistics().r_squared, repeated.statistics().r_squared, epsilon = 1e-12);
    }
}
