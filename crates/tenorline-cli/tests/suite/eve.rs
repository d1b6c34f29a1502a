//! `tenorline eve`.

use serde_json::{Value, json};

use crate::Desk;

const FLAT: &str = "date,1Y,5Y,10Y,30Y\n2024-12-31,2.5,2.5,2.5,2.5\n";
const FLOWS: &str = "time,amount\n1,-900\n10,1300\n";
const EVE: &str = "eve flows.csv --curve curve.csv --currency EUR --tier1 110";
const BANK: &str = "eve bank.csv --bank A --curve curve.csv --currency USD";

fn desk(flows: &str, curve: &str) -> Desk {
    Desk::with(&[("flows.csv", flows), ("curve.csv", curve)])
}

/// A bank with two reports, and a curve for each. The last curve is of the Friday before.
fn bank_desk() -> Desk {
    let bank = "bank,date,position,bucket,amount\nA,2022-09-30,securities,5-6M,100\nA,2022-09-30,tier1,,10\n\
                A,2022-12-31,securities,5-6M,700\nA,2022-12-31,tier1,,20\n";
    Desk::with(&[
        ("bank.csv", bank),
        ("curve.csv", "date,3M,30Y\n2022-09-30,3,3\n2022-12-30,4,4\n"),
    ])
}

#[track_caller]
pub(crate) fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value}, not {expected}");
}

#[track_caller]
pub(crate) fn assert_notice(json: &Value, words: &str) {
    assert!(json["notices"].to_string().contains(words), "{}", json["notices"]);
}

/// The text with single spaces, whatever its wrapping and columns.
pub(crate) fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn dated_payments_on_an_edge_are_slotted_as_the_same_years() {
    let line = format!("{EVE} --midpoints");
    let dated = desk("date,amount\n2034-12-31,100\n2025-03-31,-60\n", FLAT).json(&line);
    let timed = desk("time,amount\n10,100\n0.25,-60\n", FLAT).json(&line);
    assert_near(&dated["worst"], -14.95, 0.005);
    assert_eq!((&dated["outlier"], &dated["notices"]), (&json!(false), &json!([])));
    assert_eq!(dated, timed);
}

#[test]
fn rows_stay_gross_in_any_order() {
    let rows = ["1,100", "2,-100", "2,3", "2,100"];
    let run = |order: [usize; 4]| {
        desk(&format!("time,amount\n{}\n", order.map(|row| rows[row]).join("\n")), FLAT).json(EVE)
    };
    let result = run([0, 1, 2, 3]);
    assert_eq!([&result["gap"][7]["inflows"], &result["gap"][7]["outflows"]], [103.0, -100.0]);
    assert_eq!(result, run([3, 1, 0, 2]));
}

/// By hand: 100 in 30 years at the day before's 1.9%.
#[test]
fn a_day_with_one_quote_gives_way_to_the_day_before() {
    let curve = "date,1M,2Y,10Y,30Y\n2021-12-30,0.05,0.7,1.5,1.9\n2021-12-31,0.05,,,\n";
    let desk = desk("time,amount\n30,100\n", curve);
    let result = desk.json(EVE);
    assert_near(&result["value"], 100.0 * (-0.57_f64).exp(), 1e-10);
    assert_eq!([&result["date"], &result["curve_date"]], ["2021-12-31", "2021-12-30"]);
    assert_notice(&result, "2021-12-31 do not span the payments, so those of 2021-12-30");
    assert!(words(&desk.text(EVE)).contains("the curve of 2021-12-30"));
}

#[test]
fn par_yields_of_the_day_before_serve_too() {
    let curve = "observation_date,DGS1MO,DGS2,DGS10,DGS30\n2021-12-30,0.05,0.7,1.5,1.9\n2021-12-31,0.05,,,\n";
    let result = desk("time,amount\n30,100\n", curve)
        .json("eve flows.csv --curve curve.csv --currency USD --tier1 200");
    assert_near(&result["value"], 55.45, 0.005);
    assert_eq!(result["outlier"], false);
}

#[test]
fn a_short_curve_says_how_far_it_is_extrapolated() {
    let result = desk(FLOWS, "date,3M,6M\n2024-12-31,3.1,3.0\n").json(EVE);
    assert_eq!(
        result["notices"],
        json!(["rates are extrapolated to 10Y from data that end at 6M"])
    );
}

