//! The new business that keeps the balance sheet constant.

use tenorline_curves::Date;
use tenorline_instruments::DayCount;
use tenorline_instruments::contract::inside::{Bounds, OpenLeg};
use tenorline_instruments::contract::{Contract, ContractKind, ContractLeg};

use super::core::MAX_MONTHS;
use super::rates::{NewRates, Term};
use super::warning::{Doubt, Doubts};
use crate::Result;

/// What replaces a leg's principal: a bullet at the par rate plus a margin, which is itself
/// replaced when it matures. A floating one is such a bullet over each term of its index.
#[derive(Debug, Clone, Copy)]
pub(super) struct Renewal {
    pub term: Term,
    margin: f64,
    /// What the index exceeds the discount curve's rate by.
    basis: f64,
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
    /// today's `rates`, and that is one of the `doubts`.
    pub(super) fn renewal(&self, rates: &NewRates, doubts: &mut Doubts) -> Result<Renewal> {
        let is_fixed_for_now = self.contract.fixed_until.is_some_and(|until| until > self.today);
        match self.leg.index_months().filter(|_| !is_fixed_for_now) {
            Some(months) => Ok(self.floating(months)),
            None => self.fixed(rates, doubts),
        }
    }

    fn floating(&self, months: usize) -> Renewal {
        let stated = self.contract.assumptions.new_margin;
        Renewal {
            term: Term::new(months, months),
            margin: if self.is_swap() { 0.0 } else { stated.unwrap_or(self.open.spread) },
            basis: self.open.floating.last().map_or(0.0, |floating| floating.basis),
            bounds: self.open.bounds,
            least: f64::NEG_INFINITY,
        }
    }

    fn fixed(&self, rates: &NewRates, doubts: &mut Doubts) -> Result<Renewal> {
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
                let mut today = [0.0];
                rates.par_rates(term, &mut today)?;
                self.own_rate() - today[0]
            }
        };
        let is_deposit = self.contract.kind == ContractKind::TermDeposit;
        let least = if is_deposit { self.own_rate().min(0.0) } else { f64::NEG_INFINITY };
        Ok(Renewal { term, margin, basis: 0.0, bounds: Bounds::default(), least })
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

/// What is lent at the start of each month, and at what rate. It is kept from one contract to the next.
#[derive(Debug)]
pub(super) struct Vintages {
    amounts: Vec<f64>,
    rates: Vec<f64>,
}

impl Vintages {
    pub(super) fn new(months: usize) -> Self {
        Self { amounts: vec![0.0; months], rates: vec![0.0; months] }
    }
}

impl Renewal {
    /// Adds to each month's `income` what is earned on all that was `repaid` up to its start.
    #[inline]
    pub(super) fn add_income(
        &self,
        repaid: &[f64],
        market: &NewRates,
        Vintages { amounts, rates }: &mut Vintages,
        income: &mut [f64],
    ) -> Result<()> {
        let months = income.len();
        let (repaid, amounts, rates) =
            (&repaid[..months], &mut amounts[..months], &mut rates[..months]);
        self.fill_rates(market, rates)?;
        let mut yearly_interest = 0.0;
        for month in 0..months {
            amounts[month] = repaid[month];
            if let Some(then) = month.checked_sub(self.term.months) {
                amounts[month] += amounts[then];
                yearly_interest -= amounts[then] * rates[then];
            }
            yearly_interest += amounts[month] * rates[month];
            income[month] += yearly_interest * (1.0 / 12.0);
        }
        Ok(())
    }

    #[inline]
    fn fill_rates(&self, market: &NewRates, rates: &mut [f64]) -> Result<()> {
        market.par_rates(self.term, rates)?;
        let lowest = self.bounds.floor.map_or(self.least, |floor| floor + self.margin);
        let highest = self.bounds.cap.map_or(f64::INFINITY, |cap| cap + self.margin);
        for rate in rates {
            let unbounded = *rate + self.basis + self.margin;
            let floored = if unbounded < lowest { lowest } else { unbounded };
            *rate = if floored > highest { highest } else { floored };
        }
        Ok(())
    }
}
