//! The Call Report's item codes, and the balance sheet that they make.

mod holes;

use std::collections::HashMap;
use std::sync::LazyLock;

use tenorline_curves::Date;
use tenorline_instruments::bank::{BalanceSheet, Bucket, Holding, Position};

pub(super) use self::holes::PARTS;
use super::sheets::IdentityCheck;
use crate::Error;

/// One line of a schedule: a position, the edges of its buckets in months, and each bucket's item.
struct Line(Position, &'static [u16], &'static [&'static str]);

const ASSETS: &[u16] = &[3, 12, 36, 60, 180];
const DEPOSITS: &[u16] = &[3, 12, 36];

const LINES: [Line; 15] = [
    Line(Position::Securities, ASSETS, &["A549", "A550", "A551", "A552", "A553", "A554"]),
    Line(Position::Mbs, ASSETS, &["A555", "A556", "A557", "A558", "A559", "A560"]),
    // By average life, split at three years; the paper's Table A.2 says three months.
    Line(Position::StructuredMbs, &[36], &["A561", "A562"]),
    Line(Position::Mortgages, ASSETS, &["A564", "A565", "A566", "A567", "A568", "A569"]),
    Line(Position::Loans, ASSETS, &["A570", "A571", "A572", "A573", "A574", "A575"]),
    // Time deposits by size: to 2016, then from 2017.
    Line(Position::TimeDeposits, DEPOSITS, &["A579", "A580", "A581", "A582"]),
    Line(Position::TimeDeposits, DEPOSITS, &["A584", "A585", "A586", "A587"]),
    Line(Position::TimeDeposits, DEPOSITS, &["HK07", "HK08", "HK09", "HK10"]),
    Line(Position::TimeDeposits, DEPOSITS, &["HK12", "HK13", "HK14", "HK15"]),
    Line(Position::OvernightDeposits, &[], &["2215", "6810", "0352"]),
    Line(Position::Borrowing, &[12, 36, 60], &["F055", "F056", "F057", "F058"]),
    Line(Position::Borrowing, &[12, 36, 60], &["F060", "F061", "F062", "F063"]),
    // Borrowing before 2006Q3. Since then 2651 and B571 are "of which" items, and must not be added.
    Line(Position::Borrowing, &[12, 36], &["2651", "B565", "B566"]),
    Line(Position::Borrowing, &[12, 36], &["B571", "B567", "B568"]),
    Line(Position::Borrowing, &[12, 36], &["2332", "A547", "A548"]),
];
/// The lines from here on count only if the two before them are not reported.
const OLD_BORROWING: usize = 12;

/// The items that are not in a bucket, which take the first slots of a report.
const TOTALS: [&str; 16] = [
    "2170", "8274", "8725", "8729", "1754", "1771", "1772", "1773", "3190", "2200", "3210", "6648",
    "J473", "J474", "2604", "2122",
];
/// Tier 1 capital and equity, the only items that can be negative.
const SIGNED: [&str; 2] = ["8274", "3210"];
/// Total loans serve only as a check, so a report is sound without them.
const ONLY_A_CHECK: &str = "2122";
const SLOTS: usize = {
    let (mut slots, mut line) = (TOTALS.len(), 0);
    while line < LINES.len() {
        slots += LINES[line].2.len();
        line += 1;
    }
    slots
};

/// Each slot's item.
static ITEMS: LazyLock<Vec<&str>> =
    LazyLock::new(|| TOTALS.iter().chain(LINES.iter().flat_map(|line| line.2)).copied().collect());

static SLOT_OF: LazyLock<HashMap<&str, usize>> =
    LazyLock::new(|| ITEMS.iter().copied().zip(0..).collect());

/// The slot of one of the [`ITEMS`].
fn slot_of(item: &str) -> usize {
    SLOT_OF[item]
}

/// The first slot of each of the [`LINES`].
static FIRST_SLOTS: LazyLock<[usize; LINES.len()]> =
    LazyLock::new(|| LINES.map(|line| slot_of(line.2[0])));

/// What a slot after the totals holds.
struct Slot {
    line: usize,
    position: Position,
    bucket: Bucket,
}

static BUCKETS: LazyLock<Vec<Slot>> = LazyLock::new(|| {
    let mut slots = Vec::new();
    for (line, &Line(position, edges, codes)) in LINES.iter().enumerate() {
        let buckets = Bucket::from_edges(edges).unwrap_or_default();
        for i in 0..codes.len() {
            let bucket = buckets.get(i).copied().unwrap_or(Bucket::ANY);
            slots.push(Slot { line, position, bucket });
        }
    }
    slots
});

/// The rank of the prefix for domestic offices, the only one of a bank without foreign ones.
const DOMESTIC: u8 = 1;

/// Form 051, for domestic banks from 2017, leaves the derivatives empty where there are none.
const SHORT_FORM_SINCE: i16 = 2017;
/// Its limit is $5bn once a year, and some filers have outgrown that twice over in between.
const SHORT_FORM_ASSETS: f64 = 20e9;
/// Until this year, derivatives that were not marked to market had an item of their own.
const LAST_YEAR_OF_UNMARKED: i16 = 2000;

/// Where the values of one column go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Target {
    slot: usize,
    /// Of an item's prefixes, the highest that is reported counts. They are never added.
    rank: u8,
}

impl Target {
    /// For a code such as `RCFD2170`.
    pub(super) fn of(code: &str) -> Option<Self> {
        let code = code.trim_matches(|c: char| !c.is_ascii_alphanumeric()).to_ascii_uppercase();
        let (prefix, item) = code.split_at_checked(4)?;
        let rank = match prefix {
            "RCON" => DOMESTIC,
            // The deposit buckets cover domestic offices only, so their total must too.
            "RCFD" if item != "2200" => 2,
            // The capital schedule has a total of assets of its own, which is not the balance sheet's.
            "RCOA" if item == "8274" => 3,
            "RCFA" if item == "8274" => 4,
            _ => return None,
        };
        SLOT_OF.get(item).map(|&slot| Self { slot, rank })
    }

    fn item(self) -> &'static str {
        ITEMS[self.slot]
    }
}

