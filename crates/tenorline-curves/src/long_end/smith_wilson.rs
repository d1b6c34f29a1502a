//! The method of Solvency II until January 2027.

use serde::{Deserialize, Serialize};

use super::convergence::{least_alpha, round_up};
use super::inputs::{
    adjusted_quotes, check_alpha, check_liquid, check_rates, is_same_time, require_quoted,
    shifted_discounts, whole_years, zero_quotes,
};
use super::kernel::{Kernel, Targets};
use crate::error::{finite, non_negative};
use crate::{Compounding, Error, MAX_YEARS, ParallelShift, Quote, Result, Shift, YieldCurve};

/// The most payment dates: monthly for 100 years. With coupons, the work grows with their cube.
const MAX_DATES: usize = 1200;

/// Why a curve is calibrated.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// To quotes: alpha is rounded, and the curve is checked throughout.
    Fit,
    /// To a move, of which there may be thousands. A discount factor is checked when it is read.
    Move,
}

/// The settings of a Smith-Wilson curve, as EIOPA builds it until January 2027.
///
/// The curve returns every quote up to the last liquid point, less the credit adjustment. Beyond,
/// its forward rate approaches the ultimate one at the speed alpha.
///
/// ```
/// use tenorline_curves::{Compounding, Frequency, Quote, SmithWilson, YieldCurve};
///
/// let swaps = [(1., 0.022), (2., 0.023), (5., 0.026), (10., 0.029), (20., 0.0305)];
/// let quotes: Vec<Quote> =
///     swaps.iter().map(|&(years, rate)| Quote::par(years, rate, Frequency::Annual)).collect::<Result<_, _>>()?;
///
/// let curve = SmithWilson::new(0.033).credit_adjustment(0.001).fit(&quotes)?;
/// assert!((curve.par_rate(10.0, Frequency::Annual)? - 0.028).abs() < 1e-12);
/// assert!((curve.forward_rate(149.0, 150.0, Compounding::Annual)? - 0.033).abs() < 1e-6);
/// println!("alpha is {}", curve.alpha());
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct SmithWilson {
    ultimate_forward_rate: f64,
    last_liquid_point: Option<f64>,
    convergence_point: Option<f64>,
    alpha: Option<f64>,
    #[serde(default)]
    credit_adjustment: f64,
    #[serde(default)]
    volatility_adjustment: f64,
}

impl SmithWilson {
    /// Towards this `ultimate_forward_rate`, a decimal that is compounded annually.
    pub fn new(ultimate_forward_rate: f64) -> Self {
        Self {
            ultimate_forward_rate,
            last_liquid_point: None,
            convergence_point: None,
            alpha: None,
            credit_adjustment: 0.0,
            volatility_adjustment: 0.0,
        }
    }

    /// Leaves out the quotes beyond so many `years`, which must be a quote's maturity. Without
    /// it, all are liquid.
    pub fn last_liquid_point(self, years: f64) -> Self {
        Self { last_liquid_point: Some(years), ..self }
    }

    /// Sets where the forward rate must be within 1 bp of the ultimate one. The default is 40
    /// years after the last liquid point, and at least 60; the Swedish krona has 20.
    pub fn convergence_point(self, years: f64) -> Self {
        Self { convergence_point: Some(years), ..self }
    }

