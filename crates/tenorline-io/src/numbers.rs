//! Any table of named columns of numbers.

use std::collections::HashMap;

use tenorline_curves::Date;

use crate::cells::row::Row;
use crate::choices::Unit;
use crate::columns::amounts::Amounts;
use crate::columns::dates::Dates;
use crate::error::{Error, Result, Setting, counted, over_limit, quoted, some_quoted};
use crate::limits;
use crate::plan::account::{Content, Read, grouped};
use crate::plan::body::Body;
use crate::plan::dates::DateColumns;
use crate::plan::draft::Draft;
use crate::plan::header::is_value;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::name::{Names, key};
use crate::values::words::is_one_of;

/// Labels of a last row that sums up the others.
const SUMMARIES: &[&str] = &["total", "sum", "mean", "average", "summe", "gesamt", "mittelwert"];

/// Named columns of equal length, from [`Reader::table`].
///
/// ```
/// use tenorline_io::{Reader, Source};
///
/// let file = Source::bytes("firms.csv", "firm;sales;margin\nOak;1.250,5;4%\nElm;980;n/a\n");
/// let table = Reader::new().table(&file)?.value;
///
/// assert_eq!(table.column("sales")?, [1250.5, 980.0]);
/// assert_eq!(table.labels("firm")?, ["Oak", "Elm"]);
/// assert!(table.column("margin").is_err());
/// assert_eq!(table.column_with_gaps("margin")?[0], 0.04);
/// # Ok::<(), tenorline_io::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct NumberTable {
    file: String,
    rows: usize,
    columns: Vec<Typed>,
    /// Each column's index, by the [`key`] of its name.
    indices: HashMap<String, usize>,
}

#[derive(Debug, Clone)]
struct Typed {
    name: String,
    /// Its place in the file, from 0.
    place: usize,
    values: Values,
    /// The line of its first missing value.
    first_gap: Option<usize>,
}

#[derive(Debug, Clone)]
enum Values {
    Numbers(Vec<f64>),
    Dates(Vec<Date>),
    /// Each row's place among the `names`.
    Labels {
        rows: Vec<u32>,
        names: Vec<String>,
    },
}

impl NumberTable {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The headers of the columns of numbers, in the file's order.
    pub fn names(&self) -> Vec<&str> {
        let numbers = self.columns.iter().filter(|own| matches!(own.values, Values::Numbers(_)));
        numbers.map(|column| column.name.as_str()).collect()
    }

    /// A column of numbers, by its header in any case.
    ///
    /// # Errors
    /// If there is no such column of numbers, or a value is missing.
    pub fn column(&self, name: &str) -> Result<&[f64]> {
        let numbers = self.column_with_gaps(name)?;
        self.complete(name, "; take the column with its gaps, or remove the row")?;
        Ok(numbers)
    }

    /// The same with NaN for each missing value, as a regression's `drop_missing` expects.
    ///
    /// # Errors
    /// If there is no such column of numbers.
    pub fn column_with_gaps(&self, name: &str) -> Result<&[f64]> {
        match &self.find(name)?.values {
            Values::Numbers(numbers) => Ok(numbers),
            _ => Err(self.not_of(name, Role::Number)),
        }
    }

    /// A column of dates.
    ///
    /// # Errors
    /// If there is no such column of dates, or one is missing.
    pub fn dates(&self, name: &str) -> Result<&[Date]> {
        match &self.complete(name, "; give one, or remove the row")?.values {
            Values::Dates(dates) => Ok(dates),
            _ => Err(self.not_of(name, Role::Date)),
        }
    }

    /// A column of text, such as the firms of a panel. Spellings that differ only in case or
    /// spacing come back as one.
    ///
    /// # Errors
    /// If there is no such column of text, or a cell of it is empty.
    pub fn labels(&self, name: &str) -> Result<Vec<&str>> {
        match &self.complete(name, "; give one, or remove the row")?.values {
            Values::Labels { rows, names } => {
                Ok(rows.iter().map(|&number| names[number as usize].as_str()).collect())
            }
            _ => Err(self.not_of(name, Role::Name)),
        }
    }

    fn find(&self, name: &str) -> Result<&Typed> {
        self.indices.get(&key(name)).map(|&index| &self.columns[index]).ok_or_else(|| {
            let names = some_quoted(self.columns.iter().map(|column| &column.name));
            Error::new(
                &self.file,
                format!("there is no column {}; there are {names}", quoted(name)),
            )
        })
    }

