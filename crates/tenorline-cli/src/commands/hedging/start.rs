//! The flags for a hedge that are of one day, and so for `allocate` alone.

use std::path::PathBuf;

use tenorline::alm::allocation::Mandate;
use tenorline::alm::liability::Discounting;
use tenorline::curves::Date;

use super::files;
use crate::arguments::non_negative;
use crate::failure::{Failure, Result};
use crate::input::{Input, describe};
use crate::notices::warn;
use crate::view::Document;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Hedging a liability")]
pub(crate) struct Start {
    /// A position file of today's holdings. Its bonds and cash can be traded, and the rest is kept
    #[arg(long, visible_alias = "positions", value_name = "FILE", conflicts_with_all = ["corporates", "funding_ratio"])]
    holdings: Option<PathBuf>,
    /// Also buy zero-coupon bonds of the yields' maturities, beside the bonds of --holdings
    #[arg(long, requires = "holdings")]
    with_zeros: bool,
    /// The cost of trading, in basis points of each value or notional traded; the objective counts it
    #[arg(long, visible_alias = "cost", value_name = "BP", value_parser = non_negative)]
    costs: Option<f64>,
    /// The liability's curve, as `tenorline curve --save` wrote it
    #[arg(long, value_name = "FILE", requires = "liability")]
    curve: Option<PathBuf>,
}

impl Start {
    pub(crate) fn has_holdings(&self) -> bool {
        self.holdings.is_some()
    }

    pub(crate) fn has_curve(&self) -> bool {
        self.curve.is_some()
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.holdings.iter().chain(&self.curve)
    }

    pub(crate) fn check(&self, is_hedge: bool) -> Result {
        if self.costs.is_some() && !is_hedge {
            return Err(Failure::usage(
                "--costs needs something to trade from; give --holdings FILE or --liability FILE",
            ));
        }
        if let Some(costs) = self.costs.filter(|&costs| costs > 0.0 && costs < 0.05) {
            warn(format!(
                "--costs is in basis points, so {costs} is next to nothing; for 0.1% give 10"
            ));
        }
        Ok(())
    }

    /// The liability's curve, if one was saved for `today`.
    pub(crate) fn discounting(&self, input: &Input, today: Date) -> Result<Option<Discounting>> {
        self.curve.as_ref().map(|path| files::discounting(path, input, today)).transpose()
    }

    /// How a sentence names that curve.
    pub(crate) fn curve_name(&self) -> Option<String> {
        let file = describe(self.curve.as_slice());
        self.has_curve()
            .then(|| format!("the curve in {file}, whose liquid rates move with the bonds' yields"))
    }

    /// `mandate` with the costs, and the holdings of `today` in the liability's `currency`.
    pub(crate) fn shape(
        &self,
        mandate: Mandate,
        input: &Input,
        today: Date,
        currency: Option<&str>,
    ) -> Result<Mandate> {
        let mandate = mandate.transaction_cost(self.cost());
        let Some(path) = &self.holdings else { return Ok(mandate) };
        let mandate = mandate.holdings(files::holdings(path, input, today, currency)?);
        Ok(if self.with_zeros { mandate.with_zero_coupon_bonds() } else { mandate })
    }

    pub(crate) fn add_to(&self, document: &mut Document) {
        let holdings = self.has_holdings().then(|| describe(self.holdings.as_slice()));
        if let Some(file) = &holdings {
            document.basis.push(format!(
                "Holdings: {file}, valued on the bonds' curve with accrued interest and without any spread. Its bonds and cash are the investments, and the rest is kept."
            ));
        }
        document.setting("holdings", holdings);
        document.setting("with_zeros", self.with_zeros);
        document.setting("costs", self.cost());
        document.setting("curve", self.has_curve().then(|| describe(self.curve.as_slice())));
    }

    fn cost(&self) -> f64 {
        self.costs.unwrap_or(0.0) / 1e4
    }
}
