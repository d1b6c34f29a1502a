//! Files other than rates as they were understood: a sentence, the plan, and the records in their documented layout.

use std::time::Duration;

use serde::{Serialize, Serializer};
use tenorline::curves::Date;
use tenorline::instruments::BondIndex;
use tenorline::instruments::bank::{BalanceSheet, Merger, Ownership};
use tenorline::io::{Kind, NumberTable, Payments, Reader, ShockSizes, Source};

use super::{Arguments, KINDS, book, market, plan};
use crate::arguments::name_of;
use crate::failure::{Failure, Result};
use crate::input::{LONG_AGO, noting, noting_payments, plans};
use crate::view::Document;
use crate::view::format::{amount, count};

/// One cell of a record.
pub(super) enum Field {
    Text(String),
    Number(f64),
    /// A decimal, which CSV gives in percent as files do.
    Share(f64),
    Empty,
}

pub(super) fn text(value: impl ToString) -> Field {
    Field::Text(value.to_string())
}

/// What was read, as a table whose rows are made when they are written.
pub(super) struct Records<'a> {
    finding: String,
    names: Vec<String>,
    rows: Box<dyn Fn() -> Box<dyn Iterator<Item = Vec<Field>> + 'a> + 'a>,
}

impl<'a> Records<'a> {
    pub(super) fn new<I: Iterator<Item = Vec<Field>> + Clone + 'a>(
        finding: String,
        names: &[&str],
        rows: I,
    ) -> Self {
        let names = names.iter().map(|&name| name.into()).collect();
        Self { finding, names, rows: Box::new(move || Box::new(rows.clone())) }
    }
}

pub(super) fn show(arguments: &Arguments, kind: Kind, sources: &[Source]) -> Result {
    let (reader, source) = (arguments.input.reader(), &sources[0]);
    let today = arguments.date.unwrap_or(LONG_AGO);
    let emit = |records: Records<'_>| emit(arguments, kind, &records);
    match kind {
        Kind::CashFlows => emit(payments(&noting_payments(reader.payments(source, today))?, today)),
        Kind::Indices => emit(indices(&noting(reader.bond_indices(source))?)),
        Kind::Shares => emit(shares(&noting(reader.shares(source))?)),
        Kind::BalanceSheets => {
            emit(balance_sheets(&noting(reader.balance_sheets(sources))?.sheets))
        }
        Kind::Mergers => emit(mergers(&noting(reader.mergers(source))?)),
        Kind::Holders => emit(holders(&noting(reader.ownership(source))?)),
        Kind::Table => emit(numbers(&noting(reader.table(source))?)),
        Kind::Quotes => {
            let reader = arguments.date.into_iter().fold(reader, Reader::date);
            emit(market::quotes(&noting(reader.market_quotes(source))?))
        }
        Kind::Fixings => emit(market::fixings(&noting(reader.fixings(source, &[]))?)),
        Kind::Swaps => {
            let traded = arguments.date.unwrap_or_else(crate::input::today);
            emit(market::swaps(&noting(reader.swaps(source, traded, &[]))?))
        }
        Kind::Positions => book::show_positions(arguments, source),
        Kind::Assumptions => emit(book::assumptions(&noting(reader.assumptions(source))?)),
        Kind::Shocks => emit(shocks(&noting(reader.shocks(source))?)),
        Kind::Curves => emit(market::saved_curves(&noting(reader.saved_curves(source))?)),
        _ => Err(Failure::new(format!("files of {kind} cannot be shown"))),
    }
}

fn emit(arguments: &Arguments, kind: Kind, records: &Records) -> Result {
    #[derive(Serialize)]
    struct Json<'a, 'r> {
        kind: Option<&'static str>,
        records: &'a Records<'r>,
        plans: Vec<plan::Json<'a>>,
    }
    let mut document =
        Document::new(format!("The {kind} as they were understood"), &records.finding);
    let plans = plans();
    if kind != Kind::Curves {
        plan::add_to(&mut document, &plans);
    }
    arguments.input.add_settings(&mut document);
    let json = Json { kind: name_of(KINDS, &kind), records, plans: plan::json(&plans) };
    arguments.output.emit(&document, &json, |csv| {
        csv.header(&records.names)?;
        (records.rows)().try_for_each(|row| csv.fields(row.iter().map(Field::for_csv)))
    })
}

fn payments(payments: &Payments, today: Date) -> Records<'_> {
    let day = move |time: f64| {
        let days = (365.0 * time).round() as u64;
        today.saturating_add(Duration::from_secs(86_400 * days))
    };
    let (flows, dated) = (&payments.flows, payments.dated);
    let sum = |sign: f64| {
        flows
            .iter()
            .filter(|flow| flow.amount * sign > 0.0)
            .map(|flow| flow.amount.abs())
            .sum::<f64>()
    };
    let (received, paid) = (sum(1.0), sum(-1.0));
    let times = || flows.iter().map(|flow| flow.time);
    let (first, last) = (times().fold(f64::MAX, f64::min), times().fold(0.0, f64::max));
    let span = if dated {
        format!("{} to {}", day(first), day(last))
    } else {
        format!("{first:.2} to {last:.2} years")
    };
    let currency = payments.currency.as_ref().map_or(String::new(), |code| format!(" {code}"));
    let finding = format!(
        "{} from {span}: {}{currency} received and {}{currency} paid.",
        count(flows.len(), "payment"),
        amount(received, received.max(paid)),
        amount(paid, received.max(paid))
    );
    let row = move |time: f64, amount: f64| {
        vec![if dated { text(day(time)) } else { Field::Number(time) }, Field::Number(amount)]
    };
    Records::new(
        finding,
        &[if dated { "date" } else { "time" }, "amount"],
        flows.iter().map(move |flow| row(flow.time, flow.amount)),
    )
}

