use std::ops::Range;

use tenorline_curves::YieldCurve;

use super::bucket::MAX_MONTHS;
use super::new_business::{Slot, annuity, at_par, loan_value, slot_prices, surviving};
use super::position::Repayment;
use super::{Bucket, Holding, Position, Vintages};
use crate::error::share;
use crate::{Error, Result};

/// Months in a quarter.
pub(super) const QUARTER: usize = 3;

/// The assumptions behind payment streams. The defaults are the paper's.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct StreamSettings {
    horizon_years: u16,
    prepayment: f64,
    deposit_life: Option<f64>,
}

impl Default for StreamSettings {
    fn default() -> Self {
        Self { horizon_years: 20, prepayment: 0.0, deposit_life: None }
    }
}

impl StreamSettings {
    /// A horizon of 20 years, no prepayment, and overnight deposits repaid after a quarter.
    pub fn new() -> Self {
        Self::default()
    }

    /// Where open buckets end, from 1 to 100 years. No bucket may reach further.
    pub fn horizon(self, years: u16) -> Self {
        Self { horizon_years: years, ..self }
    }

    /// The share of mortgages and mortgage-backed securities repaid early each year (the CPR).
    /// It does not react to rates.
    pub fn prepayment(self, yearly_share: f64) -> Self {
        Self { prepayment: yearly_share, ..self }
    }

    /// Gives overnight deposits a mean life of this many years, at most half the horizon: they run
    /// off evenly over twice that time, at a rate that stays fixed.
    pub fn deposit_life(self, years: f64) -> Self {
        Self { deposit_life: Some(years), ..self }
    }

    /// The horizon in years.
    pub fn horizon_years(&self) -> u16 {
        self.horizon_years
    }

    /// The years until `holding` has paid all that it will, which is 0 if its amount is.
    pub fn last_payment(&self, holding: &Holding) -> f64 {
        let months = match (holding.position(), holding.bucket().end()) {
            _ if holding.amount() == 0.0 => 0,
            (Position::OvernightDeposits, _) => self.overnight_months().end,
            (_, Some(end)) => usize::from(end),
            (_, None) => 12 * usize::from(self.horizon_years),
        };
        months as f64 / 12.0
    }

    /// The months over which overnight deposits are repaid, counted from 0.
    fn overnight_months(&self) -> Range<usize> {
        match self.deposit_life {
            None => QUARTER - 1..QUARTER,
            Some(life) => 0..((24.0 * life).round() as usize).saturating_sub(1).max(1),
        }
    }
}

/// The terms of new business in one position, quarter by quarter. It holds nothing about any one
/// bank, so one model serves them all.
#[derive(Debug, Clone)]
pub struct StreamModel {
    pub(super) position: Position,
    pub(super) months: usize,
    /// The share of borrowers who do not prepay in a month.
    pub(super) survival: f64,
    /// The months over which overnight deposits are repaid.
    overnight: Range<usize>,
    pub(super) quarters: Vec<Quarter>,
}

#[derive(Debug, Clone)]
pub(super) struct Quarter {
    pub new: Vec<Slot>,
    /// For level payments, the monthly rate by original term.
    pub rates: Vec<f64>,
    pub refinanced: f64,
    /// For level payments, by age in quarters and months left: the balance for a payment of 1.
    pub balances: Vec<Vec<f64>>,
    pub fair_value: Valuation,
}

/// Prices for the streams of one quarter, from [`StreamModel::valuation`].
#[derive(Debug, Clone, PartialEq)]
pub struct Valuation {
    pub(super) position: Position,
    pub(super) quarter: usize,
    pub(super) prices: Vec<Slot>,
    /// With prepayment a loan's value depends on its rate: by age and months left, for a payment of 1.
    pub(super) by_age: Vec<Vec<f64>>,
}

