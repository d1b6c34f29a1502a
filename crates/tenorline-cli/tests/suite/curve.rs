//! `curve`, against hand calculations and the library.

mod eiopa;
mod ore;
mod risk_free;
mod slips;

use serde_json::Value;
use tenorline::instruments::MarketCurves;
use tenorline::prelude::*;

use crate::Desk;

const TODAY: Date = date(2025, 9, 16);
const QUOTES: &str = "date,index,instrument,tenor,rate\n2025-09-16,ESTR,deposit,ON,1.92\n\
    2025-09-16,ESTR,ois,1Y,1.9\n2025-09-16,ESTR,ois,5Y,2.1\n2025-09-16,ESTR,ois,10Y,2.45\n\
    2025-09-16,EURIBOR6M,swap,1Y,2.1\n2025-09-16,EURIBOR6M,swap,5Y,2.35\n2025-09-16,EURIBOR6M,swap,10Y,2.65\n";
const DOLLARS: &str = "index,tenor,rate\nSOFR,1Y,3.6\nSOFR,5Y,3.2\nSOFR,10Y,3.5\n";
const SWAPS: &str = "id,index,side,notional,rate,start,tenor\nrunning,EURIBOR6M,pay,1e7,2.4,2025-06-18,7Y\n\
    quoted,ESTR,receive,5e6,2.1,,5Y\nover,ESTR,pay,1e6,1,2020-01-15,2Y\n";
const FIXINGS: &str = "date,rate\n2025-06-16,2.05\n";
const FLOWS: &str = "date,amount\n2026-03-31,-400\n2033-06-30,1000\n";
const PLAIN: &str = "tenor,rate\n1Y,2\n2Y,3\n";

fn desk() -> Desk {
    Desk::with(&[
        ("q.csv", QUOTES),
        ("usd.csv", DOLLARS),
        ("s.csv", SWAPS),
        ("f.csv", FIXINGS),
        ("flows.csv", FLOWS),
        ("plain.csv", PLAIN),
    ])
}

/// The curves of [`QUOTES`].
fn library() -> MarketCurves {
    let (estr, euribor) = (RateIndex::estr(), RateIndex::euribor_6m());
    let mut quotes = vec![MarketQuote::deposit(&estr, TradeTerm::OVERNIGHT, 0.0192).unwrap()];
    for (index, rates) in [(estr, [0.019, 0.021, 0.0245]), (euribor, [0.021, 0.0235, 0.0265])] {
        for (years, rate) in [1, 5, 10].into_iter().zip(rates) {
            quotes.push(MarketQuote::swap(&index, Tenor::years(years), rate).unwrap());
        }
    }
    Bootstrap::new(TODAY).fit(&quotes).unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value}, not {expected}");
}

#[track_caller]
fn assert_noticed(json: &Value, words: &str) {
    assert!(json["notices"].to_string().contains(words), "{}", json["notices"]);
}

#[test]
fn every_quote_comes_back_as_par_in_every_interpolation() {
    let quoted = [[0.019, 0.021, 0.0245], [0.021, 0.0235, 0.0265], [0.036, 0.032, 0.035]];
    let schemes = "log-linear-discount linear-zero natural-cubic not-a-knot-cubic monotone-convex";
    for scheme in schemes.split(' ') {
        let json =
            desk().json(&format!("curve q.csv usd.csv --at 1Y,5Y,10Y --interpolation {scheme}"));
        for (place, rates) in quoted.iter().enumerate() {
            for (row, &rate) in rates.iter().enumerate() {
                assert_near(&json["curves"][place]["rates"][row]["par"], rate, 1e-11);
            }
        }
        assert_eq!(json["assumptions"]["interpolation"], scheme);
        assert_eq!(json["assumptions"]["discount"], serde_json::json!(["ESTR", "SOFR"]));
        assert_eq!(json["curves"][1]["discounted_on"], "ESTR");
        assert!(!json["notices"].to_string().contains("extrapolated"));
    }
}

