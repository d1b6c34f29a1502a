//! The flags by which the user states how files are to be read.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use tenorline::curves::Date;
use tenorline::io::{
    DateOrder, DayNumbers, DecimalMark, Duplicates, Kind, MaturityUnit, Plan, Reader, Role, Unit,
    parse_maturity,
};

use super::for_file::{ForFile, for_file, pair_for_file};
use crate::arguments::choice;
use crate::failure::{Failure, Result};
use crate::notices::note;
use crate::view::Document;

const UNITS: &[(&str, Unit)] =
    &[("percent", Unit::Percent), ("decimal", Unit::Decimal), ("bp", Unit::BasisPoints)];
const DATE_ORDERS: &[(&str, DateOrder)] =
    &[("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)];
const DAY_NUMBERS: &[(&str, DayNumbers)] =
    &[("excel", DayNumbers::Excel), ("r", DayNumbers::R), ("sas", DayNumbers::Sas)];
const MATURITY_UNITS: &[(&str, MaturityUnit)] = &[
    ("days", MaturityUnit::Days),
    ("weeks", MaturityUnit::Weeks),
    ("months", MaturityUnit::Months),
    ("years", MaturityUnit::Years),
];
const DECIMAL_MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const DUPLICATES: &[(&str, Duplicates)] =
    &[("first", Duplicates::First), ("last", Duplicates::Last)];

/// The flags that may be given several times for one file.
const REPEATABLE: [&str; 3] = ["role", "family", "where"];

#[derive(Debug, clap::Args)]
#[command(
    next_help_heading = "Stating a file's plan (put FILE= before a value for that file alone)"
)]
pub(crate) struct Statements {
    /// What a column is, or its maturity: end=date, fees=outflow, Price=10Y, '#3=ignore'
    #[arg(long, value_name = "COLUMN=ROLE", value_parser = pair_for_file(claim))]
    role: Vec<ForFile<(String, Claim)>>,
    /// The family of series, where there are several at one maturity
    #[arg(long, value_name = "NAME", value_parser = for_file(name))]
    family: Vec<ForFile<String>>,
    /// Keep only the rows with this value, as in currency=EUR
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = pair_for_file(pair))]
    conditions: Vec<ForFile<(String, String)>>,
    /// The column of values, in a long table with several
    #[arg(long, value_name = "NAME", value_parser = for_file(name))]
    column: Vec<ForFile<String>>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME", value_parser = for_file(name))]
    sheet: Vec<ForFile<String>>,
    /// The date of a file that holds one curve
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = for_file(day))]
    curve_date: Vec<ForFile<Date>>,
    /// The unit of rates and returns [default: percent]
    #[arg(long, value_parser = for_file(choice(UNITS)))]
    unit: Vec<ForFile<Unit>>,
    /// How to read 01/02/2024, if no date shows it
    #[arg(long, value_parser = for_file(choice(DATE_ORDERS)))]
    date_order: Vec<ForFile<DateOrder>>,
    /// Whose count of days a date such as 19724 is; Stata's is SAS's
    #[arg(long, value_parser = for_file(choice(DAY_NUMBERS)))]
    day_numbers: Vec<ForFile<DayNumbers>>,
    /// The unit of maturities that are bare numbers, as in 120 or y120
    #[arg(long, value_parser = for_file(choice(MATURITY_UNITS)))]
    maturity_unit: Vec<ForFile<MaturityUnit>>,
    /// The decimal mark in amounts such as 1,250
    #[arg(long, value_parser = for_file(choice(DECIMAL_MARKS)))]
    decimal_mark: Vec<ForFile<DecimalMark>>,
    /// Which of two different rates for one date counts
    #[arg(long, value_parser = for_file(choice(DUPLICATES)))]
    duplicates: Vec<ForFile<Duplicates>>,
}

#[derive(Debug, Clone, Copy)]
enum Claim {
    Role(Role),
    Maturity(f64),
}

