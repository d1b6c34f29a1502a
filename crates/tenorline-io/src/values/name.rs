//! The names of banks and indices.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// Spellings that differ only in case, spacing or the encoding of accents are one name.
#[derive(Default)]
pub(crate) struct Names<'a> {
    by_spelling: HashMap<&'a str, &'a str>,
    by_key: HashMap<String, &'a str>,
}

impl<'a> Names<'a> {
    /// The first spelling of this name that was seen.
    pub(crate) fn first_spelling(&mut self, text: &'a str) -> &'a str {
        self.by_spelling.entry(text).or_insert_with(|| {
            let plain: String = text.nfkc().flat_map(char::to_lowercase).collect();
            self.by_key
                .entry(plain.split_whitespace().collect::<Vec<_>>().join(" "))
                .or_insert(text)
        })
    }
}
