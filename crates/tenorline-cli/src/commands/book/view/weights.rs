//! How the rules weight gains, and the changes without those weights.

use tenorline::alm::book::{BookResult, Measure, Outcome, Rules};

/// What the title of a table of changes in economic value ends with.
pub(super) fn of_value(rules: Rules) -> &'static str {
    if rules == Rules::Eu { "; gains are halved" } else { "; gains count as zero" }
}

/// The same for income.
pub(super) fn of_income(rules: Rules) -> &'static str {
    if rules == Rules::Eu { of_value(rules) } else { "" }
}

pub(super) fn sentence(rules: Rules) -> &'static str {
    if rules == Rules::Eu {
        "Gains are weighted by the rules: a currency's loss counts in full, and its gain by half \
         (by up to 80% between the euro and the Danish krone)."
    } else {
        "Gains are weighted by the rules: a currency's gain in economic value counts as zero."
    }
}

/// An `outcome`'s change at its full size, in the currency that is reported in.
pub(super) fn unweighted(outcome: &Outcome, result: &BookResult) -> f64 {
    let each = result.currencies.iter();
    each.map(|currency| currency.fx * outcome.by_currency[&currency.currency]).sum()
}

/// Whether the book is in one currency, and the weights alter some change in a `measure`.
pub(super) fn shows_unweighted(measure: &Measure, result: &BookResult) -> bool {
    result.currencies.len() == 1
        && measure.scenarios.iter().any(|outcome| outcome.change != unweighted(outcome, result))
}
