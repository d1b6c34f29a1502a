use std::collections::VecDeque;
use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::model::{QUARTER, Quarter};
use super::new_business::{COUPON_MONTHS, Slot, loan_payments, surviving};
use super::position::Repayment;
use super::vectors::{self, vectorised};
use super::{Bucket, Holding, StreamModel, Valuation};
use crate::{CashFlow, CashFlows, Error, Result};

/// One bank's claims in one position, each at the rate of the quarter it was issued in.
/// Its [`CashFlows`] are monthly and never negative, for liabilities too.
#[derive(Debug, Clone)]
pub struct Vintages<'a> {
    model: &'a StreamModel,
    quarter: usize,
    /// By months to maturity, less one.
    slots: Vec<Slot>,
    /// From here on the slots are empty.
    reach: usize,
    /// The level payments by age in quarters and original term, if their rates matter.
    by_age: VecDeque<Vec<f64>>,
    /// The reported amounts by range of slots, in order. It is kept for its room.
    report: Vec<(Range<usize>, f64)>,
}

impl<'a> Vintages<'a> {
    pub(super) fn new(
        model: &'a StreamModel,
        quarter: usize,
        holdings: &[Holding],
    ) -> Result<Self> {
        let by_age = model.needs_vintages().then(|| vec![0.0; model.months]).into_iter().collect();
        let mut vintages = Self {
            model,
            quarter,
            slots: vec![Slot::default(); model.months],
            reach: 0,
            by_age,
            report: Vec::new(),
        };
        vintages.read_report(holdings)?;
        vintages.match_report();
        Ok(vintages)
    }

    /// Moves on one quarter, to a report of these `holdings`.
    ///
    /// The old claims age by three months, and the refinanced share is reissued at today's rate.
    /// Where less survives in a bucket than is reported, the difference is new business, spread
    /// evenly over the bucket. Where more survives, the bucket's claims are scaled down.
    ///
    /// # Errors
    /// As [`StreamModel::issue`]. The streams are then unchanged.
    pub fn advance(&mut self, holdings: &[Holding]) -> Result<()> {
        self.read_report(holdings)?;
        self.quarter = self.model.check_quarter(self.quarter + 1)?;
        if self.model.position.is_recursive() {
            self.age();
            self.refinance();
        } else {
            self.slots[..std::mem::take(&mut self.reach)].fill(Slot::default());
        }
        self.match_report();
        Ok(())
    }

    /// What the claims in `bucket` stand at in the books: face or fair value, as the position has it.
    ///
    /// # Errors
    /// If the bucket lies beyond the horizon.
    pub fn book_value(&self, bucket: Bucket) -> Result<f64> {
        Ok(self.booked(self.model.slots(bucket)?))
    }

    /// The value of the payments at prices from [`StreamModel::valuation`]. For many banks this is
    /// much quicker than discounting their [`CashFlows`].
    ///
    /// # Errors
    /// If the prices are for another quarter or another model.
    pub fn value(&self, valuation: &Valuation) -> Result<f64> {
        let shape = |valuation: &Valuation| {
            (valuation.position, valuation.quarter, valuation.prices.len(), valuation.by_age.len())
        };
        if shape(valuation) != shape(&self.now().fair_value) {
            return Err(Error::invalid(
                "the valuation",
                "for another quarter or model",
                format!("for quarter {} of these {}", self.quarter, self.model.position),
            ));
        }
        Ok(self.value_of(0..self.model.months, valuation))
    }

