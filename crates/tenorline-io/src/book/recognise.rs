//! Telling a book's files from others.

use tenorline_instruments::contract::ContractKind;

use super::assumption_cells::ROLES;
use super::headers::{is_called, names};
use super::{assumptions, positions, spellings};
use crate::cells::table::Table;
use crate::plan::body::Body;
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
    let kinds_in =
        |column| head.rows.iter().filter_map(move |row| spellings::kind(row.text(column)).ok()?);
    let mut typed = columns(head, Role::Type, names(Role::Type));
    if typed.is_empty() {
        // Only a file with the other columns of a book is asked which one holds the type.
        if [Role::Repayment, Role::Frequency, Role::Start].into_iter().any(|role| has(head, role)) {
            typed = (0..head.header.len()).collect();
        }
    } else if !columns(head, Role::Balance, &["balance"]).is_empty() {
        let terms = [Role::Rate, Role::Index, Role::Product];
        return typed.into_iter().flat_map(kinds_in).next().is_some()
            && terms.into_iter().any(|role| has(head, role));
    }
    [Role::Balance, Role::Rate, Role::Maturity].into_iter().all(|role| has(head, role))
        && typed.into_iter().flat_map(kinds_in).any(|kind| kind != ContractKind::Swap)
}

/// A notice for a table of payments whose rows have a rate, and a contract's type or repayment.
pub(crate) fn notice_of_contracts(body: &Body) -> Option<String> {
    let called =
        |role| (0..body.width()).filter(move |&column| is_called(body.name(column), names(role)));
    let holds = |role, test: fn(&str) -> bool| {
        called(role).any(|column| body.cells(column).any(|cell| test(cell.text)))
    };
    let has_terms = holds(Role::Type, |text| spellings::kind(text).is_ok())
        || holds(Role::Repayment, |text| spellings::repayment(text).is_ok());
    let notice = "these rows look like contracts, but each is taken as one payment, without \
                  interest or instalments; `tenorline book` measures a file of positions";
    (has_terms && called(Role::Rate).next().is_some()).then(|| notice.into())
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
