//! Bills, equal coupons, ex-dividend periods and month ends.

use approx::assert_abs_diff_eq;
use tenorline_instruments::curves::{Compounding, Date, Frequency, date};
use tenorline_instruments::*;

fn amounts(payments: &impl CashFlows) -> Vec<f64> {
    payments.cash_flows().iter().map(|flow| flow.amount).collect()
}

fn bill(end: Date) -> Bond {
    Bond::zero_coupon(100.0, Schedule::single(date(2024, 1, 4), end, DayCount::Act365F).unwrap())
        .unwrap()
}

/// (100/98.67 − 1) × 365/91.
#[test]
fn a_bill_yields_simple_interest() {
    let settled = bill(date(2024, 4, 4)).settle(date(2024, 1, 4)).unwrap();
    assert_abs_diff_eq!(settled.yield_from_clean_price(98.67).unwrap(), 0.05406522, epsilon = 5e-9);
    let in_years = Bond::zero_coupon(100.0, YearSchedule::single(91.0 / 365.0).unwrap()).unwrap();
    let rate = in_years.settle(0.0).unwrap().yield_from_clean_price(98.67).unwrap();
    assert_abs_diff_eq!(rate, 0.05406522, epsilon = 5e-9);
}

/// (100/98.67)^(365/91) − 1.
#[test]
fn a_bill_compounds_on_request() {
    let bill = bill(date(2024, 4, 4)).with_yield_convention(YieldConvention::Compounded);
    let rate = bill.settle(date(2024, 1, 4)).unwrap().yield_from_clean_price(98.67).unwrap();
    assert_abs_diff_eq!(rate, 0.05517231, epsilon = 5e-9);
}

#[test]
fn a_single_period_of_years_is_no_bill() {
    let compounding = |end| bill(end).settle(date(2024, 1, 4)).unwrap().yield_compounding();
    assert_eq!(compounding(date(2025, 1, 6)), Compounding::Simple);
    assert_eq!(compounding(date(2026, 1, 4)), Compounding::Annual);
}

fn month_ends(start: Date, day_count: DayCount) -> ScheduleBuilder {
    Schedule::builder(start, date(2027, 8, 31), Frequency::Semiannual, day_count).month_end()
}

fn six_percent(builder: ScheduleBuilder, settlement: Date) -> SettledBond {
    Bond::fixed_rate(100.0, 0.06, builder.build().unwrap()).unwrap().settle(settlement).unwrap()
}

/// The yield solves the street formula, with 106 of 180 days to the next coupon, by SciPy's `brentq`.
#[test]
fn equal_coupons_pay_as_the_street_does() {
    let builder = month_ends(date(2024, 8, 31), DayCount::Thirty360Us).equal_coupons();
    let settled = six_percent(builder, date(2025, 11, 14));
    assert_eq!(amounts(&settled), [3.0, 3.0, 3.0, 103.0]);
    assert_abs_diff_eq!(settled.accrued_interest(), 6.0 * 74.0 / 360.0, epsilon = 1e-14);
    assert_abs_diff_eq!(
        settled.yield_from_clean_price(96.0).unwrap(),
        0.0843959615,
        epsilon = 1e-10
    );
}

/// As in QuantLib.
#[test]
fn coupons_follow_the_day_count_by_default() {
    let settled =
        six_percent(month_ends(date(2024, 8, 31), DayCount::Thirty360Us), date(2025, 11, 14));
    assert_abs_diff_eq!(amounts(&settled)[0], 6.0 * 178.0 / 360.0, epsilon = 1e-14);
    assert_abs_diff_eq!(settled.yield_from_clean_price(96.0).unwrap(), 0.08454877, epsilon = 5e-9);
}

#[test]
fn a_stub_among_equal_coupons_pays_by_its_days() {
    let start = date(2026, 6, 15);
    let builder = month_ends(start, DayCount::Thirty360Us).equal_coupons();
    let short = amounts(&six_percent(builder.clone(), start));
    assert_abs_diff_eq!(&short[..], &[6.0 * 76.0 / 360.0, 3.0, 103.0][..], epsilon = 1e-13);
    let long = amounts(&six_percent(builder.stub(Stub::LongFirst), start));
    assert_abs_diff_eq!(&long[..], &[6.0 * 253.0 / 360.0, 103.0][..], epsilon = 1e-13);
}

/// The bond basis counts 182 days from 28 February to 30 August.
#[test]
fn accrued_interest_stops_at_an_equal_coupon() {
    let builder = month_ends(date(2024, 8, 31), DayCount::Thirty360BondBasis).equal_coupons();
    assert_eq!(six_percent(builder, date(2026, 8, 30)).accrued_interest(), 3.0);
}

/// The annuity formula: 200,000 × 0.005 / (1 − 1.005⁻³⁶⁰).
#[test]
fn a_mortgage_with_equal_coupons_charges_a_twelfth_each_month() {
    let builder = Schedule::builder(
        date(2025, 1, 31),
        date(2055, 1, 31),
        Frequency::Monthly,
        DayCount::Thirty360Us,
    );
    let loan = Loan::new(200_000.0, 0.06, builder.equal_coupons().build().unwrap()).unwrap();
    assert_abs_diff_eq!(
        loan.level_payment(),
        1000.0 / (1.0 - 1.005_f64.powi(-360)),
        epsilon = 1e-9
    );
}

fn gilt() -> Bond {
    let schedule = Schedule::new(
        date(2020, 12, 7),
        date(2027, 12, 7),
        Frequency::Semiannual,
        DayCount::ActActIcma,
    );
    let bond = Bond::fixed_rate(100.0, 0.0425, schedule.unwrap()).unwrap();
    bond.with_ex_dividend(6, Calendar::weekends()).unwrap()
}

