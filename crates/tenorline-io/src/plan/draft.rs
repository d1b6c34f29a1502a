//! A plan in the making.
//!
//! Each column starts open. It is then taken in a role or left out, and whatever is still open at
//! the end is left out too, so none goes unaccounted for.

use super::account::{Account, Column, Content, Plan, Read, grouped};
use super::body::{Body, content};
use super::header::{Field, is_named};
use crate::cells::row::Row;
use crate::error::{Error, Result, Setting, quoted, some_of, some_quoted};
use crate::reader::{Claim, Statement};
use crate::role::{Kind, Role};
use crate::values::words::is_one_of;

pub(crate) const STATED: &str = "as stated";
pub(crate) const BY_NAME: &str = "by its header";

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Open,
    /// The user gave it a role, which the reader has yet to use.
    Stated(Role),
    Settled,
}

pub(crate) struct Draft<'a> {
    pub body: &'a Body,
    pub plan: Plan,
    pub notices: Vec<String>,
    states: Vec<State>,
    /// The statements that name no column. A long table may still have a series of that name.
    pub unplaced: Vec<&'a Statement>,
    /// A notice that stands for all the columns left out, where they are too many to be worth naming.
    pub notice_of_the_rest: Option<&'static str>,
}

impl<'a> Draft<'a> {
    /// A plan with the user's statements, and every other column open.
    pub(crate) fn new(body: &'a Body, kind: Kind) -> Result<Self> {
        let mut draft = Self::from_sample(body, kind)?;
        draft.look_into_empty_columns()?;
        Ok(draft)
    }

    /// The same without a look past the first rows, for a table whose headers say everything.
    pub(crate) fn from_sample(body: &'a Body, kind: Kind) -> Result<Self> {
        let table = &body.table;
        if body.sample().next().is_none() {
            return Err(Error::new(&table.file, "there is a header, but no row of data"));
        }
        let column = |index: usize| Column {
            position: index + 1,
            name: body.name(index).into(),
            holds: content(body.cells(index)),
            role: Role::Ignore,
            maturity: None,
            is_stated: false,
            evidence: format!("not needed for {kind}"),
        };
        let plan = Plan {
            file: table.file.clone(),
            kind,
            format: table.format.clone(),
            sheet: table.sheet.clone(),
            publisher: None,
            header_line: body.header().map(|header| header.line),
            rows: 0,
            columns: (0..body.width()).map(column).collect(),
            series: Vec::new(),
            decisions: Vec::new(),
        };
        let states = vec![State::Open; plan.columns.len()];
        let mut draft = Self {
            body,
            plan,
            notices: Vec::new(),
            states,
            unplaced: Vec::new(),
            notice_of_the_rest: None,
        };
        for statement in &body.reader.statements {
            draft.apply(statement)?;
        }
        Ok(draft)
    }

    fn apply(&mut self, statement: &'a Statement) -> Result<()> {
        let columns = self.body.columns_named(&statement.name);
        let kind = self.plan.kind;
        if columns.is_empty() {
            self.unplaced.push(statement);
        }
        for column in columns {
            self.plan.columns[column].is_stated = true;
            if matches!(statement.claim, Claim::Role(role) if role != Role::Rate) {
                self.plan.columns[column].maturity = None;
            }
            match statement.claim {
                Claim::Role(Role::Ignore) => self.leave(column, STATED),
                Claim::Role(role) if kind.roles().contains(&role) => {
                    self.states[column] = State::Stated(role);
                }
                Claim::Maturity(years) if kind == Kind::Rates => {
                    self.states[column] = State::Stated(Role::Rate);
                    self.plan.columns[column].maturity = Some(f64::from_bits(years));
                }
                Claim::Only(_) => {
                    self.plan.columns[column].evidence = "used only to choose the rows".into();
                }
                _ => {
                    let roles: Vec<String> = kind.roles().iter().map(Role::to_string).collect();
                    let cause = format!(
                        "{} cannot be what was stated; in a table of {kind} a column can be {} or ignore",
                        self.shown(column),
                        roles.join(", ")
                    );
                    return Err(self.body.column_error(column, cause));
                }
            }
        }
        Ok(())
    }

