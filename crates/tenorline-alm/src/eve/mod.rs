//! The supervisory test of the economic value of equity (EVE): Basel's six rate scenarios, and the
//! outlier threshold of 15% of Tier 1 capital.
//!
//! It takes cash flows as given, in one currency, on a run-off balance sheet. For contracts,
//! behaviour, options, several currencies and net interest income, see [`book`](crate::book).
//!
//! ```
//! use tenorline_alm::curves::{Compounding, Rate};
//! use tenorline_alm::eve::{Edition, EveTest, Scenario, ShockSizes};
//! use tenorline_alm::instruments::CashFlow;
//!
//! let book = [CashFlow::new(10.0, 130.0), CashFlow::new(1.0, -90.0)];
//! let test = EveTest::new(ShockSizes::basel("EUR", Edition::Of2024)?);
//! let result = test.run(&book, &Rate::new(0.025, Compounding::Continuous)?, 12.0)?;
//!
//! assert_eq!(result.worst.scenario, Scenario::ParallelUp);
//! assert!(result.outlier);
//! # Ok::<(), tenorline_alm::Error>(())
//! ```

mod gap;
mod material;
mod rules;
mod shocks;

use std::ops::RangeInclusive;

use serde::Serialize;
use tenorline_curves::{Compounding, Date, YieldCurve};
use tenorline_instruments::{CashFlow, CashFlows};

pub(crate) use gap::{Edges, GapSums, days_in};
pub use gap::{GapBucket, repricing_gap, repricing_gap_on};
pub(crate) use material::material_times;
pub(crate) use rules::Quantity;
pub use rules::Rules;
pub(crate) use shocks::eu_least_change;
pub use shocks::{Edition, Scenario, ScenarioShift, ShockSizes};

use crate::{Error, Result};

/// The loss, as a share of Tier 1 capital, beyond which a bank is an outlier.
pub const OUTLIER_THRESHOLD: f64 = 0.15;

/// The settings of the test.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct EveTest {
    sizes: ShockSizes,
    eu_floor: bool,
    midpoints: bool,
    today: Option<Date>,
}

/// The outcome of [`EveTest::run`]. Amounts are in the unit of the cash flows, and a loss is negative.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EveResult {
    /// The economic value before any shock.
    pub value: f64,
    /// The six scenarios.
    pub scenarios: Vec<ScenarioChange>,
    /// The one with the lowest change.
    pub worst: ScenarioChange,
    /// Whether its loss exceeds [`OUTLIER_THRESHOLD`].
    pub outlier: bool,
    /// The cash flows in the 19 time buckets.
    pub gap: Vec<GapBucket>,
}

/// What one scenario does to the economic value.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScenarioChange {
    /// The scenario.
    #[serde(rename = "name")]
    pub scenario: Scenario,
    /// The change in value.
    pub change: f64,
    /// That over Tier 1 capital.
    pub change_over_tier1: f64,
}

impl EveTest {
    /// Shocks continuous zero rates by these `sizes`, at each payment's own time and without a floor.
    pub fn new(sizes: ShockSizes) -> Self {
        Self { sizes, eu_floor: false, midpoints: false, today: None }
    }

    /// The test with the sizes and the floor that `rules` have for a `currency`.
    ///
    /// # Errors
    /// As [`Rules::sizes`].
    pub fn under(rules: Rules, currency: &str) -> Result<Self> {
        Ok(Self { eu_floor: rules == Rules::Eu, ..Self::new(rules.sizes(currency)?) })
    }

    /// Applies the EU's floor; see [`ScenarioShift::with_eu_floor`]. The EU's sizes are those of
    /// [`Edition::Of2016`].
    pub fn eu_floor(self) -> Self {
        Self { eu_floor: true, ..self }
    }

    /// Moves each payment to the midpoint of its time bucket first, as the standardised framework does.
    pub fn at_midpoints(self) -> Self {
        Self { midpoints: true, ..self }
    }

    /// Takes the book's times as the days from `today` over 365, as dated instruments and files give
    /// them, and slots them by the calendar; see [`repricing_gap_on`].
    pub fn dated(self, today: Date) -> Self {
        Self { today: Some(today), ..self }
    }

    /// The first and the last time, in years, at which [`Self::run`] reads the curve for `book`.
    /// `None` if it pays nothing.
    pub fn maturities(&self, book: &(impl CashFlows + ?Sized)) -> Option<RangeInclusive<f64>> {
        let flows = book.cash_flows();
        let times = || flows.iter().filter(|flow| flow.amount != 0.0).map(|flow| flow.time);
        let (first, last) = (times().reduce(f64::min)?, times().reduce(f64::max)?);
        Some(self.as_read(first..=last))
    }

    /// As [`Self::maturities`], but without the payments at either end that together have at most
    /// 1% of the sum of size times time. Choose a curve by these, and judge it by all.
    pub fn material_maturities(
        &self,
        book: &(impl CashFlows + ?Sized),
    ) -> Option<RangeInclusive<f64>> {
        Some(self.as_read(material_times(book.cash_flows().to_vec())?))
    }

    /// Where the curve is read for payments at these `times`.
    fn as_read(&self, times: RangeInclusive<f64>) -> RangeInclusive<f64> {
        if !self.midpoints {
            return times;
        }
        let edges = Edges::new(self.today);
        edges.midpoint(*times.start())..=edges.midpoint(*times.end())
    }

    /// Runs the six scenarios on `book`, in which liabilities are negative.
    ///
    /// # Errors
    /// If `tier1` is not positive, or the curve does not reach a payment.
    pub fn run(
        &self,
        book: &(impl CashFlows + ?Sized),
        curve: &dyn YieldCurve,
        tier1: f64,
    ) -> Result<EveResult> {
        check_tier1(tier1)?;
        let mut flows = book.cash_flows();
        let gap = Edges::new(self.today).gap(&flows)?;
        if self.midpoints {
            flows = gap
                .iter()
                .filter(|bucket| bucket.net != 0.0)
                .map(|bucket| CashFlow::new(bucket.midpoint, bucket.net))
                .collect();
        }
        let under = |&scenario: &Scenario| {
            let shift = self.sizes.shift(scenario);
            let change = flows.value_change(
                curve,
                &if self.eu_floor { shift.with_eu_floor() } else { shift },
                Compounding::Continuous,
            )?;
            Ok(ScenarioChange { scenario, change, change_over_tier1: change / tier1 })
        };
        let scenarios = Scenario::ALL.iter().map(under).collect::<Result<Vec<_>>>()?;
        let worst = scenarios.iter().fold(scenarios[0], |worst, next| {
            if next.change < worst.change { *next } else { worst }
        });
        Ok(EveResult {
            value: flows.present_value(curve)?,
            outlier: -worst.change_over_tier1 > OUTLIER_THRESHOLD,
            scenarios,
            worst,
            gap,
        })
    }
}

pub(crate) fn check_tier1(tier1: f64) -> Result<()> {
    if tier1 > 0.0 && tier1.is_normal() {
        return Ok(());
    }
    Err(Error::invalid("Tier 1 capital", tier1, "positive and finite"))
}
