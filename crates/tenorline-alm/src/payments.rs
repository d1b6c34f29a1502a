//! Lists of payments, as value at risk and hedging need them.

use tenorline_curves::{Compounding, KeyRateShift, KeyRates, MAX_YEARS, YieldCurve};
use tenorline_instruments::CashFlow;

use crate::{Error, Result};

/// Two times that are this near, in years, are one.
const SAME_TIME: f64 = 1e-9;

/// The `flows` in order of time, with one for each time that pays anything.
pub(crate) fn merged(mut flows: Vec<CashFlow>) -> Result<Vec<CashFlow>> {
    for flow in &flows {
        if !(0.0..=MAX_YEARS).contains(&flow.time) {
            let requirement = format!("from 0 to {MAX_YEARS} years");
            return Err(Error::invalid("the time of a payment", flow.time, requirement));
        }
        if flow.amount.is_nan() || flow.amount.abs() > 1e100 {
            let name = format!("the payment at {} years", flow.time);
            return Err(Error::invalid(name, flow.amount, "a finite number below 1e100"));
        }
    }
    flows.sort_by(|a, b| a.time.total_cmp(&b.time));
    flows.dedup_by(|later, earlier| {
        let is_same = later.time - earlier.time < SAME_TIME;
        if is_same {
            earlier.amount += later.amount;
        }
        is_same
    });
    flows.retain(|flow| flow.amount != 0.0);
    Ok(flows)
}

/// The `times` in order, each once.
pub(crate) fn distinct(times: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut times = crate::statistics::sorted(times);
    times.dedup_by(|later, earlier| *later - *earlier < SAME_TIME);
    times
}

/// Value times modified duration, where each payment has that of a zero-coupon bond in Heeren's
/// equation (19): its time over one plus its continuous rate.
pub(crate) fn money_duration(flows: &[CashFlow], curve: &dyn YieldCurve) -> Result<f64> {
    let mut sum = 0.0;
    for CashFlow { time, amount } in flows {
        let rate = curve.zero_rate(*time, Compounding::Continuous)?;
        sum += amount * curve.checked_discount(*time)? * time / (1.0 + rate);
    }
    Ok(sum)
}

/// Fixed payments at `times`, and one today, that stand in for something whose payments or
/// discounting depend on rates. On `market` they have its value and its slope in each of those rates.
///
/// `value` gives its worth once a shift is added to the market's continuous zero rates.
pub(crate) fn equivalent(
    times: &[f64],
    market: &dyn YieldCurve,
    value: impl Fn(&KeyRateShift) -> Result<f64>,
) -> Result<Vec<CashFlow>> {
    const BUMP: f64 = 1e-6;
    let keys = KeyRates::new(times)?;
    let mut flows = vec![CashFlow::new(0.0, value(&keys.shift(0, 0.0)?)?)];
    for (key, &time) in times.iter().enumerate() {
        let fall = value(&keys.shift(key, -BUMP)?)? - value(&keys.shift(key, BUMP)?)?;
        let worth = fall / (2.0 * BUMP * time);
        flows[0].amount -= worth;
        flows.push(CashFlow::new(time, worth / market.checked_discount(time)?));
    }
    Ok(flows)
}

/// Several lists of payments, as they stand at a horizon.
#[derive(Debug, Clone)]
pub(crate) struct Aged {
    /// Every time at which one of them still pays, in years from the horizon.
    pub maturities: Vec<f64>,
    pub streams: Vec<Stream>,
}

/// One list of payments at the horizon.
#[derive(Debug, Clone)]
pub(crate) struct Stream {
    /// What was paid by then, with interest at today's forward rates.
    pub cash: f64,
    /// The later amounts, each with its place among the maturities.
    pub later: Vec<(usize, f64)>,
}

impl Aged {
    pub(crate) fn new(lists: &[&[CashFlow]], today: &dyn YieldCurve, horizon: f64) -> Result<Self> {
        let left = |flow: &CashFlow| Some(flow.time - horizon).filter(|&left| left > SAME_TIME);
        let maturities = distinct(lists.iter().copied().flatten().filter_map(left));
        let mut streams = Vec::new();
        for flows in lists {
            let mut stream = Stream { cash: 0.0, later: Vec::new() };
            for flow in *flows {
                match left(flow) {
                    Some(left) => {
                        let place = maturities.partition_point(|&time| time <= left) - 1;
                        stream.later.push((place, flow.amount));
                    }
                    None => {
                        let growth =
                            today.checked_discount(flow.time)? / today.checked_discount(horizon)?;
                        stream.cash += flow.amount * growth;
                    }
                }
            }
            streams.push(stream);
        }
        Ok(Self { maturities, streams })
    }

    /// The discount factors of `curve` at the maturities.
    pub(crate) fn discounts(&self, curve: &dyn YieldCurve) -> Result<Vec<f64>> {
        self.maturities.iter().map(|&time| Ok(curve.checked_discount(time)?)).collect()
    }
}

impl Stream {
    /// Its value at the horizon, with these `discounts` for the maturities.
    pub(crate) fn value(&self, discounts: &[f64]) -> f64 {
        self.later.iter().fold(self.cash, |sum, &(place, amount)| sum + amount * discounts[place])
    }
}
