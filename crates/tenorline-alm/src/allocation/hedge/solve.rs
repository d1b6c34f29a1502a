//! Choosing the hedge.

use tenorline_curves::{Warning, maturity_label};
use tenorline_instruments::{CashFlow, CashFlows};
use tenorline_portfolio::{Constraint, Objective, Problem};

use super::Sheet;
use crate::allocation::menu::{Allowed, Kind};
use crate::allocation::{Allocation, Mandate, Matching};
use crate::payments::money_duration;
use crate::{Error, Result};

/// A gap of so many years of duration counts as none.
const MATCHED: f64 = 1e-6;

impl Sheet<'_> {
    /// The best portfolio from today's holdings, with its [`Hedge`](super::Hedge).
    pub(in crate::allocation) fn allocate(
        &self,
        objective: &dyn Objective,
        mandate: &Mandate,
    ) -> Result<Allocation> {
        if mandate.exactness.is_some() && matching_of(objective, mandate) == Matching::Free {
            let requirement =
                "the duration or the key rates, if it is to be exact or as near as possible";
            return Err(Error::invalid("the match", "free", requirement));
        }
        let mut allocation = self.choose(objective, mandate, Some(&self.weights_held()))?;
        allocation.hedge =
            Some(self.report(&allocation, matching_of(objective, mandate), mandate)?);
        Ok(allocation)
    }

    /// The best portfolio. Trading costs count from the `previous` weights of the menu's instruments.
    pub(in crate::allocation) fn choose(
        &self,
        objective: &dyn Objective,
        mandate: &Mandate,
        previous: Option<&[f64]>,
    ) -> Result<Allocation> {
        let allowed = self.menu.allowed_by(mandate);
        let with_liability = [&allowed.places[..], &[self.candidates.len()]].concat();
        let mut problem = allowed.problem(mandate)?.surplus(self.menu.moments(&with_liability)?);
        problem = match matching_of(objective, mandate) {
            Matching::Free => problem,
            Matching::Duration => allowed.with_duration(problem, self.target_duration()?, mandate),
            Matching::KeyRates => self.with_key_rates(problem, &allowed, mandate)?,
        };
        if let Some(previous) = previous {
            problem =
                problem.trading_costs(&allowed.pick(previous), &allowed.pick(&self.costs(mandate)));
        }
        let collateral = (mandate.collateral_limit - self.kept_collateral).max(0.0);
        let best = allowed.solve(problem, objective, mandate, collateral)?;
        let mut allocation = Allocation::new(self.outlook.month, &allowed, best);
        allocation.collateral += self.kept_collateral;
        Ok(allocation)
    }

    /// The weight that `allocation` gives to each of the menu's instruments.
    pub(in crate::allocation) fn weights_of(&self, allocation: &Allocation) -> Vec<f64> {
        let mut weights = [allocation.weights.values(), allocation.notionals.values()].concat();
        // Swaps come last, and a mandate allows all of them or none.
        weights.resize(self.candidates.len(), 0.0);
        weights
    }

    /// The cost of trading a weight of 1 of each of the menu's instruments.
    pub(super) fn costs(&self, mandate: &Mandate) -> Vec<f64> {
        let cost = |kind: Kind| if kind == Kind::Cash { 0.0 } else { mandate.cost };
        self.menu.instruments.iter().map(|instrument| cost(instrument.kind)).collect()
    }

    /// A warning if these `weights` for the menu's instruments miss what was to be matched.
    pub(in crate::allocation) fn mismatch(
        &self,
        matching: Matching,
        weights: &[f64],
    ) -> Result<Option<Warning>> {
        let surplus = [self.asset_payments(weights), self.obligation.today.scaled(-1.0)].concat();
        let surplus = surplus.scaled(1.0 / self.obligation.value().abs());
        let gaps = match matching {
            Matching::Free => Vec::new(),
            Matching::Duration => {
                vec![("duration".into(), money_duration(&surplus, self.outlook.curve())?)]
            }
            Matching::KeyRates => self.key_names().zip(self.key_durations(&surplus)?).collect(),
        };
        let widest = gaps.into_iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        Ok(widest.filter(|(_, gap)| gap.abs() > MATCHED).map(|(name, gap)| Warning::Other {
            message: format!(
                "the instruments and limits allow no exact match: at the nearest, the {name} is {:.3} years {} the liability's",
                gap.abs(),
                if gap > 0.0 { "above" } else { "below" }
            ),
        }))
    }

    fn key_names(&self) -> impl Iterator<Item = String> {
        self.keys
            .maturities()
            .iter()
            .map(|&key| format!("{} key-rate duration", maturity_label(key)))
    }

    /// The duration that the investments need.
    fn target_duration(&self) -> Result<f64> {
        money_duration(&self.net_of_kept(&self.obligation.today)?, self.outlook.curve())
    }

    /// The key-rate durations that `payments` add to an investment of 1.
    fn key_durations(&self, payments: &[CashFlow]) -> Result<Vec<f64>> {
        let risk = payments.key_rate_risk(self.outlook.curve(), &self.keys)?;
        Ok(risk.dv01s.iter().map(|dv01| 1e4 * dv01).collect())
    }

    fn with_key_rates(
        &self,
        mut problem: Problem,
        allowed: &Allowed,
        mandate: &Mandate,
    ) -> Result<Problem> {
        let mut targets = self.key_durations(&self.net_of_kept(&self.obligation.today)?)?;
        let mut sums = vec![Vec::new(); targets.len()];
        for &place in &allowed.places {
            for (sum, duration) in
                sums.iter_mut().zip(self.key_durations(&self.candidates[place].payments)?)
            {
                sum.push(duration);
            }
        }
        if mandate.is_exact() {
            for ((name, sum), &target) in self.key_names().zip(&sums).zip(&targets) {
                problem = problem.constraint(Constraint::linear(name, sum, target, target));
            }
            return Ok(problem);
        }
        // Each key rate now stands for itself and all later ones, so the first is the whole.
        for key in (1..targets.len()).rev() {
            targets[key - 1] += targets[key];
            sums[key - 1] =
                sums[key - 1].iter().zip(&sums[key]).map(|(own, later)| own + later).collect();
        }
        Ok(problem.nearest(&sums[..1], &targets[..1]).nearest(&sums[1..], &targets[1..]))
    }
}

fn matching_of(objective: &dyn Objective, mandate: &Mandate) -> Matching {
    mandate.hedge_matching(objective).unwrap_or(Matching::Duration)
}
