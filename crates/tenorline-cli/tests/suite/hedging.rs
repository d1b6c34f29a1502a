//! `allocate` and `backtest` with a liability.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use serde_json::Value;

use super::Desk;

const ALLOCATE: &str = "allocate flat.csv --model random-walk --draws 2000";
const BACKTEST: &str = "backtest --model random-walk --window 130 --draws 1000";

const HOLDINGS: &str = "id,type,side,currency,balance,rate,frequency,maturity
A,bond,asset,EUR,50,2,12M,2025-12-31
B,bond,asset,EUR,0,4,12M,2026-12-31
C,cash,asset,EUR,60,,,
";

/// Flat curves that go between 3.2% and 3%, and end at 3% on 2024-12-31.
fn flat_curves() -> String {
    let mut text = String::from("month,3M,6M,2Y,10Y,30Y\n");
    for month in 1..=12 {
        let rate = if month % 2 == 0 { ",3" } else { ",3.2" };
        text += &format!("2024-{month:02}{}\n", rate.repeat(5));
    }
    text
}

fn desk() -> Desk {
    let pensions: String = (1..=60).map(|year| format!("{year},{}\n", 61 - year)).collect();
    Desk::with(&[
        ("flat.csv", &flat_curves()),
        ("ten.csv", "time,amount\n10,1000\n"),
        ("fifty.csv", "time,amount\n50,1000\n"),
        ("out.csv", "date,amount\n2025-12-31,-4\n2026-12-31,-104\n"),
        ("named.csv", "time,premiums,benefits\n2,500,0\n10,0,100\n"),
        ("dollars.csv", "time,amount,currency\n10,1000,USD\n"),
        ("pensions.csv", &format!("time,amount\n{pensions}")),
        ("holdings.csv", HOLDINGS),
        ("old.csv", &HOLDINGS.replace("2025-12-31", "2020-12-31")),
        ("zeros.csv", "maturity,rate\n1Y,2\n15Y,2\n20Y,2\n"),
        ("sizes.csv", "maturity,s_up,b_up,s_down,b_down\n1,50,1,50,0.5\n50,50,1,50,0.5\n"),
    ])
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn has_notice(json: &Value, words: &str) -> bool {
    json["notices"]
        .as_array()
        .unwrap()
        .iter()
        .any(|notice| notice.as_str().unwrap().contains(words))
}

#[test]
fn one_payment_is_hedged_by_its_bond() {
    let json = desk().json(&format!("{ALLOCATE} --liability ten.csv"));
    let value = 1000.0 * (-0.3_f64).exp();
    assert_eq!(json["objective"], "min-surplus-variance");
    assert_relative_eq!(number(&json["liability"]["value"]), value, max_relative = 1e-13);
    assert_relative_eq!(number(&json["liability"]["duration"]), 10.0 / 1.03, max_relative = 1e-13);
    assert_abs_diff_eq!(number(&json["weights"]["10Y"]), 1.0, epsilon = 1e-7);
    assert_abs_diff_eq!(number(&json["surplus_volatility"]), 0.0, epsilon = 1e-8);
    assert_abs_diff_eq!(number(&json["trades"][0]["face"]), 1000.0, epsilon = 1e-4);
    let charge = 1000.0 * (1.0 + 0.69 * 0.03_f64.exp_m1()).powi(-10) - value;
    assert_relative_eq!(number(&json["before"]["charge"]["capital"]), charge, max_relative = 1e-12);
    assert_eq!(
        (&json["assumptions"]["liability"], &json["assumptions"]["duration"]),
        (&"ten.csv".into(), &Value::Null)
    );
}

/// The changes have a deviation of 20 bp, which 9.92 years and a month's interest make 1.989% of the value of 740.82.
#[test]
fn the_text_leads_with_the_surplus() {
    let text = desk().text(&format!("{ALLOCATE} --liability ten.csv"));
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.starts_with("Trading from cash to min-surplus-variance takes the surplus's volatility from 1.989% to 0.000%"), "{text}");
    for part in [
        "capital charge from 71.42 to 0.00. The liability is worth 740.82 at the end of 2024-12, with a modified duration of 9.71 years",
        "volatility over a month 14.73 0.00",
        "change if rates are shocked down -71.42 0.00",
        "10Y 0.740818 0.000000 0.740818 -0.740818 0.000000",
        "buy 10Y 1000.00 0.00 740.82 100.00",
    ] {
        assert!(words.contains(part), "{part}\n{text}");
    }
}

