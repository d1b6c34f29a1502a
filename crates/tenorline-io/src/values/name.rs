//! The names of banks and indices.

use std::cmp::Reverse;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// Numbers names from 0. Spellings that differ only in case, spacing or the encoding of accents are one name.
#[derive(Default)]
pub(crate) struct Names {
    by_spelling: HashMap<String, Spelling>,
    by_key: HashMap<String, usize>,
}

struct Spelling {
    name: usize,
    uses: usize,
}

impl Names {
    /// Counts one use of a spelling, and returns its name's number.
    pub(crate) fn add(&mut self, text: &str) -> usize {
        if let Some(known) = self.by_spelling.get_mut(text) {
            known.uses += 1;
            return known.name;
        }
        let next = self.by_key.len();
        let name = *self.by_key.entry(key(text)).or_insert(next);
        self.by_spelling.insert(text.into(), Spelling { name, uses: 1 });
        name
    }

    pub(crate) fn find(&self, text: &str) -> Option<usize> {
        self.by_key.get(&key(text)).copied()
    }

    pub(crate) fn spellings(&self) -> usize {
        self.by_spelling.len()
    }

    /// Each name in its commonest spelling, whatever the order in which they came.
    pub(crate) fn commonest(&self) -> Vec<String> {
        let mut spellings: Vec<_> = self.by_spelling.iter().collect();
        spellings.sort_unstable_by_key(|(text, own)| (own.name, Reverse(own.uses), *text));
        spellings.dedup_by_key(|(_, spelling)| spelling.name);
        spellings.into_iter().map(|(text, _)| text.clone()).collect()
    }
}

/// What all spellings of a name have in common.
pub(crate) fn key(text: &str) -> String {
    let plain: String = text.nfkc().flat_map(char::to_lowercase).collect();
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether two texts spell one name.
pub(crate) fn is_same(first: &str, second: &str) -> bool {
    let is_simple = |text: &str| text.is_ascii() && !text.contains("  ");
    first.eq_ignore_ascii_case(second)
        || !(is_simple(first) && is_simple(second)) && key(first) == key(second)
}
