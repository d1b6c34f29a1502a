//! Which rates are wanted.

use tenorline_curves::{Compounding, Convention, Date, Frequency};

use crate::error::{Error, Result};

/// Zero rates or par rates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum QuoteKind {
    /// Yields of single payments.
    Zero,
    /// Par yields or swap rates.
    Par,
}

impl QuoteKind {
    pub(super) fn of(convention: Convention) -> Self {
        if matches!(convention, Convention::Par(_)) { Self::Par } else { Self::Zero }
    }
}

/// Which rates are wanted from files, and what they are if the files do not say.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct RateRequest {
    pub(super) default: Convention,
    pub(super) quote: Option<QuoteKind>,
    pub(super) compounding: Option<Compounding>,
    pub(super) parameter_compounding: Option<Compounding>,
    pub(super) swaps: bool,
    pub(super) curves: bool,
    pub(super) maturities: Vec<f64>,
    pub(super) undated: Option<Date>,
}

impl RateRequest {
    /// Rates are in the `default` convention unless a publisher's code says otherwise. A file
    /// that holds several kinds gives this one.
    pub fn new(default: Convention) -> Self {
        let maturities = [0.25, 0.5]
            .into_iter()
            .chain((1..=10).map(f64::from))
            .chain([15.0, 20.0, 30.0])
            .collect();
        Self {
            default,
            quote: None,
            compounding: None,
            parameter_compounding: None,
            swaps: false,
            curves: false,
            maturities,
            undated: None,
        }
    }

    /// The user says that the rates are of this kind. If a publisher disagrees, the publisher holds, with a notice.
    pub fn quote(self, quote: QuoteKind) -> Self {
        Self { quote: Some(quote), ..self }
    }

    /// The user says that the rates are in this compounding, which for par rates is the coupon frequency.
    pub fn compounding(self, compounding: Compounding) -> Self {
        Self { compounding: Some(compounding), ..self }
    }

    /// The user says that curve parameters give zero rates in this compounding. Without it, an annual
    /// or continuous [`Self::compounding`] counts for them too, unless par rates were asked for.
    pub fn parameter_compounding(self, compounding: Compounding) -> Self {
        Self { parameter_compounding: Some(compounding), ..self }
    }

    /// The date that a single curve gets if neither its file nor [`Reader::date`](crate::Reader::date)
    /// gives one. Without it such a file is an error.
    pub fn undated_as(self, date: Date) -> Self {
        Self { undated: Some(date), ..self }
    }

    /// From a file with both swap rates and government yields, takes the swap rates.
    pub fn prefer_swaps(self) -> Self {
        Self { swaps: true, ..self }
    }

    /// From a file with both curve parameters and rates, takes the parameters.
    pub fn prefer_curves(self) -> Self {
        Self { curves: true, ..self }
    }

    /// The maturities, in years, at which curve parameters are turned into rates. By default they
    /// are 3 and 6 months and 1 to 10, 15, 20 and 30 years.
    pub fn maturities(self, maturities: &[f64]) -> Self {
        Self { maturities: maturities.to_vec(), ..self }
    }

    /// The convention that the user's choices make of `base`.
    pub(super) fn applied_to(&self, base: Convention) -> Result<Convention> {
        let own = match base {
            Convention::Zero(compounding) => compounding,
            Convention::Par(frequency) => frequency.into(),
            _ => return Ok(base),
        };
        match (self.quote.unwrap_or(QuoteKind::of(base)), self.compounding) {
            (QuoteKind::Zero, compounding) => Ok(Convention::Zero(compounding.unwrap_or(own))),
            (QuoteKind::Par, None) => {
                Ok(Convention::Par(own.frequency().unwrap_or(Frequency::Annual)))
            }
            (QuoteKind::Par, Some(compounding)) => {
                let cause = format!(
                    "par rates need a coupon frequency, such as annual, not {compounding} compounding"
                );
                compounding.frequency().map(Convention::Par).ok_or_else(|| Error::new("", cause))
            }
        }
    }

    /// The compounding of curve parameters, if the user has stated it.
    pub(super) fn stated_for_parameters(&self) -> Option<Compounding> {
        let counts_for_both = |compounding: &Compounding| {
            self.quote != Some(QuoteKind::Par)
                && matches!(compounding, Compounding::Annual | Compounding::Continuous)
        };
        self.parameter_compounding.or(self.compounding.filter(counts_for_both))
    }
}
