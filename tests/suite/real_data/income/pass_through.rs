//! How much of the rise in rates from 2016 to 2019 each bank passed on to its depositors.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use tenorline::prelude::*;

use super::reports::{Quarters, histories};
use super::statistics::median;

/// The items that give the rate on one kind of deposit.
struct Codes {
    /// Its expense in the year to date.
    expense: &'static [&'static str],
    /// Its average balance in the quarter.
    balance: &'static [&'static str],
}

const TRANSACTION: Codes = Codes { expense: &["RIAD4508"], balance: &["RCON3485"] };
const SAVINGS: Codes = Codes { expense: &["RIAD0093"], balance: &["RCONB563"] };
const FOREIGN: Codes = Codes { expense: &["RIAD4172"], balance: &["RCFN3404"] };
const TIME: Codes = Codes {
    expense: &["RIADA517", "RIADA518", "RIADHK03", "RIADHK04"],
    balance: &["RCONA514", "RCONA529", "RCONHK16", "RCONHK17"],
};

impl Codes {
    /// The rate paid in a `year`, if each of its quarters has a balance.
    fn rate_in(&self, year: u32, quarters: &Quarters) -> Option<f64> {
        let on = |day: u32| quarters.get(&(10_000 * year + day));
        let mut mean_balance = 0.0;
        for day in [331, 630, 930, 1231] {
            let balance = on(day)?.sum(self.balance);
            if balance <= 0.0 {
                return None;
            }
            mean_balance += balance / 4.0;
        }
        Some(on(1231)?.sum(self.expense) / mean_balance)
    }
}

/// The pass-through on one kind of deposit.
pub(super) struct Shares {
    by_bank: HashMap<u32, f64>,
    pub median: f64,
}

impl Shares {
    fn new(by_bank: HashMap<u32, f64>) -> Self {
        Self { median: median(by_bank.values().copied()), by_bank }
    }

    pub(super) fn of(&self, bank: u32) -> f64 {
        self.by_bank.get(&bank).copied().unwrap_or(self.median)
    }
}

pub(super) struct PassThrough {
    pub transaction: Shares,
    pub savings: Shares,
    pub foreign: Shares,
    pub time: Shares,
}

impl PassThrough {
    pub(super) fn estimate(treasury: &YieldHistory) -> Self {
        let banks = histories("ffiec-ri-rck-2015-2019.csv.gz", "IDRSSD");
        let shares = |codes: Codes, market_rise: f64| {
            let mut by_bank = HashMap::new();
            for (&id, quarters) in &banks {
                let rates = [2016, 2019].map(|year| codes.rate_in(year, quarters));
                if let [Some(before), Some(after)] = rates {
                    by_bank.insert(id, ((after - before) / market_rise).clamp(0.0, 1.0));
                }
            }
            Shares::new(by_bank)
        };
        let mean = |maturity, years| mean_yield(treasury, maturity, years);
        let one_month_rise = mean(1.0 / 12.0, 2019..=2019) - mean(1.0 / 12.0, 2016..=2016);
        let one_year_rise = mean(1.0, 2018..=2019) - mean(1.0, 2015..=2016);
        Self {
            transaction: shares(TRANSACTION, one_month_rise),
            savings: shares(SAVINGS, one_month_rise),
            foreign: shares(FOREIGN, one_month_rise),
            time: shares(TIME, one_year_rise),
        }
    }
}

fn mean_yield(treasury: &YieldHistory, maturity: f64, years: RangeInclusive<i16>) -> f64 {
    let months = Month::new(*years.start(), 1).unwrap()..=Month::new(*years.end(), 12).unwrap();
    let yields = treasury.between(months).unwrap().series(maturity).unwrap();
    yields.iter().sum::<f64>() / yields.len() as f64
}
