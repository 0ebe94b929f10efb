//! The timeout of a search, which ends one that goes too long with no match.

use std::time::Duration;

use web_time::Instant;

use super::{Clock, Stage};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::remedy::Remedy;

impl Clock {
    /// Lets a search go on for so long past the timeout with no match.
    pub fn allow_grace(&self, grace: Duration) {
        self.stage().grace = grace;
    }

    /// The same, unless it is allowed longer already.
    pub fn extend_grace(&self, grace: Duration) {
        let mut stage = self.stage();
        stage.grace = stage.grace.max(grace);
    }

    /// Does one step of a search. Only such time counts towards its timeout, and so none that the
    /// reader of the rows takes.
    pub fn search_step<T>(&self, step: impl FnOnce() -> T) -> T {
        self.stage().step_began = Some(Instant::now());
        let outcome = step();
        let mut stage = self.stage();
        if let Some(began) = stage.step_began.take() {
            stage.searched += began.elapsed();
        }
        outcome
    }

    /// Notes that a search has met a match, so that the timeout starts anew.
    pub fn note_match(&self) {
        self.stage().searched = Duration::ZERO;
        self.start_row();
    }

    /// A [`check`](Self::check) that also fails if the search has gone too long with no match.
    pub fn check_search(&self) -> Result<()> {
        self.advance_search(0)
    }

    /// The same, after testing so many more rows.
    pub fn advance_search(&self, tested: u64) -> Result<()> {
        self.advance(tested)?;
        if let Some(watcher) = self.watcher.as_ref().filter(|_| tested > 0) {
            watcher(tested)?;
        }
        let Stage { grace, searched, step_began, .. } = *self.stage();
        let allowed = self.timeout.max(limits::LEAST_PATIENCE).saturating_add(grace);
        if searched + step_began.map_or(Duration::ZERO, |began| began.elapsed()) < allowed {
            return Ok(());
        }
        let cause = format!(
            "the search is too wide to finish, and met no further match in {:.0} s, so the answer \
             is incomplete",
            allowed.as_secs_f64()
        );
        Err(ErrorKind::Timeout.because(cause).remedied_by(Remedy::NarrowOrWait))
    }
}
