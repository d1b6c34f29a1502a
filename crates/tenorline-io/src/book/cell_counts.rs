//! Counting cells by column, for one notice about them all.

use crate::error::counted;
use crate::role::Role;

/// The columns in which something was seen, in the order of their first lines.
#[derive(Default)]
pub(super) struct CellCounts(Vec<Count>);

struct Count {
    role: Role,
    rows: usize,
    first_line: usize,
}

impl CellCounts {
    pub(super) fn add(&mut self, role: Role, line: usize) {
        match self.0.iter_mut().find(|count| count.role == role) {
            Some(count) => count.rows += 1,
            None => self.0.push(Count { role, rows: 1, first_line: line }),
        }
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.0.iter().any(|count| count.role == role)
    }

    /// As in `cap in 2 rows (first on line 7)`; `None` if nothing was seen.
    pub(super) fn listed(&self) -> Option<String> {
        let phrase = |Count { role, rows, first_line }: &Count| {
            format!("{role} in {} (first on line {first_line})", counted(*rows, "row"))
        };
        let phrases: Vec<String> = self.0.iter().map(phrase).collect();
        (!phrases.is_empty()).then(|| phrases.join(", "))
    }
}
