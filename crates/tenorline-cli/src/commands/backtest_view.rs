//! The backtest in tables and charts.

use tenorline::alm::allocation::{
    Benefit, InstrumentStatistics, Run, Strategy, StrategyName, Sweep, SweepPoint,
};

use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

/// For an AFNS strategy, the p-value that its Sharpe ratio equals that of its DNS twin.
pub(super) fn against_dns(strategy: &Strategy, run: &Run) -> Option<f64> {
    let mut twin = strategy.name.clone();
    twin.model = format!("DNS{}", twin.model.strip_prefix("AFNS")?);
    strategy.p_value_against(run.get(&twin)?)
}

fn instruments(name: &StrategyName) -> &'static str {
    match (name.swaps, name.corporates) {
        (false, false) => "government bonds only",
        (true, false) => "with swaps",
        (false, true) => "with corporates",
        (true, true) => "with swaps and corporates",
    }
}

fn short_model(name: &StrategyName) -> String {
    name.model.replace("independent", "ind.").replace("correlated", "cor.")
}

fn same_instruments(a: &StrategyName, b: &StrategyName) -> bool {
    (a.swaps, a.corporates) == (b.swaps, b.corporates)
}

/// The first that did best once the swaps' gains and losses count.
fn best<'a>(strategies: impl Iterator<Item = &'a Strategy>) -> Option<&'a Strategy> {
    // Among losses the Sharpe ratio would favour the riskiest, so there the mean decides.
    let merit = |own: &Strategy| {
        own.total.sharpe.filter(|&sharpe| sharpe > 0.0).unwrap_or(own.total.mean.min(0.0))
    };
    strategies.reduce(|best, own| if merit(own) > merit(best) { own } else { best })
}

fn finding(run: &Run, best: &Strategy) -> String {
    let tested: Vec<f64> = run.strategies.iter().filter_map(|own| own.total_p_value).collect();
    let significance = match tested.iter().filter(|&&p| p < 0.05).count() {
        _ if tested.is_empty() => String::new(),
        differing => format!(
            " The difference from minimum concentration is significant at 5% for {differing} of {} optimised strategies, with no allowance for trying so many.",
            tested.len()
        ),
    };
    format!(
        "Over {} from {} to {}, {} on {} ({}) did best once the swaps' gains and losses count: {}% a year over the risk-free rate, a Sharpe ratio of {}.{significance}",
        count(best.months.len(), "month"),
        best.months[0].month,
        best.months[best.months.len() - 1].month,
        best.name.objective,
        best.name.model,
        instruments(&best.name),
        percent(best.total.mean, 2),
        fixed(best.total.sharpe, 2),
    )
}

