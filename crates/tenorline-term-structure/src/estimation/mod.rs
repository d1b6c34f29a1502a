//! Maximum likelihood for DNS and AFNS.

mod coordinates;
mod curvature;
mod speed_limit;
mod standard_errors;
mod starts;

use nalgebra::Matrix3;
use tenorline_optimize::{Bfgs, Minimum};

pub(crate) use standard_errors::standard_errors;

use crate::sample::Sample;
use crate::state_space::Kalman;
use crate::{DynamicFit, DynamicModel, Error, Parameters, Result};
use coordinates::{Coordinates, core_size};
use speed_limit::SpeedLimit;
use starts::Start;

/// The gain in log-likelihood below which a climb ends: loosely to rank the peaks, tightly for the highest.
const ROUGH: f64 = 1e-3;
const FINE: f64 = 1e-8;

/// The weights that the barrier at a least half-life has in turn.
const BARRIER: [f64; 4] = [1e-1, 1e-2, 1e-3, 1e-4];

pub(crate) fn parameter_count(model: &DynamicModel, maturities: usize) -> usize {
    core_size(model) + maturities
}

pub(crate) fn estimate(
    model: &DynamicModel,
    sample: Sample,
    earlier: Option<&Parameters>,
) -> Result<DynamicFit> {
    let starts = match earlier {
        Some(earlier) => vec![Start::from_earlier(model, &sample, earlier)?],
        None => starts::spread(model, &sample)?,
    };
    let mut likelihood = Likelihood::new(model, &sample);
    let mut peak = likelihood.highest_peak(&starts)?;
    if let Some(years) =
        model.min_half_life.filter(|_| !model.allows_reversion_of(&peak.parameters))
    {
        likelihood.limit = Some(SpeedLimit::new(model.family(), years / sample.step, BARRIER[0]));
        peak = likelihood.highest_peak(&starts)?;
    }
    DynamicFit::new(*model, peak.parameters, peak.converged, sample.history)
}

/// Where a climb ended.
struct Peak {
    parameters: Parameters,
    converged: bool,
}

struct Likelihood<'a> {
    coordinates: Coordinates<'a>,
    kalman: Kalman<3>,
    limit: Option<SpeedLimit>,
}

impl<'a> Likelihood<'a> {
    fn new(model: &'a DynamicModel, sample: &'a Sample) -> Self {
        Self {
            coordinates: Coordinates::new(model, sample),
            kalman: Kalman::default(),
            limit: None,
        }
    }

    /// The highest end of a climb that converged or, failing that, of any.
    ///
    /// The likelihood has ridges towards infinitely fast mean reversion and towards none. A climb
    /// along one never ends, or ends where rounding leaves no stationary model. It gives way to the
    /// next, and if all do, a start stands as a fit that did not converge.
    fn highest_peak(&mut self, starts: &[Start]) -> Result<Peak> {
        let mut climbs: Vec<Minimum> = starts.iter().map(|start| self.climb(start)).collect();
        climbs.retain(|climb| climb.value.is_finite());
        climbs.sort_by(|a, b| a.value.total_cmp(&b.value));
        if climbs.is_empty() {
            return Err(Error::Degenerate(
                "the likelihood is not finite at any starting point; are these yields of one curve?"
                    .into(),
            ));
        }

        let mut unconverged = None;
        for climb in climbs {
            let end = self.finish(climb);
            let Ok(parameters) = self.coordinates.parameters(&end.point) else { continue };
            if end.converged {
                return Ok(Peak { parameters, converged: true });
            }
            unconverged.get_or_insert(parameters);
        }
        let parameters = match unconverged {
            Some(parameters) => parameters,
            None => self.coordinates.parameters(&self.first_point(&starts[0]))?,
        };
        Ok(Peak { parameters, converged: false })
    }

    /// The negative log-likelihood at `point`, plus any barrier, with its gradient.
    fn evaluate(&mut self, point: &[f64], gradient: &mut [f64]) -> f64 {
        let data = &self.coordinates.sample.data;
        let Some(core) = self.coordinates.set(point) else { return f64::INFINITY };
        let barrier = match self.limit {
            Some(limit) => limit.barrier(&core.reversion()),
            None => Some((0.0, Matrix3::zeros())),
        };
        let Some((barrier, barrier_slope)) = barrier else { return f64::INFINITY };
        let Some(log_likelihood) = self.kalman.forward(&self.coordinates.system, data) else {
            return f64::INFINITY;
        };
        self.coordinates.pull_back(
            point,
            &core,
            &self.kalman.backward(&self.coordinates.system, data),
            &barrier_slope,
            gradient,
        );
        barrier - log_likelihood
    }

