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
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for text in texts {
            *counts.entry(text).or_default() += 1;
        }
        let mut spellings: Vec<_> = counts.into_iter().collect();
        spellings.sort_unstable_by_key(|&(text, count)| (std::cmp::Reverse(count), text));
        let mut names = Self::default();
        for (text, _) in spellings {
            names.first_spelling(text);
        }
        names
    }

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
