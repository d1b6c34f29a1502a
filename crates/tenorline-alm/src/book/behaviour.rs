use std::fmt;

use tenorline_curves::{Date, YieldCurve};
use tenorline_instruments::contract::Contract;
use tenorline_instruments::contract::inside::Bounds;

use super::case::{BASE, Case};
use super::{Core, Prepayment};
use crate::eve::Scenario;
use crate::{Error, Result};

/// What customers, and the bank that sets their rates, do in a scenario.
///
/// Each method's default takes the contract's own
/// [`Assumptions`](tenorline_instruments::contract::Assumptions) with the supervisors' multipliers,
/// as [`Stated`] does. Override those for which you have a model.
///
/// ```
/// use tenorline_alm::Result;
/// use tenorline_alm::book::{Behaviour, Prepayment, Situation};
/// use tenorline_alm::curves::Frequency;
/// use tenorline_alm::instruments::contract::Contract;
///
/// /// Borrowers refinance the faster, the more they would save.
/// struct Refinancing;
///
/// impl Behaviour for Refinancing {
///     fn prepayment(&self, loan: &Contract, situation: &Situation) -> Result<Prepayment> {
///         let (Some(usual), Some(rate)) = (loan.assumptions.prepayment, loan.rate) else {
///             return Prepayment::yearly(0.0);
///         };
///         let saving = rate - (situation.curve().par_rate(10.0, Frequency::Annual)? + 0.015);
///         Prepayment::yearly((usual + 8.0 * saving.max(0.0)).min(0.6))
///     }
/// }
/// ```
pub trait Behaviour: Send + Sync {
    /// How fast a loan or a bond is repaid early. By default the multiplier applies if its rate is
    /// fixed today.
    ///
    /// # Errors
    /// If it cannot be said, which refuses the contract.
    fn prepayment(&self, contract: &Contract, situation: &Situation) -> Result<Prepayment> {
        let is_fixed = contract.is_fixed_on(situation.today());
        let multiplier = if is_fixed { situation.prepayment_multiplier() } else { 1.0 };
        Prepayment::yearly(scaled(contract.assumptions.prepayment, multiplier))
    }

    /// The share of a term deposit that is withdrawn at once, without its interest.
    ///
    /// # Errors
    /// As [`Self::prepayment`].
    fn redemption(&self, contract: &Contract, situation: &Situation) -> Result<f64> {
        Ok(scaled(contract.assumptions.redemption, situation.redemption_multiplier()))
    }

    /// The core of a sight deposit, before the caps of the standardised variant. By default it is
    /// `stable × (1 − pass_through)`.
    ///
    /// # Errors
    /// By default, if one of those is missing, or a core has no `runoff`.
    fn core(&self, contract: &Contract, situation: &Situation) -> Result<Core> {
        let own = &contract.assumptions;
        let stable = own.stable.ok_or_else(|| missing_estimate("stable"))?;
        let pass_through = own.pass_through.ok_or_else(|| missing_estimate("pass_through"))?;
        let share = scaled(Some(stable * (1.0 - pass_through)), situation.core_multiplier());
        if share == 0.0 {
            return Ok(Core::none());
        }
        Core::even(share, own.runoff.ok_or_else(|| missing_estimate("runoff"))?)
    }

    /// The rate of a sight deposit in a `month`, counted from 0. By default it is
    /// [`Situation::passed_on`] at the contract's `pass_through`.
    ///
    /// # Errors
    /// By default, if that is missing.
    fn deposit_rate(
        &self,
        contract: &Contract,
        situation: &Situation,
        month: usize,
    ) -> Result<f64> {
        let share = contract.assumptions.pass_through;
        Ok(situation.passed_on(
            contract,
            share.ok_or_else(|| missing_estimate("pass_through"))?,
            month,
        ))
    }
}

/// The assumptions that each contract states, with the supervisors' multipliers.
#[derive(Debug, Clone, Copy, Default)]
pub struct Stated;

