use std::fmt::Display;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a model could not be built, filtered or estimated.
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
    /// The state does not revert to a mean, so it has no stationary distribution.
    #[error(
        "the transition has a root on or outside the unit circle, so there is no stationary distribution"
    )]
    NotStationary,
    /// The data are valid but do not determine the result.
    #[error("{0}")]
    Degenerate(String),
    /// A curve or a history failed.
    #[error(transparent)]
    Curves(#[from] tenorline_curves::Error),
}

impl Error {
    pub(crate) fn invalid(
        name: impl Display,
        value: impl Display,
        requirement: impl Display,
    ) -> Self {
        Self::Invalid {
            name: name.to_string(),
            value: value.to_string(),
            requirement: requirement.to_string(),
        }
    }
}

pub(crate) fn finite<'a>(name: &str, values: impl IntoIterator<Item = &'a f64>) -> Result<()> {
    values
        .into_iter()
        .find(|value| !value.is_finite())
        .map_or(Ok(()), |value| Err(Error::invalid(format!("an entry of {name}"), value, "finite")))
}

pub(crate) fn positive(name: &str, value: f64) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::invalid(name, value, "positive and finite"))
    }
}

/// Requires a decay rate that puts the curvature's hump between about a fortnight and 1,800 years.
pub(crate) fn decay_rate(lambda: f64) -> Result<f64> {
    if (0.001..=50.0).contains(&lambda) {
        Ok(lambda)
    } else {
        Err(Error::invalid("the decay rate", lambda, "from 0.001 to 50 a year, such as 0.7308"))
    }
}
