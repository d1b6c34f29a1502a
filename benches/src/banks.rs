//! Every US bank over every quarter, from the compressed files.

use std::process::{Command, Stdio};

use tenorline::alm::banks::{BankStudy, DatedCurves};
use tenorline::prelude::*;
use tenorline_tests::{ZERO, data, rates};

use crate::harness::{Report, peak_bytes, timed, timed_on_all_threads};

pub(crate) fn panel(report: &mut Report) {
    let folder = data("call-reports/panel");
    let read = || Reader::new().balance_sheets(&[Source::path(&folder)]).unwrap().value.sheets;
    let study = || BankStudy::new(DatedCurves::from_rates(rates("us-treasury", ZERO)));
    let whole = || study().run(&read()).unwrap().summary.len();
    let (seconds, quarters) = timed_on_all_threads(whole);

    let files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    let (gzip, status) = timed(|| {
        Command::new("gzip").arg("-dc").args(&files).stdout(Stdio::null()).status().unwrap()
    });
    assert!(status.success());
    report.ratio(
        &format!("All banks, {quarters} quarters, from the files, all threads"),
        "`gzip -dc`",
        [seconds, gzip],
        0.2,
    );
    let alone = timed(whole).0;
    report.check(
        "All banks, on one thread",
        format!("{alone:.2} s, {:.1} times `gzip -dc`", alone / gzip),
    );
    report.check("All banks, heap", format!("{:.0} MB (limit 1,000)", peak_bytes(whole) / 1e6));

    let (all, study) = (read(), study());
    let tenth: Vec<_> = all
        .iter()
        .filter(|sheet| sheet.id.parse::<u64>().unwrap() / 100 % 10 == 0)
        .cloned()
        .collect();
    let what =
        format!("Bank study, {:.1} times the reports", all.len() as f64 / tenth.len() as f64);
    report.growth(&what, [&tenth, &all].map(|sheets| timed(|| study.run(sheets).unwrap()).0));
}
