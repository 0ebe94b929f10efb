//! The third stage: the sides in each row. docs/input-files.md gives the rules and their order.
//!
//! The [`tokeniser`] finds a row's numbers. A *reading* makes triples of them: by the [`columns`]
//! that a [`header`] names, from the row [`alone`], or from a [`block`] of like rows. No reading
//! knows another, and only the [`chooser`] knows their order. Of a row that none explains, the
//! [`classifier`] decides by its [`features`] whether it is a fault or no data. Before all this, rows
//! with one side each are joined into a [`record`].

mod alone;
mod block;
mod chooser;
mod classifier;
pub mod columns;
mod features;
mod header;
mod only;
mod record;
mod tokeniser;

pub use chooser::Chooser;
pub use classifier::Finding;
pub use only::only_triple;
pub use tokeniser::numerals;
