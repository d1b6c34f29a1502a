//! Files of index returns.

use std::collections::{BTreeMap, HashMap};

use tenorline_curves::Month;
use tenorline_instruments::BondIndex;

use crate::cells::row::Row;
use crate::choices::MaturityUnit;
use crate::columns::dates::Dates;
use crate::columns::names::{NameCells, check_room};
use crate::columns::rates::{ColumnUnit, RateCells};
use crate::error::{Error, Result, Setting, over_limit};
use crate::plan::account::{Content, Read, grouped};
use crate::plan::body::Body;
use crate::plan::dates::{self, DateColumns};
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::Field;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::words::mentions;

const NAME: Field =
    Field::new(Role::Name, &["index", "name", "rating", "series", "asset", "instrument", "id"]);
const RETURN: &[&str] = &["return", "returns", "ret", "rendite"];
const DURATION: &[&str] = &["duration", "durations", "dur", "moddur"];
/// Words of a header that are no part of an index's name.
const FILLERS: &[&str] = &[
    "total", "monthly", "modified", "mod", "years", "pct", "percent", "in", "bp", "bps", "decimal",
    "months", "yrs",
];
const MOST_INDICES: usize = 1000;

/// The columns by which the header is found.
pub(crate) const HEADER: &[&[&str]] = &[dates::NAMES, DURATION];

/// The columns of one index, or in a long table of all.
struct Pair {
    name: String,
    returns: usize,
    durations: usize,
    duration_unit: MaturityUnit,
}

#[derive(Clone, Copy, PartialEq)]
struct Observation {
    total_return: f64,
    duration: f64,
}

impl Reader {
    /// Reads monthly total returns and modified durations of bond indices. A long table has the
    /// columns `month`, `index`, `return` and `duration`. A wide one has `month` and a pair such as
    /// `AA return` and `AA duration` for each index. Returns are in percent, as rates are.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, a return lacks its duration, or a month occurs twice.
    pub fn bond_indices(&self, source: &Source) -> Result<Read<Vec<BondIndex>>> {
        let body = Body::open(source, self, HEADER)?;
        let mut draft = Draft::new(&body, Kind::Indices)?;
        draft.check_statements()?;
        draft.state_value_column(Role::Return);
        let when = DateColumns::require(&mut draft)?;
        let pairs = take_pairs(&mut draft)?;
        let name_column = if pairs.len() == 1 { draft.find(&NAME)? } else { None };
        let mut cells = RateCells::new(&mut draft)?;
        let units: Vec<ColumnUnit> =
            pairs.iter().map(|pair| cells.unit_of(pair.returns, None)).collect();
        let mut values: Vec<usize> =
            pairs.iter().flat_map(|pair| [pair.returns, pair.durations]).collect();
        values.sort_unstable();

        let (mut dates, mut names) = (Dates::new(&body, [when]), NameCells::new(&body));
        let mut observed: BTreeMap<(usize, Month), Observation> = BTreeMap::new();
        draft.each_record(when.main(), &values, |row| dates.read(row, when), |row, date| {
            for (number, (pair, &unit)) in pairs.iter().zip(&units).enumerate() {
                if pair.returns >= row.len() {
                    break;
                }
                let Some(observation) = pair.read(&body, row, &mut cells, unit)? else { continue };
                let number = name_column.map_or(Ok(number), |column| names.read(row, column))?;
                check_room(&body, row, observed.len())?;
                let month = Month::of(date);
                if observed.insert((number, month), observation).is_some_and(|old| old != observation) {
                    let cause = format!("this index has two different rows for {month}; the returns must be monthly");
                    return Err(body.table.error(row.line, pair.returns, cause));
                }
            }
            Ok(())
        })?;
        dates.account(&mut draft);
        cells.account(&mut draft)?;

        let names = match name_column {
            Some(_) => names.finish()?,
            None => pairs.into_iter().map(|pair| pair.name).collect(),
        };
        draft.finish(indices(&names, observed).map_err(|cause| source.error(cause))?)
    }
}

impl Pair {
    fn read(
        &self,
        body: &Body,
        row: &Row,
        cells: &mut RateCells,
        unit: ColumnUnit,
    ) -> Result<Option<Observation>> {
        let total_return = cells.read_rate(row, self.returns, unit)?;
        match (total_return, cells.read_plain(row, self.durations)?) {
            (Some(total_return), Some(duration)) => {
                Ok(Some(Observation { total_return, duration: self.duration_unit.years(duration) }))
            }
            (Some(_), None) => {
                let cause = "this return has no duration; give one, or empty the return";
                Err(body.table.error(row.line, self.durations, cause))
            }
            (None, _) => Ok(None),
        }
    }
}

