//! Files of a banking book: its positions, and what is assumed of each product.

mod asides;
mod assumption_cells;
mod assumptions;
mod cell_counts;
mod contract_cells;
mod fillers;
mod headers;
mod ids;
mod left_out;
mod own_date;
mod percentages;
mod positions;
mod products;
mod recognise;
mod spellings;
mod stake_cells;
mod summary;
mod terms;

pub use self::assumptions::ProductAssumptions;
pub use self::positions::{PositionRequest, PositionRow};
pub(crate) use self::recognise::{notice_of_contracts, positions_or_assumptions};
pub use self::summary::{BadRow, Balance, PositionSummary, Tally};
