//! OpenDocument spreadsheets (ods).
//!
//! They are read here, not by calamine, which drops the percentage type and expands repeated rows
//! and columns into a dense grid of up to 100 million cells. All sheets are in one compressed
//! part, so it is held unpacked, with the place of each sheet in it.

mod content;
mod rows;
mod styles;

use std::collections::HashMap;
use std::ops::Range;

use styles::Styles;

use super::cell::{Sheet, Sink};
use super::fault::Fault;
use super::number_format::NumberFormat;
use super::package::{Package, PartXml};
use super::xml::Xml;
use crate::limits;

pub(super) const CONTENT_PART: &str = "content.xml";
const STYLES_PART: &str = "styles.xml";
const MANIFEST_PART: &str = "META-INF/manifest.xml";

#[derive(Default)]
pub(super) struct Ods {
    pub sheets: Vec<Sheet>,
    /// Where each sheet's element is in `content`.
    places: Vec<Range<usize>>,
    content: Vec<u8>,
    /// By cell style.
    percent_formats: HashMap<String, NumberFormat>,
}

impl Ods {
    pub(super) fn open(package: &mut Package<'_>) -> Result<Self, Fault> {
        let mut styles = Styles::default();
        if package.has(STYLES_PART) {
            package.read_xml(STYLES_PART, |xml| read_common_styles(xml, &mut styles))?;
        }
        let mut content = package.read_bytes(CONTENT_PART)?;
        // The parser leaves a byte-order mark out of its positions.
        if content.starts_with(b"\xef\xbb\xbf") {
            content.drain(..3);
        }
        let mut ods = Self::default();
        ods.find_sheets(&mut Xml::new(&content[..], u64::MAX), &mut styles)?;
        Ok(Self { content, percent_formats: styles.percent_formats(), ..ods })
    }

    fn find_sheets(&mut self, xml: &mut Xml<&[u8]>, styles: &mut Styles) -> Result<(), Fault> {
        while xml.next_within(0)? {
            match xml.name() {
                "automatic-styles" => styles.read(xml)?,
                "spreadsheet" => return self.read_tables(xml, styles),
                "text" | "presentation" | "drawing" => break,
                _ => {}
            }
        }
        Err(Fault::OtherDocument)
    }

    fn read_tables(&mut self, xml: &mut Xml<&[u8]>, styles: &Styles) -> Result<(), Fault> {
        let depth = xml.depth();
        while xml.next_within(depth)? {
            if xml.name() != "table" || xml.depth() != depth + 1 {
                continue;
            }
            if self.sheets.len() == limits::WORKBOOK_SHEETS {
                return Err(Fault::too_many_sheets());
            }
            let [name, style] = xml.attributes(["name", "style-name"])?;
            self.sheets.push(Sheet {
                name: name.map_or_else(|| format!("Sheet{}", self.places.len() + 1), String::from),
                hidden: style.is_some_and(|style| styles.hides_sheet(&style)),
            });
            let start = xml.tag_start() as usize;
            xml.skip()?;
            self.places.push(start..xml.position() as usize);
        }
        Ok(())
    }

    pub(super) fn cells(&self, sheet: usize, sink: &mut Sink<'_>) -> Result<(), Fault> {
        rows::read(&self.content[self.places[sheet].clone()], &self.percent_formats, sink)
    }
}

/// Whether the package is an OpenDocument file under a password.
pub(super) fn is_encrypted(package: &mut Package<'_>) -> Result<bool, Fault> {
    if !package.has(MANIFEST_PART) {
        return Ok(false);
    }
    package.read_xml(MANIFEST_PART, |xml| {
        while xml.next_within(0)? {
            if xml.name() == "encryption-data" {
                return Ok(true);
            }
        }
        Ok(false)
    })
}

fn read_common_styles(xml: &mut PartXml<'_, '_>, styles: &mut Styles) -> Result<(), Fault> {
    while xml.next_within(0)? {
        if xml.name() == "styles" {
            styles.read(xml)?;
        }
    }
    Ok(())
}
