//! `tenorline maturity`. The regressions' values are those of statsmodels, on returns from a
//! separate calculation.

use serde_json::{Value, json};

use crate::Desk;

const STUDY: &str = "maturity rates.csv --ladder 4 --risk-window 3";

/// Twenty years of rates in percent, by month and years to maturity.
fn desk_with(maturities: &[u8], rate: impl Fn(f64, f64) -> f64) -> Desk {
    let mut text = String::from("month");
    for years in maturities {
        text += &format!(",{years}Y");
    }
    for t in 0..240 {
        text += &format!("\n{}-{:02}", 2000 + t / 12, t % 12 + 1);
        for &years in maturities {
            text += &format!(",{:.4}", rate(f64::from(t), f64::from(years)));
        }
    }
    Desk::with(&[("rates.csv", &text)])
}

fn waves(t: f64, years: f64) -> f64 {
    3.0 + 1.5 * (t / 13.0).sin() + 0.2 * (t * t).sin() + years * (0.3 + 0.1 * (t / 7.0).cos())
}

fn desk() -> Desk {
    desk_with(&[1, 2, 3, 4], waves)
}

/// The text as one line, with single spaces.
fn prose(desk: &Desk, flags: &str) -> String {
    desk.text(format!("{STUDY} {flags}").trim()).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn notices(desk: &Desk, flags: &str) -> String {
    desk.json(&format!("{STUDY} {flags}"))["notices"].to_string()
}

/// The regressions of the market-value return.
fn market_returns(flags: &str) -> Vec<Value> {
    let json = desk().json(format!("{STUDY} --regressions {flags}").trim());
    let wanted =
        |column: &&Value| column["measure"] == "return" && column["perspective"] == "market-value";
    json["regressions"].as_array().unwrap().iter().filter(wanted).cloned().collect()
}

fn term<'a>(regression: &'a Value, name: &str) -> Option<&'a Value> {
    regression["terms"].as_array().unwrap().iter().find(|term| term["name"] == name)
}

#[track_caller]
fn near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() / expected - 1.0).abs() < 1e-7, "{found} against {expected}");
}

fn rising(t: f64, years: f64) -> f64 {
    1.0 + t / 30.0 + 0.05 * (t * t * years).sin()
}

#[test]
fn where_all_gaps_lost_the_headline_says_so() {
    let desk = desk_with(&[1, 2, 3, 4], rising);
    let text = prose(&desk, "");
    assert!(text.contains("all gaps lost (that of 1 year least) in earnings"), "{text}");
    assert!(text.contains("1 3Y *-0.20") && !text.contains("paid best"), "{text}");
    let summary = &desk.json(STUDY)["summaries"][1];
    assert_eq!(
        (&summary["all_lost"], &summary["ranking"]),
        (&json!(true), &json!("smallest-loss"))
    );
}

#[test]
fn h3_on_losses_comes_with_a_warning() {
    let notices = notices(&desk_with(&[1, 2, 3, 4], rising), "--regressions");
    assert!(notices.contains("every gap's mean earnings return"), "{notices}");
    assert!(notices.contains("H3 does not show which paid better"), "{notices}");
}

#[test]
fn a_single_gap_is_not_called_the_best() {
    let text = prose(&desk_with(&[1, 2, 3, 4], rising), "--funding 1");
    assert!(text.contains("the gap of 3 years lost 0.60% a year in earnings"), "{text}");
}

#[test]
fn the_headline_says_where_market_values_end() {
    let text = prose(&desk(), "");
    assert!(text.starts_with("From 2003-01 to 2019-12,"), "{text}");
    assert!(text.contains("In market value, to 2018-12,"), "{text}");
}

#[test]
fn each_period_names_its_own_ranking() {
    let text = prose(&desk(), "--period 2003-01:2005-12 --period 2008-01:2018-12");
    assert_eq!(
        text.matches("earnings gains are ranked by mean over volatility").count(),
        1,
        "{text}"
    );
    assert_eq!(text.matches("RAR is the mean").count(), 1, "{text}");
}

#[test]
fn a_term_has_its_stars() {
    let regression = &market_returns("")[0];
    let widest = term(regression, "gap3").unwrap();
    near(&widest["t"], 5.556316249);
    assert_eq!(widest["stars"], "***");
    assert!(prose(&desk(), "--regressions").contains("0.67*** 5.56"));
}

