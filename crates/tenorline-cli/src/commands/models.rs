//! The models that `dynamics`, `allocate` and `backtest` offer, and their warnings in words.

use std::mem::discriminant;

use tenorline::curves::Warning;
use tenorline::prelude::*;
use tenorline::term_structure::{DieboldLi, Family, ForecastWarning};

use crate::notices::warn;
use crate::view::format::count;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum ModelName {
    Dns,
    Afns,
    DieboldLi,
    RandomWalk,
}

impl ModelName {
    /// The family of a model that is fitted by maximum likelihood.
    pub(super) fn family(self) -> Option<Family> {
        match self {
            Self::Dns => Some(Family::Dns),
            Self::Afns => Some(Family::Afns),
            Self::DieboldLi | Self::RandomWalk => None,
        }
    }

    /// The factors that it has unless `--factors` says otherwise.
    pub(super) fn usual_factors(self) -> Factors {
        if self == Self::DieboldLi { Factors::Independent } else { Factors::Correlated }
    }
}

/// A model, and what the JSON calls it.
pub(super) struct Model {
    pub forecaster: Box<dyn Forecaster>,
    pub name: ModelName,
    pub factors: Option<Factors>,
}

impl Model {
    pub(super) fn new(name: ModelName, factors: Factors, min_half_life: Option<f64>) -> Self {
        let forecaster: Box<dyn Forecaster> = match name.family() {
            Some(family) => Box::new(dynamic_model(family, factors, min_half_life)),
            None if name == ModelName::DieboldLi => Box::new(DieboldLi::new().factors(factors)),
            None => Box::new(RandomWalkModel),
        };
        Self { forecaster, name, factors: (name != ModelName::RandomWalk).then_some(factors) }
    }
}

pub(super) fn dynamic_model(
    family: Family,
    factors: Factors,
    min_half_life: Option<f64>,
) -> DynamicModel {
    let model = DynamicModel::new(family, factors);
    min_half_life.map_or(model, |years| model.min_half_life(years))
}

/// The warning, and the flag that helps.
fn with_remedy(warning: &Warning) -> String {
    let remedy = match warning {
        Warning::NotConverged => "try --factors independent",
        Warning::FastMeanReversion { .. } => "bound it with --min-half-life 1M",
        Warning::PoorFit { .. } => {
            "choose fewer maturities with --maturities, spread from short to long, or let λ be estimated if it is fixed"
        }
        Warning::OffsettingBetas { .. } => "give the curve's short and long end with --maturities",
        Warning::NotAnchored { .. } => "without --paper it starts from today's curve",
        _ => return warning.to_string(),
    };
    format!("{warning}; {remedy}")
}

/// Passes on the warnings about one forecast.
pub(super) fn warn_of(warnings: &[Warning]) {
    for warning in warnings {
        warn(with_remedy(warning));
    }
}

/// Passes on the warnings about many `forecasts`, in one line for each kind.
pub(super) fn warn_of_many(warnings: &[ForecastWarning], forecasts: usize) {
    // Warnings of one kind differ only in their numbers.
    let kind = |warning: &Warning| match warning {
        Warning::Other { message } => {
            (discriminant(warning), message.replace(|c: char| !c.is_alphabetic(), ""))
        }
        _ => (discriminant(warning), String::new()),
    };
    let kinds: Vec<_> = warnings.iter().map(|dated| kind(&dated.warning)).collect();
    for (i, first) in warnings.iter().enumerate() {
        if kinds[..i].contains(&kinds[i]) {
            continue;
        }
        let alike = kinds.iter().filter(|kind| **kind == kinds[i]).count();
        warn(format!(
            "in {alike} of {}, as for {} on {}, {}",
            count(forecasts, "forecast"),
            first.model,
            first.date,
            with_remedy(&first.warning)
        ));
    }
}
