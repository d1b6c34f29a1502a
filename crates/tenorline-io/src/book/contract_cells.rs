//! From a row's cells to a contract.

use tenorline_curves::Date;
use tenorline_instruments::DayCount;
use tenorline_instruments::contract::{Contract, ContractKind, FloatingIndex, Repayment};

use super::assumption_cells::AssumptionCells;
use super::fillers::{Fillers, TRUE_ZERO_CAP, is_zeros};
use super::headers;
use super::percentages::{Percentage, Percentages};
use super::spellings::{self, Words};
use super::stake_cells::StakeCells;
use super::terms::Frequencies;
use crate::cells::row::Row;
use crate::columns::dates::Dates;
use crate::columns::names::name;
use crate::error::{Error, Result};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::dates::{DateColumns, recognise};
use crate::plan::draft::Draft;
use crate::role::Role;
use crate::values::date::Spelled;

/// How many years before today a two-digit year may lie, in a start and in an end.
const YEARS_SINCE_START: i16 = 80;
const YEARS_SINCE_END: i16 = 20;

pub(super) struct ContractCells<'a> {
    body: &'a Body,
    today: Date,
    pub id: Option<usize>,
    pub product: Option<usize>,
    pub stake: StakeCells<'a>,
    repayment: Words<'a, Repayment>,
    rate: Percentage,
    /// The same column, for sight deposits and cash.
    sight_rate: Percentage,
    frequency: Frequencies<'a>,
    start: Option<usize>,
    maturity: Option<usize>,
    day_count: Words<'a, DayCount>,
    index: Words<'a, FloatingIndex>,
    spread: Percentage,
    fixing: Percentage,
    floor: Percentage,
    cap: Percentage,
    fixed_until: Option<usize>,
    assumptions: AssumptionCells<'a>,
    percentages: Percentages<'a>,
    dates: Dates<'a>,
    fillers: Fillers,
}

impl<'a> ContractCells<'a> {
    pub(super) fn take(draft: &mut Draft<'a>, today: Date, currency: Option<&str>) -> Result<Self> {
        let mut percentages = Percentages::new(draft)?;
        let rate = percentages.find(draft, Role::Rate)?;
        let start = headers::find(draft, Role::Start)?;
        let maturity = headers::find(draft, Role::Maturity)?;
        let fixed_until = headers::find(draft, Role::FixedUntil)?;
        let dated = [start, maturity, fixed_until].into_iter().flatten();
        let dated = dated.map(|column| DateColumns::One { column, is_numeric: true });
        Ok(Self {
            body: draft.body,
            today,
            id: headers::find(draft, Role::Id)?,
            repayment: Words::find(draft, Role::Repayment)?,
            rate,
            sight_rate: percentages.where_tiny(rate),
            frequency: Frequencies::find(draft)?,
            start,
            maturity,
            day_count: Words::find(draft, Role::DayCount)?,
            index: Words::find(draft, Role::Index)?,
            spread: percentages.find(draft, Role::Spread)?,
            fixing: percentages.find(draft, Role::Fixing)?,
            floor: percentages.find(draft, Role::Floor)?,
            cap: percentages.find(draft, Role::Cap)?,
            fixed_until,
            assumptions: AssumptionCells::take(draft, &mut percentages)?,
            // A question about these offers the columns that are left, and a product may be a type.
            stake: StakeCells::take(draft, currency)?,
            product: headers::find(draft, Role::Product)?,
            percentages,
            dates: Dates::new(draft.body, dated),
            fillers: Fillers::default(),
        })
    }

    /// The contract as the `row` has it, unchecked.
    #[inline(always)]
    pub(super) fn read(&mut self, row: &Row) -> Result<Contract> {
        let kind = self.stake.kind(row)?;
        let side = self.stake.side(row, Some(kind))?;
        let currency = self.stake.currency(row)?;
        let mut contract = Contract::new(kind, side, currency.as_str(), self.stake.balance(row)?);
        contract.id = self.name(row, self.id)?.unwrap_or_else(|| id_of_line(row));
        contract.product = self.name(row, self.product)?.unwrap_or_else(|| kind.to_string());
        self.read_payments(row, &mut contract)?;
        self.read_rates(row, &mut contract)?;
        contract.assumptions = self.assumptions.read(row, Some(kind), &mut self.percentages)?;
        self.fillers.clear(&mut contract, row.line);
        if contract.cap == Some(0.0) {
            return Err(self.zero_cap(row));
        }
        Ok(contract)
    }

