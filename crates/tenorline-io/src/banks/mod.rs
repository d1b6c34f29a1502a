//! Banks' balance sheets, from Call Reports or a plain table.

mod bulk;
mod extract;
mod ids;
mod items;
mod left_out;
mod plain;
mod structure;

use std::collections::BTreeMap;

use rayon::prelude::*;
use tenorline_curves::Date;
use tenorline_instruments::bank::BalanceSheet;

pub use self::ids::{align_ids, find_id};
use self::items::{Layout, Report};
use self::left_out::LeftOut;
use crate::records::Records;
use crate::source::{Limited, ZIP_MARK, archive, files};
use crate::table::Table;
use crate::values::name::key;
use crate::{Error, Read, Reader, Result, Source};

/// Balance sheets, from [`Reader::balance_sheets`]. Call Report amounts are turned into dollars.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BalanceSheets {
    /// By bank, then date.
    pub sheets: Vec<BalanceSheet>,
    /// How the Call Reports' buckets add up to their own totals.
    pub identities: Vec<IdentityCheck>,
    /// How many Call Reports lack an item of each of the [`items::PARTS`].
    gaps: [usize; items::PARTS.len()],
    /// How many have far less in their buckets than in their totals.
    shortfalls: usize,
    left_out: Vec<LeftOut>,
}

/// Whose report it is, and for when.
#[derive(Clone, Copy)]
struct Filing<'a> {
    id: &'a str,
    name: &'a str,
    date: Date,
}

/// How often an accounting identity held, to within $5,000.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdentityCheck {
    /// The identity, in words.
    pub name: &'static str,
    /// The reports that had its total.
    pub checked: usize,
    /// Those in which it held.
    pub held: usize,
}

impl BalanceSheets {
    /// Why the Call Reports of the bank `id` that are not among the sheets were left out, by date.
    pub fn left_out(&self, id: &str) -> BTreeMap<Date, Error> {
        let wanted = key(id);
        let reports = self.left_out.iter().filter(|report| key(&report.id) == wanted);
        let mut causes: BTreeMap<Date, Error> =
            reports.map(|report| (report.date, report.error.clone())).collect();
        // Another file may have had a sound copy.
        let found = find_id(&self.sheets, id);
        for sheet in self.sheets.iter().filter(|sheet| Some(sheet.id.as_str()) == found) {
            causes.remove(&sheet.date);
        }
        causes
    }

    fn empty() -> Self {
        let names = [
            "time deposits by maturity equal those by size",
            "borrowing by maturity equals its total",
            "all deposits equal their total",
        ];
        Self {
            sheets: Vec::new(),
            identities: names.map(|name| IdentityCheck { name, checked: 0, held: 0 }).into(),
            gaps: [0; items::PARTS.len()],
            shortfalls: 0,
            left_out: Vec::new(),
        }
    }

    /// The reports so far, whether or not they were left out.
    fn reports(&self) -> usize {
        self.sheets.len() + self.left_out.len()
    }

    /// Adds the `report`'s balance sheet, or else why it has none. `at_report` makes an error
    /// that points to the report.
    fn push(
        &mut self,
        report: &Report,
        Filing { id, name, date }: Filing,
        layout: &Layout,
        at_report: impl FnOnce(String) -> Error,
    ) {
        let mut leave_out = |error, lacks_columns| {
            self.left_out.push(LeftOut { id: id.into(), date, error, lacks_columns });
        };
        if let Some(error) = report.flaw() {
            return leave_out(error.clone(), false);
        }
        if let Some(hole) = report.hole(date, layout) {
            return leave_out(at_report(hole.cause), hole.lacks_columns);
        }
        match report.balance_sheet(id, name, date, layout, &mut self.identities) {
            Ok(sheet) => self.sheets.push(sheet),
            Err(cause) => return leave_out(at_report(cause.to_string()), false),
        }
        for (count, part) in self.gaps.iter_mut().zip(&items::PARTS) {
            *count += usize::from(part.has_gap(report));
        }
        self.shortfalls += usize::from(report.falls_short(date));
    }

