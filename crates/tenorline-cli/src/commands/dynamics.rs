use std::path::PathBuf;

use serde_json::json;
use tenorline::alm::samples;
use tenorline::curves::maturity_label;
use tenorline::io::write_whole;
use tenorline::prelude::*;
use tenorline::term_structure::{DynamicFit, Estimate, Family, RollingErrors};

use super::CONTINUOUS_ZERO;
use crate::arguments::{FACTORS, FAMILIES, choice, maturity, positive};
use crate::failure::Result;
use crate::input::{Input, Loaded};
use crate::notices::warn;
use crate::output::{Output, protect};
use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Rate files at a regular frequency; continuous zero rates unless stated
    files: Vec<PathBuf>,
    /// Dynamic or arbitrage-free Nelson-Siegel
    #[arg(long, default_value = "dns", value_parser = choice(FAMILIES))]
    model: Family,
    /// Whether level, slope and curvature affect each other
    #[arg(long, default_value = "correlated", value_parser = choice(FACTORS))]
    factors: Factors,
    /// Use only these maturities
    #[arg(long, value_name = "3M,2Y,…", value_delimiter = ',', value_parser = maturity)]
    maturities: Vec<f64>,
    /// Fix the decay rate, per year
    #[arg(long, value_parser = positive)]
    lambda: Option<f64>,
    /// How far to forecast
    #[arg(long, default_value = "1Y", value_parser = maturity)]
    horizon: f64,
    /// Also refit on rolling windows of N dates, and compare forecasts with the random walk
    #[arg(long, value_name = "N")]
    window: Option<usize>,
    /// The horizons of those forecasts, in dates
    #[arg(
        long,
        value_name = "N,…",
        value_delimiter = ',',
        default_value = "1,6,12",
        requires = "window"
    )]
    steps: Vec<usize>,
    /// Use only the last date of each month
    #[arg(long)]
    month_ends: bool,
    /// Store the fit as JSON, for the library to read
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

/// The forecast at one maturity.
#[derive(Debug, serde::Serialize)]
struct Expected {
    maturity: f64,
    mean: f64,
    deviation: f64,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    arguments.output.protect(&arguments.files)?;
    protect(arguments.save.iter(), &arguments.files)?;
    let mut maturities = arguments.maturities.clone();
    maturities.sort_by(f64::total_cmp);
    maturities.dedup();
    let request = if maturities.is_empty() {
        RateRequest::new(CONTINUOUS_ZERO)
    } else {
        RateRequest::new(CONTINUOUS_ZERO).maturities(&maturities)
    };
    let Loaded { history, origin, .. } =
        arguments.input.rates(&arguments.files, request, samples::zero_yields)?;
    let history = if arguments.month_ends { history.month_ends() } else { history }
        .convert(CONTINUOUS_ZERO)?;
    let history = if maturities.is_empty() { history } else { history.select(&maturities)? };

    let model = arguments
        .lambda
        .into_iter()
        .fold(DynamicModel::new(arguments.model, arguments.factors), DynamicModel::fixed_lambda);
    let fit = model.fit(&history)?;
    fit.caveat().iter().for_each(warn);
    let rolling = arguments
        .window
        .map(|window| RollingErrors::new(&model, &history, window, &arguments.steps))
        .transpose()?;
    let (estimates, distribution) =
        (fit.estimates()?, fit.distribution(arguments.horizon, history.maturities())?);
    let expected = |(i, row): (usize, &Vec<f64>)| Expected {
        maturity: history.maturities()[i],
        mean: distribution.mean()[i],
        deviation: row[i].sqrt(),
    };
    let forecast: Vec<Expected> =
        distribution.covariance().iter().enumerate().map(expected).collect();
    if let Some(path) = &arguments.save {
        write_whole(path, &serde_json::to_vec(&fit)?)?;
    }

    let mut document = describe(&fit, &estimates, &forecast, arguments.horizon);
    rolling.iter().for_each(|rolling| describe_rolling(&mut document, rolling));
    document.basis.push(origin.sentence());
    let states =
        history.dates().iter().zip(fit.factors().filtered.iter().zip(&fit.factors().smoothed));
    let json = json!({
        "input": origin,
        "model": arguments.model,
        "factors": arguments.factors,
        "log_likelihood": fit.log_likelihood(),
        "lambda": fit.parameters().lambda(),
        "converged": fit.converged(),
        "observations": fit.observations(),
        "aic": fit.aic(),
        "sic": fit.sic(),
        "at_bounds": fit.at_bounds(),
        "parameters": fit.parameters(),
        "estimates": estimates,
        "errors": fit.errors_by_maturity(),
        "horizon": arguments.horizon,
        "forecast": forecast,
        "rolling": rolling,
        "states": states.map(|(date, (filtered, smoothed))| json!({ "date": date, "filtered": filtered.mean, "smoothed": smoothed.mean })).collect::<Vec<_>>(),
    });
    arguments.output.emit(&document, &json, |csv| {
        csv.header(["parameter", "value", "standard_error"])?;
        csv.row(&[&"log_likelihood"], [Some(fit.log_likelihood()), None])?;
        estimates.iter().try_for_each(|estimate| {
            csv.row(&[&estimate.name], [Some(estimate.value), estimate.standard_error])
        })
    })
}

