//! Terms that do not go together, and what is said of them.

use tenorline_instruments::contract::{
    Contract, ContractKind, DepositCategory, FloatingIndex, Repayment, Side,
};
use tenorline_instruments::curves::Frequency::{Annual, Monthly, Quarterly};
use tenorline_instruments::curves::{Date, date};
use tenorline_instruments::{DatedInstrument, DayCount, Market, RateIndex, Tenor};

use super::{flat_curve, flows};

const TODAY: Date = date(2025, 1, 15);
const MATURITY: Date = date(2030, 3, 1);

fn bare_loan() -> Contract {
    Contract::loan("EUR", 100.0, MATURITY)
}

fn loan() -> Contract {
    bare_loan().at(0.03).paying(Quarterly, Repayment::Bullet)
}

fn floater() -> Contract {
    bare_loan().floating(Quarterly, 0.01)
}

fn bare_swap() -> Contract {
    Contract::swap("EUR", 100.0, MATURITY).paying(Annual, Repayment::Bullet)
}

fn swap() -> Contract {
    bare_swap().at(0.03).floating(Quarterly, 0.0)
}

fn term_deposit() -> Contract {
    Contract::term_deposit("EUR", 100.0, MATURITY).at(0.02)
}

fn sight_deposit() -> Contract {
    Contract::sight_deposit("EUR", 100.0).at(0.01)
}

fn cash() -> Contract {
    Contract::cash("EUR", 100.0)
}

fn changed(mut contract: Contract, change: impl FnOnce(&mut Contract)) -> Contract {
    change(&mut contract);
    contract
}

/// Requires that the payments and the value both fail with this `message`.
#[track_caller]
fn is_not_valued(contract: &Contract, message: &str) {
    assert_eq!(flows(contract, TODAY).unwrap_err().to_string(), message);
    assert_eq!(contract.npv(&Market::new(TODAY, &flat_curve())).unwrap_err().to_string(), message);
}

#[track_caller]
fn is_refused(contract: Contract, message: &str) {
    assert_eq!(contract.check(TODAY).unwrap_err().to_string(), message);
    is_not_valued(&contract, message);
}

#[track_caller]
fn is_misplaced(contract: Contract, term: &str, kind: &str) {
    is_refused(contract, &format!("{term} is given, but must be left out for the type {kind}"));
}

#[track_caller]
fn is_missing(contract: Contract, term: &str, reason: &str) {
    is_refused(contract, &format!("{term} is missing, but must be given {reason}"));
}

#[track_caller]
fn is_valued(contract: Contract) {
    contract.npv(&Market::new(TODAY, &flat_curve())).unwrap();
}

#[test]
fn a_balance_is_a_number_without_a_sign() {
    let with = |balance| changed(loan(), |own| own.balance = balance);
    is_refused(with(-5.0), "the balance is -5, but must be positive; the side gives its direction");
    is_refused(with(f64::NAN), "the balance is NaN, but must be from 0 to below 1e100");
    is_refused(with(f64::INFINITY), "the balance is inf, but must be from 0 to below 1e100");
    is_valued(with(0.0));
}

#[test]
fn rates_are_decimals() {
    for (name, contract) in [
        ("the rate", loan().at(3.0)),
        ("the spread", bare_loan().floating(Quarterly, 3.0)),
        ("the fixing", floater().with_fixing(3.0)),
        ("the floor", floater().with_floor(3.0)),
        ("the cap", floater().with_cap(3.0)),
        ("new_margin", loan().renewed(Tenor::years(1), 3.0)),
    ] {
        let requirement = "a decimal between -1 and 1 (if 3 is in percent, divide it by 100)";
        is_refused(contract, &format!("{name} is 3, but must be {requirement}"));
    }
    is_refused(loan().at(f64::NAN), "the rate is NaN, but must be a finite number");
}

#[test]
fn a_floor_is_not_above_the_cap() {
    let capped = floater().with_fixing(0.02).with_cap(0.02);
    is_refused(capped.clone().with_floor(0.03), "the floor is 3%, but must be at most the cap, 2%");
    is_valued(capped.with_floor(0.02));
}

