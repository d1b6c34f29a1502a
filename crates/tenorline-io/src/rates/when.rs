//! Where the dates of a table of rates come from.

use tenorline_curves::Date;

use super::label::Label;
use crate::cells::row::Row;
use crate::choices::DateOrder;
use crate::error::{Error, Result, Setting, quoted, some_of};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::dates::{self, DateColumns};
use crate::plan::draft::{Draft, STATED};
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::date::{Reading, Spelled, is_date_header};
use crate::values::maturity::parse_maturity;
use crate::values::words::{mentions, tokens};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum When {
    Columns(DateColumns),
    /// The table is one curve, of this date.
    Fixed(Date),
    /// The same where nothing gives the date but the request.
    Assumed(Date),
}

impl When {
    pub(super) fn columns(self) -> Option<DateColumns> {
        if let Self::Columns(columns) = self { Some(columns) } else { None }
    }
}

/// The columns that could hold dates, given the headers' `labels`.
pub(super) fn candidates(draft: &Draft, labels: &[Label]) -> Vec<usize> {
    let is_free = |&column: &usize| !labels[column].meaning.is_usable();
    let named: Vec<usize> =
        dates::candidates(draft, is_date_header).into_iter().filter(is_free).collect();
    if !named.is_empty() {
        return named;
    }
    let is_long = |cell: Cell| {
        cell.text.bytes().take_while(u8::is_ascii_digit).count() > 4
            && Spelled::compact(cell).is_some()
    };
    draft.open(|column| {
        is_free(&column)
            && draft.holds(column) == Content::Numbers
            && draft.body.mostly(column, is_long)
    })
}

