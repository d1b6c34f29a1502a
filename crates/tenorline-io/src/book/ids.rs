//! Finding ids that are on several rows, without holding the ids.

use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::columns::names::name;
use crate::error::{Result, counted, quoted};
use crate::plan::body::Body;

/// How many of the repeated ids are looked for.
const SOUGHT: usize = 10_000;
/// How many of them a notice names.
const NAMED: usize = 3;

/// A hash of each id in a column.
pub(super) struct Ids {
    column: usize,
    hashes: Vec<u64>,
}

fn hash(id: &str) -> u64 {
    FixedState::default().hash_one(id)
}

impl Ids {
    pub(super) fn new(column: usize) -> Self {
        Self { column, hashes: Vec::new() }
    }

    #[inline]
    pub(super) fn add(&mut self, id: &str) {
        // Growing by half keeps the memory within 12 bytes a row.
        if self.hashes.len() == self.hashes.capacity() {
            self.hashes.reserve_exact(self.hashes.len() / 2 + 1);
        }
        self.hashes.push(hash(id));
    }

    /// If some ids repeat, this goes through the file again to say which and where.
    pub(super) fn notice(mut self, body: &Body) -> Result<Option<String>> {
        self.hashes.sort_unstable();
        let repeats = self.hashes.windows(2).filter(|pair| pair[0] == pair[1]).count();
        if repeats == 0 {
            return Ok(None);
        }
        let examples = self.examples(body)?;
        let rows = counted(repeats, "row");
        let notice = format!(
            "an earlier id is repeated in {rows}, and each row counts: {}",
            examples.join(", ")
        );
        Ok((!examples.is_empty()).then_some(notice))
    }

    /// Some repeated ids with their lines, once the hashes are sorted.
    fn examples(&self, body: &Body) -> Result<Vec<String>> {
        let runs = self.hashes.chunk_by(u64::eq).filter(|run| run.len() > 1);
        let sought: Vec<u64> = runs.map(|run| run[0]).take(SOUGHT).collect();
        let (mut first_lines, mut examples) = (HashMap::new(), Vec::new());
        body.any_row(|row| {
            let is_sought = |id: &&str| sought.binary_search(&hash(id)).is_ok();
            if let Some(id) = name(body, row, self.column).ok().filter(is_sought) {
                match first_lines.remove(id) {
                    Some(first) => {
                        examples.push(format!(
                            "{} is on lines {first} and {}",
                            quoted(id),
                            row.line
                        ));
                    }
                    None => {
                        first_lines.insert(id.to_owned(), row.line);
                    }
                }
            }
            examples.len() == NAMED.min(sought.len())
        })?;
        Ok(examples)
    }
}
