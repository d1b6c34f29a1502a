//! Roots of relative price errors as functions of rates. A function gives `None` where it has no value.

/// The changes in a rate over which slopes are measured. The next is tried after a step that makes
/// little headway: nodes days apart need a finer one, and the kinks of monotone convex a coarser.
const BUMPS: [f64; 4] = [1e-8, 1e-10, 1e-12, 1e-5];
/// A relative price error that is rounding alone.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// One that may be, in a long sum of payments.
const NEAR_ENOUGH: f64 = 1e-13;
const MAX_STEPS: usize = 100;
const MAX_SLOW_STEPS: usize = 40;
const MAX_HALVINGS: usize = 20;

/// The root of a falling function: widens a bracket from `start`, then closes it by the Illinois method.
pub(super) fn falling_root(mut f: impl FnMut(f64) -> Option<f64>, start: f64) -> Option<f64> {
    let (mut a, mut fa) = (start, f(start)?);
    let mut step = 1e-3_f64.copysign(fa);
    let (mut b, mut fb) = (a, fa);
    while fb != 0.0 && fa.signum() == fb.signum() {
        if step.abs() > 100.0 {
            return None;
        }
        (a, fa) = (b, fb);
        b += step;
        fb = f(b)?;
        step *= 2.0;
    }
    for _ in 0..200 {
        if fb.abs() < f64::EPSILON || (a - b).abs() < 1e-17 + f64::EPSILON * b.abs() {
            break;
        }
        let next = b - fb * (b - a) / (fb - fa);
        let f_next = f(next)?;
        (a, fa) = if f_next.signum() == fb.signum() { (a, 0.5 * fa) } else { (b, fb) };
        (b, fb) = (next, f_next);
    }
    Some(b)
}

/// Where as many `errors` as there are rates all vanish, by Newton's method from `start`. It returns
/// the best rates reached, which the caller must check.
pub(super) fn common_root(
    errors: impl Fn(&[f64]) -> Option<Vec<f64>>,
    start: Vec<f64>,
) -> Vec<f64> {
    let mut at = match errors(&start) {
        Some(errors) => Trial { rates: start, errors },
        None => return start,
    };
    let mut slow_steps = 0;
    for _ in 0..MAX_STEPS {
        if at.is_within(ROUNDING) {
            break;
        }
        let before = at.squares();
        let step = newton_step(&errors, &at, BUMPS[slow_steps % BUMPS.len()]);
        at = step.and_then(|step| improve(&errors, &at, &step)).unwrap_or(at);
        if at.squares() > 0.25 * before {
            slow_steps += 1;
            if at.is_within(NEAR_ENOUGH) || slow_steps == MAX_SLOW_STEPS {
                break;
            }
        }
    }
    at.rates
}

struct Trial {
    rates: Vec<f64>,
    errors: Vec<f64>,
}

impl Trial {
    fn is_within(&self, tolerance: f64) -> bool {
        self.errors.iter().all(|error| error.abs() <= tolerance)
    }

    fn squares(&self) -> f64 {
        self.errors.iter().map(|error| error * error).sum()
    }
}

/// The change in the rates that would remove the errors if they were linear.
fn newton_step(
    errors: impl Fn(&[f64]) -> Option<Vec<f64>>,
    at: &Trial,
    bump: f64,
) -> Option<Vec<f64>> {
    let size = at.rates.len();
    let mut equations = vec![Vec::with_capacity(size + 1); size];
    let mut bumped = at.rates.clone();
    for column in 0..size {
        bumped[column] += bump;
        for (row, moved) in errors(&bumped)?.into_iter().enumerate() {
            equations[row].push((moved - at.errors[row]) / bump);
        }
        bumped[column] = at.rates[column];
    }
    for (equation, error) in equations.iter_mut().zip(&at.errors) {
        equation.push(-error);
    }
    solve_linear(equations)
}

/// The first of `step`, its half, its quarter and so on that lowers the errors.
fn improve(errors: impl Fn(&[f64]) -> Option<Vec<f64>>, at: &Trial, step: &[f64]) -> Option<Trial> {
    let mut share = 1.0;
    for _ in 0..MAX_HALVINGS {
        let rates: Vec<f64> =
            at.rates.iter().zip(step).map(|(rate, change)| rate + share * change).collect();
        let trial = errors(&rates).map(|errors| Trial { rates, errors });
        if trial.as_ref().is_some_and(|trial| trial.squares() < at.squares()) {
            return trial;
        }
        share *= 0.5;
    }
    None
}

/// Gaussian elimination with row pivoting. Each equation ends with its right-hand side.
fn solve_linear(mut equations: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let size = equations.len();
    for column in 0..size {
        let magnitude = |row: usize| equations[row][column].abs();
        let largest = (column..size).max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)))?;
        equations.swap(column, largest);
        let (pivot, later) = equations[column..].split_first_mut()?;
        for equation in later {
            let share = equation[column] / pivot[column];
            for (entry, above) in equation[column..].iter_mut().zip(&pivot[column..]) {
                *entry -= share * above;
            }
        }
    }
    let mut solution = vec![0.0; size];
    for (row, equation) in equations.iter().enumerate().rev() {
        let known: f64 = (row + 1..size).map(|column| equation[column] * solution[column]).sum();
        solution[row] = (equation[size] - known) / equation[row];
    }
    solution.iter().all(|value| value.is_finite()).then_some(solution)
}
