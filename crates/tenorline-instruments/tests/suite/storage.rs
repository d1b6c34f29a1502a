//! Stored terms come back as they were, and pass the checks of their constructors.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tenorline_instruments::curves::{Date, Frequency, date};
use tenorline_instruments::*;

const TODAY: Date = date(2025, 9, 16);

#[track_caller]
fn assert_comes_back<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let text = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&text).unwrap(), value);
}

/// Requires that the stored `value` comes back, and that each change at a JSON pointer is refused
/// with a message that has these words.
#[track_caller]
fn assert_stored<T>(value: &T, faults: &[(&str, Value, &str)])
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    assert_comes_back(value);
    for (pointer, wrong, words) in faults {
        let mut stored = serde_json::to_value(value).unwrap();
        *stored.pointer_mut(pointer).expect(pointer) = wrong.clone();
        let message = serde_json::from_value::<T>(stored).expect_err(pointer).to_string();
        assert!(message.contains(words), "{pointer}: {message}");
    }
}

fn sofr() -> RateIndex {
    RateIndex::sofr()
        .with_conventions(|terms| terms.observation = RateObservation::shift(5).with_lockout(2))
        .and_then(|sofr| sofr.with_fixings([(date(2025, 9, 15), 0.0451), (TODAY, 0.0439)]))
        .unwrap()
}

fn leg() -> Leg {
    sofr().leg(1e6, 0.002, TODAY, Tenor::years(2)).unwrap()
}

fn swap() -> Swap {
    RateIndex::euribor_6m().pay_fixed(1e6, 0.02, TODAY, Tenor::years(2)).unwrap()
}

#[test]
fn an_index_is_stored_with_its_conventions_and_fixings() {
    assert_comes_back(&RateIndex::euribor_12m());
    assert_stored(
        &sofr(),
        &[
            ("/name", json!(" "), "blank"),
            ("/tenor", json!("2W"), "1M, 3M, 6M or 1Y"),
            ("/tenor", json!("3M"), "lookback"),
            ("/conventions/fixing_lag", json!(2), "fixing lag"),
            ("/conventions/day_count", json!("act/act-icma"), "Act/360 or Act/365F"),
            ("/fixings/0/0", json!("2025-09-14"), "Sunday"),
            ("/fixings/0/0", json!("2025-09-16"), "both"),
            ("/fixings/0/1", json!(4.51), "percent"),
        ],
    );
}

#[test]
fn a_leg_is_stored_with_its_notionals_and_side() {
    let loan = leg().with_notionals(&[1e6, 4e5]).unwrap().with_principal(Principal::LentAndRepaid);
    assert_stored(
        &loan.paid(),
        &[
            ("/notional", json!({"level": -1.0}), "positive"),
            ("/notional/by-period", json!([]), "one for each period"),
            ("/notional/by-period/1", json!(-1.0), "from 0"),
            ("/rate", json!(2.0), "percent"),
        ],
    );
    let undated = Leg::fixed(1.0, 0.02, YearSchedule::new(2.0, Frequency::Annual).unwrap());
    assert_stored(&undated.unwrap(), &[("/reference", json!({"index": sofr()}), "dates")]);
}

#[test]
fn a_swap_is_stored_with_its_index_and_notionals() {
    assert_stored(
        &swap().with_notionals(&[1e6, 4e5]).unwrap().with_spread(0.001).unwrap(),
        &[
            ("/reference", json!("nothing"), "no index"),
            ("/notionals", json!([1e6]), "one for each period"),
            ("/notionals/0", json!(0.0), "first notional"),
            ("/notional", json!(5e6), "first of its notionals"),
        ],
    );
    let deposit = MarketQuote::deposit(&sofr(), Tenor::weeks(1), 0.04).unwrap();
    assert_comes_back(&deposit.instrument(-1e6, TODAY).unwrap());
}

#[test]
fn a_note_is_stored_with_its_index() {
    let note = FloatingRateNote::new(1e6, 0.004, leg().schedule().clone()).unwrap();
    assert_stored(&note.on_index(&sofr()), &[("/index/currency", json!(""), "blank")]);
}

#[test]
fn options_are_stored() {
    assert_comes_back(&CapFloor::cap(leg(), 0.04).unwrap());
    assert_stored(
        &CapFloor::floor(leg(), 0.03).unwrap(),
        &[("/strike", json!(3.0), "percent"), ("/leg/reference", json!("unnamed"), "an index")],
    );
    assert_stored(
        &Swaption::new(swap(), TODAY).unwrap(),
        &[("/expiry", json!("2025-09-19"), "no later than the start")],
    );
}

#[test]
fn quotes_are_stored() {
    assert_comes_back(&MarketQuote::deposit(&sofr(), Tenor::days(1), 0.04).unwrap());
    assert_stored(
        &MarketQuote::swap(&sofr(), Tenor::years(10), 0.035).unwrap(),
        &[("/rate", json!(3.5), "percent"), ("/kind", json!("fra"), "a term rate")],
    );
    assert_stored(
        &MarketQuote::fra(&RateIndex::euribor_6m(), 3, 9, 0.02).unwrap(),
        &[("/term/end/after", json!("3M"), "the tenor of its index")],
    );
}

#[test]
fn tenors_and_terms_are_stored() {
    let longest = [Tenor::days, Tenor::weeks, Tenor::months, Tenor::years].map(|new| new(u16::MAX));
    assert_comes_back(&longest);
    assert_comes_back(&Tenor::years(0));
    assert_stored(&Tenor::months(18), &[("", json!("1.5Y"), "whole"), ("", json!("-1M"), "whole")]);

    let year = Tenor::years(1);
    assert_comes_back(&[
        TradeTerm::TOMORROW_NEXT,
        "SN".parse().unwrap(),
        year.into(),
        TODAY.into(),
        TradeTerm::forward(year, year),
        TradeTerm::starting(TODAY, year),
        TradeTerm::between(TODAY, date(2026, 1, 2)),
    ]);
    assert_stored(&TradeTerm::OVERNIGHT, &[("/end/after", json!("5Y"), "1D")]);
}

#[test]
fn a_dated_curve_is_stored() {
    let quote = |years| MarketQuote::swap(&RateIndex::estr(), Tenor::years(years), 0.02).unwrap();
    let curves = Bootstrap::new(TODAY).fit(&[quote(1), quote(5)]).unwrap();
    assert_stored(
        curves.discount_curve(),
        &[("/date", json!("2025-02-30"), "day"), ("/curve/times/0", json!(9.0), "node times")],
    );
}

#[test]
fn calendars_are_stored_by_their_rules() {
    for name in ["SOFR", "US government securities", "Federal Reserve", "London", "Zurich"] {
        assert_comes_back(&name.parse::<Calendar>().unwrap());
    }
    let joint = Calendar::target().join(&Calendar::london()).unwrap().with_holidays([TODAY]);
    assert_stored(&joint, &[("/centres/0", json!("paris"), "paris")]);
}

#[test]
fn a_schedule_is_stored_with_its_payment_lag() {
    assert_stored(
        leg().schedule(),
        &[("/calendar", Value::Null, "payment lag"), ("/payment_lag", json!(-1), "-1")],
    );
}
