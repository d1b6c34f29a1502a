//! Simulated data to try the analyses on. Nothing here is a real rate, index or bank.
//!
//! All samples come from one seeded history of a dynamic Nelson-Siegel model, from 1985 to 2024,
//! so they fit together. The functions fail only if that model does, which is a bug.

mod bank;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, StandardNormal};
use tenorline_curves::{
    Compounding, Convention, Date, Extrapolation, Frequency, Interpolation, Month, ParallelShift,
    YieldCurve, YieldHistory,
};
use tenorline_instruments::bank::{BalanceSheet, Bucket, Holding, Position};
use tenorline_instruments::{
    Bond, BondIndex, CashFlow, CashFlows, Loan, Market, MarketQuote, RateIndex, Tenor, TermDeposit,
    YearSchedule,
};
use tenorline_term_structure::{FactorDynamics, Parameters};

pub use self::bank::{SampleBank, SampleCurrency, bank};
use crate::Result;

const SEED: u64 = 11;
const MONTHS: usize = 480;
/// The months of the shorter samples.
const RECENT: usize = 144;

fn history() -> Result<YieldHistory> {
    let transition = [[0.992, 0.0, 0.0], [0.0, 0.965, 0.02], [0.0, 0.0, 0.90]];
    let shocks =
        [[3.6e-6, -2.8e-6, -0.5e-6], [-2.8e-6, 6.8e-6, -0.5e-6], [-0.5e-6, -0.5e-6, 30e-6]];
    let maturities = [0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0];
    let model = Parameters::new(
        0.5,
        [0.046, -0.019, -0.01],
        FactorDynamics::dns(transition, shocks),
        1.0 / 12.0,
        &maturities,
        &[2e-4; 10],
    )?;
    Ok(model.simulate_history(Month::new(1985, 1)?, MONTHS, SEED)?)
}

/// Forty years of month-end par yields with annual coupons, for 1 to 10, 20 and 30 years.
///
/// # Errors
/// None is expected.
pub fn par_yields() -> Result<YieldHistory> {
    let maturities: Vec<f64> = (1..=10).chain([20, 30]).map(f64::from).collect();
    Ok(history()?.resample(
        Convention::Par(Frequency::Annual),
        &maturities,
        Interpolation::NaturalCubic,
    )?)
}

/// Twelve years of month-end continuous zero yields, for 3 and 6 months and 2, 5, 10, 20 and 30 years.
///
/// # Errors
/// None is expected.
pub fn zero_yields() -> Result<YieldHistory> {
    Ok(history()?
        .window(MONTHS - RECENT..MONTHS)?
        .select(&[0.25, 0.5, 2.0, 5.0, 10.0, 20.0, 30.0])?)
}

/// The last day of [`zero_yields`], and that day's quotes out to 30 years: €STR swaps, and a deposit,
/// FRAs and swaps on six-month Euribor, which lies 25 basis points higher.
///
/// # Errors
/// None is expected.
pub fn market_quotes() -> Result<(Date, Vec<MarketQuote>)> {
    let history = history()?;
    let today = history.last_date();
    let overnight = history
        .curve(today, Interpolation::NaturalCubic)?
        .with_extrapolation(Extrapolation::FlatForward);
    let six_months = overnight.shifted(ParallelShift(0.0025), Compounding::Continuous);
    let on_estr = Market::new(today, &overnight);
    let on_euribor = on_estr.projection(&six_months);

    let (estr, euribor) = (RateIndex::estr(), RateIndex::euribor_6m());
    let years = [2, 3, 4, 5, 7, 10, 12, 15, 20, 25, 30].map(Tenor::years);
    let mut quotes = Vec::new();
    for tenor in [1, 3, 6, 12].map(Tenor::months).into_iter().chain(years) {
        quotes.push(at_par(&on_estr, |rate| MarketQuote::swap(&estr, tenor, rate))?);
    }
    quotes
        .push(at_par(&on_euribor, |rate| MarketQuote::deposit(&euribor, Tenor::months(6), rate))?);
    for start in [6, 12] {
        quotes
            .push(at_par(&on_euribor, |rate| MarketQuote::fra(&euribor, start, start + 6, rate))?);
    }
    for tenor in years {
        quotes.push(at_par(&on_euribor, |rate| MarketQuote::swap(&euribor, tenor, rate))?);
    }
    Ok((today, quotes))
}

/// A `quote` at its par rate in a `market`, to a tenth of a basis point.
fn at_par(
    market: &Market,
    quote: impl Fn(f64) -> tenorline_instruments::Result<MarketQuote>,
) -> Result<MarketQuote> {
    let rate = quote(0.0)?.instrument(1.0, market.date())?.value(market)?.par_rate;
    Ok(quote((1e5 * rate).round() / 1e5)?)
}

