//! The error on a grid of taus, to find every valley worth descending.

use super::problem::Linear;
use super::profile::{INDISTINCT, products};
use super::region::{Point, Region};
use crate::parametric::Shape;

/// The distance between grid points in log tau: each tau is about 20% above the last.
const SPACING: f64 = 0.18;
/// Bounds too wide for this many points are covered more coarsely.
const MAX_POINTS: usize = 128;

/// The grid points that no neighbour beats, best first.
pub(super) fn valleys(problem: &Linear, region: &Region) -> Vec<Point> {
    let axes = region.ranges.map(axis);
    let squares = evaluate(problem, region, &axes);
    let (height, width) = (axes[0].len(), axes[1].len());
    let around = |at: usize, size: usize| at.saturating_sub(1)..(at + 2).min(size);
    let above_diagonal = |i: usize, j: usize| region.humps == 1 || axes[0][i] < axes[1][j];
    let mut found = Vec::new();
    for (i, row) in squares.chunks(width).enumerate() {
        for (j, &own) in row.iter().enumerate() {
            // On a plateau the first point wins.
            let beats = |k: usize, l: usize| {
                (squares[k * width + l], k, l) < (own, i, j)
                    && above_diagonal(k, l) == above_diagonal(i, j)
            };
            if own.is_finite()
                && !around(j, width).any(|l| beats(i, l))
                && !around(i, height).any(|k| around(j, width).any(|l| beats(k, l)))
            {
                found.push((own, [axes[0][i], axes[1][j]]));
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, point)| point).collect()
}

fn axis([low, high]: [f64; 2]) -> Vec<f64> {
    let steps = (((high - low) / SPACING).ceil() as usize).min(MAX_POINTS);
    (0..steps).map(|step| low + (high - low) * step as f64 / steps as f64).chain([high]).collect()
}

/// The sum of squared errors at every grid point, by rows of the first tau.
fn evaluate(problem: &Linear, region: &Region, axes: &[Vec<f64>; 2]) -> Vec<f64> {
    let loadings = |log_tau: &f64| {
        let lambda = (-log_tau).exp();
        let shape = |time: &f64| Shape::at(lambda * time);
        let by_time: Vec<_> = problem
            .times
            .iter()
            .map(shape)
            .map(|shape| [1.0, shape.slope, shape.hump, 0.0])
            .collect();
        let mut by_quote = Vec::new();
        problem.apply(&by_time, &mut by_quote);
        by_quote
    };
    let firsts: Vec<_> = axes[0].iter().map(loadings).collect();
    let own_seconds: Vec<_> = if region.humps == 2 && axes[0] != axes[1] {
        axes[1].iter().map(loadings).collect()
    } else {
        Vec::new()
    };
    let seconds = if own_seconds.is_empty() { &firsts } else { &own_seconds };

    // The second humps lie side by side, LANES of them at a time, so the inner loops vectorise.
    const LANES: usize = 4;
    let quotes = problem.target.len();
    let side_by_side = |group: &[Vec<[f64; 4]>]| -> Vec<[f64; LANES]> {
        (0..quotes)
            .map(|quote| {
                std::array::from_fn(|lane| group.get(lane).map_or(0.0, |rows| rows[quote][2]))
            })
            .collect()
    };
    let humps: Vec<_> = seconds.chunks(LANES).map(side_by_side).collect();

    let mut squares = Vec::with_capacity(axes[0].len() * axes[1].len());
    let mut basis = Vec::new();
    for (rows, &first) in firsts.iter().zip(&axes[0]) {
        basis.clear();
        basis.extend(
            rows.iter().zip(&problem.target).map(|(row, &target)| [row[0], row[1], row[2], target]),
        );
        let without_second = orthonormalise(&mut basis);
        if region.humps == 1 {
            squares.push(without_second);
            continue;
        }
        let gains = humps.iter().flat_map(|group| gains(&basis, group));
        let value = |(gain, &second): (f64, &f64)| {
            if region.keeps_apart([first, second]) { without_second - gain } else { f64::INFINITY }
        };
        squares.extend(gains.zip(&axes[1]).map(value));
    }
    squares
}

/// Makes three loadings orthonormal and the fourth column their residual, whose square it returns.
fn orthonormalise(rows: &mut [[f64; 4]]) -> f64 {
    let lengths = [0, 1, 2].map(|k| products(rows, k)[k]);
    for k in 0..3 {
        let products = products(rows, k);
        let scale =
            if products[k] > INDISTINCT * lengths[k] { products[k].sqrt().recip() } else { 0.0 };
        for row in rows.iter_mut() {
            row[k] *= scale;
            (k + 1..4).for_each(|j| row[j] -= products[j] * scale * row[k]);
        }
    }
    products(rows, 3)[3]
}

/// How much of the squared residual each of `N` further loadings would explain.
#[inline]
fn gains<const N: usize>(basis: &[[f64; 4]], humps: &[[f64; N]]) -> [f64; N] {
    let mut shares = [[0.0; N]; 3];
    for (row, hump) in basis.iter().zip(humps) {
        for (share, loading) in shares.iter_mut().zip(row) {
            share.iter_mut().zip(hump).for_each(|(share, hump)| *share += loading * hump);
        }
    }
    let (mut norm, mut product) = ([0.0; N], [0.0; N]);
    for (row, hump) in basis.iter().zip(humps) {
        for lane in 0..N {
            let rest = hump[lane]
                - shares[0][lane] * row[0]
                - shares[1][lane] * row[1]
                - shares[2][lane] * row[2];
            norm[lane] += rest * rest;
            product[lane] += rest * row[3];
        }
    }
    std::array::from_fn(|lane| {
        let length = norm[lane] + shares.iter().map(|share| share[lane] * share[lane]).sum::<f64>();
        if norm[lane] > INDISTINCT * length {
            product[lane] * product[lane] / norm[lane]
        } else {
            0.0
        }
    })
}
