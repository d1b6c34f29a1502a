//! What the columns of a book are called.

use crate::choices::MaturityUnit;
use crate::error::Result;
use crate::plan::draft::{BY_NAME, Draft};
use crate::role::Role;
use crate::values::unit::{rate_unit, scale};
use crate::values::words::{is_one_of, words};

/// The documented name of the column with a `role`, and then its other names.
pub(super) const fn names(role: Role) -> &'static [&'static str] {
    match role {
        Role::Id => &[
            "id",
            "contract id",
            "position id",
            "deal id",
            "trade id",
            "loan id",
            "account id",
            "contract number",
            "account number",
            "contract",
            "reference",
            "ref",
            "account no",
            "loan number",
            "deal number",
            "kontonummer",
            "konto nr",
            "vertragsnummer",
            "darlehensnummer",
            "geschäftsnummer",
        ],
        Role::Product => &["product", "product name", "product type", "product code", "produkt"],
        Role::Type => &[
            "type",
            "kind",
            "contract type",
            "instrument",
            "instrument type",
            "typ",
            "art",
            "vertragsart",
            "geschäftsart",
        ],
        Role::Side => &[
            "side",
            "asset liability",
            "a l",
            "direction",
            "pay receive",
            "balance sheet side",
            "seite",
            "bilanzseite",
        ],
        Role::Currency => {
            &["currency", "ccy", "cur", "curr", "currency code", "währung", "waehrung"]
        }
        Role::Balance => &[
            "balance",
            "outstanding",
            "outstanding balance",
            "current balance",
            "outstanding amount",
            "amount",
            "notional",
            "nominal",
            "principal",
            "saldo",
            "restschuld",
            "restkapital",
        ],
        Role::Repayment => &[
            "repayment",
            "repayment type",
            "amortisation",
            "amortization",
            "amortisation type",
            "amortization type",
            "tilgungsart",
        ],
        Role::Rate => &[
            "rate",
            "interest rate",
            "fixed rate",
            "current rate",
            "coupon",
            "coupon rate",
            "zins",
            "zinssatz",
            "nominalzins",
            "sollzins",
            "kupon",
        ],
        Role::Frequency => &[
            "frequency",
            "freq",
            "payment frequency",
            "coupon frequency",
            "payments per year",
            "zahlungsrhythmus",
            "zahlungsweise",
            "zahlungsfrequenz",
        ],
        Role::Start => &[
            "start",
            "start date",
            "origination",
            "origination date",
            "issue date",
            "effective date",
            "beginn",
            "laufzeitbeginn",
            "vertragsbeginn",
        ],
        Role::Maturity => &[
            "maturity",
            "maturity date",
            "end",
            "end date",
            "fälligkeit",
            "faelligkeit",
            "endfälligkeit",
            "laufzeitende",
        ],
        Role::DayCount => {
            &["day count", "day count convention", "day count basis", "dcc", "zinsmethode"]
        }
        Role::Index => &[
            "index",
            "rate index",
            "floating index",
            "reference rate",
            "benchmark",
            "referenzzins",
            "referenzzinssatz",
        ],
        Role::Spread => &["spread", "margin", "marge", "aufschlag"],
        Role::Fixing => &[
            "fixing",
            "current fixing",
            "last fixing",
            "current index",
            "current index rate",
            "current index value",
            "index value",
        ],
        Role::Floor => &[
            "floor",
            "floor rate",
            "index floor",
            "rate floor",
            "interest rate floor",
            "zinsuntergrenze",
        ],
        Role::Cap => {
            &["cap", "cap rate", "index cap", "rate cap", "interest rate cap", "zinsobergrenze"]
        }
        Role::FixedUntil => &[
            "fixed until",
            "fixed rate end",
            "fixed rate until",
            "next reprice date",
            "next repricing date",
            "zinsbindungsende",
            "zinsbindung bis",
            "ende der zinsbindung",
        ],
        Role::Category => &["category", "deposit category", "nmd category", "kategorie"],
        Role::Stable => &["stable", "stable share", "stable part"],
        Role::PassThrough => &["pass through", "pass through rate", "beta", "deposit beta"],
        Role::Runoff => &["runoff", "runoff term", "runoff period"],
        Role::Prepayment => &["prepayment", "prepayment rate", "cpr"],
        Role::Redemption => &["redemption", "early redemption", "redemption rate", "tdrr"],
        Role::NewTerm => &["new term", "new business term"],
        Role::NewMargin => &["new margin", "new business margin"],
        _ => &[],
    }
}

/// Whether a `header` is one of the `names`, but for any unit after it, as in `spread (bp)`.
/// It is not enough to mention one, since `rate type` is neither a rate nor a type.
pub(super) fn is_called(header: &str, names: &[&str]) -> bool {
    let mut words = words(header);
    while !is_one_of(&words.concat(), names) {
        if !words.pop().is_some_and(|last| is_of_unit(&last)) {
            return false;
        }
    }
    true
}

fn is_of_unit(word: &str) -> bool {
    ["in", "per", "pa", "p", "a", "cent", "basis", "points"].contains(&word)
        || rate_unit(word).is_some()
        || MaturityUnit::of_word(word).is_some()
        || word != "1" && scale(word).is_some()
}

/// Takes the column that is stated to have a `role`, or else the one that is called so.
pub(super) fn find(draft: &mut Draft, role: Role) -> Result<Option<usize>> {
    let called = |names| draft.open(|column| is_called(draft.name(column), names));
    let mut candidates = called(&names(role)[..1]);
    if candidates.is_empty() {
        candidates = called(names(role));
    }
    draft.choose(role, &candidates, BY_NAME)
}

pub(super) fn require(draft: &mut Draft, role: Role) -> Result<usize> {
    find(draft, role)?.ok_or_else(|| draft.lacking(role))
}

/// The columns that have been given a role, in increasing order.
pub(super) fn used(draft: &Draft) -> Vec<usize> {
    let columns = &draft.plan.columns;
    (0..columns.len()).filter(|&column| columns[column].role != Role::Ignore).collect()
}
