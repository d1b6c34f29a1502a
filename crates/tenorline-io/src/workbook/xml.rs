//! Well-formed XML, node by node, in bounded memory.

use std::borrow::Cow;
use std::io::{BufRead, Take};

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use quick_xml::{Reader, XmlVersion};

use super::fault::{Fault, quoted};

/// The size of one tag, text or cell. Excel allows a cell 32,767 characters.
const PIECE_BYTES: u64 = 4 << 20;

const MOST_DEPTH: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Node {
    Start,
    End,
    Text,
    Eof,
}

/// A cursor. Elements and attributes are named without their prefixes.
pub(super) struct Xml<R> {
    reader: Reader<Take<R>>,
    buffer: Vec<u8>,
    /// The latest start tag or text.
    piece: String,
    name_length: usize,
    tag_start: u64,
    depth: usize,
    most_bytes: u64,
}

impl<R: BufRead> Xml<R> {
    /// A cursor that fails once it has passed `most_bytes`.
    pub(super) fn new(source: R, most_bytes: u64) -> Self {
        let mut reader = Reader::from_reader(source.take(0));
        reader.config_mut().expand_empty_elements = true;
        let (buffer, piece) = (Vec::new(), String::new());
        Self { reader, buffer, piece, name_length: 0, tag_start: 0, depth: 0, most_bytes }
    }

    /// How many elements are open.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// How many bytes have been read.
    pub(super) fn position(&self) -> u64 {
        self.reader.buffer_position()
    }

    /// The position of the latest start tag.
    pub(super) fn tag_start(&self) -> u64 {
        self.tag_start
    }

    /// Moves to the next node. The end of the input within an element is an error.
    pub(super) fn next(&mut self) -> Result<Node, Fault> {
        loop {
            let start = self.position();
            if start > self.most_bytes {
                return Err(Fault::unpacks_too_far());
            }
            self.buffer.clear();
            self.piece.clear();
            self.name_length = 0;
            self.reader.get_mut().set_limit(PIECE_BYTES + 1);
            let event = self.reader.read_event_into(&mut self.buffer);
            check_piece(PIECE_BYTES + 1 - self.reader.get_ref().limit())?;
            match event.map_err(Fault::damaged)? {
                Event::Start(_) if self.depth == MOST_DEPTH => {
                    return Err(Fault::over_limit(format!("{MOST_DEPTH} levels of XML")));
                }
                Event::Start(tag) => {
                    self.piece.push_str(&tag);
                    self.name_length = tag.name().0.len();
                    self.tag_start = start;
                    self.depth += 1;
                    return Ok(Node::Start);
                }
                Event::End(_) => {
                    self.depth -= 1;
                    return Ok(Node::End);
                }
                Event::Text(text) => self.piece.push_str(&text),
                Event::CData(text) => self.piece.push_str(&text),
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(Fault::damaged)? {
                    Some(character) => self.piece.push(character),
                    None => self.piece.push_str(entity(&name)?),
                },
                Event::Eof if self.depth > 0 => return Err(Fault::damaged("its XML is cut off")),
                Event::Eof => return Ok(Node::Eof),
                _ => continue,
            }
            return Ok(Node::Text);
        }
    }

    /// Moves to the next start tag within the element that is open at `depth`, or else past that
    /// element's end. Depth 0 is the whole document.
    pub(super) fn next_within(&mut self, depth: usize) -> Result<bool, Fault> {
        while self.depth >= depth {
            match self.next()? {
                Node::Start => return Ok(true),
                Node::Eof => break,
                Node::End | Node::Text => {}
            }
        }
        Ok(false)
    }

    /// Moves past the end of the innermost open element.
    pub(super) fn skip(&mut self) -> Result<(), Fault> {
        let depth = self.depth;
        while self.next_within(depth)? {}
        Ok(())
    }

    /// The text at the cursor, or all that is within the angle brackets of a start tag.
    pub(super) fn piece(&self) -> &str {
        &self.piece
    }

    /// The name of the start tag at the cursor.
    pub(super) fn name(&self) -> &str {
        local(&self.piece[..self.name_length])
    }

    /// An attribute of the start tag at the cursor.
    pub(super) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>, Fault> {
        let [value] = self.attributes([name])?;
        Ok(value)
    }

    /// Several attributes of the start tag at the cursor. Each may occur as often as it is named.
    pub(super) fn attributes<const N: usize>(
        &self,
        names: [&str; N],
    ) -> Result<[Option<Cow<'_, str>>; N], Fault> {
        let mut values = [const { None }; N];
        for attribute in Attributes::new(&self.piece, self.name_length).with_checks(false) {
            let attribute = attribute.map_err(Fault::damaged)?;
            let key = attribute.key.0;
            let local_key = local(key);
            if !names.contains(&local_key) {
                continue;
            }
            let is_free = |&index: &usize| names[index] == local_key && values[index].is_none();
            let Some(index) = (0..N).find(is_free) else {
                return Err(Fault::damaged(format!("the attribute {} is repeated", quoted(key))));
            };
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            values[index] = Some(value.map_err(Fault::damaged)?);
        }
        Ok(values)
    }
}

/// Refuses a tag, a text or a cell of this many bytes, if no spreadsheet program would write it.
pub(super) fn check_piece(bytes: u64) -> Result<(), Fault> {
    if bytes > PIECE_BYTES {
        return Err(Fault::over_limit(format!("{} MiB for one cell or tag", PIECE_BYTES >> 20)));
    }
    Ok(())
}

fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

fn entity(name: &str) -> Result<&'static str, Fault> {
    resolve_xml_entity(name)
        .ok_or_else(|| Fault::damaged(format!("the XML entity {} is unknown", quoted(name))))
}
