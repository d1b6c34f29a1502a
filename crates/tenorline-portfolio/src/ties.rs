//! The choice among portfolios that are equally good.

use crate::programme::{CANCELLED, LAST_DIGITS, Outcome, Quadratic, Row, Sum, minimize};
use crate::system::System;
use crate::{Error, Problem, Result};

/// Of the points that are as good as `best`, the one with the least cost, and then with the least
/// sum of squared weights. There is only one such, so the path of the search leaves no mark on it.
pub(crate) fn break_ties(
    problem: &Problem,
    system: &System,
    objective: &Quadratic,
    mut best: Vec<f64>,
) -> Result<Vec<f64>> {
    if is_settled_by_costs(problem) {
        return Ok(best);
    }
    let instruments = problem.instruments().len();
    let mut rows = level_set(objective, &best);
    if rows.iter().filter(|row| row.terms.len() == 1).count() == instruments
        && rows.len() == instruments
    {
        return Ok(best);
    }
    rows.extend_from_slice(&system.rows);
    if let Some(costs) = &problem.tie_break {
        match least(&Quadratic::linear(costs.clone()), &rows, &best) {
            // Among many like instruments the ties may be lost in rounding. Trading then stays as found.
            Err(Error::NotConverged(_)) if problem.costs.is_some() => return Ok(best),
            cheapest => best = cheapest?,
        }
        rows.push(Row::dense(costs, 0.0, 0.0).held_at(&best));
    }
    // `best` is all that was asked for, so it stands if the last choice cannot be verified.
    Ok(least(&Quadratic::squares(instruments), &rows, &best).unwrap_or(best))
}

/// Whether trading has costs, and on every instrument that a tie-break concerns. Nothing is then
/// traded for the sake of a tie.
fn is_settled_by_costs(problem: &Problem) -> bool {
    let Some(costs) = &problem.costs else { return false };
    let mut concerned =
        problem.tie_break.iter().flatten().zip(&costs.rates).filter(|(tie, _)| **tie != 0.0);
    costs.charged().next().is_some() && concerned.all(|(_, rate)| *rate > 0.0)
}

fn least(objective: &Quadratic, rows: &[Row], start: &[f64]) -> Result<Vec<f64>> {
    match minimize(objective, rows, start)? {
        Outcome::Optimal(optimum) => Ok(optimum.point),
        Outcome::Unbounded => Err(Error::Unbounded),
        Outcome::Infeasible => Err(Error::NotConverged("the tie could not be broken".into())),
    }
}

/// Rows that keep both parts of `objective` as they are at `point`.
pub(crate) fn level_set(objective: &Quadratic, point: &[f64]) -> Vec<Row> {
    let matrix = &objective.matrix;
    let curved: Vec<usize> = (0..matrix.len()).filter(|&i| matrix[i][i] > 0.0).collect();
    let factors = factors(matrix, &curved);
    let mut vector = objective.vector.clone();
    let mut rows = Vec::new();
    if factors.len() == curved.len() {
        for &i in &curved {
            rows.push(Row::single(i, point[i], point[i]));
        }
        for (i, entry) in vector.iter_mut().enumerate() {
            if curved.binary_search(&i).is_ok() {
                *entry = 0.0;
            }
        }
    } else {
        rows.extend(factors.iter().map(|factor| Row::dense(factor, 0.0, 0.0).held_at(point)));
    }
    if vector.iter().any(|entry| *entry != 0.0) {
        rows.push(Row::dense(&vector, 0.0, 0.0).held_at(point));
    }
    rows
}

/// Vectors whose outer products add up to `matrix`, as many as its rank: Cholesky's method, which
/// takes next whichever of the `curved` variables has the greatest share of its own left.
fn factors(matrix: &[Vec<f64>], curved: &[usize]) -> Vec<Vec<f64>> {
    let mut factors: Vec<Vec<f64>> = Vec::new();
    let mut open = curved.to_vec();
    let mut left: Vec<f64> = vec![1.0; matrix.len()];
    while let Some(at) = (0..open.len()).max_by(|&i, &j| left[open[i]].total_cmp(&left[open[j]])) {
        let pivot = open.swap_remove(at);
        if left[pivot] < CANCELLED {
            break;
        }
        let mut factor = vec![0.0; matrix.len()];
        factor[pivot] = (left[pivot] * matrix[pivot][pivot]).sqrt();
        for &i in &open {
            let rest = factors.iter().fold(Sum::of(matrix[pivot][i]), |rest, earlier| {
                rest.plus(-earlier[pivot] * earlier[i])
            });
            factor[i] = rest.beyond(LAST_DIGITS) / factor[pivot];
            left[i] -= factor[i] * factor[i] / matrix[i][i];
        }
        factors.push(factor);
    }
    factors
}
