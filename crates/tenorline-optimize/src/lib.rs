//! The quasi-Newton minimiser behind tenorline's likelihoods.
//!
//! It is BFGS for a few dozen parameters and an objective that costs microseconds: a step takes
//! `O(n²)` work and no allocation, value and gradient come from one call, and the objective may
//! return infinity where it is undefined.
//!
//! ```
//! use tenorline_optimize::Bfgs;
//!
//! let rosenbrock = |p: &[f64], gradient: &mut [f64]| {
//!     let (a, b) = (1.0 - p[0], p[1] - p[0] * p[0]);
//!     gradient.copy_from_slice(&[-2.0 * a - 400.0 * p[0] * b, 200.0 * b]);
//!     a * a + 100.0 * b * b
//! };
//! let minimum = Bfgs::new(1e-16).minimize(rosenbrock, &[-1.2, 1.0]);
//! assert!(minimum.converged && (minimum.point[0] - 1.0).abs() < 1e-6);
//! ```

/// Settings for a minimisation.
#[derive(Debug, Clone)]
pub struct Bfgs {
    tolerance: f64,
    max_iterations: usize,
    inverse_hessian: Vec<f64>,
}

/// Where a minimisation ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Minimum {
    /// The best point found.
    pub point: Vec<f64>,
    /// The objective there; infinite if it was undefined at the start.
    pub value: f64,
    /// The steps taken.
    pub iterations: usize,
    /// Whether the stopping rule was met.
    pub converged: bool,
    /// The estimate of the inverse Hessian, with which a later minimisation can go on.
    pub inverse_hessian: Vec<f64>,
}

impl Bfgs {
    /// Stops when successive steps promise a fall of less than `tolerance`, in the objective's unit.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, max_iterations: 1000, inverse_hessian: Vec::new() }
    }

    /// Gives up after this many steps; 1,000 by default.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// A positive definite guess at the inverse Hessian, `n × n` by rows. Without one of that size
    /// the identity serves.
    pub fn inverse_hessian(self, inverse_hessian: Vec<f64>) -> Self {
        Self { inverse_hessian, ..self }
    }

    /// Minimises `objective`, which returns its value and writes its gradient, from `start`.
    pub fn minimize(
        &self,
        mut objective: impl FnMut(&[f64], &mut [f64]) -> f64,
        start: &[f64],
    ) -> Minimum {
        let n = start.len();
        let guess = match self.inverse_hessian.len() == n * n {
            true => self.inverse_hessian.clone(),
            false => (0..n * n).map(|entry| if entry % (n + 1) == 0 { 1.0 } else { 0.0 }).collect(),
        };
        let mut here = Probe { point: start.to_vec(), gradient: vec![0.0; n], value: 0.0 };
        here.evaluate(&mut objective);
        let mut next = here.clone();
        let mut inverse = guess.clone();
        let (mut direction, mut change, mut bent) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
        let (mut iterations, mut quiet, mut fresh) = (0, 0, true);
        let mut converged = n == 0 && here.value.is_finite();

        while !converged && iterations < self.max_iterations && here.value.is_finite() {
            iterations += 1;
            multiply(&inverse, &here.gradient, -1.0, &mut direction);
            let promise = -0.5 * dot(&direction, &here.gradient);
            let Some(length) = line_search(&mut objective, &here, &direction, &mut next) else {
                // Either rounding hides what is left to gain, or the curvature has gone stale.
                converged = (0.0..self.tolerance.max(1e-11 * here.value.abs())).contains(&promise);
                if converged || fresh {
                    break;
                }
                inverse.copy_from_slice(&guess);
                fresh = true;
                continue;
            };
            quiet =
                if promise.max(here.value - next.value) < self.tolerance { quiet + 1 } else { 0 };
            converged = quiet == 2;

            direction.iter_mut().for_each(|entry| *entry *= length);
            change
                .iter_mut()
                .zip(next.gradient.iter().zip(&here.gradient))
                .for_each(|(entry, (new, old))| *entry = new - old);
            update(&mut inverse, &direction, &change, &mut bent);
            std::mem::swap(&mut here, &mut next);
            fresh = false;
        }
        Minimum {
            point: here.point,
            value: here.value,
            iterations,
            converged,
            inverse_hessian: inverse,
        }
    }
}

/// The Hessian of `objective` at `point`, `n × n` by rows, from central differences of its
/// gradient with one of `steps` for each parameter. `None` if the objective is undefined nearby.
pub fn hessian(
    mut objective: impl FnMut(&[f64], &mut [f64]) -> f64,
    point: &[f64],
    steps: &[f64],
) -> Option<Vec<f64>> {
    let n = point.len();
    let mut hessian = vec![0.0; n * n];
    let mut probe = Probe { point: point.to_vec(), gradient: vec![0.0; n], value: 0.0 };
    for i in 0..n {
        for step in [*steps.get(i)?, -steps[i]] {
            probe.point[i] = point[i] + step;
            probe.evaluate(&mut objective);
            if !probe.value.is_finite() {
                return None;
            }
            for (j, slope) in probe.gradient.iter().enumerate() {
                hessian[i * n + j] += 0.25 * slope / step;
                hessian[j * n + i] += 0.25 * slope / step;
            }
        }
        probe.point[i] = point[i];
    }
    Some(hessian)
}

