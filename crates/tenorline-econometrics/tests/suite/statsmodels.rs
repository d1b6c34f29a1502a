//! Against statsmodels, on the cases of `tests/statsmodels/generate.py`.

use std::sync::LazyLock;

use approx::assert_relative_eq;
use serde_json::Value;
use tenorline_econometrics::*;

static STORED: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(include_str!("../statsmodels/cases.json")).unwrap());

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|value| value.as_f64().unwrap_or(f64::NAN)).collect()
}

fn words(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|value| value.as_str().unwrap()).collect()
}

struct Case {
    stored: &'static Value,
    fit: OlsFit,
    regressors: &'static [&'static str],
    grouped: bool,
}

impl Case {
    fn new(stored: &'static Value) -> Self {
        let data = &STORED[if stored["holes"] == true { "data_with_holes" } else { "data" }];
        let (constant, regressors, grouped): (_, &[&str], _) =
            match stored["model"].as_str().unwrap() {
                "constant" => (true, &["x", "z"], false),
                "none" => (false, &["x", "z"], false),
                "ones" => (false, &["x", "one", "z"], false),
                "effects" => (true, &["x"], true),
                _ => (false, &["x"], true),
            };
        let (y, weights) = (numbers(&data["y"]), numbers(&data["weight"]));
        let columns: Vec<Vec<f64>> = regressors.iter().map(|name| numbers(&data[name])).collect();
        let mut model = Ols::new(&y).drop_missing();
        if !constant {
            model = model.without_constant();
        }
        if grouped {
            model = model.dummies("group", &words(&data["group"]));
        }
        for (name, column) in regressors.iter().zip(&columns) {
            model = model.regressor(*name, column);
        }
        if stored["weighted"] == true {
            model = model.weights(&weights);
        }
        Self { stored, fit: model.fit().unwrap(), regressors, grouped }
    }

    #[track_caller]
    fn check(&self, found: &[f64], expected: &Value) {
        let Self { stored, .. } = self;
        println!("{}, weighted {}, holes {}", stored["model"], stored["weighted"], stored["holes"]);
        assert_relative_eq!(found, &numbers(expected)[..], max_relative = 1e-9);
    }
}

fn cases() -> impl Iterator<Item = Case> {
    STORED["cases"].as_array().unwrap().iter().map(Case::new)
}

fn clusters() -> Cluster {
    let labels: Vec<i64> = numbers(&STORED["data"]["cluster"]).iter().map(|&x| x as i64).collect();
    Cluster::new(&labels).small_sample()
}

#[test]
fn coefficients_and_their_names() {
    for case in cases() {
        assert_eq!(case.fit.names(), words(&case.stored["names"]));
        case.check(case.fit.coefficients(), &case.stored["coefficients"]);
    }
}

#[test]
fn residuals_are_not_weighted() {
    for Case { stored, fit, .. } in cases() {
        let expected = stored["last_residual"].as_f64().unwrap();
        assert_relative_eq!(*fit.residuals().last().unwrap(), expected, max_relative = 1e-9);
    }
}

#[test]
fn standard_errors_under_every_estimator() {
    let estimators: [(&str, &dyn CovarianceEstimator); 8] = [
        ("classical", &Classical),
        ("hc0", &Hc::Hc0),
        ("hc1", &Hc::Hc1),
        ("hc2", &Hc::Hc2),
        ("hc3", &Hc::Hc3),
        ("cluster", &clusters()),
        ("hac", &Hac::newey_west(3)),
        ("hac", &DriscollKraay::lags(3)),
    ];
    for case in cases() {
        for (name, estimator) in estimators {
            let errors = case.fit.covariance(estimator).unwrap().standard_errors();
            case.check(&errors, &case.stored["errors"][name]);
        }
    }
}

#[test]
fn a_cluster_without_rows_costs_a_degree_of_freedom() {
    for case in cases() {
        let inference = case.fit.inference(&clusters()).unwrap();
        let p_values: Vec<f64> = inference.terms().iter().map(|term| term.p_value).collect();
        case.check(&p_values, &case.stored["cluster_p_values"]);
    }
}

#[test]
fn fit_statistics_and_the_overall_f_test() {
    for case in cases() {
        let statistics = case.fit.statistics();
        let found = [
            statistics.rows as f64,
            statistics.squared_residuals,
            statistics.r_squared,
            statistics.adjusted_r_squared,
            statistics.log_likelihood,
            statistics.aic,
            statistics.sic,
            case.fit.inference(&Classical).unwrap().overall_f_test().unwrap().f,
        ];
        case.check(&found, &case.stored["statistics"]);
        assert_eq!(statistics.centred, case.stored["centred"]);
        assert_eq!(statistics.missing_rows, 48 - statistics.rows);
    }
}

#[test]
fn tests_of_serial_correlation() {
    for case in cases() {
        let found =
            [case.fit.breusch_godfrey(3).unwrap().chi_squared, case.fit.durbin_watson().unwrap()];
        let expected = ["breusch_godfrey", "durbin_watson"].map(|key| case.stored[key].clone());
        case.check(&found, &expected.into());
    }
}

#[test]
fn predictions_and_their_intervals() {
    let new = &STORED["new"];
    let weights = numbers(&new["weight"]);
    for case in cases() {
        let columns: Vec<_> = case.regressors.iter().map(|name| numbers(&new[name])).collect();
        let mut rows = NewRows::new(weights.len());
        for (name, column) in case.regressors.iter().zip(&columns) {
            rows = rows.regressor(*name, column);
        }
        if case.grouped {
            rows = rows.dummies("group", &words(&new["group"]));
        }
        if case.stored["weighted"] == true {
            rows = rows.weights(&weights);
        }
        let estimators: [(_, &dyn CovarianceEstimator); 2] =
            [("classical", &Classical), ("hc1", &Hc::Hc1)];
        for (name, estimator) in estimators {
            let mut found = Vec::new();
            for row in case.fit.predict(&rows, estimator, 0.9).unwrap() {
                let (mean, value) = (row.confidence_interval, row.prediction_interval);
                found.extend([row.mean, row.standard_error, mean.0, mean.1, value.0, value.1]);
            }
            case.check(&found, &case.stored["predictions"][name]);
        }
    }
}
