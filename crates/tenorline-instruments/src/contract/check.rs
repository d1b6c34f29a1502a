//! Whether a contract's terms are complete, and go together.

use std::fmt::Display;

use tenorline_curves::{Date, Month, Rate};

use super::ContractKind::{Bond, Cash, Loan, SightDeposit, Swap, TermDeposit};
use super::{Contract, Repayment};
use crate::error::amount_or_zero;
use crate::{DayCount, Error, RateIndex, Result, Tenor};

/// The most years to a maturity, and in a run-off or a new term.
const MAX_TERM: u16 = 100;

/// How far a stated running rate may be from the fixing and the spread, each having been rounded.
const ROUNDED_RATES: f64 = 1.01e-4;

pub(super) fn missing(name: &str, reason: impl Display) -> Error {
    Error::invalid(name, "missing", format!("given {reason}"))
}

impl Contract {
    /// Checks the terms and the assumptions for a valuation on `today`.
    ///
    /// # Errors
    /// If a term that the contract needs is missing, one is given that it cannot have, a number is
    /// out of range, or the contract has matured.
    pub fn check(&self, today: Date) -> Result<()> {
        self.check_numbers()?;
        self.check_assumptions()?;
        if matches!(self.kind, SightDeposit | Cash) {
            self.check_on_demand()?;
            return self.check_start(today);
        }
        let maturity = self.checked_maturity(today)?;
        self.check_start(today)?;
        self.check_rate(today)?;
        self.check_frequency(today, maturity)
    }

