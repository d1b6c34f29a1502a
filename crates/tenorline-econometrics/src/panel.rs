use crate::error::check_length;
use crate::{Error, Result};

/// Which unit and period each row belongs to, so that lags stay within a unit and a missing
/// period is a hole. Rows may be in any order.
///
/// ```
/// use tenorline_econometrics::Panel;
///
/// let panel = Panel::new(&["a", "a", "a", "b", "b"], &[2001, 2002, 2004, 2001, 2002])?;
/// let lagged = panel.lag(&[1., 2., 3., 4., 5.], 1)?;
/// assert_eq!(lagged, [None, Some(1.), None, None, Some(4.)]);
/// # Ok::<(), tenorline_econometrics::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    /// By unit, then period.
    cells: Vec<Cell>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub unit: usize,
    pub period: i64,
    pub row: usize,
}

impl Cell {
    /// How many periods this is after `earlier`, in the same unit.
    pub(crate) fn since(&self, earlier: &Cell) -> usize {
        self.period.abs_diff(earlier.period) as usize
    }
}

impl Panel {
    /// A panel with a unit label and a period for each row. Consecutive periods differ by 1.
    ///
    /// # Errors
    /// If the lengths differ, a unit has a period twice, or the periods are so far apart that they
    /// cannot be counting steps (as with timestamps).
    pub fn new<U: Ord>(units: &[U], periods: &[i64]) -> Result<Self> {
        check_length("the periods", periods.len(), units.len())?;
        let cell = |(row, (unit, &period))| Cell { unit, period, row };
        let mut cells: Vec<Cell> =
            number(units).1.into_iter().zip(periods).enumerate().map(cell).collect();
        cells.sort_unstable();
        if let Some(pair) = cells
            .windows(2)
            .find(|pair| (pair[0].unit, pair[0].period) == (pair[1].unit, pair[1].period))
        {
            let name = format!("the period of rows {} and {}", pair[0].row + 1, pair[1].row + 1);
            return Err(Error::invalid(name, pair[0].period, "unique within a unit"));
        }
        let panel = Self { cells };
        let span = panel
            .by_unit()
            .map(|unit| unit[unit.len() - 1].since(&unit[0]))
            .fold(0, usize::saturating_add);
        if span > 100_000 + 100 * units.len() {
            let requirement = "under 100 a row: number the periods so that neighbours differ by 1";
            return Err(Error::invalid("the number of periods spanned", span, requirement));
        }
        Ok(panel)
    }

    /// One series whose `periods` may have holes.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn series(periods: &[i64]) -> Result<Self> {
        Self::new(&vec![(); periods.len()], periods)
    }

    /// One series of `rows` periods without holes.
    pub(crate) fn consecutive(rows: usize) -> Self {
        Self { cells: (0..rows).map(|row| Cell { unit: 0, period: row as i64, row }).collect() }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.cells.len()
    }

    /// The number of distinct units.
    pub fn units(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.unit + 1)
    }

    /// For each row, the row of the same unit that is `periods` earlier, if there is one.
    pub fn lagged_rows(&self, periods: usize) -> Vec<Option<usize>> {
        let mut lagged = vec![None; self.rows()];
        for unit in self.by_unit() {
            let mut earlier = 0;
            for cell in unit {
                while cell.since(&unit[earlier]) > periods {
                    earlier += 1;
                }
                lagged[cell.row] =
                    (cell.since(&unit[earlier]) == periods).then_some(unit[earlier].row);
            }
        }
        lagged
    }

    /// For each row, the value of the same unit that is `periods` earlier, if there is one.
    ///
    /// # Errors
    /// If there is not one value for each row.
    pub fn lag(&self, values: &[f64], periods: usize) -> Result<Vec<Option<f64>>> {
        check_length("the values to lag", values.len(), self.rows())?;
        Ok(self.lagged_rows(periods).into_iter().map(|row| row.map(|row| values[row])).collect())
    }

    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub(crate) fn by_unit(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.unit == b.unit)
    }

    /// The periods from the first row to the last, in the unit where they are most.
    pub(crate) fn longest_span(&self) -> usize {
        self.by_unit().map(|unit| unit[unit.len() - 1].since(&unit[0])).max().unwrap_or(0)
    }

    /// Each row's unit, counted from 0.
    pub(crate) fn unit_of_rows(&self) -> Vec<usize> {
        let mut units = vec![0; self.rows()];
        for cell in &self.cells {
            units[cell.row] = cell.unit;
        }
        units
    }

    /// The `(earlier, later)` rows that are one period apart.
    pub(crate) fn neighbours(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let adjacent =
            |pair: &&[Cell]| pair[0].unit == pair[1].unit && pair[1].since(&pair[0]) == 1;
        self.cells.windows(2).filter(adjacent).map(|pair| (pair[0].row, pair[1].row))
    }

    /// The panel of some `rows`, which are renumbered from 0 in the order given.
    pub(crate) fn subset(&self, rows: &[usize]) -> Self {
        let mut position = vec![None; self.rows()];
        rows.iter().enumerate().for_each(|(new, &old)| position[old] = Some(new));
        let mut cells: Vec<Cell> = Vec::with_capacity(rows.len());
        for of_unit in self.by_unit() {
            // A unit that loses all its rows is not counted.
            let unit = cells.last().map_or(0, |cell| cell.unit + 1);
            let kept = |cell: &Cell| Some(Cell { unit, row: position[cell.row]?, ..*cell });
            cells.extend(of_unit.iter().filter_map(kept));
        }
        Self { cells }
    }
}

/// The distinct labels in order, and each label's position among them.
pub(crate) fn number<L: Ord>(labels: &[L]) -> (Vec<&L>, Vec<usize>) {
    let mut levels: Vec<&L> = labels.iter().collect();
    levels.dedup();
    levels.sort_unstable();
    levels.dedup();
    let numbers =
        labels.iter().map(|label| levels.partition_point(|level| *level < label)).collect();
    (levels, numbers)
}
