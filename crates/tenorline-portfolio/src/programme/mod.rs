//! One convex quadratic programme, solved by an active-set method and then verified.
//!
//! Nothing here has an absolute tolerance or a norm. A number is only ever compared with the terms
//! that were added up to give it, so the units of the variables, the rows and the objective drop
//! out. A limit enters the arithmetic only once the search runs into it.

mod edges;
mod outcome;
mod prices;
mod quadratic;
mod row;
mod search;
mod sum;
mod verify;

pub(crate) use outcome::{Optimum, Outcome};
pub(crate) use quadratic::Quadratic;
pub(crate) use row::Row;
pub(crate) use sum::{ACCURACY, CANCELLED, LAST_DIGITS, NEGLIGIBLE, ROUNDING, Sum};

use crate::{Error, Result};
use search::Search;

/// The shares of their terms below which a change of basis takes sums for zero, in the order tried.
///
/// The finest keeps every digit that badly scaled problems need. But at a corner where more rows meet
/// than there are variables, many entries should cancel exactly, and what rounding leaves of one
/// can pass for a slope or a pivot. A coarser grain sweeps that away. The proofs stay the same.
const GRAINS: [f64; 4] = [LAST_DIGITS, 1e-9, 1e-11, 1e-7];

/// A search that fails its verification begins afresh from where it ended, without the rounding
/// that it had gathered.
const ATTEMPTS: usize = 3;

/// Minimises `objective` within `rows`. The `start` has an entry for each variable, and need not be feasible.
pub(crate) fn minimize(objective: &Quadratic, rows: &[Row], start: &[f64]) -> Result<Outcome> {
    for grain in GRAINS {
        let mut start = start.to_vec();
        for _ in 0..ATTEMPTS {
            let mut search = Search::new(rows, start, grain);
            if let Some(outcome) = search.run(objective) {
                return Ok(outcome);
            }
            start = search.into_point();
        }
    }
    Err(Error::NotConverged(
        "no answer passed the checks; look for constraints or instruments that almost repeat others"
            .into(),
    ))
}
