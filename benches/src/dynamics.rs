//! Dynamic Nelson-Siegel models.

use serde_json::{Value, json};
use tenorline::prelude::*;
use tenorline::term_structure::{FactorDynamics, Family, Parameters};
use tenorline_tests::{fama_bliss, german_yields, part};

use crate::harness::{Report, number, peer, timed};

/// What the peer needs to fit `model`.
pub(crate) fn request(model: &DynamicModel, history: &YieldHistory) -> Value {
    json!({
        "yields": history.rates(),
        "maturities": history.maturities(),
        "afns": model.family() == Family::Afns,
        "correlated": model.factors() == Factors::Correlated,
    })
}

pub(crate) fn fits(report: &mut Report) {
    let history = fama_bliss();
    for (name, family) in [("DNS", Family::Dns), ("AFNS", Family::Afns)] {
        let model = DynamicModel::new(family, Factors::Correlated);
        let (seconds, fit) = timed(|| model.fit(&history).unwrap());
        let answer = peer("dynamics", "fits", &json!({ "fits": [request(&model, &history)] }));
        let lead = fit.log_likelihood() - number(&answer["log_likelihoods"][0]);
        assert!(lead > -1e-3, "our log-likelihood is {lead} above the peer's");
        report.check(
            &format!("Correlated {name}, log-likelihood"),
            format!("{lead:.3} above the peer's"),
        );
        report.ratio(
            &format!("Correlated {name} fit, 348 × 17"),
            "statsmodels",
            [seconds, number(&answer["seconds"])],
            100.0,
        );

        let truth = fit.parameters();
        let time = |dates: usize, count: u32| {
            let maturities: Vec<f64> =
                (1..=count).map(|i| 10.0 * f64::from(i) / f64::from(count)).collect();
            let deviations = vec![1e-3; maturities.len()];
            let truth = Parameters::new(
                truth.lambda(),
                truth.mean(),
                *truth.dynamics(),
                truth.step(),
                &maturities,
                &deviations,
            );
            let history =
                truth.unwrap().simulate_history(Month::new(1700, 1).unwrap(), dates, 1).unwrap();
            timed(|| model.fit(&history).unwrap()).0
        };
        let usual = time(348, 17);
        report.growth(&format!("{name} fit, 10 times the dates"), [usual, time(3480, 17)]);
        report.growth(&format!("{name} fit, 10 times the maturities"), [usual, time(348, 170)]);
    }
}

/// statsmodels' filter at our parameters, for all four models on both data sets.
pub(crate) fn agreement(report: &mut Report) {
    let mut largest = 0.0;
    for history in [fama_bliss(), part(&german_yields(), "2011-02", "2019-01", 1)] {
        for model in DynamicModel::ALL {
            let fit = model.fit(&history).unwrap();
            let (found, mut request) = (fit.parameters(), request(model, &history));
            (request["matrix"], request["root"]) = match found.dynamics() {
                FactorDynamics::Afns { reversion, volatility, .. } => {
                    (json!(reversion), json!(volatility))
                }
                _ => (json!(found.transition()), json!(found.shocks())),
            };
            (request["lambda"], request["mean"]) = (json!(found.lambda()), json!(found.mean()));
            request["deviations"] = json!(found.measurement_deviations());
            let peers = number(&peer("dynamics", "likelihood", &request)["log_likelihood"]);
            largest = (fit.log_likelihood() - peers).abs().max(largest);
        }
    }
    assert!(largest < 1e-6, "{largest}");
    report.check(
        "statsmodels' filter at our eight fits",
        format!("log-likelihoods within {largest:.0e}"),
    );
}
