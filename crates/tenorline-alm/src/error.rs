use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::Serialize;
use tenorline_curves::MAX_DRAWS;
use tenorline_instruments::contract::{ContractKind, Side};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an analysis could not be done.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input does not meet a requirement.
    #[error("{name} is {value}, but must be {requirement}")]
    #[non_exhaustive]
    Invalid {
        /// Which input.
        name: String,
        /// What it was.
        value: String,
        /// What it has to be.
        requirement: String,
    },
    /// One part of an analysis failed.
    #[error("{part}: {cause}")]
    #[non_exhaustive]
    Within {
        /// Such as a month or a table.
        part: String,
        /// What failed.
        cause: Box<Error>,
    },
    /// Some of a book's contracts could not be measured.
    #[error("{}", list_refusals(*.count, .first))]
    #[non_exhaustive]
    Refused {
        /// How many.
        count: usize,
        /// The first thousand of them, and then the first with each further kind of cause.
        first: Vec<Refusal>,
    },
    /// A curve or a history failed.
    #[error(transparent)]
    Curves(#[from] tenorline_curves::Error),
    /// A regression or a test failed.
    #[error(transparent)]
    Econometrics(#[from] tenorline_econometrics::Error),
    /// An instrument failed.
    #[error(transparent)]
    Instruments(#[from] tenorline_instruments::Error),
    /// An optimisation failed.
    #[error(transparent)]
    Portfolio(#[from] tenorline_portfolio::Error),
    /// A term-structure model failed.
    #[error(transparent)]
    TermStructure(#[from] tenorline_term_structure::Error),
}

/// A contract that could not be measured.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Refusal {
    /// Its line, if it came with one, and otherwise its place in the book, from 1.
    pub line: usize,
    /// Its id.
    pub id: String,
    /// Its kind.
    pub kind: ContractKind,
    /// Its side.
    pub side: Side,
    /// Its currency.
    pub currency: String,
    /// Its balance.
    pub balance: f64,
    /// What is wrong, and what would mend it.
    pub cause: String,
}

fn list_refusals(count: usize, first: &[Refusal]) -> String {
    const SHOWN: usize = 10;
    let mut text =
        format!("{count} of the contracts cannot be measured; mend them, or use `skip_faulty`");
    for Refusal { line, id, cause, .. } in first.iter().take(SHOWN) {
        let name = if id.is_empty() { String::new() } else { format!(" ({id})") };
        text += &format!("\n  number {line}{name}: {cause}");
    }
    if count > SHOWN {
        text += &format!("\n  and {} more", count - SHOWN);
    }
    text
}

impl Error {
    /// [`Self::Invalid`], for a behaviour or a model of your own to fail with. It reads
    /// "`name` is `value`, but must be `requirement`".
    pub fn invalid(name: impl Display, value: impl Display, requirement: impl Display) -> Self {
        Self::Invalid {
            name: name.to_string(),
            value: value.to_string(),
            requirement: requirement.to_string(),
        }
    }

    pub(crate) fn within(self, part: impl Display) -> Self {
        Self::Within { part: part.to_string(), cause: Box::new(self) }
    }
}

/// Requires a decimal `value` within `range`. The error gives both in basis points too.
pub(crate) fn check_basis_points(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let in_points = |decimal: f64| (1e8 * decimal).round() / 1e4;
    let (least, most) = range.into_inner();
    Err(Error::invalid(
        name,
        format!("{} bp", in_points(value)),
        format!(
            "from {} to {} bp (as a decimal, {least} to {most})",
            in_points(least),
            in_points(most)
        ),
    ))
}

pub(crate) fn check_draws(draws: usize) -> Result<()> {
    if (1..=MAX_DRAWS).contains(&draws) {
        return Ok(());
    }
    Err(Error::invalid("the number of draws", draws, format!("from 1 to {MAX_DRAWS}")))
}

/// Maps in parallel. The error is that of the first item to have one, on any number of threads.
pub(crate) fn try_map<T: Sync, U: Send>(
    items: &[T],
    map: impl Fn(&T) -> Result<U> + Sync + Send,
) -> Result<Vec<U>> {
    use rayon::prelude::*;
    items.par_iter().map(map).collect::<Vec<_>>().into_iter().collect()
}
