//! One pass over the parts of an xlsx file that calamine reads.
//!
//! calamine keeps strings and styles without a limit, takes an index that it cannot parse for 0,
//! and gives a formula without a result as an empty cell. The survey finds all these beforehand.

use std::collections::{HashMap, HashSet};
use std::io::BufRead;

use crate::limits;
use crate::workbook::cell::MOST_CELLS;
use crate::workbook::cell::Merge;
use crate::workbook::fault::{Fault, quoted};
use crate::workbook::package::{Package, key};
use crate::workbook::xml::{Node, Xml, check_piece};

pub(in crate::workbook) const ROOT_PART: &str = "_rels/.rels";

/// The most that calamine keeps for one shared string, beyond its text.
const STRING_BYTES: u64 = 80;

/// The most that it keeps for one style, font, name or relationship, beyond its text.
const ELEMENT_BYTES: u64 = 512;

pub(in crate::workbook) struct Survey {
    /// By the worksheet's name.
    sheets: HashMap<String, Findings>,
}

/// What a sheet has that calamine's reader of cells does not show.
#[derive(Default)]
pub(super) struct Findings {
    /// Which of its cell elements, counted from 0, are formulas without a result.
    pub without_result: Vec<u32>,
    pub merges: Vec<Merge>,
}

/// A link from one part to another.
struct Relationship {
    id: String,
    /// The last word of its type, such as `worksheet`.
    kind: String,
    target: String,
}

/// What the workbook's main part says.
#[derive(Default)]
struct Contents {
    tabs: Vec<Tab>,
    /// Whether the writer asks for a calculation on loading, as those do that cannot calculate.
    is_uncalculated: bool,
}

struct Tab {
    name: String,
    relationship: String,
}

/// The memory that the open workbook will take, in bytes.
#[derive(Default)]
struct Memory(u64);

impl Memory {
    fn add(&mut self, bytes: u64) -> Result<(), Fault> {
        self.0 += bytes;
        if self.0 > limits::WORKBOOK_UNPACKED_BYTES {
            Err(Fault::unpacks_too_far())
        } else {
            Ok(())
        }
    }

    /// Adds the element at the cursor, whose text is held up to twice.
    fn add_element(&mut self, xml: &Xml<impl BufRead>) -> Result<(), Fault> {
        self.add(ELEMENT_BYTES + 2 * xml.piece().len() as u64)
    }
}

impl Survey {
    pub(in crate::workbook) fn of(mut package: Package<'_>) -> Result<Self, Fault> {
        let memory = &mut Memory::default();
        let main_part = find_main_part(&mut package, memory)?;
        let (folder, file) = main_part.split_at(main_part.rfind('/').map_or(0, |slash| slash + 1));
        let contents = package.read_xml(&main_part, |xml| read_contents(xml, memory))?;
        let links = format!("{folder}_rels/{file}.rels");
        let links = package.read_xml(&links, |xml| read_relationships(xml, memory))?;

        let strings = format!("{folder}sharedStrings.xml");
        if package.has(&strings) {
            package.read_xml(&strings, |xml| measure_strings(xml, memory))?;
        }
        for styles in [format!("{folder}styles.xml"), format!("{folder}theme/theme1.xml")] {
            if package.has(&styles) {
                package.read_xml(&styles, |xml| measure_styles(xml, memory))?;
            }
        }

        let mut sheets = HashMap::new();
        let mut cells = 0;
        for (name, part) in worksheet_parts(&contents.tabs, &links, folder)? {
            let found = package
                .read_xml(&part, |xml| read_sheet(xml, contents.is_uncalculated, &mut cells))?;
            memory.add(
                (size_of_val(&found.without_result[..]) + size_of_val(&found.merges[..])) as u64,
            )?;
            sheets.insert(name, found);
        }
        Ok(Self { sheets })
    }

    /// `None` if it is no worksheet.
    pub(super) fn of_sheet(&self, name: &str) -> Option<&Findings> {
        self.sheets.get(name)
    }
}

fn find_main_part(package: &mut Package<'_>, memory: &mut Memory) -> Result<String, Fault> {
    let mut links = package.read_xml(ROOT_PART, |xml| read_relationships(xml, memory))?;
    links.retain(|link| link.kind == "officeDocument");
    match &links[..] {
        [] => Err(Fault::OtherDocument),
        [link] if link.target.ends_with(".bin") => Err(Fault::Xlsb),
        [link] => Ok(resolve("", &link.target)),
        _ => Err(Fault::damaged("it has several main parts")),
    }
}

