//! Rates and returns, whose unit the whole file decides.

use tenorline_curves::MAX_RATE;

use super::amounts::Amounts;
use crate::cells::row::Row;
use crate::choices::Unit;
use crate::error::{Error, Result, Setting, quoted};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::{Draft, STATED};
use crate::plan::header::Field;
use crate::role::Role;
use crate::values::number::{Numeral, small_number};
use crate::values::plain::Plain;
use crate::values::unit::rate_unit;

/// If no rate reaches this size in percent, and nothing states the unit, they may as well be decimals.
const SMALL: f64 = 0.25;
/// Numbers that stand for "missing".
const SENTINELS: [f64; 5] = [-99.99, -999.0, -999.9, -999.99, -9999.0];
/// How many rows above the data may state a unit.
const TITLE_ROWS: usize = 20;

const UNIT: Field = Field::new(Role::Unit, &["unit", "units", "einheit"]).holding(Content::Text);

/// The unit of a column's bare numbers, and who says so.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ColumnUnit {
    unit: Unit,
    source: Says,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Says {
    User,
    Publisher,
    Header,
    Nobody,
}

impl ColumnUnit {
    const USUAL: Self = Self { unit: Unit::Percent, source: Says::Nobody };

    /// Whether it is percent only because nothing says otherwise.
    pub(crate) fn is_assumed(self) -> bool {
        self.source == Says::Nobody
    }

    /// The unit of shares in a table with this one, since shares are never in basis points.
    pub(crate) fn for_shares(self) -> Self {
        if self.unit == Unit::BasisPoints { Self::USUAL } else { self }
    }

    /// How far the point of a plain number moves. Basis points may have thousands, so are never plain.
    pub(crate) fn places(self) -> Option<usize> {
        match self.unit {
            Unit::Percent => Some(2),
            Unit::Decimal => Some(0),
            Unit::BasisPoints => None,
        }
    }
}

/// The rate that a cell's `text` gives, if it is a plain number that raises no question.
#[inline(always)]
pub(crate) fn plain_rate(text: &[u8], places: usize) -> Option<f64> {
    // The smallest sentinel is 99.99 in size.
    Some(Plain::new(text)?.value(places)).filter(|rate| rate.abs() < 0.99)
}

/// Reads the rates of one table, and remembers enough to doubt their unit at the end.
pub(crate) struct RateCells<'a> {
    body: &'a Body,
    amounts: Amounts<'a>,
    /// The column that gives each row's unit, and the last that it gave.
    unit_column: Option<usize>,
    row_unit: (String, Option<Unit>),
    /// The unit that a title states for the whole table.
    title_unit: Option<Unit>,
    /// The units of the columns, each once, and whether any bare number needed one.
    units: Vec<ColumnUnit>,
    has_bare: bool,
    largest_unstated: Largest,
    sentinels: usize,
    notices: Vec<String>,
}

#[derive(Default)]
struct Largest {
    size: f64,
    line: usize,
    column: usize,
    text: String,
}

impl<'a> RateCells<'a> {
    /// Takes the column of units, if there is one.
    pub(crate) fn new(draft: &mut Draft<'a>) -> Result<Self> {
        let body = draft.body;
        let mut candidates = draft.candidates(&UNIT);
        candidates.retain(|&column| body.cells(column).any(|cell| rate_unit(cell.text).is_some()));
        let unit_column = draft.choose(Role::Unit, &candidates, "it names units")?;
        // A title has at most a label and one cell. Under the header it must also start its row,
        // since a cell on its own there speaks for its column.
        let is_title = |row: &&Row| {
            let is_above = Some(row.line) < draft.plan.header_line;
            let start = if is_above {
                row.cells().take_while(|cell| cell.text.is_empty()).count()
            } else {
                0
            };
            Some(row.line) != draft.plan.header_line
                && !row.text(start).is_empty()
                && row.cells().skip(start + 2).all(|cell| cell.text.is_empty())
        };
        let titles = Self::rows_above(body).iter().filter(is_title).flat_map(Row::filled);
        let corner = draft.plan.columns.iter().filter(|column| column.role == Role::Date);
        Ok(Self {
            body,
            amounts: Amounts::new(body),
            unit_column,
            row_unit: (String::new(), None),
            title_unit: titles.chain(corner.map(|column| column.name.as_str())).find_map(rate_unit),
            units: Vec::new(),
            has_bare: false,
            largest_unstated: Largest::default(),
            sentinels: 0,
            notices: Vec::new(),
        })
    }

