//! Files of swaps to value.

use std::collections::HashMap;

use tenorline_curves::Date;
use tenorline_instruments::{RateIndex, Swap};

use super::conventions::Trade;
use super::indices::{INDEX, IndexCells};
use super::terms::{MATURITY, TENOR, TermColumns};
use super::{filled, missing, row_error, spellings};
use crate::cells::row::Row;
use crate::columns::amounts::Amounts;
use crate::columns::dates::Dates;
use crate::columns::names::name;
use crate::columns::rates::{ColumnUnit, RateCells};
use crate::error::{Result, over_limit, quoted};
use crate::limits;
use crate::plan::account::{Content, Read};
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::plan::header::Field;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::unit::scale;

const ID: Field = Field::new(Role::Name, &["id", "name"]);
pub(super) const SIDE: Field =
    Field::new(Role::Side, &["side", "direction", "pay receive", "pay rec"]);
pub(super) const NOTIONAL: Field =
    Field::new(Role::Notional, &["notional", "nominal", "amount", "principal"])
        .holding(Content::Numbers);
const RATE: Field = Field::new(Role::Rate, &["rate", "coupon", "strike"]).holding(Content::Numbers);
const SPREAD: Field = Field::new(Role::Spread, &["spread", "margin"]);

const HEADER: &[&[&str]] =
    &[INDEX.names, SIDE.names, NOTIONAL.names, RATE.names, TENOR.names, MATURITY.names];

/// Whether the fixed rate is received.
const SIDES: &[(bool, &[&str])] = &[
    (true, &["receive", "receiver", "rec", "rcv", "r", "receive fixed", "rec fixed"]),
    (false, &["pay", "payer", "p", "pay fixed"]),
];

/// A spread of this size may have been meant in basis points.
const LARGE_SPREAD: f64 = 0.03;

/// A swap from [`Reader::swaps`], and where it is from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SwapRow {
    /// Its id, or else its line, as in `line 2`.
    pub id: String,
    /// The swap.
    pub swap: Swap,
    /// Its index, with the row's conventions.
    pub index: RateIndex,
    /// Its line, from 1.
    pub line: usize,
    /// Its dates and conventions as text, each under its column's documented name.
    pub terms: Vec<(&'static str, String)>,
}

impl Reader {
    /// Reads swaps from the columns `index`, `side` (of the fixed rate), `notional`, `rate` in percent,
    /// and `tenor` or `maturity`. Further columns may give an `id`, a `start`, a `spread`, or
    /// conventions as for [quotes](Self::market_quotes).
    ///
    /// A swap without a start is traded on `today`. It has the conventions and the fixings of its
    /// index among those that are `known`, or else of the built-in one.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, a row is no valid swap, or an index is unknown.
    pub fn swaps(
        &self,
        source: &Source,
        today: Date,
        known: &[RateIndex],
    ) -> Result<Read<Vec<SwapRow>>> {
        let body = Body::open(source, self, HEADER)?;
        let mut draft = Draft::new(&body, Kind::Swaps)?;
        draft.check_statements()?;
        let mut cells = SwapCells::take(&mut draft, known)?;
        let mut values = vec![cells.notional, cells.rate.column];
        values.sort_unstable();

        let (key, rate, mut rows) = (cells.indices.column, cells.rate.column, Vec::new());
        let needed = [Some(key), Some(cells.side), Some(rate)];
        // A total has a label and a notional.
        let is_swap =
            |row: &Row| needed.iter().filter(|&&own| filled(row, own).is_some()).count() > 1;
        let read_swap = |row: &Row, ()| {
            if rows.len() == limits::SWAPS {
                return Err(row_error(
                    &body,
                    row,
                    over_limit("the table is", limits::SWAPS, "swaps"),
                ));
            }
            rows.push(cells.read(row, today)?);
            Ok(())
        };
        draft.each_record(key, &values, |row| Ok(is_swap(row).then_some(())), read_swap)?;
        cells.account(&mut draft)?;
        draft.notices.extend(large_spread(&rows).into_iter().chain(repeated_id(&rows)));
        draft.finish(rows)
    }
}

fn large_spread(rows: &[SwapRow]) -> Option<String> {
    let spread = |row: &SwapRow| row.swap.floating_leg().rate();
    let row = rows.iter().find(|row| spread(row).abs() >= LARGE_SPREAD)?;
    Some(format!(
        "the spread on line {} is {:.2}%; for basis points write 25bp, or head the column \
         \"spread (bp)\"",
        row.line,
        100.0 * spread(row)
    ))
}

