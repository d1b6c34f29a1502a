use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, StandardNormal};

use crate::error::{count, finite};
use crate::{Error, Result};

/// A joint normal distribution of continuously compounded zero yields, as decimals.
///
/// It is held as a mean plus independent shocks, so drawing a hundred maturities from a
/// three-factor model takes three random numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct YieldDistribution {
    mean: Vec<f64>,
    shocks: Vec<Vec<f64>>,
}

impl YieldDistribution {
    /// The distribution with this `mean` and `covariance`, which may be singular.
    ///
    /// # Errors
    /// If the sizes differ, a number is not finite, or the covariance is not symmetric and
    /// positive semi-definite.
    pub fn new(mean: Vec<f64>, covariance: &[Vec<f64>]) -> Result<Self> {
        let n = mean.len();
        count("rows of the covariance", covariance.len(), n)?;
        for row in covariance {
            count("columns of the covariance", row.len(), n)?;
            row.iter().try_for_each(|&entry| finite("a covariance", entry).map(drop))?;
        }
        // Cholesky with pivoting: take out the largest remaining variance until none is left.
        let mut rest = covariance.to_vec();
        let scale = (0..n).map(|i| rest[i][i].abs()).fold(0.0, f64::max);
        let mut shocks = Vec::new();
        while let Some(pivot) = (0..n)
            .max_by(|&a, &b| rest[a][a].total_cmp(&rest[b][b]))
            .filter(|&i| rest[i][i] > 1e-14 * scale)
        {
            let deviation = rest[pivot][pivot].sqrt();
            let shock: Vec<f64> = rest[pivot].iter().map(|entry| entry / deviation).collect();
            for (row, a) in rest.iter_mut().zip(&shock) {
                row.iter_mut().zip(&shock).for_each(|(entry, b)| *entry -= a * b);
            }
            shocks.push(shock);
        }
        if rest.iter().flatten().any(|entry| entry.abs() > 1e-9 * scale) {
            return Err(Error::invalid(
                "the covariance",
                "asymmetric or indefinite",
                "symmetric and positive semi-definite",
            ));
        }
        Self::from_shocks(mean, shocks)
    }

    /// The distribution of `mean + Σ zₖ shocksₖ` for independent standard normal `zₖ`. Each shock
    /// lists how far one standard deviation of it moves each yield.
    ///
    /// # Errors
    /// If a shock is not as long as the mean, or a number is not finite.
    pub fn from_shocks(mean: Vec<f64>, shocks: Vec<Vec<f64>>) -> Result<Self> {
        shocks.iter().try_for_each(|shock| count("yields in a shock", shock.len(), mean.len()))?;
        mean.iter()
            .chain(shocks.iter().flatten())
            .try_for_each(|&entry| finite("a forecast yield", entry).map(drop))?;
        Ok(Self { mean, shocks })
    }

    /// The expected yield at each maturity.
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// The independent shocks, as [`Self::from_shocks`] takes them.
    pub fn shocks(&self) -> &[Vec<f64>] {
        &self.shocks
    }

    /// The covariance of the yields, by rows.
    pub fn covariance(&self) -> Vec<Vec<f64>> {
        let entry = |i: usize, j: usize| self.shocks.iter().map(|shock| shock[i] * shock[j]).sum();
        (0..self.mean.len()).map(|i| (0..self.mean.len()).map(|j| entry(i, j)).collect()).collect()
    }

    /// Calls `visit` with each of `draws` random curves. The same `seed` gives the same curves on
    /// every platform.
    pub fn for_each_draw(&self, draws: usize, seed: u64, mut visit: impl FnMut(&[f64])) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut yields = self.mean.clone();
        for _ in 0..draws {
            yields.copy_from_slice(&self.mean);
            for shock in &self.shocks {
                let size: f64 = StandardNormal.sample(&mut random);
                yields.iter_mut().zip(shock).for_each(|(value, unit)| *value += size * unit);
            }
            visit(&yields);
        }
    }
}
