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
    day_number(end) - day_number(start)
}

/// Days since 1 March of the year -10000. Years that begin in March end with their leap
/// day. jiff's own count is not inlined across crates, and valuations spend much of their time here.
#[inline]
fn day_number(date: Date) -> i32 {
    let is_early = date.month() <= 2;
    let year = (i32::from(date.year()) + 10_000 - i32::from(is_early)) as u32;
    let month = (date.month() + if is_early { 9 } else { -3 }) as u32;
    let leap_days = year / 4 - year / 100 + year / 400;
    (365 * year + leap_days + (153 * month + 2) / 5) as i32 + i32::from(date.day()) - 1
}

fn is_month_end(date: Date) -> bool {
    date.day() == date.days_in_month()
}
