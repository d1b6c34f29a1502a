//! What holds for every contract.

use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use tenorline_instruments::contract::{Contract, ContractKind, FloatingIndex, Repayment, Side};
use tenorline_instruments::curves::{
    Compounding, Date, Frequency, InterpolatedCurve, Interpolation, Rate, date,
};
use tenorline_instruments::{DatedInstrument, DayCount, Market};

use super::{FREQUENCIES, flows, months_in, plus_months};
use crate::support::plus_days;

const BALANCE: f64 = 100.0;
const REPAYMENTS: [Repayment; 3] = [Repayment::Bullet, Repayment::Linear, Repayment::Annuity];
const INDICES: [&str; 8] = ["ON", "1M", "3M", "6M", "12M", "ESTR", "EURIBOR3M", "EURIBOR12M"];
const DAY_COUNTS: [DayCount; 8] = [
    DayCount::Act360,
    DayCount::Act365F,
    DayCount::ActActIsda,
    DayCount::ActActIcma,
    DayCount::Thirty360Us,
    DayCount::Thirty360BondBasis,
    DayCount::Thirty360E,
    DayCount::Thirty360EIsda,
];

/// A contract and its day of valuation.
#[derive(Debug, Clone)]
struct Held {
    contract: Contract,
    today: Date,
}

fn index() -> impl Strategy<Value = FloatingIndex> {
    select(&INDICES).prop_map(|name| name.parse().unwrap())
}

prop_compose! {
    fn curve()(rates in prop::array::uniform3(-0.01..0.08_f64)) -> InterpolatedCurve {
        let times = [1.0, 7.0, 50.0];
        let discounts = [0, 1, 2].map(|node| (-rates[node] * times[node]).exp());
        InterpolatedCurve::from_discounts(&times, &discounts, Interpolation::LinearZero).unwrap()
    }
}

prop_compose! {
    /// A loan without a rate yet, on one of its payment days.
    fn new_loan()(
        days in 0..1500,
        periods in 1..40_i32,
        frequency in select(&FREQUENCIES),
        repayment in select(&REPAYMENTS),
        day_count in select(&DAY_COUNTS),
    ) -> Held {
        let maturity = plus_days(date(2040, 1, 1), days);
        let loan = Contract::loan("EUR", BALANCE, maturity).paying(frequency, repayment);
        let today = plus_months(maturity, -periods * months_in(frequency));
        Held { contract: loan.with_day_count(day_count), today }
    }
}

prop_compose! {
    /// A fixed or floating loan on any day.
    fn running_loan()(
        loan in new_loan(),
        days_on in 0..28,
        rate in -0.02..0.25,
        index in option::of(index()),
        fixed_days in option::of(1..3000),
        floor in option::of(-0.01..0.03),
    ) -> Held {
        let today = plus_days(loan.today, days_on);
        let mut contract = loan.contract.at(rate);
        contract.fixed_until = fixed_days.map(|days| plus_days(today, days));
        if let Some(index) = index {
            contract = contract.floating(index, 0.01);
            contract.floor = floor;
        }
        Held { contract, today }
    }
}

prop_compose! {
    fn running_swap()(loan in running_loan(), index in index()) -> Held {
        let mut contract = loan.contract.floating(index, 0.001).with_fixing(0.02);
        contract.kind = ContractKind::Swap;
        contract.fixed_until = None;
        Held { contract, today: loan.today }
    }
}

/// Mostly usual rates, with some at the limits and beyond.
fn any_rate() -> impl Strategy<Value = f64> {
    prop_oneof![
        10 => -0.02..0.1,
        10 => select(&[0.0, 1e-300, -0.999_999, 0.999_999, -0.6]),
        1 => select(&[f64::NAN, f64::INFINITY, -1.0, 5.0]),
    ]
}

/// Mostly days around `today`, with some at the ends of the calendar.
fn any_day(today: Date, days: std::ops::Range<i32>) -> impl Strategy<Value = Date> {
    let after = move |days: i32| today.saturating_add(jiff::Span::new().days(days));
    prop_oneof![
        8 => days.prop_map(after),
        3 => (-2..3).prop_map(after),
        1 => select(vec![Date::MIN, Date::MAX, after(36_500)]),
    ]
}

prop_compose! {
    fn any_terms()(
        today in select(vec![
            date(2025, 1, 30),
            date(2024, 2, 29),
            date(2025, 6, 15),
            date(2025, 12, 31),
            date(9998, 12, 30),
            Date::MIN,
        ])
    )(
        today in Just(today),
        kind in select(&["loan", "loan", "bond", "term-deposit", "swap", "cash", "sight-deposit"]),
        balance in select(&[0.0, 1e-300, 100.0, 100.0, 100.0, 9e99, 9e99, f64::NAN]),
        (repayment, frequency) in (select(&REPAYMENTS), option::weighted(0.8, select(&FREQUENCIES))),
        day_count in option::of(select(&DAY_COUNTS)),
        maturity in option::weighted(0.9, any_day(today, 1..4000)),
        start in option::weighted(0.3, any_day(today, -400..40)),
        fixed_until in option::weighted(0.3, any_day(today, -400..800)),
        rate in option::weighted(0.8, any_rate()),
        (index, spread) in (option::weighted(0.7, index()), any_rate()),
        [fixing, floor, cap] in prop::array::uniform3(option::weighted(0.3, any_rate())),
    ) -> Held {
        let kind = serde_json::from_value(kind.into()).unwrap();
        let mut contract = Contract::new(kind, Side::Asset, "EUR", balance);
        (contract.repayment, contract.frequency, contract.day_count) = (repayment, frequency, day_count);
        (contract.start, contract.maturity, contract.fixed_until) = (start, maturity, fixed_until);
        contract.rate = rate;
        if let Some(index) = index {
            contract = contract.floating(index, spread);
            (contract.fixing, contract.floor, contract.cap) = (fixing, floor, cap);
        }
        Held { contract, today }
    }
}

