//! Fills SQLite's B-trees from the bottom up, page by page, without SQLite.
//!
//! This follows sections 1.3 to 1.6 and 2.1 of <https://www.sqlite.org/fileformat2.html>. It
//! knows only *index* B-trees, which also hold WITHOUT ROWID tables, and only records of a few
//! integers from 0 to 2^63 − 1, which never need overflow pages.
//!
//! SQLite creates the file with an empty root page for each tree, and closes it. Then each
//! [`TreeWriter`] takes its records in ascending order, appends full pages to the shared
//! [`PageFile`], and ends by writing its top page over the root. A [`Sorter`] orders records that
//! do not fit in memory.

mod file;
mod record;
mod sort;
mod tree;

pub use file::PageFile;
pub use record::footprint;
pub use sort::Sorter;
pub use tree::TreeWriter;

#[cfg(test)]
mod tests;
