use nalgebra::{Matrix3, Vector3};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, StandardNormal};
use tenorline_curves::{CurveForecast, Error, MAX_DRAWS, MAX_YEARS, Result, YieldDistribution};

use crate::algebra::{Step, covariance, root, to_rows};
use crate::error::finite;
use crate::{Parameters, State};

/// A model's view of future curves, from a known distribution of today's factors.
///
/// Yields include the measurement errors, as in equation (11) of Heeren. Between the observed
/// maturities those errors are interpolated linearly, and beyond them held flat, so every drawn
/// curve is continuous. DNS moves in whole steps: between two of them its moments are interpolated
/// linearly, and its paths need a whole number of steps.
#[derive(Debug, Clone, PartialEq)]
pub struct Forecast {
    parameters: Parameters,
    mean: Vector3<f64>,
    covariance: Matrix3<f64>,
}

/// A sequence of curves.
pub(crate) type Path = Vec<Vec<f64>>;

impl Forecast {
    /// The forecast when today's level, slope and curvature have the distribution `factors`.
    ///
    /// # Errors
    /// If that is not a distribution.
    pub fn new(parameters: Parameters, factors: State<3>) -> crate::Result<Self> {
        finite("the factors", &factors.mean)?;
        Ok(Self {
            parameters,
            mean: factors.mean.into(),
            covariance: covariance("the factors' covariance", &factors.covariance)?,
        })
    }

    /// The model.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The distribution of level, slope and curvature in `horizon` years.
    ///
    /// # Errors
    /// If the horizon is negative or beyond [`MAX_YEARS`].
    pub fn factors(&self, horizon: f64) -> Result<State<3>> {
        let (mean, covariance) = self.moments(horizon)?;
        Ok(State { mean: mean.into(), covariance: to_rows(&covariance) })
    }

    fn moments(&self, horizon: f64) -> Result<(Vector3<f64>, Matrix3<f64>)> {
        let system = &self.parameters.system;
        let after = |step: Step<3>| {
            (
                system.start_mean + step.transition * (self.mean - system.start_mean),
                step.spread(&self.covariance),
            )
        };
        if let Some(step) = self.parameters.step_over(check_horizon(horizon)?) {
            return Ok(after(step));
        }
        let steps = horizon / self.parameters.step();
        let [before, next] =
            [steps.floor(), steps.ceil()].map(|count| after(system.step.repeated(count as u64)));
        Ok((before.0.lerp(&next.0, steps.fract()), before.1 + (next.1 - before.1) * steps.fract()))
    }

    /// The offset and loadings at each maturity, and the measurement errors as shocks.
    fn measure(&self, maturities: &[f64]) -> Result<(Vec<Measurement>, Vec<Vec<f64>>)> {
        let deviations = self.parameters.measurement_deviations();
        let mut errors = vec![vec![0.0; maturities.len()]; deviations.len()];
        for (i, &maturity) in maturities.iter().enumerate() {
            for (observed, share) in self.parameters.maturities.shares(maturity) {
                errors[observed][i] += share * deviations[observed];
            }
        }
        errors.retain(|shock| shock.iter().any(|&size| size != 0.0));
        Ok((
            maturities
                .iter()
                .map(|&maturity| self.parameters.measurement(maturity))
                .collect::<Result<_>>()?,
            errors,
        ))
    }

    /// A function that draws a path of some number of curves, `step` years apart.
    pub(crate) fn path_maker(
        &self,
        step: f64,
        maturities: &[f64],
    ) -> Result<impl Fn(usize, &mut Xoshiro256PlusPlus) -> Path> {
        let whole_steps = || {
            Error::invalid(
                "the step of a DNS path",
                step,
                format!("a multiple of the model's, {} years", self.parameters.step()),
            )
        };
        let Step { transition, shocks } =
            self.parameters.step_over(check_horizon(step)?).ok_or_else(whole_steps)?;
        let (measurements, errors) = self.measure(maturities)?;
        let (centre, start, start_root, shock_root) =
            (self.parameters.system.start_mean, self.mean, root(&self.covariance), root(&shocks));
        Ok(move |steps: usize, random: &mut Xoshiro256PlusPlus| {
            let normals = |random: &mut Xoshiro256PlusPlus| {
                Vector3::from_fn(|_, _| StandardNormal.sample(random))
            };
            let mut factors: Vector3<f64> = start + start_root * normals(random);
            let curve = |_| {
                factors = centre + transition * (factors - centre) + shock_root * normals(random);
                let mut yields: Vec<f64> = measurements
                    .iter()
                    .map(|(offset, loadings)| offset + loadings.dot(&factors))
                    .collect();
                add_shocks(&mut yields, &errors, random);
                yields
            };
            (0..steps).map(curve).collect()
        })
    }
}

type Measurement = (f64, Vector3<f64>);

impl CurveForecast for Forecast {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> Result<YieldDistribution> {
        let (mean, covariance) = self.moments(horizon)?;
        let (measurements, errors) = self.measure(maturities)?;
        let root = root(&covariance);
        let factor_shocks = root
            .column_iter()
            .map(|shock| measurements.iter().map(|(_, loadings)| loadings.dot(&shock)).collect());
        YieldDistribution::from_shocks(
            measurements.iter().map(|(offset, loadings)| offset + loadings.dot(&mean)).collect(),
            factor_shocks.chain(errors).collect(),
        )
    }

    fn simulate_paths(
        &self,
        step: f64,
        steps: usize,
        maturities: &[f64],
        paths: usize,
        seed: u64,
    ) -> Result<Vec<Path>> {
        draw_paths(self.path_maker(step, maturities)?, steps, maturities.len(), paths, seed)
    }
}

pub(crate) fn check_horizon(horizon: f64) -> Result<f64> {
    if (0.0..=MAX_YEARS).contains(&horizon) {
        Ok(horizon)
    } else {
        Err(Error::invalid("the horizon", horizon, format!("from 0 to {MAX_YEARS} years")))
    }
}

pub(crate) fn add_shocks(yields: &mut [f64], shocks: &[Vec<f64>], random: &mut Xoshiro256PlusPlus) {
    for shock in shocks {
        let size: f64 = StandardNormal.sample(random);
        yields.iter_mut().zip(shock).for_each(|(value, unit)| *value += size * unit);
    }
}

pub(crate) fn draw_paths(
    make: impl Fn(usize, &mut Xoshiro256PlusPlus) -> Path,
    steps: usize,
    maturities: usize,
    paths: usize,
    seed: u64,
) -> Result<Vec<Path>> {
    let curves = paths.saturating_mul(steps.max(1));
    if curves.saturating_mul(maturities.max(10)) > 10 * MAX_DRAWS {
        return Err(Error::invalid(
            "paths times steps",
            curves,
            format!("at most {MAX_DRAWS}, and fewer with over ten maturities"),
        ));
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    Ok((0..paths).map(|_| make(steps, &mut random)).collect())
}
