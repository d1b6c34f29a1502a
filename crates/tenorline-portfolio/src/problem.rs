use crate::costs::Costs;
use crate::nearest::Aim;
use crate::{Constraint, Error, Moments, Result};

/// The instruments to choose from, what they return, and the limits on them.
///
/// Assets are bought out of the budget. Overlays, such as swaps, need no funding, and their weight
/// is a notional in the same unit. Instruments are in that order everywhere: assets, then overlays.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Problem {
    instruments: Vec<String>,
    assets: usize,
    moments: Option<Moments>,
    surplus: Option<Moments>,
    pub(crate) costs: Option<Costs>,
    pub(crate) aims: Vec<Aim>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) tie_break: Option<Vec<f64>>,
}

impl Problem {
    /// A problem over these `assets`, without any constraint yet.
    pub fn new(assets: &[impl AsRef<str>]) -> Self {
        Self {
            instruments: Vec::new(),
            assets: assets.len(),
            moments: None,
            surplus: None,
            costs: None,
            aims: Vec::new(),
            constraints: Vec::new(),
            tie_break: None,
        }
        .overlays(assets)
    }

    /// Adds unfunded instruments.
    pub fn overlays(mut self, names: &[impl AsRef<str>]) -> Self {
        self.instruments.extend(names.iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Sets the return moments, either of all instruments or of the assets alone. In the second
    /// case objectives ignore the overlays' gains and losses.
    pub fn moments(self, moments: Moments) -> Self {
        Self { moments: Some(moments), ..self }
    }

    /// Sets the moments of all instruments and then, last, of a liability's return in the unit of
    /// the budget. Objectives on the surplus need them. They serve the others too, unless those
    /// have [their own](Self::moments).
    pub fn surplus(self, moments: Moments) -> Self {
        let of_instruments = self.moments.or_else(|| Some(moments.without_last()));
        Self { moments: of_instruments, surplus: Some(moments), ..self }
    }

    /// Starts from the `previous` weights, and pays `costs` for each unit that one changes, up or
    /// down. Both have an entry for each instrument.
    ///
    /// Costs come off the return: they are added to a goal that is minimised, and subtracted from
    /// the top of a ratio. A variance is in other units, so [`MinVariance`](crate::MinVariance) and
    /// [`MinSurplusVariance`](crate::MinSurplusVariance) then minimise the *standard deviation*
    /// plus the costs: a trade is made if it removes more of that than it costs. That sum is least
    /// to within a millionth of the largest deviation in the problem.
    pub fn trading_costs(self, previous: &[f64], costs: &[f64]) -> Self {
        Self { costs: Some(Costs { previous: previous.to_vec(), rates: costs.to_vec() }), ..self }
    }

    /// Brings weighted `sums`, each with an entry for each instrument, to their `targets`. If the
    /// constraints forbid that, it takes the least sum of squared gaps. The objective chooses among
    /// the portfolios that are as near, and an earlier call counts before a later one.
    ///
    /// Shadow prices take the sums as fixed where they came to stand.
    ///
    /// ```
    /// use tenorline_portfolio::{Constraint, MinConcentration, Problem};
    ///
    /// let problem = Problem::new(&["2Y", "10Y"]).constraint(Constraint::budget(1.0)).constraint(Constraint::long_only());
    /// let too_long = problem.nearest(&[vec![2.0, 10.0]], &[15.0]);
    /// assert_eq!(too_long.solve(&MinConcentration)?.weights, [0.0, 1.0]);
    /// # Ok::<(), tenorline_portfolio::Error>(())
    /// ```
    pub fn nearest(mut self, sums: &[Vec<f64>], targets: &[f64]) -> Self {
        self.aims.push(Aim { sums: sums.to_vec(), targets: targets.to_vec() });
        self
    }

    /// Adds a constraint.
    pub fn constraint(mut self, constraint: Constraint) -> Self {
        self.constraints.push(constraint);
        self
    }

    /// Where the objective ignores some instruments, or cannot tell some apart, many portfolios are
    /// best. This picks the one with the least weighted sum of `costs`, which has an entry for each
    /// instrument.
    pub fn tie_break(self, costs: &[f64]) -> Self {
        Self { tie_break: Some(costs.to_vec()), ..self }
    }

    /// The names of the assets, then of the overlays.
    pub fn instruments(&self) -> &[String] {
        &self.instruments
    }

    /// The names of the assets.
    pub fn assets(&self) -> &[String] {
        &self.instruments[..self.assets]
    }

    /// The moments, for an objective that needs them.
    ///
    /// # Errors
    /// If none were set, or they cover neither the assets nor all instruments.
    pub fn return_moments(&self) -> Result<&Moments> {
        let moments = self.moments.as_ref().ok_or_else(|| {
            Error::invalid("the problem", "without moments", "given some for this objective")
        })?;
        match moments.mean().len() {
            count if count == self.assets || count == self.instruments.len() => Ok(moments),
            count => Err(Error::invalid(
                "the number of means",
                count,
                format!("that of the assets, {}, or of all instruments", self.assets),
            )),
        }
    }

    /// The moments of the instruments and the liability, for an objective on the surplus.
    ///
    /// # Errors
    /// If none were set, or they do not cover all instruments and one liability.
    pub fn surplus_moments(&self) -> Result<&Moments> {
        let moments = self.surplus.as_ref().ok_or_else(|| {
            Error::invalid(
                "the problem",
                "without a liability",
                "given one for an objective on the surplus",
            )
        })?;
        let needed = self.instruments.len() + 1;
        if moments.mean().len() != needed {
            let requirement = format!("{needed}: one for each instrument, and the liability's");
            return Err(Error::invalid("the number of means", moments.mean().len(), requirement));
        }
        Ok(moments)
    }
}

pub(crate) fn position(names: &[String], name: &str) -> Result<usize> {
    names.iter().position(|known| known == name).ok_or_else(|| {
        Error::invalid("the instrument", name, format!("one of {}", names.join(", ")))
    })
}
