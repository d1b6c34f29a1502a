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

/// The sum of products of two slices of one length.
#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 16;
    let ((a, last_a), (b, last_b)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    // Seen through, the sum below makes the compiler shuffle lanes within the loop above.
    let sums = std::hint::black_box(sums);
    let mut fours = [0.0; 4];
    for four in sums.as_chunks::<4>().0 {
        (0..4).for_each(|lane| fours[lane] += four[lane]);
    }
    for (last_a, last_b) in last_a.chunks(4).zip(last_b.chunks(4)) {
        add_products(&mut fours, last_a, last_b);
    }
    (fours[0] + fours[1]) + (fours[2] + fours[3])
}

/// Adds `values × factor` to `sums`.
#[inline(always)]
pub(super) fn add_multiple(sums: &mut [f64], values: &[f64], factor: f64) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

#[inline(always)]
pub(super) fn scale(values: &mut [f64], factor: f64) {
    for value in values {
        *value *= factor;
    }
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
