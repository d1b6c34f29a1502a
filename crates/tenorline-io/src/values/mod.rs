//! What the text of a cell means. One cell is often not enough to tell, so each kind of value is
//! first recognised, and then read in the light of the whole file.

pub(crate) mod bucket;
pub(crate) mod date;
pub(crate) mod maturity;
pub(crate) mod name;
pub(crate) mod number;
pub(crate) mod rate;

/// The runs of letters and of digits in `text`, in lower case. With `decimals`, a point or comma
/// between digits stays within its number, as a point.
fn tokens(text: &str, decimals: bool) -> Vec<String> {
    let mut tokens: Vec<String> = Vec::new();
    let mut previous = ' ';
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let in_number = decimals
            && matches!(c, '.' | ',')
            && previous.is_ascii_digit()
            && chars.peek().is_some_and(char::is_ascii_digit);
        let continues = c.is_ascii_digit() && previous.is_ascii_digit()
            || c.is_alphabetic() && previous.is_alphabetic();
        match tokens.last_mut() {
            Some(token) if in_number => token.push('.'),
            Some(token) if continues => token.extend(c.to_lowercase()),
            _ if c.is_alphabetic() || c.is_ascii_digit() => tokens.push(c.to_lowercase().collect()),
            _ => {}
        }
        previous = if in_number { previous } else { c };
    }
    tokens
}

fn is_numeral(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit())
}
