//! Standard errors from the Hessian, restated for the parameters that users see by the delta method.

use nalgebra::{DMatrix, DVector};
use tenorline_optimize::hessian;

use super::coordinates::{Coordinates, Core};
use super::starts::lifted;
use super::{Likelihood, curvature};
use crate::fit::deviation_name;
use crate::sample::Sample;
use crate::{DynamicModel, Estimate, FactorDynamics, Factors, Parameters};

const FACTORS: [&str; 3] = ["level", "slope", "curvature"];

pub(crate) fn standard_errors(
    model: &DynamicModel,
    sample: &Sample,
    parameters: &Parameters,
) -> Vec<Estimate> {
    let values = listed(model, parameters.lambda(), parameters.mean(), parameters.dynamics());
    let deviations = parameters
        .maturities()
        .iter()
        .zip(parameters.measurement_deviations())
        .map(|(&maturity, &value)| (deviation_name(maturity), value));
    let variances = variances(model, sample, parameters);
    let estimate = |(i, (name, value)): (usize, (String, f64))| Estimate {
        name,
        value,
        standard_error: variances
            .as_ref()
            .map(|variances| variances[i].sqrt())
            .filter(|error| error.is_normal()),
    };
    values.into_iter().chain(deviations).enumerate().map(estimate).collect()
}

/// The parameters other than the measurement deviations, by name.
fn listed(
    model: &DynamicModel,
    lambda: f64,
    mean: [f64; 3],
    dynamics: &FactorDynamics,
) -> Vec<(String, f64)> {
    let mut list = vec![("lambda".into(), lambda)];
    list.extend(FACTORS.iter().zip(mean).map(|(factor, value)| (format!("mean[{factor}]"), value)));
    let matrices = match dynamics {
        FactorDynamics::Dns { transition, shocks } => {
            [("transition", transition, false), ("shocks", shocks, true)]
        }
        FactorDynamics::Afns { reversion, volatility } => {
            [("reversion", reversion, false), ("volatility", volatility, true)]
        }
    };
    for (name, matrix, triangular) in matrices {
        let free = |&(i, j): &(usize, usize)| {
            i == j || model.factors() == Factors::Correlated && (j < i || !triangular)
        };
        let entries = (0..9).map(|entry| (entry / 3, entry % 3)).filter(free);
        list.extend(
            entries.map(|(i, j)| (format!("{name}[{},{}]", FACTORS[i], FACTORS[j]), matrix[i][j])),
        );
    }
    list
}

fn variances(
    model: &DynamicModel,
    sample: &Sample,
    parameters: &Parameters,
) -> Option<DVector<f64>> {
    let mut likelihood = Likelihood::new(model, sample);
    let core = Core::from_parameters(parameters)?;
    let point = likelihood.coordinates.point(core, parameters.measurement_deviations());
    let n = point.len();

    // Differences are taken along directions in which the likelihood is roughly a unit parabola.
    let nearby =
        likelihood.coordinates.point(core, &lifted(parameters.measurement_deviations(), 0.1));
    let moments = (parameters.system.start_mean, parameters.system.start_covariance);
    let directions = curvature::inverse_hessian(&mut likelihood.coordinates, &nearby, moments)?
        .cholesky()?
        .unpack();
    let at = |offsets: &[f64]| {
        DVector::from_column_slice(&point) + &directions * DVector::from_column_slice(offsets)
    };
    let mut slopes = DVector::zeros(n);
    let along_directions = |offsets: &[f64], gradient: &mut [f64]| {
        let value = likelihood.evaluate(at(offsets).as_slice(), slopes.as_mut_slice());
        gradient.copy_from_slice(directions.tr_mul(&slopes).as_slice());
        value
    };
    const STEP: f64 = 1e-4;
    let factor = DMatrix::from_vec(n, n, hessian(along_directions, &vec![0.0; n], &vec![STEP; n])?)
        .cholesky()?;

    let mut changes = Vec::new();
    for direction in directions.column_iter() {
        let [up, down] = [STEP, -STEP].map(|step| {
            values(
                &mut likelihood.coordinates,
                (DVector::from_column_slice(&point) + direction * step).as_slice(),
            )
        });
        changes.push(((up? - down?) / (2.0 * STEP)).transpose());
    }
    let whitened = factor.l().solve_lower_triangular(&DMatrix::from_rows(&changes))?;
    Some(DVector::from_iterator(
        whitened.ncols(),
        whitened.column_iter().map(|column| column.norm_squared()),
    ))
}

fn values(coordinates: &mut Coordinates, point: &[f64]) -> Option<DVector<f64>> {
    let core = coordinates.set(point)?;
    let list = listed(
        coordinates.model,
        core.log_lambda.exp(),
        core.mean.into(),
        &coordinates.dynamics(&core),
    );
    let deviations = coordinates.system.series.iter().map(|series| series.variance.sqrt());
    Some(DVector::from_vec(list.into_iter().map(|(_, value)| value).chain(deviations).collect()))
}
