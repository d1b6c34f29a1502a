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

use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;

pub use self::ids::{align_ids, find_id};
pub use self::sheets::{BalanceSheets, IdentityCheck};
pub(crate) use self::structure::{HOLDERS, MERGERS};
use crate::cells::bytes::rereadable;
use crate::cells::table::Table;
use crate::error::{Error, Result, some_of};
use crate::plan::account::{Account, Read};
use crate::plan::body::Body;
use crate::plan::header::Header;
use crate::reader::Reader;
use crate::source::{Source, files};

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
        let reports = AtomicUsize::new(0);
        let (mut all, mut accounts) = bulk::read_schedules(schedules, self, &reports)?;
        let read_file =
            |source: &Source| self.balance_sheet_file(source, !sources.contains(source), &reports);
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

    /// `reports` counts those of all the files.
    fn balance_sheet_file(
        &self,
        source: &Source,
        in_folder: bool,
        reports: &AtomicUsize,
    ) -> Result<Outcome> {
        let reader = self.of(source);
        let source = &rereadable(source)?;
        if let Some((sheets, accounts)) = bulk::read_zip(source, &reader, reports)? {
            return Ok(Outcome::Sheets(sheets.into(), accounts));
        }
        let table = Table::open(source, reader.sheet.as_deref(), |_| {})?;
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
