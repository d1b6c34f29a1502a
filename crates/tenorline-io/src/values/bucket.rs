//! Maturity buckets.

use tenorline_instruments::bank::Bucket;

use super::maturity::ONE_DAY;
use super::words::{is_numeral, mentions, numeral_value, tokens};
use crate::choices::MaturityUnit;

const ABOVE: [&str; 8] = ["over", "above", "more", "beyond", "über", "ueber", "ab", "gt"];
const BELOW: [&str; 9] = ["up", "to", "under", "less", "within", "bis", "unter", "le", "lt"];

/// A range of maturities, in years.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Span {
    pub start: f64,
    pub end: Option<f64>,
    /// Whether only its end is written, as in "up to 1Y", and its start taken as zero.
    pub lacks_start: bool,
}

impl Span {
    /// From `0-3M`, `3M-1Y`, `1 to 3 years`, `<=3m`, `>15Y` or `15Y+`. An edge without a unit has
    /// that of the next one, or else the `usual` one.
    pub(crate) fn parse(text: &str, usual: Option<MaturityUnit>) -> Option<Self> {
        if text.len() > 100 || text.starts_with(['-', '−']) {
            return None;
        }
        let tokens = tokens(text, true);
        let edge = |at: usize| {
            let count = numeral_value(tokens[at])?;
            let unit = tokens[at..].iter().find_map(|word| MaturityUnit::of_word(word)).or(usual);
            unit.map(|unit| unit.years(count)).or((count == 0.0).then_some(0.0))
        };
        let numerals = (0..tokens.len()).filter(|&at| is_numeral(tokens[at]));
        let edges: Vec<f64> = numerals.take(3).map(edge).collect::<Option<_>>()?;
        let is_open = text.contains(['>', '≥', '+']) || mentions(text, &ABOVE);
        let is_first = text.contains(['<', '≤']) || mentions(text, &BELOW);
        match edges[..] {
            [start, end] if start < end => Some(Self { start, end: Some(end), lacks_start: false }),
            [end] if end > ONE_DAY && mentions(text, &["o n", "on", "overnight"]) => {
                Some(Self { start: 0.0, end: Some(end), lacks_start: false })
            }
            [start] if is_open && !is_first => Some(Self { start, end: None, lacks_start: false }),
            [end] if is_first && !is_open && end > 0.0 => {
                Some(Self { start: 0.0, end: Some(end), lacks_start: true })
            }
            _ => None,
        }
    }

    /// The time that stands for the whole range. One without an end counts a quarter beyond its
    /// start, as Basel's "over 20 years" does at 25.
    pub(crate) fn midpoint(self) -> f64 {
        self.end.map_or(1.25 * self.start, |end| (self.start + end) / 2.0)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        let ends_after = |span: Self, start: f64| span.end.is_none_or(|end| end > start + 1e-9);
        ends_after(self, other.start) && ends_after(other, self.start)
    }

    /// The same as a balance sheet's bucket, if its edges are whole months.
    pub(crate) fn bucket(self) -> Option<Bucket> {
        let months = |years: f64| {
            let months = 12.0 * years;
            let is_whole = (months - months.round()).abs() < 0.01 && months < 60_000.0;
            is_whole.then_some(months.round() as u16)
        };
        match self.end {
            Some(end) => Bucket::months(months(self.start)?, months(end)?).ok(),
            None => Bucket::over(months(self.start)?).ok(),
        }
    }
}
