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

    /// Multiplies the share that is `remaining` of a balance on each of some `days` by what has not
    /// been repaid early by then. The days are of 30E/360, from today, and in order.
    #[inline]
    pub(super) fn thin(&self, days: impl Iterator<Item = i32>, remaining: &mut [f64]) {
        match &self.first {
            Some(first) => self.thin_by_month(first, days, remaining),
            None if self.later > 0.0 => self.thin_evenly(days, remaining),
            None => {}
        }
    }

    /// Periods are mostly of one length, which saves an exponential for each.
    #[inline]
    fn thin_evenly(&self, days: impl Iterator<Item = i32>, remaining: &mut [f64]) {
        let daily = daily_log(self.later);
        let (mut last_day, mut last_length, mut kept, mut share) = (0, 0, 1.0, 1.0);
        for (day, remaining) in days.zip(remaining) {
            let length = day - last_day;
            if length > 0 {
                if length != last_length {
                    (last_length, kept) = (length, (daily * f64::from(length)).exp());
                }
                (last_day, share) = (day, share * kept);
            }
            *remaining *= share;
        }
    }

    fn thin_by_month(&self, first: &[f64], days: impl Iterator<Item = i32>, remaining: &mut [f64]) {
        let (mut reached, mut log) = (0, 0.0);
        for (day, remaining) in days.zip(remaining) {
            while reached < day {
                let (rate, until) = match first.get(reached as usize / 30) {
                    Some(&rate) => (rate, day.min(reached / 30 * 30 + 30)),
                    None => (self.later, day),
                };
                log += daily_log(rate) * f64::from(until - reached);
                reached = until;
            }
            *remaining *= log.exp();
        }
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