#[test]
fn shares_and_terms_of_assumptions_have_limits() {
    let (year, too_long) = (Tenor::years(1), Tenor::years(101));
    for (name, contract) in [
        ("stable is 150%", sight_deposit().with_core(1.5, 0.1, year)),
        ("pass_through is -10%", sight_deposit().with_core(0.9, -0.1, year)),
        ("prepayment is 500%", loan().with_prepayment(5.0)),
        ("redemption is NaN%", term_deposit().with_redemption(f64::NAN)),
    ] {
        is_refused(contract, &format!("{name}, but must be from 0 to 100%"));
    }
    let message = |name| format!("{name} is 101Y, but must be at most 100 years");
    is_refused(sight_deposit().with_core(0.9, 0.1, too_long), &message("runoff"));
    is_refused(loan().renewed(too_long, 0.01), &message("new_term"));
}

#[test]
fn an_assumption_belongs_to_its_kind_of_contract() {
    let (core, year) = ("category, stable or runoff", Tenor::years(1));
    is_misplaced(loan().in_category(DepositCategory::Retail), core, "loan");
    is_misplaced(changed(cash(), |own| own.assumptions.stable = Some(0.5)), core, "cash");
    is_misplaced(changed(swap(), |own| own.assumptions.runoff = Some(year)), core, "swap");
    let passing = changed(term_deposit(), |own| own.assumptions.pass_through = Some(0.5));
    is_misplaced(passing, "pass_through", "term-deposit");
    is_misplaced(term_deposit().with_prepayment(0.1), "prepayment", "term-deposit");
    is_misplaced(loan().with_redemption(0.1), "redemption", "loan");
    is_misplaced(sight_deposit().renewed(year, 0.0), "new_term", "sight-deposit");
    let with_margin = changed(cash(), |own| own.assumptions.new_margin = Some(0.01));
    is_misplaced(with_margin, "new_margin", "cash");
    is_valued(term_deposit().with_prepayment(0.0));
}

#[test]
fn money_on_demand_has_no_schedule_and_no_index() {
    for (contract, kind) in [(cash(), "cash"), (sight_deposit(), "sight-deposit")] {
        for maturity in [MATURITY, date(2020, 1, 1)] {
            let maturing = changed(contract.clone(), |own| own.maturity = Some(maturity));
            is_misplaced(maturing, "the maturity", kind);
        }
        is_misplaced(contract.clone().paying(Monthly, Repayment::Linear), "the repayment", kind);
        is_misplaced(contract.clone().floating(Monthly, 0.0), "the index", kind);
        is_misplaced(contract.clone().with_fixing(0.01), "the fixing", kind);
        is_misplaced(contract.fixed_until(MATURITY), "fixed_until", kind);
    }
}

#[test]
fn money_on_demand_has_one_rate_within_its_bounds() {
    let without_rate = Contract::sight_deposit("EUR", 100.0);
    is_missing(without_rate, "the rate", "for a sight deposit; write 0 if it pays none");
    let passing = changed(cash(), |own| own.assumptions.pass_through = Some(0.5));
    is_missing(passing, "the rate", "for cash that has a pass_through");
    let with_spread = changed(cash(), |own| own.spread = 0.001);
    is_valued(with_spread.clone());
    is_refused(
        with_spread.at(0.01),
        "the spread is given, but must be left out, since the rate is given",
    );
    for contract in [sight_deposit().with_floor(0.02), sight_deposit().with_cap(0.005)] {
        is_refused(contract, "the rate is 1%, but must be within the floor and the cap");
    }
}

#[test]
fn a_maturity_lies_within_the_next_hundred_years() {
    let bond = Contract::new(ContractKind::Bond, Side::Asset, "EUR", 100.0);
    is_missing(bond, "the maturity", "for the type bond");
    let maturing = |day| changed(loan(), |own| own.maturity = Some(day));
    is_refused(
        maturing(Date::MAX),
        "the maturity is 9999-12-31, but must be within 100 years; give a perpetual its call date",
    );
    is_valued(maturing(date(2125, 1, 15)));
}

#[test]
fn a_matured_contract_is_refused_but_worth_nothing() {
    let message = "the maturity is 2030-03-01, but must be after the day of valuation, 2030-03-01";
    assert_eq!(loan().check(MATURITY).unwrap_err().to_string(), message);
    assert_eq!(flows(&loan(), MATURITY).unwrap_err().to_string(), message);
    assert_eq!(loan().npv(&Market::new(MATURITY, &flat_curve())), Ok(0.0));
}

#[test]
fn only_a_swap_begins_after_today() {
    let tomorrow = date(2025, 1, 16);
    for contract in [loan(), term_deposit(), sight_deposit(), cash()] {
        is_valued(contract.clone().starting(TODAY));
        is_refused(
            contract.starting(tomorrow),
            "the start is 2025-01-16, but must be at the latest 2025-01-15, since only a swap may \
             begin later",
        );
    }
    is_valued(swap().starting(tomorrow));
    is_refused(
        swap().starting(MATURITY),
        "the start is 2030-03-01, but must be before the maturity, 2030-03-01",
    );
}