fn name(text: &str) -> Result<String, String> {
    Ok(text.into())
}

fn day(text: &str) -> Result<Date, String> {
    text.parse().map_err(|_| "it must be a date written YYYY-MM-DD".into())
}

fn pair(text: &str) -> Result<(String, String), String> {
    let (column, value) =
        text.split_once('=').ok_or("it must be a column and a value, as in currency=EUR")?;
    Ok((column.into(), value.into()))
}

fn claim(text: &str) -> Result<(String, Claim), String> {
    let (column, role) =
        text.rsplit_once('=').ok_or("it must be a column and a role, as in end=date")?;
    let claim = match parse_maturity(role) {
        Some(years) => Claim::Maturity(years),
        None => Claim::Role(
            role.parse().map_err(|roles| format!("{roles}, or a maturity such as 10Y"))?,
        ),
    };
    Ok((column.into(), claim))
}

/// One use of a flag.
struct Given<'a> {
    flag: &'static str,
    file: Option<&'a Path>,
    text: &'a str,
    apply: Box<dyn Fn(Reader) -> Reader + 'a>,
}

fn given<'a, T: Clone>(
    flag: &'static str,
    values: &'a [ForFile<T>],
    apply: fn(Reader, T) -> Reader,
) -> Vec<Given<'a>> {
    let one = |own: &'a ForFile<T>| Given {
        flag,
        file: own.file.as_deref(),
        text: &own.text,
        apply: Box::new(move |reader| apply(reader, own.value.clone())),
    };
    values.iter().map(one).collect()
}

