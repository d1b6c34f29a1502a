//! `inspect`: how files are understood.

mod book;
mod market;
mod plan;
mod rates;
mod records;

use std::path::PathBuf;

use tenorline::curves::Date;
use tenorline::io::Kind;

use crate::arguments::choice;
use crate::failure::{Failure, Result};
use crate::input::{Input, held_source};
use crate::notices::note;
use crate::output::Output;

const KINDS: &[(&str, Kind)] = &[
    ("rates", Kind::Rates),
    ("cash-flows", Kind::CashFlows),
    ("indices", Kind::Indices),
    ("shares", Kind::Shares),
    ("balance-sheets", Kind::BalanceSheets),
    ("mergers", Kind::Mergers),
    ("holders", Kind::Holders),
    ("quotes", Kind::Quotes),
    ("fixings", Kind::Fixings),
    ("swaps", Kind::Swaps),
    ("positions", Kind::Positions),
    ("assumptions", Kind::Assumptions),
    ("shocks", Kind::Shocks),
    ("curves", Kind::Curves),
    ("table", Kind::Table),
];

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// A file of any kind; or several of rates or of balance sheets, which are merged
    files: Vec<PathBuf>,
    /// What the files hold [default: what the first looks like]
    #[arg(long = "as", value_name = "KIND", value_parser = choice(KINDS), requires = "files")]
    kind: Option<Kind>,
    /// The date of a single curve or of quotes, or the day from which payments, swaps or positions count
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<Date>,
    /// The currency of positions whose file names none
    #[arg(long, value_name = "CODE")]
    currency: Option<String>,
    /// Keep only the last date of each month
    #[arg(long)]
    month_ends: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { files, input, output, .. } = arguments;
    input.expect(files)?;
    output.protect(files)?;
    let sources = files.iter().map(|path| held_source(path)).collect::<Result<Vec<_>>>()?;
    let kind = match (arguments.kind, sources.first()) {
        (Some(kind), _) => kind,
        (None, Some(first)) => input.reader().kind(first)?,
        (None, None) => Kind::Rates,
    };
    if sources.len() > 1 && !matches!(kind, Kind::Rates | Kind::BalanceSheets) {
        return Err(Failure::usage(format!(
            "files of {kind} are not merged; inspect one at a time"
        )));
    }
    if arguments.currency.is_some() && kind != Kind::Positions {
        note(format!("--currency has no effect on {kind}"));
    }
    let outcome = match kind {
        Kind::Rates => rates::show(arguments, &sources),
        _ => {
            if arguments.month_ends || input.shapes_rates() {
                note(format!(
                    "the flags that choose months or describe rates have no effect on {kind}"
                ));
            }
            records::show(arguments, kind, &sources)
        }
    };
    outcome.map_err(|failure| match arguments.kind {
        None if failure.may_be_of_kind() && kind != Kind::Table => {
            failure.hint(&format!("if these are not {kind}, give --as table or another kind"))
        }
        None if kind == Kind::Table => failure.hint("--as names the kind of file"),
        _ => failure,
    })
}
