//! A document as one page that needs no other file.

use super::{Block, Document, Table};
use crate::failure::Result;
use crate::notices::Notice;

const STYLE: &str = include_str!("report.css");

/// A label of more characters than this is wrapped.
const LONG_LABEL: usize = 60;

impl Document {
    /// The finding and the `notices` first, then the charts, the tables, the assumptions and what was `read`.
    pub(crate) fn html(&self, notices: &[Notice], read: &[String]) -> Result<String> {
        let (mut charts, mut tables) = (String::new(), String::new());
        for block in &self.blocks {
            match block {
                Block::Chart(chart) if chart.is_empty() => {}
                Block::Chart(chart) => {
                    charts += &format!(
                        "<figure><figcaption>{}</figcaption>\n{}</figure>\n",
                        escape(chart.title()),
                        chart.svg()?
                    )
                }
                Block::Table(table) | Block::Detail(table) => tables += &table_html(table),
                Block::Brief(_) => {}
                Block::Section(heading) => tables += &format!("<h2>{}</h2>\n", escape(heading)),
                Block::Note(note) | Block::Aside(note) => {
                    tables += &format!("<p>{}</p>\n", escape(note))
                }
            }
        }
        let basis: String = self
            .basis
            .iter()
            .map(|line| format!("<p class=\"basis\">{}</p>\n", escape(line)))
            .collect();
        let (on_top, last): (Vec<&Notice>, Vec<&Notice>) =
            notices.iter().partition(|notice| notice.is_warning || !self.has_notes_last);
        let notices: String = on_top
            .into_iter()
            .map(|notice| format!("<p class=\"notice\">{}</p>\n", escape(&labelled(notice))))
            .collect();
        let lines = (last.into_iter().map(labelled))
            .chain(self.assumptions.iter().cloned())
            .chain(read.iter().map(|line| format!("Read {line}.")));
        let assumptions: String =
            lines.map(|line| format!("<li>{}</li>\n", escape(&line))).collect();
        let (title, finding, version) =
            (escape(&self.title), escape(&self.finding), env!("CARGO_PKG_VERSION"));
        Ok(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<main>\n<h1>{title}</h1>\n\
             <p class=\"finding\">{finding}</p>\n{basis}{notices}<div class=\"charts\">\n{charts}</div>\n<h2>Figures</h2>\n{tables}\
             <h2>Assumptions</h2>\n<ul>\n{assumptions}</ul>\n<footer>Made with tenorline {version}.</footer>\n</main>\n</body>\n</html>\n"
        ))
    }
}

fn labelled(notice: &Notice) -> String {
    format!("{}: {}.", if notice.is_warning { "Warning" } else { "Note" }, notice.message)
}

fn table_html(table: &Table) -> String {
    let row = |cells: &[String], tag: &str| {
        let cell = |(column, text): (usize, &String)| {
            format!(
                "<{tag}{}>{}</{tag}>",
                class_of(table, column, text),
                escape(text).replace("-\n", "").replace('\n', "<br>")
            )
        };
        format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
    };
    let body: String = table.rows.iter().map(|cells| row(cells, "td")).collect();
    format!(
        "<h3>{}</h3>\n<div class=\"scroll\" tabindex=\"0\"><table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody></table></div>\n",
        escape(&table.title),
        row(&table.headings, "th")
    )
}

fn class_of(table: &Table, column: usize, text: &str) -> &'static str {
    if column >= table.labels {
        ""
    } else if text.chars().count() > LONG_LABEL {
        " class=\"label long\""
    } else {
        " class=\"label\""
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
