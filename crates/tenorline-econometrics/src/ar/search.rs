//! The search for the AR parameters.

use nalgebra::{DMatrix, DVector};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use tenorline_optimize::{Bfgs, hessian};

use super::ArMethod;
use super::likelihood::{Likelihood, STEP};
use super::process::{Process, partial_autocorrelations};
use crate::{OlsFit, Result};

/// The Yule-Walker estimate from the OLS residuals, and a persistent AR(1): when regressors trend,
/// the likelihood often has one peak near each. Then `restarts` random ones.
pub(super) fn starts(
    ols: &OlsFit,
    method: ArMethod,
    order: usize,
    restarts: usize,
) -> Result<Vec<Vec<f64>>> {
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
    let mut all = vec![yule_walker, persistent];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..restarts {
        let reach = |lag: usize| if lag == 0 { 0.98 } else { 0.7 };
        all.push((0..order).map(|lag| reach(lag) * random.random_range(-1.0..1.0)).collect());
    }
    let as_parameters = |partials: Vec<f64>| {
        let parameters: Vec<f64> = partials.iter().map(|partial: &f64| partial.atanh()).collect();
        match method {
            ArMethod::MaximumLikelihood => parameters,
            ArMethod::ConditionalLeastSquares => {
                Process::new(ArMethod::MaximumLikelihood, &parameters).coefficients().to_vec()
            }
        }
    };
    Ok(all.into_iter().map(as_parameters).collect())
}

/// The best parameters and the inverse Hessian there, if that is a strict optimum.
pub(super) fn search(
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
