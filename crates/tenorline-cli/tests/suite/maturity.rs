//! `tenorline maturity`.
