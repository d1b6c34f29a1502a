//! Parsers for the values of the long end's flags. Rates come back as decimals.

use std::ops::RangeInclusive;

use tenorline::curves::UltimateForward;

use crate::arguments::{maturity, number, share};
use crate::view::format::significant;

/// An ultimate forward rate below so many percent was probably meant as a decimal.
const SMALL_PERCENT: f64 = 0.25;

/// The number in `text`, and whether this `unit` follows it.
fn with_unit(text: &str, unit: &str) -> Result<(f64, bool), String> {
    let bare = text.trim().strip_suffix(unit);
    Ok((number(bare.unwrap_or(text))?, bare.is_some()))
}

/// A number with its point moved to the left, without the rounding of a division.
fn scaled(value: f64, places: i32) -> f64 {
    significant(value / 10_f64.powi(places), 15)
}

pub(super) fn ultimate_rate(text: &str) -> Result<f64, String> {
    let (percent, has_unit) = with_unit(text, "%")?;
    if !has_unit && percent != 0.0 && percent.abs() < SMALL_PERCENT {
        let meant = scaled(percent, -2);
        return Err(format!(
            "it is in percent, so write {meant} for {meant}%; if {percent}% is meant, write that"
        ));
    }
    if !(-5.0..=25.0).contains(&percent) {
        return Err("it must be in percent, from -5 to 25, such as 3.3".into());
    }
    Ok(scaled(percent, 2))
}

fn adjustment(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let (points, has_unit) = with_unit(text, "bp")?;
    if !has_unit && points != 0.0 && points.abs() < 1.0 {
        return Err(format!(
            "it is in basis points, so write 10 for 0.1%; if {points} bp is meant, write {points}bp"
        ));
    }
    if !range.contains(&points) {
        let (least, most) = range.into_inner();
        return Err(format!("it must be in basis points, from {least} to {most}, such as 10"));
    }
    Ok(scaled(points, 4))
}

pub(super) fn credit_adjustment(text: &str) -> Result<f64, String> {
    adjustment(text, 0.0..=500.0)
}

pub(super) fn volatility_adjustment(text: &str) -> Result<f64, String> {
    adjustment(text, -500.0..=500.0)
}

pub(super) fn alpha(text: &str) -> Result<f64, String> {
    let (value, is_percent) = with_unit(text, "%")?;
    let alpha = if is_percent { scaled(value, 2) } else { value };
    if (0.001..=4.0).contains(&alpha) {
        return Ok(alpha);
    }
    Err("it must be a decimal from 0.001 to 4, such as 0.11, or a percentage such as 11%".into())
}

/// A maturity in years, and its weight.
pub(super) fn weight(text: &str) -> Result<(f64, f64), String> {
    let (years, weight) =
        text.split_once('=').ok_or("it must be maturities with weights, as in 20Y=0.4,30Y=0.6")?;
    Ok((maturity(years)?, share(weight)?))
}

/// The value of `--phase-in`.
#[derive(Debug, Clone, Copy)]
pub(super) struct PhaseIn {
    pub year: i16,
    pub is_krona: bool,
    pub alpha: f64,
}

impl PhaseIn {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let form = "it must be a year such as 2028, or SEK=2028 for the Swedish krona";
        let (currency, year) = text.split_once('=').unwrap_or(("", text));
        let is_krona = currency.eq_ignore_ascii_case("SEK");
        let year = year.trim().parse().ok().filter(|_| is_krona || currency.is_empty());
        let year = year.ok_or(form)?;
        let alpha = UltimateForward::phased_alpha(year, currency);
        Ok(Self { year, is_krona, alpha: alpha.map_err(|error| error.to_string())? })
    }
}
