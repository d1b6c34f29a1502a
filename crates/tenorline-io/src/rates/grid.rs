//! Values by date and slot, from any number of files.

use std::collections::BTreeMap;

use tenorline_curves::{Date, Month};

use crate::limits;

pub(super) type Rows = Vec<(Date, Vec<Option<f64>>)>;

/// Its rows become those of the history, so nothing is held twice.
pub(super) struct Grid {
    width: usize,
    rows: Rows,
    /// Each date's row. It stays empty for as long as the dates come in order.
    places: BTreeMap<Date, usize>,
    /// The row that was asked for last.
    last: usize,
}

impl Grid {
    pub(super) fn new(width: usize) -> Self {
        Self { width, rows: Vec::new(), places: BTreeMap::new(), last: 0 }
    }

    /// The row of a date; `None` if there is no room for another.
    #[inline]
    pub(super) fn row(&mut self, date: Date) -> Option<&mut [Option<f64>]> {
        // A long table goes on with one date, or with the one that came next in its last series.
        let is_at = |place: &usize| self.rows.get(*place).is_some_and(|row| row.0 == date);
        self.last = match [self.last, self.last + 1].into_iter().find(is_at) {
            Some(place) => place,
            None => self.place_of(date),
        };
        if self.last == self.rows.len() {
            if (self.rows.len() + 1) * self.width > limits::CELLS {
                return None;
            }
            self.rows.push((date, vec![None; self.width]));
        }
        Some(&mut self.rows[self.last].1)
    }

    /// The row of a date, or the place for a new one.
    fn place_of(&mut self, date: Date) -> usize {
        if self.places.is_empty() {
            let goes_on = match &self.rows[..] {
                [first, .., last] => first.0.cmp(&last.0) == last.0.cmp(&date),
                [only] => only.0 != date,
                [] => true,
            };
            if goes_on {
                return self.rows.len();
            }
            self.places = self.rows.iter().map(|row| row.0).zip(0..).collect();
        }
        *self.places.entry(date).or_insert(self.rows.len())
    }

    /// The rows in order. Dates without any value are dropped, except where that would leave a
    /// hole of a whole month.
    pub(super) fn into_rows(self) -> Rows {
        let mut rows = self.rows;
        rows.sort_unstable_by_key(|row| row.0);
        let has_values: Vec<bool> =
            rows.iter().map(|row| row.1.iter().any(Option::is_some)).collect();
        let start = has_values.iter().position(|&has| has).unwrap_or(0);
        let end = has_values.iter().rposition(|&has| has).map_or(0, |last| last + 1);
        let month = |index: usize| Month::of(rows[index].0);
        let is_alone =
            |index: usize| month(index - 1) != month(index) && month(index) != month(index + 1);
        let is_kept =
            |index: usize| has_values[index] || (start..end).contains(&index) && is_alone(index);
        let mut kept = (0..rows.len()).map(is_kept).collect::<Vec<bool>>().into_iter();
        rows.retain(|_| kept.next() == Some(true));
        rows
    }
}
