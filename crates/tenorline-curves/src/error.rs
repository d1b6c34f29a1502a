use std::fmt::Display;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a rate, curve or history could not be built or evaluated.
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
    /// A history does not hold maturities that were asked for.
    #[error("the rates lack the maturities {missing} (they have {available})")]
    #[non_exhaustive]
    MissingMaturities {
        /// The labels of the absent maturities.
        missing: String,
        /// The labels of those present.
        available: String,
    },
    /// No curve returns one of the quotes.
    #[error("the bootstrap cannot match the {quote}: {reason}")]
    #[non_exhaustive]
    Bootstrap {
        /// The quote, in words.
        quote: String,
        /// Why it cannot be matched.
        reason: String,
    },
    /// Something failed on one date of a history.
    #[error("on {date}: {cause}")]
    #[non_exhaustive]
    OnDate {
        /// The date.
        date: crate::Date,
        /// What failed.
        cause: Box<Error>,
    },
}

impl Error {
    /// The error "`name` is `value`, but must be `requirement`", for your own curves and forecasts too.
    pub fn invalid(name: impl Display, value: impl Display, requirement: impl Display) -> Self {
        Self::Invalid {
            name: name.to_string(),
            value: value.to_string(),
            requirement: requirement.to_string(),
        }
    }

    /// The same error, with the date on which it arose.
    pub fn on(self, date: crate::Date) -> Self {
        Self::OnDate { date, cause: Box::new(self) }
    }
}

pub(crate) fn finite(name: &str, value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(Error::invalid(name, value, "a finite number")) }
}

pub(crate) fn positive(name: &str, value: f64) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::invalid(name, value, "positive and finite"))
    }
}

#[inline]
pub(crate) fn non_negative(name: &str, value: f64) -> Result<f64> {
    if (0.0..f64::INFINITY).contains(&value) {
        Ok(value)
    } else {
        Err(Error::invalid(name, value, "finite and not negative"))
    }
}

pub(crate) fn count(name: &str, found: usize, needed: usize) -> Result<()> {
    if found == needed {
        Ok(())
    } else {
        Err(Error::invalid(format!("the number of {name}"), found, needed))
    }
}

/// Requires at least one time, each positive and later than the one before.
pub(crate) fn increasing(name: &str, times: &[f64]) -> Result<()> {
    if times.is_empty() {
        return Err(Error::invalid(format!("the list of {name}"), "empty", "at least one long"));
    }
    let mut previous = 0.0;
    for (index, &time) in times.iter().enumerate() {
        if !(time > previous && time <= crate::MAX_YEARS) {
            let requirement = format!("above {previous} and at most {} years", crate::MAX_YEARS);
            return Err(Error::invalid(
                format!("entry {} of the {name}", index + 1),
                time,
                requirement,
            ));
        }
        previous = time;
    }
    Ok(())
}
