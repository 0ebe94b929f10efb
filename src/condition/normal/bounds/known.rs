//! One fact about a cell. The rules of narrowing take these, and some give more.

use crate::condition::normal::polynomial::Polynomial;
use crate::math::interval::Interval;

/// A polynomial, and an interval that holds it.
pub struct Known {
    pub polynomial: Polynomial,
    pub values: Interval,
}
