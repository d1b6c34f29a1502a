//! Parsers for the values of flags.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tenorline::alm::eve::Rules;
use tenorline::curves::{MAX_YEARS, Month};
use tenorline::term_structure::Factors;

/// One of some named values.
pub(crate) fn choice<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown")
    })
}

/// The name by which [`choice`] offers `value`.
pub(crate) fn name_of<T: PartialEq>(
    choices: &[(&'static str, T)],
    value: &T,
) -> Option<&'static str> {
    choices.iter().find(|choice| choice.1 == *value).map(|choice| choice.0)
}

pub(crate) const FACTORS: &[(&str, Factors)] =
    &[("independent", Factors::Independent), ("correlated", Factors::Correlated)];

pub(crate) const RULES: &[(&str, Rules)] = &[("basel", Rules::Basel), ("eu", Rules::Eu)];

/// Shocks that are all below this many basis points were probably meant as decimals or percent.
pub(crate) const SMALL_SHOCK: f64 = 10.0;

/// The sizes that a flag's number can have in any unit, unless it is zero.
const SIZES: RangeInclusive<f64> = 1e-9..=1e18;

fn within(text: &str, holds: fn(f64) -> bool, requirement: &str) -> Result<f64, String> {
    let parsed = text.trim().parse().ok();
    if parsed.is_none() && text.contains(|letter: char| letter.is_ascii_digit()) {
        return Err(format!(
            "it must be {requirement}, with a point for decimals and no unit or separator of \
             thousands, as in 0.85, 35000000 or 35e6"
        ));
    }
    let value = parsed
        .filter(|value: &f64| value.is_finite() && holds(*value))
        .ok_or_else(|| format!("it must be {requirement}"))?;
    if value != 0.0 && !SIZES.contains(&value.abs()) {
        return Err(format!("its size must be from {:e} to {:e}", SIZES.start(), SIZES.end()));
    }
    Ok(value)
}

pub(crate) fn number(text: &str) -> Result<f64, String> {
    within(text, |_| true, "a number")
}

pub(crate) fn positive(text: &str) -> Result<f64, String> {
    within(text, |value| value > 0.0, "a number above 0")
}

pub(crate) fn non_negative(text: &str) -> Result<f64, String> {
    within(text, |value| value >= 0.0, "a number that is not negative")
}

/// A decimal such as 0.05, or a percentage such as 5%.
pub(crate) fn share(text: &str) -> Result<f64, String> {
    let value = text
        .strip_suffix('%')
        .map_or_else(|| number(text), |percent| Ok(number(percent)? / 100.0))?;
    if (0.0..=1.0).contains(&value) {
        Ok(value)
    } else {
        Err("it must be a decimal from 0 to 1, such as 0.05, or a percentage such as 5%".into())
    }
}

/// Years, from `3M`, `10Y` or a bare number of years.
pub(crate) fn maturity(text: &str) -> Result<f64, String> {
    tenorline::io::parse_maturity(text)
        .or(positive(text).ok())
        .filter(|&years| years <= MAX_YEARS)
        .ok_or_else(|| format!("it must be a maturity such as 3M or 10Y, up to {MAX_YEARS}Y"))
}

pub(crate) fn month(text: &str) -> Result<Month, String> {
    text.parse().map_err(|_| "it must be a month written YYYY-MM".into())
}
