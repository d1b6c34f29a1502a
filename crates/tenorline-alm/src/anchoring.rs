//! Whether a forecast starts from today's curve.

use tenorline_curves::{Compounding, CurveForecast, Warning, YieldCurve};

/// A forecast's start or a swap's first-day value matters once it moves a price by this share.
pub(crate) const MATERIAL: f64 = 0.005;

/// A forecast's yield at horizon 0 less today's.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    maturity: f64,
    size: f64,
}

impl Gap {
    /// What closing it does to that bond's price, as a share.
    pub(crate) fn in_price(&self) -> f64 {
        (self.size * self.maturity).abs()
    }

    /// A warning, if it matters.
    pub(crate) fn warning(&self) -> Option<Warning> {
        (self.in_price() > MATERIAL).then(|| Warning::not_anchored(self.maturity, self.size))
    }
}

/// The gap at the one of the `maturities` whose price it moves most; `None` if the forecast has no horizon 0.
pub(crate) fn starting_gap(
    forecast: &dyn CurveForecast,
    today: &dyn YieldCurve,
    maturities: &[f64],
) -> Option<Gap> {
    let start = forecast.distribution(0.0, maturities).ok()?;
    let mut gaps = Vec::new();
    for (&maturity, start) in maturities.iter().zip(start.mean()) {
        let size = start - today.zero_rate(maturity, Compounding::Continuous).ok()?;
        gaps.push(Gap { maturity, size });
    }
    gaps.into_iter().max_by(|a, b| a.in_price().total_cmp(&b.in_price()))
}
