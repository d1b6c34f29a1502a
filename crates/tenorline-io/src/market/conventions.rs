//! The columns by which a row defines its index or overrides its conventions.

use tenorline_instruments::{IndexConventions, RateObservation};

use super::{filled, row_error, spellings};
use crate::cells::row::Row;
use crate::error::{Result, Setting};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::is_named;
use crate::role::Role;
use crate::values::words::{is_one_of, mentions};

/// Each column's documented name, and the other headers that it may have.
const COLUMNS: [(&str, &[&str]); 16] = [
    ("currency", &["ccy"]),
    ("index_tenor", &[]),
    ("spot_lag", &["spot days", "settlement days"]),
    ("payment_lag", &["pay lag", "payment delay"]),
    ("fixing_lag", &["fixing days"]),
    ("calendar", &[]),
    ("fixing_calendar", &[]),
    ("rule", &["business day rule", "business day convention"]),
    ("month_end", &["end of month", "eom"]),
    ("day_count", &["floating day count", "float day count", "floating dc", "float dc"]),
    ("fixed_day_count", &["fixed dc", "fixed dcc", "fixed basis"]),
    ("fixed_frequency", &["fixed freq"]),
    ("floating_frequency", &["float frequency", "floating freq", "float freq"]),
    ("lookback", &[]),
    ("observation_shift", &[]),
    ("lockout", &["rate cutoff"]),
];

/// Words by which another header seems to give a convention.
const SIGNS: &[&str] = &[
    "frequency",
    "freq",
    "daycount",
    "dc",
    "dcc",
    "lag",
    "calendar",
    "holidays",
    "lookback",
    "stub",
];

/// Which of an index's two month-end rules a row's `month_end` sets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trade {
    Swap,
    SinglePeriod,
}

pub(super) struct ConventionColumns<'a> {
    body: &'a Body,
    /// Those that the table has, under their documented names.
    columns: Vec<(&'static str, usize)>,
}

impl<'a> ConventionColumns<'a> {
    pub(super) fn take(draft: &mut Draft<'a>) -> Result<Self> {
        let mut columns = Vec::new();
        for (name, others) in COLUMNS {
            let spaced = name.replace('_', " ");
            let is_it = |header| is_one_of(header, &[&spaced]) || is_one_of(header, others);
            match draft.open(|column| is_it(draft.name(column)))[..] {
                [] => {}
                [column] => {
                    draft.take(column, Role::Convention, BY_NAME);
                    columns.push((name, column));
                }
                ref several => {
                    let cause =
                        format!("{} both give the {name}; remove one", draft.all_shown(several));
                    return Err(draft.body.column_error(several[0], cause));
                }
            }
        }
        check_none_is_left(draft)?;
        Ok(Self { body: draft.body, columns })
    }

    /// The cells of a `row` that are not blank, under their documented names.
    pub(super) fn stated(&self, row: &Row) -> Vec<(&'static str, String)> {
        let text = |&(name, column)| Some((name, filled(row, Some(column))?.to_owned()));
        self.columns.iter().filter_map(text).collect()
    }

    /// The value in the column of this documented `name`, if there is one.
    pub(super) fn read<T>(
        &self,
        row: &Row,
        name: &str,
        parse: fn(&str) -> Result<T, &'static str>,
    ) -> Result<Option<T>> {
        let Some(&(_, column)) = self.columns.iter().find(|(own, _)| *own == name) else {
            return Ok(None);
        };
        filled(row, Some(column)).map(parse).transpose().map_err(|requirement| {
            self.body.cell_error(row, column, format!("is no {name}, which must be {requirement}"))
        })
    }

