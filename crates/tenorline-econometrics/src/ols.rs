use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Display;

use crate::error::{check_column, check_length};
use crate::least_squares::LeastSquares;
use crate::panel::number;
use crate::{
    Covariance, CovarianceEstimator, Error, FitStatistics, Inference, Panel, Result, Scores,
};

/// The most regressors that a model may have, dummies included.
const MAX_REGRESSORS: usize = 5_000;

/// A linear regression, ready to fit. It has a constant, named `const`, unless you remove it.
///
/// ```
/// use tenorline_econometrics::{Cluster, Ols};
///
/// let firm = ["a", "a", "a", "b", "b", "b", "c", "c", "c"];
/// let sales = [1.0, 2.0, 4.0, 2.0, 3.0, 5.0, 1.0, 4.0, 6.0];
/// let invest = [1.1, 1.4, 2.6, 3.1, 3.4, 4.4, 0.2, 1.9, 2.7];
///
/// let fit = Ols::new(&invest).regressor("sales", &sales).dummies("firm", &firm).fit()?;
/// assert_eq!(fit.names(), ["const", "sales", "firm=b", "firm=c"]);
/// println!("{}", fit.inference(&Cluster::new(&firm).small_sample())?);
/// # Ok::<(), tenorline_econometrics::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Ols<'a> {
    y: &'a [f64],
    constant: bool,
    regressors: Vec<Regressor<'a>>,
    panel: Option<Panel>,
}

#[derive(Debug, Clone)]
enum Regressor<'a> {
    Values(String, Cow<'a, [f64]>),
    /// The names of all levels but the first, and each row's level.
    Dummies(Vec<String>, Vec<usize>),
}

impl<'a> Ols<'a> {
    /// The name of the constant.
    pub const CONSTANT: &'static str = "const";

    /// A regression of `y` on a constant.
    pub fn new(y: &'a [f64]) -> Self {
        Self { y, constant: true, regressors: Vec::new(), panel: None }
    }

    /// Removes the constant.
    pub fn without_constant(self) -> Self {
        Self { constant: false, ..self }
    }

    /// Adds a regressor with one value for each row.
    pub fn regressor(mut self, name: impl Into<String>, values: &'a [f64]) -> Self {
        self.regressors.push(Regressor::Values(name.into(), Cow::Borrowed(values)));
        self
    }

    /// Adds a regressor that is 1 in the rows where `holds` is true and 0 elsewhere.
    pub fn indicator(
        mut self,
        name: impl Into<String>,
        holds: impl IntoIterator<Item = bool>,
    ) -> Self {
        let values = holds.into_iter().take(self.y.len() + 1).map(f64::from).collect();
        self.regressors.push(Regressor::Values(name.into(), values));
        self
    }

    /// Adds a dummy named `name=label` for every label but the smallest, which is the reference.
    /// With the units of a panel as labels these are fixed effects.
    pub fn dummies<L: Ord + Display>(mut self, name: &str, labels: &[L]) -> Self {
        let (levels, rows) = number(labels);
        self.regressors.push(Regressor::Dummies(
            levels.iter().skip(1).map(|level| format!("{name}={level}")).collect(),
            rows,
        ));
        self
    }

    /// Says which unit and period each row is. Without it the rows are one series, in order.
    pub fn panel(self, panel: &Panel) -> Self {
        Self { panel: Some(panel.clone()), ..self }
    }

    /// Fits by ordinary least squares.
    ///
    /// # Errors
    /// [`Error::Collinear`] names regressors that depend on each other. It also fails if lengths
    /// differ, a value is not finite, a name is used twice, `y` does not vary, or there are no
    /// more rows than regressors.
    pub fn fit(&self) -> Result<OlsFit> {
        let rows = self.y.len();
        let names = self.names()?;
        check_column("the dependent variable", self.y, rows)?;
        if self.y.iter().all(|&value| value == if self.constant { self.y[0] } else { 0.0 }) {
            return Err(Error::invalid(
                "the dependent variable",
                format!("{} in every row", self.y[0]),
                "one that varies",
            ));
        }
        let panel = self.panel.clone().unwrap_or_else(|| Panel::consecutive(rows));
        check_length("the panel", panel.rows(), rows)?;

        let mut columns: Vec<Cow<[f64]>> =
            self.constant.then(|| vec![1.0; rows].into()).into_iter().collect();
        for regressor in &self.regressors {
            match regressor {
                Regressor::Values(name, values) => {
                    check_column(&format!("the regressor {name}"), values, rows)?;
                    columns.push(Cow::Borrowed(values));
                }
                Regressor::Dummies(names, levels) => {
                    check_length("the labels of the dummies", levels.len(), rows)?;
                    columns.extend((1..=names.len()).map(|dummy| {
                        levels.iter().map(|&level| f64::from(level == dummy)).collect()
                    }));
                }
            }
        }
        let solution = LeastSquares::solve(
            self.y,
            &columns.iter().map(|column| &**column).collect::<Vec<_>>(),
            &names,
        )?;
        let statistics = FitStatistics::new(
            self.y,
            self.constant,
            names.len(),
            solution.squared_residuals(),
            0.0,
        );
        if !statistics.r_squared.is_finite() {
            return Err(Error::Degenerate(
                "the squares of the dependent variable underflow; rescale it".into(),
            ));
        }
        Ok(OlsFit {
            y: self.y.to_vec(),
            names,
            constant: self.constant,
            panel,
            solution,
            statistics,
        })
    }

