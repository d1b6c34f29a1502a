//! Finding the dates, the header and the series in a table of rates.

use std::collections::HashMap;

use tenorline_curves::Compounding;

use super::series::{Series, TREASURY, is_treasury_header};
use crate::error::quoted;
use crate::records::{Records, data_rows};
use crate::table::{Cell, Table, mentions};
use crate::values::date::{self, is_date_header};
use crate::values::number::{is_missing, is_number};
use crate::{Error, Reader, Result};

/// How many rows or columns are looked at to tell the layout.
const SAMPLE: usize = 300;

pub(super) struct Layout {
    pub date_column: usize,
    /// The row that names the columns.
    pub header: usize,
    /// The rows that have a date.
    pub rows: Vec<usize>,
    pub series: Vec<Located>,
    /// The labels of columns of numbers that are not rates.
    pub left_out: Vec<String>,
    pub is_treasury: bool,
}

/// One series and where it is.
pub(super) struct Located {
    pub series: Series,
    /// The row and column of its label.
    pub label: (usize, usize),
    pub value_column: usize,
    /// Positions in `rows`; `None` for all of them.
    pub part: Option<Vec<usize>>,
}

impl Layout {
    /// Turns the table if its dates run across.
    pub(super) fn find(
        table: &mut Table,
        reader: &Reader,
        notices: &mut Vec<String>,
    ) -> Result<Self> {
        let down = date_column(table);
        table.transposed = true;
        // Two spellings of one date side by side, with no number under them, are no header.
        let across = date_column(table).filter(|&(_, column)| {
            let dated = |&row: &usize| date::is_at(table, row, column);
            (0..table.height().min(SAMPLE)).filter(dated).any(|row| has_values(table, row, column))
        });
        table.transposed = across.is_some_and(|across| down.is_none_or(|down| across.0 > down.0));
        let table = &*table;
        let no_dates = || {
            Error::new(
                &table.file,
                "no column or row holds dates; a table of rates has dates such as 2024-01-31 and maturities such as 3M or 10Y",
            )
        };
        let ((_, spelled), date_column) =
            if table.transposed { across } else { down }.ok_or_else(no_dates)?;

        let is_dated = |row: usize| {
            table.cell(row, date_column).is_some_and(|cell| {
                if spelled > 0 {
                    date::spelled(&cell.text).is_some()
                        || cell.text.len() > 4 && date::compact(cell).is_some()
                } else {
                    date::compact(cell).is_some()
                }
            })
        };
        // A title may be a date too, but has no values beside it.
        let first_values = (0..table.height())
            .find(|&row| is_dated(row) && has_values(table, row, date_column))
            .ok_or_else(|| Error::new(&table.file, "no date has a rate beside it"))?;
        let first =
            (0..first_values).rev().take_while(|&row| is_dated(row)).last().unwrap_or(first_values);
        let above = first.saturating_sub(SAMPLE)..first;
        if above.is_empty() {
            return Err(table.error(first, date_column, "the table has no header; the row above the first date must name each maturity, such as 3M or 10Y"));
        }
        let dated: Vec<usize> = (first..table.height()).filter(|&row| is_dated(row)).collect();
        let columns: Vec<usize> =
            (0..table.width()).filter(|&column| column != date_column).collect();
        let numeric: Vec<usize> = columns
            .iter()
            .copied()
            .filter(|&column| {
                dated.iter().any(|&row| table.cell(row, column).is_some_and(is_number))
            })
            .collect();

        let mut layout = Self {
            date_column,
            header: first - 1,
            rows: Vec::new(),
            series: Vec::new(),
            left_out: Vec::new(),
            is_treasury: false,
        };
        let key = key_column(table, &columns, &dated, above.clone());
        let values = match key {
            Some((header, key)) => {
                layout.header = header;
                let candidates: Vec<usize> = numeric
                    .iter()
                    .copied()
                    .filter(|&column| {
                        column != key
                            && !table.text(header, column).is_empty()
                            && !is_date_header(table.text(header, column))
                    })
                    .collect();
                let names = [
                    "value", "rate", "rates", "yield", "yields", "wert", "zins", "zinssatz",
                    "rendite", "zero", "par", "spot",
                ];
                vec![Records { table, header }.value_column(reader, &candidates, &names)?]
            }
            None => layout.find_wide(table, &columns, &numeric, above)?,
        };
        layout.rows =
            data_rows(table, Some(layout.header), date_column, &values, is_dated, notices)?;
        if let Some((_, key)) = key {
            layout.group_long(table, key, values[0])?;
        }
        Ok(layout)
    }

