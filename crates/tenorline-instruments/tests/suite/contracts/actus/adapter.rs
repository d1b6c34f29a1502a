//! States an ACTUS case as contracts, or names a term that no contract has. It never sees the results.

use serde_json::Value;
use tenorline_instruments::contract::{Contract, ContractKind, Repayment, Side};
use tenorline_instruments::curves::{Date, Frequency, InterpolatedCurve, Interpolation};

use super::terms::{Terms, day, number};
use crate::contracts::{FREQUENCIES, months_in, plus_months};
use crate::support::days_between;

const INTEREST: &str = "InterestPayment";
const PRINCIPAL: &str = "PrincipalRedemption";
const RESET: &str = "RateReset";

/// What a contract cannot state. A case with several of these is listed under the first that is met.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    /// A purchase or a termination at a price.
    Trade,
    /// Interest that is added to the balance.
    Capitalisation,
    /// Payments that are scaled by an index.
    Scaling,
    /// Interest on another amount than the balance.
    InterestBase,
    /// A multiple of the index.
    RateMultiplier,
    /// A known rate for a reset that is yet to come.
    NextResetRate,
    /// Accrued interest that is given as an amount.
    AccruedInterest,
    /// Payments that move to business days.
    BusinessDays,
    /// A maturity at the end of its day.
    TimeOfDay,
    /// A cycle of other than 1, 3, 6 or 12 months.
    Cycle,
    /// A given instalment that is not the level one, or that stays when the rate is reset.
    OwnInstalment,
    /// Payments that do not count back from the maturity: a last stub, a long first period, or month ends.
    PaymentDates,
    /// Interest and principal on different days, as when repayment begins late.
    PrincipalDates,
    /// An instalment that is yet to be worked out, and due on the day of the initial exchange.
    InstalmentAtStart,
    /// Resets that do not run on from a payment.
    ResetDates,
}

/// A contract with its day of valuation, and a curve whose forward rates are the observed ones.
pub(super) struct Stated {
    pub(super) contract: Contract,
    pub(super) today: Date,
    pub(super) curve: InterpolatedCurve,
}

/// One contract, or a loan for each leg of a SWAPS, whose principal changes hands.
pub(super) fn state(case: &Value) -> Result<Vec<Stated>, Obstacle> {
    let (terms, observed) = (Terms(&case["terms"]), &case["dataObserved"]);
    let role = terms.text("contractRole");
    let Some(legs) = case["terms"]["contractStructure"].as_array() else {
        return Ok(vec![state_one(terms, matches!(role, "RPA" | "RF"), observed)?]);
    };
    refuse_foreign_terms(terms)?;
    let mut contracts = Vec::new();
    for leg in legs {
        let is_asset = (leg["referenceRole"] == "FIL") == (role == "RFL");
        contracts.push(state_one(Terms(&leg["object"]), is_asset, observed)?);
    }
    Ok(contracts)
}

fn state_one(terms: Terms, is_asset: bool, observed: &Value) -> Result<Stated, Obstacle> {
    refuse_foreign_terms(terms)?;
    let (today, maturity) = (terms.start(), maturity(terms)?);
    let payments = terms.payment_dates(INTEREST, maturity);
    let is_swap = terms.text("contractType") == "SWPPV";
    let kind = if is_swap { ContractKind::Swap } else { ContractKind::Loan };
    let side = if is_asset { Side::Asset } else { Side::Liability };
    let balance = terms.number("notionalPrincipal").unwrap();

    let mut contract = Contract::new(kind, side, terms.text("currency"), balance)
        .at(terms.number("nominalInterestRate").unwrap())
        .starting(today)
        .with_day_count(terms.day_count());
    contract.maturity = Some(maturity);
    contract.frequency = Some(frequency_of(&payments, today)?);
    // A balloon: the instalments are those of a longer loan, whose balance falls due early.
    contract.fixed_until = terms.day("maturityDate").filter(|&due| due < maturity);
    add_repayment(&mut contract, terms, &payments)?;
    let resets = terms.dates_before(RESET, maturity);
    add_index(&mut contract, terms, &resets, &payments)?;
    let curve = curve_of(&contract, terms, &resets, observed);
    Ok(Stated { contract, today, curve })
}

fn refuse_foreign_terms(terms: Terms) -> Result<(), Obstacle> {
    let differs = |name, usual| terms.number(name).is_some_and(|own| own != usual);
    let ends_late = |name| terms.text(name).ends_with("23:59:59");
    let has_odd_cycle = |event| {
        terms.has(&format!("cycleOf{event}"))
            && !matches!(terms.cycle_months(event), Some(1 | 3 | 6 | 12))
    };
    let obstacles = [
        (Obstacle::Trade, terms.has("purchaseDate") || terms.has("terminationDate")),
        (Obstacle::Capitalisation, terms.has("capitalizationEndDate")),
        (Obstacle::Scaling, terms.has("scalingEffect")),
        (Obstacle::InterestBase, !matches!(terms.text("interestCalculationBase"), "" | "NT")),
        (Obstacle::RateMultiplier, differs("rateMultiplier", 1.0)),
        (Obstacle::NextResetRate, terms.has("nextResetRate")),
        (Obstacle::AccruedInterest, differs("accruedInterest", 0.0)),
        (Obstacle::BusinessDays, terms.has("businessDayConvention")),
        (Obstacle::TimeOfDay, ends_late("maturityDate") || ends_late("amortizationDate")),
        (Obstacle::Cycle, [INTEREST, PRINCIPAL, RESET].into_iter().any(has_odd_cycle)),
        (Obstacle::OwnInstalment, terms.text("contractType") == "NAM" && resets_at_all(terms)),
    ];
    match obstacles.into_iter().find(|&(_, is_present)| is_present) {
        Some((obstacle, _)) => Err(obstacle),
        None => Ok(()),
    }
}

