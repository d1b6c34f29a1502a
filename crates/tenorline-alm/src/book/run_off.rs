//! What is owed on a leg in each period, once customers and the market have had their say.

use tenorline_instruments::contract::inside::OpenLeg;
use tenorline_instruments::contract::{Contract, ContractKind};

use super::lanes::{LANES, Lanes};
use super::prepayment::{Survivals, check_share};
use super::{Behaviour, Prepayment, Situation};
use crate::Result;

/// What a contract's customers do in a block of cases.
#[derive(Debug, Default)]
pub(super) struct Conduct {
    /// The share that is withdrawn at once.
    pub redemption: Lanes,
    /// The yearly share that is repaid early, where that is constant.
    prepayment: Lanes,
    /// The lanes in which it is not.
    by_month: Vec<(usize, Prepayment)>,
}

impl Conduct {
    pub(super) fn fill(
        &mut self,
        behaviour: &dyn Behaviour,
        contract: &Contract,
        situations: &[Situation],
    ) -> Result<()> {
        (self.redemption, self.prepayment) = (Lanes::ZERO, Lanes::ZERO);
        self.by_month.clear();
        for (lane, situation) in situations.iter().enumerate() {
            match contract.kind {
                ContractKind::Loan | ContractKind::Bond => {
                    let prepayment = behaviour
                        .prepayment(contract, situation)
                        .map_err(|error| situation.blame(error))?;
                    match prepayment.constant() {
                        Some(share) => self.prepayment.0[lane] = share,
                        None => self.by_month.push((lane, prepayment)),
                    }
                }
                ContractKind::TermDeposit => {
                    let share = behaviour.redemption(contract, situation);
                    let share = share.and_then(|share| check_share("the redemption share", share));
                    self.redemption.0[lane] = share.map_err(|error| situation.blame(error))?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// A leg in a block of cases.
#[derive(Debug, Default)]
pub(super) struct RunOff {
    /// What is withdrawn at once. All amounts are negative for a leg that is paid.
    pub redeemed: Lanes,
    /// What is owed in each period, and nothing after the last.
    pub owed: Vec<Lanes>,
    /// The index in each floating period.
    pub indices: Vec<Lanes>,
    survivals: Survivals,
}

impl RunOff {
    /// Finds what is owed in each period; in a floating one, for each unit of its scheduled balance.
    #[inline(always)]
    pub(super) fn thin(&mut self, leg: &OpenLeg, conduct: &Conduct) {
        self.redeemed = conduct.redemption * (leg.sign * leg.periods[0].balance);
        self.owed.resize(leg.periods.len() + 1, Lanes::ZERO);
        self.indices.resize(leg.floating.len(), Lanes::ZERO);
        self.thin_evenly(leg, conduct);
        for (lane, prepayment) in &conduct.by_month {
            let mut kept = 1.0;
            for (owed, period) in self.owed[1..].iter_mut().zip(&leg.periods) {
                if period.balance > 0.0 {
                    kept *= prepayment.kept(period.start.thirty.max(0), period.end.thirty);
                }
                owed.0[*lane] *= kept;
            }
        }
    }

    /// Periods are mostly of one length, which saves looking each up.
    #[inline(always)]
    fn thin_evenly(&mut self, leg: &OpenLeg, conduct: &Conduct) {
        let mut share = (Lanes::ONE - conduct.redemption) * leg.sign;
        let prepays = conduct.prepayment != Lanes::ZERO;
        let (mut last_day, mut last_length, mut kept) =
            (leg.periods[0].start.thirty.max(0), 0, Lanes::ONE);
        let known = leg.known_periods();
        for (number, (owed, period)) in self.owed.iter_mut().zip(&leg.periods).enumerate() {
            *owed = share * if number < known { period.balance } else { 1.0 };
            let length = period.end.thirty - last_day;
            last_day = last_day.max(period.end.thirty);
            if prepays && length > 0 && period.balance > 0.0 {
                if length != last_length {
                    (last_length, kept) = (length, self.survivals.kept(conduct.prepayment, length));
                }
                share = share * kept;
            }
        }
        self.owed[leg.periods.len()] = Lanes::ZERO;
    }

    /// Takes the floating periods' balances and indices from a leg that has been fixed for this `case`.
    pub(super) fn take_floating(&mut self, leg: &OpenLeg, case: usize) {
        let (lane, known) = (case % LANES, leg.known_periods());
        for (number, floating) in leg.floating.iter().enumerate() {
            self.indices[number].0[lane] = floating.index;
            self.owed[known + number].0[lane] *= leg.periods[known + number].balance;
        }
    }

    /// The Bachelier value in a `case` of the leg's floorlets less its caplets, with the `discount`
    /// factors of their own days.
    pub(super) fn options(
        &self,
        leg: &OpenLeg,
        case: usize,
        volatility: f64,
        discount: impl Fn(usize) -> f64,
    ) -> f64 {
        let (lane, known, mut value) = (case % LANES, leg.known_periods(), 0.0);
        for (number, floating) in leg.floating.iter().enumerate() {
            let (index, owed) = (self.indices[number].0[lane], self.owed[known + number].0[lane]);
            let gain = leg.bounds.expected_gain(index, volatility * floating.expiry.sqrt());
            value += owed
                * floating.accrual
                * gain
                * discount(leg.periods[known + number].payment as usize);
        }
        value
    }
}
