//! Dates, whose order of day and month the whole file decides.

use tenorline_curves::Date;

use crate::cells::row::Row;
use crate::choices::{DateOrder, DayNumbers};
use crate::error::{Result, Setting, quoted};
use crate::plan::body::Body;
use crate::plan::dates::DateColumns;
use crate::plan::draft::{Draft, STATED};
use crate::values::date::{PAST, Reading, Spelled};

/// Excel's number for 1 January 1970. As R counts, it is a day in 2040.
const EXCEL_1970: i32 = 25_569;

pub(crate) struct Dates<'a> {
    body: &'a Body,
    /// All the columns that are read, since one date settles every other.
    columns: Vec<DateColumns>,
    reading: Reading,
    /// The order that the file's publisher uses.
    usual_order: Option<DateOrder>,
    /// Why the order is as it is, once a date has needed it.
    order_evidence: Option<String>,
    has_day_numbers: bool,
}

impl<'a> Dates<'a> {
    pub(crate) fn new(body: &'a Body, columns: impl IntoIterator<Item = DateColumns>) -> Self {
        let day_numbers = body.reader.day_numbers.unwrap_or(DayNumbers::Excel);
        let mut columns: Vec<DateColumns> = columns.into_iter().collect();
        columns.sort_by_key(|columns| columns.main());
        Self {
            body,
            columns,
            reading: Reading { order: DateOrder::DayFirst, day_numbers, earliest_year: PAST },
            usual_order: None,
            order_evidence: None,
            has_day_numbers: false,
        }
    }

    /// Puts two-digit years in the century from this one.
    pub(crate) fn since(self, earliest_year: i16) -> Self {
        Self { reading: Reading { earliest_year, ..self.reading }, ..self }
    }

    pub(crate) fn usually(self, usual_order: Option<DateOrder>) -> Self {
        Self { usual_order, ..self }
    }

    /// A row's date in some `columns`; `None` if it has nothing that looks like one.
    #[inline]
    pub(crate) fn read(&mut self, row: &Row, columns: DateColumns) -> Result<Option<Date>> {
        let Some(spelled) = columns.spelled(self.body, row) else { return Ok(None) };
        self.resolve(row, columns.main(), spelled, self.reading.earliest_year).map(Some)
    }

    /// The day that a cell has `spelled`, with a two-digit year in the century from `earliest_year`.
    #[inline]
    pub(crate) fn resolve(
        &mut self,
        row: &Row,
        column: usize,
        spelled: Spelled,
        earliest_year: i16,
    ) -> Result<Date> {
        match spelled {
            Spelled::Either { first, second, .. } if first != second => {
                self.check_order(row, column, spelled)?;
            }
            Spelled::DayNumber(_) if !self.has_day_numbers => {
                self.check_day_numbers(row, column)?
            }
            _ => {}
        }
        let no_day =
            || self.body.cell_error(row, column, "is not a day of the calendar; correct it");
        spelled.resolve(Reading { earliest_year, ..self.reading }).ok_or_else(no_day)
    }

    /// Whether the dates were counted as Excel does only because nothing said otherwise.
    pub(crate) fn assumes_excel(&self) -> bool {
        self.has_day_numbers && self.body.reader.day_numbers.is_none()
    }

    /// The columns that a `row` is long enough for.
    fn reached(&self, row: &Row) -> impl Iterator<Item = &DateColumns> {
        self.columns.iter().take_while(|columns| columns.main() < row.len())
    }

    fn check_order(&mut self, row: &Row, column: usize, spelled: Spelled) -> Result<()> {
        if self.order_evidence.is_none() {
            if !is_in_calendar(spelled) {
                return Ok(());
            }
            let Some((order, evidence)) = self.decide_order()? else {
                let fault = "is ambiguous: no date in the file shows whether the day or the month comes first";
                return Err(self
                    .body
                    .cell_error(row, column, fault)
                    .settled_by(Setting::DateOrder));
            };
            (self.reading.order, self.order_evidence) = (order, Some(evidence));
        }
        if order_shown_by(spelled).is_some_and(|shown| shown != self.reading.order) {
            let evidence = self.order_evidence.as_deref().unwrap_or_default();
            let fault = format!(
                "has day and month in the other order than the rest, {evidence}; write all dates one way"
            );
            return Err(self.body.cell_error(row, column, fault));
        }
        Ok(())
    }

