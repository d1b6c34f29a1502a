use tenorline_curves::{Frequency, Rate};

use super::open::{Bounds, Day, Floating, OpenLeg};
use super::resets::{Repricing, Term, forward, window};
use super::schedules::{OwnPeriods, Timetable};
use crate::leg::Notional;
use crate::{DayCount, Error, Leg, Market, Principal, RateIndex, Result, Timeline};

/// A [`Leg`] as a part of a contract, with any floor and cap on its index.
///
/// [`Contract::legs`](super::Contract::legs) gives those of the built-in kinds. Make your own from
/// any leg, to bring another kind of contract into a book.
#[derive(Debug, Clone)]
pub struct ContractLeg {
    pub(super) leg: Leg,
    pub(super) bounds: Bounds,
    /// A fixed rate for each of the leg's periods, in place of its own.
    pub(super) rates: Option<Vec<f64>>,
    /// A contract's own resets. The leg's rate is then the spread.
    pub(super) repricing: Option<Repricing>,
    pub(super) is_annuity: bool,
    /// A contract's own periods. The leg's schedule may run on beyond them.
    pub(super) periods: Option<OwnPeriods>,
}

impl From<Leg> for ContractLeg {
    fn from(leg: Leg) -> Self {
        Self {
            leg,
            bounds: Bounds::default(),
            rates: None,
            repricing: None,
            is_annuity: false,
            periods: None,
        }
    }
}

impl ContractLeg {
    /// A floating `leg` whose index counts as no less than `floor` and no more than `cap` (decimals).
    ///
    /// # Errors
    /// If the leg names no index, a bound looks like a percentage, or the floor is above the cap.
    pub fn bounded(leg: Leg, floor: Option<f64>, cap: Option<f64>) -> Result<Self> {
        if leg.index().is_none() {
            return Err(Error::invalid(
                "a leg with a floor or a cap",
                "without an index",
                "floating",
            ));
        }
        for bound in floor.into_iter().chain(cap) {
            Rate::check("a floor or a cap", bound)?;
        }
        if let Some((floor, cap)) = floor.zip(cap).filter(|(floor, cap)| floor > cap) {
            return Err(Error::invalid("the floor", floor, format!("at most the cap, {cap}")));
        }
        Ok(Self { bounds: Bounds { floor, cap }, ..leg.into() })
    }

    /// A fixed `leg` with these `rates` (decimals) in place of its own, one for each of its periods.
    ///
    /// # Errors
    /// If the leg floats, the rates are not as many as its periods, or one looks like a percentage.
    pub fn stepped(leg: Leg, rates: &[f64]) -> Result<Self> {
        if leg.floats() {
            return Err(Error::invalid("a leg with a rate for each period", "floating", "fixed"));
        }
        let periods = leg.schedule.period_years().len();
        if rates.len() != periods {
            let requirement = format!("{periods}, one for each period");
            return Err(Error::invalid("the number of rates", rates.len(), requirement));
        }
        for &rate in rates {
            Rate::check("a period's rate", rate)?;
        }
        Ok(Self { rates: Some(rates.to_vec()), ..leg.into() })
    }

    /// The index that it follows, now or later, if it names one.
    #[doc(hidden)]
    pub fn named_index(&self) -> Option<&RateIndex> {
        match &self.repricing {
            Some(repricing) => repricing.resets.as_ref()?.index.named(),
            None => self.leg.index(),
        }
    }

    /// The months for which its index is set, now or later. An overnight rate counts as one.
    #[doc(hidden)]
    pub fn index_months(&self) -> Option<usize> {
        let years = match &self.repricing {
            Some(repricing) => {
                repricing.resets.as_ref()?.index.frequency().map_or(0.0, Frequency::period)
            }
            None => self.leg.index()?.tenor().in_years(),
        };
        Some(((12.0 * years).round() as usize).max(1))
    }

    /// What a year of its named index pays it, over what that pays on the index's own day count.
    #[doc(hidden)]
    pub fn day_count_ratio(&self) -> f64 {
        let a_year = |day_count| if day_count == DayCount::Act360 { 365.0 / 360.0 } else { 1.0 };
        let quoted = self.named_index().map(|index| a_year(index.conventions().day_count));
        quoted.map_or(1.0, |quoted| a_year(self.leg.schedule.day_count()) / quoted)
    }

