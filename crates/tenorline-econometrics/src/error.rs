use std::fmt::Display;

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
    // Within this size a square cannot overflow. The sum of squares is the quick way to see it.
    let usable = |value: &f64| value.abs() < 1e150;
    if crate::least_squares::dot(values, values) < 1e300 || values.iter().all(usable) {
        return Ok(());
    }
    let row = values.iter().take_while(|value| usable(value)).count();
    Err(Error::invalid(
        format!("row {} of {name}", row + 1),
        format!("{:e}", values[row]),
        "a finite number below 1e150",
    ))
}

pub(crate) fn check_length(name: &str, length: usize, rows: usize) -> Result<()> {
    if length == rows {
        Ok(())
    } else {
        Err(Error::invalid(format!("the length of {name}"), length, rows))
    }
}
