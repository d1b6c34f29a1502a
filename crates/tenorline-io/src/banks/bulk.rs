//! The FFIEC's bulk downloads: a tab-separated file for each schedule, with the date in its name.

use std::collections::{BTreeMap, HashMap};
use std::io::Read;

use tenorline_curves::Date;

use super::items::{Layout, Report, Target, lacking};
use super::{BalanceSheets, Filing};
use crate::source::decode;
use crate::{Error, Result};

/// The schedule and the date in a name such as `FFIEC CDR Call Schedule RCB 12312022(1 of 2).txt`.
pub(super) fn parse_name(name: &str) -> Option<(String, Date)> {
    let upper = name.rsplit(['/', '\\']).next()?.to_ascii_uppercase().replace('_', " ");
    let rest = upper.strip_prefix("FFIEC CDR CALL ").filter(|rest| rest.ends_with(".TXT"))?;
    let (schedule, rest) =
        rest.strip_prefix("SCHEDULE ").or_else(|| rest.strip_prefix("BULK "))?.split_once(' ')?;
    let part = |range: std::ops::Range<usize>| rest.get(range)?.parse::<i16>().ok();
    Some((schedule.into(), Date::new(part(4..8)?, part(0..2)? as i8, part(2..4)? as i8).ok()?))
}

/// The quarters being put together from their schedules.
#[derive(Default)]
pub(super) struct Quarters(BTreeMap<Date, Quarter>);

#[derive(Default)]
struct Quarter {
    file: String,
    targets: Vec<Target>,
    /// Each schedule that was read, with its header.
    schedules: Vec<(String, csv::ByteRecord)>,
    banks: HashMap<String, (String, Report)>,
}

impl Quarters {
    /// Reads one schedule. Those with free text are passed over: they hold no item, and their lines break.
    pub(super) fn add(
        &mut self,
        file: &str,
        (schedule, date): (String, Date),
        stream: impl Read,
    ) -> Result<()> {
        if !(["POR", "RC", "RCB", "RCCI", "RCE", "RCEI", "RCL", "RCM", "SU"]
            .contains(&schedule.as_str())
            || schedule.starts_with("RCR"))
        {
            return Ok(());
        }
        let quarter = self.0.entry(date).or_default();
        quarter.file = file.into();
        let mut reader =
            csv::ReaderBuilder::new().delimiter(b'\t').quoting(false).from_reader(stream);
        let header = reader.byte_headers().map_err(|cause| Error::new(file, cause))?.clone();
        if !header.get(0).is_some_and(|first| decode(first).contains("IDRSSD")) {
            return Err(Error::new(file, "the first column is not IDRSSD").at(1, Some(1)));
        }
        let targets: Vec<(usize, Target)> = header
            .iter()
            .enumerate()
            .filter_map(|(column, code)| Some((column, Target::of(&decode(code))?)))
            .collect();
        let name_column = header
            .iter()
            .position(|name| decode(name).contains("Institution Name"))
            .or((schedule == "POR" && header.len() > 5).then_some(5));
        quarter.targets.extend(targets.iter().map(|target| target.1));
        let layout = (schedule, header);
        let is_copy = quarter.schedules.contains(&layout);
        quarter.schedules.push(layout);

        let mut record = csv::ByteRecord::new();
        let mut line = 1;
        while reader
            .read_byte_record(&mut record)
            .map_err(|cause| super::csv_error(file, &cause))?
        {
            line += 1;
            // The second line holds captions, and no id.
            if record[0].is_empty() {
                continue;
            } else if quarter.banks.len() > 100_000 {
                return Err(Error::new(file, "there are more than 100000 banks in one quarter"));
            }
            let (name, report) = quarter.banks.entry(decode(&record[0]).trim().into()).or_default();
            if let Some(column) = name_column {
                *name = decode(&record[column]).trim().into();
            }
            let earlier = is_copy.then(|| report.clone());
            for &(column, target) in &targets {
                if report.set(target, &record[column]).is_none() || report.has_wrong_sign(target) {
                    let at_cell = |cause| Error::new(file, cause).at(line, Some(column + 1));
                    report.reject(target, &decode(&record[column]), at_cell);
                }
            }
            if earlier.is_some_and(|earlier| earlier != *report) {
                let cause = "another copy of this schedule differs here; give only one of them";
                return Err(Error::new(file, cause).at(line, None));
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<BalanceSheets> {
        let mut read = BalanceSheets::empty();
        for (date, Quarter { file, targets, banks, .. }) in self.0 {
            if let Some(lacking) = lacking(&targets) {
                return Err(Error::new(file, format!("the schedules for {date} lack {lacking}")));
            }
            let layout = Layout::new(&targets);
            let in_quarter = |cause| Error::new(format!("the schedules for {date}"), cause);
            for (id, (name, report)) in &banks {
                read.push(report, Filing { id, name, date }, &layout, in_quarter);
            }
        }
        Ok(read)
    }
}
