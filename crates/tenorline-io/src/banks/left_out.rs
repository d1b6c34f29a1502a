//! The Call Reports that give no balance sheet, and what the user is told of them.

use tenorline_curves::Date;

use crate::Error;

/// The most reports that get a notice each.
const LISTED: usize = 5;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct LeftOut {
    pub id: String,
    pub date: Date,
    /// Why, and where in which file.
    pub error: Error,
    /// Whether the file has no column for an item that the report needs.
    pub lacks_columns: bool,
}

impl LeftOut {
    /// The error, with the bank and date between `before` and `after`.
    fn told(&self, before: &str, after: &str) -> Error {
        let Self { id, date, error, .. } = self;
        let cause = format!("{before}bank {id} on {date}{after}: {}", error.cause);
        Error { cause, ..error.clone() }
    }
}

/// By date and then by bank, with numeric ids in numeric order.
pub(super) fn sort(reports: &mut [LeftOut]) {
    reports.sort_by(|a, b| (a.date, a.id.len(), &a.id).cmp(&(b.date, b.id.len(), &b.id)));
}

/// The error that ends the reading: if a file lacks columns that matter, or no report `is_left`.
pub(super) fn fatal(reports: &[LeftOut], is_left: bool) -> Option<Error> {
    if let Some(report) = reports.iter().find(|report| report.lacks_columns) {
        return Some(report.told("columns are missing and must be added, as for ", ""));
    }
    match reports {
        _ if is_left => None,
        [] => None,
        [only] => Some(only.told("", "")),
        [first, ..] => {
            let before =
                format!("none of the {} reports can be used; the first is ", reports.len());
            Some(first.told(&before, ""))
        }
    }
}

pub(super) fn notices(reports: &[LeftOut]) -> Vec<String> {
    let notice = |report: &LeftOut| report.told("the report of ", " is left out").to_string();
    let mut notices: Vec<String> = reports.iter().take(LISTED).map(notice).collect();
    if reports.len() > LISTED {
        notices.push(format!(
            "in all, {} reports are left out for items that are absent, negative or no numbers",
            reports.len()
        ));
    }
    notices
}
