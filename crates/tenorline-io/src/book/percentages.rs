//! Rates and shares, and the doubt whether they are in percent.

use super::headers;
use crate::cells::row::Row;
use crate::columns::rates::{ColumnUnit, RateCells, plain_rate};
use crate::error::{Error, Result, Setting, quoted};
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::role::Role;

/// One of the columns of [`Percentages`], which a table may lack.
#[derive(Clone, Copy)]
pub(super) struct Percentage(Option<usize>);

/// Reads all the rates and shares of one table.
pub(super) struct Percentages<'a> {
    body: &'a Body,
    cells: RateCells<'a>,
    columns: Vec<Column>,
}

#[derive(Clone)]
struct Column {
    position: usize,
    role: Role,
    unit: ColumnUnit,
    /// Whether numbers as small as decimals are nothing unusual in it.
    may_be_tiny: bool,
    /// The largest size of a bare number, as a decimal, and its line.
    largest: f64,
    line: usize,
}

impl Column {
    /// Whether it has bare numbers other than zero, of which nothing gives the unit.
    fn is_unexplained(&self) -> bool {
        self.unit.is_assumed() && self.largest > 0.0
    }

    /// Whether all its numbers would make sense as decimals.
    fn is_small(&self) -> bool {
        match self.role {
            Role::Stable | Role::PassThrough => self.largest <= 0.01,
            Role::Prepayment | Role::Redemption => self.largest < 0.005,
            Role::Spread | Role::NewMargin => self.largest < 0.001,
            _ => self.largest < 0.0025,
        }
    }

    /// Whether its largest number would make more sense in basis points.
    fn is_large(&self) -> bool {
        match self.role {
            Role::Spread | Role::NewMargin => self.largest >= 0.2,
            Role::Fixing | Role::Floor => self.largest >= 0.25,
            Role::Rate => self.largest >= 0.5,
            _ => false,
        }
    }

    /// Adds a remedy to an `error` about a number that is too large for percent.
    #[cold]
    fn with_remedy(&self, mut error: Error, body: &Body) -> Error {
        if error.setting == Some(Setting::Unit) && self.unit.is_assumed() {
            let header = quoted(&format!("{} (bp)", body.name(self.position)));
            error.cause =
                format!("{}; if the column holds basis points, head it {header}", error.cause);
        }
        error
    }

    /// The notice that it was read in percent, but may hold `things`, whose unit is written `unit`.
    fn doubt(&self, draft: &Draft, things: &str, unit: &str) -> String {
        let largest = self.largest_as_written();
        format!(
            "{} was read in percent, so that {largest} on line {} is {largest}%; if it holds \
             {things}, head it {}",
            draft.shown(self.position),
            self.line,
            quoted(&format!("{} ({unit})", draft.name(self.position)))
        )
    }

    fn largest_as_written(&self) -> f64 {
        (1e12 * self.largest).round() / 1e10
    }
}

fn is_share(role: Role) -> bool {
    matches!(role, Role::Stable | Role::PassThrough | Role::Prepayment | Role::Redemption)
}

impl<'a> Percentages<'a> {
    pub(super) fn new(draft: &mut Draft<'a>) -> Result<Self> {
        Ok(Self { body: draft.body, cells: RateCells::new(draft)?, columns: Vec::new() })
    }

    pub(super) fn find(&mut self, draft: &mut Draft, role: Role) -> Result<Percentage> {
        let Some(position) = headers::find(draft, role)? else { return Ok(Percentage(None)) };
        let unit = self.cells.unit_of(position, None);
        let unit = if is_share(role) { unit.for_shares() } else { unit };
        let may_be_tiny = role == Role::Floor;
        Ok(self.add(Column { position, role, unit, may_be_tiny, largest: 0.0, line: 0 }))
    }

    /// The same column, for those of its rows in which a rate such as 0.05% is usual.
    pub(super) fn where_tiny(&mut self, percentage: Percentage) -> Percentage {
        match percentage.0 {
            Some(known) => self.add(Column { may_be_tiny: true, ..self.columns[known].clone() }),
            None => percentage,
        }
    }

    fn add(&mut self, column: Column) -> Percentage {
        self.columns.push(column);
        Percentage(Some(self.columns.len() - 1))
    }

    /// A cell as a decimal; `None` without the column, or if the cell is blank.
    #[inline(always)]
    pub(super) fn read(&mut self, row: &Row, percentage: Percentage) -> Result<Option<f64>> {
        match percentage.0 {
            Some(known) => self.read_column(row, known),
            None => Ok(None),
        }
    }

    fn read_column(&mut self, row: &Row, known: usize) -> Result<Option<f64>> {
        let column = &mut self.columns[known];
        let text = row.bytes(column.position);
        if text.is_empty() {
            return Ok(None);
        }
        let places = column.unit.places().filter(|_| self.cells.takes_plain_numbers());
        let value = match places.and_then(|places| plain_rate(text, places)) {
            Some(plain) => Some(plain),
            None if is_share(column.role) => self.cells.read(row, column.position, column.unit)?,
            None => {
                let rate = self.cells.read_rate(row, column.position, column.unit);
                rate.map_err(|error| column.with_remedy(error, self.body))?
            }
        };
        let Some(value) = value else { return Ok(None) };
        if is_share(column.role) && !(0.0..=1.0).contains(&value) {
            let fault = format!("is no share from 0 to 100%, the numbers being {}", column.unit);
            return Err(self.body.cell_error(row, column.position, fault));
        }
        let is_bare = || row.text(column.position).ends_with(|c: char| c.is_ascii_digit());
        if value.abs() > column.largest && is_bare() {
            (column.largest, column.line) = (value.abs(), row.line);
        }
        Ok(Some(value))
    }

    /// Writes into the plan what was decided. It is a question if all the columns may hold
    /// decimals, and a notice if some may, or if one may hold basis points.
    pub(super) fn account(self, draft: &mut Draft) -> Result<()> {
        let unexplained = || self.columns.iter().filter(|column| column.is_unexplained());
        let largest = unexplained().max_by(|a, b| a.largest.total_cmp(&b.largest));
        if let Some(column) = largest.filter(|_| unexplained().all(Column::is_small)) {
            let cause = format!(
                "the unit is ambiguous: the largest rate or share is {}, so these may be decimals \
                 and not percent",
                column.largest_as_written()
            );
            let error = self.body.table.error(column.line, column.position, cause);
            return Err(error.settled_by(Setting::Unit));
        }
        for column in unexplained() {
            if column.is_small() && !column.may_be_tiny {
                draft.notices.push(column.doubt(draft, "decimals", "decimal"));
            } else if column.is_large() {
                draft.notices.push(column.doubt(draft, "basis points", "bp"));
            }
        }
        if !self.columns.is_empty() {
            self.cells.record(draft);
        }
        Ok(())
    }
}
