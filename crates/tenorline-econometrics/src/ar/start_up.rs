//! The Kalman filter for rows at the start of a unit or just after a hole.
//!
//! The state is the last `p` errors. A unit starts with the Durbin-Levinson predictors of rising
//! order, so no stationary covariance is formed and nothing cancels near a unit root.

use super::layout::{Layout, Pattern};
use super::process::Process;

/// The filter's gains for one process, which serve every column of data.
pub(super) struct StartUp<'a> {
    process: &'a Process,
    layout: &'a Layout,
    /// By pattern, then by position.
    updates: Vec<Vec<Update>>,
}

struct Update {
    /// The prediction's standard deviation over the innovations'.
    deviation: f64,
    /// How a surprise revises the state; empty when the rest of the state is known.
    gain: Vec<f64>,
}

impl<'a> StartUp<'a> {
    pub(super) fn new(process: &'a Process, layout: &'a Layout) -> Self {
        Self {
            process,
            layout,
            updates: layout.start_ups.keys().map(|pattern| updates(process, pattern)).collect(),
        }
    }

    /// The log of each row's relative prediction variance, in the order of [`Layout::positions`].
    pub(super) fn log_variances(&self) -> impl Iterator<Item = f64> {
        let repeated = self
            .updates
            .iter()
            .zip(self.layout.start_ups.values())
            .flat_map(|(updates, starts)| starts.iter().flat_map(move |_| updates));
        repeated.map(|update| 2.0 * update.deviation.ln())
    }

    /// The sum of [`Self::log_variances`].
    pub(super) fn log_determinant(&self) -> f64 {
        let of_pattern = |updates: &[Update]| {
            updates.iter().map(|update| 2.0 * update.deviation.ln()).sum::<f64>()
        };
        self.updates
            .iter()
            .zip(self.layout.start_ups.values())
            .map(|(updates, starts)| starts.len() as f64 * of_pattern(updates))
            .sum()
    }

    /// Appends the standardised prediction errors of one column, given by position.
    pub(super) fn innovations(&self, value: impl Fn(usize) -> f64, out: &mut Vec<f64>) {
        let order = self.process.coefficients().len();
        // The expected errors of every period so far, oldest first.
        let mut path = Vec::new();
        for ((pattern, starts), updates) in self.layout.start_ups.iter().zip(&self.updates) {
            for &start in starts {
                path.clear();
                if pattern.after_hole {
                    path.extend((start - order..start).map(&value));
                }
                for ((position, &steps), update) in (start..).zip(&pattern.steps).zip(updates) {
                    for _ in 0..steps {
                        let coefficients = &self.process.stage(path.len()).0;
                        path.push(
                            coefficients
                                .iter()
                                .zip(path.iter().rev())
                                .map(|(phi, past)| phi * past)
                                .sum(),
                        );
                    }
                    let now = path.len() - 1;
                    let surprise = value(position) - path[now];
                    path.iter_mut()
                        .rev()
                        .zip(&update.gain)
                        .for_each(|(expected, gain)| *expected += gain * surprise);
                    path[now] = value(position);
                    out.push(surprise / update.deviation);
                }
            }
        }
    }
}

fn updates(process: &Process, pattern: &Pattern) -> Vec<Update> {
    let p = process.coefficients().len();
    let mut elapsed = if pattern.after_hole { p } else { 0 };
    // The state's covariance by rows, latest error first; it stays empty until the first hole.
    let mut covariance: Vec<f64> = Vec::new();
    let update = |&steps: &usize| {
        if steps == 1 && covariance.is_empty() {
            elapsed += 1;
            return Update { deviation: process.stage(elapsed - 1).1.sqrt(), gain: Vec::new() };
        }
        covariance.resize(p * p, 0.0);
        for _ in 0..steps {
            let (coefficients, variance) = process.stage(elapsed);
            let predict = |row: &[f64]| {
                row.iter().zip(coefficients).map(|(entry, phi)| entry * phi).sum::<f64>()
            };
            let with_new: Vec<f64> = covariance.chunks(p).map(predict).collect();
            for i in (1..p).rev() {
                covariance.copy_within((i - 1) * p..i * p - 1, i * p + 1);
                covariance[i * p] = with_new[i - 1];
            }
            covariance[0] = predict(&with_new) + variance;
            covariance[1..p].copy_from_slice(&with_new[..p - 1]);
            elapsed += 1;
        }
        let variance = covariance[0];
        let gain: Vec<f64> = covariance[..p].iter().map(|entry| entry / variance).collect();
        for (row, own) in covariance.chunks_mut(p).zip(&gain) {
            row.iter_mut().zip(&gain).for_each(|(entry, other)| *entry -= own * other * variance);
        }
        Update { deviation: variance.sqrt(), gain }
    };
    pattern.steps.iter().map(update).collect()
}
