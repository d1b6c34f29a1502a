use std::path::PathBuf;

use serde::Serialize;
use serde_json::json;
use tenorline::alm::samples;
use tenorline::curves::{self, CurveFit, TauBound, maturity_label};
use tenorline::prelude::*;

use super::CONTINUOUS_ZERO;
use crate::arguments::positive;
use crate::failure::{Failure, Result};
use crate::input::{Input, Loaded};
use crate::notices::warn;
use crate::output::Output;
use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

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
    /// Fit only the last date of each month
    #[arg(long)]
    month_ends: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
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
    #[serde(skip)]
    curve: Svensson,
}

impl Fitted {
    fn new<C: Into<Svensson>>(
        date: Date,
        fit: CurveFit<C>,
        humps: usize,
        quotes: &[Option<f64>],
    ) -> Self {
        let (curve, mut residuals): (Svensson, _) = (fit.curve.into(), fit.residuals.into_iter());
        Self {
            date,
            rmse: fit.rmse,
            betas: curve.betas()[..2 + humps].to_vec(),
            taus: curve.taus()[..humps].to_vec(),
            compounding: curve.compounding(),
            bounds: fit.bounds.iter().map(TauBound::to_string).collect(),
            residuals: quotes.iter().map(|quote| quote.and_then(|_| residuals.next())).collect(),
            curve,
        }
    }

