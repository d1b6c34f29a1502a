//! Streaming contracts from their files through the test.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tenorline::alm::book::{BookResult, BookTest, Feed};
use tenorline::instruments::contract::Contract;
use tenorline::io::{PositionRequest, PositionSummary, Read, Reader, Role, Setting};

use super::bad_rows::BadRows;
use super::balances::Ledger;
use super::survey::{Place, Survey};
use crate::failure::{Failure, Result};
use crate::input::{SAMPLE, describe, noting, source};

/// The steps of the progress bar.
const STEPS: f32 = 1000.0;
/// The bar moves once in so many contracts.
const CONTRACTS_A_MOVE: usize = 1024;

/// The reading of a book and its hedge, with what is gathered from both.
pub(super) struct Reading<'a> {
    test: &'a BookTest,
    reader: Reader,
    request: PositionRequest,
    is_in_hedge: bool,
    pub bad_rows: BadRows,
    pub survey: Survey,
}

/// What the files of a book, or of a hedge, have come to.
#[derive(Default)]
pub(super) struct Sums {
    pub name: String,
    /// `None` if no row was a contract.
    pub result: Option<BookResult>,
    pub ledger: Ledger,
}

impl<'a> Reading<'a> {
    /// The contract with the `sought` id is kept.
    pub(super) fn new(
        test: &'a BookTest,
        reader: Reader,
        request: PositionRequest,
        sought: Option<String>,
    ) -> Self {
        let (bad_rows, survey) = (BadRows::default(), Survey::new(sought));
        Self { test, reader, request, is_in_hedge: false, bad_rows, survey }
    }

    pub(super) fn sample(&mut self, contracts: Vec<Contract>) -> Result<Sums> {
        let mut ledger = Ledger::default();
        for (line, contract) in (1..).zip(&contracts) {
            ledger.add_contract(contract);
            self.survey.see(contract, || Place { file: SAMPLE.into(), line, is_in_hedge: false });
        }
        let result = self.test.run(contracts)?;
        self.bad_rows.add(SAMPLE, &PositionSummary::default(), Some(&result));
        Ok(Sums { name: SAMPLE.into(), result: Some(result), ledger })
    }

    pub(super) fn files(&mut self, files: &[PathBuf]) -> Result<Sums> {
        let mut sums = Sums { name: describe(files), ..Sums::default() };
        for path in files {
            self.add_file(path, &mut sums)?;
        }
        Ok(sums)
    }

    pub(super) fn hedge(&mut self, file: &Path) -> Result<Sums> {
        self.is_in_hedge = true;
        self.files(&[file.into()])
    }

    fn add_file(&mut self, path: &Path, sums: &mut Sums) -> Result {
        let (test, mut read) = (self.test, None);
        let measured = test.stream(|feed| {
            read = Some(self.feed(path, feed)?);
            Ok::<(), Failure>(())
        });
        // Without a reading, it is the settings or the file that failed.
        let Some(read) = read else { return measured.map(drop) };
        let summary = noting(Ok(read))?;
        let result = if summary.rows > summary.bad_count { Some(measured?) } else { None };

        self.bad_rows.add(&path.display().to_string(), &summary, result.as_ref());
        sums.ledger.add_file(&summary);
        sums.result = match (sums.result.take(), result) {
            (Some(earlier), Some(result)) => Some(earlier.plus(&result)?),
            (earlier, result) => earlier.or(result),
        };
        Ok(())
    }

    /// Hands a file's contracts to the `feed`, with a progress bar that draws only on a terminal.
    fn feed(&mut self, path: &Path, feed: &mut Feed<Contract>) -> Result<Read<PositionSummary>> {
        let bar = ProgressBar::new(STEPS as u64)
            .with_style(ProgressStyle::with_template("measuring {bar:40} {percent}%")?)
            .with_finish(ProgressFinish::AndClear);
        let (file, is_in_hedge, mut count) = (path.display().to_string(), self.is_in_hedge, 0);
        let read = self.reader.positions(&source(path), &self.request, |row| {
            count += 1;
            if count % CONTRACTS_A_MOVE == 0 {
                bar.set_position((STEPS * row.progress) as u64);
            }
            let place = || Place { file: file.clone(), line: row.line, is_in_hedge };
            self.survey.see(&row.contract, place);
            feed.add_from_line(row.line, row.contract);
        });
        read.map_err(|error| {
            let lacks_currency = error.setting == Some(Setting::Role(Role::Currency))
                || error.cause.contains("needs a column for the currency");
            let failure = Failure::from(error);
            if lacks_currency { failure.hint("or give --currency CODE") } else { failure }
        })
    }
}
