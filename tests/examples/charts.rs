//! Redraws the charts of the course, on the inputs of its listings.

#[expect(dead_code, reason = "the command line uses the rest")]
#[path = "../../crates/tenorline-cli/src/view/chart.rs"]
mod chart;

use chart::Chart;
use tenorline::alm::allocation::{
    Backtest, Mandate, MonthResult, OutlookSettings, SwapRates, Universe,
};
use tenorline::alm::banks::{BankStudy, DatedCurves};
use tenorline::alm::maturity::{MaturityStudy, Perspective};
use tenorline::alm::samples;
use tenorline::instruments::bank::{BalanceSheet, Bucket, Holding, Position, StreamSettings};
use tenorline::prelude::*;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let charts = [
        rates()?,
        fitting()?,
        key_rates()?,
        ladders()?,
        standard_errors()?,
        forecast()?,
        allocation()?,
        sharpe()?,
        bank()?,
    ];
    for chart in charts {
        std::fs::write(
            format!("{}/../docs/course/charts/{}.svg", env!("CARGO_MANIFEST_DIR"), chart.title()),
            chart.svg()?,
        )?;
    }
    Ok(())
}

/// A function in percent, at every quarter from `from` to `to` years.
fn percent(
    from: f64,
    to: f64,
    of: impl Fn(f64) -> tenorline::curves::Result<f64>,
) -> Result<Vec<(f64, f64)>> {
    let times = (0..).map(|step| from + f64::from(step) / 4.0).take_while(|&time| time <= to);
    times.map(|time| Ok((time, 100.0 * of(time)?))).collect()
}

fn year(month: Month) -> f64 {
    f64::from(month.year()) + f64::from(month.month()) / 12.0
}

fn rates() -> Result<Chart> {
    let par = [(1.0, 0.020), (2.0, 0.023), (5.0, 0.029), (10.0, 0.034), (20.0, 0.035)];
    let quotes = par.iter().map(|&(years, rate)| Ok(Quote::par(years, rate, Frequency::Annual)?));
    let curve = InterpolatedCurve::bootstrap(
        &quotes.collect::<Result<Vec<_>>>()?,
        Interpolation::MonotoneConvex,
    )?;
    Ok(Chart::new("rates", "maturity, years", "percent")
        .line(
            "par",
            percent(1.0, 20.0, |time| curve.par_rate(time, Frequency::Annual))?
                .into_iter()
                .step_by(4),
        )
        .line("zero", percent(1.0, 20.0, |time| curve.zero_rate(time, Compounding::Annual))?)
        .line(
            "one-year forward",
            percent(1.0, 20.0, |time| curve.forward_rate(time - 1.0, time, Compounding::Annual))?,
        ))
}

fn fitting() -> Result<Chart> {
    let maturities = [0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0];
    let points =
        maturities.into_iter().zip([4.52, 4.38, 4.11, 3.78, 3.69, 3.72, 3.86, 4.05, 4.38, 4.29]);
    let quotes = points
        .clone()
        .map(|(years, rate)| Ok(Quote::zero(years, rate / 100.0, Compounding::Continuous)?));
    let quotes = quotes.collect::<Result<Vec<_>>>()?;
    let line = |curve: &dyn YieldCurve| {
        percent(0.25, 30.0, |time| curve.zero_rate(time, Compounding::Continuous))
    };
    Ok(Chart::new("fitting", "maturity, years", "zero rate, percent")
        .line("Svensson", line(&Svensson::fit(&quotes)?.curve)?)
        .line("Nelson-Siegel", line(&NelsonSiegel::fit(&quotes)?.curve)?)
        .dots("quotes", points))
}

fn key_rates() -> Result<Chart> {
    let (curve, keys) = (Rate::new(0.03, Compounding::Annual)?, KeyRates::new(&[2.0, 5.0, 10.0])?);
    let bond = Bond::fixed_rate(1e6, 0.03, YearSchedule::new(10.0, Frequency::Annual)?)?;
    let five_years = YearSchedule::new(5.0, Frequency::Annual)?;
    let swap = |notional| {
        Swap::pay_fixed(notional, 0.03, five_years, five_years)?.value(&Market::new(0.0, &curve))
    };
    let hedge = swap(-bond.risk(&curve)?.dv01 / swap(1.0)?.dv01)?;
    let mut chart = Chart::new("key-rates", "key rate", "loss for 1 bp");
    let books = [bond.cash_flows(), hedge.cash_flows()];
    for (name, book) in [("bond", &books[0]), ("swap", &books[1]), ("both", &books.concat())] {
        chart = chart.bars(
            name,
            ["2Y", "5Y", "10Y"].into_iter().zip(book.key_rate_risk(&curve, &keys)?.dv01s),
        );
    }
    Ok(chart)
}

fn ladders() -> Result<Chart> {
    let results = MaturityStudy::new().run(&samples::par_yields()?)?;
    let line = |perspective| {
        let widest = results.observations().iter().filter(|own| own.gap == 9);
        widest.filter_map(move |own| {
            Some((year(own.month), 100.0 * own.outcome(perspective).net_return?))
        })
    };
    Ok(Chart::new("ladders", "year opened (simulated yields)", "return, % a year")
        .line("market value", line(Perspective::MarketValue))
        .line("earnings", line(Perspective::Earnings)))
}

