//! Maturity buckets.

use tenorline_instruments::bank::Bucket;

use super::maturity::in_years;
use super::{is_numeral, tokens};
use crate::table::mentions;

/// A bucket such as `0-3M`, `3M-1Y`, `1 to 3 years`, `<=3m`, `>15Y` or `15Y+`.
pub(crate) fn parse(text: &str) -> Option<Bucket> {
    let tokens = tokens(text, true);
    // An edge without a unit has that of the next one.
    let edge = |i: usize| {
        let count: f64 = tokens[i].parse().ok()?;
        let months = 12.0
            * tokens[i..]
                .iter()
                .find_map(|unit| in_years(count, unit))
                .or((count == 0.0).then_some(0.0))?;
        ((months - months.round()).abs() < 0.01 && months < 60_000.0)
            .then_some(months.round() as u16)
    };
    let edges: Vec<u16> = (0..tokens.len())
        .filter(|&i| is_numeral(&tokens[i]))
        .take(3)
        .map(edge)
        .collect::<Option<_>>()?;
    let is_open = text.contains(['>', '≥', '+'])
        || mentions(text, &["over", "above", "more", "beyond", "über", "ueber", "ab", "gt"]);
    let is_first = text.contains(['<', '≤'])
        || mentions(text, &["up", "to", "under", "less", "within", "bis", "unter", "le", "lt"]);
    match edges[..] {
        [start, end] => Bucket::months(start, end).ok(),
        [start] if is_open && !is_first => Bucket::over(start).ok(),
        [end] if is_first && !is_open => Bucket::months(0, end).ok(),
        _ => None,
    }
}
