//! The flags that say how the book is measured.

use serde_json::{Map, Value, json};
use tenorline::alm::book::{BookResult, BookTest, OwnScenario, Rules, SimplifiedDeposits};
use tenorline::alm::eve::{Scenario, ShockSizes};
use tenorline::alm::samples::SampleBank;
use tenorline::curves::ParallelShift;

use super::flags::{self, ForCurrency, ScenarioFlag, check_currencies, value_for};
use super::markets::Markets;
use crate::arguments::{RULES, SMALL_SHOCK, choice, positive};
use crate::failure::{Failure, Result};
use crate::notices::warn;
use crate::view::Document;

#[derive(Debug, Clone, clap::Args)]
pub(super) struct Settings {
    /// Tier 1 capital, in the currency that is reported in and the unit of the balances
    #[arg(long, value_name = "AMOUNT", value_parser = positive)]
    tier1: Option<f64>,
    /// Whose shock sizes, floor and sum over currencies
    #[arg(long, default_value = "basel", value_parser = choice(RULES))]
    pub rules: Rules,
    /// Discount at bucket midpoints, cap core deposits and, for the EU, scale them by scenario
    #[arg(long)]
    pub standardised: bool,
    /// The normal volatility of floors and caps, in basis points a year [default: none]
    #[arg(long, value_name = "BP", value_parser = flags::volatility)]
    pub volatility: Option<f64>,
    /// How far income is projected, in months or as a tenor; the 5% test stays on the first year
    #[arg(long, value_name = "MONTHS", default_value = "12", value_parser = flags::horizon)]
    pub horizon: usize,
    /// A currency's parallel, short and long shocks in basis points, in place of the rules'
    #[arg(long, value_name = "CUR=P,S,L", value_parser = flags::sizes)]
    pub sizes: Vec<ForCurrency<ShockSizes>>,
    /// Take sight deposits' cores from the EU's simplified table, in place of any stable and runoff
    #[arg(long)]
    pub simplified_deposits: bool,
    /// A scenario of your own, in basis points: up=200, or by maturity twist=1Y:50,10Y:120
    #[arg(long = "scenario", value_name = "NAME=SHIFT", value_parser = flags::scenario)]
    pub scenarios: Vec<ScenarioFlag>,
}

impl Settings {
    pub(super) fn for_sample(&self, sample: &SampleBank) -> Self {
        Self {
            tier1: self.tier1.or(Some(sample.tier1)),
            volatility: self.volatility.or(Some(sample.volatility)),
            ..self.clone()
        }
    }

    /// The test, which leaves out and lists the contracts that it cannot measure.
    pub(super) fn test(&self, markets: &Markets) -> Result<BookTest> {
        self.check_sizes(markets)?;
        self.check_scenarios()?;
        let tier1 = self.tier1.ok_or_else(|| Failure::usage("--tier1 is needed"))?;
        let home = markets.reported_in();
        let mut test = BookTest::new(self.rules, &home.code, home.curves.set.clone(), tier1)
            .volatility(self.volatility.unwrap_or(0.0))
            .horizon(self.horizon)
            .skip_faulty();
        for other in &markets.currencies[1..] {
            test = test.currency(&other.code, other.curves.set.clone(), other.fx);
        }
        for sizes in &self.sizes {
            test = test.sizes(&sizes.code, sizes.value);
        }
        for scenario in &self.scenarios {
            test = test.scenario(own_scenario(scenario));
        }
        if self.standardised {
            test = test.standardised();
        }
        if self.simplified_deposits {
            test = test.behaviour(SimplifiedDeposits);
        }
        Ok(test)
    }

    fn check_sizes(&self, markets: &Markets) -> Result {
        let codes: Vec<&str> = markets.currencies.iter().map(|own| own.code.as_str()).collect();
        check_currencies("sizes", &self.sizes, &codes)?;
        for code in codes {
            match value_for(&self.sizes, code) {
                Some(sizes) => warn_if_small(&format!("--sizes for {code}"), &sizes.sizes()),
                None if self.rules.sizes(code).is_ok() => {}
                None => {
                    let or_eu = if Rules::Eu.sizes(code).is_ok() { ", or --rules eu" } else { "" };
                    return Err(Failure::usage(format!(
                        "--rules {} has no shock sizes for {code}; give --sizes \
                         {code}=PARALLEL,SHORT,LONG in basis points{or_eu}",
                        self.rules
                    )));
                }
            }
        }
        Ok(())
    }

    fn check_scenarios(&self) -> Result {
        let mut taken: Vec<String> = Scenario::ALL.iter().map(Scenario::to_string).collect();
        taken.push("base".into());
        for ScenarioFlag { name, shifts, .. } in &self.scenarios {
            if taken.contains(name) {
                return Err(Failure::usage(format!(
                    "there is a scenario {name} already; give --scenario another name"
                )));
            }
            taken.push(name.clone());
            warn_if_small(&format!("--scenario {name}"), shifts);
        }
        Ok(())
    }

    pub(super) fn add_settings(&self, result: &BookResult, document: &mut Document) {
        let mut sizes = Map::new();
        for currency in &result.currencies {
            sizes.insert(currency.currency.clone(), json!(currency.sizes));
        }
        document.setting("tier1", result.tier1);
        document.setting("rules", self.rules);
        document.setting("standardised", self.standardised);
        document.setting("volatility", self.volatility.unwrap_or(0.0));
        document.setting("horizon", self.horizon);
        document.setting("sizes", Value::Object(sizes));
        document.setting("simplified_deposits", self.simplified_deposits);
        document.setting("scenario", &self.scenarios);
    }
}

fn own_scenario(flag: &ScenarioFlag) -> OwnScenario {
    let ScenarioFlag { name, maturities, shifts } = flag.clone();
    match maturities {
        None => OwnScenario::new(name).shift(ParallelShift(shifts[0])),
        Some(keys) => OwnScenario::new(name).shift(move |years: f64| {
            keys.shares(years).iter().map(|&(key, share)| share * shifts[key]).sum::<f64>()
        }),
    }
}

fn warn_if_small(flag: &str, shifts: &[f64]) {
    let largest = shifts.iter().fold(0.0, |largest, shift| shift.abs().max(largest));
    if largest > 0.0 && 1e4 * largest < SMALL_SHOCK {
        warn(format!("{flag} is under {SMALL_SHOCK} basis points; for two percent, write 200"));
    }
}