    /// Such a cap is most likely a filler, and with a floor of zero it would fix the rate.
    #[cold]
    fn zero_cap(&self, row: &Row) -> Error {
        let cause = format!(
            "a cap of 0 would keep the index from rising above zero; leave it empty if there is \
             none, and {TRUE_ZERO_CAP}"
        );
        Error::new(&self.body.table.file, cause).at(row.line, None)
    }

    fn read_payments(&mut self, row: &Row, contract: &mut Contract) -> Result<()> {
        contract.repayment = self.repayment.read(row, spellings::repayment)?.unwrap_or_default();
        contract.frequency = self.frequency.read(row)?;
        contract.start = self.date(row, self.start, Role::Start)?;
        contract.maturity = self.date(row, self.maturity, Role::Maturity)?;
        contract.day_count = self.day_count.read(row, spellings::day_count)?;
        Ok(())
    }

    fn read_rates(&mut self, row: &Row, contract: &mut Contract) -> Result<()> {
        let rate = if is_on_demand(contract) { self.sight_rate } else { self.rate };
        contract.rate = self.percentages.read(row, rate)?;
        contract.index = self.index.read(row, spellings::index)?;
        contract.spread = self.percentages.read(row, self.spread)?.unwrap_or(0.0);
        contract.fixing = self.percentages.read(row, self.fixing)?;
        contract.floor = self.percentages.read(row, self.floor)?;
        contract.cap = self.percentages.read(row, self.cap)?;
        contract.fixed_until = self.date(row, self.fixed_until, Role::FixedUntil)?;
        Ok(())
    }

    #[inline(always)]
    fn name(&self, row: &Row, column: Option<usize>) -> Result<Option<String>> {
        match column.filter(|&column| !row.text(column).is_empty()) {
            Some(column) => Ok(Some(name(self.body, row, column)?.into())),
            None => Ok(None),
        }
    }

    /// What to call a row, whatever is wrong with it.
    pub(super) fn id_of(&self, row: &Row) -> String {
        self.name(row, self.id).ok().flatten().unwrap_or_else(|| id_of_line(row))
    }

    #[inline(always)]
    fn date(&mut self, row: &Row, column: Option<usize>, role: Role) -> Result<Option<Date>> {
        let Some(column) = column.filter(|&column| !row.bytes(column).is_empty()) else {
            return Ok(None);
        };
        if is_zeros(row.bytes(column)) {
            self.fillers.counts.add(role, row.line);
            return Ok(None);
        }
        let years_back = if role == Role::Start { YEARS_SINCE_START } else { YEARS_SINCE_END };
        let cell = row.cell(column);
        match recognise(&self.body.reader, cell) {
            None if cell.is_missing() => Ok(None),
            None | Some(Spelled::Period { .. }) => {
                Err(self.body.cell_error(row, column, "is no day; write one such as 2030-01-15"))
            }
            Some(spelled) => {
                self.dates.resolve(row, column, spelled, self.today.year() - years_back).map(Some)
            }
        }
    }

    /// Writes into the plan what was decided, or fails if the unit is in doubt.
    pub(super) fn account(self, draft: &mut Draft, without_side: usize) -> Result<()> {
        self.dates.account(draft);
        self.stake.account(draft, without_side);
        draft.notices.extend(self.fillers.notice());
        tell_of_bounds(draft);
        self.percentages.account(draft)
    }
}

/// A header such as `rate floor` may as well mean a bound on the whole rate.
fn tell_of_bounds(draft: &mut Draft) {
    for column in &draft.plan.columns {
        let name = column.name.to_lowercase();
        let is_bound = matches!(column.role, Role::Floor | Role::Cap);
        let speaks_of_rate = name.contains("rate") || name.contains("zins");
        if is_bound && speaks_of_rate && column.holds != Content::Nothing {
            draft.notices.push(format!(
                "{} is taken to bound a floating contract's index, before the spread is added; if \
                 it bounds the whole rate, take the spread off it",
                column.shown()
            ));
        }
    }
}

pub(super) fn is_on_demand(contract: &Contract) -> bool {
    matches!(contract.kind, ContractKind::SightDeposit | ContractKind::Cash)
}

fn id_of_line(row: &Row) -> String {
    format!("line {}", row.line)
}
