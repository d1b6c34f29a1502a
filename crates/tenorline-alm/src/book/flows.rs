//! A leg's repricing flows.
//!
//! Principal counts when it is repaid or when its rate is set anew, and interest as far as it is
//! known. So a floating leg gives its running coupon, its whole balance at the next reset, and its
//! spread until maturity (BCBS d368, paragraphs 102 to 106).

use tenorline_instruments::contract::inside::{OpenLeg, OpenPeriod};

use super::lanes::Lanes;
use super::run_off::RunOff;

/// What reprices on one day, in a block of cases. Amounts are negative if they are paid.
#[derive(Debug, Clone, Copy)]
pub(super) struct Flow {
    /// The days from today.
    pub day: usize,
    pub interest: Lanes,
    pub principal: Lanes,
    /// The part of the principal that is not early.
    pub due: Lanes,
}

impl Flow {
    /// Principal alone, none of it early.
    #[inline(always)]
    pub(super) fn of_principal(day: usize, principal: Lanes) -> Self {
        Self { day, interest: Lanes::ZERO, principal, due: principal }
    }
}

/// Whatever takes flows. Unlike a closure it can be compiled into the loop that makes them.
pub(super) trait TakesFlows {
    fn take(&mut self, flow: Flow);
}

impl TakesFlows for Vec<Flow> {
    fn take(&mut self, flow: Flow) {
        self.push(flow);
    }
}

/// Whatever has flows in a block of cases.
pub(super) trait GivesFlows {
    fn give(&self, taker: &mut impl TakesFlows);
}

impl GivesFlows for Flow {
    fn give(&self, taker: &mut impl TakesFlows) {
        taker.take(*self);
    }
}

/// A leg, and how it runs off.
pub(super) struct LegFlows<'a> {
    pub leg: &'a OpenLeg,
    pub run_off: &'a RunOff,
}

impl GivesFlows for LegFlows<'_> {
    /// From its next reset on, a balance with its interest at the index is worth just itself. Where no
    /// principal changes hands, as in a swap, the repayments that this counts are taken off again.
    #[inline(always)]
    fn give(&self, taker: &mut impl TakesFlows) {
        let Self { leg, run_off } = *self;
        let (owed, known, first) = (&run_off.owed[..], leg.known_periods(), &leg.periods[0]);
        let first_day = if leg.is_undrawn { first.start.actual as usize } else { 0 };
        if leg.is_undrawn {
            taker.take(Flow::of_principal(first_day, Lanes::ONE * (-leg.sign * first.balance)));
        }
        if leg.exchanges_principal && run_off.redeemed != Lanes::ZERO {
            taker
                .take(Flow { due: Lanes::ZERO, ..Flow::of_principal(first_day, run_off.redeemed) });
        }

        let exchanged = if leg.exchanges_principal { 1.0 } else { 0.0 };
        for (period, owed) in leg.periods[..known].iter().zip(owed.windows(2)) {
            taker.take(payment(period, owed, period.known, exchanged));
        }

        if let Some(next_reset) = leg.floating.first() {
            taker.take(Flow::of_principal(next_reset.from.actual as usize, owed[known]));
        }
        for (number, floating) in (known..).zip(&leg.floating) {
            let period = &leg.periods[number];
            let earned = period.known + (leg.spread + floating.basis) * floating.accrual;
            let spread = payment(period, &owed[number..], earned, exchanged - 1.0);
            if period.payment == period.end.actual {
                taker.take(spread);
            } else {
                let forward = run_off.indices[number - known].map(|index| index - floating.basis);
                let repaid = payment(period, &owed[number..], 0.0, 1.0);
                let counted =
                    Flow { interest: owed[number] * forward * floating.accrual, ..repaid };
                pay_late(spread, counted, period.end.actual as usize, taker);
            }
        }
    }
}

/// What a `period` pays if it has `earned` so much on a balance of 1, with this `weight` on its
/// principal. `owed` begins with its own balance and the next.
#[inline(always)]
fn payment(period: &OpenPeriod, owed: &[Lanes], earned: f64, weight: f64) -> Flow {
    let principal = (owed[0] - owed[1]) * weight;
    let due = if period.balance > 0.0 {
        owed[0] * (weight * period.principal / period.balance)
    } else {
        principal
    };
    Flow { day: period.payment as usize, interest: owed[0] * earned, principal, due }
}

/// Gives a period's `spread` where it is paid after its `end`. What the reset has `counted` as paid
/// at that end moves to the same later day.
fn pay_late(spread: Flow, counted: Flow, end: usize, taker: &mut impl TakesFlows) {
    taker.take(Flow {
        day: end,
        interest: counted.interest * -1.0,
        principal: counted.principal * -1.0,
        due: counted.due * -1.0,
    });
    taker.take(Flow {
        day: spread.day,
        interest: spread.interest + counted.interest,
        principal: spread.principal + counted.principal,
        due: spread.due + counted.due,
    });
}
