use std::f64::consts::LN_2;

use approx::assert_relative_eq;
use proptest::prelude::*;
use serde_json::json;
use tenorline_term_structure::curves::{CurveForecast, Warning};
use tenorline_term_structure::*;

use crate::models::{MATURITIES, VOLATILITY, afns, dns, edited, parameters, simulate};

/// AFNS whose curvature has a half-life of `days`.
fn hasty(days: f64) -> Parameters {
    let reversion = [[0.3, 0.0, 0.0], [0.0, 0.8, 0.0], [0.0, 0.0, 365.0 * LN_2 / days]];
    parameters(
        FactorDynamics::afns(reversion, [[0.006, 0., 0.], [0., 0.009, 0.], [0., 0., 0.08]]),
        0.5,
    )
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    /// The matrices are made from their roots: one real, and a pair that may be complex.
    #[test]
    fn the_shortest_half_life_is_that_of_the_fastest_root(
        single in 0.01..50.0_f64,
        pair in 0.01..50.0_f64,
        turn in 0.1..3.0_f64,
        tilt in -2.0..2.0_f64,
    ) {
        let reversion = [[pair, -turn, tilt], [turn, pair, 0.5], [0.0, 0.0, single]];
        let continuous = parameters(FactorDynamics::afns(reversion, VOLATILITY), 0.5);
        let discrete = parameters(FactorDynamics::dns(continuous.transition(), continuous.shocks()), 0.5);
        for model in [continuous, discrete] {
            assert_relative_eq!(model.shortest_half_life(), LN_2 / single.max(pair), max_relative = 1e-6);
        }
    }
}

#[test]
fn a_sound_fit_warns_only_beyond_its_data() {
    let fit = DynamicModel::dns(Factors::Correlated).fit(&simulate(&dns(), 121)).unwrap();
    assert_eq!((fit.warnings(10.0, &MATURITIES), fit.caveat()), (vec![], None));
    assert_eq!(
        fit.warnings(11.0, &[0.1, 5.0, 40.0, 50.0]),
        [
            Warning::extrapolation(0.1, 0.25),
            Warning::extrapolation(50.0, 30.0),
            Warning::long_horizon(11.0, 10.0)
        ]
    );
    let walk = RandomWalk::fit(fit.history()).unwrap();
    assert_eq!(walk.warnings(11.0, &[0.1, 50.0]), fit.warnings(11.0, &[0.1, 50.0]));
}

#[test]
fn very_fast_mean_reversion_is_a_warning() {
    let forecast = hasty(3.0).forecast(&simulate(&hasty(3.0), 40)).unwrap();
    let [Warning::FastMeanReversion { half_life, .. }] = forecast.warnings(1.0, &[10.0])[..] else {
        panic!("{:?}", forecast.warnings(1.0, &[10.0]))
    };
    assert_relative_eq!(half_life, 3.0 / 365.0, max_relative = 1e-12);
    assert!(forecast.warnings(1.0, &[10.0])[0].to_string().contains("a half-life of 3.0 days"));
}

#[test]
fn a_maturity_off_the_curve_is_a_poor_fit_in_every_window() {
    let history =
        edited(&simulate(&dns(), 64), |_, _, rates| rates[3] = rates[3].map(|rate| rate + 0.01));
    let model = DynamicModel::dns(Factors::Independent);
    let fit = model.fit(&history).unwrap();
    let rmse = fit.errors_by_maturity()[3].rmse;
    assert_relative_eq!(rmse, 0.01, max_relative = 0.05);
    assert_eq!(fit.warnings(1.0, &[10.0]), [Warning::poor_fit(5.0, rmse)]);

    let warnings = RollingErrors::new(&model, &history, 60, &[1]).unwrap().warnings;
    assert!(warnings.iter().map(|warning| &warning.date).eq(&history.dates()[59..63]));
}

#[test]
fn factors_of_over_100_percent_offset_each_other() {
    let fit = DieboldLi::new().lambda(0.002).fit(&simulate(&dns(), 40)).unwrap();
    let last = fit.estimate().factors[39].unwrap();
    let largest = last.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap();
    assert!(fit.warnings(1.0, &[10.0]).contains(&Warning::offsetting_betas(largest)), "{last:?}");
}

#[test]
fn a_least_half_life_that_does_not_bind_changes_nothing() {
    let history = simulate(&afns(0.5), 120);
    for model in DynamicModel::ALL {
        let free = model.fit(&history).unwrap();
        let bounded = model.min_half_life(0.9 * free.parameters().shortest_half_life());
        let bounded = bounded.fit(&history).unwrap();
        assert_eq!(
            (bounded.parameters(), bounded.estimates()),
            (free.parameters(), free.estimates())
        );
    }
}

#[test]
fn a_least_half_life_that_binds_is_met_and_reported() {
    let history = simulate(&hasty(20.0), 240);
    for model in DynamicModel::ALL {
        let (free, bounded) = (model.fit(&history).unwrap(), model.min_half_life(0.25));
        for fit in
            [bounded.fit(&history).unwrap(), bounded.refit(&history, free.parameters()).unwrap()]
        {
            assert!(fit.converged() && fit.log_likelihood() < free.log_likelihood(), "{model}");
            assert!((0.25..0.2501).contains(&fit.parameters().shortest_half_life()), "{model}");
            assert!(fit.at_bounds().contains(&"half-life".into()));
            assert!(
                fit.estimates().unwrap().iter().all(|estimate| estimate.standard_error.is_none())
            );
            assert_eq!(serde_json::from_value::<DynamicFit>(json!(fit)).unwrap(), fit);
            // The truth, slowed to the bound, is one of the models that AFNS chose from.
            let slowed = hasty(0.25 * 365.0).state_space().log_likelihood(history.rates()).unwrap();
            assert!(model.family() == Family::Dns || fit.log_likelihood() > slowed);
        }
    }
    for years in [0.0, -1.0, f64::NAN, 1e3] {
        assert!(DynamicModel::ALL[0].min_half_life(years).fit(&history).is_err());
    }
}

#[test]
fn a_stored_fit_that_contradicts_its_model_is_refused() {
    for truth in [dns(), afns(0.5)] {
        let fit = DynamicModel::new(truth.family(), Factors::Correlated).fit(&simulate(&truth, 60));
        let stored = json!(fit.unwrap());
        for (key, value, cause) in [
            ("factors", json!("independent"), "kind of factors"),
            ("fixed_lambda", json!(0.9), "decay rate"),
            ("min_half_life", json!(50.0), "shortest half-life"),
        ] {
            let mut changed = stored.clone();
            changed["model"][key] = value;
            let message = serde_json::from_value::<DynamicFit>(changed).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
