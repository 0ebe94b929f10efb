//! The rows of a choice: from its first way, and then from any that takes over.
//!
//! **Invariant.** Every way has the same rows in the same order. One that takes over passes over as
//! many as have been given, so none is lost or given twice.

use std::sync::Arc;

use num_bigint::BigUint;

use super::supervisor::{Step, Successor, Supervisor};
use super::{GRACE, Operator, open, pass_over};
use crate::clock::{Activity, Clock, Length};
use crate::error::Result;
use crate::query::access::search::Frontier;
use crate::query::found::Batch;
use crate::query::plan::choice::{Choice, Way};
use crate::query::plan::planner::Planner;
use crate::query::plan::tree::Listing;

pub struct Takeover {
    supervisor: Arc<Supervisor<Listing, ()>>,
    clock: Clock,
    running: Running,
    given: BigUint,
    /// The rows given before that the running way has yet to pass over.
    repeated: BigUint,
}

struct Running {
    way: Listing,
    /// `None` before its first step, as even its start may be slow.
    rows: Option<Box<dyn Operator>>,
}

/// What one step gave.
enum Pulled<R> {
    Rows(R),
    NoneYet,
    End,
}

impl Takeover {
    pub fn new(choice: &Arc<Choice<Listing>>, clock: &Clock) -> Self {
        let attempt = |way: &Listing, rows: Option<BigUint>, planner: &Planner| {
            pass_over(&mut *open(way, planner)?, rows.as_ref(), &mut BigUint::default())
        };
        Self {
            supervisor: Supervisor::new(choice, clock, Box::new(attempt)),
            clock: clock.clone(),
            running: Running { way: choice.first.clone(), rows: None },
            given: BigUint::ZERO,
            repeated: BigUint::ZERO,
        }
    }

    fn step<R>(
        &mut self,
        pull: impl FnOnce(&mut dyn Operator) -> Result<Option<R>>,
    ) -> Result<Pulled<R>> {
        let Self { supervisor, running, given, repeated, .. } = self;
        let step = supervisor.step(given, || {
            let rows = match &mut running.rows {
                Some(rows) => rows,
                none => none.insert(open(&running.way, &supervisor.planner())?),
            };
            if *repeated == BigUint::ZERO {
                return Ok(pull(&mut **rows)?.map_or(Pulled::End, Pulled::Rows));
            }
            let Some(passed) = rows.skip(Some(repeated))? else { return Ok(Pulled::End) };
            *repeated -= passed;
            Ok(Pulled::NoneYet)
        })?;
        match step {
            Step::Done(pulled) => Ok(pulled),
            Step::GivenUp(Successor { way, .. }) => {
                self.clock.begin(Activity::Searching, Length::Unknown);
                self.clock.extend_grace(way.estimate().time_to_end().unwrap_or_default() * GRACE);
                (self.running, self.repeated) = (Running { way, rows: None }, self.given.clone());
                #[cfg(test)]
                tests::note_takeover(&self.given);
                Ok(Pulled::NoneYet)
            }
        }
    }
}

impl Operator for Takeover {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        Ok(match self.step(|rows| rows.next_batch(most))? {
            Pulled::Rows(batch) => {
                self.given += batch.len();
                Some(batch)
            }
            Pulled::NoneYet => Some(Batch::EMPTY),
            Pulled::End => None,
        })
    }

    fn skip(&mut self, most: Option<&BigUint>) -> Result<Option<BigUint>> {
        Ok(match self.step(|rows| rows.skip(most))? {
            Pulled::Rows(passed) => {
                self.given += &passed;
                Some(passed)
            }
            Pulled::NoneYet => Some(BigUint::ZERO),
            Pulled::End => None,
        })
    }

    fn frontier(&self) -> Frontier {
        self.running.rows.as_ref().map_or_else(Frontier::new, |rows| rows.frontier())
    }
}

#[cfg(test)]
pub mod tests {
    use std::cell::Cell;

    use num_bigint::BigUint;

    thread_local! {
        /// The takeovers on this thread that came after some rows had been given.
        pub static MIDWAY: Cell<usize> = const { Cell::new(0) };
    }

    pub fn note_takeover(given: &BigUint) {
        MIDWAY.set(MIDWAY.get() + usize::from(*given > BigUint::ZERO));
    }
}
