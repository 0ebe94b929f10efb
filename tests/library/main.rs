//! The public interface against plainer algorithms and published values.

mod euclid;
mod find;
mod large;
mod order;
