//! Files of an index's past rates.

use std::collections::BTreeMap;

use tenorline_curves::Date;
use tenorline_instruments::RateIndex;

use super::indices::{find, unknown};
use crate::cells::row::Row;
use crate::choices::Duplicates;
use crate::columns::dates::Dates;
use crate::columns::names::{check_room, name};
use crate::columns::rates::{ColumnUnit, RateCells};
use crate::error::{Error, Result, Setting, counted, quoted};
use crate::plan::account::{Content, Read};
use crate::plan::body::Body;
use crate::plan::dates::{self, DateColumns};
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::{Field, is_named};
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::words::{is_one_of, words};

/// The headers of a column that names each row's index.
pub(super) const NAMES: &[&str] = &["index", "name", "series", "benchmark", "rate type"];
const RATE: Field =
    Field::new(Role::Rate, &["rate", "fixing", "value", "satz"]).holding(Content::Numbers);

/// The columns by which the header is found.
pub(super) const HEADER: &[&[&str]] = &[dates::NAMES, RATE.names, NAMES];

/// The codes of FRED and the Bank of England, where they are not the index's name.
const CODES: [(&str, &str); 3] =
    [("dff", "FEDFUNDS"), ("iudsoia", "SONIA"), ("ecbestrvolwgttrmdmnrt", "ESTR")];

/// A fixing that is further from the one before may be mistyped. SOFR has moved by 2.8 points.
const LARGEST_STEP: f64 = 0.05;

impl Reader {
    /// Reads fixings in percent, each under its fixing date, and returns their indices with them.
    /// An index is taken from those that are `known`, or else is the built-in one.
    ///
    /// A long table has `index`, `date` and `rate`, and a wide one a column named for each index.
    /// A table of `date` and `rate` is of the index that [`Self::family`] names, or else its file's
    /// name, or else of the only known one. Among several indices, [`Self::family`] chooses.
    ///
    /// A row on a day when the index does not fix is left out if it repeats the rate before it.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, an index is unknown or not named, a date has two
    /// rates, or there is a new rate on a day when the index does not fix.
    pub fn fixings(&self, source: &Source, known: &[RateIndex]) -> Result<Read<Vec<RateIndex>>> {
        let body = Body::open(source, self, HEADER)?;
        let mut draft = Draft::new(&body, Kind::Fixings)?;
        draft.check_statements()?;
        draft.state_value_column(Role::Rate);
        let when = DateColumns::require(&mut draft)?;
        let mut cells = RateCells::new(&mut draft)?;
        let naming = Naming::new(source, &body, known)?;
        let columns = naming.take_columns(&mut draft, &mut cells)?;
        let values: Vec<usize> = columns.iter().map(|own| own.rates).collect();

        let (mut dates, mut gathered) = (Dates::new(&body, [when]), Gathered::default());
        let read_fixings = |row: &Row, date| {
            for column in &columns {
                match naming.index_of(row, column)? {
                    Some(index) => {
                        let rate = cells.read_rate(row, column.rates, column.unit)?;
                        gathered.add(&body, row, index, date, rate)?;
                    }
                    None => gathered.unwanted += 1,
                }
            }
            Ok(())
        };
        draft.each_record(when.main(), &values, |row| dates.read(row, when), read_fixings)?;
        dates.account(&mut draft);
        cells.account(&mut draft)?;
        let indices = gathered.into_indices(&mut draft)?;
        draft.finish(indices)
    }
}

/// The index that a header or a file's name stands for, as `SOFR (%)` and `sofr-fixings` do.
pub(super) fn index_in(label: &str, known: &[RateIndex]) -> Option<RateIndex> {
    let mut words = words(&label.replace('€', "E"));
    let fillers =
        ["rate", "rates", "fixing", "fixings", "percent", "pct", "in", "history", "daily"];
    let is_year = |word: &str| word.len() >= 4 && word.bytes().all(|byte| byte.is_ascii_digit());
    words.retain(|word| !fillers.contains(&word.as_str()) && !is_year(word));
    let code = CODES.iter().find(|(code, _)| words == [*code]);
    find(label, known).or_else(|| find(code.map_or(&words.concat(), |(_, name)| name), known))
}

/// The index that the name of a `source` stands for.
pub(super) fn index_of_file(source: &Source, known: &[RateIndex]) -> Option<RateIndex> {
    index_in(source.file_name().split('.').next()?, known)
}

/// A column of rates, and whose they are.
struct RateColumn {
    rates: usize,
    unit: ColumnUnit,
    owner: Owner,
}

