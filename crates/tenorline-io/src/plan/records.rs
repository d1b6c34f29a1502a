//! Going through a table's records, and accounting for the rows that are none.

use super::body::Body;
use super::draft::Draft;
use crate::cells::lines::SPACES;
use crate::cells::row::{Encodings, Row};
use crate::cells::table::GO_ON;
use crate::error::{Error, Result, Setting, counted, quoted, some_quoted};
use crate::role::Kind;
use crate::values::maturity::parse_maturity;
use crate::values::number::is_number;
use crate::values::unit::written_currency;
use crate::values::words::mentions;

/// Labels of rows that sum up the others.
const SUMMARIES: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "insgesamt",
    "net",
    "netto",
    "saldo",
    "mean",
    "average",
    "mittelwert",
    "min",
    "max",
    "count",
    "check",
    "checksum",
    "npv",
    "pv",
    "duration",
];

impl Draft<'_> {
    /// Streams the records. `recognise` reads what makes a row a record, such as its date, which
    /// lies in the column `key`; `take` then reads the rest. The `values` are the columns of
    /// numbers, in increasing order.
    ///
    /// Notes, totals and repeated headers are passed over. A row that has numbers but is no record
    /// is an error, unless it is a labelled line above or below the records.
    pub(crate) fn each_record<K>(
        &mut self,
        key: usize,
        values: &[usize],
        mut recognise: impl FnMut(&Row) -> Result<Option<K>>,
        mut take: impl FnMut(&Row, K) -> Result<()>,
    ) -> Result<()> {
        self.check_statements()?;
        let body = self.body;
        let (header_line, first_line) = (self.plan.header_line.unwrap_or(0), body.first_line());
        let mut walk = Walk::new(self, key, values);
        let mut empty = self.empty_columns();
        body.table.each_row(|row| {
            walk.note_encodings(row);
            if row.line <= header_line || body.is_header(row) {
                return GO_ON;
            }
            if row.line < first_line {
                walk.pass_description(row)?;
            } else if !body.is_wanted(row) {
                walk.unwanted += 1;
            } else if let Some(recognised) = recognise(row)? {
                walk.begin_record(row)?;
                self.watch(&mut empty, row);
                take(row, recognised)?;
            } else {
                walk.pass_other(row)?;
            }
            GO_ON
        })?;
        self.plan.rows = walk.records;
        self.notices.extend(walk.notices()?);
        Ok(())
    }

    /// Streams every row that is no header and that `is_aside` does not know as a note or a total.
    /// `take` also learns whether the row's cells lie under their headers, so no row ends the walk.
    /// The columns that are `used` come in increasing order.
    pub(crate) fn each_entry(
        &mut self,
        used: &[usize],
        is_aside: impl Fn(&Row) -> bool,
        mut take: impl FnMut(&Row, Result<()>) -> Result<()>,
    ) -> Result<()> {
        self.check_statements()?;
        let body = self.body;
        let (header_line, first_line) = (self.plan.header_line.unwrap_or(0), body.first_line());
        let usual_length = body.usual_length();
        let mut walk = Walk::new(self, 0, used);
        let mut empty = self.empty_columns();
        body.table.each_row(|row| {
            walk.note_encodings(row);
            let gives_units = row.line < first_line && !row.filled().eq([row.text(0)]);
            if row.line <= header_line || gives_units || body.is_header(row) {
                return GO_ON;
            }
            if !body.is_wanted(row) {
                walk.unwanted += 1;
            } else if is_aside(row) {
                walk.skip(row);
            } else {
                walk.records += 1;
                self.watch(&mut empty, row);
                take(row, walk.check_alignment(row, usual_length))?;
            }
            GO_ON
        })?;
        self.plan.rows = walk.records;
        self.notices.extend(walk.notices()?);
        Ok(())
    }
}

/// How often something was seen, and on which line first.
#[derive(Default)]
struct Sightings {
    count: usize,
    first_line: usize,
}

