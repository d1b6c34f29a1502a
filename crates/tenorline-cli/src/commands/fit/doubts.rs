//! The notices of a fit: each kind of doubt once, with the number of its dates and its worst case.

use tenorline::curves::{Warning, maturity_label};
use tenorline::prelude::*;

use super::Fitted;
use crate::notices::{note, warn};
use crate::view::format::{count, fixed, percent};

/// A short rate further than this from the rate at the shortest quote is a swing: five points.
const SWING: f64 = 0.05;

/// The warnings of one kind over all dates.
#[derive(Default)]
struct Tally {
    dates: usize,
    worst_size: f64,
    worst_case: String,
}

impl Tally {
    fn add(&mut self, size: f64, case: impl FnOnce() -> String) {
        if self.dates == 0 || size > self.worst_size {
            (self.worst_size, self.worst_case) = (size, case());
        }
        self.dates += 1;
    }

    fn warn(&self, finding: &str, remedy: &str) {
        if self.dates > 0 {
            warn(format!(
                "on {} {finding} ({}); {remedy}",
                count(self.dates, "date"),
                self.worst_case
            ));
        }
    }
}

pub(super) fn give_notices(fits: &[Fitted]) {
    let gappy = fits.iter().filter(|fit| fit.residuals.contains(&None)).count();
    if gappy > 0 {
        note(format!(
            "on {} some rates are missing, and the rest are fitted",
            count(gappy, "date")
        ));
    }
    let bounded = fits.iter().filter(|fit| !fit.bounds.is_empty()).count();
    if bounded > 0 {
        note(format!("on {} a tau ended on one of its limits", count(bounded, "date")));
    }
    warn_of_fits(fits);
    warn_of_swings(fits);
}

fn warn_of_fits(fits: &[Fitted]) {
    let [mut offsetting, mut poor, mut held] = <[Tally; 3]>::default();
    for fit in fits {
        let date = fit.date;
        for warning in &fit.warnings {
            match *warning {
                Warning::OffsettingBetas { largest, .. } => offsetting.add(largest.abs(), || {
                    format!("up to {}%, on {date}", percent(largest.abs(), 0))
                }),
                Warning::PoorFit { maturity, rmse, .. } => poor.add(rmse, || {
                    let maturity = maturity_label(maturity);
                    format!("by up to {} bp, at {maturity} on {date}", fixed(1e4 * rmse, 0))
                }),
                Warning::Extrapolation { observed, .. } => held.add(observed, || {
                    format!("{date} has none before {}", maturity_label(observed))
                }),
                _ => warn(format!("on {date}: {warning}")),
            }
        }
    }
    offsetting.warn(
        "betas of over 100% offset each other",
        "they mean nothing singly, and the curve is unsafe beyond the quotes: narrow --tau-min and \
         --tau-max",
    );
    poor.warn("the fit is poor and misses a quote", "check that quote");
    held.warn(
        "the coupons before the shortest quote are discounted at extrapolated rates, held near \
         that quote",
        "add shorter quotes",
    );
}

fn warn_of_swings(fits: &[Fitted]) {
    let mut swings = Tally::default();
    for fit in fits {
        // The short rate is the level plus the slope.
        let short_rate = fit.betas[0] + fit.betas[1];
        let Ok(quoted) = fit.curve.zero_rate(fit.shortest, fit.compounding) else { continue };
        let swing = (short_rate - quoted).abs();
        if swing > SWING {
            swings.add(swing, || {
                format!("most before {}, on {}", maturity_label(fit.shortest), fit.date)
            });
        }
    }
    swings.warn(
        "the curve swings by over 5 points before the shortest quote",
        "to use that part, raise --tau-min",
    );
}
