//! The tails and quantiles that the tests need.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::{beta::beta_reg, gamma::gamma_ur};

use crate::{Error, Result};

/// The standard errors on each side of an interval with this confidence `level`.
pub(crate) fn critical_t(level: f64, degrees: usize) -> Result<f64> {
    match StudentsT::new(0.0, 1.0, degrees as f64) {
        Ok(student) if level > 0.0 && level < 1.0 => Ok(student.inverse_cdf(0.5 + 0.5 * level)),
        _ => Err(Error::invalid("the confidence level", level, "between 0 and 1")),
    }
}

pub(crate) fn chi_squared_tail(statistic: f64, degrees: usize) -> f64 {
    if statistic > 0.0 {
        gamma_ur(0.5 * degrees as f64, 0.5 * statistic.min(f64::MAX))
    } else {
        1.0
    }
}

pub(crate) fn f_tail(statistic: f64, numerator: usize, denominator: usize) -> f64 {
    let (a, b) = (numerator as f64, denominator as f64);
    beta_reg(0.5 * b, 0.5 * a, b / (b + a * statistic.max(0.0)))
}
