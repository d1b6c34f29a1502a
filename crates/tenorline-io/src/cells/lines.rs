//! Delimited text, a row at a time.
//!
//! A line without a quotation mark is split where it lies, which is about twice as fast as a CSV
//! parser's copy. csv-core takes the others.

use std::io::BufRead;

use csv_core::ReadRecordResult;
use encoding_rs::WINDOWS_1252;

use super::row::{Encodings, Row};
use crate::error::{Error, Result, over_limit};
use crate::limits;
use crate::values::cell::Cell;

/// The delimiter that stands for runs of spaces.
pub(crate) const SPACES: u8 = b' ';

pub(crate) struct Lines<'a, R> {
    file: &'a str,
    input: R,
    delimiter: u8,
    /// `None` where a quotation mark is a character like any other.
    quotes: Option<Box<Quotes>>,
    /// The last line that was read, and its number.
    bytes: Vec<u8>,
    line: usize,
    ended_on_return: bool,
    /// How many cells the last row had.
    last_length: usize,
    seen: Encodings,
    spare: String,
}

impl<'a, R: BufRead> Lines<'a, R> {
    pub(crate) fn new(file: &'a str, input: R, delimiter: u8) -> Self {
        let quotes = (delimiter != SPACES).then(|| Box::new(Quotes::new(delimiter)));
        Self { quotes, ..Self::without_quotes(file, input, delimiter) }
    }

    pub(crate) fn without_quotes(file: &'a str, input: R, delimiter: u8) -> Self {
        Self {
            file,
            input,
            delimiter,
            quotes: None,
            bytes: Vec::new(),
            line: 0,
            ended_on_return: false,
            last_length: 0,
            seen: Encodings::default(),
            spare: String::new(),
        }
    }

