//! The search for the AR parameters.

use nalgebra::{DMatrix, DVector};
use tenorline_optimize::{Bfgs, hessian};

use super::ArMethod;
use super::layout::Layout;
use super::likelihood::{Likelihood, Regression, STEP, innovations, moved};
use super::process::{Process, partial_autocorrelations};
use super::start_up::StartUp;
use crate::least_squares::{combine, dot};
use crate::{Error, FitStatistics, OlsFit, Result};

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

pub(super) fn estimate(
    ols: &OlsFit,
    method: ArMethod,
    order: usize,
    needed_lags: usize,
) -> Result<Estimate> {
    let k = ols.names.len();
    let length = ols.solution.squared_residuals().sqrt();
    if length <= 1e-14 * dot(&ols.y, &ols.y).sqrt() {
        return Err(Error::Degenerate(
            "the regressors fit exactly, which leaves no errors to model".into(),
        ));
    }
    let likelihood = Likelihood::new(ols, method, order, needed_lags);
    let counted = k + order + usize::from(method == ArMethod::MaximumLikelihood);
    if likelihood.rows <= counted {
        return Err(Error::invalid(
            format!("the number of rows usable with AR({needed_lags}) errors"),
            likelihood.rows,
            format!("more than the {counted} parameters"),
        ));
    }
    let cells = ols.panel.cells();
    let rows: Vec<usize> =
        likelihood.layout.positions().map(|position| cells[position].row).collect();
    check_identified(ols, &rows)?;

    let failed = || Error::NotConverged(format!("the fit with AR({order}) errors"));
    let (parameters, parameter_covariance) =
        search(&likelihood, &starts(ols, method, order)?, cells.len()).ok_or_else(failed)?;

    // The coefficients at some AR parameters.
    let solve = |parameters: &[f64]| {
        let process = Process::new(method, parameters);
        let regression = likelihood.regression(&process).ok_or_else(failed)?;
        let mut change: DVector<f64> = regression.weights.rows(0, k) * -length;
        ols.solution.triangle.solve_upper_triangular_unchecked_mut(&mut change);
        let betas = ols.coefficients().iter().zip(&change).map(|(start, change)| start + change);
        Ok::<_, Error>((
            DVector::from_iterator(k + order, betas.chain(process.coefficients().iter().copied())),
            regression,
        ))
    };
    let (coefficients, Regression { weights, factor }) = solve(&parameters)?;
    let process = Process::new(method, &parameters);
    let mut errors = combine(ols.solution.basis.as_ref(), &weights.as_slice()[..k]);
    errors
        .iter_mut()
        .zip(ols.residuals())
        .for_each(|(error, residual)| *error = residual + length * *error);
    let innovations =
        innovations(&process, &likelihood.layout, |position| errors[cells[position].row]);
    let squares = dot(&innovations, &innovations);

    // The uncertainty of β for known AR parameters, plus what their own uncertainty passes on.
    let mut slopes = DMatrix::zeros(k + order, order);
    for i in 0..order {
        slopes.set_column(
            i,
            &((solve(&moved(&parameters, i, STEP))?.0 - solve(&moved(&parameters, i, -STEP))?.0)
                / (2.0 * STEP)),
        );
    }
    let mut covariance = &slopes * parameter_covariance * slopes.transpose();
    let mut corner = covariance.view_mut((0, 0), (k, k));
    corner += ols.solution.for_coefficients(factor.inverse()) * (squares / rows.len() as f64);

    let y: Vec<f64> = rows.iter().map(|&row| ols.y[row]).collect();
    let statistics = FitStatistics::new(
        &y,
        ols.constant,
        counted,
        squares,
        StartUp::new(&process, &likelihood.layout).log_determinant(),
    );
    if !(statistics.r_squared.is_finite() && statistics.sic.is_finite()) {
        return Err(Error::Degenerate(format!("AR({order}) errors fit the usable rows exactly")));
    }
    Ok(Estimate {
        layout: likelihood.layout,
        parameters,
        coefficients: coefficients.data.into(),
        errors,
        rows,
        innovations,
        covariance,
        statistics,
    })
}

/// Dropping the first rows of each unit can leave a dummy without any row.
fn check_identified(ols: &OlsFit, rows: &[usize]) -> Result<()> {
    if rows.len() < ols.y.len() {
        let scores = crate::Scores::new(&ols.names, &ols.solution, &ols.panel);
        for (name, column) in ols.names.iter().zip(scores.regressors()) {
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

/// The Yule-Walker estimate from the OLS residuals, and a persistent AR(1): when regressors trend,
/// the likelihood often has one peak near each.
fn starts(ols: &OlsFit, method: ArMethod, order: usize) -> Result<[Vec<f64>; 2]> {
    let residuals = ols.residuals();
    let product = |lag| {
        Ok(ols
            .panel
            .lag(residuals, lag)?
            .iter()
            .zip(residuals)
            .filter_map(|(past, now)| Some((*past)? * now))
            .sum())
    };
    let yule_walker =
        partial_autocorrelations(&(0..=order).map(product).collect::<Result<Vec<f64>>>()?);
    let persistent = (0..order).map(|lag| if lag == 0 { 0.98 } else { 0.0 }).collect();
    Ok([yule_walker, persistent].map(|partials| {
        let parameters: Vec<f64> = partials.iter().map(|partial: &f64| partial.atanh()).collect();
        match method {
            ArMethod::MaximumLikelihood => parameters,
            ArMethod::ConditionalLeastSquares => {
                Process::new(ArMethod::MaximumLikelihood, &parameters).coefficients().to_vec()
            }
        }
    }))
}

/// The best parameters and the inverse Hessian there, if that is a strict optimum.
fn search(
    likelihood: &Likelihood,
    starts: &[Vec<f64>],
    positions: usize,
) -> Option<(Vec<f64>, DMatrix<f64>)> {
    let order = starts[0].len();
    let mut buffer = vec![0.0; positions];
    let mut objective = |parameters: &[f64], gradient: &mut [f64]| {
        likelihood.evaluate(parameters, gradient, &mut buffer)
    };
    let guess = DMatrix::<f64>::identity(order, order) / likelihood.rows as f64;
    let bfgs = Bfgs::new(1e-7).inverse_hessian(guess.data.into());
    let best = starts
        .iter()
        .map(|start| bfgs.minimize(&mut objective, start))
        .min_by(|a, b| a.value.total_cmp(&b.value))?;

    // Newton steps finish the job: they need only the gradient, which rounding spoils less.
    let mut point = DVector::from_vec(best.point);
    let mut gradient = DVector::zeros(order);
    for _ in 0..5 {
        let curvature = DMatrix::from_vec(
            order,
            order,
            hessian(&mut objective, point.as_slice(), &vec![STEP; order])?,
        )
        .cholesky()?;
        let mut promises = [0.0; 2];
        for promise in &mut promises {
            Some(objective(point.as_slice(), gradient.as_mut_slice()))
                .filter(|value| value.is_finite())?;
            let step = curvature.solve(&gradient);
            *promise = step.dot(&gradient);
            point -= step;
        }
        if promises[0] < 1e-9
            || promises.iter().all(|&promise| promise < 1e-6) && promises[1] > 0.1 * promises[0]
        {
            return Some((point.data.into(), curvature.inverse()));
        }
    }
    None
}
