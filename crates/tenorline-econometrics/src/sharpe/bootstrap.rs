//! The studentised circular block bootstrap.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{SharpeComparison, SharpeTest};
use crate::linear::vectorised;
use crate::{Error, Kernel, Result};

/// The most replicates that one test or one calibration may draw.
pub(super) const MAX_REPLICATES: usize = 100_000_000;
/// Replicates that share one random stream. Streams do not depend on the number of threads.
const CHUNK: usize = 1024;
/// Replicates whose statistics are computed side by side.
const BATCH: usize = 32;
/// A resample with less than this share of the sample's variance is constant.
const CONSTANT_RESAMPLE: f64 = 1e-12;

/// Settings for [`SharpeComparison::bootstrap`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct BlockBootstrap {
    block_size: usize,
    pub(super) replicates: usize,
    pub(super) kernel: Kernel,
    small_sample: bool,
    pub(super) seed: u64,
}

impl BlockBootstrap {
    /// Resamples blocks of `block_size` periods, as the paper describes: 4,999 replicates, the
    /// quadratic-spectral kernel and no small-sample factor. The seed is 0.
    pub fn new(block_size: usize) -> Self {
        Self {
            block_size,
            replicates: 4999,
            kernel: Kernel::QuadraticSpectral,
            small_sample: false,
            seed: 0,
        }
    }

    /// Sets the number of replicates.
    pub fn replicates(self, replicates: usize) -> Self {
        Self { replicates, ..self }
    }

    /// Sets the kernel of the original sample's prewhitened standard error. Wolf's code has Parzen's.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Multiplies each replicate's variance by `T/(T − 4)`, as Wolf's code does.
    pub fn small_sample(self) -> Self {
        Self { small_sample: true, ..self }
    }

    /// Sets the seed. The same seed gives the same p-value on any number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(super) fn with_block_size(self, block_size: usize) -> Self {
        Self { block_size, ..self }
    }

    pub(super) fn check(&self, periods: usize) -> Result<()> {
        if !(1..=periods / 2).contains(&self.block_size) {
            return Err(Error::invalid(
                "the block size",
                self.block_size,
                format!("from 1 to {}, half the periods", periods / 2),
            ));
        } else if !(1..=MAX_REPLICATES).contains(&self.replicates) {
            return Err(Error::invalid(
                "the number of replicates",
                self.replicates,
                format!("from 1 to {MAX_REPLICATES}"),
            ));
        }
        Ok(())
    }

    pub(super) fn p_value(&self, exceeding: usize) -> f64 {
        (1 + exceeding) as f64 / (1 + self.replicates) as f64
    }
}

impl SharpeComparison {
    /// Ledoit and Wolf's bootstrap test, the most reliable one for short samples.
    /// [`Self::calibrate`] chooses its block size.
    ///
    /// # Errors
    /// As [`Self::prewhitened_hac`], or if a setting is out of range.
    pub fn bootstrap(&self, settings: &BlockBootstrap) -> Result<SharpeTest> {
        settings.check(self.periods())?;
        let test = self.prewhitened_hac(settings.kernel)?;
        let observed = test.difference.abs() / test.standard_error;
        let blocks = Blocks::new(self, settings);
        let count = |chunk: usize| {
            blocks.exceeding(
                observed,
                CHUNK.min(settings.replicates - chunk * CHUNK),
                &mut stream(settings.seed, chunk),
            )
        };
        let exceeding = (0..settings.replicates.div_ceil(CHUNK)).into_par_iter().map(count).sum();
        let factor = if settings.small_sample { ", times T/(T-4)" } else { "" };
        let convention = format!(
            "{}; bootstrap of {} replicates in blocks of {}{factor}",
            test.convention, settings.replicates, settings.block_size
        );
        Ok(SharpeTest { convention, p_value: settings.p_value(exceeding), ..test })
    }
}

/// An independent random stream for each `index`.
pub(super) fn stream(seed: u64, index: usize) -> Xoshiro256PlusPlus {
    let scrambled: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
    Xoshiro256PlusPlus::seed_from_u64(scrambled.wrapping_add(index as u64))
}

/// Four moments, their ten products, and room to fill two cache lines.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Sums([f64; 16]);

