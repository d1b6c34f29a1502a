//! The rows that could not be read or measured, in one list.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;
use tenorline::alm::book::BookResult;
use tenorline::io::{Plan, PositionSummary, Role};

use crate::failure::{Failure, Result};
use crate::notices::{tell_list, warn};
use crate::remedy::for_shell;
use crate::view::format::{count, grouped};

/// How many rows a message shows.
const SHOWN: usize = 20;
/// Where there are more, how many it shows of each cause at most.
const SHOWN_OF_A_CAUSE: usize = 3;

/// Words in a cause, and the flags that help with it.
const REMEDIES: [(&str, &str); 3] = [
    (
        "given for a sight deposit, unless",
        "sight deposits take stable, pass_through and runoff by product from --assumptions FILE; \
         without estimates, --simplified-deposits needs only their category",
    ),
    ("the category is missing", "a category can come by product, from --assumptions FILE"),
    ("after the day of valuation", "if the file is of an earlier day, give that day as --date"),
];

/// The terms that a row can be refused for lacking.
const NEEDED: [Role; 8] = [
    Role::Side,
    Role::Rate,
    Role::Frequency,
    Role::Start,
    Role::Maturity,
    Role::Index,
    Role::Fixing,
    Role::Category,
];

#[derive(Debug, Default)]
pub(super) struct BadRows {
    /// By file and line. Of each file, the reader and the library keep their first thousand,
    /// and the first of each further kind.
    pub listed: Vec<BadRow>,
    pub count: usize,
    /// The files that have more bad rows than are listed.
    cut_short: Vec<String>,
    /// How to name the columns that rows need, and that were not found.
    column_remedies: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(super) struct BadRow {
    pub file: String,
    pub line: usize,
    pub id: String,
    pub cause: String,
}

impl BadRows {
    /// Adds what the reader refused of a `file`, and what the library did.
    pub(super) fn add(&mut self, file: &str, read: &PositionSummary, result: Option<&BookResult>) {
        let row = |line, id: &str, cause: &str| BadRow {
            file: file.into(),
            line,
            id: id.into(),
            cause: cause.into(),
        };
        let mut rows: Vec<_> =
            read.bad.iter().map(|bad| row(bad.line, &bad.id, &bad.cause)).collect();
        let mut count = read.bad_count;
        if let Some(result) = result {
            rows.extend(result.refused.iter().map(|bad| row(bad.line, &bad.id, &bad.cause)));
            count += result.refused_count;
        }
        if count > rows.len() {
            self.cut_short.push(file.into());
        }
        self.count += count;
        rows.sort_by_key(|row| row.line);
        self.listed.extend(rows);
    }

    /// Finds the terms that rows of a `file` lack, and for which its `plan` has no column.
    pub(super) fn look_for_columns(&mut self, file: &str, plan: &Plan) {
        for role in NEEDED {
            let words = format!("the {role} is missing");
            let is_missed =
                self.listed.iter().any(|row| row.file == file && row.cause.contains(&words));
            if is_missed && plan.columns.iter().all(|column| column.role != role) {
                self.column_remedies.push(format!(
                    "no column of {file} is known as the {role}; if one holds it, name that with \
                     --role {}",
                    for_shell(&format!("{file}=COLUMN={role}"))
                ));
            }
        }
    }

    /// Fails if there are any, or only warns if they `may_be_skipped`. Some rows are in the
    /// currencies `without_curves`.
    pub(super) fn judge(&self, may_be_skipped: bool, without_curves: &BTreeSet<String>) -> Result {
        if self.count == 0 {
            return Ok(());
        }
        let (rows, mut lines) = (count(self.count, "row"), self.lines());
        lines.extend(self.remedies(without_curves).iter().map(|remedy| format!("hint: {remedy}")));
        if !may_be_skipped {
            let them = if self.count == 1 { "it" } else { "them" };
            let message = format!(
                "{rows} cannot be measured; mend {them}, or leave {them} out with --skip-bad-rows"
            );
            return Err(Failure::new(message).listing(lines));
        }
        warn(format!("the results leave out {rows} that cannot be measured"));
        tell_list(&lines);
        Ok(())
    }

    /// All the rows if they are few, and otherwise the first of each cause.
    fn lines(&self) -> Vec<String> {
        if self.count <= SHOWN {
            return self.listed.iter().map(BadRow::to_string).collect();
        }
        let groups = self.by_cause();
        let each = (SHOWN / groups.len()).clamp(1, SHOWN_OF_A_CAUSE);
        let (mut lines, mut told) = (Vec::new(), 0);
        for group in groups.iter().take(SHOWN) {
            lines.extend(group.iter().take(each).map(|row| row.to_string()));
            if let Some(next) = group.get(each) {
                let more = grouped((group.len() - each) as f64);
                let at_least = if self.cut_short.contains(&next.file) { "at least " } else { "" };
                lines.push(format!("  and {at_least}{more} more like it, from line {}", next.line));
            }
            told += group.len();
        }
        if told < self.count {
            let more = grouped((self.count - told) as f64);
            lines.push(format!("and {more} more, not listed, of these causes or others"));
        }
        lines
    }

    /// The rows whose causes differ only in a value, in the order in which they first come.
    fn by_cause(&self) -> Vec<Vec<&BadRow>> {
        let (mut patterns, mut groups) = (Vec::new(), Vec::<Vec<&BadRow>>::new());
        for row in &self.listed {
            let pattern = (&row.file, without_values(&row.cause));
            match patterns.iter().position(|known| *known == pattern) {
                Some(place) => groups[place].push(row),
                None => {
                    patterns.push(pattern);
                    groups.push(vec![row]);
                }
            }
        }
        groups
    }

    fn remedies(&self, without_curves: &BTreeSet<String>) -> Vec<String> {
        let mut remedies: Vec<_> =
            self.column_remedies.iter().take(SHOWN_OF_A_CAUSE).cloned().collect();
        for code in without_curves.iter().take(SHOWN_OF_A_CAUSE) {
            remedies.push(format!("{code} needs --curve {code}=FILE and --fx {code}=RATE"));
        }
        for (words, remedy) in REMEDIES {
            if self.listed.iter().any(|row| row.cause.contains(words)) {
                remedies.push(remedy.into());
            }
        }
        remedies
    }
}

/// A `cause` without its digits and its quotations.
fn without_values(cause: &str) -> String {
    let unquoted: String = cause.split('"').step_by(2).collect();
    unquoted.replace(|letter: char| letter.is_ascii_digit() || letter == '.', "")
}

impl fmt::Display for BadRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.file, self.line)?;
        if self.id != format!("line {}", self.line) {
            write!(f, " (id {})", self.id)?;
        }
        write!(f, ": {}", self.cause)
    }
}
