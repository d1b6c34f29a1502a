//! One month's balance sheet: what is owed, what is kept, and what can be traded.

use std::sync::Arc;

use tenorline_curves::{KeyRates, YieldCurve, maturity_label};
use tenorline_instruments::{CashFlow, CashFlows};

use super::Obligation;
use super::forecast::MonthAhead;
use super::holdings::Holdings;
use super::moments::Worth;
use super::remainder::remainder;
use crate::allocation::conditions::Conditions;
use crate::allocation::menu::{Instrument, Kind, Menu};
use crate::allocation::{MONTH, Mandate, Outlook};
use crate::payments::{merged, money_duration};
use crate::risk::FutureCurves;
use crate::{Error, Result};

const USUAL_KEYS: [f64; 6] = [2.0, 5.0, 10.0, 20.0, 30.0, 50.0];

/// All that a hedge needs. Weights, and the menu's moments, are shares of what is `invested`.
pub(in crate::allocation) struct Sheet<'a> {
    pub outlook: &'a Outlook,
    pub(super) forecast: MonthAhead,
    pub(super) obligation: Arc<Obligation>,
    pub(super) holdings: Holdings,
    /// The value of the bonds and the cash.
    pub(super) invested: f64,
    /// One for each of the menu's instruments.
    pub(super) candidates: Vec<Candidate>,
    /// Its last moments are those of the liability less what is kept.
    pub(super) menu: Menu,
    pub(super) keys: KeyRates,
    /// The collateral that the kept swaps need.
    pub(super) kept_collateral: f64,
}

/// An instrument that can be traded.
pub(super) struct Candidate {
    instrument: Instrument,
    /// What a weight of 1 pays, out of an investment of 1.
    pub payments: Vec<CashFlow>,
    /// The value of a face of 1; for a swap, whose weight is its notional, 1.
    pub price: f64,
    /// The face value held today.
    pub face: f64,
}

impl Candidate {
    /// An asset, of which a face of 1 has these `payments`.
    fn asset(
        name: String,
        kind: Kind,
        payments: &[CashFlow],
        face: f64,
        curve: &dyn YieldCurve,
    ) -> Result<Self> {
        let price = payments.present_value(curve)?;
        let payments = payments.scaled(1.0 / price);
        let instrument = Instrument::asset(name, kind, money_duration(&payments, curve)?);
        Ok(Self { instrument, payments, price, face })
    }
}

impl<'a> Sheet<'a> {
    pub(in crate::allocation) fn new(outlook: &'a Outlook, mandate: &Mandate) -> Result<Self> {
        let curve = outlook.curve();
        let Some(contracts) = &mandate.holdings else {
            return Self::from_cash(
                outlook,
                mandate,
                Arc::new(Obligation::new(&mandate.target, 1.0, curve)?),
            );
        };
        let holdings = Holdings::new(contracts, curve)?;
        let invested = holdings.tradable_value(curve)?;
        if invested <= 0.0 {
            let requirement = "above 0, so that there is something to invest";
            return Err(Error::invalid(
                "the value of the bonds and the cash",
                invested,
                requirement,
            ));
        }
        let net_assets = invested + holdings.kept.present_value(curve)?;
        let obligation = Obligation::new(&mandate.target, net_assets, curve)?;
        Self::assemble(outlook, mandate, Arc::new(obligation), holdings, invested)
    }

    /// With no holdings but the cash that the funding ratio implies.
    pub(in crate::allocation) fn from_cash(
        outlook: &'a Outlook,
        mandate: &Mandate,
        obligation: Arc<Obligation>,
    ) -> Result<Self> {
        let invested = obligation.funded(mandate.funding_ratio)?;
        Self::assemble(outlook, mandate, obligation, Holdings::default(), invested)
    }

    fn assemble(
        outlook: &'a Outlook,
        mandate: &Mandate,
        obligation: Arc<Obligation>,
        holdings: Holdings,
        invested: f64,
    ) -> Result<Self> {
        let candidates = candidates(outlook, mandate, &holdings)?;
        let forecast = MonthAhead::new(&outlook.conditions)?;
        let keys = match &mandate.key_rates {
            Some(keys) => keys.clone(),
            None => usual_keys(
                candidates
                    .iter()
                    .map(|candidate| &candidate.payments)
                    .chain([&obligation.today, &holdings.kept]),
            )?,
        };
        let instruments = candidates.iter().map(|candidate| candidate.instrument.clone()).collect();
        let menu = Menu { instruments, mean: Vec::new(), covariance: Vec::new() };
        let mut sheet = Self {
            outlook,
            forecast,
            obligation,
            holdings,
            invested,
            candidates,
            menu,
            keys,
            kept_collateral: 0.0,
        };
        sheet.add_moments()?;
        sheet.kept_collateral = sheet.collateral_of_kept_swaps()?;
        Ok(sheet)
    }

