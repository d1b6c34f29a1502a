//! Files of assumptions by product.

use std::collections::HashMap;

use tenorline_instruments::contract::Assumptions;

use super::assumption_cells::{AssumptionCells, ROLES};
use super::percentages::Percentages;
use super::{asides, headers, left_out};
use crate::cells::row::Row;
use crate::columns::names::{check_room, name};
use crate::error::{Error, Result, quoted, some_quoted};
use crate::plan::account::Read;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::name::key;

/// What is assumed of each product, from [`Reader::assumptions`]. Names that differ only in case or
/// spacing are one product.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ProductAssumptions {
    pub(super) file: String,
    pub(super) products: Vec<Product>,
    /// Each product's place, by its name's [`key`].
    places: HashMap<String, usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Product {
    pub name: String,
    pub assumptions: Assumptions,
    line: usize,
}

impl ProductAssumptions {
    /// Each product with its assumptions, in the file's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Assumptions)> + Clone {
        self.products.iter().map(|product| (product.name.as_str(), &product.assumptions))
    }

    pub(super) fn place(&self, product: &str) -> Option<usize> {
        self.places.get(&key(product)).copied()
    }

    /// Adds a `product`, or returns the earlier one of its name.
    fn add(&mut self, product: Product) -> Option<&Product> {
        let next = self.products.len();
        let place = *self.places.entry(key(&product.name)).or_insert(next);
        if place < next {
            return Some(&self.products[place]);
        }
        self.products.push(product);
        None
    }
}

pub(super) fn header() -> Vec<&'static [&'static str]> {
    Kind::Assumptions.roles().iter().map(|&role| headers::names(role)).collect()
}

impl Reader {
    /// Reads a row for each `product`, with any of `category`, `stable`, `pass_through`, `runoff`,
    /// `prepayment`, `redemption`, `new_term` and `new_margin`. Rates and shares are in percent.
    /// [`PositionRequest::assumptions`](crate::PositionRequest::assumptions) applies them.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, a cell is not what its column needs, or a product
    /// has two rows that differ.
    pub fn assumptions(&self, source: &Source) -> Result<Read<ProductAssumptions>> {
        let body = Body::open(source, self, &header())?;
        let mut draft = Draft::new(&body, Kind::Assumptions)?;
        draft.check_statements()?;
        let product = headers::require(&mut draft, Role::Product)?;
        let mut percentages = Percentages::new(&mut draft)?;
        let mut cells = AssumptionCells::take(&mut draft, &mut percentages)?;
        let used = headers::used(&draft);
        if used == [product] {
            return Err(no_assumptions(&draft));
        }

        let mut table = ProductAssumptions { file: body.table.file.clone(), ..Default::default() };
        let mut repeated = Vec::new();
        let is_note = |row: &Row| {
            let is_blank = |&column: &usize| column == product || row.text(column).is_empty();
            row.text(0).starts_with("# ") || used.iter().all(is_blank) && asides::is_remark(row)
        };
        draft.each_entry(&used, is_note, |row, alignment| {
            alignment?;
            check_room(&body, row, table.products.len() + repeated.len())?;
            let name = name(&body, row, product)?.to_owned();
            let assumptions = cells.read(row, None, &mut percentages)?;
            match table.add(Product { name, assumptions, line: row.line }) {
                None => {}
                Some(earlier) if earlier.assumptions == assumptions => {
                    repeated.push(earlier.name.clone());
                }
                Some(Product { name, line, .. }) => {
                    let cause = format!(
                        "{} has other assumptions on line {line}; give each product one row",
                        quoted(name)
                    );
                    return Err(body.table.error(row.line, product, cause));
                }
            }
            Ok(())
        })?;
        percentages.account(&mut draft)?;
        if !repeated.is_empty() {
            let names = some_quoted(repeated);
            draft.notices.push(format!("the row of {names} is repeated, and counts once"));
        }
        left_out::explain(&mut draft);
        draft.finish(table)
    }
}

fn no_assumptions(draft: &Draft) -> Error {
    let names = ROLES.map(|role| role.to_string()).join(", ");
    let cause = format!("no column holds an assumption; head one or more with {names}");
    Error::new(&draft.plan.file, cause)
}
