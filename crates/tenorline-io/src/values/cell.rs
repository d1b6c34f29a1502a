//! One cell's text.

const MISSING: [&str; 28] = [
    "", ".", "..", "...", "…", "-", "--", "–", "—", "−", ":", "?", "na", "n/a", "n.a.", "n.a",
    "#n/a", "#n/a n/a", "<na>", "nan", "nd", "nc", "null", "none", "missing", "k.a.", "n.v.",
    "#nv",
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Cell<'a> {
    /// Without the space and the quotes around it.
    pub text: &'a str,
    /// Whether a spreadsheet held it as a number, so that its point is certainly a decimal point.
    pub exact: bool,
}

impl<'a> Cell<'a> {
    #[inline]
    pub(crate) fn new(raw: &'a str) -> Self {
        let is_bare = match raw.as_bytes() {
            [] => true,
            [only] => only.is_ascii_alphanumeric(),
            [first, .., last] => {
                (first.is_ascii_alphanumeric() || *first == b'-') && last.is_ascii_alphanumeric()
            }
        };
        Self { text: if is_bare { raw } else { unwrapped(raw) }, exact: false }
    }

    /// Whether it is empty, or says that there is no value.
    pub(crate) fn is_missing(self) -> bool {
        self.text.len() < 9 && MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(self.text))
    }
}

fn unwrapped(raw: &str) -> &str {
    let is_padding =
        |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{1a}');
    let trimmed = raw.trim_matches(is_padding);
    // Spreadsheets keep text as text by writing ="…" or a leading apostrophe.
    let text = trimmed.strip_prefix('=').filter(|rest| rest.starts_with('"')).unwrap_or(trimmed);
    let inside = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote);
    let text = inside('"').or_else(|| inside('\'')).unwrap_or(text);
    text.strip_prefix('\'').unwrap_or(text).trim()
}
