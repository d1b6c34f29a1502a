//! Which of the given rates fixes a floating period.

use tenorline_curves::Rate;

use crate::error::finite;
use crate::{Error, Period, Result, Timeline};

/// Fixings that are on average at most this many days apart are a daily series with its weekends.
const DAILY_SPACING: f64 = 3.0;

/// Rates that are already fixed, in any order.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fixings<'a, M> {
    pub rates: &'a [(M, f64)],
    /// Whether each is stated to hold for a whole period, so that a daily series is no overnight rate.
    pub are_term_rates: bool,
}

impl<M: Copy + std::fmt::Display> Fixings<'_, M> {
    /// The rate that is filed under the start of `period`, if there is one.
    pub(crate) fn of<T: Timeline<Moment = M>>(&self, period: &Period<M>) -> Result<Option<f64>> {
        let mut found = None;
        for &(moment, rate) in self.rates {
            if !T::same_moment(moment, period.begins) {
                continue;
            }
            let rate = Rate::check("the fixing", rate)?;
            if let Some(other) = found.filter(|&other| other != rate) {
                return Err(Error::invalid(
                    format!("the fixing of {}", period.begins),
                    format!("given as both {} and {}", rate.min(other), rate.max(other)),
                    "one rate; remove the other, or give each index its own market",
                ));
            }
            found = Some(rate);
        }
        if found.is_some() && !self.are_term_rates {
            self.refuse_daily_series::<T>(period)?;
        }
        Ok(found)
    }

    /// The first rate of an overnight series would pass for that of the whole period. Sparser rates
    /// within it belong to the periods of other instruments.
    fn refuse_daily_series<T: Timeline<Moment = M>>(&self, period: &Period<M>) -> Result<()> {
        let length = (365.0 * (period.end - period.start)).round();
        let mut days = Vec::new();
        for &(moment, _) in self.rates {
            let years = finite("the time of a fixing", T::years_between(period.begins, moment))?;
            let day = (365.0 * years).round();
            if day > 0.0 && day < length {
                days.push(day);
            }
        }
        days.sort_by(f64::total_cmp);
        days.dedup();
        match days.last() {
            Some(&last) if last <= DAILY_SPACING * days.len() as f64 => Err(Error::invalid(
                format!("the number of fixings in the period that began at {}", period.begins),
                days.len() + 1,
                "1, since daily rates are not compounded; give only the period's own rate, or \
                 pass the history of a term rate to `Market::term_fixings`",
            )),
            _ => Ok(()),
        }
    }
}
