//! The Smith-Wilson formula at one alpha.
//!
//! With `ω` the continuous ultimate forward rate, the discount factor is `exp(−ωt) g(t)`, where
//! `g(t) = 1 + Σ H(t, uⱼ) Qbⱼ` and `H(t, u) = α min(t, u) − exp(−α max(t, u)) sinh(α min(t, u))`.

use serde::{Deserialize, Serialize};

use super::inputs::{check_alpha, check_liquid, distinct_times, is_same_time};
use super::tension;
use crate::bootstrap::linear::{Factored, Matrix};
use crate::error::{count, finite, increasing};
use crate::{Error, Quote, Result};

/// The function `g`: how far the discount factors stand from those of the ultimate rate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub(super) struct Kernel {
    pub alpha: f64,
    /// The payment dates `u`, in years.
    pub times: Vec<f64>,
    /// EIOPA's `Qb`, with an entry for each date.
    pub calibration: Vec<f64>,
    /// The formula before the first date, between each two, and after the last.
    #[serde(skip)]
    pieces: Vec<Piece>,
}

/// Between two dates, `g(t) = constant + slope t − fading exp(−αt) − growing sinh(αt)`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
struct Piece {
    constant: f64,
    slope: f64,
    fading: f64,
    growing: f64,
}

impl Kernel {
    pub(super) fn checked(alpha: f64, times: Vec<f64>, calibration: Vec<f64>) -> Result<Self> {
        check_alpha(alpha)?;
        increasing("payment dates", &times)?;
        count("entries of the calibration vector", calibration.len(), times.len())?;
        for &entry in &calibration {
            finite("an entry of the calibration vector", entry)?;
        }
        check_liquid("the last payment date", times[times.len() - 1])?;
        Ok(Self::new(alpha, times, calibration))
    }

    fn new(alpha: f64, times: Vec<f64>, calibration: Vec<f64>) -> Self {
        let mut pieces = vec![Piece { constant: 1.0, ..Piece::default() }; times.len() + 1];
        for (j, (time, entry)) in times.iter().zip(&calibration).enumerate() {
            pieces[j + 1].constant = pieces[j].constant + alpha * time * entry;
            pieces[j + 1].fading = pieces[j].fading + (alpha * time).sinh() * entry;
        }
        for (j, (time, entry)) in times.iter().zip(&calibration).enumerate().rev() {
            pieces[j].slope = pieces[j + 1].slope + alpha * entry;
            pieces[j].growing = pieces[j + 1].growing + (-alpha * time).exp() * entry;
        }
        Self { alpha, times, calibration, pieces }
    }

    pub(super) fn last_time(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// `g` and its derivative at `time`.
    #[inline]
    pub(super) fn at(&self, time: f64) -> (f64, f64) {
        let piece = self.pieces[self.times.partition_point(|&date| date < time)];
        let fade = (-self.alpha * time).exp();
        let mut value = piece.constant + piece.slope * time - piece.fading * fade;
        let mut derivative = piece.slope + self.alpha * piece.fading * fade;
        // After the last date nothing grows, and the hyperbolic functions could overflow.
        if piece.growing != 0.0 {
            value -= piece.growing * (self.alpha * time).sinh();
            derivative -= self.alpha * piece.growing * (self.alpha * time).cosh();
        }
        (value, derivative)
    }

    /// The instantaneous forward rate at `time` less `ω`. It rises without bound as the discount
    /// factor falls to zero, so it counts as infinite from there on.
    pub(super) fn forward_gap(&self, time: f64) -> f64 {
        let (value, derivative) = self.at(time);
        if value > 0.0 { -derivative / value } else { f64::INFINITY }
    }

    /// Requires positive discount factors, which nothing in the formula ensures.
    pub(super) fn check_positive(&self) -> Result<()> {
        const STEPS: u32 = 8;
        let mut start = 0.0;
        for &end in &self.times {
            for step in 1..=STEPS {
                let time = start + (end - start) * f64::from(step) / f64::from(STEPS);
                if self.at(time).0 <= 0.0 {
                    return Err(Error::invalid(
                        format!("the Smith-Wilson discount factor at {time:.2} years"),
                        "not positive",
                        "positive; look for a quote that is out of line with its neighbours",
                    ));
                }
            }
            start = end;
        }
        // After the last date `g` runs straight to this limit.
        if self.pieces[self.times.len()].constant > 0.0 {
            return Ok(());
        }
        Err(Error::invalid(
            "alpha",
            self.alpha,
            "larger, or left to the search: the last forward rate is so far above the ultimate one \
             that long discount factors would be negative",
        ))
    }
}

/// Instruments that a curve has to price at 1.
pub(super) struct Targets {
    times: Vec<f64>,
    /// For each instrument, the places of its payments among the times, and their values at the
    /// ultimate forward rate: a column of `Q`.
    payments: Vec<Vec<(usize, f64)>>,
}

impl Targets {
    pub(super) fn of_quotes(quotes: &[Quote], omega: f64) -> Result<Self> {
        let all: Vec<Vec<(f64, f64)>> =
            quotes.iter().map(Quote::payments).collect::<Result<_>>()?;
        let times = distinct_times(all.iter().flatten().map(|&(time, _)| time));
        let placed = |&(time, amount): &(f64, f64)| {
            let place = times.partition_point(|&date| date < time && !is_same_time(date, time));
            (place, amount * (-omega * time).exp())
        };
        let payments = all.iter().map(|payments| payments.iter().map(placed).collect()).collect();
        Ok(Self { times, payments })
    }

