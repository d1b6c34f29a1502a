//! Positions with their balances and bad rows, and assumptions by product.

use std::collections::HashMap;

use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use tenorline::instruments::Tenor;
use tenorline::instruments::contract::{Assumptions, Contract};
use tenorline::io::{
    BadRow, Balance, Kind, PositionRequest, PositionSummary, ProductAssumptions, Reader, Source,
};

use super::records::{Field, Record, Records, text};
use super::{Arguments, plan};
use crate::failure::Result;
use crate::input::{noting, plans, today};
use crate::notices::note;
use crate::view::format::{amount, count, grouped};
use crate::view::{Document, Table, wrapped};

/// ISO 4217's code for no currency.
const NO_CURRENCY: &str = "XXX";
/// How many bad rows the text shows.
const BAD_ROWS: usize = 20;
const CAUSE_WIDTH: usize = 56;

pub(super) fn show_positions(arguments: &Arguments, source: &Source) -> Result {
    let file =
        PositionFile { reader: arguments.input.reader(), source, request: request(arguments) };
    let summary = noting(file.reader.positions(source, &file.request, |_| {}))?;
    if summary.balances.iter().any(|balance| balance.currency.as_deref() == Some(NO_CURRENCY)) {
        note(format!("{NO_CURRENCY} stands for no currency; --currency gives one"));
    }
    if summary.bad_count > 0 {
        note(format!("{} could not be read as a contract", count(summary.bad_count, "row")));
    }

    let plans = plans();
    let mut document = Document::new("The positions as they were understood", finding(&summary));
    plan::add_to(&mut document, &plans);
    document.table(balances(&summary));
    add_bad_rows(&mut document, &summary);
    match arguments.date {
        Some(date) => document.setting("date", date),
        None => document.note("With --date, a contract that has matured by then is a bad row."),
    }
    arguments.input.add_settings(&mut document);

    let json = Json {
        kind: "positions",
        rows: summary.rows,
        balances: summary.balances.iter().map(balance_json).collect(),
        bad_count: summary.bad_count,
        bad: summary
            .bad
            .iter()
            .map(|row| json!({"line": row.line, "id": row.id, "cause": row.cause}))
            .collect(),
        records: &file,
        plans: plan::json(&plans),
    };
    arguments.output.emit(&document, &json, |csv| {
        csv.header(names(Kind::Positions))?;
        file.each_record(
            |fields| csv.fields(fields.iter().map(Field::for_csv)),
            std::io::Error::other,
        )
    })
}

fn request(arguments: &Arguments) -> PositionRequest {
    let request = match arguments.date {
        Some(date) => PositionRequest::new(date),
        None => PositionRequest::new(today()).or_earlier(),
    };
    request.currency(arguments.currency.as_deref().unwrap_or(NO_CURRENCY))
}

#[derive(Serialize)]
struct Json<'a> {
    kind: &'static str,
    rows: usize,
    balances: Vec<Value>,
    bad_count: usize,
    bad: Vec<Value>,
    records: &'a PositionFile<'a>,
    plans: Vec<plan::Json<'a>>,
}

/// A file that is read again to write its contracts, since they may not fit in memory.
struct PositionFile<'a> {
    reader: Reader,
    source: &'a Source,
    request: PositionRequest,
}

impl PositionFile<'_> {
    fn each_record<E>(
        &self,
        mut write: impl FnMut(Vec<Field>) -> std::result::Result<(), E>,
        unreadable: impl FnOnce(tenorline::io::Error) -> E,
    ) -> std::result::Result<(), E> {
        let mut written = Ok(());
        let read = self.reader.positions(self.source, &self.request, |row| {
            if written.is_ok() {
                written = write(contract_fields(&row.contract));
            }
        });
        read.map_err(unreadable).and(written)
    }
}

impl Serialize for PositionFile<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let names = names(Kind::Positions);
        let mut records = serializer.serialize_seq(None)?;
        let write = |fields| records.serialize_element(&Record { names: &names, fields });
        self.each_record(write, S::Error::custom)?;
        records.end()
    }
}

fn finding(summary: &PositionSummary) -> String {
    let contracts = count(summary.rows - summary.bad_count, "contract");
    match summary.bad_count {
        0 => format!("{contracts}, and no bad row."),
        bad => format!("{contracts}, and {}.", count(bad, "bad row")),
    }
}

