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
    /// The reports that the groups' sums lack, by group, date and bank.
    pub missing: Vec<MissingMember>,
    /// The number of banks that were added to an acquirer.
    pub merged_banks: usize,
    /// The number of reports for which the list names a holder.
    pub held_reports: usize,
}

/// A date on which a group has a balance sheet without one of its banks, which reported earlier and
/// reports again or is acquired later. The group seems to shrink, and then to buy that bank's book anew.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct MissingMember {
    /// The group's id.
    pub group: String,
    /// The reporting date.
    pub date: Date,
    /// The id of the bank without a report.
    pub bank: String,
}

impl fmt::Display for MissingMember {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "group {} lacks bank {} on {}", self.group, self.bank, self.date)
    }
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
        let (ambiguities, missing) = (Vec::new(), Vec::new());
        return Grouping { sheets, ambiguities, missing, merged_banks: 0, held_reports: 0 };
    }
    let mut structure = Structure::new(&sheets, mergers, ownership);
    let mut groups = Vec::with_capacity(sheets.len());
    let mut held_reports = 0;
    for sheet in &sheets {
        let place = structure.place(&sheet.id, sheet.date);
        held_reports += usize::from(place.holder.is_some());
        groups.push(place.group().to_owned());
    }
    let merged_banks = structure.survivors.iter().filter(|(bank, last)| bank != last).count();
    let ambiguities = std::mem::take(&mut structure.ambiguities).into_iter().collect();
    let mut missing = structure.skipped_reports(&sheets.iter().map(|sheet| sheet.date).collect());

    let sheets = add_up(groups, sheets);
    // Where the whole group is absent, the study sees the gap for itself.
    missing.retain(|MissingMember { group, date, .. }| {
        sheets.binary_search_by_key(&(group.len(), group.as_str(), *date), order).is_ok()
    });
    Grouping { sheets, ambiguities, missing, merged_banks, held_reports }
}

/// Where a bank belongs on one date.
struct Place<'a> {
    /// The bank itself, or the one that acquires it in the end.
    survivor: &'a str,
    /// That one's holder.
    holder: Option<&'a str>,
}

impl<'a> Place<'a> {
    fn group(&self) -> &'a str {
        self.holder.unwrap_or(self.survivor)
    }
}

/// Who reports, who bought whom, and who owns whom.
struct Structure<'a> {
    /// Each bank's reports, oldest first.
    reports: HashMap<&'a str, Vec<&'a BalanceSheet>>,
    /// The mergers that could end each bank, the preferred one first.
    endings: HashMap<&'a str, Vec<&'a Merger>>,
    /// Each bank's spells, the preferred one first.
    spells: HashMap<&'a str, Vec<&'a Ownership>>,
    /// Whether a bank counts under its last holder throughout.
    by_last_holder: bool,
    /// The survivors that have been found so far.
    survivors: HashMap<&'a str, &'a str>,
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
        Self {
            reports,
            endings,
            spells,
            by_last_holder: !mergers.is_empty(),
            survivors: HashMap::new(),
            ambiguities: BTreeSet::new(),
        }
    }

    /// Of a bank that reports.
    fn place(&mut self, bank: &'a str, date: Date) -> Place<'a> {
        let survivor = self.survivors.get(bank).copied().unwrap_or_else(|| {
            let survivor = self.survivor(bank);
            self.survivors.insert(bank, survivor);
            survivor
        });
        let date = if self.by_last_holder { self.last_report(survivor) } else { date };
        Place { survivor, holder: self.holder(survivor, date) }
    }

    /// Those of the `dates` that each bank skips between its first report and its last, or its merger.
    fn skipped_reports(&mut self, dates: &BTreeSet<Date>) -> Vec<MissingMember> {
        let mut skipped = Vec::new();
        for (&bank, history) in &self.reports {
            let merger = self.next_reporter(bank, Date::MIN);
            let own_end =
                self.endings.get(bank).filter(|_| merger.is_some()).map(|all| all[0].date);
            for &date in dates.range(history[0].date..own_end.unwrap_or(self.last_report(bank))) {
                if history.binary_search_by_key(&date, |sheet| sheet.date).is_err() {
                    skipped.push((bank, date));
                }
            }
        }
        let mut missing = Vec::new();
        for (bank, date) in skipped {
            let group = self.place(bank, date).group().into();
            missing.push(MissingMember { group, date, bank: bank.into() });
        }
        missing.sort();
        missing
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

    /// The holder of `bank` on `date`, if it has one.
    fn holder(&mut self, bank: &'a str, date: Date) -> Option<&'a str> {
        let holders: Vec<&str> = (self.spells.get(bank).into_iter().flatten())
            .filter(|spell| spell.dates.contains(&date))
            .map(|spell| spell.holder.as_str())
            .collect();
        let &holder = holders.first()?;
        self.record(bank, holder, holders);
        Some(holder)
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
