//! Small fixed-size matrices, on the stack.

use nalgebra::{Complex, Matrix3, SMatrix, SVector};

use crate::error::finite;
use crate::{Error, Result};

pub(crate) type Square<const M: usize> = SMatrix<f64, M, M>;
pub(crate) type Column<const M: usize> = SVector<f64, M>;

pub(crate) fn from_rows<const M: usize>(rows: &[[f64; M]; M]) -> Square<M> {
    Square::from(*rows).transpose()
}

pub(crate) fn to_rows<const M: usize>(matrix: &Square<M>) -> [[f64; M]; M] {
    matrix.transpose().into()
}

pub(crate) fn symmetric<const M: usize>(matrix: Square<M>) -> Square<M> {
    (matrix + matrix.transpose()) * 0.5
}

/// The lower Cholesky factor, with a column of zeros where the matrix is singular.
#[inline]
pub(crate) fn root<const M: usize>(matrix: &Square<M>) -> Square<M> {
    let mut root = Square::<M>::zeros();
    for j in 0..M {
        let rest = |i: usize, root: &Square<M>| {
            matrix[(i, j)] - (0..j).map(|k| root[(i, k)] * root[(j, k)]).sum::<f64>()
        };
        let pivot = rest(j, &root);
        if pivot > 1e-15 * matrix[(j, j)].abs() {
            let scale = pivot.sqrt().recip();
            (j..M).for_each(|i| root[(i, j)] = rest(i, &root) * scale);
        }
    }
    root
}

/// The eigenvalues of a finite matrix.
///
/// They are the roots of its characteristic cubic: a real one by bisection, which always ends,
/// and then those of the quadratic that is left.
pub(crate) fn roots(matrix: &Matrix3<f64>) -> [Complex<f64>; 3] {
    let (trace, determinant) = (matrix.trace(), matrix.determinant());
    let minors = 0.5 * (trace * trace - (matrix * matrix).trace());
    let (mut low, mut high) = (-matrix.norm(), matrix.norm());
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        if ((middle - trace) * middle + minors) * middle < determinant {
            low = middle;
        } else {
            high = middle;
        }
    }
    let centre = 0.5 * (trace - high);
    let discriminant = centre * centre - (minors - 2.0 * centre * high);
    let spread = if discriminant >= 0.0 {
        Complex::new(discriminant.sqrt(), 0.0)
    } else {
        Complex::new(0.0, (-discriminant).sqrt())
    };
    [high.into(), centre + spread, centre - spread]
}

/// Requires a finite, symmetric, positive semi-definite matrix.
pub(crate) fn covariance<const M: usize>(name: &str, rows: &[[f64; M]; M]) -> Result<Square<M>> {
    finite(name, rows.as_flattened())?;
    let matrix = from_rows(rows);
    let factor = root(&matrix);
    let miss = factor * factor.transpose() - matrix;
    if (0..M).all(|i| {
        (0..M).all(|j| miss[(i, j)].abs() <= 1e-7 * (matrix[(i, i)] * matrix[(j, j)]).sqrt())
    }) {
        return Ok(symmetric(matrix));
    }
    Err(Error::invalid(name, format!("{rows:?}"), "symmetric and positive semi-definite"))
}

/// Whether two covariances agree to about twelve digits.
#[inline]
pub(crate) fn settled<const M: usize>(old: &Square<M>, new: &Square<M>) -> bool {
    (0..M).all(|i| {
        (0..=i).all(|j| (old[(i, j)] - new[(i, j)]).powi(2) <= 1e-24 * new[(i, i)] * new[(j, j)])
    })
}

/// One step `x → A x + noise` of a linear process, with the noise's covariance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Step<const M: usize> {
    pub transition: Square<M>,
    pub shocks: Square<M>,
}

impl<const M: usize> Step<M> {
    /// The covariance after this step, from the one before it.
    #[inline]
    pub(crate) fn spread(&self, covariance: &Square<M>) -> Square<M> {
        symmetric(self.transition * covariance * self.transition.transpose()) + self.shocks
    }

    fn then(&self, next: &Self) -> Self {
        Self { transition: next.transition * self.transition, shocks: next.spread(&self.shocks) }
    }

    /// `count` of these steps in a row.
    pub(crate) fn repeated(&self, count: u64) -> Self {
        let none = Self { transition: Square::identity(), shocks: Square::zeros() };
        (0..u64::BITS - count.leading_zeros()).rev().fold(none, |half, bit| {
            if count >> bit & 1 == 1 { half.then(&half).then(self) } else { half.then(&half) }
        })
    }

    /// The covariance after endlessly many steps. Summing by doubling gives a covariance or
    /// nothing, where solving the Lyapunov equation would return a negative variance.
    pub(crate) fn stationary(&self) -> Result<Square<M>> {
        let mut long = *self;
        for _ in 0..52 {
            if long.transition.iter().all(|entry| entry.abs() < 1e-20)
                && long.shocks.iter().all(|entry| entry.is_finite())
            {
                return Ok(long.shocks);
            }
            long = long.then(&long);
        }
        Err(Error::NotStationary)
    }
}

impl Step<3> {
    /// `dx = −K x dt + noise` over one unit of time, where the noise has the covariance `diffusion`
    /// per unit: `exp(−K)` and `∫₀¹ exp(−Ks) diffusion exp(−K's) ds`.
    pub(crate) fn continuous(reversion: &Matrix3<f64>, diffusion: &Matrix3<f64>) -> Self {
        let halvings = halvings(reversion);
        let (small, mut term) =
            (reversion * -(-f64::from(halvings)).exp2(), diffusion * (-f64::from(halvings)).exp2());
        let mut step =
            Self { transition: exp_with_derivative(&small, &Matrix3::zeros()).0, shocks: term };
        for order in 2..=TERMS + 4 {
            term = symmetric(small * term) * (2.0 / f64::from(order));
            step.shocks += term;
        }
        (0..halvings).fold(step, |half, _| half.then(&half))
    }
}

/// Terms of the exponential series, enough for full precision at a norm of 1/4.
const TERMS: u32 = 12;

fn halvings(matrix: &Matrix3<f64>) -> u32 {
    ((4.0 * matrix.norm()).log2().ceil() as u32).min(1100)
}

/// `exp(A)` and its derivative in the direction `E`, by scaling and squaring.
pub(crate) fn exp_with_derivative(
    a: &Matrix3<f64>,
    e: &Matrix3<f64>,
) -> (Matrix3<f64>, Matrix3<f64>) {
    let halvings = halvings(a);
    let scale = (-f64::from(halvings)).exp2();
    let series =
        (1..=TERMS).rev().fold((Matrix3::identity(), Matrix3::zeros()), |(sum, slope), order| {
            let weight = scale / f64::from(order);
            (Matrix3::identity() + a * sum * weight, (e * sum + a * slope) * weight)
        });
    (0..halvings).fold(series, |(half, slope), _| (half * half, slope * half + half * slope))
}