#[test]
fn a_deposit_sets_its_node_and_its_rates_as_by_hand() {
    let json = desk().json("curve q.csv --at 2025-09-17,10Y");
    let (curve, growth) = (&json["curves"][0], 1.0 + 0.0192 / 360.0_f64);
    assert_eq!(json["date"], "2025-09-16");
    assert_eq!(
        (&curve["nodes"][0]["date"], &curve["nodes"][0]["quote"]),
        (&"2025-09-17".into(), &"ON deposit".into())
    );
    assert_near(&curve["nodes"][0]["discount"], 1.0 / growth, 1e-14);
    let night = &curve["rates"][0];
    assert_near(&night["maturity"], 1.0 / 365.0, 0.0);
    assert_near(&night["zero"], 365.0 * growth.ln(), 1e-11);
    assert_near(&night["forward"], 365.0 * growth.ln(), 1e-11);
    assert!(night["par"].is_null());
    assert_near(
        &curve["rates"][1]["discount"],
        library().discount_curve().discount(10.0).unwrap(),
        1e-14,
    );
}

#[test]
fn plain_rates_give_the_curve_of_their_day() {
    let desk = Desk::with(&[
        ("plain.csv", PLAIN),
        ("days.csv", "date,1Y,2Y\n2025-01-15,1,2\n2025-01-16,3,4\n"),
    ]);
    let json = desk.json("curve plain.csv --quote par --date 2025-09-16");
    let curve = &json["curves"][0];
    assert!(curve["index"].is_null());
    assert_eq!(curve["nodes"][1]["date"], "2027-09-16");
    assert_near(&curve["nodes"][1]["discount"], (1.0 - 0.03 / 1.02) / 1.03, 1e-12);
    assert_near(&curve["rates"][4]["par"], 0.03, 1e-12);

    for (flag, zero) in [("", 0.04), (" --date 2025-01-15", 0.02)] {
        let json = desk.json(&format!("curve days.csv --at 2Y{flag}"));
        assert_near(&json["curves"][0]["rates"][0]["zero"], zero, 1e-15);
    }
    desk.fails("curve days.csv --date 2025-01-20", 1, &["--date 2025-01-16"]);
    assert_noticed(&desk.json("curve plain.csv"), "today");
}

#[test]
fn swaps_have_the_librarys_values_and_a_quoted_one_is_its_own_hedge() {
    let json = desk().json("curve q.csv --swaps s.csv --fixings EURIBOR6M=f.csv");
    let euribor = RateIndex::euribor_6m().with_fixings([(date(2025, 6, 16), 0.0205)]).unwrap();
    let term = TradeTerm::starting(date(2025, 6, 18), Tenor::years(7));
    let risk = library().risk(&euribor.pay_fixed(1e7, 0.024, TODAY, term).unwrap()).unwrap();
    let swaps = &json["swaps"];
    assert_near(&swaps[0]["npv"], risk.npv, 1e-6);
    assert_near(&swaps[0]["dv01"], risk.total(), 1e-6);
    // 90 actual days of the fixing, less 88 days by 30/360 of the fixed rate.
    assert_near(&swaps[0]["accrued"], 1e7 * (0.0205 * 90.0 - 0.024 * 88.0) / 360.0, 1e-6);
    assert_near(&swaps[1]["par_rate"], 0.021, 1e-11);
    assert!(swaps[2]["npv"] == 0.0 && swaps[2]["par_rate"].is_null());
    assert_noticed(&json, "has matured");
    assert_eq!(json["risk"][6]["quote"], "10Y swap");
    assert_near(&json["risk"][6]["dv01"], risk.dv01s[6], 1e-6);

    let json = desk().json("curve q.csv --swaps s.csv --where s.csv=id=quoted");
    let [hedge] = &json["hedge"].as_array().unwrap()[..] else { panic!("{}", json["hedge"]) };
    assert_eq!((&hedge["quote"], &hedge["side"]), (&"5Y OIS".into(), &"pay".into()));
    assert_near(&hedge["notional"], 5e6, 1e-3);
}

