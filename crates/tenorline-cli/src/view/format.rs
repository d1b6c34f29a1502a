//! Numbers as people read them. What is unknown is a dash.

use tenorline::curves::Date;

pub(crate) fn fixed(value: impl Into<Option<f64>>, places: usize) -> String {
    let text = value.into().map_or("-".into(), |value| format!("{value:.places$}"));
    // What rounds to zero has no sign.
    text.strip_prefix('-').filter(|rest| rest.parse() == Ok(0.0)).unwrap_or(&text).into()
}

/// A decimal in percent, without the sign.
pub(crate) fn percent(value: impl Into<Option<f64>>, places: usize) -> String {
    fixed(value.into().map(|value| 100.0 * value), places)
}

/// A whole number with its thousands set off.
pub(crate) fn grouped(value: f64) -> String {
    let digits = fixed(value.abs(), 0);
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if value <= -0.5 { "-" } else { "" }, groups.join(","))
}

/// An amount with as many decimals as one of this `size` needs.
pub(crate) fn amount(value: f64, size: f64) -> String {
    if size.abs() >= 1e4 {
        grouped(value)
    } else {
        fixed(value, if size.abs() >= 1.0 { 2 } else { 6 })
    }
}

/// An amount to the cent, with its thousands set off.
pub(crate) fn cents(value: f64) -> String {
    let text = fixed(value.abs(), 2);
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let sign = if value <= -0.005 { "-" } else { "" };
    format!("{sign}{}.{fraction}", grouped(whole.parse().unwrap_or(value.abs())))
}

/// A number rounded to some significant `digits`.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A decimal in basis points, with no more decimals than it has.
pub(crate) fn basis_points(value: f64) -> f64 {
    (1e10 * value).round() / 1e6
}

/// A count with its noun, which is plural unless the count is one.
pub(crate) fn count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}

/// A date as a position on a chart's axis.
pub(crate) fn year(date: Date) -> f64 {
    f64::from(date.year()) + f64::from(date.day_of_year()) / f64::from(date.days_in_year())
}
