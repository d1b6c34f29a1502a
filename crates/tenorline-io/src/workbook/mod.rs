//! A workbook's bytes as sheets of cells: xlsx, xls and ods.

mod cell;
mod fault;
mod number_format;
mod ods;
mod package;
mod xls;
mod xlsx;
mod xml;

use std::ops::ControlFlow;

pub(crate) use cell::{Merge, Sheet, Value};
use cell::{Sink, Tally};
use fault::Fault;
use ods::Ods;
use package::Package;
use xls::Xls;
use xlsx::Xlsx;

use crate::limits;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// An open workbook. Each error is a cause with its remedy, without the file's name.
pub(crate) struct Workbook {
    content: Content,
    /// The most that one visit has taken from each sheet.
    taken: Vec<Tally>,
    /// The sum of `taken`.
    total: Tally,
}

enum Content {
    Xlsx(Box<Xlsx>),
    Xls(Xls),
    Ods(Ods),
}

impl Workbook {
    /// Whether a file starts as a workbook does: as a zip or a compound file.
    pub(crate) fn is_one(first_bytes: &[u8]) -> bool {
        first_bytes.starts_with(ZIP_SIGNATURE) || first_bytes.starts_with(COMPOUND_FILE_SIGNATURE)
    }

    /// Opens a workbook that has at least one worksheet.
    pub(crate) fn open(bytes: Vec<u8>) -> Result<Self, String> {
        let content = Content::open(bytes).map_err(|fault| fault.message("the workbook"))?;
        let mut workbook = Self { content, taken: Vec::new(), total: Tally::default() };
        workbook.taken = vec![Tally::default(); workbook.sheets().len()];
        if workbook.taken.is_empty() {
            return Err("the workbook has no worksheet; use one that holds the table".into());
        }
        Ok(workbook)
    }

    /// "xlsx", "xls" or "ods".
    pub(crate) fn format(&self) -> &'static str {
        match self.content {
            Content::Xlsx(_) => "xlsx",
            Content::Xls(_) => "xls",
            Content::Ods(_) => "ods",
        }
    }

    /// The worksheets, in the order of their tabs.
    pub(crate) fn sheets(&self) -> &[Sheet] {
        match &self.content {
            Content::Xlsx(xlsx) => &xlsx.sheets,
            Content::Xls(xls) => &xls.sheets,
            Content::Ods(ods) => &ods.sheets,
        }
    }

    /// The cells of a sheet that are merged down. Only those of xlsx are known.
    pub(crate) fn merges(&self, sheet: usize) -> Vec<Merge> {
        if let Content::Xlsx(xlsx) = &self.content { xlsx.merges(sheet) } else { Vec::new() }
    }

    /// Visits the non-empty cells of one of [`Self::sheets`] in row order, then column order (from
    /// 0), until `visit` breaks.
    pub(crate) fn cells(
        &mut self,
        sheet: usize,
        visit: &mut dyn FnMut(u32, u32, Value<'_>) -> ControlFlow<()>,
    ) -> Result<(), String> {
        let other_sheets = self.total.minus(self.taken[sheet]);
        let mut sink = Sink::new(visit, other_sheets);
        let outcome = match &mut self.content {
            Content::Xlsx(xlsx) => xlsx.cells(sheet, &mut sink),
            Content::Xls(xls) => xls.cells(sheet, &mut sink),
            Content::Ods(ods) => ods.cells(sheet, &mut sink),
        };
        self.total = self.total.max(sink.tally());
        self.taken[sheet] = self.total.minus(other_sheets);
        outcome.map_err(|fault| {
            let name = &self.sheets()[sheet].name;
            fault.message(&format!("the {} sheet {}", self.format(), fault::quoted(name)))
        })
    }
}

impl Content {
    fn open(bytes: Vec<u8>) -> Result<Self, Fault> {
        if bytes.len() as u64 > limits::WORKBOOK_BYTES {
            return Err(Fault::over_limit(format!("{} MiB", limits::WORKBOOK_BYTES >> 20)));
        }
        if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
            return Ok(Self::Xls(Xls::open(bytes)?));
        }
        let mut package = Package::open(&bytes)?;
        if package.has(xlsx::ROOT_PART) {
            let survey = xlsx::Survey::of(package)?;
            Ok(Self::Xlsx(Box::new(Xlsx::open(bytes, survey)?)))
        } else if ods::is_encrypted(&mut package)? {
            Err(Fault::Password)
        } else if package.has(ods::CONTENT_PART) {
            Ok(Self::Ods(Ods::open(&mut package)?))
        } else {
            Err(Fault::PlainZip)
        }
    }
}