#[derive(Clone)]
struct Probe {
    point: Vec<f64>,
    gradient: Vec<f64>,
    value: f64,
}

impl Probe {
    fn evaluate(&mut self, objective: &mut impl FnMut(&[f64], &mut [f64]) -> f64) {
        let value = objective(&self.point, &mut self.gradient);
        let defined = value.is_finite() && self.gradient.iter().all(|slope| slope.is_finite());
        self.value = if defined { value } else { f64::INFINITY };
    }
}

/// Finds a step length that meets the Wolfe conditions, or at least lowers the objective, and
/// leaves its point in `next`.
fn line_search(
    objective: &mut impl FnMut(&[f64], &mut [f64]) -> f64,
    here: &Probe,
    direction: &[f64],
    next: &mut Probe,
) -> Option<f64> {
    let start_slope = dot(&here.gradient, direction);
    if start_slope.is_nan() || start_slope >= 0.0 {
        return None;
    }
    let mut go = |length: f64, next: &mut Probe| {
        next.point
            .iter_mut()
            .zip(here.point.iter().zip(direction))
            .for_each(|(to, (from, step))| *to = from + length * step);
        next.evaluate(objective);
    };
    let (mut low, mut low_value, mut low_slope) = (0.0, here.value, start_slope);
    let (mut high, mut length) = (f64::INFINITY, 1.0);
    for _ in 0..25 {
        go(length, next);
        if next.value >= here.value || next.value > here.value + 1e-4 * length * start_slope {
            high = length;
            let width = high - low;
            let vertex = -0.5 * low_slope * width / (next.value - low_value - low_slope * width);
            length = low + width * if vertex > 0.1 { vertex.min(0.5) } else { 0.1 };
            if -start_slope * length < f64::EPSILON * here.value.abs() {
                break;
            }
            continue;
        }
        let slope = dot(&next.gradient, direction);
        if slope >= 0.7 * start_slope {
            return Some(length);
        }
        (low, low_value, low_slope) = (length, next.value, slope);
        length = if high.is_finite() { 0.5 * (low + high) } else { 3.0 * low };
    }
    (low > 0.0).then(|| {
        go(low, next);
        low
    })
}

/// The BFGS update of the `inverse` Hessian for a `step` over which the gradient moved by `change`.
fn update(inverse: &mut [f64], step: &[f64], change: &[f64], bent: &mut [f64]) {
    let curvature = dot(step, change);
    if curvature <= 0.0 {
        return;
    }
    multiply(inverse, change, 1.0 / curvature, bent);
    let weight = 0.5 * (1.0 + dot(change, bent)) / curvature;
    bent.iter_mut().zip(step).for_each(|(entry, step)| *entry = weight * step - *entry);
    for (i, row) in inverse.chunks_exact_mut(step.len()).enumerate() {
        row.iter_mut()
            .zip(step.iter().zip(&*bent))
            .for_each(|(entry, (s, b))| *entry += step[i] * b + bent[i] * s);
    }
}

/// `out = scale × matrix × vector` for a symmetric matrix.
fn multiply(matrix: &[f64], vector: &[f64], scale: f64, out: &mut [f64]) {
    out.fill(0.0);
    for (row, entry) in matrix.chunks_exact(vector.len()).zip(vector) {
        out.iter_mut().zip(row).for_each(|(sum, element)| *sum += scale * entry * element);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `x − ln x`, undefined for `x ≤ 0`, least at 1.
    fn barrier(point: &[f64], gradient: &mut [f64]) -> f64 {
        gradient[0] = 1.0 - 1.0 / point[0];
        point[0] - point[0].ln()
    }

    #[test]
    fn steps_back_from_where_the_objective_is_undefined() {
        let minimum = Bfgs::new(1e-14).inverse_hessian(vec![1e4]).minimize(barrier, &[50.0]);
        assert!(minimum.converged && (minimum.point[0] - 1.0).abs() < 1e-6, "{minimum:?}");
        assert!((hessian(barrier, &[2.0], &[1e-5]).unwrap()[0] - 0.25).abs() < 1e-9);
    }

    #[test]
    fn an_undefined_start_and_an_endless_slope_do_not_converge() {
        assert!(!Bfgs::new(1e-9).minimize(barrier, &[-1.0]).converged);
        let slope = |point: &[f64], gradient: &mut [f64]| {
            gradient[0] = 1.0;
            point[0]
        };
        assert!(!Bfgs::new(1e-9).max_iterations(20).minimize(slope, &[0.0]).converged);
    }
}
