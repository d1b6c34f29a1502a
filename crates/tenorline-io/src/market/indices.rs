//! From a row's name of an index to the index, with the row's conventions.

use std::collections::HashMap;

use tenorline_instruments::{Calendar, DayCount, RateIndex, Tenor};

use super::conventions::{ConventionColumns, Trade};
use super::{filled, missing, row_error, spellings};
use crate::cells::row::Row;
use crate::columns::names::name;
use crate::error::{Error, Result, Setting, quoted};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::plan::header::Field;
use crate::role::Role;
use crate::values::name::{is_same, key};

pub(super) const INDEX: Field =
    Field::new(Role::Index, &["index", "curve", "benchmark"]).holding(Content::Text);

const BUILT_IN: &str =
    "SOFR, FEDFUNDS, ESTR, SARON, SONIA, EURIBOR1M, EURIBOR3M, EURIBOR6M or EURIBOR12M";

/// The index of this `name` among those that are `known`, or else the built-in one.
pub(super) fn find(name: &str, known: &[RateIndex]) -> Option<RateIndex> {
    let among_known = |name: &str| known.iter().find(|own| is_same(own.name(), name)).cloned();
    among_known(name).or_else(|| {
        let built_in: RateIndex = name.parse().ok()?;
        Some(among_known(built_in.name()).unwrap_or(built_in))
    })
}

/// What is wrong with a name that [`find`] does not know.
pub(super) fn unknown(known: &[RateIndex]) -> String {
    let own = known.iter().filter(|index| index.name().parse::<RateIndex>().is_err());
    let names: String = own.map(|index| format!("{index}, ")).collect();
    format!("is no known index, as {names}{BUILT_IN} is")
}

/// The error for a table without a column of indices. It offers only the columns that name one.
fn no_index(draft: &Draft, known: &[RateIndex]) -> Error {
    let names_one = |column| draft.body.cells(column).any(|cell| find(cell.text, known).is_some());
    let error = draft.lacking(Role::Index);
    match draft.open(names_one)[..] {
        [] => {
            let cause =
                format!("no column gives each row's index; add one headed index, with {BUILT_IN}");
            Error::new(&draft.plan.file, cause)
        }
        ref columns => error.asking(Setting::Role(Role::Index), draft.body.choices(columns)),
    }
}

/// What a file says to make an index of its own.
#[derive(Clone)]
struct Definition {
    name: String,
    currency: String,
    /// One day for an overnight rate.
    tenor: Tenor,
    calendar: Calendar,
    day_count: DayCount,
}

impl Definition {
    fn index(self) -> tenorline_instruments::Result<RateIndex> {
        let Self { name, currency, tenor, calendar, day_count } = self;
        if tenor == Tenor::days(1) {
            RateIndex::overnight(&name, &currency, calendar, day_count)
        } else {
            RateIndex::term(&name, &currency, tenor, calendar, day_count)
        }
    }
}

pub(super) struct IndexCells<'a> {
    body: &'a Body,
    pub column: usize,
    pub conventions: ConventionColumns<'a>,
    known: &'a [RateIndex],
    /// The file's own indices, by the key of their names, as their first rows define them.
    defined: HashMap<String, Definition>,
    notices: Vec<String>,
}

impl<'a> IndexCells<'a> {
    pub(super) fn take(draft: &mut Draft<'a>, known: &'a [RateIndex]) -> Result<Self> {
        let conventions = ConventionColumns::take(draft)?;
        let column = draft.find(&INDEX)?.ok_or_else(|| no_index(draft, known))?;
        let (defined, notices) = (HashMap::new(), Vec::new());
        Ok(Self { body: draft.body, column, conventions, known, defined, notices })
    }

    pub(super) fn read(&mut self, row: &Row, trade: Trade) -> Result<RateIndex> {
        if filled(row, Some(self.column)).is_none() {
            return Err(missing(self.body, row, self.column, "index"));
        }
        let name = name(self.body, row, self.column)?;
        let index = match find(name, self.known) {
            Some(index) => index,
            None => self.define(row, name)?,
        };
        self.check_identity(row, &index)?;
        let terms = self.conventions.applied(row, index.conventions(), trade)?;
        if terms == *index.conventions() {
            return Ok(index);
        }
        index.with_conventions(|own| *own = terms).map_err(|cause| row_error(self.body, row, cause))
    }

    /// The index that this `row` defines, or an earlier one did.
    fn define(&mut self, row: &Row, name: &str) -> Result<RateIndex> {
        let calendar = self.conventions.read(row, "calendar", spellings::calendar)?;
        let day_count = self.conventions.read(row, "day_count", spellings::day_count)?;
        let definition = match self.defined.get(&key(name)).cloned() {
            Some(first) => Definition {
                calendar: calendar.unwrap_or(first.calendar),
                day_count: day_count.unwrap_or(first.day_count),
                ..first
            },
            None => self.first_definition(row, name, calendar.zip(day_count))?,
        };
        definition.index().map_err(|cause| row_error(self.body, row, cause))
    }

    fn first_definition(
        &mut self,
        row: &Row,
        name: &str,
        days: Option<(Calendar, DayCount)>,
    ) -> Result<Definition> {
        let currency = self.conventions.read(row, "currency", spellings::currency)?;
        let tenor = self.conventions.read(row, "index_tenor", spellings::index_tenor)?;
        let Some((currency, (calendar, day_count))) = currency.zip(days) else {
            let fault = format!(
                "{}; correct it, or define it in this row with the columns currency, calendar and \
                 day_count, and index_tenor for a term rate",
                unknown(self.known)
            );
            return Err(self.body.cell_error(row, self.column, fault));
        };
        let tenor = tenor.unwrap_or(Tenor::days(1));
        let kind = if tenor == Tenor::days(1) {
            "an overnight rate, since no index_tenor says otherwise".into()
        } else {
            format!("a rate for {tenor}")
        };
        self.notices.push(format!(
            "line {} defines {} in {currency} as {kind}",
            row.line,
            quoted(name)
        ));
        let definition = Definition { name: name.into(), currency, tenor, calendar, day_count };
        self.defined.insert(key(name), definition.clone());
        Ok(definition)
    }

    /// A row may repeat its index's currency and tenor, but not change them.
    fn check_identity(&self, row: &Row, index: &RateIndex) -> Result<()> {
        let currency = self.conventions.read(row, "currency", spellings::currency)?;
        let tenor = self.conventions.read(row, "index_tenor", spellings::index_tenor)?;
        let conflict = if let Some(other) = currency.filter(|own| own != index.currency()) {
            format!("the currency of {index} is {}, not {other}", index.currency())
        } else if let Some(other) = tenor.filter(|&own| own != index.tenor()) {
            format!("the tenor of {index} is {}, not {other}", index.tenor())
        } else {
            return Ok(());
        };
        let cause = format!("{conflict}; correct it, or give this index a name of its own");
        Err(row_error(self.body, row, cause))
    }

    pub(super) fn account(mut self, draft: &mut Draft) {
        draft.notices.append(&mut self.notices);
    }
}
