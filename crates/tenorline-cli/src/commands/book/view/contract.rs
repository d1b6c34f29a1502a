//! One contract, from its terms to its share of each change.

use serde::Serialize;
use serde_json::{Value, json};
use tenorline::alm::book::{BookResult, IncomePath, Valuation};
use tenorline::instruments::Tenor;
use tenorline::instruments::contract::{Contract, ContractKind, Side};

use super::currencies::with_scenarios;
use crate::commands::book::outcome::{Followed, Share};
use crate::view::format::{amount, basis_points, cents, count, fixed, grouped, percent};
use crate::view::{Document, Table, wrapped};

/// How many cases' incomes the text has room for.
const CASES_IN_TEXT: usize = 3;
/// The room beside the name of a term.
const TERM_WIDTH: usize = 66;

/// Shows amounts with the decimals that a contract with this balance needs.
#[derive(Clone, Copy)]
struct Size(f64);

impl Size {
    fn show(self, amount: f64) -> String {
        match self.0 {
            1e9.. => grouped(amount),
            1e4.. => cents(amount),
            _ => fixed(amount, if self.0 >= 1.0 { 4 } else { 6 }),
        }
    }
}

pub(super) fn add(document: &mut Document, contract: &Followed, result: &BookResult) {
    let Followed { terms, statement, .. } = contract;
    let (size, base) = (Size(terms.balance), &statement.valuations[0]);
    document.section(format!("Contract {}", terms.id));
    document.table(terms_table(contract));
    document.table(value_shares(contract, size));
    document.table(income_shares(contract, result, size));
    if contract.place.is_in_hedge {
        document.note("It is part of the hedge, so its shares are of the book with the hedge.");
    }
    document.brief(flows_in_brief(base, size));
    document.detail(flows(base, size));
    document.note("With --format json or csv, the flows come for every scenario.");
    document.brief(income(&statement.income[..CASES_IN_TEXT], result, size));
    document.detail(income(&statement.income, result, size));
}

/// What a value is called in a position file and in JSON.
pub(super) fn spelling(value: impl Serialize) -> String {
    match json!(value) {
        Value::String(text) => text,
        other => other.to_string(),
    }
}

fn terms_table(contract: &Followed) -> Table {
    let title = format!("Contract {}, as read from {}", contract.terms.id, contract.place);
    let mut table = Table::new(title, ["term", "value"]).labels(2);
    for (name, value) in terms(&contract.terms) {
        let lines = value.map_or(Vec::new(), |value| wrapped(&value, TERM_WIDTH));
        for (place, line) in lines.into_iter().enumerate() {
            table.row(if place == 0 { name } else { "" }, [line]);
        }
    }
    table
}

/// All the terms on one line, such as "swap, pays fixed, EUR 100.00, rate 2.6%, …".
pub(super) fn in_brief(contract: &Contract) -> String {
    let side = match (contract.kind, contract.side) {
        (ContractKind::Swap, Side::Asset) => "receives fixed".into(),
        (ContractKind::Swap, _) => "pays fixed".into(),
        (_, side) => spelling(side),
    };
    let balance = amount(contract.balance, contract.balance);
    let mut parts =
        vec![contract.kind.to_string(), side, format!("{} {balance}", contract.currency)];
    for (name, value) in terms(contract) {
        if !["product", "type", "side", "currency", "balance"].contains(&name) {
            parts.extend(value.map(|value| format!("{name} {value}")));
        }
    }
    parts.join(", ")
}