    fn append(&mut self, other: Self) {
        self.sheets.extend(other.sheets);
        self.left_out.extend(other.left_out);
        self.shortfalls += other.shortfalls;
        for (total, part) in self.identities.iter_mut().zip(other.identities) {
            (total.checked, total.held) = (total.checked + part.checked, total.held + part.held);
        }
        for (total, part) in self.gaps.iter_mut().zip(other.gaps) {
            *total += part;
        }
    }

    /// The reports left out, the checks that failed, and what was taken as zero.
    fn doubts(&self) -> Vec<String> {
        let mut notices = left_out::notices(&self.left_out);
        if self.shortfalls > 0 {
            notices.push(format!(
                "in {} of the reports the buckets hold far less than the total of securities \
                 (1754 + 1773) or loans (2122); check that no zero stands for an unknown amount",
                self.shortfalls
            ));
        }
        for IdentityCheck { name, checked, held } in &self.identities {
            if held < checked {
                let failed = checked - held;
                notices.push(format!("in {failed} of {checked} reports it is not so that {name}"));
            }
        }
        for (part, reports) in items::PARTS.iter().zip(self.gaps) {
            if reports > 0 {
                notices.push(format!(
                    "in {reports} of the reports an item of {} is absent or empty, and counts as zero",
                    part.name
                ));
            }
        }
        notices
    }
}

impl Reader {
    /// Reads balance sheets from any mix of FFIEC bulk downloads (zipped or unpacked), coded CSV
    /// extracts (plain or gzipped), plain tables, and folders of these. Files are read in parallel.
    ///
    /// A plain table has the columns `bank`, `date`, `position`, `bucket` and `amount`. Besides the
    /// [positions](tenorline_instruments::bank::Position), a row may give `tier1`, `assets`,
    /// `liabilities` or `derivatives`. Derivatives that are not given are unknown, not zero.
    ///
    /// The order of files and rows does not matter. A report may come twice, if the copies agree.
    ///
    /// A Call Report is [left out](BalanceSheets::left_out), with a notice, if an amount is no
    /// number or wrongly negative, or if buckets are absent. Those count as zero only where one of
    /// the report's totals leaves them at most 0.5% of its assets.
    ///
    /// # Errors
    /// If a file is unreadable or lacks the column of a needed item, every report is left out, or
    /// two files disagree about one bank and date.
    pub fn balance_sheets(&self, sources: &[Source]) -> Result<Read<BalanceSheets>> {
        let (mut schedules, files): (Vec<_>, Vec<_>) = files(sources)?
            .into_iter()
            .partition(|source| bulk::parse_name(&source.file_name()).is_some());
        schedules.sort_by(|a, b| a.file_name().cmp(&b.file_name()));
        let mut quarters = bulk::Quarters::default();
        for (source, name) in schedules
            .iter()
            .filter_map(|source| Some((source, bulk::parse_name(&source.file_name())?)))
        {
            quarters.add(&source.to_string(), name, source.open()?)?;
        }
        let (mut all, mut notices) = (quarters.finish()?, Vec::new());
        for outcome in files
            .par_iter()
            .map(|source| self.balance_sheet_file(source, !sources.contains(source)))
            .collect::<Vec<_>>()
        {
            let Read { value, notices: own } = outcome?;
            all.append(value);
            notices.extend(own);
        }

        left_out::sort(&mut all.left_out);
        if let Some(error) = left_out::fatal(&all.left_out, !all.sheets.is_empty()) {
            return Err(error);
        }
        ids::respell(all.sheets.iter_mut().map(|sheet| &mut sheet.id), &[]);
        sort(&mut all.sheets);
        join_copies(&mut all.sheets)?;
        if all.sheets.is_empty() {
            return Err(Error::new(
                "",
                format!(
                    "there is no balance sheet in {}",
                    crate::error::some_of(
                        &sources.iter().map(Source::to_string).collect::<Vec<_>>()
                    )
                ),
            ));
        }
        notices.extend(all.doubts());
        Ok(Read { value: all, notices })
    }

