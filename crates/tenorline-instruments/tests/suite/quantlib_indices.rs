//! Against QuantLib 1.44, through `tests/quantlib/indices.py`. Values are per unit of notional.

use serde::de::DeserializeOwned;
use serde_json::Value;
use tenorline_instruments::curves::{
    Compounding, Date, DatedCurve, InterpolatedCurve, Interpolation, date,
};
use tenorline_instruments::*;

use crate::support::{Differences, each_day, plus_days, simulated};

const TOLERANCE: f64 = 1e-9;
const NODE_DAYS: [f64; 5] = [30.0, 365.0, 1095.0, 3650.0, 14600.0];
const CURVE_DAYS: [i32; 10] = [1, 20, 100, 250, 500, 1000, 2000, 4000, 7000, 10900];

fn cases(kind: &str) -> Vec<Value> {
    let all: Vec<Value> = serde_json::from_str(include_str!("../quantlib/indices.json")).unwrap();
    let cases: Vec<Value> = all.into_iter().filter(|case| case["kind"] == kind).collect();
    assert!(!cases.is_empty());
    cases
}

fn get<T: DeserializeOwned>(case: &Value, key: &str) -> T {
    serde_json::from_value(case[key].clone()).unwrap()
}

/// The dates that are stored as the days from each to the next.
fn dates(first: Date, case: &Value, key: &str) -> Vec<Date> {
    let mut day = first;
    let next = |gap| {
        day = plus_days(day, gap);
        day
    };
    get::<Vec<i32>>(case, key).into_iter().map(next).collect()
}

/// The case's index, with the conventions that it states.
fn index(case: &Value) -> RateIndex {
    let days = |key| get::<Option<u8>>(case, key);
    let observation = match days("shift") {
        Some(shift) => RateObservation::shift(shift),
        None => RateObservation::lookback(days("lookback").unwrap_or(0)),
    };
    let named: RateIndex = get::<String>(case, "index").parse().unwrap();
    let stated = named.with_conventions(|terms| {
        terms.observation = observation.with_lockout(days("lockout").unwrap_or(0));
        terms.payment_lag = days("payment_lag").unwrap_or(terms.payment_lag);
        terms.month_end = case["month_end"] == true;
    });
    stated.unwrap()
}

fn given_curve(today: Date, level: f64) -> DatedCurve {
    let times = NODE_DAYS.map(|days| days / 365.0);
    let rates = times.map(|time| level + 0.01 * time / (time + 3.0));
    let (compounding, interpolation) = (Compounding::Continuous, Interpolation::LogLinearDiscount);
    let curve = InterpolatedCurve::from_zero_rates(&times, &rates, compounding, interpolation);
    DatedCurve::new(today, curve.unwrap())
}

/// The case's two curves, and its fixings since before the trade.
fn curve_set(case: &Value) -> CurveSet {
    let (today, level, index): (Date, f64, _) =
        (get(case, "today"), get(case, "level"), index(case));
    let last = if get(case, "fixed_today") { today } else { plus_days(today, -1) };
    let index = simulated(index, level, plus_days(get(case, "trade"), -30), last);
    CurveSet::new(given_curve(today, level))
        .with_projection(&index, given_curve(today, level + 0.002))
        .unwrap()
}

fn receiver(case: &Value, rate: f64) -> Swap {
    index(case).receive_fixed(1.0, rate, get(case, "trade"), get::<Tenor>(case, "tenor")).unwrap()
}

#[test]
fn calendars_have_quantlibs_holidays_from_1996_to_2070() {
    let (first, last) = (date(1996, 1, 1), date(2070, 12, 31));
    for case in cases("holidays") {
        let calendar: Calendar = get::<String>(&case, "calendar").parse().unwrap();
        let holidays = dates(first, &case, "holidays");
        for day in each_day(first, last).filter(|&day| Calendar::weekends().is_business_day(day)) {
            assert_eq!(calendar.is_business_day(day), !holidays.contains(&day), "{calendar} {day}");
        }
    }
}

