//! What must not matter to a solution: loose limits, units and order.

use proptest::prelude::*;
use tenorline_portfolio::*;

const INFINITY: f64 = f64::INFINITY;

/// The most instruments in an example.
const MOST: usize = 7;

#[derive(Debug, Clone)]
struct Row {
    coefficients: Vec<f64>,
    low: f64,
    high: f64,
}

impl Row {
    fn single(count: usize, instrument: usize, low: f64, high: f64) -> Self {
        let coefficients = (0..count).map(|i| f64::from(i == instrument)).collect();
        Self { coefficients, low, high }
    }
}

/// A problem and one of the four objectives.
#[derive(Debug, Clone)]
struct Example {
    objective: usize,
    risk_aversion: f64,
    mean: Vec<f64>,
    /// Each instrument's exposures to independent risks.
    exposures: Vec<Vec<f64>>,
    rows: Vec<Row>,
    costs: Option<Vec<f64>>,
}

impl Example {
    /// Also requires that a solution meets every row, at that row's own scale.
    fn solve(&self) -> Result<Solution> {
        self.solve_with(|covariance| covariance)
    }

    /// Solves with a `change` to each covariance.
    fn solve_with(&self, change: impl Fn(f64) -> f64) -> Result<Solution> {
        let names: Vec<String> = (0..self.mean.len()).map(|i| i.to_string()).collect();
        let row = |first: &Vec<f64>| {
            self.exposures.iter().map(|second| change(dot(first, second))).collect()
        };
        let covariance: Vec<Vec<f64>> = self.exposures.iter().map(row).collect();
        let mut problem = Problem::new(&names).moments(Moments::new(&self.mean, &covariance)?);
        for Row { coefficients, low, high } in &self.rows {
            problem = problem.constraint(Constraint::linear("row", coefficients, *low, *high));
        }
        if let Some(costs) = &self.costs {
            problem = problem.tie_break(costs);
        }
        let objectives: [&dyn Objective; 4] = [
            &MinConcentration,
            &MinVariance,
            &MeanVariance::new(self.risk_aversion),
            &MaxSharpe::new(0.0),
        ];
        let solution = problem.solve(objectives[self.objective])?;
        for row in &self.rows {
            let level = dot(&row.coefficients, &solution.weights);
            let terms = row.coefficients.iter().zip(&solution.weights);
            let room = 1e-10 * terms.map(|(a, b)| (a * b).abs()).sum::<f64>();
            assert!(row.low - room <= level && level <= row.high + room, "{row:?} at {level}");
        }
        Ok(solution)
    }

    /// The same problem with each weight in another unit.
    fn in_units(mut self, units: &[f64]) -> Self {
        let rows = self.rows.iter_mut().map(|row| &mut row.coefficients);
        for list in rows.chain([&mut self.mean]).chain(&mut self.costs) {
            list.iter_mut().zip(units).for_each(|(entry, unit)| *entry /= unit);
        }
        for (exposures, unit) in self.exposures.iter_mut().zip(units) {
            scale(exposures, unit.recip());
        }
        self
    }

    fn reversed(mut self) -> Self {
        let rows = self.rows.iter_mut().map(|row| &mut row.coefficients);
        for list in rows.chain([&mut self.mean]).chain(&mut self.costs) {
            list.reverse();
        }
        self.exposures.reverse();
        self.rows.reverse();
        self
    }
}

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

fn factor() -> impl Strategy<Value = f64> {
    (-12.0..12.0).prop_map(|power| 10_f64.powf(power))
}

