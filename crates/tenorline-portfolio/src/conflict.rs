//! Why no portfolio meets the constraints.

use crate::constraint::Kind;
use crate::programme::{Outcome, Quadratic, minimize};
use crate::system::System;
use crate::{Error, Problem, Reach};

/// Drops each constraint in turn, and leaves it out if the rest still conflict.
pub(crate) fn explain(problem: &Problem, system: &System) -> Error {
    let all: Vec<usize> = (0..problem.constraints.len()).collect();
    let mut needed = all.clone();
    for &constraint in &all {
        let rest = without(&needed, constraint);
        let outcome = minimize(&Quadratic::default(), &system.rows_of(&rest), &system.start);
        if matches!(outcome, Ok(Outcome::Infeasible)) {
            needed = rest;
        }
    }
    let mut sums =
        needed.iter().filter(|&&i| matches!(problem.constraints[i].kind, Kind::Linear(_)));
    Error::Infeasible {
        reach: sums.find_map(|&i| reach(problem, system, i, &without(&all, i))),
        constraints: needed.iter().map(|&i| problem.constraints[i].name.clone()).collect(),
    }
}

/// The values that the sum of one `constraint` can take under the `others`.
fn reach(problem: &Problem, system: &System, constraint: usize, others: &[usize]) -> Option<Reach> {
    let (sum, rows) = (system.rows_of(&[constraint]).pop()?, system.rows_of(others));
    let extreme = |sign: f64| {
        let objective = Quadratic::linear(sum.coefficients(-sign, system.start.len()));
        match minimize(&objective, &rows, &system.start).ok()? {
            Outcome::Optimal(optimum) => Some(sum.level(&optimum.point).value),
            Outcome::Unbounded => Some(sign * f64::INFINITY),
            Outcome::Infeasible => None,
        }
    };
    let name = problem.constraints[constraint].name.clone();
    let (low, high) = (extreme(-1.0)?, extreme(1.0)?);
    let limit = if sum.low - high > low - sum.high { sum.low } else { sum.high };
    Some(Reach { name, low, high, limit })
}

fn without(constraints: &[usize], dropped: usize) -> Vec<usize> {
    constraints.iter().copied().filter(|&constraint| constraint != dropped).collect()
}