/// What is missing from a file whose columns have these `targets`, if anything.
pub(super) fn lacking(targets: &[Target]) -> Option<String> {
    let has = |code: &&str| targets.iter().any(|target| Some(&target.slot) == SLOT_OF.get(code));
    let needs: [(&str, &[&str]); 7] = [
        ("total assets (2170, schedule RC)", &["2170"]),
        ("Tier 1 capital (8274, schedule RC-R)", &["8274"]),
        ("securities by maturity (A549 to A562, schedule RC-B)", &["A549"]),
        ("loans by maturity (A564 to A575, schedule RC-C)", &["A570"]),
        ("time deposits by maturity (A579 or HK07 and on, schedule RC-E)", &["A579", "HK07"]),
        ("transaction deposits (2215, schedule RC-E)", &["2215"]),
        ("borrowing by maturity (F055 and on, schedule RC-M)", &["F055", "2651", "2332"]),
    ];
    let partial = LINES[..OLD_BORROWING]
        .iter()
        .filter(|line| line.2.iter().any(has))
        .flat_map(|line| line.2)
        .find(|code| !has(code));
    needs
        .iter()
        .find(|(_, codes)| !codes.iter().any(has))
        .map(|need| need.0.into())
        .or(partial.map(|code| format!("the item {code}")))
}

/// Which items a file has columns for.
pub(super) struct Layout {
    has_column: [bool; SLOTS],
    /// Whether it has the column in which form 051 gives derivatives.
    has_domestic_derivatives: bool,
}

impl Layout {
    pub(super) fn new(targets: &[Target]) -> Self {
        let derivatives = Target::of("RCON8725");
        Self {
            has_column: std::array::from_fn(|slot| {
                targets.iter().any(|target| target.slot == slot)
            }),
            has_domestic_derivatives: derivatives.is_some_and(|target| targets.contains(&target)),
        }
    }
}

/// A cell that holds no amount.
#[derive(Debug, Clone, PartialEq)]
struct Flaw {
    target: Target,
    error: Error,
}

/// One bank's items on one date, in thousands of dollars.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Report {
    values: [f64; SLOTS],
    /// Zero where nothing is reported.
    ranks: [u8; SLOTS],
    /// The highest rank among each slot's rejected cells.
    rejected: [u8; SLOTS],
    /// The first of those. A million reports have no room to quote them all.
    quoted: Option<Box<Flaw>>,
}

impl Default for Report {
    fn default() -> Self {
        Self { values: [0.0; SLOTS], ranks: [0; SLOTS], rejected: [0; SLOTS], quoted: None }
    }
}

impl Report {
    /// Takes an `amount`, unless a higher prefix has given its item. Returns whether its sign is possible.
    #[inline]
    pub(super) fn set(&mut self, target: Target, amount: f64) -> bool {
        if target.rank < self.ranks[target.slot] {
            return true;
        }
        (self.values[target.slot], self.ranks[target.slot]) = (amount, target.rank);
        amount >= 0.0 || SIGNED.contains(&target.item())
    }

    /// Records that the cell for `target` has a `fault`. `at_cell` makes an error that quotes it.
    pub(super) fn reject(
        &mut self,
        target: Target,
        fault: &str,
        at_cell: impl FnOnce(String) -> Error,
    ) {
        let item = target.item();
        if item == ONLY_A_CHECK || target.rank <= self.rejected[target.slot] {
            return;
        }
        self.rejected[target.slot] = target.rank;
        if self.spoils(target) && !self.quoted.as_ref().is_some_and(|own| self.spoils(own.target)) {
            let error = at_cell(format!("in the item {item} {fault}"));
            self.quoted = Some(Box::new(Flaw { target, error }));
        }
    }