fn standard_errors() -> Result<Chart> {
    let history = samples::par_yields()?;
    let fit = Ols::new(&history.series(10.0)?).regressor("short", &history.series(1.0)?).fit()?;
    let error =
        |estimator: &dyn CovarianceEstimator| Ok(fit.covariance(estimator)?.standard_errors()[1]);
    let robust = (0..=72).map(|lags| Ok((lags as f64, error(&Hac::newey_west(lags))?)));
    let classical: Result<f64> = error(&Classical);
    let classical = classical?;
    Ok(Chart::new("standard-errors", "lags, months", "standard error")
        .line("Newey-West", robust.collect::<Result<Vec<_>>>()?)
        .line("classical", [(0.0, classical), (72.0, classical)]))
}

fn forecast() -> Result<Chart> {
    let history = samples::zero_yields()?;
    let fit = DynamicModel::dns(Factors::Independent).fit(&history)?;
    let past = history
        .dates()
        .iter()
        .zip(history.series(10.0)?)
        .map(|(&day, rate)| (year(Month::of(day)), 100.0 * rate));
    let mut chart = Chart::new("forecast", "year (simulated yields)", "10-year yield, percent")
        .line("history", past);
    for (name, deviations) in [("forecast", 0.0), ("95%", 1.645), ("5%", -1.645)] {
        let quantile = |horizon| {
            fit.distribution(horizon, &[10.0])
                .map(|own| own.mean()[0] + deviations * own.covariance()[0][0].sqrt())
        };
        let now = year(Month::of(history.last_date()));
        chart = chart.line(
            name,
            percent(0.0, 5.0, quantile)?.into_iter().map(|(horizon, rate)| (now + horizon, rate)),
        );
    }
    Ok(chart)
}

fn allocation() -> Result<Chart> {
    let universe = Universe::new(&samples::zero_yields()?, 0.25)?.with_swaps(SwapRates::par())?;
    let backtest = Backtest::new(
        &universe,
        &[&DynamicModel::dns(Factors::Independent)],
        &OutlookSettings::new().anchored(),
    )?;
    let run = backtest.run(&[&MaxSharpe::new(0.0)], &Mandate::new(13.4))?;
    let months = &run
        .strategies
        .iter()
        .find(|strategy| strategy.name.swaps)
        .ok_or("no such strategy")?
        .months;
    let cumulative = |of: fn(&MonthResult) -> f64| {
        months.iter().scan(0.0, move |sum, month| {
            *sum += 100.0 * of(month);
            Some((year(month.month), *sum))
        })
    };
    Ok(Chart::new("allocation", "year (simulated yields)", "sum of returns, percent")
        .line("bonds alone", cumulative(|month| month.simple_excess_return))
        .line("with swaps", cumulative(|month| month.total_excess_return))
        .line("surplus", cumulative(|month| month.surplus_return)))
}

fn sharpe() -> Result<Chart> {
    let indices = samples::corporates()?;
    let (first, second) = (indices[0].total_returns(), indices[2].total_returns());
    let test = |months| {
        Ok((
            months as f64,
            SharpeComparison::new(&first[..months], &second[..months])?
                .hac(Kernel::QuadraticSpectral)?,
        ))
    };
    let tests = (18..=first.len()).map(test).collect::<Result<Vec<_>>>()?;
    let line = |errors: f64| {
        tests
            .iter()
            .map(move |(months, test)| (*months, test.difference + errors * test.standard_error))
    };
    Ok(Chart::new("sharpe", "months of simulated returns", "monthly difference")
        .line("estimate", line(0.0))
        .line("upper bound", line(1.96))
        .line("lower bound", line(-1.96)))
}

fn bank() -> Result<Chart> {
    let today = date(2024, 12, 31);
    let holdings = vec![
        Holding::new(Position::Loans, Bucket::months(12, 60)?, 60.0)?,
        Holding::new(Position::Securities, Bucket::months(60, 180)?, 40.0)?,
        Holding::new(Position::TimeDeposits, Bucket::months(3, 12)?, 20.0)?,
        Holding::new(Position::OvernightDeposits, Bucket::ANY, 70.0)?,
    ];
    let banks = [BalanceSheet::new("Example", today, Some(10.0), holdings)];
    let curves = DatedCurves::from_curves([(today, Rate::new(0.03, Compounding::Annual)?)]);
    let mut chart = Chart::new("bank", "position", "change, % of Tier 1");
    for (name, streams) in [
        ("deposits last a quarter", StreamSettings::new()),
        ("four years", StreamSettings::new().deposit_life(4.0)),
    ] {
        let result = BankStudy::new(curves.clone()).streams(streams).run(&banks)?.banks.remove(0);
        let of = |position| result.positions[position];
        let deposits = of(Position::TimeDeposits) + of(Position::OvernightDeposits);
        let changes = [
            ("loans", of(Position::Loans)),
            ("securities", of(Position::Securities)),
            ("deposits", deposits),
            ("net", result.change),
        ];
        chart =
            chart.bars(name, changes.map(|(name, change)| (name, 100.0 * change / result.tier1)));
    }
    Ok(chart)
}
