//! What the banks reported, in thousands of dollars.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::read_to_string;
use std::ops::Sub;

use flate2::read::GzDecoder;
use tenorline_tests::data;
use zip::ZipArchive;

const CALL_REPORTS: &str = "call-reports/bulk/FFIEC CDR Call Bulk Selected Schedules 12312021.zip";
const SCHEDULES: [&str; 6] = ["POR ", " RC ", " RCB ", " RCCI ", " RCE ", " RCM "];

/// The numbers of one report, by the names of their columns.
#[derive(Default)]
pub(super) struct Items(HashMap<String, f64>);

impl Items {
    pub(super) fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name).copied()
    }

    /// The sum of those that were reported.
    pub(super) fn sum(&self, names: &[&str]) -> f64 {
        names.iter().filter_map(|name| self.get(name)).sum()
    }

    /// An item of the balance sheet: for all offices, or else for the domestic ones.
    pub(super) fn balance(&self, code: &str) -> f64 {
        self.get(&format!("RCFD{code}")).or(self.get(&format!("RCON{code}"))).unwrap_or(0.0)
    }

    fn key(&self, name: &str) -> u32 {
        self.0[name] as u32
    }
}

/// The rows of a table that start with a number. No cell may hold the `separator`.
fn rows(text: &str, separator: char) -> impl Iterator<Item = Items> {
    let mut lines = text.lines();
    let header: Vec<&str> = lines.next().unwrap().split(separator).collect();
    lines.filter(|line| line.starts_with(|first: char| first.is_ascii_digit())).map(move |line| {
        let mut items = Items::default();
        for (name, cell) in header.iter().zip(line.split(separator)) {
            if let Ok(number) = cell.parse() {
                items.0.insert(name.trim_matches('"').to_owned(), number);
            }
        }
        items
    })
}

/// One bank's reports by their dates, such as 20211231.
pub(super) type Quarters = BTreeMap<u32, Items>;

/// A file of `bank-income/`, by the column that has the bank's `id`.
pub(super) fn histories(name: &str, id: &str) -> BTreeMap<u32, Quarters> {
    let file = File::open(data(&format!("bank-income/{name}"))).unwrap();
    let text = read_to_string(GzDecoder::new(file)).unwrap();
    let mut banks = BTreeMap::<u32, Quarters>::new();
    for items in rows(&text, ',') {
        banks.entry(items.key(id)).or_default().insert(items.key("REPDTE"), items);
    }
    banks
}

/// The Call Reports of 2021Q4, by RSSD number.
fn call_reports() -> BTreeMap<u32, Items> {
    let mut archive = ZipArchive::new(File::open(data(CALL_REPORTS)).unwrap()).unwrap();
    let mut banks = BTreeMap::<u32, Items>::new();
    for number in 0..archive.len() {
        let file = archive.by_index(number).unwrap();
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        if SCHEDULES.iter().any(|schedule| name.contains(schedule)) {
            for items in rows(&read_to_string(file).unwrap(), '\t') {
                banks.entry(items.key("IDRSSD")).or_default().0.extend(items.0);
            }
        }
    }
    banks
}

/// The interest of a period.
#[derive(Debug, Clone, Copy)]
pub(super) struct Interest {
    pub income: f64,
    pub expense: f64,
}

impl Interest {
    pub(super) fn net(self) -> f64 {
        self.income - self.expense
    }

    fn year_to(date: u32, quarters: &Quarters) -> Option<Self> {
        let report = quarters.get(&date)?;
        Some(Self { income: report.get("INTINC")?, expense: report.get("EINTEXP")? })
    }
}

impl Sub for Interest {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { income: self.income - other.income, expense: self.expense - other.expense }
    }
}

/// A bank of the sample.
pub(super) struct Bank {
    /// Its RSSD number.
    pub id: u32,
    /// Its Call Report of 2021Q4.
    pub report: Items,
    /// Its assets then.
    pub assets: f64,
    /// Four times the interest of that quarter.
    pub no_change: Interest,
    /// That of 2022 and of 2023.
    pub reported: [Interest; 2],
}

impl Bank {
    /// `None` if it is not of the sample.
    fn new(id: u32, report: Items, quarters: &Quarters) -> Option<Self> {
        let year_to = |date| Interest::year_to(date, quarters);
        let assets_on = |date: u32| quarters.get(&date)?.get("ASSET");
        let (assets, quarter) = (assets_on(20211231)?, year_to(20211231)? - year_to(20210930)?);
        let is_steady = |date| assets_on(date).is_some_and(|own| (own / assets - 1.0).abs() <= 0.1);
        if !(quarter.net() > 0.0 && is_steady(20221231) && is_steady(20231231)) {
            return None;
        }
        let no_change = Interest { income: 4.0 * quarter.income, expense: 4.0 * quarter.expense };
        let reported = [year_to(20221231)?, year_to(20231231)?];
        Some(Self { id, report, assets, no_change, reported })
    }
}

pub(super) fn sample() -> Vec<Bank> {
    let histories = histories("fdic-interest-2015-2025.csv.gz", "CERT");
    let mut banks = Vec::new();
    for (id, report) in call_reports() {
        let quarters = &histories[&report.key("FDIC Certificate Number")];
        banks.extend(Bank::new(id, report, quarters));
    }
    banks
}
