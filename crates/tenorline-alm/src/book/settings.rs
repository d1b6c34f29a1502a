use std::fmt;
use std::sync::Arc;

use tenorline_instruments::CurveSet;

use super::scenario::code;
use super::{Behaviour, OwnScenario, Stated};
use crate::eve::{Rules, ShockSizes};

/// The settings of both measures. They are checked when a book is run.
#[derive(Clone)]
#[must_use]
pub struct BookTest {
    pub(super) rules: Rules,
    pub(super) tier1: f64,
    /// The one that is reported in comes first.
    pub(super) currencies: Vec<Currency>,
    pub(super) sizes: Vec<(String, ShockSizes)>,
    pub(super) is_standardised: bool,
    pub(super) volatility: f64,
    pub(super) horizon: usize,
    pub(super) scenarios: Vec<OwnScenario>,
    pub(super) behaviour: Arc<dyn Behaviour>,
    pub(super) skips_faulty: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Currency {
    pub code: String,
    pub curves: CurveSet,
    pub fx: f64,
}

impl BookTest {
    /// Measures under `rules`, and reports in `currency`, in which the bank has `tier1` capital.
    ///
    /// The `curves` are that currency's, and their date is the day of valuation. Give a
    /// [`DatedCurve`](tenorline_curves::DatedCurve), or a [`CurveSet`] to project named indices on
    /// curves of their own.
    pub fn new(rules: Rules, currency: &str, curves: impl Into<CurveSet>, tier1: f64) -> Self {
        Self {
            rules,
            tier1,
            currencies: vec![Currency { code: code(currency), curves: curves.into(), fx: 1.0 }],
            sizes: Vec::new(),
            is_standardised: false,
            volatility: 0.0,
            horizon: 12,
            scenarios: Vec::new(),
            behaviour: Arc::new(Stated),
            skips_faulty: false,
        }
    }

    /// Adds a `currency` with its `curves`. One unit of it is worth `fx` of the one that is reported in.
    pub fn currency(mut self, currency: &str, curves: impl Into<CurveSet>, fx: f64) -> Self {
        self.currencies.push(Currency { code: code(currency), curves: curves.into(), fx });
        self
    }

    /// Gives a `currency` other shock `sizes` than the rules have, or some where they have none.
    pub fn sizes(mut self, currency: &str, sizes: ShockSizes) -> Self {
        self.sizes.retain(|(own, _)| *own != code(currency));
        self.sizes.push((code(currency), sizes));
        self
    }

    /// The standardised variant: flows are discounted at the midpoints of their buckets, the core
    /// of sight deposits is capped in share and in average maturity, and under the EU's rules it is
    /// first scaled by scenario.
    pub fn standardised(self) -> Self {
        Self { is_standardised: true, ..self }
    }

    /// Sets the normal volatility of floors and caps, such as 0.008 for 80 basis points a year. The
    /// supervisory scenarios raise it by a quarter. Without it they have no time value.
    pub fn volatility(self, volatility: f64) -> Self {
        Self { volatility, ..self }
    }

    /// Projects income over so many `months`, from 1 to 120, in place of 12.
    pub fn horizon(self, months: usize) -> Self {
        Self { horizon: months, ..self }
    }

    /// Adds a `scenario` of your own.
    pub fn scenario(mut self, scenario: OwnScenario) -> Self {
        self.scenarios.push(scenario);
        self
    }

    /// Sets what customers do, in place of [`Stated`].
    pub fn behaviour(self, behaviour: impl Behaviour + 'static) -> Self {
        Self { behaviour: Arc::new(behaviour), ..self }
    }

    /// Leaves out the contracts that cannot be measured, and lists them in
    /// [`BookResult::refused`](super::BookResult::refused). Otherwise they are an error.
    pub fn skip_faulty(self) -> Self {
        Self { skips_faulty: true, ..self }
    }
}

impl fmt::Debug for BookTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BookTest")
            .field("rules", &self.rules)
            .field("tier1", &self.tier1)
            .field("currencies", &self.currencies)
            .field("is_standardised", &self.is_standardised)
            .field("volatility", &self.volatility)
            .field("horizon", &self.horizon)
            .field("scenarios", &self.scenarios)
            .finish_non_exhaustive()
    }
}