/// The part that a link from `folder` leads to.
fn resolve(folder: &str, target: &str) -> String {
    target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), String::from)
}

fn read_relationships(
    xml: &mut Xml<impl BufRead>,
    memory: &mut Memory,
) -> Result<Vec<Relationship>, Fault> {
    let mut links = Vec::new();
    while xml.next_within(0)? {
        if xml.name() == "Relationship" {
            memory.add_element(xml)?;
            let values = xml.attributes(["Id", "Type", "Target"])?;
            let [id, kind, target] = values.map(Option::unwrap_or_default);
            let kind = kind.rsplit('/').next().unwrap_or_default().into();
            links.push(Relationship { id: id.into(), kind, target: target.into() });
        }
    }
    Ok(links)
}

fn read_contents(xml: &mut Xml<impl BufRead>, memory: &mut Memory) -> Result<Contents, Fault> {
    if xml.next_within(0)? && xml.name() != "workbook" {
        return Err(Fault::OtherDocument);
    }
    let mut contents = Contents::default();
    while xml.next_within(0)? {
        memory.add_element(xml)?;
        match xml.name() {
            "sheet" if contents.tabs.len() == limits::WORKBOOK_SHEETS => {
                return Err(Fault::too_many_sheets());
            }
            "sheet" => {
                let [name, id] = xml.attributes(["name", "id"])?.map(Option::unwrap_or_default);
                contents.tabs.push(Tab { name: name.into(), relationship: id.into() });
            }
            "calcPr" => {
                let flag = xml.attribute("fullCalcOnLoad")?;
                contents.is_uncalculated = matches!(flag.as_deref(), Some("1" | "true"));
            }
            "definedName" => memory.add(2 * measure_element(xml)?)?,
            _ => {}
        }
    }
    Ok(contents)
}

/// The part of each worksheet, by its name.
fn worksheet_parts(
    tabs: &[Tab],
    links: &[Relationship],
    folder: &str,
) -> Result<Vec<(String, String)>, Fault> {
    let links: HashMap<_, _> = links.iter().map(|link| (&link.id, link)).collect();
    let (mut names, mut parts) = (HashSet::new(), HashSet::new());
    let mut worksheets = Vec::new();
    for tab in tabs {
        let damaged = |what| Fault::damaged(format!("the sheet {} {what}", quoted(&tab.name)));
        let link = links.get(&tab.relationship).ok_or_else(|| damaged("is missing"))?;
        let part = resolve(folder, &link.target);
        if !names.insert(&tab.name) || !parts.insert(key(part.as_bytes())) {
            return Err(damaged("is given twice"));
        }
        if link.kind == "worksheet" {
            worksheets.push((tab.name.clone(), part));
        }
    }
    Ok(worksheets)
}

/// Moves past the element at the cursor, which calamine holds whole, and returns its size.
fn measure_element(xml: &mut Xml<impl BufRead>) -> Result<u64, Fault> {
    let start = xml.position();
    xml.skip()?;
    let size = xml.position() - start;
    check_piece(size)?;
    Ok(size)
}

fn measure_strings(xml: &mut Xml<impl BufRead>, memory: &mut Memory) -> Result<(), Fault> {
    while xml.next_within(0)? {
        if xml.name() == "si" {
            memory.add(STRING_BYTES + measure_element(xml)?)?;
        }
    }
    Ok(())
}

fn measure_styles(xml: &mut Xml<impl BufRead>, memory: &mut Memory) -> Result<(), Fault> {
    let mut longest = 0;
    while xml.next_within(0)? {
        match xml.name() {
            // calamine counts open brackets in a byte.
            "numFmt" => {
                let code = xml.attribute("formatCode")?.unwrap_or_default();
                if code.matches('[').count() > u8::MAX.into() {
                    return Err(Fault::damaged("a number format has hundreds of brackets"));
                }
                longest = longest.max(code.len() as u64);
                memory.add_element(xml)?;
            }
            "font" | "fill" | "border" => {
                let size = measure_element(xml)?;
                longest = longest.max(size);
                memory.add(ELEMENT_BYTES + size)?;
            }
            // Each style has its own copy of a format's code and a font's name.
            "xf" => memory.add(ELEMENT_BYTES + 2 * longest)?,
            _ => {}
        }
    }
    Ok(())
}

