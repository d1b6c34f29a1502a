//! The maturity study in tables and charts.

mod paper;
mod regressions;

use tenorline::alm::maturity::{GapSummary, MaturityResults, Perspective, Ranking, Summary};

pub(super) use paper::paper;
pub(super) use regressions::{add_regressions, shown_terms};

use super::history_chart;
use crate::view::format::{count, fixed, percent, year};
use crate::view::{Chart, Document, Table};

/// The gaps over one period. Its last twelve months may have earnings but no market values yet.
#[derive(Debug)]
pub(super) struct Comparison {
    pub earnings: Summary,
    pub market: Option<Summary>,
}

impl Comparison {
    pub(super) fn summaries(&self) -> impl Iterator<Item = &Summary> {
        [&self.earnings].into_iter().chain(&self.market)
    }

    fn span(&self) -> String {
        format!("{} to {}", self.earnings.from, self.earnings.to)
    }

    fn finding(&self) -> String {
        let mut finding = format!("From {}, {} in earnings.", self.span(), outcome(&self.earnings));
        if let Some(market) = &self.market {
            let until = if market.to < self.earnings.to {
                format!(", to {}", market.to)
            } else {
                String::new()
            };
            finding += &format!(" In market value{until}, {}.", outcome(market));
        }
        finding
    }
}

/// What happened to the gaps, as a clause.
fn outcome(summary: &Summary) -> String {
    if let [only] = summary.gaps[..] {
        let verb = if summary.all_lost { "lost" } else { "made" };
        let mean = percent(only.returns.mean.abs(), 2);
        return format!("the gap of {} {verb} {mean}% a year", count(only.gap, "year"));
    }
    match summary.best_gap.map(|gap| count(gap, "year")) {
        Some(best) if summary.all_lost => format!("all gaps lost (that of {best} least)"),
        Some(best) => format!("a gap of {best} paid best for its risk"),
        None if summary.all_lost => "all gaps lost".into(),
        None => "the gaps cannot be ranked (no gain varies)".into(),
    }
}

pub(super) fn study(
    results: &MaturityResults,
    comparisons: &[Comparison],
    ladder: u8,
    risk_window: u8,
    months_for_risk: usize,
) -> Document {
    let findings: Vec<String> = comparisons.iter().map(Comparison::finding).collect();
    let mut document =
        Document::new("The return and risk of maturity transformation", findings.join(" "));
    for comparison in comparisons {
        let mut title =
            format!("A {ladder}-year ladder funded by a shorter one, in % a year (* best)");
        if comparisons.len() > 1 {
            title += &format!(", {}", comparison.span());
        }
        document.table(gap_table(title, comparison, ladder));
        document.note(explanation(comparison, risk_window, months_for_risk));
        if has_ratios(&comparison.earnings) {
            let named: Vec<_> = comparison
                .summaries()
                .map(|summary| (summary.perspective.to_string(), summary))
                .collect();
            let title = format!("Return for each unit of risk, {}", comparison.span());
            document.chart(risk_adjusted_chart(title, &named));
        }
    }
    add_history(&mut document, results, risk_window);
    document
}

fn has_ratios(summary: &Summary) -> bool {
    summary.gaps.iter().any(|gap| gap.risk_adjusted.is_some())
}

fn gap_table(title: String, comparison: &Comparison, ladder: u8) -> Table {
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
    let mut table = Table::new(title, headings).labels(2);
    for (i, GapSummary { gap, .. }) in comparison.earnings.gaps.iter().enumerate() {
        let mut cells = vec![format!("{}Y", usize::from(ladder) - gap)];
        cells.extend(gap_cells(&comparison.earnings, i));
        cells.extend(match &comparison.market {
            Some(market) => gap_cells(market, i),
            None => ["-"; 4].map(String::from),
        });
        table.row(gap, cells);
    }
    table
}

/// The best gap has a star on the figure that ranked it.
fn gap_cells(summary: &Summary, i: usize) -> [String; 4] {
    let GapSummary { gap, returns, risk_adjusted, .. } = summary.gaps[i];
    let mut cells = [
        percent(returns.mean, 2),
        percent(returns.volatility, 2),
        percent(returns.minimum, 2),
        fixed(risk_adjusted.map(|ratios| ratios.mean), 2),
    ];
    if summary.best_gap == Some(gap) && summary.gaps.len() > 1 {
        cells[if summary.ranking == Some(Ranking::RiskAdjusted) { 3 } else { 0 }].insert(0, '*');
    }
    cells
}

/// What RAR is, and what ranked the gaps where it could not.
fn explanation(comparison: &Comparison, risk_window: u8, months_for_risk: usize) -> String {
    let mut sentences = vec![if has_ratios(&comparison.earnings) {
        format!(
            "RAR is the mean of each year's return over the deviation of the {risk_window} before."
        )
    } else {
        format!("RAR needs {months_for_risk} months of history, with returns that vary.")
    }];
    for summary in comparison.summaries() {
        let rule = match summary.ranking {
            Some(Ranking::MeanOverVolatility) => "gains are ranked by mean over volatility",
            Some(Ranking::SmallestLoss) => {
                "losses are ranked by their mean, as risk would flatter them"
            }
            _ => continue,
        };
        sentences.push(format!("The {} {rule}.", summary.perspective));
    }
    if let Some(widest) = comparison.market.as_ref().and_then(|market| market.gaps.last()) {
        sentences.push(format!(
            "The widest gap's worst year in market value began in {}.",
            widest.worst_month
        ));
    }
    sentences.join(" ")
}

fn risk_adjusted_chart(title: String, summaries: &[(String, &Summary)]) -> Chart {
    summaries.iter().fold(
        Chart::new(title, "gap in years", "mean risk-adjusted return"),
        |chart, (name, summary)| {
            chart.bars(
                name,
                summary.gaps.iter().filter_map(|gap| Some((gap.gap, gap.risk_adjusted?.mean))),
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
            let rows = results.observations().iter().filter(|row| row.gap == gap);
            chart.line(
                format!("gap {gap}"),
                rows.filter_map(|row| {
                    Some((year(row.month.last_day()), 100.0 * row.outcome(perspective).net_return?))
                }),
            )
        }));
    }
    document.chart(history_chart(results.history()));
    document.assume("A ladder of n years holds equal par bonds with annual coupons, bought in each of the last n years. The gap is the asset ladder's length less the funding ladder's.");
    document.assume("The earnings return is the difference of the mean coupons. The market-value return revalues the same payments on the curve twelve months later.");
    document.assume(format!("Risk is the population standard deviation of the returns in the same month of the {risk_window} years before. There are no costs, spreads or defaults."));
}
