//! The series of one file, as numbers.

use tenorline_curves::Date;

use super::layout::Layout;
use super::series::Series;
use crate::error::{quoted, some_of};
use crate::table::Table;
use crate::values::maturity::whole_months;
use crate::values::rate::{RateCells, stated_unit};
use crate::values::{date, number};
use crate::{DateOrder, MaturityUnit, Reader, Result, Setting, Source, Unit};

pub(super) struct FileSeries {
    pub file: String,
    /// A rate or a parameter; never bare.
    pub series: Series,
    pub label: String,
    pub points: Vec<Point>,
}

pub(super) struct Point {
    pub date: Date,
    pub value: Option<f64>,
    /// The line and the column.
    pub place: (usize, usize),
}

pub(super) fn read(
    source: &Source,
    reader: &Reader,
    notices: &mut Vec<String>,
) -> Result<Vec<FileSeries>> {
    let mut table = Table::read(source, reader)?;
    let layout = Layout::find(&mut table, reader, notices)?;
    if !layout.left_out.is_empty() {
        notices.push(table.notice(format!(
            "left out {}: not a yield or swap rate with a maturity such as 10Y",
            some_of(&layout.left_out)
        )));
    }
    let order = reader.date_order.or(layout.is_treasury.then_some(DateOrder::MonthFirst));
    let dates = date::column(&table, &layout.rows, layout.date_column, order, date::PAST)?;

    // Titles, and a row of units under the header, speak for the whole table.
    let titles = (layout.rows[0].saturating_sub(20)..layout.rows[0])
        .filter(|&row| row != layout.header)
        .flat_map(|row| table.row(row));
    let titles = titles.chain([table.text(layout.header, layout.date_column)]);
    let title_unit = titles.clone().find_map(stated_unit);
    let bare_unit = bare_unit(&table, &layout, reader, titles, notices)?;

    let mut cells = RateCells::new(&table, reader);
    let mut found = Vec::new();
    for located in &layout.series {
        let series = match located.series {
            Series::Bare(count) => Series::Rate(whole_months(bare_unit.years(count)), None),
            series => series,
        };
        let column = located.value_column;
        let header_unit = stated_unit(table.text(layout.header, column)).or(title_unit);
        let publisher = matches!(series, Series::Rate(_, Some(_)) | Series::Parameter(_, Some(_)))
            .then_some(Unit::Percent);
        // The Treasury's header survives a conversion of its numbers, so it does not vouch for their unit.
        let publisher = publisher.filter(|_| !layout.is_treasury);
        let point = |position: usize| {
            let row = layout.rows[position];
            let value = match series {
                Series::Parameter(4.., _) => {
                    number::small(&table, row, column)?.filter(|tau| *tau != -999.99)
                }
                Series::Parameter(..) => cells.read(row, column, publisher, header_unit)?,
                _ => cells.read_rate(row, column, publisher, header_unit)?,
            };
            Ok(Point { date: dates[position], value, place: table.place(row, column) })
        };
        let points = located
            .part
            .clone()
            .unwrap_or_else(|| (0..dates.len()).collect())
            .into_iter()
            .map(point)
            .collect::<Result<_>>()?;
        found.push(FileSeries {
            file: table.file.clone(),
            series,
            label: quoted(table.text(located.label.0, located.label.1)),
            points,
        });
    }
    cells.finish(notices)?;
    Ok(found)
}

/// The unit of the maturities that are bare numbers.
fn bare_unit<'a>(
    table: &'a Table,
    layout: &Layout,
    reader: &Reader,
    titles: impl Iterator<Item = &'a str> + Clone,
    notices: &mut Vec<String>,
) -> Result<MaturityUnit> {
    let bare: Vec<_> = layout
        .series
        .iter()
        .filter_map(|located| {
            if let Series::Bare(count) = located.series {
                Some((count, located.label))
            } else {
                None
            }
        })
        .collect();
    let Some(&(_, (row, column))) = bare.first() else { return Ok(MaturityUnit::Years) };
    let counts: Vec<f64> = bare.iter().map(|bare| bare.0).collect();
    let shown = MaturityUnit::shown_by(&counts);
    let own_header = MaturityUnit::stated(
        [table.text(layout.header, column), table.text(layout.header, layout.date_column)]
            .into_iter(),
    );
    // A title such as "30 years of yields" is believed only if the numbers do not contradict it.
    if let Some(unit) = reader.maturity_unit.or(own_header).or(MaturityUnit::stated(
        titles.filter(|title| !title.contains(|c: char| c.is_ascii_digit())),
    )
    .filter(|&unit| shown.is_none_or(|shown| shown == unit)))
    {
        return Ok(unit);
    }
    let listed = some_of(&counts.iter().map(f64::to_string).collect::<Vec<_>>());
    let unit = shown.ok_or_else(|| {
        table
            .error(
                row,
                column,
                format!("the maturities {listed} are ambiguous: they could be months or years"),
            )
            .settled_by(Setting::MaturityUnit)
    })?;
    notices.push(table.notice(format!(
        "took the maturities {listed} as {}",
        if unit == MaturityUnit::Years { "years" } else { "months" }
    )));
    Ok(unit)
}