    fn names(&self) -> Result<Vec<String>> {
        let mut names: Vec<String> =
            self.constant.then(|| Self::CONSTANT.into()).into_iter().collect();
        for regressor in &self.regressors {
            match regressor {
                Regressor::Values(name, _) => names.push(name.clone()),
                Regressor::Dummies(levels, _) => names.extend_from_slice(levels),
            }
        }
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
            Err(Error::invalid(format!("the regressor name {name}"), "used twice", "unique"))
        } else if !(1..=MAX_REGRESSORS).contains(&names.len()) {
            Err(Error::invalid(
                "the number of regressors",
                names.len(),
                format!("from 1 to {MAX_REGRESSORS}"),
            ))
        } else if self.y.len() <= names.len() {
            Err(Error::invalid(
                "the number of rows",
                self.y.len(),
                format!("more than the {} regressors", names.len()),
            ))
        } else {
            Ok(names)
        }
    }
}

/// A fitted regression. Standard errors are a separate choice: see [`Self::inference`].
#[derive(Debug, Clone)]
pub struct OlsFit {
    pub(crate) y: Vec<f64>,
    pub(crate) names: Vec<String>,
    pub(crate) constant: bool,
    pub(crate) panel: Panel,
    pub(crate) solution: LeastSquares,
    pub(crate) statistics: FitStatistics,
}

impl OlsFit {
    /// The regressors' names, the constant first.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The coefficients, in the order of [`Self::names`].
    pub fn coefficients(&self) -> &[f64] {
        &self.solution.coefficients
    }

    /// The coefficient of one regressor.
    ///
    /// # Errors
    /// If there is no regressor of that name.
    pub fn coefficient(&self, name: &str) -> Result<f64> {
        Ok(self.solution.coefficients[position(self.names.iter(), name)?])
    }

    /// Each row's value less its fitted value.
    pub fn residuals(&self) -> &[f64] {
        &self.solution.residuals
    }

    /// Each row's fitted value.
    pub fn fitted(&self) -> Vec<f64> {
        self.y.iter().zip(self.residuals()).map(|(y, residual)| y - residual).collect()
    }

    /// R², the likelihood and the information criteria.
    pub fn statistics(&self) -> &FitStatistics {
        &self.statistics
    }

    /// The covariance of the coefficients under `estimator`.
    ///
    /// # Errors
    /// If the estimator does not suit the data; each says when.
    pub fn covariance(
        &self,
        estimator: &(impl CovarianceEstimator + ?Sized),
    ) -> Result<Covariance> {
        estimator.covariance(&Scores::new(&self.names, &self.solution, &self.panel))
    }

    /// Standard errors, tests and intervals under `estimator`. The result prints as a table.
    ///
    /// # Errors
    /// As [`Self::covariance`], or if a standard error is zero, as in an exact fit.
    pub fn inference(&self, estimator: &(impl CovarianceEstimator + ?Sized)) -> Result<Inference> {
        Inference::new(
            "Ordinary least squares".into(),
            &self.names,
            self.coefficients(),
            self.covariance(estimator)?,
            self.statistics,
        )
    }
}

pub(crate) fn position<'a>(
    names: impl Iterator<Item = &'a String> + Clone,
    name: &str,
) -> Result<usize> {
    names.clone().position(|known| known == name).ok_or_else(|| {
        Error::invalid(
            "the name of a term",
            name,
            format!("one of {}", names.map(String::as_str).collect::<Vec<_>>().join(", ")),
        )
    })
}
