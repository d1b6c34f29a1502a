//! The zip file around an xlsx or ods workbook.

use std::collections::HashMap;
use std::io::{BufReader, Cursor, Read};

use zip::ZipArchive;
use zip::read::ZipFile;

use super::fault::{Fault, quoted};
use super::xml::Xml;
use crate::limits;

/// Enough for each sheet to have its drawings, comments and settings.
const MOST_PARTS: usize = 10 * limits::WORKBOOK_SHEETS;

const DIRECTORY_BYTES: u64 = 32 << 20;

type Entry<'p, 'a> = ZipFile<'p, Cursor<&'a [u8]>>;

/// The XML of one part, as it is unpacked.
pub(super) type PartXml<'p, 'a> = Xml<BufReader<Entry<'p, 'a>>>;

/// Counts what is unpacked, since an entry can understate its size.
pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// By [`key`].
    indices: HashMap<Vec<u8>, usize>,
    bytes_left: u64,
}

impl<'a> Package<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        check_directory(bytes)?;
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(Fault::damaged)?;
        let indices = archive.file_names_raw().map(key).zip(0..).collect();
        Ok(Self { archive, indices, bytes_left: limits::WORKBOOK_UNPACKED_BYTES })
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.indices.contains_key(&key(part.as_bytes()))
    }

    /// Gives a part's XML to `read`.
    pub(super) fn read_xml<T>(
        &mut self,
        part: &str,
        read: impl FnOnce(&mut PartXml<'_, 'a>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let bytes_left = self.bytes_left;
        let mut xml = Xml::new(BufReader::new(self.entry(part)?), bytes_left);
        let outcome = read(&mut xml);
        let unpacked = xml.position();
        drop(xml);
        self.bytes_left = bytes_left.saturating_sub(unpacked);
        outcome
    }

    /// The whole of a part.
    pub(super) fn read_bytes(&mut self, part: &str) -> Result<Vec<u8>, Fault> {
        let entry = self.entry(part)?;
        let size = entry.size();
        let mut bytes = Vec::with_capacity(size as usize + 1);
        entry.take(size + 1).read_to_end(&mut bytes).map_err(Fault::damaged)?;
        if bytes.len() as u64 > size {
            return Err(Fault::damaged(format!("the part {} understates its size", quoted(part))));
        }
        self.bytes_left -= size;
        Ok(bytes)
    }

    fn entry(&mut self, part: &str) -> Result<Entry<'_, 'a>, Fault> {
        let Some(&index) = self.indices.get(&key(part.as_bytes())) else {
            return Err(Fault::damaged(format!("the part {} is missing", quoted(part))));
        };
        if self.archive.by_index_raw(index).map_err(Fault::damaged)?.encrypted() {
            return Err(Fault::Password);
        }
        let entry = self.archive.by_index(index).map_err(Fault::damaged)?;
        if entry.size() > self.bytes_left {
            return Err(Fault::unpacks_too_far());
        }
        Ok(entry)
    }
}

/// Parts are found whatever the case of their names and the direction of their slashes.
pub(super) fn key(name: &[u8]) -> Vec<u8> {
    name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte.to_ascii_lowercase() }).collect()
}

/// The zip crate holds the directory at several times its size, so its entries are measured first.
fn check_directory(bytes: &[u8]) -> Result<(), Fault> {
    const HEADER_BYTES: usize = 46;
    let mut parts = 0;
    let mut size = 0;
    for header in bytes.windows(HEADER_BYTES).filter(|header| header.starts_with(b"PK\x01\x02")) {
        parts += 1;
        // The lengths of the name, the extra field and the comment.
        for at in [28, 30, 32] {
            size += u64::from(u16::from_le_bytes([header[at], header[at + 1]]));
        }
    }
    if parts > MOST_PARTS {
        Err(Fault::over_limit(format!("{MOST_PARTS} parts")))
    } else if size > DIRECTORY_BYTES {
        Err(Fault::over_limit(format!("{} MiB for the names of its parts", DIRECTORY_BYTES >> 20)))
    } else {
        Ok(())
    }
}
