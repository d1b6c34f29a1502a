use std::sync::Arc;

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

    /// The share of a balance that has not been repaid early by each of some `days`. They are of
    /// 30E/360, from today, and in order.
    pub(super) fn kept_by(&self, days: impl Iterator<Item = i32>) -> impl Iterator<Item = f64> {
        let (first, mut reached, mut log) = (self.first.as_deref().unwrap_or_default(), 0, 0.0);
        days.map(move |day| {
            while reached < day {
                let (rate, until) = match first.get(reached as usize / 30) {
                    Some(&rate) => (rate, day.min(reached / 30 * 30 + 30)),
                    None => (self.later, day),
                };
                log += daily_log(rate) * f64::from(until - reached);
                reached = until;
            }
            log.exp()
        })
    }
}

/// The log of what is kept in a day.
#[inline]
pub(super) fn daily_log(yearly_share: f64) -> f64 {
    (1.0 - yearly_share).ln() / 360.0
}

#[inline]
pub(super) fn check_share(name: &str, share: f64) -> Result<f64> {
    if (0.0..=1.0).contains(&share) {
        return Ok(share);
    }
    Err(Error::invalid(name, share, "a decimal from 0 to 1"))
}
