//! Choosing the bootstrap's block size: algorithm 3.1 of Ledoit and Wolf.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::Serialize;

use super::SharpeComparison;
use super::bootstrap::{BlockBootstrap, Blocks, MAX_REPLICATES, stream};
use crate::{Error, Ols, Result};

/// Periods simulated and dropped before each pseudo-sample.
const BURN_IN: usize = 50;
/// The mean length of the runs in which residuals are resampled.
const MEAN_RUN: f64 = 5.0;

/// Settings for [`SharpeComparison::calibrate`].
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Calibration {
    block_sizes: Vec<usize>,
    samples: usize,
    level: f64,
    bootstrap: BlockBootstrap,
}

impl Calibration {
    /// Tries these block sizes on 1,000 pseudo-samples, each tested at 5% with 199 replicates.
    /// The paper tries 1, 2, 4, 6, 8 and 10.
    pub fn new(block_sizes: &[usize]) -> Self {
        Self {
            block_sizes: block_sizes.to_vec(),
            samples: 1000,
            level: 0.05,
            bootstrap: BlockBootstrap::new(1).replicates(199),
        }
    }

    /// Sets the number of pseudo-samples.
    pub fn samples(self, samples: usize) -> Self {
        Self { samples, ..self }
    }

    /// Sets the level of the test, which the rejection rate should equal.
    pub fn level(self, level: f64) -> Self {
        Self { level, ..self }
    }

    /// Sets the test that is run on each pseudo-sample, and with it the seed. Its block size is ignored.
    pub fn bootstrap(self, bootstrap: BlockBootstrap) -> Self {
        Self { bootstrap, ..self }
    }
}

/// The outcome of [`SharpeComparison::calibrate`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BlockCalibration {
    /// The block size whose rejection rate is nearest the level; the first on a tie.
    pub block_size: usize,
    /// Each block size with the share of pseudo-samples on which it rejected the truth.
    pub rejection_rates: Vec<(usize, f64)>,
}

impl SharpeComparison {
    /// Chooses a block size by simulating from a VAR(1) fitted to the returns, and seeing which
    /// size makes the test reject a true hypothesis as often as it should.
    ///
    /// # Errors
    /// As [`Self::bootstrap`], or if a setting is out of range.
    pub fn calibrate(&self, settings: &Calibration) -> Result<BlockCalibration> {
        let tests: Vec<_> = settings
            .block_sizes
            .iter()
            .map(|&block_size| settings.bootstrap.with_block_size(block_size))
            .collect();
        tests.iter().try_for_each(|test| test.check(self.periods()))?;
        let work = settings
            .samples
            .saturating_mul(tests.len())
            .saturating_mul(settings.bootstrap.replicates);
        if !(1..=MAX_REPLICATES).contains(&work) {
            return Err(Error::invalid(
                "block sizes times samples times replicates",
                work,
                format!("from 1 to {MAX_REPLICATES}"),
            ));
        } else if !(settings.level > 0.0 && settings.level < 1.0) {
            return Err(Error::invalid("the level of the test", settings.level, "between 0 and 1"));
        }
        let model = Var::fit(self)?;
        let rejections = |index: usize| {
            let mut random = stream(settings.bootstrap.seed, index);
            let sample = model.simulate(&mut random)?;
            let observed = (sample.difference() - self.difference()).abs()
                / sample.prewhitened_hac(settings.bootstrap.kernel)?.standard_error;
            let rejects = |test: &BlockBootstrap| {
                test.p_value(Blocks::new(&sample, test).exceeding(
                    observed,
                    test.replicates,
                    &mut random,
                )) <= settings.level
            };
            Ok(tests.iter().map(rejects).collect())
        };
        let outcomes: Vec<Vec<bool>> =
            (0..settings.samples).into_par_iter().map(rejections).collect::<Result<_>>()?;
        let rate = |i: usize| {
            outcomes.iter().filter(|outcome| outcome[i]).count() as f64 / settings.samples as f64
        };
        let rejection_rates: Vec<_> =
            settings.block_sizes.iter().enumerate().map(|(i, &size)| (size, rate(i))).collect();
        let miss = |&(_, rate): &(usize, f64)| (rate - settings.level).abs();
        let block_size = rejection_rates
            .iter()
            .min_by(|a, b| miss(a).total_cmp(&miss(b)))
            .map_or(1, |best| best.0);
        Ok(BlockCalibration { block_size, rejection_rates })
    }
}

/// A VAR(1) with a constant for a pair of series.
struct Var {
    first: [f64; 2],
    equations: [crate::OlsFit; 2],
}

impl Var {
    fn fit(sample: &SharpeComparison) -> Result<Self> {
        let ([a, b], last) = (&sample.returns, sample.periods() - 1);
        let equation = |y: &[f64]| {
            let on_first = Ols::new(&y[1..]).regressor("the first series", &a[..last]);
            match on_first.clone().regressor("the second series", &b[..last]).fit() {
                // The second series adds nothing if it is the first less a fee.
                Err(Error::Collinear { .. }) => on_first.fit(),
                outcome => outcome,
            }
        };
        Ok(Self { first: [a[0], b[0]], equations: [equation(a)?, equation(b)?] })
    }

    /// A sample as long as the original, with residuals drawn by the stationary bootstrap.
    fn simulate(&self, random: &mut Xoshiro256PlusPlus) -> Result<SharpeComparison> {
        let count = self.equations[0].residuals().len();
        let (mut path, mut at) = ([vec![self.first[0]], vec![self.first[1]]], 0);
        for t in 0..count + BURN_IN {
            at = if t == 0 || random.random_bool(1.0 / MEAN_RUN) {
                random.random_range(0..count as u32) as usize
            } else {
                (at + 1) % count
            };
            let before = [path[0][t], path[1][t]];
            for (series, equation) in path.iter_mut().zip(&self.equations) {
                let weights = equation.coefficients();
                let lags = weights[1..].iter().zip(before);
                let expected = lags.fold(weights[0], |sum, (weight, lag)| sum + weight * lag);
                series.push(expected + equation.residuals()[at]);
            }
        }
        SharpeComparison::new(&path[0][BURN_IN..], &path[1][BURN_IN..])
    }
}
