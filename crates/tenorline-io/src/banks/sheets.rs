//! The balance sheets of any number of files, and the checks on them.

use std::collections::BTreeMap;

use rayon::prelude::*;
use tenorline_curves::Date;
use tenorline_instruments::bank::BalanceSheet;

use super::ids::{find_id, respell};
use super::items::{self, Layout, Report};
use super::left_out::{self, LeftOut};
use crate::error::{Error, Result};
use crate::values::name::key;

/// Balance sheets, from [`Reader::balance_sheets`](crate::Reader::balance_sheets). Call Report amounts are turned into dollars.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BalanceSheets {
    /// By bank, then date.
    pub sheets: Vec<BalanceSheet>,
    /// How the Call Reports' buckets add up to their own totals.
    pub identities: Vec<IdentityCheck>,
    /// The code of their currency, if a plain table names it.
    pub currency: Option<String>,
    /// How many Call Reports lack an item of each of the [`items::PARTS`].
    gaps: [usize; items::PARTS.len()],
    /// How many have far less in their buckets than in their totals.
    shortfalls: usize,
    left_out: Vec<LeftOut>,
}

/// Whose report it is, and for when.
#[derive(Clone, Copy)]
pub(super) struct Filing<'a> {
    pub id: &'a str,
    pub name: &'a str,
    pub date: Date,
}

/// How often an accounting identity held, to within $5,000.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdentityCheck {
    /// The identity, in words.
    pub name: &'static str,
    /// The reports that had its total.
    pub checked: usize,
    /// Those in which it held.
    pub held: usize,
}

impl BalanceSheets {
    /// Why the Call Reports of the bank `id` that are not among the sheets were left out, by date.
    pub fn left_out(&self, id: &str) -> BTreeMap<Date, Error> {
        let wanted = key(id);
        let reports = self.left_out.iter().filter(|report| key(&report.id) == wanted);
        let mut causes: BTreeMap<Date, Error> =
            reports.map(|report| (report.date, report.error.clone())).collect();
        // Another file may have had a sound copy.
        let found = find_id(&self.sheets, id);
        for sheet in self.sheets.iter().filter(|sheet| Some(sheet.id.as_str()) == found) {
            causes.remove(&sheet.date);
        }
        causes
    }

    pub(super) fn empty() -> Self {
        let names = [
            "time deposits by maturity equal those by size",
            "borrowing by maturity equals its total",
            "all deposits equal their total",
        ];
        Self {
            sheets: Vec::new(),
            currency: None,
            identities: names.map(|name| IdentityCheck { name, checked: 0, held: 0 }).into(),
            gaps: [0; items::PARTS.len()],
            shortfalls: 0,
            left_out: Vec::new(),
        }
    }

    /// Adds the `report`'s balance sheet, or else why it has none. `at_report` makes an error
    /// that points to the report.
    pub(super) fn push(
        &mut self,
        report: &Report,
        Filing { id, name, date }: Filing,
        layout: &Layout,
        at_report: impl Fn(String) -> Error,
    ) {
        let mut leave_out = |error, lacks_columns| {
            self.left_out.push(LeftOut { id: id.into(), date, error, lacks_columns });
        };
        if let Some(error) = report.flaw(&at_report) {
            return leave_out(error, false);
        }
        if let Some(hole) = report.hole(date, layout) {
            return leave_out(at_report(hole.cause), hole.lacks_columns);
        }
        match report.balance_sheet(id, name, date, layout, &mut self.identities) {
            Ok(sheet) => self.sheets.push(sheet),
            Err(cause) => return leave_out(at_report(cause.to_string()), false),
        }
        for (count, part) in self.gaps.iter_mut().zip(&items::PARTS) {
            *count += usize::from(part.has_gap(report));
        }
        self.shortfalls += usize::from(report.falls_short(date));
    }

