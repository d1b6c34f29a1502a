//! Objectives on what is left once a liability is met.

use crate::objective::{Form, check_risk_aversion};
use crate::{Goal, Objective, Problem, Result};

/// Minimises the variance of the surplus: the portfolio's return less the liability's.
///
/// ```
/// use tenorline_portfolio::{Constraint, MinSurplusVariance, Moments, Problem};
///
/// // One rate moves all three, by their durations.
/// let durations = [2.0, 22.0, 17.0];
/// let covariance: Vec<Vec<f64>> = durations.iter().map(|a| durations.iter().map(|b| 1e-4 * a * b).collect()).collect();
///
/// let hedge = Problem::new(&["short", "long"])
///     .surplus(Moments::new(&[0.0; 3], &covariance)?)
///     .constraint(Constraint::budget(1.0))
///     .solve(&MinSurplusVariance)?;
/// assert!((hedge.weight("long")? - 0.75).abs() < 1e-9 && hedge.value < 1e-15);
/// # Ok::<(), tenorline_portfolio::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct MinSurplusVariance;

impl Objective for MinSurplusVariance {
    fn name(&self) -> String {
        "min-surplus-variance".into()
    }

    fn goal(&self, problem: &Problem) -> Result<Goal> {
        Ok(Goal { form: Form::Variance, ..surplus_goal(problem, 1.0, 0.0)? })
    }

    fn sees_liability(&self) -> bool {
        true
    }
}

/// Minimises `γ/2` times the variance of the surplus, less its mean (Sharpe and Tint, 1990).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SurplusMeanVariance {
    risk_aversion: f64,
}

impl SurplusMeanVariance {
    /// With risk aversion `γ`. Solving fails if it is negative.
    pub fn new(risk_aversion: f64) -> Self {
        Self { risk_aversion }
    }
}

impl Objective for SurplusMeanVariance {
    fn name(&self) -> String {
        "surplus-mean-variance".into()
    }

    fn goal(&self, problem: &Problem) -> Result<Goal> {
        surplus_goal(problem, 0.5 * check_risk_aversion(self.risk_aversion)?, 1.0)
    }

    fn sees_liability(&self) -> bool {
        true
    }
}

/// `on_variance` times the variance of the surplus, less `on_mean` times its mean.
fn surplus_goal(problem: &Problem, on_variance: f64, on_mean: f64) -> Result<Goal> {
    let moments = problem.surplus_moments()?;
    let (mean, covariance) = (moments.mean(), moments.covariance());
    let liability = mean.len() - 1;
    let (mut matrix, mut vector) = (Vec::new(), Vec::new());
    for (row, mean) in covariance[..liability].iter().zip(mean) {
        matrix.push(row[..liability].iter().map(|entry| 2.0 * on_variance * entry).collect());
        vector.push(-2.0 * on_variance * row[liability] - on_mean * mean);
    }
    let parts = Goal::minimize(matrix, vector)?.parts;
    let constant = on_variance * covariance[liability][liability] + on_mean * mean[liability];
    Ok(Goal { parts, constant, form: Form::Sum })
}
