use tenorline_curves::{Month, Warning};

use super::swaps::check_simulation;
use crate::statistics::outcomes_needed;
use crate::{Error, Result};

/// How an [`Outlook`](super::Outlook) is formed. The defaults are the thesis's, but for
/// [`Self::spline`] and [`Self::thesis_swaps`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct OutlookSettings {
    pub(super) window: usize,
    pub(super) expanding: bool,
    pub(super) quantile: f64,
    pub(super) draws: usize,
    seed: u64,
    pub(super) anchored: bool,
    pub(super) spline: bool,
    pub(super) thesis_swaps: bool,
}

impl Default for OutlookSettings {
    fn default() -> Self {
        Self {
            window: 96,
            expanding: false,
            quantile: 0.995,
            draws: 10_000,
            seed: 0,
            anchored: false,
            spline: false,
            thesis_swaps: false,
        }
    }
}

impl OutlookSettings {
    /// A window of 96 months, and collateral at the 99.5th percentile of 10,000 draws with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fits the model to this many months.
    pub fn window(self, months: usize) -> Self {
        Self { window: months, ..self }
    }

    /// Fits the model to all months so far. The window is then the fewest that will do.
    pub fn expanding(self) -> Self {
        Self { expanding: true, ..self }
    }

    /// Adds the model's forecast *change* to today's curve, as
    /// [`Anchored`](tenorline_term_structure::Anchored) does.
    ///
    /// A forecast that starts from today's yields anyway, as the random walk does, is always
    /// anchored: nothing but its interpolation could differ from today's curve.
    pub fn anchored(self) -> Self {
        Self { anchored: true, ..self }
    }

    /// Treats swaps as the thesis does, which is right only for one worth nothing on its first
    /// day. Its fixed leg counts as worth par in the duration, and its first-day value as
    /// collateral received.
    pub fn thesis_swaps(self) -> Self {
        Self { thesis_swaps: true, ..self }
    }

    /// Sets the quantile of the collateral, such as 0.995.
    pub fn quantile(self, quantile: f64) -> Self {
        Self { quantile, ..self }
    }

    /// Sets the number of simulated curves.
    pub fn draws(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// Sets the seed. Each calendar month has a stream of its own, whatever data come before or after.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Takes a bond's expected yield a month on from a cubic spline through the forecasts at the
    /// observed maturities, as the thesis does, although the model gives it exactly.
    pub fn spline(self) -> Self {
        Self { spline: true, ..self }
    }

    /// The first month of the window that ends in month `t`, both counted from the history's first.
    pub(super) fn window_start(&self, t: usize) -> usize {
        if self.expanding { 0 } else { t + 1 - self.window }
    }

    pub(super) fn seed_for(&self, month: Month) -> u64 {
        let months = i64::from(month.year()) * 12 + i64::from(month.month());
        self.seed.wrapping_mul(1 << 20 | 1).wrapping_add(months as u64)
    }

    /// What is doubtful about the collateral under these settings.
    pub(super) fn collateral_warning(&self) -> Option<Warning> {
        let (quantile, needed) = (self.quantile, outcomes_needed(self.quantile));
        let message = if quantile < 0.5 {
            format!("the quantile {quantile} is a gain, not a loss; for the worst 0.5% give 0.995")
        } else if (self.draws as f64) < needed {
            format!(
                "{} draws are too few to find the quantile {quantile} of the collateral; take at least {needed}",
                self.draws
            )
        } else {
            return None;
        };
        Some(Warning::Other { message })
    }

    pub(super) fn check(&self) -> Result<()> {
        check_simulation(self.quantile, self.draws)?;
        if self.window < 3 {
            Err(Error::invalid("the window", self.window, "at least 3 months"))
        } else {
            Ok(())
        }
    }
}
