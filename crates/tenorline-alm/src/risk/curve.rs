//! One curve at the horizon.

use std::fmt;
use std::sync::Arc;

use tenorline_curves::{Compounding, KeyRates, Result, Shift, YieldCurve};

pub(super) type SharedCurve = Arc<dyn YieldCurve + Send + Sync>;

/// One of the [`FutureCurves`](super::FutureCurves): today's curve plus a change in its continuous
/// zero rates. Its times count from the horizon. As a [`Shift`] it is that change alone.
#[derive(Clone)]
pub struct FutureCurve {
    pub(super) today: SharedCurve,
    /// The change is linear between these maturities, and flat beyond.
    pub(super) grid: Arc<KeyRates>,
    pub(super) changes: Vec<f64>,
}

impl FutureCurve {
    /// The change at a maturity that has these [`KeyRates::shares`] of the grid.
    #[inline]
    pub(super) fn change_by(&self, shares: &[(usize, f64); 2]) -> f64 {
        shares.iter().map(|&(key, share)| share * self.changes[key]).sum()
    }
}

impl Shift for FutureCurve {
    fn change(&self, time: f64, _rate: f64) -> f64 {
        self.change_by(&self.grid.shares(time))
    }
}

impl YieldCurve for FutureCurve {
    fn discount(&self, time: f64) -> Result<f64> {
        let today = self.today.checked_discount(time)?;
        Ok(today * Compounding::Continuous.discount(self.change(time, 0.0), time)?)
    }
}

impl fmt::Debug for FutureCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FutureCurve")
            .field("maturities", &self.grid.maturities())
            .field("changes", &self.changes)
            .finish_non_exhaustive()
    }
}
