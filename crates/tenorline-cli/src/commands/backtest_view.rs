//! The backtest in tables and charts.

use tenorline::alm::allocation::{
    AgainstBaseline, Benefit, InstrumentStatistics, Matching, Run, Strategy, StrategyName,
};

use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

/// For an AFNS strategy, the p-value that its Sharpe ratio equals that of its DNS twin.
pub(super) fn against_dns(strategy: &Strategy, run: &Run) -> Option<f64> {
    let mut twin = strategy.name.clone();
    twin.model = format!("DNS{}", twin.model.strip_prefix("AFNS")?);
    strategy.p_value_against(run.get(&twin)?)
}

pub(super) fn instruments(name: &StrategyName) -> &'static str {
    match (name.swaps, name.corporates) {
        (false, false) => "government bonds only",
        (true, false) => "with swaps",
        (false, true) => "with corporates",
        (true, true) => "with swaps and corporates",
    }
}

pub(super) fn short_model(name: &StrategyName) -> String {
    name.model.replace("independent", "ind.").replace("correlated", "cor.")
}

/// The objective, after what it matches if it is a hedge.
pub(super) fn short_objective(name: &StrategyName) -> String {
    match name.matching.filter(|&matching| matching != Matching::Free) {
        Some(matching) => {
            format!("{matching}, {}", name.objective.replace("concentration", "conc."))
        }
        None => name.objective.clone(),
    }
}

pub(super) fn same_instruments(a: &StrategyName, b: &StrategyName) -> bool {
    (a.swaps, a.corporates) == (b.swaps, b.corporates)
}

/// The strategies, with the random walk's after those of the same objective and instruments.
pub(super) fn with_baseline(run: &Run) -> Vec<&Strategy> {
    let alike = |a: &Strategy, b: &Strategy| {
        (&a.name.objective, a.name.matching) == (&b.name.objective, b.name.matching)
            && same_instruments(&a.name, &b.name)
    };
    let mut all = Vec::new();
    for group in run.strategies.chunk_by(alike) {
        all.extend(group);
        all.extend(run.baseline_of(&group[0].name).filter(|twin| run.get(&twin.name).is_none()));
    }
    all
}

pub(super) fn describe(run: &Run, assets: &[InstrumentStatistics], costs: f64) -> Document {
    let best = run.best().unwrap_or(&run.strategies[0]);
    let all = with_baseline(run);
    let groups: Vec<&[&Strategy]> =
        all.chunk_by(|a, b| same_instruments(&a.name, &b.name)).collect();
    let sentences = [
        Some(best_sentence(best, costs)),
        models_sentence(run.against_baseline()),
        breach_sentence(&all),
    ];
    let finding = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let mut document = Document::new("Duration-matched strategies out of sample", finding);

    for group in &groups {
        document.table(returns_table(group));
    }
    add_notes(&mut document, &all);
    if all.iter().any(|strategy| strategy.name.swaps) {
        document.table(collateral_table(&all));
    }
    if groups.len() > 1 {
        let title = "What swaps and corporates do to the models' strategies";
        document.table(benefit_table(title, ["%".to_owned()], &[run.benefit()]));
    }
    if costs > 0.0 {
        document.table(net_table(run, &all, costs));
    } else {
        document.detail(net_table(run, &all, costs));
    }
    document.detail(assets_table(assets));
    add_charts(&mut document, &all, groups[groups.len() - 1], best);
    document.assume("The p-values of Sharpe ratios are Ledoit and Wolf's, with the Parzen kernel. With a few dozen months they reject too often. The headline divides its 5% by the number of strategies tested.");
    document
}

fn best_sentence(best: &Strategy, costs: f64) -> String {
    let after_costs =
        if costs > 0.0 { format!(" and after costs of {costs} bp") } else { String::new() };
    let months = format!(
        "Over {} from {} to {}{after_costs}",
        count(best.months.len(), "month"),
        best.months[0].month,
        best.months[best.months.len() - 1].month
    );
    let name =
        format!("{} on {} ({})", best.name.objective, best.name.model, instruments(&best.name));
    if best.net.mean < 0.0 {
        let loss = percent(-best.net.mean, 2);
        return format!(
            "{months}, every strategy earned less than the risk-free rate; {name} lost least, {loss}% a year."
        );
    }
    format!(
        "{months}, {name} did best in total: {}% a year over the risk-free rate, a Sharpe ratio of {}.",
        percent(best.net.mean, 2),
        fixed(best.net.sharpe, 2),
    )
}

fn models_sentence(counts: AgainstBaseline) -> Option<String> {
    let AgainstBaseline { compared, better, worse, tested, significantly_better, .. } = counts;
    let tally = format!(
        "in {}, they did better than it in {better} and worse in {worse}",
        count(compared, "comparison")
    );
    Some(if compared == 0 {
        return None;
    } else if better + worse == 0 {
        "The models add nothing to the random walk: it holds the same portfolios.".into()
    } else if significantly_better > 0 {
        format!(
            "The models add to the random walk: {tally}, and significantly better in {significantly_better}."
        )
    } else if tested == 0 && better > 0 {
        format!(
            "The months are too few to tell whether the models add to the random walk: {tally}."
        )
    } else if better > 0 {
        format!(
            "The models add nothing to the random walk that luck would not explain: {tally}, and never significantly better once their number is allowed for."
        )
    } else {
        format!("The models add nothing to the random walk: {tally}.")
    })
}