#[test]
fn own_bonds_are_traded_from_todays_holdings_at_a_cost() {
    let (desk, line) =
        (desk(), format!("{ALLOCATE} --liability out.csv --holdings holdings.csv --costs 1"));
    let json = desk.json(&line);
    let discount = |years: f64| (-0.03 * years).exp();
    let (invested, owed) =
        (51.0 * discount(1.0) + 60.0, 4.0 * discount(1.0) + 104.0 * discount(2.0));
    assert!(has_notice(&json, "the negative amounts are what is owed"));
    assert_relative_eq!(number(&json["invested"]), invested, max_relative = 1e-13);
    assert_abs_diff_eq!(number(&json["surplus"]), invested - owed, epsilon = 1e-10);
    let traded = |place: usize| {
        (number(&json["trades"][place]["after"]) - number(&json["trades"][place]["before"])).abs()
    };
    assert_eq!(json["trades"][2]["kind"], "cash");
    assert_relative_eq!(
        number(&json["trading_cost"]),
        1e-4 * (traded(0) + traded(1)),
        max_relative = 1e-12
    );

    let csv =
        desk.text(&format!("{ALLOCATE} --liability out.csv --holdings holdings.csv --format csv"));
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["instrument", "kind", "weight", "before", "after", "face"]);
    let faces: Vec<f64> = rows[1..3].iter().map(|row| row[5].parse().unwrap()).collect();
    assert_abs_diff_eq!(&faces[..], &[-50.0, 100.0][..], epsilon = 1e-4);
    desk.text(&format!("{line} --report page.html"));
    assert!(desk.read("page.html").contains("The key rates"));
}

#[test]
fn named_columns_say_what_is_owed_whichever_is_greater() {
    let json = desk().json(&format!(
        "{ALLOCATE} --liability named.csv --holdings holdings.csv --costs 0.001 --gamma 5"
    ));
    let value = 100.0 * (-0.3_f64).exp() - 500.0 * (-0.06_f64).exp();
    assert_relative_eq!(number(&json["liability"]["value"]), value, max_relative = 1e-13);
    assert!(has_notice(&json, "next to nothing") && has_notice(&json, "--gamma does nothing"));
}

#[test]
fn a_match_out_of_reach_is_a_warning_unless_it_must_be_exact() {
    let (desk, line) =
        (desk(), format!("{ALLOCATE} --liability fifty.csv --objective min-concentration"));
    let json = desk.json(&line);
    assert_abs_diff_eq!(number(&json["duration"]), 30.0 / 1.03, epsilon = 1e-9);
    assert!(json["is_matched"] == false && has_notice(&json, "the duration is 19.417 years below"));
    desk.fails(&format!("{line} --exact"), 1, &["the duration can be from", "leave out --exact"]);
    let funded = desk.json(&format!("{line} --exact --funding-ratio 200"));
    assert_abs_diff_eq!(number(&funded["duration"]), 25.0 / 1.03, epsilon = 1e-9);
    let nearest = desk.json(&format!("{ALLOCATE} --duration 40 --nearest"));
    assert!(has_notice(&nearest, "the nearest is 29.13"));
}

#[test]
fn a_liability_is_valued_on_a_saved_curve_or_by_its_settings() {
    let desk = desk();
    let rules = "--method ultimate-forward --ufr 3.3 --fsp 20";
    let growth = |head: f64| {
        let omega = 0.033_f64.ln_1p();
        20.0 * head + 30.0 * omega + (head - omega) * (1.0 - (-3.3_f64).exp()) / 0.11
    };
    let by_settings = desk.json(&format!("{ALLOCATE} --liability fifty.csv {rules}"));
    assert_relative_eq!(
        number(&by_settings["liability"]["value"]),
        1000.0 * (-growth(0.03)).exp(),
        max_relative = 1e-10
    );
    assert!(has_notice(&by_settings, "under the current shocks"));

    desk.text(&format!("curve zeros.csv {rules} --date 2024-12-31 --save eiopa.json"));
    let saved = desk.json(&format!("{ALLOCATE} --liability fifty.csv --curve eiopa.json"));
    assert_relative_eq!(
        number(&saved["liability"]["value"]),
        1000.0 * (-growth(0.02_f64.ln_1p())).exp(),
        max_relative = 1e-10
    );
    let amended = desk.json(&format!(
        "{ALLOCATE} --liability ten.csv --curve eiopa.json --shock-table sizes.csv"
    ));
    let charge = 1000.0 * (1.005_f64.powi(-10) - 1.02_f64.powi(-10));
    assert_relative_eq!(
        number(&amended["before"]["charge"]["capital"]),
        charge,
        max_relative = 1e-9
    );
    desk.fails(
        &format!("{ALLOCATE} --liability ten.csv --curve eiopa.json --to 2024-10"),
        1,
        &["is of 2024-12-31", "--date"],
    );
}

