//! Eight cases side by side. The base case and the six scenarios go through a contract together, in
//! the lanes of the processor's vector instructions. Further scenarios make further blocks.

use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Range, Sub};

/// The cases in a block.
pub(super) const LANES: usize = 8;

/// One number for each case of a block.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub(super) const ZERO: Self = Self([0.0; LANES]);
    pub(super) const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    pub(super) fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = change(self.0[lane]);
        }
        self
    }

    /// As [`Self::map`], for a `change` that is dear. Lanes that are alike share one call.
    #[inline(always)]
    pub(super) fn map_distinct(self, change: impl Fn(f64) -> f64) -> Self {
        let mut changed = self;
        for lane in 0..LANES {
            let alike = self.0[..lane].iter().position(|&earlier| earlier == self.0[lane]);
            changed.0[lane] =
                alike.map_or_else(|| change(self.0[lane]), |earlier| changed.0[earlier]);
        }
        changed
    }

    #[inline(always)]
    fn zip(mut self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = join(self.0[lane], other.0[lane]);
        }
        self
    }
}

impl Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |own, other| own + other)
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |own, other| own - other)
    }
}

impl Mul for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |own, other| own * other)
    }
}

impl Mul<f64> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.map(|own| own * factor)
    }
}

/// The numbers of those among so many `cases` that are in a `block`.
pub(super) fn cases_in(block: usize, cases: usize) -> Range<usize> {
    block * LANES..cases.min((block + 1) * LANES)
}

/// Rows with a number for each case, indexed by `(case, row)`.
#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct ByCase {
    rows: usize,
    /// Each block's rows, one block after another.
    pub lanes: Vec<Lanes>,
}

impl ByCase {
    pub(super) fn new(cases: usize, rows: usize) -> Self {
        Self { rows, lanes: vec![Lanes::ZERO; rows * cases.div_ceil(LANES)] }
    }

    pub(super) fn blocks(&self) -> usize {
        self.lanes.len() / self.rows
    }

    #[inline(always)]
    pub(super) fn block(&self, block: usize) -> &[Lanes] {
        &self.lanes[block * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub(super) fn block_mut(&mut self, block: usize) -> &mut [Lanes] {
        &mut self.lanes[block * self.rows..][..self.rows]
    }

    /// One `case`'s number in each row.
    pub(super) fn of(&self, case: usize) -> impl Iterator<Item = f64> {
        self.block(case / LANES).iter().map(move |row| row.0[case % LANES])
    }

    /// Adds an `other` table of the same shape. One without rows takes that shape.
    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        if self.rows == 0 {
            self.clone_from(other);
            return;
        }
        for (sum, &lanes) in self.lanes.iter_mut().zip(&other.lanes) {
            *sum += lanes;
        }
    }
}

impl Index<(usize, usize)> for ByCase {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (case, row): (usize, usize)) -> &f64 {
        &self.block(case / LANES)[row].0[case % LANES]
    }
}

impl IndexMut<(usize, usize)> for ByCase {
    #[inline(always)]
    fn index_mut(&mut self, (case, row): (usize, usize)) -> &mut f64 {
        &mut self.block_mut(case / LANES)[row].0[case % LANES]
    }
}
