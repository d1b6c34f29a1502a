//! Plain numbers: digits with at most a minus sign and one mark, as nearly all numbers are.
//!
//! Reading a large file is mostly this, so digits are taken eight at a time. Each value is rounded
//! once, and equals what the standard library's parser gives.

use crate::choices::DecimalMark;

/// A whole number of this many digits is exact in an `f64`, as are the powers of ten below, so
/// their quotient is rounded once (Clinger, 1990).
const EXACT_DIGITS: usize = 15;
const POWERS_OF_TEN: [f64; 20] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19,
];
/// This many digits fit a `u64`, and so many with leading zeros are taken at all.
const WHOLE_DIGITS: usize = 19;
const MOST_DIGITS: usize = 23;

const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);

/// What a number's own points and commas show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marks {
    /// It has none, or a spreadsheet held it as a number.
    Silent,
    /// Only this decimal mark fits.
    Proves(DecimalMark),
    /// It has one of this mark before three digits, which may set off decimals or thousands.
    Either(DecimalMark),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Plain<'a> {
    pub negative: bool,
    /// Without the sign.
    digits: &'a [u8],
    /// The same as a whole number.
    whole: u64,
    /// How many digits follow the mark; `None` if there is none.
    decimals: Option<usize>,
}

impl<'a> Plain<'a> {
    #[inline(always)]
    pub(crate) fn new(text: &'a [u8]) -> Option<Self> {
        let negative = *text.first()? == b'-';
        let digits = &text[usize::from(negative)..];
        let (whole, decimals) = match digits.len() {
            4..=8 => in_one_word(digits)?,
            _ => in_runs(digits)?,
        };
        Some(Self { negative, digits, whole, decimals })
    }

    #[inline(always)]
    pub(crate) fn marks(self) -> Marks {
        let Some(decimals) = self.decimals else { return Marks::Silent };
        let before = self.digits.len() - decimals - 1;
        let mark =
            if self.digits[before] == b'.' { DecimalMark::Point } else { DecimalMark::Comma };
        let could_group = decimals == 3 && (1..=3).contains(&before) && self.digits[0] != b'0';
        if could_group { Marks::Either(mark) } else { Marks::Proves(mark) }
    }

    /// The value over `10^places`, for up to four places, with its mark as the decimal mark.
    #[inline(always)]
    pub(crate) fn value(self, places: usize) -> f64 {
        let places = places + self.decimals.unwrap_or(0);
        let size = match POWERS_OF_TEN.get(places) {
            Some(power) if self.digits.len() <= EXACT_DIGITS => self.whole as i64 as f64 / power,
            _ => long_quotient(self.whole, places as u32),
        };
        if self.negative { 0.0 - size } else { size }
    }
}

/// The whole number and the decimals of four to eight bytes.
#[inline(always)]
fn in_one_word(digits: &[u8]) -> Option<(u64, Option<usize>)> {
    let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    let padding = 8 * (8 - digits.len());
    // Each byte now holds a digit's value, with the last digit highest and zeros before the first.
    let text = half(digits.first_chunk()?) << padding | half(digits.last_chunk()?) << 32;
    let word = text ^ (ZEROS << padding);
    let others = above_nine(word);
    if others == 0 {
        return Some((eight_digits(word), None));
    }
    let shift = others.trailing_zeros() - 7;
    if others & (others - 1) != 0 || !matches!((text >> shift) as u8, b'.' | b',') {
        return None;
    }
    let before = word & ((1 << shift) - 1);
    let after = word & (!0xff << shift);
    Some((eight_digits(after | before << 8), Some(7 - shift as usize / 8)))
}

/// The same for any length.
fn in_runs(digits: &[u8]) -> Option<(u64, Option<usize>)> {
    let (whole, decimals) = match with_run(0, digits) {
        (whole, []) => (whole, None),
        (whole, [b'.' | b',', decimals @ ..]) => match with_run(whole, decimals) {
            (whole, []) => (whole, Some(decimals.len())),
            _ => return None,
        },
        _ => return None,
    };
    let count = digits.len() - usize::from(decimals.is_some());
    let zeros = || {
        digits.iter().filter(|byte| byte.is_ascii_digit()).take_while(|&&byte| byte == b'0').count()
    };
    let fits = count <= WHOLE_DIGITS || count <= MOST_DIGITS && count - zeros() <= WHOLE_DIGITS;
    (count > 0 && fits).then_some((whole, decimals))
}

/// Appends the digits at the start of `text` to `whole`, and returns what follows them.
#[inline(always)]
fn with_run(mut whole: u64, mut text: &[u8]) -> (u64, &[u8]) {
    while let Some((bytes, rest)) = text.split_first_chunk::<8>() {
        let word = u64::from_le_bytes(*bytes) ^ ZEROS;
        if above_nine(word) != 0 {
            break;
        }
        (whole, text) = (whole.wrapping_mul(100_000_000).wrapping_add(eight_digits(word)), rest);
    }
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        (whole, text) = (whole.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')), rest);
    }
    (whole, text)
}

/// Has the top bit set in each byte of `word` that is above 9.
#[inline(always)]
fn above_nine(word: u64) -> u64 {
    const TOPS: u64 = u64::from_ne_bytes([0x80; 8]);
    (((word & !TOPS) + u64::from_ne_bytes([0x80 - 10; 8])) | word) & TOPS
}

/// The number whose digits are the bytes of `word`, lowest first. Neighbours are joined three times over.
#[inline(always)]
fn eight_digits(word: u64) -> u64 {
    let pairs = (word.wrapping_mul(10) + (word >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000).wrapping_add(fours >> 32)) & 0xffff_ffff
}

/// `whole / 10^places` for up to 27 places, as `whole / 5^places` in whole numbers times `2^−places`.
fn long_quotient(whole: u64, places: u32) -> f64 {
    let divisor = 5_u64.pow(places);
    // The quotient gets 62 or 63 bits. A remainder sets the last, which breaks a false tie in rounding.
    let shift = (62 + whole.leading_zeros()).saturating_sub(divisor.leading_zeros());
    let scaled = u128::from(whole) << shift;
    let quotient = (scaled / u128::from(divisor)) as u64;
    let is_inexact = u128::from(quotient) * u128::from(divisor) != scaled;
    let power_of_two = f64::from_bits(u64::from(1023 - shift - places) << 52);
    (quotient | u64::from(is_inexact)) as f64 * power_of_two
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Plain;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn values_are_the_standard_librarys(text in "-?0{0,3}[0-9]{1,4}(\\.0{0,2}[0-9]{0,13})?|[0-9]{15,19}", places in 0..=4_usize) {
            let expected: f64 = format!("{text}e-{places}").parse().unwrap();
            prop_assert_eq!(Plain::new(text.as_bytes()).unwrap().value(places), expected);
        }

        #[test]
        fn nothing_else_is_plain(text in "[0-9.,/:ä -]{0,10}") {
            let unsigned = text.strip_prefix('-').unwrap_or(&text).replace(',', ".");
            let is_plain = !unsigned.starts_with('-') && unsigned.parse::<f64>().is_ok();
            prop_assert_eq!(Plain::new(text.as_bytes()).is_some(), is_plain);
        }
    }
}
