use std::fmt::{self, Display};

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
}

/// A choice on the [`Reader`](crate::Reader) that settles an ambiguous file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`Reader::unit`](crate::Reader::unit).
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
}

impl Error {
    pub(crate) fn new(file: impl Display, cause: impl Display) -> Self {
        Self {
            file: file.to_string(),
            line: None,
            column: None,
            cause: cause.to_string(),
            setting: None,
        }
    }

    pub(crate) fn at(self, line: usize, column: Option<usize>) -> Self {
        Self { line: Some(line), column, ..self }
    }

    pub(crate) fn settled_by(self, setting: Setting) -> Self {
        Self { setting: Some(setting), ..self }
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
