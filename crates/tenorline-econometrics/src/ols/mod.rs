//! Linear regression: the model's settings, and its fit.

mod constant;
mod design;
mod fit;
mod prediction;

use std::borrow::Cow;
use std::fmt::Display;

pub(crate) use constant::Constant;
pub use fit::OlsFit;
pub use prediction::{NewRows, Prediction};

use crate::least_squares::LeastSquares;
use crate::panel::number;
use crate::sample::Sample;
use crate::statistics::Variation;
use crate::{Error, FitStatistics, Panel, Result, rounding};
use design::{Design, weighted};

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
    weights: Option<&'a [f64]>,
    drop_missing: bool,
}

#[derive(Debug, Clone)]
enum Regressor<'a> {
    Values {
        name: String,
        values: Cow<'a, [f64]>,
    },
    /// The distinct labels in order, and each row's position among them.
    Dummies {
        name: String,
        levels: Vec<String>,
        level_of: Vec<usize>,
    },
}

impl<'a> Ols<'a> {
    /// The name of the constant.
    pub const CONSTANT: &'static str = "const";

    /// A regression of `y` on a constant.
    pub fn new(y: &'a [f64]) -> Self {
        Self {
            y,
            constant: true,
            regressors: Vec::new(),
            panel: None,
            weights: None,
            drop_missing: false,
        }
    }

    /// Removes the constant. The first set of [dummies](Self::dummies) then keeps every level.
    /// If the regressors add up to a constant all the same, as those or a column of ones do, R² and
    /// the overall F test are those of a model with one; otherwise R² is uncentred.
    pub fn without_constant(self) -> Self {
        Self { constant: false, ..self }
    }

    /// Adds a regressor with one value for each row.
    pub fn regressor(mut self, name: impl Into<String>, values: &'a [f64]) -> Self {
        self.regressors.push(Regressor::Values { name: name.into(), values: values.into() });
        self
    }

    /// Adds a regressor that is 1 in the rows where `holds` is true and 0 elsewhere.
    pub fn indicator(
        mut self,
        name: impl Into<String>,
        holds: impl IntoIterator<Item = bool>,
    ) -> Self {
        let values = holds.into_iter().take(self.y.len() + 1).map(f64::from).collect();
        self.regressors.push(Regressor::Values { name: name.into(), values });
        self
    }

    /// Adds a dummy named `name=label` for every label but the smallest, which is the reference.
    /// With the units of a panel as labels these are fixed effects. There is no reference if
    /// these are the first dummies and the model has no constant of any kind.
    pub fn dummies<L: Ord + Display>(mut self, name: &str, labels: &[L]) -> Self {
        let (levels, level_of) = number(labels);
        let levels = levels.iter().map(ToString::to_string).collect();
        self.regressors.push(Regressor::Dummies { name: name.into(), levels, level_of });
        self
    }

    /// Says which unit and period each row is. Without it the rows are one series, in order.
    pub fn panel(self, panel: &Panel) -> Self {
        Self { panel: Some(panel.clone()), ..self }
    }

    /// Minimises `Σ weight × residual²`, which suits errors whose variance is inversely
    /// proportional to the weight. Only their ratios matter, and a row still counts as one
    /// observation. Covariances, R² and tests of the residuals are weighted too.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Leaves out the rows in which `y`, a regressor or the weight is NaN, and counts them in
    /// [`FitStatistics::missing_rows`]. The panel and all labels are still given for every row,
    /// and a row that is left out is a hole in time.
    ///
    /// ```
    /// use tenorline_econometrics::Ols;
    ///
    /// let (y, x) = ([1., 2., f64::NAN, 4., 6.], [1., 2., 3., 4., 5.]);
    /// let fit = Ols::new(&y).regressor("x", &x).drop_missing().fit()?;
    /// assert_eq!((fit.statistics().missing_rows, fit.kept_rows()), (1, vec![0, 1, 3, 4]));
    /// # Ok::<(), tenorline_econometrics::Error>(())
    /// ```
    pub fn drop_missing(self) -> Self {
        Self { drop_missing: true, ..self }
    }

