//! Floating legs among a book's payments.
//!
//! Notes and swaps state a period whose rate is not yet fixed as three payments in a row: the
//! notional at its start, the opposite with interest at its end, and the coupon. That has the
//! right value and risk, but between two periods no notional changes hands.

use tenorline_instruments::CashFlow;

/// The payments that stand for one period.
const PERIOD: usize = 3;
/// The most years by which a business-day rule or a lag moves a coupon from its period's end.
const PAYMENT_LAG: f64 = 14.0 / 365.0;

/// Splits `flows` into claims: the payments of one floating leg, or any other payment alone.
pub(super) fn claims(mut flows: &[CashFlow]) -> impl Iterator<Item = &[CashFlow]> {
    std::iter::from_fn(move || {
        let (claim, rest) = flows.split_at_checked(leg_length(flows).unwrap_or(1))?;
        flows = rest;
        Some(claim)
    })
}

/// The number of payments in the floating leg that `flows` begin with, its redemption included.
fn leg_length(flows: &[CashFlow]) -> Option<usize> {
    let mut period = Period::at(flows)?;
    let mut length = PERIOD;
    while let Some(next) = Period::at(&flows[length..]).filter(|next| next.follows(&period)) {
        period = next;
        length += PERIOD;
    }
    if flows.get(length).is_some_and(|flow| period.is_redeemed_by(flow)) {
        length += 1;
    }
    // In one period alone nothing is rolled over, and any three payments could look like it.
    (length > PERIOD).then_some(length)
}

struct Period {
    start: CashFlow,
    end: CashFlow,
    coupon: CashFlow,
}

impl Period {
    /// The period that `flows` begin with, if they do.
    fn at(flows: &[CashFlow]) -> Option<Self> {
        let &[start, end, coupon] = flows.first_chunk()?;
        let is_period = start.time < end.time
            && (end.time - coupon.time).abs() <= PAYMENT_LAG
            && (0.5..2.0).contains(&(-end.amount / start.amount))
            && coupon.amount.abs() < 0.5 * end.amount.abs();
        is_period.then_some(Self { start, end, coupon })
    }

    fn follows(&self, earlier: &Self) -> bool {
        (self.start.time - earlier.end.time).abs() < 1e-9 && earlier.has_notional(self.start.amount)
    }

    fn is_redeemed_by(&self, flow: &CashFlow) -> bool {
        flow.time == self.coupon.time && self.has_notional(flow.amount)
    }

    /// The notional varies a little where one curve projects and another discounts.
    fn has_notional(&self, amount: f64) -> bool {
        (amount / self.start.amount - 1.0).abs() < 0.1
    }
}
