//! The changes that a history has seen over a horizon.

use tenorline_curves::{Compounding, Convention, Date, KeyRates, Warning, YieldHistory};

use crate::{Error, Result};

const DAYS_A_YEAR: f64 = 365.25;

/// Every change in continuous zero rates from one date to that a horizon later.
#[derive(Debug, Clone)]
pub(super) struct History {
    changes: Vec<Change>,
    /// The dates that have no such change, though the history goes on long enough.
    passed_over: usize,
    /// The history's maturities.
    maturities: Vec<f64>,
}

/// One period's change, at the maturities that both of its dates have.
#[derive(Debug, Clone)]
pub(super) struct Change {
    /// The rows of its two dates.
    rows: (usize, usize),
    maturities: KeyRates,
    sizes: Vec<f64>,
}

impl Change {
    pub(super) fn at(&self, time: f64) -> f64 {
        self.maturities.shares(time).iter().map(|&(key, share)| share * self.sizes[key]).sum()
    }

    fn longest(&self) -> f64 {
        self.maturities.maturities().last().copied().unwrap_or(0.0)
    }

    /// `None` if the rows `from` and `to` share no maturity.
    fn between(history: &YieldHistory, from: usize, to: usize) -> Option<Self> {
        let (mut maturities, mut sizes) = (Vec::new(), Vec::new());
        for (column, &maturity) in history.maturities().iter().enumerate() {
            if let (Some(first), Some(second)) =
                (history.rates()[from][column], history.rates()[to][column])
            {
                maturities.push(maturity);
                sizes.push(second - first);
            }
        }
        Some(Self { rows: (from, to), maturities: KeyRates::new(&maturities).ok()?, sizes })
    }
}

impl History {
    pub(super) fn new(history: &YieldHistory, horizon: f64) -> Result<Self> {
        let history = history.convert(Convention::Zero(Compounding::Continuous))?;
        let day = |date: &Date| date.duration_since(history.first_date()).as_hours() as f64 / 24.0;
        let days: Vec<f64> = history.dates().iter().map(day).collect();
        let span = horizon * DAYS_A_YEAR;
        // Room for weekends and the lengths of months.
        let slack = (0.15 * span).clamp(3.0, 16.0);

        let mut found =
            Self { changes: Vec::new(), passed_over: 0, maturities: history.maturities().to_vec() };
        for (from, start) in days.iter().enumerate() {
            let wanted = start + span;
            let to =
                nearest_after(&days, from, wanted).filter(|&to| (days[to] - wanted).abs() <= slack);
            // The last date stands in for none that would lie well beyond it.
            let to = to.filter(|&to| to + 1 < days.len() || wanted <= days[to] + slack.min(4.0));
            match to.and_then(|to| Change::between(&history, from, to)) {
                Some(change) => found.changes.push(change),
                None => found.passed_over += usize::from(wanted < days[days.len() - 1]),
            }
        }
        if found.changes.is_empty() || span < 0.9 {
            return Err(Error::invalid(
                "the horizon",
                format!("{span:.1} days"),
                format!(
                    "about the time between two dates of the history, which has {} from {} to {}",
                    days.len(),
                    history.first_date(),
                    history.last_date()
                ),
            ));
        }
        Ok(found)
    }

    /// The longest maturity that any period has.
    fn reach(&self) -> f64 {
        self.changes.iter().map(Change::longest).fold(0.0, f64::max)
    }

    /// The changes that reach the maturity `longest`, or as far towards it as any does.
    pub(super) fn reaching(&self, longest: f64) -> impl Iterator<Item = &Change> {
        let needed = longest.min(self.reach());
        self.changes.iter().filter(move |change| change.longest() >= needed)
    }

    /// The most of those whose periods do not overlap.
    pub(super) fn independent(&self, longest: f64) -> usize {
        let (mut count, mut free_from) = (0, 0);
        for &Change { rows: (from, to), .. } in self.reaching(longest) {
            if from >= free_from {
                count += 1;
                free_from = to;
            }
        }
        count
    }

    /// Reasons to distrust them.
    pub(super) fn warnings(&self, longest: f64) -> Vec<Warning> {
        let needed =
            self.maturities.iter().filter(|&&maturity| maturity <= longest.min(self.reach()));
        let has_hole = |change: &&Change| {
            needed.clone().any(|maturity| !change.maturities.maturities().contains(maturity))
        };
        let counts = [
            (
                self.passed_over,
                "of the history's dates cannot be paired with rates a horizon later",
            ),
            (
                self.changes.len() - self.reaching(longest).count(),
                "of the history's periods lack the long rates, and are left out",
            ),
            (
                self.reaching(longest).filter(has_hole).count(),
                "of the history's periods lack a shorter maturity, whose change is taken from its neighbours",
            ),
        ];
        let mut warnings = Vec::from_iter(
            (longest > self.reach()).then(|| Warning::extrapolation(longest, self.reach())),
        );
        for (count, words) in counts.into_iter().filter(|&(count, _)| count > 0) {
            warnings.push(Warning::Other { message: format!("{count} {words}") });
        }
        warnings
    }
}

/// The row after `from` whose day is nearest to the `wanted` one.
fn nearest_after(days: &[f64], from: usize, wanted: f64) -> Option<usize> {
    let next = days.partition_point(|&day| day < wanted);
    let rows = (next.saturating_sub(1)..=next).filter(|&row| row > from && row < days.len());
    rows.min_by(|&a, &b| (days[a] - wanted).abs().total_cmp(&(days[b] - wanted).abs()))
}
