//! The series in one file, before any value is read.

use std::collections::{HashMap, HashSet};

use super::bare;
use super::context::{heed_titles, qualify};
use super::groups::Groups;
use super::label::{Label, Trust};
use super::outline::MATURITY;
use super::request::RateRequest;
use super::series::{NOT_VOUCHED, Series, doubtful};
use super::shape::{NO_MATURITY, Shape, check_maturity};
use crate::cells::row::Row;
use crate::cells::table::GO_ON;
use crate::choices::MaturityUnit;
use crate::error::{Result, Setting, over_limit, quoted, some_quoted};
use crate::limits;
use crate::plan::account::{Column, Content, grouped};
use crate::plan::body::Body;
use crate::plan::draft::{Draft, STATED};
use crate::plan::header::is_named;
use crate::publishers::Layout;
use crate::reader::{Claim, Statement};
use crate::role::{Kind, Role};
use crate::values::cell::Cell;
use crate::values::maturity::whole_months;
use crate::values::meaning::Meaning;
use crate::values::name::key;
use crate::values::number::is_number;
use crate::values::unit::written_currency;

/// A file of rates with its plan.
pub(super) struct RateFile<'a> {
    pub draft: Draft<'a>,
    pub layout: Option<&'static Layout>,
    pub shape: Shape,
    pub groups: Groups,
    pub series: Vec<Series>,
    /// What the user says about names that are no column's, by their [`key`].
    claims: HashMap<String, Vec<&'a Claim>>,
}

impl<'a> RateFile<'a> {
    pub(super) fn plan(body: &'a Body, request: &RateRequest) -> Result<Self> {
        let mut draft = Draft::new(body, Kind::Rates)?;
        let layout = Layout::find(body.preamble());
        let shape = Shape::plan(&mut draft, layout, request.undated)?;
        let columns =
            shape.key.iter().chain(&shape.key_unit).chain(&shape.families).copied().collect();
        let groups = Groups::by(columns);
        let claims = grouped(draft.unplaced.iter().map(|own| (key(&own.name), &own.claim)));
        let claims = claims.into_iter().collect();
        let mut file = Self { draft, layout, shape, groups, series: Vec::new(), claims };
        if file.groups.columns.is_empty() {
            file.add_columns();
        } else {
            file.discover()?;
        }
        file.draft.check_statements()?;
        heed_titles(body, file.series.iter_mut().map(|series| &mut series.label))?;
        bare::resolve(&mut file.series, &mut file.draft, &file.shape, layout)?;
        file.apply_layout();
        file.leave_out_unusable()?;
        Ok(file)
    }

    /// A series for each column of a plain wide table.
    fn add_columns(&mut self) {
        let line = self.draft.plan.header_line.unwrap_or(1);
        for (index, values) in self.shape.values.iter().enumerate() {
            self.series.push(Series {
                name: self.draft.name(values.column).into(),
                label: values.label.clone(),
                place: (line, values.column),
                values: index,
                group: 0,
                has_values: self.draft.holds(values.column) != Content::Nothing,
                left_out: None,
            });
        }
    }

    /// Goes through the whole table for its groups of rows. Each has a series for each column of values.
    fn discover(&mut self) -> Result<()> {
        let body = self.draft.body;
        let width = self.shape.values.len();
        body.scan(|row| {
            let group = match self.groups.of(row) {
                Some(group) => group,
                None if self.is_record(row) => self.add_group(row)?,
                None => return GO_ON,
            };
            for (series, values) in self.series[group * width..].iter_mut().zip(&self.shape.values)
            {
                if values.column >= row.len() {
                    break;
                }
                series.has_values = series.has_values || !row.cell(values.column).is_missing();
            }
            GO_ON
        })?;
        if self.series.is_empty() {
            return Err(body.no_records());
        }
        let names = self.groups.keys.iter().filter_map(|joined| joined.split('\n').next());
        let keys: HashSet<String> = names.map(key).collect();
        let names_series = |statement: &Statement| {
            matches!(statement.claim, Claim::Maturity(_) | Claim::Role(Role::Ignore))
                && keys.contains(&key(&statement.name))
        };
        self.draft.unplaced.retain(|statement| !names_series(statement));
        Ok(())
    }