enum Owner {
    Index(RateIndex),
    /// The column that names each row's index.
    NamedIn(usize),
}

/// What can tell the index of a fixing.
struct Naming<'a> {
    source: &'a Source,
    body: &'a Body,
    known: &'a [RateIndex],
    /// Those that the user has named.
    stated: Vec<RateIndex>,
}

impl<'a> Naming<'a> {
    fn new(source: &'a Source, body: &'a Body, known: &'a [RateIndex]) -> Result<Self> {
        let stated = |name: &String| {
            let cause = || source.error(format!("{} {}", quoted(name), unknown(known)));
            find(name, known).ok_or_else(cause)
        };
        let stated = body.reader.families.iter().map(stated).collect::<Result<_>>()?;
        Ok(Self { source, body, known, stated })
    }

    fn is_wanted(&self, index: &RateIndex) -> bool {
        self.stated.is_empty() || self.stated.iter().any(|own| own.name() == index.name())
    }

    fn take_columns(&self, draft: &mut Draft, cells: &mut RateCells) -> Result<Vec<RateColumn>> {
        let mut column =
            |rates, owner| RateColumn { rates, unit: cells.unit_of(rates, None), owner };
        // A column `index` of numbers is the compounded index.
        let names = draft
            .open(|own| draft.holds(own) == Content::Text && is_one_of(draft.name(own), NAMES));
        if let Some(names) = draft.choose(Role::Index, &names, BY_NAME)? {
            return Ok(vec![column(take_rates(draft)?, Owner::NamedIn(names))]);
        }
        let named = self.take_named(draft)?;
        if named.is_empty() {
            let rates = take_rates(draft)?;
            return Ok(vec![column(rates, Owner::Index(self.only_index(draft, rates)?))]);
        }
        Ok(named.into_iter().map(|(rates, index)| column(rates, Owner::Index(index))).collect())
    }

    /// The wanted columns whose headers name an index, unless the user has stated that of the rates.
    fn take_named(&self, draft: &mut Draft) -> Result<Vec<(usize, RateIndex)>> {
        if !draft.stated(Role::Rate).is_empty() {
            return Ok(Vec::new());
        }
        let with_index = |column| Some((column, index_in(self.body.name(column), self.known)?));
        let all = draft.open(|_| true).into_iter().filter_map(with_index);
        let (wanted, others): (Vec<_>, Vec<_>) = all.partition(|(_, index)| self.is_wanted(index));
        if let (None, Some((column, index))) = (wanted.first(), others.first()) {
            let cause = format!(
                "these are fixings of {index}, and not of {}; give its own",
                self.stated[0]
            );
            return Err(self.body.column_error(*column, cause));
        }
        for (column, index) in &wanted {
            draft.take(*column, Role::Rate, format!("its header names {index}"));
        }
        for (column, _) in others {
            draft.leave(column, "another index was asked for");
        }
        Ok(wanted)
    }

    /// The index of a table with one column of `rates`.
    fn only_index(&self, draft: &mut Draft, rates: usize) -> Result<RateIndex> {
        if let [stated] = &self.stated[..] {
            if let Some(named) =
                index_of_file(self.source, self.known).filter(|own| own.name() != stated.name())
            {
                draft.notices.push(format!(
                    "took the fixings as those of {stated}, though the file's name says {named}"
                ));
            }
            return Ok(stated.clone());
        }
        let by_header = index_in(draft.name(rates), self.known);
        let (index, evidence) =
            match (by_header, index_of_file(self.source, self.known), self.known) {
                (Some(index), ..) => (index, "as their header says"),
                (_, Some(index), _) => (index, "as the file's name says"),
                (_, _, [only]) => (only.clone(), "which is the only index"),
                _ => {
                    let names = self.known.iter().map(RateIndex::to_string).collect();
                    let error = self.source.error("nothing says which index these fixings are of");
                    return Err(error.asking(Setting::Family, names));
                }
            };
        draft.notices.push(format!("took the fixings as those of {index}, {evidence}"));
        Ok(index)
    }

    /// The index of a `row`'s rate in a `column`; `None` if another was asked for.
    fn index_of(&self, row: &Row, column: &RateColumn) -> Result<Option<RateIndex>> {
        let names = match &column.owner {
            Owner::Index(index) => return Ok(Some(index.clone())),
            Owner::NamedIn(names) => *names,
        };
        match index_in(name(self.body, row, names)?, self.known) {
            Some(index) => Ok(Some(index).filter(|index| self.is_wanted(index))),
            None if !self.stated.is_empty() => Ok(None),
            None => {
                let fault = format!(
                    "{}; correct it, or name the index that is wanted",
                    unknown(self.known)
                );
                let known = self.known.iter().map(RateIndex::to_string).collect();
                Err(self.body.cell_error(row, names, fault).asking(Setting::Family, known))
            }
        }
    }
}