    /// A file `in_folder` that is none of the known kinds is passed over with a notice.
    fn balance_sheet_file(&self, source: &Source, in_folder: bool) -> Result<Read<BalanceSheets>> {
        let mut notices = Vec::new();
        let mut stream = source.open()?;
        if let Some(value) = extract::stream(source, &mut *stream)? {
            return Ok(Read { value, notices });
        }
        let bytes = source.read_all(stream)?;
        if let Some(value) = bytes
            .starts_with(ZIP_MARK)
            .then(|| zipped_schedules(source, &bytes))
            .transpose()?
            .flatten()
        {
            return Ok(Read { value, notices });
        }
        let table = Table::from_bytes(source, &bytes, self)?;
        let mut value = BalanceSheets::empty();
        if let Some(coded) = extract::from_table(source, &table, self, &mut notices)? {
            value = coded;
        } else if in_folder && Records::find(&table, plain::COLUMNS).is_none() {
            notices.push(table.notice("left out: it holds no balance sheets"));
        } else {
            value.sheets = plain::read(&table, self, &mut notices)?;
        }
        Ok(Read { value, notices })
    }
}

/// By bank, with numeric ids in numeric order, and then by date.
fn sort(sheets: &mut [BalanceSheet]) {
    // Ids of up to 16 bytes compare as one number, with no visit to their text.
    let key = |sheet: &BalanceSheet| {
        let (head, tail) = sheet.id.as_bytes().split_at(sheet.id.len().min(16));
        let head = head.iter().fold(0, |number, &byte| number << 8 | u128::from(byte));
        (sheet.id.len(), head, (!tail.is_empty()).then(|| tail.to_vec()), sheet.date)
    };
    sheets.par_sort_by_cached_key(key);
}

/// Makes one report of those that came more than once, in sorted `sheets`.
fn join_copies(sheets: &mut Vec<BalanceSheet>) -> Result<()> {
    let mut conflict = None;
    sheets.dedup_by(|copy, kept| {
        let is_copy = copy.date == kept.date && copy.id == kept.id;
        if is_copy && !join(kept, copy) {
            conflict.get_or_insert_with(|| {
                let BalanceSheet { id, date, .. } = kept;
                format!("bank {id} has two different reports for {date}; give only one of them")
            });
        }
        is_copy
    });
    conflict.map_or(Ok(()), |cause| Err(Error::new("", cause)))
}

/// Fills in what only the `copy` knows. Returns whether the two agree on what both know.
fn join(kept: &mut BalanceSheet, copy: &BalanceSheet) -> bool {
    let optional = |sheet: &BalanceSheet| {
        let derivatives = sheet.derivatives_known.then_some(sheet.derivatives);
        [sheet.liabilities, sheet.unrealised_gain, derivatives]
    };
    let agree = (&kept.holdings, kept.tier1, kept.assets)
        == (&copy.holdings, copy.tier1, copy.assets)
        && (optional(kept).into_iter().zip(optional(copy)))
            .all(|(a, b)| a.is_none() || b.is_none() || a == b);
    kept.liabilities = kept.liabilities.or(copy.liabilities);
    kept.unrealised_gain = kept.unrealised_gain.or(copy.unrealised_gain);
    kept.derivatives = kept.derivatives.max(copy.derivatives);
    kept.derivatives_known |= copy.derivatives_known;
    if copy.name > kept.name {
        kept.name.clone_from(&copy.name);
    }
    agree
}

/// `None` if the archive holds no schedule, as a workbook does not.
fn zipped_schedules(source: &Source, bytes: &[u8]) -> Result<Option<BalanceSheets>> {
    let (mut archive, mut quarters, mut found) =
        (archive(source, bytes)?, bulk::Quarters::default(), false);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|cause| source.error(cause))?;
        let name = entry.name().map_err(|cause| source.error(cause))?.into_owned();
        if let Some(schedule) = bulk::parse_name(&name) {
            found = true;
            quarters.add(&format!("{source}: {name}"), schedule, Limited::unpacked(entry))?;
        }
    }
    found.then(|| quarters.finish()).transpose()
}

fn csv_error(file: &str, error: &csv::Error) -> Error {
    match error.kind() {
        csv::ErrorKind::UnequalLengths { pos: Some(position), expected_len, len } => {
            Error::new(file, format!("this row has {len} cells, but the header has {expected_len}"))
                .at(position.record() as usize + 1, None)
        }
        _ => Error::new(file, error),
    }
}
