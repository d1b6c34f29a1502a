//! What a factor model misses: its fitting errors, and how they move.

use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, StandardNormal};
use serde::Serialize;
use tenorline_curves::{KeyRates, Warning};

/// A root mean squared error above this is a poor fit. Ordinary fits to US and German yields stay
/// under these 40 basis points even at their shortest and longest maturity.
const POOR_FIT: f64 = 40e-4;

/// Observed less fitted yields at one maturity, as decimals. The fit uses the filtered factors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MaturityErrors {
    /// The maturity, in years.
    pub maturity: f64,
    /// The mean error.
    pub mean: f64,
    /// The root mean squared error.
    pub rmse: f64,
}

/// The error at one maturity, as an AR(1) around its mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ErrorProcess {
    mean: f64,
    /// The standard deviation around the mean.
    deviation: f64,
    /// The correlation from one date to the next, from 0 to 1.
    persistence: f64,
}

impl ErrorProcess {
    /// Errors that are new on every date, as the likelihood has them.
    pub(crate) fn independent(deviation: f64) -> Self {
        Self { mean: 0.0, deviation, persistence: 0.0 }
    }

    /// The process with the mean, the variance and the mean squared change of these `errors`.
    pub(crate) fn fit(errors: &[Option<f64>]) -> Self {
        let known = || errors.iter().flatten();
        let mean = average(known().copied()).unwrap_or(0.0);
        let variance = average(known().map(|error| (error - mean).powi(2))).unwrap_or(0.0);
        let squared_changes =
            errors.windows(2).filter_map(|pair| Some((pair[1]? - pair[0]?).powi(2)));
        let persistence = match average(squared_changes) {
            Some(squared_change) if variance > 0.0 => 1.0 - squared_change / (2.0 * variance),
            _ => 0.0,
        };
        Self { mean, deviation: variance.sqrt(), persistence: persistence.max(0.0) }
    }

    pub(crate) fn rmse(&self) -> f64 {
        self.mean.hypot(self.deviation)
    }

    /// The correlation of two errors that are `steps` apart.
    fn correlation(&self, steps: f64) -> f64 {
        self.persistence.powf(steps)
    }

    /// The standard deviation of the error's change over `steps`: `σ √(2 (1 − ρˢ))`.
    fn change(&self, steps: f64) -> f64 {
        self.deviation * (2.0 * (1.0 - self.correlation(steps))).sqrt()
    }
}

fn average(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// A model's errors at each observed maturity.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Misfit {
    pub maturities: KeyRates,
    pub processes: Vec<ErrorProcess>,
}

impl Misfit {
    pub(crate) fn by_maturity(&self) -> Vec<MaturityErrors> {
        let summary = |(&maturity, process): (&f64, &ErrorProcess)| MaturityErrors {
            maturity,
            mean: process.mean,
            rmse: process.rmse(),
        };
        self.maturities.maturities().iter().zip(&self.processes).map(summary).collect()
    }

    /// A warning for the maturity that is fitted worst, if that is poor.
    pub(crate) fn warning(&self) -> Option<Warning> {
        let worst = self.by_maturity().into_iter().max_by(|a, b| a.rmse.total_cmp(&b.rmse))?;
        (worst.rmse > POOR_FIT).then(|| Warning::poor_fit(worst.maturity, worst.rmse))
    }

    /// What an error of each of these `sizes`, one for each observed maturity, does to the yields
    /// at `maturities`. It is interpolated linearly between the observed ones, and flat beyond.
    pub(crate) fn shocks(&self, sizes: &[f64], maturities: &[f64]) -> Vec<Vec<f64>> {
        let mut shocks = vec![vec![0.0; maturities.len()]; sizes.len()];
        for (i, &maturity) in maturities.iter().enumerate() {
            for (observed, share) in self.maturities.shares(maturity) {
                shocks[observed][i] += share * sizes[observed];
            }
        }
        shocks.retain(|shock| shock.iter().any(|&size| size != 0.0));
        shocks
    }

    /// The standard deviation of each error's change over `steps`.
    pub(crate) fn changes(&self, steps: f64) -> Vec<f64> {
        self.processes.iter().map(|process| process.change(steps)).collect()
    }

    /// Adds to each curve of `path`, which are `steps` apart, the errors' random change since its start.
    pub(crate) fn add_changes(
        &self,
        path: &mut [Vec<f64>],
        steps: f64,
        maturities: &[f64],
        random: &mut Xoshiro256PlusPlus,
    ) {
        let mut normal = || -> f64 { StandardNormal.sample(random) };
        let start: Vec<f64> =
            self.processes.iter().map(|process| process.deviation * normal()).collect();
        let mut errors = start.clone();
        for yields in path {
            for (error, process) in errors.iter_mut().zip(&self.processes) {
                let kept = process.correlation(steps);
                *error = kept * *error + process.deviation * (1.0 - kept * kept).sqrt() * normal();
            }
            for (value, &maturity) in yields.iter_mut().zip(maturities) {
                for (observed, share) in self.maturities.shares(maturity) {
                    *value += share * (errors[observed] - start[observed]);
                }
            }
        }
    }
}
