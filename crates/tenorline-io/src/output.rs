//! Writing files.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use tenorline_curves::{YieldHistory, maturity_label};

use crate::values::number::shift_point;
use crate::{Error, Result};

/// A history as CSV: `date,<maturities>` in percent, oldest first. Reading it as percent gives
/// back the same numbers exactly.
pub fn rates_to_csv(history: &YieldHistory) -> String {
    let mut csv = history
        .maturities()
        .iter()
        .fold(String::from("date"), |header, &maturity| header + "," + &maturity_label(maturity));
    for (date, rates) in history.dates().iter().zip(history.rates()) {
        let _ = write!(csv, "\n{date}");
        for rate in rates {
            csv.push(',');
            csv.extend(rate.map(|rate| shift_point(rate, 2)));
        }
    }
    csv + "\n"
}

/// Text as one CSV field. If a spreadsheet would run it as a formula, it gets the apostrophe that
/// keeps it text; the readers here take that off again.
///
/// ```
/// assert_eq!(tenorline_io::csv_text("=Bank, N.A."), "\"'=Bank, N.A.\"");
/// ```
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let text: Cow<str> = if is_formula { format!("'{text}").into() } else { text.into() };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}

/// Writes `content` to `path` whole or not at all: if it fails, an earlier file there is untouched.
///
/// # Errors
/// If the folder does not exist or cannot be written to, or the disk is full.
pub fn write_whole(path: impl AsRef<Path>, content: &[u8]) -> Result<()> {
    let path = path.as_ref();
    let write = || -> std::io::Result<()> {
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            // A device or a pipe cannot be replaced, only written to.
            return std::fs::write(path, content);
        }
        // A link keeps pointing at its file.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(std::io::Error::other("its folder does not exist"));
        }
        let mut file =
            tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
        existing
            .map(|existing| file.as_file().set_permissions(existing.permissions()))
            .transpose()?;
        file.write_all(content)?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| Error::new(path.display(), format!("cannot be written: {cause}")))
}
