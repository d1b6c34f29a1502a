//! Roots of relative price errors as functions of rates. A function gives `None` where it has no value.

use super::linear::{Factored, Matrix};

/// The changes in a rate over which slopes are measured. The next is tried after a step that makes
/// little headway: nodes days apart need a finer one, and the kinks of monotone convex a coarser.
const BUMPS: [f64; 4] = [1e-8, 1e-10, 1e-12, 1e-5];
/// A relative price error that is rounding alone.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// One that may be, in a long sum of payments.
const NEAR_ENOUGH: f64 = 1e-13;
/// Exact slopes are used again while a step leaves less than this share of the squared errors.
const STILL_GOOD: f64 = 1e-3;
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
    let is_closed = |a: f64, b: f64, fb: f64| {
        fb.abs() < f64::EPSILON || (a - b).abs() < 1e-17 + f64::EPSILON * b.abs()
    };
    root_between((a, fa), (b, fb), |x| f(x).ok_or(()), is_closed).ok()
}

/// The root between two points, each with its value of `f`, by the Illinois method. While a value
/// is infinite it halves. `is_closed` gets both ends and the value at the second, the latest guess.
pub(crate) fn root_between<E>(
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
    mut f: impl FnMut(f64) -> Result<f64, E>,
    is_closed: impl Fn(f64, f64, f64) -> bool,
) -> Result<f64, E> {
    for _ in 0..200 {
        if is_closed(a, b, fb) {
            break;
        }
        let is_infinite = fa.is_infinite() || fb.is_infinite();
        let next = if is_infinite { 0.5 * (a + b) } else { b - fb * (b - a) / (fb - fa) };
        let f_next = f(next)?;
        (a, fa) = if f_next.signum() == fb.signum() { (a, 0.5 * fa) } else { (b, fb) };
        (b, fb) = (next, f_next);
    }
    Ok(b)
}

/// As many relative price errors as there are rates. A closure gives just the errors.
pub trait Equations {
    /// The errors at these `rates`.
    fn errors(&self, rates: &[f64]) -> Option<Vec<f64>>;

    /// Their exact slopes in the `rates`, with a row for each error.
    fn slopes(&self, _rates: &[f64]) -> Option<Matrix> {
        None
    }
}

impl<F: Fn(&[f64]) -> Option<Vec<f64>>> Equations for F {
    fn errors(&self, rates: &[f64]) -> Option<Vec<f64>> {
        self(rates)
    }
}

/// Where all the `equations`' errors vanish, by Newton's method from `start`. It returns the best
/// rates reached, which the caller must check.
pub fn common_root(equations: &impl Equations, start: Vec<f64>) -> Vec<f64> {
    let errors = |rates: &[f64]| equations.errors(rates);
    let mut at = match errors(&start) {
        Some(errors) => Trial { rates: start, errors },
        None => return start,
    };
    let mut slow_steps = 0;
    let mut exact: Option<Factored> = None;
    for _ in 0..MAX_STEPS {
        if at.is_within(ROUNDING) {
            break;
        }
        let before = at.squares();
        let with_old_slopes = exact.as_ref().and_then(|slopes| slopes.solve(&at.errors));
        if let Some(trial) = with_old_slopes.and_then(|step| at.less(&step, 1.0, errors))
            && trial.squares() < before
        {
            exact = exact.filter(|_| trial.squares() < STILL_GOOD * before);
            at = trial;
            continue;
        }

        let turn = slow_steps % BUMPS.len();
        exact = if turn == 0 { equations.slopes(&at.rates).map(Factored::new) } else { None };
        let step = match &exact {
            Some(slopes) => slopes.solve(&at.errors),
            None => measured_slopes(errors, &at, BUMPS[turn])
                .and_then(|slopes| Factored::new(slopes).solve(&at.errors)),
        };
        at = step.and_then(|step| improve(errors, &at, &step)).unwrap_or(at);
        exact = exact.filter(|_| at.squares() < STILL_GOOD * before);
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

    /// The trial at these rates less a `share` of `step`.
    fn less(
        &self,
        step: &[f64],
        share: f64,
        errors: impl Fn(&[f64]) -> Option<Vec<f64>>,
    ) -> Option<Self> {
        let rates: Vec<f64> =
            self.rates.iter().zip(step).map(|(rate, change)| rate - share * change).collect();
        errors(&rates).map(|errors| Self { rates, errors })
    }

    fn squares(&self) -> f64 {
        self.errors.iter().map(|error| error * error).sum()
    }
}

/// The errors' slopes over a `bump` in each rate.
fn measured_slopes(
    errors: impl Fn(&[f64]) -> Option<Vec<f64>>,
    at: &Trial,
    bump: f64,
) -> Option<Matrix> {
    let mut slopes = Matrix::zeros(at.rates.len());
    let mut bumped = at.rates.clone();
    for column in 0..at.rates.len() {
        bumped[column] += bump;
        for (row, moved) in errors(&bumped)?.into_iter().enumerate() {
            slopes.row(row)[column] = (moved - at.errors[row]) / bump;
        }
        bumped[column] = at.rates[column];
    }
    Some(slopes)
}

/// The rates less the first of `step`, its half, its quarter and so on that lowers the errors.
fn improve(errors: impl Fn(&[f64]) -> Option<Vec<f64>>, at: &Trial, step: &[f64]) -> Option<Trial> {
    let mut share = 1.0;
    for _ in 0..MAX_HALVINGS {
        let trial = at.less(step, share, &errors);
        if trial.as_ref().is_some_and(|trial| trial.squares() < at.squares()) {
            return trial;
        }
        share *= 0.5;
    }
    None
}
