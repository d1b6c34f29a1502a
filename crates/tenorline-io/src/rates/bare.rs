//! Maturities that are bare numbers.

use super::series::Series;
use super::shape::Shape;
use crate::cells::row::Row;
use crate::choices::MaturityUnit;
use crate::error::{Result, Setting, some_of};
use crate::plan::body::Body;
use crate::plan::draft::{Draft, STATED};
use crate::publishers::Layout;
use crate::values::maturity::whole_months;
use crate::values::meaning::Meaning;

/// Gives a unit to each maturity among `all` the series that has none.
pub(super) fn resolve(
    all: &mut [Series],
    draft: &mut Draft,
    shape: &Shape,
    layout: Option<&Layout>,
) -> Result<()> {
    let bare = |series: &Series| {
        if let Meaning::Bare(count) = series.label.meaning { Some(count) } else { None }
    };
    let Some(first) = all.iter().find(|series| bare(series).is_some()) else {
        return Ok(());
    };
    let mut counts: Vec<f64> = all.iter().filter_map(bare).collect();
    counts.sort_by(f64::total_cmp);
    counts.dedup();
    let listed = some_of(&counts.iter().map(f64::to_string).collect::<Vec<_>>());
    let shown = MaturityUnit::shown_by(&counts);
    let (unit, evidence) = match (named_unit(draft.body, shape, layout, shown), shown) {
        (Some(named), _) => named,
        (None, Some(unit)) => {
            draft.notices.push(format!("took the maturities {listed} as {}", unit.plural()));
            (unit, "as their sizes show")
        }
        (None, None) => {
            let cause =
                format!("the maturities {listed} are ambiguous: they could be months or years");
            let (line, column) = first.place;
            return Err(draft
                .body
                .table
                .error(line, column, cause)
                .settled_by(Setting::MaturityUnit));
        }
    };
    draft.plan.decisions.push(format!("Maturities are in {}, {evidence}.", unit.plural()));
    for series in all {
        if let Some(count) = bare(series) {
            series.label.meaning = Meaning::Rate(whole_months(unit.years(count)));
        }
    }
    Ok(())
}

/// The unit of bare maturities that someone names, and who. A title such as "30 years of
/// yields" is believed only if it has no number, and the unit `shown` by the sizes agrees.
fn named_unit(
    body: &Body,
    shape: &Shape,
    layout: Option<&Layout>,
    shown: Option<MaturityUnit>,
) -> Option<(MaturityUnit, &'static str)> {
    let has_no_number = |text: &&str| !text.contains(|c: char| c.is_ascii_digit());
    let in_header = match shape.key {
        Some(key) => MaturityUnit::of_header(body.name(key)),
        None => MaturityUnit::of_titles(
            body.header().into_iter().flat_map(Row::filled).filter(has_no_number),
        ),
    };
    let titles = body.preamble().iter().flat_map(Row::filled).filter(has_no_number);
    let in_title =
        MaturityUnit::of_titles(titles).filter(|&unit| shown.is_none_or(|shown| shown == unit));
    let ranked = [
        (body.reader.maturity_unit, STATED),
        (layout.and_then(|layout| layout.maturity_unit), "as the publisher gives them"),
        (in_header, "as the header says"),
        (in_title, "as a title says"),
    ];
    ranked.into_iter().find_map(|(unit, evidence)| Some((unit?, evidence)))
}
