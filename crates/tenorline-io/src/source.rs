//! Getting at a file's bytes, within the limits.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;

use flate2::bufread::MultiGzDecoder;

use crate::{Error, Result, limits};

/// A file to read: on disk, or already in memory. Its kind is told from its content, and it may be gzipped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    path: PathBuf,
    content: Option<Vec<u8>>,
}

impl Source {
    /// The file, or for rates and balance sheets the folder, at `path`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), content: None }
    }

    /// A file's `content`, with the `name` that messages call it.
    pub fn bytes(name: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        Self { path: name.into(), content: Some(content.into()) }
    }

    pub(crate) fn file_name(&self) -> Cow<'_, str> {
        self.path.file_name().unwrap_or_default().to_string_lossy()
    }

    /// Adds this file, or the data files in this folder and in the folders directly within it.
    fn list(self, depth: usize, files: &mut Vec<Self>) -> Result<()> {
        if self.content.is_some() || !self.path.is_dir() {
            let name = self.file_name().to_ascii_lowercase();
            let is_data = [".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".xls", ".ods"]
                .iter()
                .any(|end| name.ends_with(end));
            files.extend(
                (depth == 0 || is_data && !name.starts_with(['.', '~']) && name != "readme.txt")
                    .then_some(self),
            );
            return Ok(());
        }
        let entries = self.path.read_dir().and_then(|entries| {
            entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()
        });
        let mut paths = entries.map_err(|cause| self.error(cause))?;
        paths.sort();
        paths
            .into_iter()
            .filter(|path| depth == 0 || !path.is_dir())
            .try_for_each(|path| Self::path(path).list(depth + 1, files))
    }

    pub(crate) fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(self, cause)
    }

    /// The content as a stream, unpacked if it is gzipped.
    pub(crate) fn open(&self) -> Result<Box<dyn BufRead + '_>> {
        let open = || -> io::Result<Box<dyn BufRead + '_>> {
            let (size, raw): (u64, Box<dyn Read>) = match &self.content {
                Some(content) => (content.len() as u64, Box::new(&content[..])),
                None if self.path.is_dir() => {
                    return Err(io::Error::other("this is a folder, where a file is needed"));
                }
                None => (self.path.metadata()?.len(), Box::new(std::fs::File::open(&self.path)?)),
            };
            if size > limits::FILE_BYTES {
                return Err(too_large("the file is", limits::FILE_BYTES));
            }
            let mut stream = BufReader::with_capacity(
                1 << 16,
                Limited::new(raw, "the file is", limits::FILE_BYTES),
            );
            Ok(match stream.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
                true => Box::new(BufReader::with_capacity(
                    1 << 16,
                    Limited::unpacked(MultiGzDecoder::new(stream)),
                )),
                false => Box::new(stream),
            })
        };
        open().map_err(|cause| self.error(cause))
    }

    /// The rest of one of its streams.
    pub(crate) fn read_all(&self, mut stream: impl Read) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).map_err(|cause| self.error(cause))?;
        Ok(bytes)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)
    }
}

/// The sources with each folder replaced by its files.
pub(crate) fn files(sources: &[Source]) -> Result<Vec<Source>> {
    let mut files = Vec::new();
    sources.iter().try_for_each(|source| source.clone().list(0, &mut files))?;
    Ok(files)
}

/// A stream that fails past a limit, where `take` would end in silence.
pub(crate) struct Limited<R> {
    inner: R,
    what: &'static str,
    limit: u64,
    seen: u64,
}

impl<R> Limited<R> {
    fn new(inner: R, what: &'static str, limit: u64) -> Self {
        Self { inner, what, limit, seen: 0 }
    }

    pub(crate) fn unpacked(inner: R) -> Self {
        Self::new(inner, "its unpacked size is", limits::UNPACKED_BYTES)
    }
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.seen += count as u64;
        if self.seen > self.limit { Err(too_large(self.what, self.limit)) } else { Ok(count) }
    }
}

fn too_large(what: &str, limit: u64) -> io::Error {
    io::Error::other(format!("{what} over the limit of {} MiB", limit >> 20))
}

pub(crate) const ZIP_MARK: &[u8] = b"PK\x03\x04";

pub(crate) type Archive<'a> = zip::ZipArchive<io::Cursor<&'a [u8]>>;

/// Opens a zip file whose entries, by their own account, stay within the limit.
pub(crate) fn archive<'a>(source: &Source, bytes: &'a [u8]) -> Result<Archive<'a>> {
    let archive = zip::ZipArchive::new(io::Cursor::new(bytes))
        .map_err(|cause| source.error(format!("the zip or xlsx file is damaged: {cause}")))?;
    if archive.decompressed_size().is_some_and(|size| size > limits::UNPACKED_BYTES.into()) {
        return Err(source.error(too_large("its unpacked size is", limits::UNPACKED_BYTES)));
    }
    Ok(archive)
}

/// Text from UTF-8 or UTF-16, with or without a mark, or else from Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // Without a mark, UTF-16 shows as a zero byte beside nearly every character.
    let head = &bytes[..bytes.len().min(400)];
    let zeros = |offset: usize| {
        4 * head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    let encoding = match (zeros(0), zeros(1)) {
        (false, true) => encoding_rs::UTF_16LE,
        (true, false) => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok()
            || matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) =>
        {
            encoding_rs::UTF_8
        }
        _ => return mixed(bytes).into(),
    };
    // A mark overrides the encoding.
    encoding.decode(bytes).0
}

/// UTF-8 where it is valid and Windows-1252 elsewhere, as in a file that two programs wrote to.
fn mixed(bytes: &[u8]) -> String {
    let legacy = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    // Two bytes of Windows-1252 can be valid UTF-8 by chance, but hardly a whole line.
    let line = |line| std::str::from_utf8(line).map_or_else(|_| legacy(line), Cow::from);
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).map(line).collect()
}
