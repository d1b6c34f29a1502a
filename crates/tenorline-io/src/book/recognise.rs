//! Telling a book's files from others.

use tenorline_instruments::contract::ContractKind;

use super::assumption_cells::ROLES;
use super::headers::{is_called, names};
use super::{assumptions, positions, spellings};
use crate::cells::table::Table;
use crate::plan::head::Head;
use crate::reader::Reader;
use crate::role::{Kind, Role};

/// The kind of a table whose rows are contracts or products.
pub(crate) fn positions_or_assumptions(table: &Table, reader: &Reader) -> Option<Kind> {
    let holds = |kind, wanted, test: fn(&Head) -> bool| {
        Head::find(table, reader, wanted).is_some_and(|head| head.allows(kind) && test(&head))
    };
    if holds(Kind::Positions, positions::HEADER, is_of_contracts) {
        return Some(Kind::Positions);
    }
    holds(Kind::Assumptions, &assumptions::header(), is_of_products).then_some(Kind::Assumptions)
}

fn columns(head: &Head, role: Role, names: &[&str]) -> Vec<usize> {
    head.columns_where(role, |header| is_called(header, names))
}

fn has(head: &Head, role: Role) -> bool {
    !columns(head, role, names(role)).is_empty()
}

/// Payments and swaps to value may name a type too, but have no balance.
fn is_of_contracts(head: &Head) -> bool {
    let mut kinds = Vec::new();
    for column in columns(head, Role::Type, names(Role::Type)) {
        kinds.extend(head.rows.iter().filter_map(|row| spellings::kind(row.text(column)).ok()?));
    }
    if !columns(head, Role::Balance, &["balance"]).is_empty() {
        let terms = [Role::Rate, Role::Index, Role::Product];
        return !kinds.is_empty() && terms.into_iter().any(|role| has(head, role));
    }
    kinds.iter().any(|&kind| kind != ContractKind::Swap)
        && [Role::Balance, Role::Rate, Role::Maturity].into_iter().all(|role| has(head, role))
}

fn is_of_products(head: &Head) -> bool {
    let names_categories =
        |column| head.rows.iter().any(|row| spellings::category(row.text(column)).is_ok());
    let is_given = |role| match role {
        Role::Category => columns(head, role, names(role)).into_iter().any(names_categories),
        _ => has(head, role),
    };
    has(head, Role::Product) && !has(head, Role::Balance) && ROLES.into_iter().any(is_given)
}