    fn add_moments(&mut self) -> Result<()> {
        let curve = self.outlook.curve();
        let owed = self.net_of_kept(&self.obligation.ahead)?;
        let lists =
            self.candidates.iter().map(|candidate| &candidate.payments[..]).chain([&owed[..]]);
        let mut worths = Worth::of_each(&lists.collect::<Vec<_>>(), curve, &self.forecast)?;
        if let Some(remainder) =
            remainder(&self.obligation, curve, &self.forecast, self.outlook.conditions.seed)?
        {
            worths[self.candidates.len()].add(&remainder, 1.0 / self.invested);
        }
        let mut mean: Vec<f64> = worths.iter().map(|worth| worth.mean).collect();
        let covariance = Worth::covariance(&worths);

        // Measured against any other rate than its own, cash would gain or lose without risk.
        let interest = 1.0 / curve.checked_discount(MONTH)? - 1.0;
        for (place, candidate) in self.candidates.iter().enumerate() {
            let funding = if candidate.instrument.kind == Kind::Swap { 0.0 } else { interest };
            let excess = mean[place] - candidate.payments.present_value(curve)? - funding;
            mean[place] = if covariance[place][place] > 0.0 { excess } else { 0.0 };
        }
        // The assets forgo that interest on a weight of 1, so the liability must too.
        let owed_today = self.obligation.value() - self.holdings.kept.present_value(curve)?;
        mean[self.candidates.len()] -= owed_today / self.invested + interest;
        (self.menu.mean, self.menu.covariance) = (mean, covariance);
        Ok(())
    }

    /// The payments that are `owed` less those of what is kept, as shares of what is invested.
    pub(super) fn net_of_kept(&self, owed: &[CashFlow]) -> Result<Vec<CashFlow>> {
        Ok(merged([owed, &self.holdings.kept.scaled(-1.0)].concat())?.scaled(1.0 / self.invested))
    }

    fn collateral_of_kept_swaps(&self) -> Result<f64> {
        if self.holdings.kept_swaps.is_empty() {
            return Ok(0.0);
        }
        let values = self.future_curves()?.of_payments(&self.holdings.kept_swaps)?;
        Ok(values.value_at_risk(self.level())?.max(0.0) / self.invested)
    }

    /// The level of the collateral and of the value at risk.
    pub(super) fn level(&self) -> f64 {
        self.outlook.conditions.quantile
    }

    pub(super) fn future_curves(&self) -> Result<FutureCurves<'_>> {
        let Conditions { curve, draws, seed, .. } = &self.outlook.conditions;
        FutureCurves::simulated(curve.curve().clone(), &self.forecast, MONTH, *draws, *seed)
    }

    /// Today's weight of each of the menu's instruments.
    pub(super) fn weights_held(&self) -> Vec<f64> {
        self.candidates
            .iter()
            .map(|candidate| candidate.face * candidate.price / self.invested)
            .collect()
    }

    /// What all the assets pay with these `weights` for the menu's instruments, in money. Weights
    /// that fall short of 1 leave cash.
    pub(super) fn asset_payments(&self, weights: &[f64]) -> Vec<CashFlow> {
        let (mut payments, mut cash) = (self.holdings.kept.clone(), self.invested);
        for (candidate, &weight) in
            self.candidates.iter().zip(weights).filter(|(_, weight)| **weight != 0.0)
        {
            payments.extend(candidate.payments.scaled(weight * self.invested));
            if candidate.instrument.kind != Kind::Swap {
                cash -= weight * self.invested;
            }
        }
        payments.push(CashFlow::new(0.0, cash));
        payments
    }
}

/// The zero-coupon bonds, the user's bonds, cash, and last the swaps.
fn candidates(outlook: &Outlook, mandate: &Mandate, holdings: &Holdings) -> Result<Vec<Candidate>> {
    let curve = outlook.curve();
    let mut all = Vec::new();
    if mandate.buys_zeros || holdings.bonds.is_empty() {
        for &time in curve.curve().times() {
            all.push(Candidate::asset(
                maturity_label(time),
                Kind::Bond,
                &[CashFlow::new(time, 1.0)],
                0.0,
                curve,
            )?);
        }
    }
    for bond in &holdings.bonds {
        all.push(Candidate::asset(
            bond.name.clone(),
            Kind::Bond,
            &bond.payments,
            bond.face,
            curve,
        )?);
    }
    if let Some(cash) = holdings.cash {
        all.push(Candidate::asset(
            "cash".into(),
            Kind::Cash,
            &[CashFlow::new(0.0, 1.0)],
            cash,
            curve,
        )?);
    }
    let listed = outlook.menu.instruments.iter().filter(|instrument| instrument.kind == Kind::Swap);
    for (swap, listed) in outlook.conditions.swaps.iter().zip(listed) {
        let payments = merged(swap.cash_flows())?;
        let duration = money_duration(&payments, curve)?;
        let instrument = Instrument { duration, sensitivity: duration, ..listed.clone() };
        all.push(Candidate { instrument, payments, price: 1.0, face: 0.0 });
    }
    Ok(all)
}

/// The usual key rates, up to the first that no payment of the `lists` is beyond.
fn usual_keys<'a>(lists: impl Iterator<Item = &'a Vec<CashFlow>>) -> Result<KeyRates> {
    let longest = lists.flatten().map(|flow| flow.time).fold(0.0, f64::max);
    let needed = USUAL_KEYS.partition_point(|&key| key < longest) + 1;
    Ok(KeyRates::new(&USUAL_KEYS[..needed.min(USUAL_KEYS.len())])?)
}
