//! The binary workbooks of Excel 5 to 2003 (xls), as MS-XLS describes them.
//!
//! The records are read here, not by calamine. It hides the number formats, so each numeric cell's
//! record has to be read in any case. It also builds every sheet as a dense grid on opening, with
//! a copy of a shared string for each use, so that a file of 2 MB can take over 3 GB.

mod globals;
mod records;

use std::io::{Cursor, Read};
use std::ops::Range;

use cfb::CompoundFile;
use globals::{BOF, EOF, Globals};
use records::Record;

use super::cell::{Sheet, Sink, Value};
use super::fault::Fault;

const FORMULA: u16 = 0x0006;
const MUL_RK: u16 = 0x00bd;
const RICH_LABEL: u16 = 0x00d6;
const LABEL_SST: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const STRING: u16 = 0x0207;
const ARRAY: u16 = 0x0221;
const TABLE: u16 = 0x0236;
const RK: u16 = 0x027e;
const SHARED_FORMULA: u16 = 0x04bc;

pub(super) struct Xls {
    pub sheets: Vec<Sheet>,
    places: Vec<SheetPlace>,
    globals: Globals,
    stream: Vec<u8>,
}

struct SheetPlace {
    /// In the stream, up to the next sheet.
    bytes: Range<usize>,
    /// Found on the first visit.
    cells: Option<Vec<CellPlace>>,
}

/// A record of one or more cells.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CellPlace {
    row: u16,
    column: u16,
    /// From the start of the sheet.
    offset: u32,
}

impl Xls {
    pub(super) fn open(bytes: Vec<u8>) -> Result<Self, Fault> {
        let stream = workbook_stream(bytes)?;
        let mut globals = Globals::read(&stream)?;
        let tabs = std::mem::take(&mut globals.tabs);

        let mut bounds: Vec<usize> = tabs.iter().map(|tab| tab.start).collect();
        bounds.sort_unstable();
        bounds.push(stream.len());
        if !bounds.is_sorted_by(|start, end| start < end) {
            return Err(Fault::damaged("a sheet is missing or given twice"));
        }
        let (mut sheets, mut places) = (Vec::new(), Vec::new());
        for tab in tabs {
            if let Some(sheet) = tab.worksheet {
                let end = bounds[bounds.partition_point(|&bound| bound <= tab.start)];
                sheets.push(sheet);
                places.push(SheetPlace { bytes: tab.start..end, cells: None });
            }
        }
        Ok(Self { sheets, places, globals, stream })
    }

    pub(super) fn cells(&mut self, sheet: usize, sink: &mut Sink<'_>) -> Result<(), Fault> {
        let place = &mut self.places[sheet];
        let records = &self.stream[place.bytes.clone()];
        if place.cells.is_none() {
            place.cells = Some(find_cells(records)?);
        }
        for cell in place.cells.iter().flatten() {
            if sink.is_done() {
                break;
            }
            read_cells(Record::first(&records[cell.offset as usize..])?, &self.globals, sink)?;
        }
        Ok(())
    }
}

/// The records of the workbook, out of the compound file around them.
fn workbook_stream(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    let file_size = bytes.len() as u64;
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(Fault::damaged)?;
    // An xlsx file under a password is a compound file too.
    if file.exists("EncryptedPackage") {
        return Err(Fault::Password);
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name));
    let mut source = file.open_stream(name.ok_or(Fault::OtherDocument)?).map_err(Fault::damaged)?;
    if source.len() > file_size {
        return Err(Fault::damaged("it is cut off"));
    }
    let mut stream = vec![0; source.len() as usize];
    source.read_exact(&mut stream).map_err(Fault::damaged)?;
    Ok(stream)
}

/// A sheet's cell records by row and column, since some writers store rows as they were filled.
fn find_cells(records: &[u8]) -> Result<Vec<CellPlace>, Fault> {
    let mut record = Record::first(records)?;
    if record.kind != BOF {
        return Err(Fault::damaged("it is not where the workbook says"));
    }
    let mut cells = Vec::new();
    // A chart within the sheet has its own BOF, EOF and numbers.
    let mut depth = 1;
    while depth > 0 {
        let offset = (records.len() - record.after().len()) as u32;
        record = record.next()?;
        match record.kind {
            BOF => depth += 1,
            EOF => depth -= 1,
            FORMULA | MUL_RK | RICH_LABEL | LABEL_SST | NUMBER | LABEL | BOOL_ERR | RK
                if depth == 1 =>
            {
                cells.push(CellPlace { row: record.u16()?, column: record.u16()?, offset });
            }
            _ => {}
        }
    }
    cells.sort_unstable();
    Ok(cells)
}

fn read_cells(mut record: Record<'_>, globals: &Globals, sink: &mut Sink<'_>) -> Result<(), Fault> {
    let (row, column) = (record.u16()?.into(), record.u16()?.into());
    if record.kind == MUL_RK {
        // Each cell takes six bytes, and the last one's column follows.
        let columns = column..column + record.left() as u32 / 6;
        for column in columns.clone() {
            let (style, number) = (record.u16()?, rk_number(record.u32()?));
            sink.put(row, column, globals.number(style, number)?)?;
        }
        if u32::from(record.u16()?) + 1 != columns.end {
            return Err(Fault::damaged("a run of numbers does not fill its columns"));
        }
        return Ok(());
    }
    let style = record.u16()?;
    let text;
    let value = match record.kind {
        NUMBER => globals.number(style, f64::from_le_bytes(record.bytes()?))?,
        RK => globals.number(style, rk_number(record.u32()?))?,
        LABEL_SST => globals.shared_string(record.u32()?)?,
        BOOL_ERR => match record.bytes()? {
            [flag, 0] => Value::boolean(flag != 0),
            [code, _] => error(code),
        },
        // A result that is no number is a NaN whose first byte says what it is.
        FORMULA => match record.bytes::<8>()? {
            [0, .., 0xff, 0xff] => {
                text = string_result(&record, globals)?;
                text.as_deref().map_or(Value::NO_RESULT, Value::Text)
            }
            [1, _, flag, .., 0xff, 0xff] => Value::boolean(flag != 0),
            [2, _, code, .., 0xff, 0xff] => error(code),
            [3, .., 0xff, 0xff] => Value::Text(""),
            number => globals.number(style, f64::from_le_bytes(number))?,
        },
        _ => return sink.put(row, column, Value::Text(&record.string(globals.charset)?)),
    };
    sink.put(row, column, value)
}

/// The text that a formula gave, which is in a record after it.
fn string_result(formula: &Record<'_>, globals: &Globals) -> Result<Option<String>, Fault> {
    let mut record = formula.next()?;
    if matches!(record.kind, ARRAY | TABLE | SHARED_FORMULA) {
        record = record.next()?;
    }
    if record.kind == STRING { record.string(globals.charset).map(Some) } else { Ok(None) }
}

/// An RK number: 30 bits of an integer or of a float's top, which may count hundredths.
fn rk_number(bits: u32) -> f64 {
    let (is_hundredths, is_integer) = (bits & 1 != 0, bits & 2 != 0);
    let number = if is_integer {
        f64::from(bits.cast_signed() >> 2)
    } else {
        f64::from_bits(u64::from(bits & !3) << 32)
    };
    if is_hundredths { number / 100.0 } else { number }
}

fn error(code: u8) -> Value<'static> {
    Value::Text(match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0f => "#VALUE!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        0x2a => "#N/A",
        _ => "#ERROR",
    })
}
