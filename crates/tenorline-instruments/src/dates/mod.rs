//! Day counts, calendars and schedules.

mod builder;
mod calendar;
mod day_count;
mod schedule;

pub use builder::{MAX_PERIODS, ScheduleBuilder, Stub};
pub use calendar::{BusinessDayRule, Calendar};
pub use day_count::DayCount;
pub use schedule::Schedule;

use tenorline_curves::Date;

/// Calendar days from `start` to `end`.
#[inline]
fn days(start: Date, end: Date) -> i32 {
    (end.duration_since(start).as_secs() / 86_400) as i32
}

fn is_month_end(date: Date) -> bool {
    date.day() == date.days_in_month()
}
