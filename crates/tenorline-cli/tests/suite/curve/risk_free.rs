//! `curve --ufr` on made-up rates, against hand calculations and the library.

use serde_json::{Value, json};
use tenorline::prelude::*;

use super::{QUOTES, assert_near, assert_noticed};
use crate::Desk;

const RATES: [(f64, f64); 5] =
    [(1.0, 0.021), (5.0, 0.025), (10.0, 0.028), (20.0, 0.031), (30.0, 0.029)];
const SMITH_WILSON: &str = "curve r.csv --date 2025-12-31 --ufr 3.3 --llp 20";
const FROM_2027: &str =
    "curve r.csv --date 2025-12-31 --method ultimate-forward --ufr 3.3 --fsp 20";

fn desk() -> Desk {
    Desk::with(&[
        ("r.csv", "tenor,rate\n1Y,2.1\n5Y,2.5\n10Y,2.8\n20Y,3.1\n30Y,2.9\n"),
        ("flat.csv", "maturity,rate\n1,3.4\n5,3.4\n10,3.4\n20,3.4\n"),
        ("history.csv", "date,1Y,10Y\n2025-11-28,2,3\n2025-12-31,2.1,2.8\n"),
        ("q.csv", QUOTES),
        ("shocks.csv", "maturity,s_up,b_up,s_down,b_down\n1,50,2,40,1\n20,20,1,30,0.5\n"),
        ("wild.csv", "maturity,s_up,b_up,s_down,b_down\n1,50,200,40,100\n"),
        ("flows.csv", "time,amount\n60,1000\n"),
        ("book.csv", "type,side,balance,rate,frequency,maturity\nbond,asset,100,3,1Y,2085-12-31\n"),
    ])
}

fn curve(line: &str) -> Value {
    desk().json(line)["curves"][0].take()
}

/// The cells of the text's row that starts with this `label`.
fn cells<'a>(text: &'a str, label: &str) -> Vec<&'a str> {
    let mut rows = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    rows.find(|row| row.len() > 6 && row[0] == label && row[1].starts_with("0.")).unwrap()
}

#[test]
fn rates_at_the_ultimate_one_stay_there_and_are_shocked_by_the_regulations_shares() {
    let line = "curve flat.csv --date 2025-12-31 --quote par --ufr 3.3 --cra 10 --at 1Y,20Y,150Y";
    let json = desk().json(line);
    let curve = &json["curves"][0];
    let shocked = [(1, 0.0561, 0.00825), (20, 0.043, 0.02343), (150, 0.043, 0.0264)];
    for (place, (years, up, down)) in shocked.into_iter().enumerate() {
        let continuous = 1.033_f64.ln();
        for (key, expected) in [
            ("discount", 1.033_f64.powi(-years)),
            ("zero", continuous),
            ("forward", continuous),
            ("par", 0.033),
            ("zero_annual", 0.033),
            ("basic_annual", 0.033),
            ("up_annual", up),
            ("down_annual", down),
        ] {
            assert_near(&curve["rates"][place][key], expected, 1e-11);
        }
    }
    let parameters = json!({
        "method": "smith-wilson", "ufr": 0.033, "llp": 20.0, "va": 0.0, "convergence_point": 60.0,
    });
    for (key, value) in parameters.as_object().unwrap() {
        assert_eq!((&curve[key], &json["assumptions"][key]), (value, value), "{key}");
    }
    assert_eq!((&curve["alpha"], &curve["shocks"]), (&json!(0.05), &json!("current")));
    assert_eq!(json["assumptions"]["cra"], 0.001);

    let text = desk().text(line);
    let expected = ["1Y", "0.96805421", "3.3000", "5.6100", "0.8250", "3.2467", "3.3000"];
    assert_eq!(cells(&text, "1Y"), expected);
    let csv = desk().text(&format!("{line} --format csv"));
    let rows: Vec<Vec<&str>> = csv.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!(rows[0][7..], ["par", "zero_annual", "basic_annual", "up_annual", "down_annual"]);
    for (key, cell) in rows[0].iter().zip(&rows[1]).skip(3) {
        assert_near(&curve["rates"][0][key], cell.parse().unwrap(), 1e-12);
    }
}

