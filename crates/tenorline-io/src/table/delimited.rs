//! Text with commas, semicolons, tabs, bars or spaces between its cells.

use std::borrow::Cow;

use super::{Cell, Table};
use crate::values::{date, maturity, number};
use crate::{Result, Source, limits};

const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

pub(super) fn read(source: &Source, text: &str) -> Result<Table> {
    let text = text.trim_end_matches('\0');
    if text.contains('\0') {
        return Err(source.error("this is not a text file or an xlsx workbook"));
    }
    let text: Cow<str> = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    };
    // Excel's hint `sep=;` is taken, and the line is left as a title.
    let hinted = text
        .trim_start_matches('"')
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(|hint| DELIMITERS.contains(hint));
    let delimiter = hinted.unwrap_or_else(|| best_delimiter(&text));
    let mut table =
        Table { file: source.to_string(), delimiter: Some(delimiter), ..Table::default() };
    split(&text, delimiter, |line, fields| {
        let cells: Vec<Cell> = fields.take(limits::COLUMNS + 1).map(Cell::new).collect();
        table.check_size(line, cells.len())?;
        // An open quote swallows the lines after it, which would lose them in silence.
        let swallowed = |cell: &Cell| {
            cell.text.lines().skip(1).any(|line| {
                line.starts_with(|c: char| c.is_ascii_digit())
                    && line.contains(char::from(delimiter))
            })
        };
        match cells.iter().position(swallowed) {
            Some(column) => Err(source
                .error("a quotation mark opens here and runs on over the next lines")
                .at(line, Some(column + 1))),
            None => table.push(line, cells),
        }
    })?;
    Ok(table)
}

/// Calls `visit` with each record's line number and fields.
fn split(
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(usize, &mut dyn Iterator<Item = &str>) -> Result<()>,
) -> Result<()> {
    if delimiter == b' ' {
        return text
            .lines()
            .zip(1..)
            .try_for_each(|(line, number)| visit(number, &mut line.split_whitespace()));
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    // Reading valid text from memory cannot fail.
    while reader.read_record(&mut record).unwrap_or(false) {
        // A record's position is where the last one ended, before any blank lines.
        let blank = |at: &csv::Position| {
            text.as_bytes()[at.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count()
        };
        visit(
            record.position().map_or(0, |at| at.line() as usize + blank(at)),
            &mut record.iter(),
        )?;
    }
    Ok(())
}

/// The delimiter under which most cells are dates, numbers or maturities. Counting delimiters
/// instead would be misled by decimal commas.
fn best_delimiter(text: &str) -> u8 {
    let head = &text[..(0..=text.len().min(1 << 16))
        .rev()
        .find(|&end| text.is_char_boundary(end))
        .unwrap_or(0)];
    let score = |delimiter: u8| {
        let mut total = 0;
        let _ = split(head, delimiter, |_, fields| {
            let cells: Vec<Cell> = fields.map(Cell::new).collect();
            let known = |cell: &&Cell| {
                number::is_number(cell)
                    || date::spelled(&cell.text).is_some()
                    || maturity::parse_maturity(&cell.text).is_some()
            };
            // A cell that still holds another delimiter shows that the split was in the wrong places.
            let stray = |cell: &&Cell| cell.text.contains(['\t', ';', '|']);
            total += if cells.len() > 1 {
                (1 + cells.iter().filter(known).count())
                    .saturating_sub(cells.iter().filter(stray).count())
            } else {
                0
            };
            Ok(())
        });
        total
    };
    let (best, delimiter) = DELIMITERS
        .iter()
        .rev()
        .map(|&delimiter| (score(delimiter), delimiter))
        .max_by_key(|scored| scored.0)
        .unwrap_or((0, b','));
    // Columns set off by spaces have a comma only within numbers, and no other delimiter.
    let spaced = |line: &str| {
        line.split_whitespace()
            .all(|field| !field.contains([',', ';', '|']) || number::is_number(&Cell::new(field)))
    };
    let lines = head.lines().count();
    if score(b' ') > best
        && delimiter != b'\t'
        && 2 * head.lines().filter(|line| spaced(line)).count() > lines
        || best == 0
    {
        b' '
    } else {
        delimiter
    }
}
