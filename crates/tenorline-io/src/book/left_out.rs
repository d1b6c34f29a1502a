//! Why a column of a book has no role. Unlike a spare column of rates, it may decide the risk.

use super::headers::{is_called, names};
use crate::plan::account::Content;
use crate::plan::draft::Draft;
use crate::role::Kind;
use crate::values::words::words;

/// Something that bears on the risk, and how a header may speak of it.
struct Topic {
    name: &'static str,
    /// Parts of words.
    stems: &'static [&'static str],
    roles: &'static str,
}

const TOPICS: [Topic; 6] = [
    Topic {
        name: "repricing",
        stems: &["repric", "reset", "refix", "zinsbindung", "zinsanpassung", "festzins"],
        roles: "fixed_until or index",
    },
    Topic { name: "a floor", stems: &["floor", "untergrenze", "mindestzins"], roles: "floor" },
    Topic { name: "a cap", stems: &["cap ", "ceiling", "obergrenze", "höchstzins"], roles: "cap" },
    Topic {
        name: "a margin",
        stems: &["margin", "marge", "spread"],
        roles: "spread or new_margin",
    },
    Topic {
        name: "an index",
        stems: &["index", "fixing", "referenzzins"],
        roles: "index or fixing",
    },
    Topic { name: "prepayment", stems: &["prepay", "cpr ", "sondertilg"], roles: "prepayment" },
];

/// Gives each column that is still open the reason why it is left out.
pub(super) fn explain(draft: &mut Draft) {
    for column in draft.open(|column| !draft.plan.columns[column].is_stated) {
        let reason = reason(draft, column);
        draft.leave(column, reason);
    }
}

fn reason(draft: &Draft, column: usize) -> String {
    if draft.holds(column) == Content::Nothing {
        return "empty".into();
    }
    let header = draft.name(column);
    for taken in &draft.plan.columns {
        if is_called(header, names(taken.role)) {
            return format!("{} is taken as the {}", taken.shown(), taken.role);
        }
    }
    let text = words(header).join(" ") + " ";
    let topic = TOPICS.iter().find(|topic| topic.stems.iter().any(|stem| text.contains(stem)));
    let Some(Topic { name, roles, .. }) = topic else {
        return "not recognised; state a role for any that bears on the risk".into();
    };
    let examples =
        if draft.plan.kind == Kind::Positions { format!(" ({roles}?)") } else { String::new() };
    format!(
        "not recognised, but the name speaks of {name}, so the risk may be wrong without it; \
         state its role{examples}, or state that it is to be ignored"
    )
}
