//! The reasons that a fit gives to distrust it.

use approx::assert_abs_diff_eq;
use tenorline_curves::Compounding::Continuous;
use tenorline_curves::*;

fn quoted(curve: &impl YieldCurve) -> Vec<Quote> {
    [0.25, 0.5, 1., 2., 3., 5., 7., 10., 15., 20., 30.]
        .map(|years| {
            Quote::zero(years, curve.zero_rate(years, Continuous).unwrap(), Continuous).unwrap()
        })
        .into()
}

fn ordinary() -> NelsonSiegel {
    NelsonSiegel::new([0.04, -0.02, 0.01], 2.0, Continuous).unwrap()
}

#[test]
fn an_ordinary_fit_has_no_warning() {
    assert_eq!(NelsonSiegel::fit(&quoted(&ordinary())).unwrap().warnings(), []);
    let humped = Svensson::new([0.04, -0.02, -0.03, 0.025], [1.2, 8.0], Continuous).unwrap();
    assert_eq!(Svensson::fit(&quoted(&humped)).unwrap().warnings(), []);
}

#[test]
fn svensson_betas_that_offset_each_other_are_flagged() {
    let curve = Svensson::new([0.3, -0.28, 1.2, -1.9], [14.0, 20.0], Continuous).unwrap();
    let warnings = Svensson::fit(&quoted(&curve)).unwrap().warnings();
    let [Warning::OffsettingBetas { largest, .. }] = warnings[..] else { panic!("{warnings:?}") };
    assert_abs_diff_eq!(largest, -1.9, epsilon = 1e-3);
}

#[test]
fn nelson_siegel_betas_that_offset_each_other_are_flagged() {
    let curve = NelsonSiegel::new([-1.1, 1.12, 1.5], 25.0, Continuous).unwrap();
    let warnings = NelsonSiegel::fit(&quoted(&curve)).unwrap().warnings();
    let [Warning::OffsettingBetas { largest, .. }] = warnings[..] else { panic!("{warnings:?}") };
    assert_abs_diff_eq!(largest, 1.5, epsilon = 1e-6);
}

/// The spoilt quote has next to no weight, so it is missed by its whole error.
#[test]
fn a_quote_missed_by_over_25_basis_points_is_named() {
    let warnings = |error: f64| {
        let mut quotes = quoted(&ordinary());
        let spoilt = Quote::zero(7.0, quotes.remove(6).rate() + error, Continuous).unwrap();
        quotes.insert(0, spoilt.with_weight(1e-9).unwrap());
        NelsonSiegel::fit(&quotes).unwrap().warnings()
    };
    assert_eq!(warnings(0.0024), []);
    let [Warning::PoorFit { maturity: 7.0, rmse, .. }] = warnings(-0.0026)[..] else { panic!() };
    assert_abs_diff_eq!(rmse, 0.0026, epsilon = 1e-9);
}
