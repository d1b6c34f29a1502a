//! From the filled grid to a history in a known convention.

use std::fmt::Display;

use tenorline_curves::{
    Compounding, Convention, Date, Frequency, NelsonSiegel, Svensson, YieldHistory,
};

use super::file::RateFile;
use super::grid::Rows;
use super::request::{QuoteKind, RateRequest};
use super::select::kept;
use crate::error::{Error, Result, over_limit};
use crate::limits;

/// What the kept series are, as far as anyone says.
pub(super) struct Described {
    /// For parameters, that of the zero rates that they give.
    pub convention: Convention,
    pub by_publisher: bool,
    pub notices: Vec<String>,
}

impl Described {
    pub(super) fn rates(files: &[RateFile], request: &RateRequest) -> Result<Self> {
        let is_overruled = request.quote.is_some() || request.compounding.is_some();
        let is_certain =
            kept(files).any(|(_, series)| series.label.published.is_some_and(|own| own.is_certain));
        let mut notices = Vec::new();
        let convention = match published(files)? {
            Some(convention) if is_certain || !is_overruled => convention,
            Some(convention) => {
                return Ok(Self {
                    convention: request.applied_to(convention)?,
                    by_publisher: false,
                    notices,
                });
            }
            None => return Self::by_labels(files, request),
        };
        if request.applied_to(convention).ok() != Some(convention) {
            notices.push(format!(
                "the publisher states that these are {convention}, which holds over the kind that was asked for"
            ));
        }
        if let Some((file, _)) = kept(files)
            .find(|(_, series)| series.label.published.is_none_or(|own| own.convention.is_none()))
        {
            let file = &file.draft.plan.file;
            notices.push(format!(
                "{file}: taken as {convention}, like the publisher's series beside it"
            ));
        }
        Ok(Self { convention, by_publisher: true, notices })
    }

    /// What all the labels say, or the titles for them, holds unless the user says otherwise.
    fn by_labels(files: &[RateFile], request: &RateRequest) -> Result<Self> {
        let terms = || kept(files).map(|(_, series)| series.label.terms);
        let mut named = request.clone();
        named.quote = request.quote.or(unanimous(terms().map(|terms| terms.quote)));
        named.compounding =
            request.compounding.or(unanimous(terms().map(|terms| terms.compounding)));
        let asked = request.applied_to(request.default)?;
        let convention = named.applied_to(request.default).unwrap_or(asked);
        let mut notices = Vec::new();
        if convention != asked {
            notices
                .push(format!("by what the labels or titles say, these are taken as {convention}"));
        }
        Ok(Self { convention, by_publisher: false, notices })
    }

    pub(super) fn parameters(files: &[RateFile], request: &RateRequest) -> Result<Self> {
        let published = published(files)?;
        let stated = request.stated_for_parameters().map(Convention::Zero);
        let mut notices = Vec::new();
        let convention = published.or(stated).unwrap_or_else(|| {
            let annual =
                [Convention::Par(Frequency::Annual), Convention::Zero(Compounding::Annual)];
            let assumed = if annual.contains(&request.default) {
                Compounding::Annual
            } else {
                Compounding::Continuous
            };
            notices.push(format!(
                "{}: the parameters' compounding is not stated, and is taken as {assumed} (the \
                 Bundesbank's is annual, the Fed's continuous)",
                files[0].draft.plan.file
            ));
            Convention::Zero(assumed)
        });
        if request.parameter_compounding.is_some() && stated != Some(convention) {
            notices.push(format!(
                "the publisher's parameters give {convention}, which holds over what was stated"
            ));
        }
        Ok(Self { convention, by_publisher: published.is_some(), notices })
    }
}

fn unanimous<T: PartialEq>(mut values: impl Iterator<Item = Option<T>>) -> Option<T> {
    let first = values.next()?;
    if values.all(|other| other == first) { first } else { None }
}

/// The convention that the publishers of the kept series agree on, if any states one.
fn published(files: &[RateFile]) -> Result<Option<Convention>> {
    let mut stated = kept(files).filter_map(|(file, series)| {
        Some((series.label.published?.convention?, &file.draft.plan.file))
    });
    let Some((first, first_file)) = stated.next() else { return Ok(None) };
    match stated.find(|(other, _)| *other != first) {
        Some((other, file)) => {
            let cause = format!(
                "this holds {other}, which cannot be merged with the {first} in {first_file}; give only one kind"
            );
            Err(Error::new(file, cause))
        }
        None => Ok(Some(first)),
    }
}

/// The history of quoted rates, without the maturities that have none.
pub(super) fn of_rates(
    convention: Convention,
    mut maturities: Vec<f64>,
    mut rows: Rows,
) -> Result<YieldHistory, String> {
    let is_used: Vec<bool> =
        (0..maturities.len()).map(|slot| rows.iter().any(|row| row.1[slot].is_some())).collect();
    if is_used.contains(&false) {
        keep(&mut maturities, &is_used);
        rows.iter_mut().for_each(|row| keep(&mut row.1, &is_used));
    }
    if rows.is_empty() {
        return Err("there are no rates: every value is marked as missing".into());
    }
    YieldHistory::new(convention, &maturities, rows).map_err(text)
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut flags = is_kept.iter();
    items.retain(|_| flags.next() == Some(&true));
}

/// The curves of the dates that have all their parameters.
pub(super) fn curves(
    rows: Rows,
    compounding: Compounding,
    notices: &mut Vec<String>,
) -> Result<Vec<(Date, Svensson)>, String> {
    let (mut curves, mut incomplete) = (Vec::new(), Vec::new());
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
        curves.push((date, curve.map_err(|cause| text(cause.on(date)))?));
    }
    if curves.is_empty() {
        return Err(
            "no date has all the parameters of a curve: beta0, beta1, beta2, beta3, tau1 and \
                    tau2 are needed, in one file or several"
                .into(),
        );
    }
    if let Some(first) = incomplete.first() {
        let count = incomplete.len();
        notices.push(format!(
            "left out {count} dates that lack a curve parameter, the first being {first}"
        ));
    }
    Ok(curves)
}

/// The rates that the `request` asks of some `curves`.
pub(super) fn of_curves(
    curves: &[(Date, Svensson)],
    compounding: Compounding,
    request: &RateRequest,
) -> Result<YieldHistory, String> {
    if curves.len() * request.maturities.len() > limits::CELLS {
        return Err(over_limit("dates times maturities are", limits::CELLS, "rates"));
    }
    let wants_zero = QuoteKind::of(request.default) == QuoteKind::Zero;
    let base = if wants_zero { Convention::Zero(compounding) } else { request.default };
    // A compounding that is no coupon frequency was meant for the parameters.
    let mut without_compounding = request.clone();
    without_compounding.compounding = None;
    let convention =
        request.applied_to(base).or_else(|_| without_compounding.applied_to(base)).map_err(text)?;
    YieldHistory::from_curves(convention, &request.maturities, curves.iter().copied()).map_err(text)
}

fn text(cause: impl Display) -> String {
    cause.to_string()
}
