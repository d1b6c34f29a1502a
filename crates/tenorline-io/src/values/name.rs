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
    /// Names that go by their commonest spelling among `texts`, whatever the order of those.
    pub(crate) fn commonest(texts: impl Iterator<Item = &'a str>) -> Self {
        Self::default().and_commonest(texts)
    }

    /// The same for further names. Those that are known keep their spelling.
    pub(crate) fn and_commonest(mut self, texts: impl Iterator<Item = &'a str>) -> Self {
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for text in texts {
            *counts.entry(text).or_default() += 1;
        }
        let mut spellings: Vec<_> = counts.into_iter().collect();
        spellings.sort_unstable_by_key(|&(text, count)| (std::cmp::Reverse(count), text));
        for (text, _) in spellings {
            self.first_spelling(text);
        }
        self
    }

    /// The first spelling of this name that was seen.
    pub(crate) fn first_spelling(&mut self, text: &'a str) -> &'a str {
        self.by_spelling.entry(text).or_insert_with(|| self.by_key.entry(key(text)).or_insert(text))
    }
}

/// What all spellings of a name have in common.
pub(crate) fn key(text: &str) -> String {
    let plain: String = text.nfkc().flat_map(char::to_lowercase).collect();
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}
