//! A simulated bank, contract by contract.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use tenorline_curves::Frequency::{Annual, Monthly, Quarterly, Semiannual};
use tenorline_curves::{
    Compounding, Date, DatedCurve, Extrapolation, Frequency, InterpolatedCurve, Interpolation,
    ParallelShift, Shifted, YieldCurve, YieldHistory,
};
use tenorline_instruments::contract::Repayment::{Annuity, Bullet, Linear};
use tenorline_instruments::contract::{Contract, DepositCategory, Side};
use tenorline_instruments::{CurveSet, RateIndex, Tenor};

use super::{SEED, history};
use crate::Result;

/// What dollar rates and six-month Euribor exceed the euro's rates by.
const DOLLAR_SPREAD: f64 = 0.015;
const EURIBOR_SPREAD: f64 = 0.0025;

/// The outcome of [`bank`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SampleBank {
    /// Its contracts, whose ids count from 1.
    pub contracts: Vec<Contract>,
    /// The euro, which it reports in, and the dollar.
    pub currencies: Vec<SampleCurrency>,
    /// Its Tier 1 capital, in euros.
    pub tier1: f64,
    /// The normal volatility of its floors and caps.
    pub volatility: f64,
}

/// A currency of the [`SampleBank`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SampleCurrency {
    /// Its code.
    pub code: &'static str,
    /// Its curves, on the day of valuation.
    pub curves: CurveSet,
    /// What one unit of it is worth in euros.
    pub fx: f64,
}

/// A retail bank with about a billion euros in assets, in some 3,500 contracts of every kind, on
/// the last day of [`par_yields`](super::par_yields). Each has the rate of the month it began in.
///
/// # Errors
/// None is expected.
pub fn bank() -> Result<SampleBank> {
    let mut maker = Maker::new(history()?)?;
    let mut contracts = Vec::new();
    for product in PRODUCTS {
        let sizes: Vec<f64> = (0..product.count).map(|_| maker.within(-1.0..1.0).exp()).collect();
        let unit = product.millions * 1e6 / sizes.iter().sum::<f64>();
        for size in sizes {
            let contract = (product.make)(&mut maker, (size * unit).round())?;
            contracts.push(contract.named((contracts.len() + 1).to_string(), product.name));
        }
    }
    let euro = CurveSet::new(maker.curve(0.0))
        .with_projection(&RateIndex::euribor_6m(), maker.curve(EURIBOR_SPREAD))?;
    let currencies = vec![
        SampleCurrency { code: "EUR", curves: euro, fx: 1.0 },
        SampleCurrency { code: "USD", curves: maker.curve(DOLLAR_SPREAD).into(), fx: 0.9 },
    ];
    Ok(SampleBank { contracts, currencies, tier1: 90e6, volatility: 0.008 })
}

struct Product {
    name: &'static str,
    count: usize,
    /// The sum of its balances.
    millions: f64,
    /// Makes one contract with a given balance.
    make: Make,
}

type Make = fn(&mut Maker, f64) -> Result<Contract>;

const fn product(name: &'static str, count: usize, millions: f64, make: Make) -> Product {
    Product { name, count, millions, make }
}

const PRODUCTS: [Product; 15] = [
    product("reserves", 1, 70.0, |_, balance| Ok(Contract::cash("EUR", balance))),
    product("bonds held", 25, 130.0, Maker::bond_held),
    product("fixed mortgages", 1200, 290.0, Maker::fixed_mortgage),
    product("reset mortgages", 600, 160.0, Maker::reset_mortgage),
    product("consumer loans", 800, 30.0, Maker::consumer_loan),
    product("business loans", 250, 240.0, Maker::business_loan),
    product("current accounts", 12, 290.0, Maker::current_accounts),
    product("savings", 8, 210.0, Maker::savings),
    product("business accounts", 6, 110.0, Maker::business_accounts),
    product("term deposits", 500, 140.0, Maker::term_deposit),
    product("covered bonds", 4, 85.0, Maker::covered_bond),
    product("payer swaps", 6, 60.0, Maker::payer_swap),
    product("trade loans", 80, 90.0, Maker::trade_loan),
    product("dollar deposits", 40, 45.0, Maker::dollar_deposit),
    product("dollar notes", 2, 40.0, Maker::dollar_note),
];

