//! What an export writes where a contract has no such term, such as a zero.

use tenorline_instruments::Tenor;
use tenorline_instruments::contract::{Contract, ContractKind};

use super::cell_counts::CellCounts;
use super::contract_cells::is_on_demand;
use crate::role::Role;

/// How to write a cap at zero, so that it is not mistaken for a filler.
pub(super) const TRUE_ZERO_CAP: &str = "for a true cap at zero write 0.01bp";

/// From this year on, a date stands for never.
const NEVER: i16 = 2999;

/// Whether a cell is a zero or a date of zeros, such as `0,00` or `00.00.0000`.
#[inline(always)]
pub(super) fn is_zeros(text: &[u8]) -> bool {
    text.first() == Some(&b'0')
        && text.iter().all(|byte| matches!(byte, b'0' | b'.' | b',' | b'-' | b'/' | b':' | b' '))
}

/// Takes fillers out of contracts, and counts them.
#[derive(Default)]
pub(super) struct Fillers {
    pub counts: CellCounts,
}

impl Fillers {
    #[inline(always)]
    pub(super) fn clear(&mut self, contract: &mut Contract, line: usize) {
        self.clear_terms(contract, line);
        self.clear_assumptions(contract, line);
    }

    #[inline(always)]
    fn clear_terms(&mut self, contract: &mut Contract, line: usize) {
        if contract.index.is_some() {
            let has_fixing = contract.fixing.is_some_and(|fixing| fixing != 0.0);
            if has_fixing && contract.fixed_until.is_none() && contract.kind != ContractKind::Swap {
                self.clear_zero(&mut contract.rate, Role::Rate, line);
            }
            return;
        }
        self.clear_zero(&mut contract.fixing, Role::Fixing, line);
        self.clear_zero(&mut contract.cap, Role::Cap, line);
        if !is_on_demand(contract) {
            self.clear_zero(&mut contract.floor, Role::Floor, line);
            return;
        }
        if contract.maturity.take_if(|day| day.year() >= NEVER).is_some() {
            self.counts.add(Role::Maturity, line);
        }
        if contract.fixed_until.take_if(|day| day.year() >= NEVER).is_some() {
            self.counts.add(Role::FixedUntil, line);
        }
    }

    #[inline(always)]
    fn clear_assumptions(&mut self, contract: &mut Contract, line: usize) {
        use ContractKind::{Bond, Cash, Loan, SightDeposit, TermDeposit};
        let (kind, own) = (contract.kind, &mut contract.assumptions);
        if kind != SightDeposit {
            self.clear_zero(&mut own.stable, Role::Stable, line);
            self.clear_zero_tenor(&mut own.runoff, Role::Runoff, line);
            if kind != Cash || contract.rate.is_none() {
                self.clear_zero(&mut own.pass_through, Role::PassThrough, line);
            }
        }
        if !matches!(kind, Loan | Bond) {
            self.clear_zero(&mut own.prepayment, Role::Prepayment, line);
        }
        if kind != TermDeposit {
            self.clear_zero(&mut own.redemption, Role::Redemption, line);
        }
        if matches!(kind, SightDeposit | Cash) {
            self.clear_zero_tenor(&mut own.new_term, Role::NewTerm, line);
            self.clear_zero(&mut own.new_margin, Role::NewMargin, line);
        }
    }

    #[inline(always)]
    fn clear_zero(&mut self, number: &mut Option<f64>, role: Role, line: usize) {
        if number.take_if(|number| *number == 0.0).is_some() {
            self.counts.add(role, line);
        }
    }

    #[inline(always)]
    fn clear_zero_tenor(&mut self, tenor: &mut Option<Tenor>, role: Role, line: usize) {
        if tenor.take_if(|tenor| tenor.in_years() == 0.0).is_some() {
            self.counts.add(role, line);
        }
    }

    pub(super) fn notice(&self) -> Option<String> {
        let cells = self.counts.listed()?;
        let notice = format!("fillers such as 0 or 9999-12-31 are taken as empty cells: {cells}");
        Some(if self.counts.has(Role::Cap) { format!("{notice}; {TRUE_ZERO_CAP}") } else { notice })
    }
}