#[test]
fn par_rates_of_any_frequency_give_the_librarys_curve() {
    for frequency in [Frequency::Annual, Frequency::Semiannual, Frequency::Quarterly] {
        let quotes = RATES.map(|(years, rate)| Quote::par(years, rate, frequency).unwrap());
        let settings = SmithWilson::new(0.033).last_liquid_point(20.0).convergence_point(50.0);
        let settings = settings.credit_adjustment(0.001).volatility_adjustment(-0.0005);
        let expected = settings.fit(&quotes).unwrap();

        let json = desk().json(&format!(
            "{SMITH_WILSON} --quote par --compounding {frequency} --cra 10 --va -5 \
             --convergence-point 50Y --at 70Y"
        ));
        let curve = &json["curves"][0];
        assert_near(&curve["alpha"], expected.alpha(), 0.0);
        assert_near(&curve["basic_alpha"], expected.basic().alpha(), 0.0);
        assert_near(&curve["rates"][0]["discount"], expected.discount(70.0).unwrap(), 1e-13);
        assert_near(&curve["rates"][0]["par"], expected.par_rate(70.0, frequency).unwrap(), 1e-13);
        let nodes = curve["nodes"].as_array().unwrap();
        assert_eq!((nodes.len(), &nodes[1]["quote"]), (4, &json!("5Y")));
        assert_near(&nodes[1]["discount"], expected.discount(5.0).unwrap(), 1e-13);
        assert_noticed(&json, "left out 1 quote beyond 20Y, the last liquid point");
    }
}

#[test]
fn zero_rates_are_annual_unless_stated() {
    let json = desk().json(&format!("{SMITH_WILSON} --at 10Y"));
    assert_near(&json["curves"][0]["rates"][0]["zero_annual"], 0.028, 1e-12);
    assert_eq!(json["assumptions"]["compounding"], "annual");
    assert_noticed(&json, "annual");
    let stated = curve(&format!("{SMITH_WILSON} --at 10Y --compounding continuous"));
    assert_near(&stated["rates"][0]["zero"], 0.028, 1e-12);
}

#[test]
fn the_volatility_adjustment_comes_on_top_of_the_shocks() {
    let line = format!("{SMITH_WILSON} --va 20");
    let (text, curve) = (desk().text(&line), curve(&line));
    // 2.8% rises by 42% of itself and falls by 31%.
    assert_eq!(cells(&text, "10Y")[2..6], ["3.0000", "2.8000", "4.1760", "2.1320"]);
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
    let alphas = format!("alpha of {}, or {} without", curve["alpha"], curve["basic_alpha"]);
    for words in ["rate to 10Y is 3.000%", &alphas, "(VA) of 20 bp"] {
        assert!(text.replace('\n', " ").contains(words), "{text}");
    }
}

#[test]
fn the_usual_maturities_reach_150_years_without_a_warning() {
    let json = desk().json("curve history.csv --date 2025-11-28 --ufr 3.3 --alpha 0.2");
    let rates = json["curves"][0]["rates"].as_array().unwrap();
    assert_near(&rates[0]["zero_annual"], 0.02, 1e-12);
    assert_eq!(rates[rates.len() - 1]["maturity"], 150.0);
    assert_eq!(json["curves"][0]["alpha"], 0.2);
    assert!(!json["notices"].to_string().contains("extrapolated"));
}