/// Draws the terms of contracts.
struct Maker {
    random: Xoshiro256PlusPlus,
    history: YieldHistory,
    today: Date,
    curve: InterpolatedCurve,
}

/// When a running contract began and ends.
struct Life {
    start: Date,
    maturity: Date,
    /// The euro's rate for its term when it began.
    market_rate: f64,
}

impl Maker {
    fn new(history: YieldHistory) -> Result<Self> {
        let today = history.last_date();
        let curve = history.curve(today, Interpolation::NaturalCubic)?;
        let curve = curve.with_extrapolation(Extrapolation::FlatForward);
        Ok(Self { random: Xoshiro256PlusPlus::seed_from_u64(SEED), history, today, curve })
    }

    fn curve(&self, spread: f64) -> DatedCurve<Shifted<InterpolatedCurve, ParallelShift>> {
        let shift = ParallelShift(spread);
        DatedCurve::new(
            self.today,
            Shifted::new(self.curve.clone(), shift, Compounding::Continuous),
        )
    }

    fn within(&mut self, range: Range<f64>) -> f64 {
        self.random.random_range(range)
    }

    /// Some day in the life of a contract that was made for so many `years`.
    fn life(&mut self, years: u16) -> Result<Life> {
        let age = self.random.random_range(1..52 * years - 1);
        let start = Tenor::weeks(age).before(self.today)?;
        let dates = self.history.dates();
        let month_end = dates[dates.partition_point(|&day| day < start)];
        let curve = self.history.curve(month_end, Interpolation::LinearZero)?;
        let market_rate = curve.zero_rate(f64::from(years), Compounding::Annual)?;
        Ok(Life { start, maturity: Tenor::years(years).after(start)?, market_rate })
    }

    /// A `rate` with some scatter, in whole basis points.
    fn near(&mut self, rate: f64) -> f64 {
        (1e4 * rate + self.within(-15.0..15.0)).round() / 1e4
    }

    /// A recent fixing of the euro's rate for this `term`, plus a `spread`.
    fn fixing(&mut self, term: Frequency, spread: f64) -> Result<f64> {
        let rate = self.curve.zero_rate(Tenor::from(term).in_years(), Compounding::Simple)?;
        Ok(self.near(rate + spread))
    }

    /// What a sight deposit pays if it gets this `share` of the short rate.
    fn deposit_rate(&mut self, share: f64) -> Result<f64> {
        Ok((1e4 * share * self.fixing(Quarterly, 0.0)?).round().max(0.0) / 1e4)
    }

    fn bond_held(&mut self, balance: f64) -> Result<Contract> {
        let life = self.life(10)?;
        Ok(Contract::bond("EUR", balance, life.maturity)
            .at(self.near(life.market_rate + 0.002))
            .paying(Annual, Bullet)
            .renewed(Tenor::years(10), 0.002))
    }

    fn fixed_mortgage(&mut self, balance: f64) -> Result<Contract> {
        let life = self.life(25)?;
        Ok(Contract::loan("EUR", balance, life.maturity)
            .at(self.near(life.market_rate + 0.012))
            .paying(Monthly, Annuity)
            .with_prepayment(0.04)
            .renewed(Tenor::years(20), 0.012))
    }

    /// Fixed for ten of its 28 years, and then floating under a cap.
    fn reset_mortgage(&mut self, balance: f64) -> Result<Contract> {
        let fixed = self.life(10)?;
        Ok(Contract::loan("EUR", balance, Tenor::years(28).after(fixed.start)?)
            .at(self.near(fixed.market_rate + 0.011))
            .paying(Monthly, Annuity)
            .fixed_until(fixed.maturity)
            .floating(Annual, 0.011)
            .with_cap(0.07)
            .with_prepayment(0.04)
            .renewed(Tenor::years(10), 0.011))
    }

