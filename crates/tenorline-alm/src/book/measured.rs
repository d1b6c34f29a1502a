use super::Core;
use super::flows::{Flow, GivesFlows, TakesFlows};
use super::lanes::{ByCase, Lanes};
use super::market::Tables;
use super::setup::Setup;
use super::warning::Doubts;
use crate::eve::GapSums;
use crate::{Error, Result};

/// The rows of [`Measured::values`].
pub(super) const FLOWS: usize = 0;
pub(super) const OPTIONS: usize = 1;

/// What one position comes to.
#[derive(Debug, Default)]
pub(super) struct Measured {
    /// The place of its currency.
    pub currency: usize,
    /// The value of its `FLOWS`, and that of its `OPTIONS`.
    pub values: ByCase,
    /// Its income in each month.
    pub income: ByCase,
    /// The flows of the base case.
    pub gap: GapSums,
    /// A sight deposit's core in the base case.
    pub core: Option<Core>,
    /// The furthest that its curve was read, in days.
    pub reach: i32,
    pub doubts: Doubts,
    /// Each block's flows, if they have been asked for.
    pub flows: Option<Vec<Vec<Flow>>>,
}

impl Measured {
    pub(super) fn new(setup: &Setup) -> Self {
        let cases = setup.cases.len();
        Self {
            values: ByCase::new(cases, 2),
            income: ByCase::new(cases, setup.months),
            ..Self::default()
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, currency: usize) {
        self.values.lanes.fill(Lanes::ZERO);
        self.income.lanes.fill(Lanes::ZERO);
        (self.currency, self.core, self.reach) = (currency, None, 0);
        self.gap = GapSums::default();
        self.doubts = Doubts::default();
    }

    /// Adds the `flows` of a `block`.
    #[inline(always)]
    pub(super) fn add_flows(&mut self, block: usize, tables: &Tables, flows: &impl GivesFlows) {
        let mut discounter = Discounter {
            factors: tables.for_flows().block(block),
            slots: &tables.slots,
            gap: (block == 0).then_some(&mut self.gap),
            value: Lanes::ZERO,
        };
        flows.give(&mut discounter);
        self.values.block_mut(block)[FLOWS] += discounter.value;
        if let Some(kept) = &mut self.flows {
            flows.give(&mut kept[block]);
        }
    }

    /// Requires finite numbers. A sum keeps whatever is not.
    #[inline(always)]
    pub(super) fn check(&self) -> Result<()> {
        let mut sizes = Lanes::ZERO;
        for table in [&self.values, &self.income] {
            for lanes in &table.lanes {
                sizes += lanes.map(f64::abs);
            }
        }
        if sizes.0.iter().all(|&size| size < 1e150) {
            return Ok(());
        }
        Err(Error::invalid("its value or its income", "no finite number", "one; check its rates"))
    }
}

/// Sums the values of flows, and the base case's gap.
struct Discounter<'a> {
    factors: &'a [Lanes],
    slots: &'a [u8],
    gap: Option<&'a mut GapSums>,
    value: Lanes,
}

impl TakesFlows for Discounter<'_> {
    #[inline(always)]
    fn take(&mut self, flow: Flow) {
        let amount = flow.interest + flow.principal;
        self.value += amount * self.factors[flow.day];
        if let Some(gap) = &mut self.gap {
            gap.add(self.slots[flow.day].into(), amount.0[0]);
        }
    }
}
