//! The best ratio of return to risk.
//!
//! This is Schaible's transform, applied to risk over return. With `y = t w` for a `t > 0` that
//! fixes the expected return, minimising `y'Σy` is a convex programme whose rows are linear in `y`
//! and `t`. The stretch `t` is its last variable.

use crate::programme::{
    ACCURACY, NEGLIGIBLE, Optimum, Outcome, Quadratic, ROUNDING, Row, Sum, minimize,
};
use crate::system::System;
use crate::ties::level_set;
use crate::{Error, Result};

/// A stretch that is plainly more than what rounding leaves of the 1 at which it begins.
const SURE_STRETCH: f64 = 1e-6;

/// Maximises `vector' w / √(w' matrix w)` for the vector and the matrix of `parts`.
pub(crate) fn maximize(parts: &Quadratic, system: &System) -> Result<Outcome> {
    let feasible = match minimize(&Quadratic::default(), &system.rows, &system.start)? {
        Outcome::Optimal(optimum) => optimum.point,
        other => return Ok(other),
    };
    let mut start = earning_point(&parts.vector, system, feasible)?;
    let earned = Sum::dot(&parts.vector, &start).value;
    start.push(1.0);

    let (mut rows, sources) = stretched_rows(system);
    rows.push(Row::dense(&parts.vector, earned, earned));
    let risk = Quadratic { matrix: parts.matrix.clone(), vector: Vec::new() };
    let least = optimum(&risk, &rows, &start)?;
    let variance = risk.square(&least.point).beyond(ROUNDING);
    if variance <= least.doubt(&rows) {
        return Ok(Outcome::Unbounded);
    }

    rows.extend(level_set(&risk, &least.point));
    let mut point = match choose_stretch(system, &rows, &least.point, parts.vector.len()) {
        Ok(chosen) if keeps_ratio(parts, &least.point, &chosen) => chosen,
        Err(error) if least.point[system.start.len()] < SURE_STRETCH => return Err(error),
        // The choice was lost in rounding, but the optimum itself stands.
        _ => least.point,
    };
    let stretch = point.pop().filter(|stretch| *stretch > 0.0).ok_or_else(no_solution)?;
    for weight in &mut point {
        *weight /= stretch;
    }
    let mut prices = vec![0.0; system.rows.len()];
    for (source, price) in sources.into_iter().zip(least.prices) {
        prices[source] -= price * stretch / variance * (earned / variance.sqrt());
    }
    Ok(Outcome::Optimal(Optimum { point, prices }))
}

/// Whether `other` has the ratio of `best`. One that is mostly a riskless hedge may not, since its
/// risk and return are lost in the rounding of that hedge.
pub(crate) fn keeps_ratio(parts: &Quadratic, best: &[f64], other: &[f64]) -> bool {
    let (risk, best_risk) = (parts.square(other), parts.square(best));
    let ratio = |point: &[f64], risk: Sum| Sum::dot(&parts.vector, point).value / risk.value.sqrt();
    let change = ratio(other, risk) / ratio(best, best_risk) - 1.0;
    change.abs() <= ACCURACY.max(ROUNDING / best_risk.share())
}

/// A feasible point with a positive expected return, from one that is only `feasible`.
fn earning_point(means: &[f64], system: &System, feasible: Vec<f64>) -> Result<Vec<f64>> {
    let earned = Sum::dot(means, &feasible);
    // Asking for the highest return would lead out to limits that have no bearing on the ratio.
    let enough = 0.01 * earned.size.max(modest_return(means, &system.rows, &feasible));
    if earned.value >= enough {
        return Ok(feasible);
    }
    let rows = [&system.rows[..], &[Row::dense(means, f64::NEG_INFINITY, enough)]].concat();
    let loss = Quadratic::linear(means.iter().map(|mean| -mean).collect());
    let best = optimum(&loss, &rows, &feasible)?;
    if Sum::dot(means, &best.point).beyond(NEGLIGIBLE) > best.doubt(&rows) {
        Ok(best.point)
    } else {
        Err(Error::NoPositiveExcessReturn)
    }
}

