//! A backtest of hedges in tables and charts.

use tenorline::alm::allocation::{Matching, Run, Strategy, StrategyName};

use super::view::choice_in_words;
use crate::commands::backtest_view::{
    breach_sentence, collateral_table, instruments, same_instruments, short_model, short_objective,
};
use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

/// `all` are the run's strategies with the random walk's among them.
pub(crate) fn describe(run: &Run, all: &[&Strategy], costs: f64) -> Document {
    let volatility = |strategy: &Strategy| strategy.surplus.volatility.unwrap_or(f64::INFINITY);
    let steadiest = all.iter().copied().min_by(|a, b| volatility(a).total_cmp(&volatility(b)));
    let steadiest = steadiest.unwrap_or(&run.strategies[0]);
    let rivals: Vec<&Strategy> = all
        .iter()
        .copied()
        .filter(|other| {
            other.name.model == steadiest.name.model
                && same_instruments(&other.name, &steadiest.name)
        })
        .collect();

    let mut document =
        Document::new("Hedges of the surplus out of sample", finding(steadiest, &rivals));
    for group in all.chunk_by(|a, b| same_instruments(&a.name, &b.name)) {
        document.table(surplus_table(group));
    }
    document.note(r#"The surplus's return is in % of the assets a year, before costs. "VaR" is the mean value at risk over a month, in % of the assets; p is Kupiec's, that its breaches are as rare as they should be. "missed" counts the months in which the match was out of reach. Turnover is in % a month."#);
    if costs > 0.0 {
        document.table(cost_table(all, costs));
    }
    if let Some(sentence) = breach_sentence(all) {
        document.note(sentence);
        document.detail(collateral_table(all));
    }
    add_charts(&mut document, steadiest, &rivals);
    document.assume("The liability has the same payments ahead of it in every month, and the assets start each month at the funding ratio.");
    document
}

fn finding(steadiest: &Strategy, rivals: &[&Strategy]) -> String {
    let (name, months) = (&steadiest.name, &steadiest.months);
    let mut finding = format!(
        "Over {} from {} to {}, the surplus was steadiest under {} on {} ({}), with a volatility of {}% of the assets a year",
        count(months.len(), "month"),
        months[0].month,
        months[months.len() - 1].month,
        in_words(name),
        name.model,
        instruments(name),
        percent(steadiest.surplus.volatility, 2)
    );
    let others = rivals.iter().filter(|rival| rival.name != *name);
    let others: Vec<String> = others
        .map(|rival| {
            format!("{}% under {}", percent(rival.surplus.volatility, 2), in_words(&rival.name))
        })
        .collect();
    if !others.is_empty() {
        finding += &format!(", against {}", others.join(" and "));
    }
    if let Some(breaches) = steadiest.surplus_breaches {
        finding += &format!(
            ". It lost more than its value at risk in {}, against {} expected{}",
            count(breaches.count, "month"),
            fixed(breaches.expected, 1),
            if breaches.too_many() { ", which is too often by Kupiec's test" } else { "" }
        );
    }
    finding + "."
}

fn in_words(name: &StrategyName) -> String {
    choice_in_words(&name.objective, name.matching.unwrap_or(Matching::Free))
}

fn surplus_table(group: &[&Strategy]) -> Table {
    let headings = [
        "hedge",
        "model",
        "surplus\nvol.",
        "mean",
        "VaR",
        "brea-\nches",
        "p",
        "mis-\nsed",
        "turn-\nover",
    ];
    let mut table =
        Table::new(format!("The surplus, {}", instruments(&group[0].name)), headings).labels(2);
    for strategy in group {
        let (months, breaches) = (&strategy.months, strategy.surplus_breaches);
        let at_risk: f64 = months.iter().filter_map(|month| month.value_at_risk).sum();
        let cells = [
            short_model(&strategy.name),
            percent(strategy.surplus.volatility, 2),
            percent(strategy.surplus.mean, 2),
            percent(at_risk / months.len() as f64, 2),
            fixed(breaches.map(|breaches| breaches.count as f64), 0),
            fixed(breaches.and_then(|breaches| breaches.p_value), 2),
            months.iter().filter(|month| month.is_matched == Some(false)).count().to_string(),
            percent(strategy.turnover, 0),
        ];
        table.row(short_objective(&strategy.name), cells);
    }
    table
}

fn cost_table(all: &[&Strategy], costs: f64) -> Table {
    let headings = ["hedge", "model", "instruments", "costs", "surplus\nafter them"];
    let mut table =
        Table::new(format!("Trading at {costs} bp, in % of the assets a year"), headings).labels(3);
    for strategy in all {
        let paid = strategy.total.mean - strategy.net.mean;
        let cells = [
            short_model(&strategy.name),
            instruments(&strategy.name).into(),
            percent(paid, 3),
            percent(strategy.surplus.mean - paid, 2),
        ];
        table.row(short_objective(&strategy.name), cells);
    }
    table
}

fn add_charts(document: &mut Document, steadiest: &Strategy, rivals: &[&Strategy]) {
    let title =
        format!("The surplus on {}, {}", steadiest.name.model, instruments(&steadiest.name));
    let mut sums = Chart::new(title, "year", "summed, % of the assets");
    let mut weights = Chart::new("The hedges' mean weights", "bond", "% of value");
    for rival in rivals {
        let (mut sum, mut points) = (0.0, Vec::new());
        for month in &rival.months {
            sum += 100.0 * month.surplus_return;
            points.push((year(month.month.last_day()), sum));
        }
        sums = sums.line(short_objective(&rival.name), points);
        let mean_weights = rival.mean_weights();
        weights = weights.bars(
            short_objective(&rival.name),
            mean_weights.iter().map(|(name, weight)| (name, 100.0 * weight)),
        );
    }
    document.chart(sums);

    let months = || steadiest.months.iter().map(|month| (year(month.month.last_day()), month));
    let limits = months().filter_map(|(year, month)| Some((year, -100.0 * month.value_at_risk?)));
    document.chart(
        Chart::new(
            "The steadiest hedge against its value at risk",
            "year",
            "% of the assets a month",
        )
        .line(
            "change in the surplus",
            months().map(|(year, month)| (year, 100.0 * month.surplus_return)),
        )
        .line("loss at risk", limits),
    );
    document.chart(weights);
}
