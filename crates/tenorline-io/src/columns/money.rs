//! Amounts that are added up, and so must share a currency and a unit.

use super::amounts::Amounts;
use crate::cells::row::Row;
use crate::error::{Result, quoted, some_quoted};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::{Field, is_named, is_value};
use crate::role::{Kind, Role};
use crate::values::name::is_same;
use crate::values::unit::{currency, scale, written_currency};
use crate::values::words::is_one_of;

const CURRENCY: &[&str] = &["currency", "ccy", "cur", "curr", "währung", "waehrung", "devise"];
pub(crate) const UNIT: Field =
    Field::new(Role::Unit, &["unit", "units", "scale", "multiplier", "einheit"])
        .holding(Content::Text);
/// Columns whose values are alternatives, which make no sense added up.
const ALTERNATIVES: &[&str] = &["scenario", "szenario", "version", "shock"];

pub(crate) struct Money<'a> {
    body: &'a Body,
    amounts: Amounts<'a>,
    /// The currency that a column or a header names.
    currency: Option<String>,
    /// The one that is written beside the amounts.
    sign: Option<&'static str>,
    /// The column of units, if they differ between rows, with each one's power of ten.
    scales: Option<(usize, Vec<(String, i32)>)>,
}

impl<'a> Money<'a> {
    /// Takes the columns that say what the amounts in some `columns` mean.
    pub(crate) fn new(draft: &mut Draft<'a>, columns: &[usize]) -> Result<Self> {
        let body = draft.body;
        let mut money =
            Self { body, amounts: Amounts::new(body), currency: None, sign: None, scales: None };
        money.check_headers(draft, columns)?;
        money.take_currency(draft)?;
        money.take_unit(draft)?;
        let titles = body.preamble().iter().filter(|row| Some(row.line) != draft.plan.header_line);
        money.currency =
            money.currency.or_else(|| titles.flat_map(Row::filled).find_map(written_currency));
        let has_base = |column: usize| {
            body.cells(column).any(|cell| is_one_of(cell.text, &["base", "baseline", "base case"]))
        };
        let alternatives =
            draft.open(|column| is_named(body.name(column), ALTERNATIVES) || has_base(column));
        if let Some(column) = first_to_vary(body, &alternatives)? {
            only_value(body, column, "which cannot be added up")?;
        }
        Ok(money)
    }

    fn check_headers(&mut self, draft: &Draft, columns: &[usize]) -> Result<()> {
        let headers = || columns.iter().map(|&column| draft.name(column));
        let mut currencies: Vec<String> = headers().filter_map(currency).collect();
        let mut scales: Vec<i32> = headers().filter_map(scale).filter(|power| *power > 0).collect();
        currencies.dedup();
        scales.dedup();
        if currencies.len() > 1 || scales.len() > 1 {
            let cause = format!(
                "{} are in different currencies or units, and cannot be added up; convert them to one",
                draft.all_shown(columns)
            );
            return Err(self.body.column_error(columns[0], cause));
        }
        self.currency = currencies.pop();
        Ok(())
    }

    fn take_currency(&mut self, draft: &mut Draft) -> Result<()> {
        let body = self.body;
        let is_code = |text: &str| text.len() == 3 && currency(text).is_some();
        let candidates = draft.open(|column| {
            draft.holds(column) == Content::Text
                && (is_named(body.name(column), CURRENCY)
                    || body.cells(column).all(|cell| is_code(cell.text)))
        });
        if self.currency.is_some() && draft.stated(Role::Currency).is_empty() {
            for column in candidates {
                draft.leave(column, "the header of the amounts names their currency");
            }
        } else if let Some(column) =
            draft.choose(Role::Currency, &candidates, "it names currencies")?
        {
            let named =
                only_value(body, column, "and amounts in several currencies cannot be added up")?;
            self.currency = named.as_deref().and_then(currency);
        }
        Ok(())
    }

    fn take_unit(&mut self, draft: &mut Draft) -> Result<()> {
        let body = self.body;
        let mut candidates = draft.candidates(&UNIT);
        if candidates.is_empty() {
            candidates =
                draft.open(|column| is_one_of(body.name(column), &["scale", "multiplier"]));
        }
        let Some(column) = draft.choose(Role::Unit, &candidates, BY_NAME)? else {
            return Ok(());
        };
        let units = body.distinct(column)?;
        let scales: Vec<(String, i32)> =
            units.iter().filter_map(|unit| Some((unit.clone(), scale(unit)?))).collect();
        let mut currencies: Vec<String> = units.iter().filter_map(|unit| currency(unit)).collect();
        currencies.dedup();
        if currencies.len() > 1 {
            only_value(body, column, "and amounts in several currencies cannot be added up")?;
        }
        self.currency = self.currency.take().or(currencies.pop());
        match &scales[..] {
            [] => draft.leave(column, "it names no unit of amounts, such as thousands"),
            [(_, 0)] if units.len() == 1 => {}
            // Balance sheets from several files are compared and added, so they need one unit.
            [(unit, _)] if units.len() == 1 && draft.plan.kind == Kind::CashFlows => {
                let unit = quoted(unit);
                draft.notices.push(format!("all amounts are in {unit}, and so are the results"));
            }
            _ => {
                let units = some_quoted(&units);
                draft
                    .notices
                    .push(format!("the amounts are in {units}, and were multiplied out to ones"));
                self.scales = Some((column, scales));
            }
        }
        Ok(())
    }

