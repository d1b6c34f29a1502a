//! The maturity study in tables and charts.

use tenorline::alm::Statistics;
use tenorline::alm::maturity::paper::PaperTables;
use tenorline::alm::maturity::{GapSummary, MaturityResults, Perspective, Summary};
use tenorline::econometrics::{Inference, Term};

use super::history_chart;
use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

fn best(summary: &Summary) -> String {
    summary.best_gap.map_or("no gap (the returns do not vary)".into(), |gap| {
        format!("a gap of {}", count(gap, "year"))
    })
}

pub(super) fn study(
    results: &MaturityResults,
    periods: &[(Summary, Option<Summary>)],
    ladder: u8,
    risk_window: u8,
    months_for_risk: usize,
) -> Document {
    let finding = |(earnings, market): &(Summary, Option<Summary>)| {
        let market = market
            .as_ref()
            .map_or(String::new(), |market| format!(", and {} in market value", best(market)));
        format!(
            "From {} to {}, {} paid best for its risk in earnings{market}.",
            earnings.from,
            earnings.to,
            best(earnings)
        )
    };
    let mut document = Document::new(
        "The return and risk of maturity transformation",
        periods.iter().map(finding).collect::<Vec<_>>().join(" "),
    );
    for (earnings, market) in periods {
        let title = format!("A {ladder}-year ladder funded by a shorter one, in % a year (* best)");
        let headings = [
            "gap",
            "funding",
            "earnings\nmean",
            "vol.",
            "worst",
            "RAR",
            "market\nmean",
            "vol.",
            "worst",
            "RAR",
        ];
        let mut table = Table::new(
            if periods.len() > 1 {
                format!("{title}, {} to {}", earnings.from, earnings.to)
            } else {
                title
            },
            headings,
        )
        .labels(2);
        let cells = |summary: Option<&Summary>, i: usize| {
            let own = summary.and_then(|summary| summary.gaps.get(i));
            let star = if own
                .is_some_and(|own| summary.is_some_and(|summary| summary.best_gap == Some(own.gap)))
            {
                "*"
            } else {
                ""
            };
            let of = |pick: fn(&Statistics) -> f64| percent(own.map(|own| pick(&own.returns)), 2);
            [
                of(|own| own.mean),
                of(|own| own.volatility),
                of(|own| own.minimum),
                format!("{star}{}", fixed(own.and_then(|own| Some(own.risk_adjusted?.mean)), 2)),
            ]
        };
        for (i, own) in earnings.gaps.iter().enumerate() {
            table.row(
                own.gap,
                [format!("{}Y", usize::from(ladder) - own.gap)]
                    .into_iter()
                    .chain(cells(Some(earnings), i))
                    .chain(cells(market.as_ref(), i)),
            );
        }
        document.table(table);
        let summaries: Vec<_> = [Some(earnings), market.as_ref()]
            .into_iter()
            .flatten()
            .map(|summary| (summary.perspective.to_string(), summary))
            .collect();
        document.chart(risk_adjusted_chart(
            format!("Return for each unit of risk, {} to {}", earnings.from, earnings.to),
            &summaries,
        ));
    }
    let worst = periods
        .iter()
        .filter_map(|(_, market)| market.as_ref()?.gaps.last())
        .min_by(|a, b| a.returns.minimum.total_cmp(&b.returns.minimum));
    let worst = worst.map_or(String::new(), |own| {
        format!(" The widest gap's worst year in market value began in {}.", own.worst_month)
    });
    document.note(match periods.iter().all(|(earnings, _)| earnings.gaps[0].risk_adjusted.is_some()) {
        true => format!("RAR is the mean of each year's return over the deviation of the {risk_window} before.{worst}"),
        false => format!("RAR needs {months_for_risk} months of history, so the gaps are ranked by mean over volatility.{worst}"),
    });
    add_history(&mut document, results, risk_window);
    document
}

fn risk_adjusted_chart(title: String, summaries: &[(String, &Summary)]) -> Chart {
    summaries.iter().fold(
        Chart::new(title, "gap in years", "mean risk-adjusted return"),
        |chart, (name, summary)| {
            chart.bars(
                name,
                summary.gaps.iter().filter_map(|own| Some((own.gap, own.risk_adjusted?.mean))),
            )
        },
    )
}

