//! Two kernels for blocks of a few dozen columns, where faer's spend much of their time on packing
//! and recursion. Wider blocks go to faer.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};
use nalgebra::DMatrix;

use crate::linear::{vectorised, view};

/// The most columns of a narrow block.
const NARROW: usize = 128;

/// Adds the lower triangle of `rows' rows` to `sum`.
pub(crate) fn add_products(sum: &mut DMatrix<f64>, rows: MatRef<f64>) {
    let (k, full) = (rows.ncols(), BlockStructure::Rectangular);
    if let Some(rows) = rows.try_as_col_major().filter(|_| k <= NARROW) {
        let columns: Vec<&[f64]> = rows
            .col_iter()
            .filter_map(|column| Some(column.try_as_col_major()?.as_slice()))
            .collect();
        return pulp::Arch::new().dispatch(Products { sum, columns: &columns });
    }
    let sum = MatMut::from_column_major_slice_mut(sum.as_mut_slice(), k, k);
    matmul(
        sum,
        BlockStructure::TriangularLower,
        Accum::Add,
        rows.transpose(),
        full,
        rows,
        full,
        1.0,
        Par::Seq,
    );
}

struct Products<'a> {
    sum: &'a mut DMatrix<f64>,
    columns: &'a [&'a [f64]],
}

impl pulp::WithSimd for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        const TILE: usize = 4;
        let (k, length) = (self.columns.len(), S::as_simd_f64s(self.columns[0]).0.len());
        // A tile that reaches past the last column repeats it.
        let column = |j: usize| S::as_simd_f64s(self.columns[j.min(k - 1)]);
        let tile = |j: usize| {
            [
                &column(j).0[..length],
                &column(j + 1).0[..length],
                &column(j + 2).0[..length],
                &column(j + 3).0[..length],
            ]
        };
        for (top, left) in (0..k)
            .step_by(TILE)
            .flat_map(|top| (0..=top).step_by(TILE).map(move |left| (top, left)))
        {
            let (a, b) = (tile(top), tile(left));
            let mut sums = [[simd.splat_f64s(0.0); TILE]; TILE];
            for at in 0..length {
                for (sums, a) in sums.iter_mut().zip(a) {
                    for (sum, b) in sums.iter_mut().zip(b) {
                        *sum = simd.mul_add_e_f64s(a[at], b[at], *sum);
                    }
                }
            }
            for (i, sums) in (top..k).zip(sums) {
                for (j, sum) in (left..=i).zip(sums) {
                    let last_rows: f64 =
                        column(i).1.iter().zip(column(j).1).map(|(a, b)| a * b).sum();
                    self.sum[(i, j)] += simd.reduce_sum_f64s(sum) + last_rows;
                }
            }
        }
    }
}

/// Multiplies a block of `rows` by the inverse of an upper `triangle`.
pub(crate) fn divide(rows: MatMut<f64>, triangle: &DMatrix<f64>) {
    const STRIP: usize = 32;
    let k = rows.ncols();
    let in_strips = if k <= NARROW { rows.nrows() / STRIP * STRIP } else { 0 };
    let (strips, rest) = rows.split_at_row_mut(in_strips);
    solve_lower_triangular_in_place(view(triangle).transpose(), rest.transpose_mut(), Par::Seq);

    let mut columns: Vec<&mut [[f64; STRIP]]> = strips
        .col_iter_mut()
        .filter_map(|column| Some(column.try_as_col_major_mut()?.as_slice_mut().as_chunks_mut().0))
        .collect();
    let mut solved = vec![[0.0; STRIP]; k];
    vectorised(
        #[inline(always)]
        || {
            for strip in 0..in_strips / STRIP {
                for (j, (column, weights)) in
                    columns.iter_mut().zip(triangle.as_slice().chunks(k)).enumerate()
                {
                    let mut values = column[strip];
                    for (earlier, weight) in solved[..j].iter().zip(weights) {
                        for lane in 0..STRIP {
                            values[lane] -= weight * earlier[lane];
                        }
                    }
                    let scale = 1.0 / weights[j];
                    for value in &mut values {
                        *value *= scale;
                    }
                    (column[strip], solved[j]) = (values, values);
                }
            }
        },
    );
}
