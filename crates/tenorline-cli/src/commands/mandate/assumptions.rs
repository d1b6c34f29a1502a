//! What the results of `allocate` and `backtest` rest on, in words and as settings.

use tenorline::curves::maturity_label;

use super::{Asked, FREQUENCIES, Holdings, Shared};
use crate::arguments::name_of;
use crate::view::Document;
use crate::view::format::{grouped, percent};

impl Shared {
    /// Says in words what the result rests on, and records every setting.
    pub(in crate::commands) fn add_assumptions(
        &self,
        document: &mut Document,
        holdings: &Holdings,
        run: Asked,
    ) {
        self.add_basis(document, holdings, run);
        let fitted_to = if self.expanding { "all months so far, and at least " } else { "" };
        let duration = format!(", and have a modified duration of {} years", self.duration);
        document.assume(format!(
            "Portfolios are long only{}. Models are fitted to {fitted_to}{} months; the risk aversion is {}.",
            if run.is_hedge { " and fully invested".into() } else { format!(", fully invested{duration}") },
            run.window,
            self.gamma
        ));
        document.assume(format!(
            "Collateral is the swaps' {} at the {}% quantile of {} draws (seed {}), at most {}% of the bonds' value.",
            if self.paper { "negative value a month ahead" } else { "loss over a month" },
            percent(self.quantile, 1),
            grouped(self.draws as f64),
            self.seed,
            percent(self.collateral_limit, 1)
        ));
        document.assume(format!(
            "Bonds are priced on a cubic spline through the observed yields, flat beyond the longest. {}If no portfolio is expected to beat the risk-free rate, maximum Sharpe holds minimum variance.",
            if run.is_hedge { "" } else { "The objectives see log returns. " }
        ));
        self.add_settings(document, holdings, run);
        self.hedging.add_to(document, run.is_hedge);
    }

    fn add_basis(&self, document: &mut Document, holdings: &Holdings, run: Asked) {
        holdings.origin.add_to(document);
        if let Some(span) = holdings.span {
            span.add_to(document);
        }
        if let Some(swaps) = &holdings.swaps {
            let objective = if self.price_swaps || run.sees_liability {
                "The objective counts their expected gains and their risk."
            } else if run.is_hedge {
                "The surplus counts their gains and risk. An objective on the assets alone does so only with --price-swaps."
            } else {
                "As in the thesis, the objective counts their duration but not their gains and risk, so they seem to remove risk for free; --price-swaps counts all."
            };
            document.basis.push(format!("{} {objective}", swaps.sentence));
        }
        if let Some(source) = &holdings.corporates {
            document.basis.push(format!("Corporate indices: {source}."));
        }
        let forecasts = if self.paper {
            "Forecasts: as in the thesis, from a model's own curve, so its fitting error counts as an expected return."
        } else {
            "Forecasts: a model's change, added to the day's curve; --paper gives the thesis's method."
        };
        document.basis.push(forecasts.into());
        if let Some(years) = self.min_half_life {
            document
                .basis
                .push(format!("Mean reversion: no half-life under {}.", maturity_label(years)));
        }
    }

    fn add_settings(&self, document: &mut Document, holdings: &Holdings, run: Asked) {
        document.setting("paper", self.paper);
        document.setting("anchored", !self.paper);
        document.setting("duration", (!self.hedging.has_liability()).then_some(self.duration));
        document.setting("maturities", &holdings.bonds);
        document.setting("risk_free", self.risk_free);
        document.setting("window", run.window);
        document.setting("expanding", self.expanding);
        document.setting("min_half_life", self.min_half_life);
        document.setting("gamma", self.gamma);
        document.setting("spline", self.spline);
        document.setting("corporates", &holdings.corporates);
        document.setting("swaps", holdings.swaps.as_ref().map(|swaps| &swaps.source));
        if let Some(swaps) = &holdings.swaps {
            document.setting("tenors", swaps.rates.tenors());
            document.setting("swap_frequency", name_of(FREQUENCIES, &swaps.frequency));
            document.setting("price_swaps", self.price_swaps);
            document.setting("collateral_limit", self.collateral_limit);
        }
        if holdings.swaps.is_some() || run.is_hedge {
            document.setting("quantile", self.quantile);
            document.setting("draws", self.draws);
            document.setting("seed", self.seed);
        }
    }
}
