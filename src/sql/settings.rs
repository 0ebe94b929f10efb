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
            Remedy::NarrowOrWait => format!("narrow the conditions, or {longer}"),
            Remedy::Narrow | Remedy::NarrowOrDoNotSort => "narrow the conditions".into(),
            Remedy::Bound | Remedy::BoundMultiples | Remedy::BoundSide => {
                "add an upper bound on a side, the perimeter or the area, as in z <= 1000000".into()
            }
            Remedy::FixSplit => "fix t or l as well, or count them with triple_count".into(),
            other => other.to_string(),
        })
    }
}
