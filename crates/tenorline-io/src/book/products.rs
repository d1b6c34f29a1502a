//! Giving each contract the assumptions of its product.

use std::convert::Infallible;

use tenorline_instruments::Tenor;
use tenorline_instruments::contract::{Assumptions, Contract, ContractKind};

use super::assumption_cells::ROLES;
use super::assumptions::ProductAssumptions;
use super::cell_counts::CellCounts;
use crate::cells::row::Row;
use crate::columns::words::WordColumn;
use crate::error::{quoted, some_of};

pub(super) struct Products<'a> {
    table: &'a ProductAssumptions,
    /// The place in the table of each spelling of a product.
    places: Option<WordColumn<Option<usize>>>,
    /// The same for each type, which is the product of a contract that names none.
    places_of_kinds: Vec<(ContractKind, Option<usize>)>,
    /// For each product that a contract has, those of its assumptions that fit any.
    fitting: Vec<Option<Assumptions>>,
    /// For each product, whether a bad row names it.
    has_bad_row: Vec<bool>,
    /// The contracts' own cells that differ from their product's value.
    overrides: CellCounts,
}

impl<'a> Products<'a> {
    pub(super) fn new(table: &'a ProductAssumptions, column: Option<usize>) -> Self {
        Self {
            table,
            places: column.map(WordColumn::new),
            places_of_kinds: Vec::new(),
            fitting: vec![None; table.products.len()],
            has_bad_row: vec![false; table.products.len()],
            overrides: CellCounts::default(),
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
            if contract.assumptions != Assumptions::default() {
                self.count_overrides(&contract.assumptions, &fitting, row.line);
            }
            fill(&mut contract.assumptions, &fitting);
            fill(self.fitting[place].get_or_insert_default(), &fitting);
        }
    }

    fn count_overrides(&mut self, own: &Assumptions, product: &Assumptions, line: usize) {
        for (role, differs) in ROLES.into_iter().zip(differences(own, product)) {
            if differs {
                self.overrides.add(role, line);
            }
        }
    }

    /// Notes that a bad row names a `product`, which is thus in use.
    pub(super) fn add_bad(&mut self, product: &str) {
        if let Some(place) = self.table.place(product) {
            self.has_bad_row[place] = true;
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

    /// The products that no row names.
    pub(super) fn unused(&self) -> Vec<String> {
        let is_unused = |&place: &usize| self.fitting[place].is_none() && !self.has_bad_row[place];
        let places = (0..self.fitting.len()).filter(is_unused);
        places.map(|place| self.table.products[place].name.clone()).collect()
    }

    /// Notices of the values that no contract took, and of those that gave way to its own.
    pub(super) fn notices(&self) -> Vec<String> {
        let mut unfit = Vec::new();
        for (place, product) in self.table.products.iter().enumerate() {
            let Some(fitting) = self.fitting[place].as_ref().filter(|_| !self.has_bad_row[place])
            else {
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
        if let Some(cells) = self.overrides.listed() {
            notices.push(format!(
                "a contract's own cell overrides another value of its product in {file}: {cells}; \
                 empty the cell to take the product's"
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

/// Whether each of the [`ROLES`] has a value in both, and not the same.
fn differences(own: &Assumptions, other: &Assumptions) -> [bool; 8] {
    let numbers =
        |a: Option<f64>, b: Option<f64>| a.zip(b).is_some_and(|(a, b)| (a - b).abs() > 1e-12);
    let tenors = |a: Option<Tenor>, b: Option<Tenor>| a.zip(b).is_some_and(|(a, b)| a != b);
    [
        own.category.zip(other.category).is_some_and(|(a, b)| a != b),
        numbers(own.stable, other.stable),
        numbers(own.pass_through, other.pass_through),
        tenors(own.runoff, other.runoff),
        numbers(own.prepayment, other.prepayment),
        numbers(own.redemption, other.redemption),
        tenors(own.new_term, other.new_term),
        numbers(own.new_margin, other.new_margin),
    ]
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
