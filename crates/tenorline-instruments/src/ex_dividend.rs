//! The days before a coupon in which a bond trades without it.

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Frequency};

use crate::{Calendar, Error, Result, Schedule, Timeline};

/// Twenty business days a month: no coupon period has many fewer.
const BUSINESS_DAYS_A_YEAR: u32 = 240;

/// A coupon goes to the seller if the trade settles within `business_days` before its payment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExDividend {
    pub business_days: u32,
    pub calendar: Calendar,
}

impl ExDividend {
    /// Requires a schedule of dates whose coupons are further apart than the ex-dividend period.
    pub(crate) fn check(&self, timeline: &impl Timeline) -> Result<()> {
        let invalid = |requirement: &str| {
            let length = format!("{} business days", self.business_days);
            Err(Error::invalid("the ex-dividend period", length, requirement))
        };
        let limit = BUSINESS_DAYS_A_YEAR / timeline.frequency().map_or(1, Frequency::per_year);
        if timeline.as_dated().is_none() {
            invalid("absent, unless the bond has a schedule of dates")
        } else if self.business_days >= limit {
            invalid(&format!("shorter than a coupon period, so below {limit}"))
        } else {
            Ok(())
        }
    }

    /// How many of the coming coupons the seller keeps.
    pub(crate) fn withheld(&self, schedule: &Schedule, settlement: Date) -> Result<usize> {
        let mut withheld = 0;
        for &payment in schedule.payment_dates().iter().filter(|payment| **payment > settlement) {
            let ex_date = self.calendar.add_business_days(payment, -(self.business_days as i32))?;
            if settlement < ex_date {
                break;
            }
            withheld += 1;
        }
        Ok(withheld)
    }
}