/// Three corporate indices over the months of [`zero_yields`]: a five-year government bond with a
/// credit spread that moves.
///
/// # Errors
/// None is expected.
pub fn corporates() -> Result<Vec<BondIndex>> {
    let yields = zero_yields()?;
    let curves = yields
        .dates()
        .iter()
        .map(|&date| yields.curve(date, Interpolation::NaturalCubic))
        .collect::<Result<Vec<_>, _>>()?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
    let credit: Vec<f64> = curves.iter().map(|_| normal()).collect();
    let mut index = |name: &str, spread: f64, duration: f64| {
        let month = |t: usize| {
            let government = (curves[t].discount(duration - 1.0 / 12.0)?
                / curves[t - 1].discount(duration)?)
            .ln();
            Ok((
                Month::of(yields.dates()[t]),
                government + spread / 12.0 + spread * (0.7 * credit[t] + 0.2 * normal()),
                duration + 0.05 * normal(),
            ))
        };
        Ok(BondIndex::new(name, (1..RECENT).map(month).collect::<Result<Vec<_>>>()?)?)
    };
    [("AA", 0.005, 4.9), ("A", 0.008, 4.9), ("BBB", 0.013, 4.7)]
        .into_iter()
        .map(|(name, spread, duration)| index(name, spread, duration))
        .collect()
}

/// Sixty banks of very different sizes over the last twelve quarters of [`par_yields`], in dollars.
///
/// # Errors
/// None is expected.
pub fn balance_sheets() -> Result<Vec<BalanceSheet>> {
    // A position, its share of assets, and how that is spread over its buckets.
    const LONG: &[u16] = &[3, 12, 36, 60, 180];
    let lines: [(Position, f64, &[u16], &[f64]); 8] = [
        (Position::Securities, 0.10, LONG, &[0.15, 0.15, 0.25, 0.20, 0.20, 0.05]),
        (Position::Mbs, 0.07, LONG, &[0.02, 0.02, 0.03, 0.05, 0.33, 0.55]),
        (Position::StructuredMbs, 0.03, &[36], &[0.4, 0.6]),
        (Position::Mortgages, 0.15, LONG, &[0.10, 0.10, 0.12, 0.13, 0.25, 0.30]),
        (Position::Loans, 0.45, LONG, &[0.45, 0.10, 0.17, 0.15, 0.11, 0.02]),
        (Position::TimeDeposits, 0.17, &[3, 12, 36], &[0.30, 0.45, 0.20, 0.05]),
        (Position::Borrowing, 0.05, &[12, 36, 60], &[0.55, 0.25, 0.12, 0.08]),
        (Position::OvernightDeposits, 0.62, &[], &[1.0]),
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let mut sheets = Vec::new();
    for bank in 1..=60 {
        let mut assets = 3e8 * 1000_f64.powf(random.random::<f64>().powi(2));
        let (capital, taste, hedged) = (
            random.random_range(0.075..0.12),
            random.random_range(-0.25..0.25),
            random.random_range(-0.3_f64..0.4).max(0.0),
        );
        for quarter in 0..12 {
            assets *= random.random_range(0.99..1.03);
            let mut holdings = Vec::new();
            for (position, share, edges, spread) in lines {
                // A bank with a taste for long assets tilts every spread towards its later buckets.
                let tilted: Vec<f64> = spread
                    .iter()
                    .zip(0..)
                    .map(|(part, i)| {
                        part * (taste * f64::from(i)).exp() * random.random_range(0.95..1.05)
                    })
                    .collect();
                for (bucket, part) in Bucket::from_edges(edges)?.into_iter().zip(&tilted) {
                    holdings.push(Holding::new(
                        position,
                        bucket,
                        (assets * share * part / tilted.iter().sum::<f64>()).round(),
                    )?);
                }
            }
            let mut sheet = BalanceSheet::new(
                bank.to_string(),
                Month::new(2022, 3)?.plus(3 * quarter).last_day(),
                Some((capital * assets).round()),
                holdings,
            );
            (sheet.name, sheet.assets, sheet.derivatives) =
                (format!("Simulated Bank {bank}"), assets.round(), (hedged * assets).round());
            sheet.liabilities = sheet.tier1.map(|tier1| sheet.assets - tier1);
            sheets.push(sheet);
        }
    }
    Ok(sheets)
}

/// The payments of a small bank with a billion in assets, and its Tier 1 capital.
///
/// # Errors
/// None is expected.
pub fn banking_book() -> Result<(Vec<CashFlow>, f64)> {
    let assets: Vec<Box<dyn CashFlows>> = vec![
        Box::new(
            Loan::new(300e6, 0.045, YearSchedule::new(15.0, Frequency::Monthly)?)?
                .with_prepayment(0.06)?,
        ),
        Box::new(Loan::new(500e6, 0.055, YearSchedule::new(3.0, Frequency::Monthly)?)?),
        Box::new(Bond::fixed_rate(200e6, 0.03, YearSchedule::new(4.0, Frequency::Annual)?)?),
    ];
    let deposit = |amount: f64, years: f64| {
        TermDeposit::new(
            amount,
            Compounding::Annual.convert(0.025, years, Compounding::Simple)?,
            YearSchedule::single(years)?,
        )
    };
    let funding = vec![
        deposit(400e6, 0.25)?,
        deposit(250e6, 1.0)?,
        deposit(160e6, 3.0)?,
        deposit(100e6, 5.0)?,
    ];
    let paid = funding.cash_flows().into_iter().map(|flow| CashFlow::new(flow.time, -flow.amount));
    Ok((assets.cash_flows().into_iter().chain(paid).collect(), 90e6))
}
