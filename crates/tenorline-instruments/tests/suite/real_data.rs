//! Against the publishers' overnight rates and ORE's curves, under `TENORLINE_DATA`.

use std::collections::HashMap;
use std::path::PathBuf;

use approx::assert_abs_diff_eq;
use tenorline_instruments::BusinessDayRule::{Following, ModifiedPreceding, Preceding};
use tenorline_instruments::curves::{Compounding, Date, Extrapolation, Rate, date};
use tenorline_instruments::*;

use crate::support::{Differences, each_day};

/// Half of an index's eighth decimal, and of an average's fifth.
const INDEX_ROUNDING: f64 = 0.5e-8;
const AVERAGE_ROUNDING: f64 = 0.5e-5;

type Record = HashMap<String, String>;

fn records(file: &str) -> Vec<Record> {
    let folder = std::env::var_os("TENORLINE_DATA")
        .expect("TENORLINE_DATA must point to the data; see docs/validation.md");
    let text = std::fs::read_to_string(PathBuf::from(folder).join("overnight").join(file)).unwrap();
    let cells = |line: &str| line.split(',').map(str::to_owned).collect::<Vec<_>>();
    let header = cells(text.lines().next().unwrap());
    text.lines().skip(1).map(|line| header.iter().cloned().zip(cells(line)).collect()).collect()
}

/// The numbers that a `column` has, by date.
fn series(file: &str, column: &str) -> Vec<(Date, f64)> {
    let filled = records(file).into_iter().filter(|record| !record[column].is_empty());
    filled
        .map(|record| (record["date"].parse().unwrap(), record[column].parse().unwrap()))
        .collect()
}

