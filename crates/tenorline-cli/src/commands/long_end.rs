//! The flags that ask for Solvency II's risk-free curve and its shocks.

mod values;

use std::path::PathBuf;

use serde_json::json;
use tenorline::alm::solvency::{ShockRow, ShockTable};
use tenorline::curves::{SmithWilson, UltimateForward};
use tenorline::io::ShockSizes;

use self::values::PhaseIn;
use crate::arguments::{choice, maturity, name_of};
use crate::failure::{Failure, Result};
use crate::input::{Input, describe, held_source, noting};
use crate::view::Document;
use crate::view::format::{basis_points, significant};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Name {
    SmithWilson,
    UltimateForward,
}

const NAMES: &[(&str, Name)] =
    &[("smith-wilson", Name::SmithWilson), ("ultimate-forward", Name::UltimateForward)];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Solvency II's curve")]
pub(crate) struct LongEnd {
    /// How the curve reaches the ultimate forward rate: by the rules until January 2027, or by
    /// those from then [default with --ufr: smith-wilson]
    #[arg(long, value_parser = choice(NAMES))]
    method: Option<Name>,
    /// The ultimate forward rate in percent, compounded annually
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    #[arg(value_parser = values::ultimate_rate)]
    ufr: Option<f64>,
    /// The last liquid point, as in 20 or 20Y; for ultimate-forward, the first smoothing point
    /// [default for smith-wilson: the longest maturity]
    #[arg(long, visible_alias = "fsp", value_name = "YEARS", value_parser = maturity)]
    llp: Option<f64>,
    /// The credit risk adjustment in basis points, which comes off every quote [default: 0]
    #[arg(long, value_name = "BP", allow_negative_numbers = true)]
    #[arg(value_parser = values::credit_adjustment)]
    cra: Option<f64>,
    /// The volatility adjustment in basis points [default: 0]
    #[arg(long, value_name = "BP", allow_negative_numbers = true)]
    #[arg(value_parser = values::volatility_adjustment)]
    va: Option<f64>,
    /// The speed of convergence [default: for smith-wilson the least that converges, for
    /// ultimate-forward 0.11]
    #[arg(long, value_parser = values::alpha, conflicts_with_all = ["convergence_point", "phase_in"])]
    alpha: Option<f64>,
    /// For smith-wilson: where the forward rate is within 1 bp of the ultimate one [default: 40
    /// years after --llp, and at least 60]
    #[arg(long, value_name = "YEARS", value_parser = maturity)]
    convergence_point: Option<f64>,
    /// For ultimate-forward: the weights in the last liquid forward rate, as in 20Y=0.4,30Y=0.6
    /// [default: all on --llp]
    #[arg(long, value_name = "MATURITY=WEIGHT", value_delimiter = ',')]
    #[arg(value_parser = values::weight)]
    llfr_weights: Vec<(f64, f64)>,
    /// For ultimate-forward: take this year's alpha of the phasing-in; SEK=YEAR for the krona's
    #[arg(long, value_name = "[SEK=]YEAR", value_parser = PhaseIn::parse)]
    phase_in: Option<PhaseIn>,
    /// For ultimate-forward: the sizes of the amended shocks, with the columns maturity, s_up,
    /// b_up, s_down and b_down in percent
    #[arg(long, value_name = "FILE")]
    shock_table: Option<PathBuf>,
}

/// The library's settings for a curve.
#[derive(Debug, Clone)]
pub(crate) enum Method {
    SmithWilson(SmithWilson),
    UltimateForward(UltimateForward),
}

impl LongEnd {
    /// The method that the flags ask for, if any. A flag that it has no use for is wrong usage.
    pub(crate) fn method(&self) -> Result<Option<Method>> {
        let Some(ufr) = self.ufr else {
            let table = self.shock_table.as_ref().map(|_| "--shock-table");
            return match self.first_curve_flag().or(table) {
                None => Ok(None),
                Some(flag) => Err(Failure::usage(format!(
                    "{flag} needs the ultimate forward rate in percent, as in --ufr 3.3"
                ))),
            };
        };
        Ok(Some(match self.name() {
            Name::SmithWilson => Method::SmithWilson(self.smith_wilson(ufr)?),
            Name::UltimateForward => Method::UltimateForward(self.ultimate_forward(ufr)?),
        }))
    }

