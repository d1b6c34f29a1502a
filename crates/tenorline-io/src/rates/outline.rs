//! Finding where the header and the data of a table of rates are.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::label::{Label, Trust, is_no_yield};
use crate::cells::row::Row;
use crate::cells::table::Table;
use crate::error::{Error, Result};
use crate::plan::body::Body;
use crate::plan::dates::recognise;
use crate::plan::header::{is_named, is_value};
use crate::publishers::Layout;
use crate::reader::{Claim, Reader};
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::date::{Spelled, is_date_header};
use crate::values::maturity::Tenor;
use crate::values::meaning::Meaning;
use crate::values::name::is_same;
use crate::values::number::is_number;

/// Headers of a column of maturities.
pub(super) const MATURITY: &[&str] = &[
    "maturity",
    "maturities",
    "mat",
    "tenor",
    "term",
    "laufzeit",
    "restlaufzeit",
    "years",
    "months",
    "weeks",
    "days",
    "jahre",
    "monate",
    "tage",
    "tau",
    "ttm",
];

/// How many columns are looked at for dates and maturities.
const COLUMNS: usize = 300;

/// Places in the head of a table.
struct Outline {
    header: Option<usize>,
    first: usize,
}

/// The table with its header found, and turned if its dates run across.
pub(super) fn body(mut table: Table, reader: Reader) -> Result<Body> {
    let mut down = best_column(&table, &reader);
    if runs_across(&table, &reader, down.as_ref().map_or(0, |dates| dates.score)) {
        table = table.turned()?;
        down = best_column(&table, &reader);
    }
    let outline = match down {
        Some(dates) => Some(dated(&table, &reader, dates.index)?),
        None => undated(&table, &reader),
    };
    let Some(Outline { header, first }) = outline else {
        let cause = "no column or row holds dates or maturities; a table of rates has dates such as \
                     2024-01-31 and maturities such as 3M or 10Y";
        return Err(Error::new(&table.file, cause));
    };
    Ok(Body::new(table, reader, header, first))
}

/// Whether a table has dates with numbers beside them, or looks like a single curve.
pub(crate) fn may_hold_rates(table: &Table, reader: &Reader) -> bool {
    best_column(table, reader).is_some()
        || runs_across(table, reader, 0)
        || undated(table, reader).is_some()
}

/// A row or a column with dates.
struct DateLine {
    index: usize,
    score: usize,
}

/// How strongly some `cells` look like a table's dates.
fn score<'a>(reader: &Reader, cells: impl Iterator<Item = Cell<'a>> + Clone) -> usize {
    let is_stated = |cell: Cell| has_stated_role(reader, cell.text, &[Role::Date, Role::Year]);
    let words = cells.clone().filter(|cell| !is_number(*cell));
    let written = words.clone().filter(|cell| Spelled::written(cell.text).is_some()).count();
    // A rate of 10.2015 is no month, and 2015 basis points no year, unless the header says so.
    let mut headers = words.filter(|cell| !cell.text.starts_with(|c: char| c.is_ascii_digit()));
    let is_named = headers.any(|cell| is_date_header(cell.text) || is_stated(cell));
    let is_long = |cell: &Cell| cell.text.bytes().take_while(u8::is_ascii_digit).count() > 4;
    let numbers = cells.filter(|cell| is_number(*cell));
    let is_date = |cell: &Cell| (is_named || is_long(cell)) && recognise(reader, *cell).is_some();
    let compact = numbers.clone().filter(is_date).count();
    let compact = if 2 * compact > numbers.count() { compact } else { 0 };
    2 * written + compact + usize::from(is_named && written + compact > 0)
}

fn has_stated_role(reader: &Reader, name: &str, roles: &[Role]) -> bool {
    reader.statements.iter().any(|statement| {
        matches!(statement.claim, Claim::Role(role) if roles.contains(&role))
            && is_same(&statement.name, name)
    })
}

fn has_values(row: &Row, date_column: usize) -> bool {
    (0..row.len()).any(|column| column != date_column && is_number(row.cell(column)))
}

