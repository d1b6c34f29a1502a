//! Reads an ACTUS contract's terms, and the dates that they imply.

use serde_json::Value;
use tenorline_instruments::DayCount;
use tenorline_instruments::curves::Date;

use crate::contracts::plus_months;

/// A number, which may be written as a string.
pub(super) fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| Some(value.as_str()?.trim().parse().unwrap()))
}

/// The day of a time, unless that is absent or empty.
pub(super) fn day(value: &Value) -> Option<Date> {
    Some(value.as_str()?.get(..10)?.parse().unwrap())
}

/// The terms of a single contract.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a>(pub(super) &'a Value);

impl<'a> Terms<'a> {
    pub(super) fn text(self, name: &str) -> &'a str {
        self.0[name].as_str().unwrap_or_default().trim()
    }

    pub(super) fn has(self, name: &str) -> bool {
        !self.0[name].is_null()
    }

    pub(super) fn number(self, name: &str) -> Option<f64> {
        number(&self.0[name])
    }

    pub(super) fn day(self, name: &str) -> Option<Date> {
        day(&self.0[name])
    }

    pub(super) fn start(self) -> Date {
        self.day("initialExchangeDate").unwrap()
    }

    pub(super) fn day_count(self) -> DayCount {
        match self.text("dayCountConvention") {
            "A360" => DayCount::Act360,
            "A365" => DayCount::Act365F,
            "AA" => DayCount::ActActIsda,
            "30E360" => DayCount::Thirty360E,
            other => panic!("{other}"),
        }
    }

    /// The months in the cycle of an `event`, such as `RateReset`, if it is counted in months or years.
    pub(super) fn cycle_months(self, event: &str) -> Option<i32> {
        let (length, _stub) = self.text(&format!("cycleOf{event}")).split_once('L')?;
        let count: i32 = length[1..length.len() - 1].parse().unwrap();
        match length.chars().last()? {
            'M' => Some(count),
            'Y' => Some(12 * count),
            _ => None,
        }
    }

    /// The day of an `event` so many `cycles` after its first.
    pub(super) fn cycle_date(self, event: &str, cycles: i32) -> Date {
        let anchor = self.day(&format!("cycleAnchorDateOf{event}")).unwrap();
        let date = plus_months(anchor, cycles * self.cycle_months(event).unwrap());
        let keeps_month_end =
            self.text("endOfMonthConvention") == "EOM" && anchor == anchor.last_of_month();
        if keeps_month_end { date.last_of_month() } else { date }
    }

    /// The days of an `event` before the `end`. A long stub drops the last, if the end is off the cycle.
    pub(super) fn dates_before(self, event: &str, end: Date) -> Vec<Date> {
        let cycle = self.text(&format!("cycleOf{event}"));
        if cycle.is_empty() {
            return Vec::from_iter(self.day(&format!("cycleAnchorDateOf{event}")));
        }
        let all = (0..).map(|cycles| self.cycle_date(event, cycles));
        let mut dates = Vec::from_iter(all.take_while(|&date| date < end));
        if cycle.ends_with("L0") && self.cycle_date(event, dates.len() as i32) != end {
            dates.pop();
        }
        dates
    }

    /// The days on which an `event` is paid after the start, of which the last is the `end`.
    pub(super) fn payment_dates(self, event: &str, end: Date) -> Vec<Date> {
        let mut dates = self.dates_before(event, end);
        dates.retain(|&date| date > self.start());
        dates.push(end);
        dates
    }
}
