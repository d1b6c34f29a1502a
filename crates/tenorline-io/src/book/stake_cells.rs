//! The cells that place a row in the balance sheet: its type, side, currency and balance.

use tenorline_instruments::contract::{ContractKind, Side};

use super::headers;
use super::spellings::{self, Code, KINDS, Words};
use crate::cells::row::Row;
use crate::columns::amounts::Amounts;
use crate::error::{Error, Result, counted, quoted};
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::role::Role;
use crate::values::unit::{currency, scale};

pub(super) struct StakeCells<'a> {
    body: &'a Body,
    kind: Words<'a, ContractKind>,
    side: Words<'a, Side>,
    currency: Words<'a, Code>,
    /// That of every row, in a table without the column.
    only_currency: Option<Code>,
    balance: usize,
    amounts: Amounts<'a>,
}

impl<'a> StakeCells<'a> {
    pub(super) fn take(draft: &mut Draft<'a>, usual_currency: Option<&str>) -> Result<Self> {
        let mut cells = Self {
            body: draft.body,
            kind: Words::find(draft, Role::Type)?,
            side: Words::find(draft, Role::Side)?,
            currency: Words::find(draft, Role::Currency)?,
            only_currency: None,
            balance: headers::require(draft, Role::Balance)?,
            amounts: Amounts::new(draft.body),
        };
        if cells.kind.column().is_none() {
            return Err(draft.lacking(Role::Type));
        }
        cells.settle_currency(draft, usual_currency)?;
        if scale(draft.name(cells.balance)).is_some_and(|power| power > 0) {
            let header = draft.shown(cells.balance);
            let notice = "is not multiplied out, so results and any capital are in its unit";
            draft.notices.push(format!("{header} {notice}"));
        }
        Ok(cells)
    }

    /// A column of currencies outranks the header of the balances, and that the `usual` currency.
    fn settle_currency(&mut self, draft: &mut Draft, usual: Option<&str>) -> Result<()> {
        let (header, of_header) = (draft.shown(self.balance), currency(draft.name(self.balance)));
        if let Some(column) = self.currency.column() {
            if let Some(code) = of_header
                && self.body.any_row(|row| is_other_currency(row.text(column), &code))?
            {
                let notice = "but each balance is taken to be in the currency of its row";
                draft.notices.push(format!("{header} names {code}, {notice}"));
            }
            return Ok(());
        }
        let code = of_header.as_deref().or(usual).ok_or_else(|| draft.lacking(Role::Currency))?;
        self.only_currency = spellings::currency(code)
            .map_err(|fault| Error::new("", format!("{} {fault}", quoted(code))))?;
        let code = code.to_uppercase();
        if of_header.is_some() {
            draft.plan.decisions.push(format!("Balances are in {code}, as {header} says."));
        } else {
            draft.notices.push(format!("no column gives a currency, so all is taken as {code}"));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn kind(&mut self, row: &Row) -> Result<ContractKind> {
        let kind = self.kind.read(row, spellings::kind)?;
        kind.ok_or_else(|| self.missing(row, "type", KINDS))
    }

    /// The side that the row gives, or else the usual one of its `kind`.
    #[inline(always)]
    pub(super) fn side(&mut self, row: &Row, kind: Option<ContractKind>) -> Result<Side> {
        use ContractKind::{Cash, Loan, SightDeposit, Swap, TermDeposit};
        match (self.side.read(row, spellings::side)?, kind) {
            (Some(side), _) => Ok(side),
            (None, Some(Loan | Cash)) => Ok(Side::Asset),
            (None, Some(TermDeposit | SightDeposit)) => Ok(Side::Liability),
            (None, Some(Swap)) => {
                Err(self.missing(row, "side", "receive or pay, for the fixed leg"))
            }
            (None, _) => Err(self.missing(row, "side", "asset or liability")),
        }
    }

    #[inline(always)]
    pub(super) fn lacks_side(&mut self, row: &Row) -> bool {
        matches!(self.side.read(row, spellings::side), Ok(None))
    }

    #[inline(always)]
    pub(super) fn currency(&mut self, row: &Row) -> Result<Code> {
        let code = self.currency.read(row, spellings::currency)?.or(self.only_currency);
        code.ok_or_else(|| self.missing(row, "currency", "a code such as EUR"))
    }

    #[inline(always)]
    pub(super) fn balance(&mut self, row: &Row) -> Result<f64> {
        let (body, column) = (self.body, self.balance);
        if let Some(amount) = self.amounts.quick(row, column) {
            return Ok(amount);
        }
        let numeral = self.amounts.numeral(row, column)?;
        let numeral = numeral.ok_or_else(|| self.missing(row, "balance", "what is outstanding"))?;
        if numeral.unit.is_some() {
            return Err(body.cell_error(
                row,
                column,
                "is not an amount; write it as a plain number",
            ));
        }
        if let (Some(sign), Ok(code)) = (numeral.currency, self.currency(row))
            && !may_stand_for(sign, code.as_str())
        {
            let fault =
                format!("is not in the contract's currency, {}; correct one", code.as_str());
            return Err(body.cell_error(row, column, fault));
        }
        self.amounts.value(&numeral, 0, row, column)
    }

    #[cold]
    fn missing(&self, row: &Row, thing: &str, remedy: &str) -> Error {
        let cause = format!("the {thing} is missing; write {remedy}");
        Error::new(&self.body.table.file, cause).at(row.line, None)
    }

    /// Writes into the plan what was decided, and how many contracts were `without_side`.
    pub(super) fn account(self, draft: &mut Draft, without_side: usize) {
        self.amounts.account(draft);
        if without_side > 0 {
            draft.notices.push(format!(
                "for {} without a side, loans and cash are taken as assets and deposits as liabilities",
                counted(without_side, "contract")
            ));
        }
    }
}

fn is_other_currency(text: &str, code: &str) -> bool {
    text.len() == 3 && !text.eq_ignore_ascii_case(code)
}

/// Whether the `sign` beside an amount can be that of the currency with this `code`.
fn may_stand_for(sign: &str, code: &str) -> bool {
    match sign {
        "$" => code.ends_with('D') || ["MXN", "ARS", "CLP", "COP", "BRL"].contains(&code),
        "¥" => ["JPY", "CNY", "CNH"].contains(&code),
        _ => sign == code,
    }
}
