//! The proofs of an outcome. They use the programme as it was given, and nothing of the search's
//! own bookkeeping. What passes is exact for a programme whose numbers each differ from those
//! given by at most about [`ACCURACY`] of themselves.

use super::quadratic::Quadratic;
use super::row::Row;
use super::sum::{ACCURACY, NEGLIGIBLE, Sum};

pub(super) fn is_feasible(rows: &[Row], point: &[f64]) -> bool {
    point.iter().all(|entry| entry.is_finite())
        && rows.iter().all(|row| row.is_met(point, ACCURACY))
}

/// What is left of `gradient` after the rows' `prices` have paid for it.
pub(super) fn unpaid(gradient: &[Sum], rows: &[Row], prices: &[f64]) -> Vec<Sum> {
    let mut rest = gradient.to_vec();
    for (row, price) in rows.iter().zip(prices).filter(|(_, price)| **price != 0.0) {
        for &(variable, coefficient) in &row.terms {
            rest[variable] = rest[variable].plus(-price * coefficient);
        }
    }
    rest
}

/// Whether no point that meets the priced rows is better: none of the gradient is `unpaid`,
/// and each price belongs to a row at the limit that its sign calls for.
pub(super) fn is_least(unpaid: &[Sum], rows: &[Row], point: &[f64], prices: &[f64]) -> bool {
    let is_at_limit = |(row, &price): (&Row, &f64)| {
        let limit = if price > 0.0 { row.low } else { row.high };
        price == 0.0 || row.level(point).plus(-limit).share() <= ACCURACY
    };
    rows.iter().zip(prices).all(is_at_limit) && unpaid.iter().all(|rest| rest.share() <= NEGLIGIBLE)
}

/// Whether the objective falls for ever along `ray`, and no row is in the way.
pub(super) fn is_endless(objective: &Quadratic, rows: &[Row], ray: &[f64]) -> bool {
    let is_open = |row: &Row| {
        let rate = row.level(ray).beyond(ACCURACY);
        (rate <= 0.0 || row.high == f64::INFINITY) && (rate >= 0.0 || row.low == f64::NEG_INFINITY)
    };
    Sum::dot(&objective.vector, ray).beyond(ACCURACY) < 0.0
        && objective.square(ray).beyond(ACCURACY) <= 0.0
        && rows.iter().all(is_open)
}
