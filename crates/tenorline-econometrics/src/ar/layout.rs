//! Sorts a panel's rows by how much of their past is known. Positions count the panel's cells.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Panel;

#[derive(Debug, Clone)]
pub(super) struct Layout {
    /// Runs of positions whose predecessors, as many as the order, all exist.
    pub complete: Vec<Range<usize>>,
    /// The other positions. Units with the same holes share a pattern, and so a Kalman gain.
    pub start_ups: BTreeMap<Pattern, Vec<usize>>,
}

/// Successive positions that lack part of their past.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pattern {
    /// Whether a full set of lags precedes them. If not, they open their unit.
    pub after_hole: bool,
    /// The periods from each position's predecessor to it.
    pub steps: Vec<usize>,
}

impl Layout {
    pub(super) fn new(panel: &Panel, order: usize) -> Self {
        let mut layout = Self { complete: Vec::new(), start_ups: BTreeMap::new() };
        let mut first = 0;
        for unit in panel.by_unit() {
            let is_complete: Vec<bool> = (0..unit.len())
                .map(|i| i >= order && unit[i].since(&unit[i - order]) == order)
                .collect();
            let mut start = 0;
            for run in is_complete.chunk_by(|a, b| a == b) {
                let range = start..start + run.len();
                if run[0] {
                    layout.complete.push(first + range.start..first + range.end);
                } else {
                    let steps = range
                        .clone()
                        .map(|i| if i == 0 { 1 } else { unit[i].since(&unit[i - 1]) })
                        .collect();
                    layout
                        .start_ups
                        .entry(Pattern { after_hole: start > 0, steps })
                        .or_default()
                        .push(first + start);
                }
                start = range.end;
            }
            first += unit.len();
        }
        layout
    }

    /// The positions that count: the complete ones, then the others pattern by pattern.
    pub(super) fn positions(&self) -> impl Iterator<Item = usize> {
        let start_ups = self.start_ups.iter().flat_map(|(pattern, starts)| {
            starts.iter().flat_map(|&start| start..start + pattern.steps.len())
        });
        self.complete.iter().cloned().flatten().chain(start_ups)
    }
}
