//! The method of Solvency II from 30 January 2027.

use serde::{Deserialize, Serialize};

use super::inputs::{
    adjusted_quotes, check_alpha, check_liquid, check_rates, distinct_times, is_same_time,
    require_quoted, shifted_discounts, whole_years, zero_quotes,
};
use crate::error::non_negative;
use crate::{
    Compounding, Error, InterpolatedCurve, Interpolation, Quote, Result, Shift, YieldCurve,
};

/// Forward rates are constant between the liquid maturities.
const FLAT_FORWARDS: Interpolation = Interpolation::LogLinearDiscount;

/// The settings of the extrapolation that Solvency II prescribes from 30 January 2027.
///
/// Up to the first smoothing point the curve is bootstrapped, with constant forward rates. From
/// there its forward rate starts at the *last liquid forward rate*, a weighted mean in which longer
/// quotes count too, and approaches the ultimate one at the speed alpha.
///
/// These rules follow a third party's port of EIOPA's workbook of 19 May 2026, whose example they
/// reproduce. They have not been checked against the legal text.
///
/// ```
/// use tenorline_curves::{Compounding, Quote, UltimateForward, YieldCurve};
///
/// let quotes = [
///     Quote::zero(15.0, 0.030, Compounding::Annual)?,
///     Quote::zero(20.0, 0.031, Compounding::Annual)?,
///     Quote::zero(30.0, 0.029, Compounding::Annual)?,
/// ];
/// let curve = UltimateForward::new(0.033, 20.0).weights(&[(20.0, 0.4), (30.0, 0.6)]).fit(&quotes)?;
/// assert!((curve.zero_rate(20.0, Compounding::Annual)? - 0.031).abs() < 1e-12);
/// assert!((curve.last_liquid_forward() - 0.02820).abs() < 1e-5);
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct UltimateForward {
    ultimate_forward_rate: f64,
    first_smoothing_point: f64,
    weights: Vec<(f64, f64)>,
    alpha: f64,
    #[serde(default)]
    credit_adjustment: f64,
    #[serde(default)]
    volatility_adjustment: f64,
}

impl UltimateForward {
    /// The speed of convergence, unless another is set.
    pub const DEFAULT_ALPHA: f64 = 0.11;

    /// Towards this `ultimate_forward_rate`, a decimal that is compounded annually, from a
    /// `first_smoothing_point` in years, which must be a quote's maturity. Alpha is 0.11.
    pub fn new(ultimate_forward_rate: f64, first_smoothing_point: f64) -> Self {
        Self {
            ultimate_forward_rate,
            first_smoothing_point,
            weights: vec![(first_smoothing_point, 1.0)],
            alpha: Self::DEFAULT_ALPHA,
            credit_adjustment: 0.0,
            volatility_adjustment: 0.0,
        }
    }

    /// Sets the `(maturity, weight)` of each quote in the last liquid forward rate. The weights add
    /// up to 1; by default the first smoothing point has it all.
    ///
    /// That point stands for the forward rate from the quote before it, and a later maturity for
    /// the forward rate from that point.
    pub fn weights(self, weights: &[(f64, f64)]) -> Self {
        Self { weights: weights.to_vec(), ..self }
    }

    /// Sets the speed of convergence. The Swedish krona has 0.4.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// The alpha of an insurer that phases the method in: 0.2 in the `year` 2027, falling evenly
    /// to 0.11 in 2032. The Swedish krona's falls from 0.7 to 0.4.
    ///
    /// # Errors
    /// If the year is before 2027.
    pub fn phased_alpha(year: i16, currency: &str) -> Result<f64> {
        if year < 2027 {
            return Err(Error::invalid("the year of phasing in", year, "2027 or later"));
        }
        let (first, last) =
            if currency.eq_ignore_ascii_case("SEK") { (700, 400) } else { (200, 110) };
        let thousandths = first - (first - last) / 5 * (year - 2027).min(5);
        Ok(f64::from(thousandths) / 1e3)
    }

