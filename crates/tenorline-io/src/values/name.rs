//! The names of banks and indices.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};

use unicode_normalization::UnicodeNormalization;

/// Numbers names from 0. Spellings that differ only in case, spacing or the encoding of accents are one name.
/// Each spelling is held as an `S`, which may borrow it.
#[derive(Default)]
pub(crate) struct Names<S = String> {
    by_spelling: HashMap<S, Spelling>,
    /// By the [digest](Self::digest), since a key can be eleven times as long as its name.
    by_key: HashMap<[u64; 2], usize>,
}

struct Spelling {
    name: usize,
    uses: usize,
}

impl<S: Borrow<str> + Hash + Ord + Clone> Names<S> {
    /// Counts one use of a spelling, and returns its name's number.
    pub(crate) fn add<'t>(&mut self, text: &'t str) -> usize
    where
        S: From<&'t str>,
    {
        if let Some(known) = self.by_spelling.get_mut(text) {
            known.uses += 1;
            return known.name;
        }
        let (digest, next) = (self.digest(text), self.by_key.len());
        let name = *self.by_key.entry(digest).or_insert(next);
        self.by_spelling.insert(text.into(), Spelling { name, uses: 1 });
        name
    }

    pub(crate) fn find(&self, text: &str) -> Option<usize> {
        self.by_key.get(&self.digest(text)).copied()
    }

    /// 128 bits of a keyed hash of a name's [`key`].
    fn digest(&self, text: &str) -> [u64; 2] {
        let key = key(text);
        [0u8, 1].map(|half| self.by_spelling.hasher().hash_one((half, &key)))
    }

    pub(crate) fn spellings(&self) -> usize {
        self.by_spelling.len()
    }

    /// Each name in its commonest spelling, whatever the order in which they came.
    pub(crate) fn commonest(&self) -> Vec<S> {
        let mut spellings: Vec<_> = self.by_spelling.iter().collect();
        spellings.sort_unstable_by_key(|(text, own)| (own.name, Reverse(own.uses), *text));
        spellings.dedup_by_key(|(_, spelling)| spelling.name);
        spellings.into_iter().map(|(text, _)| text.clone()).collect()
    }
}

/// What all spellings of a name have in common.
pub(crate) fn key(text: &str) -> String {
    let plain: String = if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.nfkc().flat_map(char::to_lowercase).collect()
    };
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether two texts spell one name.
pub(crate) fn is_same(first: &str, second: &str) -> bool {
    let is_simple = |text: &str| text.is_ascii() && !text.contains("  ");
    first.eq_ignore_ascii_case(second)
        || !(is_simple(first) && is_simple(second)) && key(first) == key(second)
}
