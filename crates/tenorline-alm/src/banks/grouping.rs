//! Which banks are added up.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::fmt;

use rayon::prelude::*;
use tenorline_curves::Date;
use tenorline_instruments::bank::{BalanceSheet, Merger, Ownership};

/// The outcome of [`group`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Grouping {
    /// The groups' balance sheets.
    pub sheets: Vec<BalanceSheet>,
    /// The banks that the lists put in more than one group, by id.
    pub ambiguities: Vec<Ambiguity>,
}

/// A bank with several successors that report, or with several holders on one date.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The bank's id.
    pub bank: String,
    /// The successor or holder that all of it was added to.
    pub chosen: String,
    /// Those that got none of it.
    pub others: Vec<String>,
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bank, chosen, others } = self;
        write!(f, "{bank} counts under {chosen}, not {}", others.join(" or "))
    }
}

/// The balance sheets of [`group`].
pub fn consolidate(
    sheets: Vec<BalanceSheet>,
    mergers: &[Merger],
    ownership: &[Ownership],
) -> Vec<BalanceSheet> {
    group(sheets, mergers, ownership).sheets
}

/// Adds up the banks that belong together, as the paper does before anything else. The order of
/// the three lists never matters, and `mergers` and `ownership` may be empty.
///
/// An acquired bank is added to its acquirer for all earlier dates, through any chain of
/// `mergers` up to the last report, provided that the acquirer reports at all. Of several acquirers
/// that report it goes to the latest, and of those on one day to the largest.
///
/// Then banks are added up by holder, under the holder's id and the name of the largest. With
/// mergers, a bank counts under its last holder throughout, so that the purchase of a bank that
/// lives on is adjusted for too; without them, under its holder on each date. Of spells that
/// overlap, the one that began last counts.
pub fn group(sheets: Vec<BalanceSheet>, mergers: &[Merger], ownership: &[Ownership]) -> Grouping {
    if mergers.is_empty() && ownership.is_empty() {
        return Grouping { sheets, ambiguities: Vec::new() };
    }
    let mut structure = Structure::new(&sheets, mergers, ownership);
    let mut survivors: HashMap<&str, &str> = HashMap::new();
    let mut groups = Vec::with_capacity(sheets.len());
    for sheet in &sheets {
        let bank = *survivors.entry(&sheet.id).or_insert_with(|| structure.survivor(&sheet.id));
        let date = if mergers.is_empty() { sheet.date } else { structure.last_report(bank) };
        groups.push(structure.holder(bank, date).to_owned());
    }
    let ambiguities = structure.ambiguities.into_iter().collect();
    Grouping { sheets: add_up(groups, sheets), ambiguities }
}

/// Who reports, who bought whom, and who owns whom.
struct Structure<'a> {
    /// Each bank's reports, oldest first.
    reports: HashMap<&'a str, Vec<&'a BalanceSheet>>,
    /// The mergers that could end each bank, the preferred one first.
    endings: HashMap<&'a str, Vec<&'a Merger>>,
    /// Each bank's spells, the preferred one first.
    spells: HashMap<&'a str, Vec<&'a Ownership>>,
    ambiguities: BTreeSet<Ambiguity>,
}

impl<'a> Structure<'a> {
    fn new(sheets: &'a [BalanceSheet], mergers: &'a [Merger], ownership: &'a [Ownership]) -> Self {
        let mut reports = gather(sheets, |sheet| &sheet.id);
        for history in reports.values_mut() {
            history.sort_by_key(|sheet| sheet.date);
        }

        let end = sheets.iter().map(|sheet| sheet.date).max().unwrap_or(Date::MIN);
        // A merger that a bank outlives is not a merger of it.
        let ends_the_bank = |merger: &&Merger| {
            let last = reports.get(merger.acquired.as_str()).and_then(|history| history.last());
            merger.date <= end
                && merger.acquired != merger.acquirer
                && last.is_none_or(|last| last.date <= merger.date)
        };
        let mut endings = gather(mergers.iter().filter(ends_the_bank), |merger| &merger.acquired);
        for candidates in endings.values_mut() {
            candidates.sort_by(|a, b| {
                let assets = |merger: &Merger| acquirers_assets(&reports, merger);
                let files = |merger: &Merger| reports.contains_key(merger.acquirer.as_str());
                (files(b).cmp(&files(a)))
                    .then(b.date.cmp(&a.date))
                    .then(assets(b).total_cmp(&assets(a)))
                    .then(a.acquirer.cmp(&b.acquirer))
            });
        }

        let mut spells = gather(ownership, |spell| &spell.bank);
        for candidates in spells.values_mut() {
            candidates.sort_by_key(|spell| {
                (Reverse(spell.dates.start()), spell.dates.end(), &spell.holder)
            });
        }
        Self { reports, endings, spells, ambiguities: BTreeSet::new() }
    }

