//! The curves and the swaps in sentences and tables.

use tenorline::curves::{Extrapolation, Interpolation};

use super::curves::{Curve, Curves, Par};
use super::rates::RateTable;
use super::risk_free::RiskFree;
use super::swaps::{Book, Position, side};
use crate::view::format::{amount, count, fixed, percent};
use crate::view::{Document, Table};

/// The finding names the rate whose maturity is nearest to so many years.
const HEADLINE_YEARS: f64 = 10.0;
/// A hedge below this share of a book's size is left from swaps that cancel.
const ROUNDING: f64 = 1e-6;
/// The text lists no more swaps.
const MOST_SWAPS: usize = 40;
/// The width of an id that keeps its row within 80 columns.
const ID_WIDTH: usize = 14;

pub(super) fn describe(curves: &Curves, tables: &[RateTable], book: Option<&Book>) -> Document {
    let finding =
        book.map_or_else(|| rates_finding(curves, tables), |book| swaps_finding(curves, book));
    let title = format!("The curves of {}", curves.date());
    let mut document = Document::new(title, finding + &discounting(curves));
    if let Some(book) = book {
        add_swaps(&mut document, book);
    }
    for table in tables {
        document.table(rates_table(table));
    }
    for table in tables {
        document.detail(nodes_table(table));
    }
    document.basis.push(curves.basis.clone());
    document.basis.extend(shape_sentence(curves));
    document.assume(if curves.each().any(|curve| curve.risk_free().is_some()) {
        "A date stands for its days over 365. Forward rates are instantaneous. They are \
         continuously compounded, as are the zero rates in their chart."
    } else {
        "Time is actual days over 365 from the curve's date, and a tenor stands for its nominal \
         years. Zero and forward rates are continuously compounded; at a node the forward rate is \
         the one just before it."
    });
    for curve in curves.each() {
        add_conventions(&mut document, curve);
    }
    document
}

fn rates_finding(curves: &Curves, tables: &[RateTable]) -> String {
    let mut rates = Vec::new();
    for RateTable { curve, rows, .. } in tables {
        let distance = |years: f64| (years - HEADLINE_YEARS).abs();
        let nearest =
            rows.iter().min_by(|a, b| distance(a.maturity).total_cmp(&distance(b.maturity)));
        let Some(row) = nearest else { continue };
        let index = curve.shape.index.as_ref().map_or(String::new(), |index| format!("{index} "));
        let (kind, rate) = match (row.annual, row.par) {
            (Some(annual), _) => ("annual zero", annual.zero_annual),
            (None, Some(par)) => ("par", par),
            (None, None) => ("zero", row.zero),
        };
        rates.push(format!("the {index}{kind} rate to {} is {}%", row.at, percent(rate, 3)));
    }
    let mut sentences = vec![format!("On {} {}.", curves.date(), listed(rates))];
    sentences.extend(curves.each().filter_map(Curve::risk_free).map(RiskFree::finding));
    sentences.join(" ")
}

fn swaps_finding(curves: &Curves, book: &Book) -> String {
    let (mut values, mut risks) = (Vec::new(), Vec::new());
    for Position { currency, npv, dv01, .. } in &book.positions {
        values.push(format!("{} {currency}", amount(*npv, book.size())));
        let verb = if *dv01 < 0.0 { "gains" } else { "loses" };
        risks.push(format!("{verb} {} {currency}", amount(dv01.abs(), book.risk_size())));
    }
    let subject = format!("On {} the book of {}", curves.date(), count(book.swaps.len(), "swap"));
    if values.is_empty() {
        return format!("{subject} has matured, and is worth nothing.");
    }
    format!(
        "{subject} is worth {}. If all quotes rise by a basis point, it {}.",
        listed(values),
        listed(risks)
    )
}

/// A sentence that says which indices discount, after a space.
fn discounting(curves: &Curves) -> String {
    let discounts = curves.saved.curves().iter().filter(|curve| curve.discounts);
    let phrases: Vec<String> = discounts
        .filter_map(|curve| {
            Some(format!("in {} on {}", curve.currency.as_ref()?, curve.index.as_ref()?))
        })
        .collect();
    if phrases.is_empty() {
        String::new()
    } else {
        format!(" Payments are discounted {}.", listed(phrases))
    }
}

fn listed(mut phrases: Vec<String>) -> String {
    let last = phrases.pop().unwrap_or_default();
    if phrases.is_empty() { last } else { format!("{} and {last}", phrases.join(", ")) }
}

