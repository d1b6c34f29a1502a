//! What is noted of the contracts as they go by, since they are not kept.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use serde::Serialize;
use tenorline::curves::Date;
use tenorline::instruments::Tenor;
use tenorline::instruments::contract::{Assumptions, Contract, DepositCategory, FloatingIndex};

/// As many products as the library takes, so that a column of ids cannot fill the memory.
const MAX_PRODUCTS: usize = 100_000;
/// How many places of a repeated id are kept.
const PLACES_KEPT: usize = 4;

pub(super) struct Survey {
    pub sought: Option<Sought>,
    products: HashMap<String, Assumed>,
    /// The last maturity of the contracts on each named index.
    pub index_ends: BTreeMap<String, Date>,
    /// How many sight deposits state a stable share or a run-off.
    pub stated_cores: usize,
}

/// The search for the contract of --contract.
pub(super) struct Sought {
    pub id: String,
    /// The first with that id.
    pub contract: Option<Contract>,
    /// Where the first few are.
    pub places: Vec<Place>,
    pub count: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Place {
    pub file: String,
    pub line: usize,
    pub is_in_hedge: bool,
}

/// What a product's contracts assume. Rates and shares are decimals, and terms are months.
#[derive(Debug, Default, PartialEq, Serialize)]
pub(super) struct Assumed {
    pub category: Vec<DepositCategory>,
    pub stable: Option<Range>,
    pub pass_through: Option<Range>,
    pub runoff: Option<Range>,
    pub prepayment: Option<Range>,
    pub redemption: Option<Range>,
    pub new_term: Option<Range>,
    pub new_margin: Option<Range>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(super) struct Range {
    pub least: f64,
    pub most: f64,
}

impl Survey {
    pub(super) fn new(sought: Option<String>) -> Self {
        let sought = sought.map(|id| Sought { id, contract: None, places: Vec::new(), count: 0 });
        Self { sought, products: HashMap::new(), index_ends: BTreeMap::new(), stated_cores: 0 }
    }

    pub(super) fn see(&mut self, contract: &Contract, place: impl FnOnce() -> Place) {
        if let Some(sought) = self.sought.as_mut().filter(|sought| sought.id == contract.id) {
            sought.contract.get_or_insert_with(|| contract.clone());
            sought.count += 1;
            if sought.places.len() < PLACES_KEPT {
                sought.places.push(place());
            }
        }
        if let (Some(FloatingIndex::Named(index)), Some(end)) = (&contract.index, contract.maturity)
            && self.index_ends.get(index.name()).is_none_or(|&known| known < end)
        {
            self.index_ends.insert(index.name().into(), end);
        }
        let own = &contract.assumptions;
        self.stated_cores += usize::from(own.stable.is_some() || own.runoff.is_some());
        if let Some(assumed) = self.products.get_mut(&contract.product) {
            assumed.widen(own);
        } else if self.products.len() < MAX_PRODUCTS {
            self.products.entry(contract.product.clone()).or_default().widen(own);
        }
    }

    /// The products that assume anything, by name.
    pub(super) fn products(&self) -> BTreeMap<&str, &Assumed> {
        let stated = self.products.iter().filter(|(_, assumed)| **assumed != Assumed::default());
        stated.map(|(name, assumed)| (name.as_str(), assumed)).collect()
    }
}

impl Assumed {
    fn widen(&mut self, own: &Assumptions) {
        let months = |tenor: Option<Tenor>| tenor.map(|tenor| (12.0 * tenor.in_years()).round());
        if let Some(category) = own.category.filter(|own| !self.category.contains(own)) {
            self.category.push(category);
        }
        widen(&mut self.stable, own.stable);
        widen(&mut self.pass_through, own.pass_through);
        widen(&mut self.runoff, months(own.runoff));
        widen(&mut self.prepayment, own.prepayment);
        widen(&mut self.redemption, own.redemption);
        widen(&mut self.new_term, months(own.new_term));
        widen(&mut self.new_margin, own.new_margin);
    }
}

fn widen(range: &mut Option<Range>, value: Option<f64>) {
    let Some(value) = value else { return };
    let known = range.unwrap_or(Range { least: value, most: value });
    *range = Some(Range { least: known.least.min(value), most: known.most.max(value) });
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.file, self.line)
    }
}