#[test]
fn the_text_fits_and_says_what_discounts() {
    let desk = desk();
    let text =
        desk.text("curve q.csv usd.csv --swaps s.csv --fixings EURIBOR6M=f.csv --report r.html");
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
    assert!(
        text.replace('\n', " ").contains("discounted in EUR on ESTR and in USD on SOFR"),
        "{text}"
    );
    assert_eq!(desk.read("r.html").matches("<svg").count(), 4);
    let json = desk.json("curve q.csv --discount euribor6m");
    assert_eq!(json["curves"][1]["discounted_on"], "EURIBOR6M");
}

#[test]
fn extrapolation_is_named_wherever_it_is_used() {
    let long = format!("{QUOTES}2025-09-16,EURIBOR6M,swap,20Y,2.8\n");
    let swap = "id,index,side,notional,rate,tenor\nfar,ESTR,pay,100,2,15Y\n";
    let desk = Desk::with(&[("q.csv", QUOTES), ("long.csv", &long), ("s.csv", swap)]);
    for (line, user) in [
        ("curve long.csv", "EURIBOR6M 20Y swap"),
        ("curve q.csv --at 11Y", "--at 11Y"),
        ("curve q.csv --swaps s.csv", "far"),
    ] {
        let json = desk.json(line);
        assert_noticed(&json, "the ESTR curve is extrapolated");
        assert_noticed(&json, user);
        desk.fails(
            &format!("{line} --extrapolation refuse"),
            1,
            &[user, "--extrapolation flat-forward"],
        );
    }
}

#[test]
fn eve_values_on_the_saved_discount_curve() {
    let desk = desk();
    desk.text("curve q.csv --save eur.json");
    desk.text("curve q.csv usd.csv --save both.json");
    let flows = [(date(2026, 3, 31), -400.0), (date(2033, 6, 30), 1000.0)];
    let value = flows.npv(&library().market()).unwrap();
    let eve = "eve flows.csv --currency EUR --tier1 100 --curve";
    for curve in
        ["eur.json", "both.json#ESTR", "both.json --family EUR", "eur.json --date 2025-09-16"]
    {
        let json = desk.json(&format!("{eve} {curve}"));
        assert_near(&json["value"], value, 1e-10);
        assert_eq!(json["date"], "2025-09-16");
    }
    assert_noticed(&desk.json(&format!("{eve} eur.json --quote par")), "no effect on the saved");
    assert_noticed(&desk.json(&format!("{eve} both.json#USD")), "the curve is in USD");
    assert_noticed(&desk.json("eve --curve eur.json"), "extrapolated");
    desk.fails(&format!("{eve} both.json"), 1, &["--family ESTR or --family SOFR"]);
    desk.fails(&format!("{eve} eur.json --date 2025-09-17"), 1, &["of 2025-09-16", "--date"]);
    desk.fails(&format!("{eve} eur.json plain.csv"), 2, &["not merged"]);
    desk.fails("fit eur.json", 1, &["saved curves"]);

    let [made, again] =
        ["q.csv", "eur.json"].map(|file| desk.json(&format!("curve {file} --at 7Y")));
    assert_eq!(
        made["curves"][1]["rates"][0]["discount"],
        again["curves"][1]["rates"][0]["discount"]
    );
    assert_eq!(
        desk.json("inspect eur.json")["records"][3]["discount"],
        made["curves"][0]["nodes"][3]["discount"]
    );
}

#[test]
fn banks_take_a_saved_curve_as_they_take_its_rates() {
    let bank = "bank,date,position,bucket,amount\nA,2024-12-31,loans,1-5Y,1000\n\
                A,2024-12-31,overnight-deposits,,900\nA,2024-12-31,tier1,,100\n";
    let desk = Desk::with(&[("b.csv", bank), ("r.csv", "date,1Y,5Y,30Y\n2024-12-31,4,4.2,4.5\n")]);
    desk.text(
        "curve r.csv --quote par --compounding semiannual --interpolation linear-zero \
               --extrapolation flat-zero --save c.json",
    );
    let [rates, saved] =
        ["r.csv", "c.json"].map(|file| desk.json(&format!("banks b.csv --treasury {file}")));
    assert_near(&saved["banks"][0]["change"], rates["banks"][0]["change"].as_f64().unwrap(), 1e-9);
}

