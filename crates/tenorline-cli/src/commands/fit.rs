mod doubts;
mod view;

use std::path::PathBuf;

use serde::Serialize;
use serde_json::json;
use tenorline::curves::{self, CurveFit, TauBound, Warning};
use tenorline::prelude::*;

use super::CONTINUOUS_ZERO;
use crate::arguments::positive;
use crate::failure::{Failure, Result};
use crate::input::{Input, Loaded, sources};
use crate::notices::{note, warn};
use crate::output::Output;
use crate::view::Document;
use crate::view::format::count;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Model {
    Svensson,
    NelsonSiegel,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Rate files; continuous zero rates unless stated
    files: Vec<PathBuf>,
    /// The curve to fit
    #[arg(long, default_value = "svensson")]
    model: Model,
    /// The smallest tau, in years
    #[arg(long, value_name = "Y", value_parser = positive, default_value_t = CurveFitter::DEFAULT_TAU_MIN)]
    tau_min: f64,
    /// The largest tau, in years
    #[arg(long, value_name = "Y", value_parser = positive, default_value_t = CurveFitter::DEFAULT_TAU_MAX)]
    tau_max: f64,
    /// Fix the first tau, in years
    #[arg(long, value_name = "Y", value_parser = positive)]
    tau: Option<f64>,
    /// The date of a single curve [default: that in its title, or else today]
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<Date>,
    /// Fit only the last date of each month
    #[arg(long)]
    month_ends: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    fn fitter(&self) -> Result<CurveFitter> {
        if self.tau_min > self.tau_max {
            return Err(Failure::usage("--tau-min is above --tau-max"));
        }
        let fitter = CurveFitter::new().tau_bounds(self.tau_min, self.tau_max);
        let Some(tau) = self.tau else { return Ok(fitter) };
        if self.model == Model::NelsonSiegel && fitter != CurveFitter::new() {
            note("--tau fixes the only tau, so --tau-min and --tau-max have no effect");
        }
        Ok(fitter.fixed_tau(tau))
    }

    fn add_settings(&self, document: &mut Document) {
        document.setting("model", self.model);
        document.setting("tau_min", self.tau_min);
        document.setting("tau_max", self.tau_max);
        document.setting("tau", self.tau);
        document.setting("month_ends", self.month_ends);
        self.input.add_settings(document);
    }
}

/// One date's fit, for either model.
#[derive(Debug, Serialize)]
struct Fitted {
    date: Date,
    rmse: f64,
    betas: Vec<f64>,
    taus: Vec<f64>,
    compounding: Compounding,
    bounds: Vec<String>,
    /// By maturity, with `None` where there is no quote.
    residuals: Vec<Option<f64>>,
    warnings: Vec<Warning>,
    #[serde(skip)]
    curve: Svensson,
    /// The shortest maturity that is quoted on this date.
    #[serde(skip)]
    shortest: f64,
}

impl Fitted {
    fn new<C: Copy + Into<Svensson>>(
        date: Date,
        fit: &CurveFit<C>,
        humps: usize,
        maturities: &[f64],
        quotes: &[Option<f64>],
    ) -> Self {
        let curve: Svensson = fit.curve.into();
        let mut residuals = fit.residuals.iter().copied();
        Self {
            date,
            rmse: fit.rmse,
            betas: curve.betas()[..2 + humps].to_vec(),
            taus: curve.taus()[..humps].to_vec(),
            compounding: curve.compounding(),
            bounds: fit.bounds.iter().map(TauBound::to_string).collect(),
            residuals: quotes.iter().map(|quote| quote.and_then(|_| residuals.next())).collect(),
            warnings: fit.warnings(),
            curve,
            shortest: maturities[quotes.iter().position(Option::is_some).unwrap_or(0)],
        }
    }

    fn names(&self) -> impl Iterator<Item = String> + use<> {
        (0..self.betas.len())
            .map(|i| format!("beta{i}"))
            .chain((1..=self.taus.len()).map(|i| format!("tau{i}")))
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let fitter = arguments.fitter()?;
    arguments.input.expect(&arguments.files)?;
    arguments.output.protect(&arguments.files)?;
    let (files, request) = (&arguments.files, RateRequest::new(CONTINUOUS_ZERO));
    let Loaded { history, origin, .. } =
        arguments.input.rates_dated(files, &sources(files), request, arguments.date)?;
    let history = if arguments.month_ends { history.month_ends() } else { history };

    let Outcomes { fits, failures } = match arguments.model {
        Model::Svensson => Outcomes::new(fitter.svensson_history(&history), 2, &history),
        Model::NelsonSiegel => Outcomes::new(fitter.nelson_siegel_history(&history), 1, &history),
    };
    if let Some((_, error)) = failures.first() {
        if fits.is_empty() {
            return Err(error.clone().into());
        }
        let dates = count(failures.len(), "date");
        warn(format!("left out {dates} that could not be fitted; the first is {error}"));
    }
    doubts::give_notices(&fits);

    let mut document = view::describe(arguments, &history, &fits)?;
    origin.add_to(&mut document);
    arguments.add_settings(&mut document);
    let failures: Vec<_> = failures
        .iter()
        .map(|(date, error)| json!({ "date": date, "error": error.to_string() }))
        .collect();
    let json = json!({
        "input": origin,
        "model": arguments.model,
        "maturities": history.maturities(),
        "fits": fits,
        "failures": failures,
    });
    arguments.output.emit(&document, &json, |csv| {
        csv.header(["date".into(), "rmse".into()].into_iter().chain(fits[0].names()))?;
        fits.iter().try_for_each(|fit| {
            csv.row(&[&fit.date], [&[fit.rmse], &fit.betas[..], &fit.taus].concat())
        })
    })
}

/// The dates that were fitted, and those that could not be.
struct Outcomes {
    fits: Vec<Fitted>,
    failures: Vec<(Date, curves::Error)>,
}

impl Outcomes {
    fn new<C: Copy + Into<Svensson>>(
        outcomes: Vec<(Date, curves::Result<CurveFit<C>>)>,
        humps: usize,
        history: &YieldHistory,
    ) -> Self {
        let (mut fits, mut failures) = (Vec::new(), Vec::new());
        for ((date, outcome), quotes) in outcomes.into_iter().zip(history.rates()) {
            match outcome {
                Ok(fit) => fits.push(Fitted::new(date, &fit, humps, history.maturities(), quotes)),
                Err(error) => failures.push((date, error)),
            }
        }
        Self { fits, failures }
    }
}