impl Sightings {
    fn add(&mut self, line: usize) {
        if self.count == 0 {
            self.first_line = line;
        }
        self.count += 1;
    }
}

struct Walk<'a> {
    body: &'a Body,
    key: usize,
    values: &'a [usize],
    /// How many columns the plan knows.
    width: usize,
    /// Whether rows are added up, so that leaving one out changes the total.
    adds_up: bool,
    records: usize,
    unwanted: usize,
    /// Why a row since the last record cannot stand among records, should another follow.
    pending: Option<Error>,
    /// The labels of the first rows that were left out, and their number.
    skipped: Vec<String>,
    skipped_rows: usize,
    short: Sightings,
    overlong: Sightings,
    legacy: Sightings,
    has_utf8: bool,
}

impl<'a> Walk<'a> {
    fn new<'d: 'a>(draft: &Draft<'d>, key: usize, values: &'a [usize]) -> Self {
        Self {
            body: draft.body,
            key,
            values,
            width: draft.plan.columns.len(),
            adds_up: matches!(draft.plan.kind, Kind::CashFlows | Kind::BalanceSheets),
            records: 0,
            unwanted: 0,
            pending: None,
            skipped: Vec::new(),
            skipped_rows: 0,
            short: Sightings::default(),
            overlong: Sightings::default(),
            legacy: Sightings::default(),
            has_utf8: false,
        }
    }

    fn note_encodings(&mut self, row: &Row) {
        let Encodings { utf8, legacy } = row.encodings;
        self.has_utf8 |= utf8;
        if legacy {
            self.legacy.add(row.line);
        }
    }

    fn values_in(&self, row: &Row) -> impl Iterator<Item = usize> {
        self.values.iter().copied().take_while(|&column| column < row.len())
    }

    fn has_numbers(&self, row: &Row) -> bool {
        self.values_in(row).any(|column| is_number(row.cell(column)))
    }

