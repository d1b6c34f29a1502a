//! Curve fits and bond risk.

use serde_json::json;
use tenorline::prelude::*;
use tenorline_tests::{ZERO, rates};

use crate::harness::{Report, assert_agree, number, numbers, peer, timed};

pub(crate) fn svensson(report: &mut Report) {
    // The peer fits only zero rates, so both take the Treasury's par yields as such.
    let par = rates("us-treasury", ZERO).month_ends();
    let rows = par.dates().iter().copied().zip(par.rates().iter().cloned());
    let history = YieldHistory::new(ZERO, par.maturities(), rows).unwrap();
    let (seconds, fits) = timed(|| CurveFitter::new().svensson_history(&history));

    let quotes = |&date: &Date| {
        history.quotes(date).unwrap().iter().map(|quote| (quote.maturity(), quote.rate())).unzip()
    };
    let curves: Vec<(Vec<f64>, Vec<f64>)> = history.dates().iter().map(quotes).collect();
    let answer = peer("curves", "svensson", &json!({ "curves": curves }));
    let task = format!("Svensson fits, {} Treasury month ends", fits.len());
    report.ratio(&task, "nelson_siegel_svensson", [seconds, number(&answer["seconds"])], 50.0);

    let (mut failed, mut worse, mut better) = (0, 0, Vec::new());
    for ((_, ours), peers) in fits.iter().zip(answer["fits"].as_array().unwrap()) {
        match peers["rmse"].as_f64().map(|rmse| rmse - ours.as_ref().unwrap().rmse) {
            None => failed += 1,
            Some(1e-5..) => worse += 1,
            Some(..-1e-5) => better.push(numbers(&peers["taus"])),
            Some(_) => {}
        }
    }
    let found = format!(
        "fails on {failed}; over 0.1 bp worse on {worse}; better only at the taus {better:.2?}"
    );
    report.check("The peer's Svensson fits", found);
}

pub(crate) fn key_rates(report: &mut Report) {
    let today = date(2024, 6, 20);
    let days = [91, 182, 365, 730, 1095, 1825, 2555, 3650, 5475, 7300, 11_315];
    let times = days.map(|days| f64::from(days) / 365.0);
    let zeros = times.map(|time| 0.035 - 0.015 * (-time / 4.0).exp());
    let terms = |i: i32| {
        let (month, years) = (1 + (i % 12) as i8, 1 + (i / 12 % 30) as i16);
        (date(2023, month, 15), date(2024 + years, month, 15), 0.01 + 0.00125 * f64::from(i % 41))
    };
    let terms: Vec<_> = (0..10_000).map(terms).collect();
    let bond = |&(start, end, coupon): &(Date, Date, f64)| {
        let schedule =
            Schedule::new(start, end, Frequency::Semiannual, DayCount::Thirty360BondBasis);
        Bond::fixed_rate(100.0, coupon, schedule.unwrap()).unwrap()
    };
    let bonds: Vec<Bond> = terms.iter().map(bond).collect();

    let (seconds, risks) = timed(|| {
        let curve = InterpolatedCurve::from_zero_rates(
            &times,
            &zeros,
            Compounding::Continuous,
            Interpolation::LinearZero,
        )
        .unwrap();
        let keys = KeyRates::new(&times).unwrap();
        bonds
            .iter()
            .map(|bond| bond.settle(today).unwrap().key_rate_risk(&curve, &keys).unwrap())
            .collect::<Vec<_>>()
    });
    let answer = peer(
        "curves",
        "key_rates",
        &json!({ "today": today, "days": days, "rates": zeros, "bonds": terms }),
    );
    assert_agree(
        &risks.iter().map(|risk| risk.present_value).collect::<Vec<_>>(),
        &answer["values"],
        1e-12,
    );
    let totals: Vec<f64> =
        (0..times.len()).map(|key| risks.iter().map(|risk| risk.dv01s[key]).sum()).collect();
    assert_agree(&totals, &answer["dv01s"], 1e-5);
    report.ratio(
        "Value and 11 key rates, 10,000 bonds",
        "QuantLib",
        [seconds, number(&answer["seconds"])],
        10.0,
    );
}