    /// An error is the cause of a refusal.
    pub(super) fn append(&mut self, other: Self) -> Result<(), String> {
        if let Some((own, new)) =
            self.currency.as_ref().zip(other.currency.as_ref()).filter(|(own, new)| own != new)
        {
            return Err(format!(
                "this is in {new}, and another file in {own}; give the banks of one currency"
            ));
        }
        self.currency = self.currency.take().or(other.currency);
        self.sheets.extend(other.sheets);
        self.left_out.extend(other.left_out);
        self.shortfalls += other.shortfalls;
        for (total, part) in self.identities.iter_mut().zip(other.identities) {
            (total.checked, total.held) = (total.checked + part.checked, total.held + part.held);
        }
        for (total, part) in self.gaps.iter_mut().zip(other.gaps) {
            *total += part;
        }
        Ok(())
    }

    /// Puts the sheets of all files in order, with one spelling for each bank and one copy of each report.
    pub(super) fn settle(&mut self) -> Result<()> {
        left_out::sort(&mut self.left_out);
        if let Some(error) = left_out::fatal(&self.left_out, !self.sheets.is_empty()) {
            return Err(error);
        }
        respell(self.sheets.iter_mut().map(|sheet| &mut sheet.id), &[]);
        sort(&mut self.sheets);
        join_copies(&mut self.sheets)
    }

    /// The reports left out, the checks that failed, and what was taken as zero.
    pub(super) fn doubts(&self) -> Vec<String> {
        let mut notices = left_out::notices(&self.left_out);
        if self.shortfalls > 0 {
            notices.push(format!(
                "in {} of the reports the buckets hold far less than the total of securities \
                 (1754 + 1773) or loans (2122); check that no zero stands for an unknown amount",
                self.shortfalls
            ));
        }
        for IdentityCheck { name, checked, held } in &self.identities {
            if held < checked {
                let failed = checked - held;
                notices.push(format!("in {failed} of {checked} reports it is not so that {name}"));
            }
        }
        for (part, reports) in items::PARTS.iter().zip(self.gaps) {
            if reports > 0 {
                notices.push(format!(
                    "in {reports} of the reports an item of {} is absent or empty, and counts as zero",
                    part.name
                ));
            }
        }
        notices
    }
}

/// By bank, with numeric ids in numeric order, and then by date.
fn sort(sheets: &mut [BalanceSheet]) {
    if sheets.iter().any(|sheet| sheet.id.len() > 16) {
        sheets.par_sort_by(|a, b| (a.id.len(), &a.id, a.date).cmp(&(b.id.len(), &b.id, b.date)));
        return;
    }
    // Ids of up to 16 bytes compare as one number, with no visit to their text.
    let key = |sheet: &BalanceSheet| {
        let number = sheet.id.bytes().fold(0, |number, byte| number << 8 | u128::from(byte));
        (sheet.id.len(), number, sheet.date)
    };
    sheets.par_sort_by_cached_key(key);
}

/// Makes one report of those that came more than once, in sorted `sheets`.
fn join_copies(sheets: &mut Vec<BalanceSheet>) -> Result<()> {
    let mut conflict = None;
    sheets.dedup_by(|copy, kept| {
        let is_copy = copy.date == kept.date && copy.id == kept.id;
        if is_copy && !join(kept, copy) {
            conflict.get_or_insert_with(|| {
                let BalanceSheet { id, date, .. } = kept;
                format!("bank {id} has two different reports for {date}; give only one of them")
            });
        }
        is_copy
    });
    conflict.map_or(Ok(()), |cause| Err(Error::new("", cause)))
}

/// Fills in what only the `copy` knows. Returns whether the two agree on what both know.
fn join(kept: &mut BalanceSheet, copy: &BalanceSheet) -> bool {
    let optional = |sheet: &BalanceSheet| {
        let derivatives = sheet.derivatives_known.then_some(sheet.derivatives);
        [sheet.liabilities, sheet.unrealised_gain, derivatives]
    };
    let agree = (&kept.holdings, kept.tier1, kept.assets)
        == (&copy.holdings, copy.tier1, copy.assets)
        && (optional(kept).into_iter().zip(optional(copy)))
            .all(|(a, b)| a.is_none() || b.is_none() || a == b);
    kept.liabilities = kept.liabilities.or(copy.liabilities);
    kept.unrealised_gain = kept.unrealised_gain.or(copy.unrealised_gain);
    kept.derivatives = kept.derivatives.max(copy.derivatives);
    kept.derivatives_known |= copy.derivatives_known;
    if copy.name > kept.name {
        kept.name.clone_from(&copy.name);
    }
    agree
}
