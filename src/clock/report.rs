//! What a clock tells its listener of the work.

use std::time::Duration;

/// What the work is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Activity {
    #[default]
    Searching,
    /// A search that shows nothing until it has visited every candidate.
    VisitingAll,
    Counting,
    Skipping,
    Sampling,
    Factoring,
    Plotting,
    Shading,
    Exporting,
}

impl Activity {
    pub fn words(self) -> &'static str {
        match self {
            Self::Searching | Self::VisitingAll => "searching",
            Self::Counting => "counting",
            Self::Skipping => "skipping",
            Self::Sampling => "drawing the sample",
            Self::Factoring => "factoring, until the timeout",
            Self::Plotting => "finding the points",
            Self::Shading => "shading",
            Self::Exporting => "exporting",
        }
    }
}

/// How long an activity is expected to be.
#[derive(Clone, Copy, Debug, Default)]
pub enum Length {
    #[default]
    Unknown,
    Steps(u64),
    Time(Duration),
}

/// `done` of `total` steps are finished. A total of zero is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    pub activity: Activity,
    pub done: u64,
    pub total: u64,
}

/// A time as the steps of a report.
pub fn milliseconds(time: Duration) -> u64 {
    time.as_millis().try_into().unwrap_or(u64::MAX)
}
