//! The second step of reading: from cells to a plan that says what each column is.

pub(crate) mod account;
pub(crate) mod body;
pub(crate) mod dates;
pub(crate) mod draft;
pub(crate) mod head;
pub(crate) mod header;
mod records;