    /// Subtracts this decimal from each par rate, and from each zero rate compounded annually.
    pub fn credit_adjustment(self, adjustment: f64) -> Self {
        Self { credit_adjustment: adjustment, ..self }
    }

    /// Adds `ln(1 + adjustment)` to the forward rates up to the first smoothing point, and that
    /// times the point's weight to the last liquid forward rate. As in EIOPA's workbook, the basic
    /// rates are first rounded to 0.1 bp.
    pub fn volatility_adjustment(self, adjustment: f64) -> Self {
        Self { volatility_adjustment: adjustment, ..self }
    }

    /// Where the extrapolation starts, in years.
    pub fn first_smoothing_point(&self) -> f64 {
        self.first_smoothing_point
    }

    /// The curve from par rates, zero rates or bond prices, in any order. All count as liquid.
    ///
    /// # Errors
    /// If a setting is out of range, the first smoothing point or a weight has no quote, or as
    /// [`InterpolatedCurve::bootstrap`].
    pub fn fit(&self, quotes: &[Quote]) -> Result<UltimateForwardCurve> {
        self.check()?;
        let quotes = adjusted_quotes(quotes, self.credit_adjustment)?;
        let liquid = InterpolatedCurve::bootstrap(&quotes, FLAT_FORWARDS)?;
        let point = self.first_smoothing_point;
        let earlier =
            liquid.times().iter().filter(|&&time| time < point && !is_same_time(time, point));
        let previous_liquid_point = earlier.copied().fold(0.0, f64::max);
        let parts = Parts { settings: self.clone(), liquid, previous_liquid_point, rounds: true };
        parts.try_into()
    }

    /// The curve from the zero rates of `market` at the `liquid` maturities. The first smoothing
    /// point and the maturities with a weight count as liquid too.
    ///
    /// # Errors
    /// As [`Self::fit`], or if `market` does not reach one of them.
    pub fn fit_curve(
        &self,
        market: &dyn YieldCurve,
        liquid: &[f64],
    ) -> Result<UltimateForwardCurve> {
        self.check()?;
        let weighted = self.weights.iter().map(|&(maturity, _)| maturity);
        let all = liquid.iter().copied().chain(weighted).chain([self.first_smoothing_point]);
        self.fit(&zero_quotes(market, &distinct_times(all))?)
    }

    fn check(&self) -> Result<()> {
        check_rates(
            self.ultimate_forward_rate,
            self.credit_adjustment,
            self.volatility_adjustment,
        )?;
        check_alpha(self.alpha)?;
        let point = check_liquid("the first smoothing point", self.first_smoothing_point)?;
        for (place, &(maturity, weight)) in self.weights.iter().enumerate() {
            let name = format!("the weight of {maturity} years");
            if !(0.0..=1.0).contains(&weight) {
                return Err(Error::invalid(name, weight, "a decimal from 0 to 1"));
            }
            if weight > 0.0 && maturity < point && !is_same_time(maturity, point) {
                let requirement = format!("0 before the first smoothing point, {point} years");
                return Err(Error::invalid(name, weight, requirement));
            }
            if self.weights[..place].iter().any(|&(other, _)| is_same_time(other, maturity)) {
                return Err(Error::invalid(name, "given twice", "given once"));
            }
        }
        let total = self.weights.iter().fold(0.0, |sum, (_, weight)| sum + weight);
        if (total - 1.0).abs() > 1e-6 {
            return Err(Error::invalid("the sum of the weights", (1e9 * total).round() / 1e9, 1));
        }
        Ok(())
    }
}

/// A curve from [`UltimateForward`], with its volatility adjustment if it has one. It has no end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Parts", into = "Parts")]
pub struct UltimateForwardCurve {
    parts: Parts,
    /// With the volatility adjustment.
    head: Head,
    basic_head: Head,
}

