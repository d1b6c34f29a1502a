use crate::error::check;
use crate::moments::convex;
use crate::programme::{Quadratic, Sum};
use crate::{Error, Moments, Problem, Result};

/// What makes a portfolio best. Give a convex [`Goal`], and get the constraints, the solver and the backtest.
///
/// ```
/// use tenorline_portfolio::{Constraint, Goal, Objective, Problem, Result};
///
/// /// Stay as near as possible to a benchmark: minimise `|w − benchmark|²`, less a constant.
/// struct Track(Vec<f64>);
///
/// impl Objective for Track {
///     fn name(&self) -> String {
///         "tracking".into()
///     }
///
///     fn goal(&self, _: &Problem) -> Result<Goal> {
///         let n = self.0.len();
///         let twice_identity = (0..n).map(|i| (0..n).map(|j| if i == j { 2.0 } else { 0.0 }).collect()).collect();
///         Goal::minimize(twice_identity, self.0.iter().map(|weight| -2.0 * weight).collect())
///     }
/// }
///
/// let problem = Problem::new(&["a", "b"]).constraint(Constraint::budget(1.0));
/// assert!((problem.solve(&Track(vec![0.7, 0.5]))?.weight("a")? - 0.6).abs() < 1e-9);
/// # Ok::<(), tenorline_portfolio::Error>(())
/// ```
pub trait Objective: Sync {
    /// What tables call it.
    fn name(&self) -> String;

    /// The function to optimise for `problem`.
    ///
    /// # Errors
    /// If the problem lacks what the objective needs, or a setting is out of range.
    fn goal(&self, problem: &Problem) -> Result<Goal>;

    /// Whether the goal rests on [`Problem::surplus_moments`]. If so, it hedges a liability by
    /// itself, and needs no constraint to match one.
    fn sees_liability(&self) -> bool {
        false
    }
}

/// A function of the weights `w` that can be optimised reliably. It may cover only the first
/// instruments of a problem, such as the assets without the overlays.
#[derive(Debug, Clone, PartialEq)]
pub struct Goal {
    pub(crate) parts: Quadratic,
    pub(crate) constant: f64,
    pub(crate) form: Form,
}

/// What the parts of a goal make up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Their sum, to be minimised.
    Sum,
    /// The same, where that is a variance.
    Variance,
    /// The linear part over the root of the square, to be maximised.
    Ratio,
}

impl Goal {
    /// Minimise `w' matrix w / 2 + vector' w`.
    ///
    /// # Errors
    /// If the sizes differ, a number is not finite, or the matrix is not positive semi-definite.
    pub fn minimize(mut matrix: Vec<Vec<f64>>, vector: Vec<f64>) -> Result<Self> {
        check("the objective's vector", &vector, vector.len())?;
        convex("the objective's matrix", &matrix, vector.len())?;
        symmetrize(&mut matrix);
        Ok(Self { parts: Quadratic { matrix, vector }, constant: 0.0, form: Form::Sum })
    }

    /// Maximise `vector' w / √(w' matrix w)`.
    ///
    /// # Errors
    /// As [`Self::minimize`].
    pub fn maximize_ratio(matrix: Vec<Vec<f64>>, vector: Vec<f64>) -> Result<Self> {
        Ok(Self { form: Form::Ratio, ..Self::minimize(matrix, vector)? })
    }

    /// The value at `weights`, after any `costs` of trading there.
    pub(crate) fn value(&self, weights: &[f64], costs: Option<f64>) -> f64 {
        // Rounding must not make a variance negative.
        let square = self.parts.square(weights).value.max(0.0);
        let linear = Sum::dot(&self.parts.vector, weights).value;
        let sum = 0.5 * square + linear + self.constant;
        match (self.form, costs) {
            (Form::Sum, _) => sum + costs.unwrap_or(0.0),
            (Form::Variance, None) => sum.max(0.0),
            (Form::Variance, Some(costs)) => sum.max(0.0).sqrt() + costs,
            (Form::Ratio, _) => (linear - costs.unwrap_or(0.0)) / square.sqrt(),
        }
    }
}

/// Averages away the rounding by which a matrix may differ from its transpose.
fn symmetrize(matrix: &mut [Vec<f64>]) {
    for i in 0..matrix.len() {
        let (above, below) = matrix.split_at_mut(i);
        for (row, entry) in above.iter_mut().zip(&mut below[0]) {
            *entry = 0.5 * (*entry + row[i]);
            row[i] = *entry;
        }
    }
}

/// Minimises the sum of the assets' squared weights: equal weights, as far as the constraints
/// allow. It needs no moments.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct MinConcentration;

impl Objective for MinConcentration {
    fn name(&self) -> String {
        "min-concentration".into()
    }

    fn goal(&self, problem: &Problem) -> Result<Goal> {
        Ok(Goal {
            parts: Quadratic::squares(problem.assets().len()),
            constant: 0.0,
            form: Form::Sum,
        })
    }
}

/// Minimises the variance `w'Σw`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct MinVariance;

impl Objective for MinVariance {
    fn name(&self) -> String {
        "min-variance".into()
    }

    fn goal(&self, problem: &Problem) -> Result<Goal> {
        let moments = problem.return_moments()?;
        let goal =
            Goal::minimize(scaled_covariance(moments, 2.0), vec![0.0; moments.mean().len()])?;
        Ok(Goal { form: Form::Variance, ..goal })
    }
}

/// Minimises `γ w'Σw / 2 − μ'w`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MeanVariance {
    risk_aversion: f64,
}

impl MeanVariance {
    /// With risk aversion `γ`. Solving fails if it is negative.
    pub fn new(risk_aversion: f64) -> Self {
        Self { risk_aversion }
    }
}

impl Objective for MeanVariance {
    fn name(&self) -> String {
        "mean-variance".into()
    }

    fn goal(&self, problem: &Problem) -> Result<Goal> {
        check_risk_aversion(self.risk_aversion)?;
        let moments = problem.return_moments()?;
        Goal::minimize(
            scaled_covariance(moments, self.risk_aversion),
            moments.mean().iter().map(|mean| -mean).collect(),
        )
    }
}

/// Maximises the expected excess return over its standard deviation. Solving gives
/// [`Error::NoPositiveExcessReturn`] if no feasible portfolio beats the risk-free rate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MaxSharpe {
    risk_free: f64,
}

impl MaxSharpe {
    /// With the `risk_free` return over the period of the moments; 0 if they are of excess
    /// returns. Overlays need no funding, so it is charged to the assets alone.
    pub fn new(risk_free: f64) -> Self {
        Self { risk_free }
    }
}

impl Objective for MaxSharpe {
    fn name(&self) -> String {
        "max-sharpe".into()
    }

    fn goal(&self, problem: &Problem) -> Result<Goal> {
        check("the risk-free return", &[self.risk_free], 1)?;
        let moments = problem.return_moments()?;
        let mut excess = moments.mean().to_vec();
        excess.iter_mut().take(problem.assets().len()).for_each(|mean| *mean -= self.risk_free);
        Goal::maximize_ratio(moments.covariance().to_vec(), excess)
    }
}

pub(crate) fn check_risk_aversion(risk_aversion: f64) -> Result<f64> {
    if (0.0..f64::INFINITY).contains(&risk_aversion) {
        return Ok(risk_aversion);
    }
    Err(Error::invalid("the risk aversion", risk_aversion, "finite and not negative"))
}

fn scaled_covariance(moments: &Moments, factor: f64) -> Vec<Vec<f64>> {
    moments
        .covariance()
        .iter()
        .map(|row| row.iter().map(|entry| factor * entry).collect())
        .collect()
}