impl Behaviour for Stated {}

/// A multiplier takes a share to 1 at most. One that is no share is left for the check to find.
#[inline]
fn scaled(share: Option<f64>, multiplier: f64) -> f64 {
    let share = share.unwrap_or(0.0);
    if share <= 1.0 { (multiplier * share).min(1.0) } else { share }
}

fn missing_estimate(name: &str) -> Error {
    let requirement = "given for a sight deposit, unless the EU's simplified table is chosen";
    Error::invalid(name, "missing", requirement)
}

/// The base case or a scenario, in one currency, as a [`Behaviour`] sees it.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub(super) case: &'a Case,
    pub(super) today: Date,
    pub(super) curve: &'a (dyn YieldCurve + Sync),
    pub(super) rate_changes: &'a [f64],
    pub(super) scales_core: bool,
}

impl<'a> Situation<'a> {
    /// The scenario's name, or `base`.
    pub fn name(&self) -> &'a str {
        &self.case.name
    }

    /// The supervisory scenario that this is, or is [like](super::OwnScenario::like).
    pub fn scenario(&self) -> Option<Scenario> {
        self.case.like
    }

    /// The day of valuation.
    pub fn today(&self) -> Date {
        self.today
    }

    /// The discount curve after the shock. On a path it is today's.
    pub fn curve(&self) -> &'a (dyn YieldCurve + Sync) {
        self.curve
    }

    /// The one-month rate in a `month`, counted from 0, less today's before any shock. Past the
    /// horizon it stays as it is there.
    pub fn rate_change(&self, month: usize) -> f64 {
        self.rate_changes.get(month).or(self.rate_changes.last()).copied().unwrap_or(0.0)
    }

    /// A sight deposit's rate in a `month` if this `share` of the [`Self::rate_change`] is added to
    /// today's, within its floor and its cap.
    pub fn passed_on(&self, deposit: &Contract, share: f64, month: usize) -> f64 {
        let rate = deposit.rate.unwrap_or(0.0);
        let bounds = Bounds { floor: deposit.floor.or(Some(rate.min(0.0))), cap: deposit.cap };
        bounds.hold(rate + share * self.rate_change(month))
    }

    /// 0.8 where long rates rise (parallel up, steepener) and in short up, 1.2 in the other three
    /// scenarios, and otherwise 1.
    pub fn prepayment_multiplier(&self) -> f64 {
        use Scenario::{ParallelUp, ShortUp, Steepener};
        match self.scenario() {
            None => 1.0,
            Some(ParallelUp | ShortUp | Steepener) => 0.8,
            Some(_) => 1.2,
        }
    }

    /// 1.2 where short rates rise, 0.8 where they fall, and otherwise 1.
    pub fn redemption_multiplier(&self) -> f64 {
        self.short_rates_rise().map_or(1.0, |rise| if rise { 1.2 } else { 0.8 })
    }

    /// In the EU's standardised variant 0.8 where short rates rise and 1.2 where they fall, and
    /// otherwise 1.
    pub fn core_multiplier(&self) -> f64 {
        let rise = self.short_rates_rise().filter(|_| self.scales_core);
        rise.map_or(1.0, |rise| if rise { 0.8 } else { 1.2 })
    }

    /// Names the scenario in an `error`, unless this is the base case.
    #[cold]
    pub(super) fn blame(&self, error: Error) -> Error {
        if self.name() == BASE { error } else { error.within(format!("in {}", self.name())) }
    }

    pub(super) fn short_rates_rise(&self) -> Option<bool> {
        use Scenario::{Flattener, ParallelUp, ShortUp};
        self.scenario().map(|scenario| matches!(scenario, ParallelUp | ShortUp | Flattener))
    }
}

impl fmt::Debug for Situation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Situation")
            .field("name", &self.name())
            .field("today", &self.today)
            .finish_non_exhaustive()
    }
}
