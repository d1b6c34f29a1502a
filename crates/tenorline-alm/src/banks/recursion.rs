//! The recursion for a group of banks, in the order that keeps its tables in the processor's cache.

use tenorline_instruments::CashFlows;
use tenorline_instruments::bank::{BalanceSheet, Position, StreamModel, Vintages};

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
            let moved = take_step(model, streams[step.bank].take(), step);
            match moved.and_then(|claims| Ok((claims.value(&prices[step.quarter])?, Some(claims))))
            {
                Ok(valued) => (step.changes[position], streams[step.bank]) = valued,
                Err(cause) => failures.push((*i, Reason::Unusable(cause.to_string()))),
            }
        }
    }
    for (i, reason) in failures.into_iter().rev() {
        steps[i] = Err(reason);
    }
}

/// The monthly payments of one `position` after the last of one bank's `steps`, negative for a liability.
pub(super) fn payments(markets: &Markets, position: Position, steps: &[Step]) -> Vec<f64> {
    let mut claims = None;
    for step in steps {
        let (model, _) = &markets.runs[step.run].positions[position as usize];
        claims = take_step(model, claims, step).ok();
    }
    let flows = claims.map_or(Vec::new(), |claims| claims.cash_flows());
    let signed = |amount: f64| if position.is_asset() { amount } else { 0.0 - amount };
    flows.iter().map(|flow| signed(flow.amount)).collect()
}

/// The claims at `step`: the `earlier` ones carried on if it follows them, and new ones otherwise.
#[inline]
fn take_step<'a>(
    model: &'a StreamModel,
    earlier: Option<Vintages<'a>>,
    step: &Step,
) -> tenorline_instruments::Result<Vintages<'a>> {
    match earlier.filter(|_| step.follows) {
        Some(mut claims) => claims.advance(&step.sheet.holdings).map(|()| claims),
        None => model.issue(step.quarter, &step.sheet.holdings),
    }
}
