//! `X = Q R` for tall matrices, by blocks of rows.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::qr::col_pivoting::factor::{qr_in_place, qr_in_place_scratch};

use faer::{Mat, MatMut, Par};
use nalgebra::{DMatrix, DVector};

use crate::linear::dot;
use crate::narrow::{add_products, divide};
use crate::rounding::COLLINEAR;
use crate::{Error, Result};

/// Rows factored at a time, so that a block stays in the processor's cache.
const BLOCK: usize = 512;

/// `Q`, `R` and `Q'y`.
///
/// Two rounds of Cholesky on cross-products run on matrix kernels, and are as accurate as
/// reflections up to a condition number of about 1e5. Pivoted reflections take the rest.
pub(crate) fn factor(
    y: &[f64],
    columns: &[&[f64]],
    names: &[String],
) -> Result<(Mat<f64>, DMatrix<f64>, DVector<f64>)> {
    let k = columns.len();
    let mut basis = Mat::zeros(y.len(), k);
    if let Some(triangle) = cholesky_twice(&mut basis, columns) {
        let projections = DVector::from_fn(k, |j, _| dot(basis.col_as_slice(j), y));
        return Ok((basis, triangle, projections));
    }
    let whole = triangle(&[columns, &[y]].concat());
    let triangle = whole.view((0, 0), (k, k)).into_owned();
    check_rank(&triangle, names)?;
    columns
        .iter()
        .enumerate()
        .for_each(|(j, column)| basis.col_as_slice_mut(j).copy_from_slice(column));
    each_block(&mut basis, |rows, _| divide(rows, &triangle));
    Ok((basis, triangle, whole.column(k).rows(0, k).into_owned()))
}

/// Writes `Q` to `basis` and returns `R`; `None` if the columns are too near collinear for it.
fn cholesky_twice(basis: &mut Mat<f64>, columns: &[&[f64]]) -> Option<DMatrix<f64>> {
    let k = columns.len();
    let mut products = DMatrix::zeros(k, k);
    each_block(basis, |mut rows, start| {
        for (j, column) in columns.iter().enumerate() {
            let values = faer::ColRef::from_slice(&column[start..start + rows.nrows()]);
            rows.as_mut().col_mut(j).copy_from(values);
        }
        add_products(&mut products, rows.as_ref());
    });
    let first = products.cholesky()?.l().transpose();

    let mut products = DMatrix::zeros(k, k);
    each_block(basis, |mut rows, _| {
        divide(rows.as_mut(), &first);
        add_products(&mut products, rows.as_ref());
    });
    // What the first round left undone is about the rounding error times the squared condition number.
    let undone = products.lower_triangle() - DMatrix::identity(k, k);
    let second = undone
        .iter()
        .all(|entry| entry.abs() < 1e-6)
        .then(|| products.cholesky())??
        .l()
        .transpose();
    each_block(basis, |rows, _| divide(rows, &second));
    Some(second * first)
}

/// Visits each block of rows, with the index of its first.
fn each_block(matrix: &mut Mat<f64>, mut visit: impl FnMut(MatMut<f64>, usize)) {
    for start in (0..matrix.nrows()).step_by(BLOCK) {
        let rows = BLOCK.min(matrix.nrows() - start);
        visit(matrix.subrows_mut(start, rows), start);
    }
}

/// The triangular factor of some columns. Each block of rows is factored under the factor so far.
pub(crate) fn triangle(columns: &[&[f64]]) -> DMatrix<f64> {
    let (n, width) = (columns[0].len(), columns.len());
    let block = BLOCK.max(8 * width).min(n);
    let mut work = Mat::zeros(width + block, width);
    let mut factor = DMatrix::zeros(width, width);
    let mut householder = Mat::zeros(1, width);
    let (mut order, mut inverse_order) = (vec![0_usize; width], vec![0_usize; width]);
    let mut scratch = MemBuffer::new(qr_in_place_scratch::<usize, f64>(
        width + block,
        width,
        1,
        Par::Seq,
        Default::default(),
    ));
    // Powers of two bring the columns to one size without rounding, so pivoting compares like with like.
    let scales: Vec<f64> = columns
        .iter()
        .map(|column| dot(column, column).sqrt())
        .map(|norm| if norm > 0.0 { (-norm.log2().round()).exp2() } else { 1.0 })
        .collect();
    for start in (0..n).step_by(block) {
        let rows = block.min(n - start);
        for (j, column) in columns.iter().enumerate() {
            let (top, rest) = work.col_as_slice_mut(j).split_at_mut(width);
            top.copy_from_slice(factor.column(j).as_slice());
            rest.iter_mut()
                .zip(&column[start..start + rows])
                .for_each(|(to, from)| *to = from * scales[j]);
        }
        let stacked = work.subrows_mut(0, width + rows);
        qr_in_place(
            stacked,
            householder.as_mut(),
            &mut order,
            &mut inverse_order,
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        factor = DMatrix::from_fn(width, width, |i, j| {
            if i <= inverse_order[j] { work[(i, inverse_order[j])] } else { 0.0 }
        });
    }
    let mut triangle = factor.qr().r();
    triangle.column_iter_mut().zip(&scales).for_each(|(mut column, scale)| column /= *scale);
    triangle
}

/// Refuses a column that the others span, and names those that it takes.
pub(crate) fn check_rank(triangle: &DMatrix<f64>, names: &[String]) -> Result<()> {
    let lengths: Vec<f64> = triangle.column_iter().map(|column| column.norm()).collect();
    for j in 0..lengths.len() {
        // Column j on the earlier ones, in units of their lengths.
        let mut on_earlier: DVector<f64> = triangle.column(j).rows(0, j).into_owned();
        triangle.view((0, 0), (j, j)).solve_upper_triangular_unchecked_mut(&mut on_earlier);
        let parts: Vec<f64> = on_earlier
            .iter()
            .zip(&lengths)
            .map(|(weight, length)| (weight * length).abs())
            .chain([lengths[j]])
            .collect();
        let largest = parts.iter().copied().fold(0.0, f64::max);
        if lengths[j] == 0.0 {
            return Err(Error::invalid(
                format!("the regressor {}", names[j]),
                "zero in every row",
                "non-zero somewhere",
            ));
        } else if triangle[(j, j)].abs() <= COLLINEAR * largest {
            let involved = names.iter().zip(&parts).filter(|(_, part)| **part > 1e-8 * largest);
            return Err(Error::Collinear {
                columns: involved.map(|(name, _)| name.clone()).collect(),
            });
        }
    }
    Ok(())
}
