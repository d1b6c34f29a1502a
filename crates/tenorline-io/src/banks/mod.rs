//! Banks' balance sheets, from Call Reports or a plain table.

mod bulk;
mod coded;
mod extract;
mod ids;
mod items;
mod left_out;
mod plain;
mod sheets;
mod structure;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

pub use self::ids::{align_ids, find_id};
pub(crate) use self::plain::names_positions;
pub use self::sheets::{BalanceSheets, IdentityCheck};
pub(crate) use self::structure::{HOLDERS, MERGERS};
use crate::cells::bytes::{self, rereadable};
use crate::cells::table::Table;
use crate::error::{Error, Result, over_limit, some_of};
use crate::plan::account::{Account, Read};
use crate::plan::body::Body;
use crate::plan::header::Header;
use crate::reader::Reader;
use crate::source::{Source, files};
use crate::workbook::Workbook;

/// The columns of all the files of one call, each of which stays in a plan.
const MOST_COLUMNS: usize = 1_000_000;

/// What the files of one call take together, while they are read in parallel.
#[derive(Default)]
struct Shared {
    reports: AtomicUsize,
    columns: AtomicUsize,
    /// Held while a workbook is in memory, since there may be room for only one.
    workbook: Mutex<()>,
}

impl Shared {
    /// Counts some `columns` more, and fails past the limit.
    fn add_columns(&self, columns: usize) -> Result<()> {
        if self.columns.fetch_add(columns, Ordering::Relaxed) + columns <= MOST_COLUMNS {
            return Ok(());
        }
        Err(Error::new("", over_limit("the files together are", MOST_COLUMNS, "columns")))
    }
}

/// What one file gave.
enum Outcome {
    Sheets(Box<BalanceSheets>, Vec<Account>),
    /// A file in a folder that is none of the known kinds.
    Unknown,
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
        let (schedules, others): (Vec<Source>, Vec<Source>) =
            files(sources)?.into_iter().partition(bulk::is_schedule);
        let shared = Shared::default();
        let (mut all, mut accounts) = bulk::read_schedules(schedules, self, &shared)?;
        let read_file =
            |source: &Source| self.balance_sheet_file(source, !sources.contains(source), &shared);
        let outcomes: Vec<Result<Outcome>> = others.par_iter().map(read_file).collect();
        let mut notices = Vec::new();
        for (source, outcome) in others.iter().zip(outcomes) {
            match outcome? {
                Outcome::Sheets(sheets, own) => {
                    all.append(*sheets).map_err(|cause| source.error(cause))?;
                    accounts.extend(own);
                }
                Outcome::Unknown => {
                    notices.push(format!("{source}: left out: it holds no balance sheets"))
                }
            }
        }

        all.settle()?;
        if all.sheets.is_empty() {
            let names: Vec<String> = sources.iter().map(Source::to_string).collect();
            return Err(Error::new(
                "",
                format!("there is no balance sheet in {}", some_of(&names)),
            ));
        }
        notices.extend(all.doubts());
        let mut read = Read::new(all, accounts);
        read.notices.append(&mut notices);
        Ok(read)
    }

    fn balance_sheet_file(
        &self,
        source: &Source,
        in_folder: bool,
        shared: &Shared,
    ) -> Result<Outcome> {
        // Past the limit, the other files need not be opened.
        shared.add_columns(0)?;
        let reader = self.of(source);
        let source = &rereadable(source)?;
        if let Some((sheets, accounts)) = bulk::read_zip(source, &reader, shared)? {
            return Ok(Outcome::Sheets(sheets.into(), accounts));
        }
        let is_workbook = Workbook::is_one(&bytes::first(source, bytes::open(source)?, 4)?);
        let _turn = is_workbook.then(|| shared.workbook.lock());
        let table = Table::open(source, reader.sheet.as_deref(), |_| {})?;
        let reports = &shared.reports;
        let (sheets, account) = if let Some(header) = extract::header(&table) {
            extract::read(&Body::new(table, reader, Some(header), header + 1), reports)?
        } else if !in_folder
            || !reader.statements.is_empty()
            || Header::has_all(&table, plain::HEADER)
        {
            plain::read(&Body::of_records(table, reader, plain::HEADER), reports)?
        } else {
            return Ok(Outcome::Unknown);
        };
        shared.add_columns(account.plan.columns.len())?;
        Ok(Outcome::Sheets(sheets.into(), vec![account]))
    }
}

/// Whether a file is one of the FFIEC's schedules, or a zip file of them.
pub(crate) fn is_bulk(source: &Source) -> Result<bool> {
    Ok(bulk::is_schedule(source) || bulk::archive(source)?.is_some())
}

/// Whether a table is an extract or a plain table of balance sheets.
pub(crate) fn holds_balance_sheets(table: &Table) -> bool {
    extract::header(table).is_some()
        || Header::has_all(table, plain::HEADER)
        || Header::has_all(table, &[&["position"], &["bucket"]])
}
