//! A file's bytes, unpacked and within the limits.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

use crate::error::Result;
use crate::limits;
use crate::source::Source;

const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const BUFFER: usize = 1 << 16;

pub(crate) type Stream<'a> = Box<dyn BufRead + 'a>;

/// The same source in a form that can be opened more than once.
pub(crate) fn rereadable(source: &Source) -> Result<Source> {
    if source.size().map_err(|cause| source.error(cause))?.is_some() {
        return Ok(source.clone());
    }
    let pipe = source.raw().map_err(|cause| source.error(cause))?;
    Ok(source.holding(hold(source, pipe, "what comes through a pipe is")?))
}

/// The content, unpacked if it is gzipped.
pub(crate) fn open(source: &Source) -> Result<Stream<'_>> {
    open_counting(source, None)
}

/// The same, adding the stored bytes that it takes to a `count`.
fn open_counting<'a>(source: &'a Source, count: Option<&'a Cell<u64>>) -> Result<Stream<'a>> {
    let open = || -> io::Result<Stream<'a>> {
        if source.size()?.is_some_and(|size| size > limits::FILE_BYTES) {
            return Err(too_large("the file is", limits::FILE_BYTES));
        }
        let mut stream = BufReader::with_capacity(BUFFER, Counted { inner: source.raw()?, count });
        if !stream.fill_buf()?.starts_with(&GZIP_MARK) {
            return Ok(Box::new(stream));
        }
        let members = Members(Some(GzDecoder::new(stream)));
        let unpacked = Limited::new(members, "its unpacked size is", limits::UNPACKED_BYTES);
        Ok(Box::new(BufReader::with_capacity(BUFFER, unpacked)))
    };
    open().map_err(|cause| source.error(cause))
}

/// Up to `count` bytes from the start of a `stream`.
pub(crate) fn first(source: &Source, stream: impl Read, count: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(count).read_to_end(&mut bytes).map_err(|cause| source.error(cause))?;
    Ok(bytes)
}

/// All of a `stream`, if it is small enough to be held in memory.
pub(crate) fn hold(source: &Source, stream: impl Read, what: &'static str) -> Result<Vec<u8>> {
    let mut bytes = first(source, Limited::new(stream, what, limits::WORKBOOK_BYTES), u64::MAX)?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// Whether a file that begins with these bytes holds a JSON object.
pub(crate) fn is_json(start: &[u8]) -> bool {
    let text = start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(start).trim_ascii_start();
    text.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
}

/// The byte order, if the `first` bytes are UTF-16.
pub(crate) fn utf16_order(first: &[u8]) -> Option<&'static Encoding> {
    // Without a mark, UTF-16 shows as a zero byte beside nearly every character.
    let head = &first[..first.len().min(400)];
    let has_zeros = |offset: usize| {
        4 * head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    match (head, has_zeros(0), has_zeros(1)) {
        ([0xff, 0xfe, ..], ..) | (_, false, true) => Some(UTF_16LE),
        ([0xfe, 0xff, ..], ..) | (_, true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// The content as bytes of UTF-8 or of a code page, given its `utf16` byte order if it has one.
/// The stored bytes that it takes are added to a `count`.
pub(crate) fn open_text<'a>(
    source: &'a Source,
    utf16: Option<&'static Encoding>,
    count: Option<&'a Cell<u64>>,
) -> Result<Stream<'a>> {
    let stream = open_counting(source, count)?;
    if utf16.is_none() {
        return Ok(stream);
    }
    let decoded = DecodeReaderBytesBuilder::new().encoding(utf16).build(stream);
    Ok(Box::new(BufReader::with_capacity(BUFFER, decoded)))
}

struct Counted<'a, R> {
    inner: R,
    count: Option<&'a Cell<u64>>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        if let Some(count) = self.count {
            count.set(count.get() + length as u64);
        }
        Ok(length)
    }
}

/// The members of a gzip file one after another. Zeros may pad its end, as gzip itself allows.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer).map_err(damaged)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let goes_on = skip_zeros(member.get_mut())?;
            let rest = self.0.take().map(GzDecoder::into_inner);
            self.0 = rest.filter(|_| goes_on).map(GzDecoder::new);
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(stream: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = stream.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        stream.consume(zeros);
    }
}

fn damaged(cause: io::Error) -> io::Error {
    io::Error::other(format!("the gzip file is damaged or cut off ({cause}); get it again"))
}

/// A stream that fails past a limit, where `take` would end in silence.
pub(crate) struct Limited<R> {
    inner: R,
    what: &'static str,
    limit: u64,
    seen: u64,
}

impl<R> Limited<R> {
    pub(crate) fn new(inner: R, what: &'static str, limit: u64) -> Self {
        Self { inner, what, limit, seen: 0 }
    }
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.seen += count as u64;
        if self.seen > self.limit { Err(too_large(self.what, self.limit)) } else { Ok(count) }
    }
}

pub(crate) fn too_large(what: &str, limit: u64) -> io::Error {
    let limit = match limit >> 30 {
        0 => format!("{} MiB", limit >> 20),
        whole => format!("{whole} GiB"),
    };
    io::Error::other(format!("{what} over the limit of {limit}; split it into smaller files"))
}