pub(super) fn describe(run: &Run, assets: &[InstrumentStatistics], costs: f64) -> Document {
    let top = best(run.strategies.iter()).unwrap_or(&run.strategies[0]);
    let mut document =
        Document::new("Duration-matched strategies out of sample", finding(run, top));
    let groups: Vec<&[Strategy]> =
        run.strategies.chunk_by(|a, b| same_instruments(&a.name, &b.name)).collect();
    for group in &groups {
        let headings = [
            "objective",
            "model",
            "bonds\nmean",
            "vol.",
            "Sharpe",
            "p",
            "total\nmean",
            "vol.",
            "surplus\nmean",
            "vol.",
            "turn-\nover",
            "swap\nratio",
        ];
        let mut table = Table::new(
            format!("Excess returns in % a year, {}", instruments(&group[0].name)),
            headings,
        )
        .labels(2);
        for own in *group {
            let (bonds, total, surplus) = (own.bonds, own.total, own.surplus);
            let of_bonds = [
                short_model(&own.name),
                percent(bonds.mean, 2),
                percent(bonds.volatility, 2),
                fixed(bonds.sharpe, 2),
                fixed(own.p_value, 2),
            ];
            let beyond =
                [Some(total.mean), total.volatility, Some(surplus.mean), surplus.volatility]
                    .map(|value| percent(value, 2));
            table.row(
                &own.name.objective,
                of_bonds
                    .into_iter()
                    .chain(beyond)
                    .chain([percent(own.turnover, 0), percent(own.swap_ratio, 0)]),
            );
        }
        document.table(table);
    }
    document.note("\"bonds\" leaves out the swaps' gains and losses, as the thesis does; \"total\" adds them; \"surplus\" is the total over a liability of the target duration. p tests the bonds' Sharpe ratio against min-concentration. Turnover is in % a month, swaps in % of the bonds' value.");
    let fallbacks: usize = run.strategies.iter().map(|own| own.fallbacks).sum();
    if fallbacks > 0 {
        document.note(format!("In {} no portfolio was expected to beat the risk-free rate, and max-sharpe held the one of least variance.", count(fallbacks, "strategy-month")));
    }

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
    let mut more =
        Table::new(format!("The total return, and net of costs of {costs} bp"), headings).labels(3);
    for own in &run.strategies {
        let figures = [
            fixed(own.total.sharpe, 2),
            fixed(own.total_p_value, 2),
            percent(own.total.max_drawdown, 1),
            percent(own.net.mean, 2),
            fixed(own.net.sharpe, 2),
        ];
        more.row(
            &own.name.objective,
            [short_model(&own.name), instruments(&own.name).into()]
                .into_iter()
                .chain(figures)
                .chain([fixed(against_dns(own, run), 2), own.fallbacks.to_string()]),
        );
    }
    if costs > 0.0 {
        document.table(more)
    } else {
        document.detail(more)
    }
    let mut table = Table::new(
        "The assets over the whole history",
        ["asset", "return\n% a year", "volatility\n% a year", "modified\nduration"],
    );
    assets.iter().for_each(|own| {
        table.row(
            &own.name,
            [
                percent(own.returns.mean, 2),
                percent(own.returns.volatility, 2),
                fixed(own.duration, 2),
            ],
        )
    });
    document.detail(table);
    add_charts(&mut document, run, groups[groups.len() - 1], top);
    document.assume("The p-values are Ledoit and Wolf's, with the Parzen kernel. With a few dozen months they reject too often.");
    document
}

fn add_charts(document: &mut Document, run: &Run, fullest: &[Strategy], top: &Strategy) {
    let leaders: Vec<&Strategy> = fullest
        .chunk_by(|a, b| a.name.objective == b.name.objective)
        .filter_map(|same| best(same.iter()))
        .collect();
    let label = |own: &Strategy| format!("{} ({})", own.name.objective, short_model(&own.name));
    let monthly = |own: &Strategy, total: bool| -> Vec<(f64, f64)> {
        own.months
            .iter()
            .map(|month| {
                (
                    year(month.month.last_day()),
                    100.0 * if total { month.total_excess_return } else { month.excess_return },
                )
            })
            .collect()
    };
    let summed = |points: Vec<(f64, f64)>| {
        points.into_iter().scan(0.0, |sum, (x, y)| {
            *sum += y;
            Some((x, *sum))
        })
    };
    let with = instruments(&fullest[0].name);
    let chart = Chart::new(
        format!("Each objective's best model, {with}"),
        "year",
        "summed total excess return, %",
    );
    document.chart(
        leaders.iter().fold(chart, |chart, own| chart.line(label(own), summed(monthly(own, true)))),
    );
    let chart = Chart::new("Their mean weights", "asset", "% of value");
    document.chart(leaders.iter().fold(chart, |chart, own| {
        chart.bars(
            label(own),
            own.mean_weights().iter().map(|(name, weight)| (name, 100.0 * weight)),
        )
    }));
    let recent =
        |own: &Strategy| monthly(own, false).split_off(own.months.len().saturating_sub(18));
    let chart = Chart::new("Their bonds' excess returns in the last months", "year", "% a month");
    document.chart(leaders.iter().fold(chart, |chart, own| chart.line(label(own), recent(own))));
    let variants: Vec<&Strategy> = run
        .strategies
        .iter()
        .filter(|own| {
            (&own.name.objective, &own.name.model) == (&top.name.objective, &top.name.model)
        })
        .collect();
    if variants.len() > 1 {
        let chart = Chart::new(
            format!("The same months for {}, by its instruments", label(top)),
            "year",
            "% a month",
        );
        document.chart(
            variants
                .iter()
                .fold(chart, |chart, own| chart.line(instruments(&own.name), recent(own))),
        );
    }
}

