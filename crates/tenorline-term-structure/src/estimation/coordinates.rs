//! The numbers that the optimiser moves, and the chain rule back to them.
//!
//! Every point is a stationary model, and every stationary model is a point. With a shock
//! covariance `Ω = LL'`, a stationary covariance `V = (CC')⁻¹` and a skew-symmetric `S`, the matrix
//! `K = (Ω/2 + S) V⁻¹` solves `KV + VK' = Ω`, so its roots have positive real parts. AFNS takes
//! `Φ = exp(−K)` and DNS the Cayley transform `Φ = (I − K/2)(I + K/2)⁻¹`; either way the shocks over
//! a step are `V − ΦVΦ'`. Time is in steps. `L` and the measurement deviations enter squared, so a
//! variance of zero is an ordinary point and needs no bound.

use nalgebra::{Matrix3, Vector3};

use crate::adjustment::{convexity, loadings, loadings_slope};
use crate::algebra::{Step, exp_with_derivative, from_rows, root, symmetric, to_rows};
use crate::sample::Sample;
use crate::state_space::{Series, Slopes};
use crate::{DynamicModel, FactorDynamics, Factors, Family, Parameters, Result, StateSpace};

/// The least measurement variance, a deviation of 0.0001 bp. It keeps the likelihood finite for
/// data that the model fits exactly.
const VARIANCE_FLOOR: f64 = 1e-16;

/// The entries of a lower triangle, diagonal first.
const TRIANGLE: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (1, 0), (2, 0), (2, 1)];

/// A model in the terms above, or a gradient in them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Core {
    pub log_lambda: f64,
    pub mean: Vector3<f64>,
    /// `L`.
    pub shock_root: Matrix3<f64>,
    /// `C`.
    pub precision_root: Matrix3<f64>,
    /// The lower triangle of `S`.
    pub skew: Matrix3<f64>,
}

impl Core {
    /// From a stationary step and its stationary covariance, by the inverse Cayley transform.
    pub(super) fn from_step(
        lambda: f64,
        mean: Vector3<f64>,
        step: &Step<3>,
        stationary: &Matrix3<f64>,
    ) -> Option<Self> {
        let half = 2.0 * (Matrix3::identity() + step.transition).try_inverse()?;
        Self::from_reversion(
            lambda,
            mean,
            &(2.0 * (half - Matrix3::identity())),
            &(half * step.shocks * half.transpose()),
            stationary,
        )
    }

    fn from_reversion(
        lambda: f64,
        mean: Vector3<f64>,
        reversion: &Matrix3<f64>,
        shocks: &Matrix3<f64>,
        stationary: &Matrix3<f64>,
    ) -> Option<Self> {
        let precision_root = stationary.cholesky()?.inverse().cholesky()?.unpack();
        let drift = reversion * stationary;
        Some(Self {
            log_lambda: lambda.ln(),
            mean,
            shock_root: root(shocks),
            precision_root,
            skew: (0.5 * (drift - drift.transpose())).lower_triangle(),
        })
    }

    pub(super) fn from_parameters(parameters: &Parameters) -> Option<Self> {
        let (system, step) = (&parameters.system, parameters.step());
        match (parameters.dynamics(), parameters.dynamics().diffusion()) {
            (FactorDynamics::Afns { reversion, .. }, Some(diffusion)) => Self::from_reversion(
                parameters.lambda(),
                system.start_mean,
                &(from_rows(reversion) * step),
                &(diffusion * step),
                &system.start_covariance,
            ),
            _ => Self::from_step(
                parameters.lambda(),
                system.start_mean,
                &system.step,
                &system.start_covariance,
            ),
        }
    }

    pub(super) fn shocks(&self) -> Matrix3<f64> {
        self.shock_root * self.shock_root.transpose()
    }

    fn precision(&self) -> Matrix3<f64> {
        self.precision_root * self.precision_root.transpose()
    }

    /// `Ω/2 + S`.
    fn drift(&self) -> Matrix3<f64> {
        0.5 * self.shocks() + self.skew - self.skew.transpose()
    }

