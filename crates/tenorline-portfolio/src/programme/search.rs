//! The walk along edges: first to a feasible point, one row at a time, and then downhill.
//!
//! A step that returns `None` has lost its way in rounding, and the search must begin again.

use super::edges::{Edges, Hold, Kind, scale};
use super::outcome::Outcome;
use super::prices::prove_least;
use super::quadratic::Quadratic;
use super::row::Row;
use super::sum::{
    ACCURACY, CORRECTIONS, LAST_DIGITS, NEGLIGIBLE, ROUNDING, STEP_ERROR, Sum, add_multiple,
};
use super::verify;

/// The limits that the search keeps a row within: none until it has been met.
#[derive(Debug, Clone, Copy)]
struct Range {
    low: f64,
    high: f64,
}

const OPEN: Range = Range { low: f64::NEG_INFINITY, high: f64::INFINITY };

/// The first row in the way of a move.
#[derive(Debug, Clone, Copy)]
struct Block {
    hold: Hold,
    distance: f64,
}

/// An edge along which the objective falls.
struct Descent {
    edge: usize,
    /// The edge's direction or its opposite.
    direction: Vec<f64>,
}

/// Where going downhill ends.
enum End {
    Bottom,
    /// A direction in which the objective falls for ever.
    Ray(Vec<f64>),
}

