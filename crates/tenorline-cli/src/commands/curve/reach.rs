//! What happens where a curve is asked beyond its last node.

use tenorline::curves::{Date, Extrapolation};
use tenorline::instruments::Swap;

use super::curves::Curve;
use crate::failure::{Failure, Result};
use crate::notices::warn;

/// Sums of year fractions overshoot a node by this much at most.
const ROUNDING: f64 = 1e-9;

/// What to type where a curve must not be extrapolated, and is too short.
pub(super) const REMEDY: &str = "add a longer quote, or give --extrapolation flat-forward";

pub(super) fn is_beyond(curve: Curve, time: f64) -> bool {
    time > curve.shape.reach() + ROUNDING
}

/// The days up to which a swap needs its index's curve and the discount curve.
pub(super) struct SwapEnds {
    pub last_accrual: Date,
    pub last_payment: Date,
}

impl SwapEnds {
    pub(super) fn of(swap: &Swap) -> Self {
        let floating = swap.floating_leg().schedule();
        let last = |dates: &[Date]| dates.last().copied().unwrap_or(Date::MIN);
        Self {
            last_accrual: last(floating.accrual_dates()),
            last_payment: last(floating.payment_dates()),
        }
    }

    /// Those that the swap outlasts, of its index's `curve` and the one that discounts it.
    pub(super) fn outlasted<'a>(&self, curve: Curve<'a>) -> Vec<Curve<'a>> {
        let mut needs = vec![(curve.discounting(), self.last_payment)];
        if !curve.shape.discounts {
            needs.push((curve, self.last_accrual));
        }
        needs.retain(|&(curve, day)| is_beyond(curve, curve.all.time_of(day)));
        needs.into_iter().map(|(curve, _)| curve).collect()
    }
}

/// The uses of curves beyond their last nodes.
#[derive(Default)]
pub(super) struct Overruns(Vec<Overrun>);

struct Overrun {
    /// The curve and its end, in words.
    curve: String,
    users: Vec<String>,
}

impl Overruns {
    /// Takes note that a `user` needs more of a `curve` than its nodes cover, if that is allowed.
    pub(super) fn add(&mut self, curve: Curve, user: String) -> Result {
        let (name, end) = (curve.name(), curve.all.day_at(curve.reach()));
        if curve.all.shape().is_some_and(|shape| shape.extrapolation() == Extrapolation::Refuse) {
            return Err(
                Failure::new(format!("{name} ends on {end}, too early for {user}")).hint(REMEDY)
            );
        }
        let curve = format!("{name} is extrapolated beyond its last node, {end}");
        match self.0.iter_mut().find(|known| known.curve == curve) {
            Some(known) if known.users.last() == Some(&user) => {}
            Some(known) => known.users.push(user),
            None => self.0.push(Overrun { curve, users: vec![user] }),
        }
        Ok(())
    }

    /// Gives one warning for each curve.
    pub(super) fn warn(self) {
        for Overrun { curve, users } in self.0 {
            let users = match users.len() {
                0..=3 => users.join(" and "),
                count => format!("{} and {} more", users[..2].join(", "), count - 2),
            };
            warn(format!("{curve}, for {users}"));
        }
    }
}
