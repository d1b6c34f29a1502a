//! The roles of the columns in a table of rates.

use tenorline_curves::{Date, MAX_YEARS};

use super::context::{names_families, qualify_by_header_rows, take_families};
use super::label::{Label, is_no_yield};
use super::outline::MATURITY;
use super::vocabulary::Terms;
use super::when::{self, When};
use crate::choices::MaturityUnit;
use crate::error::{Error, Result, Setting};
use crate::plan::account::Content;
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::is_named;
use crate::publishers::Layout;
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::date::is_date_header;
use crate::values::meaning::Meaning;
use crate::values::name::is_same;
use crate::values::number::is_number;

const VALUES: &[&str] = &[
    "value", "rate", "rates", "yield", "yields", "wert", "zins", "zinssatz", "rendite", "zero",
    "par", "spot",
];

/// A column of values.
pub(super) struct Values {
    pub column: usize,
    /// What its header says. In a long table the rows say more.
    pub label: Label,
    /// Which of the table's dates it goes with.
    pub when: usize,
}

pub(super) struct Shape {
    pub whens: Vec<When>,
    pub values: Vec<Values>,
    /// In a long table, the column that gives each row's maturity or code.
    pub key: Option<usize>,
    /// The column that gives its unit.
    pub key_unit: Option<usize>,
    /// The columns that tell one curve's rows from another's.
    pub families: Vec<usize>,
}

impl Shape {
    /// `undated` is the date for a single curve that has none.
    pub(super) fn plan(
        draft: &mut Draft,
        layout: Option<&Layout>,
        undated: Option<Date>,
    ) -> Result<Self> {
        let labels = header_labels(draft);
        let mut dates = when::candidates(draft, &labels);
        let is_wide = labels.iter().any(|label| label.meaning.is_usable());
        let Some(key) = take_key(draft, &dates, is_wide, layout)? else {
            return Self::wide(draft, labels, dates, undated);
        };
        // Beside tenors, the day on which each matures is not the curve's date.
        let key_unit = take_key_unit(draft, key);
        dates.retain(|&column| column != key && !when::are_maturity_dates(draft.body, column, key));
        let whens = vec![when::single(draft, &dates, undated)?];
        let column = take_values(draft)?;
        if draft.plan.columns[column].maturity.is_some() {
            let cause = format!(
                "{} gives each row its maturity, so {} has none of its own; leave that statement out",
                draft.shown(key),
                draft.shown(column)
            );
            return Err(draft.body.column_error(column, cause));
        }
        let is_coded = has_whole_codes(draft, key);
        let families = take_families(draft, is_coded);
        let mut label = Label::new(Meaning::Unknown);
        label.terms = Terms::of(draft.name(column));
        Ok(Self {
            whens,
            values: vec![Values { column, label, when: 0 }],
            key: Some(key),
            key_unit,
            families,
        })
    }

    fn wide(
        draft: &mut Draft,
        mut labels: Vec<Label>,
        dates: Vec<usize>,
        undated: Option<Date>,
    ) -> Result<Self> {
        let is_free = |column: usize| dates.binary_search(&column).is_err();
        let mut columns =
            draft.open(|column| is_free(column) && labels[column].meaning.is_usable());
        columns.extend(draft.stated(Role::Rate));
        columns.sort_unstable();
        let (whens, pairing) = match when::paired(draft, &dates, &columns) {
            Some(paired) => paired,
            None => (vec![when::of_wide_table(draft, dates, undated)?], vec![0; columns.len()]),
        };
        qualify_by_header_rows(draft.body, &columns, &mut labels);
        let families = take_families(draft, false);
        for column in draft.open(|column| draft.holds(column) != Content::Nothing) {
            match labels[column].meaning {
                Meaning::NoYield(reason) => draft.leave(column, reason),
                _ if draft.holds(column) == Content::Numbers => draft.leave(column, NO_MATURITY),
                _ => {}
            }
        }
        let values = columns.into_iter().zip(pairing);
        let values =
            values.map(|(column, when)| Values { column, label: labels[column].clone(), when });
        Ok(Self { whens, values: values.collect(), key: None, key_unit: None, families })
    }
}

pub(super) const NO_MATURITY: &str = "no maturity such as 10Y in the name";

