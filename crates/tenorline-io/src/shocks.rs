//! Tables of the sizes of Solvency II's amended shocks.

use tenorline_curves::maturity_label;

use crate::cells::row::Row;
use crate::choices::MaturityUnit;
use crate::columns::names::check_room;
use crate::columns::rates::{ColumnUnit, RateCells};
use crate::error::{Result, Setting};
use crate::plan::account::Read;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::plan::header::Field;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::maturity::parse_maturity;
use crate::values::number::{Numeral, small_number};

const MATURITY: Field =
    Field::new(Role::Maturity, &["maturity", "tenor", "term", "years", "year", "laufzeit"]);
const S_UP: Field = Field::new(Role::SUp, &["s up", "up s"]);
const B_UP: Field = Field::new(Role::BUp, &["b up", "up b"]);
const S_DOWN: Field = Field::new(Role::SDown, &["s down", "down s"]);
const B_DOWN: Field = Field::new(Role::BDown, &["b down", "down b"]);

/// The columns by which the header is found.
pub(crate) const HEADER: &[&[&str]] =
    &[MATURITY.names, S_UP.names, B_UP.names, S_DOWN.names, B_DOWN.names];

/// A column of shares that never exceeds this, read as percent, may as well hold decimals.
const SMALL_SHARE: f64 = 0.01;
/// The same for a column of additions.
const SMALL_ADDITION: f64 = 0.001;

/// One row of a table of shocks, as decimals. A rate `r` rises to `r (1 + s_up) + b_up`, and falls
/// to `r (1 − s_down) − b_down`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ShockSizes {
    /// The maturity, in years.
    pub maturity: f64,
    /// The share of itself by which a rate rises.
    pub s_up: f64,
    /// What is added to that.
    pub b_up: f64,
    /// The share of itself by which a rate falls.
    pub s_down: f64,
    /// What is taken off besides.
    pub b_down: f64,
}

impl Reader {
    /// Reads the sizes of Solvency II's amended shocks from the columns `maturity`, `s_up`, `b_up`,
    /// `s_down` and `b_down`. They are in percent, and come back as decimals in the order of their
    /// maturities. A bare maturity is in years.
    ///
    /// ```
    /// use tenorline_io::{Reader, Source};
    ///
    /// let file = Source::bytes("shocks.csv", "maturity,s_up,b_up,s_down,b_down\n1,50,2,40,1\n");
    /// let row = Reader::new().shocks(&file)?.value[0];
    /// assert_eq!((row.maturity, row.s_up, row.b_down), (1.0, 0.5, 0.01));
    /// # Ok::<(), tenorline_io::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, a size is missing or negative, or a maturity occurs twice.
    pub fn shocks(&self, source: &Source) -> Result<Read<Vec<ShockSizes>>> {
        let body = Body::open(source, self, HEADER)?;
        let mut draft = Draft::new(&body, Kind::Shocks)?;
        draft.check_statements()?;
        let maturities = Maturities::take(&mut draft)?;
        let mut cells = RateCells::new(&mut draft)?;
        let mut take = |field, small| Sizes::take(&mut draft, &mut cells, field, small);
        let mut columns = [
            take(&S_UP, SMALL_SHARE)?,
            take(&B_UP, SMALL_ADDITION)?,
            take(&S_DOWN, SMALL_SHARE)?,
            take(&B_DOWN, SMALL_ADDITION)?,
        ];
        let mut values: Vec<usize> = columns.iter().map(|sizes| sizes.column).collect();
        values.sort_unstable();

        let mut rows = Vec::new();
        draft.each_record(
            maturities.column,
            &values,
            |row| Ok(maturities.read(row)),
            |row, maturity| {
                check_room(&body, row, rows.len())?;
                let [s_up, b_up, s_down, b_down] =
                    columns.each_mut().map(|sizes| sizes.read(&body, row, &mut cells));
                let (s_up, b_up, s_down, b_down) = (s_up?, b_up?, s_down?, b_down?);
                rows.push((row.line, ShockSizes { maturity, s_up, b_up, s_down, b_down }));
                Ok(())
            },
        )?;
        for sizes in &columns {
            sizes.doubt_unit(&mut draft)?;
        }
        cells.record(&mut draft);
        draft.finish(maturities.in_order(&body, rows)?)
    }
}

