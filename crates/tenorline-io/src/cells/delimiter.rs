//! Telling what separates the cells of a text file.

use super::lines::{Lines, SPACES};
use super::row::Row;
use crate::values::cell::Cell;
use crate::values::date::Spelled;
use crate::values::maturity::Tenor;
use crate::values::number::is_number;

const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

/// How many rows, and how many cells in all, are looked at.
const ROWS: usize = 300;
const CELLS: usize = 3000;

/// The delimiter that a `sep=` line names, or else the one under which most cells of the file's
/// `head` are dates, numbers or maturities. Counting delimiters would be misled by decimal commas.
pub(super) fn find(head: &[u8]) -> u8 {
    let text = String::from_utf8_lossy(head);
    if let Some(named) = named_by_hint(&text) {
        return named;
    }
    let head = &head[..sample_length(head)];
    let (mut best, mut best_score) = (SPACES, 0);
    for delimiter in DELIMITERS.into_iter().filter(|delimiter| head.contains(delimiter)) {
        let score = score(head, delimiter);
        if score > best_score {
            (best, best_score) = (delimiter, score);
        }
    }
    let could_be_spaced = best != b'\t' && is_mostly_spaced(&String::from_utf8_lossy(head));
    if could_be_spaced && score(head, SPACES) > best_score { SPACES } else { best }
}

pub(super) fn name(delimiter: u8) -> &'static str {
    match delimiter {
        b'\t' => "tabs",
        b';' => "semicolons",
        b',' => "commas",
        b'|' => "bars",
        _ => "spaces",
    }
}

fn named_by_hint(text: &str) -> Option<u8> {
    let rest = text.trim_start_matches(['\u{feff}', '"']).strip_prefix("sep=")?;
    rest.bytes().next().filter(|named| DELIMITERS.contains(named))
}

/// The length of the first lines that hold enough to judge by.
fn sample_length(head: &[u8]) -> usize {
    let (mut rows, mut cells) = (0, 0);
    for (at, byte) in head.iter().enumerate() {
        cells += usize::from(DELIMITERS.contains(byte));
        if matches!(byte, b'\n' | b'\r') {
            rows += 1;
            if rows >= 2 * ROWS || rows >= 60 && cells >= CELLS {
                return at;
            }
        }
    }
    head.len()
}

fn score(head: &[u8], delimiter: u8) -> usize {
    let is_known = |cell: &Cell| {
        is_number(*cell)
            || Spelled::written(cell.text).is_some()
            || Tenor::find(cell.text).is_some()
    };
    // A cell that still holds another delimiter shows that the split was in the wrong places.
    let is_stray = |cell: &Cell| cell.text.contains(['\t', ';', '|']);
    let (mut lines, mut row, mut total) = (Lines::new("", head, delimiter), Row::default(), 0);
    loop {
        match lines.next(&mut row) {
            Ok(true) if row.len() > 1 => {
                let known = 1 + row.cells().filter(is_known).count();
                total += known.saturating_sub(row.cells().filter(is_stray).count());
            }
            Ok(true) => {}
            Ok(false) => return total,
            // The fault is for the reading itself to report.
            Err(_) => return total.max(1),
        }
    }
}

/// Columns set off by spaces have a comma only within numbers, and no other delimiter.
fn is_mostly_spaced(text: &str) -> bool {
    let is_whole = |field: &str| !field.contains([',', ';', '|']) || is_number(Cell::new(field));
    let lines = || text.split(['\n', '\r']).filter(|line| !line.is_empty());
    2 * lines().filter(|line| line.split_whitespace().all(is_whole)).count() > lines().count()
}
