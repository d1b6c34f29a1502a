//! One spelling for each bank, whichever file names it.

use tenorline_instruments::bank::{BalanceSheet, Merger, Ownership};

use crate::values::name::{Names, key};

/// Spells the ids in `mergers` and `ownership` as the `sheets` do, and all others in one way.
/// Case, spacing and the encoding of accents do not tell ids apart in files, but they do in a study.
pub fn align_ids(sheets: &[BalanceSheet], mergers: &mut [Merger], ownership: &mut [Ownership]) {
    let merged = mergers.iter_mut().flat_map(|merger| [&mut merger.acquired, &mut merger.acquirer]);
    let held = ownership.iter_mut().flat_map(|spell| [&mut spell.bank, &mut spell.holder]);
    respell(merged.chain(held), sheets);
}

/// The id among the `sheets` that `text` spells, whatever its case, spacing and encoding of accents.
pub fn find_id<'a>(sheets: &'a [BalanceSheet], text: &str) -> Option<&'a str> {
    let wanted = key(text);
    let mut ids = sheets.chunk_by(|a, b| a.id == b.id).map(|bank| bank[0].id.as_str());
    ids.find(|id| key(id) == wanted)
}

/// Gives each of the `ids` its spelling among the `known`, or else its commonest.
pub(super) fn respell<'a>(ids: impl Iterator<Item = &'a mut String>, known: &[BalanceSheet]) {
    // Numbers have one spelling, and large panels have only those.
    let mut ids: Vec<&mut String> =
        ids.filter(|id| !id.bytes().all(|byte| byte.is_ascii_digit())).collect();
    if ids.is_empty() {
        return;
    }
    let (mut settled, mut own) = (Names::<&str>::default(), Names::<&str>::default());
    for sheet in known {
        settled.add(&sheet.id);
    }
    let numbers: Vec<usize> = ids.iter().map(|id| own.add(id)).collect();
    let (settled_spellings, mut spellings) = (settled.commonest(), own.commonest());
    for spelling in &mut spellings {
        if let Some(number) = settled.find(spelling) {
            *spelling = settled_spellings[number];
        }
    }
    let mut changes = Vec::new();
    for (index, number) in numbers.into_iter().enumerate() {
        if ids[index] != spellings[number] {
            changes.push((index, spellings[number].to_owned()));
        }
    }
    for (index, spelling) in changes {
        *ids[index] = spelling;
    }
}
