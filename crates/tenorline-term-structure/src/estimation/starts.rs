//! Where the climbs begin.

use nalgebra::{Matrix3, Vector3};
use tenorline_optimize::Minimum;

use super::coordinates::Core;
use super::{FINE, Likelihood, ROUGH};
use crate::adjustment::convexity;
use crate::algebra::Step;
use crate::sample::Sample;
use crate::two_step::CrossSections;
use crate::{DynamicModel, Error, Family, Parameters, Result};

#[derive(Debug, Clone)]
pub(super) struct Start {
    pub core: Core,
    pub deviations: Vec<f64>,
    /// The factors' sample mean and covariance.
    pub moments: (Vector3<f64>, Matrix3<f64>),
}

impl Start {
    pub(super) fn from_two_step(
        model: &DynamicModel,
        sample: &Sample,
        plain: &CrossSections,
    ) -> Result<Self> {
        let start = Self::from_cross_sections(model, sample, plain)?;
        if model.family() == Family::Dns {
            return Ok(start);
        }
        // Under AFNS the factors are fitted again, to the yields less the adjustment that their own volatility implies.
        let diffusion = start.core.shocks() / sample.step;
        let offsets: Vec<f64> = sample
            .maturities()
            .iter()
            .map(|maturity| {
                -maturity * maturity * diffusion.dot(&convexity(plain.lambda * maturity))
            })
            .collect();
        Self::from_cross_sections(
            model,
            sample,
            &CrossSections::new(sample, plain.lambda, &offsets),
        )
    }

    fn from_cross_sections(
        model: &DynamicModel,
        sample: &Sample,
        sections: &CrossSections,
    ) -> Result<Self> {
        let (_, transition, shocks) = sections.autoregression(model.factors())?;
        let moments = sections.moments();
        // Least squares may give a unit root or worse; shrink it until the factors revert within the sample.
        let mut step =
            Step { transition, shocks: shocks + Matrix3::identity() * (1e-6 * shocks.trace()) };
        let margin = 1.0 + 0.5 / sample.data.dates as f64;
        let mut shrink = margin - 1.0;
        while (Step { transition: step.transition * margin, ..step }).stationary().is_err()
            && shrink < 1.0
        {
            step.transition = transition * (1.0 - shrink);
            shrink *= 1.3;
        }
        let core = Core::from_step(sections.lambda, moments.0, &step, &step.stationary()?)
            .ok_or(Error::NotStationary)?;
        Ok(Self { core, deviations: lifted(&sections.deviations, 0.3), moments })
    }

    pub(super) fn from_earlier(
        model: &DynamicModel,
        sample: &Sample,
        earlier: &Parameters,
    ) -> Result<Self> {
        if earlier.align(&sample.history)?.maturities() != sample.maturities() {
            return Err(Error::invalid(
                "the history",
                "wider than the earlier fit",
                "at the same maturities",
            ));
        }
        let offsets: Vec<f64> = earlier.system.series.iter().map(|series| series.offset).collect();
        let sections =
            CrossSections::new(sample, model.fixed_lambda.unwrap_or(earlier.lambda()), &offsets);
        sections.autoregression(model.factors())?;
        let core = Core::from_parameters(earlier).ok_or(Error::NotStationary)?;
        Ok(Self {
            core,
            deviations: lifted(earlier.measurement_deviations(), 0.1),
            moments: sections.moments(),
        })
    }
}

/// Deviations of at least a `share` of their mean. At zero a deviation has no slope, and would stay there.
pub(super) fn lifted(deviations: &[f64], share: f64) -> Vec<f64> {
    let floor = (share * deviations.iter().sum::<f64>() / deviations.len() as f64).max(1e-7);
    deviations.iter().map(|deviation| deviation.max(floor)).collect()
}

pub(super) fn search(likelihood: &mut Likelihood) -> Result<Minimum> {
    let (model, sample) = (likelihood.coordinates.model, likelihood.coordinates.sample);
    let sections = model.cross_sections(sample, 0.1);
    if let Ok(spec) = std::env::var("EXP") {
        // experiment
        let n = sample.maturities().len();
        let mut best: Option<Minimum> = None;
        let mut line = String::new();
        let tol: f64 = spec.parse().unwrap();
        for f in [1.0, 0.5, 2.0, 0.25, 0.7, 1.4] {
            let base = Start::from_two_step(
                model,
                sample,
                &CrossSections::new(sample, sections.lambda * f, &vec![0.0; n]),
            )?;
            let m = base.deviations.iter().sum::<f64>() / n as f64;
            for pat in 0..6 {
                let mut s = base.clone();
                for i in 0..n {
                    let x = i as f64 / (n - 1) as f64;
                    s.deviations[i] = match pat {
                        0 => s.deviations[i],
                        1 => m * (3.0 * (x - 0.5)).exp(),
                        2 => m * (-3.0 * (x - 0.5)).exp(),
                        3 => m * (6.0 * ((x - 0.5).abs() - 0.25)).exp(),
                        4 => m * if i % 2 == 0 { 0.3 } else { 2.0 },
                        _ => m * if i % 2 == 1 { 0.3 } else { 2.0 },
                    };
                }
                let r = likelihood.climb(&s, tol);
                line += &format!(" {:.3}:{}:{}", -r.value, r.iterations, u8::from(r.converged));
                if best.as_ref().is_none_or(|b| r.value < b.value) {
                    best = Some(r);
                }
            }
        }
        println!("EXP {}{line}", model.to_string().replace(' ', "_"));
        return Ok(best.unwrap());
    }
    let _ = ROUGH;
    Ok(likelihood.climb(&Start::from_two_step(model, sample, &sections)?, FINE))
}
