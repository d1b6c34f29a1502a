//! Each command reads its input, calls the libraries, and describes the result.

pub(crate) mod allocate;
pub(crate) mod backtest;
mod backtest_data;
mod backtest_view;
pub(crate) mod banks;
mod banks_view;
pub(crate) mod book;
pub(crate) mod curve;
pub(crate) mod dynamics;
mod dynamics_view;
pub(crate) mod eve;
pub(crate) mod fit;
mod hedging;
pub(crate) mod inspect;
mod long_end;
mod mandate;
pub(crate) mod maturity;
mod maturity_view;
mod models;
mod span;
mod sweep_view;

use tenorline::curves::{Compounding, Convention, YieldHistory, maturity_label};

use crate::view::Chart;
use crate::view::format::year;

const CONTINUOUS_ZERO: Convention = Convention::Zero(Compounding::Continuous);

/// The six supervisory scenarios, by names that fit under a chart's bars.
const SHORT_SCENARIOS: [&str; 6] = ["up", "down", "steeper", "flatter", "short+", "short−"];

/// The shortest, a middle and the longest maturity through time.
fn history_chart(history: &YieldHistory) -> Chart {
    let last = history.maturities().len() - 1;
    let mut columns = vec![0, last / 2, last];
    columns.dedup();
    columns.into_iter().fold(
        Chart::new("The rates through time", "year", "% a year"),
        |chart, column| {
            let points = history
                .dates()
                .iter()
                .zip(history.rates())
                .filter_map(|(&date, rates)| Some((year(date), 100.0 * rates[column]?)));
            chart.line(maturity_label(history.maturities()[column]), points)
        },
    )
}