/// The column that is named for rates, or else the only one of numbers that is no level of an index.
fn take_rates(draft: &mut Draft) -> Result<usize> {
    if let Some(column) = draft.find(&RATE)? {
        return Ok(column);
    }
    let numbers = draft
        .open(|own| draft.holds(own) == Content::Numbers && !is_named(draft.name(own), &["index"]));
    let chosen = draft.choose(Role::Rate, &numbers, "the only column of numbers")?;
    chosen.ok_or_else(|| draft.lacking(Role::Rate))
}

#[derive(Clone, Copy)]
struct Fixing {
    rate: f64,
    line: usize,
}

struct Series {
    index: RateIndex,
    fixings: BTreeMap<Date, Fixing>,
}

#[derive(Default)]
struct Gathered {
    series: Vec<Series>,
    count: usize,
    blanks: usize,
    unwanted: usize,
}

impl Gathered {
    fn add(
        &mut self,
        body: &Body,
        row: &Row,
        index: RateIndex,
        date: Date,
        rate: Option<f64>,
    ) -> Result<()> {
        let Some(rate) = rate else {
            self.blanks += 1;
            return Ok(());
        };
        check_room(body, row, self.count)?;
        self.count += 1;
        let place = self.series.iter().position(|own| own.index.name() == index.name());
        let place = place.unwrap_or_else(|| {
            self.series.push(Series { index, fixings: BTreeMap::new() });
            self.series.len() - 1
        });
        let Series { index, fixings } = &mut self.series[place];
        let new = Fixing { rate, line: row.line };
        let kept = fixings.entry(date).or_insert(new);
        match body.reader.duplicates {
            None if kept.rate != rate => {
                let cause = format!("{index} has another fixing for {date} on line {}", kept.line);
                return Err(super::row_error(body, row, cause).settled_by(Setting::Duplicates));
            }
            Some(Duplicates::Last) => *kept = new,
            _ => {}
        }
        Ok(())
    }

    fn into_indices(self, draft: &mut Draft) -> Result<Vec<RateIndex>> {
        if self.series.is_empty() {
            let whose = draft
                .body
                .reader
                .families
                .first()
                .map_or(String::new(), |name| format!(" of {name}"));
            return Err(Error::new(&draft.plan.file, format!("the file holds no fixing{whose}")));
        }
        if self.blanks > 0 {
            draft.notices.push(format!("left out {} without a rate", counted(self.blanks, "date")));
        }
        if self.unwanted > 0 {
            draft
                .notices
                .push(format!("left out {} of other indices", counted(self.unwanted, "row")));
        }
        self.series.into_iter().map(|series| series.into_index(draft)).collect()
    }
}

impl Series {
    /// The index with its fixings, less those that only carry a rate over a closed day.
    fn into_index(self, draft: &mut Draft) -> Result<RateIndex> {
        let Self { index, fixings } = self;
        let calendar = &index.conventions().fixing_calendar;
        let (mut kept, mut repeats) = (Vec::<(Date, f64)>::new(), Vec::new());
        for (date, Fixing { rate, line }) in fixings {
            if calendar.is_business_day(date) {
                kept.push((date, rate));
            } else if kept.last().is_some_and(|&(_, before)| before == rate) {
                repeats.push(date);
            } else {
                let cause = format!(
                    "{index} does not fix on {date}, a {:?} that is closed in its calendar \
                     ({calendar}), and this row does not repeat the rate before it; remove \
                     the row, or check that these are its daily fixings, each under its \
                     fixing date",
                    date.weekday()
                );
                return Err(Error::new(&draft.plan.file, cause).at(line, None));
            }
        }
        if let Some(first) = repeats.first() {
            draft.notices.push(format!(
                "left out {} on which {index} does not fix and the rate before is repeated, \
                 first {first}",
                counted(repeats.len(), "day")
            ));
        }
        if let Some(pair) =
            kept.windows(2).find(|pair| (pair[1].1 - pair[0].1).abs() > LARGEST_STEP)
        {
            let [(first, from), (second, to)] = [pair[0], pair[1]];
            draft.notices.push(format!(
                "{index} goes from {:.3}% on {first} to {:.3}% on {second}; check those two",
                100.0 * from,
                100.0 * to
            ));
        }
        index.with_fixings(kept).map_err(|cause| Error::new(&draft.plan.file, cause))
    }
}