pub(super) fn breach_sentence(all: &[&Strategy]) -> Option<String> {
    let holders =
        || all.iter().map(|strategy| strategy.breaches).filter(|breaches| breaches.months > 0);
    let months: usize = holders().map(|breaches| breaches.months).sum();
    let failed = holders().filter(|breaches| breaches.too_many()).count();
    (months > 0).then(|| {
        format!(
            "The collateral was exceeded in {} of {} with swaps, against {} expected; by Kupiec's test that is too often for {failed} of the {} strategies.",
            holders().map(|breaches| breaches.count).sum::<usize>(),
            count(months, "strategy-month"),
            fixed(holders().map(|breaches| breaches.expected).sum::<f64>(), 1),
            holders().count(),
        )
    })
}

fn returns_table(group: &[&Strategy]) -> Table {
    let headings = [
        "objective",
        "model",
        "bonds\nmean",
        "vol.",
        "Sharpe",
        "p",
        "total\nmean",
        "vol.",
        "Sharpe",
        "p RW",
        "surplus\nmean",
        "vol.",
        "turn-\nover",
    ];
    let title = format!("Excess returns in % a year, {}", instruments(&group[0].name));
    let mut table = Table::new(title, headings).labels(2);
    for strategy in group {
        let (bonds, total, surplus) = (strategy.bonds, strategy.total, strategy.surplus);
        let cells = [
            short_model(&strategy.name),
            percent(bonds.mean, 2),
            percent(bonds.volatility, 2),
            fixed(bonds.sharpe, 2),
            fixed(strategy.p_value, 2),
            percent(total.mean, 2),
            percent(total.volatility, 2),
            fixed(total.sharpe, 2),
            fixed(strategy.baseline_p_value, 2),
            percent(surplus.mean, 2),
            percent(surplus.volatility, 2),
            percent(strategy.turnover, 0),
        ];
        table.row(&strategy.name.objective, cells);
    }
    table
}

