//! The interest-rate charge of Solvency II's standard formula.
//!
//! A [`Stress`] holds a risk-free curve with its shocks up and down, and gives the [`Charge`] for
//! any assets and liabilities. The curve itself comes from
//! [`SmithWilson`](tenorline_curves::SmithWilson) or [`UltimateForward`](tenorline_curves::UltimateForward).
//!
//! ```
//! use tenorline_alm::curves::{Compounding, Rate};
//! use tenorline_alm::instruments::CashFlow;
//! use tenorline_alm::solvency::{Direction, Stress};
//!
//! let curve = Rate::new(0.03, Compounding::Annual)?;
//! let (bond, pension) = (CashFlow::new(5.0, 100.0), CashFlow::new(20.0, 140.0));
//! let charge = Stress::current(curve, curve).charge(&bond, &curve, &pension)?;
//!
//! // Rates fall by 46% of themselves at five years, and by 29% at twenty.
//! let gain = 100.0 * (1.0162_f64.powi(-5) - 1.03_f64.powi(-5));
//! let loss = 140.0 * (1.0213_f64.powi(-20) - 1.03_f64.powi(-20));
//! assert!((charge.capital - (loss - gain)).abs() < 1e-10);
//! assert_eq!(charge.binding, Some(Direction::Down));
//! # Ok::<(), tenorline_alm::Error>(())
//! ```

mod charge;
mod shocks;
mod stress;

pub use charge::Charge;
pub use shocks::{Direction, ShockRow, ShockTable};
pub use stress::Stress;
