//! The records of an xls stream, and the numbers and strings within them.

use encoding_rs::Encoding;

use crate::workbook::fault::Fault;

const CONTINUE: u16 = 0x003c;

/// How strings are stored.
#[derive(Clone, Copy)]
pub(super) enum Charset {
    /// Excel 97 and later: UTF-16, or its low bytes alone.
    Unicode,
    /// Excel 5 and 95.
    CodePage(&'static Encoding),
}

/// A cursor in one record, which runs on through the CONTINUE records after it.
pub(super) struct Record<'a> {
    pub kind: u16,
    /// What is left of the present piece.
    body: &'a [u8],
    /// The stream after that piece.
    after: &'a [u8],
}

impl<'a> Record<'a> {
    /// The record at the start of `stream`.
    pub(super) fn first(stream: &'a [u8]) -> Result<Self, Fault> {
        let cut_off = || Fault::damaged("it is cut off");
        let (header, rest) = stream.split_first_chunk::<4>().ok_or_else(cut_off)?;
        let length = u16::from_le_bytes([header[2], header[3]]);
        let (body, after) = rest.split_at_checked(length.into()).ok_or_else(cut_off)?;
        Ok(Self { kind: u16::from_le_bytes([header[0], header[1]]), body, after })
    }

    pub(super) fn next(&self) -> Result<Self, Fault> {
        Self::first(self.after)
    }

    /// The stream after the present piece.
    pub(super) fn after(&self) -> &'a [u8] {
        self.after
    }

    /// How many bytes are left in the present piece.
    pub(super) fn left(&self) -> usize {
        self.body.len()
    }

    /// Whether there is more to read, in this piece or a further one.
    pub(super) fn has_more(&mut self) -> bool {
        while self.body.is_empty() {
            match self.next() {
                Ok(piece) if piece.kind == CONTINUE => {
                    (self.body, self.after) = (piece.body, piece.after);
                }
                _ => return false,
            }
        }
        true
    }

    /// The next `most` bytes, or fewer if the piece ends first.
    fn take(&mut self, most: usize) -> Result<&'a [u8], Fault> {
        if !self.has_more() {
            return Err(self.too_short());
        }
        let (taken, rest) = self.body.split_at(most.min(self.body.len()));
        self.body = rest;
        Ok(taken)
    }

    fn too_short(&self) -> Fault {
        Fault::damaged(format!("a record of type {:#06x} is too short", self.kind))
    }

    pub(super) fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        self.take(N)?.try_into().map_err(|_| self.too_short())
    }

    pub(super) fn u8(&mut self) -> Result<u8, Fault> {
        self.bytes().map(u8::from_le_bytes)
    }

    pub(super) fn u16(&mut self) -> Result<u16, Fault> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub(super) fn u32(&mut self) -> Result<u32, Fault> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn skip(&mut self, mut count: usize) -> Result<(), Fault> {
        while count > 0 {
            count -= self.take(count)?.len();
        }
        Ok(())
    }

    /// A string that starts with its length in one byte.
    pub(super) fn short_string(&mut self, charset: Charset) -> Result<String, Fault> {
        let length = self.u8()?;
        self.characters(length.into(), charset)
    }

    /// A string that starts with its length in two bytes.
    pub(super) fn string(&mut self, charset: Charset) -> Result<String, Fault> {
        let length = self.u16()?;
        self.characters(length.into(), charset)
    }

    fn characters(&mut self, length: usize, charset: Charset) -> Result<String, Fault> {
        match charset {
            // Some writers end an empty string before its flags.
            _ if length == 0 && !self.has_more() => Ok(String::new()),
            Charset::Unicode => self.unicode(length),
            Charset::CodePage(encoding) => {
                let mut bytes = Vec::new();
                while bytes.len() < length {
                    bytes.extend(self.take(length - bytes.len())?);
                }
                Ok(encoding.decode_without_bom_handling(&bytes).0.into())
            }
        }
    }

    /// The XLUnicodeRichExtendedString of MS-XLS, after its length.
    fn unicode(&mut self, length: usize) -> Result<String, Fault> {
        const WIDE: u8 = 1;
        const HAS_PHONETICS: u8 = 4;
        const HAS_RUNS: u8 = 8;
        let mut flags = self.u8()?;
        let run_bytes = if flags & HAS_RUNS == 0 { 0 } else { 4 * usize::from(self.u16()?) };
        let phonetic_bytes = if flags & HAS_PHONETICS == 0 { 0 } else { self.u32()? as usize };
        let mut units = Vec::with_capacity(length);
        while units.len() < length {
            // Each further piece says anew how wide its characters are.
            if self.body.is_empty() {
                flags = self.u8()?;
            } else if flags & WIDE == 0 {
                units.push(self.u8()?.into());
            } else {
                units.push(self.u16()?);
            }
        }
        self.skip(run_bytes)?;
        self.skip(phonetic_bytes)?;
        Ok(String::from_utf16_lossy(&units))
    }
}
