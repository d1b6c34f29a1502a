//! The recursion for a group of banks, in the order that keeps its tables in the processor's cache.

use tenorline_instruments::bank::{BalanceSheet, Position, Vintages};

use super::Reason;
use super::markets::Markets;

/// Banks that go through the quarters together. Their vintages of one position take about 500 kB.
pub(super) const GROUP: usize = 8;

/// One report, and its place among the quarters.
pub(super) struct Step<'a> {
    pub sheet: &'a BalanceSheet,
    /// Within the group.
    pub bank: usize,
    pub run: usize,
    pub quarter: usize,
    /// Whether the bank's previous report was for the quarter before.
    pub follows: bool,
    /// The change in value of each position.
    pub changes: [f64; Position::ALL.len()],
}

/// Fills in the changes in value. A report that cannot be valued becomes an error, and the
/// position at fault starts anew after it.
pub(super) fn recurse(markets: &Markets, banks: usize, steps: &mut [Result<Step, Reason>]) {
    let mut usable: Vec<(usize, &mut Step)> = steps
        .iter_mut()
        .enumerate()
        .filter_map(|(i, step)| Some((i, step.as_mut().ok()?)))
        .collect();
    usable.sort_by_key(|(_, step)| step.sheet.date);
    let mut failures = Vec::new();
    for position in 0..Position::ALL.len() {
        let mut streams: Vec<Option<Vintages>> = vec![None; banks];
        for (i, step) in &mut usable {
            let (model, prices) = &markets.runs[step.run].positions[position];
            let moved = match streams[step.bank].take().filter(|_| step.follows) {
                Some(mut own) => own.advance(&step.sheet.holdings).map(|()| own),
                None => model.issue(step.quarter, &step.sheet.holdings),
            };
            match moved.and_then(|own| Ok((own.value(&prices[step.quarter])?, Some(own)))) {
                Ok(valued) => (step.changes[position], streams[step.bank]) = valued,
                Err(cause) => failures.push((*i, Reason::Unusable(cause.to_string()))),
            }
        }
    }
    failures.into_iter().rev().for_each(|(i, reason)| steps[i] = Err(reason));
}
