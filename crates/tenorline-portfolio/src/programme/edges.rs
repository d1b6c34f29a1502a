//! The directions in which the search can go: one for each variable, and together a basis.
//!
//! Along any of them, every held row but its own stays at its limit, and the slope along every
//! curved edge but itself stays as it is. This is a method of conjugate directions.
//! It needs no inverse of the objective's matrix, which may be singular or zero.

use super::row::Row;
use super::sum::{CANCELLED, LAST_DIGITS, ROUNDING, STEP_ERROR, Sum, add_multiple};

/// A row at one of its limits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Hold {
    pub row: usize,
    pub limit: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// The search has had no reason to go along it.
    Unused,
    /// The objective's second derivative along it is 1, and the search keeps its slope at zero.
    Curved,
    /// It raises a held row by 1.
    Held(Hold),
}

#[derive(Debug)]
pub(super) struct Edge {
    pub direction: Vec<f64>,
    pub kind: Kind,
}

#[derive(Debug)]
pub(super) struct Edges {
    pub list: Vec<Edge>,
    /// The share of its terms below which a change of basis takes a sum for zero.
    grain: f64,
}

impl Edges {
    /// The axes, with those variables held that `point` has at a limit of their own.
    pub(super) fn new(rows: &[Row], point: &[f64], grain: f64) -> Self {
        let axis = |variable: usize| {
            let mut direction = vec![0.0; point.len()];
            direction[variable] = 1.0;
            Edge { direction, kind: Kind::Unused }
        };
        let mut list: Vec<Edge> = (0..point.len()).map(axis).collect();
        for (index, row) in rows.iter().enumerate() {
            let [(variable, coefficient)] = row.terms[..] else { continue };
            let (edge, limit) = (&mut list[variable], coefficient * point[variable]);
            let is_first = edge.kind == Kind::Unused || row.low == row.high;
            if is_first && (limit == row.low || limit == row.high) {
                edge.direction[variable] = coefficient.recip();
                edge.kind = Kind::Held(Hold { row: index, limit });
            }
        }
        Self { list, grain }
    }

    /// Each held row, with the direction that raises it.
    pub(super) fn held(&self) -> impl Iterator<Item = (Hold, &[f64])> {
        self.held_but(None)
    }

    pub(super) fn held_but(&self, released: Option<usize>) -> impl Iterator<Item = (Hold, &[f64])> {
        self.list.iter().enumerate().filter_map(move |(index, edge)| match edge.kind {
            Kind::Held(hold) if Some(index) != released => Some((hold, &edge.direction[..])),
            _ => None,
        })
    }

    /// The step to the least value over the curved edges, unless the search is there already.
    pub(super) fn newton_step(&self, gradient: &[Sum]) -> Option<Vec<f64>> {
        let mut step = None;
        for edge in self.list.iter().filter(|edge| edge.kind == Kind::Curved) {
            let slope = Sum::weighted(gradient, &edge.direction).beyond(LAST_DIGITS);
            if slope != 0.0 {
                let step = step.get_or_insert_with(|| vec![0.0; gradient.len()]);
                add_multiple(step, -slope, &edge.direction);
            }
        }
        step
    }

    /// The entries of a point or a direction, each with the size of the held rows' terms that
    /// decide it. The row of the edge `released` does not count as held.
    pub(super) fn with_sizes(
        &self,
        rows: &[Row],
        entries: &[f64],
        released: Option<usize>,
    ) -> Vec<Sum> {
        let mut sums: Vec<Sum> = entries.iter().map(|&entry| Sum::of(entry)).collect();
        for (hold, direction) in self.held_but(released) {
            let size = rows[hold.row].level(entries).size;
            if size > 0.0 {
                for (sum, entry) in sums.iter_mut().zip(direction) {
                    sum.size += size * entry.abs();
                }
            }
        }
        sums
    }

    /// The rate of `row` along `direction`, with the size of the held rows' terms that decide it.
    /// This is slower than weighing [`Self::with_sizes`], but far sharper for a row that almost
    /// repeats a held one, since the errors of its terms cancel.
    pub(super) fn rate_of(
        &self,
        row: &Row,
        rows: &[Row],
        direction: &[f64],
        released: Option<usize>,
    ) -> Sum {
        let mut rate = row.level(direction);
        for (hold, raising) in self.held_but(released) {
            rate.size += rows[hold.row].level(direction).size * row.level(raising).value.abs();
        }
        rate
    }