    fn complete(&self, name: &str, remedy: &str) -> Result<&Typed> {
        let column = self.find(name)?;
        let Some(line) = column.first_gap else { return Ok(column) };
        let cause = format!("a value of {} is missing{remedy}", quoted(name));
        Err(Error::new(&self.file, cause).at(line, Some(column.place + 1)))
    }

    fn not_of(&self, name: &str, role: Role) -> Error {
        let cause = format!("{} was not read as a column of {role}s", quoted(name));
        Error::new(&self.file, cause).asking(Setting::Role(role), vec![name.into()])
    }
}

impl Reader {
    /// Reads any table with a header. Each column is of numbers, dates or labels, as most of its
    /// first cells are. Numbers are as written, but `4%` is 0.04 and `25bp` is 0.0025.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, two columns have one name, or a cell is not of its
    /// column's type.
    pub fn table(&self, source: &Source) -> Result<Read<NumberTable>> {
        let body = Body::open(source, self, &[])?;
        let mut draft = Draft::new(&body, Kind::Table)?;
        draft.check_statements()?;
        let mut filling = Filling::plan(&mut draft)?;
        let numbers = filling.places(|values| matches!(values, Values::Numbers(_)));
        let labels = filling.places(|values| !matches!(values, Values::Numbers(_)));
        let key = labels.first().copied().unwrap_or(numbers[0]);
        let is_record = |row: &Row| {
            let is_note = row.filled().count() == 1
                && !row.cells().any(|cell| is_value(cell) || cell.is_missing() && row.len() == 1);
            let label = row.filled().next().unwrap_or_default();
            let is_summary = label.starts_with(char::is_alphabetic) && is_one_of(label, SUMMARIES);
            Ok((!is_note && !is_summary).then_some(()))
        };
        draft.each_record(key, &numbers, is_record, |row, ()| filling.add(row))?;
        let table = filling.finish(&mut draft);
        draft.finish(table)
    }
}

/// A table while its rows are read.
struct Filling<'a> {
    body: &'a Body,
    table: NumberTable,
    amounts: Amounts<'a>,
    dates: Dates<'a>,
    /// For each column, its labels, and whether its first number had a percent sign or the like.
    labels: Vec<Names>,
    has_unit: Vec<Option<bool>>,
    spellings: usize,
}

impl<'a> Filling<'a> {
    fn plan(draft: &mut Draft<'a>) -> Result<Self> {
        let body = draft.body;
        let mut columns = Vec::new();
        let types = [
            (Role::Number, Content::Numbers, Values::Numbers(Vec::new())),
            (Role::Date, Content::Dates, Values::Dates(Vec::new())),
            (Role::Name, Content::Text, Values::Labels { rows: Vec::new(), names: Vec::new() }),
        ];
        for (role, content, values) in types {
            let found =
                draft.open(|place| draft.holds(place) == content && !body.name(place).is_empty());
            for place in [found, draft.stated(role)].concat() {
                draft.take(place, role, format!("it holds {content}"));
                let name = Some(body.name(place)).filter(|name| !name.is_empty());
                let name = name.map_or_else(|| format!("#{}", place + 1), String::from);
                columns.push(Typed { name, place, values: values.clone(), first_gap: None });
            }
        }
        for place in draft.open(|_| true) {
            draft.leave(place, if body.name(place).is_empty() { "no header" } else { "empty" });
        }
        columns.sort_by_key(|column| column.place);
        check_columns(draft, &columns)?;

        let indices = columns.iter().map(|column| key(&column.name)).zip(0..).collect();
        let dated = columns.iter().filter(|column| matches!(column.values, Values::Dates(_)));
        Ok(Self {
            body,
            amounts: Amounts::new(body),
            dates: Dates::new(body, dated.map(|column| date_column(column.place))),
            labels: columns.iter().map(|_| Names::default()).collect(),
            has_unit: vec![None; columns.len()],
            spellings: 0,
            table: NumberTable { file: body.table.file.clone(), rows: 0, columns, indices },
        })
    }

    fn places(&self, test: impl Fn(&Values) -> bool) -> Vec<usize> {
        self.table
            .columns
            .iter()
            .filter(|column| test(&column.values))
            .map(|own| own.place)
            .collect()
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        self.table.rows += 1;
        if self.table.rows * self.table.columns.len() > limits::NUMBERS {
            let cause = over_limit("the table is", limits::NUMBERS, "values");
            return Err(Error::new(&self.table.file, cause).at(row.line, None));
        }
        let mut columns = std::mem::take(&mut self.table.columns);
        for (index, column) in columns.iter_mut().enumerate() {
            let place = column.place;
            let is_present = match &mut column.values {
                Values::Numbers(numbers) => {
                    push(numbers, self.number(row, place, index)?, f64::NAN)
                }
                Values::Dates(dates) => push(dates, self.date(row, place)?, Date::MIN),
                Values::Labels { rows, .. } => push(rows, self.label(row, place, index)?, 0),
            };
            if !is_present {
                column.first_gap.get_or_insert(row.line);
            }
        }
        self.table.columns = columns;
        Ok(())
    }

