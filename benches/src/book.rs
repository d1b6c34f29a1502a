//! A file of consumer loans through every scenario of economic value and of income.

use std::io::{self, Write};
use std::path::Path;
use std::process::Command;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use tenorline::prelude::*;

use crate::files::{on_disk, peak_megabytes};
use crate::harness::{Report, assert_agree, number, peer};

const TODAY: Date = date(2025, 1, 15);
const RATE: f64 = 0.03;
const LOANS: usize = 1_000_000;
/// The peer takes about as long for these as we do for all.
const PEERS_LOANS: usize = 50_000;
const ROUNDS: usize = 6;

pub(crate) fn loans(report: &mut Report) {
    let file = on_disk(|out| write_loans(out, LOANS, true));
    let (mut one, mut two, mut peers) = (Vec::new(), Vec::new(), f64::INFINITY);
    // A shared machine's speed drifts, so the three take turns.
    for _ in 0..ROUNDS {
        one.push(measured(file.path(), 1));
        two.push(measured(file.path(), 2));
        peers = peers.min(peers_seconds());
    }
    let [one, two] = [one, two].map(fastest);
    assert_eq!(one["result"], two["result"]);
    let seconds = number(&one["seconds"]);
    let task = "A loan of a million, from the file through both measures";
    report.ratio(task, "QuantLib, one value", [seconds / LOANS as f64, peers], 20.0);
    let gain = seconds / number(&two["seconds"]);
    report.check("A million loans on two threads", format!("{gain:.2} times as fast"));

    let file = on_disk(|out| write_loans(out, 10 * LOANS, true));
    let large = fastest((0..3).map(|_| measured(file.path(), 1)).collect());
    report.growth("10 times a million loans", [seconds, number(&large["seconds"])]);
    let [small, large] =
        [&two, &large].map(|run| match peak_megabytes(run["status"].as_str().unwrap()) {
            Some(peak) => format!("{peak:.0} MB"),
            None => "known only on Linux".into(),
        });
    report
        .check("Resident memory for a million loans, and for ten", format!("{small}, and {large}"));
}

/// QuantLib's time for one loan, once its total has agreed with ours. It has no prepayment.
fn peers_seconds() -> f64 {
    let file = on_disk(|out| write_loans(out, PEERS_LOANS, false));
    let answer =
        peer("book", "loans", &json!({ "today": TODAY, "rate": RATE, "path": file.path() }));
    let ours = number(&measured(file.path(), 1)["result"]["eve"]["base"]["EUR"]);
    assert_agree(&[ours], &answer["value"], 1e-11);
    number(&answer["seconds"]) / PEERS_LOANS as f64
}

/// The output of one run, in a process of its own.
fn measured(path: &Path, threads: usize) -> Value {
    let output = Command::new(env!("CARGO_BIN_EXE_measure-book"))
        .arg(path)
        .args([TODAY.to_string(), RATE.to_string()])
        .env("RAYON_NUM_THREADS", threads.to_string())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn fastest(runs: Vec<Value>) -> Value {
    runs.into_iter().min_by(|a, b| number(&a["seconds"]).total_cmp(&number(&b["seconds"]))).unwrap()
}

/// Monthly annuities with 6 to 60 months left, each with its own balance and rate.
fn write_loans(out: &mut impl Write, loans: usize, are_prepaid: bool) -> io::Result<()> {
    const PRODUCTS: [(&str, u8); 4] =
        [("car", 12), ("card refinancing", 18), ("home", 9), ("personal", 15)];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(14);
    writeln!(
        out,
        "id,product,type,side,currency,balance,repayment,rate,frequency,maturity,day_count,\
         prepayment,new_term,new_margin"
    )?;
    for id in 0..loans {
        let (product, prepayment) = PRODUCTS[random.random_range(0..PRODUCTS.len())];
        let month = Month::of(TODAY).plus(random.random_range(6..=60));
        writeln!(
            out,
            "L{id:08},{product},loan,asset,EUR,{:.2},annuity,{:.2},1M,{},30E/360,{},{}M,6.5",
            random.random_range(500.0..40_000.0),
            random.random_range(5.0..25.0),
            date(month.year(), month.month(), random.random_range(1..=28)),
            if are_prepaid { prepayment } else { 0 },
            if id % 3 == 0 { 60 } else { 36 },
        )?;
    }
    Ok(())
}