fn published(index: RateIndex, file: &str) -> RateIndex {
    let fixings = series(file, "rate").into_iter().map(|(day, percent)| (day, percent / 100.0));
    index.with_fixings(fixings).unwrap()
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_sofr_index_is_the_new_york_feds_to_its_last_digit() {
    let sofr = published(RateIndex::sofr(), "sofr.csv");
    let mut differences = Differences::new("SOFR index", INDEX_ROUNDING);
    for (day, printed) in series("sofr.csv", "index") {
        differences.add(sofr.growth(date(2018, 4, 2), day).unwrap(), printed, day);
    }
    assert_eq!(differences.check(), 1526);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_estr_index_is_the_ecbs_to_its_last_digit() {
    let estr = published(RateIndex::estr(), "estr.csv");
    let mut differences = Differences::new("€STR index", INDEX_ROUNDING);
    for (day, printed) in series("estr.csv", "index") {
        differences.add(100.0 * estr.growth(date(2019, 10, 1), day).unwrap(), printed, day);
    }
    assert_eq!(differences.check(), 1681);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_sonia_index_is_the_bank_of_englands_to_its_last_digit_but_for_one_day() {
    let sonia = published(RateIndex::sonia(), "sonia.csv");
    let mut differences = Differences::new("SONIA index", INDEX_ROUNDING);
    for (day, printed) in series("sonia.csv", "index") {
        let computed = 100.0 * sonia.growth(date(2018, 4, 23), day).unwrap();
        if day == date(2023, 2, 14) {
            // The printed value neither follows from the day before nor leads to the day after.
            assert_abs_diff_eq!(printed - computed, 85e-8, epsilon = INDEX_ROUNDING);
        } else {
            differences.add(computed, printed, day);
        }
    }
    assert_eq!(differences.check(), 1781);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn sofr_averages_are_the_new_york_feds_to_their_last_digit() {
    let sofr = published(RateIndex::sofr(), "sofr.csv");
    let mut differences = Differences::new("SOFR averages", AVERAGE_ROUNDING);
    for days in [30, 90, 180] {
        for (day, printed) in series("sofr.csv", &format!("avg_{days}d")) {
            let start = Tenor::days(days).before(day).unwrap();
            differences.add(100.0 * sofr.compounded_rate(start, day).unwrap(), printed, day);
        }
    }
    assert_eq!(differences.check(), 3 * 1526);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn estr_averages_are_the_ecbs_to_their_last_digit() {
    let estr = published(RateIndex::estr(), "estr.csv");
    let mut differences = Differences::new("€STR averages", AVERAGE_ROUNDING);
    for name in ["1w", "1m", "3m", "6m", "12m"] {
        let tenor: Tenor = name.parse().unwrap();
        let rule = if name == "1w" { Preceding } else { ModifiedPreceding };
        for (day, printed) in series("estr.csv", &format!("avg_{name}")) {
            let start = Calendar::target().adjust(tenor.before(day).unwrap(), rule).unwrap();
            differences.add(100.0 * estr.compounded_rate(start, day).unwrap(), printed, day);
        }
    }
    assert_eq!(differences.check(), 7929);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn calendars_give_exactly_the_days_with_a_published_fixing() {
    for (calendar, file) in [
        (Calendar::sofr(), "sofr.csv"),
        (Calendar::target(), "estr.csv"),
        (Calendar::london(), "sonia.csv"),
    ] {
        let fixed: Vec<Date> = series(file, "rate").into_iter().map(|(day, _)| day).collect();
        let all = each_day(fixed[0], fixed[fixed.len() - 1]);
        let open: Vec<Date> = all.filter(|&day| calendar.is_business_day(day)).collect();
        assert_eq!(open, fixed, "{calendar}");
        println!("{calendar}: {} days with a fixing", fixed.len());
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn zurich_is_closed_on_exactly_the_weekdays_without_saron() {
    let listed = records("closed-weekdays.csv").into_iter();
    let listed = listed.filter(|record| record["calendar"] == "zurich");
    let without: Vec<Date> = listed.map(|record| record["date"].parse().unwrap()).collect();
    let closed: Vec<Date> = each_day(date(1999, 6, 30), date(2026, 7, 2))
        .filter(|&day| Calendar::weekends().is_business_day(day))
        .filter(|&day| !Calendar::zurich().is_business_day(day))
        .collect();
    assert_eq!(closed, without);
    println!("Zurich: {} closed weekdays", closed.len());
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn sofr_of_july_2019_compounds_to_quantlibs_rate_under_each_observation() {
    let (start, end) = (date(2019, 7, 1), date(2019, 7, 31));
    let curve = Rate::new(0.02, Compounding::Annual).unwrap();
    for (observation, percent) in [
        (RateObservation::default(), 2.4503426213),
        (RateObservation::lookback(5), 2.4506770866),
        (RateObservation::shift(5), 2.4603611707),
        (RateObservation::default().with_lockout(3), 2.4530144229),
        (RateObservation::shift(5).with_lockout(3), 2.4693783702),
    ] {
        let sofr = published(RateIndex::sofr(), "sofr.csv");
        let sofr = sofr.with_conventions(|terms| terms.observation = observation).unwrap();
        let rate = sofr.compounded_rate(start, end).unwrap();
        assert_abs_diff_eq!(100.0 * rate, percent, epsilon = 0.5e-10);

        // At its end the period is fixed, and not yet paid.
        let leg = sofr.leg(100.0, 0.0, start, TradeTerm::between(start, end)).unwrap();
        let [flow] = leg.dated_cash_flows(&Market::new(end, &curve)).unwrap()[..] else {
            panic!("one period pays once");
        };
        assert_eq!((flow.date, flow.is_forecast), (date(2019, 8, 2), false));
        assert_abs_diff_eq!(100.0 * flow.rate, percent, epsilon = 0.5e-10);
        assert_abs_diff_eq!(flow.interest * 360.0 / 30.0, percent, epsilon = 0.5e-10);
    }
}

fn ore_index(curve: &str) -> RateIndex {
    let overnight = match curve {
        "EUR-EURIBOR-6M" => return curve.parse().unwrap(),
        "EUR-EONIA" => RateIndex::overnight("EONIA", "EUR", Calendar::target(), DayCount::Act360)
            .and_then(|eonia| eonia.with_conventions(|terms| terms.payment_lag = 1)),
        _ => curve.parse(),
    };
    overnight.unwrap().with_conventions(|terms| terms.rule = Following).unwrap()
}

/// The curves from ORE's quotes in one currency. Each has its node on the day that ORE's has.
fn ore_curves(currency: &str) -> MarketCurves {
    let mut rows = records("ore-quotes.csv");
    rows.retain(|row| row["curve"].starts_with(currency));
    let quote = |row: &Record| {
        let (index, tenor) = (ore_index(&row["curve"]), row["tenor"].parse::<Tenor>()?);
        let rate = row["rate"].parse::<f64>().unwrap() / 100.0;
        match row["instrument"].as_str() {
            "deposit" => MarketQuote::deposit(&index, tenor, rate),
            _ => MarketQuote::swap(&index, tenor, rate),
        }
    };
    let quotes: Vec<_> = rows.iter().map(quote).collect::<Result<_>>().unwrap();
    let bootstrap = Bootstrap::new(rows[0]["as_of"].parse().unwrap());
    let curves = bootstrap.extrapolation(Extrapolation::FlatForward).fit(&quotes).unwrap();
    for curve in curves.curves() {
        for (node, &place) in curve.dates.iter().zip(&curve.quotes) {
            assert_eq!(node.to_string(), rows[place]["node"]);
        }
    }
    curves
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn four_curves_have_ores_discount_factors() {
    let markets = HashMap::from(["EUR", "GBP", "USD"].map(|name| (name, ore_curves(name))));
    let mut differences = Differences::new("ORE's discount factors", 1e-11);
    for row in records("ore-discount-factors.csv") {
        let index = ore_index(&row["curve"]);
        let curve = markets[index.currency()].curve(&index).unwrap();
        let found = curve.discount_on(row["date"].parse().unwrap()).unwrap();
        differences.add(found, row["discount_factor"].parse().unwrap(), format_args!("{row:?}"));
    }
    assert_eq!(differences.check(), 960);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn eight_years_on_ores_euro_curves_have_quantlibs_value_and_risk() {
    let (curves, euribor) = (ore_curves("EUR"), RateIndex::euribor_6m());
    let swap = euribor.receive_fixed(1e6, 0.01, curves.date(), Tenor::years(8)).unwrap();
    let par_rate = curves.par_rate(&euribor, Tenor::years(8)).unwrap();
    assert_abs_diff_eq!(100.0 * par_rate, 0.5052011, epsilon = 0.5e-7);

    let risk = curves.risk(&swap).unwrap();
    assert_abs_diff_eq!(risk.npv, 39_711.661, epsilon = 0.5e-3);
    let mut to_eonia = 0.0;
    for (quote, &dv01) in curves.quotes().iter().zip(&risk.dv01s) {
        match quote.to_string().as_str() {
            "EURIBOR6M 7Y swap" => assert_abs_diff_eq!(dv01, 466.617, epsilon = 0.5e-3),
            "EURIBOR6M 10Y swap" => assert_abs_diff_eq!(dv01, 335.823, epsilon = 0.5e-3),
            name if name.starts_with("EONIA") => to_eonia += dv01,
            name => assert!(dv01.abs() < 0.5e-3, "{name} has {dv01}"),
        }
    }
    assert_abs_diff_eq!(to_eonia, 18.274, epsilon = 0.5e-3);
}