#[test]
fn the_method_of_2027_follows_its_formula() {
    let growth = |place: usize| RATES[place].0 * RATES[place].1.ln_1p();
    let llfr = 0.4 * (growth(3) - growth(2)) / 10.0 + 0.6 * (growth(4) - growth(3)) / 10.0;
    let omega = 0.033_f64.ln_1p();
    for (flag, alpha) in [
        ("", 0.11_f64),
        (" --alpha 40%", 0.4),
        (" --phase-in 2028", 0.182),
        (" --phase-in SEK=2028", 0.64),
    ] {
        let json =
            desk().json(&format!("{FROM_2027} --llfr-weights 20Y=0.4,30=60% --at 60Y{flag}"));
        let curve = &json["curves"][0];
        let beyond = 40.0 * omega + (llfr - omega) * (1.0 - (-40.0 * alpha).exp()) / alpha;
        assert_near(&curve["rates"][0]["zero"], (growth(3) + beyond) / 60.0, 1e-13);
        assert_near(&curve["llfr"], llfr, 1e-13);
        assert_eq!(
            (&curve["alpha"], &json["assumptions"]["alpha"]),
            (&json!(alpha), &json!(alpha))
        );
        assert_eq!(
            json["assumptions"]["llfr_weights"][1],
            json!({"maturity": 30.0, "weight": 0.6})
        );
        assert_eq!(curve["shocks"], "current");
        assert_noticed(&json, "--shock-table FILE");
    }
    assert_noticed(&desk().json(FROM_2027), "left out 1 quote beyond 20Y");
    let unweighted = format!("starts at {:.4}%", 10.0 * (growth(3) - growth(2)));
    assert!(desk().text(FROM_2027).replace('\n', " ").contains(&unweighted));
}

#[test]
fn a_table_gives_the_amended_shocks() {
    let json = desk().json(&format!("{FROM_2027} --shock-table shocks.csv --at 1Y,20Y"));
    let curve = &json["curves"][0];
    let expected =
        [(0.021 * 1.5 + 0.02, 0.021 * 0.6 - 0.01), (0.031 * 1.2 + 0.01, 0.031 * 0.7 - 0.005)];
    for (place, (up, down)) in expected.into_iter().enumerate() {
        assert_near(&curve["rates"][place]["up_annual"], up, 1e-13);
        assert_near(&curve["rates"][place]["down_annual"], down, 1e-13);
    }
    assert_eq!(curve["shocks"], "amended");
    assert_eq!(json["assumptions"]["shock_table"], "shocks.csv");
    let cleaned = desk().text("inspect shocks.csv --format csv");
    assert_eq!(cleaned, desk().read("shocks.csv"));
}

#[test]
fn market_quotes_give_one_indexs_swaps_as_par_rates() {
    desk().fails("curve q.csv --ufr 3.3", 1, &["--where index=ESTR or --where index=EURIBOR6M"]);
    let json = desk().json("curve q.csv --ufr 3.3 --cra 10 --where index=ESTR --at 1Y,5Y,10Y");
    for (place, quote) in [0.019, 0.021, 0.0245].into_iter().enumerate() {
        assert_near(&json["curves"][0]["rates"][place]["par"], quote - 0.001, 1e-12);
    }
    assert_noticed(&json, "left out 1 quote, first the ESTR ON deposit");
    assert!(desk().text("curve --ufr 3.3 --llp 20").contains("EURIBOR6M"));
}

#[test]
fn a_saved_curve_comes_back_exactly_and_is_never_too_short() {
    for (line, shocks) in [(SMITH_WILSON, ""), (FROM_2027, " --shock-table shocks.csv")] {
        let desk = desk();
        let fitted = desk.json(&format!("{line} --va 20 --at 60Y --save c.json{shocks}"));
        let saved = desk.json(&format!("curve c.json --at 60Y{shocks}"));
        for key in ["rates", "alpha", "basic_alpha", "llfr", "shocks"] {
            assert_eq!(fitted["curves"][0][key], saved["curves"][0][key], "{key}");
        }
        let eve = desk.json("eve flows.csv --curve c.json --currency EUR --tier1 100");
        let discount = fitted["curves"][0]["rates"][0]["discount"].as_f64().unwrap();
        let change = 1000.0 * discount * (-60.0 * 0.0225_f64).exp_m1();
        assert_near(&eve["scenarios"][0]["change"], change, 1e-9);
        let book = desk.json("book book.csv --curve EUR=c.json --tier1 100");
        for json in [saved, eve, book] {
            assert!(!json["notices"].to_string().contains("extrapolat"), "{}", json["notices"]);
        }
    }
}