    /// What a row that is no record calls itself.
    fn label<'r>(&self, row: &'r Row) -> &'r str {
        match row.text(self.key) {
            "" => row.filled().next().unwrap_or_default(),
            label => label,
        }
    }

    fn is_labelled(&self, row: &Row) -> bool {
        let label = self.label(row);
        label.contains(char::is_alphabetic) && !label.contains(|c: char| c.is_ascii_digit())
    }

    fn unexplained(&self, row: &Row) -> Error {
        let text = row.text(self.key);
        let cause = format!(
            "this row has numbers, but {} does not say what they are for; correct it or remove the row",
            quoted(text)
        );
        let error = self.body.table.error(row.line, self.key, cause);
        let may_count_days = text.len() <= 5 && text.parse::<i32>().is_ok();
        if may_count_days { error.settled_by(Setting::DayNumbers) } else { error }
    }

    /// A row between the header and the data, such as one of units.
    fn pass_description(&self, row: &Row) -> Result<()> {
        let is_stray = self.has_numbers(row) && !self.is_labelled(row);
        if is_stray { Err(self.unexplained(row)) } else { Ok(()) }
    }

    fn pass_other(&mut self, row: &Row) -> Result<()> {
        let has_numbers = self.has_numbers(row);
        let is_summary = mentions(self.label(row), &SUMMARIES);
        if has_numbers && !is_summary && (self.adds_up || !self.is_labelled(row)) {
            return Err(self.unexplained(row));
        }
        if self.records > 0 && self.pending.is_none() {
            let names_maturity = |column: usize| parse_maturity(row.text(column)).is_some();
            if has_numbers {
                self.pending = Some(self.unexplained(row));
            } else if self.values_in(row).any(|column| column != self.key && names_maturity(column))
            {
                let cause =
                    "a second table with another header begins here; put it in a file of its own";
                self.pending = Some(self.body.table.error(row.line, self.key, cause));
            } else if self.begins_other_currency(row) {
                let cause = "a part in another currency begins here; put it in a file of its own";
                self.pending = Some(self.body.table.error(row.line, self.key, cause));
            }
        }
        if has_numbers || self.records > 0 {
            self.skip(row);
        }
        Ok(())
    }

    fn skip(&mut self, row: &Row) {
        self.skipped_rows += 1;
        if self.skipped.len() < 3 {
            self.skipped.push(self.label(row).into());
        }
    }

    /// Where most cells may be empty, a row that has shifted may show it only by its length.
    #[inline]
    fn check_alignment(&mut self, row: &Row, usual_length: usize) -> Result<()> {
        let expected = self.body.header().map_or(usual_length, Row::len);
        if row.len() == expected {
            return Ok(());
        }
        let has_more = (expected..row.len()).any(|column| !row.text(column).is_empty());
        let Some(delimiter) = self.body.table.delimiter() else {
            if has_more {
                self.overlong.add(row.line);
            }
            return Ok(());
        };
        if has_more || row.len() > usual_length {
            let cause = format!(
                "this row has {} cells, and the header {expected}; put quotes around a cell that \
                 holds the separator, and give every column a header",
                row.len()
            );
            return Err(Error::new(&self.body.table.file, cause).at(row.line, None));
        }
        self.check_length(row, expected, delimiter)
    }

    fn begins_other_currency(&self, row: &Row) -> bool {
        let mut titles = self.body.preamble().iter().flat_map(Row::filled);
        written_currency(self.label(row))
            .is_some_and(|own| !titles.any(|title| title.contains(&own)))
    }

    fn begin_record(&mut self, row: &Row) -> Result<()> {
        if self.pending.is_some() {
            return self.pending.take().map_or(Ok(()), Err);
        }
        self.records += 1;
        if (self.width..row.len()).any(|column| !row.text(column).is_empty()) {
            self.overlong.add(row.line);
        }
        match (self.body.table.delimiter(), self.body.header()) {
            (Some(delimiter), Some(header)) if row.len() != header.len() => {
                self.check_length(row, header.len(), delimiter)
            }
            _ => Ok(()),
        }
    }

    /// A row with more cells than the header has shifted; one with fewer may have been cut off.
    fn check_length(&mut self, row: &Row, expected: usize, delimiter: u8) -> Result<()> {
        let table = &self.body.table;
        if (expected..row.len()).any(|column| is_number(row.cell(column))) {
            let remedy = match delimiter {
                b',' => "a comma within a number needs quotes around it",
                _ => "give every column a header, also one of row names",
            };
            let cause = format!("this row has more values than the header has columns; {remedy}");
            return Err(table.error(row.line, expected, cause));
        }
        if self.values.last().is_some_and(|&last| row.len() <= last) {
            if delimiter == SPACES {
                let cause = "this row has fewer values than the header has columns, and spaces do \
                             not show which are missing; write NA for each";
                return Err(table.error(row.line, 0, cause));
            }
            self.short.add(row.line);
        }
        Ok(())
    }

    fn notices(self) -> Result<Vec<String>> {
        if self.records == 0 {
            return Err(self.body.no_records());
        }
        let mut notices = Vec::new();
        if self.skipped_rows > 0 {
            let (count, labels) = (counted(self.skipped_rows, "row"), some_quoted(&self.skipped));
            notices.push(format!("left out {count} of notes or totals, such as {labels}"));
        }
        if self.unwanted > 0 {
            notices.push(format!("left out {}, as stated", counted(self.unwanted, "row")));
        }
        let legacy = if self.has_utf8 { self.legacy } else { Sightings::default() };
        let seen = [
            (self.short, "the last values are absent, and count as missing"),
            (self.overlong, "there is more beyond the last column, which is left out"),
            (legacy, "there are bytes that are not UTF-8 like the rest, read as Windows-1252"),
        ];
        for (Sightings { count, first_line }, what) in seen {
            if count > 0 {
                notices.push(format!(
                    "in {}, first on line {first_line}, {what}",
                    counted(count, "row")
                ));
            }
        }
        Ok(notices)
    }
}
