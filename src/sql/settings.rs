//! What one connection may spend on a number, and its remedies in terms of SQL.

use std::time::Duration;

use crate::error::{Error, Result};
use crate::limits;
use crate::math::number::parse_seconds;
use crate::remedy::Remedy;

const VARIABLE: &str = "PLIMPTON_TIMEOUT";

#[derive(Clone, Copy)]
pub struct Settings {
    pub timeout: Duration,
    /// The name by which the user sets the timeout.
    pub timeout_name: &'static str,
}

impl Settings {
    /// The settings of the loadable extension.
    pub fn from_environment() -> Result<Self> {
        let timeout = match std::env::var_os(VARIABLE).filter(|text| !text.is_empty()) {
            Some(text) => parse_seconds(&text.to_string_lossy())
                .map_err(|error| error.within(format_args!("{VARIABLE}: ")))?,
            None => limits::TIMEOUT,
        };
        Ok(Self { timeout, timeout_name: "the environment variable PLIMPTON_TIMEOUT" })
    }

    /// The error's cause, and its remedy for someone who writes SQL.
    pub fn worded(&self, error: &Error) -> String {
        let longer = format!("allow more seconds with {}", self.timeout_name);
        error.worded(|remedy| match remedy {
            Remedy::LongerTimeout => longer,
            Remedy::NarrowOrWait => format!("narrow the WHERE clause, or {longer}"),
            Remedy::Narrow => "narrow the WHERE clause".into(),
            Remedy::NarrowOrDoNotSort => "narrow the WHERE clause, or change the ORDER BY".into(),
            Remedy::Bound => "give a side, perimeter, area or major an upper bound, as in \
                WHERE z <= 1000000, or use LIMIT with an ascending ORDER BY of a column"
                .into(),
            Remedy::BoundMultiples => "give a side, perimeter or area an upper bound, as in \
                WHERE z <= 1000000, or bound both major and k, or use LIMIT"
                .into(),
            Remedy::FixSplit => "fix t or l as well, or leave minor out of the query".into(),
            other => other.to_string(),
        })
    }
}