#[test]
fn standard_swaps_have_quantlibs_dates() {
    let mut wrong = Vec::new();
    for case in cases("dates") {
        let swap = receiver(&case, 0.01);
        let (fixed, floating) = swap.schedules();
        let found = [fixed.accrual_dates(), floating.accrual_dates(), fixed.payment_dates()];
        let expected =
            ["fixed", "floating", "payments"].map(|key| dates(get(&case, "trade"), &case, key));
        if found != expected {
            wrong.push(format!("{found:?}, not {expected:?}, in {case}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn quotes(curve: &Value) -> Vec<MarketQuote> {
    let index = index(curve);
    let months = |tenor: Tenor| (12.0 * tenor.in_years()).round() as u16;
    let quote = |(kind, tenor, rate): (String, Tenor, f64)| match kind.as_str() {
        "deposit" => MarketQuote::deposit(&index, tenor, rate),
        "fra" => {
            MarketQuote::fra(&index, months(tenor), months(tenor) + months(index.tenor()), rate)
        }
        _ => MarketQuote::swap(&index, tenor, rate),
    };
    get::<Vec<_>>(curve, "quotes").into_iter().map(quote).collect::<Result<_>>().unwrap()
}

#[test]
fn curves_from_quotes_have_quantlibs_nodes_and_discount_factors() {
    let mut differences = Differences::new("discount factors", TOLERANCE);
    for case in cases("curves") {
        let (today, expected): (Date, Vec<Value>) = (get(&case, "today"), get(&case, "curves"));
        let quotes: Vec<_> = expected.iter().flat_map(quotes).collect();
        let bootstrap = Bootstrap::new(today).interpolation(get(&case, "interpolation"));
        let curves = bootstrap.fit(&quotes).unwrap();
        for (found, expected) in curves.curves().iter().zip(&expected) {
            let name = format!("{} on {today}, {}", found.index, case["interpolation"]);
            assert_eq!(found.dates, dates(today, expected, "nodes"), "{name}");
            for (days, discount) in
                CURVE_DAYS.into_iter().zip(get::<Vec<f64>>(expected, "discounts"))
            {
                let day = plus_days(today, days);
                differences.add(found.curve.discount_on(day).unwrap(), discount, &name);
            }
        }
    }
    differences.check();
}

fn swaps_agree(kind: &str) {
    let mut differences = Differences::new(kind, TOLERANCE);
    for case in cases(kind) {
        let swap = receiver(&case, 0.02).with_spread(get(&case, "spread")).unwrap();
        let periods = 0..swap.schedules().0.payment_dates().len();
        let step: f64 = get(&case, "step");
        let notionals: Vec<f64> = periods.map(|period| 1.0 + step * period as f64).collect();
        let swap = swap.with_notionals(&notionals).unwrap();

        let set = curve_set(&case);
        let market = set.market();
        let valued = swap.value(&market).unwrap();
        let accrued = -swap.floating_leg().accrued_interest(&market).unwrap();
        for (key, found) in [
            ("npv", swap.npv(&market).unwrap()),
            ("par_rate", valued.par_rate),
            ("accrued", accrued),
        ] {
            differences.add(found, get(&case, key), format_args!("{key} of {case}"));
        }
    }
    differences.check();
}

/// With lookbacks, shifts, lockouts, spreads and changing notionals; on weekends, on days with and
/// without their fixing, and between a period's end and its payment.
#[test]
fn running_overnight_swaps_have_quantlibs_value_par_rate_and_accrued_interest() {
    swaps_agree("overnight_swap");
}

#[test]
fn running_euribor_swaps_have_quantlibs_value_par_rate_and_accrued_interest() {
    swaps_agree("euribor_swap");
}

#[test]
fn sofr_swaps_that_roll_on_a_good_friday_without_a_fixing_agree_with_quantlib() {
    swaps_agree("good_friday");
}

fn caps_and_floors_agree(kind: &str) {
    let mut differences = Differences::new(kind, TOLERANCE);
    for case in cases(kind) {
        let (leg, strike) = (receiver(&case, 0.0).floating_leg().clone(), get(&case, "strike"));
        let set = curve_set(&case);
        let (cap, floor) = (CapFloor::cap(leg.clone(), strike), CapFloor::floor(leg, strike));
        for (key, option) in [("cap", cap), ("floor", floor)] {
            let option = option.unwrap().at_volatility(get(&case, "volatility")).unwrap();
            let found = option.npv(&set.market()).unwrap();
            differences.add(found, get(&case, key), format_args!("{key} of {case}"));
        }
    }
    differences.check();
}

#[test]
fn caps_and_floors_on_euribor_have_quantlibs_bachelier_values() {
    caps_and_floors_agree("euribor_cap");
}

#[test]
fn caps_and_floors_on_compounded_rates_have_quantlibs_bachelier_values() {
    caps_and_floors_agree("overnight_cap");
}

#[test]
fn swaptions_have_quantlibs_bachelier_values() {
    let mut differences = Differences::new("swaption", TOLERANCE);
    for case in cases("swaption") {
        let (expiry, strike) = (get(&case, "trade"), get(&case, "strike"));
        let payer = index(&case).pay_fixed(1.0, strike, expiry, get::<Tenor>(&case, "tenor"));
        let set = curve_set(&case);
        for (key, swap) in [("payer", payer.unwrap()), ("receiver", receiver(&case, strike))] {
            let option = Swaption::new(swap, expiry).unwrap();
            let found = option.at_volatility(get(&case, "volatility")).unwrap().npv(&set.market());
            differences.add(found.unwrap(), get(&case, key), format_args!("{key} of {case}"));
        }
    }
    differences.check();
}
