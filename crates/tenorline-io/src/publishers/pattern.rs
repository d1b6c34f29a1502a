//! The patterns of publishers' codes, in capitals.
//!
//! | In a pattern | Stands for |
//! |---|---|
//! | `?` | some text without a point |
//! | `*` | any text, or none |
//! | `{family}` | some text that tells one of the publisher's curves from another |
//! | `{vintage}` | a date as eight digits |
//! | `{years}`, `{months}`, `{weeks}`, `{days}` | a whole number of these |
//! | `{tenths}`, `{hundredths}` | three digits or more that count parts of a year |
//! | `{tenor}` | a maturity such as `1Y6M` |

use crate::choices::MaturityUnit;
use crate::values::maturity::parse_maturity;

/// No code is longer, and the search for a match grows with a power of the length.
const LONGEST: usize = 80;

/// What the placeholders of a pattern took.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Captured<'a> {
    pub years: Option<f64>,
    pub family: &'a str,
}

pub(super) fn capture<'a>(pattern: &str, code: &'a str) -> Option<Captured<'a>> {
    if code.len() > LONGEST || !code.is_ascii() {
        return None;
    }
    // Most codes fail on the pattern's last letter, without a search.
    if !pattern.ends_with(['?', '*', '}']) && pattern.bytes().last() != code.bytes().last() {
        return None;
    }
    let Some(start) = pattern.bytes().position(|byte| matches!(byte, b'?' | b'*' | b'{')) else {
        return (pattern == code).then(Captured::default);
    };
    let code = code.strip_prefix(&pattern[..start])?;
    let pattern = &pattern[start..];
    let length = if pattern.starts_with('{') { pattern.find('}')? + 1 } else { 1 };
    let (placeholder, rest) = pattern.split_at(length);
    (0..=code.len()).find_map(|end| {
        let own = fill(placeholder, &code[..end])?;
        let later = capture(rest, &code[end..])?;
        let family = if own.family.is_empty() { later.family } else { own.family };
        Some(Captured { years: own.years.or(later.years), family })
    })
}

/// What a `placeholder` makes of a `text`, if it can stand for it.
fn fill<'a>(placeholder: &str, text: &'a str) -> Option<Captured<'a>> {
    let count = || {
        let is_whole = text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_digit());
        text.parse::<f64>().ok().filter(|&count| is_whole && count > 0.0)
    };
    let years = match placeholder {
        "*" => return Some(Captured::default()),
        "?" => return (!text.is_empty() && !text.contains('.')).then(Captured::default),
        "{vintage}" => {
            return (text.len() == 8 && text.parse::<u32>().is_ok()).then(Captured::default);
        }
        "{family}" => return (!text.is_empty()).then_some(Captured { years: None, family: text }),
        "{years}" => count().filter(|&years| years <= 150.0)?,
        "{months}" => MaturityUnit::Months.years(count()?),
        "{weeks}" => MaturityUnit::Weeks.years(count()?),
        "{days}" => MaturityUnit::Days.years(count()?),
        "{tenths}" if text.len() >= 3 => count()? / 10.0,
        "{hundredths}" if text.len() >= 3 => count()? / 100.0,
        "{tenor}" if text.starts_with(|c: char| c.is_ascii_digit()) => parse_maturity(text)
            .filter(|_| text.bytes().all(|byte| byte.is_ascii_alphanumeric()))?,
        _ => return None,
    };
    Some(Captured { years: Some(years), family: "" })
}
