//! Observation shifts from a day without a fixing, by hand. The observed period lies so many business
//! days before each date, so that consecutive periods share no fixing. QuantLib 1.44 moves such a
//! start back one day more, and counts that day's fixing in both periods.

use approx::assert_abs_diff_eq;
use tenorline_instruments::curves::{Compounding, Date, Rate, date};
use tenorline_instruments::*;

const GOOD_FRIDAY: Date = date(2026, 4, 3);

fn sofr_shifted_two_days() -> RateIndex {
    let march = [(25, 0.01), (26, 0.02), (27, 0.03), (30, 0.04), (31, 0.05)];
    let april = [(1, 0.06), (2, 0.07), (6, 0.08), (7, 0.09)];
    RateIndex::sofr()
        .with_conventions(|terms| terms.observation = RateObservation::shift(2))
        .and_then(|sofr| sofr.with_fixings(march.map(|(day, rate)| (date(2026, 3, day), rate))))
        .and_then(|sofr| sofr.with_fixings(april.map(|(day, rate)| (date(2026, 4, day), rate))))
        .unwrap()
}

/// The yearly rate from fixings that each last some days.
fn compounded(fixings: &[(f64, f64)]) -> f64 {
    let growth: f64 = fixings.iter().map(|(rate, days)| 1.0 + rate * days / 360.0).product();
    (growth - 1.0) * 360.0 / fixings.iter().map(|(_, days)| days).sum::<f64>()
}

#[test]
fn shifted_periods_that_meet_on_good_friday_count_each_fixing_once() {
    let sofr = sofr_shifted_two_days();
    assert_abs_diff_eq!(
        sofr.compounded_rate(date(2026, 3, 27), GOOD_FRIDAY).unwrap(),
        compounded(&[(0.01, 1.0), (0.02, 1.0), (0.03, 3.0), (0.04, 1.0), (0.05, 1.0)]),
        epsilon = 1e-13
    );
    assert_abs_diff_eq!(
        sofr.compounded_rate(GOOD_FRIDAY, date(2026, 4, 10)).unwrap(),
        compounded(&[(0.06, 1.0), (0.07, 4.0), (0.08, 1.0), (0.09, 1.0)]),
        epsilon = 1e-13
    );
}

#[test]
fn a_shifted_period_from_good_friday_accrues_its_first_fixing_over_the_weekend() {
    let term = TradeTerm::starting(GOOD_FRIDAY, Tenor::years(1));
    let leg = sofr_shifted_two_days().leg(360.0, 0.0, GOOD_FRIDAY, term).unwrap();
    let curve = Rate::new(0.03, Compounding::Annual).unwrap();
    for days in 0..=4 {
        let accrued = leg.accrued_interest(&Market::new(date(2026, 4, 3 + days), &curve));
        assert_abs_diff_eq!(accrued.unwrap(), 0.06 * f64::from(days), epsilon = 1e-12);
    }
}
