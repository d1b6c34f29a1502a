//! One description of a result, shown as text or as a page.

mod chart;
pub(crate) mod format;
mod html;
mod table;

use serde::Serialize;
use serde_json::{Map, Value, json};

pub(crate) use chart::Chart;
pub(crate) use table::Table;

/// The width that text is wrapped to.
const WIDTH: usize = 80;

#[derive(Debug, Default)]
pub(crate) struct Document {
    title: String,
    /// The answer, in a sentence or two.
    finding: String,
    blocks: Vec<Block>,
    /// The data that it rests on, and the assumptions that decide it.
    pub basis: Vec<String>,
    /// The method's choices, which only the page has room for.
    assumptions: Vec<String>,
    /// Whether the page has the notices that are no warnings among the assumptions, and not on top.
    pub has_notes_last: bool,
    /// Every setting that moved the result, for the JSON's `assumptions`.
    settings: Map<String, Value>,
}

#[derive(Debug)]
enum Block {
    Table(Table),
    /// A table for the page alone.
    Detail(Table),
    /// A table for the text alone, in place of a wider one.
    Brief(Table),
    /// On the page, the heading of the tables that follow.
    Section(String),
    /// A note for the page alone.
    Aside(String),
    Chart(Chart),
    Note(String),
}

impl Document {
    pub(crate) fn new(title: impl Into<String>, finding: impl Into<String>) -> Self {
        Self { title: title.into(), finding: finding.into(), ..Self::default() }
    }

    pub(crate) fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }

    pub(crate) fn detail(&mut self, table: Table) {
        self.blocks.push(Block::Detail(table));
    }

    pub(crate) fn brief(&mut self, table: Table) {
        self.blocks.push(Block::Brief(table));
    }

    pub(crate) fn section(&mut self, heading: impl Into<String>) {
        self.blocks.push(Block::Section(heading.into()));
    }

    pub(crate) fn aside(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Aside(text.into()));
    }

    pub(crate) fn chart(&mut self, chart: Chart) {
        self.blocks.push(Block::Chart(chart));
    }

    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Note(text.into()));
    }

    pub(crate) fn assume(&mut self, text: impl Into<String>) {
        self.assumptions.push(text.into());
    }

    /// Records a setting under the name of its flag, with underscores. Rates are decimals.
    pub(crate) fn setting(&mut self, name: &str, value: impl Serialize) {
        self.settings.insert(name.into(), json!(value));
    }

    pub(crate) fn settings(&self) -> &Map<String, Value> {
        &self.settings
    }

    pub(crate) fn text(&self) -> String {
        let blocks = self.blocks.iter().filter_map(|block| match block {
            Block::Table(table) | Block::Brief(table) => Some(table.text()),
            Block::Note(note) => Some(wrap(note)),
            Block::Detail(_) | Block::Section(_) | Block::Aside(_) | Block::Chart(_) => None,
        });
        let parts: Vec<String> = [wrap(&self.finding)]
            .into_iter()
            .chain(blocks)
            .chain([self.basis.iter().map(|line| wrap(line)).collect()])
            .filter(|part| !part.is_empty())
            .collect();
        parts.join("\n")
    }
}

fn wrap(text: &str) -> String {
    wrapped(text, WIDTH).join("\n") + "\n"
}

/// The lines of a text, each within `width` unless one word is longer.
pub(crate) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                *line = format!("{line} {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// A user's text without the control characters that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
