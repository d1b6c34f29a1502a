//! A leg's repricing flows, once customers have had their say.
//!
//! Principal counts when it is repaid or when its rate is set anew, and interest as far as it is
//! known. So a floating leg gives its running coupon, its whole balance at the next reset, and its
//! spread until maturity (BCBS d368, paragraphs 102 to 106).

use tenorline_instruments::contract::inside::OpenLeg;

use super::Prepayment;
use super::tables::{LANES, Lanes};

/// What reprices on one day. Amounts are negative if they are paid.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Flow {
    /// The days from today.
    pub day: usize,
    pub interest: f64,
    pub principal: f64,
    /// Principal that is repaid or withdrawn early.
    pub early: f64,
}

impl Flow {
    #[inline]
    pub(super) fn amount(&self) -> f64 {
        self.interest + self.principal + self.early
    }
}

/// The values of `flows` in a block of cases, whose discount factors are these `by_day`.
#[inline]
pub(super) fn values(flows: &[Flow], by_day: &[Lanes]) -> Lanes {
    let mut values = [0.0; LANES];
    for flow in flows {
        let (amount, factors) = (flow.amount(), &by_day[flow.day]);
        for lane in 0..LANES {
            values[lane] += amount * factors[lane];
        }
    }
    values
}

/// What a contract's customers do in one case.
#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct Conduct {
    pub prepayment: Prepayment,
    /// The share that is withdrawn at once.
    pub redemption: f64,
}

/// A leg under one [`Conduct`].
#[derive(Debug, Default)]
pub(super) struct RunOff {
    pub conduct: Conduct,
    /// The share of the scheduled balance that is still there in each period, and after the last.
    pub remaining: Vec<f64>,
    pub flows: Vec<Flow>,
}

impl RunOff {
    pub(super) fn fill(&mut self, leg: &OpenLeg, conduct: Conduct) {
        self.conduct = conduct;
        self.find_remaining(leg);
        self.flows.clear();
        self.add_opening_flows(leg);
        self.add_known_periods(leg);
        self.add_floating_periods(leg);
    }

    fn find_remaining(&mut self, leg: &OpenLeg) {
        self.remaining.clear();
        self.remaining.resize(leg.periods.len() + 1, 1.0 - self.conduct.redemption);
        let ends = leg.periods.iter().map(|period| period.end.thirty);
        self.conduct.prepayment.thin(ends, &mut self.remaining[1..]);
    }

    /// What is yet to be lent, and what is withdrawn at once.
    fn add_opening_flows(&mut self, leg: &OpenLeg) {
        let first = &leg.periods[0];
        let balance = leg.sign * first.balance;
        let day = if leg.is_undrawn { first.start.actual as usize } else { 0 };
        if leg.is_undrawn {
            self.flows.push(Flow { day, principal: -balance, ..Flow::default() });
        }
        if self.conduct.redemption > 0.0 && leg.exchanges_principal {
            self.flows.push(Flow {
                day,
                early: self.conduct.redemption * balance,
                ..Flow::default()
            });
        }
    }

    fn add_known_periods(&mut self, leg: &OpenLeg) {
        let exchanged = if leg.exchanges_principal { leg.sign } else { 0.0 };
        let periods = leg.periods[..leg.known_periods()].iter().zip(self.remaining.windows(2));
        self.flows.extend(periods.map(|(period, remaining)| Flow {
            day: period.payment as usize,
            interest: leg.sign * remaining[0] * period.balance * period.known,
            principal: exchanged * remaining[0] * period.principal,
            early: exchanged * (remaining[0] - remaining[1]) * (period.balance - period.principal),
        }));
    }

    /// From its next reset on, a balance with its interest at the index is worth just itself. Where
    /// no principal changes hands, as in a swap, the repayments that this counts are taken off again.
    fn add_floating_periods(&mut self, leg: &OpenLeg) {
        let Some(next_reset) = leg.floating.first() else { return };
        let known = leg.known_periods();
        self.flows.push(Flow {
            day: next_reset.from.actual as usize,
            principal: leg.sign * self.remaining[known] * leg.periods[known].balance,
            ..Flow::default()
        });
        let taken_off = if leg.exchanges_principal { 0.0 } else { -leg.sign };
        for (number, floating) in (known..).zip(&leg.floating) {
            let (period, remaining) = (&leg.periods[number], &self.remaining[number..]);
            let earned = period.known + (leg.spread + floating.basis) * floating.accrual;
            self.flows.push(Flow {
                day: period.payment as usize,
                interest: leg.sign * remaining[0] * period.balance * earned,
                principal: taken_off * remaining[0] * period.principal,
                early: taken_off
                    * (remaining[0] - remaining[1])
                    * (period.balance - period.principal),
            });
        }
    }

    /// The Bachelier value of the leg's floorlets less its caplets, with the `discount` factors of their own days.
    pub(super) fn options(
        &self,
        leg: &OpenLeg,
        volatility: f64,
        discount: impl Fn(usize) -> f64,
    ) -> f64 {
        let mut value = 0.0;
        for (number, floating) in (leg.known_periods()..).zip(&leg.floating) {
            let period = &leg.periods[number];
            let gain =
                leg.bounds.expected_gain(floating.index, volatility * floating.expiry.sqrt());
            let balance = self.remaining[number] * period.balance;
            value += balance * floating.accrual * gain * discount(period.payment as usize);
        }
        leg.sign * value
    }
}