    fn names(&self) -> impl Iterator<Item = String> + use<> {
        (0..self.betas.len())
            .map(|i| format!("beta{i}"))
            .chain((1..=self.taus.len()).map(|i| format!("tau{i}")))
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    if arguments.tau_min > arguments.tau_max {
        return Err(Failure::usage("--tau-min is above --tau-max"));
    }
    arguments.output.protect(&arguments.files)?;
    let Loaded { history, origin, .. } = arguments.input.rates(
        &arguments.files,
        RateRequest::new(CONTINUOUS_ZERO),
        samples::zero_yields,
    )?;
    let history = if arguments.month_ends { history.month_ends() } else { history };
    let fitter = arguments.tau.into_iter().fold(
        CurveFitter::new().tau_bounds(arguments.tau_min, arguments.tau_max),
        CurveFitter::fixed_tau,
    );
    let (fits, failures) = match arguments.model {
        Model::Svensson => split(fitter.svensson_history(&history), 2, &history),
        Model::NelsonSiegel => split(fitter.nelson_siegel_history(&history), 1, &history),
    };
    match (failures.first(), fits.is_empty()) {
        (Some((_, error)), true) => return Err(error.clone().into()),
        (Some((_, error)), false) => warn(format!(
            "left out {} that could not be fitted; the first is {error}",
            count(failures.len(), "date")
        )),
        (None, _) => {}
    }

    let mut document = describe(arguments, &history, &fits)?;
    document.basis.push(origin.sentence());
    let failures: Vec<_> = failures
        .iter()
        .map(|(date, error)| json!({ "date": date, "error": error.to_string() }))
        .collect();
    let json = json!({ "input": origin, "model": arguments.model, "maturities": history.maturities(), "fits": fits, "failures": failures });
    arguments.output.emit(&document, &json, |csv| {
        csv.header(["date".into(), "rmse".into()].into_iter().chain(fits[0].names()))?;
        fits.iter().try_for_each(|fit| {
            csv.row(&[&fit.date], [&[fit.rmse], &fit.betas[..], &fit.taus].concat())
        })
    })
}

fn split<C: Into<Svensson>>(
    outcomes: Vec<(Date, curves::Result<CurveFit<C>>)>,
    humps: usize,
    history: &YieldHistory,
) -> (Vec<Fitted>, Vec<(Date, curves::Error)>) {
    let (mut fits, mut failures) = (Vec::new(), Vec::new());
    for ((date, outcome), quotes) in outcomes.into_iter().zip(history.rates()) {
        match outcome {
            Ok(fit) => fits.push(Fitted::new(date, fit, humps, quotes)),
            Err(error) => failures.push((date, error)),
        }
    }
    (fits, failures)
}

fn describe(arguments: &Arguments, history: &YieldHistory, fits: &[Fitted]) -> Result<Document> {
    let name = if arguments.model == Model::Svensson { "Svensson" } else { "Nelson-Siegel" };
    let (last, points) = (&fits[fits.len() - 1], |value: f64| fixed(1e4 * value, 2));
    let worst =
        fits.iter().fold(last, |worst, fit| if fit.rmse > worst.rmse { fit } else { worst });
    let mean = fits.iter().map(|fit| fit.rmse).sum::<f64>() / fits.len() as f64;
    let finding = format!(
        "{name} curves fit {} with a mean RMSE of {} bp. The worst is {} bp, on {}.",
        count(fits.len(), "date"),
        points(mean),
        points(worst.rmse),
        worst.date
    );
    let mut document = Document::new(format!("{name} curves"), finding);

    let mut latest = Table::new(
        "The latest fits: betas in percent, taus in years",
        ["date".into(), "RMSE bp".into()].into_iter().chain(last.names()),
    );
    for fit in &fits[fits.len().saturating_sub(6)..] {
        latest.row(
            fit.date,
            [points(fit.rmse)]
                .into_iter()
                .chain(fit.betas.iter().map(|&beta| percent(beta, 4)))
                .chain(fit.taus.iter().map(|&tau| fixed(tau, 4))),
        );
    }
    document.table(latest);
    let mean_error = |column: usize| {
        let errors: Vec<f64> = fits.iter().filter_map(|fit| fit.residuals[column]).collect();
        fixed(
            (!errors.is_empty()).then(|| {
                1e4 * errors.iter().map(|error| error.abs()).sum::<f64>() / errors.len() as f64
            }),
            1,
        )
    };
    let mut errors = Table::new(
        "The mean absolute error by maturity",
        [String::new()]
            .into_iter()
            .chain(history.maturities().iter().map(|&maturity| maturity_label(maturity))),
    );
    errors.row("bp", (0..history.maturities().len()).map(mean_error));
    document.table(errors);

    let bounded = fits.iter().filter(|fit| !fit.bounds.is_empty()).count();
    if bounded > 0 {
        document.note(format!("On {} a tau ended on one of its limits.", count(bounded, "date")));
    }
    // The short rate is the level plus the slope.
    let swings = |fit: &&Fitted| {
        fit.curve
            .zero_rate(history.maturities()[0], fit.compounding)
            .is_ok_and(|first| (fit.betas[0] + fit.betas[1] - first).abs() > 0.05)
    };
    if let swinging @ 1.. = fits.iter().filter(swings).count() {
        let shortest = maturity_label(history.maturities()[0]);
        document.note(format!("On {} the curve swings by over 5 points before {shortest}, where no quote holds it. To use that part, raise --tau-min.", count(swinging, "date")));
    }

    let quotes = history.quotes(last.date)?;
    let (from, to) = (quotes[0].maturity(), quotes[quotes.len() - 1].maturity());
    let along = (0..=120).map(|step| from + (to - from) * (f64::from(step) / 120.0).powi(2));
    let curve = along
        .map(|maturity| Ok((maturity, 100.0 * history.convention().rate(&last.curve, maturity)?)))
        .collect::<Result<Vec<_>>>()?;
    let quoted = quotes.iter().map(|quote| (quote.maturity(), 100.0 * quote.rate()));
    document.chart(
        Chart::new(format!("The curve on {}", last.date), "maturity in years", "% a year")
            .line("fitted", curve)
            .dots("quoted", quoted),
    );
    document.chart(
        Chart::new("How well each date is fitted", "year", "RMSE in bp")
            .line("RMSE", fits.iter().map(|fit| (year(fit.date), 1e4 * fit.rmse))),
    );
    document.assume(format!(
        "The taus are searched from {} to {} years, and kept at least 5% apart.",
        arguments.tau_min, arguments.tau_max
    ));
    document.assume(format!(
        "The betas give zero rates with {} compounding. Errors are quoted less fitted rates.",
        last.compounding
    ));
    document.assume("Zero rates are fitted by least squares, and par rates by price errors over durations. A missing quote is left out.");
    Ok(document)
}