#[test]
fn the_eu_floor_with_the_sizes_of_2024_gets_a_notice() {
    let desk = desk(FLOWS, FLAT);
    assert_notice(&desk.json(&format!("{EVE} --eu-floor")), "--edition 2016");
    assert_eq!(desk.json(&format!("{EVE} --eu-floor --edition 2016"))["notices"], json!([]));
}

#[test]
fn flags_without_effect_get_a_notice() {
    let desk = desk(FLOWS, FLAT);
    assert_notice(&desk.json(&format!("{EVE} --deposit-life 3")), "no effect without --bank");
    assert_notice(&desk.json("eve --sizes 1,2,3 --edition 2016"), "--edition has no effect");
}

#[test]
fn nothing_later_than_the_date_is_used() {
    let result = bank_desk().json(&format!("{BANK} --date 2022-12-01"));
    assert_eq!([&result["date"], &result["curve_date"]], ["2022-09-30"; 2]);
    assert_near(&result["scenarios"][0]["change"], 100.0 * (-0.01_f64).exp_m1(), 1e-10);
    assert_notice(&result, "last report up to 2022-12-01 is of 2022-09-30");
    bank_desk().fails(&format!("{BANK} --date 2022-09-29"), 1, &["its first is of 2022-09-30"]);
}

#[test]
fn a_report_of_a_weekend_takes_fridays_curve() {
    let result = bank_desk().json(BANK);
    assert_eq!([&result["date"], &result["curve_date"]], ["2022-12-31", "2022-12-30"]);
}

#[test]
fn the_period_limits_reports_as_well_as_curves() {
    assert_eq!(bank_desk().json(&format!("{BANK} --to 2022-10 --date 2022-12-31"))["tier1"], 10.0);
}

#[test]
fn assumptions_hold_every_setting() {
    let expected = json!({
        "currency": "USD", "edition": "2024", "sizes": {"parallel": 0.02, "short": 0.03, "long": 0.0225},
        "eu_floor": false, "midpoints": true, "date": "2022-12-31", "tier1": 20.0, "bank": "A",
        "deposit_life": 3.0, "prepayment": 0.0, "horizon": 20, "latest_curve": false, "quote": "zero", "compounding": "continuous",
    });
    assert_eq!(
        bank_desk().json(&format!("{BANK} --midpoints --deposit-life 3"))["assumptions"],
        expected
    );
}

#[test]
fn the_text_names_the_life_of_a_banks_deposits() {
    let text = words(&bank_desk().text(&format!("{BANK} --deposit-life 3 --prepayment 6%")));
    assert!(
        text.contains("a mean life of 3 years") && text.contains("6.0% of mortgages"),
        "{text}"
    );
}

/// The latest day quotes 5% out to ten years, and one 29 days earlier 1% out to twenty.
const STALE: &str = "date,3M,1Y,5Y,10Y,20Y\n2024-12-02,1,1,1,1,1\n2024-12-31,5,5,5,5,\n";

/// By hand: the value of `flows` of times and amounts at a flat continuous `rate`.
fn value(flows: &[(f64, f64)], rate: f64) -> f64 {
    flows.iter().map(|(time, amount)| amount * (-rate * time).exp()).sum()
}

#[test]
fn a_small_or_immaterial_overshoot_keeps_the_latest_day() {
    for (time, amount) in [(10.1, 0.01), (20.0, 0.01), (11.5, 100.0)] {
        let flows = format!("time,amount\n1,-90\n9,130\n{time},{amount}\n");
        let result = desk(&flows, STALE).json(EVE);
        assert_near(
            &result["value"],
            value(&[(1.0, -90.0), (9.0, 130.0), (time, amount)], 0.05),
            1e-10,
        );
        assert_notice(&result, "from data that end at 10Y");
    }
}

#[test]
fn much_older_rates_are_a_warning_and_can_be_refused() {
    let desk = desk("time,amount\n20,100\n", STALE);
    assert_near(&desk.json(EVE)["value"], value(&[(20.0, 100.0)], 0.01), 1e-10);
    assert_notice(&desk.json(EVE), "29 days older may be far off; --latest-curve");
    let latest = desk.json(&format!("{EVE} --latest-curve"));
    assert_near(&latest["value"], value(&[(20.0, 100.0)], 0.05), 1e-10);
}

#[test]
fn an_older_day_that_reaches_little_further_is_not_taken() {
    let curve = "date,1Y,28Y,30Y\n2024-12-02,1,1,1\n2024-12-31,5,5,\n";
    assert_eq!(desk("time,amount\n50,100\n", curve).json(EVE)["curve_date"], "2024-12-31");
}