/// The indices in the order of their names.
fn indices(
    names: &[String],
    observed: BTreeMap<(usize, Month), Observation>,
) -> Result<Vec<BondIndex>, String> {
    let mut by_name: BTreeMap<&str, Vec<(Month, f64, f64)>> = BTreeMap::new();
    for ((number, month), Observation { total_return, duration }) in observed {
        by_name.entry(&names[number]).or_default().push((month, total_return, duration));
    }
    if by_name.is_empty() {
        return Err("the file holds no return".into());
    }
    let index = |(name, months)| BondIndex::new(name, months).map_err(|cause| cause.to_string());
    by_name.into_iter().map(index).collect()
}

/// Pairs each column of durations with the returns whose header has the same other words, in the
/// order of the returns.
fn take_pairs(draft: &mut Draft) -> Result<Vec<Pair>> {
    let named = |names: &'static [&str]| draft.open(|column| mentions(draft.name(column), names));
    let stated_or = |role: Role, usual: Vec<usize>| {
        Some(draft.stated(role)).filter(|stated| !stated.is_empty()).unwrap_or(usual)
    };
    let durations = stated_or(Role::Duration, named(DURATION));
    let has_numbers =
        |column: usize| draft.holds(column) != Content::Text && !draft.name(column).is_empty();
    let mut others = stated_or(Role::Return, draft.open(has_numbers));
    others.retain(|column| !durations.contains(column));
    if durations.is_empty() {
        return Err(draft.lacking(Role::Duration));
    } else if durations.len() > MOST_INDICES {
        return Err(Error::new(
            &draft.plan.file,
            over_limit("the table is", MOST_INDICES, "indices"),
        ));
    }

    let by_stem = |columns: &[usize]| {
        grouped(columns.iter().map(|&column| (stem(draft.name(column)).to_lowercase(), column)))
    };
    let returns_by_stem: HashMap<String, Vec<usize>> = by_stem(&others).into_iter().collect();
    let is_stated =
        !draft.stated(Role::Return).is_empty() || !draft.stated(Role::Duration).is_empty();
    let mut pairs = Vec::new();
    for (own_stem, own) in by_stem(&durations) {
        let mut returns = returns_by_stem.get(&own_stem).cloned().unwrap_or_default();
        if returns.is_empty() && durations.len() == 1 && is_stated {
            returns = stated_or(Role::Return, named(RETURN));
        }
        pairs.push(match (&returns[..], &own[..]) {
            (&[returns], &[durations]) => {
                let name =
                    if own_stem.is_empty() { "index".into() } else { stem(draft.name(returns)) };
                let unit = MaturityUnit::of_titles([draft.name(durations)].into_iter());
                Pair {
                    name,
                    returns,
                    durations,
                    duration_unit: unit.unwrap_or(MaturityUnit::Years),
                }
            }
            (_, [_, _, ..]) => return Err(draft.question(Role::Duration, &own)),
            ([], _) => return Err(unpaired(draft, own[0], Role::Return, &others)),
            _ => return Err(draft.question(Role::Return, &returns)),
        });
    }
    pairs.sort_by_key(|pair| pair.returns);
    for pair in &pairs {
        draft.take(pair.returns, Role::Return, BY_NAME);
        draft.take(pair.durations, Role::Duration, BY_NAME);
    }
    match draft.open(|column| mentions(draft.name(column), RETURN)).first() {
        Some(&column) if !is_stated => Err(unpaired(draft, column, Role::Duration, &[])),
        _ => Ok(pairs),
    }
}

/// The error for a `column` without a partner in the `lacking` role, which one of the `others` may be.
fn unpaired(draft: &Draft, column: usize, lacking: Role, others: &[usize]) -> Error {
    let body = draft.body;
    let cause = format!("{} has no column of {lacking}s beside it", draft.shown(column));
    let is_long = draft.open(|column| mentions(draft.name(column), DURATION)).len() <= 1;
    if is_long && !others.is_empty() {
        return body
            .column_error(column, cause)
            .asking(Setting::Role(lacking), body.choices(others));
    }
    let error = body.column_error(column, format!("{cause}; add one"));
    error.asking(Setting::Role(Role::Ignore), body.choices(&[column]))
}

/// The words of a header that name its index.
fn stem(header: &str) -> String {
    let is_name = |word: &&str| {
        let word = word.to_lowercase();
        !word.is_empty() && ![RETURN, DURATION, FILLERS].iter().any(|list| list.contains(&&*word))
    };
    let words = header.split(|c: char| !(c.is_alphanumeric() || c == '+'));
    words.filter(is_name).collect::<Vec<_>>().join(" ")
}
