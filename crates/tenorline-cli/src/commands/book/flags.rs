//! The values of the flags that only `book` has.

use std::path::{Path, PathBuf};

use serde::Serialize;
use tenorline::alm::eve::ShockSizes;
use tenorline::curves::KeyRates;
use tenorline::instruments::Tenor;

use crate::arguments::{maturity, non_negative, number, positive};
use crate::failure::{Failure, Result};

/// The volatilities, in basis points, that a market can have.
const VOLATILITIES: std::ops::RangeInclusive<f64> = 5.0..=1000.0;
const MAX_HORIZON: f64 = 120.0;
/// The largest shift of a scenario, in basis points.
const MAX_SHIFT: f64 = 5000.0;

/// A value that is written `CUR=…`.
#[derive(Debug, Clone)]
pub(super) struct ForCurrency<T> {
    pub code: String,
    pub value: T,
}

#[derive(Debug, Clone)]
pub(super) struct CurveFile {
    pub code: Option<String>,
    pub path: PathBuf,
}

/// A scenario of the user's own.
#[derive(Debug, Clone, Serialize)]
pub(super) struct ScenarioFlag {
    pub name: String,
    /// In years; `None` for a parallel shift.
    pub maturities: Option<KeyRates>,
    /// As decimals, one for each maturity.
    pub shifts: Vec<f64>,
}

/// The value of a `flag` for the currency with this `code`.
pub(super) fn value_for<T: Copy>(flag: &[ForCurrency<T>], code: &str) -> Option<T> {
    flag.iter().find(|own| own.code == code).map(|own| own.value)
}

/// Requires that a `flag` is given at most once for each currency, and only for the `known` ones.
pub(super) fn check_currencies<T>(flag: &str, values: &[ForCurrency<T>], known: &[&str]) -> Result {
    for (place, ForCurrency { code, .. }) in values.iter().enumerate() {
        if values[..place].iter().any(|earlier| earlier.code == *code) {
            return Err(Failure::usage(format!("--{flag} is given twice for {code}; give one")));
        }
        if !known.contains(&code.as_str()) {
            return Err(Failure::usage(format!(
                "--{flag} is given for {code}, which has no curve; give --curve {code}=FILE"
            )));
        }
    }
    Ok(())
}

pub(super) fn currency(text: &str) -> Result<String, String> {
    if text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Ok(text.to_ascii_uppercase());
    }
    Err("a currency must be a code of three letters, such as EUR".into())
}

pub(super) fn curve_file(text: &str) -> Result<CurveFile, String> {
    let split = text.split_once('=').filter(|_| !Path::new(text).exists());
    match split.map(|(code, path)| (currency(code), path)) {
        Some((Ok(_), "")) => Err("it must be a currency and a file, as in EUR=eur.csv".into()),
        Some((Ok(code), path)) => Ok(CurveFile { code: Some(code), path: path.into() }),
        _ => Ok(CurveFile { code: None, path: text.into() }),
    }
}

pub(super) fn fx(text: &str) -> Result<ForCurrency<f64>, String> {
    let (code, rate) =
        text.split_once('=').ok_or("it must be a currency and its worth, as in USD=0.9")?;
    Ok(ForCurrency { code: currency(code)?, value: positive(rate)? })
}

pub(super) fn sizes(text: &str) -> Result<ForCurrency<ShockSizes>, String> {
    let form = "it must be a currency and three sizes in basis points, as in EUR=200,250,100";
    let (code, sizes) = text.split_once('=').ok_or(form)?;
    let points: Vec<f64> = sizes.split(',').map(non_negative).collect::<Result<_, _>>()?;
    let [parallel, short, long] = points[..] else { return Err(form.into()) };
    let sizes = ShockSizes::new(parallel / 1e4, short / 1e4, long / 1e4)
        .map_err(|_| "each size must be under 10000 basis points")?;
    Ok(ForCurrency { code: currency(code)?, value: sizes })
}

/// A decimal, from basis points.
pub(super) fn volatility(text: &str) -> Result<f64, String> {
    let points = non_negative(text)?;
    if points == 0.0 || VOLATILITIES.contains(&points) {
        return Ok(points / 1e4);
    }
    Err(format!(
        "it must be a normal volatility in basis points a year, such as 80: 0, or from {} to {}",
        VOLATILITIES.start(),
        VOLATILITIES.end()
    ))
}

/// Months, from a bare number of them or a tenor.
pub(super) fn horizon(text: &str) -> Result<usize, String> {
    let of_tenor = || Some(12.0 * text.parse::<Tenor>().ok()?.in_years());
    let months = number(text).ok().or_else(of_tenor).unwrap_or(0.0);
    if (months - months.round()).abs() < 1e-9 && (1.0..=MAX_HORIZON).contains(&months.round()) {
        return Ok(months.round() as usize);
    }
    Err(format!("it must be whole months from 1 to {MAX_HORIZON}, written as 36, 36M or 3Y"))
}

pub(super) fn scenario(text: &str) -> Result<ScenarioFlag, String> {
    let form = "it must be a name and basis points, as in up=200 or twist=1Y:50,10Y:120";
    let (name, shape) = text.split_once('=').ok_or(form)?;
    let name = name.trim().to_owned();
    if name.is_empty() {
        return Err(form.into());
    }
    if !shape.contains([':', ',']) {
        return Ok(ScenarioFlag { name, maturities: None, shifts: vec![shift(shape)?] });
    }
    let (mut years, mut shifts) = (Vec::new(), Vec::new());
    for point in shape.split(',') {
        let (tenor, size) = point.split_once(':').ok_or(form)?;
        years.push(maturity(tenor)?);
        shifts.push(shift(size)?);
    }
    let maturities = KeyRates::new(&years).map_err(|_| "its maturities must increase")?;
    Ok(ScenarioFlag { name, maturities: Some(maturities), shifts })
}

fn shift(text: &str) -> Result<f64, String> {
    match number(text) {
        Ok(points) if points.abs() <= MAX_SHIFT => Ok(points / 1e4),
        _ => Err(format!("a shift must be basis points from -{MAX_SHIFT} to {MAX_SHIFT}")),
    }
}
