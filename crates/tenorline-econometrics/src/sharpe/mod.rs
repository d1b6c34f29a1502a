//! Tests that two Sharpe ratios are equal.

mod bootstrap;
mod calibration;

use faer::Mat;
use nalgebra::DVector;
use serde::Serialize;

pub use bootstrap::BlockBootstrap;
pub use calibration::{BlockCalibration, Calibration};

use crate::error::check_column;
use crate::hac::{bandwidth::andrews, long_run::Series, prewhiten::Prewhitened};
use crate::{Error, Kernel, Panel, Result};

/// The fewest pairs of returns that can be tested.
const MIN_PERIODS: usize = 10;

/// Two series of excess returns over the same periods, whose Sharpe ratios are compared
/// (Ledoit and Wolf, 2008). The ratios are per period, not annualised.
///
/// The automatic bandwidth and the prewhitening depend a little on the unit of the returns.
/// Ledoit and Wolf use percent.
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
        let ([a, b], periods) = (self.sharpe_ratios(), self.periods() as f64);
        let products = self.returns[0]
            .iter()
            .zip(&self.returns[1])
            .map(|(x, y)| (x - self.means[0]) * (y - self.means[1]));
        let correlation =
            products.sum::<f64>() / periods / (self.variances[0].sqrt() * self.variances[1].sqrt());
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
    /// # Errors
    /// As [`Self::hac`].
    pub fn prewhitened_hac(&self, kernel: Kernel) -> Result<SharpeTest> {
        self.kernel_test(kernel, true)
    }

    fn periods(&self) -> usize {
        self.returns[0].len()
    }

    fn difference(&self) -> f64 {
        let [first, second] = self.sharpe_ratios();
        first - second
    }

    fn kernel_test(&self, kernel: Kernel, prewhitened: bool) -> Result<SharpeTest> {
        let squares = [0, 1].map(|i| self.variances[i] + self.means[i].powi(2));
        let moment = |t: usize, j: usize| {
            if j < 2 {
                self.returns[j][t] - self.means[j]
            } else {
                self.returns[j - 2][t].powi(2) - squares[j - 2]
            }
        };
        let (columns, panel) =
            (Mat::from_fn(self.periods(), 4, moment), Panel::consecutive(self.periods()));
        let moments = Series { columns: &columns, scale: None, panel: &panel };
        let filter = prewhitened.then(|| Prewhitened::new(moments, Some(0.97))).transpose()?;
        let series = filter.as_ref().map_or(moments, Prewhitened::series);

        let rows = series.panel.rows() as f64;
        let bandwidth =
            andrews(kernel, (0..4).map(|j| series.columns.col_as_slice(j).to_vec()), series.panel)?;
        let bandwidth =
            if kernel == Kernel::QuadraticSpectral { bandwidth } else { bandwidth.min(rows - 1.0) };
        let mut long_run = series.long_run(kernel, bandwidth) / (rows - 4.0);
        if let Some(filter) = &filter {
            long_run = filter.recolour(long_run)?;
        }
        let [a, b] = self.variances.map(|variance| variance.powf(1.5));
        let gradient = DVector::from_vec(vec![
            squares[0] / a,
            -squares[1] / b,
            -0.5 * self.means[0] / a,
            0.5 * self.means[1] / b,
        ]);
        let convention = format!(
            "Ledoit-Wolf, {kernel} kernel{}",
            if prewhitened { ", prewhitened" } else { "" }
        );
        self.normal_test(convention, gradient.dot(&(long_run * &gradient)), Some(bandwidth))
    }

    /// `variance` is that of the difference, times the number of periods.
    fn normal_test(
        &self,
        convention: String,
        variance: f64,
        bandwidth: Option<f64>,
    ) -> Result<SharpeTest> {
        if !(variance > 1e-13 && variance.is_finite()) {
            return Err(Error::Degenerate(
                "one series is a multiple of the other, so their Sharpe ratios cannot differ"
                    .into(),
            ));
        }
        let (difference, standard_error) =
            (self.difference(), (variance / self.periods() as f64).sqrt());
        let p_value = crate::inference::chi_squared_tail((difference / standard_error).powi(2), 1);
        Ok(SharpeTest { convention, difference, standard_error, bandwidth, p_value })
    }
}
