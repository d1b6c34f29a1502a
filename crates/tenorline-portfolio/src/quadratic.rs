//! One convex quadratic programme: scaled, solved by Clarabel, polished and checked.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use nalgebra::{DMatrix, DVector};

use crate::constraint::Row;
use crate::{Error, Result};

/// How far a returned point may miss a row, after scaling.
pub(crate) const FEASIBLE: f64 = 2e-9;

pub(crate) enum Outcome {
    Optimal(Optimum),
    Infeasible,
    Unbounded,
}

pub(crate) struct Optimum {
    pub point: Vec<f64>,
    /// For each row, the rise in the minimum for a rise in its binding limit.
    pub prices: Vec<f64>,
}

/// The size that the variables are likely to have. Clarabel's tolerances are partly absolute, so
/// it fails on a budget of 1e9 unless this is divided out.
pub(crate) fn scale(rows: &[Row]) -> Option<f64> {
    let sizes = |equalities: bool| {
        let of_kind = rows.iter().filter(move |row| (row.low == row.high) == equalities);
        of_kind
            .flat_map(|row| [row.low, row.high].map(|limit| limit.abs() / row.size()))
            .filter(|size| size.is_normal())
    };
    sizes(true).reduce(f64::max).or_else(|| sizes(false).reduce(f64::max))
}

/// Minimises `x' matrix x / 2 + vector' x` over `variables` numbers. The matrix and the vector may
/// cover only the first of them.
pub(crate) fn minimize(
    matrix: &[Vec<f64>],
    vector: &[f64],
    variables: usize,
    rows: &[Row],
) -> Result<Outcome> {
    let largest = |values: &mut dyn Iterator<Item = &f64>| {
        values.fold(0.0, |size: f64, value| size.max(value.abs()))
    };
    let (curvature, slope) = (largest(&mut matrix.iter().flatten()), largest(&mut vector.iter()));
    let unit =
        scale(rows).or(Some(slope / curvature).filter(|size| size.is_normal())).unwrap_or(1.0);
    let weight = Some((curvature * unit).max(slope)).filter(|size| size.is_normal()).unwrap_or(1.0);

    // Equalities first, then each finite side of the rest as `a'x ≤ b`: (row, multiplier, b).
    let mut sides: Vec<(usize, f64, f64)> = Vec::new();
    let side = |i: usize, sign: f64, limit: f64| {
        (i, sign / rows[i].size(), sign * limit / rows[i].size() / unit)
    };
    sides.extend(
        (0..rows.len())
            .filter(|&i| rows[i].low == rows[i].high)
            .map(|i| side(i, 1.0, rows[i].high)),
    );
    let equalities = sides.len();
    let open = (0..rows.len()).filter(|&i| rows[i].low < rows[i].high);
    sides.extend(
        open.flat_map(|i| [side(i, 1.0, rows[i].high), side(i, -1.0, rows[i].low)])
            .filter(|side| side.2.is_finite()),
    );

    let entry = |i: usize, j: usize| {
        matrix.get(i).and_then(|row| row.get(j)).map_or(0.0, |entry| entry * unit / weight)
    };
    let mut scaled = Scaled {
        p: DMatrix::from_fn(variables, variables, entry),
        q: DVector::from_fn(variables, |i, _| vector.get(i).map_or(0.0, |entry| entry / weight)),
        a: DMatrix::zeros(sides.len(), variables),
        b: DVector::from_iterator(sides.len(), sides.iter().map(|side| side.2)),
        equalities,
    };
    for (k, &(row, multiplier, _)) in sides.iter().enumerate() {
        rows[row]
            .terms
            .iter()
            .for_each(|&(j, coefficient)| scaled.a[(k, j)] += multiplier * coefficient);
    }
    Ok(match scaled.solve()? {
        Outcome::Optimal(Optimum { point, prices: duals }) => {
            let mut prices = vec![0.0; rows.len()];
            sides.iter().zip(duals).for_each(|(&(row, multiplier, _), dual)| {
                prices[row] -= dual * multiplier * weight
            });
            Outcome::Optimal(Optimum { point: point.iter().map(|x| x * unit).collect(), prices })
        }
        other => other,
    })
}

/// Minimise `x'Px/2 + q'x` where the first `equalities` rows of `Ax ≤ b` hold exactly.
struct Scaled {
    p: DMatrix<f64>,
    q: DVector<f64>,
    a: DMatrix<f64>,
    b: DVector<f64>,
    equalities: usize,
}

