//! Tests that two Sharpe ratios are equal.

mod bootstrap;
mod calibration;

use faer::Mat;
use nalgebra::{DMatrix, DVector};
use serde::Serialize;

pub use bootstrap::BlockBootstrap;
pub use calibration::{BlockCalibration, Calibration};

use crate::distributions::chi_squared_tail;
use crate::error::check_column;
use crate::hac::{bandwidth::andrews, long_run::Series, prewhiten::Prewhitened};
use crate::linear::dot;
use crate::{Error, Kernel, Panel, Result};

/// The fewest pairs of returns that can be tested.
const MIN_PERIODS: usize = 10;
/// The largest singular value that the prewhitening filter may have.
const CAP: f64 = 0.97;
/// Capping mixes the moments. If their lengths differ by more than this factor, the rounding
/// errors of the longest swamp the shortest.
const MAX_IMBALANCE: f64 = 1e6;
/// Up to this, the variance of a difference times the periods is rounding noise. It has no unit.
const LEAST_VARIANCE: f64 = 1e-13;

/// Two series of excess returns over the same periods, whose Sharpe ratios are compared
/// (Ledoit and Wolf, 2008). The ratios are per period, not annualised.
///
/// The automatic bandwidth and the prewhitening depend on the unit of the returns, which can move
/// a standard error by a fifth. Ledoit and Wolf use percent.
///
/// ```
/// use tenorline_econometrics::{BlockBootstrap, Kernel, SharpeComparison};
///
/// let a: Vec<f64> = (0..60).map(|t| 0.6 + 2.0 * f64::from(t * t).sin()).collect();
/// let b: Vec<f64> = (0..60).map(|t| 0.5 + 2.0 * f64::from(t * t * 3).cos()).collect();
///
/// let pair = SharpeComparison::new(&a, &b)?;
/// assert!(pair.prewhitened_hac(Kernel::Parzen)?.p_value > 0.05);
/// assert!(pair.bootstrap(&BlockBootstrap::new(4).seed(7))?.p_value > 0.05);
/// # Ok::<(), tenorline_econometrics::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct SharpeComparison {
    returns: [Vec<f64>; 2],
    means: [f64; 2],
    /// With the divisor T.
    variances: [f64; 2],
}

/// The outcome of a two-sided test that two Sharpe ratios are equal.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SharpeTest {
    /// The test and its settings, in words.
    pub convention: String,
    /// The first Sharpe ratio less the second.
    pub difference: f64,
    /// The standard error of that difference.
    pub standard_error: f64,
    /// The kernel's bandwidth, where one was used.
    pub bandwidth: Option<f64>,
    /// The p-value.
    pub p_value: f64,
}

impl SharpeComparison {
    /// Compares `first` with `second`.
    ///
    /// # Errors
    /// Unless both have the same length of at least 10, are finite, and vary.
    pub fn new(first: &[f64], second: &[f64]) -> Result<Self> {
        let periods = first.len();
        if periods < MIN_PERIODS {
            return Err(Error::invalid(
                "the number of returns",
                periods,
                format!("at least {MIN_PERIODS}"),
            ));
        }
        let moments = |name: &str, returns: &[f64]| {
            check_column(name, returns, periods)?;
            let mean = returns.iter().sum::<f64>() / periods as f64;
            let variance =
                returns.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / periods as f64;
            if variance > 1e-24 * mean * mean {
                Ok((mean, variance))
            } else {
                Err(Error::invalid(name, "constant", "one that varies"))
            }
        };
        let (a, b) = (moments("the first series", first)?, moments("the second series", second)?);
        Ok(Self {
            returns: [first.to_vec(), second.to_vec()],
            means: [a.0, b.0],
            variances: [a.1, b.1],
        })
    }

    /// Each mean over its sample standard deviation.
    pub fn sharpe_ratios(&self) -> [f64; 2] {
        let periods = self.periods() as f64;
        [0, 1].map(|i| self.means[i] / (self.variances[i] * periods / (periods - 1.0)).sqrt())
    }

