//! How far the curves must reach for what banks hold.

use std::collections::BTreeMap;

use tenorline_curves::Date;
use tenorline_instruments::CashFlow;
use tenorline_instruments::bank::{BalanceSheet, Holding, StreamSettings};

use crate::eve::material_times;

/// The years out to which these `holdings` pay, without the longest ones if together they have at
/// most 1% of the sum of amount times last payment. It is 0 if nothing is held.
pub fn material_horizon<'a>(
    holdings: impl IntoIterator<Item = &'a Holding>,
    settings: &StreamSettings,
) -> f64 {
    let at_end =
        |holding: &Holding| CashFlow::new(settings.last_payment(holding), holding.amount());
    material_times(holdings.into_iter().map(at_end).collect()).map_or(0.0, |times| *times.end())
}

/// The longest [`material_horizon`] of any bank on one date.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reach {
    /// Of the positions that are always valued on the government curve.
    pub government: f64,
    /// Of those that are valued on swap rates, where there are any.
    pub private: f64,
    /// Of all positions together.
    pub all: f64,
}

/// The reach for each date of the `sheets`.
pub(super) fn by_date(
    sheets: &[&BalanceSheet],
    settings: &StreamSettings,
) -> BTreeMap<Date, Reach> {
    let horizon = f64::from(settings.horizon_years());
    let mut by_date: BTreeMap<Date, Reach> = BTreeMap::new();
    for sheet in sheets {
        let extend = |years: &mut f64, counts: fn(&&Holding) -> bool| {
            // In a large panel the first few banks reach the horizon.
            if *years < horizon {
                *years =
                    years.max(material_horizon(sheet.holdings.iter().filter(counts), settings));
            }
        };
        let reach = by_date.entry(sheet.date).or_default();
        extend(&mut reach.government, |holding| !holding.position().is_private());
        extend(&mut reach.private, |holding| holding.position().is_private());
        extend(&mut reach.all, |_| true);
    }
    by_date
}