/// The rate at which a bullet or linear `loan` is worth its balance, from discount factors alone.
fn par_rate(loan: &Contract, market: &Market) -> f64 {
    let maturity = loan.maturity.unwrap();
    let step = months_in(loan.frequency.unwrap());
    let date = |left: i32| plus_months(maturity, -left * step);
    let count = (1..).find(|&left| date(left) == market.date()).unwrap();
    let owed = |left: i32| match loan.repayment {
        Repayment::Linear => f64::from(left) / f64::from(count),
        _ => f64::from(left.min(1)),
    };
    let (mut annuity, mut principal) = (0.0, 0.0);
    for left in 1..=count {
        let years = loan.day_count.unwrap().year_fraction(date(left), date(left - 1)).unwrap();
        let discount = market.discount_on(date(left - 1)).unwrap();
        annuity += owed(left) * years * discount;
        principal += (owed(left) - owed(left - 1)) * discount;
    }
    (1.0 - principal) / annuity
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn principal_sums_to_the_balance(loan in running_loan(), curve in curve()) {
        let mut owed = BALANCE;
        for flow in loan.contract.dated_cash_flows(&Market::new(loan.today, &curve))? {
            prop_assert!((flow.notional - owed).abs() < 1e-9);
            owed -= flow.principal;
        }
        prop_assert!(owed.abs() < 1e-9);
    }

    #[test]
    fn a_loan_at_the_par_rate_is_worth_par(
        loan in new_loan(),
        repayment in select(&REPAYMENTS[..2]),
        day_count in select(&[DayCount::Act360, DayCount::ActActIsda, DayCount::Thirty360E]),
        curve in curve(),
    ) {
        let market = Market::new(loan.today, &curve);
        let mut contract = loan.contract.with_day_count(day_count);
        contract.repayment = repayment;
        let rate = par_rate(&contract, &market);
        prop_assert!((contract.at(rate).npv(&market)? - BALANCE).abs() < 1e-10);
    }

    #[test]
    fn an_annuity_discounted_at_its_own_rate_is_worth_par(
        loan in new_loan(),
        rate in -0.02..0.25,
    ) {
        let mut contract = loan.contract.at(rate).with_day_count(DayCount::ActActIcma);
        contract.repayment = Repayment::Annuity;
        let growth = 1.0 + rate * contract.frequency.unwrap().period();
        let flows = flows(&contract, loan.today)?;
        let value = flows.iter().rev().fold(0.0, |later, flow| (later + flow.amount()) / growth);
        prop_assert!((value - BALANCE).abs() < 1e-10);
    }

    #[test]
    fn a_floater_without_a_spread_is_worth_par_on_its_reset_day(
        loan in new_loan(),
        curve in curve(),
    ) {
        let own = loan.contract.frequency.unwrap();
        for index in [own.into(), Frequency::Monthly.into(), FloatingIndex::Overnight] {
            let floater = loan.contract.clone().floating(index, 0.0);
            prop_assert!((floater.npv(&Market::new(loan.today, &curve))? - BALANCE).abs() < 1e-10);
        }
    }

    #[test]
    fn a_liability_is_the_negative_of_the_asset(
        held in prop_oneof![running_loan(), running_swap()],
        curve in curve(),
    ) {
        let market = Market::new(held.today, &curve);
        let (asset, liability) = (held.contract.clone(), held.contract.on(Side::Liability));
        let mut negated = asset.dated_cash_flows(&market)?;
        for flow in &mut negated {
            (flow.interest, flow.principal) = (-flow.interest, -flow.principal);
        }
        prop_assert_eq!(liability.dated_cash_flows(&market)?, negated);
        prop_assert_eq!(liability.npv(&market)?, -asset.npv(&market)?);
    }
}

proptest! {
    #![proptest_config(crate::seeded(4000))]

    #[test]
    fn any_terms_give_finite_numbers_or_an_error(
        held in any_terms(),
        level in select(&[-0.5, -0.01, 0.0, 0.03, 0.9]),
    ) {
        let curve = Rate::new(level, Compounding::Continuous)?;
        let market = Market::new(held.today, &curve);
        for flow in held.contract.dated_cash_flows(&market).unwrap_or_default() {
            prop_assert!(flow.date > held.today);
            prop_assert!([flow.amount(), flow.notional, flow.rate].iter().all(|own| own.is_finite()));
        }
        if let Ok(value) = held.contract.npv(&market) {
            prop_assert!(value.is_finite());
        }
    }
}

#[test]
fn cash_and_sight_deposits_are_worth_their_balance() {
    let curve = super::flat_curve();
    let market = Market::new(date(2025, 1, 15), &curve);
    assert_eq!(Contract::cash("EUR", 20.0).npv(&market), Ok(20.0));
    assert_eq!(Contract::sight_deposit("EUR", 300.0).at(0.001).npv(&market), Ok(-300.0));
}
