//! Progress reports from a build, and the way to cancel it.

use std::ops::ControlFlow;
use std::sync::Arc;

/// A report from a running [`Build`](crate::Build). Later releases may add variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Another build, or another program's transaction, holds the file, and this build waits.
    Waiting,
    /// `done` of `total` steps are finished.
    #[non_exhaustive]
    Working {
        /// The steps finished.
        done: u64,
        /// The steps in all.
        total: u64,
    },
}

/// Receives reports, from any thread, and answers whether to go on.
pub type Observer = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// An observer that always goes on.
pub fn unobserved() -> Observer {
    Arc::new(|_| ControlFlow::Continue(()))
}
