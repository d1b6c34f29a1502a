use super::Core;
use super::flows::Flow;
use super::setup::Setup;
use super::tables::Tables;
use super::warning::Doubts;
use crate::eve::GapSums;
use crate::{Error, Result};

/// What one position comes to.
#[derive(Debug, Default)]
pub(super) struct Measured {
    /// The place of its currency.
    pub currency: usize,
    /// By case, its economic value with its options.
    pub values: Vec<f64>,
    /// By case, the value of its options.
    pub options: Vec<f64>,
    /// By case, its income in each month; none for a case without income.
    pub income: Vec<Vec<f64>>,
    /// The flows of the base case.
    pub gap: GapSums,
    /// A sight deposit's core in the base case.
    pub core: Option<Core>,
    /// The furthest that its curve was read, in days.
    pub reach: i32,
    pub doubts: Doubts,
    /// By case, its flows, if they have been asked for.
    pub flows: Option<Vec<Vec<Flow>>>,
}

impl Measured {
    pub(super) fn new(setup: &Setup) -> Self {
        let months = |has_income| vec![0.0; if has_income { setup.months } else { 0 }];
        Self {
            values: vec![0.0; setup.cases.len()],
            options: vec![0.0; setup.cases.len()],
            income: setup.cases.iter().map(|case| months(case.has_income)).collect(),
            ..Self::default()
        }
    }

    pub(super) fn clear(&mut self, currency: usize) {
        self.values.fill(0.0);
        self.options.fill(0.0);
        for income in &mut self.income {
            income.fill(0.0);
        }
        (self.currency, self.core, self.reach) = (currency, None, 0);
        (self.gap, self.doubts) = Default::default();
    }

    /// Adds `flows` with their `value` in a `case`.
    #[inline]
    pub(super) fn add_flows(&mut self, case: usize, flows: &[Flow], value: f64, tables: &Tables) {
        self.values[case] += value;
        if case == 0 {
            for flow in flows {
                self.gap.add(tables.slots[flow.day].into(), flow.amount());
            }
        }
        if let Some(kept) = &mut self.flows {
            kept[case].extend(flows);
        }
    }

    #[inline]
    pub(super) fn add_options(&mut self, case: usize, value: f64) {
        self.values[case] += value;
        self.options[case] += value;
    }

    pub(super) fn check(&self) -> Result<()> {
        let are_finite =
            |amounts: &[f64]| amounts.iter().fold(true, |all, amount| all & (amount.abs() < 1e150));
        if are_finite(&self.values) && self.income.iter().all(|by_month| are_finite(by_month)) {
            return Ok(());
        }
        Err(Error::invalid("its value or its income", "no finite number", "one; check its rates"))
    }
}
