//! Against R (sandwich, lmtest, plm), statsmodels, linearmodels and gretl.

use std::collections::HashMap;

use serde_json::Value;
use tenorline::econometrics::{
    ArMethod, Cluster, DriscollKraay, FitStatistics, Inference, Information, OlsFit,
};
use tenorline::prelude::*;

use super::{column, numbers, records};

type Values = HashMap<&'static str, Vec<f64>>;

struct Case<'a> {
    model: Ols<'a>,
    /// The same rows, taken as one series.
    stacked: OlsFit,
    firms: Vec<i64>,
    years: Vec<i64>,
}

fn scalars<const N: usize>(values: [(&'static str, f64); N]) -> Values {
    values.into_iter().map(|(name, value)| (name, vec![value])).collect()
}

fn estimates(inference: &Inference) -> Values {
    let FitStatistics {
        rows,
        parameters,
        squared_residuals,
        residual_deviation,
        r_squared,
        adjusted_r_squared,
        log_likelihood,
        aic,
        sic,
        ..
    } = *inference.statistics();
    let (n, bandwidth) = (rows as f64, inference.covariance().bandwidth().unwrap_or(0.0));
    let mut values = scalars([
        ("n", n),
        ("k", parameters as f64),
        ("ssr", squared_residuals),
        ("sigma", residual_deviation),
        ("r2", r_squared),
        ("adj_r2", adjusted_r_squared),
    ]);
    values.extend(scalars([
        ("loglik", log_likelihood),
        ("aic_per_obs", aic / n),
        ("bic_per_obs", sic / n),
        ("bandwidth", bandwidth),
        ("lag", bandwidth - 1.0),
    ]));
    let of = |pick: fn(&tenorline::econometrics::Term) -> f64| {
        inference.terms().iter().map(pick).collect::<Vec<f64>>()
    };
    values.extend([
        ("coef", of(|term| term.estimate)),
        ("se", of(|term| term.standard_error)),
        ("t", of(|term| term.t)),
        ("p", of(|term| term.p_value)),
    ]);
    values.insert("cov", inference.covariance().matrix().concat());
    values.extend(inference.overall_f_test().map(|test| ("f", vec![test.f])));
    values
}

fn estimator(id: &str, case: &Case) -> Box<dyn CovarianceEstimator> {
    let has = |word: &str| id.split('_').any(|own| own == word);
    if id.starts_with("cluster") {
        let cluster = Cluster::new(if has("firm") { &case.firms } else { &case.years });
        return Box::new(if has("stata") { cluster.small_sample() } else { cluster });
    } else if let Some(i) = ["hc0", "hc1", "hc2", "hc3"].iter().position(|own| *own == id) {
        return Box::new([Hc::Hc0, Hc::Hc1, Hc::Hc2, Hc::Hc3][i]);
    }
    let kernel = if has("parzen") {
        Kernel::Parzen
    } else if has("qs") {
        Kernel::QuadraticSpectral
    } else {
        Kernel::Bartlett
    };
    let bandwidth = match id.split('_').find_map(|word| word.strip_prefix("lag")) {
        Some(lags) => Bandwidth::Lags(lags.parse().unwrap()),
        None if has("bw5") => Bandwidth::Fixed(5.0),
        None if has("andrews") => Bandwidth::Andrews,
        None if has("nw94") => Bandwidth::NeweyWest1994,
        None => return Box::new(Classical),
    };
    let options = [
        ("df", Hac::small_sample as fn(Hac) -> Hac),
        ("prewhitened", Hac::prewhitened),
        ("unit", Hac::weigh_constant),
    ];
    let hac = options
        .iter()
        .filter(|option| has(option.0))
        .fold(Hac::new(kernel, bandwidth), |hac, option| option.1(hac));
    if has("driscoll") { Box::new(DriscollKraay::new(hac)) } else { Box::new(hac) }
}

fn compute(id: &str, case: &Case) -> Values {
    let fit = if id.contains("stacked") { case.stacked.clone() } else { case.model.fit().unwrap() };
    let FitStatistics { rows, aic, sic, hannan_quinn, .. } = *fit.statistics();
    let n = rows as f64;
    if let Some(order) = id.split('_').find_map(|word| word.strip_prefix("ar")) {
        let method = if id.ends_with("ml") {
            ArMethod::MaximumLikelihood
        } else {
            ArMethod::ConditionalLeastSquares
        };
        let fit = ArErrors::order(order.parse().unwrap()).method(method).fit(&case.model).unwrap();
        let mut values = estimates(&fit.inference(&*estimator(id, case)).unwrap());
        values.extend(scalars([
            ("dw", fit.durbin_watson().unwrap()),
            ("sigma2", fit.innovation_variance()),
        ]));
        let kinds = [
            ("se_hessian", Information::Hessian),
            ("se_opg", Information::OuterProduct),
            ("se_opg_df", Information::OuterProductSmallSample),
        ];
        values.extend(kinds.map(|(name, kind)| {
            (name, fit.likelihood_inference(kind).unwrap().covariance().standard_errors())
        }));
        return values;
    } else if let Some(lags) = id.strip_prefix("bg") {
        let test = fit.breusch_godfrey(lags.parse().unwrap()).unwrap();
        return scalars([
            ("lm", test.chi_squared),
            ("lm_p", test.chi_squared_p_value),
            ("f", test.f),
            ("f_p", test.f_p_value),
        ]);
    }
    match id {
        "dw" | "dw_stacked" | "dw_within_firm" => scalars([("dw", fit.durbin_watson().unwrap())]),
        "ic" => scalars([("aic", aic), ("bic", sic), ("hq", hannan_quinn)]),
        "ic_per_obs" => scalars([("aic", aic / n), ("bic", sic / n), ("hq", hannan_quinn / n)]),
        "ic_counting_variance" => scalars([("aic", aic + 2.0), ("bic", sic + n.ln())]),
        _ => estimates(&fit.inference(&*estimator(id, case)).unwrap()),
    }
}

/// The tolerance for one reference value; `None` if it is not comparable.
fn tolerance(id: &str, tool: &str, key: &str) -> Option<f64> {
    let precise = tool.starts_with("model-written") || tool.contains("given parameters");
    match key {
        // We report no degrees of freedom, and no error for the variance. Ours counts whole lags plus one.
        "f_df" | "se_opg_sigma2" => None,
        "bandwidth" if id.starts_with("nw94") => None,
        // gretl has a bandwidth rule of its own, and its panel statistic differs from the definition by 1.5e-5.
        _ if id == "nw94_auto_gretl" || (id, tool) == ("dw_within_firm", "gretl") => None,
        // R and statsmodels stop their searches early: they differ from each other by up to 1e-3.
        _ if id.ends_with("_ml") && !precise && tool != "gretl" && key != "loglik" => None,
        _ if id.contains("ar1") || id.contains("ar2") => Some(1e-5),
        _ => Some(1e-9),
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn every_reference_value() {
    let reference: Value =
        serde_json::from_str(&super::text("econometrics/regression/reference.json")).unwrap();
    let (mut compared, mut worst) = (0, [0.0_f64; 2]);
    for (name, spec) in reference["models"].as_object().unwrap() {
        let rows = records(&format!("econometrics/regression/{}", spec["file"].as_str().unwrap()));
        let y = column(&rows, spec["y"].as_str().unwrap());
        let regressors: Vec<_> = spec["x"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(Value::as_str)
            .filter(|name| *name != "const")
            .map(|name| (name, column(&rows, name)))
            .collect();
        let labels = |name: &str| {
            rows.iter().filter_map(|row| row.get(name)?.parse().ok()).collect::<Vec<i64>>()
        };
        let (firms, years, has_effects) =
            (labels("firm_id"), labels("year"), spec["effects"].is_string());
        let model = regressors
            .iter()
            .fold(Ols::new(&y), |model, (name, values)| model.regressor(*name, values));
        let stacked = model.fit().unwrap();
        let model = if firms.is_empty() {
            model
        } else {
            model.panel(&Panel::new(&firms, &years).unwrap())
        };
        let case = Case {
            model: if has_effects { model.dummies("firm", &firms) } else { model },
            stacked,
            firms,
            years,
        };

        for entry in
            reference["entries"].as_array().unwrap().iter().filter(|entry| entry["model"] == *name)
        {
            let (id, tool) = (entry["id"].as_str().unwrap(), entry["tool"].as_str().unwrap());
            let ours = compute(id, &case);
            for (key, expected) in entry["values"].as_object().unwrap() {
                let Some(tolerance) = tolerance(id, tool, key) else { continue };
                let all = &ours[key.as_str()];
                // With fixed effects the references give only the two slopes, of our 13 coefficients.
                let found = match all.len() {
                    13 if has_effects => all[1..3].to_vec(),
                    169 if has_effects => [&all[14..16], &all[27..29]].concat(),
                    _ => all.clone(),
                };
                let expected = numbers(expected);
                let miss = found
                    .iter()
                    .zip(&expected)
                    .map(|(found, expected)| (found / expected - 1.0).abs())
                    .fold(0.0, f64::max);
                assert!(
                    found.len() == expected.len() && miss < tolerance,
                    "{name} {id} {tool} {key}: {found:?} against {expected:?}"
                );
                compared += found.len();
                worst[usize::from(tolerance > 1e-9)] =
                    worst[usize::from(tolerance > 1e-9)].max(miss);
            }
        }
    }
    println!(
        "{compared} values; largest relative miss {:.1e} in closed forms, {:.1e} in AR fits",
        worst[0], worst[1]
    );
    assert!(compared > 3000);
}
