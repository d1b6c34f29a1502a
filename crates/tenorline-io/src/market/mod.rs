//! Files on named indices: market quotes, fixings, and swaps to value.

mod conventions;
mod fixings;
mod indices;
mod quotes;
mod recognise;
pub(crate) mod spellings;
mod swaps;
mod terms;

pub use self::quotes::{MarketQuotes, QuoteRow};
pub(crate) use self::recognise::{holds_fixings, quotes_or_swaps};
pub use self::swaps::SwapRow;
use crate::cells::row::Row;
use crate::error::Error;
use crate::plan::body::Body;

/// The text of a cell, unless the table has no such column or the cell is blank.
fn filled(row: &Row, column: Option<usize>) -> Option<&str> {
    column.map(|column| row.cell(column)).filter(|cell| !cell.is_missing()).map(|cell| cell.text)
}

/// An error in a `row` that no single cell is to blame for.
fn row_error(body: &Body, row: &Row, cause: impl std::fmt::Display) -> Error {
    Error::new(&body.table.file, cause).at(row.line, None)
}

/// The error for a cell that must hold a `thing`.
fn missing(body: &Body, row: &Row, column: usize, thing: &str) -> Error {
    body.table.error(
        row.line,
        column,
        format!("the {thing} is missing; give one, or remove the row"),
    )
}
