//! Telling what kind of input a file is.

use crate::cells::table::Table;
use crate::error::{Result, Setting};
use crate::plan::header::Header;
use crate::reader::{Claim, Reader};
use crate::role::{Kind, Role};
use crate::saved::SavedCurves;
use crate::source::{Source, files};
use crate::{banks, book, cash_flows, indices, market, rates, shares, shocks};

/// The kinds that a header's names prove.
const BY_HEADER: [(Kind, &[&[&str]]); 4] = [
    (Kind::Mergers, banks::MERGERS),
    (Kind::Holders, banks::HOLDERS),
    (Kind::Indices, indices::HEADER),
    (Kind::Shares, shares::HEADER),
];

/// The kinds in which a stated role may be, in the order in which they are tried.
const BY_ROLE: [Kind; 13] = [
    Kind::CashFlows,
    Kind::Indices,
    Kind::Shares,
    Kind::BalanceSheets,
    Kind::Mergers,
    Kind::Holders,
    Kind::Table,
    Kind::Quotes,
    Kind::Swaps,
    Kind::Fixings,
    Kind::Assumptions,
    Kind::Positions,
    Kind::Shocks,
];

impl Reader {
    /// What a file, or the first file in a folder, looks like. A table with dates or maturities and
    /// no other sign is one of rates. A pipe is used up by this; give its bytes instead.
    ///
    /// # Errors
    /// If the file is unreadable or a folder is empty.
    pub fn kind(&self, source: &Source) -> Result<Kind> {
        let files = files(std::slice::from_ref(source))?;
        let source = files.first().ok_or_else(|| source.error("the folder holds no table"))?;
        if SavedCurves::may_be_in(source) {
            return Ok(Kind::Curves);
        }
        if banks::is_bulk(source)? {
            return Ok(Kind::BalanceSheets);
        }
        let reader = self.of(source);
        let table = match Table::open(source, reader.sheet.as_deref(), rates::prefer_sheets) {
            Err(error) if error.setting == Some(Setting::Sheet) => return Ok(Kind::Rates),
            outcome => outcome?,
        };
        if Header::has_all(&table, shocks::HEADER) {
            return Ok(Kind::Shocks);
        }
        let of_book = book::positions_or_assumptions(&table, &reader);
        if let Some(kind) = of_book.or_else(|| market::quotes_or_swaps(&table, &reader)) {
            return Ok(kind);
        }
        let by_header = BY_HEADER.iter().find(|(_, wanted)| Header::has_all(&table, wanted));
        let suspected = (banks::holds_balance_sheets(&table).then_some(Kind::BalanceSheets))
            .or(by_header.map(|known| known.0))
            .or(cash_flows::holds_payments(&table).then_some(Kind::CashFlows))
            .or(market::holds_fixings(source, &table, &reader).then_some(Kind::Fixings));
        Ok(match (reader.stated_kind(), suspected) {
            (Some(stated), _) => suspected.filter(|&kind| reader.allows(kind)).unwrap_or(stated),
            (None, None) if rates::may_hold_rates(&table, &reader) => Kind::Rates,
            (None, None) => Kind::Table,
            (None, Some(kind @ Kind::BalanceSheets)) if banks::names_positions(&table) => kind,
            // A table of rates may have other columns too, such as a duration.
            (None, Some(_)) if rates::has_rates(table, reader, cash_flows::is_only_of_payments) => {
                Kind::Rates
            }
            (None, Some(kind)) => kind,
        })
    }

    /// The kind that the user's statements show, if it cannot be rates.
    fn stated_kind(&self) -> Option<Kind> {
        if self.allows(Kind::Rates) {
            None
        } else {
            BY_ROLE.into_iter().find(|&kind| self.allows(kind))
        }
    }

    fn allows(&self, kind: Kind) -> bool {
        self.statements.iter().all(|statement| match statement.claim {
            Claim::Role(role) => role == Role::Ignore || kind.roles().contains(&role),
            _ => true,
        })
    }
}