/// Checks a sheet's cells, adds them to the workbook's `cells`, and returns what else it has.
fn read_sheet(
    xml: &mut Xml<impl BufRead>,
    is_uncalculated: bool,
    cells: &mut u64,
) -> Result<Findings, Fault> {
    let (mut without_result, mut merges) = (Vec::new(), Vec::new());
    let mut ordinal = 0;
    let mut is_in_data = false;
    let mut stored = String::new();
    while xml.next_within(0)? {
        match xml.name() {
            "sheetData" => is_in_data = true,
            "mergeCell" => {
                let [range] = xml.attributes(["ref"])?;
                merges.extend(merge_down(&range.unwrap_or_default()));
            }
            "c" if *cells == MOST_CELLS => {
                return Err(Fault::over_limit(format!("{MOST_CELLS} cells, empty ones included")));
            }
            "c" if is_in_data => {
                *cells += 1;
                if read_cell(xml, &mut stored, is_uncalculated)? == Outcome::NoResult {
                    without_result.push(ordinal);
                }
                ordinal += 1;
            }
            _ => {}
        }
    }
    without_result.shrink_to_fit();
    Ok(Findings { without_result, merges })
}

/// A `range` such as `A2:A7`, if it spans several rows.
fn merge_down(range: &str) -> Option<Merge> {
    let (first, last) = range.split_once(':')?;
    let (letters, first_row) = first.split_at(first.find(|c: char| !c.is_ascii_uppercase())?);
    let row = |digits: &str| digits.parse::<u32>().ok()?.checked_sub(1);
    let (first_row, last_row) =
        (row(first_row)?, row(last.trim_start_matches(char::is_alphabetic))?);
    let column =
        letters.bytes().take(4).fold(0, |sum, letter| 26 * sum + u32::from(letter - b'A') + 1);
    (first_row < last_row).then_some(Merge { column: column.checked_sub(1)?, first_row, last_row })
}

#[derive(PartialEq, Eq)]
enum Outcome {
    AsStored,
    NoResult,
}

/// Checks the cell at the cursor, to its end. `stored` is room for its value.
fn read_cell(
    xml: &mut Xml<impl BufRead>,
    stored: &mut String,
    is_uncalculated: bool,
) -> Result<Outcome, Fault> {
    let (depth, start) = (xml.depth(), xml.position());
    let [style, kind] = xml.attributes(["s", "t"])?;
    check_index(&style.unwrap_or_default())?;
    let is_shared = kind.as_deref() == Some("s");
    let is_text = matches!(kind.as_deref(), Some("str" | "inlineStr" | "e"));

    let (mut has_formula, mut has_value) = (false, false);
    stored.clear();
    while xml.next_within(depth)? {
        match xml.name() {
            // calamine keeps only a cell's last element.
            "f" if has_value => return Err(Fault::damaged("a formula follows its result")),
            "v" | "is" if has_value && !is_text => {
                return Err(Fault::damaged("a cell has two values"));
            }
            "f" => has_formula = true,
            "v" | "is" => has_value = true,
            _ => {}
        }
        if xml.name() == "v" && !is_text { read_plain_text(xml, stored)? } else { xml.skip()? }
    }
    check_piece(xml.position() - start)?;
    if is_shared {
        check_index(stored.trim_ascii())?;
    }

    // Writers that cannot calculate store nothing, or else 0.
    let is_placeholder = stored.is_empty() || is_uncalculated && stored == "0";
    let has_result = has_value && (is_text || !is_placeholder);
    Ok(if has_formula && !has_result { Outcome::NoResult } else { Outcome::AsStored })
}

/// Reads a number's element. calamine would drop all from the first entity or comment in it.
fn read_plain_text(xml: &mut Xml<impl BufRead>, text: &mut String) -> Result<(), Fault> {
    let start = xml.position();
    let mut node = xml.next()?;
    let mut is_plain = true;
    if node == Node::Text {
        text.push_str(xml.piece());
        is_plain = xml.position() - start == text.len() as u64;
        node = xml.next()?;
    }
    if is_plain && node == Node::End {
        Ok(())
    } else {
        Err(Fault::damaged("a cell's number has markup within it"))
    }
}

fn check_index(text: &str) -> Result<(), Fault> {
    if text.len() < 10 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(());
    }
    Err(Fault::damaged(format!("a cell refers to the style or string {}", quoted(text))))
}
