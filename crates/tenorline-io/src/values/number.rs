//! Numbers.

use crate::error::quoted;
use crate::table::{Cell, Table};
use crate::{DecimalMark, Result, Setting, Unit};

const MISSING: [&str; 28] = [
    "", ".", "..", "...", "…", "-", "--", "–", "—", "−", ":", "?", "na", "n/a", "n.a.", "n.a",
    "#n/a", "#n/a n/a", "<na>", "nan", "nd", "nc", "null", "none", "missing", "k.a.", "n.v.",
    "#nv",
];

pub(crate) fn is_missing(text: &str) -> bool {
    text.len() < 9 && MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// A number whose points and commas are not yet interpreted.
#[derive(Debug)]
pub(crate) struct Numeral {
    negative: bool,
    /// Digits, points and commas.
    digits: String,
    exponent: i32,
    exact: bool,
    /// A `%` or `bp` written with it.
    pub unit: Option<Unit>,
}

impl Numeral {
    pub(crate) fn new(cell: &Cell) -> Option<Self> {
        let mut text = &*cell.text;
        if text.len() > 400 {
            return None;
        }
        let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        text = bracketed.unwrap_or(text);
        let mut unit = None;
        for (suffix, meaning) in
            [("%", Unit::Percent), ("bps", Unit::BasisPoints), ("bp", Unit::BasisPoints)]
        {
            if let Some((rest, _)) = text
                .split_at_checked(text.len().wrapping_sub(suffix.len()))
                .filter(|(_, end)| end.eq_ignore_ascii_case(suffix))
            {
                (text, unit) = (rest, Some(meaning));
            }
        }
        const MINUS: [char; 5] = ['-', '−', '–', '—', '‑'];
        text = without_currency(text);
        let signed = text.strip_prefix(MINUS).or_else(|| text.strip_suffix(MINUS));
        text = without_currency(signed.or_else(|| text.strip_prefix('+')).unwrap_or(text));
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => {
                (mantissa, exponent.replace(MINUS, "-").parse::<i16>().ok()?.into())
            }
            None => (text, 0),
        };
        // Spaces and apostrophes only ever group thousands.
        let groups: Vec<&str> =
            mantissa.split([' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
        let digits_first = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count();
        let grouped = groups.len() == 1
            || (1..=3).contains(&groups[0].len())
                && digits_first(groups[0]) == groups[0].len()
                && groups[1..].iter().all(|group| digits_first(group) == 3);
        let numeral = Self {
            negative: bracketed.is_some() || signed.is_some(),
            digits: groups.concat(),
            exponent,
            exact: cell.exact,
            unit,
        };
        (grouped && (numeral.fits(DecimalMark::Point) || numeral.fits(DecimalMark::Comma)))
            .then_some(numeral)
    }

    /// Whether it is well formed if `mark` is the decimal mark and the other one groups thousands.
    fn fits(&self, mark: DecimalMark) -> bool {
        let (decimal, grouping) = characters(mark);
        let (whole, part) = self.digits.split_once(decimal).unwrap_or((&self.digits, ""));
        let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let whole_fits = match whole.split_once(grouping) {
            None => all_digits(whole),
            Some((first, rest)) => {
                (1..=3).contains(&first.len())
                    && all_digits(first)
                    && !first.starts_with('0')
                    && rest.split(grouping).all(|group| group.len() == 3 && all_digits(group))
            }
        };
        whole_fits && all_digits(part) && whole.len() + part.len() > 0
    }

    /// The decimal mark that this number proves.
    fn evidence(&self) -> Option<DecimalMark> {
        match (self.fits(DecimalMark::Point), self.fits(DecimalMark::Comma)) {
            (true, false) if !self.exact => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    fn is_ambiguous(&self) -> bool {
        !self.exact && self.digits.contains(['.', ',']) && self.evidence().is_none()
    }

    /// The value times `10^shift`, rounded once. Where it could be either, `mark` is the decimal mark.
    pub(crate) fn value(&self, mark: DecimalMark, shift: i32) -> Option<f64> {
        let (decimal, grouping) = characters(if self.exact {
            DecimalMark::Point
        } else {
            self.evidence().unwrap_or(mark)
        });
        let plain = self.digits.replace(grouping, "").replace(decimal, ".");
        let size: f64 = format!("{plain}e{}", self.exponent + shift)
            .parse()
            .ok()
            .filter(|size: &f64| size.is_finite())?;
        Some(if self.negative && size != 0.0 { -size } else { size })
    }

    /// The value times `10^shift` of a number that cannot reach the thousands, such as a rate in
    /// percent, so that a lone point or comma is its decimal mark.
    pub(crate) fn small_value(&self, shift: i32) -> Option<f64> {
        self.value(
            if self.digits.contains(',') { DecimalMark::Comma } else { DecimalMark::Point },
            shift,
        )
    }
}

fn characters(mark: DecimalMark) -> (char, char) {
    if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') }
}

fn without_currency(text: &str) -> &str {
    let codes = ["EUR", "USD", "GBP", "CHF", "JPY"];
    let text = text.trim();
    codes
        .iter()
        .find_map(|code| text.strip_prefix(code).or_else(|| text.strip_suffix(code)))
        .unwrap_or(text)
        .trim_matches(['€', '$', '£', '¥'])
        .trim()
}

pub(crate) fn is_number(cell: &Cell) -> bool {
    Numeral::new(cell).is_some()
}

/// The number in a cell; `None` if it is marked as missing.
pub(crate) fn numeral(table: &Table, row: usize, column: usize) -> Result<Option<Numeral>> {
    let present = table.cell(row, column).filter(|cell| !is_missing(&cell.text));
    present
        .map(|cell| Numeral::new(cell).ok_or_else(|| not_a_number(table, row, column)))
        .transpose()
}

pub(crate) fn not_a_number(table: &Table, row: usize, column: usize) -> crate::Error {
    table.error(row, column, format!("{} is not a number", quoted(table.text(row, column))))
}

/// A small plain number, such as a duration.
pub(crate) fn small(table: &Table, row: usize, column: usize) -> Result<Option<f64>> {
    let plain = |numeral: Numeral| {
        numeral
            .small_value(0)
            .filter(|_| numeral.unit.is_none())
            .ok_or_else(|| not_a_number(table, row, column))
    };
    numeral(table, row, column)?.map(plain).transpose()
}

/// The amounts in a `column`, with the decimal mark that is `given` or that the whole table shows.
pub(crate) fn amounts(
    table: &Table,
    rows: &[usize],
    column: usize,
    given: Option<DecimalMark>,
) -> Result<Vec<Option<f64>>> {
    let numerals =
        rows.iter().map(|&row| numeral(table, row, column)).collect::<Result<Vec<_>>>()?;
    let fail = |i: usize, cause: &str| {
        table.error(rows[i], column, format!("{} {cause}", quoted(table.text(rows[i], column))))
    };
    let mut mark = given.unwrap_or(DecimalMark::Point);
    if let Some(first) = numerals
        .iter()
        .position(|numeral| numeral.as_ref().is_some_and(Numeral::is_ambiguous))
        .filter(|_| given.is_none())
    {
        let cells = rows
            .iter()
            .flat_map(|&row| (0..table.width()).filter_map(move |column| table.cell(row, column)));
        let mut evidence = cells
            .filter(|cell| super::date::compact(cell).is_none())
            .filter_map(|cell| Numeral::new(cell)?.evidence());
        mark = match evidence.next() {
            Some(shown) if evidence.all(|other| other == shown) => shown,
            // Where commas separate the cells, a point is a decimal point.
            None if table.delimiter == Some(b',') && !numerals.iter().flatten().any(|numeral| numeral.digits.contains(',')) => DecimalMark::Point,
            _ => return Err(fail(first, "is ambiguous: the file does not show whether that mark sets off decimals or thousands").settled_by(Setting::DecimalMark)),
        };
    }
    let value = |(i, numeral): (usize, &Option<Numeral>)| {
        numeral
            .as_ref()
            .map(|numeral| {
                numeral
                    .value(mark, 0)
                    .filter(|_| numeral.unit.is_none())
                    .ok_or_else(|| fail(i, "is not an amount"))
            })
            .transpose()
    };
    numerals.iter().enumerate().map(value).collect()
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
