//! Rates and returns, whose unit the whole file decides.

use super::number::{amounts, not_a_number, numeral};
use crate::error::quoted;
use crate::table::{Table, mentions};
use crate::{Reader, Result, Setting, Unit};

/// If no bare value reaches this size, the values may as well be decimals.
const SMALL: f64 = 0.25;
/// Numbers that stand for "missing".
const SENTINELS: [f64; 5] = [-99.99, -999.0, -999.9, -999.99, -9999.0];

/// The unit that a header or a title states.
pub(crate) fn stated_unit(text: &str) -> Option<Unit> {
    if text.contains('%') || mentions(text, &["percent", "pct", "prozent", "percentage"]) {
        Some(Unit::Percent)
    } else if mentions(text, &["bp", "bps", "basispunkte", "basispunkten"])
        || text.to_lowercase().contains("basis point")
    {
        Some(Unit::BasisPoints)
    } else {
        mentions(text, &["decimal", "dezimal"]).then_some(Unit::Decimal)
    }
}

/// Reads the rates of one table, and remembers enough to doubt their unit at the end.
pub(crate) struct RateCells<'a> {
    table: &'a Table,
    reader: &'a Reader,
    /// The largest value whose unit nothing states, and its cell.
    largest_bare: (f64, usize, usize),
    sentinels: usize,
}

impl<'a> RateCells<'a> {
    pub(crate) fn new(table: &'a Table, reader: &'a Reader) -> Self {
        Self { table, reader, largest_bare: (0.0, 0, 0), sentinels: 0 }
    }

    /// A cell as a decimal. A `publisher`'s unit outranks the reader's, which outranks a `header`'s.
    pub(crate) fn read(
        &mut self,
        row: usize,
        column: usize,
        publisher: Option<Unit>,
        header: Option<Unit>,
    ) -> Result<Option<f64>> {
        let Some(numeral) = numeral(self.table, row, column)? else { return Ok(None) };
        let written =
            numeral.small_value(0).ok_or_else(|| not_a_number(self.table, row, column))?;
        if SENTINELS.contains(&written) {
            self.sentinels += 1;
            return Ok(None);
        }
        let unit = numeral.unit.or(publisher).or(self.reader.unit).or(header);
        if unit.is_none() && written.abs() > self.largest_bare.0 {
            self.largest_bare = (written.abs(), row, column);
        }
        Ok(match unit.unwrap_or(Unit::Percent) {
            Unit::Decimal => Some(written),
            Unit::Percent => numeral.small_value(-2),
            // Only basis points reach the thousands, where 1,250 needs the evidence that amounts need.
            Unit::BasisPoints
                if self.table.text(row, column).contains(',')
                    && numeral.unit.is_none()
                    && numeral.value(crate::DecimalMark::Point, 0) != Some(written) =>
            {
                amounts(self.table, &[row], column, self.reader.decimal_mark)?[0]
                    .map(|points| points / 1e4)
            }
            Unit::BasisPoints => numeral.small_value(-4),
        })
    }

    /// [`Self::read`], refusing 100% or more.
    pub(crate) fn read_rate(
        &mut self,
        row: usize,
        column: usize,
        publisher: Option<Unit>,
        header: Option<Unit>,
    ) -> Result<Option<f64>> {
        match self.read(row, column, publisher, header)? {
            Some(rate) if rate.abs() >= tenorline_curves::MAX_RATE => {
                let cause = format!(
                    "{} would be a rate of {:.0}%, and rates must be below 100%",
                    quoted(self.table.text(row, column)),
                    100.0 * rate
                );
                Err(self.table.error(row, column, cause).settled_by(Setting::Unit))
            }
            rate => Ok(rate),
        }
    }

    pub(crate) fn finish(self, notices: &mut Vec<String>) -> Result<()> {
        let (size, row, column) = self.largest_bare;
        if size > 0.0 && size < SMALL {
            let cause = format!(
                "the unit is ambiguous: the largest value is {}, so these may be decimals and not percent",
                quoted(self.table.text(row, column))
            );
            return Err(self.table.error(row, column, cause).settled_by(Setting::Unit));
        }
        notices.extend((self.sentinels > 0).then(|| {
            self.table.notice(format!("took {} values such as -999 as missing", self.sentinels))
        }));
        Ok(())
    }
}
