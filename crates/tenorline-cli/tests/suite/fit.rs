//! `tenorline fit`.
