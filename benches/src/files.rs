//! Reading files from disk: beside pandas, in memory, and as they grow.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use serde_json::json;
use tempfile::NamedTempFile;
use tenorline::prelude::*;
use tenorline_tests::ZERO;

use crate::harness::{Report, assert_agree, normals, number, peer, timed};

const DAYS: usize = 90_000;
const MATURITIES: usize = 30;
/// Ten times as many days are still within the limit of cells.
const DAYS_BEFORE_GROWTH: usize = 30_000;
const PAYMENTS: usize = 10_000_000;
const TODAY: Date = date(2024, 12, 31);

/// The arguments with which the benchmark starts itself to read one file.
const READ_RATES: &str = "--read-rates";
const READ_CASH_FLOWS: &str = "--read-cash-flows";

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Wide,
    Long,
}

pub(crate) fn reading(report: &mut Report) {
    beside_pandas(report);
    growth(report, "wide", Layout::Wide);
    growth(report, "long", Layout::Long);
    cash_flows(report);
}

fn beside_pandas(report: &mut Report) {
    let file = on_disk(|out| write_rates(out, DAYS, Layout::Wide));
    let (seconds, history) = timed(|| read_rates(file.path()));
    let pandas = peer("files", "rates", &json!({ "path": file.path() }));

    let rates: Vec<f64> = history.rates().iter().flatten().map(|rate| rate.unwrap()).collect();
    assert_agree(&rates, &pandas["rates"], 1e-15);
    assert_eq!(json!(history.dates()), pandas["dates"]);
    let size = megabytes(file.path());
    let task = format!("Reading 90,000 × 30 rates, {size:.0} MB");
    report.ratio(&task, "`pandas.read_csv`", [seconds, number(&pandas["seconds"])], 1.0);
    let memory = resident_megabytes(READ_RATES, file.path()).map(|peak| {
        format!("{:.1} times the file ({peak:.0} MB); the target is at most 5", peak / size)
    });
    report.check("Resident memory of a process that reads those rates", or_unknown(memory));
}

fn growth(report: &mut Report, name: &str, layout: Layout) {
    let seconds = [DAYS_BEFORE_GROWTH, 10 * DAYS_BEFORE_GROWTH].map(|days| {
        let file = on_disk(|out| write_rates(out, days, layout));
        timed(|| read_rates(file.path())).0
    });
    let what = format!("Reading a {name} table, 10 times 30,000 days (the target is at most 12)");
    report.growth(&what, seconds);
}

fn cash_flows(report: &mut Report) {
    let file = on_disk(write_cash_flows);
    let (seconds, flows) = timed(|| read_cash_flows(file.path()));
    assert_eq!(flows.len(), PAYMENTS);
    let memory = resident_megabytes(READ_CASH_FLOWS, file.path());
    let memory = or_unknown(memory.map(|peak| format!("{peak:.0} MB")));
    report.check(
        &format!("Reading ten million cash flows, {:.0} MB", megabytes(file.path())),
        format!("{seconds:.2} s; resident memory {memory}"),
    );
}

fn read_rates(path: &Path) -> YieldHistory {
    Reader::new().rates(&[Source::path(path)], &RateRequest::new(ZERO)).unwrap().value.history
}

fn read_cash_flows(path: &Path) -> Vec<CashFlow> {
    Reader::new().cash_flows(&Source::path(path), TODAY).unwrap().value
}

pub(crate) fn on_disk(
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> NamedTempFile {
    let file = NamedTempFile::with_suffix_in(".csv", env!("CARGO_TARGET_TMPDIR")).unwrap();
    let mut out = BufWriter::new(file.as_file());
    write(&mut out).and_then(|()| out.flush()).unwrap();
    drop(out);
    file
}

fn days_from(first: Date) -> impl Iterator<Item = Date> + Clone {
    std::iter::successors(Some(first), |day| day.tomorrow().ok())
}

/// In percent with four decimals, for 1 to 30 years.
fn write_rates(out: &mut impl Write, days: usize, layout: Layout) -> io::Result<()> {
    let labels: Vec<String> = (1..=MATURITIES).map(|years| format!("{years}Y")).collect();
    match layout {
        Layout::Wide => write!(out, "date,{}", labels.join(","))?,
        Layout::Long => write!(out, "date,maturity,rate")?,
    }
    let draws = normals(MATURITIES * days, 0);
    for (day, draws) in days_from(date(1800, 1, 1)).zip(draws.chunks(MATURITIES)) {
        if layout == Layout::Wide {
            write!(out, "\n{day}")?;
        }
        for (label, draw) in labels.iter().zip(draws) {
            if layout == Layout::Long {
                write!(out, "\n{day},{label}")?;
            }
            write!(out, ",{:.4}", 3.0 + draw)?;
        }
    }
    writeln!(out)
}

/// Amounts of both signs, on the days of thirty years.
fn write_cash_flows(out: &mut BufWriter<&File>) -> io::Result<()> {
    writeln!(out, "date,amount")?;
    for (day, draw) in days_from(TODAY).take(30 * 365).cycle().zip(normals(PAYMENTS, 1)) {
        writeln!(out, "{day},{:.2}", 1e4 * draw)?;
    }
    Ok(())
}

fn megabytes(path: &Path) -> f64 {
    path.metadata().unwrap().len() as f64 / 1e6
}

fn or_unknown(memory: Option<String>) -> String {
    memory.unwrap_or("known only on Linux".into())
}

/// The peak of a fresh process that does one `task` with a file.
fn resident_megabytes(task: &str, path: &Path) -> Option<f64> {
    let output = Command::new(std::env::current_exe().unwrap()).arg(task).arg(path).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{task} failed");
    peak_megabytes(&String::from_utf8_lossy(&output.stdout))
}

/// The peak of resident memory in the `status` that Linux gives of a process.
pub(crate) fn peak_megabytes(status: &str) -> Option<f64> {
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = peak.trim_end_matches("kB").trim().parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

/// If this is that fresh process, does its task, prints its status, and returns `true`.
pub(crate) fn read_if_asked() -> bool {
    match &std::env::args().collect::<Vec<_>>()[..] {
        [_, task, path] if task == READ_RATES => drop(read_rates(path.as_ref())),
        [_, task, path] if task == READ_CASH_FLOWS => drop(read_cash_flows(path.as_ref())),
        _ => return false,
    }
    print!("{}", std::fs::read_to_string("/proc/self/status").unwrap_or_default());
    true
}
