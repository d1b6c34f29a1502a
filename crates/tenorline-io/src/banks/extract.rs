//! Research extracts: a row for each bank and date, and a column for each coded item.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::coded::CodedColumns;
use super::items::{Layout, Report, Target, lacking};
use super::sheets::{BalanceSheets, Filing};
use crate::cells::table::Table;
use crate::columns::dates::Dates;
use crate::columns::names::{check_room, name};
use crate::error::{Error, Result};
use crate::plan::account::Account;
use crate::plan::body::Body;
use crate::plan::dates::DateColumns;
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::Field;
use crate::role::{Kind, Role};
use crate::values::words::is_one_of;

const ID: Field = Field::new(Role::Bank, &["idrssd", "rssd9001", "rssd id", "rssd"]);
const DATE: &[&str] = &["repdte", "rssd9999"];
const NAME: &[&str] = &["name", "rssd9017"];

/// The row of the head that has items' codes, if the table is an extract.
pub(super) fn header(table: &Table) -> Option<usize> {
    let is_code =
        |text: &str| text.len() < 12 && text.starts_with(['R', 'r']) && Target::of(text).is_some();
    table.head.iter().position(|row| row.filled().any(is_code))
}

/// `reports` counts those of all the files.
pub(super) fn read(body: &Body, reports: &AtomicUsize) -> Result<(BalanceSheets, Account)> {
    let mut draft = Draft::from_sample(body, Kind::BalanceSheets)?;
    draft.check_statements()?;
    let mut items = CodedColumns::take(&mut draft);
    if let Some(lacking) = lacking(&items.targets()) {
        return Err(Error::new(&body.table.file, format!("the extract lacks {lacking}; add it")));
    }
    let id = draft.require(&ID)?;
    let named =
        |draft: &Draft, names: &[&str]| draft.open(|column| is_one_of(body.name(column), names));
    let when = match &named(&draft, DATE)[..] {
        [] => DateColumns::require(&mut draft)?,
        documented => {
            DateColumns::choose(&mut draft, documented)?.ok_or_else(|| draft.lacking(Role::Date))?
        }
    };
    let names = named(&draft, NAME);
    let name_column = draft.choose(Role::Name, &names, BY_NAME)?;

    let (layout, mut read) = (Layout::new(&items.targets()), BalanceSheets::empty());
    let mut dates = Dates::new(body, [when]);
    draft.each_record(
        when.main(),
        &items.columns(),
        |row| dates.read(row, when),
        |row, date| {
            check_room(body, row, reports.fetch_add(1, Ordering::Relaxed))?;
            let mut report = Report::default();
            items.read(row, &mut report)?;
            let named = name_column.filter(|&column| !row.text(column).is_empty());
            let filing = Filing {
                id: name(body, row, id)?,
                name: named.map_or(Ok(""), |column| name(body, row, column))?,
                date,
            };
            read.push(&report, filing, &layout, |cause| {
                Error::new(&body.table.file, cause).at(row.line, None)
            });
            Ok(())
        },
    )?;
    dates.account(&mut draft);
    items.amounts.account(&mut draft);
    Ok((read, draft.account()?))
}
