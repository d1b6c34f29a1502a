//! Tests and intervals from coefficients and their covariance.

mod significance;
mod table;

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

pub use significance::Significance;

use crate::distributions::{chi_squared_tail, critical_t, f_tail};
use crate::error::{check_column, position};
use crate::ols::Constant;
use crate::{Caveat, Covariance, Error, FitStatistics, Result};

/// Coefficients with their standard errors, and the tests that follow. It prints as a table.
///
/// ```
/// use tenorline_econometrics::{Classical, Ols, Restriction};
///
/// let (a, b) = ([1., 2., 3., 4., 5., 6.], [2., 1., 4., 3., 6., 8.]);
/// let y = [3.1, 2.9, 7.2, 6.8, 11.1, 13.9];
/// let inference = Ols::new(&y).regressor("a", &a).regressor("b", &b).fit()?.inference(&Classical)?;
///
/// let (low, high) = inference.interval("a", 0.95)?;
/// assert!(low < 1.0 && 1.0 < high);
/// let equal = inference.wald(&[Restriction::new(&[("a", 1.0), ("b", -1.0)], 0.0)])?;
/// assert!(equal.f_p_value > 0.05);
/// # Ok::<(), tenorline_econometrics::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Inference {
    method: String,
    terms: Vec<Term>,
    covariance: Covariance,
    degrees_of_freedom: usize,
    statistics: FitStatistics,
    caveats: Vec<Caveat>,
    #[serde(skip)]
    constant: Option<Constant>,
    /// How many of the last terms the data may not determine.
    #[serde(skip)]
    undetermined: usize,
}

/// One coefficient and the t test of a value for it, which is zero unless you ask for another.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Term {
    /// The regressor's name.
    pub name: String,
    /// The coefficient.
    pub estimate: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The distance from the tested value, in standard errors.
    pub t: f64,
    /// The two-sided p-value, from Student's distribution.
    pub p_value: f64,
    /// The level that the p-value reaches, which tables show as stars. None if it is doubtful.
    pub significance: Significance,
    /// Whether one of [`Inference::caveats`] voids its standard error, test and interval.
    pub doubtful: bool,
}

/// The hypothesis that a weighted sum of coefficients has some value.
#[derive(Debug, Clone, PartialEq)]
pub struct Restriction {
    weights: Vec<(String, f64)>,
    value: f64,
}

impl Restriction {
    /// `Σ weight × coefficient = value`, with the coefficients by name.
    pub fn new(weights: &[(&str, f64)], value: f64) -> Self {
        Self {
            weights: weights.iter().map(|&(name, weight)| (name.into(), weight)).collect(),
            value,
        }
    }
}

/// A joint test of linear restrictions, in its χ² and F forms.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WaldTest {
    /// The number of restrictions.
    pub restrictions: usize,
    /// The Wald statistic.
    pub chi_squared: f64,
    /// Its p-value.
    pub chi_squared_p_value: f64,
    /// The Wald statistic over the number of restrictions.
    pub f: f64,
    /// Its p-value, with [`Inference::degrees_of_freedom`] in the denominator.
    pub f_p_value: f64,
    /// Whether one of [`Inference::caveats`] voids the test.
    pub doubtful: bool,
}

impl Inference {
    pub(crate) fn new(
        method: String,
        names: &[String],
        estimates: &[f64],
        covariance: Covariance,
        statistics: FitStatistics,
    ) -> Result<Self> {
        let degrees_of_freedom = covariance.degrees_of_freedom(&statistics)?;
        let mut terms = Vec::with_capacity(names.len());
        for ((name, &estimate), error) in
            names.iter().zip(estimates).zip(covariance.standard_errors())
        {
            terms.push(Term::new(name, estimate, error, 0.0, degrees_of_freedom)?);
        }
        let caveats = doubt_terms(&mut terms, &covariance);
        Ok(Self {
            method,
            terms,
            covariance,
            degrees_of_freedom,
            statistics,
            caveats,
            constant: None,
            undetermined: 0,
        })
    }

    /// Adds the `caveats` of a fit whose last `order` terms are AR coefficients.
    pub(crate) fn with_ar_caveats(mut self, caveats: &[Caveat], order: usize) -> Self {
        if caveats.contains(&Caveat::NoNeighbours) {
            self.undetermined = order;
            for term in self.terms.iter_mut().rev().take(order) {
                term.doubt();
            }
        }
        self.caveats.extend_from_slice(caveats);
        self
    }

    pub(crate) fn with_constant(self, constant: Option<Constant>) -> Self {
        Self { constant, ..self }
    }

    /// How the coefficients were estimated, in words.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// The reasons to distrust these estimates or some of their tests. The table prints them.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// Every coefficient, with the test that it is zero.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// One coefficient, with the test that it is zero.
    ///
    /// # Errors
    /// If there is no term of that name.
    pub fn term(&self, name: &str) -> Result<&Term> {
        Ok(&self.terms[self.position(name)?])
    }

    /// The covariance of the coefficients and its convention.
    pub fn covariance(&self) -> &Covariance {
        &self.covariance
    }

    /// The degrees of freedom of the t and F tests.
    pub fn degrees_of_freedom(&self) -> usize {
        self.degrees_of_freedom
    }

    /// R², the likelihood and the information criteria.
    pub fn statistics(&self) -> &FitStatistics {
        &self.statistics
    }

    /// One coefficient, with the test that it equals `value`.
    ///
    /// # Errors
    /// If there is no term of that name, or `value` is not finite.
    pub fn t_test(&self, name: &str, value: f64) -> Result<Term> {
        check_column("the tested value", &[value], 1)?;
        let term = self.term(name)?;
        let mut test =
            Term::new(name, term.estimate, term.standard_error, value, self.degrees_of_freedom)?;
        if term.doubtful {
            test.doubt();
        }
        Ok(test)
    }

