use std::fmt;

use serde::Serialize;

/// A reason to distrust estimates or tests that are nevertheless the answer to what was asked.
///
/// Match on it to decide, or print it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Caveat {
    /// A kernel spans much of the sample. The scores add up to zero, so they cancel within it, and
    /// every standard error is too small.
    #[non_exhaustive]
    WideBandwidth {
        /// The kernel's mean weight over all pairs of rows, from 0.3 to 1. It is about the share
        /// of a variance that is lost.
        share: f64,
    },
    /// No two rows of a unit are within the bandwidth, so serial correlation is not allowed for.
    NoLaggedPairs,
    /// The fit absorbs errors that these terms depend on, so their standard errors leave those
    /// out. That is so for fixed effects nested in clusters, and for a dummy of one row.
    #[non_exhaustive]
    AbsorbedErrors {
        /// Their names.
        terms: Vec<String>,
    },
    /// No two rows are in neighbouring periods, so the data may not determine the AR coefficients.
    /// At every second period, `φ` and `−φ` fit alike.
    NoNeighbours,
    /// The AR order was chosen without some candidates, which could not be fitted.
    #[non_exhaustive]
    OrdersLeftOut {
        /// Those orders, lowest first.
        orders: Vec<usize>,
    },
}

/// The most terms that a caveat names in words.
const NAMED_TERMS: usize = 4;

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WideBandwidth { share } => write!(
                f,
                "the bandwidth spans so much of the sample that about {:.0}% of a variance is \
                 lost, and the tests overstate significance; use fewer lags",
                100.0 * share
            ),
            Self::NoLaggedPairs => f.write_str(
                "no two rows of a unit are within the bandwidth, so serial correlation is not \
                 allowed for; number the periods so that neighbours differ by 1",
            ),
            Self::AbsorbedErrors { terms } => {
                let mut named = terms[..terms.len().min(NAMED_TERMS)].join(", ");
                if terms.len() > NAMED_TERMS {
                    named += &format!(" and {} more", terms.len() - NAMED_TERMS);
                }
                write!(
                    f,
                    "the standard errors of {named} are too small, as a dummy within one cluster, \
                     period or row absorbs its errors; test them with another estimator"
                )
            }
            Self::NoNeighbours => f.write_str(
                "no two rows are in neighbouring periods, so the data may not determine the AR \
                 coefficients or their signs; number the periods so that neighbours differ by 1",
            ),
            Self::OrdersLeftOut { orders } => {
                let orders: Vec<String> = orders.iter().map(usize::to_string).collect();
                write!(
                    f,
                    "the AR order is chosen among those that could be fitted, which leaves out {}",
                    orders.join(", ")
                )
            }
        }
    }
}
