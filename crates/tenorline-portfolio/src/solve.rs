//! From a goal and constraints to a solution, or to the reason that there is none.

use crate::constraint::{Role, Row, System};
use crate::quadratic::{FEASIBLE, Optimum, Outcome, minimize, scale};
use crate::{Error, Goal, Limit, Problem, Reach, Result, Solution};

pub(crate) fn solve(problem: &Problem, system: &System, goal: &Goal) -> Result<Solution> {
    let outcome = if goal.is_ratio {
        best_ratio(system, goal)
    } else {
        minimize(&goal.matrix, &goal.vector, system.variables, &system.rows)
    };
    let Optimum { mut point, prices } = match outcome {
        Ok(Outcome::Optimal(optimum)) => optimum,
        Ok(Outcome::Infeasible) => return Err(conflict(problem, system)),
        // A problem that is barely infeasible can look like either of these.
        Ok(Outcome::Unbounded) | Err(Error::NotConverged(_))
            if !feasible(system.variables, &system.rows) =>
        {
            return Err(conflict(problem, system));
        }
        Ok(Outcome::Unbounded) => return Err(Error::Unbounded),
        Err(error) => return Err(error),
    };
    if let Some(costs) = &problem.tie_break {
        break_tie(system, &mut point, goal.vector.len(), costs)?;
    }

    let unit = scale(&system.rows).unwrap_or(1.0);
    point.iter_mut().filter(|weight| weight.abs() < 1e-13 * unit).for_each(|weight| *weight = 0.0);
    system.changes.iter().for_each(|&(helper, instrument, previous)| {
        point[helper] = (point[instrument] - previous).abs()
    });
    let mut limits = Vec::new();
    for (row, price) in system.rows.iter().zip(prices).filter(|(row, _)| row.role != Role::Helper) {
        let (name, level) = (problem.constraints[row.owner].name.clone(), row.level(&point));
        let slack = (level - row.low).min(row.high - level) / (row.size() * unit);
        if slack.is_nan() || slack < -5.0 * FEASIBLE {
            return Err(Error::NotConverged(format!("its answer misses the constraint {name}")));
        }
        let (binding, instrument) = (
            slack < 1e-7,
            if let Role::Instrument(i) = row.role {
                Some(problem.instruments()[i].clone())
            } else {
                None
            },
        );
        limits.push(Limit {
            name,
            instrument,
            level,
            binding,
            shadow_price: if binding { price } else { 0.0 },
        });
    }
    point.truncate(problem.instruments().len());
    let value =
        Some(goal.value(&point)).filter(|value| value.is_finite()).ok_or(Error::Unbounded)?;
    Ok(Solution { instruments: problem.instruments().to_vec(), weights: point, value, limits })
}

/// Schaible's transform, applied to risk over return: with `y = t w` for a `t > 0` that fixes the
/// expected return, minimising `y'Σy` is a convex programme whose constraints are linear in `y` and `t`.
fn best_ratio(system: &System, goal: &Goal) -> Result<Outcome> {
    let (t, unit) = (system.variables, scale(&system.rows).unwrap_or(1.0));
    let numerator = Row {
        owner: 0,
        role: Role::Helper,
        terms: goal.vector.iter().copied().enumerate().collect(),
        low: 0.0,
        high: 0.0,
    };
    // Fixing the return at the highest that is possible keeps the variables near their natural size.
    let highest = match minimize(
        &[],
        &goal.vector.iter().map(|mean| -mean).collect::<Vec<_>>(),
        t,
        &system.rows,
    )? {
        Outcome::Optimal(optimum) => numerator.level(&optimum.point),
        Outcome::Unbounded => numerator.size() * unit,
        Outcome::Infeasible => return Ok(Outcome::Infeasible),
    };
    if highest <= 1e-9 * numerator.size() * unit {
        return Err(Error::NoPositiveExcessReturn);
    }

    // The last variable is `t × unit`. `sources` says which row each new one comes from.
    let (mut rows, mut sources) = (Vec::new(), Vec::new());
    for (source, row) in system.rows.iter().enumerate() {
        let sides = if row.low == row.high {
            vec![(row.high, 0.0, 0.0)]
        } else {
            vec![(row.high, f64::NEG_INFINITY, 0.0), (row.low, 0.0, f64::INFINITY)]
        };
        for (limit, low, high) in sides.into_iter().filter(|side| side.0.is_finite()) {
            rows.push(Row {
                terms: row.terms.iter().copied().chain([(t, -limit / unit)]).collect(),
                low,
                high,
                ..*row
            });
            sources.push(source);
        }
    }
    rows.push(Row { terms: vec![(t, 1.0)], high: f64::INFINITY, ..numerator });
    rows.push(Row { low: highest, high: highest, ..numerator });
    let Outcome::Optimal(Optimum { mut point, prices: transformed }) =
        minimize(&goal.matrix, &[], t + 1, &rows)?
    else {
        return Err(Error::NotConverged("the transformed problem has no solution".into()));
    };
    let (stretch, ratio) = (point[t] / unit, goal.value(&point));
    let riskiest =
        goal.matrix.iter().flatten().fold(0.0, |size: f64, entry| size.max(entry.abs())).sqrt();
    if stretch < 1e-7
        || ratio.is_nan()
        || ratio * riskiest
            > 1e7 * goal.vector.iter().fold(0.0, |size: f64, mean| size.max(mean.abs()))
    {
        return Ok(Outcome::Unbounded);
    }
    point.truncate(t);
    point.iter_mut().for_each(|weight| *weight /= stretch);
    let mut prices = vec![0.0; system.rows.len()];
    sources.into_iter().zip(transformed).for_each(|(source, price)| {
        prices[source] -= price * stretch * ratio.powi(3) / (highest * highest)
    });
    Ok(Outcome::Optimal(Optimum { point, prices }))
}

