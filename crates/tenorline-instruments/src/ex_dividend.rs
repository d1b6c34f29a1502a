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

    /// For each coming coupon that the seller keeps, the year fraction of it that the buyer earns.
    pub(crate) fn rebates(&self, schedule: &Schedule, settlement: Date) -> Result<Vec<f64>> {
        let mut rebates = Vec::new();
        let periods = schedule.accrual_dates().windows(2).zip(schedule.payment_dates());
        for (period, &payment) in periods.filter(|(_, payment)| **payment > settlement) {
            let ex_date = self.calendar.add_business_days(payment, -(self.business_days as i32))?;
            if settlement < ex_date {
                break;
            }
            let (begins, ends) = (period[0], period[1]);
            rebates.push(schedule.year_fraction(settlement.clamp(begins, ends), ends)?);
        }
        Ok(rebates)
    }
}
