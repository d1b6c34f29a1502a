//! Who bought whom, and who owns whom.

use tenorline_curves::Date;
use tenorline_instruments::bank::{Merger, Ownership};

use crate::records::Records;
use crate::table::Table;
use crate::values::date;
use crate::values::number::is_missing;
use crate::{Read, Reader, Result, Source};

impl Reader {
    /// Reads mergers from the NIC's transformations file, or from a table with the columns
    /// `acquired`, `acquirer` and `date`. Splits and sales of assets leave the bank alive, and are left out.
    ///
    /// # Errors
    /// If the file is unreadable or lacks those columns.
    pub fn mergers(&self, source: &Source) -> Result<Read<Vec<Merger>>> {
        const COLUMNS: [&[&str]; 3] = [
            &["acquired", "predecessor", "target"],
            &["acquirer", "successor", "buyer"],
            &["date", "dt trans", "datum"],
        ];
        let table = &Table::read(source, self)?;
        let records = Records::require(table, &COLUMNS)?;
        let ([acquired, acquirer, when], mut notices) =
            (COLUMNS.map(|names| records.required(names)), Vec::new());
        let mut rows = records.rows(
            when,
            &[acquired, acquirer],
            |row| table.cell(row, when).and_then(date::recognise).is_some(),
            &mut notices,
        )?;
        if let Some(code) = records.column(&["trnsfm cd"]) {
            rows.retain(|&row| !matches!(table.text(row, code), "5" | "7"));
        }
        let merger = |(&row, date): (&usize, Date)| match [acquired, acquirer]
            .into_iter()
            .find(|&column| is_missing(table.text(row, column)))
        {
            Some(column) => Err(table.error(row, column, "the merger lacks a bank")),
            None => Ok(Merger::new(table.text(row, acquired), table.text(row, acquirer), date)),
        };
        Ok(Read {
            value: rows
                .iter()
                .zip(date::column(table, &rows, when, self.date_order, date::PAST)?)
                .map(merger)
                .collect::<Result<_>>()?,
            notices,
        })
    }

    /// Reads holding companies from a table with the columns `IDRSSD` (or `bank`) and `TOP_RSSD`
    /// (or `holder`), and optionally the first and last reporting dates of each spell,
    /// `FIRST_REPDTE` (or `from`) and `LAST_REPDTE` (or `to`). A bank without a holder is its own.
    ///
    /// # Errors
    /// If the file is unreadable or lacks those columns, or a spell ends before it begins.
    pub fn ownership(&self, source: &Source) -> Result<Read<Vec<Ownership>>> {
        const COLUMNS: [&[&str]; 2] =
            [&["bank", "idrssd", "id"], &["holder", "top rssd", "parent", "holding", "rssdhcr"]];
        let table = &Table::read(source, self)?;
        let records = Records::require(table, &COLUMNS)?;
        let ([bank, holder], mut notices) =
            (COLUMNS.map(|names| records.required(names)), Vec::new());
        let mut rows = records.rows(
            bank,
            &[holder],
            |row| !is_missing(table.text(row, bank)) && table.text(row, bank) != records.name(bank),
            &mut notices,
        )?;
        rows.retain(|&row| !is_missing(table.text(row, holder)) && table.text(row, holder) != "0");
        let edge = |names: &[&str], open: Date| {
            let Some(column) = records.column(names) else { return Ok(vec![open; rows.len()]) };
            let given: Vec<usize> =
                rows.iter().copied().filter(|&row| !is_missing(table.text(row, column))).collect();
            let dates = date::column(table, &given, column, self.date_order, date::PAST)?;
            Ok(rows.iter().map(|row| given.binary_search(row).map_or(open, |i| dates[i])).collect())
        };
        let (first, last) = (
            edge(&["first repdte", "from", "first", "start"], Date::MIN)?,
            edge(&["last repdte", "to", "last", "end"], Date::MAX)?,
        );
        if let Some(i) = (0..rows.len()).find(|&i| first[i] > last[i]) {
            let (from, to) = (first[i], last[i]);
            let cause =
                format!("this spell begins on {from}, after its end on {to}; correct the dates");
            return Err(table.error(rows[i], bank, cause));
        }
        let spell = |(i, &row): (usize, &usize)| {
            Ownership::new(table.text(row, bank), table.text(row, holder), first[i]..=last[i])
        };
        Ok(Read { value: rows.iter().enumerate().map(spell).collect(), notices })
    }
}
