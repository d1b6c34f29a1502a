//! What a position file adds up to, and which of its rows are bad.

use foldhash::HashMap;
use tenorline_instruments::contract::Side;

use super::spellings::Code;
use crate::limits;

/// What [`Reader::positions`](crate::Reader::positions) found.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PositionSummary {
    /// How many rows there are, sound or bad, without notes and totals.
    pub rows: usize,
    /// The first of the bad rows, up to [`limits::BAD_ROWS`].
    pub bad: Vec<BadRow>,
    /// How many there are in all.
    pub bad_count: usize,
    /// The balances by currency and side, with swaps apart. A bad row whose balance is not
    /// legible is in none of them.
    pub balances: Vec<Balance>,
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
        if self.summary.bad.len() < limits::BAD_ROWS {
            self.summary.bad.push(row);
        }
        // A larger one is no contract's, and could make the sum infinite.
        if let Some(balance) = balance.filter(|balance| balance.abs() < 1e100) {
            self.sums.entry(place).or_default().bad.add(balance);
        }
    }

    pub(super) fn finish(self) -> PositionSummary {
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
        PositionSummary { balances, ..self.summary }
    }
}
