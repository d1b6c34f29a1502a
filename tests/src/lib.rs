//! What the real-data tests, the examples and the benchmarks share.

#[cfg(doctest)]
mod docs;
mod losses;

use std::path::PathBuf;

pub use losses::{LossCheck, unrealised_losses};
use tenorline::prelude::*;

/// A file or folder under `TENORLINE_DATA`.
///
/// # Panics
/// If that variable is not set, or there is no such file.
pub fn data(path: &str) -> PathBuf {
    let path = PathBuf::from(
        std::env::var_os("TENORLINE_DATA")
            .expect("TENORLINE_DATA must point to the data; see docs/validation.md"),
    )
    .join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// The rates in a file or folder under `TENORLINE_DATA`, in `default` convention unless their publisher says otherwise.
///
/// # Panics
/// If they cannot be read.
pub fn rates(path: &str, default: Convention) -> YieldHistory {
    Reader::new()
        .rates(&[Source::path(data(path))], &RateRequest::new(default))
        .unwrap_or_else(|error| panic!("{error}"))
        .value
        .history
}

/// Continuous zero rates.
pub const ZERO: Convention = Convention::Zero(Compounding::Continuous);

/// The part of a history between two months, written `YYYY-MM`, without its `skipped` shortest maturities.
///
/// # Panics
/// If there is no such part.
pub fn part(history: &YieldHistory, from: &str, to: &str, skipped: usize) -> YieldHistory {
    let [from, to] = [from, to].map(|month| month.parse::<Month>().expect("a month"));
    history
        .between(from..=to)
        .and_then(|part| part.select(&history.maturities()[skipped..]))
        .expect("a part of the history")
}

/// The 348 months by 17 maturities of US yields that Diebold, Rudebusch and Aruoba use.
pub fn fama_bliss() -> YieldHistory {
    part(&rates("fama-bliss/FBFitted.txt", ZERO), "1972-01", "2000-12", 1)
}

/// German zero yields over the months of Heeren's thesis, with the three-month rate.
pub fn german_yields() -> YieldHistory {
    part(&rates("bundesbank/zero-yields-monthly.csv", ZERO), "2011-02", "2022-06", 0)
}
