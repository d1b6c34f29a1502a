//! What became of the rows: the balances to reconcile, and the rows that were left out.

use crate::commands::book::bad_rows::BadRows;
use crate::commands::book::outcome::{Book, Outcome};
use crate::view::format::{cents, count, fixed, grouped};
use crate::view::{Document, Table};

/// How many bad rows the page lists.
const ON_PAGE: usize = 200;
/// Balances from this size on are shown without their cents, to fit the text.
const LARGE: f64 = 1e11;

pub(super) fn add(document: &mut Document, outcome: &Outcome) {
    document.section("What was read");
    add_balances(document, "The balances", &outcome.book);
    if let Some(hedge) = &outcome.hedge {
        add_balances(document, "The hedge's balances", &hedge.alone);
    }
    if outcome.bad_rows.count > 0 {
        document.detail(left_out(&outcome.bad_rows));
    }
}

fn add_balances(document: &mut Document, subject: &str, book: &Book) {
    let largest = book.balances.iter().map(|balance| balance.read.abs()).fold(0.0, f64::max);
    let show = |amount: f64| match largest {
        LARGE.. => fixed(amount, 0),
        1.0.. => cents(amount),
        _ => fixed(amount, 6),
    };
    let title = format!("{subject}, each in its own currency; for swaps, the notionals");
    let mut table = Table::new(title, ["", "rows", "read", "left out", "measured"]).fitted();
    for balance in &book.balances {
        let label = format!("{} {}", balance.currency.as_deref().unwrap_or("?"), balance.side);
        let amounts = [balance.read, balance.left_out, balance.measured].map(show);
        table.row(label, [grouped(balance.rows as f64)].into_iter().chain(amounts));
    }
    document.table(table);
    if book.illegible > 0 {
        let rows = count(book.illegible, "bad row");
        document.note(format!("These sums lack {rows} without a legible balance."));
    }
}

fn left_out(bad_rows: &BadRows) -> Table {
    let shown = &bad_rows.listed[..bad_rows.listed.len().min(ON_PAGE)];
    let mut title = format!("Left out: {}", count(bad_rows.count, "row"));
    if shown.len() < bad_rows.count {
        title += &format!(", of which these are the first {}", shown.len());
    }
    let mut table = Table::new(title, ["file", "line", "id", "cause"]).labels(4);
    for row in shown {
        table.row(&row.file, [row.line.to_string(), row.id.clone(), row.cause.clone()]);
    }
    table
}
