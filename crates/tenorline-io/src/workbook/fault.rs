//! Why a workbook cannot be read, and what to do about it.

use std::fmt::Display;

use crate::limits;

#[derive(Debug)]
pub(super) enum Fault {
    /// With what is wrong.
    Damaged(String),
    /// With the limit and its unit.
    OverLimit(String),
    Password,
    Xlsb,
    /// A zip file that is no office document.
    PlainZip,
    /// An office document that is no spreadsheet.
    OtherDocument,
}

impl Fault {
    pub(super) fn damaged(cause: impl Display) -> Self {
        Self::Damaged(shortened(&cause.to_string(), 200))
    }

    pub(super) fn over_limit(limit: impl Display) -> Self {
        Self::OverLimit(limit.to_string())
    }

    pub(super) fn unpacks_too_far() -> Self {
        Self::over_limit(format!("{} MiB when unpacked", limits::WORKBOOK_UNPACKED_BYTES >> 20))
    }

    pub(super) fn too_many_sheets() -> Self {
        Self::over_limit(format!("{} sheets", limits::WORKBOOK_SHEETS))
    }

    /// The cause and its remedy. The `subject` is the workbook or one of its sheets.
    pub(super) fn message(&self, subject: &str) -> String {
        match self {
            Self::Damaged(cause) => format!(
                "{subject} is damaged: {cause}; get the file again, or open it in a spreadsheet \
                 program and save a new copy"
            ),
            Self::OverLimit(limit) => format!(
                "{subject} is over the limit of {limit}; copy the table that you need to a new \
                 workbook, or save it as CSV"
            ),
            Self::Password => format!(
                "{subject} is protected by a password; remove the protection and save a copy, or \
                 save the sheet as CSV"
            ),
            Self::Xlsb => "this is a binary workbook (xlsb); save it as xlsx or CSV".into(),
            Self::PlainZip => {
                "this zip file is not a workbook; unpack it and name the file within it".into()
            }
            Self::OtherDocument => {
                "this document is not a workbook; copy its table to one, or to a CSV file".into()
            }
        }
    }
}

/// Text from the file, fit for a message.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// At most `length` characters, on one line.
fn shortened(text: &str, length: usize) -> String {
    let printable = |character: char| if character.is_control() { ' ' } else { character };
    let mut short: String = text.chars().take(length).map(printable).collect();
    if text.chars().nth(length).is_some() {
        short.push('…');
    }
    short
}
