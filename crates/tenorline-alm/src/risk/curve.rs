//! One curve at the horizon.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use tenorline_curves::{Compounding, KeyRates, Result, Shift, YieldCurve};

pub(super) type SharedCurve = Arc<dyn YieldCurve + Send + Sync>;

/// One of the [`FutureCurves`](super::FutureCurves): today's curve plus a change in its continuous
/// zero rates. Its times count from the horizon. As a [`Shift`] it is that change alone.
#[derive(Clone)]
pub struct FutureCurve {
    today: SharedCurve,
    /// The change is linear between these maturities, and flat beyond.
    grid: Arc<KeyRates>,
    changes: Vec<f64>,
    /// On today's curve, the bits of the longest time that was asked for. They order as the times do.
    asked: Option<Arc<AtomicU64>>,
}

impl FutureCurve {
    pub(super) fn new(today: &SharedCurve, grid: &Arc<KeyRates>, changes: Vec<f64>) -> Self {
        Self { today: today.clone(), grid: grid.clone(), changes, asked: None }
    }

    /// Today's curve, which remembers how far it is read.
    pub(super) fn unchanged(today: &SharedCurve) -> Result<Self> {
        let grid = Arc::new(KeyRates::new(&[1.0])?);
        Ok(Self { asked: Some(Arc::default()), ..Self::new(today, &grid, vec![0.0]) })
    }

    /// The longest time at which it or a clone was read.
    pub(super) fn longest_asked(&self) -> f64 {
        self.asked.as_ref().map_or(0.0, |asked| f64::from_bits(asked.load(Ordering::Relaxed)))
    }

    /// The change at a maturity that has these [`KeyRates::shares`] of the grid.
    #[inline]
    pub(super) fn change_by(&self, shares: &[(usize, f64); 2]) -> f64 {
        shares.iter().map(|&(key, share)| share * self.changes[key]).sum()
    }
}

impl Shift for FutureCurve {
    fn change(&self, time: f64, _rate: f64) -> f64 {
        if let Some(asked) = self.asked.as_ref().filter(|_| time > 0.0) {
            asked.fetch_max(time.to_bits(), Ordering::Relaxed);
        }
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