    /// Of a bank that reports.
    fn last_report(&self, bank: &str) -> Date {
        self.reports[bank].last().map_or(Date::MIN, |sheet| sheet.date)
    }

    /// The last bank that reports in the chain of mergers from `bank`. A circle ends where it closes.
    fn survivor(&mut self, mut bank: &'a str) -> &'a str {
        let mut seen = BTreeSet::new();
        let mut since = Date::MIN;
        while seen.insert(bank) {
            let Some(merger) = self.next_reporter(bank, since) else { break };
            let rivals = self.endings[bank].iter().map(|rival| rival.acquirer.as_str());
            let rivals = rivals.filter(|rival| self.reports.contains_key(rival)).collect();
            self.record(bank, &merger.acquirer, rivals);
            (bank, since) = (&merger.acquirer, merger.date);
        }
        bank
    }

    /// The merger that brings `bank` to one that reports, through any that do not.
    fn next_reporter(&self, bank: &'a str, since: Date) -> Option<&'a Merger> {
        let endings = |bank: &str, since: Date| {
            let all = self.endings.get(bank).into_iter().flatten().copied();
            all.filter(move |merger| merger.date >= since).rev()
        };
        let mut seen = BTreeSet::from([(bank, since)]);
        let mut pending: Vec<&Merger> = endings(bank, since).collect();
        while let Some(merger) = pending.pop() {
            if self.reports.contains_key(merger.acquirer.as_str()) {
                return Some(merger);
            }
            if seen.insert((&merger.acquirer, merger.date)) {
                pending.extend(endings(&merger.acquirer, merger.date));
            }
        }
        None
    }

    /// The holder of `bank` on `date`, or else the bank itself.
    fn holder(&mut self, bank: &'a str, date: Date) -> &'a str {
        let holders: Vec<&str> = (self.spells.get(bank).into_iter().flatten())
            .filter(|spell| spell.dates.contains(&date))
            .map(|spell| spell.holder.as_str())
            .collect();
        let Some(&holder) = holders.first() else { return bank };
        self.record(bank, holder, holders);
        holder
    }

    /// Keeps the choice among `candidates`, if there was one to make.
    fn record(&mut self, bank: &str, chosen: &str, mut candidates: Vec<&str>) {
        candidates.retain(|candidate| *candidate != chosen);
        candidates.sort_unstable();
        candidates.dedup();
        if !candidates.is_empty() {
            let others = candidates.into_iter().map(String::from).collect();
            self.ambiguities.insert(Ambiguity { bank: bank.into(), chosen: chosen.into(), others });
        }
    }
}

fn gather<'a, T>(
    items: impl IntoIterator<Item = &'a T>,
    id: impl Fn(&'a T) -> &'a String,
) -> HashMap<&'a str, Vec<&'a T>> {
    let mut by_id: HashMap<&str, Vec<&T>> = HashMap::new();
    for item in items {
        by_id.entry(id(item)).or_default().push(item);
    }
    by_id
}

/// The acquirer's assets in its first report from the merger on, or 0 if it files none.
fn acquirers_assets(reports: &HashMap<&str, Vec<&BalanceSheet>>, merger: &Merger) -> f64 {
    let mut history = reports.get(merger.acquirer.as_str()).into_iter().flatten();
    history.find(|sheet| sheet.date >= merger.date).map_or(0.0, |sheet| sheet.assets)
}

/// One balance sheet for each group and date, where `groups` has the id for each of the `sheets`.
fn add_up(groups: Vec<String>, sheets: Vec<BalanceSheet>) -> Vec<BalanceSheet> {
    struct Member {
        bank: String,
        sheet: BalanceSheet,
    }
    let mut members: Vec<Member> = (groups.into_iter().zip(sheets))
        .map(|(group, mut sheet)| Member { bank: std::mem::replace(&mut sheet.id, group), sheet })
        .collect();
    // The largest gives its name, and sums are taken in one order whatever that of the input.
    members.par_sort_by(|a, b| {
        (order(&a.sheet).cmp(&order(&b.sheet)))
            .then(b.sheet.assets.total_cmp(&a.sheet.assets))
            .then_with(|| a.bank.cmp(&b.bank))
    });
    let mut sums: Vec<BalanceSheet> = Vec::new();
    for Member { sheet, .. } in members {
        match sums.last_mut() {
            Some(sum) if order(sum) == order(&sheet) => sum.absorb(&sheet),
            _ => sums.push(sheet),
        }
    }
    sums
}

/// By bank, with numeric ids in their natural order, then by date.
pub(super) fn order(sheet: &BalanceSheet) -> (usize, &str, Date) {
    (sheet.id.len(), &sheet.id, sheet.date)
}
