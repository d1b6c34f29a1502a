//! Which payments are large enough to decide the choice of a curve.

use std::ops::RangeInclusive;

use tenorline_instruments::CashFlow;

/// The share of a book's exposure that is immaterial at either end.
const IMMATERIAL: f64 = 0.01;

/// The times of the first and the last payment, without the immaterial ones at either end. A
/// payment's exposure is its size times its time. `None` if there is no exposure.
pub(crate) fn material_times(mut flows: Vec<CashFlow>) -> Option<RangeInclusive<f64>> {
    flows.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.amount.total_cmp(&b.amount)));
    let allowance = IMMATERIAL * flows.iter().map(exposure).sum::<f64>();
    Some(first_beyond(flows.iter(), allowance)?..=first_beyond(flows.iter().rev(), allowance)?)
}

fn exposure(flow: &CashFlow) -> f64 {
    flow.amount.abs() * flow.time
}

/// The time of the payment with which the exposure passes the `allowance`.
fn first_beyond<'a>(flows: impl Iterator<Item = &'a CashFlow>, allowance: f64) -> Option<f64> {
    let mut passed = 0.0;
    for flow in flows {
        passed += exposure(flow);
        if passed > allowance {
            return Some(flow.time);
        }
    }
    None
}
