//! Whether a kernel reaches too far for the sample, or not far enough.

use faer::Mat;

use super::Kernel;
use super::long_run::Series;
use crate::{Caveat, Error, Panel, Result};

/// From this mean weight over all pairs of rows, tests are doubtful.
const WIDE: f64 = 0.3;
/// The mean weight of the Bartlett kernel over one series, at a bandwidth of its whole length.
const WHOLE_SERIES: f64 = 2.0 / 3.0;

/// A kernel laid over the rows of a panel.
pub(super) struct Reach<'a> {
    pub kernel: Kernel,
    pub bandwidth: f64,
    pub panel: &'a Panel,
}

impl Reach<'_> {
    /// Whether the bandwidth is more than the periods of any unit.
    fn exceeds_every_unit(&self) -> bool {
        self.bandwidth > self.panel.longest_span() as f64 + 1.0
    }

    /// Beyond the sample, a wider bandwidth only shrinks the covariance towards zero. Over many
    /// units it tends to that of clusters instead, which is sound.
    pub(super) fn check(&self) -> Result<()> {
        if self.wide_share().is_some_and(|share| share > WHOLE_SERIES) && self.exceeds_every_unit()
        {
            let periods = self.panel.longest_span() + 1;
            let requirement = format!(
                "at most the {periods} periods of the sample ({} lags), beyond which standard errors shrink to zero",
                periods - 1
            );
            return Err(Error::invalid("the bandwidth", self.bandwidth, requirement));
        }
        Ok(())
    }

    pub(super) fn caveat(&self) -> Option<Caveat> {
        if self.bandwidth <= 1.0 {
            return None;
        }
        let mut pairs = self.panel.by_unit().flat_map(|unit| unit.windows(2));
        if !pairs.any(|pair| (pair[1].since(&pair[0]) as f64) < self.bandwidth) {
            return Some(Caveat::NoLaggedPairs);
        }
        self.wide_share().map(|share| Caveat::WideBandwidth { share })
    }

    /// The mean weight over all pairs of rows, if it is [`WIDE`].
    fn wide_share(&self) -> Option<f64> {
        let rows = self.panel.rows() as f64;
        // No kernel's weights add up to twice its bandwidth.
        if 2.0 * self.bandwidth < WIDE * rows {
            return None;
        }
        let ones = Mat::ones(self.panel.rows(), 1);
        let series = Series { columns: &ones, scale: None, panel: self.panel };
        let share = series.long_run(self.kernel, self.bandwidth)[(0, 0)] / (rows * rows);
        (share >= WIDE).then_some(share)
    }
}
