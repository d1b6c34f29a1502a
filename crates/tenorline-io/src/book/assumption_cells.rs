//! The columns of assumptions, which a contract or a product may have.

use tenorline_instruments::contract::{Assumptions, ContractKind, DepositCategory};

use super::percentages::{Percentage, Percentages};
use super::spellings::{self, Words};
use super::terms::Tenors;
use crate::cells::row::Row;
use crate::error::Result;
use crate::plan::draft::Draft;
use crate::role::Role;

pub(super) const ROLES: [Role; 8] = {
    use Role::*;
    [Category, Stable, PassThrough, Runoff, Prepayment, Redemption, NewTerm, NewMargin]
};

pub(super) struct AssumptionCells<'a> {
    category: Words<'a, DepositCategory>,
    stable: Percentage,
    pass_through: Percentage,
    runoff: Tenors<'a>,
    prepayment: Percentage,
    redemption: Percentage,
    new_term: Tenors<'a>,
    new_margin: Percentage,
}

impl<'a> AssumptionCells<'a> {
    pub(super) fn take(draft: &mut Draft<'a>, percentages: &mut Percentages) -> Result<Self> {
        Ok(Self {
            category: Words::find(draft, Role::Category)?,
            stable: percentages.find(draft, Role::Stable)?,
            pass_through: percentages.find(draft, Role::PassThrough)?,
            runoff: Tenors::find(draft, Role::Runoff)?,
            prepayment: percentages.find(draft, Role::Prepayment)?,
            redemption: percentages.find(draft, Role::Redemption)?,
            new_term: Tenors::find(draft, Role::NewTerm)?,
            new_margin: percentages.find(draft, Role::NewMargin)?,
        })
    }

    /// The assumptions of a contract of some `kind`, or else of a product.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        row: &Row,
        kind: Option<ContractKind>,
        percentages: &mut Percentages,
    ) -> Result<Assumptions> {
        use ContractKind::{Cash, SightDeposit};
        let has_no_runoff = kind.is_some_and(|kind| kind != SightDeposit);
        let has_no_new_term = matches!(kind, Some(SightDeposit | Cash));
        let mut assumptions = Assumptions::default();
        assumptions.category = self.category.read(row, spellings::category)?;
        assumptions.stable = percentages.read(row, self.stable)?;
        assumptions.pass_through = percentages.read(row, self.pass_through)?;
        assumptions.runoff = self.runoff.read(row, has_no_runoff)?;
        assumptions.prepayment = percentages.read(row, self.prepayment)?;
        assumptions.redemption = percentages.read(row, self.redemption)?;
        assumptions.new_term = self.new_term.read(row, has_no_new_term)?;
        assumptions.new_margin = percentages.read(row, self.new_margin)?;
        Ok(assumptions)
    }
}
