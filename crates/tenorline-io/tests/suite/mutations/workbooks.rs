//! Tables as workbooks, and damage to their XML and their BIFF records.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use super::tables::{NUMBERS, Rows, token};
use super::{Dice, bytes};
use crate::workbooks::{compound_file, link, record};

const FORMATS: &str = "General|0.00%|0.00_%|0.0%%|yyyy-mm-dd|[h]:mm|[&lt;1]0%;0|[&gt;=1e999]0;[=]0%;;@|\
    [$-409]mmm\\-yy|0,,|&quot;%|\\|[|[&lt;|;;;;;|é%|*|_";
const VALUES: &str = "|A1|A0|B2|XFD1048576|ZZZZZZZ1|A4294967296|A1:XFD1048576|s|b|e|d|n|str|inlineStr|\
    float|date|time|percentage|boolean|string|hidden|true|../..|/|9999-99-99|-0001-01-01|PT1H|&#0;|&x;";
const ELEMENTS: &str = "<row>|</row>|<c>|</c>|<v>|<f/>|<is><t>|<si/>|<![CDATA[1]]>|<!--|<!DOCTYPE a>|\
    <table-row number-rows-repeated=\"500\">|<table-cell number-columns-repeated=\"300\">|\
    <covered-table-cell/>|<table>|</table>|<s c=\"70\"/>|<workbookPr date1904=\"1\"/>";
/// Few, or refused at once. Millions of cells are valid, and only slow.
const REPEATS: &str = "|0|2|60|410|-1|1.5|4294967296|18446744073709551615|18446744073709551616";
/// Continuations, strings, cells of every type, formats, styles, and the ends of a sheet.
const RECORD_KINDS: [u16; 18] = [
    0x003c, 0x00fc, 0x00fd, 0x0204, 0x0207, 0x00d6, 0x0203, 0x027e, 0x00bd, 0x0006, 0x0205, 0x041e,
    0x00e0, 0x0022, 0x0042, 0x0085, 0x0809, 0x000a,
];

/// A workbook or an archive before it is packed.
pub(super) enum Book {
    /// Each part's name and content.
    Zip(Vec<(String, Vec<u8>)>),
    Biff(Vec<u8>),
}

impl Book {
    pub(super) fn unpacked(file: &[u8]) -> Self {
        let content = |reader: &mut dyn Read| {
            let mut bytes = Vec::new();
            reader.read_to_end(&mut bytes).unwrap();
            bytes
        };
        let Ok(mut zip) = zip::ZipArchive::new(Cursor::new(file)) else {
            let mut compound = cfb::CompoundFile::open(Cursor::new(file)).unwrap();
            return Self::Biff(content(&mut compound.open_stream("Workbook").unwrap()));
        };
        let mut parts = Vec::new();
        for index in 0..zip.len() {
            let mut part = zip.by_index(index).unwrap();
            let name = part.name().unwrap().into_owned();
            if !["theme", "docProps", "Thumb", "Config", "Object"].iter().any(|w| name.contains(w))
            {
                parts.push((name, content(&mut part)));
            }
        }
        Self::Zip(parts)
    }

