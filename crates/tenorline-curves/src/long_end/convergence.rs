//! The search for Smith-Wilson's alpha.

use super::inputs::MAX_ALPHA;
use super::kernel::Targets;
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
    let trial = |alpha: f64| Ok::<_, Error>(Trial { alpha, excess: excess_of(gap(alpha)?) });

    let mut slow = Trial { alpha: LEAST_ALPHA, excess: excess_of(first_gap) };
    while slow.alpha < MAX_ALPHA {
        let next = trial((slow.alpha + STRIDE).min(MAX_ALPHA))?;
        if next.excess <= 0.0 {
            return narrow(slow, next, trial);
        }
        slow = next;
    }
    Err(Error::invalid(
        "the convergence point",
        format!("{point} years"),
        format!("later: no alpha up to {MAX_ALPHA} brings the forward rate there within 1 bp"),
    ))
}

/// An alpha, and the log of how many times too wide its gap is.
#[derive(Clone, Copy)]
struct Trial {
    alpha: f64,
    excess: f64,
}

/// The alpha without excess between one that is too `slow` and one that is `fast` enough: false
/// position in its Illinois form, or halving while an excess is infinite.
fn narrow(mut slow: Trial, mut fast: Trial, trial: impl Fn(f64) -> Result<Trial>) -> Result<f64> {
    let mut was_slow = None;
    for _ in 0..100 {
        let share = slow.excess / (slow.excess - fast.excess);
        let share = if share > 0.0 && share <= 1.0 { share } else { 0.5 };
        let next = trial(slow.alpha + share * (fast.alpha - slow.alpha))?;
        if next.excess.abs() < 1e-10 || fast.alpha - slow.alpha < 1e-12 {
            return Ok(next.alpha);
        }
        let is_slow = next.excess > 0.0;
        let (replaced, kept) =
            if is_slow { (&mut slow, &mut fast) } else { (&mut fast, &mut slow) };
        *replaced = next;
        if was_slow == Some(is_slow) {
            kept.excess *= 0.5;
        }
        was_slow = Some(is_slow);
    }
    Ok(fast.alpha)
}
