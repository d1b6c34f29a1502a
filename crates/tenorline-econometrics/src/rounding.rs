//! What is too small to tell from rounding. Every limit is a share, so none depends on units.

/// A length below this share of the numbers that it was computed from is rounding noise.
pub(crate) const OF_LENGTH: f64 = 16.0 * f64::EPSILON;
/// The same for a variance that comes from sums of products, where the squares themselves round.
pub(crate) const OF_VARIANCE: f64 = 1e-14;
/// A vector with less than this share of its length outside the span of others depends on them.
/// Rounding leaves about 1e-15 of a truly dependent column; NIST's Filip, a fair problem, has 1e-9.
pub(crate) const COLLINEAR: f64 = 1e-12;
