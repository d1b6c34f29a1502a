//! The fast filter's gradient, from the smoother of Durbin and Koopman.
//!
//! Going back in time it carries `r` and `N`, the slope and the curvature of the later data's
//! log-likelihood in the state's mean. No step divides by a measurement variance or inverts `Q`.

use super::gains::{Gain, Stage};
use super::means::{LANES, Lanes, lane, load, set_lane, update};
use super::{Kalman, Observations, Series, StateSpace};
use crate::algebra::{Column, Square, settled, symmetric, to_rows};

/// The derivatives of the log-likelihood in each entry of a [`StateSpace`].
///
/// Each holds all the others fixed, the start too. Those in a covariance are symmetric: a change
/// `dQ` moves the log-likelihood by the sum of `shocks[i][j] × dQ[i][j]` over all entries.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Gradient<const M: usize> {
    /// In `c`.
    pub intercept: [f64; M],
    /// In `T`.
    pub transition: [[f64; M]; M],
    /// In `Q`.
    pub shocks: [[f64; M]; M],
    /// In the starting mean.
    pub start_mean: [f64; M],
    /// In the starting covariance.
    pub start_covariance: [[f64; M]; M],
    /// In each series' `d`.
    pub offsets: Vec<f64>,
    /// In each series' `z`.
    pub loadings: Vec<[f64; M]>,
    /// In each series' `h`.
    pub variances: Vec<f64>,
}

/// The gradient, borrowed from the filter's buffers.
pub(crate) struct Slopes<'a, const M: usize> {
    pub intercept: Column<M>,
    pub transition: Square<M>,
    pub shocks: Square<M>,
    pub start_mean: Column<M>,
    pub start_covariance: Square<M>,
    pub series: &'a [Series<M>],
}

impl<const M: usize> From<&Slopes<'_, M>> for Gradient<M> {
    fn from(slopes: &Slopes<M>) -> Self {
        Self {
            intercept: slopes.intercept.into(),
            transition: to_rows(&slopes.transition),
            shocks: to_rows(&slopes.shocks),
            start_mean: slopes.start_mean.into(),
            start_covariance: to_rows(&slopes.start_covariance),
            offsets: slopes.series.iter().map(|series| series.offset).collect(),
            loadings: slopes.series.iter().map(|series| series.loadings.into()).collect(),
            variances: slopes.series.iter().map(|series| series.variance).collect(),
        }
    }
}

/// Sums over dates of a series' smoothed error over its variance, `u`, lane by lane.
#[derive(Debug, Clone)]
pub(super) struct SeriesSums<const M: usize> {
    plain: [f64; LANES],
    squared: [f64; LANES],
    with_state: Lanes<M, LANES>,
}

/// `r`, and its sums over the dates after the first.
struct Slope<const M: usize> {
    current: Column<M>,
    plain: Column<M>,
    squared: Square<M>,
    with_state: Square<M>,
}

impl<const M: usize> Slope<M> {
    /// Steps back to the end of the date before, and turns that date's filtered mean into the smoothed one.
    #[inline(always)]
    fn step_back(
        &mut self,
        model: &StateSpace<M>,
        stage: &Stage<M>,
        state: &mut Column<M>,
    ) -> Column<M> {
        let earlier = model.step.transition.tr_mul(&self.current);
        *state += stage.filtered * earlier;
        self.plain += self.current;
        self.squared += self.current * self.current.transpose();
        self.with_state += self.current * state.transpose();
        earlier
    }
}

struct Backward<'a, const M: usize> {
    kalman: &'a mut Kalman<M>,
    model: &'a StateSpace<M>,
    dates: usize,
}

impl<const M: usize> pulp::WithSimd for Backward<'_, M> {
    type Output = Slope<M>;

    /// Mirrors the forward pass of the means.
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Slope<M> {
        let Self { kalman: Kalman { stages, gains, surprises, smoothed, sums, .. }, model, dates } =
            self;
        let mut slope = Slope {
            current: Column::zeros(),
            plain: Column::zeros(),
            squared: Square::zeros(),
            with_state: Square::zeros(),
        };
        for stage in stages.iter().rev() {
            let gains = &gains[stage.gains.clone()];
            let mut date = stage.dates.end;
            while date >= stage.dates.start + LANES {
                date -= LANES;
                let (mut lanes, mut states) = ([[0.0; LANES]; M], [[0.0; LANES]; M]);
                for gain in gains.iter().rev() {
                    update(
                        &mut lanes,
                        load(surprises, gain.series * dates + date, gain.precision, -0.0),
                        &gain.gain,
                        &gain.loadings,
                    );
                }
                for l in (0..LANES).rev() {
                    let at_end = slope.step_back(model, stage, &mut smoothed[date + l]);
                    slope.current = stage.memory.tr_mul(&at_end) + lane(&lanes, l);
                    set_lane(&mut lanes, l, &at_end);
                    set_lane(&mut states, l, &smoothed[date + l]);
                }
                sweep(gains, &surprises[date..], dates, &mut lanes, &states, sums);
            }
            for date in (stage.dates.start..date).rev() {
                let (mut single, mut state) = ([[0.0; 1]; M], [[0.0; 1]; M]);
                set_lane(&mut single, 0, &slope.step_back(model, stage, &mut smoothed[date]));
                set_lane(&mut state, 0, &smoothed[date]);
                sweep(gains, &surprises[date..], dates, &mut single, &state, sums);
                slope.current = lane(&single, 0);
            }
        }
        slope
    }
}

