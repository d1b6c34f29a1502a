//! The two extrapolations of Solvency II. EIOPA's own curves are among the real-data tests.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_curves::Compounding::{Annual, Continuous};
use tenorline_curves::{
    Frequency, ParallelShift, Quote, Rate, SmithWilson, SmithWilsonCurve, UltimateForward,
    UltimateForwardCurve, YieldCurve,
};

const MATURITIES: [f64; 9] = [1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 12.0, 15.0, 20.0];

fn swaps(short: f64, long: f64) -> Vec<Quote> {
    let rate = |years: f64| long + (short - long) * (-years / 5.0).exp();
    MATURITIES.map(|years| Quote::par(years, rate(years), Frequency::Annual).unwrap()).to_vec()
}

fn zeros(rates: &[(f64, f64)]) -> Vec<Quote> {
    rates.iter().map(|&(years, rate)| Quote::zero(years, rate, Annual).unwrap()).collect()
}

fn gap_at_60(curve: &SmithWilsonCurve) -> f64 {
    let forward = curve.forward_rate(59.999, 60.001, Continuous).unwrap();
    (forward - curve.ultimate_forward_rate().ln_1p()).abs()
}

/// With one zero rate the system is a single equation: `Qb = (P exp(ωu) − 1) / H(u, u)`.
#[test]
fn one_zero_rate_gives_wilsons_function() {
    let (alpha, omega) = (0.1_f64, 0.042_f64.ln_1p());
    let wilson =
        |t: f64| alpha * t.min(10.0) - (-alpha * t.max(10.0)).exp() * (alpha * t.min(10.0)).sinh();
    let entry = (1.02_f64.powi(-10) * (10.0 * omega).exp() - 1.0) / wilson(10.0);

    let curve = SmithWilson::new(0.042).alpha(alpha).fit(&zeros(&[(10.0, 0.02)])).unwrap();
    assert_abs_diff_eq!(curve.calibration()[0], entry, epsilon = 1e-14);
    for time in [0.0, 0.3, 10.0, 11.0, 150.0, 9000.0] {
        let expected = (-omega * time).exp() * (1.0 + wilson(time) * entry);
        approx::assert_relative_eq!(curve.discount(time).unwrap(), expected, max_relative = 1e-13);
    }
}

/// Zero rates and coupons are solved in different ways. Here both rest on the same 480 dates.
#[test]
fn the_zero_rates_of_a_curve_give_it_back() {
    let swaps = MATURITIES.map(|years| {
        Quote::par(2.0 * years, 0.02 + 0.004 * years.ln(), Frequency::Monthly).unwrap()
    });
    let curve = SmithWilson::new(0.033).alpha(0.12).fit(&swaps).unwrap();
    let again = curve.moved(&ParallelShift(0.0), Continuous).unwrap();
    for time in [0.01, 7.77, 40.0, 150.0] {
        assert_abs_diff_eq!(
            again.zero_rate(time, Annual).unwrap(),
            curve.zero_rate(time, Annual).unwrap(),
            epsilon = 1e-11
        );
    }
}

#[test]
fn a_market_at_the_ultimate_rate_takes_the_least_alpha() {
    let market = Rate::new(0.033, Annual).unwrap();
    let curve = SmithWilson::new(0.033).last_liquid_point(20.0).fit_curve(&market).unwrap();
    assert_eq!(curve.alpha(), 0.05);
    assert_abs_diff_eq!(curve.zero_rate(87.3, Annual).unwrap(), 0.033, epsilon = 1e-12);
}

#[test]
fn quotes_beyond_the_last_liquid_point_do_not_count() {
    let mut quotes = swaps(0.02, 0.03);
    let liquid = SmithWilson::new(0.033).fit(&quotes).unwrap();
    quotes.push(Quote::par(30.0, 0.01, Frequency::Annual).unwrap());
    let cut = SmithWilson::new(0.033).last_liquid_point(20.0).fit(&quotes).unwrap();
    assert_eq!(cut.discount(30.0), liquid.discount(30.0));
}

#[test]
fn a_calibration_vector_gives_its_curve_back() {
    let settings = SmithWilson::new(0.033).volatility_adjustment(0.002);
    let fitted = settings.fit(&swaps(0.02, 0.028)).unwrap();
    let given =
        settings.with_calibration(fitted.basic().alpha(), fitted.times(), fitted.calibration());
    assert_eq!(given.unwrap(), fitted);
}

