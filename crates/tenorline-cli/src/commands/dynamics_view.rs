//! A dynamic model in tables and charts.

use tenorline::curves::{YieldHistory, maturity_label};
use tenorline::term_structure::{
    DieboldLiFit, DynamicFit, Estimate, MaturityErrors, RollingErrors,
};

use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

pub(super) const FACTOR_NAMES: [&str; 3] = ["level", "slope", "curvature"];

/// The forecast at one maturity.
#[derive(Debug, serde::Serialize)]
pub(super) struct Expected {
    pub maturity: f64,
    pub mean: f64,
    pub deviation: f64,
}

/// What any model shows.
pub(super) struct Forecast<'a> {
    pub model: String,
    pub history: &'a YieldHistory,
    pub errors: Vec<MaturityErrors>,
    pub horizon: f64,
    pub yields: Vec<Expected>,
    pub has_warnings: bool,
}

/// The forecast's document. `estimation` is a sentence on how the model was fitted.
pub(super) fn describe(forecast: &Forecast, estimation: &str) -> Document {
    let (horizon, longest) =
        (maturity_label(forecast.horizon), &forecast.yields[forecast.yields.len() - 1]);
    let finding = format!(
        "The {} model expects the {} yield at {}% in {horizon}, give or take {} points{}. {estimation}",
        forecast.model,
        maturity_label(longest.maturity),
        percent(longest.mean, 2),
        percent(longest.deviation, 2),
        if forecast.has_warnings { ", but heed the warnings" } else { "" },
    );
    let mut document = Document::new(format!("How the curve moves: {}", forecast.model), finding);

    let today = &forecast.history.rates()[forecast.history.dates().len() - 1];
    let mut table = Table::new(
        format!("The fit, and the forecast in {horizon}"),
        ["maturity", "mean error\nbp", "RMSE\nbp", "last\n%", "forecast\n%", "deviation\n%"],
    );
    for ((errors, expected), last) in forecast.errors.iter().zip(&forecast.yields).zip(today) {
        let cells = [
            fixed(1e4 * errors.mean, 2),
            fixed(1e4 * errors.rmse, 2),
            percent(*last, 2),
            percent(expected.mean, 2),
            percent(expected.deviation, 2),
        ];
        table.row(maturity_label(errors.maturity), cells);
    }
    document.table(table);

    let band = |width: f64| {
        let edge = move |at: &Expected| (at.maturity, 100.0 * (at.mean + width * at.deviation));
        forecast.yields.iter().map(edge)
    };
    let last = forecast
        .yields
        .iter()
        .zip(today)
        .filter_map(|(at, rate)| Some((at.maturity, 100.0 * (*rate)?)));
    let title = format!("The curve in {horizon}, with a 90% range");
    document.chart(
        Chart::new(title, "maturity in years", "% a year")
            .line("forecast", band(0.0))
            .line("95th percentile", band(1.645))
            .line("5th percentile", band(-1.645))
            .dots(forecast.history.last_date(), last),
    );
    document.assume("The forecast is normal, and takes the estimated parameters as known. The slope factor is the short rate less the long rate.");
    document
}

pub(super) fn likelihood_sentence(fit: &DynamicFit) -> String {
    format!(
        "The fit {}: log-likelihood {}, AIC {}, SIC {}; λ is {} a year.",
        if fit.converged() { "converged" } else { "did NOT converge" },
        fixed(fit.log_likelihood(), 3),
        fixed(fit.aic(), 1),
        fixed(fit.sic(), 1),
        fixed(fit.parameters().lambda(), 4),
    )
}

fn figure(value: f64) -> String {
    if value == 0.0 || value.abs() >= 1e-3 { fixed(value, 5) } else { format!("{value:.3e}") }
}

