//! From a goal and constraints to a solution, or to the reason that there is none.

use crate::constraint::Kind;
use crate::error::check;
use crate::objective::Form;
use crate::programme::{ACCURACY, Optimum, Outcome, Quadratic, ROUNDING, minimize};
use crate::system::{Role, System};
use crate::ties::break_ties;
use crate::{Error, Goal, Limit, Objective, Problem, Result, Solution, conflict, ratio};

impl Problem {
    /// The best portfolio.
    ///
    /// Before it is returned, it is checked against every constraint and against the conditions of
    /// an optimum, each to 1e-10 of its own terms. So the units of instruments and constraints do
    /// not matter, nor does a limit that does not bind, however large.
    ///
    /// Of several best portfolios it is the one that [`Self::tie_break`] picks, and then the one
    /// with the least sum of squared weights. A ratio is the same for any multiple of a portfolio:
    /// the smallest that the constraints allow is taken. If there is no smallest, it is the one
    /// nearest in size to the budget; without a budget, the largest; and without any limit on size,
    /// the one whose absolute weights add up to 1. Where rounding hides which portfolios are equally
    /// good, the choice by squares and by size may not be provable, and another best one is returned.
    /// With [trading costs](Self::trading_costs) that holds for the tie-break too, and no tie is broken if
    /// all the instruments that it concerns have one.
    ///
    /// # Errors
    /// [`Error::Invalid`] for bad input; [`Error::Infeasible`], which names the constraints that
    /// conflict; [`Error::NoPositiveExcessReturn`]; [`Error::Unbounded`]; or [`Error::NotConverged`].
    pub fn solve(&self, objective: &dyn Objective) -> Result<Solution> {
        self.check_instruments()?;
        let goal = self.goal_of(objective)?;

        // A turnover limit doubles the variables, so it joins only once an answer breaks it.
        let is_turnover = |&i: &usize| matches!(self.constraints[i].kind, Kind::Turnover(_));
        let mut deferred: Vec<usize> = (0..self.constraints.len()).filter(is_turnover).collect();
        loop {
            let mut system = System::new(self, &deferred)?;
            match self.optimum(&goal, &mut system) {
                Ok(best) => match deferred.iter().position(|&i| self.overtrades(i, &best.point)) {
                    Some(broken) => _ = deferred.remove(broken),
                    None => return self.solution(&goal, &system, best),
                },
                Err(error) if deferred.is_empty() => return Err(error),
                // The limits may be what makes the optimum finite, and they narrow a conflict's reach.
                Err(_) => deferred.clear(),
            }
        }
    }

    /// The best point within `system` once that holds the targets too, with its ties broken.
    fn optimum(&self, goal: &Goal, system: &mut System) -> Result<Optimum> {
        for aim in &self.aims {
            aim.hold(self, system)?;
        }
        let solve = |parts: &Quadratic, earlier: Option<&Optimum>| {
            let start = earlier.map_or(&system.start, |earlier| &earlier.point);
            let outcome = match goal.form {
                Form::Ratio => ratio::maximize(parts, system)?,
                Form::Sum | Form::Variance => minimize(parts, &system.rows, start)?,
            };
            match outcome {
                Outcome::Optimal(optimum) => Ok(optimum),
                Outcome::Infeasible => Err(conflict::explain(self, system)),
                Outcome::Unbounded => Err(Error::Unbounded),
            }
        };
        let (best, with_costs) = match &self.costs {
            Some(costs) => costs.optimum(goal, solve).map(|(best, parts)| (best, Some(parts)))?,
            None => (solve(&goal.parts, None)?, None),
        };
        let parts = with_costs.as_ref().unwrap_or(&goal.parts);
        let point = break_ties(self, system, parts, best.point.clone())?;
        if goal.form == Form::Ratio && !ratio::keeps_ratio(parts, &best.point, &point) {
            return Ok(best);
        }
        Ok(Optimum { point, ..best })
    }

    /// Whether `weights` break the turnover limit that has this `index` among the constraints.
    fn overtrades(&self, index: usize, weights: &[f64]) -> bool {
        let limit = &self.constraints[index];
        limit.traded(weights).is_some_and(|traded| traded.plus(-limit.high).beyond(ROUNDING) > 0.0)
    }

    fn solution(&self, goal: &Goal, system: &System, best: Optimum) -> Result<Solution> {
        let Optimum { point: mut weights, prices } = best;
        if let Some(costs) = &self.costs {
            costs.settle(&mut weights);
        }
        let limits = self.limits_at(system, &mut weights, &prices)?;
        weights.truncate(self.instruments().len());

        let value = goal.value(&weights, self.costs.as_ref().map(|costs| costs.of(&weights)));
        if !value.is_finite() {
            return Err(Error::Unbounded);
        }
        Ok(Solution { instruments: self.instruments().to_vec(), weights, value, limits })
    }

    fn check_instruments(&self) -> Result<()> {
        let names = self.instruments();
        if self.assets().is_empty() {
            return Err(Error::invalid("the number of assets", 0, "at least 1"));
        }
        if let Some(i) = (1..names.len()).find(|&i| names[..i].contains(&names[i])) {
            return Err(Error::invalid(format!("the name {}", names[i]), "used twice", "unique"));
        }
        self.costs.iter().try_for_each(|costs| costs.check(names.len()))?;
        self.aims.iter().try_for_each(|aim| aim.check(names.len()))?;
        self.tie_break.iter().try_for_each(|costs| check("the tie-break costs", costs, names.len()))
    }

    fn goal_of(&self, objective: &dyn Objective) -> Result<Goal> {
        let (goal, count) = (objective.goal(self)?, self.instruments().len());
        if goal.parts.vector.len() > count {
            return Err(Error::invalid(
                "the size of the objective",
                goal.parts.vector.len(),
                format!("at most the {count} instruments"),
            ));
        }
        Ok(goal)
    }

    /// How each limit stands at `point`, whose weights first go exactly within their own bounds.
    fn limits_at(&self, system: &System, point: &mut [f64], prices: &[f64]) -> Result<Vec<Limit>> {
        for row in &system.rows {
            row.clamp(point);
        }
        let mut limits = Vec::with_capacity(system.rows.len());
        for ((row, origin), &price) in system.rows.iter().zip(&system.origins).zip(prices) {
            let (constraint, instrument) = match (origin.constraint, origin.role) {
                (None, _) | (_, Role::Helper) => continue,
                (Some(index), Role::Instrument(i)) => (index, Some(self.instruments()[i].clone())),
                (Some(index), Role::Whole) => (index, None),
            };
            let constraint = &self.constraints[constraint];
            let name = constraint.name.clone();
            let sum = constraint.traded(point).unwrap_or_else(|| row.level(point));
            let (level, tolerance) = (sum.value, ACCURACY * sum.size);
            let slack = (level - row.low).min(row.high - level);
            if slack.is_nan() || slack < -tolerance {
                return Err(Error::NotConverged(format!(
                    "its answer misses the constraint {name}"
                )));
            }
            let binding = slack <= tolerance || price != 0.0;
            limits.push(Limit { name, instrument, level, binding, shadow_price: price });
        }
        Ok(limits)
    }
}
