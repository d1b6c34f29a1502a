//! Regressions on simulated data with serially correlated errors.

use serde_json::json;
use tenorline::econometrics::Information;
use tenorline::prelude::*;

use crate::harness::{Report, assert_agree, normals, number, peak_bytes, peer, timed};

const LAGS: usize = 7;

struct Sample {
    y: Vec<f64>,
    x: Vec<Vec<f64>>,
}

impl Sample {
    /// `columns` counts the constant.
    fn new(rows: usize, columns: u64) -> Self {
        // Regressors with a mean and a common factor, as real ones have.
        let common = normals(rows, columns);
        let regressor = |seed| {
            normals(rows, seed)
                .iter()
                .zip(&common)
                .map(|(own, common)| 5.0 + own + 2.0 * common)
                .collect()
        };
        let x: Vec<Vec<f64>> = (1..columns).map(regressor).collect();
        let mut y = normals(rows, 0);
        (12..rows).for_each(|t| y[t] += 0.6 * y[t - 1] + 0.2 * y[t - 2] - 0.15 * y[t - 12]);
        x.iter().for_each(|column| y.iter_mut().zip(column).for_each(|(y, x)| *y += 0.5 * x));
        Self { y, x }
    }

    fn model(&self) -> Ols<'_> {
        self.x
            .iter()
            .enumerate()
            .fold(Ols::new(&self.y), |model, (k, x)| model.regressor(format!("x{k}"), x))
    }

    fn newey_west(&self) -> Vec<f64> {
        self.model()
            .fit()
            .unwrap()
            .inference(&Hac::newey_west(LAGS))
            .unwrap()
            .covariance()
            .standard_errors()
    }

    fn autoregression(&self) -> f64 {
        let fit = ArErrors::order(14).fit(&self.model()).unwrap();
        fit.likelihood_inference(Information::OuterProduct).unwrap().statistics().log_likelihood
    }
}

pub(crate) fn least_squares(report: &mut Report) {
    for (size, rows, columns, target) in
        [("1,908 × 28", 1908, 28, 5.0), ("200,000 × 30", 200_000, 30, 3.0)]
    {
        let sample = Sample::new(rows, columns);
        let (seconds, errors) = timed(|| sample.newey_west());
        let answer = peer(
            "regression",
            "newey_west",
            &json!({ "y": sample.y, "x": sample.x, "lags": LAGS }),
        );
        assert_agree(&errors, &answer["standard_errors"], 1e-9);
        report.ratio(
            &format!("OLS with Newey-West, {size}"),
            "statsmodels",
            [seconds, number(&answer["seconds"])],
            target,
        );
    }
    let sample = Sample::new(200_000, 30);
    let designs = peak_bytes(|| sample.newey_west()) / (8.0 * 200_000.0 * 30.0);
    report.check("OLS heap, 200,000 × 30", format!("{designs:.2} design matrices (limit 3)"));
    // Both are larger than the cache.
    let samples = [200_000, 2_000_000].map(|rows| Sample::new(rows, 30));
    report.growth(
        "OLS, 10 times 200,000 rows",
        samples.map(|sample| timed(|| sample.newey_west()).0),
    );
}

pub(crate) fn autoregression(report: &mut Report) {
    let sample = Sample::new(500, 4);
    let (seconds, log_likelihood) = timed(|| sample.autoregression());
    let answer =
        peer("regression", "autoregression", &json!({ "y": sample.y, "x": sample.x, "order": 14 }));
    assert!(
        (-1e-6..0.01).contains(&(log_likelihood - number(&answer["log_likelihood"]))),
        "{log_likelihood} {answer}"
    );
    report.ratio("AR(14) errors, 500 × 4", "SARIMAX", [seconds, number(&answer["seconds"])], 100.0);
    let samples = [20_000, 200_000].map(|rows| Sample::new(rows, 30));
    let designs = peak_bytes(|| samples[1].autoregression()) / (8.0 * 200_000.0 * 30.0);
    report.check("AR(14) heap, 200,000 × 30", format!("{designs:.2} design matrices (limit 3)"));
    report.growth(
        "AR(14), 10 times 20,000 rows",
        samples.map(|sample| timed(|| sample.autoregression()).0),
    );
}
