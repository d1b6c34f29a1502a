//! Numbers.

use super::cell::Cell;
use super::plain::{Marks, Plain};
use crate::choices::{DecimalMark, Unit};

const MINUS: [char; 5] = ['-', '−', '–', '—', '‑'];
/// Spaces and apostrophes only ever group thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// What may stand beside an amount, and the currency that it names.
const CURRENCIES: [(&str, &str); 9] = [
    ("EUR", "EUR"),
    ("USD", "USD"),
    ("GBP", "GBP"),
    ("CHF", "CHF"),
    ("JPY", "JPY"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("$", "$"),
    ("¥", "¥"),
];
const LONGEST: usize = 400;

/// A number whose points and commas are not yet interpreted.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Numeral<'a> {
    pub negative: bool,
    /// Digits, points, commas and spacers.
    digits: &'a str,
    exponent: i32,
    pub marks: Marks,
    /// A `%` or `bp` written with it.
    pub unit: Option<Unit>,
    /// A currency's code or sign written with it.
    pub currency: Option<&'static str>,
}

impl<'a> Numeral<'a> {
    pub(crate) fn new(cell: Cell<'a>) -> Option<Self> {
        let mut numeral = Self::plain(cell.text).or_else(|| Self::decorated(cell.text))?;
        if cell.exact {
            numeral.marks = Marks::Silent;
        }
        Some(numeral)
    }

    fn plain(text: &'a str) -> Option<Self> {
        let plain = Plain::new(text.as_bytes())?;
        let digits = &text[usize::from(plain.negative)..];
        Some(Self {
            negative: plain.negative,
            digits,
            exponent: 0,
            marks: plain.marks(),
            unit: None,
            currency: None,
        })
    }

    /// A number with brackets, a unit, a currency, an exponent or groups of thousands.
    fn decorated(text: &'a str) -> Option<Self> {
        if text.len() > LONGEST || !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let (text, unit) = without_unit(bracketed.unwrap_or(text));
        let (text, outer_currency) = without_currency(text);
        let signed = text.strip_prefix(MINUS).or_else(|| text.strip_suffix(MINUS));
        let unsigned = signed.or_else(|| text.strip_prefix('+')).unwrap_or(text);
        let (text, inner_currency) = without_currency(unsigned);
        let (digits, exponent) = match text.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, exponent_value(exponent)?),
            None => (text, 0),
        };
        Some(Self {
            negative: bracketed.is_some() || signed.is_some(),
            digits,
            exponent,
            marks: marks_of(digits)?,
            unit,
            currency: outer_currency.or(inner_currency),
        })
    }

    /// The value times `10^shift`, rounded once. Where it could be either, `mark` is the decimal mark.
    #[inline]
    pub(crate) fn value(&self, mark: DecimalMark, shift: i32) -> Option<f64> {
        let size = match self.marks {
            Marks::Silent => self.parsed(DecimalMark::Point, shift)?,
            Marks::Proves(own) => self.parsed(own, shift)?,
            Marks::Either(_) => self.parsed(mark, shift)?,
        };
        Some(if self.negative && size != 0.0 { -size } else { size })
    }

    /// The value times `10^shift` of a number that cannot reach the thousands, such as a rate in
    /// percent, so that a lone point or comma is its decimal mark.
    #[inline]
    pub(crate) fn small_value(&self, shift: i32) -> Option<f64> {
        let mark = if let Marks::Either(own) = self.marks { own } else { DecimalMark::Point };
        self.value(mark, shift)
    }

    fn parsed(&self, mark: DecimalMark, shift: i32) -> Option<f64> {
        let decimal = characters(mark).0 as u8;
        let mut text = [0_u8; LONGEST + 8];
        let mut length = 0;
        for byte in self.digits.bytes().filter(|&byte| byte.is_ascii_digit() || byte == decimal) {
            text[length] = if byte == decimal { b'.' } else { byte };
            length += 1;
        }
        let exponent = self.exponent + shift;
        text[length..length + 2].copy_from_slice(if exponent < 0 { b"e-" } else { b"e+" });
        for (place, power) in text[length + 2..].iter_mut().zip([10_000, 1000, 100, 10, 1]) {
            *place = b'0' + (exponent.abs() / power % 10) as u8;
        }
        let size: f64 = std::str::from_utf8(&text[..length + 7]).ok()?.parse().ok()?;
        size.is_finite().then_some(size)
    }
}

