//! Checks that run as a field is deserialised, the same that the constructors apply.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use tenorline_curves::Rate;

use crate::Result;

fn checked<'de, D: Deserializer<'de>>(
    input: D,
    check: impl Fn(f64) -> Result<f64>,
) -> Result<f64, D::Error> {
    check(f64::deserialize(input)?).map_err(D::Error::custom)
}

pub(crate) fn amount<'de, D: Deserializer<'de>>(input: D) -> Result<f64, D::Error> {
    checked(input, |value| crate::error::amount("the amount", value))
}

pub(crate) fn rate<'de, D: Deserializer<'de>>(input: D) -> Result<f64, D::Error> {
    checked(input, |value| Ok(Rate::check("the rate", value)?))
}

pub(crate) fn share<'de, D: Deserializer<'de>>(input: D) -> Result<f64, D::Error> {
    checked(input, |value| crate::error::share("the share", value))
}
