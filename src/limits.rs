//! Every stated limit, with its reason. docs/commands.md lists them for users.

use std::time::Duration;

/// The largest N stored or exported. Then z ≤ 2N² + 2N + 1 < 2^63, so every cell fits SQLite.
pub const STORED_MAJOR: u64 = 1_000_000_000;

/// Decimal digits in a typed number. Arithmetic on numbers this long takes milliseconds.
pub const DIGITS: usize = 10_000;

/// Below 2^53 a float has room for every integer.
pub const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

/// Bytes in a condition, which has room for a list of ten thousand numbers.
pub const CONDITION_BYTES: usize = 100_000;

/// Brackets, signs and powers within each other. Each level takes some of a thread's stack.
pub const CONDITION_DEPTH: usize = 40;

/// Decimal digits in any value within a condition: twice those of the area of the longest sides.
pub const VALUE_DIGITS: usize = 4 * DIGITS;

/// Bits in a bound that the planner works out, which has room for any value. One product or quotient
/// of such numbers takes milliseconds.
pub const BOUND_BITS: u64 = 140_000;

/// The discriminant of an equation that is solved, and the reduced forms in its cycle. Those take
/// 10 ms to walk, and each member of a family then has some 2,000 digits more than the last.
pub const DISCRIMINANT_BITS: u64 = 128;
pub const PERIOD: usize = 4000;

/// The largest N with an ordinal. Counting the rows before it takes under a second.
pub const ORDINAL_MAJOR: u64 = 100_000_000_000_000;

/// Ways to split one value that are held at once: 20 distinct primes, fewer in a long number.
pub const SPLITS: u64 = 1 << 20;

/// Rows held in memory to be sorted.
pub const HELD: usize = 2_000_000;

/// Keys in one sort. Each takes some of a thread's stack.
pub const SORT_KEYS: usize = 16;

/// Triples in a random sample, which are held in memory to be put in order.
pub const SAMPLE: u64 = 1_000_000;

/// Rows of a SQL scan that nothing bounds. They take about a second.
pub const ENDLESS_SCAN: u64 = 10_000_000;

/// Bytes of SQL on standard input, which is held in memory.
pub const SQL_BYTES: u64 = 100_000_000;

/// A search estimated to take longer is attempted only if it can stream its answer.
pub const SEARCH_TIME: Duration = Duration::from_secs(600);

/// The default time for factoring numbers above 2^64.
pub const TIMEOUT: Duration = Duration::from_secs(5);

/// The least time an endless search goes on without a match, however short the timeout.
pub const LEAST_PATIENCE: Duration = Duration::from_secs(1);

/// Bytes in a line of text input.
pub const LINE_BYTES: usize = 1 << 20;

/// Bytes in one row of a JSON document, which may itself be of any length.
pub const JSON_ROW_BYTES: usize = 16 << 20;

/// Levels of nesting in JSON input. A list of triples needs two or three.
pub const JSON_DEPTH: u32 = 32;

/// Bytes in a workbook once it is unpacked. Its sheet is held in memory.
pub const WORKBOOK_BYTES: u64 = 64 << 20;

/// The largest k drawn as a k × k lattice. Past it a copy is under 16 pixels wide.
pub const LATTICE_SCALE: u32 = 32;

/// Triples in a plot. They take about two minutes, and no cell's count overflows.
pub const PLOTTED: u64 = 1_000_000_000;

/// The width of a figure in pixels. Under it no text can be read, and over it a plot passes 300 MB.
pub const FIGURE_PIXELS: std::ops::RangeInclusive<u32> = 200..=4096;

/// Problems on a worksheet, which are ten printed pages.
pub const PROBLEMS: u64 = 120;

/// Digits in a side on a worksheet. A longer label does not fit beside its triangle.
pub const WORKSHEET_DIGITS: u32 = 12;

/// Rows in the download of a page's table. A spreadsheet takes few more.
pub const DOWNLOAD_ROWS: u64 = 1_000_000;

/// Its bytes, which are held in memory.
pub const DOWNLOAD_BYTES: u64 = 100_000_000;

/// The columns that a user may choose. SQLite has the same limit.
pub const COLUMNS: usize = 2000;