/// A curve up to the first smoothing point, and what the extrapolation starts from.
#[derive(Debug, Clone, PartialEq)]
struct Head {
    curve: InterpolatedCurve,
    /// The log of the growth up to that point.
    growth: f64,
    last_liquid_forward: f64,
}

/// What a curve follows from, and is stored as.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "UltimateForwardCurve", deny_unknown_fields)]
struct Parts {
    settings: UltimateForward,
    /// The bootstrapped basic curve, also beyond the first smoothing point.
    liquid: InterpolatedCurve,
    /// The liquid maturity before that point. Once the curve has moved, its nodes no longer tell.
    previous_liquid_point: f64,
    /// Whether the basic rates are rounded before the volatility adjustment is added.
    rounds: bool,
}

impl Parts {
    fn check(&self) -> Result<()> {
        let (settings, times) = (&self.settings, self.liquid.times());
        settings.check()?;
        check_liquid("the longest liquid maturity", times[times.len() - 1])?;
        require_quoted("the first smoothing point", settings.first_smoothing_point, times)?;
        for &(maturity, _) in &settings.weights {
            require_quoted("a maturity with a weight", maturity, times)?;
        }
        if !(0.0..settings.first_smoothing_point).contains(&self.previous_liquid_point) {
            return Err(Error::invalid(
                "the previous liquid point",
                self.previous_liquid_point,
                "from 0 to before the first smoothing point",
            ));
        }
        Ok(())
    }

    /// The whole years and the liquid maturities, up to `last`.
    fn times_to(&self, last: f64) -> Vec<f64> {
        let liquid = self.liquid.times().iter().copied().filter(|&time| time < last);
        distinct_times(liquid.chain(whole_years(last)))
    }

    fn last_liquid_forward(&self, adjustment: f64) -> Result<f64> {
        let point = self.settings.first_smoothing_point;
        let forward = |start, end| self.liquid.forward_rate(start, end, Compounding::Continuous);
        let mut mean = 0.0;
        for &(maturity, weight) in &self.settings.weights {
            if is_same_time(maturity, point) {
                let spread = adjustment.ln_1p();
                mean += weight * (forward(self.previous_liquid_point, point)? + spread);
            } else if weight > 0.0 {
                mean += weight * forward(point, maturity)?;
            }
        }
        Ok(mean)
    }

    /// The head with this volatility `adjustment`.
    fn head(&self, adjustment: f64) -> Result<Head> {
        let curve = self.adjusted(adjustment)?;
        let growth = -curve.discount(self.settings.first_smoothing_point)?.ln();
        Ok(Head { curve, growth, last_liquid_forward: self.last_liquid_forward(adjustment)? })
    }

    fn adjusted(&self, adjustment: f64) -> Result<InterpolatedCurve> {
        if adjustment == 0.0 {
            return Ok(self.liquid.clone());
        }
        let times = self.times_to(self.settings.first_smoothing_point);
        let mut rates = Vec::new();
        for &time in &times {
            let basic = self.liquid.zero_rate(time, Compounding::Annual)?;
            let basic = if self.rounds { (1e5 * basic).round() / 1e5 } else { basic };
            rates.push(basic.ln_1p() + adjustment.ln_1p());
        }
        InterpolatedCurve::new(times, rates, FLAT_FORWARDS)
    }
}

impl TryFrom<Parts> for UltimateForwardCurve {
    type Error = Error;

    fn try_from(parts: Parts) -> Result<Self> {
        parts.check()?;
        Ok(Self {
            head: parts.head(parts.settings.volatility_adjustment)?,
            basic_head: parts.head(0.0)?,
            parts,
        })
    }
}

impl From<UltimateForwardCurve> for Parts {
    fn from(curve: UltimateForwardCurve) -> Self {
        curve.parts
    }
}

