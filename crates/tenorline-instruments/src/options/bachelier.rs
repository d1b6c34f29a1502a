//! Bachelier's formula: options on a rate that is normally distributed, and so may be negative.
//!
//! Rates are decimals. The volatility is the rate's standard deviation over a year, so 0.008 is 80
//! basis points. Results are expected payoffs, not yet discounted.
//!
//! ```
//! use tenorline_instruments::bachelier;
//!
//! assert!((bachelier::call(0.03, 0.035, 0.01, 2.0)? - 0.003490886622301).abs() < 1e-15);
//! assert!((bachelier::put(0.03, 0.035, 0.0, 2.0)? - 0.005).abs() < 1e-15);
//! # Ok::<(), tenorline_instruments::Error>(())
//! ```

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use tenorline_curves::Rate;

use crate::{Error, Result};

/// A volatility of ten percentage points a year is more likely a lognormal one, or in another unit.
const MAX_VOLATILITY: f64 = 0.1;

/// The expected excess of a rate over `strike` in `years`, if its mean is `forward`:
/// `(F − K) Φ(d) + v φ(d)`, with `v = σ√T` and `d = (F − K) / v`.
///
/// # Errors
/// If a rate looks like a percentage, the volatility is not from 0 to below 0.1, or `years` is negative.
pub fn call(forward: f64, strike: f64, volatility: f64, years: f64) -> Result<f64> {
    checked(Right::Call, forward, strike, volatility, years)
}

/// The expected shortfall below `strike`: the [`call`], less `forward − strike`.
///
/// # Errors
/// As [`call`].
pub fn put(forward: f64, strike: f64, volatility: f64, years: f64) -> Result<f64> {
    checked(Right::Put, forward, strike, volatility, years)
}

fn checked(right: Right, forward: f64, strike: f64, volatility: f64, years: f64) -> Result<f64> {
    if !(0.0..f64::INFINITY).contains(&years) {
        return Err(Error::invalid("the time to expiry", years, "finite and not negative"));
    }
    let excess = Rate::check("the forward rate", forward)? - Rate::check("the strike", strike)?;
    Ok(right.payoff(excess, check_volatility(volatility)? * years.sqrt()).value)
}

pub(super) fn check_volatility(volatility: f64) -> Result<f64> {
    if (0.0..MAX_VOLATILITY).contains(&volatility) {
        return Ok(volatility);
    }
    let requirement = "a normal volatility from 0 to below 0.1, such as 0.008 for 80 basis points";
    Err(Error::invalid("the volatility", volatility, requirement))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Right {
    Call,
    Put,
}

/// An expected payoff, and its slope in the forward rate.
pub(crate) struct Payoff {
    pub value: f64,
    pub delta: f64,
}

impl Right {
    /// For a forward rate with this `excess` over the strike, and this standard `deviation` at expiry.
    pub(crate) fn payoff(self, excess: f64, deviation: f64) -> Payoff {
        let sign = if self == Self::Call { 1.0 } else { -1.0 };
        let gain = sign * excess;
        if deviation == 0.0 {
            return Payoff { value: gain.max(0.0), delta: if gain > 0.0 { sign } else { 0.0 } };
        }
        let d = gain / deviation;
        let chance = 0.5 * libm::erfc(-d * FRAC_1_SQRT_2);
        let density = (-0.5 * d * d).exp() / TAU.sqrt();
        Payoff { value: (gain * chance + deviation * density).max(0.0), delta: sign * chance }
    }
}
