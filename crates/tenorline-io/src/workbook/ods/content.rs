//! What one ods cell holds.

use crate::workbook::cell::Value;
use crate::workbook::fault::{Fault, quoted};
use crate::workbook::xml::{Node, Xml, check_piece};

pub(super) enum Content {
    Text(String),
    Other(Value<'static>),
}

/// Reads the cell at the cursor, to its end.
pub(super) fn read_cell(xml: &mut Xml<&[u8]>) -> Result<Content, Fault> {
    let [formula, kind, second_kind, number, date, boolean, string] = xml.attributes([
        "formula",
        // LibreOffice repeats the type under a prefix of its own, and marks errors only there.
        "value-type",
        "value-type",
        "value",
        "date-value",
        "boolean-value",
        "string-value",
    ])?;
    let has_formula = formula.is_some();
    let stated = match kind.as_deref() {
        _ if second_kind.as_deref() == Some("error") => None,
        Some("float" | "currency" | "percentage") if has_formula && number.is_none() => {
            Some(Content::Other(Value::NO_RESULT))
        }
        Some("float" | "currency") => {
            Some(Content::Other(Value::Number(parse(number.as_deref())?)))
        }
        Some("percentage") => Some(Content::Other(Value::Percent(parse(number.as_deref())?))),
        Some("date") => Some(Content::Other(Value::iso_date(&date.unwrap_or_default()))),
        Some("time") => Some(Content::Other(Value::NO_DATE)),
        Some("boolean") => {
            Some(Content::Other(Value::boolean(matches!(boolean.as_deref(), Some("true" | "1")))))
        }
        Some("string") => {
            string.filter(|text| !text.is_empty()).map(|text| Content::Text(text.into()))
        }
        Some("error" | "void") | None => None,
        Some(other) => {
            return Err(Fault::damaged(format!("a cell has the unknown type {}", quoted(other))));
        }
    };
    if let Some(content) = stated {
        xml.skip()?;
        return Ok(content);
    }
    Ok(match read_paragraphs(xml)? {
        None if has_formula => Content::Other(Value::NO_RESULT),
        text => Content::Text(text.unwrap_or_default()),
    })
}

/// The cell's paragraphs as lines, if it has any. Comments and drawings are left out.
fn read_paragraphs(xml: &mut Xml<&[u8]>) -> Result<Option<String>, Fault> {
    let depth = xml.depth();
    let mut lines: Option<String> = None;
    while xml.next_within(depth)? {
        if !matches!(xml.name(), "p" | "h") {
            xml.skip()?;
            continue;
        }
        if let Some(text) = &mut lines {
            text.push('\n');
        }
        read_paragraph(xml, lines.get_or_insert_default())?;
    }
    Ok(lines)
}

fn read_paragraph(xml: &mut Xml<&[u8]>, text: &mut String) -> Result<(), Fault> {
    let depth = xml.depth();
    while xml.depth() >= depth {
        match (xml.next()?, xml.name()) {
            (Node::Text, _) => text.push_str(xml.piece()),
            (Node::Start, "s") => {
                let spaces = count(xml.attribute("c")?.as_deref())?;
                check_piece(spaces)?;
                text.push_str(&" ".repeat(spaces as usize));
            }
            (Node::Start, "tab") => text.push('\t'),
            (Node::Start, "line-break") => text.push('\n'),
            (Node::Start, "annotation" | "note" | "ruby-text") => xml.skip()?,
            _ => {}
        }
        check_piece(text.len() as u64)?;
    }
    Ok(())
}

/// A number of repeats, which is 1 unless it is stated.
pub(super) fn count(stated: Option<&str>) -> Result<u64, Fault> {
    let Some(text) = stated else { return Ok(1) };
    match text.trim().parse() {
        Ok(count) if count > 0 => Ok(count),
        _ => Err(Fault::damaged(format!("{} is not a number of repeats", quoted(text)))),
    }
}

fn parse(number: Option<&str>) -> Result<f64, Fault> {
    let text = number.unwrap_or_default();
    text.trim()
        .parse()
        .map_err(|_| Fault::damaged(format!("a cell's number is stored as {}", quoted(text))))
}