/// As in QuantLib.
#[test]
fn an_ex_dividend_gilt_has_negative_accrued_interest() {
    let settled = gilt().settle(date(2026, 12, 2)).unwrap();
    assert_abs_diff_eq!(settled.accrued_interest(), -2.125 * 5.0 / 183.0, epsilon = 1e-14);
    assert_abs_diff_eq!(settled.yield_from_clean_price(99.0).unwrap(), 0.05276891, epsilon = 5e-9);
    assert_eq!(amounts(&settled), [2.125, 102.125]);
}

#[test]
fn a_bond_goes_ex_dividend_on_the_day_itself() {
    let accrued = |day| gilt().settle(date(2026, 11, day)).unwrap().accrued_interest();
    assert_abs_diff_eq!(accrued(26), 2.125 * 172.0 / 183.0, epsilon = 1e-14);
    assert_abs_diff_eq!(accrued(27), -2.125 * 10.0 / 183.0, epsilon = 1e-14);
}

#[test]
fn the_buyer_of_an_ex_dividend_bond_still_gets_the_face() {
    assert_eq!(amounts(&gilt().settle(date(2027, 12, 2)).unwrap()), [100.0]);
}

/// Sunday 8 June 2025 is after the end of a period and before its payment.
#[test]
fn a_delayed_ex_dividend_coupon_leaves_the_next_period_accruing() {
    let builder = Schedule::builder(
        date(2024, 12, 7),
        date(2025, 12, 7),
        Frequency::Semiannual,
        DayCount::ActActIcma,
    );
    let schedule =
        builder.adjust_payments(Calendar::weekends(), BusinessDayRule::Following).build();
    let bond = Bond::fixed_rate(100.0, 0.04, schedule.unwrap()).unwrap();
    let settled =
        bond.with_ex_dividend(6, Calendar::weekends()).unwrap().settle(date(2025, 6, 8)).unwrap();
    assert_abs_diff_eq!(settled.accrued_interest(), 2.0 / 183.0, epsilon = 1e-14);
    assert_eq!(amounts(&settled), [102.0]);
}

#[test]
fn an_ex_dividend_period_is_shorter_than_a_coupon_period() {
    let message = gilt().with_ex_dividend(120, Calendar::weekends()).unwrap_err().to_string();
    assert!(message.contains("120 business days") && message.contains("shorter"), "{message}");
}

fn quarterly(start: Date, end: Date, stub: Stub) -> ScheduleBuilder {
    Schedule::builder(start, end, Frequency::Quarterly, DayCount::Act360)
        .stub(stub)
        .adjust_dates(Calendar::target(), BusinessDayRule::ModifiedFollowing)
}

/// As in QuantLib. 29 March 2024 is Good Friday.
#[test]
fn the_month_end_of_a_swap_is_its_last_business_day() {
    let builder = quarterly(date(2024, 3, 28), date(2025, 3, 31), Stub::ShortLast);
    assert_eq!(
        builder.business_month_end().build().unwrap().payment_dates(),
        [date(2024, 6, 28), date(2024, 9, 30), date(2024, 12, 31), date(2025, 3, 31)]
    );
}

#[test]
fn the_month_end_of_a_bond_is_its_last_day() {
    let builder = quarterly(date(2024, 3, 28), date(2025, 3, 31), Stub::ShortLast);
    assert_eq!(
        builder.month_end().build().unwrap().payment_dates(),
        [
            date(2024, 6, 28),
            date(2024, 9, 30),
            date(2024, 12, 30),
            date(2025, 3, 28),
            date(2025, 3, 31)
        ]
    );
}

/// Both ends fall on a Saturday.
#[test]
fn closed_days_at_a_business_month_end_make_no_stub() {
    for stub in [Stub::ShortFirst, Stub::LongFirst, Stub::ShortLast, Stub::LongLast] {
        let builder = quarterly(date(2024, 8, 31), date(2025, 5, 31), stub).business_month_end();
        assert_eq!(
            builder.build().unwrap().accrual_dates(),
            [date(2024, 8, 30), date(2024, 11, 29), date(2025, 2, 28), date(2025, 5, 30)],
            "{stub:?}"
        );
    }
}

#[test]
fn a_business_month_end_needs_a_calendar() {
    let builder = month_ends(date(2024, 8, 31), DayCount::Act360).business_month_end();
    assert!(builder.build().unwrap_err().to_string().contains("adjust_dates"));
}

/// 29 August 2025 is the last business day of its month, but 29 August 2023 is not.
#[test]
fn a_term_that_ends_on_a_last_business_day_by_accident_has_no_stub() {
    let plain = quarterly(date(2023, 8, 29), date(2025, 8, 29), Stub::ShortFirst);
    let dates = plain.clone().business_month_end().build().unwrap().payment_dates().to_vec();
    assert_eq!((dates.len(), dates[0]), (8, date(2023, 11, 29)));
    assert_eq!(dates, plain.build().unwrap().payment_dates());
}

/// A bond at par yields its coupon, give or take the simple accrual of a few days.
#[test]
fn ex_dividend_accrued_interest_is_the_usual_less_the_coupon() {
    let schedule = month_ends(date(2024, 8, 31), DayCount::Thirty360Us).equal_coupons();
    let bond = Bond::fixed_rate(100.0, 0.06, schedule.build().unwrap()).unwrap();
    let ex_dividend = bond.clone().with_ex_dividend(6, Calendar::weekends()).unwrap();
    let settled = ex_dividend.settle(date(2026, 2, 27)).unwrap();
    assert_abs_diff_eq!(settled.accrued_interest(), 2.95 - 3.0, epsilon = 1e-12);
    assert_abs_diff_eq!(settled.yield_from_clean_price(100.0).unwrap(), 0.06, epsilon = 1e-5);
}
