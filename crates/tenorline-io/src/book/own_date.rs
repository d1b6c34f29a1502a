//! The day that a position file says it is of, in a title or in a column.

use tenorline_curves::Date;

use crate::cells::row::Row;
use crate::error::quoted;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::values::date::Spelled;
use crate::values::words::is_one_of;

const NAMES: &[&str] = &[
    "as of",
    "as of date",
    "as at",
    "as at date",
    "report date",
    "reporting date",
    "reference date",
    "valuation date",
    "position date",
    "snapshot date",
    "cut off date",
    "stichtag",
    "berichtsdatum",
    "bestandsdatum",
];

/// How many words of a title are searched, and how many a date may have.
const TITLE_WORDS: usize = 40;
const DATE_WORDS: usize = 3;

/// Looks for a date of the file that is not the day of valuation.
pub(super) struct OwnDate {
    today: Date,
    /// The column of such dates, until one differs.
    column: Option<usize>,
    /// The last cell in it, which most rows repeat.
    last: Vec<u8>,
    notices: Vec<String>,
}

impl OwnDate {
    /// With no day of valuation, there is nothing to compare.
    pub(super) fn find(draft: &mut Draft, today: Option<Date>) -> Option<Self> {
        let column = draft.open(|column| is_one_of(draft.name(column), NAMES)).first().copied();
        if let Some(column) = column.filter(|&column| !draft.plan.columns[column].is_stated) {
            draft.leave(column, "the file's own date, only compared with the day of valuation");
        }
        let mut own = Self { today: today?, column, last: Vec::new(), notices: Vec::new() };
        own.check_titles(draft.body);
        Some(own)
    }

    /// A title may also tell when the file was made, so one date that agrees is enough.
    fn check_titles(&mut self, body: &Body) {
        let header_line = body.header().map_or(0, |header| header.line);
        let mut first_other = None;
        for row in body.preamble().iter().filter(|row| row.line < header_line) {
            for title in row.filled() {
                for date in dates_in(title) {
                    if self.is_today(date) {
                        return;
                    }
                    first_other.get_or_insert((title, row.line));
                }
            }
        }
        if let Some((title, line)) = first_other {
            self.add_notice(title, line);
        }
    }

    #[inline]
    pub(super) fn check(&mut self, row: &Row) {
        let Some(column) = self.column.filter(|&column| row.bytes(column) != self.last) else {
            return;
        };
        row.bytes(column).clone_into(&mut self.last);
        if Spelled::recognise(row.cell(column)).is_some_and(|date| !self.is_today(date)) {
            self.add_notice(row.text(column), row.line);
            self.column = None;
        }
    }

    fn is_today(&self, date: Spelled) -> bool {
        let today = self.today;
        date.agrees_with(Spelled::Day {
            year: today.year(),
            month: today.month(),
            day: today.day(),
        })
    }

    fn add_notice(&mut self, text: &str, line: usize) {
        self.notices.push(format!(
            "{} on line {line} dates the file, but the day of valuation is {}; value a book on \
             its own day",
            quoted(text),
            self.today
        ));
    }

    pub(super) fn notices(self) -> Vec<String> {
        self.notices
    }
}

/// The dates among the words of a `title`, each as long as it can be.
fn dates_in(title: &str) -> Vec<Spelled> {
    let words = title.split_whitespace().take(TITLE_WORDS);
    let words: Vec<&str> =
        words.map(|word| word.trim_matches(|c: char| !c.is_alphanumeric())).collect();
    let (mut dates, mut rest) = (Vec::new(), &words[..]);
    while !rest.is_empty() {
        let date_of = |length: usize| Some((Spelled::written(&rest[..length].join(" "))?, length));
        let found = (1..=DATE_WORDS.min(rest.len())).rev().find_map(date_of);
        dates.extend(found.map(|(date, _)| date));
        rest = &rest[found.map_or(1, |(_, length)| length)..];
    }
    dates
}