    /// Fixes alpha, with and without the volatility adjustment. Otherwise each of the two curves
    /// takes the smallest multiple of 0.000001 from 0.05 with which it converges.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha: Some(alpha), ..self }
    }

    /// Subtracts this decimal from each par rate, and from each zero rate compounded annually.
    pub fn credit_adjustment(self, adjustment: f64) -> Self {
        Self { credit_adjustment: adjustment, ..self }
    }

    /// Adds this decimal to the basic curve's annual zero rates at every whole year up to the last
    /// liquid point, and extrapolates those anew.
    pub fn volatility_adjustment(self, adjustment: f64) -> Self {
        Self { volatility_adjustment: adjustment, ..self }
    }

    /// The curve through par rates, zero rates or bond prices, in any order.
    ///
    /// # Errors
    /// If a setting is out of range, two quotes share a maturity, the last liquid point has no
    /// quote, no alpha converges, or a discount factor would not be positive.
    pub fn fit(&self, quotes: &[Quote]) -> Result<SmithWilsonCurve> {
        self.check()?;
        if let Some(point) = self.last_liquid_point {
            let quoted: Vec<f64> = quotes.iter().map(Quote::maturity).collect();
            require_quoted("the last liquid point", point, &quoted)?;
        }
        let end = self.last_liquid_point.unwrap_or(f64::INFINITY);
        let is_liquid =
            |quote: &&Quote| quote.maturity() < end || is_same_time(quote.maturity(), end);
        let liquid = adjusted_quotes(quotes.iter().filter(is_liquid), self.credit_adjustment)?;
        let targets = Targets::of_quotes(&liquid, self.omega())?;
        if targets.dates() > MAX_DATES {
            let requirement = format!("at most {MAX_DATES}; give fewer quotes");
            return Err(Error::invalid(
                "the number of payment dates",
                targets.dates(),
                requirement,
            ));
        }
        self.curve_on(self.calibrate(&targets, Purpose::Fit)?, Purpose::Fit)
    }

    /// The curve through the zero rates of `market` at every whole year up to the last liquid point.
    ///
    /// # Errors
    /// As [`Self::fit`], or if no last liquid point is set, or `market` does not reach it.
    pub fn fit_curve(&self, market: &dyn YieldCurve) -> Result<SmithWilsonCurve> {
        let point = self.last_liquid_point.ok_or_else(|| {
            Error::invalid("the last liquid point", "not set", "set, to extrapolate a curve")
        })?;
        self.check()?;
        self.fit(&zero_quotes(market, &whole_years(point))?)
    }

    /// The curve with EIOPA's published `calibration` vector Qb at its `times`, and the `alpha` that
    /// goes with it. These stand for the basic curve; a volatility adjustment is added as usual.
    ///
    /// # Errors
    /// As [`Self::fit`], or unless the times increase, with one entry each. The credit adjustment
    /// is in the vector already, so none may be set.
    pub fn with_calibration(
        &self,
        alpha: f64,
        times: &[f64],
        calibration: &[f64],
    ) -> Result<SmithWilsonCurve> {
        self.check()?;
        if self.credit_adjustment != 0.0 {
            let requirement = "0 with a calibration vector, which includes it";
            return Err(Error::invalid(
                "the credit adjustment",
                self.credit_adjustment,
                requirement,
            ));
        }
        let basic = Kernel::checked(alpha, times.to_vec(), calibration.to_vec())?;
        if let Some(point) = self.last_liquid_point {
            require_quoted("the last liquid point", point, &[basic.last_time()])?;
        }
        basic.check_positive()?;
        self.curve_on(basic, Purpose::Fit)
    }

    fn check(&self) -> Result<()> {
        check_rates(
            self.ultimate_forward_rate,
            self.credit_adjustment,
            self.volatility_adjustment,
        )?;
        if let Some(point) = self.last_liquid_point {
            check_liquid("the last liquid point", point)?;
        }
        match (self.alpha, self.convergence_point) {
            (Some(_), Some(point)) => Err(Error::invalid(
                "the convergence point",
                point,
                "left out if alpha is given, since it only serves to find alpha",
            )),
            (Some(alpha), None) => check_alpha(alpha).map(drop),
            (None, _) => Ok(()),
        }
    }

    fn omega(&self) -> f64 {
        self.ultimate_forward_rate.ln_1p()
    }

    /// The convergence point of a curve that is liquid up to `last` years.
    fn converges_at(&self, last: f64) -> Result<f64> {
        let point = self.convergence_point.unwrap_or((last + 40.0).max(60.0));
        if point > last && point <= MAX_YEARS {
            return Ok(point);
        }
        let requirement =
            format!("after the last liquid point, {last}, and at most {MAX_YEARS} years");
        Err(Error::invalid("the convergence point", point, requirement))
    }

    /// The kernel that prices the `targets`.
    fn calibrate(&self, targets: &Targets, purpose: Purpose) -> Result<Kernel> {
        let alpha = match self.alpha {
            Some(alpha) => alpha,
            None => least_alpha(targets, self.converges_at(targets.last_time())?)?,
        };
        if purpose == Purpose::Move {
            return targets.solve(alpha);
        }
        let kernel = targets.solve(self.alpha.unwrap_or(round_up(alpha)))?;
        targets.check_matched(&kernel)?;
        kernel.check_positive()?;
        Ok(kernel)
    }

    /// The curve with this `basic` kernel, and the volatility adjustment on top.
    fn curve_on(&self, basic: Kernel, purpose: Purpose) -> Result<SmithWilsonCurve> {
        let mut curve = SmithWilsonCurve { settings: *self, basic, adjusted: None };
        if self.volatility_adjustment != 0.0 {
            let years = whole_years(curve.last_liquid_point());
            let shift = ParallelShift(self.volatility_adjustment);
            let discounts = shifted_discounts(&curve, &years, &shift, Compounding::Annual)?;
            let targets = Targets::of_discounts(&years, &discounts, self.omega());
            curve.adjusted = Some(self.calibrate(&targets, purpose)?);
        }
        Ok(curve)
    }
}

