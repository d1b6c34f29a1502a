//! Smith-Wilson through zero rates, in time that is linear in their number.
//!
//! The function `g` of the kernel is a spline in tension: between two dates `g'''' = α² g''`. It starts
//! at 1 without a bend, and after the last date its slope fades as `exp(−αt)`. A continuous slope at
//! each date gives a tridiagonal system in the bends `g''`. Each entry of `Qb` is then the jump in
//! `g'''` at its date, over `α³`.

/// The stretch between two dates.
struct Stretch {
    /// The mean slope of `g`.
    slope: f64,
    /// What a bend of 1 at one end adds to the slope at the other, and at that end itself.
    far: f64,
    near: f64,
    /// The same for `g'''`, over `α`.
    far_third: f64,
    near_third: f64,
}

impl Stretch {
    fn new(alpha: f64, length: f64, rise: f64) -> Self {
        let (far_third, near_third) =
            (1.0 / (alpha * length).sinh(), 1.0 / (alpha * length).tanh());
        let straight = 1.0 / (alpha * length);
        let (far, near) = ((straight - far_third) / alpha, (near_third - straight) / alpha);
        Self { slope: rise / length, far, near, far_third, near_third }
    }

    /// The one after the last date, which is endless.
    fn last(alpha: f64) -> Self {
        Self { slope: 0.0, far: 0.0, near: 1.0 / alpha, far_third: 0.0, near_third: 1.0 }
    }
}

/// The vector `Qb` with which `g` has these `levels` at the `times`.
pub(super) fn calibration(alpha: f64, times: &[f64], levels: &[f64]) -> Vec<f64> {
    let (mut stretches, mut start) = (Vec::new(), (0.0, 1.0));
    for (&time, &level) in times.iter().zip(levels) {
        stretches.push(Stretch::new(alpha, time - start.0, level - start.1));
        start = (time, level);
    }
    stretches.push(Stretch::last(alpha));

    // Thomas's algorithm. The bends at time 0 and at infinity, both 0, frame those at the dates.
    let (mut bends, mut couplings) = (vec![0.0; times.len() + 2], vec![0.0; times.len() + 1]);
    for date in 1..=times.len() {
        let (before, after) = (&stretches[date - 1], &stretches[date]);
        let pivot = before.near + after.near - before.far * couplings[date - 1];
        couplings[date] = after.far / pivot;
        bends[date] = (after.slope - before.slope - before.far * bends[date - 1]) / pivot;
    }
    for date in (1..times.len()).rev() {
        bends[date] -= couplings[date] * bends[date + 1];
    }

    let jump = |date: usize| {
        let (before, after) = (&stretches[date - 1], &stretches[date]);
        let from_neighbours =
            before.far_third * bends[date - 1] + after.far_third * bends[date + 1];
        (from_neighbours - (before.near_third + after.near_third) * bends[date]) / (alpha * alpha)
    };
    (1..=times.len()).map(jump).collect()
}