    /// Takes out of `direction` what rounding has let it do to the held rows, and the entries
    /// that are no more than those rows' rounding or the error of this correction. Such an entry
    /// would run into a row that depends on the held ones, and holding that ruins the basis.
    pub(super) fn straighten(&self, rows: &[Row], direction: &mut [f64], released: Option<usize>) {
        let mut corrected = vec![0.0; direction.len()];
        for (hold, raising) in self.held_but(released) {
            let rate = rows[hold.row].level(direction).beyond(LAST_DIGITS);
            if rate != 0.0 {
                add_multiple(direction, -rate, raising);
                for (size, entry) in corrected.iter_mut().zip(raising) {
                    *size += (rate * entry).abs();
                }
            }
        }
        let sums = self.with_sizes(rows, direction, released);
        for ((entry, sum), size) in direction.iter_mut().zip(sums).zip(corrected) {
            *entry = Sum { value: sum.beyond(ROUNDING), size }.beyond(STEP_ERROR);
        }
    }

    pub(super) fn straighten_edge(&mut self, rows: &[Row], index: usize) {
        let mut direction = std::mem::take(&mut self.list[index].direction);
        self.straighten(rows, &mut direction, Some(index));
        self.list[index].direction = direction;
    }

    /// Makes an edge curved. `product` is the objective's matrix times its direction.
    pub(super) fn curve(&mut self, index: usize, product: &[Sum]) {
        let curvature = Sum::weighted(product, &self.list[index].direction).value;
        let grain = self.grain;
        self.eliminate(index, curvature, |direction| {
            Sum::weighted(product, direction).beyond(grain)
        });
        let edge = &mut self.list[index];
        edge.kind = Kind::Curved;
        scale(&mut edge.direction, curvature.sqrt().recip());
    }

    /// Makes an edge the one that raises `row`, which the others then leave alone.
    pub(super) fn hold(&mut self, index: usize, row: &Row, hold: Hold) {
        let rate = row.level(&self.list[index].direction).value;
        let grain = self.grain.max(ROUNDING);
        self.eliminate(index, rate, |direction| row.level(direction).beyond(grain));
        let edge = &mut self.list[index];
        edge.kind = Kind::Held(hold);
        scale(&mut edge.direction, rate.recip());
    }

    /// Rotates the curved edges until only one of them moves `row`, and returns that one.
    pub(super) fn isolate(&mut self, rows: &[Row], row: &Row) -> Option<usize> {
        let grain = self.grain;
        let rate_of = |edge: &Edge| match edge.kind {
            Kind::Curved => row.level(&edge.direction).beyond(grain.max(ROUNDING)),
            _ => 0.0,
        };
        let mut rates: Vec<f64> = self.list.iter().map(rate_of).collect();
        // The edge that moves the row most takes in the others, unless its rate proves to be rounding.
        let pivot = loop {
            let most = (0..rates.len()).max_by(|&i, &j| rates[i].abs().total_cmp(&rates[j].abs()));
            let pivot = most.filter(|&pivot| rates[pivot].abs() > 0.0)?;
            self.straighten_edge(rows, pivot);
            let rate = rate_of(&self.list[pivot]);
            if rate.abs() >= 0.5 * std::mem::replace(&mut rates[pivot], rate).abs() {
                break pivot;
            }
        };
        let moving: Vec<usize> = (0..rates.len()).filter(|&i| rates[i] != 0.0).collect();
        for other in moving.into_iter().filter(|&other| other != pivot) {
            let tan = rates[other] / rates[pivot];
            let secant = (1.0 + tan * tan).sqrt();
            let (cos, sin) = (secant.recip(), tan / secant);
            let [first, second] = self.list.get_disjoint_mut([pivot, other]).ok()?;
            for (a, b) in first.direction.iter_mut().zip(&mut second.direction) {
                let turned = [Sum::of(cos * *a).plus(sin * *b), Sum::of(cos * *b).plus(-sin * *a)];
                [*a, *b] = turned.map(|sum| sum.beyond(grain.max(CANCELLED)));
            }
            rates[pivot] *= secant;
        }
        Some(pivot)
    }

    /// Subtracts from the other edges the multiples of `pivot` that bring their `rate` to zero.
    fn eliminate(&mut self, pivot: usize, pivot_rate: f64, rate: impl Fn(&[f64]) -> f64) {
        let cancelled = self.grain.max(CANCELLED);
        let direction = std::mem::take(&mut self.list[pivot].direction);
        for (_, edge) in self.list.iter_mut().enumerate().filter(|(index, _)| *index != pivot) {
            let factor = -rate(&edge.direction) / pivot_rate;
            if factor != 0.0 {
                for (entry, step) in edge.direction.iter_mut().zip(&direction) {
                    *entry = Sum::of(*entry).plus(factor * step).beyond(cancelled);
                }
            }
        }
        self.list[pivot].direction = direction;
    }
}

pub(super) fn scale(direction: &mut [f64], factor: f64) {
    for entry in direction {
        *entry *= factor;
    }
}
