//! Signs that a quote is mistyped.

use tenorline_curves::{Compounding, Warning, YieldCurve};

use super::curves::{IndexCurve, MarketCurves};

/// Neighbouring forward rates differ by less than this, or than half of the typical one.
const LARGEST_STEP: f64 = 0.02;

impl MarketCurves {
    /// A warning for each curve whose forward rate steps by over two points at a node, and by over
    /// half of its median. A bootstrap matches a mistyped quote like any other, and this is the sign.
    pub fn warnings(&self) -> Vec<Warning> {
        self.curves.iter().filter_map(|curve| self.largest_step(curve)).collect()
    }

    fn largest_step(&self, curve: &IndexCurve) -> Option<Warning> {
        let (mut forwards, mut start) = (Vec::new(), 0.0);
        for &end in curve.curve.curve().times() {
            forwards.push(curve.curve.forward_rate(start, end, Compounding::Continuous).ok()?);
            start = end;
        }
        let step = |node: usize| (forwards[node + 1] - forwards[node]).abs();
        let node = (0..forwards.len() - 1).max_by(|&a, &b| step(a).total_cmp(&step(b)))?;

        let mut sizes: Vec<f64> = forwards.iter().map(|forward| forward.abs()).collect();
        sizes.sort_by(f64::total_cmp);
        if step(node) <= LARGEST_STEP.max(0.5 * sizes[(sizes.len() - 1) / 2]) {
            return None;
        }
        let [before, after] = [node, node + 1].map(|node| self.quotes[curve.quotes[node]].label());
        let message = format!(
            "the forward rate of {} is {:.2}% up to the {before}, and {:.2}% from there to the \
             {after}; check those two quotes",
            curve.index,
            100.0 * forwards[node],
            100.0 * forwards[node + 1]
        );
        Some(Warning::Other { message })
    }
}
