//! The search for Smith-Wilson's alpha.

use super::inputs::MAX_ALPHA;
use super::kernel::Targets;
use crate::bootstrap::roots::root_between;
use crate::{Error, Result};

/// The least alpha that EIOPA takes.
const LEAST_ALPHA: f64 = 0.05;

/// How near the forward rate must come to the ultimate one: a basis point.
const NEAR: f64 = 1e-4;

/// The steps in which alpha rises until the forward rate is near enough.
const STRIDE: f64 = 0.05;

/// EIOPA's alpha has six decimals, and is rounded up so that it still converges.
pub(super) fn round_up(alpha: f64) -> f64 {
    (1e6 * alpha - 1e-6).ceil() / 1e6
}

/// The smallest alpha from 0.05 at which the forward rate at `point` is near the ultimate one.
pub(super) fn least_alpha(targets: &Targets, point: f64) -> Result<f64> {
    let gap = |alpha: f64| Ok::<_, Error>(targets.solve(alpha)?.forward_gap(point));
    let first_gap = gap(LEAST_ALPHA)?;
    if first_gap.abs() <= NEAR {
        return Ok(LEAST_ALPHA);
    }
    // The gap fades exponentially in alpha, so its log is nearly a line. A gap that has changed
    // its sign was near enough on the way.
    let excess_of = |gap: f64| (first_gap.signum() * gap / NEAR).max(0.0).ln();
    let excess = |alpha: f64| gap(alpha).map(excess_of);
    let is_closed = |a: f64, b: f64, excess: f64| excess.abs() < 1e-10 || (a - b).abs() < 1e-12;

    let (mut slow, mut slow_excess) = (LEAST_ALPHA, excess_of(first_gap));
    while slow < MAX_ALPHA {
        let next = (slow + STRIDE).min(MAX_ALPHA);
        let next_excess = excess(next)?;
        if next_excess <= 0.0 {
            return root_between((slow, slow_excess), (next, next_excess), excess, is_closed);
        }
        (slow, slow_excess) = (next, next_excess);
    }
    Err(Error::invalid(
        "the convergence point",
        format!("{point} years"),
        format!("later: no alpha up to {MAX_ALPHA} brings the forward rate there within 1 bp"),
    ))
}
