//! Rates as they were understood.

use serde::{Serialize, Serializer};
use tenorline::curves::{Compounding, Date, Svensson, YieldHistory, maturity_label};
use tenorline::io::{RateRequest, Source, rates_to_csv};

use super::{Arguments, plan};
use crate::commands::{CONTINUOUS_ZERO, history_chart};
use crate::failure::Result;
use crate::input::{Loaded, Origin, plans};
use crate::view::format::{count, percent};
use crate::view::{Document, Table};

#[derive(Serialize)]
struct Json<'a> {
    kind: &'static str,
    input: &'a Origin,
    maturities: &'a [f64],
    labels: &'a [String],
    #[serde(serialize_with = "rows")]
    rows: &'a YieldHistory,
    curves: Option<Vec<CurveJson>>,
    plans: Vec<plan::Json<'a>>,
}

pub(super) fn show(arguments: &Arguments, sources: &[Source]) -> Result {
    let Arguments { files, input, output, .. } = arguments;
    let request = RateRequest::new(CONTINUOUS_ZERO);
    let Loaded { history, curves, origin, .. } =
        input.rates_dated(files, sources, request, arguments.date)?;
    let history = if arguments.month_ends { history.month_ends() } else { history };
    let labels: Vec<String> =
        history.maturities().iter().map(|&years| maturity_label(years)).collect();

    let mut document = Document::new(
        "The rates as they were understood",
        finding(&history, &labels, curves.is_some()),
    );
    let plans = plans();
    plan::add_to(&mut document, &plans);
    document.table(by_maturity(&history, &labels));
    if output.has_report() {
        document.chart(history_chart(&history));
    }
    origin.add_to(&mut document);
    input.add_settings(&mut document);
    document.setting("month_ends", arguments.month_ends);
    document.assume(
        "A month without a day is its last day. Unless a publisher's code or the labels say what \
         the rates are, that comes from --quote and --compounding.",
    );

    let json = Json {
        kind: "rates",
        input: &origin,
        maturities: history.maturities(),
        labels: &labels,
        rows: &history,
        curves: curves.filter(|_| output.is_json()).map(|curves| curves_json(&curves, &history)),
        plans: plan::json(&plans),
    };
    output.emit(&document, &json, |csv| csv.raw(&rates_to_csv(&history)))?;
    // The process ends here, and freeing a large history row by row would only delay that.
    std::mem::forget(history);
    Ok(())
}

fn finding(history: &YieldHistory, labels: &[String], from_curves: bool) -> String {
    let read_off = if from_curves {
        " They are read off the curves whose parameters the files hold."
    } else {
        ""
    };
    format!(
        "{} from {} to {}, at {}.{read_off}",
        count(history.dates().len(), "date"),
        history.first_date(),
        history.last_date(),
        labels.join(", ")
    )
}

/// What is known of one maturity.
#[derive(Clone, Copy)]
struct Summary {
    rates: usize,
    first: (Date, f64),
    last: (Date, f64),
    lowest: f64,
    highest: f64,
}

fn by_maturity(history: &YieldHistory, labels: &[String]) -> Table {
    let mut summaries: Vec<Option<Summary>> = vec![None; labels.len()];
    for (&date, rates) in history.dates().iter().zip(history.rates()) {
        for (summary, &rate) in summaries.iter_mut().zip(rates) {
            let Some(rate) = rate else { continue };
            let start = Summary {
                rates: 0,
                first: (date, rate),
                last: (date, rate),
                lowest: rate,
                highest: rate,
            };
            let summary = summary.get_or_insert(start);
            summary.rates += 1;
            summary.last = (date, rate);
            if !(summary.lowest..=summary.highest).contains(&rate) {
                summary.lowest = summary.lowest.min(rate);
                summary.highest = summary.highest.max(rate);
            }
        }
    }
    let headings =
        ["maturity", "rates", "missing", "from", "to", "first", "last", "lowest", "highest"];
    let mut table = Table::new("Each maturity, in percent", headings);
    for (label, summary) in labels.iter().zip(summaries) {
        let known = summary.map_or(0, |own| own.rates);
        let counts = [known, history.dates().len() - known].map(|count| count.to_string());
        let span = summary.map_or(["-".into(), "-".into()], |own| {
            [own.first.0, own.last.0].map(|day| day.to_string())
        });
        let rates = summary
            .map_or([None; 4], |own| [own.first.1, own.last.1, own.lowest, own.highest].map(Some));
        table.row(label, counts.into_iter().chain(span).chain(rates.map(|rate| percent(rate, 4))));
    }
    table
}

/// Writes the rows one at a time, since a large history would not fit in memory as JSON values.
fn rows<S: Serializer>(history: &&YieldHistory, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Row<'a> {
        date: &'a Date,
        rates: &'a [Option<f64>],
    }
    serializer.collect_seq(
        history.dates().iter().zip(history.rates()).map(|(date, rates)| Row { date, rates }),
    )
}

#[derive(Serialize)]
struct CurveJson {
    date: Date,
    betas: [f64; 4],
    taus: [f64; 2],
    compounding: Compounding,
}

fn curves_json(curves: &[(Date, Svensson)], history: &YieldHistory) -> Vec<CurveJson> {
    let shown = curves.iter().filter(|(date, _)| history.dates().binary_search(date).is_ok());
    let entry = |&(date, curve): &(Date, Svensson)| CurveJson {
        date,
        betas: curve.betas(),
        taus: curve.taus(),
        compounding: curve.compounding(),
    };
    shown.map(entry).collect()
}
