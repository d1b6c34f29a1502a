//! Files' plans, as tables and as JSON.

use std::path::PathBuf;

use serde::{Serialize, Serializer};
use serde_json::json;
use tenorline::curves::maturity_label;
use tenorline::io::{Column, Plan, Role};

use crate::input::describe;
use crate::view::format::count;
use crate::view::{Document, Table, wrapped};

/// How many plans are shown, and how many rows of each. The JSON has all.
const PLANS: usize = 3;
const ROWS: usize = 45;
/// The widths that keep a row within 80 columns.
const NAME_WIDTH: usize = 24;
const EVIDENCE_WIDTH: usize = 32;

pub(super) fn add_to(document: &mut Document, plans: &[Plan]) {
    for plan in plans.iter().take(PLANS) {
        document.table(table(title(plan), "column", &plan.columns));
        if !plan.series.is_empty() {
            document.table(table("The series in its rows".into(), "series", &plan.series));
        }
        if !plan.decisions.is_empty() {
            document.note(plan.decisions.join(" "));
        }
    }
    if plans.len() > PLANS {
        document.note(format!(
            "--format json has the plans of the other {}.",
            count(plans.len() - PLANS, "file")
        ));
    }
}

fn file_name(plan: &Plan) -> String {
    describe(&[PathBuf::from(&plan.file)])
}

fn title(plan: &Plan) -> String {
    let sheet =
        plan.sheet.as_ref().map_or(String::new(), |sheet| format!("the sheet {sheet:?} of "));
    let header =
        plan.header_line.map_or("no header".into(), |line| format!("a header on line {line}"));
    let publisher = plan.publisher.as_ref().map_or(String::new(), |name| format!(", from {name}"));
    let (file, rows) = (file_name(plan), count(plan.rows, "row"));
    format!(
        "The plan for {file}: {}{publisher}, in {sheet}{}, with {header} and {rows}",
        plan.kind, plan.format
    )
}

fn table(title: String, heading: &str, columns: &[Column]) -> Table {
    let mut table = Table::new(title, ["#", heading, "taken as", "why"]).labels(4);
    // A Call Report has hundreds of columns that are all alike.
    let are_alike = |a: &Column, b: &Column| {
        columns.len() > ROWS
            && a.maturity.is_none()
            && (a.role, &a.evidence) == (b.role, &b.evidence)
    };
    let runs: Vec<&[Column]> = columns.chunk_by(are_alike).collect();
    for run in runs.iter().take(ROWS) {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let (place, name) = match run.len() {
            1 => (first.position.to_string(), first.name.clone()),
            _ => (
                format!("{}-{}", first.position, last.position),
                format!("{} to {}", first.name, last.name),
            ),
        };
        let mut lines = wrapped(&first.evidence, EVIDENCE_WIDTH).into_iter();
        table.row(place, [shortened(&name), taken_as(first), lines.next().unwrap_or_default()]);
        for line in lines {
            table.row("", [String::new(), String::new(), line]);
        }
    }
    if runs.len() > ROWS {
        let rest: usize = runs[ROWS..].iter().map(|run| run.len()).sum();
        table.row("", [format!("{rest} more"), String::new(), "see --format json".into()]);
    }
    table
}

fn taken_as(column: &Column) -> String {
    match (column.role, column.maturity) {
        (Role::Ignore, _) => "left out".into(),
        (role, Some(years)) => format!("{} {role}", maturity_label(years)),
        (role, None) => role.to_string(),
    }
}

/// Publishers put their codes last, so a long name keeps both its ends.
pub(super) fn shortened(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= NAME_WIDTH {
        return name.into();
    }
    let (start, end) = (&letters[..NAME_WIDTH / 2], &letters[letters.len() + 1 - NAME_WIDTH / 2..]);
    start.iter().chain(&['…']).chain(end).collect()
}

#[derive(Serialize)]
pub(super) struct Json<'a> {
    file: String,
    format: &'a str,
    sheet: Option<&'a str>,
    publisher: Option<&'a str>,
    header_line: Option<usize>,
    rows: usize,
    #[serde(serialize_with = "columns")]
    columns: &'a [Column],
    #[serde(serialize_with = "columns")]
    series: &'a [Column],
    decisions: &'a [String],
}

pub(super) fn json(plans: &[Plan]) -> Vec<Json<'_>> {
    let entries = plans.iter().map(|plan| Json {
        file: file_name(plan),
        format: &plan.format,
        sheet: plan.sheet.as_deref(),
        publisher: plan.publisher.as_deref(),
        header_line: plan.header_line,
        rows: plan.rows,
        columns: &plan.columns,
        series: &plan.series,
        decisions: &plan.decisions,
    });
    entries.collect()
}

/// Writes the columns one at a time, since a million of them would not fit in memory as JSON values.
fn columns<S: Serializer>(columns: &&[Column], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(columns.iter().map(|column| {
        json!({
            "position": column.position,
            "name": column.name,
            "holds": column.holds.to_string(),
            "role": column.role.to_string(),
            "maturity": column.maturity,
            "stated": column.is_stated,
            "evidence": column.evidence,
        })
    }))
}