fn indices(indices: &[BondIndex]) -> Records<'_> {
    let names: Vec<&str> = indices.iter().take(10).map(BondIndex::name).collect();
    let others = if indices.len() > names.len() { " and others" } else { "" };
    let finding = format!("Monthly returns and durations of {}{others}.", names.join(", "));
    let rows = indices.iter().flat_map(|index| {
        index.months().into_iter().zip(index.total_returns()).map(|(month, gain)| {
            let duration = index.duration(month).map_or(Field::Empty, Field::Number);
            vec![text(month), text(index.name()), Field::Share(gain), duration]
        })
    });
    Records::new(finding, &["month", "index", "return", "duration"], rows)
}

fn shares(shares: &[(Date, f64)]) -> Records<'_> {
    let finding =
        format!("{}{}.", count(shares.len(), "share"), span(shares.iter().map(|share| share.0)));
    Records::new(
        finding,
        &["date", "share"],
        shares.iter().map(|&(date, share)| vec![text(date), Field::Share(share)]),
    )
}

fn shocks(rows: &[ShockSizes]) -> Records<'_> {
    let longest = rows.last().map_or(0.0, |row| row.maturity);
    let finding = format!("{} of shocks, out to {longest} years.", count(rows.len(), "row"));
    let record = |row: &ShockSizes| {
        let sizes = [row.s_up, row.b_up, row.s_down, row.b_down].map(Field::Share);
        [Field::Number(row.maturity)].into_iter().chain(sizes).collect()
    };
    Records::new(
        finding,
        &["maturity", "s_up", "b_up", "s_down", "b_down"],
        rows.iter().map(record),
    )
}

fn balance_sheets(sheets: &[BalanceSheet]) -> Records<'_> {
    let banks = count(sheets.chunk_by(|a, b| a.id == b.id).count(), "bank");
    let finding = format!(
        "{} of {banks}{}.",
        count(sheets.len(), "report"),
        span(sheets.iter().map(|sheet| sheet.date))
    );
    let rows = sheets.iter().flat_map(|sheet| {
        let row = move |position: Field, bucket: Field, amount: f64| {
            vec![text(&sheet.id), text(sheet.date), position, bucket, Field::Number(amount)]
        };
        let totals = [
            ("tier1", sheet.tier1),
            ("assets", Some(sheet.assets)),
            ("liabilities", sheet.liabilities),
            ("derivatives", sheet.derivatives_known.then_some(sheet.derivatives)),
        ];
        let holdings = sheet
            .holdings
            .iter()
            .map(move |own| row(text(own.position()), text(own.bucket()), own.amount()));
        holdings.chain(
            totals
                .into_iter()
                .filter_map(move |(name, amount)| Some(row(text(name), Field::Empty, amount?))),
        )
    });
    Records::new(finding, &["bank", "date", "position", "bucket", "amount"], rows)
}

fn mergers(mergers: &[Merger]) -> Records<'_> {
    let finding = format!(
        "{}{}.",
        count(mergers.len(), "merger"),
        span(mergers.iter().map(|merger| merger.date))
    );
    let rows =
        mergers.iter().map(|own| vec![text(&own.acquired), text(&own.acquirer), text(own.date)]);
    Records::new(finding, &["acquired", "acquirer", "date"], rows)
}

fn holders(spells: &[Ownership]) -> Records<'_> {
    let edge =
        |date: Date| if [Date::MIN, Date::MAX].contains(&date) { Field::Empty } else { text(date) };
    let rows = spells.iter().map(move |own| {
        vec![text(&own.bank), text(&own.holder), edge(*own.dates.start()), edge(*own.dates.end())]
    });
    let finding = format!("{} in which a bank has a holder.", count(spells.len(), "spell"));
    Records::new(finding, &["bank", "holder", "from", "to"], rows)
}

fn numbers(table: &NumberTable) -> Records<'_> {
    let names = table.names();
    let columns: Vec<&[f64]> =
        names.iter().filter_map(|name| table.column_with_gaps(name).ok()).collect();
    let finding =
        format!("{} in {} of numbers.", count(table.rows(), "row"), count(names.len(), "column"));
    let field = |value: f64| if value.is_nan() { Field::Empty } else { Field::Number(value) };
    Records::new(
        finding,
        &names,
        (0..table.rows()).map(move |row| columns.iter().map(|column| field(column[row])).collect()),
    )
}

/// ", from … to …", or nothing if there are no `dates`.
pub(super) fn span(dates: impl Iterator<Item = Date> + Clone) -> String {
    dates
        .clone()
        .min()
        .zip(dates.max())
        .map_or(String::new(), |(first, last)| format!(", from {first} to {last}"))
}

impl Field {
    pub(super) fn for_csv(&self) -> String {
        match self {
            Self::Text(text) => tenorline::io::csv_text(text).into_owned(),
            Self::Number(number) => number.to_string(),
            // Multiplying would turn 0.07 into 7.000000000000001.
            Self::Share(share) => {
                format!("{share}e2").parse::<f64>().unwrap_or(100.0 * share).to_string()
            }
            Self::Empty => String::new(),
        }
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => serializer.serialize_str(text),
            Self::Number(number) | Self::Share(number) => serializer.serialize_f64(*number),
            Self::Empty => serializer.serialize_none(),
        }
    }
}

impl Serialize for Records<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((self.rows)().map(|fields| Record { names: &self.names, fields }))
    }
}

pub(super) struct Record<'a> {
    pub names: &'a [String],
    pub fields: Vec<Field>,
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.names.iter().zip(&self.fields))
    }
}
