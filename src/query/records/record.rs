//! One answer to a lookup.

use num_bigint::BigUint;

use crate::error::Result;
use crate::math::address::Address;
use crate::math::int::Int;
use crate::math::triple::Triple;
use crate::query::found::Found;

/// A triple with its primitive's place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(crate) triple: Triple,
    pub(crate) minor: Result<BigUint>,
    pub(crate) stored: bool,
}

impl Record {
    /// The record of a row whose n is known.
    pub(crate) fn of<I: Int>(row: &Found<I>) -> Self {
        Self { triple: row.triple(), minor: Ok(row.minor.to_big()), stored: row.stored }
    }

    pub(crate) fn row(&self) -> Found<BigUint> {
        let minor = self.minor.clone().unwrap_or_default();
        Found { minor, stored: self.stored, ..Found::of(self.triple.clone()) }
    }

    /// The triple itself.
    pub fn triple(&self) -> &Triple {
        &self.triple
    }

    /// The address of its primitive.
    ///
    /// n needs t and l factored. If that could not be done in time, this gives the reason. In a
    /// list, that is the reason for the first record with no address.
    pub fn address(&self) -> Result<Address> {
        Ok(Address { major: self.triple.major(), minor: self.minor.clone()? })
    }

    /// Whether the catalogue holds its primitive.
    pub fn stored(&self) -> bool {
        self.stored
    }
}
