use serde::Serialize;

use crate::Result;

/// An optimal portfolio, and what holds it there.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The names of the assets, then of the overlays.
    pub instruments: Vec<String>,
    /// Their weights, in the unit of the budget.
    pub weights: Vec<f64>,
    /// The objective there: what was minimised, or the ratio that was maximised, after any
    /// [trading costs](crate::Problem::trading_costs).
    pub value: f64,
    /// Every limit, in the order of the constraints.
    pub limits: Vec<Limit>,
}

/// How one limit stands in a [`Solution`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Limit {
    /// The constraint's name.
    pub name: String,
    /// The instrument, for a limit on a single weight.
    pub instrument: Option<String>,
    /// The value of what is limited.
    pub level: f64,
    /// Whether it is at its limit.
    pub binding: bool,
    /// How much [`Solution::value`] rises for each unit that the limit is raised. Zero unless it binds.
    pub shadow_price: f64,
}

impl Solution {
    /// The weight of one instrument.
    ///
    /// # Errors
    /// If there is none of that name.
    pub fn weight(&self, instrument: &str) -> Result<f64> {
        Ok(self.weights[crate::problem::position(&self.instruments, instrument)?])
    }

    /// The limits that bind.
    pub fn binding(&self) -> impl Iterator<Item = &Limit> {
        self.limits.iter().filter(|limit| limit.binding)
    }
}
