//! Files of one share for each date.

use tenorline_curves::Date;

use crate::columns::dates::Dates;
use crate::columns::names::check_room;
use crate::columns::rates::RateCells;
use crate::error::Result;
use crate::plan::account::{Content, Read};
use crate::plan::body::Body;
use crate::plan::dates::{self, DateColumns};
use crate::plan::draft::Draft;
use crate::plan::header::Field;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;

const NAMES: &[&str] =
    &["share", "refinanced", "refinancing", "anteil", "rate", "value", "percent"];
const SHARE: Field = Field::new(Role::Share, NAMES).holding(Content::Numbers);

/// The columns that show a table to be of shares, and not of rates.
pub(crate) const HEADER: &[&[&str]] = &[dates::NAMES, NAMES.split_at(4).0];

impl Reader {
    /// Reads one share for each date, such as that of mortgages refinanced in each quarter, from
    /// the columns `date` and `share`. Shares are in percent, as rates are, and come back as decimals.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, or a share is missing.
    pub fn shares(&self, source: &Source) -> Result<Read<Vec<(Date, f64)>>> {
        let body = Body::open(source, self, &[dates::NAMES, NAMES])?;
        let mut draft = Draft::new(&body, Kind::Shares)?;
        draft.check_statements()?;
        draft.state_value_column(Role::Share);
        let when = DateColumns::require(&mut draft)?;
        let column = draft.require(&SHARE)?;
        let mut cells = RateCells::new(&mut draft)?;
        let unit = cells.unit_of(column, None);

        let (mut dates, mut shares) = (Dates::new(&body, [when]), Vec::new());
        draft.each_record(
            when.main(),
            &[column],
            |row| dates.read(row, when),
            |row, date| {
                check_room(&body, row, shares.len())?;
                let missing = || {
                    body.table.error(
                        row.line,
                        column,
                        "the share is missing; give one, or remove the row",
                    )
                };
                shares.push((date, cells.read_rate(row, column, unit)?.ok_or_else(missing)?));
                Ok(())
            },
        )?;
        dates.account(&mut draft);
        cells.account(&mut draft)?;
        draft.finish(shares)
    }
}