    /// `K`.
    pub(super) fn reversion(&self) -> Matrix3<f64> {
        self.drift() * self.precision()
    }
}

/// The map between points and models. A point is the core's free entries, then the deviations.
pub(super) struct Coordinates<'a> {
    pub model: &'a DynamicModel,
    pub sample: &'a Sample,
    /// The model at the last point, and each maturity's convexity matrix.
    pub system: StateSpace<3>,
    convexities: Vec<Matrix3<f64>>,
}

/// The free entries of a model's core.
pub(super) fn core_size(model: &DynamicModel) -> usize {
    usize::from(model.fixed_lambda.is_none())
        + if model.factors() == Factors::Correlated { 18 } else { 9 }
}

impl<'a> Coordinates<'a> {
    pub(super) fn new(model: &'a DynamicModel, sample: &'a Sample) -> Self {
        let (column, square) = (Vector3::zeros(), Matrix3::zeros());
        let system = StateSpace {
            intercept: column,
            step: Step { transition: square, shocks: square },
            start_mean: column,
            start_covariance: square,
            series: Vec::new(),
        };
        Self { model, sample, system, convexities: Vec::new() }
    }

    /// Visits the free entries of `core` in the order of a point.
    fn each_entry(&self, core: &mut Core, mut visit: impl FnMut(&mut f64)) {
        let entries = &TRIANGLE[..if self.model.factors() == Factors::Correlated { 6 } else { 3 }];
        if self.model.fixed_lambda.is_none() {
            visit(&mut core.log_lambda);
        }
        core.mean.iter_mut().for_each(&mut visit);
        entries.iter().for_each(|&entry| visit(&mut core.shock_root[entry]));
        entries.iter().for_each(|&entry| visit(&mut core.precision_root[entry]));
        entries[3..].iter().for_each(|&entry| visit(&mut core.skew[entry]));
    }

    pub(super) fn point(&self, mut core: Core, deviations: &[f64]) -> Vec<f64> {
        let mut point = Vec::new();
        self.each_entry(&mut core, |entry| point.push(*entry));
        point.extend(
            deviations
                .iter()
                .map(|deviation| (deviation * deviation - VARIANCE_FLOOR).max(0.0).sqrt()),
        );
        point
    }

    pub(super) fn core(&self, point: &[f64]) -> Core {
        let square = Matrix3::zeros();
        let mut core = Core {
            log_lambda: self.model.fixed_lambda.map_or(0.0, f64::ln),
            mean: Vector3::zeros(),
            shock_root: square,
            precision_root: square,
            skew: square,
        };
        let mut values = point.iter();
        self.each_entry(&mut core, |entry| *entry = values.next().copied().unwrap_or_default());
        core
    }

    /// Sets `system` to the model at `point`; `None` if that is numerically undefined.
    pub(super) fn set(&mut self, point: &[f64]) -> Option<Core> {
        let core = self.core(point);
        let inverse_root = core.precision_root.solve_lower_triangular(&Matrix3::identity())?;
        let stationary = inverse_root.tr_mul(&inverse_root);
        let reversion = core.reversion();
        let step = match self.model.family() {
            Family::Afns => Step::continuous(&reversion, &core.shocks()),
            Family::Dns => {
                let half = (Matrix3::identity() + 0.5 * reversion).try_inverse()?;
                Step {
                    transition: 2.0 * half - Matrix3::identity(),
                    shocks: symmetric(half * core.shocks() * half.transpose()),
                }
            }
        };
        let (lambda, diffusion) = (core.log_lambda.exp(), core.shocks() / self.sample.step);
        let mut series = std::mem::take(&mut self.system.series);
        series.clear();
        self.convexities.clear();
        for (maturity, deviation) in
            self.sample.maturities().iter().zip(&point[core_size(self.model)..])
        {
            let convexity = if self.model.family() == Family::Afns {
                convexity(lambda * maturity) * (maturity * maturity)
            } else {
                Matrix3::zeros()
            };
            self.convexities.push(convexity);
            series.push(Series {
                offset: -diffusion.dot(&convexity),
                loadings: loadings(lambda * maturity),
                variance: deviation * deviation + VARIANCE_FLOOR,
            });
        }
        self.system = StateSpace {
            intercept: core.mean - step.transition * core.mean,
            step,
            start_mean: core.mean,
            start_covariance: stationary,
            series,
        };
        Some(core)
    }

