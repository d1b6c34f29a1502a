//! The new business that keeps the balance sheet constant.

use tenorline_curves::{Compounding, Date, YieldCurve};
use tenorline_instruments::contract::inside::{Bounds, OpenLeg};
use tenorline_instruments::contract::{Contract, ContractKind, ContractLeg};
use tenorline_instruments::{DayCount, Market};

use super::core::MAX_MONTHS;
use super::lanes::Lanes;
use super::market::CurrencyMarket;
use super::rates::Term;
use super::warning::{Doubt, Doubts};
use crate::Result;

/// What replaces a leg's principal: a bullet at the par rate plus a margin, which is itself
/// replaced when it matures. A floating one is such a bullet over each term of its index.
#[derive(Debug, Clone, Copy)]
pub(super) struct Renewal {
    pub term: Term,
    margin: f64,
    /// Whether it follows the leg's index.
    pub floats: bool,
    /// The bounds on that index.
    bounds: Bounds,
    /// The least rate, with the margin.
    least: f64,
}

/// The leg that is replaced.
pub(super) struct Replaced<'a> {
    pub contract: &'a Contract,
    pub leg: &'a ContractLeg,
    pub open: &'a OpenLeg,
    pub today: Date,
}

impl Replaced<'_> {
    /// What the contract says of its renewal. Where it is silent, it is renewed like for like on
    /// today's `market`, and that is one of the `doubts`.
    pub(super) fn renewal(&self, market: &CurrencyMarket, doubts: &mut Doubts) -> Result<Renewal> {
        let is_fixed_for_now =
            self.contract.fixed_until.is_some() && self.contract.is_fixed_on(self.today);
        match self.leg.index_months().filter(|_| !is_fixed_for_now) {
            Some(months) => Ok(self.floating(months)),
            None => self.fixed(market, doubts),
        }
    }

    fn floating(&self, months: usize) -> Renewal {
        let stated = self.contract.assumptions.new_margin;
        Renewal {
            term: Term::new(months.min(MAX_MONTHS), months),
            margin: if self.is_swap() { 0.0 } else { stated.unwrap_or(self.open.spread) },
            floats: true,
            bounds: self.open.bounds,
            least: f64::NEG_INFINITY,
        }
    }

    fn fixed(&self, market: &CurrencyMarket, doubts: &mut Doubts) -> Result<Renewal> {
        let stated = &self.contract.assumptions;
        let months = match stated.new_term {
            Some(term) => (12.0 * term.in_years()).round() as usize,
            None => {
                doubts.add(Doubt::NoNewTerm);
                self.own_months()
            }
        };
        let period =
            self.leg.frequency().map_or(12, |frequency| 12 / frequency.per_year() as usize);
        let term = Term::new(months.clamp(1, MAX_MONTHS), period);
        let margin = match stated.new_margin {
            Some(margin) => margin,
            None if self.is_swap() => 0.0,
            None => {
                doubts.add(Doubt::NoNewMargin);
                self.own_rate() - market.par_rates(term)?[(0, 0)]
            }
        };
        let is_deposit = self.contract.kind == ContractKind::TermDeposit;
        let least = if is_deposit { self.own_rate().min(0.0) } else { f64::NEG_INFINITY };
        Ok(Renewal { term, margin, floats: false, bounds: Bounds::default(), least })
    }

    fn is_swap(&self) -> bool {
        self.contract.kind == ContractKind::Swap
    }

    /// For how long the leg's rate is fixed: from its start if that is known, and otherwise from today.
    fn own_months(&self) -> usize {
        let last = self.open.periods[self.open.periods.len() - 1].end;
        let end = self.open.floating.first().map_or(last, |floating| floating.from);
        let past =
            self.contract.start.map_or(0, |start| DayCount::Thirty360E.days(start, self.today));
        ((past + end.thirty + 15) / 30).max(1) as usize
    }

    /// What the leg earns in a year on a balance of 1.
    fn own_rate(&self) -> f64 {
        let first = &self.open.periods[0];
        let implied = if first.accrual > 0.0 { first.known / first.accrual } else { 0.0 };
        let rate = self.contract.rate.unwrap_or(implied);
        if self.contract.day_count == Some(DayCount::Act360) { rate * 365.0 / 360.0 } else { rate }
    }
}

/// What is lent anew at the start of each month. It is kept from one contract to the next.
#[derive(Debug)]
pub(super) struct Vintages {
    /// At first only what the leg itself repays, with room for the start of one more month.
    pub amounts: Vec<Lanes>,
    /// What its index then exceeds the discount curve's rate by, on today's curves.
    basis: Vec<f64>,
    /// What each earns in a month.
    interest: Vec<Lanes>,
}

impl Vintages {
    pub(super) fn new(months: usize) -> Self {
        Self {
            amounts: vec![Lanes::ZERO; months + 1],
            basis: vec![0.0; months],
            interest: vec![Lanes::ZERO; months],
        }
    }

    /// Sets the basis of what replaces a `leg`, whose market is that of `today`.
    #[inline]
    pub(super) fn set_basis(
        &mut self,
        renewal: &Renewal,
        leg: &ContractLeg,
        today: &Market,
    ) -> Result<()> {
        let Some(index) = leg.named_index().filter(|_| renewal.floats) else {
            self.basis.fill(0.0);
            return Ok(());
        };
        let (projection, term) =
            (today.projection_curve(index)?, renewal.term.months as f64 / 12.0);
        let forward = |curve: &dyn YieldCurve, start: f64| {
            curve.forward_rate(start, start + term, Compounding::Simple)
        };
        for (month, basis) in self.basis.iter_mut().enumerate() {
            let start = month as f64 / 12.0;
            *basis = leg.day_count_ratio() * forward(projection, start)?
                - forward(today.discount_curve(), start)?;
        }
        Ok(())
    }
}

impl Renewal {
    /// Adds to each month's `income` what is earned on all that was lent anew up to its start, at
    /// each month's `par_rates`.
    #[inline(always)]
    pub(super) fn add_income(
        &self,
        par_rates: &[Lanes],
        vintages: &mut Vintages,
        income: &mut [Lanes],
    ) {
        let (amounts, interest) = (&mut vintages.amounts[..], &mut vintages.interest[..]);
        let lowest = self.bounds.floor.map_or(self.least, |floor| floor + self.margin);
        let highest = self.bounds.cap.map_or(f64::INFINITY, |cap| cap + self.margin);
        let mut running = Lanes::ZERO;
        for (month, (income, par_rates)) in income.iter_mut().zip(par_rates).enumerate() {
            if let Some(then) = month.checked_sub(self.term.months) {
                let matured = amounts[then];
                amounts[month] += matured;
                running = running - interest[then];
            }
            let above = vintages.basis[month] + self.margin;
            let rates = par_rates.map(|rate| within(rate + above, lowest, highest));
            interest[month] = amounts[month] * rates * (1.0 / 12.0);
            running += interest[month];
            *income += running;
        }
    }
}

/// Unlike `clamp`, it has no check that would keep it out of vector instructions.
#[inline(always)]
fn within(rate: f64, lowest: f64, highest: f64) -> f64 {
    let floored = if rate < lowest { lowest } else { rate };
    if floored > highest { highest } else { floored }
}
