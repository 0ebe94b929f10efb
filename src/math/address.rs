//! The address N.n of a primitive triple.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;
use num_traits::Zero;

use super::number::{is_digits, parse_number};
use crate::error::{Error, ErrorKind, Result};
use crate::wording::quoted;

/// A place in the paper's order: the n-th split of N, by ascending t. Addresses sort in that order.
///
/// An address is a pair, not a decimal:
///
/// ```
/// use plimpton::Address;
///
/// let tenth: Address = "1155.10".parse()?;
/// assert_eq!(tenth, Address::new(1155u32, 10u32)?);
/// assert!(tenth > "1155.9".parse()?);
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    pub(crate) major: BigUint,
    pub(crate) minor: BigUint,
}

impl Address {
    /// The address `major`.`minor`. Both count from 1; N may still have fewer than n splits.
    pub fn new(major: impl Into<BigUint>, minor: impl Into<BigUint>) -> Result<Self> {
        let (major, minor) = (major.into(), minor.into());
        if major.is_zero() || minor.is_zero() {
            return Err(ErrorKind::Invalid
                .because("both parts of an address count from 1; the first triple is at 1.1"));
        }
        Ok(Self { major, minor })
    }

    /// The paper's N.
    pub fn major(&self) -> BigUint {
        self.major.clone()
    }

    /// The paper's n.
    pub fn minor(&self) -> BigUint {
        self.minor.clone()
    }
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || {
            ErrorKind::Invalid.because(format!(
                "{} is not an address; write N.n with two whole numbers, like 1640.2",
                quoted(text)
            ))
        };
        let part = |digits: &str| match parse_number(digits) {
            Err(error) if error.kind() == ErrorKind::Invalid => Err(malformed()),
            parsed => parsed,
        };
        match text.trim().split_once('.') {
            // n is plain digits, so that 1.5e3 cannot pass for the address 1.5000.
            Some((major, minor)) if is_digits(minor) => Self::new(part(major)?, part(minor)?),
            _ => Err(malformed()),
        }
    }
}

/// Writes `N.n`.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}