pub(super) struct Search<'a> {
    rows: &'a [Row],
    ranges: Vec<Range>,
    point: Vec<f64>,
    edges: Edges,
    /// Edges that have proved useless from this point.
    rejected: Vec<usize>,
    /// Moves in a row that were blocked at once.
    stalls: usize,
    steps_left: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(rows: &'a [Row], mut point: Vec<f64>, grain: f64) -> Self {
        for row in rows {
            row.clamp(&mut point);
        }
        let range = |row: &Row| {
            if row.is_met(&point, ROUNDING) { Range { low: row.low, high: row.high } } else { OPEN }
        };
        Self {
            rows,
            ranges: rows.iter().map(range).collect(),
            edges: Edges::new(rows, &point, grain),
            rejected: Vec::new(),
            stalls: 0,
            steps_left: 1000 + 100 * (rows.len() + point.len()),
            point,
        }
    }

    pub(super) fn into_point(self) -> Vec<f64> {
        self.point
    }

    /// The outcome, or `None` if the search did not reach one that it can prove.
    pub(super) fn run(&mut self, objective: &Quadratic) -> Option<Outcome> {
        for row in 0..self.rows.len() {
            if !self.meet(row)? {
                return Some(Outcome::Infeasible);
            }
        }
        if let End::Ray(ray) = self.descend(objective)? {
            let proven = verify::is_endless(objective, self.rows, &ray);
            return proven.then_some(Outcome::Unbounded);
        }
        for row in self.rows {
            row.clamp(&mut self.point);
        }
        let points = [self.without_specks(), self.point.clone()].into_iter();
        let mut optima =
            points.filter_map(|point| prove_least(objective, self.rows, &self.edges, &point));
        optima.find(|best| verify::is_feasible(self.rows, &best.point)).map(Outcome::Optimal)
    }

    /// The point, with zero for each variable that the rounding of the held rows would account for.
    fn without_specks(&self) -> Vec<f64> {
        let sums = self.edges.with_sizes(self.rows, &self.point, None);
        sums.into_iter().map(|sum| sum.beyond(LAST_DIGITS)).collect()
    }

    /// Moves towards a row, within those already met. Returns whether it can be reached.
    fn meet(&mut self, index: usize) -> Option<bool> {
        let row = &self.rows[index];
        while !row.is_met(&self.point, ROUNDING) {
            self.steps_left = self.steps_left.checked_sub(1)?;
            // Only the limit that is to be reached stands in the way.
            let is_low = row.level(&self.point).value < row.low;
            self.ranges[index] = if is_low {
                Range { high: row.low, ..OPEN }
            } else {
                Range { low: row.high, ..OPEN }
            };
            let miss = Quadratic::linear(
                row.coefficients(if is_low { -1.0 } else { 1.0 }, self.point.len()),
            );
            let gradient = miss.gradient(&self.point);
            let Some(descent) = self.best_descent(&gradient) else {
                return self.settle_for_nearest(index, &miss);
            };
            match self.first_block(&descent.direction, Some(descent.edge)) {
                Some(block) => self.move_to(block, descent.edge, &descent.direction),
                None => self.rejected.push(descent.edge),
            }
            self.ranges[index] = Range { low: row.low, high: row.high };
            self.restore_held_rows();
            if self.edges.held().any(|(hold, _)| hold.row == index) {
                break;
            }
        }
        self.ranges[index] = Range { low: row.low, high: row.high };
        self.rejected.clear();
        Some(true)
    }

    /// A row can come no nearer. Accepts a `miss` that is only rounding, and proves any other.
    fn settle_for_nearest(&mut self, index: usize, miss: &Quadratic) -> Option<bool> {
        let (row, level) = (&self.rows[index], self.rows[index].level(&self.point).value);
        self.rejected.clear();
        if row.is_met(&self.point, ACCURACY) {
            self.ranges[index] = Range { low: row.low.min(level), high: row.high.max(level) };
            return Some(true);
        }
        let doubt = prove_least(miss, self.rows, &self.edges, &self.point)?.doubt(self.rows);
        ((row.low - level).max(level - row.high) > doubt).then_some(false)
    }

    /// Goes downhill for as long as any edge does.
    fn descend(&mut self, objective: &Quadratic) -> Option<End> {
        let mut newton_steps = 0;
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let gradient = objective.gradient(&self.point);
            if newton_steps <= CORRECTIONS
                && let Some(step) = self.edges.newton_step(&gradient)
            {
                newton_steps = if self.take_newton_step(step)? { newton_steps + 1 } else { 0 };
                self.restore_held_rows();
                continue;
            }
            let Some(descent) = self.best_descent(&gradient) else { return Some(End::Bottom) };
            newton_steps = 0;
            if let Some(ray) = self.follow(descent, objective) {
                return Some(End::Ray(ray));
            }
        }
    }

    /// Goes as much of `step` as the rows allow, and returns whether that was all of it.
    fn take_newton_step(&mut self, mut step: Vec<f64>) -> Option<bool> {
        self.edges.straighten(self.rows, &mut step, None);
        if let Some(block) = self.first_block(&step, None).filter(|block| block.distance < 1.0) {
            let edge = self.edges.isolate(self.rows, &self.rows[block.hold.row])?;
            self.move_to(block, edge, &step);
            return Some(false);
        }
        // What is left of a variable that all but vanishes is the step's own error. If it should
        // not be zero, the next step says so.
        for (entry, change) in self.point.iter_mut().zip(step) {
            *entry = Sum::of(*entry).plus(change).beyond(STEP_ERROR);
        }
        Some(true)
    }

    /// Leaves a curved descent to Newton's step, and goes along a straight one to the next row.
    /// Returns its direction if there is none.
    fn follow(&mut self, descent: Descent, objective: &Quadratic) -> Option<Vec<f64>> {
        let Descent { edge, direction } = descent;
        let product = objective.product(&direction);
        if Sum::weighted(&product, &direction).beyond(ROUNDING) > 0.0 {
            self.edges.list[edge].direction = direction;
            self.edges.curve(edge, &product);
            return None;
        }
        match self.first_block(&direction, Some(edge)) {
            Some(block) => {
                self.move_to(block, edge, &direction);
                self.restore_held_rows();
            }
            None if Sum::dot(&objective.vector, &direction).beyond(ACCURACY) < 0.0 => {
                return Some(direction);
            }
            None => self.rejected.push(edge),
        }
        None
    }

    /// The open edge with the most certain fall. After many stalls it is the first in a fixed
    /// order, which by Bland's rule cannot go round in a circle.
    fn best_descent(&mut self, gradient: &[Sum]) -> Option<Descent> {
        loop {
            let mut best: Option<(usize, f64)> = None;
            for (index, edge) in self.edges.list.iter().enumerate() {
                let Some(slope) = self.open_slope(index, gradient) else { continue };
                let merit = match edge.kind {
                    Kind::Held(hold) if self.is_stalled() => -(hold.row as f64),
                    _ => slope.share(),
                };
                if best.is_none_or(|(_, most)| merit > most) {
                    best = Some((index, merit));
                }
            }
            let (edge, _) = best?;
            self.edges.straighten_edge(self.rows, edge);
            if let Some(slope) = self.open_slope(edge, gradient) {
                let mut direction = self.edges.list[edge].direction.clone();
                scale(&mut direction, -slope.value.signum());
                return Some(Descent { edge, direction });
            }
        }
    }

    /// The slope along an edge, if the search may go the way that it falls.
    fn open_slope(&self, index: usize, gradient: &[Sum]) -> Option<Sum> {
        let edge = &self.edges.list[index];
        let (may_rise, may_fall) = match edge.kind {
            Kind::Curved => return None,
            Kind::Unused => (true, true),
            Kind::Held(Hold { row, limit }) => {
                (limit < self.ranges[row].high, limit > self.ranges[row].low)
            }
        };
        if !(may_rise || may_fall) || self.rejected.contains(&index) {
            return None;
        }
        let slope = Sum::weighted(gradient, &edge.direction);
        let is_open = if slope.value < 0.0 { may_rise } else { may_fall };
        (is_open && slope.share() > ROUNDING).then_some(slope)
    }

    fn is_stalled(&self) -> bool {
        self.stalls > 20 + 2 * self.point.len()
    }

    /// The first row that `direction` runs into. Of several, it is the one that it meets most squarely.
    fn first_block(&self, direction: &[f64], released: Option<usize>) -> Option<Block> {
        let mut is_held = vec![false; self.rows.len()];
        for (hold, _) in self.edges.held_but(released) {
            is_held[hold.row] = true;
        }
        let entries = self.edges.with_sizes(self.rows, direction, released);
        let (mut first, mut squarest) = (None::<Block>, 0.0);
        for (index, row) in self.rows.iter().enumerate().filter(|(index, _)| !is_held[*index]) {
            let (rate, range) = (row.weigh(&entries), self.ranges[index]);
            let limit = if rate.value > 0.0 { range.high } else { range.low };
            let is_moved = || {
                rate.share() > NEGLIGIBLE
                    || row.level(direction).share() > ACCURACY
                        && self.edges.rate_of(row, self.rows, direction, released).share()
                            > ACCURACY
            };
            if limit.is_infinite() || !is_moved() {
                continue;
            }
            let excess = row.level(&self.point).plus(-limit).beyond(LAST_DIGITS);
            let distance = (-excess / rate.value).max(0.0);
            let is_squarer = rate.share() > squarest && !self.is_stalled();
            if first.is_none_or(|first| {
                distance < first.distance || distance == first.distance && is_squarer
            }) {
                first = Some(Block { hold: Hold { row: index, limit }, distance });
                squarest = rate.share();
            }
        }
        first
    }

    /// Goes along `direction` to a row, and gives up `edge` to hold it.
    fn move_to(&mut self, block: Block, edge: usize, direction: &[f64]) {
        add_multiple(&mut self.point, block.distance, direction);
        self.edges.hold(edge, &self.rows[block.hold.row], block.hold);
        self.stalls = if block.distance == 0.0 { self.stalls + 1 } else { 0 };
        self.rejected.clear();
    }

    /// Puts the held rows back on their limits, where rounding has moved them off.
    fn restore_held_rows(&mut self) {
        for (hold, direction) in self.edges.held() {
            let excess = self.rows[hold.row].level(&self.point).plus(-hold.limit);
            add_multiple(&mut self.point, -excess.beyond(LAST_DIGITS), direction);
        }
    }
}