fn resets_at_all(terms: Terms) -> bool {
    terms.has("cycleAnchorDateOfRateReset")
}

/// The end of the instalments. Without a date, it is when the given ones have repaid the balance.
fn maturity(terms: Terms) -> Result<Date, Obstacle> {
    if let Some(date) = terms.day("amortizationDate").or(terms.day("maturityDate")) {
        return Ok(date);
    }
    if terms.text("contractType") != "LAM" {
        return Err(Obstacle::OwnInstalment);
    }
    let instalment = terms.number("nextPrincipalRedemptionPayment").unwrap();
    let count = (terms.number("notionalPrincipal").unwrap() / instalment).ceil();
    Ok(terms.cycle_date(PRINCIPAL, count as i32 - 1))
}

/// The frequency at which the `payments` after `today` count back from the last.
fn frequency_of(payments: &[Date], today: Date) -> Result<Frequency, Obstacle> {
    let maturity = payments[payments.len() - 1];
    let fits = |&frequency: &Frequency| {
        let dates = (0..).map(|count| plus_months(maturity, -count * months_in(frequency)));
        dates.take_while(|&date| date > today).eq(payments.iter().rev().copied())
    };
    FREQUENCIES.into_iter().find(fits).ok_or(Obstacle::PaymentDates)
}

/// A given instalment on the first day comes off the balance, which is that of the day's end.
fn add_repayment(contract: &mut Contract, terms: Terms, payments: &[Date]) -> Result<(), Obstacle> {
    contract.repayment = match terms.text("contractType") {
        "LAM" => Repayment::Linear,
        "ANN" | "NAM" => Repayment::Annuity,
        _ => return Ok(()),
    };
    if terms.payment_dates(PRINCIPAL, contract.maturity.unwrap()) != payments {
        return Err(Obstacle::PrincipalDates);
    }
    let given = terms.number("nextPrincipalRedemptionPayment");
    if terms.cycle_date(PRINCIPAL, 0) == terms.start() {
        contract.balance -= given.ok_or(Obstacle::InstalmentAtStart)?;
    }
    let level = contract.balance / instalments_worth(contract, terms, payments);
    if given.is_some_and(|given| (given - level).abs() > 1e-9) {
        return Err(Obstacle::OwnInstalment);
    }
    Ok(())
}

/// The balance that instalments of 1 repay.
fn instalments_worth(contract: &Contract, terms: Terms, payments: &[Date]) -> f64 {
    if contract.repayment == Repayment::Linear {
        return payments.len() as f64;
    }
    let (mut worth, mut discount, mut last) = (0.0, 1.0, terms.start());
    for &date in payments {
        let years = terms.day_count().year_fraction(last, date).unwrap();
        discount /= 1.0 + contract.rate.unwrap() * years;
        worth += discount;
        last = date;
    }
    worth
}

/// A loan is fixed until its first reset. A swap's first floating rate is its fixing.
fn add_index(
    contract: &mut Contract,
    terms: Terms,
    resets: &[Date],
    payments: &[Date],
) -> Result<(), Obstacle> {
    let Some(&first) = resets.first() else { return Ok(()) };
    let spread = terms.number("rateSpread").unwrap();
    let fits = |&frequency: &Frequency| {
        let dates = (0..).map(|count| plus_months(first, count * months_in(frequency)));
        dates.take_while(|&date| Some(date) < contract.maturity).eq(resets.iter().copied())
    };
    let index = FREQUENCIES.into_iter().find(fits).ok_or(Obstacle::ResetDates)?;
    if resets.iter().any(|date| *date != terms.start() && !payments.contains(date)) {
        return Err(Obstacle::ResetDates);
    }
    contract.index = Some(index.into());
    contract.spread = spread;
    if contract.kind != ContractKind::Swap {
        contract.fixed_until = Some(first);
    } else if first > terms.start() {
        contract.fixing = Some(terms.number("nominalInterestRate2").unwrap() - spread);
    }
    Ok(())
}

/// A curve whose simple forward rate over the index's term is, at each reset, the observed rate.
fn curve_of(
    contract: &Contract,
    terms: Terms,
    resets: &[Date],
    observed: &Value,
) -> InterpolatedCurve {
    let time = |date| f64::from(days_between(terms.start(), date)) / 365.0;
    let (mut times, mut discounts, mut discount) = (Vec::new(), Vec::new(), 1.0);
    let first = resets.first().copied().or(contract.maturity).unwrap();
    if first > terms.start() {
        times.push(time(first));
        discounts.push(discount);
    }
    for &reset in resets {
        let series = observed[terms.text("marketObjectCodeOfRateReset")]["data"].as_array();
        let fixing = series.unwrap().iter().find(|own| day(&own["timestamp"]) == Some(reset));
        let rate = number(&fixing.unwrap()["value"]).unwrap();
        let frequency = contract.index.as_ref().unwrap().frequency().unwrap();
        let end = plus_months(reset, months_in(frequency));
        discount /= 1.0 + rate * terms.day_count().year_fraction(reset, end).unwrap();
        times.push(time(end));
        discounts.push(discount);
    }
    InterpolatedCurve::from_discounts(&times, &discounts, Interpolation::LogLinearDiscount).unwrap()
}
