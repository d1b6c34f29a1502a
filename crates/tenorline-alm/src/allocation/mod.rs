//! Duration-matched portfolios of bonds and swaps (Heeren).
//!
//! A [`Universe`] is what can be held, and a [`Mandate`] what the portfolio must meet. An
//! [`Outlook`] is one model's view of the next month; it gives an [`Allocation`] for any
//! [`Objective`](tenorline_portfolio::Objective). A [`Backtest`] holds the outlooks of every past
//! month, so that many strategies and sweeps can be run on one set of model fits.
//!
//! A mandate can also [hedge a liability's own payments](Mandate::for_liability), from
//! [your own holdings](Mandate::holdings). Its allocation then comes with a [`Hedge`].
//!
//! The thesis counts the swaps' duration but leaves their gains and losses out of the return, so
//! that they seem to remove risk for free. Its figures are kept as the *bonds'* return; the *total*
//! return and the *surplus* over the liability stand beside them, in simple returns.
//!
//! The thesis also takes a model's fitting error to vanish in a month, which makes it most of the
//! expected return. For anything but reproducing it, use [`OutlookSettings::anchored`].
//!
//! ```
//! use tenorline_alm::allocation::{Mandate, OutlookSettings, SwapRates, Universe};
//! use tenorline_alm::portfolio::MinConcentration;
//! use tenorline_alm::term_structure::RandomWalkModel;
//!
//! let universe = Universe::new(&tenorline_alm::samples::zero_yields()?, 0.25)?.with_swaps(SwapRates::par())?;
//! let outlook = universe.outlook(universe.last_month(), &RandomWalkModel, &OutlookSettings::new().anchored())?;
//! let allocation = outlook.allocate(&MinConcentration, &Mandate::new(13.4))?;
//!
//! assert!((allocation.duration - 13.4).abs() < 1e-9 && allocation.collateral < 0.05 + 1e-9);
//! # Ok::<(), tenorline_alm::Error>(())
//! ```

mod availability;
mod backtest;
mod breaches;
mod choice;
mod comparison;
mod conditions;
mod corporates;
mod follow;
mod hedge;
mod mandate;
mod menu;
mod outlook;
mod realised;
mod run;
mod settings;
mod strategy;
mod swaps;
mod universe;
mod view;

pub use availability::{Availability, Usable};
pub use backtest::{Backtest, Sweep, SweepPoint};
pub use breaches::Breaches;
pub use choice::{Allocation, Weights};
pub use comparison::Benefit;
pub use hedge::{Hedge, LiabilityValue, Standing, Trade, TradeKind};
pub use mandate::{Mandate, Matching};
pub use outlook::Outlook;
pub use run::{AgainstBaseline, Run};
pub use settings::OutlookSettings;
pub use strategy::{MonthResult, Strategy, StrategyName};
pub use swaps::{ReceiverSwap, SwapRates};
pub use universe::{InstrumentStatistics, Universe};

/// The holding period, in years.
const MONTH: f64 = 1.0 / 12.0;

/// The level of the tests behind a verdict.
const SIGNIFICANCE: f64 = 0.05;

/// How yields between the bonds' maturities are found: the thesis's spline, which is Matlab's.
const SPLINE: tenorline_curves::Interpolation = tenorline_curves::Interpolation::NotAKnotCubic;