    /// The first of the flags that shape a curve, if any was given. `--shock-table` shapes none.
    pub(crate) fn first_curve_flag(&self) -> Option<&'static str> {
        first_given([
            ("--method", self.method.is_some()),
            ("--ufr", self.ufr.is_some()),
            ("--llp", self.llp.is_some()),
            ("--cra", self.cra.is_some()),
            ("--va", self.va.is_some()),
            ("--alpha", self.alpha.is_some()),
            ("--convergence-point", self.convergence_point.is_some()),
            ("--llfr-weights", !self.llfr_weights.is_empty()),
            ("--phase-in", self.phase_in.is_some()),
        ])
    }

    /// The last liquid point or the first smoothing point in years, if it was given.
    pub(crate) fn llp(&self) -> Option<f64> {
        self.llp
    }

    /// The credit adjustment, as a decimal.
    pub(crate) fn cra(&self) -> f64 {
        self.cra.unwrap_or(0.0)
    }

    /// The longest maturity whose quote moves the curve, unless all do.
    pub(crate) fn longest_used(&self) -> Option<f64> {
        let weighted = self.llfr_weights.iter().filter(|(_, weight)| *weight > 0.0);
        self.llp().map(|llp| weighted.map(|&(years, _)| years).fold(llp, f64::max))
    }

    /// The file that [`Self::shock_table`] reads, to count among a command's inputs.
    pub(crate) fn file(&self) -> Option<&PathBuf> {
        self.shock_table.as_ref()
    }

    /// The sizes of the amended shocks, if a file of them was given.
    pub(crate) fn shock_table(&self, input: &Input) -> Result<Option<ShockTable>> {
        let Some(path) = &self.shock_table else { return Ok(None) };
        let row = |&ShockSizes { maturity, s_up, b_up, s_down, b_down, .. }| ShockRow {
            maturity,
            s_up,
            b_up,
            s_down,
            b_down,
        };
        let sizes = noting(input.reader().shocks(&held_source(path)?))?;
        let table = ShockTable::new(&sizes.iter().map(row).collect::<Vec<_>>());
        table.map(Some).map_err(|error| {
            Failure::new(format!("{}: {error}", path.display()))
                .hint("the file's sizes are in percent, unless --unit or a header says otherwise")
        })
    }

    /// Records the settings, and says what the curve rests on. What is left to the fit is null.
    pub(crate) fn add_to(&self, document: &mut Document) {
        if let Some(ufr) = self.ufr {
            document.setting("method", name_of(NAMES, &self.name()));
            document.setting("ufr", ufr);
            document.setting("llp", self.llp);
            document.setting("cra", self.cra());
            document.setting("va", self.va.unwrap_or(0.0));
            match self.name() {
                Name::SmithWilson => self.add_smith_wilson(document),
                Name::UltimateForward => self.add_ultimate_forward(document),
            }
            document.basis.push(self.sentence(ufr));
        }
        if self.shock_table.is_some() {
            document.setting("shock_table", describe(self.shock_table.as_slice()));
        }
    }

    fn name(&self) -> Name {
        self.method.unwrap_or(Name::SmithWilson)
    }

    fn smith_wilson(&self, ufr: f64) -> Result<SmithWilson> {
        if let Some(flag) = first_given([
            ("--llfr-weights", !self.llfr_weights.is_empty()),
            ("--phase-in", self.phase_in.is_some()),
            ("--shock-table", self.shock_table.is_some()),
        ]) {
            return Err(Failure::usage(format!(
                "{flag} belongs to the rules from 2027; give --method ultimate-forward, or leave it out"
            )));
        }
        let settings = SmithWilson::new(ufr)
            .credit_adjustment(self.cra())
            .volatility_adjustment(self.va.unwrap_or(0.0));
        let settings = self.llp.into_iter().fold(settings, SmithWilson::last_liquid_point);
        let settings = self.alpha.into_iter().fold(settings, SmithWilson::alpha);
        Ok(self.convergence_point.into_iter().fold(settings, SmithWilson::convergence_point))
    }

    fn ultimate_forward(&self, ufr: f64) -> Result<UltimateForward> {
        if self.convergence_point.is_some() {
            return Err(Failure::usage(
                "--convergence-point is for smith-wilson; under ultimate-forward, --alpha or \
                 --phase-in sets the speed",
            ));
        }
        let point = self.llp.ok_or_else(|| {
            Failure::usage("ultimate-forward needs the first smoothing point, as in --fsp 20")
        })?;
        Ok(UltimateForward::new(ufr, point)
            .weights(&self.weights())
            .alpha(self.fixed_alpha())
            .credit_adjustment(self.cra())
            .volatility_adjustment(self.va.unwrap_or(0.0)))
    }

    /// The weights under ultimate-forward.
    fn weights(&self) -> Vec<(f64, f64)> {
        match self.llp {
            Some(point) if self.llfr_weights.is_empty() => vec![(point, 1.0)],
            _ => self.llfr_weights.clone(),
        }
    }

    /// Alpha under ultimate-forward.
    fn fixed_alpha(&self) -> f64 {
        let phased = self.phase_in.map(|phase| phase.alpha);
        self.alpha.or(phased).unwrap_or(UltimateForward::DEFAULT_ALPHA)
    }

    fn add_smith_wilson(&self, document: &mut Document) {
        document.setting("alpha", self.alpha);
        document.setting("convergence_point", self.convergence_point);
        if self.alpha.is_none() {
            document.assume(
                "Alpha is the least from 0.05 that brings the forward rate within a basis point of \
                 the ultimate one at the convergence point.",
            );
        }
    }

    fn add_ultimate_forward(&self, document: &mut Document) {
        let weight = |(maturity, weight)| json!({ "maturity": maturity, "weight": weight });
        let phase = |phase: PhaseIn| json!({ "year": phase.year, "krona": phase.is_krona });
        document.setting("alpha", self.fixed_alpha());
        document.setting("llfr_weights", Vec::from_iter(self.weights().into_iter().map(weight)));
        document.setting("phase_in", self.phase_in.map(phase));
    }

    fn sentence(&self, ufr: f64) -> String {
        let from = self.llp.map_or("the longest maturity".into(), |years| format!("{years} years"));
        let method = match self.name() {
            Name::SmithWilson => "Smith-Wilson",
            Name::UltimateForward => "by the rules from 2027, which are known second-hand,",
        };
        let [cra, va] = [self.cra, self.va].map(|size| basis_points(size.unwrap_or(0.0)));
        format!(
            "Long end: {method} from {from} to an ultimate forward rate of {}%, with a credit \
             adjustment of {cra} bp and a volatility adjustment of {va} bp.",
            significant(100.0 * ufr, 12)
        )
    }
}

fn first_given<const N: usize>(flags: [(&'static str, bool); N]) -> Option<&'static str> {
    flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
}
