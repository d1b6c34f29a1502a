use std::fmt::Display;

use tenorline_curves::Date;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an instrument could not be built or valued.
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
    /// A floating period has begun, and the market does not say at what rate.
    #[error("the floating period that began at {start} needs its fixing")]
    #[non_exhaustive]
    MissingFixing {
        /// The period's start.
        start: String,
    },
    /// A coupon needs a past fixing that its index does not have.
    #[error("the fixing of {index} on {date} is missing; add it to the index's fixings")]
    #[non_exhaustive]
    MissingIndexFixing {
        /// The index's name.
        index: String,
        /// The fixing date.
        date: Date,
    },
    /// No built-in index has this name.
    #[error(
        "\"{name}\" is no known index; use SOFR, FEDFUNDS, ESTR, SARON, SONIA, EURIBOR1M, EURIBOR3M, \
         EURIBOR6M or EURIBOR12M, or define it"
    )]
    #[non_exhaustive]
    UnknownIndex {
        /// The name.
        name: String,
    },
    /// A rate has to be forecast, and the market has no curve for its index.
    #[error(
        "there is no curve for {index} (there is for {available}); add its quotes or its curve"
    )]
    #[non_exhaustive]
    MissingCurve {
        /// The index's name.
        index: String,
        /// The names of those that have one.
        available: String,
    },
    /// Two quotes would set the same node.
    #[error("the {first} and the {second} both end on {date}; remove one of them")]
    #[non_exhaustive]
    DuplicateQuote {
        /// One quote, in words.
        first: String,
        /// The other.
        second: String,
        /// The day on which both end.
        date: Date,
    },
    /// A quote is faulty, or no curve returns it.
    #[error("the {quote} cannot be used: {reason}")]
    #[non_exhaustive]
    Quote {
        /// The quote, in words.
        quote: String,
        /// Why not.
        reason: String,
    },
    /// Several indices are quoted, and none is the obvious one to discount on.
    #[error("any of {candidates} could discount; choose one, or add quotes on an overnight rate")]
    #[non_exhaustive]
    DiscountIndex {
        /// Their names.
        candidates: String,
    },
    /// A curve or a rate failed.
    #[error(transparent)]
    Curves(#[from] tenorline_curves::Error),
}

impl Error {
    /// [`Self::Invalid`], for an instrument or a position of your own to fail with. It reads
    /// "`name` is `value`, but must be `requirement`".
    pub fn invalid(name: impl Display, value: impl Display, requirement: impl Display) -> Self {
        Self::Invalid {
            name: name.to_string(),
            value: value.to_string(),
            requirement: requirement.to_string(),
        }
    }
}

pub(crate) fn finite(name: &str, value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(Error::invalid(name, value, "a finite number")) }
}

/// A face value or a notional. The limits leave room for any sum or part of its payments.
pub(crate) fn amount(name: &str, value: f64) -> Result<f64> {
    if value > 1e-100 && value < 1e100 {
        Ok(value)
    } else {
        Err(Error::invalid(name, value, "positive, between 1e-100 and 1e100"))
    }
}

/// One period's notional, which may be nothing.
pub(crate) fn amount_or_zero(name: &str, value: f64) -> Result<f64> {
    if (0.0..1e100).contains(&value) {
        Ok(value)
    } else {
        Err(Error::invalid(name, value, "from 0 to below 1e100"))
    }
}

/// Requires that simple interest at `rate` leaves some of the principal in each of the periods.
pub(crate) fn leaves_principal(name: &str, rate: f64, accruals: &[f64]) -> Result<()> {
    let longest = accruals.iter().copied().fold(0.0, f64::max);
    if 1.0 + rate * longest > 0.0 {
        return Ok(());
    }
    let requirement = format!(
        "above {}, or a period of {longest} years takes the whole principal",
        -1.0 / longest
    );
    Err(Error::invalid(name, rate, requirement))
}

/// Requires that compounding `rate` over a whole schedule, which gives `growth`, stays within the
/// range that [`amount`] leaves room for.
pub(crate) fn bounded_growth(name: &str, rate: f64, growth: f64) -> Result<()> {
    if growth > 1e-200 && growth < 1e200 {
        return Ok(());
    }
    let requirement = "nearer to 0 for so long a schedule, or the amounts cannot be represented";
    Err(Error::invalid(name, rate, requirement))
}

/// A yearly prepayment rate, or a share that is refinanced.
pub(crate) fn share(name: &str, value: f64) -> Result<f64> {
    if (0.0..1.0).contains(&value) {
        Ok(value)
    } else {
        Err(Error::invalid(name, value, "a decimal from 0 to below 1"))
    }
}