    /// The index's `own` conventions, with those that the `row` overrides.
    pub(super) fn applied(
        &self,
        row: &Row,
        own: &IndexConventions,
        trade: Trade,
    ) -> Result<IndexConventions> {
        use spellings::{business_days, calendar, day_count, frequency, rule, yes_or_no};
        let mut terms = own.clone();
        self.set(row, "spot_lag", business_days, &mut terms.spot_lag)?;
        self.set(row, "payment_lag", business_days, &mut terms.payment_lag)?;
        self.set(row, "fixing_lag", business_days, &mut terms.fixing_lag)?;
        self.set(row, "calendar", calendar, &mut terms.calendar)?;
        self.set(row, "fixing_calendar", calendar, &mut terms.fixing_calendar)?;
        self.set(row, "rule", rule, &mut terms.rule)?;
        self.set(row, "day_count", day_count, &mut terms.day_count)?;
        self.set(row, "fixed_day_count", day_count, &mut terms.fixed_day_count)?;
        self.set(row, "fixed_frequency", frequency, &mut terms.fixed_frequency)?;
        self.set(row, "floating_frequency", frequency, &mut terms.floating_frequency)?;
        let month_end = match trade {
            Trade::Swap => &mut terms.month_end,
            Trade::SinglePeriod => &mut terms.deposit_month_end,
        };
        self.set(row, "month_end", yes_or_no, month_end)?;
        terms.observation = self.observation(row, own.observation)?;
        Ok(terms)
    }

    fn set<T>(
        &self,
        row: &Row,
        name: &str,
        parse: fn(&str) -> Result<T, &'static str>,
        convention: &mut T,
    ) -> Result<()> {
        if let Some(value) = self.read(row, name, parse)? {
            *convention = value;
        }
        Ok(())
    }

    fn observation(&self, row: &Row, own: RateObservation) -> Result<RateObservation> {
        let lookback = self.read(row, "lookback", spellings::business_days)?;
        let lockout = self.read(row, "lockout", spellings::business_days)?;
        let shift = self.read(row, "observation_shift", Shift::spelled)?;
        if lookback.is_none() && lockout.is_none() && shift.is_none() {
            return Ok(own);
        }
        let days = lookback.unwrap_or(own.lookback_days());
        let observation = match shift {
            None if own.is_shifted() => RateObservation::shift(days),
            None | Some(Shift::No) => RateObservation::lookback(days),
            Some(Shift::Yes) if days > 0 => RateObservation::shift(days),
            Some(Shift::By(shift)) if lookback.is_none_or(|days| days == 0 || days == shift) => {
                RateObservation::shift(shift)
            }
            Some(_) => {
                let cause = "the observation_shift does not fit the lookback; give it as a number \
                             of days alone, or as yes beside a lookback";
                return Err(row_error(self.body, row, cause));
            }
        };
        Ok(observation.with_lockout(lockout.unwrap_or(own.lockout_days())))
    }
}

/// Fails if a column seems to give a convention that would be passed over.
fn check_none_is_left(draft: &Draft) -> Result<()> {
    let seems_one = |column: usize| {
        let header = draft.name(column);
        draft.holds(column) != Content::Nothing
            && (mentions(header, SIGNS) || is_named(header, &["day count"]))
    };
    let Some(&column) = draft.open(seems_one).first() else { return Ok(()) };
    let cause = format!(
        "{} seems to give a convention, but none has that header; rename it, as to \
         fixed_frequency, fixed_day_count, payment_lag or calendar",
        draft.shown(column)
    );
    let error = draft.body.column_error(column, cause);
    Err(error.asking(Setting::Role(Role::Ignore), draft.body.choices(&[column])))
}

/// What a cell of `observation_shift` says.
enum Shift {
    No,
    /// By the days of the lookback.
    Yes,
    By(u8),
}

impl Shift {
    fn spelled(text: &str) -> Result<Self, &'static str> {
        match (spellings::business_days(text), spellings::yes_or_no(text)) {
            (Ok(0), _) | (Err(_), Ok(false)) => Ok(Self::No),
            (Ok(days), _) => Ok(Self::By(days)),
            (Err(_), Ok(true)) => Ok(Self::Yes),
            (Err(_), Err(_)) => Err("a number of business days, or yes or no"),
        }
    }
}
