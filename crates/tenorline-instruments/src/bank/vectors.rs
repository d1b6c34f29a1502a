//! The inner loops of the recursion. Sums run in a fixed number of lanes, so that every processor
//! gives the same result.

use super::new_business::Slot;

/// Runs a block, and what it inlines, with the widest vector instructions at hand.
macro_rules! vectorised {
    ($work:block) => {
        $crate::bank::vectors::dispatch(
            #[inline(always)]
            || $work,
        )
    };
}
pub(super) use vectorised;

/// The `FnOnce` bound matters: without it the closure is called through a shim that is not inlined.
#[inline(always)]
pub(super) fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// The sum of the `slots`' parts, each times its price.
#[inline(always)]
pub(super) fn value(slots: &[Slot], prices: &[Slot]) -> f64 {
    let ((slots, odd_slots), (prices, odd_prices)) =
        (slots.as_chunks::<4>(), prices.as_chunks::<4>());
    let mut sums = [Slot::default(); 4];
    for (slots, prices) in slots.iter().zip(prices) {
        for lane in 0..4 {
            sums[lane].add_priced(&slots[lane], &prices[lane]);
        }
    }
    let [mut total, rest @ ..] = sums;
    for (slot, prices) in odd_slots.iter().zip(odd_prices) {
        total.add_priced(slot, prices);
    }
    for sum in &rest {
        total.add(sum, 1.0);
    }
    (total.face + total.last) + (total.regular + total.unearned)
}

#[inline(always)]
pub(super) fn face(slots: &[Slot]) -> f64 {
    let (slots, odd) = slots.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for slots in slots {
        for lane in 0..4 {
            sums[lane] += slots[lane].face;
        }
    }
    odd.iter().fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, slot| sum + slot.face)
}

/// Adds `a × b` to `sums`, as far as all three reach.
#[inline(always)]
pub(super) fn add_products(sums: &mut [f64], a: &[f64], b: &[f64]) {
    for ((sum, a), b) in sums.iter_mut().zip(a).zip(b) {
        *sum += a * b;
    }
}
