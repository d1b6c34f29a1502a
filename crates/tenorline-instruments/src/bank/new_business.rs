//! The terms on which claims of every maturity are issued at par. Index `i` is `i + 1` months.

use super::position::Repayment;

/// Months between coupons.
pub(super) const COUPON_MONTHS: usize = 6;

/// All the claims that mature in one month.
#[derive(Debug, Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    /// The principal outstanding.
    pub face: f64,
    /// The level payment, or the coupon.
    pub regular: f64,
    /// What is paid at maturity besides.
    pub last: f64,
    /// What the next coupon lacks because its period is short.
    pub unearned: f64,
}

/// The value of one unit of each part of every slot, without prepayment.
pub(super) fn slot_prices(repayment: Repayment, discounts: &[f64]) -> Vec<Slot> {
    let step = if repayment == Repayment::Level { 1 } else { COUPON_MONTHS };
    let mut prices: Vec<Slot> = Vec::with_capacity(discounts.len());
    for (i, &discount) in discounts.iter().enumerate() {
        let earlier = i.checked_sub(step).map_or(0.0, |before| prices[before].regular);
        prices.push(Slot {
            face: 0.0,
            regular: earlier + discount,
            last: discount,
            unearned: -discounts[i % COUPON_MONTHS],
        });
    }
    prices
}

/// Claims of face 1 that are worth 1, and for level payments their monthly rates.
pub(super) fn at_par(
    repayment: Repayment,
    discounts: &[f64],
    survival: f64,
) -> (Vec<Slot>, Vec<f64>) {
    if repayment == Repayment::Level {
        let rates: Vec<f64> = (1..=discounts.len())
            .map(|months| par_loan_rate(&discounts[..months], survival))
            .collect();
        let slot = |(i, &rate): (usize, &f64)| Slot {
            face: 1.0,
            regular: 1.0 / annuity(rate, i + 1),
            ..Slot::default()
        };
        return (rates.iter().enumerate().map(slot).collect(), rates);
    }
    let slot = |(i, prices): (usize, Slot)| match repayment {
        // Where the par coupon would be negative the claim has none, and is issued above its repayment.
        Repayment::Coupons { from_months } if i + 1 >= from_months && prices.last < 1.0 => {
            let short = 1.0 - (i % COUPON_MONTHS + 1) as f64 / COUPON_MONTHS as f64;
            let coupon = (1.0 - prices.last) / (prices.regular + short * prices.unearned);
            Slot { face: 1.0, regular: coupon, last: 1.0, unearned: short * coupon }
        }
        _ => Slot { face: 1.0, last: 1.0 / prices.last, ..Slot::default() },
    };
    (slot_prices(repayment, discounts).into_iter().enumerate().map(slot).collect(), Vec::new())
}

/// The balance that `months` payments of 1 repay at a monthly `rate`.
pub(super) fn annuity(rate: f64, months: usize) -> f64 {
    if rate == 0.0 { months as f64 } else { -(-(months as f64) * rate.ln_1p()).exp_m1() / rate }
}

/// Calls `pay(month index, amount)` for a loan with a level payment of 1 and `months` to run, of
/// whose borrowers the share `survival` stay each month and the rest repay.
#[inline]
pub(super) fn loan_payments(
    rate: f64,
    months: usize,
    survival: f64,
    mut pay: impl FnMut(usize, f64),
) {
    let discount = 1.0 / (1.0 + rate);
    let mut balance = 0.0;
    for month in (0..months).rev() {
        pay(month, 1.0 + (1.0 - survival) * balance);
        balance = (balance + 1.0) * discount;
    }
}

/// The value of [`loan_payments`], with `weights` from [`surviving`].
pub(super) fn loan_value(rate: f64, weights: &[f64], survival: f64) -> f64 {
    let mut value = 0.0;
    loan_payments(rate, weights.len(), survival, |month, amount| value += amount * weights[month]);
    value
}

/// Each month's entry times the share of borrowers still there to pay it.
pub(super) fn surviving(by_month: &[f64], survival: f64) -> Vec<f64> {
    by_month
        .iter()
        .scan(1.0, |share, value| Some(value * std::mem::replace(share, *share * survival)))
        .collect()
}

/// The monthly rate at which a new loan is worth its face, by the secant method. The value is
/// nearly linear in the rate, so a few steps reach full precision.
fn par_loan_rate(discounts: &[f64], survival: f64) -> f64 {
    let (months, weights) = (discounts.len(), surviving(discounts, survival));
    let excess = |rate: f64| loan_value(rate, &weights, survival) / annuity(rate, months) - 1.0;
    let guess = discounts[months / 2].powf(-1.0 / (months / 2 + 1) as f64) - 1.0;
    let (mut before, mut now) = ((guess + 1e-4, excess(guess + 1e-4)), (guess, excess(guess)));
    for _ in 0..50 {
        if now.1.abs() < 1e-14 || now.1 == before.1 {
            break;
        }
        let next = now.0 - now.1 * (now.0 - before.0) / (now.1 - before.1);
        (before, now) = (now, (next, excess(next)));
    }
    now.0
}
