//! EIOPA's curves through the command line. It prints rates to 0.1 bp.

use serde_json::Value;

use super::assert_near;
use crate::Desk;

const TOLERANCE: f64 = 0.051e-4;

fn text(file: &str) -> String {
    let folder = std::env::var("TENORLINE_DATA").expect("TENORLINE_DATA must point to the data");
    std::fs::read_to_string(format!("{folder}/smith-wilson/{file}")).unwrap()
}

/// The cells of a file's rows that `start` so.
fn rows(file: &str, start: &str) -> Vec<Vec<String>> {
    let cells = |line: &str| line.split(',').map(String::from).collect();
    text(file).lines().skip(1).filter(|line| line.starts_with(start)).map(cells).collect()
}

fn joined(rows: &[Vec<String>], cell: impl Fn(&[String]) -> String) -> String {
    rows.iter().map(|row| cell(row)).collect::<Vec<_>>().join(",")
}

/// Requires the rates under a `key` to be the percentages in a `column` of the `printed` rows.
#[track_caller]
fn assert_printed(curve: &Value, key: &str, printed: &[Vec<String>], column: usize) {
    assert!(!printed.is_empty());
    for (place, row) in printed.iter().enumerate() {
        let percent: f64 = row[column].parse().unwrap();
        assert_near(&curve["rates"][place][key], percent / 100.0, TOLERANCE);
    }
}

#[test]
#[ignore = "needs TENORLINE_DATA"]
fn every_published_curve_comes_from_its_quotes_and_flags() {
    let all = rows("parameters.csv", "");
    assert_eq!(all.len(), 14);
    for row in all {
        let [date, currency, _, coupons, llp, point, ufr, cra, basic_alpha, va, alpha] = &row[..]
        else {
            panic!("{row:?}")
        };
        let start = format!("{date},{currency},");
        let quotes = rows("quotes.csv", &start).into_iter().map(|row| row[2..].join(",") + "\n");
        let desk = Desk::with(&[("q.csv", &format!("years,rate\n{}", String::from_iter(quotes)))]);
        let convention = match coupons.as_str() {
            "0" => "zero",
            "1" => "par",
            _ => "par --compounding semiannual",
        };
        let printed = rows("curves.csv", &start);
        let json = desk.json(&format!(
            "curve q.csv --date {date} --quote {convention} --ufr {ufr} --llp {llp} --cra {cra} \
             --va {va} --convergence-point {point} --at {}",
            joined(&printed, |row| row[2].clone())
        ));
        let curve = &json["curves"][0];
        assert_near(&curve["alpha"], alpha.parse().unwrap(), 0.0);
        assert_near(&curve["basic_alpha"], basic_alpha.parse().unwrap(), 0.0);
        assert_printed(curve, "basic_annual", &printed, 3);
        assert_printed(curve, "zero_annual", &printed, 4);
    }
}

#[test]
#[ignore = "needs TENORLINE_DATA"]
fn the_example_of_2027_comes_with_its_shocked_curves() {
    let (inputs, table) = (text("example-2027-inputs.csv"), text("shocks-2027.csv"));
    let desk = Desk::with(&[("q.csv", &inputs), ("shocks.csv", &table)]);
    let weights =
        joined(&rows("example-2027-inputs.csv", ""), |row| format!("{}={}", row[0], row[2]));
    let command = format!(
        "curve q.csv --method ultimate-forward --ufr 3.3 --fsp 20 --cra 10 --llfr-weights {weights}"
    );
    let swaps = desk.json(&format!("{command} --quote par"));
    assert_near(&swaps["curves"][0]["llfr"], 0.0322488713, 5e-11);

    let printed = rows("example-2027-shocked.csv", "");
    let at = joined(&printed, |row| row[0].clone());
    for (va, up, down) in [(0, 1, 3), (34, 2, 4)] {
        let json = desk.json(&format!("{command} --va {va} --shock-table shocks.csv --at {at}"));
        assert_printed(&json["curves"][0], "up_annual", &printed, up);
        assert_printed(&json["curves"][0], "down_annual", &printed, down);
    }
}
