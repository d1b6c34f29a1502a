//! The settings, checked, and all that follows from them before the first contract.

use tenorline_curves::Date;
use tenorline_instruments::contract::inside::Day;
use tenorline_instruments::{Market, bachelier};

use super::case::Case;
use super::core::MAX_MONTHS;
use super::lanes::LANES;
use super::market::CurrencyMarket;
use super::{BookTest, Situation};
use crate::eve::{Rules, check_tier1, days_in};
use crate::{Error, Result};

const MAX_HORIZON: usize = 120;
const MAX_SCENARIOS: usize = 100;

/// The months of the income test, which are projected whatever the horizon.
pub(super) const YEAR: usize = 12;

pub(super) struct Setup<'a> {
    pub test: &'a BookTest,
    pub today: Date,
    pub cases: Vec<Case>,
    pub markets: Vec<CurrencyMarket>,
    /// Today, and the end of each month from today.
    pub month_ends: Vec<Day>,
    /// The months in which income is projected.
    pub months: usize,
}

impl<'a> Setup<'a> {
    pub(super) fn new(test: &'a BookTest) -> Result<Self> {
        let (today, cases) = (test.currencies[0].curves.date(), Case::all(&test.scenarios));
        check_numbers(test)?;
        check_currencies(test, today)?;
        check_scenarios(test, &cases, today)?;

        let months = test.horizon.max(YEAR);
        if today.year() > 9_000 {
            return Err(Error::invalid("the day of valuation", today, "before the year 9000"));
        }
        let mut month_ends = Vec::with_capacity(MAX_MONTHS + 1);
        for month in 0..=MAX_MONTHS {
            month_ends.push(Day::of(Day::date(days_in(month as i32, today), today)?, today));
        }
        let mut markets = Vec::new();
        for currency in &test.currencies {
            let market = CurrencyMarket::new(test, currency, &month_ends[..months]);
            markets.push(market.map_err(|error| error.within(&currency.code))?);
        }
        Ok(Self { test, today, cases, markets, month_ends, months })
    }

    /// The number of blocks of cases.
    pub(super) fn blocks(&self) -> usize {
        self.cases.len().div_ceil(LANES)
    }

    /// The place among the markets of that for `currency`.
    #[inline]
    pub(super) fn place_of(&self, currency: &str) -> Result<usize> {
        let place = self.markets.iter().position(|own| own.code.eq_ignore_ascii_case(currency));
        place.ok_or_else(|| {
            let codes: Vec<_> = self.markets.iter().map(|own| own.code.as_str()).collect();
            let requirement = format!("one that has a curve ({}); add its curve", codes.join(", "));
            Error::invalid("the currency", currency, requirement)
        })
    }

    pub(super) fn in_currency<'s>(&'s self, market: &'s CurrencyMarket) -> InCurrency<'s> {
        let markets: Vec<_> = market.cases.iter().map(|case| case.curves.market()).collect();
        let situation = |number: usize| Situation {
            case: &self.cases[number],
            today: self.today,
            curve: markets[number].discount_curve(),
            rate_changes: &market.cases[number].rate_changes,
            scales_core: self.test.is_standardised && self.test.rules == Rules::Eu,
        };
        InCurrency { market, situations: (0..markets.len()).map(situation).collect(), markets }
    }
}

/// One currency's market, and each case of it as a behaviour and as an instrument see it.
pub(super) struct InCurrency<'a> {
    pub market: &'a CurrencyMarket,
    pub situations: Vec<Situation<'a>>,
    pub markets: Vec<Market<'a>>,
}

fn check_numbers(test: &BookTest) -> Result<()> {
    check_tier1(test.tier1)?;
    // An option at the money has nothing else to object to.
    bachelier::call(0.0, 0.0, test.volatility, 1.0)?;
    if !(1..=MAX_HORIZON).contains(&test.horizon) {
        let requirement = format!("from 1 to {MAX_HORIZON} months");
        return Err(Error::invalid("the horizon", test.horizon, requirement));
    }
    Ok(())
}

fn check_currencies(test: &BookTest, today: Date) -> Result<()> {
    for (place, currency) in test.currencies.iter().enumerate() {
        let (code, date) = (&currency.code, currency.curves.date());
        if test.currencies[..place].iter().any(|other| other.code == *code) {
            return Err(Error::invalid(code, "given twice", "given once"));
        }
        if date != today {
            let requirement = format!("that of the first, {today}");
            return Err(Error::invalid(format!("the date of the {code} curve"), date, requirement));
        }
        if !(1e-12..1e12).contains(&currency.fx) {
            let name = format!("the exchange rate of {code}");
            return Err(Error::invalid(name, currency.fx, "positive and finite"));
        }
    }
    match test.sizes.iter().find(|(code, _)| test.currencies.iter().all(|own| own.code != *code)) {
        Some((code, _)) => {
            Err(Error::invalid("a currency with shock sizes", code, "one that has a curve"))
        }
        None => Ok(()),
    }
}

fn check_scenarios(test: &BookTest, cases: &[Case], today: Date) -> Result<()> {
    if test.scenarios.len() > MAX_SCENARIOS {
        let requirement = format!("at most {MAX_SCENARIOS}");
        return Err(Error::invalid("the number of scenarios", test.scenarios.len(), requirement));
    }
    for (place, case) in cases.iter().enumerate() {
        if case.name.is_empty() || cases[..place].iter().any(|other| other.name == case.name) {
            let name = format!("\"{}\"", case.name);
            return Err(Error::invalid("a scenario's name", name, "one that no other has"));
        }
    }
    let codes: Vec<&str> = test.currencies.iter().map(|own| own.code.as_str()).collect();
    for scenario in &test.scenarios {
        scenario
            .check(&codes, today)
            .map_err(|error| error.within(format!("the scenario {}", scenario.name)))?;
    }
    Ok(())
}