#[inline(always)]
fn sweep<const M: usize, const L: usize>(
    gains: &[Gain<M>],
    surprises: &[f64],
    dates: usize,
    lanes: &mut Lanes<M, L>,
    states: &Lanes<M, L>,
    sums: &mut [SeriesSums<M>],
) {
    for gain in gains.iter().rev() {
        let error = update(
            lanes,
            load(surprises, gain.series * dates, gain.precision, -0.0),
            &gain.gain,
            &gain.loadings,
        );
        let sums = &mut sums[gain.series];
        for (l, error) in error.iter().enumerate() {
            sums.plain[l] += error;
            sums.squared[l] += error * error;
        }
        for (sum, state) in sums.with_state.iter_mut().zip(states) {
            for l in 0..L {
                sum[l] += error[l] * state[l];
            }
        }
    }
}

/// Carries `N`, summed over `dates` dates, back through one date's updates, and tells `visit` each
/// update's `N × gain` and the variance of its `u`. All of this is linear in `N`, so sums serve.
#[inline]
fn curvature_back<const M: usize>(
    gains: &[Gain<M>],
    mut curvature: Square<M>,
    dates: f64,
    mut visit: impl FnMut(&Gain<M>, Column<M>, f64),
) -> Square<M> {
    for gain in gains.iter().rev() {
        let bent = curvature * gain.gain;
        let variance = dates * gain.precision + gain.gain.dot(&bent);
        visit(gain, bent, variance);
        let half = (gain.loadings * (0.5 * variance) - bent) * gain.loadings.transpose();
        curvature += half + half.transpose();
    }
    curvature
}

impl<const M: usize> Kalman<M> {
    /// Smooths the means, and returns the gradient. [`Self::forward`] must have succeeded.
    pub(crate) fn backward(&mut self, model: &StateSpace<M>, data: &Observations) -> Slopes<'_, M> {
        self.smoothed.clone_from(&self.filtered);
        self.sums.clear();
        self.sums.resize(
            model.series.len(),
            SeriesSums {
                plain: [0.0; LANES],
                squared: [0.0; LANES],
                with_state: [[0.0; LANES]; M],
            },
        );
        let slope = pulp::Arch::new().dispatch(Backward { kalman: self, model, dates: data.dates });

        let total = |lanes: &[f64; LANES]| lanes.iter().sum::<f64>();
        self.series_slopes.clear();
        self.series_slopes.extend(self.sums.iter().map(|sums| Series {
            offset: total(&sums.plain),
            loadings: sums.with_state.each_ref().map(total).into(),
            variance: 0.5 * total(&sums.squared),
        }));

        let transition = &model.step.transition;
        let (mut curvature, mut by_transition, mut by_shocks) =
            (Square::zeros(), slope.with_state, slope.squared);
        for stage in self.stages.iter().rev() {
            let (gains, dates) = (&self.gains[stage.gains.clone()], stage.dates.len() as f64);
            let (later, first) = self.later_curvatures(model, stage, curvature);
            by_shocks -= later;
            by_transition -= later * transition * stage.filtered;
            let summed = curvature_back(
                gains,
                transition.tr_mul(&later) * transition,
                dates,
                |gain, bent, variance| {
                    let series = &mut self.series_slopes[gain.series];
                    series.variance -= 0.5 * variance;
                    series.loadings -= gain.gain * dates - gain.root * gain.root.tr_mul(&bent);
                },
            );
            curvature = first.unwrap_or(summed);
        }
        Slopes {
            intercept: slope.plain,
            transition: by_transition,
            shocks: symmetric(by_shocks) * 0.5,
            start_mean: slope.current,
            start_covariance: symmetric(slope.current * slope.current.transpose() - curvature)
                * 0.5,
            series: &self.series_slopes,
        }
    }

    /// The sum over a stage's dates of the next date's `N`, given the `N` just after the stage;
    /// and, for a stage of several dates, the `N` of its first date.
    fn later_curvatures(
        &self,
        model: &StateSpace<M>,
        stage: &Stage<M>,
        mut curvature: Square<M>,
    ) -> (Square<M>, Option<Square<M>>) {
        if stage.dates.len() == 1 {
            return (curvature, None);
        }
        let own =
            curvature_back(&self.gains[stage.gains.clone()], Square::zeros(), 1.0, |_, _, _| ());
        let carry = model.step.transition * stage.memory;
        let mut sum = Square::zeros();
        for left in (0..stage.dates.len()).rev() {
            sum += curvature;
            let later = curvature;
            curvature = own + carry.tr_mul(&later) * carry;
            if settled(&later, &curvature) {
                sum += curvature * left as f64;
                break;
            }
        }
        (sum, Some(curvature))
    }
}
