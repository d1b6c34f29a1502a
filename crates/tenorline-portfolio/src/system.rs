//! The constraints as rows of a programme.

use crate::constraint::Kind;
use crate::error::{LARGEST, check};
use crate::problem::position;
use crate::programme::Row;
use crate::{Constraint, Error, Problem, Result};

/// All constraints as rows, over the instruments and then the helper variables.
#[derive(Debug)]
pub(crate) struct System {
    pub rows: Vec<Row>,
    /// Where each row comes from.
    pub origins: Vec<Origin>,
    /// A value for each variable, from which to begin a search.
    pub start: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    /// The index of the constraint, unless the row serves costs or targets.
    pub constraint: Option<usize>,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Whole,
    Instrument(usize),
    Helper,
}

impl System {
    /// The turnover limits among the `deferred` constraints get a row that limits nothing.
    pub(crate) fn new(problem: &Problem, deferred: &[usize]) -> Result<Self> {
        let start = vec![0.0; problem.instruments().len()];
        let mut system = Self { rows: Vec::new(), origins: Vec::new(), start };
        if let Some(costs) = &problem.costs {
            for instrument in costs.charged() {
                system.add_trade(None, instrument, costs.previous[instrument]);
            }
        }
        for index in 0..problem.constraints.len() {
            system.add(index, problem, deferred.contains(&index))?;
        }
        Ok(system)
    }

    /// The rows of these `constraints`.
    pub(crate) fn rows_of(&self, constraints: &[usize]) -> Vec<Row> {
        let all = self.rows.iter().zip(&self.origins);
        let wanted = all.filter(|(_, origin)| {
            origin.constraint.is_some_and(|index| constraints.contains(&index))
        });
        wanted.map(|(row, _)| row.clone()).collect()
    }

    /// Adds `rows` that stand for no constraint, and starts from a `point` that meets them.
    pub(crate) fn hold(&mut self, rows: Vec<Row>, point: Vec<f64>) {
        for row in rows {
            self.push(None, Role::Helper, row);
        }
        self.start = point;
    }

    fn add(&mut self, index: usize, problem: &Problem, is_deferred: bool) -> Result<()> {
        let constraint = &problem.constraints[index];
        let (low, high) = range(constraint)?;
        let (assets, instruments) = (problem.assets().len(), problem.instruments().len());
        match &constraint.kind {
            Kind::Budget => {
                self.push(Some(index), Role::Whole, Row::dense(&vec![1.0; assets], low, high))
            }
            Kind::EachInstrument => {
                for i in 0..instruments {
                    self.push(Some(index), Role::Instrument(i), Row::single(i, low, high));
                }
            }
            Kind::Instrument(name) => {
                let i = position(problem.instruments(), name)?;
                self.push(Some(index), Role::Instrument(i), Row::single(i, low, high));
            }
            Kind::Linear(coefficients) => {
                check(
                    &format!("the coefficients of {}", constraint.name),
                    coefficients,
                    instruments,
                )?;
                self.push(Some(index), Role::Whole, Row::dense(coefficients, low, high));
            }
            Kind::Turnover(previous) => {
                check("the previous weights", previous, assets)?;
                if high < 0.0 {
                    let name = format!("the limit of the constraint {}", constraint.name);
                    return Err(Error::invalid(name, high, "at least 0, as it limits turnover"));
                }
                self.add_turnover(index, if is_deferred { &[] } else { previous }, high);
            }
        }
        Ok(())
    }

    fn add_turnover(&mut self, index: usize, previous: &[f64], limit: f64) {
        let mut total = Vec::new();
        for (asset, &previous) in previous.iter().enumerate() {
            total.push((self.add_trade(Some(index), asset, previous), 1.0));
        }
        self.push(
            Some(index),
            Role::Whole,
            Row { terms: total, low: f64::NEG_INFINITY, high: limit },
        );
    }

    /// Adds a helper variable that is at least an instrument's change in weight, up or down.
    fn add_trade(&mut self, constraint: Option<usize>, instrument: usize, previous: f64) -> usize {
        let helper = self.start.len();
        self.start.push(0.0);
        self.start[instrument] = previous;
        for sign in [1.0, -1.0] {
            let terms = vec![(instrument, sign), (helper, -1.0)];
            let row = Row { terms, low: f64::NEG_INFINITY, high: sign * previous };
            self.push(constraint, Role::Helper, row);
        }
        helper
    }

    fn push(&mut self, constraint: Option<usize>, role: Role, row: Row) {
        self.rows.push(row);
        self.origins.push(Origin { constraint, role });
    }
}

/// A constraint's limits. One that no accepted number can reach, such as `f64::MAX`, is infinite.
fn range(constraint: &Constraint) -> Result<(f64, f64)> {
    let Constraint { low, high, .. } = *constraint;
    if !(low <= high && low <= LARGEST && high >= -LARGEST) {
        return Err(Error::invalid(
            format!("the range of the constraint {}", constraint.name),
            format!("{low:?} to {high:?}"),
            "two numbers in order, which allow a value below 1e100",
        ));
    }
    let open = |limit: f64| if limit.abs() > LARGEST { limit * f64::INFINITY } else { limit };
    Ok((open(low), open(high)))
}
