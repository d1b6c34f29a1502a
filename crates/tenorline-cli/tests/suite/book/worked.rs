//! The worked book, against a separate calculation that counts months as twelfths of a year.

use serde_json::{Value, json};

use super::{SMALL, WORKED_BOOK, assert_says, book, desk, number, small_desk};
use crate::eve::{assert_near, assert_notice};

/// Each scenario's change in EUR, the floor's part of that, and the change in USD.
type Changes = [[f64; 3]; 6];

const BASEL: Changes = [
    [-41.033657, -0.957429, 7.764466],
    [55.589534, 10.103006, -8.503403],
    [-30.735201, 1.089125, 3.122343],
    [18.946873, 0.543022, -0.716454],
    [1.815237, -0.527842, 3.724834],
    [4.759579, 6.577062, -3.907857],
];
const EU: Changes = [
    [-42.815593, -0.929152, 7.764466],
    [35.558001, 8.101324, -8.503403],
    [-13.566557, 1.152438, 1.279528],
    [5.278535, 0.198357, 0.536980],
    [-0.860091, -0.379440, 3.724834],
    [1.224082, 4.470528, -3.907857],
];

/// The worked book with its floor taken out, which real dates do not move.
fn without_floor(rules: &str) -> Value {
    let desk = desk(&[("plain.csv", &WORKED_BOOK.replace("1.2,0.4,0,", "1.2,0.4,,"))]);
    desk.json(&book("plain.csv", &format!("--rules {rules} --standardised")))
}

fn whole(rules: &str, flags: &str) -> Value {
    desk(&[])
        .json(&book("book.csv", &format!("--rules {rules} --standardised --volatility 80{flags}")))
}

#[track_caller]
fn assert_within_share(value: &Value, expected: f64, share: f64) {
    assert_near(value, expected, share * expected.abs());
}

#[test]
fn economic_value_without_the_floor_agrees_to_1e_6() {
    for (rules, changes, weight_of_gains) in [("basel", BASEL, 0.0), ("eu", EU, 0.5)] {
        let eve = &without_floor(rules)["eve"];
        assert_near(&eve["base"]["EUR"], 181.000632 - 1.009681, 1e-6);
        assert_near(&eve["base"]["USD"], -0.685626, 1e-6);
        for (place, [euro, floor, dollar]) in changes.into_iter().enumerate() {
            let scenario = &eve["scenarios"][place];
            assert_near(&scenario["by_currency"]["EUR"], euro - floor, 1e-6);
            assert_near(&scenario["by_currency"]["USD"], dollar, 1e-6);
            let weighed = |change: f64| change.min(weight_of_gains * change);
            assert_near(&scenario["change"], weighed(euro - floor) + weighed(0.9 * dollar), 2e-6);
        }
        assert_eq!(eve["worst"], eve["scenarios"][0]["change"]);
        assert_eq!(eve["outlier"], true);
    }
}

#[test]
fn the_floor_and_income_agree_to_about_a_percent() {
    for (rules, eve, nii) in [("basel", -41.033657, -3.852266), ("eu", -39.321583, -3.354240)] {
        let json = whole(rules, "");
        assert_within_share(&json["currencies"][0]["total"]["options"]["base"], 1.009681, 0.015);
        assert_within_share(&json["eve"]["worst"], eve, 0.001);
        assert_within_share(&json["nii"]["base"]["EUR"], 14.348123, 0.01);
        assert_within_share(&json["nii"]["worst"], nii, 0.015);
        assert_eq!(json["nii"]["outlier"], false);
    }
}

#[test]
fn the_balances_reconcile_with_swaps_apart() {
    let row = |currency, side, rows, sum: f64| json!({"currency": currency, "side": side, "rows": rows, "read": sum, "left_out": 0.0, "measured": sum});
    let expected = json!([
        row("EUR", "assets", 5, 850.0),
        row("EUR", "liabilities", 4, 750.0),
        row("EUR", "swaps", 1, 100.0),
        row("USD", "assets", 1, 100.0),
        row("USD", "liabilities", 1, 100.0),
    ]);
    assert_eq!(whole("eu", "")["balances"], expected);
}

#[test]
fn the_headline_answers_both_tests() {
    let text = |rules| {
        desk(&[])
            .text(&book("book.csv", &format!("--standardised --volatility 80 --rules {rules}")))
    };
    assert_says(
        &text("eu"),
        &["in economic value, but not in income", "39.3% of Tier 1", "the limit is 5%"],
    );
    assert_says(
        &text("basel"),
        &["41.0% of Tier 1", "within the EU's limit of 5%, shown for comparison"],
    );
}