    /// Fills `row` with the next one that holds anything. Returns `false` at the end.
    pub(crate) fn next(&mut self, row: &mut Row) -> Result<bool> {
        while self.read_line()? {
            if self.bytes.is_empty() {
                continue;
            }
            row.restart(self.line);
            let is_simple = self.take_if_simple(row);
            if !is_simple {
                self.decode(row)?;
            }
            match self.quotes.take_if(|_| !is_simple && self.bytes.contains(&b'"')) {
                Some(mut quotes) => {
                    self.split_quoted(&mut quotes, row)?;
                    self.quotes = Some(quotes);
                }
                None if self.delimiter == SPACES => row.split_at_spaces(&mut self.spare),
                None => row.split_at(self.delimiter),
            }
            if row.len() > limits::COLUMNS {
                return Err(self.error(over_limit("the table is", limits::COLUMNS, "columns")));
            }
            if !row.is_blank() {
                self.last_length = row.len();
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads up to the next line feed, carriage return or both. Returns `false` at the end.
    fn read_line(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.line += 1;
        loop {
            let buffer = self.input.fill_buf().map_err(|cause| Error::new(self.file, cause))?;
            if buffer.is_empty() {
                if self.bytes.is_empty() {
                    return Ok(false);
                }
                break;
            }
            if std::mem::take(&mut self.ended_on_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            self.bytes.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.ended_on_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            if self.bytes.len() > limits::ROW_BYTES {
                return Err(self.row_too_long());
            }
            if end.is_some() {
                break;
            }
        }
        if self.line > limits::ROWS {
            return Err(self.error(over_limit("the table is", limits::ROWS, "rows")));
        }
        Ok(true)
    }

    /// Makes the line the row's text, if it is ASCII without quotation marks or zeros.
    fn take_if_simple(&self, row: &mut Row) -> bool {
        // Without an early exit, the loop takes many bytes at a time.
        let is_special = |byte: u8| (byte == b'"') | (byte == 0) | (byte >= 0x80);
        if self.bytes.iter().fold(false, |found, &byte| found | is_special(byte)) {
            return false;
        }
        std::str::from_utf8(&self.bytes).map(|text| row.text.push_str(text)).is_ok()
    }

    /// Adds the line to the row's text, as UTF-8 where it is valid and as Windows-1252 elsewhere.
    fn decode(&mut self, row: &mut Row) -> Result<()> {
        let mut bytes = &self.bytes[..];
        if let Some(zero) = memchr::memchr(0, bytes) {
            if bytes[zero..].iter().any(|&byte| byte != 0) {
                return Err(self.error("this is not a text file or a workbook; save it as CSV"));
            }
            bytes = &bytes[..zero];
        }
        if let Some(rest) = bytes.strip_prefix("\u{feff}".as_bytes()) {
            (bytes, row.encodings.utf8) = (rest, true);
        }
        let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        if let Ok(text) = std::str::from_utf8(bytes) {
            row.text.push_str(text);
            row.encodings.utf8 |= !text.is_ascii();
        } else if self.seen.legacy && !self.seen.utf8 {
            // Two bytes of Windows-1252 can be valid UTF-8 by chance.
            row.text.push_str(&legacy(bytes));
            row.encodings.legacy = true;
        } else {
            for chunk in bytes.utf8_chunks() {
                row.text.extend([chunk.valid(), &legacy(chunk.invalid())]);
                row.encodings.utf8 |= !chunk.valid().is_ascii();
            }
            row.encodings.legacy = true;
        }
        self.seen.utf8 |= row.encodings.utf8;
        self.seen.legacy |= row.encodings.legacy;
        Ok(())
    }

    /// Splits a row with quotation marks, reading on while one is open.
    fn split_quoted(&mut self, quotes: &mut Quotes, row: &mut Row) -> Result<()> {
        quotes.restart();
        let mut swallowed_cells = false;
        loop {
            row.text.push('\n');
            let is_complete = quotes.feed(row.text.as_bytes());
            row.text.clear();
            if is_complete {
                break;
            }
            // An open quote swallows the lines after it, which would lose them in silence.
            let cause =
                "a quotation mark opens here and runs on over the next lines; close or remove it";
            let runs_on = Error::new(self.file, cause).at(row.line, Some(quotes.cells + 1));
            if !self.read_line()? {
                if swallowed_cells {
                    return Err(runs_on);
                }
                quotes.feed(b"");
                break;
            }
            let cells = 1 + memchr::memchr_iter(self.delimiter, &self.bytes).count();
            let starts_with_digit = self.bytes.first().is_some_and(u8::is_ascii_digit);
            let is_a_row = cells > 1 && starts_with_digit || cells > 3 && cells == self.last_length;
            if is_a_row || quotes.length > limits::ROW_BYTES || quotes.cells > limits::COLUMNS {
                return Err(runs_on);
            }
            swallowed_cells |= cells > 1;
            self.decode(row)?;
        }
        quotes.fill(row);
        Ok(())
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(self.file, cause).at(self.line, None)
    }

    fn row_too_long(&self) -> Error {
        let limit = limits::ROW_BYTES >> 20;
        self.error(format!(
            "this row is over the limit of {limit} MiB; give a table with one record on each line"
        ))
    }
}

/// A CSV parser with the buffers that it fills.
struct Quotes {
    parser: csv_core::Reader,
    text: Vec<u8>,
    length: usize,
    ends: Vec<usize>,
    cells: usize,
}

impl Quotes {
    fn new(delimiter: u8) -> Self {
        let parser = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
        Self { parser, text: Vec::new(), length: 0, ends: Vec::new(), cells: 0 }
    }

    fn restart(&mut self) {
        (self.length, self.cells) = (0, 0);
    }

    /// Parses one more line, or with none the end of the file. Returns whether the row is complete.
    fn feed(&mut self, line: &[u8]) -> bool {
        // With room for the most that the line can give, one call takes all of it.
        self.text.resize(self.text.len().max(self.length + line.len() + 1), 0);
        self.ends.resize(self.ends.len().max(self.cells + line.len() + 1), 0);
        let (text, ends) = (&mut self.text[self.length..], &mut self.ends[self.cells..]);
        let (outcome, _, length, cells) = self.parser.read_record(line, text, ends);
        self.length += length;
        self.cells += cells;
        outcome != ReadRecordResult::InputEmpty
    }

    fn fill(&self, row: &mut Row) {
        // Taking quotes and delimiters out of valid text leaves it valid.
        let text = std::str::from_utf8(&self.text[..self.length]).unwrap_or_default();
        let mut start = 0;
        for &end in &self.ends[..self.cells] {
            row.push(Cell { text: text.get(start..end).unwrap_or_default(), exact: false });
            start = end;
        }
    }
}
