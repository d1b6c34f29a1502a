//! What each of a leg's coupons rests on: which rates are fixed, and which are forecast.

use tenorline_curves::Date;

use super::coupons::{Coupon, Coupons, Span};
use super::terms::{Leg, Principal, Reference};
use crate::dates::days;
use crate::fixings::Fixings;
use crate::rate_index::{Step, Stretch, Window};
use crate::timeline::sealed::Sealed;
use crate::{Error, Market, Period, RateIndex, Result, Schedule, Tenor, Timeline};

/// What is known at the moment of valuation, apart from curves.
#[derive(Clone, Copy)]
pub(crate) struct Known<'a, M> {
    pub now: M,
    /// The rates of floating legs that name no index.
    by_period: Fixings<'a, M>,
    /// A copy of the leg's index that may have further fixings.
    shared: Option<&'a RateIndex>,
}

impl<'a, M: Copy> Known<'a, M> {
    /// Just the moment, and the fixings of a `shared` index.
    pub(crate) fn at(now: M, shared: Option<&'a RateIndex>) -> Self {
        Self { now, by_period: Fixings { rates: &[], are_term_rates: false }, shared }
    }

    /// What a `market` knows about a `leg`.
    #[inline]
    pub(crate) fn of<T: Timeline<Moment = M>>(
        leg: &Leg<T>,
        market: &Market<'a, M>,
    ) -> Result<Self> {
        let shared = leg.index().map_or(Ok(None), |index| market.own_copy(index))?;
        Ok(Self { now: market.now, by_period: market.fixings, shared })
    }
}

impl<T: Timeline> Leg<T> {
    /// The coupons that are paid after the moment of valuation.
    pub(crate) fn coupons(&self, known: &Known<T::Moment>) -> Result<Coupons> {
        let periods = self.schedule.periods(known.now)?;
        let mut coupons = Coupons {
            list: Vec::with_capacity(periods.len()),
            spans: Vec::with_capacity(if self.floats() { periods.len() } else { 0 }),
            drawing: self.drawing(known.now),
        };
        let resets = self.resets(known);
        for (number, period) in periods.iter().enumerate() {
            let left = periods.len() - number;
            let mut coupon = self.fixed_part(period, left);
            coupon.spans = coupons.spans.len()..coupons.spans.len();
            if let Some(resets) = &resets {
                resets.float(left, &mut coupon, &mut coupons)?;
            } else if self.floats() {
                float_unnamed::<T>(period, known, &mut coupon, &mut coupons)?;
            }
            coupons.list.push(coupon);
        }
        Ok(coupons)
    }

    /// The coupons of the last `periods`, without any floating rate.
    pub(crate) fn fixed_parts<M>(&self, periods: &[Period<M>]) -> impl Iterator<Item = Coupon> {
        let left = (1..=periods.len()).rev();
        periods.iter().zip(left).map(|(period, left)| self.fixed_part(period, left))
    }

    /// The coupon of a `period`, from which so many are `left`, without its floating rate.
    #[inline]
    fn fixed_part<M>(&self, period: &Period<M>, left: usize) -> Coupon {
        let notional = self.notional.with_periods_left(left);
        let repaid = match self.principal {
            Principal::NotExchanged => 0.0,
            _ => self.sign() * (notional - self.notional.with_periods_left(left - 1)),
        };
        Coupon {
            payment: period.payment,
            notional: self.sign() * notional,
            principal: repaid,
            accrual: period.accrual,
            margin: self.rate,
            weight: 1.0,
            fixed_growth: 1.0,
            spans: 0..0,
        }
    }

    #[inline]
    pub(crate) fn floats(&self) -> bool {
        !matches!(self.reference, Reference::Nothing)
    }

    fn drawing(&self, now: T::Moment) -> Option<(f64, f64)> {
        let time = T::years_between(now, self.schedule.start());
        let is_due = time > 0.0 && !T::same_moment(now, self.schedule.start());
        (self.principal == Principal::LentAndRepaid && is_due)
            .then(|| (time, -self.sign() * self.notional()))
    }

    /// How the leg's index fixes, if it names one.
    #[inline]
    pub(crate) fn resets<'a>(&'a self, known: &Known<'a, T::Moment>) -> Option<Resets<'a>> {
        Some(Resets {
            index: self.index()?,
            shared: known.shared,
            schedule: self.schedule.as_dated()?,
            today: T::as_date(known.now)?,
            is_deposit: matches!(self.reference, Reference::Deposit(_)),
            has_rates_by_period: !known.by_period.rates.is_empty(),
        })
    }
}

/// Adds the rate that is filed under the start of the `period`, or else the forward rate over it.
fn float_unnamed<T: Timeline>(
    period: &Period<T::Moment>,
    known: &Known<T::Moment>,
    coupon: &mut Coupon,
    coupons: &mut Coupons,
) -> Result<()> {
    match known.by_period.of::<T>(period)? {
        Some(fixing) => coupon.margin += fixing,
        None if period.start < 0.0 => {
            return Err(Error::MissingFixing { start: period.begins.to_string() });
        }
        None => coupons.extend(coupon, Span { start: period.start, end: period.end, share: 1.0 }),
    }
    Ok(())
}

/// The fixings of a dated leg's index, seen from one day.
pub(crate) struct Resets<'a> {
    pub index: &'a RateIndex,
    shared: Option<&'a RateIndex>,
    schedule: &'a Schedule,
    today: Date,
    is_deposit: bool,
    /// Whether the market has rates that only legs without an index use.
    has_rates_by_period: bool,
}