/// What each column's header says, or the user says for it.
fn header_labels(draft: &Draft) -> Vec<Label> {
    let body = draft.body;
    let header = |column: usize| body.header().map_or(Cell::default(), |row| row.cell(column));
    let is_date_or_ticker = |column: usize| {
        let lends_label =
            header(column + 1).text.is_empty() && column + 1 < draft.plan.columns.len();
        lends_label || is_date_header(header(column).text) || column == 0
    };
    let label = |column: usize| match draft.plan.columns[column].maturity {
        Some(years) => Label::stated(years),
        // Bloomberg writes a ticker above its dates, and nothing above its values.
        None if header(column).text.is_empty()
            && column > 0
            && draft.holds(column - 1) == Content::Dates =>
        {
            Label::read(header(column - 1))
        }
        None if draft.holds(column) == Content::Dates && is_date_or_ticker(column) => {
            Label::new(Meaning::Unknown)
        }
        None => Label::read(header(column)),
    };
    let mut labels: Vec<Label> = (0..draft.plan.columns.len()).map(label).collect();
    let short = || {
        (0..labels.len())
            .filter_map(|column| Some((column, Meaning::of_short_parameter(header(column).text)?)))
    };
    if short().count() >= 4 {
        for (column, parameter) in short().collect::<Vec<_>>() {
            labels[column] = Label::new(parameter);
        }
    }
    let has_bare = labels.iter().any(|label| matches!(label.meaning, Meaning::Bare(_)));
    if body.reader.maturity_unit.is_some() && !has_bare {
        for (column, label) in labels.iter_mut().enumerate() {
            if label.meaning == Meaning::Unknown
                && draft.holds(column) == Content::Numbers
                && let Some(numbered) = Label::numbered(draft.name(column))
            {
                *label = numbered;
            }
        }
    }
    labels
}

fn has_whole_codes(draft: &Draft, column: usize) -> bool {
    draft.holds(column) == Content::Text
        && draft
            .body
            .mostly(column, |cell| Label::read(cell).published.is_some_and(|own| own.is_certain))
}

/// In a long table, takes the column that says which series a row belongs to.
fn take_key(
    draft: &mut Draft,
    dates: &[usize],
    is_wide: bool,
    layout: Option<&Layout>,
) -> Result<Option<usize>> {
    let body = draft.body;
    let is_text = |column: usize| draft.holds(column) == Content::Text;
    let is_stated = |cell: Cell| draft.unplaced.iter().any(|own| is_same(&own.name, cell.text));
    let has_labels = |column: usize| {
        let says = |cell: Cell| !is_number(cell) && Label::read(cell).meaning != Meaning::Unknown;
        is_text(column) && (body.mostly(column, says) || body.cells(column).any(is_stated))
    };
    let has_name = |column: usize| {
        let name = body.name(column);
        let is_undated_time = dates.is_empty() && is_named(name, &["time", "t", "year"]);
        let holds_counts =
            is_text(column) || draft.holds(column) == Content::Numbers && !dates.contains(&column);
        let holds_units = body.mostly(column, |cell| MaturityUnit::of_word(cell.text).is_some());
        holds_counts
            && !holds_units
            && (is_named(name, MATURITY) || is_undated_time)
            && !name.contains(|c: char| c.is_ascii_digit())
    };
    let named = draft.open(|column| {
        has_name(column) && !(is_wide && Meaning::of_parameter(body.name(column)).is_some())
    });
    let named_labels = named.iter().any(|&column| has_labels(column));
    let (candidates, evidence) = if is_wide && !named_labels {
        (Vec::new(), "")
    } else if let Some(&coded) = draft.open(|column| has_whole_codes(draft, column)).first() {
        (vec![coded], "it holds a publisher's codes")
    } else if layout.is_some_and(|layout| layout.has_curve_in_each_column) {
        let first =
            draft.open(|column| draft.holds(column) == Content::Numbers).into_iter().take(1);
        (first.collect(), "by the publisher's layout")
    } else {
        let is_family = |column: usize| !named.is_empty() && names_families(body.name(column));
        let mut candidates = draft.open(|column| has_labels(column) && !is_family(column));
        let evidence = if candidates.is_empty() { BY_NAME } else { "it holds maturities" };
        let others: Vec<usize> =
            named.iter().copied().filter(|column| !candidates.contains(column)).collect();
        candidates.extend(others);
        (candidates, evidence)
    };
    let candidates = without_twins(draft, candidates);
    draft.choose(Role::Maturity, &candidates, evidence)
}