    fn rows_above(body: &Body) -> &[Row] {
        let preamble = body.preamble();
        &preamble[preamble.len().saturating_sub(TITLE_ROWS)..]
    }

    /// The unit of a column. What the user states for this file outranks a `publisher`'s unit,
    /// which outranks the user's general one, and that the headers'.
    pub(crate) fn unit_of(&mut self, column: usize, publisher: Option<Unit>) -> ColumnUnit {
        let reader = &self.body.reader;
        let above = Self::rows_above(self.body).iter().rev().map(|row| row.text(column));
        let own = [self.body.name(column)].into_iter().chain(above).find_map(rate_unit);
        let ranked = [
            (reader.unit.filter(|_| reader.unit_is_for_file), Says::User),
            (publisher, Says::Publisher),
            (reader.unit, Says::User),
            (own.or(self.title_unit), Says::Header),
        ];
        let mut known = ranked
            .into_iter()
            .filter_map(|(unit, source)| Some(ColumnUnit { unit: unit?, source }));
        let chosen = known.next().unwrap_or(ColumnUnit::USUAL);
        if !self.units.contains(&chosen) {
            self.units.push(chosen);
            if let Some(other) = known.find(|other| other.unit != chosen.unit) {
                self.notices.push(format!("the numbers are {chosen}, and not {other}"));
            }
        }
        chosen
    }

    /// Whether nothing about the unit is left to learn, so that [`plain_rate`] may
    /// stand in for reading.
    pub(crate) fn is_settled(&self) -> bool {
        let is_doubtful = self.largest_unstated.size < SMALL / 100.0
            && self.units.iter().any(|unit| unit.source == Says::Nobody);
        self.takes_plain_numbers() && !is_doubtful
    }

    /// The same for a reader that watches the size of its numbers itself.
    pub(crate) fn takes_plain_numbers(&self) -> bool {
        self.has_bare && self.unit_column.is_none()
    }

    /// A cell as a decimal of any size.
    pub(crate) fn read(
        &mut self,
        row: &Row,
        column: usize,
        usual: ColumnUnit,
    ) -> Result<Option<f64>> {
        let Some(numeral) = self.amounts.numeral(row, column)? else { return Ok(None) };
        if numeral.negative && is_sentinel(&numeral) {
            self.sentinels += 1;
            return Ok(None);
        }
        let own_unit = match (numeral.unit, self.unit_column) {
            (None, Some(units)) => self.unit_of_row(row, units)?,
            (unit, _) => unit,
        };
        let value = match own_unit.unwrap_or(usual.unit) {
            Unit::Decimal => numeral.small_value(0),
            Unit::Percent => numeral.small_value(-2),
            Unit::BasisPoints => Some(self.basis_points(&numeral, row, column)?),
        };
        let value = value.ok_or_else(|| self.body.not_a_number(row, column))?;
        if own_unit.is_none() {
            self.has_bare = true;
            if value.abs() > self.largest_unstated.size && usual.source == Says::Nobody {
                let text = row.text(column).into();
                self.largest_unstated = Largest { size: value.abs(), line: row.line, column, text };
            }
        }
        Ok(Some(value))
    }

    /// [`Self::read`], refusing 100% or more.
    pub(crate) fn read_rate(
        &mut self,
        row: &Row,
        column: usize,
        usual: ColumnUnit,
    ) -> Result<Option<f64>> {
        match self.read(row, column, usual)? {
            Some(rate) if rate.abs() >= MAX_RATE => Err(self.too_large(row, column, rate, usual)),
            rate => Ok(rate),
        }
    }

