use std::fmt::{self, Display};

use crate::role::Role;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written, and where in it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct Error {
    /// The file; empty if the fault lies in no single one.
    pub file: String,
    /// The line, from 1.
    pub line: Option<usize>,
    /// The column, from 1.
    pub column: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// The setting that would settle it, if the file is ambiguous.
    pub setting: Option<Setting>,
    /// What that setting can name: the columns, families or sheets in question, spelled as it takes them.
    pub choices: Vec<String>,
}

/// A choice on the [`Reader`](crate::Reader) that settles an ambiguous file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`Reader::unit`](crate::Reader::unit). If the choices name the file, only
    /// [`Reader::for_file`](crate::Reader::for_file) will do.
    Unit,
    /// [`Reader::date_order`](crate::Reader::date_order).
    DateOrder,
    /// [`Reader::maturity_unit`](crate::Reader::maturity_unit).
    MaturityUnit,
    /// [`Reader::decimal_mark`](crate::Reader::decimal_mark).
    DecimalMark,
    /// [`Reader::duplicates`](crate::Reader::duplicates).
    Duplicates,
    /// [`Reader::value_column`](crate::Reader::value_column).
    ValueColumn,
    /// [`Reader::sheet`](crate::Reader::sheet).
    Sheet,
    /// [`Reader::role`](crate::Reader::role), to give one of the choices this role.
    Role(Role),
    /// [`Reader::maturity`](crate::Reader::maturity).
    Maturity,
    /// [`Reader::family`](crate::Reader::family).
    Family,
    /// [`Reader::only`](crate::Reader::only). Each choice is written `column=value`.
    Only,
    /// [`Reader::date`](crate::Reader::date).
    Date,
    /// [`Reader::day_numbers`](crate::Reader::day_numbers).
    DayNumbers,
}

impl Error {
    #[cold]
    pub(crate) fn new(file: impl Display, cause: impl Display) -> Self {
        Self {
            file: file.to_string(),
            line: None,
            column: None,
            cause: cause.to_string(),
            setting: None,
            choices: Vec::new(),
        }
    }

    pub(crate) fn at(self, line: usize, column: Option<usize>) -> Self {
        Self { line: Some(line), column, ..self }
    }

    pub(crate) fn settled_by(self, setting: Setting) -> Self {
        Self { setting: Some(setting), ..self }
    }

    /// A question to the user, who answers by giving `setting` one of the `choices`.
    pub(crate) fn asking(self, setting: Setting, choices: Vec<String>) -> Self {
        Self { choices, ..self.settled_by(setting) }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.iter().try_for_each(|line| write!(f, ", line {line}"))?;
        self.column.iter().try_for_each(|column| write!(f, ", column {column}"))?;
        write!(f, "{}{}", if self.file.is_empty() { "" } else { ": " }, self.cause)
    }
}

/// A user's text for a message: quoted, escaped, and cut if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).collect();
    format!("{:?}", if short.len() < text.len() { short + "…" } else { short })
}

/// The first few of a list, for a message.
pub(crate) fn some_of(items: &[String]) -> String {
    match items.len() {
        0..=4 => items.join(", "),
        count => format!("{} and {} more", items[..3].join(", "), count - 3),
    }
}

/// The first few of a user's texts, each quoted.
pub(crate) fn some_quoted<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> String {
    some_of(&texts.into_iter().map(|text| quoted(text.as_ref())).collect::<Vec<_>>())
}

/// The cause of a refusal for size.
pub(crate) fn over_limit(subject: &str, limit: usize, things: &str) -> String {
    format!("{subject} over the limit of {limit} {things}; read a part at a time")
}

/// "1 row", "2 rows".
pub(crate) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
