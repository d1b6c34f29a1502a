//! Valuing what is held on each of many curves.

use std::fmt;
use std::sync::Arc;

use tenorline_curves::{CurveForecast, KeyRates, MAX_YEARS, YieldCurve, YieldHistory};
use tenorline_instruments::{CashFlow, CashFlows};

use super::curve::SharedCurve;
use super::history::History;
use super::source::{Request, Source};
use super::{FutureCurve, ValueDistribution};
use crate::error::{check_draws, try_map};
use crate::liability::{Liability, Valued};
use crate::payments::{Aged, distinct, merged};
use crate::{Error, Result};

/// Up to so many maturities, each gets a rate of its own from the source.
const MAX_EXACT: usize = 256;

/// The curves that are valued together, in parallel.
const BATCH: usize = 1024;

/// The longest horizon, and the furthest that rates move separately, in years.
const FURTHEST: f64 = 100.0;

/// Equally likely curves at one horizon. They are drawn anew for each thing that is valued, and are
/// the same each time for the same maturities.
pub struct FutureCurves<'a> {
    today: SharedCurve,
    horizon: f64,
    source: Source<'a>,
}

impl<'a> FutureCurves<'a> {
    /// `draws` curves from `forecast`, `horizon` years after the curve `today`.
    ///
    /// A forecast that does not start from that curve makes the gap a sure gain or loss, and gets a
    /// warning. [`Anchored`](tenorline_term_structure::Anchored) mends it.
    ///
    /// # Errors
    /// Unless the horizon is above 0 and at most 100 years, and `draws` from 1 to [`MAX_DRAWS`](tenorline_curves::MAX_DRAWS).
    pub fn simulated(
        today: impl YieldCurve + Send + Sync + 'static,
        forecast: &'a dyn CurveForecast,
        horizon: f64,
        draws: usize,
        seed: u64,
    ) -> Result<Self> {
        check_draws(draws)?;
        let source = Source::Forecast { forecast, draws, seed };
        Ok(Self { today: Arc::new(today), horizon: check_horizon(horizon)?, source })
    }

    /// The curve `today` plus each change that `history` has seen over `horizon` years.
    ///
    /// Every date is paired with the one nearest to a horizon later, so the periods may overlap.
    /// That date may be off by 15% of the horizon, but by no more than 16 days and always by 3.
    /// Changes are those of continuous zero rates, linear between the maturities and flat beyond.
    /// They are not scaled, and their mean stays in. Where a gap in the history leaves a period
    /// without the long rates that are needed, it is left out, with a warning.
    ///
    /// # Errors
    /// If the horizon is under a day or out of range, or no two dates are that far apart.
    pub fn historical(
        today: impl YieldCurve + Send + Sync + 'static,
        history: &YieldHistory,
        horizon: f64,
    ) -> Result<Self> {
        let source = Source::History(History::new(history, check_horizon(horizon)?)?);
        Ok(Self { today: Arc::new(today), horizon, source })
    }

    /// The value of fixed `payments` at the horizon. Those that fall before it earn, or cost,
    /// today's forward rates until then.
    ///
    /// With over 256 distinct times, the changes in rates are interpolated from a grid: monthly to
    /// a year, quarterly to 5, yearly to 60, and every fifth year to 100.
    ///
    /// # Errors
    /// If a payment is not finite or lies beyond today's curve, or the forecast fails.
    pub fn of_payments(&self, payments: &(impl CashFlows + ?Sized)) -> Result<ValueDistribution> {
        let flows = merged(payments.cash_flows())?;
        let today = flows.present_value(&self.today)?;
        Ok(self.of_each(&[(today, flows)])?.remove(0))
    }

    /// The value of `assets` less that of a `liability`. If that has an extrapolated curve, it is
    /// fitted anew to each of the curves.
    ///
    /// # Errors
    /// As [`Self::of_payments`] and [`Liability::value`].
    pub fn of_surplus(
        &self,
        assets: &(impl CashFlows + ?Sized),
        liability: &Liability,
    ) -> Result<ValueDistribution> {
        let valued = Valued::new(liability, &self.today)?;
        Ok(self.of_surpluses(&[assets.cash_flows()], &valued)?.remove(0))
    }

