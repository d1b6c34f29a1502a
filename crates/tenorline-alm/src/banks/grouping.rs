use std::collections::HashMap;

use rayon::prelude::*;
use tenorline_curves::Date;
use tenorline_instruments::bank::{BalanceSheet, Merger, Ownership};

/// Adds up the banks that belong together, as the paper does before anything else.
///
/// An acquired bank is added to its acquirer for all earlier dates, through any chain of
/// `mergers` up to the last report, provided that the acquirer reports at all. Then banks are added
/// up by holder, under the holder's id and the name of the largest. With mergers, a bank counts
/// under its last holder throughout, so that the purchase of a bank that lives on is adjusted for
/// too; without them, under its holder on each date. Either list may be empty.
pub fn consolidate(
    sheets: Vec<BalanceSheet>,
    mergers: &[Merger],
    ownership: &[Ownership],
) -> Vec<BalanceSheet> {
    if mergers.is_empty() && ownership.is_empty() {
        return sheets;
    }
    let mut last_report: HashMap<&str, Date> = HashMap::new();
    for sheet in &sheets {
        last_report
            .entry(&sheet.id)
            .and_modify(|last| *last = sheet.date.max(*last))
            .or_insert(sheet.date);
    }
    let end = last_report.values().max().copied().unwrap_or(Date::MIN);
    // A bank's last merger is the one that ends it; one that it outlives is not a merger of it.
    let mut ends: HashMap<&str, &Merger> = HashMap::new();
    for merger in mergers.iter().filter(|merger| {
        merger.date <= end
            && last_report.get(merger.acquired.as_str()).is_none_or(|last| *last <= merger.date)
    }) {
        ends.entry(&merger.acquired)
            .and_modify(|kept| *kept = if merger.date > kept.date { merger } else { kept })
            .or_insert(merger);
    }
    let mut spells: HashMap<&str, Vec<&Ownership>> = HashMap::new();
    ownership.iter().for_each(|spell| spells.entry(&spell.bank).or_default().push(spell));

    let group = |sheet: &BalanceSheet| {
        let next = |merger: &&Merger| {
            ends.get(merger.acquirer.as_str()).copied().filter(|later| later.date >= merger.date)
        };
        // The bound ends a circle of mergers on one day.
        let chain = std::iter::successors(ends.get(sheet.id.as_str()).copied(), next)
            .take(1000)
            .map(|merger| merger.acquirer.as_str());
        let bank = chain.filter(|id| last_report.contains_key(id)).last().unwrap_or(&sheet.id);
        let date = if mergers.is_empty() { sheet.date } else { last_report[bank] };
        spells
            .get(bank)
            .and_then(|spells| spells.iter().find(|spell| spell.dates.contains(&date)))
            .map_or(bank, |spell| &spell.holder)
            .to_owned()
    };
    let groups: Vec<String> = sheets.par_iter().map(group).collect();
    let mut sheets: Vec<BalanceSheet> = sheets
        .into_iter()
        .zip(groups)
        .map(|(mut sheet, id)| {
            sheet.id = id;
            sheet
        })
        .collect();
    sheets.par_sort_by(|a, b| order(a).cmp(&order(b)).then(b.assets.total_cmp(&a.assets)));
    sheets.dedup_by(|next, kept| {
        let same = order(next) == order(kept);
        if same {
            kept.absorb(next);
        }
        same
    });
    sheets
}

/// By bank, with numeric ids in their natural order, then by date.
pub(super) fn order(sheet: &BalanceSheet) -> (usize, &str, Date) {
    (sheet.id.len(), &sheet.id, sheet.date)
}