    pub(super) fn of_discounts(times: &[f64], discounts: &[f64], omega: f64) -> Self {
        let zero = |place: usize| vec![(place, (-omega * times[place]).exp() / discounts[place])];
        Self { times: times.to_vec(), payments: (0..times.len()).map(zero).collect() }
    }

    pub(super) fn dates(&self) -> usize {
        self.times.len()
    }

    pub(super) fn last_time(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The kernel that prices them all.
    pub(super) fn solve(&self, alpha: f64) -> Result<Kernel> {
        // Instruments come in order of maturity, so those that pay once have a date each.
        let level = |payments: &Vec<(usize, f64)>| match payments[..] {
            [(_, value)] => Some(1.0 / value),
            _ => None,
        };
        let calibration = match self.payments.iter().map(level).collect::<Option<Vec<f64>>>() {
            Some(levels) => tension::calibration(alpha, &self.times, &levels),
            None => self.calibration_for_coupons(alpha)?,
        };
        Ok(Kernel::new(alpha, self.times.clone(), calibration))
    }

    /// Solves `(Q'HQ) b = 1 − Q'1`, and gives `Qb`.
    fn calibration_for_coupons(&self, alpha: f64) -> Result<Vec<f64>> {
        let fades: Vec<f64> = self.times.iter().map(|time| (-alpha * time).exp()).collect();
        let sinhs: Vec<f64> = self.times.iter().map(|time| (alpha * time).sinh()).collect();
        let wilson = |i: usize, j: usize| {
            let (early, late) = (i.min(j), i.max(j));
            alpha * self.times[early] - fades[late] * sinhs[early]
        };
        let mut matrix = Matrix::zeros(self.payments.len());
        let mut by_date = vec![0.0; self.times.len()];
        for (row, payments) in self.payments.iter().enumerate() {
            for (date, sum) in by_date.iter_mut().enumerate() {
                *sum = weigh(payments, |place| wilson(place, date));
            }
            for (entry, other) in matrix.row(row).iter_mut().zip(&self.payments) {
                *entry = weigh(other, |place| by_date[place]);
            }
        }
        let shortfalls: Vec<f64> =
            self.payments.iter().map(|payments| 1.0 - weigh(payments, |_| 1.0)).collect();
        let solution = Factored::new(matrix).solve(&shortfalls).ok_or_else(too_alike)?;

        let mut calibration = vec![0.0; self.times.len()];
        for (payments, factor) in self.payments.iter().zip(solution) {
            for &(place, value) in payments {
                calibration[place] += value * factor;
            }
        }
        Ok(calibration)
    }

    /// Requires `kernel` to return every price, which rounding prevents if dates are very close.
    pub(super) fn check_matched(&self, kernel: &Kernel) -> Result<()> {
        let levels: Vec<f64> = self.times.iter().map(|&time| kernel.at(time).0).collect();
        let is_matched =
            |payments: &Vec<_>| (weigh(payments, |place| levels[place]) - 1.0).abs() < 1e-8;
        if self.payments.iter().all(is_matched) { Ok(()) } else { Err(too_alike()) }
    }
}

fn weigh(payments: &[(usize, f64)], at: impl Fn(usize) -> f64) -> f64 {
    payments.iter().map(|&(place, value)| value * at(place)).sum()
}

fn too_alike() -> Error {
    Error::invalid(
        "the spacing of the quotes",
        "so close that Smith-Wilson cannot return them all",
        "wider; leave out quotes that are days apart",
    )
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    alpha: f64,
    times: Vec<f64>,
    calibration: Vec<f64>,
}

impl TryFrom<Stored> for Kernel {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        let kernel = Self::checked(stored.alpha, stored.times, stored.calibration)?;
        kernel.check_positive()?;
        Ok(kernel)
    }
}
