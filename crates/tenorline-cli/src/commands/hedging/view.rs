//! One hedge in tables and charts.

use tenorline::alm::allocation::{Allocation, Hedge, Matching, Standing, TradeKind};
use tenorline::curves::maturity_label;

use crate::output::Csv;
use crate::view::format::{amount, fixed, percent};
use crate::view::{Chart, Document, Table};

/// What the hedge was asked for.
pub(crate) struct Heading<'a> {
    /// Such as "at the end of 2024-12".
    pub when: &'a str,
    pub objective: &'a str,
    pub quantile: f64,
    pub has_holdings: bool,
}

pub(crate) fn describe(allocation: &Allocation, hedge: &Hedge, heading: &Heading) -> Document {
    let mut document = Document::new("A hedge of the surplus", finding(hedge, heading));
    document.table(surplus_table(hedge, heading.quantile));
    document.table(key_rate_table(hedge));
    if !hedge.trades.is_empty() {
        document.table(trade_table(hedge));
    }
    if hedge.trading_cost > 0.0 {
        document
            .note(format!("The trades cost {}.", amount(hedge.trading_cost, hedge.trading_cost)));
    }
    if allocation.collateral != 0.0 {
        document.note(format!(
            "The swaps need {}% of the bonds' and cash's value as collateral.",
            percent(allocation.collateral, 2)
        ));
    }
    let by_key = |dv01s: &[f64]| -> Vec<(String, f64)> {
        hedge.key_rates.iter().map(|&key| maturity_label(key)).zip(dv01s.iter().copied()).collect()
    };
    document.chart(
        Chart::new("The key rates", "key rate", "value lost if it rises by 1 bp")
            .bars("liability", by_key(&hedge.liability.key_rate_dv01s))
            .bars("assets before", by_key(&hedge.before.key_rate_dv01s))
            .bars("assets after", by_key(&hedge.after.key_rate_dv01s)),
    );
    document
}

fn finding(hedge: &Hedge, heading: &Heading) -> String {
    let (before, after) = (&hedge.before, &hedge.after);
    let money = |value: f64| amount(value, hedge.liability.value);
    let volatility = |standing: &Standing| percent(standing.volatility / hedge.invested, 3);
    let choice = choice_in_words(heading.objective, hedge.matching);
    let choice = if hedge.is_matched == Some(false) {
        format!("{choice} as nearly as can be")
    } else {
        choice
    };
    let effect = if hedge.trades.is_empty() {
        format!(
            "The surplus has a volatility of {}% of the investments a month and a capital charge of {}, and by {choice} no trade is worth making.",
            volatility(after),
            money(after.charge.capital)
        )
    } else {
        format!(
            "Trading {} to {choice} takes the surplus's volatility from {}% to {}% of the investments a month, and its capital charge from {} to {}.",
            if heading.has_holdings { "from today's holdings" } else { "from cash" },
            volatility(before),
            volatility(after),
            money(before.charge.capital),
            money(after.charge.capital)
        )
    };
    format!(
        "{effect} The liability is worth {} {}, with a modified duration of {} years, and the surplus is {}.",
        money(hedge.liability.value),
        heading.when,
        fixed(hedge.liability.duration, 2),
        money(hedge.surplus)
    )
}

pub(super) fn choice_in_words(objective: &str, matching: Matching) -> String {
    match matching {
        Matching::Duration => format!("{objective} with the duration matched"),
        Matching::KeyRates => format!("{objective} with the key rates matched"),
        _ => objective.into(),
    }
}

fn surplus_table(hedge: &Hedge, quantile: f64) -> Table {
    let mut table = Table::new("The surplus", ["", "before", "after"]);
    let mut row = |name: &str, figure: fn(&Standing) -> f64| {
        table.row(
            name,
            [&hedge.before, &hedge.after]
                .map(|standing| amount(figure(standing), hedge.liability.value)),
        );
    };
    row("volatility over a month", |standing| standing.volatility);
    row("expected change in a month", |standing| standing.expected_change);
    row(&format!("value at risk, a month at {}%", (1e8 * quantile).round() / 1e6), |standing| {
        standing.value_at_risk
    });
    row("expected shortfall beyond it", |standing| standing.expected_shortfall);
    row("capital charge", |standing| standing.charge.capital);
    row("  change if rates are shocked up", |standing| standing.charge.up);
    row("  change if rates are shocked down", |standing| standing.charge.down);
    table
}

fn key_rate_table(hedge: &Hedge) -> Table {
    let headings =
        ["key rate", "liability", "assets\nbefore", "assets\nafter", "gap\nbefore", "gap\nafter"];
    let mut table = Table::new("Value lost if a key rate rises by 1 bp", headings);
    let all = [
        &hedge.liability.key_rate_dv01s,
        &hedge.before.key_rate_dv01s,
        &hedge.after.key_rate_dv01s,
    ];
    let mut row = |name: String, [owed, before, after]: [f64; 3]| {
        let cells = [owed, before, after, before - owed, after - owed];
        table.row(name, cells.map(|dv01| amount(dv01, 1e-3 * hedge.liability.value)));
    };
    for (place, &key) in hedge.key_rates.iter().enumerate() {
        row(maturity_label(key), all.map(|dv01s| dv01s[place]));
    }
    row("all".into(), all.map(|dv01s| dv01s.iter().sum()));
    table
}

fn trade_table(hedge: &Hedge) -> Table {
    let headings = [
        "trade",
        "instrument",
        "face or\nnotional",
        "value\nbefore",
        "value\nafter",
        "% of the\ninvestments",
    ];
    let mut table = Table::new("The trades to make", headings).labels(2);
    let money = |value: f64| amount(value, hedge.liability.value);
    for trade in &hedge.trades {
        let verb = match (trade.kind, trade.face > 0.0) {
            (TradeKind::Swap, _) => "receive fixed",
            (TradeKind::Cash, true) => "add to",
            (TradeKind::Cash, false) => "spend",
            (_, true) => "buy",
            (_, false) => "sell",
        };
        let value =
            |value: f64| if trade.kind == TradeKind::Swap { "-".into() } else { money(value) };
        let (name, before, after) =
            (trade.instrument.clone(), value(trade.before), value(trade.after));
        table.row(
            verb,
            [
                name,
                money(trade.face.abs()),
                before,
                after,
                percent(trade.after / hedge.invested, 2),
            ],
        );
    }
    table
}

/// The columns of any allocation, and then the trades.
pub(crate) fn write_csv(
    csv: &mut Csv,
    allocation: &Allocation,
    hedge: &Hedge,
) -> std::io::Result<()> {
    csv.header(["instrument", "kind", "weight", "before", "after", "face"])?;
    for (kind, weights) in [("asset", &allocation.weights), ("swap", &allocation.notionals)] {
        for (name, weight) in weights.iter() {
            let traded_as = if kind == "swap" { format!("swap {name}") } else { name.to_owned() };
            let after = weight * hedge.invested;
            let (before, face) = hedge
                .trades
                .iter()
                .find(|trade| trade.instrument == traded_as)
                .map_or((after, 0.0), |trade| (trade.before, trade.face));
            csv.row(&[&name, &kind], [weight, before, after, face])?;
        }
    }
    Ok(())
}
