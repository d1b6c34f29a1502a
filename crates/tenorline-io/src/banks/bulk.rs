//! The FFIEC's bulk downloads: a tab-separated file for each schedule, with the date in its name.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;
use std::sync::atomic::{AtomicUsize, Ordering};

use tenorline_curves::Date;
use zip::ZipArchive;

use super::Shared;
use super::coded::CodedColumns;
use super::items::{Layout, Report, Target, lacking};
use super::sheets::{BalanceSheets, Filing};
use crate::cells::bytes;
use crate::cells::row::Row;
use crate::cells::table::Table;
use crate::columns::names::{check_room, name};
use crate::error::{Error, Result, over_limit};
use crate::limits;
use crate::plan::account::Account;
use crate::plan::body::Body;
use crate::plan::draft::{BY_NAME, Draft};
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;

/// Those with items, besides the ones that begin with RCR. The others hold free text, whose lines break.
const SCHEDULES: [&str; 9] = ["POR", "RC", "RCB", "RCCI", "RCE", "RCEI", "RCL", "RCM", "SU"];
/// Where the panel of reporters has the name, whatever its header.
const NAME_IN_PANEL: usize = 5;
const MOST_BANKS: usize = 100_000;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// How the names of a download's entries begin, which stand unpacked in a zip file.
const ENTRY_MARKS: [&[u8]; 3] = [b"FFIEC CDR", b"FFIEC_CDR", b"ffiec"];

struct Schedule {
    name: String,
    date: Date,
}

impl Schedule {
    /// From a file's name, such as `FFIEC CDR Call Schedule RCB 12312022(1 of 2).txt`.
    fn of(file: &str) -> Option<Self> {
        let upper = file.rsplit(['/', '\\']).next()?.to_ascii_uppercase().replace('_', " ");
        let rest = upper.strip_prefix("FFIEC CDR CALL ").filter(|rest| rest.ends_with(".TXT"))?;
        let rest = rest.strip_prefix("SCHEDULE ").or_else(|| rest.strip_prefix("BULK "))?;
        let (name, rest) = rest.split_once(' ')?;
        let part = |range: std::ops::Range<usize>| rest.get(range)?.parse::<i16>().ok();
        let date = Date::new(part(4..8)?, part(0..2)? as i8, part(2..4)? as i8).ok()?;
        Some(Self { name: name.into(), date })
    }

    fn has_items(&self) -> bool {
        SCHEDULES.contains(&self.name.as_str()) || self.name.starts_with("RCR")
    }
}

pub(super) fn is_schedule(source: &Source) -> bool {
    Schedule::of(&source.file_name()).is_some()
}

/// Reads unpacked schedules.
pub(super) fn read_schedules(
    mut sources: Vec<Source>,
    reader: &Reader,
    shared: &Shared,
) -> Result<(BalanceSheets, Vec<Account>)> {
    sources.sort_by(|a, b| a.file_name().cmp(&b.file_name()));
    let mut quarters = Quarters::default();
    for source in &sources {
        if let Some(schedule) = Schedule::of(&source.file_name()).filter(Schedule::has_items) {
            quarters.add(source, schedule, reader.of(source), shared)?;
        }
    }
    quarters.finish()
}

/// The file as a zip archive, if it is one with schedules in it.
pub(super) fn archive(source: &Source) -> Result<Option<ZipArchive<Cursor<Vec<u8>>>>> {
    if bytes::first(source, bytes::open(source)?, 4)? != ZIP_MARK {
        return Ok(None);
    }
    let content = bytes::hold(source, bytes::open(source)?, "the zip file or workbook is")?;
    if !ENTRY_MARKS.iter().any(|mark| memchr::memmem::find(&content, mark).is_some()) {
        return Ok(None);
    }
    let damaged = |cause| source.error(format!("the zip file is damaged ({cause}); get it again"));
    let archive = ZipArchive::new(Cursor::new(content)).map_err(damaged)?;
    let has_schedules = archive.file_names().flatten().any(|name| Schedule::of(&name).is_some());
    Ok(has_schedules.then_some(archive))
}

/// Reads a zipped download; `None` if the file is anything else.
pub(super) fn read_zip(
    source: &Source,
    reader: &Reader,
    shared: &Shared,
) -> Result<Option<(BalanceSheets, Vec<Account>)>> {
    let Some(mut archive) = archive(source)? else { return Ok(None) };
    let (mut quarters, mut unpacked) = (Quarters::default(), 0);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|cause| source.error(cause))?;
        let name = entry.name().map_err(|cause| source.error(cause))?.into_owned();
        let Some(schedule) = Schedule::of(&name).filter(Schedule::has_items) else { continue };
        let content = bytes::hold(source, entry, "a schedule in it is")?;
        unpacked += content.len() as u64;
        if unpacked > limits::UNPACKED_BYTES {
            return Err(
                source.error(bytes::too_large("its unpacked size is", limits::UNPACKED_BYTES))
            );
        }
        quarters.add(
            &Source::bytes(format!("{source}: {name}"), content),
            schedule,
            reader.clone(),
            shared,
        )?;
    }
    quarters.finish().map(Some)
}

