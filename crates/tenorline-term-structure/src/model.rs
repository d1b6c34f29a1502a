use std::fmt;

use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};
use tenorline_curves::YieldHistory;

use crate::algebra::from_rows;
use crate::error::decay_rate;
use crate::sample::Sample;
use crate::two_step::CrossSections;
use crate::{DynamicFit, Error, Parameters, Result, TwoStep, estimation};

/// Which Nelson-Siegel model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// Diebold and Li (2006): the factors follow a VAR(1).
    Dns,
    /// Christensen, Diebold and Rudebusch (2011): the factors move in continuous time, and a
    /// convexity term rules out arbitrage.
    Afns,
}

/// Whether level, slope and curvature affect each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Factors {
    /// Each follows its own past, with its own shocks.
    Independent,
    /// Each follows the past of all three, and their shocks are correlated.
    Correlated,
}

impl Factors {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Independent => "independent",
            Self::Correlated => "correlated",
        }
    }

    /// The matrix without the entries that these factors rule out.
    pub(crate) fn restrict(self, matrix: Matrix3<f64>) -> Matrix3<f64> {
        if self == Self::Correlated { matrix } else { Matrix3::from_diagonal(&matrix.diagonal()) }
    }
}

/// A dynamic Nelson-Siegel model, ready to estimate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct DynamicModel {
    family: Family,
    factors: Factors,
    pub(crate) fixed_lambda: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) min_half_life: Option<f64>,
}

impl DynamicModel {
    /// DNS and AFNS, each with independent and with correlated factors.
    pub const ALL: &'static [Self] = &[
        Self::dns(Factors::Independent),
        Self::dns(Factors::Correlated),
        Self::afns(Factors::Independent),
        Self::afns(Factors::Correlated),
    ];

    /// A model of this family.
    pub const fn new(family: Family, factors: Factors) -> Self {
        Self { family, factors, fixed_lambda: None, min_half_life: None }
    }

    /// The dynamic Nelson-Siegel model.
    pub const fn dns(factors: Factors) -> Self {
        Self::new(Family::Dns, factors)
    }

    /// The arbitrage-free Nelson-Siegel model.
    pub const fn afns(factors: Factors) -> Self {
        Self::new(Family::Afns, factors)
    }

    /// Fixes the decay rate, per year. Diebold and Li use 0.7308.
    pub fn fixed_lambda(self, lambda: f64) -> Self {
        Self { fixed_lambda: Some(lambda), ..self }
    }

    /// Bounds mean reversion: no combination of the factors may have a
    /// [half-life](Parameters::shortest_half_life) under so many `years`, such as `1.0 / 12.0`.
    ///
    /// Correlated AFNS can buy a better fit with a mode that lasts days and has a huge volatility,
    /// which wrecks its yields beyond the data. A fit that meets the bound anyway is unchanged.
    pub fn min_half_life(self, years: f64) -> Self {
        Self { min_half_life: Some(years), ..self }
    }

    /// DNS or AFNS.
    pub fn family(&self) -> Family {
        self.family
    }

    /// Independent or correlated.
    pub fn factors(&self) -> Factors {
        self.factors
    }

    /// Estimates the model by maximum likelihood, from several starts that the two-step estimate
    /// gives. The factors are stationary by construction. Single yields may be missing.
    ///
    /// # Errors
    /// If there are fewer than 24 dates or 4 maturities, the dates are irregular
    /// ([`time_step`](crate::time_step)), or a series is constant. A search that stops short is no
    /// error: see [`DynamicFit::converged`].
    pub fn fit(&self, history: &YieldHistory) -> Result<DynamicFit> {
        estimation::estimate(self, self.sample(history)?, None)
    }

    /// Estimates the model from `earlier` parameters alone. That is quicker than [`Self::fit`] when
    /// the data have changed little, and stays on the same peak of the likelihood.
    ///
    /// # Errors
    /// As [`Self::fit`], or if `earlier` is for other maturities or another frequency.
    pub fn refit(&self, history: &YieldHistory, earlier: &Parameters) -> Result<DynamicFit> {
        estimation::estimate(self, self.sample(history)?, Some(earlier))
    }

    /// The two-step estimate of Diebold and Li, which is the same for both families.
    ///
    /// # Errors
    /// As [`Self::fit`].
    pub fn two_step(&self, history: &YieldHistory) -> Result<TwoStep> {
        self.cross_sections(&self.sample(history)?, 1e-6).two_step(self.factors)
    }

    pub(crate) fn cross_sections(&self, sample: &Sample, precision: f64) -> CrossSections {
        match self.fixed_lambda {
            Some(lambda) => {
                CrossSections::new(sample, lambda, &vec![0.0; sample.maturities().len()])
            }
            None => CrossSections::best(sample, precision),
        }
    }

    fn sample(&self, history: &YieldHistory) -> Result<Sample> {
        self.fixed_lambda.map(decay_rate).transpose()?;
        if let Some(years) = self.min_half_life.filter(|years| !(*years > 0.0 && *years <= 100.0)) {
            return Err(Error::invalid(
                "the least half-life",
                years,
                "above 0 and at most 100 years",
            ));
        }
        Sample::new(history)
    }

    /// Whether `parameters` revert as slowly as this model demands.
    pub(crate) fn allows_reversion_of(&self, parameters: &Parameters) -> bool {
        self.min_half_life
            .is_none_or(|least| parameters.shortest_half_life() >= least * (1.0 - 1e-6))
    }

    /// Requires `parameters` that an estimate of this model could have.
    pub(crate) fn check(&self, parameters: &Parameters) -> Result<()> {
        let mismatch = |what: &str, value: String| {
            Err(Error::invalid(
                format!("the {what} of the stored parameters"),
                value,
                format!("as the stored model has it, {self:?}"),
            ))
        };
        let is_allowed = |rows| self.factors.restrict(from_rows(&rows)) == from_rows(&rows);
        let lambda = parameters.lambda();
        if parameters.family() != self.family {
            mismatch("family", format!("{:?}", parameters.family()))
        } else if !(is_allowed(parameters.transition()) && is_allowed(parameters.shocks())) {
            mismatch("kind of factors", "correlated".into())
        } else if self.fixed_lambda.is_some_and(|fixed| (fixed - lambda).abs() > 1e-12 * lambda) {
            mismatch("decay rate", lambda.to_string())
        } else if !self.allows_reversion_of(parameters) {
            mismatch("shortest half-life", format!("{} years", parameters.shortest_half_life()))
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for DynamicModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let family = if self.family == Family::Dns { "DNS" } else { "AFNS" };
        f.pad(&format!("{family} {}", self.factors.name()))
    }
}
