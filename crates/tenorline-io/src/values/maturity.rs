//! Maturities.

use tenorline_curves::MAX_YEARS;

use super::words::{is_numeral, mentions, numeral_value, tokens};
use crate::choices::MaturityUnit;

/// Words that show a series to be something other than a nominal yield.
pub(crate) const NOT_YIELDS: [&str; 22] = [
    "forward",
    "fwd",
    "terminzins",
    "spread",
    "minus",
    "change",
    "diff",
    "flag",
    "flags",
    "status",
    "real",
    "tips",
    "inflation",
    "breakeven",
    "vol",
    "volatility",
    "volume",
    "price",
    "kurs",
    "return",
    "duration",
    "premium",
];

pub(crate) const ONE_DAY: f64 = 1.0 / 365.0;

/// The maturity in years that a label states with its unit.
///
/// ```
/// use tenorline_io::parse_maturity;
///
/// assert_eq!(parse_maturity("3 Mo"), Some(0.25));
/// assert_eq!(parse_maturity("Rendite 10 Jahre (%)"), Some(10.0));
/// assert_eq!(parse_maturity("1Y6M"), Some(1.5));
/// assert_eq!(parse_maturity("10"), None); // months or years?
/// assert_eq!(parse_maturity("10Y2Y"), None); // a spread
/// ```
pub fn parse_maturity(label: &str) -> Option<f64> {
    let years = Tenor::find(label)?.years;
    (years <= MAX_YEARS && !mentions(label, &NOT_YIELDS)).then_some(years)
}

/// A label, parted into the maturity that it states and its other words.
pub(crate) struct Tenor<'a> {
    pub years: f64,
    pub rest: Vec<&'a str>,
}

impl<'a> Tenor<'a> {
    pub(crate) fn find(label: &'a str) -> Option<Self> {
        // Passing over the fraction in 2½Y would give another maturity.
        let has_fraction = label.contains(|c: char| c.is_numeric() && !c.is_ascii());
        if label.len() > 300 || label.starts_with(['-', '−']) || has_fraction {
            return None;
        } else if is_overnight(label) {
            return Some(Self { years: ONE_DAY, rest: Vec::new() });
        }
        let mut rest = tokens(label, true);
        let terms: Vec<Term> = (1..rest.len())
            .filter_map(|next| Term::new(next - 1, rest[next - 1], rest[next]))
            .collect();
        let (years, used) = match (&terms[..], &rest[..]) {
            // A range such as 5-10Y is no maturity.
            ([term], _) if term.at == 0 || !is_numeral(rest[term.at - 1]) => {
                (term.years, term.at..term.at + 2)
            }
            ([whole, part], _) if whole.goes_on_with(part) && !label.contains('-') => {
                (whole.years + part.years, whole.at..part.at + 2)
            }
            ([], [unit, count]) => (Term::new(0, count, unit)?.years, 0..2),
            _ => return None,
        };
        rest.drain(used);
        (years > 0.0).then(|| Self { years: whole_months(years), rest })
    }
}

/// A count with its unit, and its place among a label's tokens.
struct Term {
    at: usize,
    unit: MaturityUnit,
    years: f64,
}

impl Term {
    fn new(at: usize, count: &str, unit: &str) -> Option<Self> {
        let count = numeral_value(count)?;
        let unit = MaturityUnit::of_word(unit)?;
        Some(Self { at, unit, years: unit.years(count) })
    }

    /// Whether the two are one maturity, as in 1Y6M.
    fn goes_on_with(&self, part: &Self) -> bool {
        part.at == self.at + 2
            && (self.unit, part.unit) == (MaturityUnit::Years, MaturityUnit::Months)
            && part.years < 1.0
    }
}

pub(crate) fn is_overnight(label: &str) -> bool {
    ["on", "o/n", "overnight"].iter().any(|name| label.eq_ignore_ascii_case(name))
}

/// 0.083 years is one month.
pub(crate) fn whole_months(years: f64) -> f64 {
    let months = (12.0 * years).round();
    if months > 0.0 && (12.0 * years - months).abs() < 0.005 { months / 12.0 } else { years }
}