    /// Whether no higher prefix makes up for a rejected cell.
    fn spoils(&self, rejected: Target) -> bool {
        rejected.rank > 0 && rejected.rank >= self.ranks[rejected.slot]
    }

    /// A rejected cell that spoils the report. `at_report` makes the error if that cell is not quoted.
    pub(super) fn flaw(&self, at_report: impl FnOnce(String) -> Error) -> Option<Error> {
        if let Some(flaw) = self.quoted.as_ref().filter(|flaw| self.spoils(flaw.target)) {
            return Some(flaw.error.clone());
        }
        let mut rejected = (0..SLOTS).map(|slot| Target { slot, rank: self.rejected[slot] });
        let item = rejected.find(|&target| self.spoils(target))?.item();
        Some(at_report(format!("the item {item} is negative or not a number")))
    }

    fn in_slot(&self, slot: usize) -> Option<f64> {
        (self.ranks[slot] > 0).then(|| self.values[slot])
    }

    /// One of the [`ITEMS`], if it is reported.
    fn amount(&self, item: &str) -> Option<f64> {
        self.in_slot(slot_of(item))
    }

    /// The ranks of the items of one of the [`LINES`].
    fn ranks_in(&self, line: usize) -> &[u8] {
        &self.ranks[FIRST_SLOTS[line]..][..LINES[line].2.len()]
    }

    fn is_whole(&self, line: usize) -> bool {
        !self.ranks_in(line).contains(&0)
    }

    /// The buckets that hold something and are no "of which" items, with their amounts.
    fn counted(&self) -> impl Iterator<Item = (&'static Slot, f64)> + Clone {
        let has_new_borrowing = (OLD_BORROWING - 2..OLD_BORROWING)
            .any(|line| self.ranks_in(line).iter().any(|&rank| rank > 0));
        let buckets = BUCKETS.iter().zip(self.values[TOTALS.len()..].iter().copied());
        buckets.filter(move |(slot, amount)| {
            *amount != 0.0 && (slot.line < OLD_BORROWING || !has_new_borrowing)
        })
    }

    fn time_deposits_by_size(&self) -> Option<f64> {
        let over_100 = match (self.amount("J473"), self.amount("J474")) {
            (Some(medium), Some(large)) => medium + large,
            _ => self.amount("2604")?,
        };
        Some(self.amount("6648")? + over_100)
    }

    /// The balance sheet in dollars. Its totals are checked against the `identities`. An empty
    /// cell can mean "no derivatives" only if the file's `layout` has that column.
    pub(super) fn balance_sheet(
        &self,
        id: &str,
        name: &str,
        date: Date,
        layout: &Layout,
        identities: &mut [IdentityCheck],
    ) -> tenorline_instruments::Result<BalanceSheet> {
        let dollars = |slot: usize| self.in_slot(slot).map(|thousands| 1000.0 * thousands);
        let mut holdings = Vec::with_capacity(self.counted().count());
        for (slot, thousands) in self.counted() {
            holdings.push(Holding::new(slot.position, slot.bucket, 1000.0 * thousands)?);
        }

        let [
            assets,
            tier1,
            hedges,
            unmarked_hedges,
            held_cost,
            held_value,
            sale_cost,
            sale_value,
            borrowed,
            deposits,
            equity,
        ] = std::array::from_fn(dollars);
        let mut sheet = BalanceSheet::new(id, date, tier1, holdings);
        sheet.name = name.into();
        sheet.assets = assets.unwrap_or(0.0);
        sheet.derivatives = hedges.unwrap_or(0.0) + unmarked_hedges.unwrap_or(0.0);
        let could_file_short_form = date.year() >= SHORT_FORM_SINCE
            && self.ranks[0] == DOMESTIC
            && sheet.assets < SHORT_FORM_ASSETS;
        sheet.derivatives_known = match hedges {
            Some(_) => date.year() > LAST_YEAR_OF_UNMARKED || unmarked_hedges.is_some(),
            None => layout.has_domestic_derivatives && could_file_short_form,
        };
        sheet.liabilities = assets.zip(equity).map(|(assets, equity)| assets - equity);
        sheet.unrealised_gain = (|| Some(held_value? - held_cost? + sale_value? - sale_cost?))();

        let time_deposits = sheet.total(Position::TimeDeposits);
        let by_size = self.time_deposits_by_size().map(|thousands| 1000.0 * thousands);
        let sums = [
            (time_deposits, by_size),
            (sheet.total(Position::Borrowing), borrowed),
            (time_deposits + sheet.total(Position::OvernightDeposits), deposits),
        ];
        for (identity, (buckets, total)) in identities.iter_mut().zip(sums) {
            identity.checked += usize::from(total.is_some());
            identity.held +=
                usize::from(total.is_some_and(|total| (total - buckets).abs() <= 5000.0));
        }
        Ok(sheet)
    }
}