fn describe(
    fit: &DynamicFit,
    estimates: &[Estimate],
    forecast: &[Expected],
    horizon: f64,
) -> Document {
    let (history, horizon) = (fit.history(), maturity_label(horizon));
    let (today, longest) =
        (&history.rates()[history.dates().len() - 1], &forecast[forecast.len() - 1]);
    let finding = format!(
        "The {} model {}. It expects the {} yield at {}% in {horizon}, give or take {} points. Log-likelihood {}, AIC {}, SIC {}; λ is {} a year.",
        fit.model(),
        if fit.converged() { "converged" } else { "did NOT converge" },
        maturity_label(longest.maturity),
        percent(longest.mean, 2),
        percent(longest.deviation, 2),
        fixed(fit.log_likelihood(), 3),
        fixed(fit.aic(), 1),
        fixed(fit.sic(), 1),
        fixed(fit.parameters().lambda(), 4),
    );
    let mut document = Document::new(format!("How the curve moves: {}", fit.model()), finding);

    let mut by_maturity = Table::new(
        format!("The fit, and the forecast in {horizon}"),
        ["maturity", "mean error\nbp", "RMSE\nbp", "last\n%", "forecast\n%", "deviation\n%"],
    );
    for ((errors, expected), last) in fit.errors_by_maturity().iter().zip(forecast).zip(today) {
        let cells = [
            fixed(1e4 * errors.mean, 2),
            fixed(1e4 * errors.rmse, 2),
            percent(*last, 2),
            percent(expected.mean, 2),
            percent(expected.deviation, 2),
        ];
        by_maturity.row(maturity_label(errors.maturity), cells);
    }
    document.table(by_maturity);
    let figure = |value: f64| {
        if value == 0.0 || value.abs() >= 1e-3 { fixed(value, 5) } else { format!("{value:.3e}") }
    };
    let list = |title: &str, deviations: bool| {
        let mut table = Table::new(title, ["parameter", "estimate", "std. error"]);
        for estimate in
            estimates.iter().filter(|estimate| estimate.name.starts_with("deviation") == deviations)
        {
            table.row(
                &estimate.name,
                [figure(estimate.value), estimate.standard_error.map_or("-".into(), figure)],
            );
        }
        table
    };
    document.table(list("The factors' dynamics, with rates as decimals", false));
    document.detail(list("The measurement errors, as decimals", true));
    if let bounds @ [_, ..] = &fit.at_bounds()[..] {
        document.note(format!("At a bound: {}. A deviation of zero means that the model matches that yield exactly, which is usual for smooth curves.", bounds.join(", ")));
    }

    let band = |width: f64| {
        forecast.iter().map(move |expected| {
            (expected.maturity, 100.0 * (expected.mean + width * expected.deviation))
        })
    };
    let last = history
        .maturities()
        .iter()
        .zip(today)
        .filter_map(|(&maturity, rate)| Some((maturity, 100.0 * (*rate)?)));
    let chart = Chart::new(
        format!("The curve in {horizon}, with a 90% range"),
        "maturity in years",
        "% a year",
    );
    document.chart(
        chart
            .line("forecast", band(0.0))
            .line("95th percentile", band(1.645))
            .line("5th percentile", band(-1.645))
            .dots(history.last_date(), last),
    );
    document.chart(["level", "slope", "curvature"].into_iter().enumerate().fold(
        Chart::new("The smoothed factors", "year", "%"),
        |chart, (i, name)| {
            chart.line(
                name,
                history
                    .dates()
                    .iter()
                    .zip(&fit.factors().smoothed)
                    .map(|(&date, state)| (year(date), 100.0 * state.mean[i])),
            )
        },
    ));
    document.assume(format!("Maximum likelihood on {} of continuous zero rates, {} a year, from the stationary distribution.", count(history.dates().len(), "date"), fixed(1.0 / fit.parameters().step(), 0)));
    document.assume("The log-likelihood is for yields as decimals, with its constant. Errors are observed less fitted yields, at the filtered factors.");
    document.assume("The forecast is normal, and takes the estimated parameters as known. The slope factor is the short rate less the long rate.");
    document
}

fn describe_rolling(document: &mut Document, rolling: &RollingErrors) {
    let title = format!(
        "Out-of-sample RMSE over {}: a ratio below 1 beats the random walk",
        count(rolling.windows, "window")
    );
    let mut table =
        Table::new(title, ["dates ahead", "maturity", "model bp", "random walk bp", "ratio"])
            .labels(2);
    for error in &rolling.errors {
        let ratio = Some(error.rmse / error.random_walk_rmse).filter(|ratio| ratio.is_finite());
        table.row(
            error.horizon,
            [
                maturity_label(error.maturity),
                fixed(1e4 * error.rmse, 1),
                fixed(1e4 * error.random_walk_rmse, 1),
                fixed(ratio, 2),
            ],
        );
    }
    document.table(table);
    if rolling.caveats > 0 {
        document.note(format!("The fit did not converge in {}.", count(rolling.caveats, "window")));
    }
}