/// Holds the first `fixed` variables, and moves the others to their least cost.
fn break_tie(system: &System, point: &mut [f64], fixed: usize, costs: &[f64]) -> Result<()> {
    if fixed == costs.len() {
        return Ok(());
    }
    // In terms of the move from `point`, with any rounding forgiven, so that staying put is feasible.
    let restate = |row: &Row| {
        let terms: Vec<_> = row
            .terms
            .iter()
            .filter(|term| term.0 >= fixed)
            .map(|&(i, coefficient)| (i - fixed, coefficient))
            .collect();
        let level = row.level(point);
        let room = |room: f64| {
            if row.low < row.high && room > 1e-12 * row.size() * scale_of(point) {
                room
            } else {
                0.0
            }
        };
        (!terms.is_empty()).then(|| Row {
            terms,
            low: -room(level - row.low),
            high: room(row.high - level),
            ..*row
        })
    };
    let rows: Vec<Row> = system.rows.iter().filter_map(restate).collect();
    match minimize(&[], &costs[fixed..], system.variables - fixed, &rows)? {
        Outcome::Optimal(moves) => point[fixed..]
            .iter_mut()
            .zip(moves.point)
            .for_each(|(weight, change)| *weight += change),
        Outcome::Unbounded => return Err(Error::Unbounded),
        Outcome::Infeasible => {
            return Err(Error::NotConverged("the tie could not be broken".into()));
        }
    }
    Ok(())
}

fn scale_of(point: &[f64]) -> f64 {
    point.iter().fold(0.0, |size, weight| size.max(weight.abs()))
}

fn feasible(variables: usize, rows: &[Row]) -> bool {
    matches!(minimize(&[], &[], variables, rows), Ok(Outcome::Optimal(_) | Outcome::Unbounded))
}

/// Drops each constraint in turn, and leaves it out if the rest still conflict.
fn conflict(problem: &Problem, system: &System) -> Error {
    let rows_of = |owners: &[usize]| {
        system.rows.iter().filter(|row| owners.contains(&row.owner)).cloned().collect::<Vec<_>>()
    };
    let without = |owners: &[usize], dropped: usize| {
        owners.iter().copied().filter(|&owner| owner != dropped).collect::<Vec<_>>()
    };
    let all: Vec<usize> = (0..problem.constraints.len()).collect();
    let needed = all.iter().fold(all.clone(), |kept, &owner| {
        let rest = without(&kept, owner);
        if feasible(system.variables, &rows_of(&rest)) { kept } else { rest }
    });

    let reach = |&owner: &usize| {
        let (own, others) = (rows_of(&[owner]).pop()?, rows_of(&without(&all, owner)));
        let extreme = |sign: f64| {
            let mut vector = vec![0.0; system.variables];
            own.terms.iter().for_each(|&(i, coefficient)| vector[i] = -sign * coefficient);
            match minimize(&[], &vector, system.variables, &others).ok()? {
                Outcome::Optimal(optimum) => Some(own.level(&optimum.point)),
                Outcome::Unbounded => Some(sign * f64::INFINITY),
                Outcome::Infeasible => None,
            }
        };
        Some(Reach {
            name: problem.constraints[owner].name.clone(),
            low: extreme(-1.0)?,
            high: extreme(1.0)?,
        })
    };
    let reach =
        needed.iter().filter(|&&owner| problem.constraints[owner].is_linear()).find_map(reach);
    Error::Infeasible {
        constraints: needed.iter().map(|&owner| problem.constraints[owner].name.clone()).collect(),
        reach,
    }
}
