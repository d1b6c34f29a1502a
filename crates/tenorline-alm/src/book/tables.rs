//! Discount factors by day, for all cases side by side.

use crate::Error;

/// The cases whose factors lie together. Those of the base case and the six scenarios fill one line
/// of the processor's cache, and are applied to a flow in one go.
pub(super) const LANES: usize = 8;

/// One number for each case of a block.
pub(super) type Lanes = [f64; LANES];

/// What holds on each day from today.
pub(super) struct Tables {
    /// The number of the day's time bucket.
    pub slots: Vec<u8>,
    /// The day's own discount factors.
    pub exact: Factors,
    /// Those of its bucket's midpoint, in the standardised variant.
    pub at_midpoints: Option<Factors>,
    /// Why the tables end early.
    pub end: Option<Error>,
}

impl Tables {
    /// The factors by which flows are discounted.
    #[inline]
    pub(super) fn for_flows(&self) -> &Factors {
        self.at_midpoints.as_ref().unwrap_or(&self.exact)
    }
}

/// Discount factors by block of cases, then by day.
pub(super) struct Factors {
    blocks: Vec<Vec<Lanes>>,
}

impl Factors {
    pub(super) fn new(cases: usize, days: usize) -> Self {
        Self { blocks: vec![vec![[0.0; LANES]; days]; cases.div_ceil(LANES)] }
    }

    pub(super) fn set(&mut self, case: usize, day: usize, factor: f64) {
        self.blocks[case / LANES][day][case % LANES] = factor;
    }

    #[inline]
    pub(super) fn get(&self, case: usize, day: usize) -> f64 {
        self.block_of(case)[day][case % LANES]
    }

    /// The factors of a `case` and of its neighbours.
    #[inline]
    pub(super) fn block_of(&self, case: usize) -> &[Lanes] {
        &self.blocks[case / LANES]
    }
}
