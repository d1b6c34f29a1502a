//! `tenorline fit`.

use serde_json::{Value, json};
use tenorline::prelude::*;

use crate::Desk;

const MATURITIES: [f64; 9] = [0.25, 0.5, 1., 2., 3., 5., 10., 20., 30.];

/// A file of continuous zero rates, with a row for each curve from 2 January 2024 on.
fn zero_rates(curves: &[Svensson]) -> String {
    let mut text = String::from("date,3M,6M,1Y,2Y,3Y,5Y,10Y,20Y,30Y\n");
    for (day, curve) in (2..).zip(curves) {
        let percent = |years| 100.0 * curve.zero_rate(years, Compounding::Continuous).unwrap();
        let cells = MATURITIES.map(|years| format!("{:.10}", percent(years)));
        text += &format!("{},{}\n", date(2024, 1, day), cells.join(","));
    }
    text
}

fn svensson(betas: [f64; 4], taus: [f64; 2]) -> Svensson {
    Svensson::new(betas, taus, Compounding::Continuous).unwrap()
}

fn ordinary() -> Svensson {
    svensson([0.04, -0.02, -0.03, 0.025], [1.2, 8.0])
}

#[track_caller]
fn assert_notice(json: &Value, words: &str) {
    let notices = json["notices"].as_array().unwrap();
    assert!(notices.iter().any(|notice| notice.as_str().unwrap().contains(words)), "{notices:?}");
}

#[test]
fn the_default_settings_are_stated() {
    let json = Desk::with(&[("rates.csv", &zero_rates(&[ordinary()]))]).json("fit rates.csv");
    let expected = json!({
        "quote": "zero", "compounding": "continuous", "model": "svensson",
        "tau_min": 0.05, "tau_max": 30.0, "tau": null, "month_ends": false,
    });
    assert_eq!(json["assumptions"], expected);
    assert_eq!(json["fits"][0]["warnings"], json!([]));
    assert!(!json["notices"].to_string().contains("on 1 date"), "{}", json["notices"]);
}

#[test]
fn the_given_settings_are_stated() {
    let desk = Desk::with(&[("rates.csv", &zero_rates(&[ordinary()]))]);
    let line = "fit rates.csv --tau 1.5 --tau-min 2 --tau-max 10 --month-ends --quote par \
                --compounding annual --unit percent --from 2024-01";
    let expected = json!({
        "quote": "par", "compounding": "annual", "model": "svensson", "unit": "percent",
        "tau_min": 2.0, "tau_max": 10.0, "tau": 1.5, "month_ends": true, "from": "2024-01",
    });
    assert_eq!(desk.json(line)["assumptions"], expected);
    let text = desk.text(line).replace('\n', " ");
    for words in
        ["fixed at 1.5 years", "from 2 to 10 years", "par rates, annual", "last date of each"]
    {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn limits_on_a_fixed_tau_are_noticed() {
    let desk = Desk::with(&[("rates.csv", &zero_rates(&[ordinary()]))]);
    assert_notice(
        &desk.json("fit rates.csv --model nelson-siegel --tau 2 --tau-max 9"),
        "no effect",
    );
}

#[test]
fn a_tau_on_its_limit_is_noticed() {
    let desk = Desk::with(&[("rates.csv", &zero_rates(&[ordinary()]))]);
    assert_notice(&desk.json("fit rates.csv --tau-max 7.5"), "on 1 date a tau ended on");
}

#[test]
fn offsetting_betas_are_counted_and_given_by_date() {
    let offsetting = |hump: f64| svensson([0.3, -0.28, hump, -0.7 - hump], [14.0, 20.0]);
    let rates = zero_rates(&[ordinary(), offsetting(1.2), offsetting(0.8)]);
    let desk = Desk::with(&[("rates.csv", &rates)]);
    let json = desk.json("fit rates.csv");
    assert_eq!(json["fits"][0]["warnings"], json!([]));
    let warning = &json["fits"][1]["warnings"][0];
    assert_eq!(warning["kind"], "offsetting_betas");
    assert!((warning["largest"].as_f64().unwrap() + 1.9).abs() < 1e-3, "{warning}");
    assert_notice(
        &json,
        "on 2 dates betas of over 100% offset each other (up to 190%, on 2024-01-03)",
    );
    assert!(desk.text("fit rates.csv").replace('\n', " ").contains("warnings for 2 dates"));
}

/// With tau fixed the fit is a regression, and NumPy's `lstsq` leaves 69.8972 bp at five years.
#[test]
fn a_quote_that_is_missed_by_far_is_named() {
    let rates = "date,1Y,2Y,3Y,4Y,5Y,7Y,10Y\n2024-01-02,3.0,3.1,3.2,3.3,4.3,3.5,3.6\n";
    let json =
        Desk::with(&[("rates.csv", rates)]).json("fit rates.csv --model nelson-siegel --tau 2");
    let warning = &json["fits"][0]["warnings"][0];
    assert_eq!((&warning["kind"], &warning["maturity"]), (&json!("poor_fit"), &json!(5.0)));
    assert!((1e4 * warning["rmse"].as_f64().unwrap() - 69.8972).abs() < 1e-4, "{warning}");
    assert_notice(&json, "by up to 70 bp, at 5Y on 2024-01-02");
}

#[test]
fn a_swing_before_the_shortest_quote_is_noticed() {
    let rates = zero_rates(&[svensson([0.04, 0.15, -0.15, 0.02], [0.1, 5.0])]);
    let json = Desk::with(&[("rates.csv", &rates)]).json("fit rates.csv");
    assert_notice(&json, "swings by over 5 points before the shortest quote (most before 3M");
}

#[test]
fn missing_rates_and_dates_that_fail_are_noticed() {
    let rates = "date,1Y,2Y,3Y,5Y,10Y\n2024-01-02,3.0,3.1,,3.3,3.5\n2024-01-03,3.0,,3.2,,3.5\n";
    let json = Desk::with(&[("rates.csv", rates)]).json("fit rates.csv --model nelson-siegel");
    assert_notice(&json, "on 1 date some rates are missing");
    assert_notice(&json, "left out 1 date that could not be fitted; the first is on 2024-01-03");
}

/// The RMSE is that of SciPy's `least_squares` on the same penalised price errors.
#[test]
fn par_rates_from_three_years_on_fit() {
    let rates = "date,3Y,4Y,5Y,6Y,7Y,8Y,9Y\n2024-02-29,4.9,4.88,5.36,5.56,5.59,5.86,5.91\n";
    let desk = Desk::with(&[("rates.csv", rates)]);
    let json = desk.json("fit rates.csv --quote par --compounding semiannual --report page.html");
    assert!((1e4 * json["fits"][0]["rmse"].as_f64().unwrap() - 7.1370).abs() < 1e-3, "{json}");
    assert_notice(
        &json,
        "extrapolated rates, held near that quote (2024-02-29 has none before 3Y)",
    );
    assert!(!desk.read("page.html").contains("NaN"));
}
