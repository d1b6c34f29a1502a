//! Which columns make up a payment.

use crate::choices::DecimalMark;
use crate::error::{Error, Result, Setting};
use crate::plan::account::Content;
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::is_named;
use crate::role::Role;
use crate::values::number::Numeral;
use crate::values::words::{is_one_of, mentions};

/// Names of a whole payment.
pub(super) const NAMES: &[&str] = &[
    "amount",
    "cash flow",
    "cashflow",
    "flow",
    "cf",
    "payment",
    "value",
    "net",
    "betrag",
    "zahlung",
    "wert",
    "cash",
    "total",
    "gap",
    "netto",
];
const INFLOWS: &[&str] = &[
    "inflow",
    "inflows",
    "cash in",
    "receipt",
    "receipts",
    "received",
    "receive",
    "income",
    "premiums",
    "einzahlung",
    "einzahlungen",
    "einnahmen",
    "zufluss",
    "eingang",
];
const OUTFLOWS: &[&str] = &[
    "outflow",
    "outflows",
    "cash out",
    "outgo",
    "auszahlung",
    "auszahlungen",
    "abfluss",
    "ausgang",
];
/// Names that are outflows only beside inflows. Alone, they may be the other party's payments.
const PAID: &[&str] = &["paid", "pay", "expense", "expenses", "claims", "benefits", "ausgaben"];
const NET: &[&str] = &["net", "netto", "gap"];
const BALANCES: &[&str] =
    &["balance", "opening balance", "closing balance", "saldo", "outstanding"];
/// The two sides of a gap table. By date, they might as well be balances.
const ASSETS: &[&str] = &["asset", "assets", "aktiva", "rsa"];
const LIABILITIES: &[&str] = &["liability", "liabilities", "passiva", "rsl"];
const PRINCIPAL: &[&str] = &["principal", "redemption", "repayment", "amortisation", "tilgung"];
const INTEREST: &[&str] = &["interest", "coupon", "zins", "zinsen"];
/// Names of numbers that are no payment.
const OTHERS: &[&str] = &[
    "id",
    "no",
    "nr",
    "number",
    "rate",
    "yield",
    "pct",
    "percent",
    "factor",
    "cumulative",
    "cum",
    "kumuliert",
    "unit",
    "side",
    "sign",
    "direction",
    "multiplier",
    "scale",
];

/// Whether a header names payments, and could not name rates.
pub(crate) fn is_only_of_payments(header: &str) -> bool {
    let amounts = [
        "amount",
        "cash flow",
        "cashflow",
        "flow",
        "cf",
        "payment",
        "net",
        "betrag",
        "zahlung",
        "balance",
        "notional",
    ];
    let lists = [&amounts[..], INFLOWS, OUTFLOWS, PAID, ASSETS, LIABILITIES, PRINCIPAL];
    lists.iter().any(|names| is_named(header, names)) && !mentions(header, &["rate", "yield"])
}

/// One column of a payment. Its role is an amount, an inflow or an outflow.
#[derive(Debug, Clone, Copy)]
pub(super) struct Part {
    pub column: usize,
    pub role: Role,
}

pub(super) struct Parts {
    pub parts: Vec<Part>,
    pub are_stated: bool,
}

impl Parts {
    pub(super) fn plan(draft: &mut Draft, in_buckets: bool) -> Result<Self> {
        let with_role =
            |role: Role| draft.stated(role).into_iter().map(move |column| Part { column, role });
        let mut parts: Vec<Part> =
            [Role::Amount, Role::Inflow, Role::Outflow].into_iter().flat_map(with_role).collect();
        let are_stated = !parts.is_empty();
        let mut evidence = BY_NAME;
        if !are_stated {
            parts = by_headers(draft, in_buckets)?;
            if !is_only_of_payments(draft.name(parts[0].column)) && parts.len() == 1 {
                evidence = "no other column can hold the amounts";
            }
        }
        parts.sort_by_key(|part| part.column);
        for part in &parts {
            draft.take(part.column, part.role, evidence);
        }
        Ok(Self { parts, are_stated })
    }

    pub(super) fn columns(&self) -> Vec<usize> {
        self.parts.iter().map(|part| part.column).collect()
    }
}

fn by_headers(draft: &Draft, in_buckets: bool) -> Result<Vec<Part>> {
    let candidates = candidates(draft);
    let directed = directed(draft, &candidates, in_buckets);
    let named = |names: &[&str]| -> Vec<usize> {
        let is_free =
            |column: &usize| directed.binary_search_by_key(column, |part| part.column).is_err();
        candidates
            .iter()
            .copied()
            .filter(is_free)
            .filter(|&column| is_named(draft.name(column), names))
            .collect()
    };
    let amounts = |columns: &[usize]| {
        Ok(columns.iter().map(|&column| Part { column, role: Role::Amount }).collect())
    };
    let is_open = draft.body.reader.value_column.is_some() && directed.is_empty();

    match (&named(NET)[..], &named(NAMES)[..], &candidates[..]) {
        (.., []) => Err(draft.lacking(Role::Amount)),
        (.., [_]) if directed.is_empty() => amounts(&candidates),
        // A column that was named and is not there leaves the choice open.
        _ if is_open => Err(question(draft, &candidates)),
        (net @ [_], ..) if !directed.is_empty() => amounts(net),
        (_, whole @ &[column], _) if directed.is_empty() || is_net_of(draft, column, &directed) => {
            amounts(whole)
        }
        _ if directed.len() == candidates.len() => Ok(without_totalled(draft, &directed)),
        (.., &[first, second])
            if directed.is_empty()
                && (is_schedule(draft, first, second) || is_schedule(draft, second, first)) =>
        {
            amounts(&candidates)
        }
        _ => Err(question(draft, &candidates)),
    }
}