pub(super) fn add_sweep(document: &mut Document, sweep: Sweep, points: &[SweepPoint]) {
    let setting = match sweep {
        Sweep::Duration => "target duration",
        Sweep::RiskAversion => "risk aversion",
        _ => "collateral limit",
    };
    let mut names: Vec<&StrategyName> = Vec::new();
    for name in points
        .iter()
        .flat_map(|point| &point.run.strategies)
        .map(|own| &own.name)
        .filter(|name| name.swaps || sweep != Sweep::CollateralLimit)
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.sort_by_key(|name| (name.corporates, name.swaps));
    let values = || points.iter().map(|point| point.value.to_string());
    let sharpe = |point: &SweepPoint, name: &StrategyName| point.run.get(name)?.bonds.sharpe;
    let groups: Vec<&[&StrategyName]> = names.chunk_by(|a, b| same_instruments(a, b)).collect();
    for group in &groups {
        let title = format!(
            "The bonds' Sharpe ratio by {setting}, {} (a dash: out of reach)",
            instruments(group[0])
        );
        let mut table =
            Table::new(title, ["objective".into(), "model".into()].into_iter().chain(values()))
                .labels(2);
        group.iter().for_each(|name| {
            table.row(
                &name.objective,
                [short_model(name)]
                    .into_iter()
                    .chain(points.iter().map(|point| fixed(sharpe(point, name), 3))),
            )
        });
        document.table(table);
    }
    if sweep == Sweep::Duration && groups.len() > 1 {
        let mut table = Table::new(
            "What swaps and corporates do to Sharpe ratios, in %, by target duration",
            [String::new()].into_iter().chain(values()),
        );
        let figures = |own: Benefit| {
            [
                own.share_better_with_corporates,
                own.share_better_with_swaps,
                own.share_better_with_swaps_in_total,
                own.corporate_gain_without_swaps,
                own.corporate_gain_with_swaps,
            ]
        };
        let rows = [
            "strategies better with corporates",
            "strategies better with swaps",
            "the same, with the swaps' results",
            "mean rise from corporates, no swaps",
            "mean rise from corporates, swaps",
        ];
        rows.iter().enumerate().for_each(|(i, name)| {
            table.row(name, points.iter().map(|point| percent(figures(point.run.benefit())[i], 1)))
        });
        document.table(table);
        return;
    }
    // A chart for each model: the objectives with all instruments or, for risk aversion, mean-variance with each set.
    let Some(fullest) = groups.last() else { return };
    for model in
        fullest.iter().filter(|name| name.objective == fullest[0].objective).map(|name| &name.model)
    {
        let shown = names.iter().filter(|name| {
            name.model == *model
                && (same_instruments(name, fullest[0])
                    || sweep == Sweep::RiskAversion && name.objective != fullest[0].objective)
        });
        document.chart(shown.fold(
            Chart::new(
                format!("The bonds' Sharpe ratio by {setting}: {model}"),
                setting,
                "Sharpe ratio",
            ),
            |chart, name| {
                let label =
                    if sweep == Sweep::RiskAversion && name.objective != fullest[0].objective {
                        instruments(name)
                    } else {
                        &name.objective
                    };
                chart.line(
                    label,
                    points.iter().filter_map(|point| Some((point.value, sharpe(point, name)?))),
                )
            },
        ));
    }
}