fn rates_table(rates: &RateTable) -> Table {
    let par = match rates.curve.detail.par {
        Par::Swap { .. } => "par,\nswap from spot".into(),
        Par::Bond(frequency) => format!("par,\n{frequency} coupons"),
    };
    if let Some(risk_free) = rates.curve.risk_free() {
        return risk_free.table(&rates.rows, par.trim_end_matches(" coupons"));
    }
    let mut table = Table::new(
        format!("The rates of {} in percent, at Act/365F times", rates.curve.name()),
        ["maturity", "discount\nfactor", "zero,\ncontinuous", "forward,\ninstantaneous", &par],
    );
    for row in &rates.rows {
        let (zero, forward) = (percent(row.zero, 4), percent(row.forward, 4));
        table.row(row.at, [fixed(row.discount, 8), zero, forward, percent(row.par, 4)]);
    }
    table
}

fn nodes_table(rates: &RateTable) -> Table {
    let title = format!("The nodes of {}", rates.curve.name());
    let mut table = Table::new(title, ["date", "quote", "rate, %", "discount factor"]).labels(2);
    for node in &rates.nodes {
        let label = node.quote.map_or("-".into(), |quote| quote.label.clone());
        let rate = percent(node.quote.map(|quote| quote.rate), 4);
        table.row(node.date, [label, rate, fixed(node.discount, 10)]);
    }
    table
}

impl Book {
    /// The size that sets the decimals of its values.
    fn size(&self) -> f64 {
        self.swaps.iter().map(|swap| swap.notional).fold(0.0, f64::max) / 100.0
    }

    /// The same for its risks.
    fn risk_size(&self) -> f64 {
        self.size() / 100.0
    }
}

fn add_swaps(document: &mut Document, book: &Book) {
    let mut table = Table::new(
        "The swaps, each in its own currency; the value includes accrued interest",
        ["id", "index", "value", "par, %", "accrued", "dv01"],
    )
    .labels(2);
    let money = |value: f64| amount(value, book.size());
    for swap in book.swaps.iter().take(MOST_SWAPS) {
        let (par, dv01) = (percent(swap.par_rate, 4), amount(swap.dv01, book.risk_size()));
        table.row(
            shortened(&swap.id),
            [swap.index.clone(), money(swap.npv), par, money(swap.accrued), dv01],
        );
    }
    document.table(table);
    if book.swaps.len() > MOST_SWAPS {
        let others = count(book.swaps.len() - MOST_SWAPS, "swap");
        document.note(format!("--format csv and --format json have the other {others} too."));
    }
    for position in &book.positions {
        document.table(risk_table(book, position));
    }
}

fn shortened(id: &str) -> String {
    let letters: Vec<char> = id.chars().collect();
    if letters.len() <= ID_WIDTH {
        return id.into();
    }
    ['…'].iter().chain(&letters[letters.len() + 1 - ID_WIDTH..]).collect()
}

fn risk_table(book: &Book, position: &Position) -> Table {
    let title = format!(
        "The risk in {}: dv01 is lost if the quote rises by a basis point, and the hedge \
         receives or pays the quoted rate",
        position.currency
    );
    let mut table = Table::new(title, ["quote", "dv01", "hedge", "notional"]);
    for exposure in &position.exposures {
        let is_shown = |notional: &f64| notional.abs() > ROUNDING * book.size();
        let Some(notional) = exposure.hedge.filter(is_shown) else { continue };
        let dv01 = amount(exposure.dv01, book.risk_size());
        table.row(
            &exposure.quote,
            [dv01, side(notional).into(), amount(notional.abs(), book.size())],
        );
    }
    table
        .row("all quotes", [amount(position.dv01, book.risk_size()), String::new(), String::new()]);
    table
}

fn shape_sentence(curves: &Curves) -> Option<String> {
    let shape = curves.shape()?;
    let between = match shape.interpolation() {
        Interpolation::LogLinearDiscount => "log-linear discount factors",
        Interpolation::LinearZero => "linear zero rates",
        Interpolation::NaturalCubic => "a natural cubic spline of zero rates",
        Interpolation::NotAKnotCubic => "a not-a-knot cubic spline of zero rates",
        Interpolation::MonotoneConvex => "monotone convex forward rates",
        _ => return None,
    };
    let beyond = match shape.extrapolation() {
        Extrapolation::FlatForward => "a flat forward rate",
        Extrapolation::FlatZero => "a flat zero rate",
        _ => "nothing",
    };
    Some(format!("Between the nodes: {between}. Beyond the last: {beyond}."))
}

fn add_conventions(document: &mut Document, curve: Curve) {
    let Par::Swap { index, .. } = &curve.detail.par else { return };
    let terms = index.conventions();
    document.assume(format!(
        "The par rates of {index}, and its swaps unless they say otherwise, have the \
         conventions of most of its quotes: spot after {}, payment after {}, {} fixed and {} \
         floating payments, and the calendar {}.",
        count(terms.spot_lag.into(), "business day"),
        count(terms.payment_lag.into(), "business day"),
        terms.fixed_frequency,
        terms.floating_frequency,
        terms.calendar,
    ));
}