    /// The amount in a cell; `None` if it is marked as missing.
    #[inline]
    pub(crate) fn read(&mut self, row: &Row, column: usize) -> Result<Option<f64>> {
        if let Some(amount) = self.amounts.quick(row, column).filter(|_| self.scales.is_none()) {
            return Ok(Some(amount));
        }
        let Some(numeral) = self.amounts.numeral(row, column)? else { return Ok(None) };
        if numeral.unit.is_some() {
            return Err(self.body.cell_error(
                row,
                column,
                "is not an amount; write it as a plain number",
            ));
        }
        if let Some(sign) = numeral.currency
            && *self.sign.get_or_insert(sign) != sign
        {
            let fault = "is in another currency than the amounts before it; convert them to one";
            return Err(self.body.cell_error(row, column, fault));
        }
        let shift = self.scale_of(row)?;
        self.amounts.value(&numeral, shift, row, column).map(Some)
    }

    fn scale_of(&self, row: &Row) -> Result<i32> {
        let Some((column, scales)) = &self.scales else { return Ok(0) };
        let known = scales.iter().find(|(unit, _)| is_same(unit, row.text(*column)));
        known.map(|(_, power)| *power).ok_or_else(|| {
            let fault =
                "is no unit of amounts, as ones, thousands, millions and billions are; correct it";
            self.body.cell_error(row, *column, fault)
        })
    }

    /// Writes into the plan what was decided, and returns the currency's code if the file names it.
    pub(crate) fn account(self, draft: &mut Draft) -> Option<String> {
        self.amounts.account(draft);
        let code = self.currency.or(self.sign.and_then(currency))?;
        draft.plan.decisions.push(format!("Amounts are in {code}."));
        Some(code)
    }
}

/// The first of some `columns` to show a second value, as [`Body::distinct`] counts them.
fn first_to_vary(body: &Body, columns: &[usize]) -> Result<Option<usize>> {
    if columns.is_empty() {
        return Ok(None);
    }
    let mut first_values: Vec<Option<String>> = vec![None; columns.len()];
    let mut varying = None;
    body.any_row(|row| {
        if !row.cells().any(is_value) {
            return false;
        }
        let reached = columns.iter().take_while(|&&column| column < row.len());
        for (&column, first) in reached.zip(&mut first_values) {
            let cell = row.cell(column);
            if !cell.is_missing()
                && !is_same(first.get_or_insert_with(|| cell.text.into()), cell.text)
            {
                varying = Some(column);
                return true;
            }
        }
        false
    })?;
    Ok(varying)
}

/// The one value that a column has in all rows. If it has several, the error asks for one, and
/// ends with `why`.
pub(crate) fn only_value(body: &Body, column: usize, why: &str) -> Result<Option<String>> {
    let mut values = body.distinct(column)?;
    if values.len() < 2 {
        return Ok(values.pop());
    }
    let cause = format!("this column has {}, {why}", some_quoted(&values));
    Err(body.asking_rows(body.column_error(column, cause), column, &values))
}

/// Which way an amount goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Received,
    Paid,
}

impl Side {
    pub(crate) const HEADERS: &[&str] = &[
        "side",
        "direction",
        "sign",
        "seite",
        "richtung",
        "bilanzseite",
        "asset liability",
        "a l",
        "pay receive",
        "pay rec",
        "in out",
        "dr cr",
        "d c",
        "debit credit",
        "soll haben",
    ];
    const RECEIVED: &[&str] = &[
        "asset",
        "assets",
        "a",
        "in",
        "inflow",
        "inflows",
        "receive",
        "received",
        "rec",
        "receipt",
        "receivable",
        "long",
        "aktiv",
        "aktiva",
        "actif",
        "income",
        "r",
        "+",
        "+1",
        "1",
    ];
    const PAID: &[&str] = &[
        "liability",
        "liabilities",
        "liab",
        "l",
        "out",
        "outflow",
        "outflows",
        "pay",
        "paid",
        "p",
        "payment",
        "payable",
        "short",
        "passiv",
        "passiva",
        "passif",
        "expense",
        "-",
        "-1",
    ];

    pub(crate) fn named(text: &str) -> Option<Self> {
        let is_among = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
        if is_among(Self::RECEIVED) {
            Some(Self::Received)
        } else {
            is_among(Self::PAID).then_some(Self::Paid)
        }
    }
}
