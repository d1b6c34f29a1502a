use nalgebra::{DMatrix, DVector};

use super::ArMethod;
use super::estimate::Estimate;
use super::likelihood::{STEP, innovations, moved};
use super::process::Process;
use super::start_up::StartUp;
use crate::error::position;
use crate::least_squares::{LeastSquares, inverse_cross_product};
use crate::linear::to_rows;
use crate::ols::Constant;
use crate::{
    Caveat, Covariance, CovarianceEstimator, Error, FitStatistics, Inference, OlsFit, Result,
    Scores,
};

/// How the covariance of a likelihood estimate is measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Information {
    /// By the curvature of the log-likelihood, as R's `arima` and gretl do.
    Hessian,
    /// By the outer product of the rows' scores, as statsmodels does.
    OuterProduct,
    /// The outer product, times rows over rows less parameters.
    OuterProductSmallSample,
}

/// A regression with AR errors, from [`ArErrors::fit`](crate::ArErrors::fit). The AR coefficients
/// follow the regression's, named `ar1`, `ar2` and so on.
#[derive(Debug, Clone)]
pub struct ArFit {
    ols: OlsFit,
    names: Vec<String>,
    method: ArMethod,
    estimate: Estimate,
    caveats: Vec<Caveat>,
}

impl ArFit {
    pub(super) fn new(
        ols: OlsFit,
        names: Vec<String>,
        method: ArMethod,
        estimate: Estimate,
        caveats: Vec<Caveat>,
    ) -> Self {
        Self { ols, names, method, estimate, caveats }
    }

    /// The reasons to distrust the fit. Every inference from it has them too.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// The names of all coefficients.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// All coefficients, in the order of [`Self::names`].
    pub fn coefficients(&self) -> &[f64] {
        &self.estimate.coefficients
    }

    /// One coefficient.
    ///
    /// # Errors
    /// If there is none of that name.
    pub fn coefficient(&self, name: &str) -> Result<f64> {
        Ok(self.coefficients()[position(self.names.iter(), name)?])
    }

    /// `φ₁` to `φₚ`. Their number is the order.
    pub fn ar_coefficients(&self) -> &[f64] {
        &self.coefficients()[self.ols.names.len()..]
    }

    /// The constant of the equation in lagged `y`: the regression's constant times `1 − Σφ`.
    ///
    /// # Errors
    /// If no single regressor is constant.
    pub fn intercept(&self) -> Result<f64> {
        let Some(&[(j, inverse_value)]) = self.ols.constant.as_ref().map(|found| &found.parts[..])
        else {
            return Err(Error::invalid("the model", "without a constant", "one with it"));
        };
        let persistence: f64 = self.ar_coefficients().iter().sum();
        Ok(self.coefficients()[j] / inverse_value * (1.0 - persistence))
    }

    /// As [`OlsFit::kept_rows`]: the rows that residuals and innovations are given for.
    pub fn kept_rows(&self) -> Vec<usize> {
        self.ols.kept_rows()
    }

    /// The number of rows whose lags, as many as the order, all exist. With few of them the
    /// likelihood tends to have many peaks, and this fit may not be on the highest.
    pub fn rows_with_all_lags(&self) -> usize {
        self.estimate.layout.complete.iter().map(ExactSizeIterator::len).sum()
    }

    /// The errors `u = y − x'β` of each row.
    pub fn residuals(&self) -> &[f64] {
        &self.estimate.errors
    }

    /// Each row's one-step prediction error, scaled to the variance of `ε`; `None` for a row that
    /// conditional least squares dropped.
    pub fn innovations(&self) -> Vec<Option<f64>> {
        let mut by_row = vec![None; self.ols.y.len()];
        self.estimate
            .rows
            .iter()
            .zip(&self.estimate.innovations)
            .for_each(|(&row, &value)| by_row[row] = Some(value));
        by_row
    }

    /// The mean square of the innovations, which estimates the variance of `ε`.
    pub fn innovation_variance(&self) -> f64 {
        self.statistics().squared_residuals / self.statistics().rows as f64
    }

    /// R² from the innovations, the likelihood and the information criteria.
    pub fn statistics(&self) -> &FitStatistics {
        &self.estimate.statistics
    }

    /// The Durbin-Watson statistic of the innovations.
    ///
    /// # Errors
    /// If no two rows are in neighbouring periods.
    pub fn durbin_watson(&self) -> Result<f64> {
        crate::diagnostics::durbin_watson(
            &self.estimate.innovations,
            &self.ols.panel.subset(&self.estimate.rows),
        )
    }

    /// Standard errors from the regression of the innovations on their derivatives (Gauss-Newton),
    /// under any `estimator`. [`Classical`](crate::Classical) is the usual choice for conditional
    /// least squares. Labels for [`Cluster`](crate::Cluster) are those of all rows, or of those kept.
    ///
    /// # Errors
    /// If the estimator fails, or the coefficients are not separately identified.
    pub fn inference(&self, estimator: &(impl CovarianceEstimator + ?Sized)) -> Result<Inference> {
        let Estimate { rows, innovations, .. } = &self.estimate;
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_unstable_by_key(|&i| rows[i]);
        let in_row_order =
            |column: &Vec<f64>| order.iter().map(|&i| column[i]).collect::<Vec<f64>>();
        let columns: Columns =
            self.derivatives()?.0.into_iter().map(|column| in_row_order(&column)).collect();
        let mut solution =
            LeastSquares::solve(&in_row_order(innovations), &slices(&columns), &self.names)?;
        solution.residuals = in_row_order(innovations);
        solution.noise = self.ols.solution.noise;
        let kept: Vec<usize> = order.iter().map(|&i| rows[i]).collect();
        let (panel, sample) = (self.ols.panel.subset(&kept), self.ols.sample.narrowed(&kept));
        let constant = self.ols.constant.as_ref().and_then(Constant::column);
        let scores = Scores::new(&self.names, &solution, &panel, &sample, constant);
        self.table(Covariance::estimate(estimator, &scores)?)
    }