fn repeated_id(rows: &[SwapRow]) -> Option<String> {
    let mut lines = HashMap::new();
    rows.iter().find_map(|row| {
        let first = lines.insert(&row.id, row.line)?;
        Some(format!(
            "the id {} is on lines {first} and {}, and each row counts",
            quoted(&row.id),
            row.line
        ))
    })
}

#[derive(Clone, Copy)]
struct RateColumn {
    column: usize,
    unit: ColumnUnit,
}

struct SwapCells<'a> {
    body: &'a Body,
    id: Option<usize>,
    side: usize,
    notional: usize,
    /// The power of ten in its header, as in `notional (mn)`.
    notional_power: i32,
    rate: RateColumn,
    spread: Option<RateColumn>,
    term: TermColumns,
    indices: IndexCells<'a>,
    dates: Dates<'a>,
    rates: RateCells<'a>,
    amounts: Amounts<'a>,
}

impl<'a> SwapCells<'a> {
    fn take(draft: &mut Draft<'a>, known: &'a [RateIndex]) -> Result<Self> {
        let body = draft.body;
        let indices = IndexCells::take(draft, known)?;
        let term = TermColumns::take(draft)?;
        let (side, notional) = (draft.require(&SIDE)?, draft.require(&NOTIONAL)?);
        let (spread, rate) = (draft.find(&SPREAD)?, draft.require(&RATE)?);
        let id = draft.find(&ID)?;
        term.check_start(draft)?;
        let notional_power = scale(draft.name(notional)).unwrap_or(0);
        if notional_power > 0 {
            let header = draft.shown(notional);
            draft
                .notices
                .push(format!("multiplied {header} by 1e{notional_power}, as its header says"));
        }
        let mut rates = RateCells::new(draft)?;
        let mut with_unit = |column| RateColumn { column, unit: rates.unit_of(column, None) };
        Ok(Self {
            body,
            id,
            side,
            notional,
            notional_power,
            rate: with_unit(rate),
            spread: spread.map(with_unit),
            dates: term.dates(body, None),
            term,
            indices,
            rates,
            amounts: Amounts::new(body),
        })
    }

    fn read(&mut self, row: &Row, today: Date) -> Result<SwapRow> {
        let body = self.body;
        let index = self.indices.read(row, Trade::Swap)?;
        let receives = self.receives(row)?;
        let notional = self.notional(row)?;
        let rate = self.rates.read_rate(row, self.rate.column, self.rate.unit)?;
        let rate = rate.ok_or_else(|| missing(body, row, self.rate.column, "rate"))?;
        let spread = match self.spread {
            Some(RateColumn { column, unit }) => self.rates.read_rate(row, column, unit)?,
            None => None,
        };
        let term = self.term.read(body, row, &mut self.dates)?;
        let life = term.of_trade().map_err(|cause| row_error(body, row, cause))?;

        let swap = if receives {
            index.receive_fixed(notional, rate, today, life)
        } else {
            index.pay_fixed(notional, rate, today, life)
        };
        let swap = swap.and_then(|swap| swap.with_spread(spread.unwrap_or(0.0)));
        Ok(SwapRow {
            id: self.id(row)?,
            swap: swap.map_err(|cause| row_error(body, row, cause))?,
            index,
            line: row.line,
            terms: [term.stated(), self.indices.conventions.stated(row)].concat(),
        })
    }

    fn id(&self, row: &Row) -> Result<String> {
        match self.id.filter(|&column| !row.text(column).is_empty()) {
            Some(column) => Ok(name(self.body, row, column)?.into()),
            None => Ok(format!("line {}", row.line)),
        }
    }

    fn receives(&self, row: &Row) -> Result<bool> {
        spellings::among(row.text(self.side), SIDES).ok_or_else(|| {
            let fault = "is no side; write receive or pay, for the fixed rate";
            self.body.cell_error(row, self.side, fault)
        })
    }

    fn notional(&mut self, row: &Row) -> Result<f64> {
        let (body, column) = (self.body, self.notional);
        let numeral = self.amounts.numeral(row, column)?;
        let numeral = numeral.ok_or_else(|| missing(body, row, column, "notional"))?;
        let amount = self.amounts.value(&numeral, self.notional_power, row, column)?;
        if amount <= 0.0 || numeral.unit.is_some() {
            let fault =
                "is no notional; write a positive amount, and let the side give its direction";
            return Err(body.cell_error(row, column, fault));
        }
        Ok(amount)
    }

    fn account(self, draft: &mut Draft) -> Result<()> {
        self.dates.account(draft);
        self.amounts.account(draft);
        self.indices.account(draft);
        self.rates.account(draft)
    }
}
