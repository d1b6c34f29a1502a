//! The search for the best taus.

use super::grid::valleys;
use super::problem::Linear;
use super::profile::{Profile, Solution};
use super::region::{Point, Region};
use crate::{Compounding, Error, Quote, Result, Svensson};

/// The most valleys of the grid that are descended.
const MAX_STARTS: usize = 24;
/// The most valleys that are walked, and the multiple of the least squared error that rules one out.
const MAX_WALKS: usize = 3;
const CONTENDER: f64 = 9.0;
/// The step of a walk in log tau, and the most steps each way.
const STRIDE: f64 = 0.3;
const MAX_STRIDES: f64 = 64.0;
/// A descent ends when a step would remove less than this share of the squared error: loosely to
/// rank the valleys, and tightly for the best. Neither depends on the scale of the rates.
const ROUGH: f64 = 1e-4;
const FINE: f64 = 1e-13;

/// Fits zero rates that are in the curve's own compounding.
pub(super) fn fit_rates(
    quotes: &[Quote],
    compounding: Compounding,
    region: &Region,
) -> Result<Svensson> {
    let problem = Linear::from_rates(quotes);
    let best = *minima(&problem, region).first().ok_or_else(no_fit)?;
    curve(&polish(&problem, region, best.point), region, compounding)
}

/// The floor of the valley that holds `start`, to full precision.
pub(super) fn polish(problem: &Linear, region: &Region, start: Point) -> Solution {
    descend(&mut Profile::new(problem, region.humps), region, start, FINE)
}

/// The distinct floors of the grid's valleys, best first.
pub(super) fn minima(problem: &Linear, region: &Region) -> Vec<Solution> {
    let rank = |found: &mut Vec<Solution>| {
        found.sort_by(|a, b| a.squares.total_cmp(&b.squares));
        found.dedup_by(|a, b| (0..2).all(|k| (a.point[k] - b.point[k]).abs() < 0.02));
    };
    let mut profile = Profile::new(problem, region.humps);
    let starts = valleys(problem, region).into_iter().take(MAX_STARTS);
    let mut found: Vec<Solution> =
        starts.map(|start| descend(&mut profile, region, start, ROUGH)).collect();
    rank(&mut found);

    let contenders =
        found.iter().take(MAX_WALKS).filter(|own| own.squares <= CONTENDER * found[0].squares);
    let dips: Vec<Point> = contenders.flat_map(|floor| dips(&mut profile, region, floor)).collect();
    found.extend(dips.into_iter().map(|start| descend(&mut profile, region, start, ROUGH)));
    rank(&mut found);
    found
}

/// The other dips in the floor of the valley that holds `from`.
///
/// A valley can be narrower than the grid, which then shows how near a point is to the floor, not
/// how high the floor lies. So step along the tau that matters less, and let the other one follow.
fn dips(profile: &mut Profile, region: &Region, from: &Solution) -> Vec<Point> {
    let mut dips = Vec::new();
    if region.ranges.iter().any(|[low, high]| low == high) {
        return dips;
    }
    let along = usize::from(from.hessian[2] < from.hessian[0]);
    let across = 1 - along;
    for end in region.ranges[along] {
        let distance = end - from.point[along];
        let strides = (distance.abs() / STRIDE).ceil().min(MAX_STRIDES);
        let (mut point, mut falling) = (from.point, None);
        for stride in 1..=strides as u32 {
            point[along] = end - distance * (1.0 - f64::from(stride) / strides);
            if !region.keeps_apart(point) {
                dips.extend(falling.take());
                continue;
            }
            let Solution { gradient, hessian, .. } = profile.solve(point);
            let curvature = hessian[2 * across];
            let to_floor = if curvature > 0.0 {
                (-gradient[across] / curvature).clamp(-STRIDE, STRIDE)
            } else {
                0.0
            };
            let [low, high] = region.ranges[across];
            let mut floor = point;
            floor[across] = (point[across] + to_floor).clamp(low, high);
            let slope = gradient[along] + hessian[1] * (floor[across] - point[across]);
            point = if region.keeps_apart(floor) { floor } else { point };
            if slope * distance < 0.0 {
                falling = Some(point);
            } else {
                dips.extend(falling.take());
            }
        }
        dips.extend(falling);
    }
    dips
}

/// Newton's method within the region, damped as Levenberg and Marquardt do.
fn descend(profile: &mut Profile, region: &Region, start: Point, tolerance: f64) -> Solution {
    let mut at = profile.solve(start);
    let mut radius = 0.3;
    for _ in 0..100 {
        // A fixed tau takes no part in the step.
        let free = region.ranges.map(|[low, high]| if low < high { 1.0 } else { 0.0 });
        let gradient = [at.gradient[0] * free[0], at.gradient[1] * free[1]];
        let [a, b, c] =
            [at.hessian[0] * free[0], at.hessian[1] * free[0] * free[1], at.hessian[2] * free[1]];
        let spread = ((a - c) * (a - c) + 4.0 * b * b).sqrt();
        let mut damping = 0.505 * (spread - a - c).max(0.0)
            + 1e-14 * (spread + (a + c).abs())
            + 1e-14 * at.squares;
        let (point, step, length) = loop {
            let point = region.step(at.point, gradient, [a + damping, b, c + damping]);
            let step = [point[0] - at.point[0], point[1] - at.point[1]];
            let length = step[0].abs().max(step[1].abs());
            if length <= radius {
                break (point, step, length);
            }
            // What the step has left to gain, over its squared length, is the curvature along it.
            let curvature = -(gradient[0] * step[0] + gradient[1] * step[1])
                / (step[0] * step[0] + step[1] * step[1]);
            damping += curvature.max(1e-3 * damping) * (1.25 * length / radius - 1.0);
        };
        let [x, y] = step;
        let promised =
            -2.0 * (gradient[0] * x + gradient[1] * y) - (a * x * x + 2.0 * b * x * y + c * y * y);
        if promised.is_nan() || promised <= tolerance * at.squares || length < 1e-10 {
            break;
        }
        let next = profile.solve(point);
        let kept = (at.squares - next.squares) / promised;
        radius = if kept > 0.5 {
            radius.max(2.0 * length).min(1.5)
        } else if kept > 0.0 {
            radius
        } else {
            0.4 * length
        };
        if kept > 0.0 {
            at = next;
        }
    }
    at
}

pub(super) fn curve(
    solution: &Solution,
    region: &Region,
    compounding: Compounding,
) -> Result<Svensson> {
    Svensson::new(solution.betas, region.taus(solution.point), compounding)
}

pub(super) fn no_fit() -> Error {
    Error::invalid(
        "the set of quotes",
        "too erratic",
        "one that a smooth curve prices with finite errors",
    )
}
