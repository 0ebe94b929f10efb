//! The one reader of what people type as a question, for every interface. docs/questions.md says what
//! it takes.
//!
//! ```text
//! text ─┬→ place                                    1640.2, ordinal 5937
//!       ├→ constants → sides                        3 4 5, (3, 4, 5), 3² + 4² = 5²
//!       ├→ tokens → terms → phrase ─┬→ triangle     legs 5 and 12
//!       │                           └→ a condition  hypotenuse up to 100
//!       └→ a condition                              z <= 100 and is_prime(x)
//! ```
//!
//! Only [`reader`] knows the order of these. What comes out is a [`Reading`]: reading it neither searches,
//! opens a catalogue nor prints.

mod clause;
mod constants;
mod phrase;
mod place;
mod reader;
pub mod reading;
mod sides;
mod terms;
#[cfg(test)]
mod tests;
mod tokens;
mod triangle;
mod vocabulary;

pub use place::of_euclid;
pub use reader::{is_known_word, read, with_hint_for_phrase};
