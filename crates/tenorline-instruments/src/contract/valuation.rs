//! A contract's payments and value, by its terms alone.

use tenorline_curves::Date;

use super::open::{Day, OpenLeg};
use super::resets::growth;
use super::{Contract, ContractKind};
use crate::error::leaves_principal;
use crate::{DatedCashFlow, DatedInstrument, Market, Result};

impl Contract {
    /// What its terms pay after the market's date, in order of date, with floating rates at their
    /// forwards and within their bounds. Nothing is repaid early. A swap gives the payments of both
    /// legs, the fixed one first; cash and sight deposits give none.
    ///
    /// # Errors
    /// As [`Self::legs`], if a curve is missing or too short, and if a floating rate is so far
    /// below zero that it takes the whole principal.
    pub fn dated_cash_flows(&self, market: &Market) -> Result<Vec<DatedCashFlow>> {
        market.check_date(market.now)?;
        let (mut flows, mut open) = (Vec::new(), OpenLeg::default());
        for leg in self.legs(market.now)? {
            leg.open(market, &mut open)?;
            open.fix(|window| growth(market.discount, window, market.now))?;
            for number in 0..open.periods.len() {
                flows.push(payment(&open, number, market.now)?);
            }
        }
        flows.sort_by_key(|flow| flow.date);
        Ok(flows)
    }
}

fn payment(open: &OpenLeg, number: usize, today: Date) -> Result<DatedCashFlow> {
    let (period, floating) = (&open.periods[number], open.floating_in(number));
    if let Some(part) = floating {
        leaves_principal("the index plus the spread", open.rate(part), &[period.accrual])?;
    }
    let earned = period.known + floating.map_or(0.0, |part| open.rate(part) * part.accrual);
    Ok(DatedCashFlow {
        date: Day::date(period.payment, today)?,
        interest: open.sign * period.balance * earned,
        principal: if open.exchanges_principal { open.sign * period.principal } else { 0.0 },
        start: Day::date(period.start.actual, today)?,
        end: Day::date(period.end.actual, today)?,
        notional: period.balance,
        rate: if period.accrual > 0.0 { earned / period.accrual } else { 0.0 },
        is_forecast: floating.is_some(),
    })
}

/// The value of its [`dated_cash_flows`](Contract::dated_cash_flows), so a floor or a cap has no
/// time value. Cash and sight deposits are worth their balance.
impl DatedInstrument for Contract {
    fn npv(&self, market: &Market) -> Result<f64> {
        let is_on_demand = matches!(self.kind, ContractKind::Cash | ContractKind::SightDeposit);
        if !is_on_demand && self.maturity.is_some_and(|maturity| maturity <= market.now) {
            return Ok(0.0);
        }
        let mut value = if is_on_demand { self.side.sign() * self.balance } else { 0.0 };
        for flow in self.dated_cash_flows(market)? {
            value += flow.amount() * market.discount_on(flow.date)?;
        }
        Ok(value)
    }
}