impl StreamModel {
    /// A model without any quarter yet.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn new(position: Position, settings: &StreamSettings) -> Result<Self> {
        let years = settings.horizon_years;
        if !(1..=MAX_MONTHS / 12).contains(&years) {
            return Err(Error::invalid(
                "the horizon",
                years,
                format!("from 1 to {} years", MAX_MONTHS / 12),
            ));
        }
        let months = 12 * usize::from(years);
        let fits = |life: &f64| *life > 0.0 && 24.0 * life <= months as f64;
        if let Some(life) = settings.deposit_life.filter(|life| !fits(life)) {
            return Err(Error::invalid(
                "the life of overnight deposits",
                life,
                format!("positive and at most half the horizon of {years} years"),
            ));
        }
        let overnight = settings.overnight_months();
        let prepayment = share("the prepayment rate", settings.prepayment)?;
        let survival =
            if position.is_mortgage() { (1.0 - prepayment).powf(1.0 / 12.0) } else { 1.0 };
        Ok(Self { position, months, survival, overnight, quarters: Vec::new() })
    }

    /// Adds the next quarter, with its `curve` and the share of mortgages `refinanced` during it.
    /// Positions other than mortgages ignore that share.
    ///
    /// # Errors
    /// If the curve does not reach the horizon, or the share is not from 0 to below 1.
    pub fn add_quarter(&mut self, curve: &dyn YieldCurve, refinanced: f64) -> Result<()> {
        let refinanced =
            share("the refinanced share", refinanced)? * f64::from(self.position.is_mortgage());
        let discounts = self.by_month(|time| Ok(curve.checked_discount(time)?))?;
        let (new, rates) = at_par(self.position.repayment(), &discounts, self.survival);
        if !new.iter().all(|slot| (slot.regular + slot.last).is_finite()) {
            return Err(Error::invalid(
                "the curve",
                "too erratic",
                "one on which claims can be issued at par",
            ));
        }
        let quarter = self.quarters.len();
        let fair_value =
            Valuation { position: self.position, quarter, prices: Vec::new(), by_age: Vec::new() };
        self.quarters.push(Quarter { new, rates, refinanced, balances: Vec::new(), fair_value });
        self.quarters[quarter].balances = self.by_age(quarter, annuity);
        self.quarters[quarter].fair_value = self.price(quarter, &discounts);
        Ok(())
    }

    /// The streams of a bank that is first seen in `quarter` (counted from 0): everything is new,
    /// and worth its book value. Holdings of other positions are ignored.
    ///
    /// # Errors
    /// If the model has no such quarter, buckets overlap, or one lies beyond the horizon.
    pub fn issue(&self, quarter: usize, holdings: &[Holding]) -> Result<Vintages<'_>> {
        Vintages::new(self, self.check_quarter(quarter)?, holdings)
    }

    /// Prices for valuing many banks' streams of `quarter`, where a payment at a time in years is
    /// worth `price(time)`. That may be a discount factor, or its change under a shock.
    ///
    /// # Errors
    /// If the model has no such quarter, or `price` fails or is not finite.
    pub fn valuation(
        &self,
        quarter: usize,
        price: impl Fn(f64) -> Result<f64>,
    ) -> Result<Valuation> {
        Ok(self.price(self.check_quarter(quarter)?, &self.by_month(price)?))
    }

    pub(super) fn check_quarter(&self, quarter: usize) -> Result<usize> {
        if quarter < self.quarters.len() {
            return Ok(quarter);
        }
        Err(Error::invalid(
            "the index of the quarter",
            quarter,
            format!("below the model's {} quarters", self.quarters.len()),
        ))
    }

    /// The slots that a bucket's amount is spread over.
    pub(super) fn slots(&self, bucket: Bucket) -> Result<Range<usize>> {
        let range = usize::from(bucket.start())..bucket.end().map_or(self.months, usize::from);
        match self.position {
            Position::OvernightDeposits => Ok(self.overnight.clone()),
            _ if !range.is_empty() && range.end <= self.months => Ok(range),
            position => Err(Error::invalid(
                format!("a bucket of {position}"),
                bucket,
                format!("within the horizon of {} years", self.months / 12),
            )),
        }
    }

    /// Whether anything depends on the loans' own rates. If not, their payments can simply be added up.
    pub(super) fn needs_vintages(&self) -> bool {
        let face_matters = !self.position.is_at_fair_value()
            || self.survival < 1.0
            || self.quarters.iter().any(|quarter| quarter.refinanced > 0.0);
        self.position.repayment() == Repayment::Level && face_matters
    }

    fn by_month(&self, price: impl Fn(f64) -> Result<f64>) -> Result<Vec<f64>> {
        (1..=self.months)
            .map(|month| {
                crate::error::finite("the price of a payment", price(month as f64 / 12.0)?)
            })
            .collect()
    }

    /// `of(monthly rate, months left)` for every level-payment loan alive in `quarter`, by age.
    fn by_age(&self, quarter: usize, of: impl Fn(f64, usize) -> f64) -> Vec<Vec<f64>> {
        let alive =
            self.quarters[..=quarter].iter().rev().take(self.months.div_ceil(QUARTER)).enumerate();
        alive
            .map(|(age, issued)| {
                issued
                    .rates
                    .iter()
                    .skip(QUARTER * age)
                    .zip(1..)
                    .map(|(&rate, left)| of(rate, left))
                    .collect()
            })
            .collect()
    }

    fn price(&self, quarter: usize, by_month: &[f64]) -> Valuation {
        let weights = surviving(by_month, self.survival);
        let by_age = if self.survival < 1.0 {
            self.by_age(quarter, |rate, left| loan_value(rate, &weights[..left], self.survival))
        } else {
            Vec::new()
        };
        Valuation {
            position: self.position,
            quarter,
            prices: slot_prices(self.position.repayment(), by_month),
            by_age,
        }
    }
}