/// Half of the examples have small whole numbers, which make ties, singular covariances and
/// corners at which too many limits meet.
fn examples() -> impl Strategy<Value = Example> {
    (2..=MOST, 1..10_usize, any::<bool>()).prop_flat_map(|(count, risks, is_whole)| {
        let number = (-1.0..2.0_f64).prop_map(move |x| if is_whole { x.round() } else { x });
        let list = |length: usize| prop::collection::vec(number.clone(), length);
        let row = (list(count), number.clone(), 0..3).prop_map(|(coefficients, level, kind)| {
            let (low, high) =
                [(level, level), (-INFINITY, level), (level, level + 1.0)][kind as usize];
            Row { coefficients, low, high }
        });
        let choice = |values: &'static [f64]| prop::sample::select(values);
        let limits = (
            choice(&[1.0, 1.0, 0.9]),
            choice(&[0.0, 0.0, -0.5, -INFINITY]),
            choice(&[0.5, 1.0, INFINITY]),
        );
        let moments = (list(count), prop::collection::vec(list(risks), count));
        let goal = (0..4_usize, choice(&[0.0, 0.1, 1.0, 10.0]), prop::option::of(list(count)));
        (goal, moments, limits, prop::collection::vec(row, 0..3)).prop_map(
            move |(
                (objective, risk_aversion, costs),
                (mean, exposures),
                (invested, floor, cap),
                mut rows,
            )| {
                rows.push(Row { coefficients: vec![1.0; count], low: invested, high: 1.0 });
                rows.extend((0..count).map(|i| Row::single(count, i, floor, cap)));
                Example { objective, risk_aversion, mean, exposures, rows, costs }
            },
        )
    })
}

/// Requires the same outcome. Two solutions are returned for a closer look.
fn same_outcome(first: &Example, second: &Example) -> Option<(Solution, Solution)> {
    match (first.solve(), second.solve()) {
        (Ok(first), Ok(second)) => Some((first, second)),
        (Err(Error::Infeasible { .. }), Err(Error::Infeasible { .. }))
        | (Err(Error::Unbounded), Err(Error::Unbounded))
        | (Err(Error::NoPositiveExcessReturn), Err(Error::NoPositiveExcessReturn)) => None,
        (first, second) => panic!(
            "{:?} against {:?}",
            first.map(|best| best.weights),
            second.map(|best| best.weights)
        ),
    }
}