#[test]
fn inspect_writes_what_reads_back_the_same() {
    let desk = desk();
    for (file, kind) in [
        ("q.csv", "quotes"),
        ("s.csv", "swaps"),
        ("f.csv --as fixings --family EURIBOR6M", "fixings"),
    ] {
        let json = desk.json(&format!("inspect {file}"));
        desk.text(&format!("inspect {file} --format csv --output clean-{kind}.csv"));
        assert_eq!(json["kind"], kind);
        assert_eq!(
            desk.json(&format!("inspect clean-{kind}.csv --as {kind}"))["records"],
            json["records"]
        );
    }
    let original = desk.json("curve q.csv --swaps s.csv --fixings EURIBOR6M=f.csv");
    let cleaned =
        desk.json("curve clean-quotes.csv --swaps clean-swaps.csv --fixings clean-fixings.csv");
    assert_eq!(cleaned["swaps"], original["swaps"]);
}

#[test]
fn quotes_and_plain_rates_are_not_taken_for_each_other() {
    let desk = Desk::with(&[
        ("usd.csv", DOLLARS),
        ("plain.csv", PLAIN),
        ("de.csv", &DOLLARS.replace("SOFR", "DE")),
    ]);
    assert_noticed(&desk.json("curve plain.csv"), "read as plain");
    assert_noticed(&desk.json("eve --curve usd.csv"), "if these are market quotes");
    desk.fails("curve usd.csv --quote zero", 2, &["market quotes"]);
    desk.fails("curve usd.csv plain.csv", 2, &["market quotes", "plain.csv holds rates"]);
    desk.fails("curve plain.csv --discount SOFR", 2, &["need market quotes"]);
    desk.fails("curve de.csv", 1, &["line 2", "\"DE\" is no known index", "family"]);
    assert_near(
        &desk.json("curve de.csv --role index=family --at 5Y")["curves"][0]["rates"][0]["zero"],
        0.032,
        1e-15,
    );
}

#[test]
fn each_error_names_its_cause_and_its_remedy() {
    let desk = desk();
    let write = |name: &str, text: String| std::fs::write(desk.0.path().join(name), text).unwrap();
    write("twice.csv", format!("{QUOTES}2025-09-16,ESTR,ois,60M,2.2\n"));
    write("days.csv", format!("{QUOTES}2025-09-17,ESTR,ois,1Y,2.2\n"));
    write("terms.csv", "index,tenor,rate\nEURIBOR3M,2Y,2\nEURIBOR6M,2Y,2.1\n".into());
    for (line, code, words) in [
        ("q.csv --swaps s.csv", 1, &["EURIBOR6M on 2025-06-16", "\"running\"", "--fixings"][..]),
        ("q.csv --swaps s.csv --fixings f.csv", 1, &["--fixings EURIBOR6M=f.csv"]),
        ("q.csv --swaps s.csv --fixings TONA=f.csv", 1, &["\"TONA\" is no known index"]),
        (
            "usd.csv --date 2025-09-16 --swaps s.csv",
            1,
            &["line 2", "EURIBOR6M, which has no quotes"],
        ),
        ("twice.csv", 1, &["line 4 and twice.csv, line 9", "ESTR 5Y OIS"]),
        ("days.csv", 1, &["2 days", "--date 2025-09-17"]),
        ("q.csv --date 2025-09-17", 1, &["none is of 2025-09-17", "--date 2025-09-16"]),
        ("q.csv --date 2025-09-16 --curve-date 2025-09-17", 2, &["--curve-date"]),
        ("terms.csv", 1, &["EURIBOR3M, EURIBOR6M", "--discount"]),
        ("q.csv --discount SOFR", 2, &["ESTR, EURIBOR6M"]),
        ("q.csv --at 2025-09-16", 2, &["after the curve's date"]),
        ("q.csv --at 0D", 2, &["a tenor such as"]),
        ("s.csv", 2, &["--swaps"]),
        ("q.csv --save q.csv", 2, &["is an input"]),
        ("q.csv --fixings ESTR=f.csv --save f.csv", 2, &["is an input"]),
    ] {
        desk.fails(&format!("curve {line}"), code, words);
    }
}
