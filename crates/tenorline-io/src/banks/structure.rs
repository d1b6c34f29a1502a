//! Who bought whom, and who owns whom.

use tenorline_curves::Date;
use tenorline_instruments::bank::{Merger, Ownership};

use crate::cells::row::Row;
use crate::columns::dates::Dates;
use crate::columns::names::{check_room, name};
use crate::error::{Result, counted};
use crate::plan::account::{Content, Read};
use crate::plan::body::Body;
use crate::plan::dates::DateColumns;
use crate::plan::draft::Draft;
use crate::plan::header::Field;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;

const ACQUIRED: Field = Field::new(Role::Acquired, &["acquired", "predecessor", "target"]);
const ACQUIRER: Field = Field::new(Role::Acquirer, &["acquirer", "successor", "buyer"]);
const EVENT: Field = Field::new(Role::Item, &["trnsfm cd"]);
/// The NIC's codes for a split and for a sale of assets.
const BANK_LIVES_ON: [&str; 2] = ["5", "7"];

const BANK: Field = Field::new(Role::Bank, &["bank", "idrssd", "id"]);
const HOLDER: Field =
    Field::new(Role::Holder, &["holder", "top rssd", "parent", "holding", "rssdhcr"]);
const FROM: Field = Field::new(Role::From, &["from", "first", "start", "since", "von"]);
const TO: Field = Field::new(Role::To, &["to", "last", "end", "until", "till", "bis"]);

/// The columns by which the headers are found.
pub(crate) const MERGERS: &[&[&str]] = &[ACQUIRED.names, ACQUIRER.names];
pub(crate) const HOLDERS: &[&[&str]] = &[HOLDER.names, BANK.names];

impl Reader {
    /// Reads mergers from the NIC's transformations file, or from a table with the columns
    /// `acquired`, `acquirer` and `date`. Splits and sales of assets leave the bank alive, and are left out.
    ///
    /// # Errors
    /// If the file is unreadable or lacks those columns.
    pub fn mergers(&self, source: &Source) -> Result<Read<Vec<Merger>>> {
        let body = Body::open(source, self, MERGERS)?;
        let mut draft = Draft::new(&body, Kind::Mergers)?;
        draft.check_statements()?;
        let when = DateColumns::require(&mut draft)?;
        let (acquired, acquirer) = (draft.require(&ACQUIRED)?, draft.require(&ACQUIRER)?);
        let event = draft.find(&EVENT)?;

        let (mut dates, mut mergers) = (Dates::new(&body, [when]), Vec::new());
        let ids = [acquired.min(acquirer), acquired.max(acquirer)];
        draft.each_record(
            when.main(),
            &ids,
            |row| dates.read(row, when),
            |row, date| {
                if event.is_some_and(|column| BANK_LIVES_ON.contains(&row.text(column))) {
                    return Ok(());
                }
                if let Some(&column) = ids.iter().find(|&&column| row.cell(column).is_missing()) {
                    return Err(body.table.error(
                        row.line,
                        column,
                        "the merger lacks a bank; give it, or remove the row",
                    ));
                }
                check_room(&body, row, mergers.len())?;
                mergers.push(Merger::new(
                    name(&body, row, acquired)?,
                    name(&body, row, acquirer)?,
                    date,
                ));
                Ok(())
            },
        )?;
        dates.account(&mut draft);
        if mergers.len() < draft.plan.rows {
            let rows = counted(draft.plan.rows - mergers.len(), "row");
            draft
                .notices
                .push(format!("left out {rows} of splits and sales of assets, which end no bank"));
        }
        draft.finish(mergers)
    }

    /// Reads holding companies from a table with the columns `IDRSSD` (or `bank`) and `TOP_RSSD`
    /// (or `holder`), and optionally the first and last reporting dates of each spell,
    /// `FIRST_REPDTE` (or `from`) and `LAST_REPDTE` (or `to`). A bank without a holder is its own.
    ///
    /// # Errors
    /// If the file is unreadable or lacks those columns, or a spell ends before it begins.
    pub fn ownership(&self, source: &Source) -> Result<Read<Vec<Ownership>>> {
        let body = Body::open(source, self, HOLDERS)?;
        let mut draft = Draft::new(&body, Kind::Holders)?;
        draft.check_statements()?;
        let holder = draft.require(&HOLDER)?;
        let bank = draft.require(&BANK)?;
        let from = draft.find(&FROM)?.map(|column| DateColumns::one(&draft, column));
        let to = draft.find(&TO)?.map(|column| DateColumns::one(&draft, column));
        let unexplained = draft.open(|column| draft.holds(column) == Content::Dates);
        if !unexplained.is_empty() && from.and(to).is_none() {
            return Err(
                draft.question(if from.is_none() { Role::From } else { Role::To }, &unexplained)
            );
        }

        let (mut dates, mut spells) = (Dates::new(&body, from.into_iter().chain(to)), Vec::new());
        let has_bank = |row: &Row| Ok((!row.cell(bank).is_missing()).then_some(()));
        draft.each_record(bank, &[holder], has_bank, |row, ()| {
            if row.cell(holder).is_missing() || row.text(holder) == "0" {
                return Ok(());
            }
            let first = edge(&body, row, from, &mut dates)?.unwrap_or(Date::MIN);
            let last = edge(&body, row, to, &mut dates)?.unwrap_or(Date::MAX);
            if first > last {
                let cause = format!(
                    "this spell begins on {first}, after its end on {last}; correct the dates"
                );
                return Err(body.table.error(row.line, bank, cause));
            }
            check_room(&body, row, spells.len())?;
            spells.push(Ownership::new(
                name(&body, row, bank)?,
                name(&body, row, holder)?,
                first..=last,
            ));
            Ok(())
        })?;
        dates.account(&mut draft);
        draft.finish(spells)
    }
}

/// One end of a spell; `None` if it is open.
fn edge(
    body: &Body,
    row: &Row,
    columns: Option<DateColumns>,
    dates: &mut Dates,
) -> Result<Option<Date>> {
    let Some(columns) = columns.filter(|columns| !row.cell(columns.main()).is_missing()) else {
        return Ok(None);
    };
    let no_date =
        || body.cell_error(row, columns.main(), "is not a date; correct it, or empty the cell");
    dates.read(row, columns)?.map(Some).ok_or_else(no_date)
}
