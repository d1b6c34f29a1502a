//! Streaming contracts from their files through the test.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tenorline::alm::book::{BookResult, BookTest, Feed};
use tenorline::instruments::contract::Contract;
use tenorline::io::{Kind, Plan, PositionRequest, PositionSummary, Read, Reader, Role, Setting};

use super::bad_rows::BadRows;
use super::balances::Ledger;
use super::shared_ids::SharedIds;
use super::survey::{Place, Survey};
use super::units::BalanceHeader;
use crate::failure::{Failure, Result};
use crate::input::{SAMPLE, describe, file_and_sheet, noting, source};
use crate::notices::{note, warn};

/// The steps of the progress bar.
const STEPS: f32 = 1000.0;
/// The bar moves once in so many contracts.
const CONTRACTS_A_MOVE: usize = 1024;
/// How many of a hedge's contracts are kept, to be shown.
const HEDGE_CONTRACTS_KEPT: usize = 8;
/// How many of the products without a contract are named.
const PRODUCTS_NAMED: usize = 4;
/// Words of the reader's notice of ids that repeat within a file.
const REPEATED_IDS: &str = "id is repeated";
/// A position file with one swap.
const SWAP_AS_POSITION: [&str; 2] = [
    "id,type,side,currency,balance,rate,frequency,maturity,index,fixing",
    "H1,swap,pay,EUR,1000000,2.6,12M,2035-06-30,EURIBOR6M,2.1",
];

/// The reading of a book and its hedge, with what is gathered from both.
pub(super) struct Reading<'a> {
    test: &'a BookTest,
    reader: Reader,
    request: PositionRequest,
    is_in_hedge: bool,
    shared_ids: Option<SharedIds>,
    first_header: Option<BalanceHeader>,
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
    /// Of a hedge, its first few contracts.
    pub first_contracts: Vec<Contract>,
    /// The products that have assumptions, but no row in any file so far.
    unused_products: Option<Vec<String>>,
}

impl<'a> Reading<'a> {
    /// The contract with the `sought` id is kept. The `file_count` includes the hedge.
    pub(super) fn new(
        test: &'a BookTest,
        reader: Reader,
        request: PositionRequest,
        sought: Option<String>,
        file_count: usize,
    ) -> Self {
        Self {
            test,
            reader,
            request,
            is_in_hedge: false,
            shared_ids: SharedIds::among(file_count),
            first_header: None,
            bad_rows: BadRows::default(),
            survey: Survey::new(sought),
        }
    }

    pub(super) fn sample(&mut self, contracts: Vec<Contract>) -> Result<Sums> {
        let mut ledger = Ledger::default();
        for (line, contract) in (1..).zip(&contracts) {
            ledger.add_contract(contract);
            self.survey.see(contract, || Place { file: SAMPLE.into(), line, is_in_hedge: false });
        }
        let result = self.test.run(contracts)?;
        self.bad_rows.add(SAMPLE, &PositionSummary::default(), Some(&result));
        Ok(Sums { name: SAMPLE.into(), result: Some(result), ledger, ..Sums::default() })
    }

    pub(super) fn files(&mut self, files: &[PathBuf]) -> Result<Sums> {
        let mut sums = Sums { name: describe(files), ..Sums::default() };
        for path in files {
            self.add_file(path, &mut sums)?;
        }
        if !self.is_in_hedge {
            note_unused(sums.unused_products.as_deref().unwrap_or_default());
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
            read = Some(self.feed(path, feed, &mut sums.first_contracts)?);
            Ok::<(), Failure>(())
        });
        // Without a reading, it is the settings or the file that failed.
        let Some(read) = read else { return measured.map(drop) };
        let (file, plans) = (path.display().to_string(), read.plans.clone());
        for notice in read.notices.iter().filter(|notice| notice.contains(REPEATED_IDS)) {
            warn(notice);
        }
        let summary = noting(Ok(read))?;
        self.compare_with_earlier(&file, &plans)?;
        let result = if summary.rows > summary.bad_count { Some(measured?) } else { None };

        self.bad_rows.add(&file, &summary, result.as_ref());
        for plan in &plans {
            self.bad_rows.look_for_columns(&file, plan);
        }
        if let Some(result) = &result {
            let is_refused = |id: &str| result.refused.iter().any(|refusal| refusal.id == id);
            sums.first_contracts.retain(|contract| !is_refused(&contract.id));
        }
        sums.ledger.add_file(&summary);
        let here: HashSet<&String> = summary.unused_products.iter().collect();
        let unused = sums.unused_products.get_or_insert_with(|| summary.unused_products.clone());
        unused.retain(|product| here.contains(product));
        sums.result = match (sums.result.take(), result) {
            (Some(earlier), Some(result)) => Some(earlier.plus(&result)?),
            (earlier, result) => earlier.or(result),
        };
        Ok(())
    }

    /// Checks the unit and the ids of the `file` that has been read against those before it.
    fn compare_with_earlier(&mut self, file: &str, plans: &[Plan]) -> Result {
        for header in plans.iter().filter_map(BalanceHeader::of) {
            match &self.first_header {
                Some(first) => header.check_against(first)?,
                None => self.first_header = Some(header),
            }
        }
        if let Some(ids) = &mut self.shared_ids {
            ids.end_file(file);
        }
        Ok(())
    }

    /// Hands a file's contracts to the `feed`, with a progress bar that draws only on a terminal.
    fn feed(
        &mut self,
        path: &Path,
        feed: &mut Feed<Contract>,
        first_contracts: &mut Vec<Contract>,
    ) -> Result<Read<PositionSummary>> {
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
            if let Some(ids) = &mut self.shared_ids {
                ids.see(&row.contract.id, row.line);
            }
            if is_in_hedge && first_contracts.len() < HEDGE_CONTRACTS_KEPT {
                first_contracts.push(row.contract.clone());
            }
            feed.add_from_line(row.line, row.contract);
        });
        read.map_err(|error| self.with_remedy(path, error))
    }

    fn with_remedy(&self, path: &Path, error: tenorline::io::Error) -> Failure {
        let lacks = |role: Role| {
            error.setting == Some(Setting::Role(role))
                || error.cause.contains(&format!("needs a column for the {role}"))
        };
        if lacks(Role::Currency) {
            return Failure::from(error).hint("or give --currency CODE");
        }
        if (lacks(Role::Type) || error.cause.contains("no header")) && self.holds_swaps(path) {
            let subject = if self.is_in_hedge { "a hedge" } else { "a book" };
            let message = format!(
                "{} is laid out for `tenorline curve --swaps`, but {subject} is a position file, \
                 with a type and a day of maturity; write a swap that pays 2.6% like this",
                path.display()
            );
            return Failure::new(message).listing(SWAP_AS_POSITION.map(String::from).into());
        }
        error.into()
    }

    /// A pipe cannot be read again to tell.
    fn holds_swaps(&self, path: &Path) -> bool {
        file_and_sheet(path).0.is_file()
            && self.reader.kind(&source(path)).is_ok_and(|kind| kind == Kind::Swaps)
    }
}

fn note_unused(products: &[String]) {
    if products.is_empty() {
        return;
    }
    let named = products.iter().take(PRODUCTS_NAMED);
    let mut names = named.map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
    if products.len() > PRODUCTS_NAMED {
        names = format!("{names} and {} more", products.len() - PRODUCTS_NAMED);
    }
    note(format!("there are assumptions for {names}, which is no contract's product in the book"));
}
