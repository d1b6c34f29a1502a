//! Flags that take a day's curve: from a file of saved curves, or else from rates.

use std::path::PathBuf;

use tenorline::curves::{Compounding, Convention, Date, DatedCurve, YieldHistory};
use tenorline::io::{Content, Kind, Plan, RateRequest, Role, SavedCurve, SavedCurves, Source};

use super::{Input, Loaded, Origin, describe, noting, source, today};
use crate::failure::{Failure, Result};
use crate::notices::{note, warn};

const AS_QUOTES: &str = "`tenorline curve FILE --save CURVE.json` makes their curve";

impl Input {
    /// The curve in `files`, if they hold saved curves. It must be of `date`, if that is given.
    pub(crate) fn saved_curve(
        &self,
        files: &[PathBuf],
        date: Option<Date>,
    ) -> Result<Option<Loaded>> {
        if !files.iter().any(|path| SavedCurves::may_be_in(&source(path))) {
            return Ok(None);
        }
        let curve = noting(self.reader().saved_curve(&source(only_saved(files)?)))?;
        check_saved_date(files, curve.date(), date)?;
        self.note_no_effect_on_saved(files);
        // What describes the input sees the curve's zero rates at its nodes.
        let history = YieldHistory::from_curves(
            Convention::Zero(Compounding::Continuous),
            curve.curve().node_times(),
            [(curve.date(), &curve)],
        )?;
        let origin =
            Origin { saved: Some(saved_name(&curve)), ..Origin::new(files, &history, false) };
        Ok(Some(Loaded { history, curves: None, origin, undated: false, saved: Some(curve) }))
    }

    pub(crate) fn note_no_effect_on_saved(&self, files: &[PathBuf]) {
        if self.shapes_rates() {
            note(format!(
                "--quote, --compounding, --parameter-compounding, --from and --to have no \
                 effect on the saved curves in {}",
                describe(files)
            ));
        }
    }

    /// The rates in some `sources`, which stand for the `files`. A single curve that has no date gets
    /// `date`, or else today's.
    pub(crate) fn rates_or_undated(
        &self,
        files: &[PathBuf],
        sources: &[Source],
        request: RateRequest,
        date: Option<Date>,
    ) -> Result<Loaded> {
        self.months()?;
        let request = self.request(request.undated_as(date.unwrap_or_else(today)))?;
        self.within_months(self.loaded(files, self.reader().rates(sources, &request))?)
    }

    /// Adds the remedy to a `failure` that may come from reading market quotes as plain rates.
    pub(super) fn hint_of_quotes(&self, files: &[PathBuf], failure: Failure) -> Failure {
        let holds_quotes = |path: &PathBuf| {
            path.is_file() && self.reader().kind(&source(path)) == Ok(Kind::Quotes)
        };
        if files.iter().any(holds_quotes) {
            failure.hint(&format!("if these are market quotes, {AS_QUOTES}"))
        } else {
            failure
        }
    }
}

/// Warns of the tables with tenors and a column of indices that were read as plain rates.
pub(super) fn warn_of_quotes(plans: &[Plan]) {
    for plan in plans.iter().filter(|plan| plan.kind == Kind::Rates) {
        let has_tenors = plan.columns.iter().any(|own| own.role == Role::Maturity);
        let has_indices = plan.columns.iter().any(|own| {
            own.name.eq_ignore_ascii_case("index")
                && own.holds == Content::Text
                && own.role != Role::Maturity
                && !own.is_stated
        });
        if has_tenors && has_indices {
            warn(format!(
                "{} has a column of indices, but is read as plain rates without their conventions; \
                 if these are market quotes, {AS_QUOTES}",
                plan.file
            ));
        }
    }
}

/// The one file among some that hold saved curves.
pub(crate) fn only_saved(files: &[PathBuf]) -> Result<&PathBuf> {
    match files {
        [only] => Ok(only),
        _ => {
            Err(Failure::usage("saved curves are not merged with other files; give one file alone"))
        }
    }
}

/// Refuses a `stated` date that is not the saved curves' `own`.
pub(crate) fn check_saved_date(files: &[PathBuf], own: Date, stated: Option<Date>) -> Result {
    match stated.filter(|&stated| stated != own) {
        Some(stated) => Err(Failure::new(format!(
            "the curves in {} are of {own}, but --date is {stated}; leave --date out, or save that \
             day's curves",
            describe(files)
        ))),
        None => Ok(()),
    }
}

fn saved_name(curve: &DatedCurve<SavedCurve>) -> String {
    let index = curve.curve().index.as_ref().map_or(String::new(), |index| format!("{index} "));
    format!("the saved {index}curve of {}", curve.date())
}
