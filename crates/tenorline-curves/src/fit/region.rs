//! Where the taus may lie. All points are logs of taus.

use super::result::TauBound;
use crate::{Error, Result};

pub(super) type Point = [f64; 2];

/// Slack for a point that sits on an edge.
const EDGE: f64 = 1e-12;

/// A box, less a band around its diagonal. With one hump the second coordinate is idle, at 0.
pub(super) struct Region {
    /// Each tau's smallest and largest value, in years.
    taus: [[f64; 2]; 2],
    /// Their logs.
    pub ranges: [[f64; 2]; 2],
    pub humps: usize,
    gap: f64,
    /// The corners of the convex parts above and below the band.
    parts: [Vec<Point>; 2],
}

impl Region {
    pub(super) fn new(first: [f64; 2], second: Option<[f64; 2]>, separation: f64) -> Result<Self> {
        let taus = [first, second.unwrap_or([1.0; 2])];
        let ranges @ [[left, right], [bottom, top]] = taus.map(|range| range.map(f64::ln));
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
        let gap = separation.ln();
        let parts = [1.0, -1.0].map(|side| match second {
            Some(_) => clip(&corners, |[x, y]| side * (y - x) - gap),
            None => corners.to_vec(),
        });
        if parts.iter().all(Vec::is_empty) {
            let requirement = format!("wide enough for one tau to be {separation} times the other");
            return Err(Error::invalid(
                "the range of the taus",
                format!("{:?} and {:?}", taus[0], taus[1]),
                requirement,
            ));
        }
        Ok(Self { taus, ranges, humps: 1 + usize::from(second.is_some()), gap, parts })
    }

    /// The taus at a point, exactly on a bound where the point is.
    pub(super) fn taus(&self, point: Point) -> [f64; 2] {
        [0, 1].map(|k| match (0..2).find(|&end| (point[k] - self.ranges[k][end]).abs() < EDGE) {
            Some(end) => self.taus[k][end],
            None => point[k].exp(),
        })
    }

    pub(super) fn keeps_apart(&self, [x, y]: Point) -> bool {
        self.humps == 1 || (y - x).abs() >= self.gap - EDGE
    }

    /// Whether a straight path from `from` to `to` stays inside.
    fn allows(&self, from: Point, to: Point) -> bool {
        let boxed = (0..2).all(|k| (self.ranges[k][0]..=self.ranges[k][1]).contains(&to[k]));
        boxed && self.keeps_apart(to) && (self.humps == 1 || (from[0] < from[1]) == (to[0] < to[1]))
    }

    /// Minimises the convex quadratic `g's + s'Hs/2` over steps `s` from `from` that stay inside,
    /// and returns the point reached. `hessian` is `[H₁₁, H₁₂, H₂₂]`.
    pub(super) fn step(&self, from: Point, gradient: Point, hessian: [f64; 3]) -> Point {
        let [a, b, c] = hessian;
        let determinant = a * c - b * b;
        let free = [
            from[0] - (c * gradient[0] - b * gradient[1]) / determinant,
            from[1] - (a * gradient[1] - b * gradient[0]) / determinant,
        ];
        if self.allows(from, free) {
            return free;
        }
        let form = |u: Point, v: Point| {
            a * u[0] * v[0] + b * (u[0] * v[1] + u[1] * v[0]) + c * u[1] * v[1]
        };
        let slope = |u: Point| gradient[0] * u[0] + gradient[1] * u[1];
        let minus = |u: Point, v: Point| [u[0] - v[0], u[1] - v[1]];
        let mut best = (0.0, from);
        for (start, end) in edges(&self.parts[usize::from(from[0] > from[1])]) {
            let (offset, along) = (minus(start, from), minus(end, start));
            let curvature = form(along, along);
            let share = if curvature > 0.0 {
                (-(slope(along) + form(offset, along)) / curvature).clamp(0.0, 1.0)
            } else {
                0.0
            };
            let point = [start[0] + share * along[0], start[1] + share * along[1]];
            let step = minus(point, from);
            let value = slope(step) + 0.5 * form(step, step);
            if value < best.0 {
                best = (value, point);
            }
        }
        best.1
    }

    pub(super) fn bounds_at(&self, taus: [f64; 2]) -> Vec<TauBound> {
        let near = |a: f64, b: f64| (a - b).abs() < 1e-9;
        let point = taus.map(f64::ln);
        let mut bounds = Vec::new();
        let free: Vec<usize> =
            (0..self.humps).filter(|&k| self.ranges[k][0] < self.ranges[k][1]).collect();
        for &k in &free {
            bounds.extend(near(point[k], self.ranges[k][0]).then_some(TauBound::Lower(k)));
            bounds.extend(near(point[k], self.ranges[k][1]).then_some(TauBound::Upper(k)));
        }
        let held_apart =
            self.humps == 2 && !free.is_empty() && near((point[1] - point[0]).abs(), self.gap);
        bounds.extend(held_apart.then_some(TauBound::Separation));
        bounds
    }
}

fn edges(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// The part of a convex polygon where the linear function `inside` is not negative.
fn clip(corners: &[Point], inside: impl Fn(Point) -> f64) -> Vec<Point> {
    let mut kept = Vec::new();
    for (start, end) in edges(corners) {
        let (a, b) = (inside(start), inside(end));
        if a >= -EDGE {
            kept.push(start);
        }
        if a * b < 0.0 {
            kept.push([0, 1].map(|k| start[k] + a / (a - b) * (end[k] - start[k])));
        }
    }
    kept
}