    /// The value of anything, such as a bank's book with its options and prepayments.
    ///
    /// `value` gets today's curve first, and then each future one, in parallel. If it values as of
    /// today, the result is that of a horizon's move that comes at once. Changes are interpolated
    /// from the grid of [`Self::of_payments`], as far as today's curve was read, and are flat beyond.
    ///
    /// ```
    /// use tenorline_alm::book::{BookTest, Rules};
    /// use tenorline_alm::curves::{Compounding, DatedCurve, Frequency, Rate, date};
    /// use tenorline_alm::instruments::CashFlow;
    /// use tenorline_alm::instruments::contract::{Contract, Repayment};
    /// use tenorline_alm::liability::Liability;
    /// use tenorline_alm::risk::FutureCurves;
    ///
    /// let (day, today) = (date(2025, 1, 15), Rate::new(0.03, Compounding::Continuous)?);
    /// let loans = [Contract::loan("EUR", 100.0, date(2040, 1, 15)).at(0.04).paying(Frequency::Monthly, Repayment::Annuity).with_prepayment(0.05)];
    /// let pension = Liability::new(&CashFlow::new(20.0, 150.0))?;
    ///
    /// let curves = FutureCurves::historical(today, &tenorline_alm::samples::zero_yields()?, 1.0 / 12.0)?;
    /// let surplus = curves.of(|curve| {
    ///     let book = BookTest::new(Rules::Basel, "EUR", DatedCurve::new(day, curve.clone()), 10.0).run(&loans)?;
    ///     Ok(book.eve.base["EUR"] - pension.value_after(&today, curve)?)
    /// })?;
    /// assert!(surplus.value_at_risk(0.95)? > 0.0);
    /// # Ok::<(), tenorline_alm::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `value` or the forecast fails, or `value` never reads the curve.
    pub fn of(
        &self,
        value: impl Fn(&FutureCurve) -> Result<f64> + Sync,
    ) -> Result<ValueDistribution> {
        let unchanged = FutureCurve::unchanged(&self.today)?;
        let today = value(&unchanged)?;
        let longest = unchanged.longest_asked().min(MAX_YEARS);
        if longest == 0.0 {
            let requirement =
                "one that reads the curve; a liability on a given curve needs `value_after`";
            return Err(Error::invalid("the valuation", "the same on any curve", requirement));
        }
        let grid = Arc::new(KeyRates::new(&grid_to(longest))?);
        Ok(self.distributions(&grid, &[today], |curve| Ok(vec![value(curve)?]))?.remove(0))
    }

    /// [`Self::of_surplus`] for several lists of `assets`, on the same curves.
    pub(crate) fn of_surpluses(
        &self,
        assets: &[Vec<CashFlow>],
        valued: &Valued,
    ) -> Result<Vec<ValueDistribution>> {
        let market = &*self.today;
        let mut lists = Vec::new();
        for flows in assets {
            let flows = merged(flows.clone())?;
            lists.push((flows.present_value(market)? - valued.value, flows));
        }
        if let Some(liquid) = &valued.liquid_times {
            let aged = valued.aged(market, self.horizon)?;
            return self
                .of_each_less(&lists, liquid, |curve| valued.value_after(&aged, market, curve));
        }
        let owed = valued.equivalent(market, self.horizon)?.scaled(-1.0);
        for (_, flows) in &mut lists {
            flows.extend(&owed);
        }
        self.of_each(&lists)
    }

    /// The distribution of each of the `lists` of payments, which come with their value today.
    fn of_each(&self, lists: &[(f64, Vec<CashFlow>)]) -> Result<Vec<ValueDistribution>> {
        self.of_each_less(lists, &[], |_| Ok(0.0))
    }