    /// The test of Jobson and Korkie with Memmel's correction. It assumes independent normal
    /// returns, and rejects too often when they have fat tails or serial correlation.
    ///
    /// # Errors
    /// If one series is a multiple of the other.
    pub fn jobson_korkie_memmel(&self) -> Result<SharpeTest> {
        let ([a, b], correlation) = (self.sharpe_ratios(), self.correlation());
        let variance =
            2.0 - 2.0 * correlation + 0.5 * (a * a + b * b) - a * b * correlation * correlation;
        self.normal_test("Jobson-Korkie-Memmel".into(), variance, None)
    }

    /// Ledoit and Wolf's test with a kernel estimate and Andrews's bandwidth. Their paper uses
    /// the quadratic-spectral kernel, their code Parzen's.
    ///
    /// # Errors
    /// If one series is a multiple of the other, or they are too regular for a bandwidth.
    pub fn hac(&self, kernel: Kernel) -> Result<SharpeTest> {
        self.kernel_test(kernel, false)
    }

    /// [`Self::hac`] after prewhitening, with singular values capped at 0.97 as in Andrews and Monahan (1992).
    ///
    /// The filter is a VAR of both returns and their squares. Where those four are collinear, as
    /// for a series and itself less a fee, or differ in size a millionfold, it is an AR(1) of the
    /// one combination of them that moves the difference. The convention then says so.
    ///
    /// # Errors
    /// As [`Self::hac`].
    pub fn prewhitened_hac(&self, kernel: Kernel) -> Result<SharpeTest> {
        self.kernel_test(kernel, true)
    }

    fn periods(&self) -> usize {
        self.returns[0].len()
    }

    fn correlation(&self) -> f64 {
        let [first, second] = &self.returns;
        let products =
            first.iter().zip(second).map(|(x, y)| (x - self.means[0]) * (y - self.means[1]));
        products.sum::<f64>()
            / self.periods() as f64
            / (self.variances[0].sqrt() * self.variances[1].sqrt())
    }

    fn difference(&self) -> f64 {
        let [first, second] = self.sharpe_ratios();
        first - second
    }

    /// Each period's returns and their squares, less their means.
    fn moments(&self) -> Mat<f64> {
        Mat::from_fn(self.periods(), 4, |t, j| match j {
            0 | 1 => self.returns[j][t] - self.means[j],
            _ => self.returns[j - 2][t].powi(2) - self.mean_square(j - 2),
        })
    }

    fn mean_square(&self, series: usize) -> f64 {
        self.variances[series] + self.means[series].powi(2)
    }

    /// How the difference moves with the means of the moments.
    fn gradient(&self) -> [f64; 4] {
        let [a, b] = self.variances.map(|variance| variance.powf(1.5));
        [
            self.mean_square(0) / a,
            -self.mean_square(1) / b,
            -0.5 * self.means[0] / a,
            0.5 * self.means[1] / b,
        ]
    }

    /// The moments times the gradient, as one column, in a form that does not cancel.
    fn influence(&self) -> Mat<f64> {
        let on_ratio = |series: usize, t: usize| {
            let (mean, deviation) = (self.means[series], self.variances[series].sqrt());
            let z = (self.returns[series][t] - mean) / deviation;
            z - 0.5 * mean / deviation * (z * z - 1.0)
        };
        Mat::from_fn(self.periods(), 1, |t, _| on_ratio(0, t) - on_ratio(1, t))
    }

