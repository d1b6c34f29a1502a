//! How reading grows with the size of a file.

use tenorline::prelude::*;
use tenorline_tests::ZERO;

use crate::harness::{Report, normals, peak_bytes, timed};

/// Twelve maturities on each of `days` days.
fn file(days: usize, long: bool) -> Source {
    let dates = std::iter::successors(Some(date(1800, 1, 1)), |day| day.tomorrow().ok());
    let mut text = if long {
        "date,maturity,rate".into()
    } else {
        (1..=12).fold("date".to_string(), |text, years| format!("{text},{years}Y"))
    };
    for (day, rates) in dates.zip(normals(12 * days, 0).chunks(12)) {
        text += &if long { String::new() } else { format!("\n{day}") };
        for (rate, years) in rates.iter().map(|z| 3.0 + z).zip(1..) {
            text +=
                &if long { format!("\n{day},{years}Y,{rate:.3}") } else { format!(",{rate:.3}") };
        }
    }
    Source::bytes("rates.csv", text)
}

pub(crate) fn scaling(report: &mut Report) {
    for (layout, long) in [("wide", false), ("long", true)] {
        let read = |source: &Source| {
            Reader::new().rates(std::slice::from_ref(source), &RateRequest::new(ZERO)).unwrap()
        };
        let files = [7_000, 70_000].map(|days| file(days, long));
        report.growth(
            &format!("Reading a {layout} table, 10 times 7,000 days"),
            files.each_ref().map(|file| timed(|| read(file)).0),
        );
        let [small, large] = files.each_ref().map(|file| peak_bytes(|| read(file)) / 1e6);
        report.check(
            "Its heap",
            format!("{:.1} times as much ({small:.0} MB to {large:.0} MB)", large / small),
        );
    }
}
