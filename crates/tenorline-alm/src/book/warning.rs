use std::fmt;

use serde::Serialize;

/// Something that was assumed or changed for some of a book's contracts.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BookWarning {
    /// What it is.
    pub doubt: Doubt,
    /// How many contracts it concerns.
    pub contracts: usize,
    /// The id of the first.
    pub first: String,
}

/// What a [`BookWarning`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Doubt {
    /// Fixed-rate principal is repaid, and no `new_term` says what replaces it.
    NoNewTerm,
    /// The same for `new_margin`.
    NoNewMargin,
    /// There is a floor or a cap, and no volatility.
    NoVolatility,
    /// A named index has no curve of its own.
    NoProjectionCurve,
    /// The core of a sight deposit is above the standardised cap, in the base case or a scenario.
    CoreCapped,
    /// The same for its average maturity.
    RunOffShortened,
}

impl Doubt {
    const ALL: [Self; 6] = [
        Self::NoNewTerm,
        Self::NoNewMargin,
        Self::NoVolatility,
        Self::NoProjectionCurve,
        Self::CoreCapped,
        Self::RunOffShortened,
    ];
}

impl fmt::Display for BookWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "for {} contract{}", self.contracts, if self.contracts == 1 { "" } else { "s" })?;
        match (self.first.as_str(), self.contracts) {
            ("", _) => {}
            (id, 1) => write!(f, " (id {id})")?,
            (id, _) => write!(f, " (first id {id})")?,
        }
        f.write_str(match self.doubt {
            Doubt::NoNewTerm => {
                ", new_term is missing, so what is repaid is lent or borrowed anew for the \
                 contract's own term, counted from its start or else from today"
            }
            Doubt::NoNewMargin => {
                ", new_margin is missing, so new business has the margin of the contract's own \
                 rate over today's par rate"
            }
            Doubt::NoVolatility => {
                ", a floor or a cap has no time value, since there is no volatility"
            }
            Doubt::NoProjectionCurve => {
                ", the named index has no curve of its own, and is projected on the discount curve"
            }
            Doubt::CoreCapped => {
                ", the core share is cut to the supervisors' cap in some scenario or all"
            }
            Doubt::RunOffShortened => {
                ", the core runs off faster than stated, to meet the cap on its average maturity"
            }
        })
    }
}

/// The doubts about one contract.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Doubts(u8);

impl Doubts {
    #[inline]
    pub(super) fn add(&mut self, doubt: Doubt) {
        self.0 |= 1 << doubt as u8;
    }

    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = Doubt> {
        Doubt::ALL.into_iter().filter(move |&doubt| self.0 & (1 << doubt as u8) != 0)
    }
}