impl Scaled {
    /// The prices of the result are the dual variables.
    fn solve(&self) -> Result<Outcome> {
        let cones = [
            SupportedConeT::ZeroConeT(self.equalities),
            SupportedConeT::NonnegativeConeT(self.b.len() - self.equalities),
        ];
        let (p, a) = (sparse(&self.p.upper_triangle()), sparse(&self.a));
        let mut status = SolverStatus::Unsolved;
        // A rough solution is enough if polishing proves it right. Otherwise the solver goes all the way.
        for (tolerance, careful) in [(1e-7_f64, false), (1e-12, true)] {
            let settings = DefaultSettings {
                verbose: false,
                tol_gap_abs: tolerance,
                tol_gap_rel: tolerance,
                tol_feas: tolerance.max(1e-10),
                equilibrate_enable: careful,
                iterative_refinement_enable: careful,
                ..DefaultSettings::default()
            };
            let mut solver =
                DefaultSolver::new(&p, self.q.as_slice(), &a, self.b.as_slice(), &cones, settings)
                    .map_err(|error| Error::NotConverged(error.to_string()))?;
            solver.solve();
            let found = solver.solution;
            status = found.status;
            match status {
                SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible
                    if careful =>
                {
                    return Ok(Outcome::Infeasible);
                }
                SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible if careful => {
                    return Ok(Outcome::Unbounded);
                }
                _ => {}
            }
            if let Some(polished) = self.polish(&found.x, &found.z, &found.s) {
                return Ok(Outcome::Optimal(polished));
            }
            let accurate = status == SolverStatus::Solved
                || status == SolverStatus::AlmostSolved
                    && found.r_dual < 1e-8
                    && (found.obj_val - found.obj_val_dual).abs() < 1e-8;
            if careful && accurate && self.misses(&DVector::from_column_slice(&found.x)) < FEASIBLE
            {
                return Ok(Outcome::Optimal(Optimum { point: found.x, prices: found.z }));
            }
        }
        Err(Error::NotConverged(format!("it stopped as {status:?}")))
    }

    /// The most by which `x` misses a row.
    fn misses(&self, x: &DVector<f64>) -> f64 {
        let excess = &self.a * x - &self.b;
        excess
            .iter()
            .enumerate()
            .map(|(k, excess)| if k < self.equalities { excess.abs() } else { *excess })
            .fold(0.0, f64::max)
    }

    /// An interior point never quite reaches a limit. This solves for the point on the limits that
    /// seem to bind, and returns it if it meets all the conditions of an optimum.
    fn polish(&self, x: &[f64], duals: &[f64], slacks: &[f64]) -> Option<Optimum> {
        let n = x.len();
        let active: Vec<usize> =
            (0..self.b.len()).filter(|&k| k < self.equalities || duals[k] > slacks[k]).collect();
        let mut kkt = DMatrix::zeros(n + active.len(), n + active.len());
        kkt.view_mut((0, 0), (n, n)).copy_from(&self.p);
        for (i, &k) in (n..).zip(&active) {
            (0..n).for_each(|j| (kkt[(i, j)], kkt[(j, i)]) = (self.a[(k, j)], self.a[(k, j)]));
        }
        let target = DVector::from_iterator(
            kkt.nrows(),
            self.q.iter().map(|q| -q).chain(active.iter().map(|&k| self.b[k])),
        );
        // The small diagonal keeps the solution near the start in directions that the optimum leaves free.
        let steady = DMatrix::from_fn(kkt.nrows(), kkt.nrows(), |i, j| {
            kkt[(i, j)]
                + if i != j {
                    0.0
                } else if i < n {
                    1e-9
                } else {
                    -1e-9
                }
        })
        .lu();
        let mut both = DVector::from_iterator(
            kkt.nrows(),
            x.iter().copied().chain(active.iter().map(|&k| duals[k])),
        );
        for _ in 0..4 {
            both += steady.solve(&(&target - &kkt * &both))?;
        }
        let point: DVector<f64> = both.rows(0, n).into_owned();
        let mut prices = vec![0.0; self.b.len()];
        active.iter().zip(both.iter().skip(n)).for_each(|(&k, &dual)| prices[k] = dual);
        let tolerance = 1e-12 * (1.0 + point.amax());
        let stationary = (target - kkt * both).iter().all(|residual| residual.abs() < tolerance);
        let optimal = stationary
            && point.amax() < 1e9
            && self.misses(&point) < tolerance
            && prices[self.equalities..].iter().all(|&dual| dual > -tolerance);
        optimal.then(|| Optimum { point: point.data.into(), prices })
    }
}

fn sparse(matrix: &DMatrix<f64>) -> CscMatrix<f64> {
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in matrix.column_iter() {
        for (row, &value) in column.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            rows.push(row);
            values.push(value);
        }
        starts.push(rows.len());
    }
    CscMatrix::new(matrix.nrows(), matrix.ncols(), starts, rows, values)
}
