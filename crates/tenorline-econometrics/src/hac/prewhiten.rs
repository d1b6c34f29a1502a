//! Taking a VAR(1) out of a series, and putting it back into a long-run covariance.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use nalgebra::DMatrix;

use super::long_run::Series;
use crate::linear::{cross, view};
use crate::{Error, Panel, Result};

/// The residuals `vₜ − A vₜ₋₁` of the rows that have a predecessor.
pub(crate) struct Prewhitened {
    transition: DMatrix<f64>,
    residuals: Mat<f64>,
    panel: Panel,
}

impl Prewhitened {
    /// For a regression's scores in the orthonormal basis, whose variance is noise up to `floor`.
    pub(crate) fn of_scores(series: Series, floor: f64) -> Result<Self> {
        let (rows, columns) = series.columns.shape();
        let squares = |j: usize| (0..rows).map(|row| series.get(row, j).powi(2)).sum::<f64>();
        if (0..columns).any(|j| squares(j) <= floor) {
            return Err(failure());
        }
        Self::new(series, None)
    }

    /// Fits `A` by least squares without a constant, with its singular values held to `cap`.
    pub(crate) fn new(series: Series, cap: Option<f64>) -> Result<Self> {
        let k = series.columns.ncols();
        let (earlier, later): (Vec<usize>, Vec<usize>) = series.panel.neighbours().unzip();
        let gather = |rows: &[usize]| Mat::from_fn(rows.len(), k, |i, j| series.get(rows[i], j));
        let (lagged, mut residuals) = (gather(&earlier), gather(&later));
        let squares = cross(lagged.as_ref(), lagged.as_ref());
        let distinct = |pivots: &DMatrix<f64>| {
            later.len() > k && (0..k).all(|j| pivots[(j, j)].powi(2) > 1e-12 * squares[(j, j)])
        };
        let factor = squares
            .clone()
            .cholesky()
            .filter(|factor| distinct(factor.l_dirty()))
            .ok_or_else(failure)?;
        let mut transition = factor.solve(&cross(lagged.as_ref(), residuals.as_ref())).transpose();
        if let Some(cap) = cap {
            let mut parts =
                transition.try_svd(true, true, f64::EPSILON, 1000).ok_or_else(failure)?;
            parts.singular_values.apply(|value| *value = value.min(cap));
            transition = parts.recompose().map_err(|_| failure())?;
        }
        matmul(&mut residuals, Accum::Add, &lagged, view(&transition).transpose(), -1.0, Par::Seq);
        Ok(Self { transition, residuals, panel: series.panel.subset(&later) })
    }

    pub(crate) fn series(&self) -> Series<'_> {
        Series { columns: &self.residuals, scale: None, panel: &self.panel }
    }

    /// `(I − A)⁻¹ M (I − A)⁻ᵀ`.
    pub(crate) fn recolour(&self, long_run: DMatrix<f64>) -> Result<DMatrix<f64>> {
        let k = long_run.nrows();
        let factor = (DMatrix::identity(k, k) - &self.transition).lu();
        factor.solve(&long_run).and_then(|half| factor.solve(&half.transpose())).ok_or_else(failure)
    }
}

fn failure() -> Error {
    Error::Degenerate("the series is too short or too regular to prewhiten".into())
}