#[test]
fn a_verdict_has_its_evidence_in_every_form() {
    let verdict = &market_returns("")[0]["verdict"];
    assert_eq!((&verdict["hypothesis"], &verdict["decision"]), (&json!("H1"), &json!("supported")));
    near(&verdict["difference"], 0.6704398395);
    near(&verdict["p_value"], 4.27810505e-8);
    let desk = desk();
    let text = prose(&desk, "--regressions --report page.html");
    assert!(text.contains("H1 market supported gap 3 less gap 1 0.67 0.0000"), "{text}");
    assert!(desk.read("page.html").contains("gap 3 less gap 1"));
}

#[test]
fn breusch_godfrey_tests_the_least_squares_residuals() {
    for flags in ["--breusch-godfrey 4", "--breusch-godfrey 4 --ar 1"] {
        near(&market_returns(flags)[0]["breusch_godfrey"]["chi_squared"], 370.6568973);
    }
    assert!(prose(&desk(), "--regressions --breusch-godfrey 4").contains("370.66"));
}

/// From the full covariance matrix, orders 0 to 3 have criteria of −897, −1711, −1792 and −1785,
/// up to a constant.
#[test]
fn sic_chooses_the_ar_order() {
    let chosen = &market_returns("--ar-by-sic 3")[0];
    assert_eq!(chosen["ar_order"], 2);
    assert_eq!(chosen, &market_returns("--ar 2")[0]);
}

#[test]
fn an_order_at_its_limit_is_noticed() {
    assert!(notices(&desk(), "--regressions --ar-by-sic 1").contains("highest order allowed, 1"));
}

#[test]
fn the_slope_can_be_left_out() {
    let regression = &market_returns("--without-slope")[0];
    assert!(term(regression, "slope").is_none());
    near(&term(regression, "level").unwrap()["coefficient"], 0.532647936);
}

#[test]
fn the_split_goes_by_the_year_asked_for() {
    for (year, expected) in [
        ("preceding", [("up", 204, 0.1075910738), ("down", 372, 0.9790988401)]),
        ("following", [("up", 222, -0.3725248628), ("down", 354, 1.3245024495)]),
    ] {
        let found = market_returns(&format!("--split {year}"));
        for (i, (trend, rows, coefficient)) in expected.into_iter().enumerate() {
            assert_eq!((&found[i]["trend"], &found[i]["rows"]), (&json!(trend), &json!(rows)));
            near(&term(&found[i], "gap3").unwrap()["coefficient"], coefficient);
        }
    }
}

#[test]
fn the_text_names_the_assumptions_of_the_regressions() {
    let text = prose(&desk(), "--regressions --ar 1 --without-slope --split following");
    assert!(text.contains("AR(1) errors, without the slope"), "{text}");
    assert!(
        text.contains("the year following a position's opening. No change counts as falling"),
        "{text}"
    );
    assert!(text.contains("Level is the 1-year yield, and slope the longest"), "{text}");
}

#[test]
fn the_assumptions_hold_every_setting() {
    let json = desk().json(&format!("{STUDY} --to 2018-12 --regressions --split preceding"));
    let expected = json!({
        "quote": "par", "compounding": "annual", "to": "2018-12", "paper": false,
        "ladder": 4, "funding": [1, 2, 3], "risk_window": 3, "interpolate": false,
        "period": ["2000-01:2018-12"], "regressions": true, "ar": null, "ar_by_sic": null,
        "breusch_godfrey": null, "without_slope": false, "split": "preceding",
    });
    assert_eq!(json["assumptions"], expected);
}

#[test]
fn what_is_left_out_is_noticed() {
    let desk = desk();
    for (flags, words) in [
        ("--period 2010-01:2030-12", "returns for 2010-01:2019-12 only"),
        ("--period 2019-01:2019-12", "has no market values"),
        ("--period 2003-01:2006-12", "RAR rests on 12 of the 48 months"),
        ("--period 2003-01:2005-12 --regressions", "earnings risk in 2003-01:2005-12 is left out"),
        ("--regressions --split following", "opened after 2018-12"),
        ("--regressions --funding 1", "no verdict"),
        ("--period 2010-01:2011-12 --regressions --breusch-godfrey 30", "no Breusch-Godfrey"),
    ] {
        let notices = notices(&desk, flags);
        assert!(notices.contains(words), "{flags}: {notices}");
    }
}