/// The column with the most dates. A title may be a date too, but has no values beside it.
fn best_column(table: &Table, reader: &Reader) -> Option<DateLine> {
    let dated = |column: usize| {
        table.head.iter().filter(move |row| recognise(reader, row.cell(column)).is_some())
    };
    let has_data = |column: usize| {
        let goes_on = !table.is_all_in_head && 2 * dated(column).count() > table.head.len();
        goes_on || dated(column).any(|row| has_values(row, column))
    };
    let lines = (0..table.width().min(COLUMNS)).map(|index| DateLine {
        index,
        score: score(reader, table.head.iter().map(move |row| row.cell(index))),
    });
    let lines = lines.filter(|line| line.score > 0 && has_data(line.index));
    lines.max_by_key(|line| (line.score, Reverse(line.index)))
}

/// Whether a row's dates score above those that run `down`, with numbers under them.
fn runs_across(table: &Table, reader: &Reader, down: usize) -> bool {
    let heads_numbers = |index: usize| {
        let (row, below) = (&table.head[index], &table.head[index + 1..]);
        let dated =
            (0..row.len().min(COLUMNS)).filter(|&at| recognise(reader, row.cell(at)).is_some());
        let dated: Vec<usize> = dated.collect();
        let has_number = |row: &Row, &column: &usize| is_number(row.cell(column));
        match &dated[..] {
            // One date above a header of words is the title of a single curve.
            [only] => {
                let next = below.iter().find(|row| !row.cell(*only).is_missing());
                next.is_some_and(|row| has_number(row, only) && !is_under_labels(table, row, *only))
            }
            several => below.iter().any(|row| several.iter().any(|column| has_number(row, column))),
        }
    };
    (0..table.head.len()).filter(|&index| 2 * table.head[index].len() >= down).any(|index| {
        score(reader, table.head[index].cells().take(COLUMNS)) > down && heads_numbers(index)
    })
}

/// Whether the number in a `column` of `row` is one of a row of bare maturities under a title.
fn is_under_labels(table: &Table, row: &Row, column: usize) -> bool {
    let is_last = table.head.last().is_some_and(|last| last.line == row.line);
    !is_last && row.cells().skip(column + 1).any(is_number) && is_named(row.text(0), MATURITY)
}

fn dated(table: &Table, reader: &Reader, column: usize) -> Result<Outline> {
    let head = &table.head;
    let has_written = head
        .iter()
        .any(|row| Spelled::written(row.text(column)).is_some() && has_values(row, column));
    let is_dated = |index: usize| {
        recognise(reader, head[index].cell(column))
            .is_some_and(|date| !(has_written && date.is_year()))
    };
    let with_values =
        (0..head.len()).find(|&index| is_dated(index) && has_values(&head[index], column));
    let anchor = with_values.or((0..head.len()).rfind(|&index| is_dated(index))).unwrap_or(0);
    let first = (0..anchor).rev().take_while(|&index| is_dated(index)).last().unwrap_or(anchor);
    if first == 0 && reader.statements.is_empty() {
        let cause = "the table has no header; the row above the first date must name each maturity, such as 3M or 10Y";
        return Err(table.error(head[0].line, column, cause));
    }
    let header = (0..first).max_by_key(|&index| Rank::of(&head[index], reader, Some(column)));
    Ok(Outline { header, first })
}

/// How well a row would serve as the header. Earlier fields count more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    stated: usize,
    codes: usize,
    /// Labels with a unit outrank bare numbers, such as those of "Decimals, 2".
    has_several_labels: bool,
    series: usize,
    vouched: usize,
    /// Without any series, a row that gives each column a name of its own is best.
    different_words: usize,
    names_dates: bool,
}