    /// The point of `start`, slowed to within any limit.
    fn first_point(&self, start: &Start) -> Vec<f64> {
        let mut core = start.core;
        if let Some(limit) = self.limit {
            // A wider stationary distribution under the same shocks is slower mean reversion.
            core.precision_root *= limit.room(&core.reversion()).sqrt();
        }
        self.coordinates.point(core, &start.deviations)
    }

    fn climb(&mut self, start: &Start) -> Minimum {
        let point = self.first_point(start);
        let guess = curvature::inverse_hessian(&mut self.coordinates, &point, start.moments)
            .map(|guess| guess.data.into());
        let bfgs = Bfgs::new(ROUGH).max_iterations(250).inverse_hessian(guess.unwrap_or_default());
        bfgs.minimize(|point, gradient| self.evaluate(point, gradient), &point)
    }

    /// Climbs the last of the way, while any barrier fades.
    fn finish(&mut self, mut peak: Minimum) -> Minimum {
        let Some(limit) = self.limit else { return self.refine(peak) };
        for weight in BARRIER {
            self.limit = Some(SpeedLimit { weight, ..limit });
            peak = self.refine(peak);
        }
        peak
    }

    fn refine(&mut self, peak: Minimum) -> Minimum {
        let bfgs = Bfgs::new(FINE).max_iterations(1000).inverse_hessian(peak.inverse_hessian);
        bfgs.minimize(|point, gradient| self.evaluate(point, gradient), &peak.point)
    }
}

#[cfg(test)]
mod tests {
    use tenorline_curves::{Month, YieldHistory};

    use super::*;
    use crate::FactorDynamics;

    #[test]
    fn gradients_agree_with_finite_differences() {
        let dynamics = FactorDynamics::afns(
            [[0.3, 0.1, 0.0], [-0.2, 0.8, -0.3], [0.1, 0.0, 1.5]],
            [[0.007, 0.0, 0.0], [-0.004, 0.009, 0.0], [0.002, 0.003, 0.02]],
        );
        let truth = Parameters::new(
            0.5,
            [0.04, -0.02, 0.0],
            dynamics,
            1.0 / 12.0,
            &[0.25, 1.0, 3.0, 7.0, 15.0, 30.0],
            &[5e-4; 6],
        )
        .unwrap();
        let full = truth.simulate_history(Month::new(2000, 1).unwrap(), 150, 3).unwrap();
        let mut rates = full.rates().to_vec();
        (rates[40][2], rates[41][5], rates[100]) = (None, None, vec![None; 6]);
        let sample = Sample::new(
            &YieldHistory::new(
                full.convention(),
                full.maturities(),
                full.dates().iter().copied().zip(rates),
            )
            .unwrap(),
        )
        .unwrap();

        for model in DynamicModel::ALL.iter().flat_map(|model| [*model, model.fixed_lambda(0.7)]) {
            let mut likelihood = Likelihood::new(&model, &sample);
            likelihood.limit =
                model.fixed_lambda.map(|_| SpeedLimit::new(model.family(), 1.0, 5.0));
            let mut start =
                Start::from_two_step(&model, &sample, &model.cross_sections(&sample, 0.1)).unwrap();
            start.deviations[1] = 1e-6;
            let point = likelihood.coordinates.point(start.core, &start.deviations);
            let (mut gradient, mut unused) = (vec![0.0; point.len()], vec![0.0; point.len()]);
            likelihood.evaluate(&point, &mut gradient);
            for i in 0..point.len() {
                let step = 1e-4 * point[i].abs();
                let [up, down] = [step, -step].map(|step| {
                    let mut moved = point.clone();
                    moved[i] += step;
                    likelihood.evaluate(&moved, &mut unused)
                });
                approx::assert_relative_eq!(
                    2.0 * step * gradient[i],
                    up - down,
                    max_relative = 1e-5,
                    epsilon = 2e-9
                );
            }
        }
    }
}