    fn is_record(&self, row: &Row) -> bool {
        let body = self.draft.body;
        let is_dated = self.shape.whens.iter().any(|when| match when.columns() {
            Some(columns) => columns.spelled(body, row).is_some(),
            None => self.shape.values.iter().any(|values| is_number(row.cell(values.column))),
        });
        // A single curve's rows have nothing but their maturity to tell them from totals.
        let needs_maturity = self.shape.whens[0].columns().is_none();
        let has_maturity = |key: usize| {
            row.text(key).contains(|c: char| c.is_ascii_digit())
                || self.key_label(row, key).meaning.is_usable()
        };
        is_dated && (!needs_maturity || self.shape.key.is_none_or(has_maturity))
    }

    fn add_group(&mut self, row: &Row) -> Result<usize> {
        let body = self.draft.body;
        let is_too_long = self.longest_name_part(row) > limits::NAME_BYTES;
        if self.series.len() + self.shape.values.len() > limits::COLUMNS || is_too_long {
            let limit = format!("series, with names of {} bytes", limits::NAME_BYTES);
            let error = body.table.error(
                row.line,
                self.groups.columns[0],
                over_limit("the table is", limits::COLUMNS, &limit),
            );
            let families = body.choices(&self.shape.families);
            return Err(if families.is_empty() {
                error
            } else {
                error.asking(Setting::Role(Role::Ignore), families)
            });
        }
        self.check_key(row)?;
        let group = self.groups.add(row);
        for (index, values) in self.shape.values.iter().enumerate() {
            let (mut label, mut name, place) = match self.shape.key {
                Some(key) => (self.key_label(row, key), row.text(key).to_owned(), (row.line, key)),
                None => (
                    values.label.clone(),
                    body.name(values.column).to_owned(),
                    (row.line, values.column),
                ),
            };
            let left_out = self
                .claims(&name)
                .any(|claim| *claim == Claim::Role(Role::Ignore))
                .then(|| STATED.into());
            label.terms = label.terms.or(values.label.terms);
            for &column in &self.shape.families {
                name =
                    format!("{name} {}", qualify(&mut label, body, row, column)?).trim_end().into();
            }
            self.series.push(Series {
                name,
                label,
                place,
                values: index,
                group,
                has_values: false,
                left_out,
            });
        }
        Ok(group)
    }

    /// Fails if a row's maturity is in a form that would be misread.
    fn check_key(&self, row: &Row) -> Result<()> {
        let body = self.draft.body;
        if let Some(key) = self.shape.key.filter(|&key| self.draft.holds(key) == Content::Dates) {
            return Err(body.cell_error(
                row,
                key,
                "is a date; give maturities as tenors such as 6M, or in years",
            ));
        }
        match self
            .shape
            .key_unit
            .filter(|&column| MaturityUnit::of_word(row.text(column)).is_none())
        {
            Some(column) => {
                Err(body.cell_error(row, column, "is no unit of time; write D, W, M or Y"))
            }
            None => Ok(()),
        }
    }

    /// The bytes of the longest part of a name that `row` gives a series: its label, or its families.
    fn longest_name_part(&self, row: &Row) -> usize {
        let Shape { key, values, families, .. } = &self.shape;
        let headers = values.iter().map(|values| self.draft.name(values.column).len());
        let label = key.map_or_else(|| headers.max().unwrap_or(0), |key| row.text(key).len());
        let families: usize = families.iter().map(|&column| row.text(column).len() + 1).sum();
        label.max(families.saturating_sub(1))
    }

    /// What the user has said about the series with this `name`.
    fn claims(&self, name: &str) -> impl Iterator<Item = &Claim> {
        self.claims.get(&key(name)).into_iter().flatten().copied()
    }

    fn key_label(&self, row: &Row, key: usize) -> Label {
        let cell = row.cell(key);
        let stated = self.claims(cell.text).filter_map(|claim| match claim {
            Claim::Maturity(years) => Some(Label::stated(f64::from_bits(*years))),
            _ => None,
        });
        let label = stated.last().unwrap_or_else(|| Label::read(cell));
        let has_unit = self.draft.body.reader.maturity_unit.is_some();
        let own_unit =
            self.shape.key_unit.and_then(|column| MaturityUnit::of_word(row.text(column)));
        if let (Meaning::Bare(count), Some(unit)) = (label.meaning, own_unit) {
            return Label::new(Meaning::Rate(whole_months(unit.years(count))));
        }
        match label.meaning {
            Meaning::Unknown if has_unit => Label::numbered(cell.text).unwrap_or(label),
            // Whatever its other words, a label under "tenor" is a maturity.
            Meaning::Rate(_)
                if label.trust != Trust::Stated && is_named(self.draft.name(key), MATURITY) =>
            {
                Label { trust: Trust::Vouched, ..label }
            }
            _ => label,
        }
    }

