//! Streaming one file's values into the grid.

use std::cell::RefCell;

use tenorline_curves::Date;

use super::file::RateFile;
use super::grid::Grid;
use super::select::family;
use super::series::Series;
use super::when::When;
use crate::cells::row::Row;
use crate::cells::table::{GO_ON, STOP};
use crate::choices::Duplicates;
use crate::columns::dates::Dates;
use crate::columns::rates::{ColumnUnit, RateCells, plain_rate};
use crate::error::{Error, Result, Setting, counted, over_limit, quoted};
use crate::limits;
use crate::plan::account::{Account, Content};
use crate::plan::body::Body;
use crate::values::meaning::{FIRST_TAU, Meaning};
use crate::values::name::is_same;
use crate::values::number::is_number;
use crate::values::words::mentions;

/// The grid's slots, and the family that each was first filled from.
pub(super) struct Slots {
    /// Increasing; empty if the slots are curve parameters.
    pub maturities: Vec<f64>,
    pub families: Vec<Option<String>>,
}

impl Slots {
    fn of(&self, series: &Series) -> usize {
        match series.label.meaning {
            Meaning::Rate(years) => self.maturities.partition_point(|&other| other < years),
            Meaning::Parameter(index) => index,
            _ => 0,
        }
    }
}

/// Where the values of one series are, and where they go.
struct Target {
    series: usize,
    column: usize,
    when: usize,
    slot: usize,
    meaning: Meaning,
    unit: ColumnUnit,
    /// How far the point moves, if its cells may be [plain rates](plain_rate).
    places: Option<usize>,
}

/// Reads the kept series of a `file`, and closes its plan.
pub(super) fn fill(mut file: RateFile, slots: &mut Slots, grid: &mut Grid) -> Result<Account> {
    let body = file.draft.body;
    let mut cells = RateCells::new(&mut file.draft)?;
    let targets = targets(&file, slots, &mut cells);
    file.record_series();
    let texts = file.draft.open(|column| file.draft.holds(column) != Content::Nothing);
    let RateFile { mut draft, layout, shape, groups, series, .. } = file;

    let mut columns: Vec<usize> = targets.iter().flatten().map(|target| target.column).collect();
    columns.sort_unstable();
    columns.dedup();
    let date_columns = shape.whens.iter().filter_map(|when| when.columns());
    let key =
        date_columns.clone().map(|columns| columns.main()).chain(shape.key).next().unwrap_or(0);
    let mut dates =
        Dates::new(body, date_columns).usually(layout.and_then(|layout| layout.date_order));
    let row_dates = RefCell::new(Vec::new());
    let groups = RefCell::new(groups);

    let recognise = |row: &Row| {
        let mut row_dates = row_dates.borrow_mut();
        row_dates.clear();
        for when in &shape.whens {
            row_dates.push(match *when {
                When::Columns(columns) if columns.main() >= row.len() => break,
                When::Columns(columns) => dates.read(row, columns)?,
                When::Fixed(date) | When::Assumed(date) => {
                    (shape.key.is_some() || row.cells().any(is_number)).then_some(date)
                }
            });
        }
        let is_dated = row_dates.iter().any(Option::is_some);
        Ok(if is_dated { groups.borrow_mut().of(row) } else { None })
    };
    let mut filler = Filler { body, cells, grid, replaced: 0 };
    draft.each_record(key, &columns, recognise, |row, group| {
        let row_dates = row_dates.borrow();
        let reached = targets[group].partition_point(|target| target.column < row.len());
        for run in targets[group][..reached].chunk_by(|a, b| a.when == b.when) {
            let date = row_dates.get(run[0].when).copied().flatten();
            if let Some(Clash { target, date }) = filler.take(row, run, date)? {
                let clash =
                    Explanation { body, row, target, date, series: &series[target.series], slots };
                let same_record = |other: &Row| {
                    let date_column =
                        shape.whens[target.when].columns().map(|columns| columns.main());
                    groups.borrow_mut().of(other) == Some(group)
                        && date_column.is_none_or(|column| other.text(column) == row.text(column))
                };
                return Err(clash.error(&texts, shape.whens[target.when], same_record)?);
            }
        }
        Ok(())
    })?;

    if filler.replaced > 0 {
        let rates = counted(filler.replaced, "rate");
        draft.notices.push(format!(
            "{rates} came twice with different values; one of each was kept, as asked"
        ));
    }
    dates.account(&mut draft);
    filler.cells.account(&mut draft)?;
    draft.account()
}

/// The targets of each group of rows.
fn targets(file: &RateFile, slots: &mut Slots, cells: &mut RateCells) -> Vec<Vec<Target>> {
    let mut targets: Vec<Vec<Target>> = (0..file.groups.count()).map(|_| Vec::new()).collect();
    for (index, series) in file.series.iter().enumerate().filter(|(_, series)| series.is_kept()) {
        let values = &file.shape.values[series.values];
        let slot = slots.of(series);
        slots.families[slot].get_or_insert_with(|| family(series).into());
        let unit = cells.unit_of(values.column, series.label.published.and_then(|own| own.unit));
        targets[series.group].push(Target {
            series: index,
            column: values.column,
            when: values.when,
            slot,
            meaning: series.label.meaning,
            unit,
            places: series.years().and(unit.places()),
        });
    }
    targets
}

struct Filler<'a, 'g> {
    body: &'a Body,
    cells: RateCells<'a>,
    grid: &'g mut Grid,
    /// How many values met another for their date and slot.
    replaced: usize,
}

/// A value that differs from the one that its date and slot have already.
struct Clash<'t> {
    target: &'t Target,
    date: Date,
}

