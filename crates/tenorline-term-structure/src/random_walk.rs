use tenorline_curves::{
    self as curves, Compounding, CurveForecast, InterpolatedCurve, Warning, YieldCurve,
    YieldDistribution, YieldHistory,
};

use crate::forecast::{Path, add_shocks, check_horizon, draw_paths};
use crate::sample::{CONTINUOUS, flat_spline, last_curve};
use crate::{Error, Result, time_step, trust};

/// The [`RandomWalk`] as a [`Forecaster`](crate::Forecaster), for rolling analyses.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct RandomWalkModel;

/// The baseline that is hard to beat: every yield is expected to stay where it is.
///
/// The covariance is that of past changes, and grows in proportion to the horizon. Between the
/// observed maturities the curve and its moves are natural cubic splines; beyond them they are flat.
#[derive(Debug, Clone, PartialEq)]
pub struct RandomWalk {
    today: InterpolatedCurve,
    /// Independent moves of one standard deviation over one step.
    shocks: Vec<InterpolatedCurve>,
    step: f64,
    /// The years from the first date to the last.
    span: f64,
}

impl RandomWalk {
    /// The random walk from the last curve of `history`.
    ///
    /// # Errors
    /// If the dates are irregular, the last has no yield, or fewer than two changes are known at
    /// all maturities.
    pub fn fit(history: &YieldHistory) -> Result<Self> {
        let step = time_step(history.dates())?;
        let history = history.convert(CONTINUOUS)?;
        let change = |pair: &[Vec<Option<f64>>]| {
            pair[0].iter().zip(&pair[1]).map(|(old, new)| Some((*new)? - (*old)?)).collect()
        };
        let changes: Vec<Vec<f64>> = history.rates().windows(2).filter_map(change).collect();
        if changes.len() < 2 {
            return Err(Error::invalid(
                "the number of changes known at all maturities",
                changes.len(),
                "at least 2",
            ));
        }
        let n = history.maturities().len();
        let product = |i: usize, j: usize| {
            changes.iter().map(|change| change[i] * change[j]).sum::<f64>() / changes.len() as f64
        };
        let covariance: Vec<Vec<f64>> =
            (0..n).map(|i| (0..n).map(|j| product(i, j)).collect()).collect();
        Ok(Self {
            today: last_curve(&history)?,
            shocks: YieldDistribution::new(vec![0.0; n], &covariance)?
                .shocks()
                .iter()
                .map(|shock| flat_spline(history.maturities(), shock))
                .collect::<curves::Result<_>>()?,
            step,
            span: step * (history.dates().len() - 1) as f64,
        })
    }
}

impl CurveForecast for RandomWalk {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        let read = |curve: &InterpolatedCurve, scale: f64| {
            maturities
                .iter()
                .map(|&maturity| Ok(scale * curve.zero_rate(maturity, Compounding::Continuous)?))
                .collect()
        };
        let scale = (check_horizon(horizon)? / self.step).sqrt();
        YieldDistribution::from_shocks(
            read(&self.today, 1.0)?,
            self.shocks.iter().map(|shock| read(shock, scale)).collect::<curves::Result<_>>()?,
        )
    }

    fn simulate_paths(
        &self,
        step: f64,
        steps: usize,
        maturities: &[f64],
        paths: usize,
        seed: u64,
    ) -> curves::Result<Vec<Path>> {
        let one_step = self.distribution(step, maturities)?;
        let make = |steps: usize, random: &mut _| {
            let mut yields = one_step.mean().to_vec();
            let next = |_| {
                add_shocks(&mut yields, one_step.shocks(), random);
                yields.clone()
            };
            (0..steps).map(next).collect()
        };
        draw_paths(make, steps, maturities.len(), paths, seed)
    }

    fn warnings(&self, horizon: f64, maturities: &[f64]) -> Vec<Warning> {
        let mut warnings = trust::extrapolations(self.today.times(), maturities);
        warnings.extend(trust::long_horizon(horizon, self.span));
        warnings
    }
}