#[test]
fn whatever_is_fixed_needs_its_rate() {
    is_missing(bare_loan(), "the rate", "unless there is an index");
    is_missing(bare_swap().floating(Quarterly, 0.0), "the rate", "for a swap's fixed leg");
    let fixed_for_a_while = floater().fixed_until(date(2027, 3, 1));
    is_missing(fixed_for_a_while, "the rate", "for the time up to fixed_until");
}

#[test]
fn whatever_floats_needs_an_index_in_its_currency() {
    is_missing(bare_swap().at(0.03), "the index", "for a swap's floating leg");
    let with_spread = changed(loan(), |own| own.spread = 0.01);
    for contract in
        [with_spread, loan().with_fixing(0.01), loan().with_floor(0.01), loan().with_cap(0.05)]
    {
        is_missing(contract, "the index", "with a spread, a fixing, a floor or a cap");
    }
    is_refused(
        loan().floating(RateIndex::sofr(), 0.0),
        "the index is SOFR, in USD, but must be in the contract's currency, EUR",
    );
}

#[test]
fn a_fixed_period_is_a_loans_and_ends_in_the_future_or_in_an_index() {
    is_misplaced(swap().fixed_until(date(2027, 3, 1)), "fixed_until", "swap");
    is_refused(
        loan().fixed_until(TODAY),
        "fixed_until is 2025-01-15, but must be after 2025-01-15, unless there is an index",
    );
}

#[test]
fn a_running_rate_that_is_given_twice_is_the_same_to_a_basis_point() {
    let running = floater().with_fixing(0.02);
    is_valued(running.clone().at(0.0301));
    is_valued(running.clone().with_floor(0.025).at(0.035));
    is_refused(
        running.at(0.0302),
        "the rate is 3.02%, but must be the fixing plus the spread, 3%; leave one out, or give \
         fixed_until",
    );
}

#[test]
fn only_a_short_contract_a_term_deposit_or_a_zero_bond_goes_without_a_frequency() {
    let linear = changed(floater(), |own| own.repayment = Repayment::Linear);
    is_missing(linear, "the frequency", "for a balance that is repaid in instalments");
    let overnight = bare_loan().floating(FloatingIndex::Overnight, 0.0);
    for contract in [bare_loan().at(0.03), overnight, changed(swap(), |own| own.frequency = None)] {
        is_missing(contract, "the frequency", "for a maturity that is over a year away");
    }
    is_valued(Contract::loan("EUR", 100.0, date(2026, 1, 15)).at(0.03));
    is_valued(term_deposit());
    is_valued(bare_loan().at(0.0));
}

#[test]
fn act_act_icma_needs_a_frequency() {
    let deposit = term_deposit().with_day_count(DayCount::ActActIcma);
    is_missing(deposit.clone(), "the frequency", "for the day count Act/Act ICMA");
    is_valued(deposit.paying(Annual, Repayment::Bullet));
}

#[test]
fn interest_that_has_run_needs_its_fixing() {
    let set_yearly = bare_loan().paying(Monthly, Repayment::Annuity).floating(Annual, 0.01);
    let overnight = floater().paying(Monthly, Repayment::Bullet).floating(RateIndex::estr(), 0.0);
    for (contract, since) in [
        (floater(), "2024-12-01"),
        (swap(), "2024-12-01"),
        (set_yearly.clone(), "2024-03-01"),
        (set_yearly.fixed_until(date(2024, 7, 1)), "2024-07-01"),
        (overnight, "2025-01-01"),
        (floater().starting(date(2025, 1, 10)), "2025-01-10"),
        (floater().fixed_until(TODAY), "2024-12-01"),
    ] {
        let reason = format!("for the interest that has run since {since}");
        is_not_valued(&contract, &format!("the fixing is missing, but must be given {reason}"));
        is_valued(contract.with_fixing(0.02));
    }
    is_valued(floater().starting(TODAY));
    is_valued(floater().at(0.03));
}

#[test]
fn a_floating_rate_leaves_some_of_the_principal() {
    let annuity = bare_loan().paying(Annual, Repayment::Annuity).floating(Annual, -0.75);
    is_not_valued(
        &annuity.fixed_until(date(2025, 3, 1)).at(0.03).with_cap(-0.5),
        "the index plus the spread is -1.25, but must be above -1, or a period of 1 years takes \
         the whole principal",
    );
}
