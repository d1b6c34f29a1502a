//! `tenorline book`: a bank's contracts, through both supervisory measures.

mod bad_rows;
mod balances;
mod doubts;
mod export;
mod flags;
mod markets;
mod outcome;
mod reading;
mod settings;
mod shared_ids;
mod slips;
mod survey;
mod units;
mod view;

use std::path::PathBuf;

use tenorline::alm::book::BookTest;
use tenorline::alm::samples;
use tenorline::instruments::contract::Contract;
use tenorline::io::{PositionRequest, ProductAssumptions};

use self::markets::{MarketFlags, Markets};
use self::outcome::Outcome;
use self::reading::Reading;
use self::settings::Settings;
use crate::failure::{Failure, Result};
use crate::input::{Input, SAMPLE, file_and_sheet, noting, source};
use crate::notices::note;
use crate::output::Output;
use crate::view::Document;

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Position files, with a row for each contract; several are added up
    #[arg(requires_all = ["curve", "tier1"])]
    files: Vec<PathBuf>,
    #[command(flatten)]
    markets: MarketFlags,
    #[command(flatten)]
    settings: Settings,
    /// Behaviour and new business by product, for the contracts that state none
    #[arg(long, value_name = "FILE", requires = "files")]
    assumptions: Option<PathBuf>,
    /// One more position file: show the book before and after it
    #[arg(long, value_name = "FILE")]
    hedge: Option<PathBuf>,
    /// Show this contract's terms, flows, income and share of each change
    #[arg(long, value_name = "ID")]
    contract: Option<String>,
    /// Leave out the rows that cannot be measured, and list them
    #[arg(long)]
    skip_bad_rows: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

/// What is known of the bank before any position file is read.
struct Bank {
    markets: Markets,
    /// The settings, with the sample's own capital and volatility where no flag gives them.
    settings: Settings,
    /// The sample's contracts, if there is no file.
    sample: Option<Vec<Contract>>,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { input, output, .. } = arguments;
    input.expect(arguments.inputs())?;
    output.protect(arguments.inputs())?;
    arguments.check_files()?;
    let Bank { markets, settings, sample } = arguments.bank()?;
    let test = settings.test(&markets)?;

    let outcome = arguments.measure(&test, &markets, sample)?;

    doubts::give(&outcome, &markets, &settings);
    let mut document = view::describe(&outcome, &markets, &settings);
    markets.add_settings(&mut document);
    settings.add_settings(&outcome.book.result, &mut document);
    arguments.add_settings(&outcome, &mut document);
    output.emit(&document, &export::json(&outcome, &markets), |csv| export::csv(csv, &outcome))
}

impl Arguments {
    fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(self.markets.files()).chain(&self.assumptions).chain(&self.hedge)
    }

    /// Refuses a position file that would count twice.
    fn check_files(&self) -> Result {
        let mut seen = Vec::new();
        for path in self.files.iter().chain(&self.hedge) {
            let (file, sheet) = file_and_sheet(path);
            let place = (file.canonicalize().unwrap_or(file.into()), sheet);
            if seen.contains(&place) {
                return Err(Failure::usage(format!(
                    "{} is given twice, and its contracts would count twice; give it once",
                    path.display()
                )));
            }
            seen.push(place);
        }
        Ok(())
    }

    fn bank(&self) -> Result<Bank> {
        if !self.files.is_empty() {
            let markets = self.markets.read(&self.input)?;
            return Ok(Bank { markets, settings: self.settings.clone(), sample: None });
        }
        note(format!("no position file was given, so this is {SAMPLE}, not a real bank"));
        if self.input.shapes_rates() {
            note("--quote, --compounding, --from and the like have no effect on the sample");
        }
        let sample = samples::bank()?;
        Ok(Bank {
            markets: Markets::of_sample(&sample),
            settings: self.settings.for_sample(&sample),
            sample: Some(sample.contracts),
        })
    }

    /// Streams the book and the hedge through the `test`.
    fn measure(
        &self,
        test: &BookTest,
        markets: &Markets,
        sample: Option<Vec<Contract>>,
    ) -> Result<Outcome> {
        let request = self.request(markets)?;
        let (reader, sought) = (self.input.reader(), self.contract.clone());
        let file_count = self.files.iter().chain(&self.hedge).count();
        let mut reading = Reading::new(test, reader, request, sought, file_count);
        let book = match sample {
            Some(contracts) => reading.sample(contracts)?,
            None => reading.files(&self.files)?,
        };
        let hedge = self.hedge.as_ref().map(|file| reading.hedge(file)).transpose()?;
        let Reading { bad_rows, survey, .. } = reading;

        let mut currencies = book.ledger.currencies();
        currencies.extend(hedge.iter().flat_map(|hedge| hedge.ledger.currencies()));
        currencies.retain(|code| markets.of(code).is_none());
        bad_rows.judge(self.skip_bad_rows, &currencies)?;
        Outcome::new(test, book, hedge, bad_rows, survey)
    }

    fn request(&self, markets: &Markets) -> Result<PositionRequest> {
        let assumptions = match &self.assumptions {
            Some(path) => noting(self.input.reader().assumptions(&source(path)))?,
            None => ProductAssumptions::default(),
        };
        let request = PositionRequest::new(markets.date).assumptions(assumptions);
        Ok(match markets.usual_currency() {
            Some(code) => request.currency(code),
            None => request,
        })
    }

    fn add_settings(&self, outcome: &Outcome, document: &mut Document) {
        document.setting("skip_bad_rows", self.skip_bad_rows);
        document.setting("products", outcome.survey.products());
        if let Some(hedge) = &outcome.hedge {
            document.setting("hedge", &hedge.alone.name);
        }
        self.markets.add_settings(document);
        self.input.add_settings(document);
    }
}
