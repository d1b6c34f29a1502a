//! The paper's tables.

use tenorline::alm::Statistics;
use tenorline::alm::maturity::paper::{AR_ORDER, PaperRegression, PaperTables};
use tenorline::alm::maturity::{GapSummary, Measure, Perspective};

use super::regressions::{VERDICT_RULES, add_legend, decision, regression_table, short_name};
use super::{add_history, outcome, risk_adjusted_chart};
use crate::view::format::percent;
use crate::view::{Document, Table};

/// The tables that the paper decides its hypotheses from.
const DECIDING_TABLES: std::ops::RangeInclusive<u8> = 5..=10;

fn statistics_table(title: String, heading: &str, columns: &[(usize, Statistics)]) -> Table {
    let mut table = Table::new(
        title,
        [heading.into()].into_iter().chain(columns.iter().map(|column| column.0.to_string())),
    );
    for (i, name) in ["minimum", "maximum", "mean", "median", "volatility"].into_iter().enumerate()
    {
        table.row(
            name,
            columns.iter().map(|(_, of)| {
                percent([of.minimum, of.maximum, of.mean, of.median, of.volatility][i], 2)
            }),
        );
    }
    table
}

pub(crate) fn paper(tables: &PaperTables) -> Document {
    let findings = tables.returns.iter().map(|(sample, summary)| {
        let side =
            if summary.perspective == Perspective::Earnings { "earnings" } else { "market value" };
        format!("When rates were {sample}, {} in {side}.", outcome(summary))
    });
    let mut document = Document::new(
        "Performance of maturity transformation strategies",
        findings.collect::<Vec<_>>().join(" "),
    );
    document.table(verdict_table(&tables.regressions));
    document.note(VERDICT_RULES);
    add_statistics(&mut document, tables);
    add_regression_tables(&mut document, &tables.regressions);
    for both in tables.returns.chunks(2) {
        let summaries: Vec<_> =
            both.iter().map(|(sample, summary)| (format!("{sample} rates"), summary)).collect();
        let title = format!("Return for each unit of risk: {}", both[0].1.perspective);
        document.chart(risk_adjusted_chart(title, &summaries));
    }
    add_history(&mut document, &tables.results, 10);
    document.basis.push(format!(
        "As the paper's numbers imply: AR errors of order {AR_ORDER}, no dummy for 2009 in the high \
         sample, and up and down by the mean yield over the year preceding a position (no change \
         counts as down)."
    ));
    document.assume("Each regression pools all gaps and has year dummies. Lags stay within a gap.");
    document.assume("Standard errors are Newey-West's times n/(n − k), or under AR errors from the likelihood's Hessian.");
    document
}

fn verdict_table(regressions: &[PaperRegression]) -> Table {
    let headings =
        ["", "rates", "Newey-West\nearnings", "\nmarket", "AR errors\nearnings", "\nmarket"];
    let claims = Measure::ALL
        .map(|measure| format!("{}: {}", measure.hypothesis(), measure.hypothesis().claim()));
    let title = format!("The hypotheses, from Tables 5 to 10. {}", claims.join("; "));
    let mut table = Table::new(title, headings).labels(headings.len());
    for measure in Measure::ALL {
        for (letter, sample) in [('a', "high"), ('b', "low")] {
            let columns = regressions.iter().filter(|column| {
                DECIDING_TABLES.contains(&column.table)
                    && column.measure == measure
                    && column.sample == sample
            });
            let decisions = columns.map(|column| decision(column.verdict));
            table.row(
                format!("{}{letter}", measure.hypothesis()),
                [sample.into()].into_iter().chain(decisions),
            );
        }
    }
    table
}

fn add_statistics(document: &mut Document, tables: &PaperTables) {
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
}

fn add_regression_tables(document: &mut Document, regressions: &[PaperRegression]) {
    for columns in regressions.chunk_by(|a, b| a.table == b.table) {
        let heading = |column: &PaperRegression| {
            format!("{}\n{}", column.sample, short_name(column.perspective))
        };
        let named: Vec<_> =
            columns.iter().map(|column| (heading(column), &column.inference)).collect();
        let title = format!("Table {}: {} (times 100)", columns[0].table, columns[0].title);
        document.table(regression_table(title, &named));
    }
    add_legend(document);
}