    fn kernel_test(&self, kernel: Kernel, prewhitened: bool) -> Result<SharpeTest> {
        let (influence, moments) = (self.influence(), self.moments());
        self.check_variance(influence.squared_norm_l2() / self.periods() as f64)?;
        let panel = Panel::consecutive(self.periods());
        let [influence, moments] =
            [&influence, &moments].map(|columns| Series { columns, scale: None, panel: &panel });

        let (how, LongRun { variance, bandwidth }) = if !prewhitened {
            ("", LongRun::unfiltered(moments, influence, kernel)?)
        } else if let Some(filter) = joint_filter(moments) {
            (", prewhitened", LongRun::prewhitened(&filter, &self.gradient(), kernel)?)
        } else {
            let filter = Prewhitened::new(influence, Some(CAP))?;
            (", prewhitened as one series", LongRun::prewhitened(&filter, &[1.0], kernel)?)
        };
        self.normal_test(format!("Ledoit-Wolf, {kernel} kernel{how}"), variance, Some(bandwidth))
    }

    /// Requires a `variance` of the difference, times the periods, that is more than rounding.
    fn check_variance(&self, variance: f64) -> Result<()> {
        if variance > LEAST_VARIANCE && variance.is_finite() {
            return Ok(());
        }
        let reason = if self.correlation() > 1.0 - 1e-12 && self.difference().abs() < 1e-6 {
            "one series is a multiple of the other, to six digits or more, so their Sharpe ratios \
             cannot differ"
        } else {
            "the returns are so regular that the difference of their Sharpe ratios has no sampling \
             error to test it against"
        };
        Err(Error::Degenerate(reason.into()))
    }

    /// `variance` is that of the difference, times the number of periods.
    fn normal_test(
        &self,
        convention: String,
        variance: f64,
        bandwidth: Option<f64>,
    ) -> Result<SharpeTest> {
        self.check_variance(variance)?;
        let (difference, standard_error) =
            (self.difference(), (variance / self.periods() as f64).sqrt());
        let p_value = chi_squared_tail((difference / standard_error).powi(2), 1);
        Ok(SharpeTest { convention, difference, standard_error, bandwidth, p_value })
    }
}

/// The capped VAR of all four moments, if it can be computed.
fn joint_filter(moments: Series) -> Option<Prewhitened> {
    let lengths = [0, 1, 2, 3].map(|j| moments.columns.col(j).norm_l2());
    let longest = lengths.into_iter().fold(0.0, f64::max);
    if lengths.iter().any(|length| length * MAX_IMBALANCE < longest) {
        return None;
    }
    Prewhitened::new(moments, Some(CAP)).ok()
}

/// A kernel estimate of the long-run variance of a weighted sum of columns.
struct LongRun {
    variance: f64,
    bandwidth: f64,
}

impl LongRun {
    /// The `moments` set the bandwidth. Their `influence` gives the variance, as it has no unit.
    fn unfiltered(moments: Series, influence: Series, kernel: Kernel) -> Result<Self> {
        let bandwidth = bandwidth_of(moments, kernel)?;
        Ok(Self { variance: covariance_of(influence, kernel, bandwidth)[(0, 0)], bandwidth })
    }

    fn prewhitened(filter: &Prewhitened, weights: &[f64], kernel: Kernel) -> Result<Self> {
        let bandwidth = bandwidth_of(filter.series(), kernel)?;
        let matrix = filter.recolour(covariance_of(filter.series(), kernel, bandwidth))?;
        let variance = dot((matrix * DVector::from_column_slice(weights)).as_slice(), weights);
        Ok(Self { variance, bandwidth })
    }
}

fn bandwidth_of(series: Series, kernel: Kernel) -> Result<f64> {
    let columns = (0..series.columns.ncols()).map(|j| series.columns.col_as_slice(j).to_vec());
    let bandwidth = andrews(kernel, columns, series.panel)?;
    let longest = series.panel.rows() as f64 - 1.0;
    Ok(if kernel == Kernel::QuadraticSpectral { bandwidth } else { bandwidth.min(longest) })
}

/// The long-run covariance, with Ledoit and Wolf's correction for four estimated moments.
fn covariance_of(series: Series, kernel: Kernel, bandwidth: f64) -> DMatrix<f64> {
    series.long_run(kernel, bandwidth) / (series.panel.rows() as f64 - 4.0)
}
