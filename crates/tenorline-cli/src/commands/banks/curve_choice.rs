//! Which day's rates serve a date.

use tenorline::alm::banks::DatedCurves;
use tenorline::curves::Date;

use crate::input::Loaded;
use crate::notices::{note, warn};
use crate::view::Document;

/// The years out to which the central banks fit and publish their curve parameters.
const PARAMETERS_REACH: f64 = 30.0;

/// Rates that are more days older than the latest get a warning, and not just a note.
const STALE_DAYS: i64 = 7;

#[derive(Debug, clap::Args)]
pub(in crate::commands) struct CurveChoice {
    /// Take the latest day's rates, even if an earlier day's span the payments better
    #[arg(long)]
    latest_curve: bool,
}

impl CurveChoice {
    pub(in crate::commands) fn curves(&self, rates: Loaded) -> DatedCurves {
        let reach = rates.saved.as_ref().map_or(PARAMETERS_REACH, |saved| saved.curve().reach());
        let curves = rates.dated_curves().fitted_to(reach);
        if self.latest_curve { curves.always_latest() } else { curves }
    }

    pub(in crate::commands) fn add_to(&self, document: &mut Document) {
        document.setting("latest_curve", self.latest_curve);
    }
}

/// By how many days the rates of `day` are older than those of `later`.
pub(in crate::commands) fn age(day: Date, later: Date) -> i64 {
    later.duration_since(day).as_hours() / 24
}

/// Gives the `notice` that older rates serve, by at most `days`.
pub(in crate::commands) fn note_older_rates(notice: &str, days: i64) {
    if days > STALE_DAYS {
        warn(format!(
            "{notice}. Rates that are {days} days older may be far off; --latest-curve \
             extrapolates the latest instead"
        ));
    } else {
        note(notice);
    }
}
