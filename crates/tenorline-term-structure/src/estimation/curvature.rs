//! A cheap guess at the inverse Hessian, which spares the optimiser most of its steps.
//!
//! It is the information of the two-step problem, in which each date's factors are fitted to its
//! yields and then follow a VAR. The parameters differ in scale by ten orders of magnitude and are
//! strongly correlated; this guess knows both.

use nalgebra::{DMatrix, Matrix3, Vector3};

use super::coordinates::{Coordinates, core_size};
use crate::algebra::root;

/// The guess at `point`, by rows, for factors with this sample mean and covariance.
pub(super) fn inverse_hessian(
    coordinates: &mut Coordinates,
    point: &[f64],
    (mean, covariance): (Vector3<f64>, Matrix3<f64>),
) -> Option<DMatrix<f64>> {
    let core = coordinates.set(point)?;
    let base = coordinates.system.clone();
    let (size, dates) = (core_size(coordinates.model), coordinates.sample.data.dates as f64);
    let information: Matrix3<f64> = base
        .series
        .iter()
        .map(|series| series.loadings * series.loadings.transpose() / series.variance)
        .sum();
    let noise = information.try_inverse()?;
    let whiten =
        |covariance: Matrix3<f64>| root(&covariance).solve_lower_triangular(&Matrix3::identity());
    let (shocks, start, spread) =
        (whiten(base.step.shocks + noise)?, whiten(base.start_covariance)?, root(&covariance));

    // Each entry moves by a small share of the typical size of its kind.
    let typical = super::coordinates::Core {
        log_lambda: 1.0,
        mean: Vector3::repeat(0.01),
        shock_root: Matrix3::repeat(core.shock_root.amax()),
        precision_root: Matrix3::repeat(core.precision_root.amax()),
        skew: Matrix3::repeat(core.shocks().amax()),
    };
    let steps: Vec<f64> =
        coordinates.point(typical, &[]).iter().map(|typical| 1e-6 * typical).collect();
    let mut effects: Vec<f64> = Vec::new();
    for (i, step) in steps.iter().enumerate() {
        let mut moved = point.to_vec();
        moved[i] += step;
        coordinates.set(&moved)?;
        let new = &coordinates.system;

        // How each yield moves, on average and with each factor; the fitted factors take up part of that.
        let moves = || {
            base.series.iter().zip(&new.series).map(|(old, new)| {
                let by_factor = new.loadings - old.loadings;
                (
                    old,
                    spread
                        .tr_mul(&by_factor)
                        .push(new.offset - old.offset + by_factor.dot(&mean))
                        .transpose(),
                )
            })
        };
        let taken_up = noise
            * moves()
                .map(|(series, moves)| series.loadings * moves / series.variance)
                .sum::<nalgebra::Matrix3x4<f64>>();
        for (series, moves) in moves() {
            effects.extend(
                &((moves - series.loadings.transpose() * taken_up)
                    * (dates / series.variance).sqrt()),
            );
        }
        let by_mean = new.start_mean - base.start_mean + taken_up.column(3);
        let by_transition = new.step.transition - base.step.transition;
        effects.extend(&(shocks * by_transition * spread * dates.sqrt()));
        effects.extend(
            &(shocks
                * (new.step.shocks - base.step.shocks)
                * shocks.transpose()
                * (0.5 * dates).sqrt()),
        );
        effects.extend(
            &(shocks
                * (by_mean - base.step.transition * by_mean
                    + by_transition * (mean - base.start_mean))
                * dates.sqrt()),
        );
        effects.extend(&(start * by_mean));
        effects.extend(
            &(start
                * (new.start_covariance - base.start_covariance)
                * start.transpose()
                * 0.5_f64.sqrt()),
        );
    }
    let effects = DMatrix::from_vec(effects.len() / size, size, effects);
    let mut products = effects.tr_mul(&effects);
    // No entry is allowed to be uncertain by much more than its typical size.
    (0..size).for_each(|i| products[(i, i)] = products[(i, i)] * (1.0 + 1e-9) + 1e-13);
    let inverse = products.cholesky()?.inverse();

    let mut guess = DMatrix::from_fn(point.len(), point.len(), |i, j| {
        if i < size && j < size { inverse[(i, j)] * steps[i] * steps[j] } else { 0.0 }
    });
    for (i, series) in (size..).zip(&base.series) {
        let unexplained = 1.0 - series.loadings.dot(&(noise * series.loadings)) / series.variance;
        guess[(i, i)] = series.variance / (2.0 * dates * unexplained.max(0.2).powi(2));
    }
    Some(guess)
}
