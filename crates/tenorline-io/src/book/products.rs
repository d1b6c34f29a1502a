//! Giving each contract the assumptions of its product.

use std::convert::Infallible;

use tenorline_instruments::contract::{Assumptions, Contract, ContractKind};

use super::assumption_cells::ROLES;
use super::assumptions::ProductAssumptions;
use crate::cells::row::Row;
use crate::columns::words::WordColumn;
use crate::error::{quoted, some_of, some_quoted};

pub(super) struct Products<'a> {
    table: &'a ProductAssumptions,
    /// The place in the table of each spelling of a product.
    places: Option<WordColumn<Option<usize>>>,
    /// The same for each type, which is the product of a contract that names none.
    places_of_kinds: Vec<(ContractKind, Option<usize>)>,
    /// For each product that a contract has, those of its assumptions that fit any.
    fitting: Vec<Option<Assumptions>>,
}

impl<'a> Products<'a> {
    pub(super) fn new(table: &'a ProductAssumptions, column: Option<usize>) -> Self {
        Self {
            table,
            places: column.map(WordColumn::new),
            places_of_kinds: Vec::new(),
            fitting: vec![None; table.products.len()],
        }
    }

    /// Fills the gaps in the assumptions of the `contract` from a `row`.
    #[inline]
    pub(super) fn complete(&mut self, contract: &mut Contract, row: &Row) {
        if self.table.products.is_empty() {
            return;
        }
        if let Some(place) = self.place(contract, row) {
            let fitting = that_fit(&self.table.products[place].assumptions, contract);
            fill(&mut contract.assumptions, &fitting);
            fill(self.fitting[place].get_or_insert_default(), &fitting);
        }
    }

    fn place(&mut self, contract: &Contract, row: &Row) -> Option<usize> {
        let look_up = || self.table.place(&contract.product);
        if let Some(places) =
            self.places.as_mut().filter(|known| !row.text(known.column).is_empty())
        {
            let Ok(place) = places.read(row, |_| Ok::<_, Infallible>(look_up()));
            return place;
        }
        if let Some(known) = self.places_of_kinds.iter().find(|known| known.0 == contract.kind) {
            return known.1;
        }
        let place = look_up();
        self.places_of_kinds.push((contract.kind, place));
        place
    }

    /// Notices of the products and the values that no contract took.
    pub(super) fn notices(&self) -> Vec<String> {
        let (mut absent, mut unfit) = (Vec::new(), Vec::new());
        for (product, fitting) in self.table.products.iter().zip(&self.fitting) {
            let Some(fitting) = fitting else {
                absent.push(&product.name);
                continue;
            };
            let (stated, taken) = (given(&product.assumptions), given(fitting));
            for (place, role) in ROLES.iter().enumerate() {
                if stated[place] && !taken[place] {
                    unfit.push(format!("{role} for {}", quoted(&product.name)));
                }
            }
        }
        let (file, mut notices) = (&self.table.file, Vec::new());
        if !absent.is_empty() {
            let names = some_quoted(absent);
            notices.push(format!(
                "{file} has assumptions for {names}, which is no contract's product"
            ));
        }
        if !unfit.is_empty() {
            let values = some_of(&unfit);
            notices
                .push(format!("{file} gives {values}, which no contract of that product can have"));
        }
        notices
    }
}

/// Those of a `product`'s assumptions that a `contract` can have.
fn that_fit(product: &Assumptions, contract: &Contract) -> Assumptions {
    use ContractKind::{Bond, Cash, Loan, SightDeposit, TermDeposit};
    let mut fitting = Assumptions::default();
    match contract.kind {
        SightDeposit => {
            fitting.category = product.category;
            fitting.stable = product.stable;
            fitting.pass_through = product.pass_through;
            fitting.runoff = product.runoff;
        }
        Cash if contract.rate.is_some() => fitting.pass_through = product.pass_through,
        Loan | Bond => fitting.prepayment = product.prepayment,
        TermDeposit => fitting.redemption = product.redemption,
        _ => {}
    }
    if !matches!(contract.kind, SightDeposit | Cash) {
        fitting.new_term = product.new_term;
        fitting.new_margin = product.new_margin;
    }
    fitting
}

fn fill(gaps: &mut Assumptions, from: &Assumptions) {
    gaps.category = gaps.category.or(from.category);
    gaps.stable = gaps.stable.or(from.stable);
    gaps.pass_through = gaps.pass_through.or(from.pass_through);
    gaps.runoff = gaps.runoff.or(from.runoff);
    gaps.prepayment = gaps.prepayment.or(from.prepayment);
    gaps.redemption = gaps.redemption.or(from.redemption);
    gaps.new_term = gaps.new_term.or(from.new_term);
    gaps.new_margin = gaps.new_margin.or(from.new_margin);
}

/// Whether each of the [`ROLES`] has a value other than zero.
fn given(assumptions: &Assumptions) -> [bool; 8] {
    let is_nonzero = |number: Option<f64>| number.is_some_and(|number| number != 0.0);
    [
        assumptions.category.is_some(),
        is_nonzero(assumptions.stable),
        is_nonzero(assumptions.pass_through),
        assumptions.runoff.is_some(),
        is_nonzero(assumptions.prepayment),
        is_nonzero(assumptions.redemption),
        assumptions.new_term.is_some(),
        is_nonzero(assumptions.new_margin),
    ]
}
