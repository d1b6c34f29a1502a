use serde::{Deserialize, Serialize};
use tenorline_curves::Frequency;

use super::RateObservation;
use crate::{BusinessDayRule, Calendar, DayCount, Error, Result};

/// How an index fixes, and the terms of its standard swap. Lags are business days.
///
/// Change them with [`RateIndex::with_conventions`](crate::RateIndex::with_conventions).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct IndexConventions {
    /// The days on which the index fixes.
    pub fixing_calendar: Calendar,
    /// From a term rate's fixing to the start of its period. An overnight rate has none.
    pub fixing_lag: u8,
    /// The day count of the index, and of a floating leg.
    pub day_count: DayCount,
    /// How overnight coupons observe their fixings.
    pub observation: RateObservation,
    /// The days on which swaps and deposits start, end and pay.
    pub calendar: Calendar,
    /// How their dates move to such days.
    pub rule: BusinessDayRule,
    /// From a trade to its start.
    pub spot_lag: u8,
    /// From the end of a swap's period to its payment, on both legs.
    pub payment_lag: u8,
    /// Whether a swap from a month's last business day keeps to such days.
    pub month_end: bool,
    /// The same for a deposit or an FRA, and for a term rate's own period.
    pub deposit_month_end: bool,
    /// How often the fixed leg pays.
    pub fixed_frequency: Frequency,
    /// The day count of the fixed leg.
    pub fixed_day_count: DayCount,
    /// How often the floating leg pays.
    pub floating_frequency: Frequency,
}

impl IndexConventions {
    /// Two days to spot, modified following, and yearly payments on both legs without a lag.
    pub(super) fn usual(calendar: Calendar, day_count: DayCount) -> Self {
        Self {
            fixing_calendar: calendar.clone(),
            fixing_lag: 0,
            day_count,
            observation: RateObservation::default(),
            calendar,
            rule: BusinessDayRule::ModifiedFollowing,
            spot_lag: 2,
            payment_lag: 0,
            month_end: false,
            deposit_month_end: false,
            fixed_frequency: Frequency::Annual,
            fixed_day_count: day_count,
            floating_frequency: Frequency::Annual,
        }
    }

    /// Refuses what the index with this `name` could not follow.
    pub(super) fn check(&self, name: &str, is_overnight: bool) -> Result<()> {
        let invalid = |what: &str, value: String, requirement: &str| {
            Err(Error::invalid(format!("the {what} of {name}"), value, requirement))
        };
        let is_money_market = matches!(self.day_count, DayCount::Act360 | DayCount::Act365F);
        if !is_money_market {
            invalid("day count", format!("{:?}", self.day_count), "Act/360 or Act/365F")
        } else if is_overnight && self.fixing_lag > 0 {
            let remedy = "0 for an overnight rate; give it a lookback";
            invalid("fixing lag", self.fixing_lag.to_string(), remedy)
        } else if !is_overnight && self.observation != RateObservation::default() {
            let remedy = "absent for a term rate, which has a fixing lag";
            invalid("lookback, shift or lockout", "given".into(), remedy)
        } else {
            Ok(())
        }
    }

    /// The days of the index's year.
    #[inline]
    pub(crate) fn basis(&self) -> f64 {
        if self.day_count == DayCount::Act360 { 360.0 } else { 365.0 }
    }
}