#[test]
fn of_several_rates_in_a_month_the_last_counts() {
    let monthly = desk().read("rates.csv");
    let mut lines = monthly.lines();
    let mut text = lines.next().unwrap().replace("month", "date");
    for (month, rates) in lines.filter_map(|line| line.split_once(',')) {
        text += &format!("\n{month}-05,5.1,5.2,5.3,5.4\n{month}-20,{rates}");
    }
    let json = Desk::with(&[("rates.csv", &text)]).json(STUDY);
    assert_eq!(json["summaries"], desk().json(STUDY)["summaries"]);
    assert!(json["notices"].to_string().contains("each month counts with its last rates"));
}

#[test]
fn interpolated_maturities_are_named() {
    let notices = notices(&desk_with(&[1, 2, 4], waves), "--interpolate");
    assert!(notices.contains("the rates for 3Y are interpolated"), "{notices}");
}

#[test]
fn ar_errors_on_few_months_come_with_a_warning() {
    let notices = notices(&desk(), "--period 2010-01:2010-11 --regressions --ar 6");
    assert!(notices.contains("many peaks"), "{notices}");
}

#[test]
fn an_order_that_no_data_allow_is_a_usage_error() {
    for flag in ["--ar", "--ar-by-sic"] {
        desk().fails(&format!("{STUDY} --regressions {flag} 500"), 2, &["0..=100"]);
    }
}

#[test]
fn the_summary_stays_if_no_regression_can_be_run() {
    let line = format!("{STUDY} --period 2010-01:2010-02");
    let json = desk().json(&format!("{line} --regressions"));
    assert_eq!(json["summaries"], desk().json(&line)["summaries"]);
    assert_eq!(json["regressions"], json!([]));
    assert!(json["notices"].to_string().contains("try a longer --period, or --without-slope"));
}

#[test]
fn a_constant_curve_is_named_as_the_cause() {
    let notices = notices(&desk_with(&[1, 2, 3, 4], |_, years| years), "--regressions");
    assert!(notices.contains("its yields too steady"), "{notices}");
}

#[test]
fn few_months_give_a_warning_and_no_verdict() {
    let regression = &market_returns("--period 2010-01:2010-09")[0];
    assert_eq!((&regression["months"], &regression["few_months"]), (&json!(9), &json!(true)));
    assert_eq!(regression["verdict"], Value::Null);
    let notices = notices(&desk(), "--regressions --period 2010-01:2010-09");
    assert!(notices.contains("rest on only 9 months"), "{notices}");
}

#[test]
fn orders_that_cannot_be_fitted_are_left_out_of_the_choice() {
    let notices =
        notices(&desk(), "--regressions --funding 1 --period 2010-01:2010-08 --ar-by-sic 5");
    assert!(notices.contains("chosen among those that could be fitted"), "{notices}");
}

#[test]
fn the_papers_assumptions_are_recorded() {
    let mut text = String::from("month,1Y,2Y,3Y,4Y,5Y,6Y,7Y,8Y,9Y,10Y");
    for t in 8..569 {
        text += &format!("\n{}-{:02}", 1972 + t / 12, t % 12 + 1);
        for years in 1..=10 {
            let (t, years) = (f64::from(t), f64::from(years));
            text += &format!(",{:.4}", waves(t, years) + 0.2 * (t * t * (years + 1.0)).sin());
        }
    }
    let json = Desk::with(&[("rates.csv", &text)]).json("maturity rates.csv --paper");
    let expected = json!({
        "quote": "par", "compounding": "annual", "paper": true, "ladder": 10,
        "funding": [1, 2, 3, 4, 5, 6, 7, 8, 9], "risk_window": 10, "interpolate": false,
        "ar": 14, "split": "preceding",
    });
    assert_eq!(json["assumptions"], expected);
}

#[test]
fn no_flag_of_the_regressions_is_ignored() {
    let desk = desk();
    for flag in
        ["--ar 2", "--ar-by-sic 2", "--breusch-godfrey 2", "--without-slope", "--split following"]
    {
        desk.fails(&format!("maturity rates.csv {flag}"), 2, &["--regressions"]);
        desk.fails(&format!("maturity rates.csv --paper {flag}"), 2, &["--paper"]);
    }
}

#[test]
fn a_part_month_is_left_out() {
    let whole = tenorline::io::rates_to_csv(&tenorline::alm::samples::par_yields().unwrap());
    let part = format!("{whole}2025-01-03{}\n", ",9".repeat(12));
    let desk = Desk::with(&[("whole.csv", &whole), ("part.csv", &part)]);
    let [whole, part] = ["maturity whole.csv", "maturity part.csv"].map(|line| desk.json(line));
    assert_eq!(whole["returns"], part["returns"]);
    assert!(part["notices"].to_string().contains("2025-01 is only part of a month"));
}
