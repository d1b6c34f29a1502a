//! The return and risk of maturity transformation (Schmidhammer, Hille and Wiedemann, 2020).
//!
//! A bank holds a long [`Ladder`](tenorline_instruments::Ladder) of par bonds and funds it with a
//! shorter one. The *gap* is the difference of their lengths in years. A [`MaturityStudy`] opens
//! that position in every month and follows it for a year; [`paper`] is the paper's own set of tables.

pub mod paper;
mod ranking;
mod regression;
mod results;
mod study;
mod verdict;

pub use ranking::Ranking;
pub use regression::{Errors, Findings, Measure, Regression, Trend};
pub use results::{GapSummary, MaturityResults, Observation, Outcome, Perspective, Summary};
pub use study::MaturityStudy;
pub use verdict::{Decision, Hypothesis, Verdict};
