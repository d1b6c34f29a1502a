//! The first step of reading: bytes to rows of cells.
//!
//! Text is read as a stream, and read again where a question needs the whole file. Only a sheet, or
//! a table that has to be turned, is held in memory.

pub(crate) mod bytes;
mod delimiter;
mod grid;
pub(crate) mod lines;
mod merged;
pub(crate) mod row;
pub(crate) mod sheets;
pub(crate) mod table;