    /// The same less what is `owed` on each curve, which depends on the rates at some `maturities`.
    fn of_each_less(
        &self,
        lists: &[(f64, Vec<CashFlow>)],
        maturities: &[f64],
        owed: impl Fn(&FutureCurve) -> Result<f64> + Sync,
    ) -> Result<Vec<ValueDistribution>> {
        let flows: Vec<&[CashFlow]> = lists.iter().map(|(_, flows)| &flows[..]).collect();
        let aged = Aged::new(&flows, &self.today, self.horizon)?;
        let unchanged = aged.discounts(&self.today)?;
        let grid =
            Arc::new(self.grid_for(distinct(aged.maturities.iter().chain(maturities).copied()))?);
        let shares: Vec<_> = aged.maturities.iter().map(|&time| grid.shares(time)).collect();

        let todays: Vec<f64> = lists.iter().map(|&(value, _)| value).collect();
        self.distributions(&grid, &todays, |curve| {
            let mut discounts = unchanged.clone();
            for ((discount, time), shares) in
                discounts.iter_mut().zip(&aged.maturities).zip(&shares)
            {
                *discount *= (-time * curve.change_by(shares)).exp();
            }
            let owed = owed(curve)?;
            Ok(aged.streams.iter().map(|stream| stream.value(&discounts) - owed).collect())
        })
    }

    fn grid_for(&self, maturities: Vec<f64>) -> Result<KeyRates> {
        Ok(match maturities[..] {
            [] => KeyRates::new(&[self.horizon])?,
            [.., longest] if maturities.len() > MAX_EXACT => KeyRates::new(&grid_to(longest))?,
            _ => KeyRates::new(&maturities)?,
        })
    }

    /// A distribution for each of `todays` values, from the `values` that each curve gives them.
    fn distributions(
        &self,
        grid: &Arc<KeyRates>,
        todays: &[f64],
        values: impl Fn(&FutureCurve) -> Result<Vec<f64>> + Sync,
    ) -> Result<Vec<ValueDistribution>> {
        let request =
            Request { today: &self.today, horizon: self.horizon, maturities: grid.maturities() };
        let mut outcomes = vec![Vec::new(); todays.len()];
        let mut measure = |batch: &mut Vec<FutureCurve>| {
            for row in try_map(&std::mem::take(batch), &values)? {
                for (column, value) in outcomes.iter_mut().zip(row) {
                    column.push(value);
                }
            }
            Ok::<_, Error>(())
        };
        let (mut batch, mut measured) = (Vec::new(), Ok(()));
        self.source.for_each(request, |changes| {
            if measured.is_ok() {
                batch.push(FutureCurve::new(&self.today, grid, changes));
            }
            if batch.len() == BATCH {
                measured = measure(&mut batch);
            }
        })?;
        measured
            .and_then(|()| measure(&mut batch))
            .map_err(|error| error.within("on a future curve"))?;

        let (independent, warnings) =
            (self.source.independent_outcomes(request), self.source.warnings(request));
        let distribution =
            |(&today, values)| ValueDistribution::new(today, values, independent, warnings.clone());
        todays.iter().zip(outcomes).map(distribution).collect()
    }
}

impl fmt::Debug for FutureCurves<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FutureCurves").field("horizon", &self.horizon).finish_non_exhaustive()
    }
}

fn check_horizon(horizon: f64) -> Result<f64> {
    if horizon > 0.0 && horizon <= FURTHEST {
        return Ok(horizon);
    }
    let requirement = format!("above 0 and at most {FURTHEST} years; a month is 1/12");
    Err(Error::invalid("the horizon", horizon, requirement))
}

/// The standard maturities before `longest`, and that one.
fn grid_to(longest: f64) -> Vec<f64> {
    let is_kept = |months: &u32| {
        let step = match months {
            ..=12 => 1,
            13..=60 => 3,
            61..=720 => 12,
            _ => 60,
        };
        months.is_multiple_of(step)
    };
    let years = (1..=12 * FURTHEST as u32).filter(is_kept).map(|months| f64::from(months) / 12.0);
    years.take_while(|&years| years < longest - 1e-9).chain([longest]).collect()
}
