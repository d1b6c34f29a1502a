//! The best betas for given taus, with the exact derivatives of what is left over.

use super::problem::Linear;
use super::region::Point;
use crate::parametric::Shape;

/// A loading with less than this share of its square outside the span of the earlier loadings
/// cannot be told from them, and gets a beta of 0.
pub(super) const INDISTINCT: f64 = 1e-13;

/// The least-squares solution at one pair of log taus.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub point: Point,
    pub betas: [f64; 4],
    /// The sum of squared errors.
    pub squares: f64,
    /// Derivatives of half of `squares` in the log taus, with the betas following.
    pub gradient: Point,
    /// `[H₁₁, H₁₂, H₂₂]`, likewise.
    pub hessian: [f64; 3],
}

// The columns of the work matrix: four loadings, the target, then `x e⁻ˣ` and `x² e⁻ˣ` for each tau.
const TARGET: usize = 4;
const FIRST: usize = 5;
const SECOND: usize = 7;
const COLUMNS: usize = 10;

/// Solves one problem at many taus without allocating.
pub(super) struct Profile<'a> {
    problem: &'a Linear,
    humps: usize,
    by_time: Vec<[f64; COLUMNS]>,
    by_quote: Vec<[f64; COLUMNS]>,
}

impl<'a> Profile<'a> {
    pub(super) fn new(problem: &'a Linear, humps: usize) -> Self {
        Self { problem, humps, by_time: Vec::new(), by_quote: Vec::new() }
    }

    pub(super) fn solve(&mut self, point: Point) -> Solution {
        self.fill(point);
        let rows = &mut self.by_quote[..];
        let lengths: [f64; 4] = rows
            .iter()
            .fold([0.0; 4], |sum, row| std::array::from_fn(|k| sum[k] + row[k] * row[k]));

        // Modified Gram-Schmidt: `shares[k][j]` of loading k is taken out of every later column j.
        let (mut shares, mut inverse_norms) = ([[0.0; COLUMNS]; 4], [0.0; 4]);
        for k in 0..2 + self.humps {
            let products = products(rows, k);
            if products[k] > INDISTINCT * lengths[k] {
                inverse_norms[k] = 1.0 / products[k];
                shares[k] =
                    std::array::from_fn(
                        |j| if j > k { products[j] * inverse_norms[k] } else { 0.0 },
                    );
                for row in rows.iter_mut() {
                    let pivot = row[k];
                    row.iter_mut()
                        .zip(&shares[k])
                        .for_each(|(entry, share)| *entry -= share * pivot);
                }
            }
        }
        // The coefficients of a column on the loadings.
        let regress = |mut on_orthogonal: [f64; 4]| {
            for k in (0..3).rev() {
                on_orthogonal[k] -=
                    (k + 1..4).map(|j| shares[k][j] * on_orthogonal[j]).sum::<f64>();
            }
            on_orthogonal
        };
        let [betas, first, second] =
            [TARGET, FIRST, SECOND].map(|column| regress(shares.map(|share| share[column])));
        // The hump rows of the inverse of the loadings' cross-product.
        let inverse = [
            regress([0.0, 0.0, inverse_norms[2], -shares[2][3] * inverse_norms[3]]),
            regress([0.0, 0.0, 0.0, inverse_norms[3]]),
        ];

        // In a log tau, the slope's derivative is the hump, and the hump's is the hump less `x e⁻ˣ`.
        let [with_residual, with_first, with_second] =
            [TARGET, FIRST, SECOND].map(|column| products(rows, column));
        let [_, b1, b2, b3] = betas;
        let (r1, r2) = (with_residual[FIRST], with_residual[SECOND]);
        let hessian = [
            b2 * b2 * with_first[FIRST]
                - 2.0 * r1 * (b1 + b2 - b2 * first[2])
                - r1 * r1 * inverse[0][2]
                + b1 * r1
                + b2 * with_residual[FIRST + 1],
            b2 * b3 * with_first[SECOND] + r2 * b2 * first[3] + r1 * b3 * second[2]
                - r1 * r2 * inverse[0][3],
            b3 * b3 * with_second[SECOND]
                - 2.0 * r2 * b3 * (1.0 - second[3])
                - r2 * r2 * inverse[1][3]
                + b3 * with_residual[SECOND + 1],
        ];
        Solution {
            point,
            betas,
            squares: with_residual[TARGET],
            gradient: [b2 * r1, b3 * r2],
            hessian,
        }
    }

    fn fill(&mut self, point: Point) {
        let lambdas = point.map(|log_tau| (-log_tau).exp());
        let two_humps = self.humps == 2;
        self.by_time.clear();
        self.by_time.extend(self.problem.times.iter().map(|time| {
            let [x, y] = lambdas.map(|lambda| lambda * time);
            let one = Shape::at(x);
            let two =
                if two_humps { Shape::at(y) } else { Shape { decay: 0.0, slope: 0.0, hump: 0.0 } };
            [
                1.0,
                one.slope,
                one.hump,
                two.hump,
                0.0,
                x * one.decay,
                x * (x * one.decay),
                y * two.decay,
                y * (y * two.decay),
                0.0,
            ]
        }));
        self.problem.apply(&self.by_time, &mut self.by_quote);
        self.by_quote
            .iter_mut()
            .zip(&self.problem.target)
            .for_each(|(row, &target)| row[TARGET] = target);
    }
}

/// The products of one column with all of them.
#[inline]
pub(super) fn products<const N: usize>(rows: &[[f64; N]], column: usize) -> [f64; N] {
    rows.iter().fold([0.0; N], |sum, row| std::array::from_fn(|j| sum[j] + row[column] * row[j]))
}