    /// The two-sided confidence interval of a coefficient, at a `level` such as 0.95.
    ///
    /// # Errors
    /// If there is no term of that name, or `level` is not between 0 and 1.
    pub fn interval(&self, name: &str, level: f64) -> Result<(f64, f64)> {
        let term = self.term(name)?;
        let reach = critical_t(level, self.degrees_of_freedom)? * term.standard_error;
        Ok((term.estimate - reach, term.estimate + reach))
    }

    /// Tests all the `restrictions` at once.
    ///
    /// # Errors
    /// If there are none, a name is unknown, or one restriction follows from the others; or if the
    /// covariance has too low a rank to test them all, as with no more clusters than restrictions.
    pub fn wald(&self, restrictions: &[Restriction]) -> Result<WaldTest> {
        let (count, k) = (restrictions.len(), self.terms.len());
        if count == 0 {
            return Err(Error::invalid("the number of restrictions", 0, "at least 1"));
        }
        let mut weights = DMatrix::<f64>::zeros(count, k);
        let mut misses = DVector::from_iterator(
            count,
            restrictions.iter().map(|restriction| -restriction.value),
        );
        for (i, restriction) in restrictions.iter().enumerate() {
            for (name, weight) in &restriction.weights {
                let j = self.position(name)?;
                weights[(i, j)] += weight;
                misses[i] += weight * self.terms[j].estimate;
            }
        }
        check_column("the restrictions", misses.as_slice(), count)?;
        self.covariance.check_groups(count)?;
        let chi_squared = self.covariance.factored().wald_statistic(&weights, &misses)?;
        let f = chi_squared / count as f64;
        Ok(WaldTest {
            restrictions: count,
            chi_squared,
            chi_squared_p_value: chi_squared_tail(chi_squared, count),
            f,
            f_p_value: f_tail(f, count, self.degrees_of_freedom),
            doubtful: self.doubts(&weights),
        })
    }

    /// Tests that the named coefficients are all zero.
    ///
    /// # Errors
    /// As [`Self::wald`].
    pub fn f_test(&self, names: &[&str]) -> Result<WaldTest> {
        self.wald(
            &names.iter().map(|name| Restriction::new(&[(name, 1.0)], 0.0)).collect::<Vec<_>>(),
        )
    }

    /// Tests that every coefficient but the constant is zero. Where several regressors add up to
    /// the constant, as a full set of dummies does, it tests that they explain no more than one.
    ///
    /// # Errors
    /// As [`Self::wald`].
    pub fn overall_f_test(&self) -> Result<WaldTest> {
        let parts = self.constant.as_ref().map_or(&[][..], |constant| &constant.parts);
        let name = |j: usize| self.terms[j].name.as_str();
        let mut restrictions = Vec::new();
        for j in 0..self.terms.len() {
            if parts.iter().all(|&(part, _)| part != j) {
                restrictions.push(Restriction::new(&[(name(j), 1.0)], 0.0));
            }
        }
        for pair in parts.windows(2) {
            let [(i, of_i), (j, of_j)] = [pair[0], pair[1]];
            restrictions.push(Restriction::new(&[(name(i), of_j), (name(j), -of_i)], 0.0));
        }
        self.wald(&restrictions)
    }

    /// Whether a caveat voids the test of any row of `weights`.
    fn doubts(&self, weights: &DMatrix<f64>) -> bool {
        let undetermined = weights.columns(weights.ncols() - self.undetermined, self.undetermined);
        voids_every_test(&self.covariance)
            || undetermined.iter().any(|weight| *weight != 0.0)
            || self.covariance.factored().misses_errors(weights).contains(&true)
    }

    fn position(&self, name: &str) -> Result<usize> {
        position(self.terms.iter().map(|term| &term.name), name)
    }
}

fn voids_every_test(covariance: &Covariance) -> bool {
    matches!(covariance.caveat(), Some(Caveat::WideBandwidth { .. }))
}

/// Marks the `terms` that `covariance` cannot test, and gives the reasons.
fn doubt_terms(terms: &mut [Term], covariance: &Covariance) -> Vec<Caveat> {
    let each_term = DMatrix::identity(terms.len(), terms.len());
    let misses_errors = covariance.factored().misses_errors(&each_term);
    let mut absorbed = Vec::new();
    for (term, misses_errors) in terms.iter_mut().zip(misses_errors) {
        if misses_errors {
            absorbed.push(term.name.clone());
        }
        if misses_errors || voids_every_test(covariance) {
            term.doubt();
        }
    }
    let mut caveats = Vec::from_iter(covariance.caveat().cloned());
    if !absorbed.is_empty() {
        caveats.push(Caveat::AbsorbedErrors { terms: absorbed });
    }
    caveats
}

impl Term {
    fn doubt(&mut self) {
        self.doubtful = true;
        self.significance = Significance::None;
    }

    fn new(
        name: &str,
        estimate: f64,
        standard_error: f64,
        tested: f64,
        degrees: usize,
    ) -> Result<Self> {
        let t = (estimate - tested) / standard_error;
        if !t.is_finite() {
            return Err(Error::Degenerate(format!(
                "the standard error of {name} is zero under this covariance, so it cannot be \
                 tested, as when a dummy covers one row or whole clusters; choose another \
                 estimator, or leave the term out with OlsFit::inference_for"
            )));
        }
        let p_value = f_tail(t * t, 1, degrees);
        let significance = Significance::of(p_value);
        Ok(Self {
            name: name.into(),
            estimate,
            standard_error,
            t,
            p_value,
            significance,
            doubtful: false,
        })
    }
}
