use std::sync::Arc;

use super::lanes::Lanes;
use crate::{Error, Result};

/// How fast a balance is repaid early, in yearly shares (the CPR).
///
/// It is repaid on the contract's payment dates, after the instalment, and the later instalments
/// shrink in proportion. A month takes `1 − (1 − CPR)^(1/12)` of the balance.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Prepayment {
    /// The rates of the first months.
    first: Option<Arc<[f64]>>,
    /// The rate from then on.
    later: f64,
}

impl Prepayment {
    /// The same share each year.
    ///
    /// # Errors
    /// Unless it is from 0 to 1.
    #[inline]
    pub fn yearly(share: f64) -> Result<Self> {
        Ok(Self { first: None, later: check_share("the prepayment rate", share)? })
    }

    /// A yearly rate for each month from today. The last holds from then on.
    ///
    /// # Errors
    /// If there is none, or one is not from 0 to 1.
    pub fn by_month(yearly_shares: &[f64]) -> Result<Self> {
        let Some((&later, first)) = yearly_shares.split_last() else {
            return Err(Error::invalid("the number of prepayment rates", 0, "at least 1"));
        };
        for &share in first {
            check_share("a prepayment rate", share)?;
        }
        Ok(Self { first: Some(first.into()), ..Self::yearly(later)? })
    }

    /// Its yearly share, if that never changes.
    #[inline]
    pub(super) fn constant(&self) -> Option<f64> {
        self.first.is_none().then_some(self.later)
    }

    /// The share of a balance that is not repaid early from one day to another. They are days of
    /// 30E/360 from today.
    pub(super) fn kept(&self, from: i32, to: i32) -> f64 {
        let (first, mut day, mut log) = (self.first.as_deref().unwrap_or_default(), from, 0.0);
        while day < to {
            let (rate, until) = match first.get(day as usize / 30) {
                Some(&rate) => (rate, to.min(day / 30 * 30 + 30)),
                None => (self.later, to),
            };
            log += daily_log(rate) * f64::from(until - day);
            day = until;
        }
        log.exp()
    }
}

/// The shares that constant rates have left over some days. A book asks for the same ones again
/// and again, so the latest are remembered, each in the place that its question picks.
#[derive(Debug)]
pub(super) struct Survivals {
    places: Vec<Survival>,
}

#[derive(Debug, Clone, Copy)]
struct Survival {
    yearly_shares: Lanes,
    days: i32,
    kept: Lanes,
}

impl Default for Survivals {
    fn default() -> Self {
        let none_yet = Survival { yearly_shares: Lanes::ZERO, days: 0, kept: Lanes::ONE };
        Self { places: vec![none_yet; Self::PLACES] }
    }
}

impl Survivals {
    const PLACES: usize = 1024;

    /// What is left after so many `days` of 30E/360 at these `yearly_shares`.
    #[inline(always)]
    pub(super) fn kept(&mut self, yearly_shares: Lanes, days: i32) -> Lanes {
        /// 2⁶⁴ over the golden ratio, which spreads numbers that are near each other.
        const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
        let first = (yearly_shares.0[0].to_bits().wrapping_mul(SPREAD) >> 48) as usize;
        let place = &mut self.places[(first + days as usize) % Self::PLACES];
        if place.days != days || place.yearly_shares != yearly_shares {
            let kept =
                yearly_shares.map_distinct(|share| (daily_log(share) * f64::from(days)).exp());
            *place = Survival { yearly_shares, days, kept };
        }
        place.kept
    }
}

/// The log of what is kept in a day.
#[inline]
fn daily_log(yearly_share: f64) -> f64 {
    (1.0 - yearly_share).ln() / 360.0
}

#[inline]
pub(super) fn check_share(name: &str, share: f64) -> Result<f64> {
    if (0.0..=1.0).contains(&share) {
        return Ok(share);
    }
    Err(Error::invalid(name, share, "a decimal from 0 to 1"))
}
