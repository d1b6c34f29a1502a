//! How far the rules move one annually compounded rate.

use std::fmt;

use serde::Serialize;

use crate::{Error, Result};

/// Which way rates are shocked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    /// Rates rise: Article 166 of Delegated Regulation (EU) 2015/35.
    Up,
    /// Rates fall: Article 167.
    Down,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Up => "up",
            Self::Down => "down",
        })
    }
}

/// The current shocks at 1 to 20 years, in percent of the rate.
const RISES: [u8; 20] =
    [70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26];
const FALLS: [u8; 20] =
    [75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29];

/// From this maturity on, both sets of rules move a rate by this share of itself.
const LONG_END: (f64, f64) = (90.0, 0.2);

/// From this maturity on, the amended rules add nothing to that.
const END_OF_ADDITIONS: f64 = 60.0;

/// The change that the current rules make to a `rate` at `time`.
pub(super) fn current_change(direction: Direction, time: f64, rate: f64) -> f64 {
    let share = |percents: [u8; 20]| {
        let table = (1..)
            .zip(percents)
            .map(|(year, percent)| (f64::from(year), f64::from(percent) / 100.0));
        interpolate(table.chain([LONG_END]), time)
    };
    match direction {
        Direction::Up => (share(RISES) * rate.abs()).max(0.01),
        Direction::Down => -share(FALLS) * rate.max(0.0),
    }
}

/// The lowest rate that the amended shock down leaves at `time`.
pub(super) fn amended_floor(time: f64) -> f64 {
    interpolate([(7.0, -0.0125), (20.0, -0.00893)], time)
}

/// The amended shocks at one maturity, as decimals. A rate `r` rises to `r (1 + s_up) + b_up`, and
/// falls to `r (1 − s_down) − b_down`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShockRow {
    /// The maturity, in years.
    pub maturity: f64,
    /// The share of itself by which a rate rises.
    pub s_up: f64,
    /// What is added to that.
    pub b_up: f64,
    /// The share of itself by which a rate falls.
    pub s_down: f64,
    /// What is taken off besides.
    pub b_down: f64,
}

/// The sizes of the shocks from 30 January 2027, which you take from Articles 166 and 167 as
/// Regulation (EU) 2026/269 amends them, or from EIOPA's workbook. They are not built in.
///
/// Sizes are linear between the rows, and those of the first row before it. After the last, `b`
/// falls linearly to 0 at 60 years and `s` moves linearly to 20% at 90.
#[derive(Debug, Clone, PartialEq)]
pub struct ShockTable {
    rows: Vec<ShockRow>,
}

impl ShockTable {
    /// The table with these `rows`.
    ///
    /// # Errors
    /// Unless there is a row, the maturities are positive and increasing, every `s` is from 0 to 1,
    /// and every `b` from 0 to 0.1.
    pub fn new(rows: &[ShockRow]) -> Result<Self> {
        if rows.is_empty() {
            return Err(Error::invalid("the table of shocks", "empty", "at least one row long"));
        }
        let mut previous = 0.0;
        for row in rows {
            if !(row.maturity > previous && row.maturity.is_finite()) {
                let requirement = format!("above the one before, {previous}");
                return Err(Error::invalid("a maturity of the shocks", row.maturity, requirement));
            }
            previous = row.maturity;
            row.check()?;
        }
        Ok(Self { rows: rows.to_vec() })
    }

    /// The rows, by maturity.
    pub fn rows(&self) -> &[ShockRow] {
        &self.rows
    }

    /// The change in a `rate` at `time`, before the floor.
    pub(super) fn change(&self, direction: Direction, time: f64, rate: f64) -> f64 {
        let last = self.rows[self.rows.len() - 1].maturity;
        let size = |of: fn(&ShockRow) -> f64, end: (f64, f64)| {
            let table = self.rows.iter().map(|row| (row.maturity, of(row)));
            interpolate(table.chain((end.0 > last).then_some(end)), time)
        };
        let nothing = (END_OF_ADDITIONS, 0.0);
        match direction {
            Direction::Up => size(|row| row.s_up, LONG_END) * rate + size(|row| row.b_up, nothing),
            Direction::Down => {
                -size(|row| row.s_down, LONG_END) * rate - size(|row| row.b_down, nothing)
            }
        }
    }
}

impl ShockRow {
    fn check(&self) -> Result<()> {
        let sizes = [
            ("s_up", self.s_up, 1.0),
            ("b_up", self.b_up, 0.1),
            ("s_down", self.s_down, 1.0),
            ("b_down", self.b_down, 0.1),
        ];
        for (name, size, most) in sizes {
            if !(0.0..=most).contains(&size) {
                return Err(Error::invalid(
                    format!("{name} at {} years", self.maturity),
                    format!("{}%", (1e10 * size).round() / 1e8),
                    format!("from 0 to {}% (as a decimal, at most {most})", 100.0 * most),
                ));
            }
        }
        Ok(())
    }
}

/// The line through `(time, value)` points at `time`, flat beyond the first and the last.
fn interpolate(points: impl IntoIterator<Item = (f64, f64)>, time: f64) -> f64 {
    let mut before: Option<(f64, f64)> = None;
    for (end, to) in points {
        if time <= end {
            return before
                .map_or(to, |(start, from)| from + (to - from) * (time - start) / (end - start));
        }
        before = Some((end, to));
    }
    before.map_or(0.0, |(_, last)| last)
}
