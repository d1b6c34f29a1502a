//! The estimate of one order: its coefficients, errors and covariance.

use nalgebra::{DMatrix, DVector};

use super::layout::Layout;
use super::likelihood::{Likelihood, Regression, STEP, innovations, moved};
use super::process::Process;
use super::search::{search, starts};
use super::start_up::StartUp;
use super::{ArErrors, ArMethod};
use crate::linear::{combine, dot};
use crate::statistics::Variation;
use crate::{Error, FitStatistics, OlsFit, Result, rounding};

#[derive(Debug, Clone)]
pub(super) struct Estimate {
    pub layout: Layout,
    pub parameters: Vec<f64>,
    /// The regression's coefficients, then the AR coefficients.
    pub coefficients: Vec<f64>,
    /// `y − Xβ` by row.
    pub errors: Vec<f64>,
    /// The rows that count, in the order of [`Layout::positions`], and their innovations.
    pub rows: Vec<usize>,
    pub innovations: Vec<f64>,
    /// The inverse of the observed information, for the coefficients.
    pub covariance: DMatrix<f64>,
    pub statistics: FitStatistics,
}

/// Conditional least squares keeps the rows that have `needed_lags` predecessors.
pub(super) fn estimate(
    ols: &OlsFit,
    settings: &ArErrors,
    order: usize,
    needed_lags: usize,
) -> Result<Estimate> {
    if ols.solution.is_exact() {
        return Err(Error::Degenerate(
            "the regressors fit exactly, which leaves no errors to model".into(),
        ));
    }
    let (method, cells) = (settings.method, ols.panel.cells());
    let likelihood = Likelihood::new(ols, method, order, needed_lags);
    let counted = ols.names.len() + order + usize::from(method == ArMethod::MaximumLikelihood);
    let rows: Vec<usize> =
        likelihood.layout.positions().map(|position| cells[position].row).collect();
    check_enough(rows.len(), counted, needed_lags)?;
    check_identified(ols, &rows)?;

    let starts = starts(ols, method, order, settings.restarts)?;
    let (parameters, parameter_covariance) =
        search(&likelihood, &starts, cells.len()).ok_or_else(|| not_converged(order))?;
    let fit = Profile::at(ols, &likelihood, &parameters)?;

    let errors = fit.errors(ols);
    let innovations =
        innovations(&fit.process, &likelihood.layout, |position| errors[cells[position].row]);
    let squares = dot(&innovations, &innovations);
    let y: Vec<f64> = rows.iter().map(|&row| ols.y[row]).collect();
    let statistics = FitStatistics::new(
        Variation::of(&y, None, ols.constant.is_some()),
        counted,
        squares,
        StartUp::new(&fit.process, &likelihood.layout).log_determinant(),
        ols.sample.dropped(),
    );
    check_inexact(ols, &statistics, order)?;

    // The uncertainty of β for known AR parameters, plus what their own uncertainty passes on.
    let (k, slopes) = (ols.names.len(), slopes(ols, &likelihood, &parameters)?);
    let mut covariance = &slopes * parameter_covariance * slopes.transpose();
    let mut corner = covariance.view_mut((0, 0), (k, k));
    corner += ols.solution.for_coefficients(fit.regression.factor.inverse())
        * (squares / rows.len() as f64);

    Ok(Estimate {
        layout: likelihood.layout,
        parameters,
        coefficients: fit.coefficients.data.into(),
        errors,
        rows,
        innovations,
        covariance,
        statistics,
    })
}

/// The best regression at some AR parameters.
struct Profile {
    process: Process,
    regression: Regression,
    /// The regression's coefficients, then the AR coefficients.
    coefficients: DVector<f64>,
}

impl Profile {
    fn at(ols: &OlsFit, likelihood: &Likelihood, parameters: &[f64]) -> Result<Self> {
        let (k, order) = (ols.names.len(), parameters.len());
        let process = Process::new(likelihood.method, parameters);
        let regression = likelihood.regression(&process).ok_or_else(|| not_converged(order))?;
        let length = ols.solution.squared_residuals().sqrt();
        let mut change: DVector<f64> = regression.weights.rows(0, k) * -length;
        ols.solution.triangle.solve_upper_triangular_unchecked_mut(&mut change);
        let betas = ols.coefficients().iter().zip(&change).map(|(start, change)| start + change);
        let coefficients =
            DVector::from_iterator(k + order, betas.chain(process.coefficients().iter().copied()));
        Ok(Self { process, regression, coefficients })
    }

    /// `y − Xβ` by row.
    fn errors(&self, ols: &OlsFit) -> Vec<f64> {
        let length = ols.solution.squared_residuals().sqrt();
        let weights = &self.regression.weights.as_slice()[..ols.names.len()];
        let changes = combine(ols.solution.basis.as_ref(), weights);
        ols.residuals().iter().zip(changes).map(|(start, change)| start + length * change).collect()
    }
}

/// How every coefficient moves with each AR parameter.
fn slopes(ols: &OlsFit, likelihood: &Likelihood, parameters: &[f64]) -> Result<DMatrix<f64>> {
    let mut slopes = DMatrix::zeros(ols.names.len() + parameters.len(), parameters.len());
    for i in 0..parameters.len() {
        let up = Profile::at(ols, likelihood, &moved(parameters, i, STEP))?;
        let down = Profile::at(ols, likelihood, &moved(parameters, i, -STEP))?;
        slopes.set_column(i, &((up.coefficients - down.coefficients) / (2.0 * STEP)));
    }
    Ok(slopes)
}

fn not_converged(order: usize) -> Error {
    Error::NotConverged(format!("the fit with AR({order}) errors"))
}

fn check_enough(rows: usize, parameters: usize, needed_lags: usize) -> Result<()> {
    if rows > parameters {
        return Ok(());
    }
    Err(Error::invalid(
        format!("the number of rows usable with AR({needed_lags}) errors"),
        rows,
        format!("more than the {parameters} parameters"),
    ))
}

/// Requires innovations beyond the rounding of the data, and of the cross-products that the search used.
fn check_inexact(ols: &OlsFit, statistics: &FitStatistics, order: usize) -> Result<()> {
    let floor =
        rounding::OF_VARIANCE * ols.solution.squared_residuals() + ols.solution.noise.powi(2);
    if statistics.squared_residuals > floor
        && statistics.r_squared.is_finite()
        && statistics.sic.is_finite()
    {
        return Ok(());
    }
    Err(Error::Degenerate(format!("AR({order}) errors fit the usable rows exactly")))
}

/// Dropping the first rows of each unit can leave a dummy without any row.
fn check_identified(ols: &OlsFit, rows: &[usize]) -> Result<()> {
    if rows.len() < ols.y.len() {
        for (name, column) in ols.names.iter().zip(ols.scores().regressors()) {
            if rows.iter().map(|&row| column[row].powi(2)).sum::<f64>()
                < 1e-20 * dot(&column, &column)
            {
                let requirement =
                    "non-zero in one of them; exact maximum likelihood keeps every row";
                return Err(Error::invalid(
                    format!("the regressor {name}"),
                    "zero in all rows that have their lags",
                    requirement,
                ));
            }
        }
    }
    Ok(())
}
