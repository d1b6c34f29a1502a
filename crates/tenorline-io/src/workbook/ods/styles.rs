//! The styles that hide a sheet, or show a plain number as a percentage.
//!
//! A cell's type is not enough: LibreOffice gives the type `float` to a percentage whose format
//! has a section of another kind, such as `0.00%;-0.00%;"-"`.

use std::collections::{HashMap, HashSet};
use std::io::BufRead;

use crate::workbook::fault::Fault;
use crate::workbook::number_format::NumberFormat;
use crate::workbook::xml::Xml;

/// The XML of all styles together.
const STYLE_BYTES: u64 = 32 << 20;

/// How far a style may inherit its format. A longer chain is a circle.
const MOST_ANCESTORS: usize = 32;

/// The styles as the file states them, by name.
#[derive(Default)]
pub(super) struct Styles {
    hidden_sheets: HashSet<String>,
    cells: HashMap<String, CellStyle>,
    data: HashMap<String, DataStyle>,
    bytes: u64,
}

struct CellStyle {
    parent: Option<String>,
    data_style: Option<String>,
}

/// One section of a number format, and the sections that are tried before it.
struct DataStyle {
    /// An Excel format of the same kind.
    code: &'static str,
    branches: Vec<Branch>,
}

struct Branch {
    /// Such as `>=0`.
    condition: String,
    data_style: String,
}

impl Styles {
    /// Reads the list of styles at the cursor, to its end.
    pub(super) fn read(&mut self, xml: &mut Xml<impl BufRead>) -> Result<(), Fault> {
        let (depth, start) = (xml.depth(), xml.position());
        while xml.next_within(depth)? {
            match xml.name() {
                "style" => self.read_style(xml)?,
                "number-style" | "currency-style" => self.read_data_style(xml, "0")?,
                "percentage-style" => self.read_data_style(xml, "0%")?,
                _ if xml.name().ends_with("-style") => self.read_data_style(xml, "")?,
                _ => {}
            }
            if self.bytes + xml.position() - start > STYLE_BYTES {
                return Err(Fault::over_limit(format!("{} MiB of styles", STYLE_BYTES >> 20)));
            }
        }
        self.bytes += xml.position() - start;
        Ok(())
    }

    fn read_style(&mut self, xml: &mut Xml<impl BufRead>) -> Result<(), Fault> {
        let values = xml.attributes(["name", "family", "parent-style-name", "data-style-name"])?;
        let [name, family, parent, data_style] = values.map(|value| value.map(String::from));
        let name = name.unwrap_or_default();
        if family.as_deref() == Some("table-cell") {
            self.cells.insert(name, CellStyle { parent, data_style });
            return Ok(());
        }
        let depth = xml.depth();
        let mut is_hidden = false;
        while xml.next_within(depth)? {
            if xml.name() == "table-properties" {
                is_hidden = xml.attribute("display")?.as_deref() == Some("false");
            }
        }
        if is_hidden {
            self.hidden_sheets.insert(name);
        }
        Ok(())
    }

    /// `digits` is the code of the style if it shows its number.
    fn read_data_style(
        &mut self,
        xml: &mut Xml<impl BufRead>,
        digits: &'static str,
    ) -> Result<(), Fault> {
        let depth = xml.depth();
        let name = xml.attribute("name")?.unwrap_or_default().into_owned();
        let mut style = DataStyle { code: "", branches: Vec::new() };
        while xml.next_within(depth)? {
            match xml.name() {
                "number" | "scientific-number" | "fraction" => style.code = digits,
                "map" if style.branches.len() < 3 => {
                    let values = xml.attributes(["condition", "apply-style-name"])?;
                    let [condition, data_style] = values.map(Option::unwrap_or_default);
                    let condition = condition.replace("value()", "").replace("!=", "<>");
                    style.branches.push(Branch { condition, data_style: data_style.into() });
                }
                _ => {}
            }
        }
        self.data.insert(name, style);
        Ok(())
    }

    pub(super) fn hides_sheet(&self, style: &str) -> bool {
        self.hidden_sheets.contains(style)
    }

    /// The format of each cell style that can show a percentage.
    pub(super) fn percent_formats(&self) -> HashMap<String, NumberFormat> {
        let mut by_data_style = HashMap::new();
        for (name, style) in &self.data {
            let code = self.excel_code(style);
            if code.contains('%') {
                by_data_style.insert(name.as_str(), NumberFormat::parse(&code));
            }
        }
        let mut formats = HashMap::new();
        for (name, style) in &self.cells {
            if let Some(format) = self.data_style(style).and_then(|name| by_data_style.get(name)) {
                formats.insert(name.clone(), *format);
            }
        }
        formats
    }

    fn excel_code(&self, style: &DataStyle) -> String {
        let mut code = String::new();
        for branch in &style.branches {
            let section = self.data.get(&branch.data_style).map_or("", |style| style.code);
            code += &format!("[{}]{section};", branch.condition.trim());
        }
        code + style.code
    }

    /// A style's own data style, or the one that it inherits.
    fn data_style<'a>(&'a self, style: &'a CellStyle) -> Option<&'a str> {
        let parent = |style: &&CellStyle| self.cells.get(style.parent.as_ref()?);
        let lineage = std::iter::successors(Some(style), parent);
        lineage.take(MOST_ANCESTORS).find_map(|style| style.data_style.as_deref())
    }
}
