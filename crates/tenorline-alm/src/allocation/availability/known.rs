//! In which months one series has a value.

use std::ops::Range;

use tenorline_curves::Month;

/// Months are counted from the history's first.
#[derive(Debug, Clone)]
pub(super) struct Known {
    name: String,
    /// For each month, how many in a row have a value, up to and including it.
    behind: Vec<usize>,
    /// The same from it onwards.
    ahead: Vec<usize>,
    /// For each month, how many monthly changes are known so far.
    changes: Vec<usize>,
}

impl Known {
    pub(super) fn new(name: String, months: usize, is_known: impl Fn(usize) -> bool) -> Self {
        let known: Vec<bool> = (0..months).map(is_known).collect();
        let mut series = Self {
            name,
            behind: vec![0; months],
            ahead: vec![0; months],
            changes: vec![0; months],
        };
        let (mut run, mut changes) = (0, 0);
        for (t, &is_known) in known.iter().enumerate() {
            run = if is_known { run + 1 } else { 0 };
            changes += usize::from(run > 1);
            (series.behind[t], series.changes[t]) = (run, changes);
        }
        run = 0;
        for (t, &is_known) in known.iter().enumerate().rev() {
            run = if is_known { run + 1 } else { 0 };
            series.ahead[t] = run;
        }
        series
    }

    pub(super) fn behind(&self, t: usize) -> usize {
        self.behind[t]
    }

    pub(super) fn ahead(&self, t: usize) -> usize {
        self.ahead[t]
    }

    pub(super) fn has_same_months(&self, other: &Self) -> bool {
        self.behind == other.behind
    }

    /// The changes from one of these `months` to the next that are known.
    pub(super) fn changes_in(&self, months: &Range<usize>) -> usize {
        self.changes[months.end - 1] - self.changes[months.start]
    }

    /// The months without a value in words, if there are any.
    pub(super) fn gaps(&self, first_month: Month) -> Option<String> {
        let absent = (0..self.behind.len()).filter(|&t| self.behind[t] == 0);
        let months: Vec<Month> = absent.map(|t| first_month.plus(t as i32)).collect();
        let name = &self.name;
        match months[..] {
            [] => None,
            [only] => Some(format!("no {name} in {only}")),
            [first, .., last] if last.since(first) as usize + 1 == months.len() => {
                Some(format!("no {name} from {first} to {last}"))
            }
            [first, .., last] => {
                Some(format!("no {name} in {} months from {first} to {last}", months.len()))
            }
        }
    }
}