/// The open columns of numbers that could be payments. A balance is one only for lack of others.
fn candidates(draft: &Draft) -> Vec<usize> {
    let mut candidates = draft.open(|column| {
        let name = draft.name(column);
        let has_numbers = draft.holds(column) == Content::Numbers || is_one_of(name, &["amount"]);
        let is_nameless = name.is_empty() && draft.body.header().is_some();
        has_numbers && !is_nameless && !mentions(name, OTHERS)
    });
    let is_running = |column: usize| is_one_of(draft.name(column), BALANCES);
    let is_flow = |&column: &usize| {
        [INFLOWS, OUTFLOWS].iter().any(|names| is_named(draft.name(column), names))
    };
    if candidates.iter().any(is_flow) {
        candidates.retain(|&column| !is_running(column));
    }
    candidates
}

/// The `candidates` whose headers say which way they go. Most words say so only beside their opposites.
fn directed(draft: &Draft, candidates: &[usize], in_buckets: bool) -> Vec<Part> {
    let is_alone = candidates.len() == 1;
    let goes = |name: &str, word: &str, flows: &[&str], side: &[&str]| {
        is_one_of(name, &[word])
            || is_named(name, flows)
            || (in_buckets || is_alone) && is_named(name, side)
    };
    let has_inflows =
        candidates.iter().any(|&column| goes(draft.name(column), "in", INFLOWS, ASSETS));
    let mut parts = Vec::new();
    for &column in candidates {
        let name = draft.name(column);
        let comes_in = goes(name, "in", INFLOWS, ASSETS);
        let is_opposed =
            has_inflows && (is_named(name, PAID) || is_one_of(name, &["payment", "payments"]));
        let goes_out = goes(name, "out", OUTFLOWS, LIABILITIES) || is_opposed;
        if comes_in != goes_out && !is_named(name, NET) {
            parts.push(Part { column, role: if comes_in { Role::Inflow } else { Role::Outflow } });
        }
    }
    parts
}

/// "Total inflows" beside the inflows themselves would count them twice.
fn without_totalled(draft: &Draft, parts: &[Part]) -> Vec<Part> {
    let is_total = |part: &Part| mentions(draft.name(part.column), &["total", "sum", "summe"]);
    let has_total = |role: Role| parts.iter().any(|part| part.role == role && is_total(part));
    let [inflows, outflows] = [Role::Inflow, Role::Outflow].map(has_total);
    let is_totalled = |part: &Part| if part.role == Role::Inflow { inflows } else { outflows };
    parts.iter().copied().filter(|part| is_total(part) || !is_totalled(part)).collect()
}

/// Whether two columns are a schedule's principal and its interest, which is no rate in percent.
fn is_schedule(draft: &Draft, principal: usize, interest: usize) -> bool {
    let largest = |column: usize| {
        let values = draft
            .body
            .cells(column)
            .filter_map(|cell| Numeral::new(cell)?.value(DecimalMark::Point, 0));
        values.map(f64::abs).fold(0.0, f64::max)
    };
    let is_like_rate = largest(interest) < 30.0 && largest(principal) > 2000.0 * largest(interest);
    is_named(draft.name(principal), PRINCIPAL)
        && is_named(draft.name(interest), INTEREST)
        && !is_like_rate
}

/// Whether in the first rows the column `whole` is the inflows less the outflows, but for rounding.
fn is_net_of(draft: &Draft, whole: usize, parts: &[Part]) -> bool {
    let adds_up = |mark: DecimalMark| {
        draft.body.sample().all(|row| {
            let value = |column: usize| {
                Numeral::new(row.cell(column)).and_then(|own| own.value(mark, 0)).unwrap_or(0.0)
            };
            let signed = |part: &Part| match part.role {
                Role::Outflow => -value(part.column).abs(),
                _ => value(part.column),
            };
            let gross: f64 = parts.iter().map(|part| signed(part).abs()).sum();
            (parts.iter().map(signed).sum::<f64>() - value(whole)).abs() <= 0.01 * gross
        })
    };
    adds_up(DecimalMark::Point) || adds_up(DecimalMark::Comma)
}

fn question(draft: &Draft, candidates: &[usize]) -> Error {
    let cause = format!(
        "the amounts could be in any of the columns {}, or be split over them",
        draft.all_shown(candidates)
    );
    let error = draft.body.column_error(candidates[0], cause);
    error.asking(Setting::ValueColumn, draft.body.choices(candidates))
}
