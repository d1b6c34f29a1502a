//! What several files of tests share.

use std::fmt::Display;

use tenorline_instruments::RateIndex;
use tenorline_instruments::curves::{Date, Interpolation, date};

pub(crate) fn plus_days(day: Date, count: i32) -> Date {
    day + jiff::Span::new().days(count)
}

pub(crate) fn days_between(start: Date, end: Date) -> i32 {
    (end - start).get_days()
}

/// The days from `first` to `last`, both included.
pub(crate) fn each_day(first: Date, last: Date) -> impl Iterator<Item = Date> {
    (0..=days_between(first, last)).map(move |count| plus_days(first, count))
}

/// Compares many numbers with their outside answers. With `--nocapture` it prints the largest difference.
pub(crate) struct Differences {
    name: String,
    tolerance: f64,
    count: usize,
    largest: f64,
    too_large: Vec<String>,
}

impl Differences {
    pub(crate) fn new(name: impl Display, tolerance: f64) -> Self {
        Self { name: name.to_string(), tolerance, count: 0, largest: 0.0, too_large: Vec::new() }
    }

    pub(crate) fn add(&mut self, found: f64, expected: f64, what: impl Display) {
        let difference = (found - expected).abs();
        self.count += 1;
        self.largest = self.largest.max(difference);
        if difference.is_nan() || difference > self.tolerance {
            self.too_large.push(format!("{found}, not {expected}: {what}"));
        }
    }

    /// Requires that all were within the tolerance, and returns their number.
    #[track_caller]
    pub(crate) fn check(self) -> usize {
        println!("{}: {} numbers within {:.1e}", self.name, self.count, self.largest);
        assert!(self.too_large.is_empty(), "{}", self.too_large.join("\n"));
        self.count
    }
}

pub(crate) const INTERPOLATIONS: [Interpolation; 5] = [
    Interpolation::LogLinearDiscount,
    Interpolation::LinearZero,
    Interpolation::NaturalCubic,
    Interpolation::NotAKnotCubic,
    Interpolation::MonotoneConvex,
];

/// The `index` with simulated fixings near `level`, from `first` to `last`.
pub(crate) fn simulated(index: RateIndex, level: f64, first: Date, last: Date) -> RateIndex {
    let mut fixings = Vec::new();
    for day in each_day(first, last) {
        if index.conventions().fixing_calendar.is_business_day(day) {
            let noise = 37 * days_between(date(2000, 1, 1), day) % 41;
            fixings.push((day, level + 1e-4 * f64::from(noise)));
        }
    }
    index.with_fixings(fixings).unwrap()
}