fn balances(summary: &PositionSummary) -> Table {
    let has_bad = summary.bad_count > 0;
    let headings = ["currency", "side", "contracts", "balance", "bad rows", "their balance"];
    let shown = if has_bad { headings.len() } else { 4 };
    let mut table = Table::new("Balances", headings.into_iter().take(shown)).labels(2);
    let sizes = summary.balances.iter().map(|balance| balance.sound.sum.max(balance.bad.sum.abs()));
    let size = sizes.fold(0.0, f64::max);
    for balance in &summary.balances {
        let side = balance.side.map_or("unknown".into(), |side| word(&side));
        let mut cells = vec![if balance.is_of_swaps { format!("swaps, {side}") } else { side }];
        for tally in [balance.sound, balance.bad] {
            cells.extend([grouped(tally.count as f64), amount(tally.sum, size)]);
        }
        cells.truncate(shown - 1);
        table.row(balance.currency.as_deref().unwrap_or("unknown"), cells);
    }
    table
}

fn add_bad_rows(document: &mut Document, summary: &PositionSummary) {
    if summary.bad.is_empty() {
        return;
    }
    let mut table = Table::new("Bad rows", ["line", "id", "cause"]).labels(3);
    for row in shown(&summary.bad) {
        let mut lines = wrapped(&row.cause, CAUSE_WIDTH).into_iter();
        table.row(row.line, [plan::shortened(&row.id), lines.next().unwrap_or_default()]);
        for line in lines {
            table.row("", [String::new(), line]);
        }
    }
    document.table(table);
    let legible: usize = summary.balances.iter().map(|balance| balance.bad.count).sum();
    if legible < summary.bad_count {
        let rows = count(summary.bad_count - legible, "bad row");
        document.note(format!("The balances leave out {rows} without a legible one."));
    }
    if summary.bad.len() > BAD_ROWS {
        document.note(format!("--format json lists {}.", count(summary.bad.len(), "bad row")));
    }
}

/// The first row of each fault, then the second of each and so on, as far as there is room.
fn shown(bad: &[BadRow]) -> Vec<&BadRow> {
    let mut counts: HashMap<String, usize> = HashMap::new();
    let mut ranked = Vec::new();
    for row in bad {
        let rank = counts.entry(row.fault()).or_default();
        *rank += 1;
        ranked.push((*rank, row));
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    let mut rows: Vec<&BadRow> = ranked.into_iter().take(BAD_ROWS).map(|(_, row)| row).collect();
    rows.sort_by_key(|row| row.line);
    rows
}

fn balance_json(balance: &Balance) -> Value {
    json!({
        "currency": balance.currency,
        "side": balance.side,
        "swaps": balance.is_of_swaps,
        "sound": {"count": balance.sound.count, "sum": balance.sound.sum},
        "bad": {"count": balance.bad.count, "sum": balance.bad.sum},
    })
}

pub(super) fn assumptions(products: &ProductAssumptions) -> Records<'_> {
    let finding = format!("Assumptions for {}.", count(products.iter().len(), "product"));
    let records = products.iter().map(|(product, assumptions)| {
        [text(product)].into_iter().chain(assumption_fields(assumptions)).collect()
    });
    let names = names(Kind::Assumptions);
    Records::new(finding, &names.iter().map(String::as_str).collect::<Vec<_>>(), records)
}

/// The documented columns, in the order of the fields below.
fn names(kind: Kind) -> Vec<String> {
    kind.roles().iter().map(ToString::to_string).collect()
}

fn contract_fields(contract: &Contract) -> Vec<Field> {
    let mut fields = vec![
        text(&contract.id),
        text(&contract.product),
        text(contract.kind),
        text(word(&contract.side)),
        text(&contract.currency),
        Field::Number(contract.balance),
        text(word(&contract.repayment)),
        share(contract.rate),
        optional(contract.frequency.map(Tenor::from)),
        optional(contract.start),
        optional(contract.maturity),
        optional(contract.day_count.as_ref().map(word)),
        optional(contract.index.as_ref()),
        Field::Share(contract.spread),
        share(contract.fixing),
        share(contract.floor),
        share(contract.cap),
        optional(contract.fixed_until),
    ];
    fields.extend(assumption_fields(&contract.assumptions));
    fields
}

fn assumption_fields(assumptions: &Assumptions) -> [Field; 8] {
    [
        optional(assumptions.category.as_ref().map(word)),
        share(assumptions.stable),
        share(assumptions.pass_through),
        optional(assumptions.runoff),
        share(assumptions.prepayment),
        share(assumptions.redemption),
        optional(assumptions.new_term),
        share(assumptions.new_margin),
    ]
}

fn share(value: Option<f64>) -> Field {
    value.map_or(Field::Empty, Field::Share)
}

fn optional(value: Option<impl ToString>) -> Field {
    value.map_or(Field::Empty, text)
}

/// A choice as files and JSON spell it.
fn word(choice: &impl Serialize) -> String {
    json!(choice).as_str().unwrap_or_default().into()
}