#[test]
fn streams_are_valued_on_the_date_of_their_report() {
    let curve = "date,1Y,30Y\n2022-12-30,4,4\n2023-10-31,5,5\n";
    let desk = desk("id,report,time,net\nA,2022-12-31,10,100\n", curve);
    assert_near(&desk.json(EVE)["value"], value(&[(10.0, 100.0)], 0.04), 1e-10);
    let moved = desk.json(&format!("{EVE} --date 2023-10-31"));
    assert_near(&moved["value"], value(&[(10.0, 100.0)], 0.05), 1e-10);
    assert_notice(&moved, "the report of 2022-12-31");
}

#[test]
fn streams_of_several_banks_or_reports_are_no_book() {
    for (row, cause) in
        [("B,2024-12-31", "streams of 2 banks"), ("A,2024-09-30", "several reports")]
    {
        let flows = format!("id,report,time,net\nA,2024-12-31,1,100\n{row},1,100\n");
        desk(&flows, FLAT).fails(EVE, 1, &[cause, "keep"]);
    }
}

#[test]
fn the_ids_of_trades_do_not_split_a_book() {
    let result = desk("id,time,amount\nA,1,100\nB,2,100\n", FLAT).json(EVE);
    assert_near(&result["value"], value(&[(1.0, 100.0), (2.0, 100.0)], 0.025), 1e-10);
}

#[test]
fn sizes_that_look_like_decimals_are_a_warning() {
    let (desk, line) = (desk(FLOWS, FLAT), "eve --sizes 0.02,0.03,0.01");
    assert_notice(&desk.json(line), "--sizes is in basis points");
    assert!(words(&desk.text(line)).contains("parallel 0.02, short 0.03 and long 0.01 bp"));
}

#[test]
fn a_day_without_a_curve_names_the_window_and_the_nearest() {
    let line = format!("{EVE} --date 2024-12-15");
    desk(FLOWS, FLAT).fails(&line, 1, &["7 days before", "nearest is of 2024-12-31"]);
}

#[test]
fn curve_parameters_are_extrapolated_beyond_thirty_years() {
    let curve = "date,BETA0,BETA1,BETA2,BETA3,TAU1,TAU2\n2024-12-31,4,-1,1,1,2,10\n";
    let notices = |years: u8| {
        desk(&format!("time,amount\n{years},100\n"), curve).json(EVE)["notices"].to_string()
    };
    assert!(notices(90).contains("extrapolated to 90Y from data that end at 30Y"));
    assert!(!notices(30).contains("extrapolated"));
}

#[test]
fn the_case_of_a_banks_id_does_not_matter() {
    assert_eq!(bank_desk().json(&BANK.replace("--bank A", "--bank a"))["tier1"], 20.0);
}

/// By hand, on a flat 0.5%. The EU's floor is -1.2% at ten years.
#[test]
fn rules_set_the_sizes_and_the_floor() {
    let desk = desk("time,amount\n10,100\n", "date,1Y,30Y\n2024-12-31,0.5,0.5\n");
    let change = |shift: f64| 100.0 * (-0.05_f64).exp() * (-10.0 * shift).exp_m1();
    for (rules, up, down) in [("basel", 0.0225, -0.0225), ("eu", 0.02, -0.017)] {
        let result = desk.json(&format!("{EVE} --rules {rules}"));
        assert_near(&result["scenarios"][0]["change"], change(up), 1e-10);
        assert_near(&result["scenarios"][1]["change"], change(down), 1e-10);
        assert_eq!(
            (&result["assumptions"]["rules"], &result["notices"]),
            (&json!(rules), &json!([]))
        );
    }
}

#[test]
fn flags_that_contradict_the_rules_are_wrong_usage() {
    let desk = desk(FLOWS, FLAT);
    desk.fails(&format!("{EVE} --rules eu --edition 2024"), 2, &["sizes of 2016", "--edition"]);
    desk.fails(&format!("{EVE} --rules basel --eu-floor"), 2, &["no floor", "--eu-floor"]);
    assert_eq!(desk.json(&format!("{EVE} --rules eu --edition 2016 --eu-floor"))["eu_floor"], true);
    assert_notice(&desk.json("eve --rules eu --sizes 200,250,100"), "only the floor");
}
