//! How an interpolated curve moves with its nodes.

use crate::interpolation::mean_forward;
use crate::{Extrapolation, InterpolatedCurve, Interpolation, Result, monotone_convex};

/// A curve, with the exact slopes of its log discount factors in its nodes' continuous zero rates.
#[derive(Debug, Clone)]
pub struct NodeSlopes {
    curve: InterpolatedCurve,
    /// For each value that the scheme prepares, its slope in each node.
    prepared: Vec<Vec<f64>>,
    /// The slopes of the forward rate at the last node, if the curve goes on at that rate.
    last_forward: Vec<f64>,
}

/// The curve with these continuous `rates`, of any size, at `times`.
///
/// # Errors
/// Unless the times increase, with one finite rate each.
pub fn curve_through(
    times: Vec<f64>,
    rates: Vec<f64>,
    interpolation: Interpolation,
) -> Result<InterpolatedCurve> {
    InterpolatedCurve::new(times, rates, interpolation)
}

impl NodeSlopes {
    /// What a scheme prepares is linear in the rates, so a curve with a single rate of 1 gives its slopes.
    pub fn new(curve: InterpolatedCurve) -> Self {
        let (times, scheme) = (curve.times(), curve.interpolation());
        let count = times.len();
        let goes_on = curve.extrapolation() == Extrapolation::FlatForward;
        let mut prepared = vec![vec![0.0; count]; curve.prepared().len()];
        let mut last_forward = Vec::new();
        if goes_on || !scheme.is_local() {
            let mut unit = vec![0.0; count];
            for node in 0..count {
                unit[node] = 1.0;
                let response = scheme.prepare(times, &unit);
                for (slopes, &slope) in prepared.iter_mut().zip(&response) {
                    slopes[node] = slope;
                }
                last_forward.push(match scheme {
                    Interpolation::MonotoneConvex => response[count],
                    _ => scheme.evaluate(times, &unit, &response, times[count - 1]).1,
                });
                unit[node] = 0.0;
            }
        }
        Self { curve, prepared, last_forward }
    }

    /// The curve.
    pub fn curve(&self) -> &InterpolatedCurve {
        &self.curve
    }

    /// Its nodes' rates.
    pub fn rates(&self) -> &[f64] {
        self.curve.continuous_rates()
    }

    /// Adds `weight` times the slopes of the log discount factor at `time` to `by_node`.
    #[inline]
    pub fn add(&self, time: f64, weight: f64, by_node: &mut [f64]) {
        let (times, scheme) = (self.curve.times(), self.curve.interpolation());
        if time > times[times.len() - 1] {
            return self.add_beyond(time, weight, by_node);
        }
        let right = scheme.right_node(times, time);
        if right == 0 && scheme != Interpolation::MonotoneConvex {
            by_node[0] -= weight * time;
            return;
        }
        let left = right.saturating_sub(1);
        let start = if right == 0 { 0.0 } else { times[left] };
        let width = times[right] - start;
        let x = (time - start) / width;
        match scheme {
            Interpolation::LinearZero
            | Interpolation::NaturalCubic
            | Interpolation::NotAKnotCubic => {
                by_node[left] -= weight * time * (1.0 - x);
                by_node[right] -= weight * time * x;
                if scheme != Interpolation::LinearZero {
                    let bend = |y: f64| -weight * time * (y * y * y - y) * width * width / 6.0;
                    add_scaled(&self.prepared[left], bend(1.0 - x), by_node);
                    add_scaled(&self.prepared[right], bend(x), by_node);
                }
            }
            Interpolation::LogLinearDiscount => {
                by_node[left] -= weight * start * (1.0 - x);
                by_node[right] -= weight * times[right] * x;
            }
            Interpolation::MonotoneConvex => {
                let (forwards, mean) =
                    (self.curve.prepared(), mean_forward(times, self.rates(), right));
                let [early, late] = monotone_convex::area_slopes(
                    forwards[right] - mean,
                    forwards[right + 1] - mean,
                    x,
                );
                let share_of_mean = x - early - late;
                by_node[left] -= weight * start * (1.0 - share_of_mean);
                by_node[right] -= weight * times[right] * share_of_mean;
                add_scaled(&self.prepared[right], -weight * width * early, by_node);
                add_scaled(&self.prepared[right + 1], -weight * width * late, by_node);
            }
        }
    }

    fn add_beyond(&self, time: f64, weight: f64, by_node: &mut [f64]) {
        let last = self.curve.times().len() - 1;
        let end = self.curve.times()[last];
        if self.curve.extrapolation() == Extrapolation::FlatForward {
            by_node[last] -= weight * end;
            add_scaled(&self.last_forward, -weight * (time - end), by_node);
        } else {
            by_node[last] -= weight * time;
        }
    }
}

fn add_scaled(slopes: &[f64], weight: f64, sums: &mut [f64]) {
    for (sum, slope) in sums.iter_mut().zip(slopes) {
        *sum += weight * slope;
    }
}
