//! The prices of the held rows where a search has ended.

use super::edges::{Edges, Hold};
use super::outcome::Optimum;
use super::quadratic::Quadratic;
use super::row::Row;
use super::sum::{CORRECTIONS, LAST_DIGITS, NEGLIGIBLE, ROUNDING, Sum, add_multiple};
use super::verify;

/// The optimum at `point`, if prices can be found that prove it.
pub(super) fn prove_least(
    objective: &Quadratic,
    rows: &[Row],
    edges: &Edges,
    point: &[f64],
) -> Option<Optimum> {
    // A price that is only rounding must be exactly zero, or it would be charged to variables that
    // the objective ignores. Which small prices are rounding shows only in the proof.
    let mut thresholds = [ROUNDING, LAST_DIGITS, NEGLIGIBLE].into_iter();
    thresholds
        .find_map(|threshold| Pricing { rows, edges, threshold }.prove(objective, point.to_vec()))
}

struct Pricing<'a> {
    rows: &'a [Row],
    edges: &'a Edges,
    /// The share of its terms below which a price is zero.
    threshold: f64,
}

impl Pricing<'_> {
    /// Prices the held rows, and mends the last digits of `point`, until they prove that no point
    /// within those rows is better.
    fn prove(&self, objective: &Quadratic, mut point: Vec<f64>) -> Option<Optimum> {
        let mut prices = vec![0.0; self.rows.len()];
        let mut gradient = objective.gradient(&point);
        self.add(&mut prices, &gradient);
        for _ in 0..=CORRECTIONS {
            let unpaid = verify::unpaid(&gradient, self.rows, &prices);
            if verify::is_least(&unpaid, self.rows, &point, &prices) {
                return self.are_independent(&prices).then_some(Optimum { point, prices });
            }
            // The rounding of the large entries would drown what the small ones still lack.
            let unpaid: Vec<Sum> =
                unpaid.iter().map(|rest| Sum::of(rest.beyond(ROUNDING))).collect();
            let slopes = self.excuse_wrong_signs(&prices, &unpaid, &gradient);
            self.add(&mut prices, &slopes);
            if let Some(step) = self.edges.newton_step(&unpaid) {
                add_multiple(&mut point, 1.0, &step);
                gradient = objective.gradient(&point);
            }
        }
        None
    }

    /// Adds to each held row's price its part of `slopes`. A price of the wrong sign becomes zero.
    fn add(&self, prices: &mut [f64], slopes: &[Sum]) {
        for (hold, direction) in self.edges.held() {
            let row = hold.row;
            let price = Sum::weighted(slopes, direction).plus(prices[row]).beyond(self.threshold);
            prices[row] = if self.has_right_sign(hold, price) { price } else { 0.0 };
        }
    }

    fn has_right_sign(&self, hold: Hold, price: f64) -> bool {
        let row = &self.rows[hold.row];
        if price > 0.0 { hold.limit <= row.low } else { hold.limit >= row.high }
    }

    /// Shifts the `unpaid` slopes, within the rounding of `gradient`, so that they ask for no price
    /// of the wrong sign. Merely dropping one would leave it to variables that the objective ignores.
    fn excuse_wrong_signs(&self, prices: &[f64], unpaid: &[Sum], gradient: &[Sum]) -> Vec<Sum> {
        let mut slopes = unpaid.to_vec();
        for (hold, direction) in self.edges.held() {
            let price = Sum::weighted(&slopes, direction).value + prices[hold.row];
            let share = price / Sum::weighted(gradient, direction).size;
            if self.has_right_sign(hold, price) || !(-ROUNDING..=ROUNDING).contains(&share) {
                continue;
            }
            for ((slope, entry), step) in slopes.iter_mut().zip(gradient).zip(direction) {
                if *step != 0.0 {
                    *slope = slope.plus(-share * entry.size * step.signum());
                }
            }
        }
        slopes
    }

    /// Rows that all but repeat each other can take huge prices that cancel, and so pay for anything.
    fn are_independent(&self, prices: &[f64]) -> bool {
        let mut priced = self.edges.held().filter(|(hold, _)| prices[hold.row] != 0.0);
        priced.all(|(hold, direction)| self.rows[hold.row].level(direction).share() > NEGLIGIBLE)
    }
}
