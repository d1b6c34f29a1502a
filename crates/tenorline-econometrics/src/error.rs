use std::collections::HashSet;
use std::fmt::Display;

use nalgebra::DMatrix;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an estimate or a test could not be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input does not meet a requirement.
    #[error("{name} is {value}, but must be {requirement}")]
    #[non_exhaustive]
    Invalid {
        /// Which input.
        name: String,
        /// What it was.
        value: String,
        /// What it has to be.
        requirement: String,
    },
    /// Some regressors are linear combinations of each other.
    #[error("these regressors are collinear, so one must go: {}", columns.join(", "))]
    #[non_exhaustive]
    Collinear {
        /// The regressors that take part in one such combination.
        columns: Vec<String>,
    },
    /// The data are valid but do not determine the result.
    #[error("{0}")]
    Degenerate(String),
    /// An iterative fit did not reach an optimum.
    #[error("{0} did not converge; try a lower order or more data")]
    NotConverged(String),
}

impl Error {
    /// The error "`name` is `value`, but must be `requirement`", for your own estimators too.
    pub fn invalid(name: impl Display, value: impl Display, requirement: impl Display) -> Self {
        Self::Invalid {
            name: name.to_string(),
            value: value.to_string(),
            requirement: requirement.to_string(),
        }
    }
}

/// Requires `rows` finite values.
pub(crate) fn check_column(name: &str, values: &[f64], rows: usize) -> Result<()> {
    check_length(name, values.len(), rows)?;
    check_values(name, values, |row| row, "")
}

/// Requires finite values. `original` says where a row is in the user's data, and `if_missing`
/// ends the message for a NaN.
pub(crate) fn check_values(
    name: &str,
    values: &[f64],
    original: impl Fn(usize) -> usize,
    if_missing: &str,
) -> Result<()> {
    // Within this size a square cannot overflow. The sum of squares is the quick way to see it.
    let usable = |value: &f64| value.abs() < 1e150;
    if crate::linear::dot(values, values) < 1e300 || values.iter().all(usable) {
        return Ok(());
    }
    let row = values.iter().take_while(|value| usable(value)).count();
    let remedy = if values[row].is_nan() { if_missing } else { "" };
    Err(Error::invalid(
        format!("row {} of {name}", original(row) + 1),
        format!("{:e}", values[row]),
        format!("a finite number below 1e150{remedy}"),
    ))
}

pub(crate) fn check_length(name: &str, length: usize, rows: usize) -> Result<()> {
    if length == rows {
        Ok(())
    } else {
        Err(Error::invalid(format!("the length of {name}"), length, rows))
    }
}

/// Requires that no two terms have one name.
pub(crate) fn check_unique(names: &[String]) -> Result<()> {
    let mut seen = HashSet::new();
    match names.iter().find(|name| !seen.insert(*name)) {
        Some(name) => {
            Err(Error::invalid(format!("the regressor name {name}"), "used twice", "unique"))
        }
        None => Ok(()),
    }
}

/// Where `name` is among the names of some terms.
pub(crate) fn position<'a>(
    names: impl Iterator<Item = &'a String> + Clone,
    name: &str,
) -> Result<usize> {
    names.clone().position(|known| known == name).ok_or_else(|| {
        Error::invalid(
            "the name of a term",
            name,
            format!("one of {}", names.map(String::as_str).collect::<Vec<_>>().join(", ")),
        )
    })
}

/// A square matrix of this `size` from its finite `rows`.
pub(crate) fn from_rows(name: &str, rows: &[Vec<f64>], size: usize) -> Result<DMatrix<f64>> {
    check_length(name, rows.len(), size)?;
    rows.iter().try_for_each(|row| check_length(&format!("a row of {name}"), row.len(), size))?;
    match rows.iter().flatten().find(|entry| !entry.is_finite()) {
        Some(entry) => Err(Error::invalid(format!("an entry of {name}"), entry, "finite")),
        None => Ok(DMatrix::from_fn(size, size, |i, j| rows[i][j])),
    }
}
