//! The outcome as JSON and as CSV.

use std::io;

use serde_json::{Value, json};
use tenorline::alm::book::{BookResult, Measure};

use super::markets::Markets;
use super::outcome::{Followed, Outcome};
use crate::output::{Csv, merged};

pub(super) fn json(outcome: &Outcome, markets: &Markets) -> Value {
    let mut curves = Vec::new();
    for currency in &markets.currencies {
        let own = &currency.curves;
        curves.push(json!({"currency": own.code, "date": own.day, "source": own.source}));
    }
    let mut json = json!({
        "curves": curves,
        "balances": outcome.book.balances,
        "bad_rows": outcome.bad_rows.listed,
        "bad_row_count": outcome.bad_rows.count,
    });
    if let Some(hedge) = &outcome.hedge {
        json["hedged"] = result_json(&hedge.hedged);
        json["hedge_balances"] = json!(hedge.alone.balances);
    }
    if let Some(contract) = &outcome.contract {
        json["contract"] = contract_json(contract);
    }
    merged(result_json(&outcome.book.result), json)
}

/// A result without its refusals, which are among the bad rows.
fn result_json(result: &BookResult) -> Value {
    let mut json = json!(result);
    if let Some(keys) = json.as_object_mut() {
        keys.remove("refused");
        keys.remove("refused_count");
    }
    json
}

fn contract_json(contract: &Followed) -> Value {
    let json = json!({
        "file": contract.place.file,
        "line": contract.place.line,
        "terms": contract.terms,
        "shares": {"eve": contract.eve, "nii": contract.nii},
    });
    merged(json, json!(contract.statement))
}

/// The scenarios or, with --contract, that contract's flows.
pub(super) fn csv(csv: &mut Csv, outcome: &Outcome) -> io::Result<()> {
    if let Some(contract) = &outcome.contract {
        return flows_csv(csv, contract);
    }
    let codes: Vec<&str> =
        outcome.whole().currencies.iter().map(|own| own.currency.as_str()).collect();
    let names = ["book", "measure", "name", "change", "change_over_tier1"];
    csv.header(names.iter().chain(&codes))?;
    let hedged = outcome.hedge.as_ref().map(|hedge| ("hedged", &hedge.hedged));
    for (book, result) in [("book", &outcome.book.result)].into_iter().chain(hedged) {
        measure_csv(csv, [book, "eve"], &result.eve, &codes)?;
        measure_csv(csv, [book, "nii"], &result.nii, &codes)?;
        if result.months.len() != 12 {
            measure_csv(csv, [book, "nii_first_year"], &result.nii_first_year, &codes)?;
        }
    }
    Ok(())
}

fn measure_csv(
    csv: &mut Csv,
    [book, name]: [&str; 2],
    measure: &Measure,
    codes: &[&str],
) -> io::Result<()> {
    for scenario in &measure.scenarios {
        let totals = [Some(scenario.change), Some(scenario.change_over_tier1)];
        let by_currency = codes.iter().map(|&code| scenario.by_currency.get(code).copied());
        csv.row(&[&book, &name, &scenario.name], totals.into_iter().chain(by_currency))?;
    }
    Ok(())
}

fn flows_csv(csv: &mut Csv, contract: &Followed) -> io::Result<()> {
    let numbers = ["interest", "principal", "prepayment", "time", "discount", "value"];
    csv.header(["scenario", "date", "bucket"].into_iter().chain(numbers))?;
    for valuation in &contract.statement.valuations {
        for flow in &valuation.flows {
            csv.row(
                &[&valuation.name, &flow.date, &flow.bucket],
                [
                    flow.interest,
                    flow.principal,
                    flow.prepayment,
                    flow.time,
                    flow.discount,
                    flow.value,
                ],
            )?;
        }
    }
    Ok(())
}
