//! What a plan, or a part of one, is expected to take.

use std::time::Duration;

use crate::limits;

#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    /// Nanoseconds for the rows that will probably be read. Plans are compared by this.
    pub price: f64,
    /// Nanoseconds for all the rows, or for the first stretch of them if they may have no end.
    pub whole: f64,
    pub is_endless: bool,
    /// Whether the price is that of work which must all be done, like sieving a whole range, and so
    /// cannot be far too high.
    pub is_firm: bool,
    /// The time before any output, unless the answer streams.
    pub time_to_first_row: Option<Duration>,
    /// Whether that time goes on visiting every candidate.
    pub visits_all_first: bool,
    /// The rows that will be put to a test, in the time of `whole`.
    pub tested_rows: f64,
}

impl Estimate {
    pub fn is_too_long(&self) -> bool {
        self.time_to_first_row.is_some_and(|wait| wait > limits::SEARCH_TIME)
    }

    /// The time for all the rows, if that is within the limit.
    pub fn time_to_end(&self) -> Option<Duration> {
        Some(duration(self.whole)).filter(|time| !self.is_endless && *time <= limits::SEARCH_TIME)
    }
}

impl std::iter::Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(estimates: I) -> Self {
        estimates.fold(Self::default(), |all, one| Self {
            price: all.price + one.price,
            whole: all.whole + one.whole,
            is_endless: all.is_endless || one.is_endless,
            is_firm: if all.price > one.price { all.is_firm } else { one.is_firm },
            time_to_first_row: match (all.time_to_first_row, one.time_to_first_row) {
                (Some(first), Some(second)) => Some(first.saturating_add(second)),
                (first, second) => first.or(second),
            },
            visits_all_first: all.visits_all_first || one.visits_all_first,
            tested_rows: all.tested_rows + one.tested_rows,
        })
    }
}

/// So many nanoseconds, or some 600 years if they are more.
pub fn duration(nanoseconds: f64) -> Duration {
    Duration::from_nanos(nanoseconds as u64)
}

/// The refusal of some work whose estimate is past the limit.
pub fn too_long(work: &str) -> String {
    let minutes = limits::SEARCH_TIME.as_secs() / 60;
    format!("{work} would take longer than the limit of {minutes} minutes")
}