impl Rank {
    fn of(row: &Row, reader: &Reader, date_column: Option<usize>) -> Self {
        let others = (0..row.len()).filter(|&column| Some(column) != date_column);
        let labels: Vec<Label> = others.map(|column| Label::read(row.cell(column))).collect();
        let count = |test: fn(&Label) -> bool| labels.iter().filter(|label| test(label)).count();
        // A row that says "forward, 2 years" outranks one of unknown codes under it.
        let is_denied = |&column: &usize| {
            is_no_yield(row.text(column)) && Tenor::find(row.text(column)).is_some()
        };
        let denied = (0..row.len()).filter(is_denied).count();
        let labelled = denied
            + count(|label| {
                label.meaning.is_usable() && !matches!(label.meaning, Meaning::Bare(_))
            });
        let mut different: Vec<&str> =
            row.cells().filter(|cell| !is_value(*cell)).map(|cell| cell.text).collect();
        different.retain(|text| !text.is_empty());
        different.sort_unstable();
        different.dedup();
        // "Multiplier, 1, 1, 1" names one maturity at best, and a long table's header has more words.
        let mut counts: Vec<u64> = (labels.iter())
            .filter_map(|label| {
                if let Meaning::Bare(count) = label.meaning { Some(count.to_bits()) } else { None }
            })
            .collect();
        counts.sort_unstable();
        counts.dedup();
        let series = labelled + counts.len();
        let fills_row = 2 * row.filled().count() > row.len();
        let is_stated = |text: &&str| reader.statements.iter().any(|own| is_same(&own.name, text));
        Self {
            stated: row.filled().filter(is_stated).count(),
            codes: count(|label| label.published.is_some()),
            has_several_labels: labelled > 0 && series > 1,
            series: if series > 1 || fills_row && row.len() > 1 { series } else { 0 },
            vouched: denied
                + count(|label| {
                    matches!(label.meaning, Meaning::Rate(_)) && label.trust == Trust::Vouched
                }),
            different_words: different.len(),
            names_dates: date_column.is_some_and(|column| is_date_header(row.text(column))),
        }
    }
}

/// A single curve: a column of maturities with rates beside it, or a row of them with rates below.
fn undated(table: &Table, reader: &Reader) -> Option<Outline> {
    let head = &table.head;
    let has_maturity = |cell: Cell| !is_number(cell) && Label::read(cell).meaning.is_usable();
    // A layout that the rows above one row show is shown for all later rows too.
    let indices: Vec<usize> = (0..head.len()).collect();
    let published_from = indices.partition_point(|&index| Layout::find(&head[..index]).is_none());
    let mut named = HashSet::new();
    for (index, row) in head.iter().enumerate() {
        let columns = || 0..row.len().min(COLUMNS);
        let is_published = index >= published_from;
        let is_key = |column: usize| {
            let cell = row.cell(column);
            let is_first = || row.filled().next() == Some(cell.text);
            let is_counted =
                is_number(cell) && (named.contains(&column) || is_published && is_first());
            (is_counted || has_maturity(cell)) && has_values(row, column)
        };
        let labels = || columns().filter(|&column| has_maturity(row.cell(column))).count();
        if head.get(index + 1).is_some_and(|next| next.cells().any(is_number))
            && labels() > 1
            && !row.cells().any(is_number)
        {
            return Some(Outline { header: Some(index), first: index + 1 });
        }
        if let Some(key) = columns().find(|&column| is_key(column)) {
            // The first maturities may lack their rates.
            let first = (0..index)
                .rev()
                .take_while(|&above| has_maturity(head[above].cell(key)))
                .last()
                .unwrap_or(index);
            let words = |&index: &usize| {
                head[index].cells().filter(|cell| !cell.text.is_empty() && !is_value(*cell)).count()
            };
            let header = (0..first).filter(|&index| head[index].len() > 1).max_by_key(words);
            return Some(Outline { header, first });
        }
        let names_maturities = |&column: &usize| {
            let name = row.text(column);
            is_named(name, MATURITY)
                || is_named(name, &["time", "t", "year"])
                || has_stated_role(reader, name, &[Role::Maturity])
        };
        named.extend(columns().filter(names_maturities));
    }
    None
}