#[test]
fn a_credit_adjustment_of_eiopas_own_rates_gets_a_warning() {
    let sheet = ",Euro\n,EUR_31_12_2025_SWP_LLP_3_EXT_57_UFR_3.30\nCoupon_freq,1\nLLP,3\n\
        Convergence,57\nUFR,3.3\nalpha,0.1\nCRA,10\nVA,n/a\n1,0.021\n2,0.022\n3,0.023\n";
    let json = Desk::with(&[("e.csv", sheet)]).json("curve e.csv --ufr 3.3 --cra 10 --at 2Y");
    assert_near(&json["curves"][0]["rates"][0]["zero_annual"], 0.021, 1e-12);
    assert_noticed(&json, "leave out --cra");
}

#[test]
fn the_report_draws_the_shocks() {
    let desk = desk();
    desk.text(&format!("{SMITH_WILSON} --report r.html"));
    let page = desk.read("r.html");
    assert!(page.contains("The risk-free curve and its shocks") && page.contains("3.9760"));
}

#[test]
fn a_slip_of_units_names_the_remedy() {
    for (flags, words) in [
        ("--ufr 0.033", "write 3.3 for 3.3%"),
        ("--ufr 330", "in percent"),
        ("--ufr 3.3 --cra 0.001", "basis points"),
        ("--ufr 3.3 --cra -10", "from 0 to 500"),
        ("--ufr 3.3 --va 0.2", "write 0.2bp"),
        ("--ufr 3.3 --alpha 11", "such as 0.11"),
        ("--ufr 3.3 --llfr-weights 20Y=33", "such as 5%"),
        ("--ufr 3.3 --phase-in 2026", "2027 or later"),
        ("--ufr 3.3 --phase-in NOK=2028", "SEK=2028"),
    ] {
        desk().fails(&format!("curve r.csv {flags}"), 2, &[words]);
    }
    let meant = curve("curve r.csv --ufr 0.2% --va 0.5bp");
    assert_eq!((&meant["ufr"], &meant["va"]), (&json!(0.002), &json!(0.00005)));
}

#[test]
fn no_flag_is_ignored() {
    let desk = desk();
    for flag in
        ["--method smith-wilson", "--llp 20", "--cra 10", "--va 9", "--shock-table shocks.csv"]
    {
        desk.fails(&format!("curve r.csv {flag}"), 2, &["as in --ufr 3.3"]);
    }
    desk.text(&format!("{SMITH_WILSON} --save c.json"));
    for (line, flags, words) in [
        (SMITH_WILSON, "--llfr-weights 20Y=1", "--method ultimate-forward"),
        (SMITH_WILSON, "--phase-in 2028", "--method ultimate-forward"),
        (SMITH_WILSON, "--shock-table shocks.csv", "--method ultimate-forward"),
        (SMITH_WILSON, "--alpha 0.1 --convergence-point 60", "cannot be used with"),
        (SMITH_WILSON, "--interpolation linear-zero", "leave out"),
        (SMITH_WILSON, "--discount ESTR", "market curves"),
        (FROM_2027, "--convergence-point 60", "is for smith-wilson"),
        (FROM_2027, "--alpha 0.1 --phase-in 2028", "cannot be used with"),
        (FROM_2027, "--shock-table shocks.csv --save shocks.csv", "shocks.csv"),
        ("curve r.csv", "--method ultimate-forward --ufr 3.3", "--fsp 20"),
        ("curve c.json", "--va 10", "leave out --va"),
        ("curve c.json", "--shock-table shocks.csv", "--method ultimate-forward"),
        ("curve r.csv", "shocks.csv", "--shock-table"),
    ] {
        desk.fails(&format!("{line} {flags}"), 2, &[words]);
    }
}

#[test]
fn settings_that_the_rates_cannot_meet_are_named() {
    for (line, flags, words) in [
        ("curve r.csv", "--ufr 3.3 --llp 22", "such as 20Y"),
        (SMITH_WILSON, "--convergence-point 15", "after the last liquid point"),
        (FROM_2027, "--llfr-weights 20Y=0.4,30Y=0.5", "the sum of the weights"),
        (FROM_2027, "--llfr-weights 20Y=0.4,40Y=0.6", "such as 30Y"),
        (FROM_2027, "--shock-table wild.csv", "wild.csv: b_up at 1 years"),
        (FROM_2027, "--shock-table r.csv", "s_up"),
    ] {
        desk().fails(&format!("{line} {flags}"), 1, &[words]);
    }
}
