//! What the user states about files.

use std::path::PathBuf;

use tenorline_curves::Date;

use crate::choices::{DateOrder, DayNumbers, DecimalMark, Duplicates, MaturityUnit, Unit};
use crate::role::Role;
use crate::source::Source;

/// Reads files. Its settings are needed only for files that leave something open.
///
/// A setting holds for every file that the reader reads, unless it is given through [`Self::for_file`].
/// Columns are named by their header, whatever its case, or by their position, as `#3`.
///
/// ```
/// use tenorline_io::curves::date;
/// use tenorline_io::{Reader, Role, Setting, Source};
///
/// let tape = Source::bytes("tape.csv", "start,end,balance\n2025-03-31,2025-12-31,5000\n");
/// let today = date(2024, 12, 31);
///
/// let question = Reader::new().cash_flows(&tape, today).unwrap_err();
/// assert_eq!(question.setting, Some(Setting::Role(Role::Date)));
/// assert_eq!(question.choices, ["start", "end"]);
///
/// let reader = Reader::new().for_file("tape.csv", Reader::new().role("end", Role::Date));
/// assert_eq!(reader.cash_flows(&tape, today)?.value[0].time, 1.0);
/// # Ok::<(), tenorline_io::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Reader {
    pub(crate) unit: Option<Unit>,
    /// Whether the unit was stated for this very file.
    pub(crate) unit_is_for_file: bool,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) day_numbers: Option<DayNumbers>,
    pub(crate) maturity_unit: Option<MaturityUnit>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) duplicates: Option<Duplicates>,
    pub(crate) value_column: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) date: Option<Date>,
    pub(crate) families: Vec<String>,
    pub(crate) statements: Vec<Statement>,
    files: Vec<(PathBuf, Reader)>,
}

/// What the user says about a column, or about a series in a long table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Statement {
    pub name: String,
    pub claim: Claim,
    /// Whether it was made for this very file, which must then have that name.
    pub is_for_file: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Claim {
    Role(Role),
    /// Years, as the bits of an `f64`, so that readers can be compared.
    Maturity(u64),
    /// Only the rows with this value count.
    Only(String),
}

impl Reader {
    /// A reader that goes by the evidence in each file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `settings` for one file, or for the files in one folder, which outrank the reader's own.
    /// The `path` may be only the end of the file's, such as its name. Settings for a file that is not
    /// read have no effect.
    pub fn for_file(mut self, path: impl Into<PathBuf>, settings: Reader) -> Self {
        self.files.push((path.into(), settings));
        self
    }

    /// Sets the unit of rates and returns. Without it they are in percent, unless the file says
    /// otherwise or they are all so small that they may be decimals, which is an error. A percent
    /// sign on a value always holds, and a publisher's own unit gives way only in [`Self::for_file`].
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Sets the order of day and month in files whose dates all fit both.
    pub fn date_order(self, date_order: DateOrder) -> Self {
        Self { date_order: Some(date_order), ..self }
    }

    /// Says whose count of days dates are. Without it they are Excel's, unless that puts them all
    /// before 1970, which is an error.
    pub fn day_numbers(self, day_numbers: DayNumbers) -> Self {
        Self { day_numbers: Some(day_numbers), ..self }
    }

    /// Sets the unit of maturities that are bare numbers, or labels with one number such as `y120`.
    pub fn maturity_unit(self, maturity_unit: MaturityUnit) -> Self {
        Self { maturity_unit: Some(maturity_unit), ..self }
    }

    /// Sets the decimal mark of amounts.
    pub fn decimal_mark(self, decimal_mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(decimal_mark), ..self }
    }

    /// Says which of two different rates for one date and maturity counts. Without it they are an error.
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates: Some(duplicates), ..self }
    }

    /// Names the column that holds the values, in a long table that has several of numbers.
    pub fn value_column(self, name: impl Into<String>) -> Self {
        Self { value_column: Some(name.into()), ..self }
    }

    /// Names the sheet of a workbook. Without it the one sheet that holds a table is read.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// Gives a single curve its date.
    pub fn date(self, date: Date) -> Self {
        Self { date: Some(date), ..self }
    }

    /// Chooses a family of rates, such as `DE` among `DE 2Y` and `IT 2Y`, by its name or by some of
    /// its words. Families that are chosen together are merged.
    pub fn family(mut self, name: impl Into<String>) -> Self {
        self.families.push(name.into());
        self
    }

    /// States what a `column` is. [`Role::Ignore`] also takes a series' label in a long table, and
    /// [`Role::Inflow`] and [`Role::Outflow`] a value in a column of sides.
    pub fn role(self, column: impl Into<String>, role: Role) -> Self {
        self.stating(column.into(), Claim::Role(role))
    }

    /// States that a column, or a series in a long table, holds the rates for these `years`.
    pub fn maturity(self, label: impl Into<String>, years: f64) -> Self {
        self.stating(label.into(), Claim::Maturity(years.to_bits()))
    }

    /// Keeps only the rows that have this `value` in a `column`. Several values for one column are alternatives.
    pub fn only(self, column: impl Into<String>, value: impl Into<String>) -> Self {
        self.stating(column.into(), Claim::Only(value.into()))
    }

    fn stating(mut self, name: String, claim: Claim) -> Self {
        self.statements.push(Statement { name, claim, is_for_file: false });
        self
    }

    /// The settings that hold for one `source`.
    pub(crate) fn of(&self, source: &Source) -> Self {
        let mut settings = Self::new();
        settings.overlay(self, false);
        for (path, own) in &self.files {
            if source.is_within(path) {
                settings.overlay(&own.of(source), true);
            }
        }
        settings.sheet = source.sheet.clone().or(settings.sheet);
        settings
    }

    fn overlay(&mut self, over: &Self, is_for_file: bool) {
        self.unit_is_for_file |= is_for_file && over.unit.is_some();
        self.unit = over.unit.or(self.unit);
        self.date_order = over.date_order.or(self.date_order);
        self.day_numbers = over.day_numbers.or(self.day_numbers);
        self.maturity_unit = over.maturity_unit.or(self.maturity_unit);
        self.decimal_mark = over.decimal_mark.or(self.decimal_mark);
        self.duplicates = over.duplicates.or(self.duplicates);
        self.value_column = over.value_column.clone().or(self.value_column.take());
        self.sheet = over.sheet.clone().or(self.sheet.take());
        self.date = over.date.or(self.date);
        if !over.families.is_empty() {
            self.families.clone_from(&over.families);
        }
        for statement in &over.statements {
            self.statements.push(Statement { is_for_file, ..statement.clone() });
        }
    }
}
