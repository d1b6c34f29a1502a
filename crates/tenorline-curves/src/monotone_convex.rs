//! The forward rate within one interval of Hagan and West's scheme.
//!
//! Its excess over the interval's mean runs from `g0` to `g1` as `x` goes from 0 to 1, and
//! integrates to zero.

/// Excesses below this are the rounding of a flat curve.
const FLAT: f64 = 1e-12;

/// The excess at `x`, and its integral from 0.
pub(crate) fn excess(g0: f64, g1: f64, x: f64) -> (f64, f64) {
    if has_flat_end(g0, g1) {
        return (0.0, 0.0);
    }
    let Some(Turn { at, level, .. }) = Turn::of(g0, g1) else {
        let excess = g0 * (1.0 - 4.0 * x + 3.0 * x * x) + g1 * (3.0 * x * x - 2.0 * x);
        return (excess, x * (1.0 - x) * (g0 * (1.0 - x) - g1 * x));
    };
    let (left, right) = distances(at, x);
    let excess = level + (g0 - level) * left * left + (g1 - level) * right * right;
    let area = level * x
        + ((g0 - level) * at * (1.0 - left.powi(3)) + (g1 - level) * (1.0 - at) * right.powi(3))
            / 3.0;
    (excess, area)
}

/// The slopes of that integral in `g0` and `g1`. A flat interval is a kink, with no one slope, and
/// gets those of the single parabola.
pub(crate) fn area_slopes(g0: f64, g1: f64, x: f64) -> [f64; 2] {
    let is_flat = has_flat_end(g0, g1) || g0.abs().max(g1.abs()) < FLAT;
    let Some(turn) = Turn::of(g0, g1).filter(|_| !is_flat) else {
        return [x * (1.0 - x) * (1.0 - x), -x * x * (1.0 - x)];
    };
    let (left, right) = distances(turn.at, x);
    let direct = [turn.at * (1.0 - left.powi(3)) / 3.0, (1.0 - turn.at) * right.powi(3) / 3.0];
    let in_level = x - direct[0] - direct[1];
    let in_turn = ((g0 - turn.level) * (1.0 - left * left * (3.0 - 2.0 * left))
        - (g1 - turn.level) * right * right * (3.0 - 2.0 * right))
        / 3.0;
    [0, 1]
        .map(|end| direct[end] + in_level * turn.level_slopes[end] + in_turn * turn.at_slopes[end])
}

/// An end that is on the mean but for rounding makes the interval flat.
fn has_flat_end(g0: f64, g1: f64) -> bool {
    g0.abs().min(g1.abs()) <= 1e-13 * g0.abs().max(g1.abs())
}

/// How far `x` is to the left and to the right of a turn, as shares of the way to each end.
fn distances(turn: f64, x: f64) -> (f64, f64) {
    let left = if x < turn { (turn - x) / turn } else { 0.0 };
    let right = if x > turn { (x - turn) / (1.0 - turn) } else { 0.0 };
    (left, right)
}

/// Where two parabolas meet with zero slope, and how that moves with `g0` and `g1`. One of the
/// parabolas may be flat.
struct Turn {
    at: f64,
    level: f64,
    at_slopes: [f64; 2],
    level_slopes: [f64; 2],
}

impl Turn {
    /// `None` if one parabola serves.
    #[inline]
    fn of(g0: f64, g1: f64) -> Option<Self> {
        let ratio = -g1 / g0;
        if (0.5..=2.0).contains(&ratio) {
            return None;
        }
        if ratio <= 0.0 {
            let sum = g0 + g1;
            return Some(Self {
                at: g1 / sum,
                level: -g0 * g1 / sum,
                at_slopes: [-g1, g0].map(|g| g / (sum * sum)),
                level_slopes: [g1, g0].map(|g| -g * g / (sum * sum)),
            });
        }
        let rise = g1 - g0;
        let at_slopes = [g1, -g0].map(|g| 3.0 * g / (rise * rise));
        Some(if ratio > 2.0 {
            Self { at: (g1 + 2.0 * g0) / rise, level: g0, at_slopes, level_slopes: [1.0, 0.0] }
        } else {
            Self { at: 3.0 * g1 / rise, level: g1, at_slopes, level_slopes: [0.0, 1.0] }
        })
    }
}