/// Whether a `column` has the days on which the tenors in the `key` mature: by its name, or since
/// the first rows' dates differ, and each lies its tenor after one day.
pub(super) fn are_maturity_dates(body: &Body, column: usize, key: usize) -> bool {
    let counted_back = |order: DateOrder| {
        let start = |row: &Row| {
            let date = Spelled::recognise(row.cell(column))?.resolve(Reading::past(order))?;
            let year = f64::from(date.year()) + f64::from(date.day_of_year()) / 365.25;
            Some((year, year - parse_maturity(row.text(key))?))
        };
        let starts: Vec<(f64, f64)> = body.sample().filter_map(start).collect();
        starts.first().is_some_and(|first| {
            starts.iter().all(|own| (own.1 - first.1).abs() < 0.1)
                && starts.iter().any(|own| (own.0 - first.0).abs() > 0.2)
        })
    };
    mentions(body.name(column), &["maturity", "expiry", "end", "pillar", "fälligkeit"])
        || [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().any(counted_back)
}

/// The table's one date column among some `candidates`, or else the date of its single curve.
pub(super) fn single(
    draft: &mut Draft,
    candidates: &[usize],
    undated: Option<Date>,
) -> Result<When> {
    let stated = draft.body.reader.date;
    if let Some(columns) = DateColumns::choose(draft, candidates)? {
        if let Some(date) = stated {
            draft.notices.push(format!("has dates of its own, so the stated {date} has no effect"));
        }
        return Ok(When::Columns(columns));
    }
    let found = match stated {
        Some(date) => Some((date, STATED.into())),
        None => title_date(draft)?,
    };
    if let Some((date, evidence)) = found {
        draft.plan.decisions.push(format!("It is one curve, of {date}, {evidence}."));
        return Ok(When::Fixed(date));
    }
    let no_date = || {
        Error::new(&draft.plan.file, "this is one curve, and it has no date")
            .settled_by(Setting::Date)
    };
    let date = undated.ok_or_else(no_date)?;
    draft.notices.push(format!("this curve has no date, and is taken as of {date}"));
    Ok(When::Assumed(date))
}

/// As [`single`]. A wide table has a row for each date, so a column with one date in all is not it.
pub(super) fn of_wide_table(
    draft: &mut Draft,
    mut candidates: Vec<usize>,
    undated: Option<Date>,
) -> Result<When> {
    let body = draft.body;
    let varies = |&column: &usize| {
        let mut cells = body.cells(column);
        cells.next().is_some_and(|first| cells.any(|other| other != first))
    };
    if candidates.iter().any(varies)
        && candidates.iter().any(|&column| draft.holds(column) == Content::Dates)
    {
        candidates.retain(varies);
    }
    single(draft, &candidates, undated)
}

/// Where each column of `dates` has series of its own to one side, takes them all, and returns
/// which of them each of the `series` goes with.
pub(super) fn paired(
    draft: &mut Draft,
    dates: &[usize],
    series: &[usize],
) -> Option<(Vec<When>, Vec<usize>)> {
    let stated = draft.stated(Role::Date);
    let dates = if stated.is_empty() { dates } else { &stated };
    let dates_come_first = dates.first()? < series.first()?;
    let group = |&column: &usize| {
        let before = dates.partition_point(|&date| date < column);
        if dates_come_first { before - 1 } else { before }
    };
    let pairing: Vec<usize> = series.iter().map(group).collect();
    let mut groups = pairing.clone();
    groups.dedup();
    if dates.len() < 2 || !groups.into_iter().eq(0..dates.len()) {
        return None;
    }
    let side = if dates_come_first { "right" } else { "left" };
    let mut whens = Vec::new();
    for &column in dates {
        draft.take(column, Role::Date, format!("it holds the dates of the series to its {side}"));
        whens.push(When::Columns(DateColumns::one(draft, column)));
    }
    Some((whens, pairing))
}

/// The one date in the rows above the data or in the sheet's name, with its evidence.
fn title_date(draft: &Draft) -> Result<Option<(Date, String)>> {
    let body = draft.body;
    let is_of_file = |row: &&Row| {
        row.filled().any(|text| {
            mentions(
                text,
                &["exported", "created", "generated", "printed", "downloaded", "erstellt"],
            )
        })
    };
    let titles = body
        .preamble()
        .iter()
        .filter(|row| !is_of_file(row))
        .flat_map(Row::filled)
        .chain(body.table.sheet.as_deref());
    let mut found: Vec<(Date, &str)> = Vec::new();
    for title in titles.filter(|title| title.len() <= 200) {
        let Some(spelled) = date_within(title) else { continue };
        let [day_first, month_first] = [DateOrder::DayFirst, DateOrder::MonthFirst]
            .map(|order| spelled.resolve(Reading::past(order)));
        let is_day_first =
            matches!(spelled, Spelled::Either { dotted: true, .. }) || title.contains('_');
        let date = match (day_first, month_first, body.reader.date_order) {
            (Some(_), Some(other), Some(DateOrder::MonthFirst)) => Some(other),
            (Some(date), Some(other), None) if date != other && !is_day_first => {
                let cause = format!("the date in {} is ambiguous", quoted(title));
                return Err(Error::new(&draft.plan.file, cause).settled_by(Setting::DateOrder));
            }
            _ => day_first.or(month_first),
        };
        found.extend(
            date.filter(|date| found.iter().all(|known| known.0 != *date))
                .map(|date| (date, title)),
        );
    }
    match found[..] {
        [] => Ok(None),
        [(date, title)] => Ok(Some((date, format!("as {} shows", quoted(title))))),
        _ => {
            let dates: Vec<String> = found.iter().map(|known| known.0.to_string()).collect();
            let cause =
                format!("this is one curve, and its date could be any of {}", some_of(&dates));
            Err(Error::new(&draft.plan.file, cause).asking(Setting::Date, dates))
        }
    }
}

/// A whole day in a text such as "Rates as of 31 Dec 2024" or `EUR_31_12_2024_SWP`.
fn date_within(text: &str) -> Option<Spelled> {
    let is_day = |spelled: &Spelled| !matches!(spelled, Spelled::Period { .. });
    let joint = if text.contains('.') { "." } else { "-" };
    let has_year =
        |parts: &&[&str]| parts.iter().any(|part| part.len() == 4 && part.starts_with(['1', '2']));
    let within = || {
        let tokens = tokens(text, false);
        tokens
            .windows(3)
            .filter(has_year)
            .find_map(|parts| Spelled::written(&parts.join(joint)).filter(is_day))
    };
    Spelled::written(text).or_else(within)
}
