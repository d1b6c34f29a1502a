use serde::{Deserialize, Serialize};

use crate::error::{finite, non_negative, positive};
use crate::{Compounding, CurveFit, CurveFitter, Error, Quote, Result, YieldCurve};

/// The three functions of `x = time / tau` that every Nelson-Siegel formula is made of.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    /// `exp(-x)`
    pub decay: f64,
    /// `(1 - exp(-x)) / x`
    pub slope: f64,
    /// `slope - decay`
    pub hump: f64,
}

impl Shape {
    #[inline]
    pub(crate) fn at(x: f64) -> Self {
        let (decay, slope) = if x > 0.1 {
            let decay = (-x).exp();
            (decay, (1.0 - decay) / x)
        } else if x > 0.0 {
            let fall = -(-x).exp_m1();
            (1.0 - fall, fall / x)
        } else {
            (1.0, 1.0)
        };
        Self { decay, slope, hump: slope - decay }
    }
}

/// The Nelson-Siegel curve: a level, a slope and one hump.
///
/// With `x = t/τ` and `s = (1 − e⁻ˣ)/x`, the zero rate is `β₀ + β₁ s + β₂ (s − e⁻ˣ)`.
///
/// ```
/// use tenorline_curves::{Compounding::Continuous, NelsonSiegel, YieldCurve};
///
/// let curve = NelsonSiegel::new([0.04, -0.02, 0.01], 2.0, Continuous)?;
/// assert_eq!(curve.zero_rate(0.0, Continuous)?, 0.02); // β₀ + β₁
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredNelsonSiegel")]
pub struct NelsonSiegel {
    betas: [f64; 3],
    tau: f64,
    compounding: Compounding,
}

impl NelsonSiegel {
    /// The curve with these `betas` (decimals) and `tau` (years), whose formula gives a rate in `compounding`.
    ///
    /// # Errors
    /// If a beta is not finite or `tau` is not positive.
    pub fn new(betas: [f64; 3], tau: f64, compounding: Compounding) -> Result<Self> {
        check_parameters(&betas, &[tau])?;
        Ok(Self { betas, tau, compounding })
    }

    /// The best fit to `quotes`, with the default settings of [`CurveFitter`].
    ///
    /// # Errors
    /// As [`CurveFitter::nelson_siegel`].
    pub fn fit(quotes: &[Quote]) -> Result<CurveFit<Self>> {
        CurveFitter::new().nelson_siegel(quotes)
    }

    /// What one unit of level, slope and curvature adds to the rate at `time` years.
    ///
    /// # Errors
    /// If `time` is negative or `tau` is not positive.
    pub fn loadings(time: f64, tau: f64) -> Result<[f64; 3]> {
        let shape = Shape::at(non_negative("the time", time)? / positive("tau", tau)?);
        Ok([1.0, shape.slope, shape.hump])
    }

    /// Level, slope and curvature, as decimals.
    pub fn betas(&self) -> [f64; 3] {
        self.betas
    }

    /// The decay time in years, `1/λ`. The hump peaks at 1.79 τ.
    pub fn tau(&self) -> f64 {
        self.tau
    }

    /// The compounding of the rate that the formula gives.
    pub fn compounding(&self) -> Compounding {
        self.compounding
    }

    #[inline]
    fn rate(&self, time: f64) -> f64 {
        let shape = Shape::at(time / self.tau);
        self.betas[0] + self.betas[1] * shape.slope + self.betas[2] * shape.hump
    }
}

/// The Svensson curve: [`NelsonSiegel`] with a second hump `β₃` at its own decay time `τ₂`.
///
/// The Federal Reserve and the ECB publish parameters for continuous compounding, the Bundesbank
/// for annual.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredSvensson")]
pub struct Svensson {
    betas: [f64; 4],
    taus: [f64; 2],
    compounding: Compounding,
}

impl Svensson {
    /// The curve with these `betas` (decimals) and `taus` (years), whose formula gives a rate in `compounding`.
    ///
    /// # Errors
    /// If a beta is not finite or a tau is not positive.
    pub fn new(betas: [f64; 4], taus: [f64; 2], compounding: Compounding) -> Result<Self> {
        check_parameters(&betas, &taus)?;
        Ok(Self { betas, taus, compounding })
    }

    /// The best fit to `quotes`, with the default settings of [`CurveFitter`].
    ///
    /// # Errors
    /// As [`CurveFitter::svensson`].
    pub fn fit(quotes: &[Quote]) -> Result<CurveFit<Self>> {
        CurveFitter::new().svensson(quotes)
    }

    /// Level, slope and the two humps, as decimals.
    pub fn betas(&self) -> [f64; 4] {
        self.betas
    }

    /// The two decay times, in years.
    pub fn taus(&self) -> [f64; 2] {
        self.taus
    }

    /// The compounding of the rate that the formula gives.
    pub fn compounding(&self) -> Compounding {
        self.compounding
    }

    /// The curve without its second hump.
    pub(crate) fn first_part(&self) -> NelsonSiegel {
        let [level, slope, hump, _] = self.betas;
        NelsonSiegel {
            betas: [level, slope, hump],
            tau: self.taus[0],
            compounding: self.compounding,
        }
    }

    #[inline]
    pub(crate) fn rate(&self, time: f64) -> f64 {
        self.first_part().rate(time) + self.betas[3] * Shape::at(time / self.taus[1]).hump
    }
}

impl From<NelsonSiegel> for Svensson {
    fn from(curve: NelsonSiegel) -> Self {
        let [level, slope, hump] = curve.betas;
        Self {
            betas: [level, slope, hump, 0.0],
            taus: [curve.tau; 2],
            compounding: curve.compounding,
        }
    }
}

impl YieldCurve for NelsonSiegel {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        self.compounding.discount(self.rate(time), time)
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        self.compounding.convert(self.rate(time), time, compounding)
    }
}

impl YieldCurve for Svensson {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        self.compounding.discount(self.rate(time), time)
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        self.compounding.convert(self.rate(time), time, compounding)
    }
}

fn check_parameters(betas: &[f64], taus: &[f64]) -> Result<()> {
    betas.iter().try_for_each(|&beta| finite("a beta", beta).map(drop))?;
    taus.iter().try_for_each(|&tau| positive("a tau", tau).map(drop))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredNelsonSiegel {
    betas: [f64; 3],
    tau: f64,
    compounding: Compounding,
}

impl TryFrom<StoredNelsonSiegel> for NelsonSiegel {
    type Error = Error;

    fn try_from(stored: StoredNelsonSiegel) -> Result<Self> {
        Self::new(stored.betas, stored.tau, stored.compounding)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSvensson {
    betas: [f64; 4],
    taus: [f64; 2],
    compounding: Compounding,
}

impl TryFrom<StoredSvensson> for Svensson {
    type Error = Error;

    fn try_from(stored: StoredSvensson) -> Result<Self> {
        Self::new(stored.betas, stored.taus, stored.compounding)
    }
}