    /// Writes the gradient of the negative log-likelihood at `point`, from its `slopes` in `system`.
    /// A barrier with the gradient `barrier_slope` in `K` is added to it.
    pub(super) fn pull_back(
        &self,
        point: &[f64],
        core: &Core,
        slopes: &Slopes<3>,
        barrier_slope: &Matrix3<f64>,
        gradient: &mut [f64],
    ) {
        let (transition, stationary) =
            (&self.system.step.transition, &self.system.start_covariance);
        let by_transition = slopes.transition
            - slopes.intercept * core.mean.transpose()
            - 2.0 * slopes.shocks * transition * stationary;
        let by_stationary = slopes.start_covariance + slopes.shocks
            - transition.tr_mul(&slopes.shocks) * transition;
        let by_reversion = match self.model.family() {
            Family::Afns => -exp_with_derivative(&-core.reversion().transpose(), &by_transition).1,
            Family::Dns => {
                let half = 0.5 * (transition + Matrix3::identity()).transpose();
                -half * by_transition * half
            }
        } - barrier_slope;
        let by_drift = by_reversion * core.precision();
        let by_precision =
            core.drift().tr_mul(&by_reversion) - stationary * by_stationary * stationary;

        let (size, lambda, diffusion) =
            (core_size(self.model), core.log_lambda.exp(), core.shocks() / self.sample.step);
        let (mut by_log_lambda, mut by_shocks) = (0.0, 0.5 * by_drift);
        for (i, (slope, series)) in slopes.series.iter().zip(&self.system.series).enumerate() {
            let maturity = self.sample.maturities()[i];
            by_log_lambda +=
                slope.loadings.dot(&loadings_slope(lambda * maturity, &series.loadings));
            if self.model.family() == Family::Afns {
                by_log_lambda -= slope.offset
                    * (0.5
                        * maturity
                        * maturity
                        * series.loadings.dot(&(diffusion * series.loadings))
                        + 3.0 * series.offset);
                by_shocks -= self.convexities[i] * (slope.offset / self.sample.step);
            }
            gradient[size + i] = -2.0 * point[size + i] * slope.variance;
        }
        let mut by_core = Core {
            log_lambda: by_log_lambda,
            mean: slopes.start_mean + slopes.intercept - transition.tr_mul(&slopes.intercept),
            shock_root: 2.0 * symmetric(by_shocks) * core.shock_root,
            precision_root: 2.0 * symmetric(by_precision) * core.precision_root,
            skew: by_drift - by_drift.transpose(),
        };
        let mut out = gradient.iter_mut();
        self.each_entry(&mut by_core, |entry| {
            out.next().into_iter().for_each(|slope| *slope = -*entry)
        });
    }

    /// The factor dynamics at the point last set, as users state them.
    pub(super) fn dynamics(&self, core: &Core) -> FactorDynamics {
        let step = self.sample.step;
        match self.model.family() {
            Family::Dns => FactorDynamics::dns(
                to_rows(&self.system.step.transition),
                to_rows(&self.system.step.shocks),
            ),
            Family::Afns => {
                let signs = Matrix3::from_diagonal(&core.shock_root.diagonal().map(f64::signum));
                FactorDynamics::afns(
                    to_rows(&(core.reversion() / step)),
                    to_rows(&(core.shock_root * signs / step.sqrt())),
                )
            }
        }
    }

    pub(super) fn parameters(&mut self, point: &[f64]) -> Result<Parameters> {
        let core = self.set(point).ok_or(crate::Error::NotStationary)?;
        let deviations: Vec<f64> =
            self.system.series.iter().map(|series| series.variance.sqrt()).collect();
        let lambda = self.model.fixed_lambda.unwrap_or(core.log_lambda.exp());
        Parameters::new(
            lambda,
            core.mean.into(),
            self.dynamics(&core),
            self.sample.step,
            self.sample.maturities(),
            &deviations,
        )
    }
}
