//! The wording that all faults share.

use crate::store::read::NOT_AN_INTEGER;

/// Checking stops after this many faults.
pub const MOST_FAULTS: usize = 20;

/// A cell as it is stored, for a message.
pub fn shown(cell: u64) -> String {
    match cell {
        NOT_AN_INTEGER => "(not an integer)".to_owned(),
        _ => (cell as i64).to_string(),
    }
}

/// A stored row's address, for a message.
pub fn address(major: u64, minor: u64) -> String {
    format!("{}.{}", shown(major), shown(minor))
}
