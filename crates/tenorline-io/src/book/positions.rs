//! Position files, a contract at a time.

use std::fmt::Display;

use tenorline_curves::Date;
use tenorline_instruments::contract::{Contract, ContractKind, FloatingIndex};

use super::asides::Asides;
use super::assumptions::ProductAssumptions;
use super::contract_cells::{ContractCells, is_on_demand};
use super::ids::Ids;
use super::own_date::OwnDate;
use super::products::Products;
use super::summary::{BadRow, Ledger, Place, PositionSummary};
use super::{headers, left_out};
use crate::cells::row::Row;
use crate::error::{Error, Result, Setting, counted};
use crate::plan::account::Read;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;

pub(super) const HEADER: &[&[&str]] = &[
    headers::names(Role::Type),
    headers::names(Role::Balance),
    headers::names(Role::Id),
    headers::names(Role::Product),
    headers::names(Role::Side),
    headers::names(Role::Currency),
    headers::names(Role::Rate),
    headers::names(Role::Maturity),
];

/// What [`Reader::positions`] needs besides the file.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct PositionRequest {
    today: Date,
    may_be_earlier: bool,
    assumptions: ProductAssumptions,
    currency: Option<String>,
}

impl PositionRequest {
    /// Contracts that are checked for a valuation on `today`.
    pub fn new(today: Date) -> Self {
        Self {
            today,
            may_be_earlier: false,
            assumptions: ProductAssumptions::default(),
            currency: None,
        }
    }

    /// Gives each contract those `assumptions` of its product that its type can have, where its own
    /// cell is empty. [`PositionSummary::unused_products`] names the products that no row has.
    pub fn assumptions(self, assumptions: ProductAssumptions) -> Self {
        Self { assumptions, ..self }
    }

    /// Sets the currency of a file that names none.
    pub fn currency(self, code: impl Into<String>) -> Self {
        Self { currency: Some(code.into()), ..self }
    }

    /// For a file whose date is unknown: a contract that has ended by today is checked for the day
    /// before its end, and so is no bad row.
    pub fn or_earlier(self) -> Self {
        Self { may_be_earlier: true, ..self }
    }

    /// The day for which a `contract` is checked.
    fn day_of(&self, contract: &Contract) -> Date {
        if !self.may_be_earlier {
            return self.today;
        }
        let repricing = contract.fixed_until.filter(|_| contract.index.is_none());
        let ends = contract.maturity.into_iter().chain(repricing);
        ends.filter_map(|end| end.yesterday().ok()).fold(self.today, Date::min)
    }
}

/// A contract from [`Reader::positions`], and where it is from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PositionRow {
    /// Its line, from 1.
    pub line: usize,
    /// The contract, which has passed [`Contract::check`].
    pub contract: Contract,
    /// Roughly the share of the file that has been read, from 0 to 1.
    pub progress: f32,
}

impl Reader {
    /// Streams the contracts of a position file to `take`, in the file's order. Its columns are named
    /// after the fields of a [`Contract`] and of its assumptions, with `type` for the kind. Rates and
    /// shares are in percent. Only `type` and `balance` are always needed.
    ///
    /// A bad row does not stop the reading, so **look at [`PositionSummary::bad_count`]**.
    ///
    /// ```
    /// use tenorline_io::curves::date;
    /// use tenorline_io::{PositionRequest, Reader, Source};
    ///
    /// let file = Source::bytes("book.csv", "\
    /// id,type,side,balance,rate,frequency,maturity
    /// A1,loan,asset,400,2.4,monthly,2045-01-15
    /// A2,loan,asset,80,2.5,monthly,2024-07-15
    /// ");
    /// let request = PositionRequest::new(date(2025, 1, 15)).currency("EUR");
    /// let mut contracts = Vec::new();
    /// let summary = Reader::new().positions(&file, &request, |row| contracts.push(row.contract))?.value;
    ///
    /// assert_eq!(contracts[0].rate, Some(0.024));
    /// assert_eq!(summary.bad[0].id, "A2"); // It has matured.
    /// assert_eq!((summary.balances[0].sound.sum, summary.balances[0].bad.sum), (400.0, 80.0));
    /// # Ok::<(), tenorline_io::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file as a whole is unreadable or ambiguous. That may show only at its end, and the
    /// contracts that were taken must then be discarded.
    pub fn positions(
        &self,
        source: &Source,
        request: &PositionRequest,
        mut take: impl FnMut(PositionRow),
    ) -> Result<Read<PositionSummary>> {
        read(self, source, request, &mut take)
    }
}

/// It is not generic, so that it is compiled here, where the cells' readers can be inlined.
fn read(
    reader: &Reader,
    source: &Source,
    request: &PositionRequest,
    take: &mut dyn FnMut(PositionRow),
) -> Result<Read<PositionSummary>> {
    let body = Body::open(source, reader, HEADER)?;
    let mut draft = Draft::from_sample(&body, Kind::Positions)?;
    draft.check_statements()?;
    let mut book = Book::new(&mut draft, request)?;
    let (used, asides) = (headers::used(&draft), book.asides);
    check_preamble(&body, asides)?;
    let known_day = (!request.may_be_earlier).then_some(request.today);
    let mut own_date = OwnDate::find(&mut draft, known_day);

    let read_row = |row: &Row, alignment: Result<()>| {
        let is_aligned = alignment.is_ok();
        if let Some(own_date) = own_date.as_mut().filter(|_| is_aligned) {
            own_date.check(row);
        }
        match alignment.and_then(|()| book.contract(row)) {
            Ok(contract) => take(PositionRow { line: row.line, contract, progress: row.progress }),
            Err(fault) => book.reject(row, of_row_alone(fault, row)?, is_aligned)?,
        }
        Ok(())
    };
    draft.each_entry(&used, |row| asides.include(row), read_row)?;
    draft.notices.extend(own_date.into_iter().flat_map(OwnDate::notices));
    let summary = book.account(&mut draft)?;
    left_out::explain(&mut draft);
    draft.finish(summary)
}

