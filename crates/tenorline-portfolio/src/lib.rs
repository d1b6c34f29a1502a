//! Portfolio optimisation over plain moments, and measures of how a portfolio did.
//!
//! Nothing here knows about bonds. A [`Problem`] names its instruments and [`Constraint`]s, and an
//! [`Objective`] says what is best. A solution says which constraints bind and what each costs.
//!
//! ```
//! use tenorline_portfolio::{Constraint, MaxSharpe, Moments, Problem};
//!
//! let problem = Problem::new(&["short", "long"])
//!     .moments(Moments::new(&[0.01, 0.02], &[vec![0.01, 0.0], vec![0.0, 0.04]])?)
//!     .constraint(Constraint::budget(1.0))
//!     .constraint(Constraint::long_only());
//!
//! let best = problem.solve(&MaxSharpe::new(0.0))?;
//! assert!((best.weight("short")? - 2.0 / 3.0).abs() < 1e-9);
//!
//! let capped = problem.constraint(Constraint::bounds("short", 0.0, 0.5)).solve(&MaxSharpe::new(0.0))?;
//! let cap = capped.binding().find(|limit| limit.name == "bounds on short").unwrap();
//! assert!(cap.shadow_price > 0.0); // a higher cap would raise the Sharpe ratio
//! # Ok::<(), tenorline_portfolio::Error>(())
//! ```

mod centred;
mod conflict;
mod constraint;
mod costs;
mod error;
mod moments;
mod nearest;
mod objective;
mod performance;
mod problem;
mod programme;
mod ratio;
mod solution;
mod solve;
mod surplus;
mod system;
mod ties;

pub use constraint::Constraint;
pub use error::{Error, Reach, Result};
pub use moments::Moments;
pub use objective::{Goal, MaxSharpe, MeanVariance, MinConcentration, MinVariance, Objective};
pub use performance::{Performance, mean_turnover, net_of_costs, overlay_ratio};
pub use problem::Problem;
pub use solution::{Limit, Solution};
pub use surplus::{MinSurplusVariance, SurplusMeanVariance};