/// Keeps only the first of the `candidates`, if the others give its maturities in another form.
fn without_twins(draft: &mut Draft, candidates: Vec<usize>) -> Vec<usize> {
    let Some((&first, others)) = candidates.split_first() else { return candidates };
    let readings = |cell: Cell| match Label::read(cell).meaning {
        Meaning::Rate(years) => vec![years],
        Meaning::Bare(count) => [MaturityUnit::Years, MaturityUnit::Months, MaturityUnit::Days]
            .map(|unit| unit.years(count))
            .into(),
        _ => Vec::new(),
    };
    let agrees = |&other: &usize| {
        draft.body.sample().all(|row| {
            let (own, others) = (readings(row.cell(first)), readings(row.cell(other)));
            let is_near = |years: &f64| {
                others.iter().any(|other| (years - other).abs() < 0.02 + 0.03 * years)
            };
            own.is_empty() || own.iter().any(is_near)
        })
    };
    if !draft.stated(Role::Maturity).is_empty() || !others.iter().all(agrees) {
        return candidates;
    }
    for &other in others {
        draft.leave(other, format!("the same maturities as {}", draft.shown(first)));
    }
    vec![first]
}

/// In a long table, takes the column of rates.
fn take_values(draft: &mut Draft) -> Result<usize> {
    let body = draft.body;
    draft.state_value_column(Role::Rate);
    let numeric = draft.open(|column| {
        let name = body.name(column);
        let is_nameless = name.is_empty() && body.header().is_some() && body.width() > 2;
        draft.holds(column) == Content::Numbers && !is_nameless && !is_date_header(name)
    });
    let candidates: Vec<usize> =
        numeric.iter().copied().filter(|&column| !is_no_yield(body.name(column))).collect();
    let usual: Vec<usize> =
        candidates.iter().copied().filter(|&column| is_named(body.name(column), VALUES)).collect();
    let (chosen, evidence) = match (&usual[..], &candidates[..]) {
        _ if !draft.stated(Role::Rate).is_empty() => (Vec::new(), ""),
        (&[only], _) if body.reader.value_column.is_none() => (vec![only], BY_NAME),
        (_, &[only]) => (vec![only], "no other column can hold the rates"),
        (_, []) if numeric.is_empty() => return Err(draft.lacking(Role::Rate)),
        (_, []) => {
            let cause = format!(
                "the names of {} say that they are no nominal yields",
                draft.all_shown(&numeric)
            );
            return Err(body
                .column_error(numeric[0], cause)
                .asking(Setting::ValueColumn, body.choices(&numeric)));
        }
        _ => {
            let cause = format!(
                "the values could be in any of the columns {}",
                draft.all_shown(&candidates)
            );
            let error = body.column_error(candidates[0], cause);
            return Err(error.asking(Setting::ValueColumn, body.choices(&candidates)));
        }
    };
    draft.choose(Role::Rate, &chosen, evidence)?.ok_or_else(|| draft.lacking(Role::Rate))
}

/// Takes the column that gives the unit of each number in the `key`, as in `3,MO`.
fn take_key_unit(draft: &mut Draft, key: usize) -> Option<usize> {
    let body = draft.body;
    let is_likely = |column: usize| {
        column == key + 1 && !is_named(body.name(column), &["freq", "frequency"])
            || is_named(body.name(column), &["unit", "units", "einheit"])
    };
    let mut candidates = [draft.stated(Role::Unit), draft.open(is_likely)].concat().into_iter();
    let has_units =
        |&column: &usize| body.mostly(column, |cell| MaturityUnit::of_word(cell.text).is_some());
    let column = candidates.find(has_units).filter(|_| draft.holds(key) == Content::Numbers)?;
    draft.take(column, Role::Unit, "it names units of time");
    Some(column)
}

/// Fails if `years` are no maturity that the library takes. `place` turns a cause into an error.
pub(super) fn check_maturity(years: f64, place: impl Fn(String) -> Error) -> Result<()> {
    if years > 0.0 && years <= MAX_YEARS {
        return Ok(());
    }
    Err(place(format!(
        "a maturity of {years} years is not above 0 and within the limit of {MAX_YEARS}"
    )))
}
