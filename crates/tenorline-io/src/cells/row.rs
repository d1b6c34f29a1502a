//! One row of a table.

use std::ops::Range;

use crate::values::cell::Cell;

/// Which encodings some text was found to be in, beyond ASCII.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Encodings {
    pub utf8: bool,
    /// Bytes that are not UTF-8, and were read as Windows-1252.
    pub legacy: bool,
}

/// A row's cells in one text, with one byte between neighbours. The same row is filled again and
/// again, so reading allocates nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// Where it starts in the file, from 1.
    pub line: usize,
    /// Roughly the share of the file that has been read with it.
    pub progress: f32,
    pub encodings: Encodings,
    pub(super) text: String,
    /// Where each cell ends.
    ends: Vec<u32>,
    /// Which cells are [exact](Cell::exact); empty in a row that was split from text.
    exact: Vec<bool>,
}

impl Row {
    /// How many cells it had in the file, empty ones included.
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    fn range(&self, column: usize) -> Range<usize> {
        match self.ends.get(..=column) {
            Some(&[.., before, end]) => before as usize + 1..end as usize,
            Some(&[end]) => 0..end as usize,
            _ => 0..0,
        }
    }

    /// An empty cell beyond its end.
    #[inline]
    pub(crate) fn cell(&self, column: usize) -> Cell<'_> {
        let raw = self.raw(column);
        if raw.exact { raw } else { Cell::new(raw.text) }
    }

    #[inline]
    pub(crate) fn text(&self, column: usize) -> &str {
        self.cell(column).text
    }

    /// A cell as it was written, with any space around it.
    #[inline(always)]
    pub(crate) fn bytes(&self, column: usize) -> &[u8] {
        self.text.as_bytes().get(self.range(column)).unwrap_or_default()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell<'_>> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// The texts of the cells that are not empty.
    pub(crate) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells().map(|cell| cell.text).filter(|text| !text.is_empty())
    }

    pub(crate) fn is_blank(&self) -> bool {
        !self.text.starts_with(|c: char| c.is_ascii_alphanumeric())
            && self.filled().next().is_none()
    }

    /// Whether the two have the same texts in the same places.
    #[inline]
    pub(crate) fn repeats(&self, other: &Self) -> bool {
        if let (Some(own), Some(others)) = (self.text.bytes().next(), other.text.bytes().next())
            && own != others
            && own.is_ascii_alphanumeric()
            && others.is_ascii_alphanumeric()
        {
            return false;
        }
        (0..self.len().max(other.len())).all(|column| self.text(column) == other.text(column))
    }

    /// Roughly the memory that it takes.
    pub(crate) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..]) + self.exact.len()
    }

    /// A cell with the space around it.
    #[inline]
    pub(super) fn raw(&self, column: usize) -> Cell<'_> {
        Cell { text: &self.text[self.range(column)], exact: self.exact.get(column) == Some(&true) }
    }

    pub(super) fn restart(&mut self, line: usize) {
        self.line = line;
        self.encodings = Encodings::default();
        self.text.clear();
        self.ends.clear();
        self.exact.clear();
    }

    pub(super) fn push(&mut self, cell: Cell) {
        if !self.ends.is_empty() {
            self.text.push('\t');
        }
        self.text.push_str(cell.text);
        self.ends.push(self.text.len() as u32);
        self.exact.push(cell.exact);
    }

    /// Makes cells of the text between each `delimiter`.
    pub(super) fn split_at(&mut self, delimiter: u8) {
        let mut ends = std::mem::take(&mut self.ends);
        let (words, tail) = self.text.as_bytes().as_chunks::<8>();
        let mut last = [0; 8];
        last[..tail.len()].copy_from_slice(tail);
        let mut start = 0;
        let mut search = |word: [u8; 8]| {
            let mut found = bytes_equal_to(delimiter, u64::from_le_bytes(word));
            while found != 0 {
                ends.push(start + found.trailing_zeros() / 8);
                found &= found - 1;
            }
            start += 8;
        };
        words.iter().copied().for_each(&mut search);
        search(last);
        ends.push(self.text.len() as u32);
        self.ends = ends;
    }

    /// Makes cells of the text between runs of spaces, with the help of a `spare` string.
    pub(super) fn split_at_spaces(&mut self, spare: &mut String) {
        std::mem::swap(&mut self.text, spare);
        self.text.clear();
        for text in spare.split_whitespace() {
            self.push(Cell { text, exact: false });
        }
    }
}

/// Has the top bit set in each byte where `word` has `byte`, so that eight are searched at once.
fn bytes_equal_to(byte: u8, word: u64) -> u64 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    let differences = word ^ u64::from_ne_bytes([byte; 8]);
    // Adding carries into the top bit of every byte whose low bits are not all zero.
    !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS)
}