/// The decimal mark and the one that then groups thousands.
fn characters(mark: DecimalMark) -> (char, char) {
    if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') }
}

/// `None` if `digits` are well formed under neither decimal mark.
fn marks_of(digits: &str) -> Option<Marks> {
    if !digits.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (point, comma) = (DecimalMark::Point, DecimalMark::Comma);
    match (fits(digits, point), fits(digits, comma)) {
        (false, false) => None,
        (true, false) => Some(Marks::Proves(point)),
        (false, true) => Some(Marks::Proves(comma)),
        (true, true) if digits.contains('.') => Some(Marks::Either(point)),
        (true, true) if digits.contains(',') => Some(Marks::Either(comma)),
        (true, true) => Some(Marks::Silent),
    }
}

/// Whether `digits` are well formed if `mark` is the decimal mark and the other one groups thousands.
fn fits(digits: &str, mark: DecimalMark) -> bool {
    let (decimal, grouping) = characters(mark);
    let (whole, part) = digits.split_once(decimal).unwrap_or((digits, ""));
    let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_spaced = whole.contains(SPACERS);
    let separates = |c: char| if is_spaced { SPACERS.contains(&c) } else { c == grouping };
    let whole_fits = match whole.split_once(separates) {
        None => all_digits(whole),
        Some((first, rest)) => {
            (1..=3).contains(&first.len())
                && all_digits(first)
                && !first.starts_with('0')
                && rest.split(separates).all(|group| group.len() == 3 && all_digits(group))
        }
    };
    whole_fits && all_digits(part) && whole.len() + part.len() > 0
}

fn exponent_value(text: &str) -> Option<i32> {
    match text.strip_prefix(MINUS) {
        Some(size) => size.parse::<u16>().ok().map(|size| -i32::from(size)),
        None => text.parse::<u16>().ok().map(i32::from),
    }
}

fn without_unit(text: &str) -> (&str, Option<Unit>) {
    let suffixes = [("%", Unit::Percent), ("bps", Unit::BasisPoints), ("bp", Unit::BasisPoints)];
    for (suffix, unit) in suffixes {
        if let Some((rest, end)) = text.split_at_checked(text.len().wrapping_sub(suffix.len()))
            && end.eq_ignore_ascii_case(suffix)
        {
            return (rest, Some(unit));
        }
    }
    (text, None)
}

fn without_currency(text: &str) -> (&str, Option<&'static str>) {
    let (mut text, mut found) = (text.trim(), None);
    let is_digit = |c: char| c.is_ascii_digit();
    if text.starts_with(is_digit) && text.ends_with(is_digit) {
        return (text, None);
    }
    for (sign, currency) in CURRENCIES {
        if let Some(rest) = text.strip_prefix(sign).or_else(|| text.strip_suffix(sign)) {
            (text, found) = (rest.trim(), found.or(Some(currency)));
        }
    }
    (text, found)
}

pub(crate) fn is_number(cell: Cell) -> bool {
    Plain::new(cell.text.as_bytes()).is_some() || Numeral::decorated(cell.text).is_some()
}

/// A small number without a unit, such as a duration or a count of months.
pub(crate) fn small_number(cell: Cell) -> Option<f64> {
    if let Some(plain) = Plain::new(cell.text.as_bytes()) {
        return Some(plain.value(0));
    }
    Numeral::new(cell).filter(|numeral| numeral.unit.is_none())?.small_value(0)
}

/// `value × 10^places` in its shortest digits. Multiplying would turn 0.07 into 7.000000000000001.
pub(crate) fn shift_point(value: f64, places: usize) -> String {
    let text = value.abs().to_string();
    let (whole, part) = text.split_once('.').unwrap_or((&text, ""));
    let padded = format!("{part:0<places$}");
    let (moved, rest) = padded.split_at(places);
    let whole = format!("{whole}{moved}");
    let whole =
        Some(whole.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    format!(
        "{}{whole}{}{rest}",
        if value < 0.0 { "-" } else { "" },
        if rest.is_empty() { "" } else { "." }
    )
}
