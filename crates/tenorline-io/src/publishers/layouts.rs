//! Publishers whose files are known by their look, since their series have no codes.

use super::Published;
use super::codes::{EIOPA, FED_ZERO, GILTS_ZERO, TREASURY};
use crate::cells::row::Row;
use crate::choices::{DateOrder, MaturityUnit};
use crate::values::words::mentions;

pub(crate) struct Layout {
    pub published: &'static Published,
    signs: Signs,
    pub date_order: Option<DateOrder>,
    pub maturity_unit: Option<MaturityUnit>,
    /// Whether each column of values is a curve of its own, whose header names the family.
    pub has_curve_in_each_column: bool,
    /// Why its series are no nominal yields, if they are not.
    pub no_yields: Option<&'static str>,
}

enum Signs {
    /// A row above the data has `always` these labels, and no others but those it has `sometimes`.
    /// A user's own table may spell maturities the same way, so the whole set has to match.
    Header { always: &'static [&'static str], sometimes: &'static [&'static str] },
    /// Each of these is a whole cell above the data.
    Cells(&'static [&'static str]),
    /// A cell above the data begins so.
    Prefix(&'static str),
    /// Some other signs, and this word in a cell above the data.
    AndWord(&'static Signs, &'static str),
}

const fn layout(published: &'static Published, signs: Signs) -> Layout {
    Layout {
        published,
        signs,
        date_order: None,
        maturity_unit: None,
        has_curve_in_each_column: false,
        no_yields: None,
    }
}

const GILT_SHEET: Published = Published { is_certain: false, ..GILTS_ZERO };
const YEARS_ROW: Signs = Signs::Cells(&["maturity", "years:"]);

const LAYOUTS: &[Layout] = &[
    Layout {
        date_order: Some(DateOrder::MonthFirst),
        ..layout(
            &TREASURY,
            Signs::Header {
                always: &["3 mo", "6 mo", "1 yr", "2 yr", "3 yr", "5 yr", "7 yr", "10 yr"],
                sometimes: &["1 mo", "1.5 month", "1.5 mo", "2 mo", "4 mo", "20 yr", "30 yr"],
            },
        )
    },
    Layout {
        date_order: Some(DateOrder::MonthFirst),
        ..layout(&TREASURY, Signs::Cells(&["4 weeks bank discount", "4 weeks coupon equivalent"]))
    },
    layout(&FED_ZERO, Signs::Prefix("sven")),
    Layout {
        no_yields: Some("parameters of a real curve"),
        ..layout(&FED_ZERO, Signs::Prefix("tipsy"))
    },
    layout(
        &Published { family: "UK overnight swaps", ..GILT_SHEET },
        Signs::AndWord(&YEARS_ROW, "ois"),
    ),
    layout(&GILT_SHEET, YEARS_ROW),
    Layout {
        maturity_unit: Some(MaturityUnit::Years),
        has_curve_in_each_column: true,
        ..layout(&EIOPA, Signs::Cells(&["coupon_freq", "llp", "ufr"]))
    },
];

/// Where a workbook has sheets that are named with both of a pair, the first is the whole curve
/// and the second only a part of it. The Bank of England's have these.
const WHOLE_AND_PART: &[(&str, &str)] = &[("spot curve", "short end")];

impl Layout {
    /// The layout that the rows `above` a table's data show.
    pub(crate) fn find(above: &[Row]) -> Option<&'static Self> {
        LAYOUTS.iter().find(|layout| layout.signs.are_in(above))
    }
}

impl Signs {
    fn are_in(&self, above: &[Row]) -> bool {
        let cells = || above.iter().flat_map(Row::filled);
        let is_among =
            |text: &str, labels: &[&str]| labels.iter().any(|own| own.eq_ignore_ascii_case(text));
        match *self {
            Self::Cells(labels) => {
                labels.iter().all(|label| cells().any(|text| is_among(text, &[label])))
            }
            Self::AndWord(signs, word) => {
                signs.are_in(above) && cells().any(|text| mentions(text, &[word]))
            }
            Self::Prefix(prefix) => cells().any(|text| {
                text.len() <= 10
                    && text.ends_with(|c: char| c.is_ascii_digit())
                    && text.to_lowercase().starts_with(prefix)
            }),
            Self::Header { always, sometimes } => above.iter().any(|row| {
                let mut labels =
                    row.filled().filter(|text| text.contains(|c: char| c.is_ascii_digit()));
                always.iter().all(|label| row.filled().any(|text| is_among(text, &[label])))
                    && labels.all(|text| is_among(text, always) || is_among(text, sometimes))
            }),
        }
    }
}

/// Drops the sheets that hold only a part of another's curve.
pub(crate) fn prefer_sheets(names: &mut Vec<String>) {
    for (whole, part) in WHOLE_AND_PART {
        if names.iter().any(|name| mentions(name, &[whole])) {
            names.retain(|name| !mentions(name, &[part]));
        }
    }
}
