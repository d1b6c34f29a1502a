//! The limits on input. Each is well above real use, and passing one is refused at once.

/// The size of one file, in bytes: 256 MiB.
pub const FILE_BYTES: u64 = 256 << 20;

/// What one gzip, zip or xlsx file may unpack to, in bytes: 512 MiB.
pub const UNPACKED_BYTES: u64 = 512 << 20;

/// The size of one workbook file, in bytes: 256 MiB.
pub const WORKBOOK_BYTES: u64 = 256 << 20;

/// What one workbook may unpack to, in bytes: 512 MiB.
pub const WORKBOOK_UNPACKED_BYTES: u64 = 512 << 20;

/// The sheets of one workbook.
pub const WORKBOOK_SHEETS: usize = 20_000;

/// The rows of one table.
pub const ROWS: usize = 2_000_000;

/// The columns of one table.
pub const COLUMNS: usize = 50_000;

/// The cells of one table, and the dates times maturities of one history.
pub const CELLS: usize = 20_000_000;
