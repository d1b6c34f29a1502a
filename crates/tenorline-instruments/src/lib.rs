//! Things that pay, and what they are worth on a [`YieldCurve`](curves::YieldCurve).
//!
//! An instrument holds only its terms, over a [`Schedule`] of dates or a [`YearSchedule`] of plain
//! year fractions. The day of valuation and the curves are passed when you ask for a value. A date
//! becomes a time on the curve by Act/365F.
//!
//! ```
//! use tenorline_instruments::curves::{Compounding, Frequency, Rate, date};
//! use tenorline_instruments::{Bond, CashFlows, DayCount, Schedule, YearSchedule};
//!
//! let curve = Rate::new(0.03, Compounding::Annual)?;
//!
//! // As in a textbook.
//! let bond = Bond::fixed_rate(100.0, 0.03, YearSchedule::new(10.0, Frequency::Annual)?)?;
//! assert!((bond.present_value(&curve)? - 100.0).abs() < 1e-12);
//!
//! // As on a desk.
//! let schedule = Schedule::new(date(2024, 2, 15), date(2034, 2, 15), Frequency::Annual, DayCount::ActActIcma)?;
//! let settled = Bond::fixed_rate(1e6, 0.022, schedule)?.settle(date(2025, 8, 15))?;
//! let rate = settled.yield_from_clean_price(96.5)?;
//! assert!((settled.yield_risk(rate)?.modified_duration - 7.5).abs() < 0.1);
//! assert!(settled.risk(&curve)?.dv01 > 700.0);
//! # Ok::<(), tenorline_instruments::Error>(())
//! ```
//!
//! [`Bootstrap`] starts from the market's quotes, and gives the value, the risk to each quote and the
//! hedge of any [`DatedInstrument`].
//!
//! | For | Use |
//! |---|---|
//! | anything with fixed payments | [`CashFlows`] |
//! | zero-coupon and fixed-rate bonds | [`Bond`] |
//! | floating-rate notes and swaps | [`FloatingRateNote`], [`Swap`] |
//! | loans and deposits | [`Loan`], [`TermDeposit`] |
//! | any other interest on a notional | [`Leg`] |
//! | SOFR, €STR, SONIA, Euribor and their standard swaps | [`RateIndex`] |
//! | caps, floors and swaptions | [`CapFloor`], [`Swaption`], [`bachelier`] |
//! | today's curves from quotes | [`MarketQuote`], [`Bootstrap`], [`MarketCurves`] |
//! | business days and tenors | [`Calendar`], [`Tenor`], [`TradeTerm`] |
//! | the contracts of a position file | [`contract`] |
//! | rolling bond ladders | [`Ladder`] |
//! | a bank's positions by maturity bucket | [`bank`] |

mod amortisation;
pub mod bank;
mod bond;
mod cash_flows;
pub mod contract;
mod curve_set;
mod daily;
mod dates;
mod deposit;
mod error;
mod ex_dividend;
mod fixings;
mod floating;
mod index;
mod ladder;
mod leg;
mod loan;
mod market;
mod node_risk;
mod options;
mod quotes;
mod rate_index;
mod standard;
mod swap;
mod timeline;
mod trade_term;
mod valuation;

pub use bond::{Bond, SettledBond, YieldConvention};
pub use cash_flows::{CashFlow, CashFlows, KeyRateRisk, Risk, YieldRisk};
pub use curve_set::CurveSet;
pub use dates::{
    BusinessDayRule, Calendar, DayCount, MAX_PERIODS, Schedule, ScheduleBuilder, Stub, Tenor,
};
pub use deposit::TermDeposit;
pub use error::{Error, Result};
pub use floating::{FloatingRateNote, NoteValuation};
pub use index::BondIndex;
pub use jiff::civil::Weekday;
pub use ladder::Ladder;
pub use leg::{DatedCashFlow, Leg, Principal};
pub use loan::{Instalment, Loan};
pub use market::Market;
pub use options::{AtVolatility, CapFloor, Swaption, bachelier};
pub use quotes::{Bootstrap, Hedge, IndexCurve, MarketCurves, MarketQuote, QuoteRisk};
pub use rate_index::{IndexConventions, RateIndex, RateObservation};
pub use swap::{Swap, SwapValuation};
pub use tenorline_curves as curves;
pub use timeline::{Period, Timeline, YearSchedule};
pub use trade_term::TradeTerm;
pub use valuation::{DatedInstrument, Scaled};
