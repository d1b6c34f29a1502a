//! The results for programs: as JSON, and as one CSV table.

use std::io;

use serde_json::{Value, json};

use super::curves::{Curves, Node};
use super::rates::RateTable;
use super::swaps::{Book, Exposure, side};
use crate::output::{Csv, merged};

pub(super) fn results(curves: &Curves, tables: &[RateTable], book: Option<&Book>) -> Value {
    let results = json!({
        "date": curves.date(),
        "curves": tables.iter().map(curve).collect::<Vec<_>>(),
    });
    book.into_iter().map(swaps).fold(results, merged)
}

fn curve(table: &RateTable) -> Value {
    let node = |node: &Node| {
        json!({
            "date": node.date,
            "discount": node.discount,
            "quote": node.quote.map(|quote| &quote.label),
            "rate": node.quote.map(|quote| quote.rate),
        })
    };
    let curve = json!({
        "index": table.curve.shape.index,
        "currency": table.curve.shape.currency,
        "discounted_on": table.curve.discounting().shape.index,
        "nodes": table.nodes.iter().map(node).collect::<Vec<_>>(),
        "rates": table.rows,
    });
    table.curve.risk_free().into_iter().map(|own| json!(own.parameters)).fold(curve, merged)
}

fn swaps(book: &Book) -> Value {
    let (mut totals, mut risk, mut hedges) = (Vec::new(), Vec::new(), Vec::new());
    for position in &book.positions {
        let currency = &position.currency;
        totals.push(json!({ "currency": currency, "npv": position.npv, "dv01": position.dv01 }));
        for Exposure { quote, dv01, hedge, .. } in &position.exposures {
            let (index, label) = (quote.index().name(), quote.label());
            let name = json!({ "currency": currency, "index": index, "quote": label });
            risk.push(merged(name.clone(), json!({ "dv01": dv01 })));
            if let Some(notional) = *hedge {
                hedges.push(merged(
                    name,
                    json!({ "side": side(notional), "notional": notional.abs() }),
                ));
            }
        }
    }
    json!({ "swaps": book.swaps, "totals": totals, "risk": risk, "hedge": hedges })
}

/// The swaps if there are any, and otherwise the rates.
pub(super) fn write_csv(
    csv: &mut Csv,
    tables: &[RateTable],
    book: Option<&Book>,
) -> io::Result<()> {
    if let Some(book) = book {
        csv.header([
            "id", "index", "currency", "start", "maturity", "npv", "par_rate", "accrued", "dv01",
        ])?;
        for swap in &book.swaps {
            let numbers = [Some(swap.npv), swap.par_rate, Some(swap.accrued), Some(swap.dv01)];
            csv.row(
                &[&swap.id, &swap.index, &swap.currency, &swap.start, &swap.maturity],
                numbers,
            )?;
        }
        return Ok(());
    }
    write_rates(csv, tables)
}

fn write_rates(csv: &mut Csv, tables: &[RateTable]) -> io::Result<()> {
    let has_annual = tables.iter().any(|table| table.curve.risk_free().is_some());
    let mut header =
        vec!["index", "currency", "at", "maturity", "discount", "zero", "forward", "par"];
    if has_annual {
        header.extend(["zero_annual", "basic_annual", "up_annual", "down_annual"]);
    }
    csv.header(header)?;
    for RateTable { curve, rows, .. } in tables {
        let index = curve.shape.index.as_deref().unwrap_or_default();
        let currency = curve.shape.currency.as_deref().unwrap_or_default();
        for row in rows {
            let numbers = [row.maturity, row.discount, row.zero, row.forward].map(Some);
            let mut numbers = Vec::from_iter(numbers.into_iter().chain([row.par]));
            if has_annual {
                numbers.extend(row.annual.map_or([None; 4], |own| {
                    [own.zero_annual, own.basic_annual, own.up_annual, own.down_annual].map(Some)
                }));
            }
            csv.row(&[&index, &currency, &row.at], numbers)?;
        }
    }
    Ok(())
}