    fn now(&self) -> &'a Quarter {
        &self.model.quarters[self.quarter]
    }

    /// Each vintage's payments by months left.
    fn alive(&self) -> impl Iterator<Item = &[f64]> {
        self.by_age.iter().enumerate().map(|(age, payments)| &payments[QUARTER * age..])
    }

    fn read_report(&mut self, holdings: &[Holding]) -> Result<()> {
        let model = self.model;
        let own = || {
            holdings
                .iter()
                .filter(|holding| holding.position() == model.position && holding.amount() > 0.0)
        };
        self.report.clear();
        for holding in own() {
            self.report.push((model.slots(holding.bucket())?, holding.amount()));
        }
        self.report.sort_by_key(|(slots, _)| (slots.start, slots.end));
        self.report.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 += if same { later.1 } else { 0.0 };
            same
        });
        let overlap = self.report.windows(2).find(|pair| pair[1].0.start < pair[0].0.end);
        match overlap.and_then(|pair| {
            own()
                .find(|holding| model.slots(holding.bucket()).is_ok_and(|slots| slots == pair[1].0))
        }) {
            Some(holding) => Err(Error::invalid(
                format!("the bucket {} of {}", holding.bucket(), holding.position()),
                "overlapping another",
                "separate",
            )),
            None => Ok(()),
        }
    }

    fn age(&mut self) {
        let (months, before) = (self.model.months, self.reach);
        self.reach = before.saturating_sub(QUARTER);
        self.slots.copy_within(before - self.reach..before, 0);
        self.slots[self.reach..before].fill(Slot::default());
        if self.model.position.repayment() != Repayment::Level {
            // These slots were paid a coupon during the quarter, so any short one is behind them.
            for half_year in self.slots[..before.next_multiple_of(COUPON_MONTHS)]
                .as_chunks_mut::<COUPON_MONTHS>()
                .0
            {
                half_year[COUPON_MONTHS - QUARTER..]
                    .iter_mut()
                    .for_each(|slot| slot.unearned = 0.0);
            }
        }
        if self.by_age.is_empty() {
            return;
        }
        self.by_age.truncate(months / QUARTER - 1);
        self.by_age.push_front(vec![0.0; months]);
        self.scale(0..months, self.model.survival.powi(QUARTER as i32));
        // The newest vintage is still empty, and lends its room for the sums.
        let mut faces = std::mem::take(&mut self.by_age[0]);
        vectorised!({
            for (age, balances) in
                self.now().balances.iter().enumerate().take(self.by_age.len()).skip(1)
            {
                vectors::add_products(&mut faces, &self.by_age[age][QUARTER * age..], balances);
            }
        });
        self.slots
            .iter_mut()
            .zip(&mut faces)
            .for_each(|(slot, face)| slot.face = std::mem::take(face));
        self.by_age[0] = faces;
    }

    fn refinance(&mut self) {
        let share = self.now().refinanced;
        if share > 0.0 {
            let repaid: Vec<f64> =
                self.slots[..self.reach].iter().map(|slot| share * slot.face).collect();
            self.scale(0..self.reach, 1.0 - share);
            repaid
                .into_iter()
                .enumerate()
                .for_each(|(slot, face)| self.issue(slot..slot + 1, face));
        }
    }

    fn match_report(&mut self) {
        let mut covered = 0;
        for i in 0..self.report.len() {
            let (slots, reported) = self.report[i].clone();
            self.scale(self.filled(covered..slots.start), 0.0);
            covered = slots.end;
            let surviving = self.booked(slots.clone());
            if surviving > reported {
                self.scale(slots, reported / surviving);
            } else if surviving < reported {
                let each = (reported - surviving) / slots.len() as f64;
                self.issue(slots, each);
            }
        }
        self.scale(self.filled(covered..self.reach), 0.0);
        self.reach = self.reach.min(covered);
    }

    /// Issues `face` at par into each of the `slots`.
    fn issue(&mut self, slots: Range<usize>, face: f64) {
        self.reach = self.reach.max(slots.end);
        let new = &self.now().new[slots.clone()];
        vectorised!({
            vectors::add_multiple(
                cast_slice_mut(&mut self.slots[slots.clone()]),
                cast_slice(new),
                face,
            );
        });
        if let Some(youngest) = self.by_age.front_mut() {
            youngest[slots]
                .iter_mut()
                .zip(new)
                .for_each(|(payment, new)| *payment += face * new.regular);
        }
    }

    fn scale(&mut self, slots: Range<usize>, factor: f64) {
        if factor == 1.0 || slots.is_empty() {
            return;
        }
        vectorised!({
            vectors::scale(cast_slice_mut(&mut self.slots[slots.clone()]), factor);
            for (age, payments) in self.by_age.iter_mut().enumerate() {
                let alive = &mut payments[QUARTER * age..];
                let own = within(&slots, alive.len());
                vectors::scale(&mut alive[own], factor);
            }
        });
    }

    fn booked(&self, slots: Range<usize>) -> f64 {
        match self.model.position.is_at_fair_value() {
            true => self.value_of(slots, &self.now().fair_value),
            false => vectors::face(&self.slots[self.filled(slots)]),
        }
    }

    fn filled(&self, slots: Range<usize>) -> Range<usize> {
        within(&slots, self.reach)
    }

    fn value_of(&self, slots: Range<usize>, valuation: &Valuation) -> f64 {
        let slots = self.filled(slots);
        vectorised!({
            if valuation.by_age.is_empty() {
                return vectors::dot(
                    cast_slice(&self.slots[slots.clone()]),
                    cast_slice(&valuation.prices[slots]),
                );
            }
            let mut value = 0.0;
            for (payments, values) in self.alive().zip(&valuation.by_age) {
                let own = within(&slots, payments.len());
                value += vectors::dot(&payments[own.clone()], &values[own]);
            }
            value
        })
    }
}

/// The part of `range` below `length`.
#[inline(always)]
fn within(range: &Range<usize>, length: usize) -> Range<usize> {
    range.start.min(length)..range.end.min(length)
}

impl CashFlows for Vintages<'_> {
    fn cash_flows(&self) -> Vec<CashFlow> {
        let (months, survival) = (self.model.months, self.model.survival);
        let mut amounts = vec![0.0; months];
        if survival < 1.0 {
            for (age, payments) in self.alive().enumerate() {
                let rates = &self.model.quarters[self.quarter - age].rates[QUARTER * age..];
                for ((&payment, &rate), left) in
                    payments.iter().zip(rates).zip(1..).filter(|((payment, _), _)| **payment > 0.0)
                {
                    loan_payments(rate, left, survival, |month, amount| {
                        amounts[month] += payment * amount
                    });
                }
            }
            amounts = surviving(&amounts, survival);
        } else {
            // A month's regular payments come from its own slot and from every later one in step with it.
            let step =
                if self.model.position.repayment() == Repayment::Level { 1 } else { COUPON_MONTHS };
            for (month, slot) in self.slots.iter().enumerate().rev() {
                amounts[month] = slot.regular + amounts.get(month + step).copied().unwrap_or(0.0);
            }
            for (month, slot) in self.slots.iter().enumerate() {
                amounts[month] += slot.last;
                amounts[month % COUPON_MONTHS] -= slot.unearned;
            }
        }
        amounts
            .into_iter()
            .zip(1..)
            .map(|(amount, month)| CashFlow::new(f64::from(month) / 12.0, amount))
            .collect()
    }
}
