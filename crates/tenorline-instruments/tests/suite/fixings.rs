//! Which fixing a floating period takes, and which lists are refused.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_instruments::curves::{Compounding, Date, Frequency, Rate, date};
use tenorline_instruments::*;

const START: Date = date(2025, 1, 2);
const TODAY: Date = date(2025, 7, 2);

fn curve() -> Rate {
    Rate::new(0.03, Compounding::Continuous).unwrap()
}

fn annual() -> Schedule {
    Schedule::new(date(2023, 1, 2), date(2028, 1, 2), Frequency::Annual, DayCount::Act365F).unwrap()
}

/// The running coupon of a note of 100, which is its fixing in percent.
fn running_coupon(market: Market) -> Result<f64> {
    Ok(FloatingRateNote::new(100.0, 0.0, annual())?.value(&market)?.expected[0].amount)
}

/// 126 business days from the start of the running period, falling from 4%.
fn daily() -> Vec<(Date, f64)> {
    let day = |count| Calendar::target().add_business_days(START, count).unwrap();
    (0..126).map(|count| (day(count), 0.04 - 1e-4 * f64::from(count))).collect()
}

#[test]
fn daily_fixings_are_refused_with_the_remedy() {
    let (curve, fixings) = (curve(), daily());
    let market = Market::new(TODAY, &curve).fixings(&fixings);
    let swap = Swap::pay_fixed(1.0, 0.03, annual(), annual()).unwrap();
    for error in [running_coupon(market).unwrap_err(), swap.value(&market).unwrap_err()] {
        let message = error.to_string();
        assert!(
            message.contains("2025-01-02 is 126") && message.contains("term_fixings"),
            "{message}"
        );
    }
}

#[test]
fn daily_fixings_that_stop_early_are_refused() {
    assert!(running_coupon(Market::new(TODAY, &curve()).fixings(&daily()[..3])).is_err());
}

#[test]
fn daily_fixings_in_years_are_refused() {
    let fixings: Vec<_> = (0..126).map(|day| (f64::from(day) / 252.0, 0.04)).collect();
    let note =
        FloatingRateNote::new(100.0, 0.0, YearSchedule::new(3.0, Frequency::Annual).unwrap());
    let error = note.unwrap().value(&Market::new(0.5, &curve()).fixings(&fixings)).unwrap_err();
    assert!(error.to_string().contains("is 126"), "{error}");
}

#[test]
fn a_term_rate_takes_the_first_of_its_daily_fixings() {
    let coupon = running_coupon(Market::new(TODAY, &curve()).term_fixings(&daily())).unwrap();
    assert_abs_diff_eq!(coupon, 4.0, epsilon = 1e-14);
}

#[test]
fn two_fixings_for_one_day_are_refused() {
    let (curve, fixings) = (curve(), [(START, 0.04), (START, 0.03)]);
    let market = Market::new(TODAY, &curve);
    for market in [market.fixings(&fixings), market.term_fixings(&fixings)] {
        let message = running_coupon(market).unwrap_err().to_string();
        assert!(message.contains("2025-01-02 is given as both 0.03 and 0.04"), "{message}");
    }
}

#[test]
fn a_repeated_fixing_is_one() {
    let coupon = running_coupon(Market::new(TODAY, &curve()).fixings(&[(START, 0.04); 2])).unwrap();
    assert_abs_diff_eq!(coupon, 4.0, epsilon = 1e-14);
}

#[test]
fn a_fixing_at_no_time_is_refused() {
    let note =
        FloatingRateNote::new(100.0, 0.0, YearSchedule::new(3.0, Frequency::Annual).unwrap());
    let (curve, fixings) = (curve(), [(0.0, 0.04), (f64::NAN, 0.03)]);
    let error = note.unwrap().value(&Market::new(0.5, &curve).fixings(&fixings)).unwrap_err();
    assert!(error.to_string().contains("time of a fixing"), "{error}");
}

/// One for each past period, and the monthly resets of other instruments.
fn history() -> Vec<(Date, f64)> {
    let own = [(date(2023, 1, 2), 0.01), (date(2024, 1, 2), 0.02), (START, 0.04)];
    own.into_iter().chain((1..=6).map(|month| (date(2025, month, 15), 0.05))).collect()
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn a_period_finds_its_fixing_among_others_in_any_order(fixings in Just(history()).prop_shuffle()) {
        prop_assert!((running_coupon(Market::new(TODAY, &curve()).fixings(&fixings)).unwrap() - 4.0).abs() < 1e-14);
    }

    #[test]
    fn the_order_of_daily_fixings_does_not_matter(fixings in Just(daily()).prop_shuffle()) {
        let (curve, ordered) = (curve(), daily());
        let market = Market::new(TODAY, &curve);
        prop_assert_eq!(running_coupon(market.fixings(&fixings)), running_coupon(market.fixings(&ordered)));
        prop_assert_eq!(running_coupon(market.term_fixings(&fixings)), running_coupon(market.term_fixings(&ordered)));
    }
}
