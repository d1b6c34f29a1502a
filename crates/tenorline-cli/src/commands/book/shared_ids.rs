//! Finding the ids that several position files share, without holding the ids.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::notices::warn;
use crate::view::format::count;

/// A hash of each id. The reader finds those that repeat within one file.
pub(super) struct SharedIds {
    /// Those of the earlier files in order, and then those of the file that is being read.
    hashes: Vec<u64>,
    earlier: usize,
    /// The files that are still to be read, with the current one.
    files_left: usize,
    repeats: Option<Repeats>,
}

/// The contracts of the current file whose ids are in an earlier one.
struct Repeats {
    count: usize,
    first_id: String,
    first_line: usize,
}

impl SharedIds {
    /// `None` unless there are several `files`.
    pub(super) fn among(files: usize) -> Option<Self> {
        (files > 1).then(|| Self {
            hashes: Vec::new(),
            earlier: 0,
            files_left: files,
            repeats: None,
        })
    }

    pub(super) fn see(&mut self, id: &str, line: usize) {
        // That is what the reader calls a row without an id.
        if id.strip_prefix("line ").is_some_and(|number| number.parse() == Ok(line)) {
            return;
        }
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(id);
        if self.hashes[..self.earlier].binary_search(&hash).is_ok() {
            let first = || Repeats { count: 0, first_id: id.into(), first_line: line };
            self.repeats.get_or_insert_with(first).count += 1;
        } else if self.files_left > 1 {
            // Growing by half keeps the memory within 12 bytes a row.
            if self.hashes.len() == self.hashes.capacity() {
                self.hashes.reserve_exact(self.hashes.len() / 2 + 1);
            }
            self.hashes.push(hash);
        }
    }

    /// Warns if the `file` that has been read repeats ids, and gets ready for the next.
    pub(super) fn end_file(&mut self, file: &str) {
        if let Some(repeats) = self.repeats.take() {
            warn(format!(
                "{file}: an id of an earlier file is repeated in {} (first id {}, on line {}), and \
                 each row counts; check that no contract is in two files",
                count(repeats.count, "row"),
                repeats.first_id,
                repeats.first_line
            ));
        }
        if self.hashes.len() > self.earlier {
            self.hashes.sort_unstable();
        }
        self.earlier = self.hashes.len();
        self.files_left -= 1;
    }
}
