//! What a position file adds up to, and which of its rows are bad.

use foldhash::HashMap;
use tenorline_instruments::contract::Side;

use super::spellings::Code;
use crate::limits;

/// Beyond [`limits::BAD_ROWS`], how many rows of one fault are listed, and how many in all.
const ROWS_OF_A_FAULT: usize = 3;
const FURTHER_ROWS: usize = 300;

/// What [`Reader::positions`](crate::Reader::positions) found.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PositionSummary {
    /// How many rows there are, sound or bad, without notes and totals.
    pub rows: usize,
    /// The first [`limits::BAD_ROWS`] of the bad rows, and beyond them the first three of each
    /// other [fault](BadRow::fault), up to 300 more.
    pub bad: Vec<BadRow>,
    /// How many there are in all.
    pub bad_count: usize,
    /// The balances by currency and side, with swaps apart. A bad row whose balance is not
    /// legible is in none of them.
    pub balances: Vec<Balance>,
    /// The products that have assumptions but no row in this file, sound or bad. One that is in no
    /// file of a book may be misspelled.
    pub unused_products: Vec<String>,
}

/// A row that is no valid contract.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BadRow {
    /// Its line, from 1.
    pub line: usize,
    /// Its id, or else its line, as in `line 2`.
    pub id: String,
    /// The first thing that is wrong with it.
    pub cause: String,
}

impl BadRow {
    /// Its cause without digits and quotations, which rows with the same fault have in common.
    #[must_use]
    pub fn fault(&self) -> String {
        let unescaped = self.cause.replace(r"\\", "").replace("\\\"", "");
        let unquoted = unescaped.split('"').step_by(2).flat_map(str::chars);
        unquoted.filter(|c| !c.is_ascii_digit() && !matches!(c, '.' | '-')).collect()
    }
}

/// The rows of one currency on one side.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// The currency's code; `None` for bad rows that give none.
    pub currency: Option<String>,
    /// The side, for swaps that of the fixed leg; `None` for bad rows that give none.
    pub side: Option<Side>,
    /// Whether these are the notionals of swaps, which are off the balance sheet.
    pub is_of_swaps: bool,
    /// The contracts.
    pub sound: Tally,
    /// The bad rows.
    pub bad: Tally,
}

/// Some rows and the sum of their balances.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// How many rows.
    pub count: usize,
    /// The sum, in their currency.
    pub sum: f64,
}

/// Where in the balance sheet a row belongs, as far as it says.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub currency: Option<Code>,
    pub side: Option<Side>,
    pub is_of_swaps: bool,
}

/// A summary in the making.
#[derive(Default)]
pub(super) struct Ledger {
    summary: PositionSummary,
    sums: HashMap<Place, Sums>,
    /// How many bad rows are listed with each fault.
    listed: HashMap<String, usize>,
}

#[derive(Default)]
struct Sums {
    sound: RunningSum,
    bad: RunningSum,
}

/// Kahan's compensated sum, so that millions of balances add up to the cent.
#[derive(Default)]
struct RunningSum {
    tally: Tally,
    excess: f64,
}

impl RunningSum {
    fn add(&mut self, amount: f64) {
        let corrected = amount - self.excess;
        let sum = self.tally.sum + corrected;
        self.excess = (sum - self.tally.sum) - corrected;
        self.tally = Tally { count: self.tally.count + 1, sum };
    }
}

impl Ledger {
    #[inline]
    pub(super) fn add_sound(&mut self, place: Place, balance: f64) {
        self.summary.rows += 1;
        self.sums.entry(place).or_default().sound.add(balance);
    }

    pub(super) fn add_bad(&mut self, row: BadRow, place: Place, balance: Option<f64>) {
        self.summary.rows += 1;
        self.summary.bad_count += 1;
        self.list(row);
        // A larger one is no contract's, and could make the sum infinite.
        if let Some(balance) = balance.filter(|balance| balance.abs() < 1e100) {
            self.sums.entry(place).or_default().bad.add(balance);
        }
    }

    fn list(&mut self, row: BadRow) {
        let bad = &mut self.summary.bad;
        if bad.len() >= limits::BAD_ROWS + FURTHER_ROWS {
            return;
        }
        let alike = self.listed.entry(row.fault()).or_default();
        if bad.len() < limits::BAD_ROWS || *alike < ROWS_OF_A_FAULT {
            *alike += 1;
            bad.push(row);
        }
    }

    pub(super) fn finish(self, unused_products: Vec<String>) -> PositionSummary {
        let balance = |(place, sums): (Place, Sums)| Balance {
            currency: place.currency.map(|code| code.as_str().into()),
            side: place.side,
            is_of_swaps: place.is_of_swaps,
            sound: sums.sound.tally,
            bad: sums.bad.tally,
        };
        let mut balances: Vec<Balance> = self.sums.into_iter().map(balance).collect();
        balances.sort_by_key(|balance| {
            let sides = [Some(Side::Asset), Some(Side::Liability), None];
            let side = sides.iter().position(|&side| side == balance.side);
            (balance.currency.is_none(), balance.currency.clone(), balance.is_of_swaps, side)
        });
        PositionSummary { balances, unused_products, ..self.summary }
    }
}
