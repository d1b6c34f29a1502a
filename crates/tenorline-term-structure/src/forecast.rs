use nalgebra::{Matrix3, Vector3};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, StandardNormal};
use tenorline_curves::{
    CurveForecast, Error, MAX_DRAWS, MAX_YEARS, Result, Warning, YieldDistribution, YieldHistory,
};

use crate::algebra::{Step, covariance, root, to_rows};
use crate::error::finite;
use crate::misfit::{ErrorProcess, Misfit};
use crate::{Parameters, State, trust};

/// A model's view of future curves, from a known distribution of today's factors.
///
/// Yields include the measurement errors, as in equation (11) of Heeren. Between the observed
/// maturities those errors are interpolated linearly, and beyond them held flat, so every drawn
/// curve is continuous. DNS moves in whole steps: between two of them its moments are interpolated
/// linearly, and its paths need a whole number of steps.
///
/// [Given today's curve](CurveForecast::given_today), the factors are known and each fitting error
/// moves on from where it is. Its change over `h` steps has the variance `2σ²(1 − ρʰ)`, with the
/// variance `σ²` and the persistence `ρ` that this error had in the history.
#[derive(Debug, Clone, PartialEq)]
pub struct Forecast {
    parameters: Parameters,
    mean: Vector3<f64>,
    covariance: Matrix3<f64>,
    pub(crate) misfit: Misfit,
    /// The years of data behind it; infinite if unknown.
    span: f64,
    /// Whether the yields carry the change in today's fitting errors, in place of new errors.
    given_today: bool,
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
        let deviations = parameters.measurement_deviations().iter().copied();
        let processes = deviations.map(ErrorProcess::independent).collect();
        Ok(Self {
            misfit: Misfit { maturities: parameters.maturities.clone(), processes },
            span: f64::INFINITY,
            given_today: false,
            parameters,
            mean: factors.mean.into(),
            covariance: covariance("the factors' covariance", &factors.covariance)?,
        })
    }

    /// The forecast from the end of `history`, whose factors are `filtered`.
    pub(crate) fn after(
        parameters: Parameters,
        history: &YieldHistory,
        filtered: &[State<3>],
    ) -> crate::Result<Self> {
        let mut forecast = Self::new(parameters, filtered[filtered.len() - 1])?;
        forecast.span = forecast.parameters.step() * (filtered.len() - 1) as f64;
        for (i, series) in forecast.parameters.system.series.iter().enumerate() {
            let error = |(yields, factors): (&Vec<Option<f64>>, &State<3>)| {
                Some(yields[i]? - series.offset - series.loadings.dot(&Vector3::from(factors.mean)))
            };
            let errors: Vec<Option<f64>> =
                history.rates().iter().zip(filtered).map(error).collect();
            // A few dates say less of the errors than the model does.
            if errors.iter().flatten().count() > 1 {
                forecast.misfit.processes[i] = ErrorProcess::fit(&errors);
            }
        }
        Ok(forecast)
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

    /// The offset and loadings at each maturity.
    fn measurements(&self, maturities: &[f64]) -> Result<Vec<Measurement>> {
        maturities.iter().map(|&maturity| self.parameters.measurement(maturity)).collect()
    }

    /// The shocks that the fitting errors give the yields at `maturities` in `horizon` years.
    fn error_shocks(&self, horizon: f64, maturities: &[f64]) -> Vec<Vec<f64>> {
        if self.given_today {
            self.misfit.shocks(&self.misfit.changes(horizon / self.parameters.step()), maturities)
        } else {
            self.misfit.shocks(self.parameters.measurement_deviations(), maturities)
        }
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
        let measurements = self.measurements(maturities)?;
        let errors = self.error_shocks(step, maturities);
        let (centre, start_root, shock_root) =
            (self.parameters.system.start_mean, root(&self.covariance), root(&shocks));
        Ok(move |steps: usize, random: &mut Xoshiro256PlusPlus| {
            let normals = |random: &mut Xoshiro256PlusPlus| {
                Vector3::from_fn(|_, _| StandardNormal.sample(random))
            };
            let mut factors: Vector3<f64> = self.mean + start_root * normals(random);
            let mut path = Path::new();
            for _ in 0..steps {
                factors = centre + transition * (factors - centre) + shock_root * normals(random);
                let mut yields: Vec<f64> = measurements
                    .iter()
                    .map(|(offset, loadings)| offset + loadings.dot(&factors))
                    .collect();
                if !self.given_today {
                    add_shocks(&mut yields, &errors, random);
                }
                path.push(yields);
            }
            if self.given_today {
                self.misfit.add_changes(
                    &mut path,
                    step / self.parameters.step(),
                    maturities,
                    random,
                );
            }
            path
        })
    }
}

type Measurement = (f64, Vector3<f64>);

impl CurveForecast for Forecast {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> Result<YieldDistribution> {
        let (mean, covariance) = self.moments(horizon)?;
        let measurements = self.measurements(maturities)?;
        let root = root(&covariance);
        let factor_shocks = root
            .column_iter()
            .map(|shock| measurements.iter().map(|(_, loadings)| loadings.dot(&shock)).collect());
        YieldDistribution::from_shocks(
            measurements.iter().map(|(offset, loadings)| offset + loadings.dot(&mean)).collect(),
            factor_shocks.chain(self.error_shocks(horizon, maturities)).collect(),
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

    fn warnings(&self, horizon: f64, maturities: &[f64]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        warnings.extend(trust::fast_mean_reversion(self.parameters.shortest_half_life()));
        warnings.extend(self.misfit.warning());
        warnings.extend(trust::offsetting_factors(&self.mean));
        warnings.extend(trust::extrapolations(self.parameters.maturities(), maturities));
        warnings.extend(trust::long_horizon(horizon, self.span));
        warnings
    }

    fn given_today(&self) -> Option<Box<dyn CurveForecast + Send + Sync>> {
        Some(Box::new(Self { covariance: Matrix3::zeros(), given_today: true, ..self.clone() }))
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