    /// The order that a date shows, else the one that is stated or usual, with its evidence.
    fn decide_order(&self) -> Result<Option<(DateOrder, String)>> {
        let mut survey = OrderSurvey::new();
        self.body.any_row(|row| {
            for columns in self.reached(row) {
                if let Some(spelled) = columns.spelled(self.body, row) {
                    survey.add(spelled, row.text(columns.main()));
                }
            }
            survey.shown.is_some()
        })?;
        let stated = self.body.reader.date_order.map(|order| (order, STATED));
        let published = self.usual_order.map(|order| (order, "as its publisher writes dates"));
        let fallback = stated.or(published).or(survey.customary());
        Ok(survey.shown.or(fallback.map(|(order, evidence)| (order, evidence.into()))))
    }

    fn check_day_numbers(&mut self, row: &Row, column: usize) -> Result<()> {
        let body = self.body;
        let is_excels = |row: &Row| {
            let mut dates = self.reached(row).filter_map(|columns| columns.spelled(body, row));
            dates.any(|date| matches!(date, Spelled::DayNumber(EXCEL_1970..)))
        };
        if body.reader.day_numbers.is_none() && !body.any_row(is_excels)? {
            let fault = "is ambiguous: as Excel counts days, all the dates are before 1970, but R \
                         counts from 1970 and SAS and Stata from 1960";
            return Err(body.cell_error(row, column, fault).settled_by(Setting::DayNumbers));
        }
        self.has_day_numbers = true;
        Ok(())
    }

    /// Writes into the plan what was decided.
    pub(crate) fn account(self, draft: &mut Draft) {
        if self.has_day_numbers {
            let whose = match self.reading.day_numbers {
                DayNumbers::Excel => "Excel's",
                DayNumbers::R => "R's",
                DayNumbers::Sas => "SAS's",
            };
            let evidence = if self.assumes_excel() { "as their size shows" } else { STATED };
            draft.plan.decisions.push(format!("Dates are {whose} day numbers, {evidence}."));
        }
        let Some(evidence) = self.order_evidence else { return };
        let first = if self.reading.order == DateOrder::DayFirst { "day" } else { "month" };
        draft.plan.decisions.push(format!("The {first} comes first, {evidence}."));
        if self.body.reader.date_order.is_some_and(|stated| stated != self.reading.order) {
            draft
                .notices
                .push(format!("the {first} comes first, {evidence}, and not as was stated"));
        }
    }
}

/// Whether it is a day in either order. One that is not, such as 31.02.2030, is no evidence.
fn is_in_calendar(spelled: Spelled) -> bool {
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
    orders.into_iter().any(|order| spelled.resolve(Reading::past(order)).is_some())
}

fn order_shown_by(spelled: Spelled) -> Option<DateOrder> {
    match spelled {
        Spelled::Either { first: 13.., .. } => Some(DateOrder::DayFirst),
        Spelled::Either { second: 13.., .. } => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

/// What the dates that begin with day and month say about their order.
struct OrderSurvey {
    shown: Option<(DateOrder, String)>,
    first_year: Option<i16>,
    spans_years: bool,
    all_begin_with_one: bool,
    all_go_on_with_one: bool,
    all_dotted: bool,
}

impl OrderSurvey {
    fn new() -> Self {
        Self {
            shown: None,
            first_year: None,
            spans_years: false,
            all_begin_with_one: true,
            all_go_on_with_one: true,
            all_dotted: true,
        }
    }

    fn add(&mut self, spelled: Spelled, text: &str) {
        let Spelled::Either { first, second, year, dotted } = spelled else { return };
        if !is_in_calendar(spelled) {
            return;
        }
        if let Some(order) = order_shown_by(spelled) {
            self.shown.get_or_insert_with(|| (order, format!("as {} shows", quoted(text))));
        }
        self.spans_years |= *self.first_year.get_or_insert(year) != year;
        self.all_begin_with_one &= first == 1;
        self.all_go_on_with_one &= second == 1;
        self.all_dotted &= dotted;
    }

    fn customary(&self) -> Option<(DateOrder, &'static str)> {
        // The other reading of monthly data on the first would be twelve days of every January.
        let monthly = "as these are the firsts of months";
        if self.spans_years && self.all_go_on_with_one {
            Some((DateOrder::MonthFirst, monthly))
        } else if self.spans_years && self.all_begin_with_one {
            Some((DateOrder::DayFirst, monthly))
        } else {
            self.all_dotted.then_some((DateOrder::DayFirst, "as it does in dates with points"))
        }
    }
}
