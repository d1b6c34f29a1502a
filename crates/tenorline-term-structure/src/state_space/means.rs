//! The mean half of the filter.
//!
//! Each update waits for the one before, which leaves a processor idle. But within a stage the
//! filtered mean is `memory × predicted + what the date's data give from a mean of zero`. That
//! second part is found for several dates side by side; a short recursion then gives each date's
//! true start, and a second sweep its surprises.

use super::gains::Gain;
use super::{Kalman, Observations, StateSpace};
use crate::algebra::Column;

/// Dates handled side by side.
pub(super) const LANES: usize = 8;

/// `L` state vectors, entry by entry.
pub(super) type Lanes<const M: usize, const L: usize> = [[f64; L]; M];

#[inline(always)]
pub(super) fn lane<const M: usize, const L: usize>(lanes: &Lanes<M, L>, index: usize) -> Column<M> {
    let mut column = Column::zeros();
    for k in 0..M {
        column[k] = lanes[k][index];
    }
    column
}

#[inline(always)]
pub(super) fn set_lane<const M: usize, const L: usize>(
    lanes: &mut Lanes<M, L>,
    index: usize,
    column: &Column<M>,
) {
    for k in 0..M {
        lanes[k][index] = column[k];
    }
}

/// `from − weights' × lanes`, which is then added to the lanes along `direction`.
#[inline(always)]
pub(super) fn update<const M: usize, const L: usize>(
    lanes: &mut Lanes<M, L>,
    mut from: [f64; L],
    weights: &Column<M>,
    direction: &Column<M>,
) -> [f64; L] {
    for k in 0..M {
        for l in 0..L {
            from[l] -= weights[k] * lanes[k][l];
        }
    }
    for k in 0..M {
        for l in 0..L {
            lanes[k][l] += direction[k] * from[l];
        }
    }
    from
}

/// `L` values from `start`, each times `scale` plus `shift`.
#[inline(always)]
pub(super) fn load<const L: usize>(
    values: &[f64],
    start: usize,
    scale: f64,
    shift: f64,
) -> [f64; L] {
    let mut loaded = [0.0; L];
    let values = &values[start..start + L];
    for l in 0..L {
        loaded[l] = values[l] * scale + shift;
    }
    loaded
}

struct Forward<'a, const M: usize> {
    kalman: &'a mut Kalman<M>,
    model: &'a StateSpace<M>,
    data: &'a Observations,
}

impl<const M: usize> pulp::WithSimd for Forward<'_, M> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> f64 {
        let Self { kalman: Kalman { stages, gains, surprises, filtered, .. }, model, data } = self;
        let mut predicted = model.start_mean;
        let mut squares = 0.0;
        for stage in stages.iter() {
            let gains = &gains[stage.gains.clone()];
            let mut date = stage.dates.start;
            while date + LANES <= stage.dates.end {
                let mut lanes = [[0.0; LANES]; M];
                for gain in gains {
                    update(
                        &mut lanes,
                        load(&data.values, gain.series * data.dates + date, 1.0, -gain.offset),
                        &gain.loadings,
                        &gain.gain,
                    );
                }
                for l in 0..LANES {
                    filtered[date + l] = stage.memory * predicted + lane(&lanes, l);
                    set_lane(&mut lanes, l, &predicted);
                    predicted = model.intercept + model.step.transition * filtered[date + l];
                }
                squares += sweep(gains, data, date, &mut lanes, surprises);
                date += LANES;
            }
            for (date, mean) in (date..).zip(&mut filtered[date..stage.dates.end]) {
                let mut single = [[0.0; 1]; M];
                set_lane(&mut single, 0, &predicted);
                squares += sweep(gains, data, date, &mut single, surprises);
                *mean = lane(&single, 0);
                predicted = model.intercept + model.step.transition * *mean;
            }
        }
        squares
    }
}

/// Updates the means of `L` dates, stores the surprises and returns their standardised squares.
#[inline(always)]
fn sweep<const M: usize, const L: usize>(
    gains: &[Gain<M>],
    data: &Observations,
    date: usize,
    lanes: &mut Lanes<M, L>,
    surprises: &mut [f64],
) -> f64 {
    let mut squares = [0.0; L];
    for gain in gains {
        let at = gain.series * data.dates + date;
        let surprise =
            update(lanes, load(&data.values, at, 1.0, -gain.offset), &gain.loadings, &gain.gain);
        surprises[at..at + L].copy_from_slice(&surprise);
        for l in 0..L {
            squares[l] += surprise[l] * surprise[l] * gain.precision;
        }
    }
    squares.iter().sum()
}

impl<const M: usize> Kalman<M> {
    /// Returns the sum of the squared surprises over their variances.
    pub(super) fn filter_means(&mut self, model: &StateSpace<M>, data: &Observations) -> f64 {
        self.surprises.resize(data.values.len(), 0.0);
        self.filtered.resize(data.dates, Column::zeros());
        pulp::Arch::new().dispatch(Forward { kalman: self, model, data })
    }
}
