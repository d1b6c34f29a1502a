//! Nelson-Siegel and Svensson fits.
//!
//! For given taus the best betas are a small linear least-squares problem (`profile`), so only the
//! taus are searched: on a grid first (`grid`), then by Newton steps from the grid's valleys
//! (`search`). Prices are not linear in the betas, and are linearised until they settle (`prices`).

mod grid;
mod prices;
mod problem;
mod profile;
mod region;
mod result;
mod search;

use rayon::prelude::*;

use crate::{
    Compounding, Convention, Date, Error, NelsonSiegel, Quote, Result, Svensson, YieldHistory,
};
use region::Region;
pub use result::{CurveFit, TauBound};

/// Settings for fitting [`NelsonSiegel`] and [`Svensson`] curves. No starting values are needed.
///
/// Zero rates are fitted by least squares. Par rates, swap rates and bond prices are fitted by
/// their price errors over their durations, which are yield errors to first order.
///
/// Coupons that are paid before the shortest maturity have no quote of their own. If the best fit
/// would discount one at a rate over ten points from the shortest quote (or, if that is more, by
/// more than the largest quote), a penalty draws those rates to within half of that, and
/// [`CurveFit::warnings`] says so.
///
/// ```
/// use tenorline_curves::{Compounding, CurveFitter, Quote};
///
/// let quotes: Vec<Quote> = [(1., 0.0039), (2., 0.0061), (5., 0.0166), (10., 0.0258), (25., 0.0332)]
///     .iter()
///     .map(|&(years, rate)| Quote::zero(years, rate, Compounding::Continuous))
///     .collect::<Result<_, _>>()?;
///
/// let fit = CurveFitter::new().tau_bounds(0.5, 10.0).nelson_siegel(&quotes)?;
/// assert!((fit.curve.tau() - 1.4865).abs() < 1e-4);
/// assert!(fit.bounds.is_empty());
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct CurveFitter {
    bounds: [f64; 2],
    fixed: [Option<f64>; 2],
    separation: f64,
    compounding: Option<Compounding>,
}

impl Default for CurveFitter {
    fn default() -> Self {
        Self {
            bounds: [Self::DEFAULT_TAU_MIN, Self::DEFAULT_TAU_MAX],
            fixed: [None; 2],
            separation: 1.05,
            compounding: None,
        }
    }
}

impl CurveFitter {
    /// The smallest tau unless [`Self::tau_bounds`] is called, in years.
    pub const DEFAULT_TAU_MIN: f64 = 0.05;
    /// The largest tau unless [`Self::tau_bounds`] is called, in years.
    pub const DEFAULT_TAU_MAX: f64 = 30.0;

    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the taus within `min..=max` years. A tau far below the shortest maturity lets the
    /// curve swing freely before that maturity; raise `min` if you will use that part.
    pub fn tau_bounds(self, min: f64, max: f64) -> Self {
        Self { bounds: [min, max], ..self }
    }

    /// Fixes the first tau, in years. Diebold and Li's λ of 0.0609 a month is a tau of 1.368.
    pub fn fixed_tau(self, tau: f64) -> Self {
        Self { fixed: [Some(tau), self.fixed[1]], ..self }
    }

    /// Fixes Svensson's second tau, in years.
    pub fn fixed_second_tau(self, tau: f64) -> Self {
        Self { fixed: [self.fixed[0], Some(tau)], ..self }
    }

    /// Keeps the larger tau at least `ratio` times the smaller; 1.05 by default. Equal taus would
    /// make the two humps cancel with betas that grow without limit.
    pub fn tau_separation(self, ratio: f64) -> Self {
        Self { separation: ratio, ..self }
    }

    /// The compounding of the rate that the fitted formula gives. By default it is that of the
    /// quotes if they are all zero rates in one compounding, and otherwise continuous.
    pub fn compounding(self, compounding: Compounding) -> Self {
        Self { compounding: Some(compounding), ..self }
    }

    /// The Nelson-Siegel curve that fits `quotes` best.
    ///
    /// # Errors
    /// If the quotes have fewer maturities than there are free parameters (four, or three with a
    /// fixed tau), or a setting is out of range.
    pub fn nelson_siegel(&self, quotes: &[Quote]) -> Result<CurveFit<NelsonSiegel>> {
        Ok(self.fit(quotes, 1)?.without_second_hump())
    }

