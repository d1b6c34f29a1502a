//! Against QuantLib 1.44, through `tests/quantlib/generate.py`.

use serde::de::DeserializeOwned;
use serde_json::Value;
use tenorline_instruments::curves::{Date, InterpolatedCurve, Interpolation, date};
use tenorline_instruments::*;

fn cases(kind: &str) -> Vec<Value> {
    let all: Vec<Value> = serde_json::from_str(include_str!("../quantlib/cases.json")).unwrap();
    let cases: Vec<Value> = all.into_iter().filter(|case| case["kind"] == kind).collect();
    assert!(!cases.is_empty());
    cases
}

fn get<T: DeserializeOwned>(case: &Value, key: &str) -> T {
    serde_json::from_value(case[key].clone()).unwrap()
}

#[track_caller]
fn close(found: f64, case: &Value, key: &str) {
    let expected: f64 = get(case, key);
    assert!((found - expected).abs() < 1e-9, "{key} is {found}, not {expected}, in {case}");
}

fn schedule(terms: &Value, day_count: DayCount) -> Schedule {
    let mut builder = Schedule::builder(
        get(terms, "start"),
        get(terms, "end"),
        get(terms, "frequency"),
        day_count,
    )
    .stub(get(terms, "stub"));
    if get(terms, "month_end") {
        builder = builder.month_end();
    }
    if terms["business_month_end"] == true {
        builder = builder.business_month_end();
    }
    builder = get::<Option<Date>>(terms, "first_coupon")
        .into_iter()
        .fold(builder, ScheduleBuilder::first_coupon);
    builder.adjust_dates(Calendar::target(), get(terms, "rule")).build().unwrap()
}

fn curve(nodes: &Value) -> InterpolatedCurve {
    InterpolatedCurve::from_discounts(
        &get::<Vec<f64>>(nodes, "times"),
        &get::<Vec<f64>>(nodes, "discounts"),
        Interpolation::LogLinearDiscount,
    )
    .unwrap()
}

#[track_caller]
fn yield_measures_agree(settled: &SettledBond, case: &Value) {
    let risk = settled.yield_risk(get(case, "yield")).unwrap();
    close(settled.accrued_interest(), case, "accrued");
    close(settled.clean_price_from_yield(get(case, "yield")).unwrap(), case, "clean");
    close(settled.yield_from_clean_price(get(case, "clean")).unwrap(), case, "yield");
    close(risk.modified_duration, case, "modified");
    close(risk.convexity, case, "convexity");
}

#[test]
fn target_holidays() {
    let (target, weekends) = (Calendar::target(), Calendar::weekends());
    let days =
        date(1998, 1, 1).series(jiff::Span::new().days(1)).take_while(|day| day.year() <= 2060);
    let holidays: Vec<Date> =
        days.filter(|&day| weekends.is_business_day(day) && !target.is_business_day(day)).collect();
    assert_eq!(holidays, get::<Vec<Date>>(&cases("holidays")[0], "dates"));
}

#[test]
fn day_counts() {
    for case in &cases("day_count") {
        close(
            get::<DayCount>(case, "day_count")
                .year_fraction(get(case, "start"), get(case, "end"))
                .unwrap(),
            case,
            "years",
        );
    }
}

#[test]
fn schedules() {
    for case in cases("schedule").iter().chain(&cases("business_month_end")) {
        assert_eq!(
            schedule(&case["schedule"], DayCount::Act360).accrual_dates(),
            get::<Vec<Date>>(case, "dates"),
            "{case}"
        );
    }
}

#[test]
fn bonds() {
    for case in &cases("bond") {
        let bond = Bond::fixed_rate(
            100.0,
            get(case, "coupon"),
            schedule(&case["schedule"], get(case, "day_count")),
        )
        .unwrap();
        let settled = bond
            .with_yield_convention(YieldConvention::Compounded)
            .settle(get(case, "settlement"))
            .unwrap();
        yield_measures_agree(&settled, case);
        close(
            settled.dirty_price_from_curve(&curve(&case["curve"])).unwrap(),
            case,
            "dirty_on_curve",
        );
        close(settled.yield_risk(get(case, "yield")).unwrap().macaulay_duration, case, "macaulay");
    }
}

#[test]
fn bills() {
    for case in &cases("bill") {
        let term = Schedule::single(get(case, "start"), get(case, "end"), get(case, "day_count"));
        let bill = Bond::zero_coupon(100.0, term.unwrap()).unwrap();
        yield_measures_agree(&bill.settle(get(case, "settlement")).unwrap(), case);
    }
}

#[test]
fn bonds_around_their_ex_dividend_dates() {
    let mut ex_dividend = 0;
    for case in &cases("ex_dividend") {
        let schedule = schedule(&case["schedule"], get(case, "day_count"));
        let settled = Bond::fixed_rate(100.0, get(case, "coupon"), schedule)
            .unwrap()
            .with_ex_dividend(get(case, "business_days"), Calendar::target())
            .unwrap()
            .with_yield_convention(YieldConvention::Compounded)
            .settle(get(case, "settlement"))
            .unwrap();
        yield_measures_agree(&settled, case);
        close(
            settled.dirty_price_from_curve(&curve(&case["curve"])).unwrap(),
            case,
            "dirty_on_curve",
        );
        ex_dividend += usize::from(settled.accrued_interest() < 0.0);
    }
    assert!((20..60).contains(&ex_dividend), "{ex_dividend}");
}

#[test]
fn swaps() {
    for case in &cases("swap") {
        let (fixed, floating) = (
            schedule(&case["fixed"], get(case, "day_count")),
            schedule(&case["floating"], DayCount::Act360),
        );
        let swap = Swap::receive_fixed(100.0, get(case, "rate"), fixed, floating)
            .unwrap()
            .with_spread(get(case, "spread"))
            .unwrap();
        let (discount, projection, fixings) = (
            curve(&case["discount"]),
            curve(&case["projection"]),
            get::<Vec<(Date, f64)>>(case, "fixings"),
        );
        let valued = swap
            .value(
                &Market::new(get(case, "today"), &discount)
                    .projection(&projection)
                    .fixings(&fixings),
            )
            .unwrap();
        close(valued.present_value, case, "value");
        close(valued.present_value(&discount).unwrap(), case, "value");
        close(valued.par_rate, case, "par_rate");
        close(valued.floating_leg, case, "floating_leg");
        close(valued.dv01, case, "dv01");
    }
}
