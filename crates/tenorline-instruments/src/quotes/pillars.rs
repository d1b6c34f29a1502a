//! The quotes of one index with their dates worked out. None of this depends on the quoted rates.

use tenorline_curves::Date;

use super::quote::MarketQuote;
use crate::daily::{date_at, day};
use crate::leg::{Coupons, Curves, Exposure, Known};
use crate::{Error, RateIndex, Result};

/// A quote's swap on a notional of 1, and its node.
#[derive(Debug)]
pub(super) struct Pillar {
    /// Its place among all the quotes, as they were given.
    pub quote: usize,
    /// The time of its node: its last payment, or `forecast_end` if that is later.
    pub time: f64,
    /// The last time at which its floating rate asks the curve.
    forecast_end: f64,
    /// Whether the quote runs to a stated day, such as that of a change in the policy rate.
    ends_on_a_date: bool,
    /// The fixed leg, received, at a rate of 1.
    pub unit_fixed: Coupons,
    /// The floating leg, paid.
    pub floating: Coupons,
}

impl Pillar {
    fn new(place: usize, quote: &MarketQuote, today: Date, shared: &RateIndex) -> Result<Self> {
        let swap = quote.instrument(1.0, today)?;
        let start = swap.floating_leg().schedule().accrual_dates()[0];
        if start < today {
            return Err(Error::invalid("its start", start, format!("no earlier than {today}")));
        }
        let known = Known::at(today, Some(shared));
        let unit_fixed = swap.fixed_leg().coupons(&known)?.at_unit_rate();
        let floating = swap.floating_leg().coupons(&known)?;
        let (Some(span), Some(coupon)) = (floating.spans.last(), floating.list.last()) else {
            let requirement = "still to be fixed; remove the quote, or give it as a deposit";
            return Err(Error::invalid("its floating rate", "known already", requirement));
        };
        let (time, forecast_end) = (span.end.max(coupon.payment), span.end);
        Ok(Self {
            quote: place,
            time,
            forecast_end,
            ends_on_a_date: quote.ends_on_a_date(),
            unit_fixed,
            floating,
        })
    }

    /// The value of receiving `rate`, giving every exposure on the way.
    #[inline]
    pub(super) fn value(
        &self,
        rate: f64,
        curves: &impl Curves,
        mut expose: impl FnMut(Exposure),
    ) -> Result<f64> {
        let annuity = self.unit_fixed.value_and_exposures(curves, &mut |exposure| {
            expose(Exposure { size: rate * exposure.size, ..exposure })
        })?;
        Ok(rate * annuity + self.floating.value_and_exposures(curves, &mut expose)?)
    }

    /// Every time at which a curve is asked.
    fn times(&self) -> impl Iterator<Item = f64> {
        let payments = self.unit_fixed.list.iter().chain(&self.floating.list);
        let spans = self.floating.spans.iter().flat_map(|span| [span.start, span.end]);
        payments.map(|coupon| coupon.payment).chain(spans)
    }
}

/// One index's pillars, in order of their dates.
#[derive(Debug)]
pub(super) struct Pillars {
    /// The index as most of its swaps have it, with the fixings that all legs on it may use.
    pub index: RateIndex,
    pub list: Vec<Pillar>,
    /// Those of their nodes.
    pub dates: Vec<Date>,
    pub days: Days,
}

impl Pillars {
    /// For those `quotes` that are on the `shared` index.
    pub(super) fn new(shared: &RateIndex, quotes: &[MarketQuote], today: Date) -> Result<Self> {
        let mut list = Vec::with_capacity(quotes.len());
        for (place, quote) in quotes.iter().enumerate() {
            if quote.index().is(shared) {
                list.push(Pillar::new(place, quote, today, shared).map_err(
                    |cause| match cause {
                        Error::MissingIndexFixing { .. } => cause,
                        _ => quote.failure(cause),
                    },
                )?);
            }
        }
        list.sort_by(|a, b| a.forecast_end.total_cmp(&b.forecast_end));
        if let Some(pair) =
            list.windows(2).find(|pair| pair[0].forecast_end == pair[1].forecast_end)
        {
            let [first, second] = [0, 1].map(|at| quotes[pair[at].quote].to_string());
            let date = date_at(pair[0].forecast_end, today)?;
            return Err(Error::DuplicateQuote { first, second, date });
        }
        make_room(&mut list);
        let dates = list.iter().map(|pillar| date_at(pillar.time, today)).collect::<Result<_>>()?;
        let days = Days::new(&list);
        Ok(Self {
            index: usual_index(&list, quotes).unwrap_or(shared).with_fixings_of(shared),
            list,
            dates,
            days,
        })
    }
}

/// The index with the conventions that most quoted swaps have, and among those the longest.
fn usual_index<'a>(pillars: &[Pillar], quotes: &'a [MarketQuote]) -> Option<&'a RateIndex> {
    let mut tally: Vec<(&RateIndex, usize)> = Vec::new();
    for quote in pillars.iter().map(|pillar| &quotes[pillar.quote]) {
        let same =
            tally.iter().position(|(index, _)| index.conventions() == quote.index().conventions());
        let swaps = same.map_or(0, |place| tally.remove(place).1) + usize::from(quote.is_swap());
        tally.push((quote.index(), swaps));
    }
    // Of equal ones, this takes the last.
    tally.into_iter().max_by_key(|&(_, swaps)| swaps).map(|(index, _)| index)
}

/// A quote can set its node only if its forecast reaches past the node before. So a lagged payment
/// that would be in the way gives its node to the end of its period, and a later node covers it. So
/// does that of a quote to a stated day, for the forward rate to step on that very day.
fn make_room(pillars: &mut [Pillar]) {
    for next in 1..pillars.len() {
        let lagged = pillars[next - 1].time;
        if lagged >= pillars[next].forecast_end || pillars[next - 1].ends_on_a_date {
            pillars[next - 1].time = pillars[next - 1].forecast_end;
            pillars[next].time = pillars[next].time.max(lagged);
        }
    }
}

/// The days at which some pillars ask a curve. Swaps from one spot date share most of theirs, so a
/// trial curve is evaluated once for each.
#[derive(Debug)]
pub(super) struct Days {
    pub times: Vec<f64>,
    /// For each day from today, 1 more than its place among the times, or 0 if it has none.
    places: Vec<u32>,
}

impl Days {
    fn new(pillars: &[Pillar]) -> Self {
        let last = pillars.last().map_or(0, |pillar| day(pillar.time));
        let mut days = Self { times: Vec::new(), places: vec![0; last + 1] };
        for time in pillars.iter().flat_map(Pillar::times) {
            if day(time) >= days.places.len() {
                days.places.resize(day(time) + 1, 0);
            }
            if days.places[day(time)] == 0 {
                days.times.push(time);
                days.places[day(time)] = days.times.len() as u32;
            }
        }
        days
    }

    /// The place among the times of one that a pillar asks for.
    #[inline]
    pub(super) fn place(&self, time: f64) -> usize {
        self.places[day(time)] as usize - 1
    }
}
