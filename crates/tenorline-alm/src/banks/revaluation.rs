//! One balance sheet's payments, and what later curves make of its securities.

use std::collections::hash_map::{Entry, HashMap};

use tenorline_curves::{Compounding, Rate, YieldCurve};
use tenorline_instruments::bank::{BalanceSheet, Holding, Position, StreamModel, StreamSettings};
use tenorline_instruments::{CashFlow, CashFlows};

use crate::Result;

fn new_flows(
    position: Position,
    holdings: &[Holding],
    curve: &dyn YieldCurve,
    settings: &StreamSettings,
) -> Result<Vec<CashFlow>> {
    let mut model = StreamModel::new(position, settings)?;
    model.add_quarter(curve, 0.0)?;
    Ok(model.issue(0, holdings)?.cash_flows())
}

/// All payments of a bank if every claim is new on `curve`, with liabilities negative. This is
/// the book that [`EveTest`](crate::eve::EveTest) takes.
///
/// # Errors
/// If a setting is out of range, buckets overlap, or the curve is too short.
pub fn net_cash_flows(
    sheet: &BalanceSheet,
    curve: &dyn YieldCurve,
    settings: &StreamSettings,
) -> Result<Vec<CashFlow>> {
    let mut flows = Vec::new();
    for &position in Position::ALL {
        let sign = if position.is_asset() { 1.0 } else { -1.0 };
        let own = new_flows(position, &sheet.holdings, curve, settings)?;
        flows.extend(
            own.iter()
                .filter(|flow| flow.amount != 0.0)
                .map(|flow| CashFlow::new(flow.time, sign * flow.amount)),
        );
    }
    Ok(flows)
}

/// Predicts the change in banks' unrealised gains on securities, to set against what they later reported.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[must_use]
pub struct Revaluation {
    streams: StreamSettings,
    months: u16,
}

impl Revaluation {
    /// Moves the curve at once, without ageing or prepayment.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the horizon and prepayment.
    pub fn streams(self, streams: StreamSettings) -> Self {
        Self { streams, ..self }
    }

    /// Lets this many months pass. What is paid meanwhile drops out, and the rest is compared with
    /// its amortised cost, its value at the yield it was booked at.
    pub fn aged(self, months: u16) -> Self {
        Self { months, ..self }
    }

    /// For each of the `sheets`, the gain on its securities and mortgage-backed securities, booked
    /// on the curve `then`, when the curve has become `later`. A loss is negative.
    ///
    /// # Errors
    /// If a setting is out of range, or a curve is too short.
    pub fn gains(
        &self,
        sheets: &[BalanceSheet],
        then: &dyn YieldCurve,
        later: &dyn YieldCurve,
    ) -> Result<Vec<f64>> {
        let mut per_unit = HashMap::new();
        let mut gain = |holding: &Holding| {
            let unit = match per_unit.entry((holding.position(), holding.bucket())) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(self.gain_on(
                    Holding::new(holding.position(), holding.bucket(), 1.0)?,
                    then,
                    later,
                )?),
            };
            Ok(holding.amount() * unit)
        };
        let is_security = |holding: &&Holding| {
            matches!(
                holding.position(),
                Position::Securities | Position::Mbs | Position::StructuredMbs
            )
        };
        sheets
            .iter()
            .map(|sheet| sheet.holdings.iter().filter(is_security).map(&mut gain).sum())
            .collect()
    }

    fn gain_on(
        &self,
        holding: Holding,
        then: &dyn YieldCurve,
        later: &dyn YieldCurve,
    ) -> Result<f64> {
        let flows = new_flows(holding.position(), &[holding], then, &self.streams)?;
        let booked_at = Rate::new(
            flows.yield_from_price(holding.amount(), Compounding::Continuous)?,
            Compounding::Continuous,
        )?;
        let aged =
            |flow: &CashFlow| CashFlow::new(flow.time - f64::from(self.months) / 12.0, flow.amount);
        let left: Vec<_> = flows.iter().skip(self.months.into()).map(aged).collect();
        Ok(left.present_value(later)? - left.present_value(&booked_at)?)
    }
}
