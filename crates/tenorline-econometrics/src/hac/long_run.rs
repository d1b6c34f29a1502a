//! The kernel-weighted sum of a vector series' autocovariances.
//!
//! Each column is smoothed over its past, and one matrix product with the unsmoothed columns then
//! gives all lags at once. The cost does not grow with the lags times the square of the columns.

use std::sync::Arc;

use faer::Mat;
use nalgebra::DMatrix;
use rustfft::{Fft, FftPlanner, num_complex::Complex};

use super::Kernel;
use crate::Panel;
use crate::linear::{combine, cross, vectorised};
use crate::panel::Cell;

/// The columns smoothed at a time, which bounds the extra memory: this many, or a million values.
const GROUP: usize = 8;
/// Beyond this many lags, smoothing by Fourier transform is quicker.
const DIRECT_LAGS: usize = 256;

/// A vector series: the rows of `columns`, each times its `scale`.
#[derive(Clone, Copy)]
pub(crate) struct Series<'a> {
    pub columns: &'a Mat<f64>,
    pub scale: Option<&'a [f64]>,
    pub panel: &'a Panel,
}

impl Series<'_> {
    pub(crate) fn get(&self, row: usize, column: usize) -> f64 {
        self.columns[(row, column)] * self.scale.map_or(1.0, |scale| scale[row])
    }

    /// A weighted sum of the columns.
    pub(crate) fn combine(&self, weights: &[f64]) -> Vec<f64> {
        let mut sum = combine(self.columns.as_ref(), weights);
        self.rescale(&mut sum);
        sum
    }

    fn rescale(&self, column: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for (value, scale) in column.iter_mut().zip(self.scale.unwrap_or_default()) {
                    *value *= scale;
                }
            },
        );
    }

    /// `Σₛ Σₜ k(|s − t| / bandwidth) vₛ vₜ'` over the periods of each unit.
    pub(crate) fn long_run(&self, kernel: Kernel, bandwidth: f64) -> DMatrix<f64> {
        let (n, k) = self.columns.shape();
        let lags = 1..=kernel.reach(bandwidth).min(self.panel.longest_span());
        // Lag 0 counts half, as the transpose is added at the end.
        let mut smoother = Smoother::new(
            [0.5]
                .into_iter()
                .chain(lags.map(|lag| kernel.weight(lag as f64 / bandwidth)))
                .collect(),
        );
        let reach = smoother.weights.len();
        let stretches: Vec<_> = self
            .panel
            .cells()
            .chunk_by(|a, b| a.unit == b.unit && b.since(a) < reach)
            .map(Stretch::new)
            .collect();

        let mut half = DMatrix::zeros(k, k);
        let group = GROUP.max((1 << 20) / n.max(1));
        let mut smoothed = Mat::zeros(n, group.min(k));
        for first in (0..k).step_by(group) {
            let width = group.min(k - first);
            for j in 0..width {
                let column = smoothed.col_as_slice_mut(j);
                column.copy_from_slice(self.columns.col_as_slice(first + j));
                self.rescale(column);
                stretches.iter().for_each(|stretch| smoother.apply(stretch, column));
                self.rescale(column);
            }
            half.columns_mut(first, width)
                .copy_from(&cross(self.columns.as_ref(), smoothed.subcols(0, width)));
        }
        &half + half.transpose()
    }
}

/// Rows of one unit that are within reach of each other.
enum Stretch<'a> {
    /// Consecutive periods in consecutive rows.
    Dense(std::ops::Range<usize>),
    Scattered(&'a [Cell]),
}

impl<'a> Stretch<'a> {
    fn new(cells: &'a [Cell]) -> Self {
        let dense = cells
            .windows(2)
            .all(|pair| pair[1].since(&pair[0]) == 1 && pair[1].row == pair[0].row + 1);
        if dense {
            Self::Dense(cells[0].row..cells[0].row + cells.len())
        } else {
            Self::Scattered(cells)
        }
    }
}

struct Smoother {
    weights: Vec<f64>,
    timeline: Vec<f64>,
    planner: Option<FftPlanner<f64>>,
}

impl Smoother {
    fn new(weights: Vec<f64>) -> Self {
        Self { weights, timeline: Vec::new(), planner: None }
    }

    fn apply(&mut self, stretch: &Stretch, column: &mut [f64]) {
        match stretch {
            Stretch::Dense(rows) => self.smooth(&mut column[rows.clone()]),
            Stretch::Scattered(cells) => {
                let mut timeline = std::mem::take(&mut self.timeline);
                timeline.clear();
                timeline.resize(cells[cells.len() - 1].since(&cells[0]) + 1, 0.0);
                cells.iter().for_each(|cell| timeline[cell.since(&cells[0])] = column[cell.row]);
                self.smooth(&mut timeline);
                cells.iter().for_each(|cell| column[cell.row] = timeline[cell.since(&cells[0])]);
                self.timeline = timeline;
            }
        }
    }

    /// Replaces each value by the weighted sum of itself and those before it.
    fn smooth(&mut self, values: &mut [f64]) {
        let weights = &self.weights[..self.weights.len().min(values.len())];
        if weights.len() <= DIRECT_LAGS {
            return pulp::Arch::new().dispatch(Direct { weights, values });
        }
        let size = (values.len() + weights.len()).next_power_of_two();
        let planner = self.planner.get_or_insert_with(FftPlanner::new);
        let transform = |plan: Arc<dyn Fft<f64>>, real: &[f64]| {
            let mut spectrum: Vec<Complex<f64>> = real.iter().map(Complex::from).collect();
            spectrum.resize(size, Complex::ZERO);
            plan.process(&mut spectrum);
            spectrum
        };
        let mut product = transform(planner.plan_fft_forward(size), values);
        product
            .iter_mut()
            .zip(transform(planner.plan_fft_forward(size), weights))
            .for_each(|(a, b)| *a *= b);
        planner.plan_fft_inverse(size).process(&mut product);
        values.iter_mut().zip(product).for_each(|(value, sum)| *value = sum.re / size as f64);
    }
}

struct Direct<'a> {
    weights: &'a [f64],
    values: &'a mut [f64],
}

impl pulp::WithSimd for Direct<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        // From the end backwards, so that the past is still unsmoothed when it is needed.
        const LANES: usize = 32;
        let mut end = self.values.len();
        while end >= LANES + self.weights.len() {
            end -= LANES;
            let mut sums = [0.0; LANES];
            for (lag, weight) in self.weights.iter().enumerate() {
                sums.iter_mut()
                    .zip(&self.values[end - lag..][..LANES])
                    .for_each(|(sum, value)| *sum += weight * value);
            }
            self.values[end..end + LANES].copy_from_slice(&sums);
        }
        for now in (0..end).rev() {
            self.values[now] = self.values[..=now]
                .iter()
                .rev()
                .zip(self.weights)
                .map(|(value, weight)| value * weight)
                .sum();
        }
    }
}