impl UltimateForwardCurve {
    /// The speed of convergence.
    pub fn alpha(&self) -> f64 {
        self.parts.settings.alpha
    }

    /// The ultimate forward rate, compounded annually.
    pub fn ultimate_forward_rate(&self) -> f64 {
        self.parts.settings.ultimate_forward_rate
    }

    /// Where the extrapolation starts, in years.
    pub fn first_smoothing_point(&self) -> f64 {
        self.parts.settings.first_smoothing_point
    }

    /// The continuous forward rate at which it starts, with its share of the volatility adjustment.
    pub fn last_liquid_forward(&self) -> f64 {
        self.head.last_liquid_forward
    }

    /// The volatility adjustment, as a decimal.
    pub fn volatility_adjustment(&self) -> f64 {
        self.parts.settings.volatility_adjustment
    }

    /// The maturities at which it rests on the market, in years.
    pub fn times(&self) -> &[f64] {
        self.parts.liquid.times()
    }

    /// The same curve without its volatility adjustment.
    #[must_use]
    pub fn basic(&self) -> Self {
        let settings = self.parts.settings.clone().volatility_adjustment(0.0);
        let (head, basic_head) = (self.basic_head.clone(), self.basic_head.clone());
        Self { parts: Parts { settings, ..self.parts.clone() }, head, basic_head }
    }

    /// The same liquid rates, extrapolated to another ultimate forward `rate`.
    ///
    /// # Errors
    /// If the rate is out of range.
    pub fn with_ultimate_forward_rate(&self, rate: f64) -> Result<Self> {
        let settings =
            UltimateForward { ultimate_forward_rate: rate, ..self.parts.settings.clone() };
        Parts { settings, ..self.parts.clone() }.try_into()
    }

    /// The curve that the same settings give once the market has moved: `shift` is added to the
    /// bootstrapped zero rates at every whole year and liquid maturity, and the rest follows.
    /// [`YieldCurve::shifted`] would move the extrapolated rates too.
    ///
    /// No rate is rounded here, so that values change smoothly with the shift.
    ///
    /// # Errors
    /// If a shifted rate gives no discount factor.
    pub fn moved(&self, shift: &dyn Shift, compounding: Compounding) -> Result<Self> {
        let times = self.parts.times_to(self.times()[self.times().len() - 1]);
        let discounts = shifted_discounts(&self.parts.liquid, &times, shift, compounding)?;
        let liquid = InterpolatedCurve::from_discounts(&times, &discounts, FLAT_FORWARDS)?;
        Parts { liquid, rounds: false, ..self.parts.clone() }.try_into()
    }

    /// The years by which `time` lies beyond the first smoothing point, if it does.
    fn beyond(&self, time: f64) -> Result<Option<f64>> {
        let beyond = non_negative("the time", time)? - self.first_smoothing_point();
        Ok((beyond > 0.0).then_some(beyond))
    }

    /// The continuous ultimate forward rate, and how far the last liquid one is above it.
    fn ultimate_and_gap(&self) -> (f64, f64) {
        let omega = self.ultimate_forward_rate().ln_1p();
        (omega, self.head.last_liquid_forward - omega)
    }
}

impl YieldCurve for UltimateForwardCurve {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        let Some(beyond) = self.beyond(time)? else { return self.head.curve.discount(time) };
        let (omega, gap) = self.ultimate_and_gap();
        let lingering = -(-self.alpha() * beyond).exp_m1() / self.alpha();
        let growth = self.head.growth + omega * beyond + gap * lingering;
        Compounding::Continuous.discount(growth / time, time)
    }

    fn instantaneous_forward(&self, time: f64) -> Result<f64> {
        let Some(beyond) = self.beyond(time)? else {
            return self.head.curve.instantaneous_forward(time);
        };
        let (omega, gap) = self.ultimate_and_gap();
        Ok(omega + gap * (-self.alpha() * beyond).exp())
    }
}