    fn consumer_loan(&mut self, balance: f64) -> Result<Contract> {
        let life = self.life(5)?;
        Ok(Contract::loan("EUR", balance, life.maturity)
            .at(self.near(life.market_rate + 0.04))
            .paying(Monthly, Annuity)
            .with_prepayment(0.12)
            .renewed(Tenor::years(5), 0.04))
    }

    fn business_loan(&mut self, balance: f64) -> Result<Contract> {
        Ok(Contract::loan("EUR", balance, self.life(7)?.maturity)
            .paying(Semiannual, Linear)
            .floating(RateIndex::euribor_6m(), self.near(0.018))
            .with_fixing(self.fixing(Semiannual, EURIBOR_SPREAD)?)
            .with_floor(0.0))
    }

    fn current_accounts(&mut self, balance: f64) -> Result<Contract> {
        Ok(Contract::sight_deposit("EUR", balance)
            .at(self.deposit_rate(0.05)?)
            .in_category(DepositCategory::RetailTransactional)
            .with_core(0.85, 0.1, Tenor::years(8)))
    }

    fn savings(&mut self, balance: f64) -> Result<Contract> {
        Ok(Contract::sight_deposit("EUR", balance)
            .at(self.deposit_rate(0.4)?)
            .in_category(DepositCategory::Retail)
            .with_core(0.85, 0.4, Tenor::years(5)))
    }

    fn business_accounts(&mut self, balance: f64) -> Result<Contract> {
        Ok(Contract::sight_deposit("EUR", balance)
            .at(self.deposit_rate(0.5)?)
            .in_category(DepositCategory::Wholesale)
            .with_core(0.7, 0.5, Tenor::years(3)))
    }

    fn term_deposit(&mut self, balance: f64) -> Result<Contract> {
        let life = self.life(2)?;
        Ok(Contract::term_deposit("EUR", balance, life.maturity)
            .at(self.near(life.market_rate - 0.003).max(0.0))
            .paying(Annual, Bullet)
            .with_redemption(0.05)
            .renewed(Tenor::years(2), -0.003))
    }

    fn covered_bond(&mut self, balance: f64) -> Result<Contract> {
        let life = self.life(7)?;
        Ok(Contract::bond("EUR", balance, life.maturity)
            .on(Side::Liability)
            .at(self.near(life.market_rate + 0.003))
            .paying(Annual, Bullet)
            .renewed(Tenor::years(7), 0.003))
    }

    fn payer_swap(&mut self, notional: f64) -> Result<Contract> {
        let life = self.life(10)?;
        Ok(Contract::swap("EUR", notional, life.maturity)
            .on(Side::Liability)
            .at(self.near(life.market_rate + EURIBOR_SPREAD))
            .paying(Annual, Bullet)
            .floating(RateIndex::euribor_6m(), 0.0)
            .with_fixing(self.fixing(Semiannual, EURIBOR_SPREAD)?)
            .renewed(Tenor::years(10), EURIBOR_SPREAD))
    }

    fn trade_loan(&mut self, balance: f64) -> Result<Contract> {
        Ok(Contract::loan("USD", balance, self.life(2)?.maturity)
            .floating(Quarterly, self.near(0.016))
            .with_fixing(self.fixing(Quarterly, DOLLAR_SPREAD)?))
    }

    fn dollar_deposit(&mut self, balance: f64) -> Result<Contract> {
        let life = self.life(1)?;
        Ok(Contract::term_deposit("USD", balance, life.maturity)
            .at(self.near(life.market_rate + DOLLAR_SPREAD))
            .starting(life.start)
            .renewed(Tenor::years(1), 0.0))
    }

    fn dollar_note(&mut self, balance: f64) -> Result<Contract> {
        let life = self.life(5)?;
        Ok(Contract::bond("USD", balance, life.maturity)
            .on(Side::Liability)
            .at(self.near(life.market_rate + DOLLAR_SPREAD + 0.007))
            .paying(Semiannual, Bullet)
            .renewed(Tenor::years(5), 0.007))
    }
}