/// Each term under the name of its column, if the contract has it.
fn terms(contract: &Contract) -> Vec<(&'static str, Option<String>)> {
    let rate = |rate: Option<f64>| rate.map(|rate| format!("{}%", basis_points(rate / 100.0)));
    let own = &contract.assumptions;
    vec![
        ("product", Some(contract.product.clone())),
        ("type", Some(contract.kind.to_string())),
        ("side", Some(spelling(contract.side))),
        ("currency", Some(contract.currency.clone())),
        ("balance", Some(Size(contract.balance).show(contract.balance))),
        ("repayment", contract.maturity.map(|_| spelling(contract.repayment))),
        ("rate", rate(contract.rate)),
        ("frequency", contract.frequency.map(|frequency| Tenor::from(frequency).to_string())),
        ("start", contract.start.map(spelling)),
        ("maturity", contract.maturity.map(spelling)),
        ("day_count", contract.day_count.map(spelling)),
        ("index", contract.index.as_ref().map(ToString::to_string)),
        ("spread", rate(Some(contract.spread).filter(|&spread| spread != 0.0))),
        ("fixing", rate(contract.fixing)),
        ("floor", rate(contract.floor)),
        ("cap", rate(contract.cap)),
        ("fixed_until", contract.fixed_until.map(spelling)),
        ("category", own.category.map(spelling)),
        ("stable", rate(own.stable)),
        ("pass_through", rate(own.pass_through)),
        ("runoff", own.runoff.map(spelling)),
        ("prepayment", rate(own.prepayment)),
        ("redemption", rate(own.redemption)),
        ("new_term", own.new_term.map(spelling)),
        ("new_margin", rate(own.new_margin)),
    ]
}

fn share_cells(share: Option<&Share>, size: Size) -> [String; 2] {
    share.map_or_else(Default::default, |own| [size.show(own.change), percent(own.share, 3)])
}

fn value_shares(contract: &Followed, size: Size) -> Table {
    let of_currency = format!("% of all\n{} change", contract.terms.currency);
    let headings = ["scenario", "value", "of which\noptions", "change", &of_currency];
    let mut table = Table::new("Its economic value", headings).fitted();
    for valuation in &contract.statement.valuations {
        let share = contract.eve.iter().find(|share| share.name == valuation.name);
        let levels = [size.show(valuation.value), size.show(valuation.options)];
        table.row(&valuation.name, [levels, share_cells(share, size)].concat());
    }
    table
}

fn income_shares(contract: &Followed, result: &BookResult, size: Size) -> Table {
    let months = count(result.months.len(), "month");
    let title = format!("Its income over {months}, with that of what replaces it");
    let of_currency = format!("% of all\n{} change", contract.terms.currency);
    let mut table = Table::new(title, ["scenario", "income", "change", &of_currency]).fitted();
    for path in &contract.statement.income {
        let share = contract.nii.iter().find(|share| share.name == path.name);
        let level = size.show(path.by_month.iter().sum());
        table.row(&path.name, [level].into_iter().chain(share_cells(share, size)));
    }
    table
}

const FLOWS: &str = "Its repricing flows before any shock";

fn flows_in_brief(base: &Valuation, size: Size) -> Table {
    let headings = ["date", "bucket", "amount", "years", "discount", "value"];
    let mut table = Table::new(FLOWS, headings).labels(2);
    for flow in &base.flows {
        let amount = size.show(flow.interest + flow.principal + flow.prepayment);
        let (years, discount) = (fixed(flow.time, 4), fixed(flow.discount, 6));
        table.row(flow.date, [flow.bucket.into(), amount, years, discount, size.show(flow.value)]);
    }
    table
}

fn flows(base: &Valuation, size: Size) -> Table {
    let headings =
        ["date", "bucket", "interest", "principal", "early", "years", "discount", "value"];
    let mut table = Table::new(FLOWS, headings).labels(2);
    for flow in &base.flows {
        let mut cells = vec![flow.bucket.to_owned()];
        cells.extend([flow.interest, flow.principal, flow.prepayment].map(|own| size.show(own)));
        cells.extend([fixed(flow.time, 4), fixed(flow.discount, 6), size.show(flow.value)]);
        table.row(flow.date, cells);
    }
    table
}

fn income(paths: &[IncomePath], result: &BookResult, size: Size) -> Table {
    let mut headings = with_scenarios(&["month to", "base"], &result.nii);
    headings.truncate(1 + paths.len());
    let mut table = Table::new("Its income by month", headings);
    for (month, end) in result.months.iter().enumerate() {
        table.row(end, paths.iter().map(|path| size.show(path.by_month[month])));
    }
    table
}