/// The column of maturities.
struct Maturities {
    column: usize,
    /// The unit of bare numbers.
    unit: MaturityUnit,
}

impl Maturities {
    fn take(draft: &mut Draft) -> Result<Self> {
        let column = draft.require(&MATURITY)?;
        let named = MaturityUnit::of_header(draft.name(column));
        let unit = draft.body.reader.maturity_unit.or(named).unwrap_or(MaturityUnit::Years);
        let decision = format!("Maturities without a unit are in {}.", unit.plural());
        if unit != MaturityUnit::Years {
            draft.notices.push(format!("took maturities without a unit as {}", unit.plural()));
        }
        draft.plan.decisions.push(decision);
        Ok(Self { column, unit })
    }

    fn read(&self, row: &Row) -> Option<f64> {
        let bare = small_number(row.cell(self.column)).map(|count| self.unit.years(count));
        bare.or_else(|| parse_maturity(row.text(self.column))).filter(|&years| years > 0.0)
    }

    /// The `rows`, which come with their lines, by maturity.
    fn in_order(&self, body: &Body, mut rows: Vec<(usize, ShockSizes)>) -> Result<Vec<ShockSizes>> {
        rows.sort_by(|(_, a), (_, b)| a.maturity.total_cmp(&b.maturity));
        for (&(first, earlier), &(line, later)) in rows.iter().zip(rows.iter().skip(1)) {
            if earlier.maturity == later.maturity {
                let label = maturity_label(later.maturity);
                let cause = format!("{label} is on line {first} too; keep one row for it");
                return Err(body.table.error(line, self.column, cause));
            }
        }
        Ok(rows.into_iter().map(|(_, sizes)| sizes).collect())
    }
}

/// One of the four columns of sizes.
struct Sizes {
    column: usize,
    unit: ColumnUnit,
    /// The size up to which its unit is in doubt.
    small: f64,
    /// The largest so far of those that come without a unit of their own.
    largest_bare: f64,
}

impl Sizes {
    fn take(draft: &mut Draft, cells: &mut RateCells, field: &Field, small: f64) -> Result<Self> {
        let column = draft.require(field)?;
        Ok(Self { column, unit: cells.unit_of(column, None), small, largest_bare: 0.0 })
    }

    fn read(&mut self, body: &Body, row: &Row, cells: &mut RateCells) -> Result<f64> {
        let Some(size) = cells.read(row, self.column, self.unit)? else {
            let cause = "the size is missing; give one, which may be 0, or remove the row";
            return Err(body.table.error(row.line, self.column, cause));
        };
        if size < 0.0 {
            let fault = "is negative; give sizes without a sign, also those of the shock down";
            return Err(body.cell_error(row, self.column, fault));
        }
        if Numeral::new(row.cell(self.column)).is_some_and(|numeral| numeral.unit.is_none()) {
            self.largest_bare = self.largest_bare.max(size);
        }
        Ok(size)
    }

    /// Asks for the unit of a column of very small sizes, or gives notice if one is stated.
    fn doubt_unit(&self, draft: &mut Draft) -> Result<()> {
        if self.largest_bare == 0.0 || self.largest_bare > self.small {
            return Ok(());
        }
        let (name, small) = (draft.shown(self.column), 100.0 * self.small);
        if self.unit.is_assumed() {
            let cause = format!(
                "the unit is ambiguous: nothing in {name} exceeds {small}, so these may be \
                 decimals and not percent"
            );
            return Err(draft.body.column_error(self.column, cause).settled_by(Setting::Unit));
        }
        draft.notices.push(format!("nothing in {name} exceeds {small}%, if read {}", self.unit));
        Ok(())
    }
}