    /// The Svensson curve that fits `quotes` best.
    ///
    /// # Errors
    /// If the quotes have fewer maturities than there are free parameters (six, less any fixed
    /// taus), or the settings leave no room for two taus.
    pub fn svensson(&self, quotes: &[Quote]) -> Result<CurveFit<Svensson>> {
        self.fit(quotes, 2)
    }

    /// [`Self::nelson_siegel`] for every date, in parallel. Missing rates are left out, and a date
    /// that cannot be fitted has its own error.
    pub fn nelson_siegel_history(
        &self,
        history: &YieldHistory,
    ) -> Vec<(Date, Result<CurveFit<NelsonSiegel>>)> {
        each_date(history, |quotes| self.nelson_siegel(quotes))
    }

    /// [`Self::svensson`] for every date, in parallel. Missing rates are left out, and a date that
    /// cannot be fitted has its own error.
    pub fn svensson_history(
        &self,
        history: &YieldHistory,
    ) -> Vec<(Date, Result<CurveFit<Svensson>>)> {
        each_date(history, |quotes| self.svensson(quotes))
    }

    fn fit(&self, quotes: &[Quote], humps: usize) -> Result<CurveFit<Svensson>> {
        let region = self.region(humps)?;
        let mut maturities: Vec<f64> = quotes.iter().map(Quote::maturity).collect();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        let parameters = 2 + humps + self.fixed[..humps].iter().filter(|tau| tau.is_none()).count();
        if maturities.len() < parameters {
            let model = if humps == 1 { "Nelson-Siegel" } else { "Svensson" };
            return Err(Error::invalid(
                "the number of quoted maturities",
                maturities.len(),
                format!("at least {parameters} for a {model} fit"),
            ));
        }

        let shared = quotes[0]
            .convention()
            .filter(|&first| quotes.iter().all(|quote| quote.convention() == Some(first)));
        let (curve, held_from) = match (shared, self.compounding) {
            (Some(Convention::Zero(quoted)), wanted)
                if wanted.is_none_or(|wanted| wanted == quoted) =>
            {
                (search::fit_rates(quotes, quoted, &region)?, None)
            }
            (_, wanted) => {
                let compounding = wanted.unwrap_or(Compounding::Continuous);
                let fit = prices::fit_prices(quotes, compounding, &region)?;
                (fit.curve, fit.held_from)
            }
        };
        CurveFit::new(curve, quotes, region.bounds_at(curve.taus()), held_from)
    }

    fn region(&self, humps: usize) -> Result<Region> {
        let [min, max] = self.bounds;
        if check_tau("the smallest tau", min)? > check_tau("the largest tau", max)? {
            return Err(Error::invalid(
                "the smallest tau",
                min,
                format!("at most the largest, {max}"),
            ));
        }
        if !(self.separation > 1.0 && self.separation.is_finite()) {
            return Err(Error::invalid(
                "the separation of the taus",
                self.separation,
                "a ratio above 1",
            ));
        }
        let range = |fixed: Option<f64>| {
            fixed.map_or(Ok(self.bounds), |tau| check_tau("a fixed tau", tau).map(|tau| [tau; 2]))
        };
        let second = if humps == 2 { Some(range(self.fixed[1])?) } else { None };
        Region::new(range(self.fixed[0])?, second, self.separation)
    }
}

fn each_date<T: Send>(
    history: &YieldHistory,
    fit: impl Fn(&[Quote]) -> Result<T> + Sync,
) -> Vec<(Date, Result<T>)> {
    let fit_date = |&date: &Date| {
        (date, history.quotes(date).and_then(|quotes| fit(&quotes)).map_err(|error| error.on(date)))
    };
    history.dates().par_iter().map(fit_date).collect()
}

/// Requires a tau at which the curve's terms can still be told apart. Published ones go down to 0.0005.
fn check_tau(name: &str, tau: f64) -> Result<f64> {
    if (1e-6..=1e6).contains(&tau) {
        Ok(tau)
    } else {
        Err(Error::invalid(name, tau, "from 1e-6 to 1e6 years"))
    }
}
