//! The public interface against plainer algorithms and published values.

mod angles;
mod bounds;
mod conditions;
mod edges;
mod equations;
mod euclid;
mod find;
mod large;
mod one_value;
mod order;
mod plain;
mod rounding;
mod slices;