    /// A small number that has no unit, such as a duration.
    pub(crate) fn read_plain(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        match self.amounts.numeral(row, column)? {
            Some(numeral) if !is_sentinel(&numeral) => small_number(row.cell(column))
                .map(Some)
                .ok_or_else(|| self.body.not_a_number(row, column)),
            _ => Ok(None),
        }
    }

    /// Only basis points reach the thousands, where 1,250 needs the evidence that amounts need.
    fn basis_points(&mut self, numeral: &Numeral, row: &Row, column: usize) -> Result<f64> {
        if row.text(column).contains(',') && numeral.unit.is_none() {
            return self.amounts.value(numeral, -4, row, column);
        }
        numeral.small_value(-4).ok_or_else(|| self.body.not_a_number(row, column))
    }

    fn unit_of_row(&mut self, row: &Row, column: usize) -> Result<Option<Unit>> {
        let cell = row.cell(column);
        if cell.text != self.row_unit.0 {
            self.row_unit = (cell.text.into(), rate_unit(cell.text));
            if self.row_unit.1.is_none() && !cell.is_missing() {
                let fault = "is no unit of rates, as percent, decimal and bp are";
                let error = self.body.cell_error(row, column, fault);
                return Err(error.asking(Setting::Role(Role::Ignore), self.body.choices(&[column])));
            }
        }
        Ok(self.row_unit.1)
    }

    #[cold]
    fn too_large(&self, row: &Row, column: usize, rate: f64, usual: ColumnUnit) -> Error {
        let size = 100.0 * rate;
        let size = if size.abs() < 1e9 { format!("{size:.0}") } else { format!("{size:e}") };
        let fault = format!("would be a rate of {size}%, and rates must be below 100%");
        let has_own_unit = Numeral::new(row.cell(column)).is_some_and(|own| own.unit.is_some());
        if has_own_unit || self.unit_column.is_some() {
            return self.body.cell_error(row, column, format!("{fault}; correct it"));
        }
        if usual.source == Says::Publisher {
            let fault =
                format!("{fault}; its publisher's unit gives way only to one for this file alone");
            return self
                .body
                .cell_error(row, column, fault)
                .asking(Setting::Unit, vec![self.body.table.file.clone()]);
        }
        self.body
            .cell_error(row, column, format!("{fault}, so it or the unit is wrong"))
            .settled_by(Setting::Unit)
    }

    /// Writes into the plan what was decided, or fails if the unit is in doubt.
    pub(crate) fn account(self, draft: &mut Draft) -> Result<()> {
        let Largest { size, line, column, text } = &self.largest_unstated;
        if *size > 0.0 && *size < SMALL / 100.0 {
            let cause = format!(
                "the unit is ambiguous: the largest value is {}, so these may be decimals and not percent",
                quoted(text)
            );
            return Err(self.body.table.error(*line, *column, cause).settled_by(Setting::Unit));
        }
        self.record(draft);
        Ok(())
    }

    /// Writes into the plan what was decided.
    pub(crate) fn record(mut self, draft: &mut Draft) {
        if self.has_bare {
            draft
                .plan
                .decisions
                .extend(self.units.iter().map(|unit| format!("Numbers are {unit}.")));
            draft.notices.append(&mut self.notices);
        } else {
            draft.plan.decisions.push("Each number comes with its unit.".into());
        }
        if self.sentinels > 0 {
            draft.notices.push(format!("took {} values such as -999 as missing", self.sentinels));
        }
        self.amounts.account(draft);
    }
}

fn is_sentinel(numeral: &Numeral) -> bool {
    numeral.small_value(0).is_some_and(|written| written < -99.0 && SENTINELS.contains(&written))
}

impl std::fmt::Display for ColumnUnit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let unit = match self.unit {
            Unit::Percent => "in percent",
            Unit::Decimal => "decimals",
            Unit::BasisPoints => "in basis points",
        };
        let source = match self.source {
            Says::User => STATED,
            Says::Publisher => "as the publisher gives them",
            Says::Header => "as the header says",
            Says::Nobody => "as is usual",
        };
        write!(f, "{unit}, {source}")
    }
}