/// The quarters being put together from their schedules.
#[derive(Default)]
struct Quarters {
    by_date: BTreeMap<Date, Quarter>,
    accounts: Vec<Account>,
}

#[derive(Default)]
struct Quarter {
    targets: Vec<Target>,
    /// Each schedule that was read, with the items in its header.
    schedules: Vec<(String, Vec<Target>)>,
    banks: HashMap<String, Bank>,
}

#[derive(Default)]
struct Bank {
    name: String,
    report: Report,
}

impl Quarters {
    fn add(
        &mut self,
        source: &Source,
        schedule: Schedule,
        reader: Reader,
        shared: &Shared,
    ) -> Result<()> {
        let table = Table::of_tabs_alone(source)?;
        if !table.head[0].text(0).contains("IDRSSD") {
            return Err(table.error(
                1,
                0,
                "the first column is not IDRSSD; give the file as it was downloaded",
            ));
        }
        // The second line holds captions, and no id.
        let first = if table.head.get(1).is_some_and(|row| row.text(0).is_empty()) { 2 } else { 1 };
        if table.head.len() == first {
            return Ok(());
        }
        let body = Body::new(table, reader, Some(0), first);
        let mut draft = Draft::from_sample(&body, Kind::BalanceSheets)?;
        shared.add_columns(draft.plan.columns.len())?;
        draft.plan.publisher = Some("FFIEC".into());
        draft
            .plan
            .decisions
            .push(format!("The reports are of {}, as the file's name says.", schedule.date));
        draft.take(0, Role::Bank, BY_NAME);
        let mut items = CodedColumns::take(&mut draft);
        let mut names = draft.open(|column| body.name(column).contains("Institution Name"));
        if names.is_empty() && schedule.name == "POR" && body.width() > NAME_IN_PANEL {
            names.push(NAME_IN_PANEL);
        }
        let name_column = draft.choose(Role::Name, &names[..names.len().min(1)], BY_NAME)?;

        let quarter = self.by_date.entry(schedule.date).or_default();
        let is_copy = quarter.note_schedule(schedule.name, items.targets());
        let has_id = |row: &Row| Ok((!row.text(0).is_empty()).then_some(()));
        draft.each_record(0, &items.columns(), has_id, |row, ()| {
            let bank = quarter.bank(&body, row, &shared.reports)?;
            if let Some(column) = name_column.filter(|&column| !row.text(column).is_empty()) {
                bank.name = name(&body, row, column)?.into();
            }
            let earlier = is_copy.then(|| bank.report.clone());
            items.read(row, &mut bank.report)?;
            if earlier.is_some_and(|earlier| earlier != bank.report) {
                let cause = "another copy of this schedule differs here; give only one of them";
                return Err(source.error(cause).at(row.line, None));
            }
            Ok(())
        })?;
        items.amounts.account(&mut draft);
        self.accounts.push(draft.account()?);
        Ok(())
    }

    fn finish(self) -> Result<(BalanceSheets, Vec<Account>)> {
        let mut read = BalanceSheets::empty();
        for (date, Quarter { targets, banks, .. }) in self.by_date {
            let in_quarter = |cause| Error::new(format!("the schedules for {date}"), cause);
            if let Some(lacking) = lacking(&targets) {
                return Err(in_quarter(format!("they lack {lacking}; add that schedule")));
            }
            let layout = Layout::new(&targets);
            for (id, Bank { name, report }) in &banks {
                read.push(report, Filing { id, name, date }, &layout, in_quarter);
            }
        }
        Ok((read, self.accounts))
    }
}

impl Quarter {
    /// Returns whether it was read before.
    fn note_schedule(&mut self, name: String, targets: Vec<Target>) -> bool {
        self.targets.extend(&targets);
        let schedule = (name, targets);
        let is_copy = self.schedules.contains(&schedule);
        self.schedules.push(schedule);
        is_copy
    }

    fn bank(&mut self, body: &Body, row: &Row, reports: &AtomicUsize) -> Result<&mut Bank> {
        let id = name(body, row, 0)?;
        if !self.banks.contains_key(id) {
            check_room(body, row, reports.fetch_add(1, Ordering::Relaxed))?;
            if self.banks.len() == MOST_BANKS {
                return Err(body.table.error(
                    row.line,
                    0,
                    over_limit("one quarter is", MOST_BANKS, "banks"),
                ));
            }
        }
        Ok(self.banks.entry(id.into()).or_default())
    }
}
