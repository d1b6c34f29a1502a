//! Lengths of time and frequencies, which are numbers only where something gives their unit.

use tenorline_curves::Frequency;
use tenorline_instruments::Tenor;

use super::fillers::is_zeros;
use super::spellings::{Meaning, Words};
use crate::cells::row::Row;
use crate::choices::MaturityUnit;
use crate::error::{Result, Setting};
use crate::market::spellings;
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::maturity::{is_overnight, whole_months};
use crate::values::number::{is_number, small_number};
use crate::values::words::{is_numeral, is_one_of, mentions, numeral_value, tokens};

const FREQUENCIES: [Frequency; 4] =
    [Frequency::Monthly, Frequency::Quarterly, Frequency::Semiannual, Frequency::Annual];

/// A column of tenors.
pub(super) struct Tenors<'a> {
    words: Words<'a, Tenor>,
    /// What a bare number counts.
    unit: Option<MaturityUnit>,
}

impl<'a> Tenors<'a> {
    pub(super) fn find(draft: &mut Draft<'a>, role: Role) -> Result<Self> {
        let (body, words) = (draft.body, Words::find(draft, role)?);
        let Some(column) = words.column() else { return Ok(Self { words, unit: None }) };
        let unit = MaturityUnit::of_header(body.name(column)).or(body.reader.maturity_unit);
        if draft.holds(column) != Content::Numbers {
            return Ok(Self { words, unit });
        }
        let header = draft.shown(column);
        if let Some(unit) = unit {
            draft.plan.decisions.push(format!("The numbers in {header} are {}.", unit.plural()));
        } else if are_mostly_numbers(body, column) {
            let cause = format!("the numbers in {header} may be months or years");
            return Err(body.column_error(column, cause).settled_by(Setting::MaturityUnit));
        }
        Ok(Self { words, unit })
    }

    /// A zero needs no unit where it `may_be_filler`.
    #[inline(always)]
    pub(super) fn read(&mut self, row: &Row, may_be_filler: bool) -> Result<Option<Tenor>> {
        let Some(column) = self.words.column() else { return Ok(None) };
        if may_be_filler && is_zeros(row.bytes(column)) {
            return Ok(Some(Tenor::months(0)));
        }
        self.words.read(row, |text| tenor(text, self.unit))
    }
}

/// Zeros do not count, since they may be fillers.
fn are_mostly_numbers(body: &Body, column: usize) -> bool {
    let cells = body.cells(column).filter(|cell| !is_zeros(cell.text.as_bytes()));
    2 * cells.clone().filter(|cell| is_number(*cell)).count() > cells.count()
}

fn tenor(text: &str, unit: Option<MaturityUnit>) -> Meaning<Tenor> {
    let tenor = match (small_number(Cell::new(text)), unit) {
        (Some(count), Some(unit)) => counted(count, unit),
        (Some(_), None) => return Err("has no unit; write a tenor, such as 60M or 5Y".into()),
        (None, _) => with_unit(text),
    };
    let fault = "is no tenor; write whole days, weeks, months or years, such as 60M or 5Y";
    tenor.map(Some).ok_or_else(|| fault.into())
}

/// The tenor in a text such as `18M` or `1.5 years`.
pub(super) fn with_unit(text: &str) -> Option<Tenor> {
    if is_overnight(text) {
        return Some(Tenor::days(1));
    }
    match tokens(text, true)[..] {
        [count, unit] if is_numeral(text) && text.ends_with(unit) => {
            counted(numeral_value(count)?, MaturityUnit::of_word(unit)?)
        }
        _ => text.parse().ok(),
    }
}

fn counted(count: f64, unit: MaturityUnit) -> Option<Tenor> {
    let whole = |count: f64| {
        let fits = (0.0..=f64::from(u16::MAX)).contains(&count);
        (fits && (count - count.round()).abs() < 1e-9).then_some(count.round() as u16)
    };
    match unit {
        MaturityUnit::Days => whole(count).map(Tenor::days),
        MaturityUnit::Weeks => whole(count).map(Tenor::weeks),
        MaturityUnit::Months => whole(count).map(Tenor::months),
        MaturityUnit::Years => whole(12.0 * whole_months(count)).map(Tenor::months),
    }
}

/// What a bare number in a column of frequencies counts.
#[derive(Clone, Copy)]
enum Counts {
    PaymentsInYear,
    Period(MaturityUnit),
}

/// A column that says how often contracts pay.
pub(super) struct Frequencies<'a> {
    words: Words<'a, Frequency>,
    counts: Option<Counts>,
}

impl<'a> Frequencies<'a> {
    pub(super) fn find(draft: &mut Draft<'a>) -> Result<Self> {
        let words = Words::find(draft, Role::Frequency)?;
        let header = words.column().map_or("", |column| draft.name(column));
        let counts = if mentions(header, &["per year", "a year", "payments year", "pa", "p a"]) {
            Some(Counts::PaymentsInYear)
        } else {
            MaturityUnit::of_header(header).map(Counts::Period)
        };
        Ok(Self { words, counts })
    }

    #[inline(always)]
    pub(super) fn read(&mut self, row: &Row) -> Result<Option<Frequency>> {
        self.words.read(row, |text| frequency(text, self.counts))
    }
}

fn frequency(text: &str, counts: Option<Counts>) -> Meaning<Frequency> {
    if is_one_of(text, &["at maturity", "maturity", "once", "bullet", "zero", "endfällig"]) {
        return Ok(None);
    }
    let period = match (small_number(Cell::new(text)), counts) {
        (Some(count), Some(Counts::PaymentsInYear)) => counted(12.0 / count, MaturityUnit::Months),
        (Some(count), Some(Counts::Period(unit))) => counted(count, unit),
        (Some(_), None) => {
            let fault = "may count months or payments; write a tenor such as 3M, or head the \
                         column \"frequency (months)\" or \"frequency (per year)\"";
            return Err(fault.into());
        }
        (None, _) if text.contains(|c: char| c.is_ascii_digit()) => with_unit(text),
        (None, _) => in_words(text).map(Tenor::from),
    };
    let frequency = FREQUENCIES.into_iter().find(|&known| Some(Tenor::from(known)) == period);
    let fault = "is no frequency; write 1M, 3M, 6M, 12M or at maturity";
    frequency.map(Some).ok_or_else(|| fault.into())
}

fn in_words(text: &str) -> Option<Frequency> {
    let further: &[(_, &[&str])] = &[
        (Frequency::Monthly, &["monatlich"]),
        (Frequency::Quarterly, &["vierteljährlich"]),
        (Frequency::Semiannual, &["half yearly", "halbjährlich"]),
        (Frequency::Annual, &["y", "jährlich"]),
    ];
    spellings::frequency(text).ok().or_else(|| spellings::among(text, further))
}