    /// Finds what the named columns hold that are empty in the first rows.
    fn look_into_empty_columns(&mut self) -> Result<()> {
        let mut empty = self.empty_columns();
        empty.retain(|&column| !self.name(column).is_empty());
        if empty.is_empty() || self.body.table.is_all_in_head {
            return Ok(());
        }
        self.body.any_row(|row| {
            self.watch(&mut empty, row);
            empty.is_empty()
        })?;
        Ok(())
    }

    pub(super) fn empty_columns(&self) -> Vec<usize> {
        (0..self.states.len()).filter(|&column| self.holds(column) == Content::Nothing).collect()
    }

    /// Notes what a `row` has in columns that were `empty` so far, and strikes those off.
    pub(super) fn watch(&mut self, empty: &mut Vec<usize>, row: &Row) {
        let is_filled = |column: usize| !row.cell(column).is_missing();
        let mut reached = empty.iter().copied().take_while(|&column| column < row.len());
        if !reached.any(is_filled) {
            return;
        }
        for &column in empty.iter().filter(|&&column| is_filled(column)) {
            self.plan.columns[column].holds = content([row.cell(column)].into_iter());
        }
        empty.retain(|&column| !is_filled(column));
    }

    pub(crate) fn name(&self, column: usize) -> &'a str {
        self.body.name(column)
    }

    pub(crate) fn holds(&self, column: usize) -> Content {
        self.plan.columns[column].holds
    }

    /// How a message refers to a column.
    pub(crate) fn shown(&self, column: usize) -> String {
        self.plan.columns[column].shown()
    }

    pub(crate) fn all_shown(&self, columns: &[usize]) -> String {
        some_of(&columns.iter().map(|&column| self.shown(column)).collect::<Vec<_>>())
    }

    fn in_state(&self, state: State) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(move |&column| self.states[column] == state)
    }

    /// The open columns that pass a `test`.
    pub(crate) fn open(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        self.in_state(State::Open).filter(|&column| test(column)).collect()
    }

    /// The columns that the user gave a `role`.
    pub(crate) fn stated(&self, role: Role) -> Vec<usize> {
        self.in_state(State::Stated(role)).collect()
    }

    /// Takes the column of [`Reader::value_column`](crate::Reader::value_column) as stated to have a `role`.
    pub(crate) fn state_value_column(&mut self, role: Role) {
        let Some(name) = &self.body.reader.value_column else { return };
        let mut columns = self.body.columns_named(name);
        columns.retain(|&column| self.states[column] == State::Open);
        for column in columns {
            self.state(column, role);
        }
    }

    /// Records that the user's statements give a column this `role`.
    pub(crate) fn state(&mut self, column: usize, role: Role) {
        self.plan.columns[column].is_stated = true;
        self.states[column] = State::Stated(role);
    }

    pub(crate) fn take(&mut self, column: usize, role: Role, evidence: impl Into<String>) {
        let was_stated = matches!(self.states[column], State::Stated(_));
        self.states[column] = State::Settled;
        self.plan.columns[column].role = role;
        self.plan.columns[column].evidence =
            if was_stated { STATED.into() } else { evidence.into() };
    }

    pub(crate) fn leave(&mut self, column: usize, reason: impl Into<String>) {
        self.states[column] = State::Settled;
        self.plan.columns[column].role = Role::Ignore;
        self.plan.columns[column].evidence = reason.into();
    }

    /// Gives a `role` to the column that the user names for it, or else to the only candidate.
    /// Two candidates are a question.
    pub(crate) fn choose(
        &mut self,
        role: Role,
        candidates: &[usize],
        evidence: &str,
    ) -> Result<Option<usize>> {
        let stated = self.stated(role);
        match if stated.is_empty() { candidates } else { &stated } {
            [] => Ok(None),
            &[column] => {
                self.take(column, role, evidence);
                Ok(Some(column))
            }
            several => Err(self.question(role, several)),
        }
    }

    /// Asks which of several `columns` has a `role`.
    pub(crate) fn question(&self, role: Role, columns: &[usize]) -> Error {
        let cause = format!("any of {} could be the {role} column", self.all_shown(columns));
        let choices = self.body.choices(columns);
        self.body.column_error(columns[0], cause).asking(Setting::Role(role), choices)
    }

    /// The open columns that could be a `field`. Its documented name is as good as a statement.
    pub(crate) fn candidates(&self, field: &Field) -> Vec<usize> {
        let documented = self.open(|column| is_one_of(self.name(column), &field.names[..1]));
        if !documented.is_empty() {
            return documented;
        }
        self.open(|column| {
            is_named(self.name(column), field.names)
                && field.holds.is_none_or(|content| content == self.holds(column))
        })
    }

    pub(crate) fn find(&mut self, field: &Field) -> Result<Option<usize>> {
        self.choose(field.role, &self.candidates(field), BY_NAME)
    }

    pub(crate) fn require(&mut self, field: &Field) -> Result<usize> {
        self.find(field)?.ok_or_else(|| self.lacking(field.role))
    }

    /// The error for a `role` that no column has.
    pub(crate) fn lacking(&self, role: Role) -> Error {
        let open = self.open(|column| self.holds(column) != Content::Nothing);
        let needed = format!("a table of {} needs a column for the {role}", self.plan.kind);
        if open.is_empty() {
            return Error::new(&self.plan.file, format!("{needed}; add one"));
        }
        let cause = format!("{needed}, and none of {} is known as that", self.all_shown(&open));
        Error::new(&self.plan.file, cause).asking(Setting::Role(role), self.body.choices(&open))
    }

    /// Fails if the user stated something for this very file that it has no column for.
    pub(crate) fn check_statements(&self) -> Result<()> {
        let Some(statement) = self.unplaced.iter().find(|own| own.is_for_file) else {
            return Ok(());
        };
        let names = self.body.header().into_iter().flat_map(Row::filled);
        let cause = format!(
            "there is no column {}; name one of {}, or give its position as #3",
            quoted(&statement.name),
            some_quoted(names)
        );
        Err(Error::new(&self.plan.file, cause))
    }

    /// The plan as it stands, with a notice for all that it leaves out.
    pub(crate) fn account(mut self) -> Result<Account> {
        self.check_statements()?;
        let unused = self.states.iter().position(|state| matches!(state, State::Stated(_)));
        if let Some(column) = unused {
            let cause = format!(
                "what was stated of {} has no place in this table's layout; leave the statement out",
                self.shown(column)
            );
            return Err(self.body.column_error(column, cause));
        }
        self.plan.columns.retain(|own| !own.name.is_empty() || own.holds != Content::Nothing);

        let mut notices = left_out(&self.plan);
        if let Some(notice) = self.notice_of_the_rest.filter(|_| !notices.is_empty()) {
            notices = vec![notice.into()];
        }
        let other_sheets = &self.body.table.other_sheets;
        if let Some(sheet) = self.plan.sheet.as_ref().filter(|_| !other_sheets.is_empty()) {
            let others = some_quoted(other_sheets);
            notices.push(format!("read the sheet {}, and not {others}", quoted(sheet)));
        }
        if !self.unplaced.is_empty() {
            let names = some_quoted(self.unplaced.iter().map(|statement| &statement.name));
            notices.push(format!("has no column {names}, so that statement has no effect here"));
        }
        notices.append(&mut self.notices);
        Ok(Account { plan: self.plan, notices })
    }

    pub(crate) fn finish<T>(self, value: T) -> Result<Read<T>> {
        Ok(Read::new(value, [self.account()?]))
    }
}

/// A notice for each reason why a `plan` leaves out columns or series.
pub(crate) fn left_out(plan: &Plan) -> Vec<String> {
    let ignored = plan.columns.iter().chain(&plan.series).filter(|own| own.role == Role::Ignore);
    let by_reason = grouped(ignored.map(|column| (column.evidence.clone(), column.shown())));
    let notice =
        |(reason, names): &(String, Vec<String>)| format!("left out {}: {reason}", some_of(names));
    by_reason.iter().map(notice).collect()
}
