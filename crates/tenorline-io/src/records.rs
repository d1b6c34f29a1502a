//! Tables with a header of named columns and one record in each row.

use crate::error::{quoted, some_of};
use crate::table::{Table, words};
use crate::values::number::is_number;
use crate::{Error, Reader, Result, Setting};

/// Rows that may come before a header.
const MAX_PREAMBLE: usize = 200;

pub(crate) struct Records<'a> {
    pub table: &'a Table,
    pub header: usize,
}

impl<'a> Records<'a> {
    /// Finds the header: the first row with a column for each list of `required` names.
    pub(crate) fn find(table: &'a Table, required: &[&[&str]]) -> Option<Self> {
        let has_all = |records: &Self| {
            let mut columns: Vec<_> =
                required.iter().filter_map(|names| records.column(names)).collect();
            columns.sort_unstable();
            columns.dedup();
            columns.len() == required.len()
        };
        (0..table.height().min(MAX_PREAMBLE)).map(|header| Self { table, header }).find(has_all)
    }

    pub(crate) fn require(table: &'a Table, required: &[&[&str]]) -> Result<Self> {
        let names: Vec<&str> = required.iter().map(|names| names[0]).collect();
        Self::find(table, required).ok_or_else(|| {
            Error::new(
                &table.file,
                format!("no row is a header with the columns {}", names.join(", ")),
            )
        })
    }

    pub(crate) fn name(&self, column: usize) -> &'a str {
        self.table.text(self.header, column)
    }

    /// The column of the earliest of `names` that is a header's whole text or, failing that, among its words.
    pub(crate) fn column(&self, names: &[&str]) -> Option<usize> {
        let headers: Vec<String> = self
            .table
            .row(self.header)
            .map(|text| format!(" {} ", words(text).join(" ")))
            .collect();
        let whole = |name: &&str| {
            headers.iter().position(|header| header.replace(' ', "") == name.replace(' ', ""))
        };
        names.iter().find_map(whole).or_else(|| {
            names.iter().find_map(|name| {
                headers
                    .iter()
                    .position(|header| header.len() < 50 && header.contains(&format!(" {name} ")))
            })
        })
    }

    /// A column that [`Self::require`] has found.
    pub(crate) fn required(&self, names: &[&str]) -> usize {
        self.column(names).unwrap_or_default()
    }

    /// The rows after the header for which `is_record` holds; see [`data_rows`].
    pub(crate) fn rows(
        &self,
        key: usize,
        values: &[usize],
        is_record: impl Fn(usize) -> bool,
        notices: &mut Vec<String>,
    ) -> Result<Vec<usize>> {
        data_rows(self.table, Some(self.header), key, values, is_record, notices)
    }

    /// The column of values among `candidates`: the one that the reader names, or the only one
    /// that has one of the usual `names`, or the only one.
    pub(crate) fn value_column(
        &self,
        reader: &Reader,
        candidates: &[usize],
        names: &[&str],
    ) -> Result<usize> {
        let listed = || {
            some_of(&candidates.iter().map(|&column| quoted(self.name(column))).collect::<Vec<_>>())
        };
        let usual: Vec<usize> = candidates
            .iter()
            .copied()
            .filter(|&column| crate::table::mentions(self.name(column), names))
            .collect();
        let chosen = reader.value_column.as_ref().and_then(|name| {
            candidates.iter().find(|&&column| words(self.name(column)) == words(name))
        });
        let cause = match (chosen, &usual[..], candidates) {
            (Some(&column), _, _) | (None, _, &[column]) => return Ok(column),
            (None, &[column], _) if reader.value_column.is_none() => return Ok(column),
            (None, _, []) => {
                return Err(self.table.error(self.header, 0, "no column holds the values"));
            }
            (None, _, _) => format!("the values could be in any of the columns {}", listed()),
        };
        Err(self.table.error(self.header, candidates[0], cause).settled_by(Setting::ValueColumn))
    }
}

/// The rows after the `header` that are records.
///
/// Notes, totals and repeated headers are passed over. A row that has numbers among its `values`
/// but is no record is an error at its `key`, unless it is a labelled line above or below the records.
pub(crate) fn data_rows(
    table: &Table,
    header: Option<usize>,
    key: usize,
    values: &[usize],
    is_record: impl Fn(usize) -> bool,
    notices: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let body = header.map_or(0, |header| header + 1)..table.height();
    let (rows, others): (Vec<usize>, Vec<usize>) = body.partition(|&row| is_record(row));
    let is_header = |row: usize| header.is_some_and(|header| table.row(row).eq(table.row(header)));
    let mut skipped = Vec::new();
    for row in others.into_iter().filter(|&row| !is_header(row)) {
        let (label, above) = (table.text(row, key), rows.first().is_some_and(|&first| row < first));
        let among = !above && rows.last().is_none_or(|&last| row < last);
        let has_numbers =
            values.iter().any(|&column| table.cell(row, column).is_some_and(is_number));
        let first = table.row(row).find(|text| !text.is_empty()).unwrap_or_default();
        let name = if label.is_empty() { first } else { label };
        let is_labelled =
            !name.contains(|c: char| c.is_ascii_digit()) && name.contains(char::is_alphabetic);
        if has_numbers && (among || !is_labelled) {
            return Err(table.error(
                row,
                key,
                format!(
                    "this row has numbers, but {} does not say what they are for",
                    quoted(label)
                ),
            ));
        } else if among
            && values.iter().any(|&column| {
                column != key && crate::parse_maturity(table.text(row, column)).is_some()
            })
        {
            return Err(table.error(
                row,
                key,
                "a second table with another header begins here; put it in a file of its own",
            ));
        } else if has_numbers && !above || among {
            skipped.push(quoted(name));
        }
    }
    notices.extend(
        (!skipped.is_empty())
            .then(|| table.notice(format!("left out the rows {}", some_of(&skipped)))),
    );
    if rows.is_empty() {
        return Err(Error::new(&table.file, "there is a header, but no row of data"));
    }
    if let Some(expected) = header.and_then(|header| table.length(header)) {
        check_lengths(table, &rows, expected, values, notices)?;
    }
    Ok(rows)
}

/// A row with more cells than the header has shifted; one with fewer may have been cut off.
fn check_lengths(
    table: &Table,
    rows: &[usize],
    expected: usize,
    values: &[usize],
    notices: &mut Vec<String>,
) -> Result<()> {
    if let Some(&row) = rows.iter().find(|&&row| {
        (expected..table.width()).any(|column| table.cell(row, column).is_some_and(is_number))
    }) {
        return Err(table.error(row, expected, "this row has more values than the header has columns; a comma within a number needs quotes around it"));
    }
    let needed = values.iter().max().map_or(0, |last| last + 1);
    let short: Vec<usize> = rows
        .iter()
        .copied()
        .filter(|&row| table.length(row).is_some_and(|length| length < needed))
        .collect();
    match short.first() {
        Some(&row) if table.delimiter == Some(b' ') => return Err(table.error(row, 0, "this row has fewer values than the header has columns, and spaces do not show which are missing")),
        Some(&row) => notices.push(table.notice(format!("{} rows end early, the first on line {}; their last values count as missing", short.len(), table.place(row, 0).0))),
        None => {}
    }
    Ok(())
}
