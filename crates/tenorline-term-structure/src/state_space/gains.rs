//! The covariance half of the filter.

use std::ops::Range;

use super::{Kalman, Observations, StateSpace};
use crate::algebra::{Column, Square, root, settled};

/// Dates that share their gains: one date while the covariance moves, and the rest of a run after.
#[derive(Debug)]
pub(super) struct Stage<const M: usize> {
    pub dates: Range<usize>,
    pub gains: Range<usize>,
    /// The state's covariance after a date's data.
    pub filtered: Square<M>,
    /// How the filtered mean depends on the predicted mean. Only set for several dates.
    pub memory: Square<M>,
}

/// How one observation updates the state.
#[derive(Debug)]
pub(super) struct Gain<const M: usize> {
    pub series: usize,
    pub offset: f64,
    pub loadings: Column<M>,
    /// The change in the mean for a surprise of 1.
    pub gain: Column<M>,
    /// One over the surprise's variance.
    pub precision: f64,
    /// A square root of the state's covariance afterwards.
    pub root: Square<M>,
}

impl<const M: usize> Kalman<M> {
    /// Returns the sum of the logs of all prediction variances, or `None` if one is zero.
    pub(super) fn find_gains(&mut self, model: &StateSpace<M>, data: &Observations) -> Option<f64> {
        self.stages.clear();
        self.gains.clear();
        let mut predicted = model.start_covariance;
        let mut log_determinant = 0.0;
        for (run, present) in &data.runs {
            let mut date = run.start;
            while date < run.end {
                let first_gain = self.gains.len();
                let (filtered, log_variances) = self.absorb(model, present, &predicted)?;
                let next = model.step.spread(&filtered);
                let dates = date..if settled(&predicted, &next) { run.end } else { date + 1 };
                let mut memory = Square::identity();
                if dates.len() > 1 {
                    self.gains[first_gain..].iter().for_each(|update| {
                        memory -= update.gain * (update.loadings.transpose() * memory)
                    });
                }
                log_determinant += log_variances * dates.len() as f64;
                (date, predicted) = (dates.end, next);
                self.stages.push(Stage {
                    dates,
                    gains: first_gain..self.gains.len(),
                    filtered,
                    memory,
                });
            }
        }
        Some(log_determinant)
    }

    /// Potter's square-root update for each series of one date. The covariance cannot turn
    /// negative, and keeps its digits however small the measurement variances are.
    #[inline]
    fn absorb(
        &mut self,
        model: &StateSpace<M>,
        present: &[usize],
        predicted: &Square<M>,
    ) -> Option<(Square<M>, f64)> {
        let mut root = root(predicted);
        let rounding = 1e-28 * predicted.diagonal();
        let (mut log_variances, mut product) = (0.0, 1.0_f64);
        for &index in present {
            let series = &model.series[index];
            let exposure = root.tr_mul(&series.loadings);
            let variance = exposure.norm_squared() + series.variance;
            if series.variance == 0.0
                && variance <= rounding.dot(&series.loadings.component_mul(&series.loadings))
            {
                return None;
            }
            let (precision, covariance) = (variance.recip(), root * exposure);
            root -= covariance
                * (exposure / (variance + (variance * series.variance).sqrt())).transpose();
            self.gains.push(Gain {
                series: index,
                offset: series.offset,
                loadings: series.loadings,
                gain: covariance * precision,
                precision,
                root,
            });
            // One logarithm serves many variances.
            product *= variance;
            if !(1e-100..1e100).contains(&product) {
                log_variances += std::mem::replace(&mut product, 1.0).ln();
            }
        }
        Some((root * root.transpose(), log_variances + product.ln()))
    }
}