const PAIRS: [(usize, usize); 10] =
    [(0, 0), (1, 1), (2, 2), (3, 3), (0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];

impl Sums {
    #[inline(always)]
    fn add(&mut self, other: &Self) {
        for j in 0..16 {
            self.0[j] += other.0[j];
        }
    }
}

/// Every block's moments, so that a replicate costs one vector addition for each block.
/// Returns are in units of their own deviation, so that no fourth power overflows or vanishes.
pub(super) struct Blocks {
    /// By first period. The moments are the block's means of both returns and of their squared
    /// deviations, less the same for the whole sample, so that no sum cancels.
    table: Vec<Sums>,
    means: [f64; 2],
    difference: f64,
    /// The blocks in a resample.
    count: usize,
    /// From a resample's moments to its unbiased Sharpe ratios, and to the variance of their difference.
    corrections: [f64; 2],
}

impl Blocks {
    pub(super) fn new(sample: &SharpeComparison, settings: &BlockBootstrap) -> Self {
        let (periods, size) = (sample.periods(), settings.block_size);
        let units = sample.variances.map(f64::sqrt);
        let deviations = |t: usize| {
            [0, 1].map(|i| (sample.returns[i][t % periods] - sample.means[i]) / units[i])
        };
        let block = |start: usize| {
            let mut sums = [0.0; 16];
            for [a, b] in (start..start + size).map(deviations) {
                let terms = [a, b, a * a - 1.0, b * b - 1.0];
                (0..4).for_each(|j| sums[j] += terms[j] / size as f64);
            }
            PAIRS.iter().zip(4..).for_each(|(&(i, j), at)| sums[at] = sums[i] * sums[j]);
            Sums(sums)
        };
        let (count, divisor) =
            (periods / size, if settings.small_sample { periods - 4 } else { periods });
        Self {
            table: (0..periods).map(block).collect(),
            means: [0, 1].map(|i| sample.means[i] / units[i]),
            difference: sample.difference(),
            count,
            corrections: [(1.0 - 1.0 / (count * size) as f64).sqrt(), size as f64 / divisor as f64],
        }
    }

    /// How many of `replicates` are at least as far out as `observed`. One whose statistic is
    /// undefined, because a resampled series is constant, counts as such.
    pub(super) fn exceeding(
        &self,
        observed: f64,
        replicates: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> usize {
        vectorised(
            #[inline(always)]
            || {
                let (mut within, mut batch) = (0, [[0.0; BATCH]; 16]);
                for first in (0..replicates).step_by(BATCH) {
                    for lane in 0..BATCH {
                        let sums = if self.table.len() <= 1024 {
                            self.resample::<4>(random)
                        } else {
                            self.resample::<1>(random)
                        };
                        batch.iter_mut().zip(sums.0).for_each(|(row, sum)| row[lane] = sum);
                    }
                    let mut inside = [false; BATCH];
                    for (lane, inside) in inside.iter_mut().enumerate() {
                        let (resampled, variance) = self.replicate(|j| batch[j][lane]);
                        *inside =
                            (resampled - self.difference).powi(2) < observed * observed * variance;
                    }
                    within +=
                        inside.iter().take(replicates - first).filter(|&&inside| inside).count();
                }
                replicates - within
            },
        )
    }

    /// The sums over random blocks. One random word picks `N` of them, as its digits to the base
    /// of the number of periods; with four digits to a base of 1,024 the bias is below 1e-7.
    #[inline(always)]
    fn resample<const N: usize>(&self, random: &mut Xoshiro256PlusPlus) -> Sums {
        let mut sums = Sums::default();
        let mut pick = |digits: usize| {
            let mut word: u64 = random.random();
            for _ in 0..digits {
                let product = u128::from(word) * self.table.len() as u128;
                sums.add(&self.table[(product >> 64) as usize]);
                word = product as u64;
            }
        };
        for _ in 0..self.count / N {
            pick(N);
        }
        pick(self.count % N);
        sums
    }

    /// The difference of Sharpe ratios in a resample with these sums, and its variance.
    #[inline(always)]
    fn replicate(&self, sums: impl Fn(usize) -> f64) -> (f64, f64) {
        let share = 1.0 / self.count as f64;
        let centre = [sums(0) * share, sums(1) * share, sums(2) * share, sums(3) * share];
        let (mut difference, mut gradient, mut spread) = (0.0, [0.0; 4], 0.0);
        for (i, sign) in [(0, 1.0), (1, -1.0)] {
            let mean = self.means[i] + centre[i];
            let variance = 1.0 + centre[i + 2] - centre[i] * centre[i];
            // Of a constant resample's variance only rounding is left.
            let varies = variance > CONSTANT_RESAMPLE;
            let precision = if varies { 1.0 / variance } else { f64::NAN };
            let scale = sign * precision.sqrt();
            difference += mean * scale;
            gradient[i] = scale * (1.0 + mean * centre[i] * precision);
            gradient[i + 2] = -0.5 * scale * mean * precision;
        }
        for (at, &(i, j)) in PAIRS.iter().enumerate() {
            let covariance = sums(4 + at) * share - centre[i] * centre[j];
            spread += gradient[i] * gradient[j] * covariance * if i == j { 1.0 } else { 2.0 };
        }
        (difference * self.corrections[0], spread * self.corrections[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Against Wolf's R code, for block starts that the reference file gives.
    #[test]
    #[ignore = "reads the data that TENORLINE_DATA points to"]
    fn one_replicate_matches_wolfs_code() {
        let folder = std::path::Path::new(
            &std::env::var("TENORLINE_DATA").expect("TENORLINE_DATA is not set"),
        )
        .join("econometrics/ledoit-wolf");
        let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
        let reference: serde_json::Value = serde_json::from_str(&read("reference.json")).unwrap();
        for name in ["ret_agg", "ret_hedge"] {
            let text = read(&format!("{name}.csv"));
            let column = |j| {
                text.lines()
                    .skip(1)
                    .map(|line| line.split(',').nth(j).unwrap().trim().parse().unwrap())
                    .collect::<Vec<f64>>()
            };
            let sample = SharpeComparison::new(&column(1), &column(2)).unwrap();
            let expected = &reference[name]["wolf_r_code"]["one_bootstrap_replicate"];
            let settings =
                BlockBootstrap::new(expected["b"].as_u64().unwrap() as usize).small_sample();
            let blocks = Blocks::new(&sample, &settings);
            let starts = expected["block_starts_1based"].as_array().unwrap();
            let mut sums = Sums::default();
            starts
                .iter()
                .for_each(|start| sums.add(&blocks.table[start.as_u64().unwrap() as usize - 1]));
            let (difference, variance) = blocks.replicate(|j| sums.0[j]);
            approx::assert_relative_eq!(
                difference,
                expected["difference_star"].as_f64().unwrap(),
                max_relative = 1e-9
            );
            approx::assert_relative_eq!(
                variance.sqrt(),
                expected["se_star"].as_f64().unwrap(),
                max_relative = 1e-9
            );
        }
    }
}