/// The least gain or loss that any instrument makes with a weight large enough to matter to one of
/// the `rows` at `point`. An instrument that no row gives a size has a weight of 1.
fn modest_return(means: &[f64], rows: &[Row], point: &[f64]) -> f64 {
    let mut weights = vec![f64::INFINITY; point.len()];
    for row in rows {
        let size = row.level(point).size;
        for &(i, coefficient) in row.terms.iter().filter(|_| size > 0.0) {
            weights[i] = weights[i].min(size / coefficient.abs());
        }
    }
    let gain =
        |(mean, weight): (&f64, f64)| mean.abs() * if weight.is_finite() { weight } else { 1.0 };
    means.iter().zip(weights).map(gain).filter(|gain| *gain > 0.0).reduce(f64::min).unwrap_or(1.0)
}

/// The system's rows in `y` and `t`, and the row that each comes from. The last, `t ≥ 0`, has none.
fn stretched_rows(system: &System) -> (Vec<Row>, Vec<usize>) {
    let stretch = system.start.len();
    let (mut rows, mut sources) = (Vec::new(), Vec::new());
    for (source, row) in system.rows.iter().enumerate() {
        let mut push = |limit: f64, low: f64, high: f64| {
            if limit.is_finite() {
                let moved = (limit != 0.0).then_some((stretch, -limit));
                rows.push(Row {
                    terms: row.terms.iter().copied().chain(moved).collect(),
                    low,
                    high,
                });
                sources.push(source);
            }
        };
        if row.low == row.high {
            push(row.low, 0.0, 0.0);
        } else {
            push(row.low, 0.0, f64::INFINITY);
            push(row.high, f64::NEG_INFINITY, 0.0);
        }
    }
    rows.push(stretch_row(system, 0.0));
    (rows, sources)
}

/// A ratio is the same for any multiple of a portfolio. This takes the smallest that `rows` allow.
fn choose_stretch(
    system: &System,
    rows: &[Row],
    point: &[f64],
    weights: usize,
) -> Result<Vec<f64>> {
    let longest = Quadratic::linear(stretch_row(system, 0.0).coefficients(-1.0, point.len()));
    match minimize(&longest, rows, point)? {
        Outcome::Optimal(best) if best.point[system.start.len()] > best.doubt(rows) => {
            Ok(best.point)
        }
        // Without a stretch, the best ratio is only approached, by ever larger weights.
        Outcome::Optimal(_) => Err(Error::Unbounded),
        Outcome::Unbounded => natural_stretch(system, rows, point, weights),
        Outcome::Infeasible => Err(no_solution()),
    }
}

/// Where there is no smallest, as when the rest may be cash, this comes as near as it can to the
/// size that the constraints force on any portfolio. If they force none it takes the largest, and
/// if there is no largest either, a size of 1.
fn natural_stretch(
    system: &System,
    rows: &[Row],
    point: &[f64],
    weights: usize,
) -> Result<Vec<f64>> {
    let least_size = |rows: &[Row], start: &[f64]| -> Result<f64> {
        let least = optimum(&Quadratic::squares(weights), rows, start)?;
        Ok(least.point[..weights].iter().map(|weight| weight.abs()).sum())
    };
    let shortest = Quadratic::linear(stretch_row(system, 0.0).coefficients(1.0, point.len()));
    let mut size = least_size(&system.rows, &system.start)?;
    if size == 0.0 {
        let largest = optimum(&shortest, rows, point)?;
        if largest.point[system.start.len()] > largest.doubt(rows) {
            return Ok(largest.point);
        }
        size = 1.0;
    }
    let floor = stretch_row(system, least_size(rows, point)? / size);
    Ok(optimum(&shortest, &[rows, &[floor]].concat(), point)?.point)
}

/// The row `t ≥ least`.
fn stretch_row(system: &System, least: f64) -> Row {
    Row::single(system.start.len(), least, f64::INFINITY)
}

/// Solves a programme that is known to have an optimum.
fn optimum(objective: &Quadratic, rows: &[Row], start: &[f64]) -> Result<Optimum> {
    match minimize(objective, rows, start)? {
        Outcome::Optimal(optimum) => Ok(optimum),
        _ => Err(no_solution()),
    }
}

fn no_solution() -> Error {
    Error::NotConverged("the transformed problem has no solution".into())
}