impl Filler<'_, '_> {
    /// Takes a row's values for some `targets` that share a `date`.
    #[inline]
    fn take<'t>(
        &mut self,
        row: &Row,
        targets: &'t [Target],
        date: Option<Date>,
    ) -> Result<Option<Clash<'t>>> {
        let Self { body, cells, grid, replaced } = self;
        let reached = targets.iter().take_while(|target| target.column < row.len());
        let Some(date) = date else {
            return match reached.into_iter().find(|target| is_number(row.cell(target.column))) {
                Some(target) => Err(body.cell_error(
                    row,
                    target.column,
                    "has no date beside it; give one, or empty the cell",
                )),
                None => Ok(None),
            };
        };
        let Some(slots) = grid.row(date) else {
            let cause = over_limit("dates times maturities are", limits::CELLS, "rates");
            return Err(Error::new(&body.table.file, cause).at(row.line, None));
        };
        let is_settled = cells.is_settled();
        let mut rest = targets;
        loop {
            let taken = if is_settled { take_plain(row, rest, slots) } else { 0 };
            let Some(target) = rest.get(taken).filter(|target| target.column < row.len()) else {
                return Ok(None);
            };
            rest = &rest[taken + 1..];
            let value = match target.meaning {
                Meaning::Parameter(FIRST_TAU..) => cells.read_plain(row, target.column)?,
                Meaning::Parameter(_) => cells.read(row, target.column, target.unit)?,
                _ => cells.read_rate(row, target.column, target.unit)?,
            };
            let slot = &mut slots[target.slot];
            match (*slot, value, body.reader.duplicates) {
                (None, ..) => *slot = value,
                (Some(old), Some(new), None) if old != new => {
                    return Ok(Some(Clash { target, date }));
                }
                (Some(old), Some(new), Some(keep)) if old != new => {
                    *replaced += 1;
                    *slot = Some(if keep == Duplicates::First { old } else { new });
                }
                _ => {}
            }
        }
    }
}

/// Takes the first `targets` for as long as they are plain rates for empty slots, and returns how
/// many those were. Nearly all of a large file goes through here.
#[inline(never)]
fn take_plain(row: &Row, targets: &[Target], slots: &mut [Option<f64>]) -> usize {
    for (index, target) in targets.iter().enumerate() {
        let (Some(places), Some(slot @ None)) = (target.places, slots.get_mut(target.slot)) else {
            return index;
        };
        let Some(rate) = plain_rate(row.bytes(target.column), places) else { return index };
        *slot = Some(rate);
    }
    targets.len()
}

/// What is needed to say why two values clash, and what settles it.
struct Explanation<'a> {
    body: &'a Body,
    row: &'a Row,
    target: &'a Target,
    date: Date,
    series: &'a Series,
    slots: &'a Slots,
}

/// Where the value came from that a new one clashes with.
enum Earlier {
    /// From a row that has other text in this column.
    DiffersIn(usize),
    Alike,
    /// From another file or another column.
    Elsewhere,
}

impl Explanation<'_> {
    /// `unused` are the columns that the plan leaves out, and `same_record` tells another row of
    /// this series and date.
    fn error(
        &self,
        unused: &[usize],
        when: When,
        same_record: impl FnMut(&Row) -> bool,
    ) -> Result<Error> {
        let Self { body, row, target, date, series, slots } = *self;
        let error = |detail: String| {
            let cause = format!("{} has two values for {date}{detail}", quoted(&series.name));
            body.table.error(row.line, target.column, cause)
        };
        if let Some(first) =
            slots.families[target.slot].as_ref().filter(|first| !is_same(first, family(series)))
        {
            let families = vec![first.clone(), family(series).into()];
            let detail =
                format!(", from the families {} and {}", quoted(first), quoted(family(series)));
            return Ok(error(detail).asking(Setting::Family, families));
        }
        Ok(match (self.earlier_row(unused, same_record)?, when) {
            (Earlier::DiffersIn(column), _) => {
                let detail = format!(", in rows that differ in {}", quoted(body.name(column)));
                body.asking_rows(error(detail), column, &body.distinct(column)?)
            }
            (Earlier::Elsewhere, When::Assumed(_)) => {
                error(", since the files have no dates".into()).settled_by(Setting::Date)
            }
            (Earlier::Alike, When::Fixed(_) | When::Assumed(_)) => {
                error(", since the table has no dates; add a column of them".into())
            }
            _ => error(": this one differs from one read before".into())
                .settled_by(Setting::Duplicates),
        })
    }

    /// How this file's earlier row of the same record compares, in the `unused` columns.
    fn earlier_row(
        &self,
        unused: &[usize],
        mut same_record: impl FnMut(&Row) -> bool,
    ) -> Result<Earlier> {
        const NOTES: &[&str] =
            &["comment", "note", "notes", "status", "flag", "remark", "kommentar"];
        let mut found = Earlier::Elsewhere;
        self.body.scan(|other| {
            if other.line >= self.row.line {
                return STOP;
            } else if !same_record(other) {
                return GO_ON;
            }
            let differs = |&&column: &&usize| {
                let cells = [other.cell(column), self.row.cell(column)];
                cells[0] != cells[1]
                    && cells.iter().all(|cell| !cell.is_missing() && !is_number(*cell))
                    && !mentions(self.body.name(column), NOTES)
            };
            found = unused
                .iter()
                .find(differs)
                .map_or(Earlier::Alike, |&column| Earlier::DiffersIn(column));
            STOP
        })?;
        Ok(found)
    }
}