fn add_history(document: &mut Document, results: &MaturityResults, risk_window: u8) {
    let mut gaps =
        [0, results.gaps().len() / 2, results.gaps().len() - 1].map(|i| results.gaps()[i]).to_vec();
    gaps.dedup();
    for perspective in Perspective::BOTH {
        let chart = Chart::new(
            format!("The next year's {perspective} return"),
            "year in which the position is opened",
            "%",
        );
        document.chart(gaps.iter().fold(chart, |chart, &gap| {
            let own = results.observations().iter().filter(|own| own.gap == gap);
            chart.line(
                format!("gap {gap}"),
                own.filter_map(|own| {
                    Some((year(own.month.last_day()), 100.0 * own.outcome(perspective).net_return?))
                }),
            )
        }));
    }
    document.chart(history_chart(results.history()));
    document.assume("A ladder of n years holds equal par bonds with annual coupons, bought in each of the last n years. The gap is the asset ladder's length less the funding ladder's.");
    document.assume("The earnings return is the difference of the mean coupons. The market-value return revalues the same payments on the curve twelve months later.");
    document.assume(format!("Risk is the population standard deviation of the returns in the same month of the {risk_window} years before. There are no costs, spreads or defaults."));
}

/// The terms that the paper prints: all but the year dummies and the AR coefficients.
pub(super) fn shown_terms(inference: &Inference) -> impl Iterator<Item = &Term> {
    inference
        .terms()
        .iter()
        .filter(|term| !term.name.starts_with("year=") && !term.name.starts_with("ar"))
}

pub(super) fn regression_table(title: String, columns: &[(String, &Inference)]) -> Table {
    let mut table = Table::new(
        title,
        [String::new()]
            .into_iter()
            .chain(columns.iter().flat_map(|(name, _)| [name.clone(), "t".into()])),
    );
    for name in shown_terms(columns[0].1).map(|term| &term.name) {
        let terms = columns.iter().map(|(_, inference)| inference.term(name).ok());
        table.row(
            name,
            terms.flat_map(|term| {
                [fixed(term.map(|term| term.estimate), 2), fixed(term.map(|term| term.t), 2)]
            }),
        );
    }
    table.row(
        "rows",
        columns
            .iter()
            .flat_map(|(_, inference)| [inference.statistics().rows.to_string(), String::new()]),
    );
    table.row(
        "adj. R²",
        columns.iter().flat_map(|(_, inference)| {
            [fixed(inference.statistics().adjusted_r_squared, 3), String::new()]
        }),
    );
    table
}

fn statistics_table(title: String, heading: &str, columns: &[(usize, Statistics)]) -> Table {
    let mut table = Table::new(
        title,
        [heading.into()].into_iter().chain(columns.iter().map(|column| column.0.to_string())),
    );
    for (i, name) in ["minimum", "maximum", "mean", "median", "volatility"].into_iter().enumerate()
    {
        table.row(
            name,
            columns.iter().map(|(_, own)| {
                percent([own.minimum, own.maximum, own.mean, own.median, own.volatility][i], 2)
            }),
        );
    }
    table
}

pub(super) fn paper(tables: &PaperTables) -> Document {
    let finding = tables.returns.iter().map(|(sample, summary)| {
        format!("{} in {} when rates were {sample}", best(summary), summary.perspective)
    });
    let mut document = Document::new(
        "Performance of maturity transformation strategies",
        format!("The best pay for risk came from {}.", finding.collect::<Vec<_>>().join("; ")),
    );
    for (sample, maturities) in &tables.yields {
        let title = format!(
            "Table 1: par yields in percent, sample {sample} ({} months)",
            maturities[0].count
        );
        document.table(statistics_table(
            title,
            "years",
            &(1..).zip(maturities.iter().copied()).collect::<Vec<_>>(),
        ));
    }
    for (sample, summary) in &tables.returns {
        let number = if summary.perspective == Perspective::Earnings { 3 } else { 4 };
        let title = format!(
            "Table {number}: {} returns in percent, sample {sample} ({} to {})",
            summary.perspective, summary.from, summary.to
        );
        document.table(statistics_table(
            title,
            "gap",
            &summary
                .gaps
                .iter()
                .map(|&GapSummary { gap, returns, .. }| (gap, returns))
                .collect::<Vec<_>>(),
        ));
    }
    for columns in tables.regressions.chunk_by(|a, b| a.table == b.table) {
        let short = |perspective: Perspective| {
            if perspective == Perspective::Earnings { "earnings" } else { "market" }
        };
        let named: Vec<_> = columns
            .iter()
            .map(|own| (format!("{}\n{}", own.sample, short(own.perspective)), &own.inference))
            .collect();
        document.table(regression_table(
            format!("Table {}: {} (times 100)", columns[0].table, columns[0].title),
            &named,
        ));
    }
    for both in tables.returns.chunks(2) {
        let summaries: Vec<_> =
            both.iter().map(|(sample, summary)| (format!("{sample} rates"), summary)).collect();
        document.chart(risk_adjusted_chart(
            format!("Return for each unit of risk: {}", both[0].1.perspective),
            &summaries,
        ));
    }
    add_history(&mut document, &tables.results, 10);
    document.assume("Each regression pools all gaps and has year dummies, but none for 2009 in the high sample. Lags stay within a gap.");
    document.assume("Standard errors are Newey-West's times n/(n − k), or under AR errors from the likelihood's Hessian.");
    document
}
