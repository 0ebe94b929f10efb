//! Primitive Pythagorean triples in the order of N. V. Aleshkevich's paper "Constructive
//! representation of primitive Pythagorean triples", exact at any size.
//!
//! Each primitive triple comes from one *split* of a number N = t·l, with l odd and gcd(t, l) = 1:
//!
//! ```text
//! S = 2N     x = S + l²     y = S + 2t²     z = S + 2t² + l²
//! ```
//!
//! Its *address* is N.n, where n ranks t among the splits of N.
//!
//! ```
//! use plimpton::{Field, Lookup, Query};
//!
//! for record in Lookup::new().find(&Query::new().equal(Field::Z, 65u32))? {
//!     let record = record?;
//!     println!("{} is at {}", record.triple(), record.address()?);
//! }
//! # Ok::<(), plimpton::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | take one triple apart | [`Triple`], [`Gnomon`], [`Address`], [`TreePath`] |
//! | list a range of N, fast | [`Rows`] |
//! | find, place and count triples | [`Lookup`], [`Query`] |
//! | calculate with one, exactly | [`Expression`] |
//! | keep them in a SQLite file | [`Build`], [`Catalogue`], [`verify`] |
//!
//! The default features, `cli`, `parquet`, `png`, `render` and `sql`, serve only the `plimpton` command and
//! the SQLite extension. Leave them out with `default-features = false`.

// Some helpers serve only the command line. The build with every feature reports true dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod clock;
mod condition;
#[cfg(not(target_family = "wasm"))]
mod draft;
mod error;
mod expression;
#[cfg(feature = "render")]
mod figure;
#[cfg(feature = "render")]
mod formats;
mod limits;
mod math;
#[cfg(feature = "render")]
mod named;
#[cfg(feature = "render")]
mod pages;
mod parallel;
mod progress;
#[cfg(feature = "python")]
mod python;
mod query;
#[cfg(feature = "render")]
mod question;
mod remedy;
#[cfg(feature = "sql")]
mod sql;
#[cfg_attr(target_family = "wasm", path = "no_store.rs")]
mod store;
mod wording;
#[cfg(feature = "render")]
mod worksheet;

/// The integers of any size that this crate takes and gives, from `num-bigint` 0.4.
#[doc(no_inline)]
pub use num_bigint::BigUint;

/// The exact fractions that an [`Expression`] gives, from `num-rational` 0.4.
#[doc(no_inline)]
pub use num_rational::BigRational;

/// The entry point of the binary. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;

/// The contents of Python's native module. It is not part of the library's interface.
#[cfg(feature = "python")]
#[doc(hidden)]
pub use python::fill as fill_python_module;

/// What the single HTML file calls. It is not part of the library's interface.
#[cfg(feature = "render")]
#[doc(hidden)]
pub use pages::one_file;

/// Each way to answer a query, for the benchmarks. It is not part of the library's interface.
#[doc(hidden)]
pub use query::ways;

pub use error::{Error, ErrorKind, Result};
pub use expression::Expression;
pub use math::address::Address;
pub use math::field::Field;
pub use math::gnomon::Gnomon;
pub use math::row::{Column, Row, Rows};
pub use math::tree::TreePath;
pub use math::triple::Triple;
pub use progress::Progress;
pub use query::lookup::Lookup;
pub use query::records::matches::{Count, Matches};
pub use query::records::record::Record;
pub use query::request::{Query, Source};
#[cfg(not(target_family = "wasm"))]
pub use store::{
    build::{Build, Built, Loader},
    catalogue::Catalogue,
    coverage::Coverage,
    verify::{Verdict, verify},
};