/// A curve from [`SmithWilson`], with its volatility adjustment if it has one. It has no end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct SmithWilsonCurve {
    settings: SmithWilson,
    basic: Kernel,
    adjusted: Option<Kernel>,
}

impl SmithWilsonCurve {
    /// The speed of convergence. With a volatility adjustment, [`Self::basic`] has another.
    pub fn alpha(&self) -> f64 {
        self.kernel().alpha
    }

    /// The ultimate forward rate, compounded annually.
    pub fn ultimate_forward_rate(&self) -> f64 {
        self.settings.ultimate_forward_rate
    }

    /// The longest maturity that follows the market, in years.
    pub fn last_liquid_point(&self) -> f64 {
        self.basic.last_time()
    }

    /// Where the forward rate is within 1 bp of the ultimate one, in years; `None` if alpha was fixed.
    pub fn convergence_point(&self) -> Option<f64> {
        let point = self.settings.converges_at(self.last_liquid_point()).ok();
        point.filter(|_| self.settings.alpha.is_none())
    }

    /// The volatility adjustment, as a decimal.
    pub fn volatility_adjustment(&self) -> f64 {
        self.settings.volatility_adjustment
    }

    /// The payment dates of the liquid quotes, in years.
    pub fn times(&self) -> &[f64] {
        &self.basic.times
    }

    /// The vector that EIOPA publishes as Qb, for the basic curve at [`Self::times`].
    pub fn calibration(&self) -> &[f64] {
        &self.basic.calibration
    }

    /// The same curve without its volatility adjustment.
    #[must_use]
    pub fn basic(&self) -> Self {
        let settings = self.settings.volatility_adjustment(0.0);
        Self { settings, basic: self.basic.clone(), adjusted: None }
    }

    /// The curve that the same settings give once the market has moved: `shift` is added to the
    /// basic zero rates at [`Self::times`], and the rest follows. [`YieldCurve::shifted`] would move
    /// the extrapolated rates too.
    ///
    /// Alpha is not rounded here, so that values change smoothly with the shift.
    ///
    /// # Errors
    /// If a shifted rate gives no discount factor, or no alpha converges.
    pub fn moved(&self, shift: &dyn Shift, compounding: Compounding) -> Result<Self> {
        let (settings, times) = (&self.settings, self.times());
        let discounts = shifted_discounts(&self.basic(), times, shift, compounding)?;
        let targets = Targets::of_discounts(times, &discounts, settings.omega());
        settings.curve_on(settings.calibrate(&targets, Purpose::Move)?, Purpose::Move)
    }

    fn kernel(&self) -> &Kernel {
        self.adjusted.as_ref().unwrap_or(&self.basic)
    }
}

impl YieldCurve for SmithWilsonCurve {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        let ultimate = Compounding::Continuous.discount(self.settings.omega(), time)?;
        if time == 0.0 {
            return Ok(1.0);
        }
        let discount = ultimate * self.kernel().at(time).0;
        if discount > 0.0 && discount.is_finite() {
            return Ok(discount);
        }
        Err(Error::invalid(
            format!("the discount factor at {time} years"),
            discount,
            "positive and finite",
        ))
    }

    fn instantaneous_forward(&self, time: f64) -> Result<f64> {
        let gap = self.kernel().forward_gap(non_negative("the time", time)?);
        finite("the forward rate", self.settings.omega() + gap)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    settings: SmithWilson,
    basic: Kernel,
    adjusted: Option<Kernel>,
}

impl TryFrom<Stored> for SmithWilsonCurve {
    type Error = Error;

    fn try_from(Stored { settings, basic, adjusted }: Stored) -> Result<Self> {
        settings.check()?;
        settings.converges_at(basic.last_time())?;
        if adjusted.is_some() != (settings.volatility_adjustment != 0.0) {
            return Err(Error::invalid(
                "the adjusted curve",
                if adjusted.is_some() { "present" } else { "absent" },
                "there just if the volatility adjustment is not 0",
            ));
        }
        Ok(Self { settings, basic, adjusted })
    }
}
