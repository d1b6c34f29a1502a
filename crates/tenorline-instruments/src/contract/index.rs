use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use tenorline_curves::Frequency;

use crate::{Error, RateIndex, Result, Tenor};

/// What a [`Contract`](super::Contract)'s rate follows. The rate is set anew once in each of the
/// index's terms, however often interest is paid.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FloatingIndex {
    /// The overnight rate of the curve that discounts.
    Overnight,
    /// That curve's simple rate for a month, a quarter, half a year or a year, on the contract's day count.
    Term(Frequency),
    /// An index with a day count and a curve of its own. Its calendars, lags and fixings are not used.
    Named(RateIndex),
}

impl FloatingIndex {
    /// How often it is set; `None` for every day.
    pub fn frequency(&self) -> Option<Frequency> {
        match self {
            Self::Overnight => None,
            Self::Term(frequency) => Some(*frequency),
            Self::Named(index) => frequency_of(index.tenor()),
        }
    }

    pub(super) fn named(&self) -> Option<&RateIndex> {
        match self {
            Self::Named(index) => Some(index),
            _ => None,
        }
    }
}

fn frequency_of(tenor: Tenor) -> Option<Frequency> {
    [Frequency::Monthly, Frequency::Quarterly, Frequency::Semiannual, Frequency::Annual]
        .into_iter()
        .find(|&frequency| Tenor::from(frequency) == tenor)
}

impl From<Frequency> for FloatingIndex {
    fn from(frequency: Frequency) -> Self {
        Self::Term(frequency)
    }
}

impl From<RateIndex> for FloatingIndex {
    fn from(index: RateIndex) -> Self {
        Self::Named(index)
    }
}

/// Reads `ON` or `1D`; `1M`, `3M`, `6M` or `12M`; or the name of a built-in [`RateIndex`].
impl FromStr for FloatingIndex {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if ["ON", "O/N", "1D", "overnight"].iter().any(|name| name.eq_ignore_ascii_case(text)) {
            return Ok(Self::Overnight);
        }
        if let Ok(tenor) = text.parse() {
            let requirement = "1D, 1M, 3M, 6M or 12M; for a rate that is fixed for longer, give \
                               the date of its next reset as fixed_until";
            let frequency = frequency_of(tenor);
            return frequency.map(Self::Term).ok_or(Error::invalid("the index", text, requirement));
        }
        text.parse().map(Self::Named).map_err(|_| {
            let requirement = "a tenor (1D, 1M, 3M, 6M or 12M), or SOFR, FEDFUNDS, ESTR, SARON, \
                               SONIA or EURIBOR1M to EURIBOR12M";
            Error::invalid("the index", format!("\"{text}\""), requirement)
        })
    }
}

impl fmt::Display for FloatingIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overnight => f.pad("1D"),
            Self::Term(frequency) => Tenor::from(*frequency).fmt(f),
            Self::Named(index) => f.pad(index.name()),
        }
    }
}
