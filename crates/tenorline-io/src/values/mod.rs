//! What the text of one cell can mean. Where that is not enough to tell, `columns` asks the whole file.

pub(crate) mod bucket;
pub(crate) mod cell;
pub(crate) mod date;
pub(crate) mod maturity;
pub(crate) mod meaning;
pub(crate) mod name;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod unit;
pub(crate) mod words;
