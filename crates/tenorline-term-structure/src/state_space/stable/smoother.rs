//! The smoother: what all the data say about each date's sources.
//!
//! A source that an observation revealed is known, and one that lost its effect is still standard
//! normal. Every earlier source is a mix of those two kinds, which undoing the moves recovers.

use super::filter::{Filter, Stage};
use super::sources::undo;
use crate::algebra::{Column, Square, to_rows};
use crate::state_space::State;

impl<const M: usize> Filter<'_, M> {
    /// The state on each date, given all the data.
    pub(in crate::state_space) fn smoothed(&self) -> Vec<State<M>> {
        let (means, _) = self.smoothed_means();
        let states = means.into_iter().zip(self.smoothed_covariances());
        states
            .map(|(mean, covariance)| State { mean: mean.into(), covariance: to_rows(&covariance) })
            .collect()
    }

    /// The smoothed mean of the state on each date, and those of the start's sources.
    pub(super) fn smoothed_means(&self) -> (Vec<Column<M>>, Vec<f64>) {
        let mut means = self.means.clone();
        let mut values = vec![0.0; M];
        for stage in self.stages.iter().rev() {
            for date in stage.dates.clone().rev() {
                self.undo_merge(stage, &mut values, 0.0);
                means[date] += effect_of(stage, &values);
                for update in stage.updates.iter().rev() {
                    values.push(self.surprise(update, date) / update.exposure);
                    undo(self.moves(&update.moves), &mut values);
                    values.pop();
                }
            }
        }
        (means, values)
    }

    /// Turns values for the next date's sources into values for a stage's filtered ones. The
    /// sources for which there is none take `zero`.
    pub(super) fn undo_merge<T>(&self, stage: &Stage<M>, values: &mut Vec<T>, zero: T)
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
    {
        values.resize(stage.filtered.len() + M, zero);
        undo(self.moves(&stage.merge), values);
        values.truncate(stage.filtered.len());
    }

    fn smoothed_covariances(&self) -> Vec<Square<M>> {
        let mut covariances = vec![Square::zeros(); self.means.len()];
        // The outer products of these add up to the smoothed covariance of the sources.
        let last = self.stages.last().map_or(0, |stage| stage.kept);
        let mut spreads: Vec<Vec<f64>> = (0..last).map(|source| unit(source, last)).collect();
        for stage in self.stages.iter().rev() {
            let merged = stage.filtered.len() + M;
            for date in stage.dates.clone().rev() {
                spreads.extend((stage.kept..merged).map(|source| unit(source, merged)));
                for spread in &mut spreads {
                    self.undo_merge(stage, spread, 0.0);
                    let effect = effect_of(stage, spread);
                    covariances[date] += effect * effect.transpose();
                }
                triangulate(&mut spreads, stage.filtered.len());
                for update in stage.updates.iter().rev() {
                    for spread in &mut spreads {
                        spread.push(0.0);
                        undo(self.moves(&update.moves), spread);
                        spread.pop();
                    }
                }
            }
        }
        covariances
    }
}

/// What these `values` of a stage's filtered sources add to the state.
fn effect_of<const M: usize>(stage: &Stage<M>, values: &[f64]) -> Column<M> {
    stage.filtered.iter().zip(values).map(|(source, &value)| source.effect * value).sum()
}

fn unit(index: usize, length: usize) -> Vec<f64> {
    let mut unit = vec![0.0; length];
    unit[index] = 1.0;
    unit
}

/// Rotates vectors of this `length` into at most as many, with the same sum of outer products.
fn triangulate(vectors: &mut Vec<Vec<f64>>, length: usize) {
    for entry in 0..length {
        let Some((pivot, others)) = vectors[entry..].split_first_mut() else { break };
        for other in others.iter_mut().filter(|other| other[entry] != 0.0) {
            let radius = pivot[entry].hypot(other[entry]);
            let (cos, sin) = (pivot[entry] / radius, other[entry] / radius);
            for (first, second) in pivot[entry..].iter_mut().zip(&mut other[entry..]) {
                (*first, *second) = (cos * *first + sin * *second, cos * *second - sin * *first);
            }
            other[entry] = 0.0;
        }
    }
    vectors.truncate(length);
}
