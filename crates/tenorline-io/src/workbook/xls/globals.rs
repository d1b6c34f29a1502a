//! What an xls workbook says before its first sheet.

use std::collections::HashMap;

use super::records::{Charset, Record};
use crate::limits;
use crate::workbook::cell::{Sheet, Value};
use crate::workbook::fault::Fault;
use crate::workbook::number_format::{DateSystem, NumberFormat};

pub(super) const BOF: u16 = 0x0809;
pub(super) const EOF: u16 = 0x000a;
const DATE_1904: u16 = 0x0022;
const FILE_PASS: u16 = 0x002f;
const CODE_PAGE: u16 = 0x0042;
const BOUND_SHEET: u16 = 0x0085;
const XF: u16 = 0x00e0;
const SST: u16 = 0x00fc;
const FORMAT: u16 = 0x041e;

pub(super) struct Globals {
    pub charset: Charset,
    pub tabs: Vec<Tab>,
    dates: DateSystem,
    /// The workbook's own formats, by their ids.
    formats: HashMap<u16, NumberFormat>,
    /// The id of each style's format.
    styles: Vec<u16>,
    /// The shared strings, end to end.
    strings: String,
    string_ends: Vec<u32>,
}

pub(super) struct Tab {
    /// Where its records start in the stream.
    pub start: usize,
    /// `None` for a chart or macros.
    pub worksheet: Option<Sheet>,
}

impl Globals {
    pub(super) fn read(stream: &[u8]) -> Result<Self, Fault> {
        let mut record = Record::first(stream)?;
        let charset = match (record.kind, record.u16()?) {
            (BOF, 0x0600) => Charset::Unicode,
            (BOF, 0x0500) => Charset::CodePage(encoding_rs::WINDOWS_1252),
            _ => return Err(Fault::damaged("it does not start as Excel 5 to 2003 does")),
        };
        let mut globals = Self {
            charset,
            tabs: Vec::new(),
            dates: DateSystem::From1900,
            formats: HashMap::new(),
            styles: Vec::new(),
            strings: String::new(),
            string_ends: Vec::new(),
        };
        while record.kind != EOF {
            record = record.next()?;
            globals.read_record(&mut record)?;
        }
        Ok(globals)
    }

    fn read_record(&mut self, record: &mut Record<'_>) -> Result<(), Fault> {
        let kind = record.kind;
        match kind {
            FILE_PASS => return Err(Fault::Password),
            DATE_1904 if record.u16()? == 1 => self.dates = DateSystem::From1904,
            CODE_PAGE if matches!(self.charset, Charset::CodePage(_)) => {
                self.charset = code_page(record.u16()?)?;
            }
            FORMAT => {
                let id = record.u16()?;
                let code = match self.charset {
                    Charset::Unicode => record.string(self.charset)?,
                    Charset::CodePage(_) => record.short_string(self.charset)?,
                };
                self.formats.insert(id, NumberFormat::parse(&code));
            }
            XF => {
                let _font = record.u16()?;
                self.styles.push(record.u16()?);
            }
            BOUND_SHEET => self.read_tab(record)?,
            SST => self.read_strings(record)?,
            _ => {}
        }
        Ok(())
    }

    fn read_tab(&mut self, record: &mut Record<'_>) -> Result<(), Fault> {
        if self.tabs.len() == limits::WORKBOOK_SHEETS {
            return Err(Fault::too_many_sheets());
        }
        let start = record.u32()? as usize;
        let hidden = record.u8()? & 3 != 0;
        let is_worksheet = record.u8()? == 0;
        let name = record.short_string(self.charset)?;
        self.tabs.push(Tab { start, worksheet: is_worksheet.then_some(Sheet { name, hidden }) });
        Ok(())
    }

    fn read_strings(&mut self, record: &mut Record<'_>) -> Result<(), Fault> {
        let _uses = record.u32()?;
        // Some writers overstate the count. A string that a cell needs is missed at that cell.
        let count = record.u32()? as usize;
        while self.string_ends.len() < count && record.has_more() {
            if self.string_ends.len() == limits::CELLS {
                return Err(Fault::over_limit(format!("{} strings", limits::CELLS)));
            }
            self.strings.push_str(&record.string(Charset::Unicode)?);
            self.string_ends.push(self.strings.len() as u32);
        }
        Ok(())
    }

    pub(super) fn shared_string(&self, index: u32) -> Result<Value<'_>, Fault> {
        let index = index as usize;
        let Some(&end) = self.string_ends.get(index) else {
            return Err(Fault::damaged("a cell has a string that the workbook lacks"));
        };
        let start = if index == 0 { 0 } else { self.string_ends[index - 1] };
        Ok(Value::Text(&self.strings[start as usize..end as usize]))
    }

    /// What a cell of this `style` holds, when it stores `number`.
    pub(super) fn number(&self, style: u16, number: f64) -> Result<Value<'static>, Fault> {
        let id = match self.styles.get(usize::from(style)) {
            Some(&id) => id,
            None if self.styles.is_empty() => 0,
            None => return Err(Fault::damaged("a cell has a style that the workbook lacks")),
        };
        let format = self.formats.get(&id).copied();
        Ok(format.unwrap_or_else(|| NumberFormat::built_in(id.into())).value(number, self.dates))
    }
}

fn code_page(number: u16) -> Result<Charset, Fault> {
    let encoding = match number {
        367 | 0x8001 => Some(encoding_rs::WINDOWS_1252),
        0x8000 => Some(encoding_rs::MACINTOSH),
        _ => codepage::to_encoding_no_replacement(number),
    };
    let unknown = || Fault::damaged(format!("its code page {number} is unknown"));
    encoding.map(Charset::CodePage).ok_or_else(unknown)
}
