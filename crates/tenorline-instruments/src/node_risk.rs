//! The slopes of a value in the nodes of bootstrapped curves.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use tenorline_curves::YieldCurve;
use tenorline_curves::solver::NodeSlopes;

use crate::daily::{Daily, dated_discount};
use crate::leg::{Exposure, InMarket, Role};
use crate::{CurveSet, Market, Result};

/// The change in a node's rate over which a slope is measured. Both the curvature and the rounding
/// then cost about 1e-10 of it.
const BUMP: f64 = 1e-6;

/// A set of interpolated curves, whose nodes are numbered through all of them.
#[derive(Debug, Clone)]
pub(crate) struct Nodes {
    pub set: CurveSet,
    /// In the order of the set.
    curves: Vec<(Arc<NodeSlopes>, Range<usize>)>,
    /// For each node, the set with its rate raised and lowered.
    bumped: OnceLock<Vec<[CurveSet; 2]>>,
}

impl Nodes {
    /// For a `set` that consists of these `curves`.
    pub(crate) fn new(mut set: CurveSet, curves: impl Iterator<Item = NodeSlopes>) -> Self {
        let (mut numbered, mut count) = (Vec::new(), 0);
        for (shared, slopes) in set.curves.iter_mut().zip(curves) {
            *shared = Arc::new(Daily::new(slopes.curve().clone()));
            let numbers = count..count + slopes.rates().len();
            count = numbers.end;
            numbered.push((Arc::new(slopes), numbers));
        }
        Self { set, curves: numbered, bumped: OnceLock::new() }
    }

    pub(crate) fn count(&self) -> usize {
        self.curves.last().map_or(0, |(_, numbers)| numbers.end)
    }

    /// Adds the slopes of an exposure of this `size`, at `time` on the curve at this `place`.
    #[inline]
    pub(crate) fn add(&self, place: usize, time: f64, size: f64, by_node: &mut [f64]) {
        let (curve, numbers) = &self.curves[place];
        curve.add(time, size, &mut by_node[numbers.clone()]);
    }

    fn bumped(&self) -> &[[CurveSet; 2]] {
        self.bumped.get_or_init(|| {
            let mut sets = Vec::with_capacity(self.count());
            for (place, (curve, numbers)) in self.curves.iter().enumerate() {
                for node in 0..numbers.len() {
                    sets.push([BUMP, -BUMP].map(|change| {
                        let mut set = self.set.clone();
                        set.curves[place] = Arc::new(Moved { slopes: curve.clone(), node, change });
                        set
                    }));
                }
            }
            sets
        })
    }
}

/// A curve that follows a `change` in one node's rate to first order. Interpolating afresh would not
/// do: where forward rates are nearly flat, monotone convex bends within any usable bump.
struct Moved {
    slopes: Arc<NodeSlopes>,
    node: usize,
    change: f64,
}

impl YieldCurve for Moved {
    fn discount(&self, time: f64) -> tenorline_curves::Result<f64> {
        let unmoved = self.slopes.curve().discount(time)?;
        let mut by_node = vec![0.0; self.slopes.rates().len()];
        self.slopes.add(time, self.change, &mut by_node);
        Ok(unmoved * by_node[self.node].exp())
    }
}

/// A sum of values' slopes in every node. It cannot be named outside the crate.
#[derive(Debug)]
pub struct NodeRisk<'a> {
    nodes: &'a Nodes,
    pub(crate) by_node: Vec<f64>,
}

impl<'a> NodeRisk<'a> {
    pub(crate) fn new(nodes: &'a Nodes) -> Self {
        Self { nodes, by_node: vec![0.0; nodes.count()] }
    }

    pub(crate) fn market(&self) -> Market<'a> {
        self.nodes.set.market()
    }

    /// Adds `quantity` times an `exposure` of a `leg`.
    #[inline]
    pub(crate) fn add(&mut self, leg: &InMarket, quantity: f64, exposure: Exposure) {
        let size = quantity * exposure.size;
        self.nodes.add(leg.place(&exposure), exposure.time, size, &mut self.by_node);
    }

    /// Adds `quantity` of a `leg`, and returns the value of one.
    pub(crate) fn add_leg(&mut self, leg: &InMarket, quantity: f64) -> Result<f64> {
        // One period's end is mostly the next one's start, so those two exposures go as one.
        let mut held = Exposure { role: Role::Projection, time: 0.0, size: 0.0 };
        let value = leg.coupons.value_and_exposures(leg, &mut |next| match next.role {
            Role::Discount => self.add(leg, quantity, next),
            Role::Projection if next.time == held.time => held.size += next.size,
            Role::Projection => self.add(leg, quantity, std::mem::replace(&mut held, next)),
        })?;
        self.add(leg, quantity, held);
        Ok(value)
    }

    /// Adds `quantity` of an `amount` at `time`, and returns the value of one.
    pub(crate) fn add_payment(&mut self, time: f64, amount: f64, quantity: f64) -> Result<f64> {
        let market = self.market();
        let value = amount * dated_discount(market.discount, time, Some(market.now))?;
        self.nodes.add(0, time, quantity * value, &mut self.by_node);
        Ok(value)
    }

    /// Adds `quantity` of anything, by central differences of its `value`, and returns the value of one.
    pub(crate) fn add_by_revaluing(
        &mut self,
        value: impl Fn(&Market) -> Result<f64>,
        quantity: f64,
    ) -> Result<f64> {
        let unmoved = value(&self.market())?;
        for (sum, [up, down]) in self.by_node.iter_mut().zip(self.nodes.bumped()) {
            *sum += quantity * (value(&up.market())? - value(&down.market())?) / (2.0 * BUMP);
        }
        Ok(unmoved)
    }
}