/// Fails if a contract lies in or above what was taken as the header.
fn check_preamble(body: &Body, asides: Asides) -> Result<()> {
    let Some(row) = body.preamble().iter().find(|row| asides.is_contract(row)) else {
        return Ok(());
    };
    let cause = "this contract is not under a header; put a row that names the columns first";
    Err(Error::new(&body.table.file, cause).at(row.line, None))
}

/// Passes on a `fault` of the whole file as an error, and one of the `row` as a value.
fn of_row_alone(fault: Error, row: &Row) -> Result<Error> {
    use Setting::{DateOrder, DayNumbers, DecimalMark};
    let is_question = matches!(fault.setting, Some(DateOrder | DayNumbers | DecimalMark));
    if is_question || fault.line != Some(row.line) { Err(fault) } else { Ok(fault) }
}

/// What is kept while the rows go by.
struct Book<'a> {
    body: &'a Body,
    request: &'a PositionRequest,
    cells: ContractCells<'a>,
    asides: Asides,
    products: Products<'a>,
    ids: Option<Ids>,
    ledger: Ledger,
    without_side: usize,
    without_day_count: usize,
}

impl<'a> Book<'a> {
    fn new(draft: &mut Draft<'a>, request: &'a PositionRequest) -> Result<Self> {
        let cells = ContractCells::take(draft, request.today, request.currency.as_deref())?;
        Ok(Self {
            body: draft.body,
            request,
            asides: Asides::new(draft),
            products: Products::new(&request.assumptions, cells.product),
            ids: cells.id.map(Ids::new),
            cells,
            ledger: Ledger::default(),
            without_side: 0,
            without_day_count: 0,
        })
    }

    /// Reads, completes, checks and counts the contract in a `row`.
    #[inline]
    fn contract(&mut self, row: &Row) -> Result<Contract> {
        let mut contract = self.cells.read(row)?;
        self.products.complete(&mut contract, row);
        let at_row =
            |cause: &dyn Display| Error::new(&self.body.table.file, cause).at(row.line, None);
        contract.check(self.request.day_of(&contract)).map_err(|cause| at_row(&cause))?;
        if self.asides.may_be_total(row, &contract) {
            let cause = "this may be a total of other rows; remove it if so, or else give it an \
                         id that ends in a digit";
            return Err(at_row(&cause));
        }

        let place = Place {
            currency: Some(self.cells.stake.currency(row)?),
            side: Some(contract.side),
            is_of_swaps: contract.kind == ContractKind::Swap,
        };
        self.ledger.add_sound(place, contract.balance);
        if let Some(ids) = &mut self.ids {
            ids.add(&contract.id);
        }
        self.without_side += usize::from(self.cells.stake.lacks_side(row));
        self.without_day_count += usize::from(takes_usual_day_count(&contract));
        Ok(contract)
    }

    /// Counts a bad `row`, with what is legible of it. No balance is, if its cells have shifted.
    fn reject(&mut self, row: &Row, fault: Error, is_aligned: bool) -> Result<()> {
        let stake = &mut self.cells.stake;
        let kind = stake.kind(row).ok();
        let place = Place {
            currency: stake.currency(row).ok(),
            side: stake.side(row, kind).ok(),
            is_of_swaps: kind == Some(ContractKind::Swap),
        };
        let balance = match is_aligned.then(|| stake.balance(row)).transpose() {
            Ok(balance) => balance,
            Err(illegible) => of_row_alone(illegible, row).map(|_| None)?,
        };
        let cause = match fault.column.filter(|_| is_aligned) {
            Some(position) => format!("{}: {}", self.label(position), fault.cause),
            None => fault.cause,
        };
        let bad = BadRow { line: row.line, id: self.cells.id_of(row), cause };
        if let Some(ids) = &mut self.ids {
            ids.add(&bad.id);
        }
        match (self.cells.product.map_or("", |column| row.text(column)), kind) {
            ("", Some(kind)) => self.products.add_bad(&kind.to_string()),
            (product, _) => self.products.add_bad(product),
        }
        self.ledger.add_bad(bad, place, balance);
        Ok(())
    }

    /// What a cause calls the column at a `position` from 1.
    fn label(&self, position: usize) -> String {
        match self.body.name(position - 1) {
            name if name.is_empty() || name.len() > 60 || name.contains(char::is_control) => {
                format!("column {position}")
            }
            name => name.into(),
        }
    }

    fn account(self, draft: &mut Draft) -> Result<PositionSummary> {
        self.cells.account(draft, self.without_side)?;
        if self.without_day_count > 0 {
            let contracts = counted(self.without_day_count, "contract");
            draft.notices.push(format!("30E/360 is taken for {contracts} without a day count"));
        }
        if let Some(ids) = self.ids {
            draft.notices.extend(ids.notice(self.body)?);
        }
        draft.notices.extend(self.products.notices());
        Ok(self.ledger.finish(self.products.unused()))
    }
}

/// Whether a contract accrues by a day count that neither it nor its index gives.
fn takes_usual_day_count(contract: &Contract) -> bool {
    let follows_index = contract.kind != ContractKind::Swap
        && matches!(contract.index, Some(FloatingIndex::Named(_)));
    contract.day_count.is_none() && !is_on_demand(contract) && !follows_index
}
