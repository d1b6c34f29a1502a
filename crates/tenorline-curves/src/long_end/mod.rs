//! Curves that follow the market as far as it is liquid, and then bend towards an ultimate
//! forward rate: the two methods of Solvency II.

mod convergence;
mod inputs;
mod kernel;
mod smith_wilson;
mod tension;
mod ultimate_forward;

pub use smith_wilson::{SmithWilson, SmithWilsonCurve};
pub use ultimate_forward::{UltimateForward, UltimateForwardCurve};
