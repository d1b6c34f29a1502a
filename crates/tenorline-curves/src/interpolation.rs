//! The interpolation schemes, on continuous zero rates at increasing times.

use serde::{Deserialize, Serialize};

use crate::monotone_convex;

/// How an [`InterpolatedCurve`](crate::InterpolatedCurve) runs between its nodes.
///
/// Before the first node the zero rate is flat, except under [`Self::NotAKnotCubic`] and
/// [`Self::MonotoneConvex`], which run on to time 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Interpolation {
    /// Continuous zero rates are linear. Forward rates jump at the nodes.
    LinearZero,
    /// The log of the discount factor is linear, so forward rates are constant between nodes.
    LogLinearDiscount,
    /// A natural cubic spline through the continuous zero rates. It is smooth, but every node
    /// moves the whole curve.
    NaturalCubic,
    /// A cubic spline whose first two pieces are one cubic, and so are its last two. This is the
    /// `spline` of Matlab and the default of SciPy.
    NotAKnotCubic,
    /// Hagan and West (2006): forward rates without spurious wiggles. Their optional clamp to
    /// positive rates is left out, so that negative rates work.
    ///
    /// Forward rates are continuous unless two neighbouring intervals have the same mean forward
    /// rate. Both are then flat, and the forward rate jumps at their outer ends; near that case it
    /// turns as steeply. Zero rates and discount factors are always continuous.
    MonotoneConvex,
}

impl Interpolation {
    /// Whether the curve up to a node is independent of the later nodes.
    pub(crate) fn is_local(self) -> bool {
        matches!(self, Self::LinearZero | Self::LogLinearDiscount)
    }

    /// What the scheme needs at each node: second derivatives for the spline, and forward rates
    /// (from time 0) for monotone convex.
    pub(crate) fn prepare(self, times: &[f64], rates: &[f64]) -> Vec<f64> {
        match self {
            Self::LinearZero | Self::LogLinearDiscount => Vec::new(),
            Self::NaturalCubic | Self::NotAKnotCubic => {
                spline_curvatures(times, rates, self == Self::NotAKnotCubic)
            }
            Self::MonotoneConvex => node_forwards(times, rates),
        }
    }

    /// The node that ends the piece of the curve in which `time` lies.
    #[inline]
    pub(crate) fn right_node(self, times: &[f64], time: f64) -> usize {
        times
            .partition_point(|&node| node < time)
            .max(usize::from(self == Self::NotAKnotCubic))
            .min(times.len() - 1)
    }

    /// The zero rate and the instantaneous forward rate at a time up to the last node.
    #[inline]
    pub(crate) fn evaluate(
        self,
        times: &[f64],
        rates: &[f64],
        prepared: &[f64],
        time: f64,
    ) -> (f64, f64) {
        let right = self.right_node(times, time);
        if right == 0 && self != Self::MonotoneConvex {
            return (rates[0], rates[0]);
        }
        let (start, start_rate) =
            if right == 0 { (0.0, 0.0) } else { (times[right - 1], rates[right - 1]) };
        let width = times[right] - start;
        let x = (time - start) / width;
        let rise = rates[right] - start_rate;
        let with_slope = |rate: f64, slope: f64| (rate, rate + slope * time);
        match self {
            Self::LinearZero => with_slope(start_rate + x * rise, rise / width),
            Self::NaturalCubic | Self::NotAKnotCubic => {
                let (left, right, y) = (prepared[right - 1], prepared[right], 1.0 - x);
                let bend = ((y * y * y - y) * left + (x * x * x - x) * right) * width * width / 6.0;
                let bend_slope =
                    ((1.0 - 3.0 * y * y) * left + (3.0 * x * x - 1.0) * right) * width / 6.0;
                with_slope(start_rate + x * rise + bend, rise / width + bend_slope)
            }
            Self::LogLinearDiscount | Self::MonotoneConvex => {
                let mean = mean_forward(times, rates, right);
                let (excess, area) = match self {
                    Self::MonotoneConvex => monotone_convex::excess(
                        prepared[right] - mean,
                        prepared[right + 1] - mean,
                        x,
                    ),
                    _ => (0.0, 0.0),
                };
                let growth = start_rate * start + (mean * x + area) * width;
                (if time > 0.0 { growth / time } else { mean + excess }, mean + excess)
            }
        }
    }
}

/// The forward rate over the interval that ends at node `right`.
#[inline]
pub(crate) fn mean_forward(times: &[f64], rates: &[f64], right: usize) -> f64 {
    match right.checked_sub(1) {
        None => rates[0],
        Some(left) => {
            (rates[right] * times[right] - rates[left] * times[left]) / (times[right] - times[left])
        }
    }
}

/// Solves a spline's tridiagonal system by elimination.
fn spline_curvatures(times: &[f64], rates: &[f64], not_a_knot: bool) -> Vec<f64> {
    let n = times.len();
    let width = |i: usize| times[i + 1] - times[i];
    let kink =
        |i: usize| (rates[i + 1] - rates[i]) / width(i) - (rates[i] - rates[i - 1]) / width(i - 1);
    if not_a_knot && n == 3 {
        return vec![2.0 * kink(1) / (width(0) + width(1)); 3];
    }
    // Without a knot, the curvature at an end continues the line through the next two.
    let [first, last] = if not_a_knot && n > 3 {
        [width(0) / width(1), width(n - 2) / width(n - 3)].map(|ratio| (1.0 + ratio, -ratio))
    } else {
        [(0.0, 0.0); 2]
    };
    let (mut curvatures, mut upper) = (vec![0.0; n], vec![0.0; n]);
    for i in 1..n - 1 {
        let (mut before, mut own, mut after) =
            (width(i - 1), 2.0 * (width(i - 1) + width(i)), width(i));
        if i == 1 {
            (own, after) = (own + before * first.0, after + before * first.1);
        }
        if i == n - 2 {
            (own, before) = (own + after * last.0, before + after * last.1);
        }
        let pivot = own - before * upper[i - 1];
        upper[i] = after / pivot;
        curvatures[i] = (6.0 * kink(i) - before * curvatures[i - 1]) / pivot;
    }
    for i in (1..n - 1).rev() {
        curvatures[i] -= upper[i] * curvatures[i + 1];
    }
    if n > 3 {
        curvatures[0] = first.0 * curvatures[1] + first.1 * curvatures[2];
        curvatures[n - 1] = last.0 * curvatures[n - 2] + last.1 * curvatures[n - 3];
    }
    curvatures
}

/// Instantaneous forwards at time 0 and at each node, from the mean forwards on either side.
fn node_forwards(times: &[f64], rates: &[f64]) -> Vec<f64> {
    let n = times.len();
    let mean = |i: usize| mean_forward(times, rates, i);
    let mut forwards = vec![mean(0); n + 1];
    for i in 1..n {
        let before = times[i - 1] - if i > 1 { times[i - 2] } else { 0.0 };
        let after = times[i] - times[i - 1];
        forwards[i] = (before * mean(i) + after * mean(i - 1)) / (before + after);
    }
    if n > 1 {
        forwards[0] = mean(0) - 0.5 * (forwards[1] - mean(0));
        forwards[n] = mean(n - 1) - 0.5 * (forwards[n - 1] - mean(n - 1));
    }
    forwards
}
