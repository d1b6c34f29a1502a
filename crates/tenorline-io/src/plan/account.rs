//! What a reader says about its work: the plan of each file, and the notices.

use std::collections::HashMap;
use std::fmt;

use tenorline_curves::maturity_label;

use crate::error::{counted, quoted, some_of};
use crate::role::{Kind, Role};

/// What was read, and what the user should know about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Read<T> {
    /// The content.
    pub value: T,
    /// What was left out or assumed, in words.
    pub notices: Vec<String>,
    /// How each file was understood.
    pub plans: Vec<Plan>,
}

/// How one file was understood. It displays as a line that says what was taken.
///
/// ```
/// use tenorline_io::curves::date;
/// use tenorline_io::{Reader, Role, Source};
///
/// let file = Source::bytes("flows.csv", "date,side,amount,desk\n2025-12-31,liability,900,A\n");
/// let read = Reader::new().cash_flows(&file, date(2024, 12, 31))?;
///
/// let roles: Vec<Role> = read.plans[0].columns.iter().map(|column| column.role).collect();
/// assert_eq!(roles, [Role::Date, Role::Side, Role::Amount, Role::Ignore]);
/// assert_eq!(read.value[0].amount, -900.0);
/// # Ok::<(), tenorline_io::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The file, as messages name it.
    pub file: String,
    /// What it was read as.
    pub kind: Kind,
    /// How it is stored, in words.
    pub format: String,
    /// The sheet, if it is a workbook.
    pub sheet: Option<String>,
    /// The publisher whose codes or layout it has.
    pub publisher: Option<String>,
    /// The line of its header, from 1. If its dates run across, lines and columns change places.
    pub header_line: Option<usize>,
    /// How many rows of data were read.
    pub rows: usize,
    /// Every column that has a header or a value, used or not.
    pub columns: Vec<Column>,
    /// In a table of rates whose rows belong to several series, each of these, with the position of its values.
    pub series: Vec<Column>,
    /// What was decided for the whole file, such as the unit, and on what evidence.
    pub decisions: Vec<String>,
}

/// What one column is.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its place, from 1.
    pub position: usize,
    /// Its header, which may be empty.
    pub name: String,
    /// What its cells look like.
    pub holds: Content,
    /// What it was taken as; [`Role::Ignore`] if it was left out.
    pub role: Role,
    /// The maturity of its rates, in years.
    pub maturity: Option<f64>,
    /// Whether the user said so.
    pub is_stated: bool,
    /// Why it has that role, in words.
    pub evidence: String,
}

/// What most cells of a column look like.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// They are all empty or marked as missing.
    Nothing,
    /// Numbers, which may stand for dates.
    Numbers,
    /// Dates that are spelled out.
    Dates,
    /// Anything else.
    Text,
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Column {
    /// How a message refers to it.
    pub(crate) fn shown(&self) -> String {
        if self.name.is_empty() { format!("column {}", self.position) } else { quoted(&self.name) }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(sheet) = &self.sheet {
            write!(f, ", sheet {}", quoted(sheet))?;
        }
        if self.kind == Kind::Curves {
            return write!(f, ": {}", counted(self.rows, "saved curve"));
        }
        write!(f, ": {} in {}", self.kind, counted(self.rows, "row"))?;
        let taken = self.taken();
        if !taken.is_empty() {
            write!(f, ", with {}", taken.join(", "))?;
        }
        match self.columns.iter().filter(|column| column.role == Role::Ignore).count() {
            0 => Ok(()),
            count => write!(f, "; {} left out", counted(count, "column")),
        }
    }
}

impl Plan {
    /// A phrase for each role, in the order of the columns, and one for the maturities. A book has
    /// so many roles that the columns with their documented names are only counted.
    fn taken(&self) -> Vec<String> {
        let is_book = matches!(self.kind, Kind::Positions | Kind::Assumptions);
        let is_plain = |column: &&Column| {
            is_book
                && column.role != Role::Ignore
                && column.name.eq_ignore_ascii_case(&column.role.to_string())
        };
        let named =
            self.columns.iter().filter(|column| column.maturity.is_none() && !is_plain(column));
        let by_role = grouped(named.map(|column| (column.role.to_string(), column.shown())));
        let mut phrases: Vec<String> = (by_role.iter())
            .filter(|(role, _)| *role != Role::Ignore.to_string())
            .map(|(role, columns)| format!("{} as {role}", some_of(columns)))
            .collect();
        let plain = self.columns.iter().filter(is_plain).count();
        if plain > 0 {
            phrases.push(format!("{} as named", counted(plain, "column")));
        }

        let used = self.columns.iter().chain(&self.series).filter(|own| own.role == Role::Rate);
        let mut maturities: Vec<f64> = used.filter_map(|column| column.maturity).collect();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        match maturities[..] {
            [] => {}
            [only] => phrases.push(format!("the maturity {}", maturity_label(only))),
            [first, .., last] => phrases.push(format!(
                "{} maturities from {} to {}",
                maturities.len(),
                maturity_label(first),
                maturity_label(last)
            )),
        }
        phrases
    }
}

/// One file's plan, and its notices without its name.
pub(crate) struct Account {
    pub plan: Plan,
    pub notices: Vec<String>,
}

impl<T> Read<T> {
    /// A notice that several files share is given once.
    pub(crate) fn new(value: T, accounts: impl IntoIterator<Item = Account>) -> Self {
        let (mut plans, mut given) = (Vec::new(), Vec::new());
        for Account { plan, notices } in accounts {
            given.extend(notices.into_iter().map(|notice| (notice, plan.file.clone())));
            plans.push(plan);
        }
        let with_files = |(notice, files): (String, Vec<String>)| match files.len() {
            1 => format!("{}: {notice}", files[0]),
            count => format!("{} and {} more: {notice}", files[0], count - 1),
        };
        Self { value, notices: grouped(given).into_iter().map(with_files).collect(), plans }
    }

    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Read<U> {
        Read { value: convert(self.value), notices: self.notices, plans: self.plans }
    }
}

/// The values under each key, with the keys in the order in which they first came.
pub(crate) fn grouped<T>(pairs: impl IntoIterator<Item = (String, T)>) -> Vec<(String, Vec<T>)> {
    let mut places: HashMap<String, usize> = HashMap::new();
    let mut groups: Vec<(String, Vec<T>)> = Vec::new();
    for (key, value) in pairs {
        let place = *places.entry(key.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[place].1.push(value);
    }
    groups
}
