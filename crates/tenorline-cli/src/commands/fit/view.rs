//! The fits as text and as a page.

use tenorline::curves::maturity_label;
use tenorline::prelude::*;

use super::{Arguments, Fitted, Model};
use crate::failure::Result;
use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

pub(super) fn describe(
    arguments: &Arguments,
    history: &YieldHistory,
    fits: &[Fitted],
) -> Result<Document> {
    let name = if arguments.model == Model::Svensson { "Svensson" } else { "Nelson-Siegel" };
    let last = &fits[fits.len() - 1];
    let mut document = Document::new(format!("{name} curves"), finding(name, fits));
    document.table(latest_fits(fits));
    document.table(errors_by_maturity(history, fits));
    document.chart(curve_chart(history, last)?);
    document.chart(
        Chart::new("How well each date is fitted", "year", "RMSE in bp")
            .line("RMSE", fits.iter().map(|fit| (year(fit.date), 1e4 * fit.rmse))),
    );
    document.basis.push(taus_sentence(arguments));
    if arguments.month_ends {
        document.basis.push("Only the last date of each month is fitted.".into());
    }
    document.assume(format!(
        "The betas give zero rates with {} compounding. Errors are quoted less fitted rates.",
        last.compounding
    ));
    document.assume(
        "Zero rates are fitted by least squares, and par rates by price errors over durations. A \
         missing quote is left out.",
    );
    Ok(document)
}

fn basis_points(value: f64) -> String {
    fixed(1e4 * value, 2)
}

fn finding(name: &str, fits: &[Fitted]) -> String {
    let last = &fits[fits.len() - 1];
    let worst =
        fits.iter().fold(last, |worst, fit| if fit.rmse > worst.rmse { fit } else { worst });
    let mean = fits.iter().map(|fit| fit.rmse).sum::<f64>() / fits.len() as f64;
    let doubts = match fits.iter().filter(|fit| !fit.warnings.is_empty()).count() {
        0 => String::new(),
        dates => format!(" There are warnings for {}.", count(dates, "date")),
    };
    format!(
        "{name} curves fit {} with a mean RMSE of {} bp. The worst is {} bp, on {}.{doubts}",
        count(fits.len(), "date"),
        basis_points(mean),
        basis_points(worst.rmse),
        worst.date
    )
}

fn taus_sentence(arguments: &Arguments) -> String {
    let searched = format!("searched from {} to {} years", arguments.tau_min, arguments.tau_max);
    match (arguments.model, arguments.tau) {
        (Model::NelsonSiegel, None) => format!("Tau: {searched}."),
        (Model::NelsonSiegel, Some(tau)) => format!("Tau: fixed at {tau} years."),
        (Model::Svensson, None) => format!("Taus: {searched}, at least 5% apart."),
        (Model::Svensson, Some(tau)) => {
            format!(
                "Taus: the first fixed at {tau} years, the second {searched}, at least 5% apart."
            )
        }
    }
}

fn latest_fits(fits: &[Fitted]) -> Table {
    let mut table = Table::new(
        "The latest fits: betas in percent, taus in years",
        ["date".into(), "RMSE bp".into()].into_iter().chain(fits[0].names()),
    );
    for fit in &fits[fits.len().saturating_sub(6)..] {
        let betas = fit.betas.iter().map(|&beta| percent(beta, 4));
        let taus = fit.taus.iter().map(|&tau| fixed(tau, 4));
        table.row(fit.date, [basis_points(fit.rmse)].into_iter().chain(betas).chain(taus));
    }
    table
}

fn errors_by_maturity(history: &YieldHistory, fits: &[Fitted]) -> Table {
    let mean_error = |column: usize| {
        let errors: Vec<f64> = fits.iter().filter_map(|fit| fit.residuals[column]).collect();
        let total: f64 = errors.iter().map(|error| error.abs()).sum();
        fixed((!errors.is_empty()).then(|| 1e4 * total / errors.len() as f64), 1)
    };
    let labels = history.maturities().iter().map(|&maturity| maturity_label(maturity));
    let mut table = Table::new(
        "The mean absolute error by maturity",
        [String::new()].into_iter().chain(labels),
    );
    table.row("bp", (0..history.maturities().len()).map(mean_error));
    table
}

fn curve_chart(history: &YieldHistory, fit: &Fitted) -> Result<Chart> {
    let quotes = history.quotes(fit.date)?;
    let (from, to) = (quotes[0].maturity(), quotes[quotes.len() - 1].maturity());
    let mut line = Vec::new();
    for step in 0..=120 {
        let mut maturity = from + (to - from) * (f64::from(step) / 120.0).powi(2);
        // A broken first period would need a rate from before any that was fitted.
        if let Convention::Par(frequency) = history.convention()
            && from >= frequency.period()
        {
            maturity =
                ((maturity / frequency.period()).round() * frequency.period()).clamp(from, to);
        }
        // A curve that has no rate between two quotes is still their fit.
        if let Ok(rate) = history.convention().rate(&fit.curve, maturity) {
            line.push((maturity, 100.0 * rate));
        }
    }
    let quoted = quotes.iter().map(|quote| (quote.maturity(), 100.0 * quote.rate()));
    Ok(Chart::new(format!("The curve on {}", fit.date), "maturity in years", "% a year")
        .line("fitted", line)
        .dots("quoted", quoted))
}
