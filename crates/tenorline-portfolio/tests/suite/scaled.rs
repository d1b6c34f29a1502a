//! Badly scaled problems against cvxpy 1.9, through `tests/cvxpy/scaled.py`.

use serde::Deserialize;
use tenorline_portfolio::*;

/// Each instrument with its coefficient, and the limits on their sum.
#[derive(Deserialize)]
struct Row(Vec<(usize, f64)>, Option<f64>, Option<f64>);

#[derive(Deserialize)]
struct Case {
    seed: u64,
    objective: String,
    assets: usize,
    /// The weight of each instrument that was 1 in the natural problem.
    units: Vec<f64>,
    mean: Vec<f64>,
    covariance: Vec<Vec<f64>>,
    gamma: f64,
    rows: Vec<Row>,
    turnover: Option<(Vec<f64>, f64)>,
    costs: Option<Vec<f64>>,
    outcome: String,
    value_unit: Option<f64>,
    value: Option<f64>,
    /// The least cost among the ties.
    cost: Option<f64>,
    /// Those of the natural weights that are unique.
    weights: Option<Vec<f64>>,
}

/// The errors of a solution, in the natural problem's units.
#[derive(Debug, Default)]
struct Errors {
    value: f64,
    weight: f64,
    cost: f64,
    /// The most by which a row is missed, as a share of its terms.
    breach: f64,
}

impl Case {
    fn solve(&self) -> Result<Solution> {
        let names: Vec<String> = (0..self.units.len()).map(|i| i.to_string()).collect();
        let mut problem = Problem::new(&names[..self.assets])
            .overlays(&names[self.assets..])
            .moments(Moments::new(&self.mean, &self.covariance)?);
        for Row(terms, low, high) in &self.rows {
            let mut coefficients = vec![0.0; names.len()];
            for &(i, coefficient) in terms {
                coefficients[i] = coefficient;
            }
            let (low, high) = (low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY));
            problem = problem.constraint(Constraint::linear("row", &coefficients, low, high));
        }
        if let Some((previous, limit)) = &self.turnover {
            problem = problem.constraint(Constraint::turnover(previous, *limit));
        }
        if let Some(costs) = &self.costs {
            problem = problem.tie_break(costs);
        }
        let objectives: [&dyn Objective; 4] =
            [&MinConcentration, &MinVariance, &MeanVariance::new(self.gamma), &MaxSharpe::new(0.0)];
        problem.solve(
            objectives.into_iter().find(|objective| objective.name() == self.objective).unwrap(),
        )
    }

    fn errors(&self, solution: &Solution) -> Errors {
        let error = |found: f64, right: f64| (found - right).abs() / right.abs().max(1.0);
        let weights = &solution.weights;
        let value = error(solution.value / self.value_unit.unwrap(), self.value.unwrap());
        let mut errors = Errors { value, ..Errors::default() };
        for (i, &right) in self.weights.iter().flatten().enumerate() {
            errors.weight = errors.weight.max(error(weights[i] / self.units[i], right));
        }
        if let (Some(costs), Some(right)) = (&self.costs, self.cost) {
            errors.cost = error(costs.iter().zip(weights).map(|(a, b)| a * b).sum(), right);
        }
        for Row(terms, low, high) in &self.rows {
            let terms = terms.iter().map(|&(i, coefficient)| coefficient * weights[i]);
            let (level, size): (f64, f64) = (terms.clone().sum(), terms.map(f64::abs).sum());
            let miss = (low.unwrap_or(level) - level).max(level - high.unwrap_or(level));
            errors.breach = errors.breach.max(miss / size);
        }
        if let Some((previous, limit)) = &self.turnover {
            let traded: f64 = previous.iter().zip(weights).map(|(a, b)| (a - b).abs()).sum();
            errors.breach = errors.breach.max(traded / limit - 1.0);
        }
        errors
    }
}

/// Solves the cases, prints a tally, and requires that none is wrong or refused.
fn compare(lines: &str) {
    let (mut wrong, mut refused, mut worst) = (0, 0, Errors::default());
    for line in lines.lines() {
        let case: Case = serde_json::from_str(line).unwrap();
        match (case.solve(), case.outcome.as_str()) {
            (Err(Error::Infeasible { .. }), "infeasible")
            | (Err(Error::Unbounded), "unbounded")
            | (Err(Error::NoPositiveExcessReturn), "no-positive-return") => {}
            (Ok(solution), "optimal") => {
                // cvxpy's weights are only as accurate as the root of its value's accuracy.
                let errors = case.errors(&solution);
                if !(errors.value < 1e-7
                    && errors.weight.max(errors.cost) < 1e-3
                    && errors.breach < 1e-10)
                {
                    wrong += 1;
                    println!("case {} is wrong: {errors:?}", case.seed);
                }
                worst = Errors {
                    value: worst.value.max(errors.value),
                    weight: worst.weight.max(errors.weight),
                    cost: worst.cost.max(errors.cost),
                    breach: worst.breach.max(errors.breach),
                };
            }
            (Err(error @ Error::NotConverged(_)), _) => {
                refused += 1;
                println!("case {} is refused: {error}", case.seed);
            }
            (found, right) => {
                wrong += 1;
                println!("case {} is {right}, not {:?}", case.seed, found.map(|best| best.value));
            }
        }
    }
    println!(
        "{} cases, {wrong} wrong, {refused} refused; the worst {worst:?}",
        lines.lines().count()
    );
    assert_eq!((wrong, refused), (0, 0));
}

/// `TENORLINE_PORTFOLIOS` may name a longer file from the same generator.
#[test]
fn badly_scaled_problems_match_cvxpy() {
    match std::env::var("TENORLINE_PORTFOLIOS") {
        Ok(path) => compare(&std::fs::read_to_string(path).unwrap()),
        Err(_) => compare(include_str!("../cvxpy/scaled.jsonl")),
    }
}
