//! Encodings, and damage that knows nothing of a file's structure.

use super::Dice;
use crate::{gzip, utf16};

const MARKS: &[u8] = b"\"\",;\t|\n\r \0\xff\x7f\x80\xc3\xe4-.09";

pub(super) fn encoded(text: &str, dice: &mut Dice) -> Vec<u8> {
    match dice.below(12) {
        0 => utf16(text, dice.one_in(2)),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(|letter| u8::try_from(letter).unwrap_or(b'?')).collect(),
        3 => format!("\u{feff}{text}").into(),
        _ => text.into(),
    }
}

/// In two members, with zeros after them.
pub(super) fn gzipped(bytes: &[u8], dice: &mut Dice) -> Vec<u8> {
    let (first, second) = bytes.split_at(dice.below(bytes.len()));
    [gzip(first), gzip(second), vec![0; dice.below(3)]].concat()
}

pub(super) fn mutate(bytes: &mut Vec<u8>, dice: &mut Dice) {
    for _ in 0..=dice.below(3) {
        if bytes.is_empty() {
            return;
        }
        // Archives and compound files keep their structure at the two ends.
        let near_an_end = dice.below(bytes.len().min(600));
        let anywhere = dice.below(bytes.len());
        let at = dice.pick(&[anywhere, anywhere, near_an_end, bytes.len() - 1 - near_an_end]);
        let span = at..bytes.len().min(at + dice.pick(&[1, 2, 4, 8, 40]));
        match dice.below(9) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, dice.pick(MARKS)),
            2 => drop(bytes.drain(span)),
            3 => drop(bytes.splice(at..at, bytes[span].to_vec())),
            4 => bytes[span].fill(dice.pick(&[0, 0x7f, 0xff])),
            5 | 6 => bytes[at] = dice.pick(MARKS),
            _ => bytes[at] ^= 1 << dice.below(8),
        }
    }
}