impl Resets<'_> {
    /// The start and the end of the period from which so many are `left`.
    #[inline]
    pub(crate) fn dates(&self, left: usize) -> [Date; 2] {
        let dates = self.schedule.accrual_dates();
        [dates[dates.len() - 1 - left], dates[dates.len() - left]]
    }

    /// Adds the index to the `coupon` of the period from which so many are `left`.
    #[inline]
    fn float(&self, left: usize, coupon: &mut Coupon, coupons: &mut Coupons) -> Result<()> {
        let [start, end] = self.dates(left);
        if self.is_deposit && start >= self.today {
            self.forecast(start, end, coupon, coupons)
        } else if self.index.is_overnight() {
            let window = self.window(start, end)?;
            coupon.weight = coupon.accrual / self.index.observed_years(&window, start, end)?;
            self.compound(&window, coupon, coupons)
        } else if let Some(rate) = self.fixing(self.index.fixing_date(start)?)? {
            coupon.margin += rate;
            Ok(())
        } else {
            let [from, to] = self.term_of_fixing(start, end)?;
            self.forecast(from, to, coupon, coupons)
        }
    }

    #[inline]
    pub(crate) fn window(&self, start: Date, end: Date) -> Result<Window<'_>> {
        self.index.window(self.index.conventions().observation, start, end)
    }

    /// The days over which the term rate of the period from `start` to `end` is forecast.
    #[inline]
    fn term_of_fixing(&self, start: Date, end: Date) -> Result<[Date; 2]> {
        let (from, to) = (self.index.value_date(start)?, self.index.value_date(end)?);
        let pays_each_term = self.schedule.frequency().map(Tenor::from) == Some(self.index.tenor());
        if pays_each_term && to > from {
            Ok([from, to])
        } else {
            Ok([from, self.index.deposit_end(from, self.index.tenor())?])
        }
    }

    /// Gives the `coupon` the simple forward rate from `start` to `end`.
    #[inline]
    fn forecast(
        &self,
        start: Date,
        end: Date,
        coupon: &mut Coupon,
        coupons: &mut Coupons,
    ) -> Result<()> {
        let years = f64::from(days(start, end)) / self.index.conventions().basis();
        coupon.weight = coupon.accrual / years;
        coupons.extend(coupon, self.span(start, end, 1.0));
        Ok(())
    }

    /// Goes through the `window`: day by day where it must, and otherwise in one stretch of fixings
    /// and one span.
    #[inline]
    fn compound(&self, window: &Window, coupon: &mut Coupon, coupons: &mut Coupons) -> Result<()> {
        let conventions = self.index.conventions();
        let mut day = window.start;
        while day < window.end {
            if let Some(until) = window.plain_until(day)? {
                if day > self.today {
                    coupons.extend(coupon, self.span(day, until, 1.0));
                    day = until;
                    continue;
                }
                if let Some(Stretch { growth, end }) = self.stretch(day, until.min(self.today)) {
                    coupon.fixed_growth *= growth;
                    day = end;
                    continue;
                }
            }
            let Step { fixing, next } = window.step(day)?;
            let earned = f64::from(days(day, next));
            if let Some(rate) = self.fixing(fixing)? {
                coupon.fixed_growth *= 1.0 + rate * earned / conventions.basis();
            } else {
                let repaid = conventions.fixing_calendar.add_business_days(fixing, 1)?;
                let share = earned / f64::from(days(fixing, repaid));
                coupons.extend(coupon, self.span(fixing, repaid, share));
            }
            day = next;
        }
        Ok(())
    }

    /// Some whole nights from `start`, unless two sets of fixings have to be compared on each.
    #[inline]
    fn stretch(&self, start: Date, limit: Date) -> Option<Stretch> {
        let source = match self.shared {
            None => self.index,
            Some(shared) if self.index.fixings().is_empty() => shared,
            Some(_) => return None,
        };
        Some(self.index.stretch(source, start, limit)).filter(|stretch| stretch.end > start)
    }

    /// The rate that an overnight index has compounded to so far, in the running period from which
    /// so many are `left`.
    pub(crate) fn compounded_so_far(&self, left: usize, coupon: &Coupon) -> Result<f64> {
        let [start, end] = self.dates(left);
        let window = self.window(start, end)?.until(self.today)?;
        let mut so_far = Coupon { fixed_growth: 1.0, spans: 0..0, ..coupon.clone() };
        self.compound(&window, &mut so_far, &mut Coupons::default())?;
        let observed = days(window.start, window.end);
        Ok((so_far.fixed_growth - 1.0) * self.index.conventions().basis() / f64::from(observed))
    }

    /// The fixing of `date`, or `None` if it is still to be forecast.
    #[inline]
    fn fixing(&self, date: Date) -> Result<Option<f64>> {
        if date > self.today {
            return Ok(None);
        }
        let shared = self.shared.and_then(|index| index.fixing(date));
        match (self.index.fixing(date), shared) {
            (Some(own), Some(other)) if own != other => {
                Err(self.index.two_fixings(date, own, other))
            }
            (None, None) if date < self.today => Err(self.missing(date)),
            (own, shared) => Ok(own.or(shared)),
        }
    }

    fn missing(&self, date: Date) -> Error {
        if self.shared.is_some_and(|own| !own.conventions().fixing_calendar.is_business_day(date)) {
            return Error::invalid(
                format!("the fixing calendar of a leg on {}", self.index),
                format!("open on {date}"),
                "closed then, as the market's is; make the leg anew with the market's index",
            );
        }
        if !self.has_rates_by_period {
            return self.index.missing_fixing(date);
        }
        Error::invalid(
            format!("the fixing of {} on {date}", self.index),
            "missing",
            "given to `RateIndex::with_fixings`, since `Market::fixings` serves only legs without an index",
        )
    }

    #[inline]
    fn span(&self, start: Date, end: Date, share: f64) -> Span {
        let time = |day| Schedule::years_between(self.today, day);
        Span { start: time(start), end: time(end), share }
    }
}
