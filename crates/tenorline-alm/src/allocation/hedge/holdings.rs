//! The user's own contracts, as payments on one day's curve.

use tenorline_curves::{Compounding, DatedCurve, YieldCurve};
use tenorline_instruments::contract::{Contract, ContractKind, Side};
use tenorline_instruments::{CashFlow, CashFlows, DatedInstrument, Market};

use crate::payments::{distinct, equivalent, merged};
use crate::{Error, Result};

/// The most bonds to choose from. The optimiser's work grows with their cube.
const MAX_BONDS: usize = 400;

#[derive(Debug, Clone, Default)]
pub(super) struct Holdings {
    pub bonds: Vec<Bond>,
    /// `None` if no contract is cash, so that none is kept either.
    pub cash: Option<f64>,
    /// The payments of all that is not traded.
    pub kept: Vec<CashFlow>,
    /// Those of the swaps among it.
    pub kept_swaps: Vec<CashFlow>,
}

/// A bond that can be traded.
#[derive(Debug, Clone)]
pub(super) struct Bond {
    pub name: String,
    /// What a face value of 1 pays.
    pub payments: Vec<CashFlow>,
    /// The face value held.
    pub face: f64,
}

impl Holdings {
    pub(super) fn new(contracts: &[Contract], curve: &DatedCurve) -> Result<Self> {
        let mut holdings = Self::default();
        for contract in contracts {
            let added = require_currency(contract, &contracts[0])
                .and_then(|()| holdings.add(contract, curve));
            added.map_err(|error| error.within(format!("the holding {}", name_of(contract))))?;
        }
        if holdings.bonds.len() > MAX_BONDS {
            let requirement =
                format!("at most {MAX_BONDS}; give bonds of like maturity and coupon as one");
            return Err(Error::invalid("the number of bonds", holdings.bonds.len(), requirement));
        }
        Ok(Self {
            kept: merged(holdings.kept)?,
            kept_swaps: merged(holdings.kept_swaps)?,
            ..holdings
        })
    }

    /// The value of the bonds and the cash.
    pub(super) fn tradable_value(&self, curve: &dyn YieldCurve) -> Result<f64> {
        let mut value = self.cash.unwrap_or(0.0);
        for bond in &self.bonds {
            value += bond.face * bond.payments.present_value(curve)?;
        }
        Ok(value)
    }

    fn add(&mut self, contract: &Contract, curve: &DatedCurve) -> Result<()> {
        contract.check(curve.date())?;
        refuse_options(contract)?;
        match (contract.kind, contract.side) {
            (ContractKind::Cash, Side::Asset) => *self.cash.get_or_insert(0.0) += contract.balance,
            (ContractKind::Bond, Side::Asset) => self.add_bond(contract, curve)?,
            (kind, _) => {
                let payments = payments_of(contract, curve)?;
                if kind == ContractKind::Swap {
                    self.kept_swaps.extend(&payments);
                }
                self.kept.extend(payments);
            }
        }
        Ok(())
    }

    /// Several lots of one bond become one holding.
    fn add_bond(&mut self, contract: &Contract, curve: &DatedCurve) -> Result<()> {
        let mut unit = contract.clone();
        unit.balance = 1.0;
        let (name, payments) = (name_of(contract), merged(payments_of(&unit, curve)?)?);
        let price = payments.present_value(curve)?;
        if price <= 0.0 {
            return Err(Error::invalid("its price", price, "above 0"));
        }
        match self.bonds.iter_mut().find(|bond| bond.name == name) {
            Some(bond) if bond.payments == payments => bond.face += contract.balance,
            Some(_) => {
                return Err(Error::invalid(
                    "its name",
                    "that of a bond with other terms",
                    "an id of its own",
                ));
            }
            None => self.bonds.push(Bond { name, payments, face: contract.balance }),
        }
        Ok(())
    }
}

/// Its id, or else its terms in words.
fn name_of(contract: &Contract) -> String {
    if !contract.id.is_empty() {
        return contract.id.clone();
    }
    let rate = contract.rate.map(|rate| format!(" {}%", (1e8 * rate).round() / 1e6));
    let maturity = contract.maturity.map(|date| format!(" {date}"));
    format!("{}{}{}", contract.kind, rate.unwrap_or_default(), maturity.unwrap_or_default())
}

fn require_currency(contract: &Contract, first: &Contract) -> Result<()> {
    if contract.currency.trim().eq_ignore_ascii_case(first.currency.trim()) {
        return Ok(());
    }
    let requirement =
        format!("{}, as the first holding's; hedge each currency on its own curve", first.currency);
    Err(Error::invalid("its currency", &contract.currency, requirement))
}

/// Payments that bend with rates have no fixed equivalent.
fn refuse_options(contract: &Contract) -> Result<()> {
    let assumptions = &contract.assumptions;
    let shares = [
        ("prepayment", assumptions.prepayment),
        ("redemption", assumptions.redemption),
        ("stable share", assumptions.stable),
    ];
    let bounds = [("floor", contract.floor), ("cap", contract.cap)];
    let mut options = shares.into_iter().filter(|(_, share)| *share != Some(0.0)).chain(bounds);
    match options.find(|(_, term)| term.is_some()) {
        Some((name, _)) => Err(Error::invalid(
            format!("its {name}"),
            "given",
            "left out, since a hedge takes no options; count the expected payments in the liability",
        )),
        None => Ok(()),
    }
}

/// Its own payments if they are fixed, and otherwise fixed ones with the same value and risk.
fn payments_of(contract: &Contract, curve: &DatedCurve) -> Result<Vec<CashFlow>> {
    let today = curve.date();
    if matches!(contract.kind, ContractKind::Cash | ContractKind::SightDeposit) {
        return Ok(vec![CashFlow::new(0.0, contract.side.sign() * contract.balance)]);
    }
    let flows = contract.dated_cash_flows(&Market::new(today, curve))?;
    if flows.iter().all(|flow| !flow.is_forecast) {
        let timed =
            flows.iter().map(|flow| Ok(CashFlow::new(curve.time_of(flow.date)?, flow.amount())));
        return timed.collect();
    }
    let dates = flows
        .iter()
        .flat_map(|flow| [flow.start, flow.end, flow.date])
        .filter(|&date| date > today);
    let times = distinct(dates.map(|date| curve.time_of(date)).collect::<Result<Vec<_>, _>>()?);
    equivalent(&times, curve, |shift| {
        let shifted = curve.shifted(shift.clone(), Compounding::Continuous);
        Ok(contract.npv(&Market::new(today, &shifted))?)
    })
}
