//! Day counts, calendars, tenors and schedules.

mod builder;
mod calendar;
mod centre;
mod day_count;
mod schedule;
mod tenor;

pub use builder::{MAX_PERIODS, ScheduleBuilder, Stub};
pub use calendar::{BusinessDayRule, Calendar};
pub use day_count::DayCount;
pub use schedule::Schedule;
pub use tenor::Tenor;

use tenorline_curves::Date;

/// Calendar days from `start` to `end`.
#[inline]
pub(crate) fn days(start: Date, end: Date) -> i32 {
    (end.duration_since(start).as_secs() / 86_400) as i32
}

fn is_month_end(date: Date) -> bool {
    date.day() == date.days_in_month()
}
