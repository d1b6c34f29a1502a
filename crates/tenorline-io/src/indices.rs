//! Files of index returns, and of one share for each date.

use std::collections::BTreeMap;

use tenorline_curves::{Date, Month};
use tenorline_instruments::BondIndex;

use crate::error::quoted;
use crate::records::Records;
use crate::table::{Table, mentions};
use crate::values::name::Names;
use crate::values::rate::{RateCells, stated_unit};
use crate::values::{date, number};
use crate::{Error, Read, Reader, Result, Source};

const DATE: &[&str] = &["date", "month", "datum", "monat", "period", "quarter", "stichtag"];
const NAME: &[&str] = &["index", "name", "rating", "series", "asset", "instrument", "id"];
const RETURN: &[&str] = &["return", "returns", "ret", "rendite"];
const DURATION: &[&str] = &["duration", "durations", "dur", "moddur"];

impl Reader {
    /// Reads monthly total returns and modified durations of bond indices. A long table has the
    /// columns `month`, `index`, `return` and `duration`. A wide one has `month` and a pair such as
    /// `AA return` and `AA duration` for each index. Returns are in percent, as rates are.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, a return lacks its duration, or a month occurs twice.
    pub fn bond_indices(&self, source: &Source) -> Result<Read<Vec<BondIndex>>> {
        let table = &Table::read(source, self)?;
        let records = Records::require(table, &[DATE, DURATION])?;
        let (date_column, mut notices) = (records.required(DATE), Vec::new());
        let pairs = column_pairs(&records, date_column)?;
        let name_column = records
            .column(NAME)
            .filter(|column| pairs.len() == 1 && ![pairs[0].1, pairs[0].2].contains(column));
        let values: Vec<usize> = pairs.iter().flat_map(|pair| [pair.1, pair.2]).collect();
        let rows = records.rows(
            date_column,
            &values,
            |row| date::is_at(table, row, date_column),
            &mut notices,
        )?;
        let dates = date::column(table, &rows, date_column, self.date_order, date::PAST)?;

        let mut cells = RateCells::new(table, self);
        let mut names = Names::default();
        let mut indices: BTreeMap<&str, BTreeMap<Month, (f64, f64)>> = BTreeMap::new();
        for (&row, month) in rows.iter().zip(dates.into_iter().map(Month::of)) {
            for (name, returns, durations) in &pairs {
                let name = name_column
                    .map_or(name.as_str(), |column| names.first_spelling(table.text(row, column)));
                let both = match (
                    cells.read_rate(row, *returns, None, stated_unit(records.name(*returns)))?,
                    number::small(table, row, *durations)?,
                ) {
                    (Some(total_return), Some(duration)) if !name.is_empty() => {
                        (total_return, duration)
                    }
                    (Some(_), _) => {
                        return Err(table.error(
                            row,
                            *durations,
                            "this return has no duration, or no index",
                        ));
                    }
                    (None, _) => continue,
                };
                if indices
                    .entry(name)
                    .or_default()
                    .insert(month, both)
                    .is_some_and(|earlier| earlier != both)
                {
                    return Err(table.error(
                        row,
                        *returns,
                        format!(
                            "{} has two different rows for {month}; the returns must be monthly",
                            quoted(name)
                        ),
                    ));
                }
            }
        }
        cells.finish(&mut notices)?;
        if indices.is_empty() {
            return Err(source.error("the file holds no return"));
        }
        let index = |(name, months): (&str, BTreeMap<Month, (f64, f64)>)| {
            BondIndex::new(
                name,
                months.into_iter().map(|(month, (gain, duration))| (month, gain, duration)),
            )
        };
        Ok(Read {
            value: indices
                .into_iter()
                .map(index)
                .collect::<Result<_, _>>()
                .map_err(|cause| source.error(cause))?,
            notices,
        })
    }

    /// Reads one share for each date, such as that of mortgages refinanced in each quarter, from
    /// the columns `date` and `share`. Shares are in percent, as rates are, and come back as decimals.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, or a share is missing.
    pub fn shares(&self, source: &Source) -> Result<Read<Vec<(Date, f64)>>> {
        const SHARE: &[&str] =
            &["share", "refinanced", "refinancing", "rate", "value", "percent", "anteil"];
        let table = &Table::read(source, self)?;
        let records = Records::require(table, &[DATE, SHARE])?;
        let (date_column, column, mut notices) =
            (records.required(DATE), records.required(SHARE), Vec::new());
        let rows = records.rows(
            date_column,
            &[column],
            |row| date::is_at(table, row, date_column),
            &mut notices,
        )?;
        let mut cells = RateCells::new(table, self);
        let share = |(&row, date): (&usize, Date)| {
            Ok((
                date,
                cells
                    .read_rate(row, column, None, stated_unit(records.name(column)))?
                    .ok_or_else(|| table.error(row, column, "the share is missing"))?,
            ))
        };
        let value = rows
            .iter()
            .zip(date::column(table, &rows, date_column, self.date_order, date::PAST)?)
            .map(share)
            .collect::<Result<_>>()?;
        cells.finish(&mut notices)?;
        Ok(Read { value, notices })
    }
}

/// Each index's name, and its columns of returns and of durations.
fn column_pairs(records: &Records, date_column: usize) -> Result<Vec<(String, usize, usize)>> {
    let stem = |column: usize| {
        let fillers = [
            RETURN,
            DURATION,
            &["total", "monthly", "modified", "mod", "years", "pct", "percent", "in"],
        ]
        .concat();
        let parts = records.name(column).split(|c: char| !(c.is_alphanumeric() || c == '+'));
        parts
            .filter(|part| !part.is_empty() && !fillers.contains(&part.to_lowercase().as_str()))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let named = (0..records.table.width())
        .filter(|&column| column != date_column && !records.name(column).is_empty());
    let (durations, others): (Vec<usize>, Vec<usize>) =
        named.partition(|&column| mentions(records.name(column), DURATION));
    if durations.len() > 1000 {
        return Err(Error::new(&records.table.file, "there are more than 1000 indices"));
    }
    let stems: Vec<String> = others.iter().map(|&column| stem(column)).collect();
    let pair = |&duration: &usize| {
        let own = stem(duration).to_lowercase();
        let found = stems.iter().position(|stem| stem.to_lowercase() == own);
        let found = found.ok_or_else(|| {
            records.table.error(
                records.header,
                duration,
                format!("{} has no column of returns beside it", quoted(records.name(duration))),
            )
        })?;
        Ok((
            if own.is_empty() { "index".into() } else { stems[found].clone() },
            others[found],
            duration,
        ))
    };
    let pairs = durations.iter().map(pair).collect::<Result<Vec<_>>>()?;
    match others.iter().find(|&&column| {
        mentions(records.name(column), RETURN) && pairs.iter().all(|pair| pair.1 != column)
    }) {
        Some(&column) => Err(records.table.error(
            records.header,
            column,
            format!("{} has no column of durations beside it", quoted(records.name(column))),
        )),
        None => Ok(pairs),
    }
}
