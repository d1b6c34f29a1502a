//! The months that a command uses, where they are fewer than its input has.

use serde::Serialize;
use tenorline::curves::{Month, YieldHistory, maturity_label};

use crate::view::Document;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub(super) struct Span {
    pub from: Month,
    pub to: Month,
}

impl Span {
    pub(super) fn of(history: &YieldHistory) -> Self {
        Self { from: Month::of(history.first_date()), to: Month::of(history.last_date()) }
    }

    /// The span of `used`, if it is less than that of the history `given`.
    pub(super) fn if_cut(used: &YieldHistory, given: &YieldHistory) -> Option<Self> {
        Some(Self::of(used)).filter(|&span| span != Self::of(given))
    }

    pub(super) fn add_to(self, document: &mut Document) {
        document.basis.push(format!("Of those rates, only {self} are used."));
        document.setting("span", self);
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} to {}", self.from, self.to)
    }
}

/// Maturities in years as a list: `2M, 4M`.
pub(super) fn labels(maturities: &[f64]) -> String {
    maturities.iter().copied().map(maturity_label).collect::<Vec<_>>().join(", ")
}
