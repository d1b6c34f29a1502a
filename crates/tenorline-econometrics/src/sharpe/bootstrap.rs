//! The studentised circular block bootstrap.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{SharpeComparison, SharpeTest};
use crate::{Error, Kernel, Result};

/// The most replicates that one test or one calibration may draw.
pub(super) const MAX_REPLICATES: usize = 100_000_000;
/// Replicates that share one random stream. Streams do not depend on the number of threads.
const CHUNK: usize = 1024;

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

/// Every block's moments, so that a replicate costs one step for each block, not for each period.
pub(super) struct Blocks<'a> {
    sample: &'a SharpeComparison,
    settings: &'a BlockBootstrap,
    /// By first period: the means of both returns' deviations from their sample means, then of their squares.
    moments: Vec<[f64; 4]>,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(sample: &'a SharpeComparison, settings: &'a BlockBootstrap) -> Self {
        let (periods, size) = (sample.periods(), settings.block_size);
        let block = |start: usize| {
            (start..start + size).fold([0.0; 4], |sums, t| {
                let [a, b] = [0, 1].map(|i| sample.returns[i][t % periods] - sample.means[i]);
                let terms = [a, b, a * a, b * b];
                std::array::from_fn(|j| sums[j] + terms[j] / size as f64)
            })
        };
        Self { sample, settings, moments: (0..periods).map(block).collect() }
    }

    /// How many of `replicates` are at least as far out as `observed`. One whose statistic is
    /// undefined, because a resampled series is constant, counts as such.
    pub(super) fn exceeding(
        &self,
        observed: f64,
        replicates: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> usize {
        let (periods, difference) = (self.moments.len() as u32, self.sample.difference());
        let mut drawn = vec![[0.0; 4]; self.moments.len() / self.settings.block_size];
        let exceeds = |_: &usize| {
            drawn.fill_with(|| self.moments[random.random_range(0..periods) as usize]);
            let (resampled, error) = self.replicate(&drawn);
            (resampled - difference).abs().partial_cmp(&(observed * error))
                != Some(std::cmp::Ordering::Less)
        };
        (0..replicates).filter(exceeds).count()
    }

    /// The difference of Sharpe ratios in a resample, and its standard error.
    fn replicate(&self, drawn: &[[f64; 4]]) -> (f64, f64) {
        let (count, size, periods) =
            (drawn.len() as f64, self.settings.block_size as f64, self.moments.len() as f64);
        let centre = drawn
            .iter()
            .fold([0.0; 4], |sums, block| std::array::from_fn(|j| sums[j] + block[j]))
            .map(|sum| sum / count);
        let (mut difference, mut gradient) = (0.0, [0.0; 4]);
        for (i, sign) in [1.0, -1.0].into_iter().enumerate() {
            let (mean, variance) =
                (self.sample.means[i] + centre[i], centre[i + 2] - centre[i] * centre[i]);
            let scale = sign / variance.sqrt();
            difference += mean * scale;
            gradient[i] = scale * (1.0 + mean * centre[i] / variance);
            gradient[i + 2] = -0.5 * scale * mean / variance;
        }
        let spread: f64 = drawn
            .iter()
            .map(|block| (0..4).map(|j| gradient[j] * (block[j] - centre[j])).sum::<f64>().powi(2))
            .sum();
        let divisor = if self.settings.small_sample { periods - 4.0 } else { periods };
        (difference * (1.0 - 1.0 / (count * size)).sqrt(), (spread * size / count / divisor).sqrt())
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
            let drawn: Vec<_> = starts
                .iter()
                .map(|start| blocks.moments[start.as_u64().unwrap() as usize - 1])
                .collect();
            let (difference, error) = blocks.replicate(&drawn);
            approx::assert_relative_eq!(
                difference,
                expected["difference_star"].as_f64().unwrap(),
                max_relative = 1e-9
            );
            approx::assert_relative_eq!(
                error,
                expected["se_star"].as_f64().unwrap(),
                max_relative = 1e-9
            );
        }
    }
}