    /// A series in each column. Returns their columns.
    fn find_wide(
        &mut self,
        table: &Table,
        columns: &[usize],
        numeric: &[usize],
        above: std::ops::Range<usize>,
    ) -> Result<Vec<usize>> {
        let read = |row: usize, column: usize| series_at(table, row, column);
        // Publishers' codes outrank labels with a unit, which outrank bare numbers such as "Decimals, 2".
        let rank = |row: usize| {
            let count = |wanted: &dyn Fn(usize) -> bool| {
                columns.iter().filter(|&&column| wanted(column)).count()
            };
            let labelled = count(&|column| {
                read(row, column).is_some_and(|series| !matches!(series, Series::Bare(_)))
            });
            (
                count(&|column| Series::from_code(table.text(row, column)).is_some()),
                labelled > 0 && count(&|column| read(row, column).is_some()) > 1,
                count(&|column| read(row, column).is_some()),
                labelled,
                is_date_header(table.text(row, self.date_column)),
            )
        };
        self.header = above.clone().max_by_key(|&row| rank(row)).unwrap_or(self.header);
        self.is_treasury =
            is_treasury_header(numeric.iter().map(|&column| table.text(self.header, column)));
        let from_the_fed = columns.iter().any(|&column| {
            table.text(self.header, column).to_ascii_uppercase().starts_with("SVEN")
        });
        for &column in columns {
            let label = table.text(self.header, column);
            let series = match read(self.header, column) {
                Some(Series::Rate(years, None)) if self.is_treasury => {
                    Series::Rate(years, Some(TREASURY))
                }
                Some(Series::Parameter(index, None)) if from_the_fed => {
                    Series::Parameter(index, Some(Compounding::Continuous))
                }
                Some(Series::Other) | None => {
                    if numeric.binary_search(&column).is_ok() {
                        self.left_out.push(if label.is_empty() {
                            format!("column {}", column + 1)
                        } else {
                            quoted(label)
                        });
                    }
                    continue;
                }
                Some(series) => series,
            };
            self.series.push(Located {
                series,
                label: (self.header, column),
                value_column: column,
                part: None,
            });
        }
        Ok(self.series.iter().map(|located| located.value_column).collect())
    }

    /// A series for each distinct text in the `key` column.
    fn group_long(&mut self, table: &Table, key: usize, value_column: usize) -> Result<()> {
        let mut known: HashMap<&str, Option<usize>> = HashMap::new();
        for (position, &row) in self.rows.iter().enumerate() {
            let text = table.text(row, key);
            if is_missing(text) && !is_missing(table.text(row, value_column)) {
                return Err(table.error(row, key, "this rate has no maturity"));
            }
            let index = *known.entry(text).or_insert_with(|| match series_at(table, row, key) {
                Some(Series::Other) | None => {
                    self.left_out.push(quoted(text));
                    None
                }
                Some(series) => {
                    self.series.push(Located {
                        series,
                        label: (row, key),
                        value_column,
                        part: Some(Vec::new()),
                    });
                    Some(self.series.len() - 1)
                }
            });
            index
                .and_then(|index| self.series[index].part.as_mut())
                .into_iter()
                .for_each(|part| part.push(position));
        }
        Ok(())
    }
}

/// The series that a cell names, by a publisher's code or else by a label.
fn series_at(table: &Table, row: usize, column: usize) -> Option<Series> {
    let cell = table.cell(row, column)?;
    Series::from_code(&cell.text).or_else(|| Series::from_label(cell))
}

fn has_values(table: &Table, row: usize, date_column: usize) -> bool {
    (0..table.width())
        .any(|column| column != date_column && table.cell(row, column).is_some_and(is_number))
}

/// The column with the most dates, after its score: all its dates, and those of them that are spelled out.
fn date_column(table: &Table) -> Option<((usize, usize), usize)> {
    let score = |column: usize| {
        let cells = || (0..table.height().min(SAMPLE)).filter_map(|row| table.cell(row, column));
        let spelled = cells().filter(|cell| date::spelled(&cell.text).is_some()).count();
        // A rate of 10.2015 is no month, and 2015 basis points no year, unless the header says so.
        let named = cells().any(|cell| is_date_header(&cell.text));
        let is_long = |cell: &Cell| cell.text.bytes().take_while(u8::is_ascii_digit).count() > 4;
        let numbers = cells()
            .filter(|cell| (named || is_long(cell)) && date::compact(cell).is_some())
            .count();
        let all_dates = 2 * numbers > cells().filter(|cell| is_number(cell)).count();
        // A date with a value beside it outranks the many that a title might hold.
        (
            2 * spelled
                + if all_dates { numbers } else { 0 }
                + usize::from(named && spelled + numbers > 0),
            spelled.saturating_sub(numbers),
        )
    };
    (0..table.width().min(SAMPLE))
        .rev()
        .map(|column| (score(column), column))
        .filter(|(score, _)| score.0 > 0)
        .max_by_key(|(score, _)| *score)
}

/// In a long table, the header's row and the column that says which series a row belongs to.
fn key_column(
    table: &Table,
    columns: &[usize],
    dated: &[usize],
    above: std::ops::Range<usize>,
) -> Option<(usize, usize)> {
    const NAMES: [&str; 12] = [
        "maturity",
        "maturities",
        "tenor",
        "term",
        "laufzeit",
        "restlaufzeit",
        "years",
        "months",
        "jahre",
        "monate",
        "tau",
        "ttm",
    ];
    let header =
        above.rev().max_by_key(|&row| table.row(row).filter(|text| !text.is_empty()).count())?;
    let sample = &dated[..dated.len().min(SAMPLE)];
    let mostly = |column: usize, is_key: &dyn Fn(&Cell) -> bool| {
        2 * sample.iter().filter(|&&row| table.cell(row, column).is_some_and(is_key)).count()
            > sample.len()
    };
    let coded = |&&column: &&usize| mostly(column, &|cell| Series::from_code(&cell.text).is_some());
    let labelled = |&&column: &&usize| {
        mostly(column, &|cell| !is_number(cell) && Series::from_label(cell).is_some())
    };
    let is_wide = columns.iter().any(|&column| series_at(table, header, column).is_some());
    let named = |&&column: &&usize| {
        mentions(table.text(header, column), &NAMES) && mostly(column, &is_number)
    };
    let key = columns
        .iter()
        .find(coded)
        .or_else(|| columns.iter().find(labelled))
        .or_else(|| columns.iter().find(named).filter(|_| columns.len() > 1));
    key.filter(|_| !is_wide).map(|&key| (header, key))
}