    #[inline]
    fn number(&mut self, row: &Row, place: usize, index: usize) -> Result<Option<f64>> {
        if self.has_unit[index] == Some(false)
            && let Some(value) = self.amounts.quick(row, place)
        {
            return Ok(Some(value));
        }
        let as_text =
            |error: Error| error.asking(Setting::Role(Role::Name), self.body.choices(&[place]));
        let Some(numeral) = self.amounts.numeral(row, place).map_err(as_text)? else {
            return Ok(None);
        };
        let has_unit = numeral.unit.is_some();
        if *self.has_unit[index].get_or_insert(has_unit) != has_unit {
            let fault =
                "is in a column where only some numbers have % or bp; write them all one way";
            return Err(self.body.cell_error(row, place, fault));
        }
        let shift = match numeral.unit {
            Some(Unit::Percent) => -2,
            Some(Unit::BasisPoints) => -4,
            _ => 0,
        };
        self.amounts.value(&numeral, shift, row, place).map(Some)
    }

    fn date(&mut self, row: &Row, place: usize) -> Result<Option<Date>> {
        match self.dates.read(row, date_column(place))? {
            None if !row.cell(place).is_missing() => {
                let error = self.body.cell_error(row, place, "is not a date; correct it");
                Err(error.asking(Setting::Role(Role::Name), self.body.choices(&[place])))
            }
            date => Ok(date),
        }
    }

    fn label(&mut self, row: &Row, place: usize, index: usize) -> Result<Option<u32>> {
        let (text, names) = (row.text(place), &mut self.labels[index]);
        if text.is_empty() {
            return Ok(None);
        }
        let before = names.spellings();
        let number = names.add(text);
        self.spellings += names.spellings() - before;
        if self.spellings > limits::RECORDS || text.len() > limits::NAME_BYTES {
            let (count, bytes) = (limits::RECORDS, limits::NAME_BYTES);
            let cause = format!(
                "with this column, the table is over the limit of {count} labels, of {bytes} bytes each"
            );
            let error = self.body.table.error(row.line, place, cause);
            return Err(error.asking(Setting::Role(Role::Ignore), self.body.choices(&[place])));
        }
        Ok(Some(number as u32))
    }

    fn finish(mut self, draft: &mut Draft) -> NumberTable {
        for (column, labels) in self.table.columns.iter_mut().zip(&self.labels) {
            if let Values::Labels { names, .. } = &mut column.values {
                *names = labels.commonest();
            }
        }
        let with_gaps = self.table.columns.iter().filter(|column| column.first_gap.is_some());
        let with_gaps: Vec<&String> = with_gaps.map(|column| &column.name).collect();
        if !with_gaps.is_empty() {
            let (count, names) = (counted(with_gaps.len(), "column"), some_quoted(with_gaps));
            draft.notices.push(format!("values are missing in {count}: {names}"));
        }
        self.dates.account(draft);
        self.amounts.account(draft);
        self.table
    }
}

fn check_columns(draft: &Draft, columns: &[Typed]) -> Result<()> {
    let body = draft.body;
    if !columns.iter().any(|column| matches!(column.values, Values::Numbers(_))) {
        let cause = "no column has a header and numbers under it; a table needs a row of names above its numbers";
        return Err(Error::new(&draft.plan.file, cause));
    }
    let by_name = grouped(columns.iter().map(|column| (key(&column.name), column.place)));
    let Some((_, places)) = by_name.iter().find(|(_, places)| places.len() > 1) else {
        return Ok(());
    };
    let error = body.column_error(
        places[1],
        format!("two columns are named {}; rename one", draft.shown(places[0])),
    );
    Err(error.asking(Setting::Role(Role::Ignore), body.choices(places)))
}

fn date_column(column: usize) -> DateColumns {
    DateColumns::One { column, is_numeric: true }
}

/// Adds a `value`, or else what stands for a `gap`. Returns whether there was a value.
fn push<T>(values: &mut Vec<T>, value: Option<T>, gap: T) -> bool {
    let is_present = value.is_some();
    values.push(value.unwrap_or(gap));
    is_present
}