fn assert_near(found: &[f64], expected: &[f64]) {
    let size = expected.iter().fold(1.0, |size, entry| entry.abs().max(size));
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-7 * size);
    assert!(is_near, "{found:?} against {expected:?}");
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn a_limit_that_does_not_bind_changes_nothing(
        example in examples(),
        powers in prop::array::uniform7(prop_oneof![1.0..16.0, 16.0..300.0]),
    ) {
        let Ok(plain) = example.solve() else { return Ok(()) };
        let (mut capped, count) = (example.clone(), example.mean.len());
        for (i, weight) in plain.weights.iter().enumerate() {
            let cap = weight.abs().max(1.0) * 10_f64.powf(powers[i]);
            capped.rows.insert(0, Row::single(count, i, -cap, cap));
        }
        let capped = capped.solve().unwrap();
        assert_near(&capped.weights, &plain.weights);
        prop_assert!(capped.limits[..count].iter().all(|cap| !cap.binding && cap.shadow_price == 0.0));
    }

    #[test]
    fn the_scale_of_risk_return_budget_and_rows_does_not_matter(
        example in examples(),
        [risk, earning, budget] in prop::array::uniform3(factor()),
        row_factors in prop::collection::vec(factor(), MOST + 3),
    ) {
        let mut scaled = example.clone();
        scaled.exposures.iter_mut().for_each(|exposures| scale(exposures, risk.sqrt()));
        scale(&mut scaled.mean, earning);
        scaled.risk_aversion *= earning / risk / budget;
        for (row, factor) in scaled.rows.iter_mut().zip(row_factors) {
            scale(&mut row.coefficients, factor);
            (row.low, row.high) = (row.low * factor * budget, row.high * factor * budget);
        }
        if let Some((plain, mut scaled)) = same_outcome(&example, &scaled) {
            scale(&mut scaled.weights, budget.recip());
            assert_near(&scaled.weights, &plain.weights);
        }
    }

    /// A sum of squared weights does depend on their units, so this compares values, and leaves
    /// out minimum concentration.
    #[test]
    fn the_unit_of_each_instrument_does_not_matter(example in examples(), units in prop::array::uniform7(factor())) {
        let example = Example { objective: example.objective.max(1), ..example };
        if let Some((plain, restated)) = same_outcome(&example, &example.clone().in_units(&units)) {
            assert_near(&[restated.value], &[plain.value]);
        }
    }

    #[test]
    fn the_order_of_instruments_and_constraints_does_not_matter(example in examples()) {
        if let Some((plain, mut reversed)) = same_outcome(&example, &example.clone().reversed()) {
            reversed.weights.reverse();
            assert_near(&reversed.weights, &plain.weights);
        }
    }

    /// A singular covariance that has been through a text file is slightly indefinite.
    #[test]
    fn the_last_digits_of_a_covariance_do_not_matter(example in examples(), digits in 10..15_usize) {
        let (count, mut example) = (example.mean.len(), example);
        example.rows.extend((0..count).map(|i| Row::single(count, i, -2.0, 2.0)));
        let rounded = example.solve_with(|entry| format!("{entry:.digits$e}").parse().unwrap());
        // A high ratio is that of an almost riskless hedge, which does depend on those digits.
        if let Some(plain) = example.solve().ok().filter(|plain| example.objective < 3 || plain.value < 5.0) {
            assert_near(&[rounded.unwrap().value], &[plain.value]);
        }
    }

    /// Here no choice of units makes the problem well scaled.
    #[test]
    fn risks_of_very_different_sizes_are_solved(example in examples(), variances in prop::array::uniform7(factor())) {
        let mut example = example;
        for (exposures, variance) in example.exposures.iter_mut().zip(variances) {
            scale(exposures, variance.sqrt());
            exposures.resize(exposures.len() + MOST, 0.0);
        }
        for (i, exposures) in example.exposures.iter_mut().enumerate() {
            let own = exposures.len() - 1 - i;
            exposures[own] = 0.1 * variances[i].sqrt();
        }
        if let Some((plain, reversed)) = same_outcome(&example, &example.clone().reversed()) {
            prop_assert!((reversed.value - plain.value).abs() <= 1e-7 * plain.value.abs() + 1e-12 * f64::from(example.objective == 2), "{} against {}", reversed.value, plain.value);
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    /// Swaps that the objective ignores leave the duration without a price, and means near zero
    /// leave little to earn.
    #[test]
    fn bonds_with_swaps_are_never_refused(
        mean in prop::array::uniform6(-5e-4..5e-4),
        stretch in prop::array::uniform8(0.9..1.0),
        target in 3.0..25.0,
        objective in 1..4_usize,
    ) {
        let terms = [0.5, 2.0, 5.0, 10.0, 20.0, 30.0, 9.0, 25.0];
        let durations: Vec<f64> = terms.iter().zip(stretch).map(|(term, share)| term * share).collect();
        let is_bond: Vec<f64> = (0..8).map(|i| f64::from(i < 6)).collect();
        let exposures = |i: usize| (0..7).map(|k| is_bond[i] * durations[i] * if k == 6 { 2e-3 } else { 2e-4 * f64::from(k == i) }).collect();
        let needs: Vec<f64> = (0..8).map(|i| (1.0 - is_bond[i]) * 0.005 * terms[i]).collect();
        let mut rows: Vec<Row> = (0..8).map(|i| Row::single(8, i, 0.0, INFINITY)).collect();
        rows.push(Row { coefficients: is_bond.clone(), low: 1.0, high: 1.0 });
        rows.push(Row { coefficients: durations.clone(), low: target, high: target });
        rows.push(Row { coefficients: needs.clone(), low: -INFINITY, high: 0.05 });
        let (mean, exposures) = ([&mean[..], &[0.0; 2]].concat(), (0..8).map(exposures).collect());
        let example = Example { objective, risk_aversion: 1.0, mean, exposures, rows, costs: Some(needs) };
        if let Some((plain, mut reversed)) = same_outcome(&example, &example.clone().reversed()) {
            reversed.weights.reverse();
            assert_near(&reversed.weights, &plain.weights);
        }
    }
}
