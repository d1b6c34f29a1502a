use std::path::PathBuf;

use serde_json::json;
use tenorline::alm::samples;
use tenorline::curves::maturity_label;
use tenorline::io::{RateRequest, rates_to_csv};

use super::{CONTINUOUS_ZERO, history_chart};
use crate::failure::Result;
use crate::input::{Input, Loaded};
use crate::output::Output;
use crate::view::format::{count, percent};
use crate::view::{Document, Table};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Rate files, merged by date and maturity
    files: Vec<PathBuf>,
    /// Keep only the last date of each month
    #[arg(long)]
    month_ends: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    arguments.output.protect(&arguments.files)?;
    let Loaded { history, curves, origin } = arguments.input.rates(
        &arguments.files,
        RateRequest::new(CONTINUOUS_ZERO),
        samples::zero_yields,
    )?;
    let history = if arguments.month_ends { history.month_ends() } else { history };
    let (dates, labels) = (
        history.dates(),
        history.maturities().iter().map(|&maturity| maturity_label(maturity)).collect::<Vec<_>>(),
    );

    let read_off = if curves.is_some() {
        " They are read off the curves whose parameters the files hold."
    } else {
        ""
    };
    let finding = format!(
        "{} from {} to {}, at {}.{read_off}",
        count(dates.len(), "date"),
        history.first_date(),
        history.last_date(),
        labels.join(", ")
    );
    let mut document = Document::new("The rates as they were understood", finding);
    let mut table = Table::new(
        "Each maturity, in percent",
        ["maturity", "rates", "missing", "from", "to", "first", "last", "lowest", "highest"],
    );
    for (column, label) in labels.iter().enumerate() {
        let known: Vec<_> = dates
            .iter()
            .zip(history.rates())
            .filter_map(|(date, rates)| Some((date, rates[column]?)))
            .collect();
        let (ends, values) = ([known.first(), known.last()], known.iter().map(|rate| rate.1));
        let counts = [known.len(), dates.len() - known.len()].map(|count| count.to_string());
        let span = ends.map(|end| end.map_or("-".into(), |end| end.0.to_string()));
        let rates = ends
            .map(|end| end.map(|end| end.1))
            .into_iter()
            .chain([values.clone().reduce(f64::min), values.reduce(f64::max)]);
        table.row(label, counts.into_iter().chain(span).chain(rates.map(|rate| percent(rate, 4))));
    }
    document.table(table);
    document.chart(history_chart(&history));
    origin.add_to(&mut document);
    arguments.input.add_settings(&mut document);
    document.setting("month_ends", arguments.month_ends);
    document.assume("A month without a day is its last day. Unless a publisher's code says what the rates are, that comes from --quote and --compounding.");

    let rows: Vec<_> = dates
        .iter()
        .zip(history.rates())
        .map(|(date, rates)| json!({ "date": date, "rates": rates }))
        .collect();
    let curves = curves.map(|curves| {
        let shown = curves.iter().filter(|(date, _)| dates.binary_search(date).is_ok());
        shown.map(|(date, curve)| json!({ "date": date, "betas": curve.betas(), "taus": curve.taus(), "compounding": curve.compounding() })).collect::<Vec<_>>()
    });
    let json = json!({ "input": origin, "maturities": history.maturities(), "labels": labels, "rows": rows, "curves": curves });
    arguments.output.emit(&document, &json, |csv| csv.raw(&rates_to_csv(&history)))
}
