//! A filter and smoother that keep their digits under any start, the exact diffuse one included.
//!
//! No covariance is ever formed, subtracted or inverted. The state's error is a sum of independent
//! `sources`, which the `filter` only rotates, so a wide one never swamps a narrow one. The
//! `smoother` undoes those rotations, and `slopes` follows it back for the gradient.

mod filter;
mod slopes;
mod smoother;
mod sources;

pub(super) use filter::Filter;