    /// Standard errors from the likelihood itself.
    ///
    /// # Errors
    /// If the coefficients are not separately identified.
    pub fn likelihood_inference(&self, information: Information) -> Result<Inference> {
        let FitStatistics { rows, parameters, .. } = *self.statistics();
        let (convention, matrix) = match information {
            Information::Hessian => ("inverse Hessian", self.estimate.covariance.clone()),
            Information::OuterProduct => ("outer product of scores", self.outer_product()?),
            Information::OuterProductSmallSample => (
                "outer product of scores, times n/(n-k)",
                self.outer_product()? * (rows as f64 / (rows - parameters) as f64),
            ),
        };
        self.table(Covariance::new(convention, to_rows(&matrix))?)
    }

    fn table(&self, covariance: Covariance) -> Result<Inference> {
        let how = match self.method {
            ArMethod::MaximumLikelihood => "exact maximum likelihood",
            ArMethod::ConditionalLeastSquares => "conditional least squares",
        };
        let method = format!("AR({}) errors by {how}", self.ar_coefficients().len());
        Ok(Inference::new(
            method,
            &self.names,
            self.coefficients(),
            covariance,
            *self.statistics(),
        )?
        .with_constant(self.ols.constant.clone())
        .with_ar_caveats(&self.caveats, self.ar_coefficients().len()))
    }

    fn outer_product(&self) -> Result<DMatrix<f64>> {
        let (innovations, variance) = (&self.estimate.innovations, self.innovation_variance());
        let (mut scores, log_variance_slopes) = self.derivatives()?;
        for column in &mut scores {
            column
                .iter_mut()
                .zip(innovations)
                .for_each(|(score, innovation)| *score *= innovation / variance);
        }
        for (column, slopes) in scores[self.ols.names.len()..].iter_mut().zip(&log_variance_slopes)
        {
            column
                .iter_mut()
                .rev()
                .zip(slopes.iter().rev())
                .for_each(|(score, slope)| *score -= 0.5 * slope);
        }
        scores.push(
            innovations.iter().map(|innovation| innovation * innovation / variance - 1.0).collect(),
        );
        let size = scores.len();
        let names = [&self.names[..], &["the variance".into()]].concat();
        let inverse = inverse_cross_product(&slices(&scores), &names)?;
        Ok(inverse.view((0, 0), (size - 1, size - 1)).into_owned())
    }

    /// For each coefficient, how the innovations fall as it rises; and for each AR coefficient, how
    /// the log prediction variances of the start-up rows rise.
    fn derivatives(&self) -> Result<(Columns, Columns)> {
        let Estimate { layout, parameters, errors, .. } = &self.estimate;
        let (cells, order) = (self.ols.panel.cells(), parameters.len());
        let filter = |process: &Process, column: &[f64]| {
            innovations(process, layout, |position| column[cells[position].row])
        };
        let process = Process::new(self.method, parameters);
        let regressors = self.ols.scores().regressors();
        let mut falls: Columns = regressors.map(|column| filter(&process, &column)).collect();

        // Differences in the optimiser's parameters stay stationary; the chain rule restates them.
        let sides: Vec<[Process; 2]> = (0..order)
            .map(|i| {
                [STEP, -STEP].map(|step| Process::new(self.method, &moved(parameters, i, step)))
            })
            .collect();
        let jacobian = DMatrix::from_fn(order, order, |i, j| {
            sides[i][0].coefficients()[j] - sides[i][1].coefficients()[j]
        })
        .lu();
        let differentiate = |of: &dyn Fn(&Process) -> Vec<f64>| {
            let change = |[up, down]: &[Process; 2]| {
                of(up).iter().zip(of(down)).map(|(up, down)| up - down).collect()
            };
            let mut columns: Columns = sides.iter().map(change).collect();
            let mut row = DVector::zeros(order);
            for i in 0..columns.first().map_or(0, Vec::len) {
                row.iter_mut().zip(&columns).for_each(|(entry, column)| *entry = column[i]);
                if !jacobian.solve_mut(&mut row) {
                    return Err(Error::Degenerate("the AR errors have a unit root".into()));
                }
                columns.iter_mut().zip(&row).for_each(|(column, &slope)| column[i] = slope);
            }
            Ok(columns)
        };
        falls.extend(differentiate(&|process| {
            filter(process, errors).iter().map(|innovation| -innovation).collect()
        })?);
        Ok((
            falls,
            differentiate(&|process| StartUp::new(process, layout).log_variances().collect())?,
        ))
    }
}

fn slices(columns: &Columns) -> Vec<&[f64]> {
    columns.iter().map(Vec::as_slice).collect()
}

type Columns = Vec<Vec<f64>>;
