use crate::constraint::System;
use crate::error::check;
use crate::{Constraint, Error, Moments, Objective, Result, Solution};

/// The instruments to choose from, what they return, and the limits on them.
///
/// Assets are bought out of the budget. Overlays, such as swaps, need no funding, and their weight
/// is a notional in the same unit. Instruments are in that order everywhere: assets, then overlays.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Problem {
    instruments: Vec<String>,
    assets: usize,
    moments: Option<Moments>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) tie_break: Option<Vec<f64>>,
}

impl Problem {
    /// A problem over these `assets`, without any constraint yet.
    pub fn new(assets: &[impl AsRef<str>]) -> Self {
        Self {
            instruments: Vec::new(),
            assets: assets.len(),
            moments: None,
            constraints: Vec::new(),
            tie_break: None,
        }
        .overlays(assets)
    }

    /// Adds unfunded instruments.
    pub fn overlays(mut self, names: &[impl AsRef<str>]) -> Self {
        self.instruments.extend(names.iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Sets the return moments, either of all instruments or of the assets alone. In the second
    /// case objectives ignore the overlays' gains and losses.
    pub fn moments(self, moments: Moments) -> Self {
        Self { moments: Some(moments), ..self }
    }

    /// Adds a constraint.
    pub fn constraint(mut self, constraint: Constraint) -> Self {
        self.constraints.push(constraint);
        self
    }

    /// Where the objective ignores some instruments, many portfolios are best. This picks the one
    /// with the least weighted sum of `costs`, which has an entry for each instrument.
    pub fn tie_break(self, costs: &[f64]) -> Self {
        Self { tie_break: Some(costs.to_vec()), ..self }
    }

    /// The names of the assets, then of the overlays.
    pub fn instruments(&self) -> &[String] {
        &self.instruments
    }

    /// The names of the assets.
    pub fn assets(&self) -> &[String] {
        &self.instruments[..self.assets]
    }

    /// The moments, for an objective that needs them.
    ///
    /// # Errors
    /// If none were set, or they cover neither the assets nor all instruments.
    pub fn return_moments(&self) -> Result<&Moments> {
        let moments = self.moments.as_ref().ok_or_else(|| {
            Error::invalid("the problem", "without moments", "given some for this objective")
        })?;
        match moments.mean().len() {
            count if count == self.assets || count == self.instruments.len() => Ok(moments),
            count => Err(Error::invalid(
                "the number of means",
                count,
                format!("that of the assets, {}, or of all instruments", self.assets),
            )),
        }
    }

    /// The best portfolio. It is checked against every constraint before it is returned.
    ///
    /// # Errors
    /// [`Error::Invalid`] for bad input; [`Error::Infeasible`], which names the constraints that
    /// conflict; [`Error::NoPositiveExcessReturn`]; [`Error::Unbounded`]; or [`Error::NotConverged`].
    pub fn solve(&self, objective: &dyn Objective) -> Result<Solution> {
        let count = self.instruments.len();
        if self.assets == 0 {
            return Err(Error::invalid("the number of assets", 0, "at least 1"));
        } else if let Some(i) =
            (1..count).find(|&i| self.instruments[..i].contains(&self.instruments[i]))
        {
            return Err(Error::invalid(
                format!("the name {}", self.instruments[i]),
                "used twice",
                "unique",
            ));
        }
        self.tie_break.iter().try_for_each(|costs| check("the tie-break costs", costs, count))?;
        let goal = objective.goal(self)?;
        if goal.vector.len() > count {
            return Err(Error::invalid(
                "the size of the objective",
                goal.vector.len(),
                format!("at most the {count} instruments"),
            ));
        }
        let mut system = System { variables: count, rows: Vec::new(), changes: Vec::new() };
        self.constraints
            .iter()
            .enumerate()
            .try_for_each(|(owner, constraint)| constraint.expand(owner, self, &mut system))?;
        crate::solve::solve(self, &system, &goal)
    }
}

pub(crate) fn position(names: &[String], name: &str) -> Result<usize> {
    names.iter().position(|known| known == name).ok_or_else(|| {
        Error::invalid("the instrument", name, format!("one of {}", names.join(", ")))
    })
}
