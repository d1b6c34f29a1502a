//! All that the command has found, ready to be shown.

use serde::Serialize;
use tenorline::alm::book::{BookResult, BookTest, Changes, Measure, Statement};
use tenorline::instruments::contract::Contract;

use super::bad_rows::BadRows;
use super::balances::Balance;
use super::reading::Sums;
use super::survey::{Place, Sought, Survey};
use crate::failure::{Failure, Result};
use crate::notices::warn;

/// A currency's change that is within this share of its balances is rounding, and has no shares.
const ROUNDING: f64 = 1e-12;

pub(super) struct Outcome {
    pub book: Book,
    pub hedge: Option<Hedge>,
    pub contract: Option<Followed>,
    pub bad_rows: BadRows,
    pub survey: Survey,
}

pub(super) struct Book {
    /// Its files.
    pub name: String,
    pub result: BookResult,
    pub balances: Vec<Balance>,
    /// The bad rows whose balance is illegible.
    pub illegible: usize,
}

pub(super) struct Hedge {
    pub alone: Book,
    /// The book and the hedge together.
    pub hedged: BookResult,
    pub first_contracts: Vec<Contract>,
}

/// The contract of --contract.
pub(super) struct Followed {
    pub place: Place,
    pub terms: Contract,
    pub statement: Statement,
    pub eve: Vec<Share>,
    pub nii: Vec<Share>,
}

/// A contract's part in one scenario's change in its currency.
#[derive(Debug, Serialize)]
pub(super) struct Share {
    pub name: String,
    pub change: f64,
    pub currency_change: f64,
    /// `None` if the currency does not change.
    pub share: Option<f64>,
}

impl Outcome {
    pub(super) fn new(
        test: &BookTest,
        book: Sums,
        hedge: Option<Sums>,
        bad_rows: BadRows,
        mut survey: Survey,
    ) -> Result<Self> {
        let book = Book::new(book)?;
        let hedge = hedge.map(|sums| Hedge::new(&book, sums)).transpose()?;
        let sought = survey.sought.take();
        let mut outcome = Self { book, hedge, contract: None, bad_rows, survey };
        outcome.contract = sought.map(|sought| outcome.follow(test, sought)).transpose()?;
        Ok(outcome)
    }

    /// The book with its hedge, if it has one.
    pub(super) fn whole(&self) -> &BookResult {
        self.hedge.as_ref().map_or(&self.book.result, |hedge| &hedge.hedged)
    }

    /// What a title adds where the figures are of the book alone.
    pub(super) fn without_hedge(&self) -> &'static str {
        if self.hedge.is_some() { ", without the hedge" } else { "" }
    }

    fn follow(&self, test: &BookTest, sought: Sought) -> Result<Followed> {
        let Sought { id, contract, places, count } = sought;
        let Some((terms, place)) = contract.zip(places.first().cloned()) else {
            return Err(match self.bad_rows.listed.iter().find(|row| row.id == id) {
                Some(row) => Failure::new(format!("contract {id} was left out: {row}")),
                None => Failure::new(format!(
                    "no contract has the id {id}; give --contract a value of the column id, or \
                     \"line N\" for a row without one"
                )),
            });
        };
        if count > 1 {
            let places: Vec<String> = places.iter().map(Place::to_string).collect();
            let others = if count > places.len() { "; and more" } else { "" };
            let places = places.join("; ");
            warn(format!(
                "{count} contracts have the id {id}, and the first is shown: {places}{others}"
            ));
        }
        let statement = test.explain(&terms).map_err(|error| {
            Failure::new(format!("contract {id} was left out: {place}: {error}"))
        })?;

        let result = if place.is_in_hedge { self.whole() } else { &self.book.result };
        let currency = result.currencies.iter().find(|own| own.currency == terms.currency);
        let total = currency.map_or(&statement.figures, |currency| &currency.total);
        let least = ROUNDING * (total.assets + total.liabilities + total.swaps);
        let eve = shares(&result.eve, &statement.figures.eve, &total.eve, least);
        let nii = shares(&result.nii, &statement.figures.nii, &total.nii, least);
        Ok(Followed { place, terms, statement, eve, nii })
    }
}

impl Book {
    fn new(Sums { name, result, ledger, .. }: Sums) -> Result<Self> {
        let Some(result) = result.filter(|result| !result.currencies.is_empty()) else {
            return Err(Failure::new(format!(
                "no row of {name} is a contract that can be measured, so there is no result"
            )));
        };
        Ok(Self { name, balances: ledger.reconciled(&result), illegible: ledger.illegible, result })
    }
}

impl Hedge {
    fn new(book: &Book, mut sums: Sums) -> Result<Self> {
        let first_contracts = std::mem::take(&mut sums.first_contracts);
        let alone = Book::new(sums)?;
        Ok(Self { hedged: book.result.plus(&alone.result)?, alone, first_contracts })
    }
}

/// The shares of a `part` in each change of the `total` that is above the `least`.
fn shares(measure: &Measure, part: &Changes, total: &Changes, least: f64) -> Vec<Share> {
    let mut shares = Vec::new();
    for (place, scenario) in measure.scenarios.iter().enumerate() {
        let (change, currency_change) = (part.changes[place], total.changes[place]);
        let share = (currency_change.abs() > least).then(|| change / currency_change);
        shares.push(Share { name: scenario.name.clone(), change, currency_change, share });
    }
    shares
}
