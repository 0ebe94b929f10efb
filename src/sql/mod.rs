//! SQL over every triple: two virtual tables and five functions.
//!
//! ```sql
//! SELECT x, y FROM all_triples WHERE z = 65;
//! SELECT k, x, y FROM all_multiples WHERE perimeter <= 100 ORDER BY area;
//! SELECT triple_address(4961, 6480, 8161);
//! ```
//!
//! [`table`] has the schema. When SQLite prepares a statement, [`strategy`] says which conditions
//! and which order a scan will take, and prices it. When it runs, [`constraint`] reads the values
//! as SQLite would, and [`scan`] hands them to the query layer. Only [`boundary`] is unsafe.

#[allow(unsafe_code)]
pub mod boundary;
mod constraint;
mod functions;
mod scan;
pub mod settings;
mod strategy;
mod table;
#[cfg(test)]
mod tests;
mod ties;
mod value;
