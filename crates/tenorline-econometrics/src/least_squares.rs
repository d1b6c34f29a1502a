//! The numerical core: least squares from a QR factorisation, refined in doubled precision.

use faer::Mat;
use nalgebra::{DMatrix, DVector};

use crate::linear::dot;
use crate::qr::{check_rank, factor, triangle};
use crate::{Error, Result, rounding};

/// A solved regression `y ≈ X b` with `X = Q R`.
#[derive(Debug, Clone)]
pub(crate) struct LeastSquares {
    pub coefficients: Vec<f64>,
    /// All zero if together they are no longer than `noise`.
    pub residuals: Vec<f64>,
    /// The length that rounding the data could give the residuals of an exact relation.
    pub noise: f64,
    /// `Q`: orthonormal columns that span the regressors. Covariances are formed in this basis, so
    /// they lose no more digits to collinearity than the coefficients do.
    pub basis: Mat<f64>,
    /// `R`, upper triangular.
    pub triangle: DMatrix<f64>,
}

impl LeastSquares {
    /// Needs more rows than columns, and finite values.
    pub(crate) fn solve(y: &[f64], columns: &[&[f64]], names: &[String]) -> Result<Self> {
        let (basis, triangle, mut coefficients) = factor(y, columns, names)?;
        triangle.solve_upper_triangular_unchecked_mut(&mut coefficients);
        let lengths = DVector::from_fn(columns.len(), |j, _| triangle.column(j).norm());
        // The summed lengths of a combination's terms, which no column's unit can change.
        let size = |combination: &DVector<f64>| combination.abs().dot(&lengths);
        let mut residuals = vec![0.0; y.len()];
        for _ in 0..4 {
            let mut step = DVector::from_vec(exact_gradient(
                y,
                columns,
                coefficients.as_slice(),
                &mut residuals,
            ));
            triangle.tr_solve_upper_triangular_unchecked_mut(&mut step);
            triangle.solve_upper_triangular_unchecked_mut(&mut step);
            coefficients += &step;
            for (column, change) in columns.iter().zip(&step) {
                residuals.iter_mut().zip(*column).for_each(|(residual, x)| *residual -= change * x);
            }
            // Each pass gains as many digits as the first solution had right.
            if size(&step) <= 1e-10 * size(&coefficients) {
                break;
            }
        }
        if !coefficients.iter().all(|value| value.is_finite()) {
            return Err(Error::Degenerate("the coefficients overflow; rescale the data".into()));
        }
        let noise = rounding::OF_LENGTH * size(&coefficients);
        if dot(&residuals, &residuals).sqrt() <= noise {
            residuals.fill(0.0);
        }
        Ok(Self { coefficients: coefficients.data.into(), residuals, noise, basis, triangle })
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.residuals.iter().all(|residual| *residual == 0.0)
    }

    /// The length of regressor `j`.
    pub(crate) fn length(&self, j: usize) -> f64 {
        self.triangle.column(j).norm()
    }

    /// `R⁻¹`.
    pub(crate) fn inverse_triangle(&self) -> DMatrix<f64> {
        let mut inverse = DMatrix::identity(self.triangle.nrows(), self.triangle.nrows());
        self.triangle.solve_upper_triangular_unchecked_mut(&mut inverse);
        inverse
    }

    pub(crate) fn squared_residuals(&self) -> f64 {
        dot(&self.residuals, &self.residuals)
    }

    /// `R⁻¹ M R⁻ᵀ`: a covariance in the orthonormal basis, restated for the coefficients.
    pub(crate) fn for_coefficients(&self, matrix: DMatrix<f64>) -> DMatrix<f64> {
        restate(&self.triangle, matrix)
    }
}

fn restate(triangle: &DMatrix<f64>, mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    for _ in 0..2 {
        triangle.solve_upper_triangular_unchecked_mut(&mut matrix);
        matrix.transpose_mut();
    }
    (&matrix + matrix.transpose()) / 2.0
}

/// `(X'X)⁻¹`, without a copy of `X`.
pub(crate) fn inverse_cross_product(columns: &[&[f64]], names: &[String]) -> Result<DMatrix<f64>> {
    let triangle = triangle(columns);
    check_rank(&triangle, names)?;
    Ok(restate(&triangle, DMatrix::identity(columns.len(), columns.len())))
}

/// Writes `y − X b` to `residuals` and returns `X'(y − X b)`, both as if in twice the precision.
fn exact_gradient(
    y: &[f64],
    columns: &[&[f64]],
    coefficients: &[f64],
    residuals: &mut [f64],
) -> Vec<f64> {
    struct Kernel<'a> {
        y: &'a [f64],
        columns: &'a [&'a [f64]],
        coefficients: &'a [f64],
        residuals: &'a mut [f64],
    }

    impl pulp::WithSimd for Kernel<'_> {
        type Output = Vec<f64>;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(self, _: S) -> Vec<f64> {
            const ROWS: usize = 64;
            // One running sum for each row of a block, so that the loops vectorise.
            let mut sums = vec![([0.0; ROWS], [0.0; ROWS]); self.columns.len()];
            for (block, high) in self.residuals.chunks_mut(ROWS).enumerate() {
                let rows = block * ROWS..block * ROWS + high.len();
                let mut low = [0.0; ROWS];
                high.copy_from_slice(&self.y[rows.clone()]);
                for (column, coefficient) in self.columns.iter().zip(self.coefficients) {
                    for ((high, low), &x) in
                        high.iter_mut().zip(&mut low).zip(&column[rows.clone()])
                    {
                        add_product(high, low, -coefficient, x);
                    }
                }
                for (high, low) in high.iter_mut().zip(&mut low) {
                    let rest = std::mem::take(low);
                    add_product(high, low, 1.0, rest);
                }
                for (column, (sum, error)) in self.columns.iter().zip(&mut sums) {
                    for (((sum, error), (&high, &low)), &x) in sum
                        .iter_mut()
                        .zip(error)
                        .zip(high.iter().zip(&low))
                        .zip(&column[rows.clone()])
                    {
                        add_product(sum, error, high, x);
                        *error += low * x;
                    }
                }
            }
            let mut gradient = Vec::with_capacity(sums.len());
            for (parts, errors) in &sums {
                let (mut sum, mut error) = (0.0, errors.iter().sum());
                for &part in parts {
                    add_product(&mut sum, &mut error, 1.0, part);
                }
                gradient.push(sum + error);
            }
            gradient
        }
    }

    pulp::Arch::new().dispatch(Kernel { y, columns, coefficients, residuals })
}

/// Adds `a × b` to `sum`, and what rounding dropped from the product and the sum to `error`.
#[inline(always)]
fn add_product(sum: &mut f64, error: &mut f64, a: f64, b: f64) {
    let product = a * b;
    let total = *sum + product;
    let arrived = total - *sum;
    *error += a.mul_add(b, -product) + ((*sum - (total - arrived)) + (product - arrived));
    *sum = total;
}
