//! Regressions and the verdicts that follow from them.

use tenorline::alm::maturity::{Perspective, Verdict};
use tenorline::econometrics::{Inference, Significance, Term};

use crate::commands::maturity::regressions::{Column, Key};
use crate::view::format::fixed;
use crate::view::{Document, Table};

pub(super) const VERDICT_RULES: &str = "At 5%, H1 and H2 are rejected if a gap is below a narrower \
    one, and otherwise supported if the widest is above the narrowest. H3 is rejected if a gap \
    differs from the narrowest.";

/// The terms that the paper prints: all but the year dummies and the AR coefficients.
pub(crate) fn shown_terms(inference: &Inference) -> impl Iterator<Item = &Term> {
    inference
        .terms()
        .iter()
        .filter(|term| !term.name.starts_with("year=") && !term.name.starts_with("ar"))
}

/// Adds a table for each period and measure, and each period's verdicts.
pub(crate) fn add_regressions(document: &mut Document, columns: &[Column]) {
    for of_period in columns.chunk_by(|a, b| a.key.period == b.key.period) {
        for of_measure in of_period.chunk_by(|a, b| a.key.measure == b.key.measure) {
            document.table(measure_table(of_measure));
        }
        add_legend(document);
        if of_period.iter().any(|column| column.findings.verdict.is_some()) {
            document.table(verdict_table(of_period));
            document.note(VERDICT_RULES);
        }
    }
}

pub(super) fn add_legend(document: &mut Document) {
    document.note(format!("Gaps are measured from the narrowest. {}.", Significance::LEGEND));
}

pub(super) fn short_name(perspective: Perspective) -> &'static str {
    if perspective == Perspective::Earnings { "earnings" } else { "market" }
}

pub(super) fn decision(verdict: Option<Verdict>) -> String {
    verdict.map_or("-".into(), |verdict| verdict.decision.to_string())
}

/// A number with its stars, padded so that the decimal points of a column line up.
fn starred(value: f64, significance: Significance) -> String {
    format!("{}{:3}", fixed(value, 2), significance.stars())
}

/// The `columns` all have the same terms.
pub(super) fn regression_table(title: String, columns: &[(String, &Inference)]) -> Table {
    let headings = columns.iter().flat_map(|(name, _)| [name.clone(), "t".into()]);
    let mut table = Table::new(title, [String::new()].into_iter().chain(headings));
    for name in shown_terms(columns[0].1).map(|term| &term.name) {
        let terms = columns.iter().filter_map(|(_, inference)| inference.term(name).ok());
        table.row(
            name,
            terms.flat_map(|term| [starred(term.estimate, term.significance), fixed(term.t, 2)]),
        );
    }
    let statistics = || columns.iter().map(|(_, inference)| inference.statistics());
    add_row(&mut table, "rows", statistics().map(|of_fit| of_fit.rows.to_string()));
    add_row(&mut table, "adj. R²", statistics().map(|of_fit| fixed(of_fit.adjusted_r_squared, 3)));
    table
}

/// A row with one value for each regression, under its coefficients.
fn add_row(table: &mut Table, label: &str, values: impl Iterator<Item = String>) {
    table.row(label, values.flat_map(|value| [value + "   ", String::new()]));
}

fn measure_table(columns: &[Column]) -> Table {
    let Key { measure, period, .. } = columns[0].key;
    let heading = |key: Key| match key.trend_word() {
        Some(trend) => format!("{trend}\n{}", short_name(key.perspective)),
        None => key.perspective.to_string(),
    };
    let named: Vec<_> =
        columns.iter().map(|column| (heading(column.key), &column.findings.inference)).collect();
    let mut table =
        regression_table(format!("Regression of the {measure} (times 100), {period}"), &named);

    let orders = columns.iter().filter_map(|column| column.findings.ar_order);
    if orders.clone().next().is_some() {
        add_row(&mut table, "AR order", orders.map(|order| order.to_string()));
    }
    let tests = columns.iter().map(|column| column.breusch_godfrey);
    if let Some(first) = tests.clone().flatten().next() {
        let label = format!("Breusch-Godfrey χ²({})", first.lags);
        add_row(
            &mut table,
            &label,
            tests.clone().map(|test| fixed(test.map(|test| test.chi_squared), 2)),
        );
        add_row(
            &mut table,
            "its p-value",
            tests.map(|test| fixed(test.map(|test| test.chi_squared_p_value), 4)),
        );
    }
    table
}

fn verdict_table(columns: &[Column]) -> Table {
    let mut claims: Vec<String> = Vec::new();
    let mut rows = Vec::new();
    for Column { key, findings, .. } in columns {
        let Some(verdict) = findings.verdict else { continue };
        claims.push(format!("{}: {}", verdict.hypothesis, verdict.hypothesis.claim()));
        let trend = key.trend_word().map_or(String::new(), |trend| format!(", {trend}"));
        let cells = [
            format!("{}{trend}", short_name(key.perspective)),
            verdict.decision.to_string(),
            format!("gap {} less gap {}", verdict.wider_gap, verdict.narrower_gap),
            fixed(verdict.difference, 2),
            fixed(verdict.p_value, 4),
        ];
        rows.push((verdict.hypothesis, cells));
    }
    claims.dedup();
    let title = format!("The hypotheses, {}. {}", columns[0].key.period, claims.join("; "));
    let mut table =
        Table::new(title, ["", "in", "verdict", "decided by", "difference", "p"]).labels(4);
    for (hypothesis, cells) in rows {
        table.row(hypothesis, cells);
    }
    table
}
