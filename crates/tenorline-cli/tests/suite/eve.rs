//! `tenorline eve`.