    /// How often it pays.
    #[doc(hidden)]
    pub fn frequency(&self) -> Option<Frequency> {
        self.leg.schedule.frequency()
    }

    /// Fills `open` with what is left of the leg in a `market`.
    #[doc(hidden)]
    pub fn open(&self, market: &Market, open: &mut OpenLeg) -> Result<()> {
        let leg = &self.leg;
        open.periods.clear();
        open.floating.clear();
        match &self.periods {
            None => open.periods.extend(Timetable::of(leg.schedule.clone(), market.now).periods),
            Some(own) if own.timetable.today == market.now => {
                open.periods.extend_from_slice(&own.timetable.periods[..own.count]);
            }
            Some(own) => {
                let requirement = format!("the day of valuation, {}", market.now);
                return Err(Error::invalid(
                    "the day of a contract's legs",
                    own.timetable.today,
                    requirement,
                ));
            }
        }
        open.sign = leg.sign();
        open.exchanges_principal = leg.principal != Principal::NotExchanged;
        open.is_undrawn = leg.principal == Principal::LentAndRepaid
            && leg.schedule.accrual_dates()[0] > market.now;
        open.counts_thirty = counts_thirty(leg.schedule.day_count());
        open.spread = leg.rate;
        open.bounds = self.bounds;
        open.is_annuity = self.is_annuity;
        set_amounts(open, &leg.notional, leg.rate);
        for (period, rate) in open.periods.iter_mut().rev().zip(self.rates.iter().flatten().rev()) {
            period.known = rate * period.accrual;
        }
        match self.repricing.as_ref().zip(self.periods.as_ref()) {
            Some((repricing, periods)) => repricing.apply(open, periods, market),
            None if leg.floats() => self.add_index(open, market),
            None => Ok(()),
        }
    }

    /// Takes the fixings and the forecasts of a leg on an index as the leg itself has them.
    fn add_index(&self, open: &mut OpenLeg, market: &Market) -> Result<()> {
        let (left, schedule, today) = (self.leg.in_market(market)?, &self.leg.schedule, market.now);
        let dates = schedule.accrual_dates();
        let dates = &dates[dates.len() - 1 - open.periods.len()..];
        let compounds = self.leg.index().is_some_and(RateIndex::is_overnight);
        for (number, coupon) in left.coupons.list.iter().enumerate() {
            let (period, index) = (&mut open.periods[number], left.rate(coupon)? - self.leg.rate);
            let unknown = Term { start: dates[number].max(today), end: dates[number + 1] };
            if open.floating.is_empty() && (coupon.spans.is_empty() || unknown.end <= unknown.start)
            {
                period.known = (self.bounds.hold(index) + self.leg.rate) * period.accrual;
                continue;
            }
            let known_years = schedule.year_fraction(dates[number], unknown.start)?;
            let fixed_so_far = coupon.weight * (coupon.fixed_growth - 1.0);
            let earned = if known_years > 0.0 { fixed_so_far } else { 0.0 };
            period.known = earned + self.leg.rate * known_years;

            let accrual = period.accrual - known_years;
            let window = window(unknown, accrual, today);
            let (start, end) = (f64::from(window.start) / 365.0, f64::from(window.end) / 365.0);
            let index_ahead = (index * period.accrual - earned) / window.years;
            open.floating.push(Floating {
                from: Day::of(unknown.start, today),
                accrual,
                window,
                expiry: if compounds { start + (end - start) / 3.0 } else { start },
                basis: index_ahead - forward(market.discount, &window, today)?,
                index: 0.0,
            });
        }
        Ok(())
    }
}

/// Gives each period its balance, its principal and its interest at `rate`.
#[inline]
fn set_amounts(open: &mut OpenLeg, notional: &Notional, rate: f64) {
    let mut next = 0.0;
    for (later, period) in open.periods.iter_mut().rev().enumerate() {
        period.balance = notional.with_periods_left(later + 1);
        period.principal = period.balance - next;
        period.known = rate * period.accrual;
        next = period.balance;
    }
}

fn counts_thirty(day_count: DayCount) -> bool {
    use DayCount::{Act360, Act365F, ActActIcma, ActActIsda};
    !matches!(day_count, Act360 | Act365F | ActActIcma | ActActIsda)
}
