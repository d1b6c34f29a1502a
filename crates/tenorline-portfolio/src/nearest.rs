//! Sums that are to come as near to their targets as the constraints allow.

use crate::error::check;
use crate::programme::{Outcome, Quadratic, Row, minimize};
use crate::system::System;
use crate::{Error, Problem, Result, conflict};

/// Weighted sums of the weights, each with a target.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Aim {
    pub sums: Vec<Vec<f64>>,
    pub targets: Vec<f64>,
}

impl Aim {
    pub(crate) fn check(&self, instruments: usize) -> Result<()> {
        check("the targets", &self.targets, self.sums.len())?;
        self.sums.iter().try_for_each(|sum| check("the coefficients of a target", sum, instruments))
    }

    /// Adds rows to `system` that hold the sums at their targets, or else at the nearest values that
    /// it allows. Those are unique, though the weights that give them may not be.
    pub(crate) fn hold(&self, problem: &Problem, system: &mut System) -> Result<()> {
        let exact = self
            .sums
            .iter()
            .zip(&self.targets)
            .map(|(sum, &target)| Row::dense(sum, target, target));
        let exact: Vec<Row> = exact.collect();
        let with_exact = [&system.rows[..], &exact].concat();
        if let Ok(Outcome::Optimal(met)) =
            minimize(&Quadratic::default(), &with_exact, &system.start)
        {
            system.hold(exact, met.point);
            return Ok(());
        }
        match minimize(&self.squared_gaps(), &system.rows, &system.start)? {
            Outcome::Optimal(nearest) => {
                let held = exact.into_iter().map(|row| row.held_at(&nearest.point)).collect();
                system.hold(held, nearest.point);
                Ok(())
            }
            Outcome::Infeasible => Err(conflict::explain(problem, system)),
            Outcome::Unbounded => {
                Err(Error::NotConverged("a target could not be approached".into()))
            }
        }
    }

    /// Half the sum of the squared gaps, less a constant.
    fn squared_gaps(&self) -> Quadratic {
        let size = self.sums.first().map_or(0, Vec::len);
        let mut parts = Quadratic { matrix: vec![vec![0.0; size]; size], vector: vec![0.0; size] };
        for (sum, target) in self.sums.iter().zip(&self.targets) {
            for (i, first) in sum.iter().enumerate() {
                parts.vector[i] -= first * target;
                for (entry, second) in parts.matrix[i].iter_mut().zip(sum) {
                    *entry += first * second;
                }
            }
        }
        parts
    }
}
