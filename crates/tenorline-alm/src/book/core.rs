use std::sync::Arc;

use tenorline_instruments::Tenor;

use super::prepayment::check_share;
use crate::{Error, Result};

/// The longest run-off: a hundred years.
pub(super) const MAX_MONTHS: usize = 1200;

/// Months that are nearer than this differ by rounding.
const SAME_MONTH: f64 = 1e-9;

/// The part of a sight deposit that keeps today's rate, and how it runs off. The rest reprices overnight.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Core {
    share: f64,
    /// The months in which it runs off, which a supervisor's cap may leave broken.
    months: f64,
    /// What is left at equal steps over those months, from 1 to 0. Without it the fall is even.
    left: Option<Arc<[f64]>>,
}

impl Core {
    /// No core at all.
    pub fn none() -> Self {
        Self::default()
    }

    /// A `share` of the balance, which runs off in equal parts at the end of each month of `runoff`.
    ///
    /// # Errors
    /// Unless the share is from 0 to 1, and the run-off from a month to a hundred years.
    pub fn even(share: f64, runoff: Tenor) -> Result<Self> {
        let months = (12.0 * runoff.in_years()).round();
        if !(1.0..=MAX_MONTHS as f64).contains(&months) {
            return Err(Error::invalid("the runoff", runoff, "from 1M to 100Y"));
        }
        Ok(Self { share: check_share("the core share", share)?, months, left: None })
    }

    /// A `share` of the balance, of which these `parts` run off at the end of each month.
    ///
    /// # Errors
    /// Unless the share and the parts are from 0 to 1, and at most 1,200 parts add up to 1.
    pub fn by_month(share: f64, parts: &[f64]) -> Result<Self> {
        let mut left = vec![0.0; parts.len() + 1];
        for (month, &part) in parts.iter().enumerate().rev() {
            left[month] = left[month + 1] + check_share("a part of the core", part)?;
        }
        if (left[0] - 1.0).abs() > 1e-9 {
            return Err(Error::invalid("the sum of a core's parts", left[0], "1"));
        }
        let months = left.partition_point(|&left| left > 0.0);
        if months > MAX_MONTHS {
            return Err(Error::invalid("the months of a run-off", months, "at most 1,200"));
        }
        left[0] = 1.0;
        let share = check_share("the core share", share)?;
        Ok(Self { share, months: months as f64, left: Some(left[..=months].into()) })
    }

    /// Its share of the balance.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// Its average maturity in years, each month's part counting at the middle of that month. So an
    /// even run-off over ten years averages five.
    pub fn average_maturity(&self) -> f64 {
        let mean_left = self
            .left
            .as_ref()
            .map_or(0.5, |left| (left.iter().sum::<f64>() - 0.5) / (left.len() - 1) as f64);
        mean_left * self.months / 12.0
    }

    /// The month with which it is gone.
    pub(super) fn last_month(&self) -> usize {
        if self.share == 0.0 { 0 } else { (self.months - SAME_MONTH).ceil() as usize }
    }

    /// The share of the deposit that is left as core after so many `months`.
    #[inline]
    pub(super) fn left_after(&self, months: usize) -> f64 {
        if months as f64 >= self.months - SAME_MONTH {
            return 0.0;
        }
        let passed = months as f64 / self.months;
        let Some(left) = &self.left else { return self.share * (1.0 - passed) };
        let steps = passed * (left.len() - 1) as f64;
        let step = steps as usize;
        self.share * (left[step] + (steps - step as f64) * (left[step + 1] - left[step]))
    }

    /// The same with no more than this `share`, and running off as much faster as keeps its average
    /// maturity within `years`.
    pub(super) fn capped(self, share: f64, years: f64) -> Self {
        let average = self.average_maturity();
        let months =
            if average > years + 1e-12 { self.months * years / average } else { self.months };
        Self { share: self.share.min(share), months, ..self }
    }
}
