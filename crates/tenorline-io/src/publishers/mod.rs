//! What publishers' codes and layouts say about a file.
//!
//! A publisher is entries in the tables of `codes` and `layouts`. Nothing else knows any by name.

mod codes;
mod layouts;
mod pattern;

use tenorline_curves::Convention;

pub(crate) use self::codes::Code;
pub(crate) use self::layouts::{Layout, prefer_sheets};
use crate::choices::Unit;

/// A curve that someone publishes.
#[derive(Debug, PartialEq)]
pub(crate) struct Published {
    pub publisher: &'static str,
    /// The name of the family. A code's `{family}` is added to it.
    pub family: &'static str,
    /// Whether its series must not be merged with those of another family that says the same.
    pub stands_alone: bool,
    /// For parameters, the zero rates that they give.
    pub convention: Option<Convention>,
    pub unit: Option<Unit>,
    pub are_swaps: bool,
    /// Whether the signs are unmistakable, so that the convention holds over the user's.
    pub is_certain: bool,
}
