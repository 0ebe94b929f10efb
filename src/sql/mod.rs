//! SQL over every triple: two virtual tables and some functions.
//!
//! ```sql
//! SELECT x, y FROM all_triples WHERE z = 65;
//! SELECT k, x, y FROM all_multiples WHERE perimeter <= 100 ORDER BY area;
//! SELECT x, exact('?1 % 84', area) FROM all_triples('abs(x - y) = 1') LIMIT 40;
//! SELECT triple_address(4961, 6480, 8161);
//! ```
//!
//! [`table`] has the schema. When SQLite prepares a statement, [`strategy`] says which conditions
//! and which order a scan will take, and prices it. When it runs, [`constraint`] reads the values
//! as SQLite would, and [`scan`] hands them to the query layer. Only [`boundary`] is unsafe.
//! Where we run the statement too, [`floats`] tells whether SQLite may have rounded.

#[allow(unsafe_code)]
pub mod boundary;
mod constraint;
pub mod floats;
pub mod functions;
mod handed;
pub mod hints;
mod scan;
pub mod settings;
mod strategy;
pub mod table;
#[cfg(test)]
mod tests;
mod ties;
mod value;
