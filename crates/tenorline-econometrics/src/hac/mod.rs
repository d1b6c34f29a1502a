//! Covariances for errors that are correlated over time.

pub(crate) mod bandwidth;
mod kernel;
pub(crate) mod long_run;
pub(crate) mod prewhiten;
mod reach;

pub use bandwidth::Bandwidth;
pub use kernel::Kernel;

use crate::covariance::absorbed;
use crate::linear::dot;
use crate::panel::number;
use crate::{Covariance, CovarianceEstimator, Error, Panel, Result, Scores};
use long_run::Series;
use prewhiten::Prewhitened;
use reach::Reach;

/// A covariance that is consistent under heteroskedasticity and autocorrelation. With a
/// [`Panel`], lags stay within a unit and count periods, so a hole is a hole.
///
/// It fails if a fixed bandwidth is not positive or is longer than the one series that it covers,
/// or if the data are too few or too regular for an automatic bandwidth or for prewhitening. A
/// bandwidth that covers much of the sample, or no pair of rows, gives a [`Caveat`](crate::Caveat).
///
/// ```
/// use tenorline_econometrics::{Bandwidth, Hac, Kernel};
///
/// let stata = Hac::newey_west(4).small_sample();
/// let andrews_monahan = Hac::new(Kernel::QuadraticSpectral, Bandwidth::Andrews).prewhitened();
/// # let _ = (stata, andrews_monahan);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Hac {
    kernel: Kernel,
    bandwidth: Bandwidth,
    prewhitened: bool,
    small_sample: bool,
    weigh_constant: bool,
}

impl Hac {
    /// Weighs the autocovariances of the scores by `kernel`, as far as `bandwidth` reaches.
    pub fn new(kernel: Kernel, bandwidth: Bandwidth) -> Self {
        Self { kernel, bandwidth, prewhitened: false, small_sample: false, weigh_constant: false }
    }

    /// Newey and West (1987): weights `1 − j/(lags + 1)`.
    pub fn newey_west(lags: usize) -> Self {
        Self::new(Kernel::Bartlett, Bandwidth::Lags(lags))
    }

    /// Takes a VAR(1) out of the scores first and puts it back afterwards (Andrews and Monahan, 1992).
    pub fn prewhitened(self) -> Self {
        Self { prewhitened: true, ..self }
    }

    /// Multiplies by `n / (n − k)`.
    pub fn small_sample(self) -> Self {
        Self { small_sample: true, ..self }
    }

    /// Lets the constant's score count in an automatic bandwidth. By default it does so only if it
    /// is the only regressor.
    pub fn weigh_constant(self) -> Self {
        Self { weigh_constant: true, ..self }
    }

    /// The covariance from `series`, which holds scores or sums of them in the orthonormal basis.
    fn estimate(&self, name: &str, scores: &Scores, series: Series) -> Result<Covariance> {
        let floor = scores.variance_floor();
        let filter =
            if self.prewhitened { Some(Prewhitened::of_scores(series, floor)?) } else { None };
        let filtered = filter.as_ref().map_or(series, Prewhitened::series);
        // Automatic bandwidths are defined on the regressors' own scores. Some are zero but for
        // rounding, such as that of a dummy for one row.
        let size = scores.names().len();
        let counts = |&j: &usize| self.weigh_constant || scores.constant != Some(j) || size == 1;
        let columns = (0..size).filter(counts).filter_map(|j| {
            let column = filtered.combine(scores.solution.triangle.column(j).as_slice());
            (dot(&column, &column) > floor * scores.solution.length(j).powi(2)).then_some(column)
        });
        let bandwidth = self.bandwidth.resolve(
            self.kernel,
            columns,
            filtered.panel,
            series.panel.rows(),
            self.prewhitened,
        )?;
        let reach = Reach { kernel: self.kernel, bandwidth, panel: series.panel };
        if matches!(self.bandwidth, Bandwidth::Lags(_) | Bandwidth::Fixed(_)) {
            reach.check()?;
        }

        let mut meat = filtered.long_run(self.kernel, bandwidth);
        if let Some(filter) = &filter {
            meat = filter.recolour(meat)?;
        }
        let (factor, note) = if self.small_sample {
            (scores.small_sample_factor(), "times n/(n-k)")
        } else {
            (1.0, "no small-sample factor")
        };
        let convention = format!(
            "{name}, {} kernel, {}{}{}, {note}",
            self.kernel,
            self.bandwidth.describe(self.kernel, bandwidth),
            if series.panel.units() > 1 { " within units" } else { "" },
            if self.prewhitened { ", prewhitened" } else { "" },
        );
        Ok(Covariance::from_meat(convention, scores, meat * factor)?
            .with_bandwidth(bandwidth)
            .with_caveat(reach.caveat()))
    }
}

impl CovarianceEstimator for Hac {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        let panel = scores.panel();
        let series =
            Series { columns: &scores.solution.basis, scale: Some(scores.residuals()), panel };
        let covariance = self.estimate("HAC", scores, series)?;
        // A kernel that covers whole units treats them much as clusters.
        let covers_units = |bandwidth: f64| bandwidth > panel.longest_span() as f64;
        let absorbed = if panel.units() > 1 && covariance.bandwidth().is_some_and(covers_units) {
            absorbed::in_groups(scores, panel.units(), &panel.unit_of_rows())?
        } else {
            absorbed::in_rows(scores)
        };
        Ok(covariance.blind_to(absorbed))
    }
}

/// Driscoll and Kraay (1998): a [`Hac`] estimate on the scores summed over units in each period,
/// so it also allows for correlation across units. It needs many periods, and fails with one.
#[derive(Debug, Clone, PartialEq)]
pub struct DriscollKraay {
    over_time: Hac,
}

impl DriscollKraay {
    /// With any kernel, bandwidth and small-sample factor. Bandwidth rules count periods, not rows.
    pub fn new(over_time: Hac) -> Self {
        Self { over_time }
    }

    /// With Newey-West weights over `lags` periods.
    pub fn lags(lags: usize) -> Self {
        Self::new(Hac::newey_west(lags))
    }
}

impl CovarianceEstimator for DriscollKraay {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        let mut by_row = vec![0; scores.panel().rows()];
        scores.panel().cells().iter().for_each(|cell| by_row[cell.row] = cell.period);
        let (periods, period_of) = number(&by_row);
        if periods.len() < 2 {
            return Err(Error::invalid(
                "the number of periods",
                periods.len(),
                "at least 2 for Driscoll-Kraay",
            ));
        }
        let panel = Panel::series(&periods.into_iter().copied().collect::<Vec<_>>())?;
        let sums = scores.summed(panel.rows(), &period_of);
        let series = Series { columns: &sums, scale: None, panel: &panel };
        let covariance = self.over_time.estimate("Driscoll-Kraay", scores, series)?;
        let absorbed = absorbed::in_groups(scores, panel.rows(), &period_of)?;
        Ok(covariance.blind_to(absorbed).summed_in(panel.rows(), "periods"))
    }
}