    /// Fits by least squares.
    ///
    /// # Errors
    /// [`Error::Collinear`] names regressors that depend on each other. It also fails if lengths
    /// differ, a value is not finite, a weight is not positive, a name is used twice, `y` does not
    /// vary, or there are no more rows than regressors.
    pub fn fit(&self) -> Result<OlsFit> {
        let sample = self.sample()?;
        let y = sample.select(self.y);
        let weights = self.weights.map(|weights| sample.select(weights));
        let roots: Option<Vec<f64>> =
            weights.as_ref().map(|weights| weights.iter().map(|weight| weight.sqrt()).collect());

        let (design, solution) = self.solve(&y, &sample, roots.as_deref())?;
        let constant = self.find_constant(&design, &solution, roots.as_deref())?;
        check_varies(&y, constant.is_some())?;

        // A weight divides its row's error variance.
        let log_determinant = weights.iter().flat_map(|all| all.iter()).map(|w| -w.ln()).sum();
        let statistics = FitStatistics::new(
            Variation::of(&y, weights.as_deref(), constant.is_some()),
            design.names.len(),
            solution.squared_residuals(),
            log_determinant,
            sample.dropped(),
        );
        if !statistics.r_squared.is_finite() {
            return Err(Error::Degenerate(
                "the squares of the dependent variable underflow or overflow; rescale it".into(),
            ));
        }
        let unweighted_residuals = roots.map(|roots| {
            solution.residuals.iter().zip(roots).map(|(residual, root)| residual / root).collect()
        });
        Ok(OlsFit {
            y: y.into_owned(),
            names: design.names,
            sources: design.sources,
            constant,
            panel: self.panel_of(&sample),
            sample,
            solution,
            unweighted_residuals,
            statistics,
        })
    }

    fn solve(
        &self,
        y: &[f64],
        sample: &Sample,
        roots: Option<&[f64]>,
    ) -> Result<(Design<'_>, LeastSquares)> {
        let y: Cow<[f64]> = roots.map_or(y.into(), |roots| weighted(y, roots).into());
        let attempt = |every_level: bool| {
            let design = self.design(sample, roots, every_level)?;
            let solution = LeastSquares::solve(&y, &design.slices(), &design.names)?;
            Ok((design, solution))
        };
        let is_dummies = |regressor: &Regressor| matches!(regressor, Regressor::Dummies { .. });
        let every_level = !self.constant && self.regressors.iter().any(is_dummies);
        match attempt(every_level) {
            // If a reference level cures it, the other regressors hold a constant.
            Err(Error::Collinear { .. }) if every_level => attempt(false),
            outcome => outcome,
        }
    }

    fn find_constant(
        &self,
        design: &Design,
        solution: &LeastSquares,
        roots: Option<&[f64]>,
    ) -> Result<Option<Constant>> {
        if self.constant {
            return Ok(Some(Constant::first()));
        }
        let ones = roots.map_or_else(|| vec![1.0; solution.residuals.len()], <[f64]>::to_vec);
        Constant::among(&design.slices(), &design.names, &ones, solution)
    }

    fn panel_of(&self, sample: &Sample) -> Panel {
        let given = self.panel.clone().unwrap_or_else(|| Panel::consecutive(sample.given()));
        if sample.dropped() == 0 { given } else { given.subset(&sample.originals()) }
    }
}

/// Requires something to explain, beyond rounding.
fn check_varies(y: &[f64], has_constant: bool) -> Result<()> {
    let centre = if has_constant { y[0] } else { 0.0 };
    if y.iter().any(|value| (value - centre).abs() > rounding::OF_LENGTH * centre.abs()) {
        return Ok(());
    }
    let value = format!("{centre} in every row");
    Err(Error::invalid("the dependent variable", value, "one that varies"))
}
