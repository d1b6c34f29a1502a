//! The third step of reading: from the cells of planned columns to typed values.
//!
//! Each of these reads one cell at a time. At the first that can be read in two ways, it looks
//! through the whole file for evidence, and decides once for all.

pub(crate) mod amounts;
pub(crate) mod dates;
pub(crate) mod money;
pub(crate) mod names;
pub(crate) mod rates;
pub(crate) mod words;
