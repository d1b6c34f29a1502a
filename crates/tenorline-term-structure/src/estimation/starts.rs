//! Where the climbs begin.

use nalgebra::{Matrix3, Vector3};

use super::coordinates::Core;

use crate::adjustment::convexity;
use crate::algebra::Step;
use crate::sample::Sample;
use crate::two_step::{Autoregression, CrossSections};
use crate::{DynamicModel, Error, Factors, Family, Parameters, Result};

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
        let Autoregression { transition, residuals, .. } =
            sections.autoregression(model.factors(), 1)?;
        let shocks = model.factors().restrict(residuals);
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
        sections.autoregression(model.factors(), 1)?;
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

/// The likelihood has a peak for each range of decay rates and each choice of maturities to fit
/// closely. These starts spread over both: a multiple of the two-step decay rate, and how the log
/// of the measurement deviations runs from the shortest maturity (-1) to the longest (1).
type Variation = (f64, Option<fn(f64) -> f64>);
const VARIATIONS: [Variation; 8] = [
    (1.0, None),
    (0.5, None),
    (0.25, None),
    (0.5, Some(|x| 1.5 * x)),
    // Correlated AFNS has far more peaks, since its adjustment can trade volatility against shape.
    (2.0, Some(|x| -1.5 * x)),
    (1.0, Some(|x| -1.5 * x)),
    (1.4, Some(|x| 3.0 * x.abs() - 1.5)),
    (0.7, Some(|x| 3.0 * x.abs() - 1.5)),
];

/// The two-step estimate, and its variations.
pub(super) fn spread(model: &DynamicModel, sample: &Sample) -> Result<Vec<Start>> {
    let sections = model.cross_sections(sample, 0.1);
    let (count, offsets) = (sample.maturities().len() as f64, vec![0.0; sample.maturities().len()]);
    let mut starts = vec![Start::from_two_step(model, sample, &sections)?];
    let many_peaks = (model.family(), model.factors()) == (Family::Afns, Factors::Correlated);
    for (multiple, shape) in &VARIATIONS[1..if many_peaks { 8 } else { 4 }] {
        if model.fixed_lambda.is_some() && shape.is_none() {
            continue;
        }
        let sections = CrossSections::new(
            sample,
            model.fixed_lambda.unwrap_or(sections.lambda * multiple),
            &offsets,
        );
        // A far decay rate can make the loadings collinear, which only rules out that start.
        let Ok(mut start) = Start::from_two_step(model, sample, &sections) else { continue };
        if let Some(shape) = shape {
            let mean = start.deviations.iter().sum::<f64>() / count;
            start.deviations = (0..offsets.len())
                .map(|i| mean * shape(2.0 * i as f64 / (count - 1.0) - 1.0).exp())
                .collect();
        }
        starts.push(start);
    }
    Ok(starts)
}
