use std::fmt;

use serde::Serialize;

/// A reason to distrust a fit or a forecast that is nevertheless the answer to what was asked.
///
/// Match on it to decide, or print it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Warning {
    /// The search for the best parameters stopped before it reached a peak.
    NotConverged,
    /// A combination of the factors returns to its mean within days.
    #[non_exhaustive]
    FastMeanReversion {
        /// The years in which a shock to it loses half of its size.
        half_life: f64,
    },
    /// The model misses the yields of one maturity by far.
    #[non_exhaustive]
    PoorFit {
        /// That maturity, in years.
        maturity: f64,
        /// The root mean squared error there, as a decimal.
        rmse: f64,
    },
    /// A rate was needed at a maturity that the data do not reach.
    #[non_exhaustive]
    Extrapolation {
        /// The maturity furthest from the data, in years.
        maturity: f64,
        /// The nearest maturity in the data.
        observed: f64,
    },
    /// A forecast looks further ahead than its data reach back.
    #[non_exhaustive]
    LongHorizon {
        /// The horizon, in years.
        horizon: f64,
        /// The years that the data cover.
        span: f64,
    },
    /// A forecast does not start from today's curve, and the gap counts as an expected move.
    #[non_exhaustive]
    NotAnchored {
        /// The maturity at which the gap moves prices most, in years.
        maturity: f64,
        /// The forecast's yield at horizon 0 less today's, as a decimal.
        gap: f64,
    },
    /// Nelson-Siegel or Svensson coefficients are far larger than any rate, and cancel each other.
    #[non_exhaustive]
    OffsettingBetas {
        /// The largest in size, as a decimal.
        largest: f64,
    },
    /// Any other reason, such as that of a model of your own.
    Other {
        /// The reason in words.
        message: String,
    },
}

impl Warning {
    /// A [`Self::FastMeanReversion`] with this `half_life` in years.
    pub fn fast_mean_reversion(half_life: f64) -> Self {
        Self::FastMeanReversion { half_life }
    }

    /// A [`Self::PoorFit`] with this `rmse` at `maturity`.
    pub fn poor_fit(maturity: f64, rmse: f64) -> Self {
        Self::PoorFit { maturity, rmse }
    }

    /// An [`Self::Extrapolation`] to `maturity` from data that end at `observed`.
    pub fn extrapolation(maturity: f64, observed: f64) -> Self {
        Self::Extrapolation { maturity, observed }
    }

    /// A [`Self::LongHorizon`] of `horizon` years from data that `span` fewer.
    pub fn long_horizon(horizon: f64, span: f64) -> Self {
        Self::LongHorizon { horizon, span }
    }

    /// A forecast that is [`Self::NotAnchored`], with this `gap` at `maturity`.
    pub fn not_anchored(maturity: f64, gap: f64) -> Self {
        Self::NotAnchored { maturity, gap }
    }

    /// [`Self::OffsettingBetas`], of which this is the `largest`.
    pub fn offsetting_betas(largest: f64) -> Self {
        Self::OffsettingBetas { largest }
    }
}

/// The label of a maturity, to a hundredth of a year if it has no shorter one.
fn maturity_label(years: f64) -> String {
    let (exact, rounded) = (crate::maturity_label(years), format!("{years:.2}Y"));
    if exact.len() > rounded.len() && years >= 1.0 { rounded } else { exact }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotConverged => write!(f, "the fit did not converge"),
            Self::FastMeanReversion { half_life } => write!(
                f,
                "mean reversion is very fast, with a half-life of {}, so yields beyond the fitted \
                 maturities mean little",
                if half_life < 1.0 / 365.0 {
                    "under a day".into()
                } else {
                    format!("{:.1} days", 365.0 * half_life)
                }
            ),
            Self::PoorFit { maturity, rmse } => write!(
                f,
                "the fit is poor at {}, with an error of {:.0} bp",
                maturity_label(maturity),
                1e4 * rmse
            ),
            Self::Extrapolation { maturity, observed } => write!(
                f,
                "rates are extrapolated to {} from data that {} at {}",
                maturity_label(maturity),
                if maturity > observed { "end" } else { "start" },
                maturity_label(observed)
            ),
            Self::LongHorizon { horizon, span } => write!(
                f,
                "the forecast looks {horizon:.1} years ahead from {span:.1} years of data"
            ),
            Self::NotAnchored { maturity, gap } => write!(
                f,
                "the forecast starts {:.1} bp {} today's {} yield, and that gap counts as an \
                 expected move",
                1e4 * gap.abs(),
                if gap > 0.0 { "above" } else { "below" },
                maturity_label(maturity)
            ),
            Self::OffsettingBetas { largest } => write!(
                f,
                "betas of up to {:.0}% offset each other, so they mean nothing singly and the \
                 curve is unsafe beyond the quotes",
                100.0 * largest.abs()
            ),
            Self::Other { ref message } => f.write_str(message),
        }
    }
}
