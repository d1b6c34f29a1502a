//! Maturities.

use super::{is_numeral, tokens};
use crate::MaturityUnit;
use crate::table::mentions;

/// Words that show a series to be something other than a nominal yield.
const NOT_YIELDS: [&str; 22] = [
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

/// The years that `count` of some unit make.
pub(super) fn in_years(count: f64, unit: &str) -> Option<f64> {
    match unit {
        "y" | "yr" | "yrs" | "year" | "years" | "j" | "jahr" | "jahre" | "jahren" | "jährig"
        | "jährige" => Some(count),
        "m" | "mo" | "mos" | "mon" | "mth" | "mths" | "month" | "months" | "monat" | "monate"
        | "monaten" => Some(count / 12.0),
        "w" | "wk" | "wks" | "week" | "weeks" | "woche" | "wochen" => Some(count * 7.0 / 365.0),
        "d" | "day" | "days" | "tag" | "tage" | "tagen" => Some(count / 365.0),
        _ => None,
    }
}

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
    if label.len() > 300 || label.starts_with(['-', '−']) || mentions(label, &NOT_YIELDS) {
        return None;
    } else if ["on", "o/n", "overnight"].iter().any(|name| label.eq_ignore_ascii_case(name)) {
        return Some(1.0 / 365.0);
    }
    let tokens = tokens(label, true);
    let pair =
        |count: &str, unit: &str| in_years(count.parse().ok().filter(|_| is_numeral(count))?, unit);
    let found: Vec<(usize, f64)> = tokens
        .windows(2)
        .enumerate()
        .filter_map(|(i, both)| Some((i, pair(&both[0], &both[1])?)))
        .collect();
    let years = match (&found[..], &tokens[..]) {
        // A range such as 5-10Y is no maturity.
        (&[(i, years)], _) if i == 0 || !is_numeral(&tokens[i - 1]) => years,
        (&[(i, years), (j, part)], _)
            if j == i + 2
                && tokens[i + 1].starts_with(['y', 'j'])
                && tokens[j + 1].starts_with('m')
                && part < 1.0
                && !label.contains('-') =>
        {
            years + part
        }
        (&[], [unit, count]) => pair(count, unit)?,
        _ => return None,
    };
    (years > 0.0 && years <= tenorline_curves::MAX_YEARS).then(|| whole_months(years))
}

/// 0.083 years is one month.
pub(crate) fn whole_months(years: f64) -> f64 {
    let months = (12.0 * years).round();
    if months > 0.0 && (12.0 * years - months).abs() < 0.005 { months / 12.0 } else { years }
}

impl MaturityUnit {
    pub(crate) fn years(self, count: f64) -> f64 {
        count
            / match self {
                Self::Days => 365.0,
                Self::Months => 12.0,
                Self::Years => 1.0,
            }
    }

    /// The one unit that some `texts` name.
    pub(crate) fn stated<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        let units: [(Self, &[&str]); 3] = [
            (Self::Years, &["years", "yrs", "jahre", "jahren"]),
            (Self::Months, &["months", "monate", "monaten"]),
            (Self::Days, &["days", "tage", "tagen"]),
        ];
        let named: Vec<Self> = units
            .iter()
            .filter(|(_, names)| texts.clone().any(|text| mentions(text, names)))
            .map(|unit| unit.0)
            .collect();
        (named.len() == 1).then(|| named[0])
    }

    /// The unit that a set of bare maturities shows, if only one makes sense of it.
    pub(crate) fn shown_by(counts: &[f64]) -> Option<Self> {
        let has = |count: f64| counts.contains(&count);
        let longest = counts.iter().copied().fold(0.0, f64::max);
        let fractions = counts.iter().any(|count| count.fract() != 0.0);
        let in_quarters = counts.iter().all(|&count| count <= 12.0 || count % 3.0 == 0.0);
        if longest > 100.0 {
            // 30, 90, 180, 360 might be days.
            (!fractions && in_quarters && (has(12.0) || has(24.0) || has(120.0) && !has(30.0)))
                .then_some(Self::Months)
        } else if fractions
            || has(10.0) && (has(5.0) || has(20.0)) && (longest == 10.0 || longest % 5.0 == 0.0)
        {
            Some(Self::Years)
        } else {
            (has(12.0) && longest >= 36.0 && in_quarters).then_some(Self::Months)
        }
    }
}
