//! A risk-free curve under the shocks.

use std::fmt;
use std::sync::Arc;

use tenorline_curves::{self as curves, Compounding, Shift, UltimateForwardCurve, YieldCurve};

use super::shocks::{amended_floor, current_change};
use super::{Direction, ShockTable};
use crate::Result;

/// The rules speak of annually compounded rates.
const ANNUAL: Compounding = Compounding::Annual;

/// How far the amended shocks move the ultimate forward rate.
const ULTIMATE_SHOCK: f64 = 0.0015;

type Curve = Arc<dyn YieldCurve + Send + Sync>;

/// One currency's risk-free curve, today and after each shock.
#[derive(Clone)]
pub struct Stress {
    today: Curves,
    up: Curves,
    down: Curves,
}

/// A curve without its volatility adjustment, and with it.
#[derive(Clone)]
struct Curves {
    basic: Curve,
    adjusted: Curve,
}

impl Stress {
    /// The shocks in force until 29 January 2027, on any `basic` curve. `adjusted` is that curve
    /// with its volatility adjustment; without one, give the same curve twice.
    ///
    /// A rate rises by a share of its size and by at least one point. It falls by a share of
    /// itself, and a negative one stays. The whole basic curve is shocked, extrapolated rates too,
    /// and the adjustment's effect on each rate is then added back.
    pub fn current(
        basic: impl YieldCurve + Send + Sync + 'static,
        adjusted: impl YieldCurve + Send + Sync + 'static,
    ) -> Self {
        let today = Curves { basic: Arc::new(basic), adjusted: Arc::new(adjusted) };
        let shocked = |direction| {
            let shock = ByRate(move |time, rate| current_change(direction, time, rate));
            let basic: Curve = Arc::new(curves::Shifted::new(today.basic.clone(), shock, ANNUAL));
            let adjusted = Following {
                curve: today.adjusted.clone(),
                from: today.basic.clone(),
                to: basic.clone(),
            };
            Curves { basic, adjusted: Arc::new(adjusted) }
        };
        Self { up: shocked(Direction::Up), down: shocked(Direction::Down), today }
    }

    /// The shocks from 30 January 2027, with the sizes in `table`.
    ///
    /// The bootstrapped rates are shocked, and extrapolated anew to an ultimate forward rate that
    /// is 15 bp higher or lower. The basic curve down is then floored, at −1.25% up to 7 years and
    /// rising to −0.893% from 20. Like the curve's own rules, these are second-hand.
    ///
    /// # Errors
    /// If a shocked rate gives no discount factor.
    pub fn amended(curve: &UltimateForwardCurve, table: &ShockTable) -> Result<Self> {
        let shocked = |direction, change: f64| {
            let shock = ByRate(|time, rate| table.change(direction, time, rate));
            let ultimate = curve.ultimate_forward_rate() + change;
            curve.moved(&shock, ANNUAL)?.with_ultimate_forward_rate(ultimate).map(Curves::of)
        };
        Ok(Self {
            today: Curves::of(curve.clone()),
            up: shocked(Direction::Up, ULTIMATE_SHOCK)?,
            down: shocked(Direction::Down, -ULTIMATE_SHOCK)?.floored(),
        })
    }

    /// Today's curve for liabilities, with its volatility adjustment.
    pub fn today(&self) -> &(dyn YieldCurve + Send + Sync) {
        &*self.today.adjusted
    }

    /// That curve after a shock.
    pub fn shocked(&self, direction: Direction) -> &(dyn YieldCurve + Send + Sync) {
        &*self.after(direction).adjusted
    }

    /// The basic curve after a shock, which has no volatility adjustment.
    pub fn shocked_basic(&self, direction: Direction) -> &(dyn YieldCurve + Send + Sync) {
        &*self.after(direction).basic
    }

    /// The curve for assets after a shock: each annual rate of `market` moves as the basic one
    /// does, so that spreads stay as they are.
    pub fn shocked_market<C: YieldCurve>(
        &self,
        market: C,
        direction: Direction,
    ) -> impl YieldCurve + use<C> {
        Following {
            curve: market,
            from: self.today.basic.clone(),
            to: self.after(direction).basic.clone(),
        }
    }

    fn after(&self, direction: Direction) -> &Curves {
        match direction {
            Direction::Up => &self.up,
            Direction::Down => &self.down,
        }
    }
}

impl fmt::Debug for Stress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stress").finish_non_exhaustive()
    }
}

impl Curves {
    fn of(curve: UltimateForwardCurve) -> Self {
        Self { basic: Arc::new(curve.basic()), adjusted: Arc::new(curve) }
    }

    /// With the basic rates raised to the amended floor, and the adjustment on top as before.
    fn floored(self) -> Self {
        let lift = ByRate(|time, rate| (amended_floor(time) - rate).max(0.0));
        let basic: Curve = Arc::new(curves::Shifted::new(self.basic.clone(), lift, ANNUAL));
        let adjusted = Rebased { curve: self.adjusted, from: self.basic, to: basic.clone() };
        Self { basic, adjusted: Arc::new(adjusted) }
    }
}

/// A shift that depends on the time and on the rate.
struct ByRate<F: Fn(f64, f64) -> f64>(F);

impl<F: Fn(f64, f64) -> f64> Shift for ByRate<F> {
    fn change(&self, time: f64, rate: f64) -> f64 {
        self.0(time, rate)
    }
}

/// A curve whose annual rates keep their distance from another's, as that goes `from` one state `to` another.
struct Following<C> {
    curve: C,
    from: Curve,
    to: Curve,
}

impl<C: YieldCurve> YieldCurve for Following<C> {
    fn discount(&self, time: f64) -> curves::Result<f64> {
        let change = self.to.zero_rate(time, ANNUAL)? - self.from.zero_rate(time, ANNUAL)?;
        ANNUAL.discount(self.curve.zero_rate(time, ANNUAL)? + change, time)
    }

    fn known_date(&self) -> Option<curves::Date> {
        self.curve.known_date()
    }
}

/// As [`Following`], but for continuous rates, to which the 2027 volatility adjustment is added.
struct Rebased {
    curve: Curve,
    from: Curve,
    to: Curve,
}

impl YieldCurve for Rebased {
    fn discount(&self, time: f64) -> curves::Result<f64> {
        Ok(self.curve.discount(time)? * (self.to.discount(time)? / self.from.discount(time)?))
    }
}
