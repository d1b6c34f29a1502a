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
    let mut csv = String::from("date");
    for &maturity in history.maturities() {
        csv.extend([",", &maturity_label(maturity)]);
    }
    for (date, rates) in history.dates().iter().zip(history.rates()) {
        let _ = write!(csv, "\n{date}");
        for rate in rates {
            csv.push(',');
            if let Some(rate) = *rate {
                push_percent(&mut csv, rate);
            }
        }
    }
    csv + "\n"
}

/// Adds a `rate` in percent, in its shortest digits. Quoted rates have few, and need no search for them.
fn push_percent(csv: &mut String, rate: f64) {
    const PLACES: usize = 8;
    const PER_PERCENT: u64 = 10_u64.pow(PLACES as u32);
    let steps = (rate.abs() * 1e10 + 0.5) as u64;
    if steps as f64 / 1e10 != rate.abs() {
        return csv.push_str(&shift_point(rate, 2));
    }
    let digit = |value: u64| char::from(b'0' + (value % 10) as u8);
    let (whole, mut rest) = (steps / PER_PERCENT, steps % PER_PERCENT);
    csv.extend((rate < 0.0).then_some('-'));
    csv.extend((whole >= 10).then(|| digit(whole / 10)));
    csv.push(digit(whole));
    csv.extend((rest > 0).then_some('.'));
    while rest > 0 {
        csv.push(digit(rest * 10 / PER_PERCENT));
        rest = rest * 10 % PER_PERCENT;
    }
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
