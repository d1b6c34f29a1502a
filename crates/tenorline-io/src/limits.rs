//! The limits on input. Whatever is within them is read in under 2 GB of memory, and passing one
//! is an error as soon as it shows.

/// The size of a text file, in bytes: 4 GiB.
pub const FILE_BYTES: u64 = 4 << 30;

/// What a gzip file, or a zip file of Call Reports, may unpack to, in bytes: 4 GiB.
pub const UNPACKED_BYTES: u64 = 4 << 30;

/// The size of a workbook, a zip file or a pipe, which are held in memory, in bytes: 256 MiB.
pub const WORKBOOK_BYTES: u64 = 256 << 20;

/// What a workbook may unpack to, in bytes: 512 MiB.
pub const WORKBOOK_UNPACKED_BYTES: u64 = 512 << 20;

/// The sheets of one workbook.
pub const WORKBOOK_SHEETS: usize = 20_000;

/// The rows of one table, empty ones included.
pub const ROWS: usize = 20_000_000;

/// The length of one row of text, in bytes: 4 MiB.
pub const ROW_BYTES: usize = 4 << 20;

/// The columns of one table, and the series in a long one.
pub const COLUMNS: usize = 50_000;

/// The dates times maturities of one history, and the cells of a sheet or of a table whose dates run across.
pub const CELLS: usize = 20_000_000;

/// The rows times used columns of a [`NumberTable`](crate::NumberTable).
pub const NUMBERS: usize = 100_000_000;

/// The balance sheets, mergers, holders, index returns, shares, quotes or fixings that one call returns.
pub const RECORDS: usize = 1_000_000;

/// The swaps in one file.
pub const SWAPS: usize = 100_000;

/// The bad rows of a position file that are listed whatever their cause. All are counted.
pub const BAD_ROWS: usize = 1000;

/// The length of a name, such as a bank's or a series', in bytes.
pub const NAME_BYTES: usize = 400;
