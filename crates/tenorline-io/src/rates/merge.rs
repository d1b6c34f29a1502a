//! Putting series from any number of files on one grid of dates.

use std::collections::BTreeMap;

use tenorline_curves::{Compounding, Date, Month, NelsonSiegel, Svensson};

use super::file::FileSeries;
use crate::{Duplicates, Error, Result, Setting, limits};

pub(super) type Rows = Vec<(Date, Vec<Option<f64>>)>;

/// Each series goes into its column of `width`. Dates without any value are dropped, except where
/// that would leave a hole of a whole month.
pub(super) fn merge(
    series: &[(usize, &FileSeries)],
    width: usize,
    duplicates: Option<Duplicates>,
    notices: &mut Vec<String>,
) -> Result<Rows> {
    let mut grid: BTreeMap<Date, Vec<Option<f64>>> = BTreeMap::new();
    let mut conflicts = 0;
    for &(column, series) in series {
        for point in &series.points {
            if grid.len() * width > limits::CELLS {
                return Err(Error::new(
                    &series.file,
                    format!("dates times maturities are over the limit of {}", limits::CELLS),
                ));
            }
            let slot = &mut grid.entry(point.date).or_insert_with(|| vec![None; width])[column];
            match (*slot, point.value, duplicates) {
                (Some(old), Some(new), None) if old != new => {
                    let cause = format!(
                        "{} has two values for {}: this one differs from one read before",
                        series.label, point.date
                    );
                    return Err(Error::new(&series.file, cause)
                        .at(point.place.0, Some(point.place.1))
                        .settled_by(Setting::Duplicates));
                }
                (Some(old), Some(new), Some(keep)) if old != new => {
                    conflicts += 1;
                    *slot = Some(if keep == Duplicates::First { old } else { new });
                }
                (old, new, _) => *slot = old.or(new),
            }
        }
    }
    notices.extend((conflicts > 0).then(|| format!("{conflicts} rates were given twice with different values; one of each was kept, as asked")));

    let rows: Rows = grid.into_iter().collect();
    let has_values = |row: &(Date, Vec<Option<f64>>)| row.1.iter().any(Option::is_some);
    let span = rows.iter().position(has_values).unwrap_or(0)
        ..rows.iter().rposition(has_values).map_or(0, |last| last + 1);
    let months = rows[span].chunk_by(|a, b| Month::of(a.0) == Month::of(b.0));
    Ok(months
        .flat_map(|days| days.iter().filter(move |day| days.len() == 1 || has_values(day)))
        .cloned()
        .collect())
}

/// The curves of the dates that have all their parameters.
pub(super) fn curves(
    rows: Rows,
    compounding: Compounding,
    notices: &mut Vec<String>,
) -> Result<Vec<(Date, Svensson)>> {
    let mut curves = Vec::new();
    let mut incomplete = Vec::new();
    for (date, row) in rows {
        let curve = match row[..] {
            [Some(b0), Some(b1), Some(b2), Some(b3), Some(t1), Some(t2)] => {
                Svensson::new([b0, b1, b2, b3], [t1, t2], compounding)
            }
            [Some(b0), Some(b1), Some(b2), None | Some(0.0), Some(tau), None] => {
                NelsonSiegel::new([b0, b1, b2], tau, compounding).map(Svensson::from)
            }
            _ => {
                incomplete.push(date);
                continue;
            }
        };
        curves.push((date, curve.map_err(|cause| Error::new("", cause.on(date)))?));
    }
    if curves.is_empty() {
        return Err(Error::new(
            "",
            "no date has all the parameters of a curve: beta0, beta1, beta2, beta3, tau1 and tau2 are needed, in one file or several",
        ));
    }
    notices.extend(incomplete.first().map(|first| {
        format!(
            "left out {} dates that lack a curve parameter, the first being {first}",
            incomplete.len()
        )
    }));
    Ok(curves)
}
