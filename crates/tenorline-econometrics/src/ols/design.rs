//! From a model's settings to the numbers that are solved for.

use std::borrow::Cow;

use super::{Ols, Regressor};
use crate::error::{check_length, check_unique, check_values};
use crate::panel::number;
use crate::sample::Sample;
use crate::{Error, Result};

/// The most regressors that a model may have, dummies included.
const MAX_REGRESSORS: usize = 5_000;

/// Where a fit's columns come from, so that new rows can be given the same ones.
#[derive(Debug, Clone)]
pub(super) enum Source {
    Constant,
    Values(String),
    /// `levels` are those of the rows kept. All but the first `omitted` have a column.
    Dummies {
        name: String,
        levels: Vec<String>,
        omitted: usize,
    },
}

/// The kept rows of a model, each times the root of its weight.
pub(super) struct Design<'a> {
    pub sources: Vec<Source>,
    pub names: Vec<String>,
    pub columns: Vec<Cow<'a, [f64]>>,
}

impl Ols<'_> {
    /// Checks every input, and finds the rows to keep.
    pub(super) fn sample(&self) -> Result<Sample> {
        let given = self.y.len();
        let mut numbers = vec![("the dependent variable".to_owned(), self.y)];
        for regressor in &self.regressors {
            match regressor {
                Regressor::Values { name, values } => {
                    numbers.push((format!("the regressor {name}"), values));
                }
                Regressor::Dummies { name, level_of, .. } => {
                    check_length(&format!("the labels of {name}"), level_of.len(), given)?;
                }
            }
        }
        numbers.extend(self.weights.map(|weights| ("the weights".to_owned(), weights)));
        for (name, values) in &numbers {
            check_length(name, values.len(), given)?;
        }
        if let Some(panel) = &self.panel {
            check_length("the panel", panel.rows(), given)?;
        }

        let sample = if self.drop_missing {
            let complete = |&row: &usize| numbers.iter().all(|(_, values)| !values[row].is_nan());
            Sample::keeping(given, (0..given).filter(complete).collect())
        } else {
            Sample::all(given)
        };
        for (name, values) in &numbers {
            let if_missing = "; Ols::drop_missing leaves such rows out";
            check_values(name, &sample.select(values), |row| sample.original(row), if_missing)?;
        }
        if let Some(weights) = self.weights {
            check_weights(&sample.select(weights), |row| sample.original(row))?;
        }
        Ok(sample)
    }

    /// With `every_level`, the first set of dummies has no reference level.
    pub(super) fn design(
        &self,
        sample: &Sample,
        roots: Option<&[f64]>,
        mut every_level: bool,
    ) -> Result<Design<'_>> {
        let mut design = Design { sources: Vec::new(), names: Vec::new(), columns: Vec::new() };
        if self.constant {
            design.sources.push(Source::Constant);
            design.add(Self::CONSTANT.into(), vec![1.0; sample.rows()].into())?;
        }
        for regressor in &self.regressors {
            match regressor {
                Regressor::Values { name, values } => {
                    design.sources.push(Source::Values(name.clone()));
                    design.add(name.clone(), sample.select(values))?;
                }
                Regressor::Dummies { name, levels, level_of } => {
                    let omitted = usize::from(!std::mem::take(&mut every_level));
                    design.add_dummies(name, levels, &sample.select(level_of), omitted)?;
                }
            }
        }
        design.check(sample)?;
        if let Some(roots) = roots {
            for column in &mut design.columns {
                *column = weighted(column, roots).into();
            }
        }
        Ok(design)
    }
}

impl<'a> Design<'a> {
    pub(super) fn slices(&self) -> Vec<&[f64]> {
        self.columns.iter().map(|column| &**column).collect()
    }

    fn add(&mut self, name: String, column: Cow<'a, [f64]>) -> Result<()> {
        check_size(self.names.len() + 1)?;
        self.names.push(name);
        self.columns.push(column);
        Ok(())
    }

    fn add_dummies(
        &mut self,
        name: &str,
        labels: &[String],
        label_of: &[usize],
        omitted: usize,
    ) -> Result<()> {
        let (present, level_of) = number(label_of);
        let levels: Vec<String> = present.iter().map(|&&label| labels[label].clone()).collect();
        if levels.len() > omitted {
            check_size(self.names.len() + levels.len() - omitted)?;
        }
        for (level, label) in levels.iter().enumerate().skip(omitted) {
            let column = level_of.iter().map(|&of_row| f64::from(of_row == level)).collect();
            self.add(format!("{name}={label}"), column)?;
        }
        self.sources.push(Source::Dummies { name: name.into(), levels, omitted });
        Ok(())
    }

    fn check(&self, sample: &Sample) -> Result<()> {
        check_unique(&self.names)?;
        check_size(self.names.len())?;
        if sample.rows() > self.names.len() {
            return Ok(());
        }
        let rows = match sample.dropped() {
            0 => sample.rows().to_string(),
            dropped => format!("{} after {dropped} were dropped", sample.rows()),
        };
        let requirement = format!("more than the {} regressors", self.names.len());
        Err(Error::invalid("the number of rows", rows, requirement))
    }
}

fn check_size(regressors: usize) -> Result<()> {
    if (1..=MAX_REGRESSORS).contains(&regressors) {
        return Ok(());
    }
    let requirement = format!("from 1 to {MAX_REGRESSORS}");
    Err(Error::invalid("the number of regressors", regressors, requirement))
}

/// `original` says where a row is in the user's data.
pub(super) fn check_weights(weights: &[f64], original: impl Fn(usize) -> usize) -> Result<()> {
    match weights.iter().position(|weight| *weight <= 0.0) {
        Some(row) => Err(Error::invalid(
            format!("the weight of row {}", original(row) + 1),
            weights[row],
            "positive; leave out a row that should not count",
        )),
        None => Ok(()),
    }
}

pub(super) fn weighted(values: &[f64], roots: &[f64]) -> Vec<f64> {
    values.iter().zip(roots).map(|(value, root)| value * root).collect()
}
