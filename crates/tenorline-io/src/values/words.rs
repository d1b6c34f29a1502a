//! The words of headers and labels.

/// A header in lower case, as words without punctuation.
pub(crate) fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Whether the words of `text` hold one of the `wanted` words or phrases.
pub(crate) fn mentions(text: &str, wanted: &[&str]) -> bool {
    let words = words(text);
    let starts_at = |start: usize, phrase: &str| {
        let mut rest = words[start..].iter();
        phrase.split(' ').all(|part| rest.next().is_some_and(|word| word == part))
    };
    (0..words.len()).any(|start| wanted.iter().any(|phrase| starts_at(start, phrase)))
}

/// Whether `text` is one of the `names`, but for case, spaces and punctuation.
pub(crate) fn is_one_of(text: &str, names: &[&str]) -> bool {
    let mut letters = text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
    let first = letters.next();
    names.iter().any(|name| {
        let mut own = name.chars().filter(|&c| c != ' ');
        own.next() == first && own.eq(letters.clone())
    })
}

/// The runs of letters and of digits in `text`. With `decimals`, a point or a comma between digits
/// stays within its number.
pub(crate) fn tokens(text: &str, decimals: bool) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(start) = rest.find(|c: char| c.is_alphabetic() || c.is_ascii_digit()) {
        rest = &rest[start..];
        let length = if is_numeral(rest) {
            numeral_length(rest.as_bytes(), decimals)
        } else {
            rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len())
        };
        tokens.push(&rest[..length]);
        rest = &rest[length..];
    }
    tokens
}

fn numeral_length(bytes: &[u8], decimals: bool) -> usize {
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let is_mark = |at: usize| decimals && is_digit(at + 1) && matches!(bytes[at], b'.' | b',');
    (0..bytes.len()).find(|&at| !is_digit(at) && !is_mark(at)).unwrap_or(bytes.len())
}

pub(crate) fn is_numeral(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit())
}

/// The value of a token that is a number.
pub(crate) fn numeral_value(token: &str) -> Option<f64> {
    if is_numeral(token) { token.replace(',', ".").parse().ok() } else { None }
}