    /// Gives the publisher of the layout to the series that have no code of their own.
    fn apply_layout(&mut self) {
        let Some(layout) = self.layout else { return };
        let body = self.draft.body;
        for series in &mut self.series {
            let label = &mut series.label;
            if let Some(reason) = layout.no_yields.filter(|_| label.trust != Trust::Stated) {
                label.meaning = Meaning::NoYield(reason);
            }
            let is_unnamed = label.family.is_empty()
                || written_currency(&label.family).as_ref() == Some(&label.family);
            if label.published.is_none() && label.trust == Trust::Vouched && is_unnamed {
                let column = self.shape.values[series.values].column;
                let curve = if layout.has_curve_in_each_column { body.name(column) } else { "" };
                label.published = Some(layout.published);
                label.family = format!("{} {curve}", layout.published.family).trim().into();
            }
        }
    }

    fn leave_out_unusable(&mut self) -> Result<()> {
        let body = self.draft.body;
        let doubtful = doubtful(&self.series);
        for (series, is_doubtful) in self.series.iter_mut().zip(doubtful) {
            let (line, column) = series.place;
            match series.label.meaning {
                _ if !series.is_kept() => {}
                _ if !series.has_values => series.leave("empty"),
                Meaning::NoYield(reason) => series.leave(reason),
                Meaning::Unknown
                    if self.shape.key.is_some() && Cell::new(&series.name).is_missing() =>
                {
                    return Err(body.table.error(
                        line,
                        column,
                        "this rate has no maturity; give one, or remove the row",
                    ));
                }
                Meaning::Unknown => series.leave(NO_MATURITY),
                _ if is_doubtful => series.leave(NOT_VOUCHED),
                Meaning::Rate(years) => check_maturity(years, |cause| {
                    let error = body.table.error(line, column, format!("{cause}; correct it"));
                    error.asking(Setting::Role(Role::Ignore), vec![series.name.clone()])
                })?,
                _ => {}
            }
        }
        let believed = self
            .series
            .iter()
            .filter(|series| series.is_kept() && series.label.trust == Trust::Ticker);
        let names: Vec<&String> = believed.map(|series| &series.name).collect();
        if !names.is_empty() {
            self.draft.notices.push(format!(
                "took {} as yields, though their codes are not known",
                some_quoted(names)
            ));
        }
        Ok(())
    }

    /// Writes into the plan what became of each series.
    pub(super) fn record_series(&mut self) {
        let is_plain = self.groups.columns.is_empty();
        for series in &self.series {
            let column = self.shape.values[series.values].column;
            let (role, evidence) = match (&series.left_out, series.label.meaning) {
                (Some(reason), _) => (Role::Ignore, reason.clone()),
                (None, Meaning::Parameter(_)) => (Role::Parameter, evidence(&series.label)),
                (None, _) => (Role::Rate, evidence(&series.label)),
            };
            let maturity = series.years().filter(|_| series.is_kept());
            if is_plain {
                self.draft.take(column, role, "");
                self.draft.plan.columns[column].evidence = evidence;
                self.draft.plan.columns[column].maturity = maturity;
            } else {
                let holds = if series.has_values { Content::Numbers } else { Content::Nothing };
                let name = series.name.clone();
                self.draft.plan.series.push(Column {
                    position: column + 1,
                    name,
                    holds,
                    role,
                    maturity,
                    is_stated: evidence == STATED,
                    evidence,
                });
            }
        }
        if !is_plain && self.shape.key.is_none() {
            for values in &self.shape.values {
                self.draft.take(values.column, Role::Rate, "its name has a maturity");
            }
        }
        let published = self
            .series
            .iter()
            .filter(|series| series.is_kept())
            .find_map(|series| series.label.published);
        self.draft.plan.publisher = published.map(|published| published.publisher.into());
    }
}

fn evidence(label: &Label) -> String {
    match label.published {
        _ if label.trust == Trust::Stated => STATED.into(),
        Some(published) => format!("as published by {}", published.publisher),
        None if label.family.is_empty() => "by its name".into(),
        None => format!("by its name, in the family {}", quoted(&label.family)),
    }
}