#[test]
fn a_backtest_compares_three_hedges() {
    let (desk, line) = (desk(), format!("{BACKTEST} --liability pensions.csv"));
    let json = desk.json(&line);
    let strategies = json["strategies"].as_array().unwrap();
    let matchings: Vec<&str> =
        strategies.iter().map(|strategy| strategy["matching"].as_str().unwrap()).collect();
    assert_eq!(matchings, ["duration", "key-rates", "free"].repeat(2));
    assert_eq!(
        json["liability"]["value"],
        desk.json("allocate --model random-walk --liability pensions.csv")["liability"]["value"]
    );

    let text = desk.text(&line).split_whitespace().collect::<Vec<_>>().join(" ");
    for strategy in strategies {
        let months = strategy["months"].as_array().unwrap();
        let returns: Vec<f64> =
            months.iter().map(|month| number(&month["surplus_return"])).collect();
        let mean = returns.iter().sum::<f64>() / 14.0;
        let volatility =
            (12.0 / 13.0 * returns.iter().map(|value| (value - mean).powi(2)).sum::<f64>()).sqrt();
        assert_relative_eq!(
            number(&strategy["surplus_volatility"]),
            volatility,
            max_relative = 1e-10
        );
        let at_risk = || months.iter().map(|month| number(&month["value_at_risk"]));
        let breaches =
            returns.iter().zip(at_risk()).filter(|&(change, at_risk)| -change > at_risk).count();
        assert_eq!(strategy["surplus_breaches"]["count"], breaches);
        let row = format!(
            "random walk {:.2} {:.2} {:.2} {breaches}",
            100.0 * volatility,
            1200.0 * mean,
            at_risk().sum::<f64>() / 0.14
        );
        assert!(text.contains(&row.replace("-0.00", "0.00")), "{row}\n{text}");
    }
    let csv = desk.text(&format!("{line} --match key-rates --format csv"));
    assert!(
        csv.lines()
            .nth(1)
            .unwrap()
            .starts_with("min-concentration,random-walk,,false,false,key-rates,"),
        "{csv}"
    );
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let desk = desk();
    for (flags, words) in [
        ("--liability ten.csv --duration 10", "cannot be used with"),
        ("--ufr 3.3 --llp 20", "give --liability FILE"),
        ("--liability ten.csv --ufr 3.3", "--llp 20"),
        ("--liability ten.csv --curve c.json --va 20", "leave out --va"),
        ("--liability ten.csv --match duration,key-rates", "takes one --match"),
        ("--liability ten.csv --funding-ratio 1.1", "in percent"),
        ("--liability ten.csv --key-rates 10Y,5Y", "--key-rates"),
        ("--key-rates 5Y", "needs a hedge"),
        ("--costs 5", "--holdings FILE"),
        ("--liability ten.csv --output ten.csv", "written over"),
    ] {
        desk.fails(&format!("{ALLOCATE} {flags}"), 2, &[words]);
    }
    desk.fails(&format!("{BACKTEST} --liability ten.csv --sweeps"), 2, &["not hedges"]);
}

#[test]
fn files_that_do_not_fit_are_named() {
    let desk = desk();
    for (flags, words) in [
        ("--liability ten.csv --holdings old.csv", "line 2 (A)"),
        ("--liability dollars.csv --holdings holdings.csv", "the liability is in USD"),
        ("--liability holdings.csv", "which --holdings takes"),
        ("--liability named.csv", "give holdings"),
        ("--liability ten.csv --curve zeros.csv", "is no saved curve"),
    ] {
        desk.fails(&format!("{ALLOCATE} {flags}"), 1, &[words]);
    }
}
