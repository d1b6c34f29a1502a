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

    /// Starts with the whole balance, today.
    pub(super) fn survivors(&self) -> Survivors<'_> {
        Survivors { prepayment: self, day: 0, share: 1.0, last_step: Step { days: 0, kept: 1.0 } }
    }
}

/// The share of a balance that has not been repaid early, as time goes on in days of 30E/360.
pub(super) struct Survivors<'a> {
    prepayment: &'a Prepayment,
    day: i32,
    share: f64,
    /// Periods are mostly of one length, which saves a power for each.
    last_step: Step,
}

#[derive(Clone, Copy)]
struct Step {
    days: i32,
    kept: f64,
}

impl Survivors<'_> {
    /// Goes on to `day`, and gives the share that is left then.
    #[inline]
    pub(super) fn on(&mut self, day: i32) -> f64 {
        if let Some(first) = &self.prepayment.first {
            while let Some(&rate) = first.get(self.day as usize / 30).filter(|_| self.day < day) {
                let until = day.min(self.day / 30 * 30 + 30);
                self.share *= kept(rate, until - self.day);
                self.day = until;
            }
        }
        if self.day < day && self.prepayment.later > 0.0 {
            let days = day - self.day;
            if days != self.last_step.days {
                self.last_step = Step { days, kept: kept(self.prepayment.later, days) };
            }
            self.share *= self.last_step.kept;
            self.day = day;
        }
        self.share
    }
}

fn kept(yearly_share: f64, days: i32) -> f64 {
    (1.0 - yearly_share).powf(f64::from(days) / 360.0)
}

#[inline]
pub(super) fn check_share(name: &str, share: f64) -> Result<f64> {
    if (0.0..=1.0).contains(&share) {
        return Ok(share);
    }
    Err(Error::invalid(name, share, "a decimal from 0 to 1"))
}
