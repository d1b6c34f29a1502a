//! What a table's titles, further header rows and further columns say about its series.

use super::label::{Label, Trust};
use super::vocabulary::{self as known, Market, Terms};
use crate::cells::row::Row;
use crate::error::{Error, Result, Setting, quoted};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::plan::header::{is_named, is_value};
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::maturity::Tenor;
use crate::values::name::key;
use crate::values::unit::written_currency;
use crate::values::words::is_one_of;

/// Headers of columns whose values are never parts of one curve.
const MARKETS: &[&str] = &[
    "country", "currency", "ccy", "issuer", "rating", "area", "geo", "scenario", "land", "währung",
];
/// Headers of columns whose values may be, as deposits and swaps are.
const FAMILIES: &[&str] = &[
    "family",
    "curve",
    "series",
    "type",
    "kind",
    "market",
    "instrument",
    "index",
    "name",
    "measure",
    "kurve",
    "compounding",
];
/// How far from the header another row of it may be.
const HEADER_ROWS: usize = 3;

pub(super) fn names_families(header: &str) -> bool {
    is_named(header, FAMILIES) || is_named(header, MARKETS)
}

/// Takes the columns that tell one curve's rows from another's.
pub(super) fn take_families(draft: &mut Draft, is_coded: bool) -> Vec<usize> {
    let body = draft.body;
    let names_market = |cell: Cell| cell.text.len() <= 12 && !known::markets(cell.text).is_empty();
    let names_kind = |cell: Cell| is_one_of(cell.text, known::KINDS);
    let is_family = |column: usize| {
        names_families(body.name(column))
            || known::names_other_rates(body.name(column))
            || body.cells(column).all(|cell| names_market(cell) || names_kind(cell))
    };
    // A publisher's whole code says everything.
    let mut columns =
        draft.open(|column| !is_coded && draft.holds(column) == Content::Text && is_family(column));
    columns.extend(draft.stated(Role::Family));
    columns.sort_unstable();
    for &column in &columns {
        draft.take(column, Role::Family, "it names curves");
    }
    columns
}

/// Adds to a `label` what a row has in a `column` of families, and returns that in words.
pub(super) fn qualify<'a>(
    label: &mut Label,
    body: &'a Body,
    row: &'a Row,
    column: usize,
) -> Result<&'a str> {
    let (header, text) = (body.name(column), row.text(column));
    let is_market = || {
        is_named(header, MARKETS)
            || body.cells(column).any(|cell| !known::markets(cell.text).is_empty())
    };
    if text.is_empty() && is_market() {
        let cause = "this row does not say whose curve it is; fill the cell, even if it is merged with the one above";
        return Err(body
            .table
            .error(row.line, column, cause)
            .asking(Setting::Role(Role::Ignore), body.choices(&[column])));
    }
    // Under a header such as "inflation linked", a yes stands for the header.
    let text = match text {
        _ if !known::names_other_rates(header) => text,
        yes if is_one_of(yes, &["true", "yes", "y", "ja", "x"]) => header,
        no if is_one_of(no, &["false", "no", "n", "nein"]) => "",
        other => other,
    };
    label.qualify(text, super::label::is_no_yield(text));
    if is_named(header, &["compounding"]) {
        label.terms = label.terms.or(Terms::of(&format!("{text} compounding")));
    }
    if is_named(header, MARKETS) {
        label.markets.push(Market::InColumn(key(header), key(text)));
    }
    Ok(text)
}

/// Adds to the `labels` of a wide table's `columns` what the other rows of its header say. A cell
/// there reaches to the next, as a merged one does.
pub(super) fn qualify_by_header_rows(body: &Body, columns: &[usize], labels: &mut [Label]) {
    let preamble = body.preamble();
    let Some(header) =
        preamble.iter().position(|row| body.header().is_some_and(|own| own.line == row.line))
    else {
        return;
    };
    let near = header.saturating_sub(HEADER_ROWS)..preamble.len().min(header + HEADER_ROWS + 1);
    for row in near.filter(|&index| index != header).map(|index| &preamble[index]) {
        let written: Vec<Cell> = columns
            .iter()
            .map(|&column| row.cell(column))
            .filter(|cell| !cell.text.is_empty())
            .collect();
        let is_name = |cell: &Cell| {
            !is_value(*cell) && cell.text.len() <= 60 && Tenor::find(cell.text).is_none()
        };
        let says = |cell: &Cell| {
            known::names_other_rates(cell.text)
                || !known::markets(cell.text).is_empty()
                || Terms::of(cell.text) != Terms::default()
        };
        if written.len() < 2
            || !written.iter().all(is_name)
            || !(written.iter().any(says) || repeats_labels(body, columns))
        {
            continue;
        }
        let mut text = "";
        for &column in columns {
            text = Some(row.text(column)).filter(|own| !own.is_empty()).unwrap_or(text);
            if labels[column].published.is_none() {
                labels[column].qualify(text, known::names_other_rates(text));
            }
        }
    }
}

fn repeats_labels(body: &Body, columns: &[usize]) -> bool {
    let mut seen = std::collections::HashSet::new();
    !columns.iter().all(|&column| seen.insert(body.name(column)))
}

/// The sheet's name, and the rows above the data that have one cell.
fn titles(body: &Body) -> impl Iterator<Item = &str> {
    let rows = body.preamble().iter().filter(|row| row.filled().count() == 1).flat_map(Row::filled);
    body.table.sheet.as_deref().into_iter().chain(rows)
}

/// Adds to the `labels` that have no code what the titles say. Fails if that is "no yields".
pub(super) fn heed_titles<'a>(
    body: &Body,
    labels: impl Iterator<Item = &'a mut Label>,
) -> Result<()> {
    let labels: Vec<&mut Label> = labels.collect();
    if labels.iter().any(|label| label.published.is_some() || label.trust == Trust::Stated) {
        return Ok(());
    }
    if let Some(title) = titles(body).find(|title| known::is_title_of_no_yields(title)) {
        return Err(no_yields(body, title));
    }
    let short = || titles(body).filter(|title| title.len() <= 100);
    let terms = short().map(Terms::of).fold(Terms::default(), Terms::or);
    let currency = short().find_map(written_currency);
    for label in labels {
        label.terms = label.terms.or(terms);
        if let Some(code) = currency.as_ref().filter(|_| label.family.is_empty()) {
            label.qualify(code, false);
        }
    }
    Ok(())
}

fn no_yields(body: &Body, title: &str) -> Error {
    let table = &body.table;
    let cause = format!(
        "{} says that these are forward rates, real rates or the like, and not nominal yields; \
         give spot or par rates, or if these are such, change that title",
        quoted(title)
    );
    let mut others = table.all_sheets.clone();
    others.retain(|name| !known::is_title_of_no_yields(name));
    let error = Error::new(&table.file, cause);
    let is_of_sheet = table.sheet.as_deref() == Some(title);
    if is_of_sheet && !others.is_empty() { error.asking(Setting::Sheet, others) } else { error }
}
