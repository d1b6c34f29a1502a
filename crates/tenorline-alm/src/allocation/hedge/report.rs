//! Measuring the surplus before and after the trades.

use tenorline_curves::Warning;
use tenorline_instruments::{CashFlow, CashFlows};

use super::forecast::dot;
use super::{Hedge, LiabilityValue, Sheet, Standing, Trade, TradeKind};
use crate::Result;
use crate::allocation::menu::Kind;
use crate::allocation::{Allocation, MONTH, Mandate, Matching};
use crate::payments::money_duration;
use crate::risk::ValueDistribution;
use crate::solvency::Stress;

/// A change in weight below this is no trade.
const NO_TRADE: f64 = 1e-9;

impl Sheet<'_> {
    pub(super) fn report(
        &self,
        allocation: &Allocation,
        matching: Matching,
        mandate: &Mandate,
    ) -> Result<Hedge> {
        let curve = self.outlook.curve();
        let (held, chosen) = (self.weights_held(), self.weights_of(allocation));
        let assets = [self.asset_payments(&held), self.asset_payments(&chosen)];
        let outcomes = self.future_curves()?.of_surpluses(&assets, &self.obligation.valued)?;
        let stress = self.obligation.liability.stress(curve.curve().clone())?;
        let before = self.standing(&held, &assets[0], &outcomes[0], &stress)?;
        let after = self.standing(&chosen, &assets[1], &outcomes[1], &stress)?;

        let value = self.obligation.value();
        let liability = LiabilityValue {
            value,
            duration: money_duration(&self.obligation.today, curve)? / value,
            key_rate_dv01s: self.obligation.today.key_rate_risk(curve, &self.keys)?.dv01s,
        };
        let mismatch = self.mismatch(matching, &chosen)?;
        let is_matched = (matching != Matching::Free).then_some(mismatch.is_none());
        let mut warnings: Vec<Warning> = mismatch.into_iter().collect();
        warnings.extend(self.doubts(mandate, outcomes[0].value_today()));
        warnings.extend(outcomes[1].warnings(self.level()));

        let traded: Vec<f64> =
            chosen.iter().zip(&held).map(|(after, before)| (after - before).abs()).collect();
        Ok(Hedge {
            surplus_volatility: after.volatility / self.invested,
            liability,
            invested: self.invested,
            surplus: outcomes[0].value_today(),
            key_rates: self.keys.maturities().to_vec(),
            before,
            after,
            trades: self.trades(&held, &chosen),
            trading_cost: self.invested * dot(&traded, &self.costs(mandate)),
            matching,
            is_matched,
            warnings,
        })
    }

    /// For each of the `allocations`, the value at risk of its surplus as a share of what is
    /// invested.
    pub(in crate::allocation) fn values_at_risk(
        &self,
        allocations: &[&Allocation],
    ) -> Result<Vec<f64>> {
        let assets = |allocation: &&Allocation| self.asset_payments(&self.weights_of(allocation));
        let assets: Vec<Vec<CashFlow>> = allocations.iter().map(assets).collect();
        let outcomes = self.future_curves()?.of_surpluses(&assets, &self.obligation.valued)?;
        outcomes
            .iter()
            .map(|values| Ok(values.value_at_risk(self.level())? / self.invested))
            .collect()
    }

    /// With these `weights` for the menu's instruments, which give the `assets` and their `outcomes`.
    fn standing(
        &self,
        weights: &[f64],
        assets: &[CashFlow],
        outcomes: &ValueDistribution,
        stress: &Stress,
    ) -> Result<Standing> {
        let (curve, liability) = (self.outlook.curve(), &self.obligation.liability);
        let mut surplus: Vec<(usize, f64)> = weights.iter().copied().enumerate().collect();
        surplus.push((weights.len(), -1.0));
        let excess: f64 =
            surplus.iter().map(|&(place, weight)| weight * self.menu.mean[place]).sum();
        // Only a fit to each curve is exact for an extrapolated liability.
        let volatility = match self.obligation.valued.liquid_times {
            Some(_) => outcomes.statistics().volatility,
            None => self.invested * self.menu.deviation(&surplus),
        };
        Ok(Standing {
            expected_change: self.invested * excess,
            volatility,
            value_at_risk: outcomes.value_at_risk(self.level())?,
            expected_shortfall: outcomes.expected_shortfall(self.level())?,
            charge: stress.charge(assets, curve, liability.payments())?,
            duration: money_duration(assets, curve)? / self.obligation.value(),
            key_rate_dv01s: assets.key_rate_risk(curve, &self.keys)?.dv01s,
        })
    }

    fn trades(&self, held: &[f64], chosen: &[f64]) -> Vec<Trade> {
        let mut trades = Vec::new();
        for (place, instrument) in self.menu.instruments.iter().enumerate() {
            if (chosen[place] - held[place]).abs() < NO_TRADE {
                continue;
            }
            let (before, after) = (self.invested * held[place], self.invested * chosen[place]);
            let (kind, instrument) = match instrument.kind {
                Kind::Swap => (TradeKind::Swap, format!("swap {}", instrument.name)),
                Kind::Cash => (TradeKind::Cash, instrument.name.clone()),
                Kind::Bond | Kind::Corporate => (TradeKind::Bond, instrument.name.clone()),
            };
            let face = (after - before) / self.candidates[place].price;
            trades.push(Trade { instrument, kind, before, after, face });
        }
        trades
    }

    fn doubts(&self, mandate: &Mandate, surplus: f64) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let funded = 1.0 + surplus / self.obligation.value();
        if mandate.holdings.is_some()
            && self.obligation.value() > 0.0
            && !(0.5..=3.0).contains(&funded)
        {
            let message = format!(
                "the holdings are worth {funded:.2e} times the liability; check that both are in the same unit"
            );
            warnings.push(Warning::Other { message });
        }
        let observed = self.outlook.curve().curve().times().iter().copied().fold(0.0, f64::max);
        let bonds = self.holdings.bonds.iter().flat_map(|bond| &bond.payments);
        let payments = self.obligation.today.iter().chain(&self.holdings.kept).chain(bonds);
        let longest = payments.map(|flow| flow.time).fold(0.0, f64::max);
        if longest > observed + MONTH {
            warnings.push(Warning::extrapolation(longest, observed));
        }
        if self.kept_collateral > mandate.collateral_limit {
            let message = format!(
                "the swaps that are held need {:.1}% as collateral, above the limit of {:.1}%, so none is added",
                100.0 * self.kept_collateral,
                100.0 * mandate.collateral_limit
            );
            warnings.push(Warning::Other { message });
        }
        let has_indices =
            self.outlook.menu.instruments.iter().any(|index| index.kind == Kind::Corporate);
        if has_indices && mandate.corporates {
            let message = "corporate indices have no payments, and take no part in a hedge".into();
            warnings.push(Warning::Other { message });
        }
        warnings
    }
}
