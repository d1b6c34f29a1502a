use serde::{Deserialize, Serialize};

use crate::error::{count, finite, increasing, non_negative, positive};
use crate::{Compounding, Error, Interpolation, Quote, Rate, Result, YieldCurve};

/// What an [`InterpolatedCurve`] does beyond its last node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Extrapolation {
    /// A later time is an error.
    #[default]
    Refuse,
    /// The continuous zero rate stays at its last value.
    FlatZero,
    /// The instantaneous forward rate stays at its last value.
    FlatForward,
}

/// A curve that passes exactly through its nodes.
///
/// ```
/// use tenorline_curves::{Extrapolation, Frequency, InterpolatedCurve, Interpolation, Quote, YieldCurve};
///
/// let quotes = [
///     Quote::deposit(0.5, 0.021)?,
///     Quote::par(2.0, 0.024, Frequency::Annual)?,
///     Quote::par(10.0, 0.029, Frequency::Annual)?,
/// ];
/// let curve = InterpolatedCurve::bootstrap(&quotes, Interpolation::MonotoneConvex)?;
/// assert!((curve.par_rate(10.0, Frequency::Annual)? - 0.029).abs() < 1e-12);
/// assert!(curve.discount(30.0).is_err());
/// assert!(curve.with_extrapolation(Extrapolation::FlatForward).discount(30.0).is_ok());
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct InterpolatedCurve {
    times: Vec<f64>,
    continuous_rates: Vec<f64>,
    interpolation: Interpolation,
    extrapolation: Extrapolation,
    #[serde(skip)]
    prepared: Vec<f64>,
}

impl InterpolatedCurve {
    /// The curve through zero `rates` (decimals in `compounding`) at `times` (years).
    ///
    /// # Errors
    /// Unless the times are positive and increasing, with one rate each that passes [`Rate::check`].
    pub fn from_zero_rates(
        times: &[f64],
        rates: &[f64],
        compounding: Compounding,
        interpolation: Interpolation,
    ) -> Result<Self> {
        count("rates", rates.len(), times.len())?;
        let continuous = |(&time, &rate)| {
            compounding.convert(Rate::check("a zero rate", rate)?, time, Compounding::Continuous)
        };
        Self::new(
            times.to_vec(),
            times.iter().zip(rates).map(continuous).collect::<Result<_>>()?,
            interpolation,
        )
    }

    /// The curve through `discounts` at `times` (years). The factor of 1 at time 0 is implied.
    ///
    /// # Errors
    /// Unless the times are positive and increasing, with one positive factor each.
    pub fn from_discounts(
        times: &[f64],
        discounts: &[f64],
        interpolation: Interpolation,
    ) -> Result<Self> {
        count("discount factors", discounts.len(), times.len())?;
        let rate = |(time, &discount)| Ok(-positive("a discount factor", discount)?.ln() / time);
        Self::new(
            times.to_vec(),
            times.iter().zip(discounts).map(rate).collect::<Result<_>>()?,
            interpolation,
        )
    }

    /// The curve with a node at each quote's maturity that returns every quote, to 1e-12.
    /// The quotes may be of mixed kinds and in any order. Under the cubic and monotone convex
    /// schemes, where a node also moves the curve before it, all nodes are solved together.
    ///
    /// # Errors
    /// [`Error::Bootstrap`] names a quote that shares its maturity with another, or that no
    /// curve of this `interpolation` with positive discount factors matches.
    pub fn bootstrap(quotes: &[Quote], interpolation: Interpolation) -> Result<Self> {
        crate::bootstrap::bootstrap(quotes, interpolation)
    }

    pub(crate) fn new(
        times: Vec<f64>,
        continuous_rates: Vec<f64>,
        interpolation: Interpolation,
    ) -> Result<Self> {
        increasing("node times", &times)?;
        count("rates", continuous_rates.len(), times.len())?;
        continuous_rates.iter().try_for_each(|&rate| finite("a zero rate", rate).map(drop))?;
        let prepared = interpolation.prepare(&times, &continuous_rates);
        Ok(Self {
            times,
            continuous_rates,
            interpolation,
            extrapolation: Extrapolation::Refuse,
            prepared,
        })
    }

    /// The same curve, continued beyond its last node. The default is [`Extrapolation::Refuse`].
    pub fn with_extrapolation(self, extrapolation: Extrapolation) -> Self {
        Self { extrapolation, ..self }
    }

    /// The times of the nodes, in years.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// How the curve runs between the nodes.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// How it runs beyond them.
    pub fn extrapolation(&self) -> Extrapolation {
        self.extrapolation
    }

    pub(crate) fn continuous_rates(&self) -> &[f64] {
        &self.continuous_rates
    }

    /// What [`Interpolation::prepare`] gave for the nodes.
    pub(crate) fn prepared(&self) -> &[f64] {
        &self.prepared
    }

    /// The continuous zero rate and the instantaneous forward rate.
    #[inline]
    fn rates(&self, time: f64) -> Result<(f64, f64)> {
        let last = self.times[self.times.len() - 1];
        let within = non_negative("the time", time)?.min(last);
        let (zero, forward) = self.interpolation.evaluate(
            &self.times,
            &self.continuous_rates,
            &self.prepared,
            within,
        );
        match self.extrapolation {
            // Sums of year fractions overshoot the last node by rounding.
            _ if time <= last + 1e-9 => Ok((zero, forward)),
            Extrapolation::FlatZero => Ok((zero, zero)),
            Extrapolation::FlatForward => {
                Ok(((zero * last + forward * (time - last)) / time, forward))
            }
            Extrapolation::Refuse => Err(Error::invalid(
                "the time",
                time,
                format!(
                    "at most {last} years, the curve's last node, unless an extrapolation is chosen"
                ),
            )),
        }
    }
}

impl YieldCurve for InterpolatedCurve {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        Compounding::Continuous.discount(self.rates(time)?.0, time)
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        Compounding::Continuous.convert(self.rates(time)?.0, time, compounding)
    }

    fn instantaneous_forward(&self, time: f64) -> Result<f64> {
        finite("the forward rate", self.rates(time)?.1)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    times: Vec<f64>,
    continuous_rates: Vec<f64>,
    interpolation: Interpolation,
    extrapolation: Extrapolation,
}

impl TryFrom<Stored> for InterpolatedCurve {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Ok(Self::new(stored.times, stored.continuous_rates, stored.interpolation)?
            .with_extrapolation(stored.extrapolation))
    }
}