#[test]
fn a_contract_is_followed_down_to_its_flows() {
    let contract = &whole("basel", " --contract 2")["contract"];
    assert_eq!([&contract["file"], &contract["terms"]["product"]], ["book.csv", "bond held"]);
    assert_eq!(contract["line"], 3);
    assert_near(&contract["figures"]["eve"]["base"], 160.673920, 1e-6);
    assert_near(&contract["shares"]["eve"][0]["change"], -20.937862, 1e-6);
    assert_within_share(&contract["shares"]["eve"][0]["share"], 20.937862 / 41.033657, 0.001);

    let last = &contract["valuations"][1]["flows"][6];
    assert_eq!([&last["date"], &last["bucket"]], ["2032-01-15", "6-7Y"]);
    assert_near(&last["value"], 152.25 * (-6.5 * 0.0275_f64).exp(), 1e-10);
    assert_eq!(contract["valuations"].as_array().unwrap().len(), 7);

    let line = book("book.csv", "--standardised --contract 2");
    assert_says(&desk(&[]).text(&line), &["rate 1.5%", "2032-01-15 6-7Y 152.2500 6.5000 0.968022"]);
    assert_eq!(desk(&[]).text(&format!("{line} --format csv")).lines().count(), 1 + 7 * 7);
}

/// The files are the worked book without its swap, and the swap.
fn split_desk() -> crate::Desk {
    let (swap, rest): (Vec<&str>, Vec<&str>) =
        WORKED_BOOK.lines().partition(|row| row.contains("payer swap"));
    desk(&[("rest.csv", &rest.join("\n")), ("swap.csv", &format!("{}\n{}", rest[0], swap[0]))])
}

#[test]
fn a_hedge_is_shown_beside_the_book_alone() {
    let line = book("rest.csv", "--standardised --volatility 80 --hedge swap.csv");
    let (json, whole) = (split_desk().json(&line), whole("basel", ""));
    let (before, after) = (&json["eve"]["worst"], &json["hedged"]["eve"]["worst"]);
    assert_near(after, number(&whole["eve"]["worst"]), 1e-10);
    assert_near(before, number(after) - 18.126567, 1e-6);
    assert_near(&json["hedged"]["nii"]["worst"], number(&whole["nii"]["worst"]), 1e-10);
    assert_eq!(json["hedge_balances"][0]["read"], 100.0);
    assert_says(
        &split_desk().text(&line),
        &[
            "With the hedge, economic value loses up to 41.0% of Tier 1 (over",
            "the 5% limit within within",
        ],
    );
}

#[test]
fn several_files_are_added_up_and_none_twice() {
    let json = split_desk().json(&book("rest.csv swap.csv", "--standardised --volatility 80"));
    let whole = whole("basel", "");
    assert_near(&json["eve"]["worst"], number(&whole["eve"]["worst"]), 1e-10);
    assert_eq!(json["balances"], whole["balances"]);
    desk(&[]).fails(&book("book.csv ./book.csv", ""), 2, &["given twice"]);
}

#[test]
fn the_horizon_leaves_the_test_on_the_first_year() {
    let (year, longer) = (whole("eu", ""), whole("eu", " --horizon 3Y"));
    assert_eq!(longer, whole("eu", " --horizon 36"));
    assert_eq!(longer["months"][35], "2028-01-15");
    assert_near(&longer["nii_first_year"]["worst"], number(&year["nii"]["worst"]), 1e-10);
    assert!(number(&longer["nii"]["worst"]) < -5.0);
    assert_eq!(longer["nii"]["outlier"], false);
    assert_says(
        &desk(&[]).text(&book("book.csv", "--horizon 3Y")),
        &["5% test is on the first year"],
    );
}

/// The cores are those of Regulation (EU) 2024/857, Article 25.
#[test]
fn simplified_deposits_replace_the_stated_cores() {
    let json = whole("eu", " --simplified-deposits");
    let core = 300.0 * 0.6923 + 200.0 * 0.5385 + 100.0 * 0.3846;
    assert_near(&json["currencies"][0]["sight_deposits"]["core"], core, 1e-10);
    assert_notice(&json, "replaces the stable and runoff of 3 sight deposits");
}

#[test]
fn assumptions_by_product_stand_for_those_in_the_rows() {
    let bare = WORKED_BOOK.replace("retail,90,40,60M", ",,,");
    let products = "product,category,stable,pass_through,runoff\nsavings,retail,90,40,60M\n";
    let desk = desk(&[("bare.csv", &bare), ("products.csv", products)]);
    let flags = "--standardised --volatility 80 --assumptions products.csv";
    let (json, whole) = (desk.json(&book("bare.csv", flags)), whole("basel", ""));
    assert_eq!([&json["eve"], &json["nii"]], [&whole["eve"], &whole["nii"]]);
    assert_eq!(json["assumptions"]["products"]["savings"]["runoff"]["most"], 60.0);
    let words = ["line 9 (id 8)", "--assumptions FILE", "--simplified-deposits"];
    desk.fails(&book("bare.csv", ""), 1, &words);
}

#[test]
fn what_the_library_assumes_comes_with_its_flag() {
    let json = desk(&[]).json(&book("book.csv", ""));
    assert_notice(&json, "no volatility; give --volatility");
    let json = small_desk("S,bond,asset,EUR,100,0,2025-07-15,,\n").json(SMALL);
    assert_notice(&json, "new_term is missing");
    assert_notice(&json, "by product with --assumptions FILE");
}
