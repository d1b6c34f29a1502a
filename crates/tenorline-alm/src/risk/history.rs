//! The changes that a history has seen over a horizon.

use tenorline_curves::{Compounding, Convention, Date, KeyRates, Warning, YieldHistory};

use crate::{Error, Result};

const DAYS_A_YEAR: f64 = 365.25;

/// Every change in continuous zero rates from one date to that a horizon later.
#[derive(Debug, Clone)]
pub(super) struct History {
    pub changes: Vec<Change>,
    /// The most of their periods that do not overlap.
    pub independent: usize,
    /// The dates that have no such change, though the history goes on long enough.
    passed_over: usize,
    longest_maturity: f64,
}

/// One period's change, at the maturities that both of its dates have.
#[derive(Debug, Clone)]
pub(super) struct Change {
    maturities: KeyRates,
    sizes: Vec<f64>,
}

impl Change {
    pub(super) fn at(&self, time: f64) -> f64 {
        self.maturities.shares(time).iter().map(|&(key, share)| share * self.sizes[key]).sum()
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
        Some(Self { maturities: KeyRates::new(&maturities).ok()?, sizes })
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

        let longest_maturity = history.maturities()[history.maturities().len() - 1];
        let mut found =
            Self { changes: Vec::new(), independent: 0, passed_over: 0, longest_maturity };
        let mut free_from = 0;
        for (from, start) in days.iter().enumerate() {
            let wanted = start + span;
            let to =
                nearest_after(&days, from, wanted).filter(|&to| (days[to] - wanted).abs() <= slack);
            // The last date stands in for none that would lie well beyond it.
            let to = to.filter(|&to| to + 1 < days.len() || wanted <= days[to] + slack.min(4.0));
            match to.and_then(|to| Some((to, Change::between(&history, from, to)?))) {
                Some((to, change)) => {
                    found.changes.push(change);
                    if from >= free_from {
                        found.independent += 1;
                        free_from = to;
                    }
                }
                None => found.passed_over += usize::from(wanted < days[days.len() - 1]),
            }
        }
        if found.changes.is_empty() {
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

    /// Reasons to distrust the changes at maturities up to `longest`.
    pub(super) fn warnings(&self, longest: f64) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if longest > self.longest_maturity {
            warnings.push(Warning::extrapolation(longest, self.longest_maturity));
        }
        if self.passed_over > 0 {
            let message = format!(
                "{} of the history's dates cannot be paired with rates a horizon later",
                self.passed_over
            );
            warnings.push(Warning::Other { message });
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
