//! Cross-products of the data with its own lags, from which any AR filter's follow.

use std::ops::Range;

use faer::MatRef;
use nalgebra::{DMatrix, DVector};

use crate::linear::{cross, dot};

/// For lags `i ≤ j`, the symmetric part of `Σₜ zₜ₋ᵢ zₜ₋ⱼ'` over the complete rows.
pub(super) struct LagProducts {
    order: usize,
    width: usize,
    /// `(i, j, lower triangle by columns)`
    terms: Vec<(usize, usize, Vec<f64>)>,
}

impl LagProducts {
    pub(super) fn new(data: MatRef<f64>, runs: &[Range<usize>], order: usize) -> Self {
        let width = data.ncols();
        let mut terms = Vec::new();
        for distance in 0..=order {
            let mut sum = DMatrix::zeros(width, width);
            for run in runs {
                sum += cross(
                    data.subrows(run.start, run.len()),
                    data.subrows(run.start - distance, run.len()),
                );
            }
            let mut packed: Vec<f64> =
                triangle(width).map(|(a, b)| 0.5 * (sum[(a, b)] + sum[(b, a)])).collect();
            terms.push((0, distance, packed.clone()));
            // One more lag on both sides gains a row at the start of each run and loses one at its end.
            for lag in 1..=order - distance {
                for (row, half) in
                    runs.iter().flat_map(|run| [(run.start - lag, 0.5), (run.end - lag, -0.5)])
                {
                    let [near, far] = [row, row - distance]
                        .map(|row| data.row(row).iter().copied().collect::<Vec<f64>>());
                    packed.iter_mut().zip(triangle(width)).for_each(|(entry, (a, b))| {
                        *entry += half * (near[a] * far[b] + near[b] * far[a])
                    });
                }
                terms.push((lag, lag + distance, packed.clone()));
            }
        }
        Self { order, width, terms }
    }

    /// The cross-product of the data after `filter`.
    pub(super) fn filtered(&self, filter: &[f64]) -> DMatrix<f64> {
        let mut packed = vec![0.0; self.terms[0].2.len()];
        for (i, j, term) in &self.terms {
            let weight = filter[*i] * filter[*j] * if i == j { 1.0 } else { 2.0 };
            packed.iter_mut().zip(term).for_each(|(sum, entry)| *sum += weight * entry);
        }
        let mut matrix = DMatrix::zeros(self.width, self.width);
        triangle(self.width)
            .zip(packed)
            .for_each(|((a, b), entry)| (matrix[(a, b)], matrix[(b, a)]) = (entry, entry));
        matrix
    }

    /// The products among the lags of the one series `Z weights`.
    pub(super) fn of_combination(&self, weights: &DVector<f64>) -> DMatrix<f64> {
        let pairs: Vec<f64> = triangle(self.width)
            .map(|(a, b)| weights[a] * weights[b] * if a == b { 1.0 } else { 2.0 })
            .collect();
        let mut matrix = DMatrix::zeros(self.order + 1, self.order + 1);
        for &(i, j, ref term) in &self.terms {
            matrix[(i, j)] = dot(&pairs, term);
            matrix[(j, i)] = matrix[(i, j)];
        }
        matrix
    }
}

fn triangle(width: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..width).flat_map(move |column| (column..width).map(move |row| (row, column)))
}