/// A small alpha makes the long discount factors negative here, and the search has to pass it.
#[test]
fn rates_far_above_the_ultimate_one_still_converge() {
    let quotes = zeros(&[(1.0, 0.30), (5.0, 0.27), (9.0, 0.25)]);
    assert_abs_diff_eq!(
        gap_at_60(&SmithWilson::new(0.05).fit(&quotes).unwrap()),
        1e-4,
        epsilon = 1e-8
    );
    let error = SmithWilson::new(0.05).alpha(0.05).fit(&quotes).unwrap_err();
    assert!(error.to_string().contains("negative"), "{error}");
}

#[test]
fn bad_smith_wilson_settings_are_named() {
    let settings = SmithWilson::new(0.033);
    for (settings, words) in [
        (SmithWilson::new(3.3), "ultimate forward rate is 330%"),
        (SmithWilson::new(f64::NAN), "ultimate forward rate is NaN"),
        (settings.credit_adjustment(10.0), "credit adjustment is 100000 bp"),
        (settings.volatility_adjustment(0.2), "volatility adjustment is 2000 bp"),
        (settings.last_liquid_point(25.0), "the maturity of a quote, such as 20Y"),
        (settings.last_liquid_point(f64::INFINITY), "at most 150 years"),
        (settings.convergence_point(20.0), "after the last liquid point"),
        (settings.convergence_point(20.01), "no alpha up to 4"),
        (settings.alpha(11.0), "alpha is 11"),
        (settings.alpha(0.1).convergence_point(60.0), "left out if alpha is given"),
    ] {
        let error = settings.fit(&swaps(0.01, 0.02)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    assert!(settings.fit(&[]).unwrap_err().to_string().contains("empty"));
    let twice = settings.fit(&zeros(&[(5.0, 0.01), (5.0, 0.02)])).unwrap_err();
    assert!(twice.to_string().contains("the same maturity"));
}

#[test]
fn the_2027_curve_follows_its_formulas() {
    let quotes = zeros(&[(15.0, 0.030), (20.0, 0.031), (30.0, 0.029)]);
    let settings = UltimateForward::new(0.033, 20.0).weights(&[(20.0, 0.4), (30.0, 0.6)]);
    let growth = |years: f64, rate: f64| years * f64::ln_1p(rate);
    let (at_15, at_20, at_30) = (growth(15.0, 0.030), growth(20.0, 0.031), growth(30.0, 0.029));
    let forward = 0.4 * (at_20 - at_15) / 5.0 + 0.6 * (at_30 - at_20) / 10.0;
    let omega = 0.033_f64.ln_1p();
    let to_50 = |forward: f64| 30.0 * (omega + (forward - omega) * (1.0 - (-3.3_f64).exp()) / 3.3);

    let basic = settings.fit(&quotes).unwrap();
    assert_abs_diff_eq!(basic.last_liquid_forward(), forward, epsilon = 1e-12);
    assert_abs_diff_eq!(
        basic.discount(50.0).unwrap().ln(),
        -at_20 - to_50(forward),
        epsilon = 1e-11
    );
    let instant = basic.forward_rate(49.999, 50.001, Continuous).unwrap();
    assert_abs_diff_eq!(basic.instantaneous_forward(50.0).unwrap(), instant, epsilon = 1e-10);

    let adjusted = settings.volatility_adjustment(0.0034).fit(&quotes).unwrap();
    let expected = at_20 + growth(20.0, 0.0034) + to_50(forward + growth(0.4, 0.0034));
    assert_abs_diff_eq!(adjusted.discount(50.0).unwrap().ln(), -expected, epsilon = 1e-11);
    assert_eq!(adjusted.basic(), basic);
}

#[test]
fn alpha_is_phased_in_over_five_years() {
    let alphas = |currency| {
        [2027, 2028, 2032, 2040].map(|year| UltimateForward::phased_alpha(year, currency).unwrap())
    };
    assert_eq!(alphas("EUR"), [0.2, 0.182, 0.11, 0.11]);
    assert_eq!(alphas("SEK"), [0.7, 0.64, 0.4, 0.4]);
    assert!(UltimateForward::phased_alpha(2026, "EUR").is_err());
}

#[test]
fn bad_2027_settings_are_named() {
    let weighted = |weights: &[(f64, f64)]| UltimateForward::new(0.033, 15.0).weights(weights);
    for (settings, words) in [
        (
            UltimateForward::new(0.033, 19.0),
            "smoothing point is 19 years, but must be the maturity of a quote",
        ),
        (weighted(&[(15.0, 0.5), (20.0, 0.4)]), "sum of the weights is 0.9"),
        (weighted(&[(15.0, 33.0), (20.0, 67.0)]), "a decimal from 0 to 1"),
        (weighted(&[(10.0, 0.5), (15.0, 0.5)]), "0 before the first smoothing point"),
        (weighted(&[(15.0, 0.5), (15.0, 0.5)]), "given twice"),
        (weighted(&[(15.0, 0.5), (30.0, 0.5)]), "a maturity with a weight is 30 years"),
    ] {
        let error = settings.fit(&swaps(0.01, 0.02)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn stored_curves_come_back_and_are_validated() {
    let quotes = swaps(0.02, 0.028);
    let curve = SmithWilson::new(0.033).volatility_adjustment(0.002).fit(&quotes).unwrap();
    let mut stored = serde_json::to_value(&curve).unwrap();
    assert_eq!(serde_json::from_value::<SmithWilsonCurve>(stored.clone()).unwrap(), curve);
    stored["basic"]["calibration"] = serde_json::json!([1.0]);
    assert!(serde_json::from_value::<SmithWilsonCurve>(stored).is_err());

    let curve =
        UltimateForward::new(0.033, 15.0).volatility_adjustment(0.002).fit(&quotes).unwrap();
    let mut stored = serde_json::to_value(&curve).unwrap();
    assert_eq!(serde_json::from_value::<UltimateForwardCurve>(stored.clone()).unwrap(), curve);
    stored["previous_liquid_point"] = 15.into();
    assert!(serde_json::from_value::<UltimateForwardCurve>(stored).is_err());
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn smith_wilson_returns_its_quotes_with_the_smallest_alpha(short in -0.01..0.08, long in -0.005..0.07) {
        let (quotes, settings) = (swaps(short, long), SmithWilson::new(0.033).credit_adjustment(0.001));
        let curve = settings.fit(&quotes).unwrap();
        for quote in &quotes {
            prop_assert!((quote.implied_rate(&curve).unwrap() - quote.rate() + 0.001).abs() < 1e-11);
        }
        prop_assert!(gap_at_60(&curve) <= 1e-4 + 1e-12);
        let slower = settings.alpha(curve.alpha() - 1e-6).fit(&quotes).unwrap();
        prop_assert!(curve.alpha() == 0.05 || gap_at_60(&slower) > 1e-4 - 1e-12);
    }

    #[test]
    fn the_volatility_adjustment_is_added_at_whole_years(long in 0.0..0.06, adjustment in -0.002..0.008) {
        let curve = SmithWilson::new(0.033).volatility_adjustment(adjustment).fit(&swaps(0.01, long)).unwrap();
        for year in (1..=20).map(f64::from) {
            let gap = curve.zero_rate(year, Annual).unwrap() - curve.basic().zero_rate(year, Annual).unwrap();
            prop_assert!((gap - adjustment).abs() < 1e-11);
        }
        prop_assert!(gap_at_60(&curve) <= 1e-4 + 1e-12);
    }

    #[test]
    fn a_moved_curve_is_the_fit_to_the_moved_market(long in 0.0..0.06, shift in -0.02..0.02) {
        let market = SmithWilson::new(0.04).fit(&swaps(0.01, long)).unwrap();
        let shifted = market.shifted(ParallelShift(shift), Continuous);
        let distance = |a: &dyn YieldCurve, b: &dyn YieldCurve| {
            (a.zero_rate(60.0, Annual).unwrap() - b.zero_rate(60.0, Annual).unwrap()).abs()
        };
        let wilson = SmithWilson::new(0.033).last_liquid_point(20.0).volatility_adjustment(0.002);
        let moved = wilson.fit_curve(&market).unwrap().moved(&ParallelShift(shift), Continuous).unwrap();
        // Only the fit rounds its alpha.
        prop_assert!(distance(&moved, &wilson.fit_curve(&shifted).unwrap()) < 1e-7);

        let forward = UltimateForward::new(0.033, 15.0).weights(&[(15.0, 0.3), (20.0, 0.7)]);
        let moved = forward.fit_curve(&market, &MATURITIES).unwrap().moved(&ParallelShift(shift), Continuous);
        prop_assert!(distance(&moved.unwrap(), &forward.fit_curve(&shifted, &MATURITIES).unwrap()) < 1e-11);
    }
}