fn add_notes(document: &mut Document, all: &[&Strategy]) {
    document.note(r#""bonds" is the thesis's measure: log returns, without the swaps' gains and losses. "total" is the simple return with them, and "surplus" the total over a liability of the target duration. p tests the bonds' Sharpe ratio against min-concentration, and p RW the total's, after any costs, against the random walk. Turnover is in % a month."#);
    let tested: Vec<f64> = all.iter().filter_map(|strategy| strategy.total_p_value).collect();
    if !tested.is_empty() {
        document.note(format!(
            "The total Sharpe ratio differs from min-concentration's at 5% for {} of {} optimised strategies, with no allowance for trying so many.",
            tested.iter().filter(|&&p| p < 0.05).count(),
            tested.len()
        ));
    }
    let fallbacks: usize = all.iter().map(|strategy| strategy.fallbacks).sum();
    if fallbacks > 0 {
        document.note(format!(
            "In {} no portfolio was expected to beat the risk-free rate, and max-sharpe held the one of least variance.",
            count(fallbacks, "strategy-month")
        ));
    }
}

pub(super) fn collateral_table(all: &[&Strategy]) -> Table {
    let headings = [
        "objective",
        "model",
        "corpo-\nrates",
        "notional\n%",
        "months\nheld",
        "breaches",
        "expected",
        "Kupiec\np",
    ];
    let mut table =
        Table::new("The swaps, and how often their collateral was exceeded", headings).labels(3);
    for strategy in all.iter().filter(|strategy| strategy.name.swaps) {
        let breaches = strategy.breaches;
        let cells = [
            short_model(&strategy.name),
            if strategy.name.corporates { "yes" } else { "no" }.into(),
            percent(strategy.swap_ratio, 0),
            breaches.months.to_string(),
            breaches.count.to_string(),
            fixed(breaches.expected, 1),
            fixed(breaches.p_value, 3),
        ];
        table.row(short_objective(&strategy.name), cells);
    }
    table
}

/// A row of [`benefit_table`].
type BenefitRow = (&'static str, fn(&Benefit) -> Option<f64>);

const BENEFIT_ROWS: [BenefitRow; 10] = [
    ("strategies better with swaps, by their bonds", |benefit| benefit.share_better_with_swaps),
    ("  by their total return", |benefit| benefit.share_better_with_swaps_in_total),
    ("more turnover with swaps", |benefit| benefit.share_more_turnover_with_swaps),
    ("strategies better with corporates", |benefit| benefit.share_better_with_corporates),
    ("  of those without swaps", |benefit| benefit.share_better_with_corporates_without_swaps),
    ("  of those with swaps", |benefit| benefit.share_better_with_corporates_with_swaps),
    ("mean rise in Sharpe ratio from corporates, no swaps", |benefit| {
        benefit.corporate_gain_without_swaps
    }),
    ("mean rise in Sharpe ratio from corporates, swaps", |benefit| {
        benefit.corporate_gain_with_swaps
    }),
    ("more turnover with corporates", |benefit| benefit.share_more_turnover_with_corporates),
    ("more swaps with corporates", |benefit| benefit.share_more_swaps_with_corporates),
];

/// Section 5.2.1 of the thesis, with a column under each of the `headings` for each of the `benefits`.
pub(super) fn benefit_table(
    title: &str,
    headings: impl IntoIterator<Item = String>,
    benefits: &[Benefit],
) -> Table {
    let mut table = Table::new(title, [String::new()].into_iter().chain(headings));
    for (name, figure) in BENEFIT_ROWS {
        if benefits.iter().any(|benefit| figure(benefit).is_some()) {
            table.row(name, benefits.iter().map(|benefit| percent(figure(benefit), 1)));
        }
    }
    table
}

fn net_table(run: &Run, all: &[&Strategy], costs: f64) -> Table {
    let headings = [
        "objective",
        "model",
        "instruments",
        "total\nSharpe",
        "total\np",
        "drawdown\n%",
        "net mean\n%",
        "net\nSharpe",
        "p against\nDNS",
        "fall-\nbacks",
    ];
    let mut table =
        Table::new(format!("The total return, and net of costs of {costs} bp"), headings).labels(3);
    for strategy in all {
        let cells = [
            short_model(&strategy.name),
            instruments(&strategy.name).into(),
            fixed(strategy.total.sharpe, 2),
            fixed(strategy.total_p_value, 2),
            percent(strategy.total.max_drawdown, 1),
            percent(strategy.net.mean, 2),
            fixed(strategy.net.sharpe, 2),
            fixed(against_dns(strategy, run), 2),
            strategy.fallbacks.to_string(),
        ];
        table.row(&strategy.name.objective, cells);
    }
    table
}

fn assets_table(assets: &[InstrumentStatistics]) -> Table {
    let headings = ["asset", "return\n% a year", "volatility\n% a year", "modified\nduration"];
    let mut table = Table::new("The assets over the whole history", headings);
    for asset in assets {
        let cells = [
            percent(asset.returns.mean, 2),
            percent(asset.returns.volatility, 2),
            fixed(asset.duration, 2),
        ];
        table.row(&asset.name, cells);
    }
    table
}

fn label(strategy: &Strategy) -> String {
    format!("{} ({})", strategy.name.objective, short_model(&strategy.name))
}

/// The total excess return after any costs, compounded, in percent.
fn compounded(strategy: &Strategy) -> Vec<(f64, f64)> {
    let mut growth = 1.0;
    let mut points = Vec::new();
    for month in &strategy.months {
        growth *= 1.0 + month.net_excess_return;
        points.push((year(month.month.last_day()), 100.0 * (growth - 1.0)));
    }
    points
}

/// The bonds' excess returns in the last eighteen months, in percent.
fn recent(strategy: &Strategy) -> impl Iterator<Item = (f64, f64)> {
    let months = &strategy.months[strategy.months.len().saturating_sub(18)..];
    months.iter().map(|month| (year(month.month.last_day()), 100.0 * month.excess_return))
}

/// `fullest` are the strategies with the most kinds of instrument.
fn add_charts(document: &mut Document, all: &[&Strategy], fullest: &[&Strategy], best: &Strategy) {
    let title = format!("Each objective's best model, {}", instruments(&fullest[0].name));
    let mut growth = Chart::new(title, "year", "compounded total excess return, %");
    let mut weights = Chart::new("Their mean weights", "asset", "% of value");
    let mut last_months =
        Chart::new("Their bonds' excess returns in the last months", "year", "% a month");
    for rivals in fullest.chunk_by(|a, b| a.name.objective == b.name.objective) {
        // The random walk comes last, and wins a tie.
        let leader = rivals
            .iter()
            .fold(rivals[0], |leader, rival| if leader.beats(rival) { leader } else { rival });
        let mean_weights = leader.mean_weights();
        growth = growth.line(label(leader), compounded(leader));
        weights = weights
            .bars(label(leader), mean_weights.iter().map(|(name, weight)| (name, 100.0 * weight)));
        last_months = last_months.line(label(leader), recent(leader));
    }
    document.chart(growth);
    document.chart(weights);
    document.chart(last_months);

    let variants: Vec<&&Strategy> =
        all.iter().filter(|strategy| label(strategy) == label(best)).collect();
    if variants.len() > 1 {
        let title = format!("The same months for {}, by its instruments", label(best));
        let mut chart = Chart::new(title, "year", "% a month");
        for variant in variants {
            chart = chart.line(instruments(&variant.name), recent(variant));
        }
        document.chart(chart);
    }
}
