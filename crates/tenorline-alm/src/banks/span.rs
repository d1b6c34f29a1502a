//! How far quotes fall short of the maturities that are needed.

use std::ops::RangeInclusive;

use tenorline_curves::Warning;

/// A first quote at this many years covers the months before it: swap curves begin there, and
/// little of a longer book's value depends on those months' rates.
const SHORT_END: f64 = 1.0;

/// Payments up to this multiple of the last quote are no reason to take an older day.
const TOLERATED_MULTIPLE: f64 = 1.2;

/// Nor are those up to this many years before the first quote.
const TOLERATED_LEAD: f64 = 0.25;

/// A range of maturities in years.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub shortest: f64,
    pub longest: f64,
}

impl From<RangeInclusive<f64>> for Span {
    fn from(years: RangeInclusive<f64>) -> Self {
        Self { shortest: *years.start(), longest: *years.end() }
    }
}

impl Span {
    /// The years at both ends by which these quotes fall short of what is `needed`.
    pub(super) fn shortfall(self, needed: Self) -> f64 {
        self.short_at_start(needed) + self.short_at_end(needed)
    }

    /// Whether these quotes serve what is `needed` nearly as well as the `best` do.
    pub(super) fn rivals(self, best: Self, needed: Self) -> bool {
        self.short_at_start(needed) <= best.short_at_start(needed) + TOLERATED_LEAD
            && excess(needed.longest.min(best.longest), TOLERATED_MULTIPLE * self.longest) == 0.0
    }

    /// A warning for each end at which they fall short.
    pub(super) fn extrapolations(self, needed: Self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if self.short_at_start(needed) > 0.0 {
            warnings.push(Warning::extrapolation(needed.shortest, self.shortest));
        }
        if self.short_at_end(needed) > 0.0 {
            warnings.push(Warning::extrapolation(needed.longest, self.longest));
        }
        warnings
    }

    fn short_at_start(self, needed: Self) -> f64 {
        // Payments within a month depend too little on their rate to need a quote of their own.
        let first = needed.shortest.max(needed.longest.clamp(1.0 / 12.0, SHORT_END));
        excess(self.shortest, first)
    }

    fn short_at_end(self, needed: Self) -> f64 {
        excess(needed.longest, self.longest)
    }
}

/// By how much `later` exceeds `earlier`, beyond what leap days and weekends explain: thirty
/// calendar years are 30.02 years of 365 days.
fn excess(later: f64, earlier: f64) -> f64 {
    (later - 1.001 * earlier - 7.0 / 365.0).max(0.0)
}
