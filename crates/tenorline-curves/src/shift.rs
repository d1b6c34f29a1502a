use serde::{Deserialize, Serialize};

use crate::error::increasing;
use crate::{Compounding, Date, Error, Result, YieldCurve};

/// A change in zero rates. Any closure from a time in years to a change is one.
///
/// ```
/// use tenorline_curves::{Compounding::Continuous, Rate, YieldCurve};
///
/// let flat = Rate::new(0.03, Continuous)?;
/// let steeper = flat.shifted(|years: f64| 0.001 * years, Continuous);
/// assert!((steeper.zero_rate(10.0, Continuous)? - 0.04).abs() < 1e-15);
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
pub trait Shift {
    /// What is added to the zero rate at `time` years, which stands at `rate`. A floor needs the rate.
    fn change(&self, time: f64, rate: f64) -> f64;
}

impl<F: Fn(f64) -> f64> Shift for F {
    fn change(&self, time: f64, _rate: f64) -> f64 {
        self(time)
    }
}

impl Shift for &dyn Shift {
    fn change(&self, time: f64, rate: f64) -> f64 {
        (**self).change(time, rate)
    }
}

/// The same change at every maturity: `ParallelShift(0.01)` is +100 bp.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct ParallelShift(pub f64);

impl Shift for ParallelShift {
    fn change(&self, _time: f64, _rate: f64) -> f64 {
        self.0
    }
}

/// The maturities at which rates move separately. A key rate's move fades linearly to zero at its
/// neighbours and is flat beyond the first and the last, so all of them add up to a parallel shift.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct KeyRates {
    maturities: Vec<f64>,
}

impl KeyRates {
    /// Key rates at `maturities`, in years.
    ///
    /// # Errors
    /// Unless the maturities are positive and increasing.
    pub fn new(maturities: &[f64]) -> Result<Self> {
        increasing("key-rate maturities", maturities)?;
        Ok(Self { maturities: maturities.to_vec() })
    }

    /// The maturities, in years.
    pub fn maturities(&self) -> &[f64] {
        &self.maturities
    }

    /// The two key rates that move the rate at `time`, as `(index, share)`. The shares add up to 1.
    #[inline]
    pub fn shares(&self, time: f64) -> [(usize, f64); 2] {
        let keys = &self.maturities;
        match keys.partition_point(|&key| key < time) {
            0 => [(0, 1.0), (0, 0.0)],
            right if right == keys.len() => [(right - 1, 1.0), (right - 1, 0.0)],
            right => {
                let share = (time - keys[right - 1]) / (keys[right] - keys[right - 1]);
                [(right - 1, 1.0 - share), (right, share)]
            }
        }
    }

    /// The shift that moves the key rate at `index` by `size`, a decimal.
    ///
    /// # Errors
    /// If there is no key rate at `index`.
    pub fn shift(&self, index: usize, size: f64) -> Result<KeyRateShift> {
        if index >= self.maturities.len() {
            return Err(Error::invalid(
                "the index of the key rate",
                index,
                format!("below {}", self.maturities.len()),
            ));
        }
        Ok(KeyRateShift { keys: self.clone(), index, size })
    }
}

impl TryFrom<Vec<f64>> for KeyRates {
    type Error = Error;

    fn try_from(maturities: Vec<f64>) -> Result<Self> {
        Self::new(&maturities)
    }
}

impl From<KeyRates> for Vec<f64> {
    fn from(keys: KeyRates) -> Self {
        keys.maturities
    }
}

/// The move of one key rate, from [`KeyRates::shift`].
#[derive(Debug, Clone, PartialEq)]
pub struct KeyRateShift {
    keys: KeyRates,
    index: usize,
    size: f64,
}

impl Shift for KeyRateShift {
    fn change(&self, time: f64, _rate: f64) -> f64 {
        self.keys
            .shares(time)
            .iter()
            .filter(|(index, _)| *index == self.index)
            .map(|(_, share)| share * self.size)
            .sum()
    }
}

/// A curve after a [`Shift`], from [`YieldCurve::shifted`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shifted<C, S> {
    curve: C,
    shift: S,
    compounding: Compounding,
}

impl<C: YieldCurve, S: Shift> Shifted<C, S> {
    /// `curve` with `shift` added to its zero rates in the given `compounding`.
    pub fn new(curve: C, shift: S, compounding: Compounding) -> Self {
        Self { curve, shift, compounding }
    }

    fn rate(&self, time: f64) -> Result<f64> {
        let rate = self.curve.zero_rate(time, self.compounding)?;
        Ok(rate + self.shift.change(time, rate))
    }
}

impl<C: YieldCurve, S: Shift> YieldCurve for Shifted<C, S> {
    fn discount(&self, time: f64) -> Result<f64> {
        self.compounding.discount(self.rate(time)?, time)
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        self.compounding.convert(self.rate(time)?, time, compounding)
    }

    fn known_date(&self) -> Option<Date> {
        self.curve.known_date()
    }
}