pub(super) fn add_likelihood_fit(
    document: &mut Document,
    fit: &DynamicFit,
    estimates: &[Estimate],
) {
    let headings = ["parameter", "estimate", "std. error"];
    let mut dynamics = Table::new("The factors' dynamics, with rates as decimals", headings);
    let mut deviations = Table::new("The measurement errors, as decimals", headings);
    for estimate in estimates {
        let table =
            if estimate.name.starts_with("deviation") { &mut deviations } else { &mut dynamics };
        table.row(
            &estimate.name,
            [figure(estimate.value), estimate.standard_error.map_or("-".into(), figure)],
        );
    }
    document.table(dynamics);
    document.detail(deviations);

    let bounds = fit.at_bounds();
    if !bounds.is_empty() {
        let mut note = format!("At a bound: {}.", bounds.join(", "));
        if bounds.iter().any(|name| name.starts_with("deviation")) {
            note += " A deviation of zero means that the model matches that yield exactly, which is usual for smooth curves.";
        }
        if bounds.iter().any(|name| name == "half-life") {
            note += " --min-half-life decides this fit, so there are no standard errors.";
        }
        document.note(note);
    }
    let smoothed = fit.factors().smoothed.iter().map(|state| Some(state.mean));
    document.chart(factor_chart(
        "The smoothed factors",
        fit.history(),
        &smoothed.collect::<Vec<_>>(),
    ));
    document.assume(format!(
        "Maximum likelihood on {} of continuous zero rates, {} a year, from the stationary distribution.",
        count(fit.history().dates().len(), "date"),
        fixed(1.0 / fit.parameters().step(), 0)
    ));
    document.assume("The log-likelihood is for yields as decimals, with its constant. Errors are observed less fitted yields, at the filtered factors.");
}

pub(super) fn add_two_step_fit(
    document: &mut Document,
    fit: &DieboldLiFit,
    history: &YieldHistory,
) {
    let estimate = fit.estimate();
    let mut table = Table::new(
        "Each factor on the factors of the date before, with rates as decimals",
        ["factor", "constant"].into_iter().chain(FACTOR_NAMES),
    );
    for (i, name) in FACTOR_NAMES.into_iter().enumerate() {
        table.row(
            name,
            [estimate.intercept[i]].into_iter().chain(estimate.transition[i]).map(figure),
        );
    }
    document.table(table);
    document.chart(factor_chart("The factors", history, &estimate.factors));
    document.assume(
        "Each date has a Nelson-Siegel curve of its own, and each horizon a regression of its own.",
    );
}

fn factor_chart(title: &str, history: &YieldHistory, factors: &[Option<[f64; 3]>]) -> Chart {
    let mut chart = Chart::new(title, "year", "%");
    for (i, name) in FACTOR_NAMES.into_iter().enumerate() {
        let dated = history.dates().iter().zip(factors);
        chart = chart.line(
            name,
            dated.filter_map(|(&date, factors)| Some((year(date), 100.0 * (*factors)?[i]))),
        );
    }
    chart
}

pub(super) fn add_rolling(document: &mut Document, rolling: &RollingErrors, expanding: bool) {
    let title = format!(
        "Out-of-sample RMSE over {}: a ratio below 1 beats the random walk",
        count(rolling.windows, if expanding { "expanding window" } else { "rolling window" })
    );
    let headings = ["dates ahead", "maturity", "model bp", "random walk bp", "ratio"];
    let mut table = Table::new(title, headings).labels(2);
    for error in &rolling.errors {
        let ratio = Some(error.rmse / error.random_walk_rmse).filter(|ratio| ratio.is_finite());
        let cells = [
            maturity_label(error.maturity),
            fixed(1e4 * error.rmse, 1),
            fixed(1e4 * error.random_walk_rmse, 1),
            fixed(ratio, 2),
        ];
        table.row(error.horizon, cells);
    }
    document.table(table);
    let wins = rolling.errors.iter().filter(|error| error.rmse < error.random_walk_rmse).count();
    document.note(format!(
        "The model beats the random walk in {wins} of these {}.",
        count(rolling.errors.len(), "case")
    ));
}