    pub(super) fn check_numbers(&self) -> Result<()> {
        if self.balance < 0.0 {
            let requirement = "positive; the side gives its direction";
            return Err(Error::invalid("the balance", self.balance, requirement));
        }
        amount_or_zero("the balance", self.balance)?;
        let rates = [
            ("the rate", self.rate),
            ("the spread", Some(self.spread)),
            ("the fixing", self.fixing),
            ("the floor", self.floor),
            ("the cap", self.cap),
            ("new_margin", self.assumptions.new_margin),
        ];
        for (name, rate) in rates {
            if let Some(rate) = rate {
                Rate::check(name, rate)?;
            }
        }
        match (self.floor, self.cap) {
            (Some(floor), Some(cap)) if floor > cap => {
                let requirement = format!("at most the cap, {}", percent(cap));
                Err(Error::invalid("the floor", percent(floor), requirement))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_assumptions(&self) -> Result<()> {
        let own = &self.assumptions;
        let shares = [
            ("stable", own.stable),
            ("pass_through", own.pass_through),
            ("prepayment", own.prepayment),
            ("redemption", own.redemption),
        ];
        for (name, share) in shares {
            if let Some(share) = share.filter(|share| !(0.0..=1.0).contains(share)) {
                return Err(Error::invalid(name, percent(share), "from 0 to 100%"));
            }
        }
        for (name, tenor) in [("runoff", own.runoff), ("new_term", own.new_term)] {
            if let Some(tenor) = tenor.filter(|tenor| tenor.in_years() > f64::from(MAX_TERM)) {
                return Err(Error::invalid(name, tenor, format!("at most {MAX_TERM} years")));
            }
        }
        let has_core = own.category.is_some() || is_nonzero(own.stable) || own.runoff.is_some();
        let is_on_demand = matches!(self.kind, SightDeposit | Cash);
        self.refuse([
            ("category, stable or runoff", has_core && self.kind != SightDeposit),
            ("pass_through", is_nonzero(own.pass_through) && !is_on_demand),
            ("prepayment", is_nonzero(own.prepayment) && !matches!(self.kind, Loan | Bond)),
            ("redemption", is_nonzero(own.redemption) && self.kind != TermDeposit),
            ("new_term", own.new_term.is_some() && is_on_demand),
            ("new_margin", is_nonzero(own.new_margin) && is_on_demand),
        ])
    }

    /// Fails at the first of the `terms` that is given although this kind of contract has none.
    #[inline]
    fn refuse<const N: usize>(&self, terms: [(&str, bool); N]) -> Result<()> {
        match terms.into_iter().find(|&(_, is_misplaced)| is_misplaced) {
            Some((name, _)) => {
                Err(Error::invalid(name, "given", format!("left out for the type {}", self.kind)))
            }
            None => Ok(()),
        }
    }

    fn check_on_demand(&self) -> Result<()> {
        self.refuse([
            ("the maturity", self.maturity.is_some()),
            ("the repayment", self.repayment != Repayment::Bullet),
            ("the index", self.index.is_some()),
            ("the fixing", self.fixing.is_some()),
            ("fixed_until", self.fixed_until.is_some()),
        ])?;
        if self.rate.is_none() && self.kind == SightDeposit {
            return Err(missing("the rate", "for a sight deposit; write 0 if it pays none"));
        }
        if self.rate.is_none() && self.assumptions.pass_through.is_some() {
            return Err(missing("the rate", "for cash that has a pass_through"));
        }
        let Some(rate) = self.rate else { return Ok(()) };
        if self.spread != 0.0 {
            return Err(Error::invalid("the spread", "given", "left out, since the rate is given"));
        }
        if self.floor.is_some_and(|floor| rate < floor) || self.cap.is_some_and(|cap| rate > cap) {
            return Err(Error::invalid("the rate", percent(rate), "within the floor and the cap"));
        }
        Ok(())
    }

    pub(super) fn checked_maturity(&self, today: Date) -> Result<Date> {
        let Some(maturity) = self.maturity else {
            return Err(missing("the maturity", format!("for the type {}", self.kind)));
        };
        if maturity <= today {
            let requirement = format!("after the day of valuation, {today}");
            return Err(Error::invalid("the maturity", maturity, requirement));
        }
        if Month::of(maturity).since(Month::of(today)) > 12 * i32::from(MAX_TERM) {
            let requirement = format!("within {MAX_TERM} years; give a perpetual its call date");
            return Err(Error::invalid("the maturity", maturity, requirement));
        }
        Ok(maturity)
    }

    fn check_start(&self, today: Date) -> Result<()> {
        match (self.start, self.maturity) {
            (Some(start), Some(maturity)) if start >= maturity => {
                Err(Error::invalid("the start", start, format!("before the maturity, {maturity}")))
            }
            (Some(start), _) if start > today && self.kind != Swap => {
                let requirement =
                    format!("at the latest {today}, since only a swap may begin later");
                Err(Error::invalid("the start", start, requirement))
            }
            _ => Ok(()),
        }
    }

    fn check_rate(&self, today: Date) -> Result<()> {
        let is_fixed_today =
            self.index.is_none() || self.fixed_until.is_some_and(|until| until > today);
        if self.rate.is_none() && (self.kind == Swap || is_fixed_today) {
            let reason = match (self.kind, &self.index) {
                (Swap, _) => "for a swap's fixed leg",
                (_, Some(_)) => "for the time up to fixed_until",
                (_, None) => "unless there is an index",
            };
            return Err(missing("the rate", reason));
        }
        self.refuse([("fixed_until", self.kind == Swap && self.fixed_until.is_some())])?;
        let Some(index) = &self.index else { return self.check_without_index(today) };
        index.named().map_or(Ok(()), |named| self.check_currency(named))?;
        self.check_running_rate()
    }

    pub(super) fn check_currency(&self, index: &RateIndex) -> Result<()> {
        if index.currency().eq_ignore_ascii_case(&self.currency) {
            return Ok(());
        }
        let requirement = format!("in the contract's currency, {}", self.currency);
        Err(Error::invalid("the index", format!("{index}, in {}", index.currency()), requirement))
    }

    fn check_without_index(&self, today: Date) -> Result<()> {
        if self.kind == Swap {
            return Err(missing("the index", "for a swap's floating leg"));
        }
        let has_floating_terms = is_nonzero(Some(self.spread))
            || is_nonzero(self.fixing)
            || is_nonzero(self.floor)
            || self.cap.is_some();
        if has_floating_terms {
            return Err(missing("the index", "with a spread, a fixing, a floor or a cap"));
        }
        match self.fixed_until {
            Some(until) if until <= today => {
                let requirement = format!("after {today}, unless there is an index");
                Err(Error::invalid("fixed_until", until, requirement))
            }
            _ => Ok(()),
        }
    }

    /// A floating contract may give its running rate twice, but not as two different ones.
    fn check_running_rate(&self) -> Result<()> {
        let (Some(rate), Some(fixing)) = (self.rate, self.fixing) else { return Ok(()) };
        let implied = self.bounds().hold(fixing) + self.spread;
        if !self.rate_is_running() || (rate - implied).abs() <= ROUNDED_RATES {
            return Ok(());
        }
        let requirement = format!(
            "the fixing plus the spread, {}; leave one out, or give fixed_until",
            percent(implied)
        );
        Err(Error::invalid("the rate", percent(rate), requirement))
    }

    fn check_frequency(&self, today: Date, maturity: Date) -> Result<()> {
        if self.frequency.is_some() {
            return Ok(());
        }
        if self.repayment != Repayment::Bullet {
            return Err(missing("the frequency", "for a balance that is repaid in instalments"));
        }
        if self.payment_frequency().is_some() {
            return Ok(());
        }
        if self.day_count == Some(DayCount::ActActIcma) {
            return Err(missing("the frequency", "for the day count Act/Act ICMA"));
        }
        let earns_nothing = self.rate == Some(0.0) && self.index.is_none();
        let may_pay_once = self.kind == TermDeposit
            || earns_nothing
            || maturity <= Tenor::years(1).after(today)?;
        if may_pay_once {
            return Ok(());
        }
        Err(missing("the frequency", "for a maturity that is over a year away"))
    }
}

fn is_nonzero(number: Option<f64>) -> bool {
    number.is_some_and(|number| number != 0.0)
}

fn percent(decimal: f64) -> String {
    format!("{}%", (1e10 * decimal).round() / 1e8)
}
