//! The likelihood of the AR parameters, with the regression and the variance solved out.

use faer::{Mat, MatRef};
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::ArMethod;
use super::layout::Layout;
use super::process::Process;
use super::products::LagProducts;
use super::start_up::StartUp;
use crate::OlsFit;
use crate::linear::{cross, dot};

/// The step of the central differences in the AR parameters.
pub(super) const STEP: f64 = 1e-5;

pub(super) struct Likelihood {
    pub method: ArMethod,
    pub layout: Layout,
    pub products: LagProducts,
    /// By position: the orthonormal basis of the regressors, then the OLS residuals at length 1.
    /// Cross-products of these are as well conditioned as the AR filter itself.
    data: Mat<f64>,
    /// The positions that the start-up filter reads.
    start_up_positions: Vec<usize>,
    pub rows: usize,
}

/// The regression under one AR process.
pub(super) struct Regression {
    /// The weights that turn the columns of the data into the errors `u`; the last is 1.
    pub weights: DVector<f64>,
    /// The factor of the filtered regressors' cross-product.
    pub factor: Cholesky<f64, Dyn>,
}

impl Likelihood {
    /// Conditional least squares keeps the rows that have `needed_lags` predecessors.
    pub(super) fn new(ols: &OlsFit, method: ArMethod, order: usize, needed_lags: usize) -> Self {
        let exact = method == ArMethod::MaximumLikelihood;
        let mut layout = Layout::new(&ols.panel, if exact { order } else { needed_lags });
        if !exact {
            layout.start_ups.clear();
        }
        let (cells, k) = (ols.panel.cells(), ols.names.len());
        let length = ols.solution.squared_residuals().sqrt();
        let entry = |row: usize, j: usize| {
            if j < k { ols.solution.basis[(row, j)] } else { ols.residuals()[row] / length }
        };
        let data = Mat::from_fn(cells.len(), k + 1, |position, j| entry(cells[position].row, j));
        let spans = layout.start_ups.iter().flat_map(|(pattern, starts)| {
            starts.iter().flat_map(move |&start| {
                start - if pattern.after_hole { order } else { 0 }..start + pattern.steps.len()
            })
        });
        Self {
            method,
            products: LagProducts::new(data.as_ref(), &layout.complete, order),
            start_up_positions: spans.collect(),
            rows: layout.positions().count(),
            layout,
            data,
        }
    }

    /// `None` if the filter makes the regressors collinear.
    pub(super) fn regression(&self, process: &Process) -> Option<Regression> {
        let k = self.data.ncols() - 1;
        let start_up = StartUp::new(process, &self.layout);
        let mut filtered = Vec::new();
        for j in 0..=k {
            let column = self.data.col_as_slice(j);
            start_up.innovations(|position| column[position], &mut filtered);
        }
        let filtered = MatRef::from_column_major_slice(&filtered, filtered.len() / (k + 1), k + 1);
        let products = self.products.filtered(&process.filter()) + cross(filtered, filtered);
        let factor = products.view((0, 0), (k, k)).into_owned().cholesky()?;
        let weights = (-factor.solve(&products.column(k).rows(0, k))).push(1.0);
        Some(Regression { weights, factor })
    }

    /// The negative log-likelihood, up to a constant, and its gradient; `errors` is a work buffer
    /// with an entry for each position. The regression is at its optimum, so its own movement
    /// drops out of the gradient.
    pub(super) fn evaluate(
        &self,
        parameters: &[f64],
        gradient: &mut [f64],
        errors: &mut [f64],
    ) -> f64 {
        let process = Process::new(self.method, parameters);
        let Some(Regression { weights, .. }) = self.regression(&process) else {
            return f64::INFINITY;
        };
        let lag_products: DMatrix<f64> = self.products.of_combination(&weights);
        for &position in &self.start_up_positions {
            errors[position] = self
                .data
                .row(position)
                .iter()
                .zip(&weights)
                .map(|(value, weight)| value * weight)
                .sum();
        }

        let mut innovations = Vec::new();
        let mut parts = |process: &Process| {
            let start_up = StartUp::new(process, &self.layout);
            innovations.clear();
            start_up.innovations(|position| errors[position], &mut innovations);
            (
                DVector::from_vec(process.filter()),
                dot(&innovations, &innovations),
                start_up.log_determinant(),
            )
        };
        let (filter, start_up_squares, log_determinant) = parts(&process);
        let bent = &lag_products * &filter;
        let squares = filter.dot(&bent) + start_up_squares;
        let n = self.rows as f64;
        for (i, slope) in gradient.iter_mut().enumerate() {
            let [up, down] = [STEP, -STEP]
                .map(|step| parts(&Process::new(self.method, &moved(parameters, i, step))));
            let squares_change = 2.0 * (up.0 - down.0).dot(&bent) + up.1 - down.1;
            *slope = (n * squares_change / squares + up.2 - down.2) / (4.0 * STEP);
        }
        0.5 * (n * squares.ln() + log_determinant)
    }
}

pub(super) fn moved(parameters: &[f64], index: usize, step: f64) -> Vec<f64> {
    let mut moved = parameters.to_vec();
    moved[index] += step;
    moved
}

/// The standardised prediction errors of a column, in the order of [`Layout::positions`].
pub(super) fn innovations(
    process: &Process,
    layout: &Layout,
    value: impl Fn(usize) -> f64,
) -> Vec<f64> {
    let filter = process.filter();
    let filtered = |position: usize| {
        filter.iter().enumerate().map(|(lag, weight)| weight * value(position - lag)).sum::<f64>()
    };
    let mut innovations = Vec::with_capacity(layout.positions().count());
    layout.complete.iter().for_each(|run| innovations.extend(run.clone().map(filtered)));
    StartUp::new(process, layout).innovations(&value, &mut innovations);
    innovations
}