    pub(super) fn packed(&self) -> Vec<u8> {
        let parts = match self {
            Self::Biff(stream) => return compound_file("Workbook", stream),
            Self::Zip(parts) => parts,
        };
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let options = SimpleFileOptions::default().compression_level(Some(1));
        for (name, content) in parts {
            zip.start_file(name, options).unwrap();
            zip.write_all(content).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    pub(super) fn mutate(&mut self, dice: &mut Dice) {
        match self {
            Self::Biff(stream) => mutate_records(stream, dice),
            Self::Zip(parts) if parts.len() > 1 && dice.one_in(30) => {
                parts.remove(dice.below(parts.len()));
            }
            Self::Zip(parts) => {
                // The larger of two, since the cells are in the large ones.
                let two = [dice.below(parts.len()), dice.below(parts.len())];
                let part = two[usize::from(parts[two[1]].1.len() > parts[two[0]].1.len())];
                mutate_xml(&mut parts[part].1, dice);
            }
        }
    }
}

fn mutate_xml(xml: &mut Vec<u8>, dice: &mut Dice) {
    // What lies between two marks: an attribute's value, a text, or a tag.
    let (open, close) = dice.pick(&[("=\"", b'"'), ("=\"", b'"'), (">", b'<'), ("<", b'>')]);
    let starts: Vec<usize> = memchr::memmem::find_iter(xml, open).collect();
    if starts.is_empty() || dice.one_in(10) {
        return bytes::mutate(xml, dice);
    }
    let start = dice.pick(&starts) + open.len();
    let Some(length) = memchr::memchr(close, &xml[start..]) else { return };
    if open == "<" {
        let tag = start - 1..start + length + 1;
        let (own, other) = (&xml[tag.clone()], dice.word(ELEMENTS).as_bytes());
        let new = dice.pick(&[Vec::new(), own.repeat(2), other.into(), [other, own].concat()]);
        xml.splice(tag, new);
    } else if xml[..start].ends_with(b"-repeated=\"") {
        xml.splice(start..start + length, dice.word(REPEATS).bytes());
    } else {
        let list = dice.pick(&[NUMBERS, NUMBERS, VALUES, FORMATS]);
        let new = if dice.one_in(4) { token(dice) } else { dice.word(list) };
        xml.splice(start..start + length, new.bytes());
    }
}

fn mutate_records(stream: &mut Vec<u8>, dice: &mut Dice) {
    let (mut spans, mut at) = (Vec::new(), 0);
    while let Some(&[low, high, first, second]) = stream.get(at..at + 4) {
        let end = stream.len().min(at + 4 + usize::from(u16::from_le_bytes([first, second])));
        if RECORD_KINDS.contains(&u16::from_le_bytes([low, high])) {
            spans.push(at..end);
        }
        at = end;
    }
    if spans.is_empty() {
        return;
    }
    let (span, other) = (dice.pick(&spans), dice.pick(&spans));
    let kind = u16::from_le_bytes([stream[span.start], stream[span.start + 1]]);
    let mut body = stream[span.start + 4..span.end].to_vec();
    let field = dice.below(body.len().min(24));
    let new = match dice.below(8) {
        0 => Vec::new(),
        1 => [&stream[span.clone()], &stream[other]].concat(),
        2 => record(dice.pick(&RECORD_KINDS), &body),
        3 => record(kind, &body[..field]),
        4 => [record(kind, &body[..field]), record(0x003c, &body[field..])].concat(),
        _ => {
            let value = dice.pick(&[0, 1, 2, 8, 0x7f, 0x80, 0xf0, 0xff]);
            body.iter_mut().skip(field).take(dice.pick(&[1, 2, 4, 8])).for_each(|own| *own = value);
            record(kind, &body)
        }
    };
    stream.splice(span, new);
}

/// The cells that are not empty, by row and column.
fn filled(rows: &Rows) -> impl Iterator<Item = (usize, usize, &str)> {
    let cells = rows.iter().enumerate().flat_map(|(line, row)| {
        row.iter().enumerate().map(move |(column, cell)| (line, column, cell.as_str()))
    });
    cells.filter(|cell| !cell.2.is_empty())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok()
}

/// Its style 0 is the general one, 1 a date and 2 one with sections.
pub(super) fn xlsx(rows: &Rows) -> Book {
    let (mut sheet, mut strings, mut count) = (String::new(), String::new(), 0);
    for row in rows {
        sheet += "<row>";
        for cell in row {
            if cell.is_empty() {
                sheet += "<c/>";
            } else if is_number(cell) {
                sheet += &format!(r#"<c s="0"><v>{cell}</v></c>"#);
            } else {
                sheet += &format!(r#"<c t="s"><v>{count}</v></c>"#);
                strings += &format!("<si><t>{}</t></si>", escaped(cell));
                count += 1;
            }
        }
        sheet += "</row>";
    }
    let format = r#"<numFmt numFmtId="170" formatCode="0;0%"/>"#;
    let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="170"/></cellXfs>"#;
    let parts = [
        ("_rels/.rels", link("officeDocument", "xl/book.xml")),
        ("xl/book.xml", r#"<workbook><sheet name="S" r:id="r"/></workbook>"#.into()),
        ("xl/_rels/book.xml.rels", link("worksheet", "sheet.xml")),
        ("xl/styles.xml", format!("<styleSheet><numFmts>{format}</numFmts>{styles}</styleSheet>")),
        ("xl/sharedStrings.xml", format!("<sst>{strings}</sst>")),
        ("xl/sheet.xml", format!("<worksheet><sheetData>{sheet}</sheetData></worksheet>")),
    ];
    Book::Zip(parts.map(|(name, xml)| (name.into(), xml.into())).into())
}

pub(super) fn ods(rows: &Rows) -> Book {
    let mut xml = r#"<document-content><body><spreadsheet><table name="S">"#.to_owned();
    for row in rows {
        xml += r#"<table-row number-rows-repeated="1">"#;
        for cell in row {
            xml += &if is_number(cell) {
                format!(r#"<table-cell value-type="float" value="{cell}"/>"#)
            } else if cell.len() == 10 && cell.parse::<tenorline_io::curves::Date>().is_ok() {
                format!(r#"<table-cell value-type="date" date-value="{cell}"/>"#)
            } else {
                let text = escaped(cell);
                format!(r#"<table-cell number-columns-repeated="1"><p>{text}</p></table-cell>"#)
            };
        }
        xml += "</table-row>";
    }
    xml += "</table></spreadsheet></body></document-content>";
    Book::Zip(vec![("content.xml".into(), xml.into())])
}

/// In the format of Excel 97. Its style 0 is the general one, 1 a percentage and 2 a date.
pub(super) fn xls(rows: &Rows) -> Book {
    let (begin, end) = (record(0x0809, &[0, 6, 0, 0]), record(0x000a, &[]));
    let styles = [0, 10, 14].map(|format| record(0x00e0, &[0, 0, format, 0])).concat();
    let globals = |start: usize| {
        let tab = record(0x0085, &[&(start as u32).to_le_bytes()[..], b"\0\0\x01\0S"].concat());
        [&begin[..], &styles, &tab, &end].concat()
    };
    let mut stream = [globals(globals(0).len()), begin.clone()].concat();
    for (line, column, cell) in filled(rows) {
        let place = [line as u16, column as u16, 0].map(u16::to_le_bytes).concat();
        stream.extend(if let Ok(number) = cell.parse::<f64>() {
            record(0x0203, &[&place[..], &number.to_le_bytes()].concat())
        } else {
            let text = crate::utf16(cell, false);
            let length = (text.len() as u16 / 2).to_le_bytes();
            record(0x0204, &[&place[..], &length, &[1], &text].concat())
        });
    }
    stream.extend(end);
    Book::Biff(stream)
}
