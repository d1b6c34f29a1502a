//! The gradient, from Durbin and Koopman's `r` and `N`: the slope and the curvature of the later
//! data's log-likelihood in the state's mean.
//!
//! Both have limits under a diffuse start, and so has their product with the state's covariance,
//! though that is zero times infinity. The product is therefore carried too, source by source.

use super::filter::{Filter, Update};
use super::sources::{sources_of, undo};
use crate::algebra::{Column, Square, symmetric};
use crate::state_space::{Series, Slopes};

/// What the later data say about the state.
struct Later<const M: usize> {
    slope: Column<M>,
    curvature: Square<M>,
    /// For each source, the curvature times the state's covariance with it.
    products: Vec<Column<M>>,
    /// The largest curvature so far in each state, which sets the rounding error of what is left.
    peaks: Column<M>,
}

impl<const M: usize> Filter<'_, M> {
    /// The gradient of the log-likelihood. It borrows its part for the series from `series`.
    pub(in crate::state_space) fn slopes<'s>(
        &self,
        series: &'s mut Vec<Series<M>>,
    ) -> Slopes<'s, M> {
        let (column, square) = (Column::zeros(), Square::zeros());
        *series =
            vec![Series { offset: 0.0, loadings: column, variance: 0.0 }; self.model.series.len()];
        let (mut by_intercept, mut by_transition, mut by_shocks) = (column, square, square);
        let mut later =
            Later { slope: column, curvature: square, products: vec![column; M], peaks: column };

        let (smoothed, start_values) = self.smoothed_means();
        let transition = &self.model.step.transition;
        for stage in self.stages.iter().rev() {
            for date in stage.dates.clone().rev() {
                self.undo_merge(stage, &mut later.products, column);
                by_intercept += later.slope;
                by_shocks += later.slope * later.slope.transpose() - later.curvature;
                by_transition += later.slope * smoothed[date].transpose();
                for (product, source) in later.products.iter_mut().zip(&stage.filtered) {
                    by_transition -= *product * source.effect.transpose();
                    *product = transition.tr_mul(product);
                }
                later.slope = transition.tr_mul(&later.slope);
                later.curvature = transition.tr_mul(&later.curvature) * transition;

                for update in stage.updates.iter().rev() {
                    let sums = &mut series[update.series];
                    self.undo_update(update, date, &smoothed[date], &mut later, sums);
                }
            }
        }
        self.restore_wide_states(&mut later, &start_values);
        Slopes {
            intercept: by_intercept,
            transition: by_transition,
            shocks: symmetric(by_shocks) * 0.5,
            start_mean: later.slope,
            start_covariance: symmetric(later.slope * later.slope.transpose() - later.curvature)
                * 0.5,
            series,
        }
    }

    /// Carries `later` back over one observation, and adds that observation's slopes to `sums`.
    fn undo_update(
        &self,
        update: &Update<M>,
        date: usize,
        smoothed: &Column<M>,
        later: &mut Later<M>,
        sums: &mut Series<M>,
    ) {
        let loadings = self.model.series[update.series].loadings;
        let error = self.surprise(update, date) * update.precision - update.gain.dot(&later.slope);
        let bent = later.curvature * update.gain;
        let variance = update.precision + update.gain.dot(&bent);
        sums.offset += error;
        sums.variance += 0.5 * (error * error - variance);
        sums.loadings += smoothed * error - update.gain;
        for (product, effect) in later.products.iter_mut().zip(&self.effects[update.first_effect..])
        {
            let share = update.gain.dot(product);
            sums.loadings += effect * share;
            *product -= loadings * share;
        }

        later.products.push(loadings / update.exposure);
        undo(self.moves(&update.moves), &mut later.products);
        later.products.pop();
        later.peaks = later.peaks.sup(&later.curvature.diagonal());
        later.slope += loadings * error;
        let half = (loadings * (0.5 * variance) - bent) * loadings.transpose();
        later.curvature += half + half.transpose();
    }

    /// In a state that starts wide, the slope and the curvature have cancelled to little but
    /// rounding. Their products with the start's sources have not, and give them back.
    fn restore_wide_states(&self, later: &mut Later<M>, start_values: &[f64]) {
        for (i, source) in sources_of(&self.model.start_covariance).iter().enumerate().rev() {
            let (mut others, width) = (source.effect, source.effect[i]);
            others[i] = 0.0;
            let curvatures = if source.diffuse {
                later.slope[i] = 0.0;
                Column::zeros()
            } else if width * width * later.peaks[i] > 1.0 {
                later.slope[i] = (start_values[i] - others.dot(&later.slope)) / width;
                let mut curvatures = (later.products[i] - later.curvature * others) / width;
                curvatures[i] = (later.products[i][i] - others.dot(&curvatures)) / width;
                curvatures
            } else {
                continue;
            };
            later.curvature.set_column(i, &curvatures);
            later.curvature.set_row(i, &curvatures.transpose());
        }
    }
}
