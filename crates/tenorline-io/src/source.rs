//! Files, folders and bytes in memory.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};

/// The endings of the files that are read from a folder.
const DATA_ENDINGS: [&str; 8] = [".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".xls", ".ods"];

/// A file to read: on disk, or already in memory. Its kind is told from its content, and it may be gzipped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    path: PathBuf,
    content: Option<Arc<Vec<u8>>>,
    pub(crate) sheet: Option<String>,
}

impl Source {
    /// The file, or for rates and balance sheets the folder, at `path`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), content: None, sheet: None }
    }

    /// A file's `content`, with the `name` that messages call it.
    pub fn bytes(name: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        Self { path: name.into(), content: Some(Arc::new(content.into())), sheet: None }
    }

    /// One sheet of this workbook, whatever the reader's settings say, so that several sheets can be
    /// read together. Messages and [`Reader::for_file`](crate::Reader::for_file) call it `book.xlsx#sheet`.
    #[must_use]
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    pub(crate) fn file_name(&self) -> Cow<'_, str> {
        self.path.file_name().unwrap_or_default().to_string_lossy()
    }

    pub(crate) fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(self, cause)
    }

    /// Whether `path` names this file or a folder around it. If it is no path on disk, it may be
    /// only their last parts.
    pub(crate) fn is_within(&self, path: &Path) -> bool {
        if let (None, Ok(own), Ok(named)) =
            (&self.content, self.path.canonicalize(), path.canonicalize())
        {
            return own.starts_with(named);
        }
        let ending: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
        let is_named = |own: &Path| ending.file_name().is_some() && own.ends_with(&ending);
        self.path.ancestors().any(is_named) || is_named(Path::new(&self.to_string()))
    }

    /// The size in bytes; `None` for a pipe or a device, which can be read only once.
    pub(crate) fn size(&self) -> io::Result<Option<u64>> {
        if let Some(content) = &self.content {
            return Ok(Some(content.len() as u64));
        }
        let facts = self.path.metadata()?;
        if facts.is_dir() {
            return Err(io::Error::other("this is a folder; name one of its files"));
        }
        Ok(facts.is_file().then_some(facts.len()))
    }

    /// The bytes as they are stored.
    pub(crate) fn raw(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match &self.content {
            Some(content) => Box::new(&content[..]),
            None => Box::new(std::fs::File::open(&self.path)?),
        })
    }

    /// The same file, with its `content` at hand.
    pub(crate) fn holding(&self, content: Vec<u8>) -> Self {
        Self { content: Some(Arc::new(content)), ..self.clone() }
    }

    fn is_folder(&self) -> bool {
        self.content.is_none() && self.path.is_dir()
    }

    fn is_data(&self) -> bool {
        let name = self.file_name().to_ascii_lowercase();
        DATA_ENDINGS.iter().any(|ending| name.ends_with(ending))
            && !name.starts_with(['.', '~'])
            && name != "readme.txt"
    }

    /// What is in this folder, by name.
    fn entries(&self) -> Result<Vec<Self>> {
        let list = || -> io::Result<Vec<PathBuf>> {
            self.path.read_dir()?.map(|entry| Ok(entry?.path())).collect()
        };
        let mut paths = list().map_err(|cause| self.error(cause))?;
        paths.sort();
        Ok(paths.into_iter().map(Self::path).collect())
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)?;
        self.sheet.iter().try_for_each(|sheet| write!(f, "#{sheet}"))
    }
}

/// The sources, with each folder replaced by the data files in it and in the folders directly within it.
pub(crate) fn files(sources: &[Source]) -> Result<Vec<Source>> {
    let mut files = Vec::new();
    for source in sources {
        if !source.is_folder() {
            files.push(source.clone());
            continue;
        }
        for entry in source.entries()? {
            let found = if entry.is_folder() { entry.entries()? } else { vec![entry] };
            let data = found.into_iter().filter(|file| !file.is_folder() && file.is_data());
            files.extend(data.map(|file| Source { sheet: source.sheet.clone(), ..file }));
        }
    }
    Ok(files)
}