impl Statements {
    fn all(&self) -> impl Iterator<Item = Given<'_>> {
        let state = |reader: Reader, (column, claim): (String, Claim)| match claim {
            Claim::Role(role) => reader.role(column, role),
            Claim::Maturity(years) => reader.maturity(column, years),
        };
        let flags = [
            given("role", &self.role, state),
            given("family", &self.family, Reader::family),
            given("where", &self.conditions, |reader, (column, value)| reader.only(column, value)),
            given("column", &self.column, Reader::value_column),
            given("sheet", &self.sheet, Reader::sheet),
            given("curve-date", &self.curve_date, Reader::date),
            given("unit", &self.unit, Reader::unit),
            given("date-order", &self.date_order, Reader::date_order),
            given("day-numbers", &self.day_numbers, Reader::day_numbers),
            given("maturity-unit", &self.maturity_unit, Reader::maturity_unit),
            given("decimal-mark", &self.decimal_mark, Reader::decimal_mark),
            given("duplicates", &self.duplicates, Reader::duplicates),
        ];
        flags.into_iter().flatten()
    }

    pub(super) fn reader(&self) -> Reader {
        let mut readers: BTreeMap<Option<&Path>, Reader> = BTreeMap::new();
        for Given { file, apply, .. } in self.all() {
            let reader = apply(readers.remove(&file).unwrap_or_default());
            readers.insert(file, reader);
        }
        // A folder sorts before its files, which therefore outrank it.
        let mut reader = readers.remove(&None).unwrap_or_default();
        for (file, own) in readers {
            reader = reader.for_file(file.unwrap_or(Path::new("")), own);
        }
        reader
    }

    pub(super) fn curve_dates(&self) -> impl Iterator<Item = Date> {
        self.curve_date.iter().map(|stated| stated.value)
    }

    /// Refuses a flag that is given twice, or for a file that is none of the command's `inputs`.
    pub(super) fn check(&self, inputs: &[&PathBuf]) -> Result {
        let mut seen = HashSet::new();
        for Given { flag, file, text, .. } in self.all() {
            if let Some(file) = file.filter(|file| !inputs.iter().any(|input| names(file, input))) {
                let file = file.display();
                return Err(Failure::usage(format!(
                    "--{flag} {file}={text} is for a file that this command does not read; name one of its inputs"
                )));
            }
            if !seen.insert((flag, file)) && !REPEATABLE.contains(&flag) {
                let remedy = match flag {
                    "sheet" => format!("name each sheet with its file, as FILE#{text}"),
                    _ => format!("for one file alone, write --{flag} FILE={text}"),
                };
                return Err(Failure::usage(format!("--{flag} is given twice; {remedy}")));
            }
        }
        Ok(())
    }

    /// Gives notice of the flags that none of the `plans` had a use for.
    pub(super) fn note_unused(&self, plans: &[Plan]) {
        let plans_of = |file: Option<&Path>| -> Vec<&Plan> {
            plans
                .iter()
                .filter(|plan| file.is_none_or(|file| names(file, Path::new(&plan.file))))
                .collect()
        };
        if plans.is_empty() && self.all().next().is_some() {
            return note("no file was read, so the flags that state a file's plan have no effect");
        }
        for Given { flag, file, .. } in self.all() {
            let kinds: &[Kind] = match flag {
                "family" => &[Kind::Rates, Kind::Fixings, Kind::Curves],
                "curve-date" => &[Kind::Rates, Kind::Quotes],
                "duplicates" => &[Kind::Rates, Kind::Fixings],
                "unit" => &[
                    Kind::Rates,
                    Kind::Indices,
                    Kind::Shares,
                    Kind::Quotes,
                    Kind::Fixings,
                    Kind::Swaps,
                    Kind::Positions,
                    Kind::Assumptions,
                    Kind::Shocks,
                ],
                _ => continue,
            };
            if let Some(plan) = plans_of(file)
                .first()
                .filter(|_| plans_of(file).iter().all(|plan| !kinds.contains(&plan.kind)))
            {
                note(format!("--{flag} has no effect on {}", plan.kind));
            }
        }
        for sheet in &self.sheet {
            if plans_of(sheet.file.as_deref()).iter().all(|plan| plan.sheet.is_none()) {
                note(format!(
                    "--sheet {} has no effect, since no workbook was read with it",
                    sheet.text
                ));
            }
        }
        for column in &self.column {
            let plans = plans_of(column.file.as_deref());
            let mut columns = plans.iter().flat_map(|plan| &plan.columns);
            if !columns.any(|own| own.is_stated && own.role != Role::Ignore) {
                note(format!(
                    "--column {} has no effect, since no long table has such a column",
                    column.text
                ));
            }
        }
    }

    /// Records each flag under its name, and those for one file under `files`.
    pub(super) fn add_settings(&self, document: &mut Document) {
        let mut by_file: BTreeMap<Option<&Path>, Map<String, Value>> = BTreeMap::new();
        for Given { flag, file, text, .. } in self.all() {
            let entry = by_file.entry(file).or_default().entry(flag.replace('-', "_"));
            if !REPEATABLE.contains(&flag) {
                entry.or_insert(json!(text));
            } else if let Value::Array(texts) = entry.or_insert(json!([])) {
                texts.push(json!(text));
            }
        }
        for (flag, value) in by_file.remove(&None).unwrap_or_default() {
            document.setting(&flag, value);
        }
        let name = |file: Option<&Path>| super::describe(&[file.unwrap_or(Path::new("")).into()]);
        let files: Map<String, Value> =
            by_file.into_iter().map(|(file, flags)| (name(file), flags.into())).collect();
        if !files.is_empty() {
            document.setting("files", files);
        }
    }
}

/// Whether `file` names an `input`, a folder around it, or a file within it.
fn names(file: &Path, input: &Path) -> bool {
    let whole = super::file_and_sheet(input).0;
    if let (Ok(file), Ok(input)) = (file.canonicalize(), whole.canonicalize()) {
        return input.starts_with(&file) || file.starts_with(&input);
    }
    whole.ends_with(file)
        || input.ancestors().any(|own| own.ends_with(file))
        || input.join(file).exists() && file.is_relative()
}
