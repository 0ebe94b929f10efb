//! Watches the running way of a choice, and gives its reserves their trials.
//!
//! The rules are in `plan/choice.rs`. A trial is run from within a poll of the running way's clock. So
//! that way is never paused or started again, however long its steps are, and it needs no code for this.
//!
//! **Invariant.** Beside the running way, only one reserve is ever in memory.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::math::int::Int;
use crate::query::plan::choice::{Aim, Choice, History, PATIENCE, Progress, Reserve, Trial, Way};
use crate::query::plan::planner::Planner;

/// The time between two looks at whether a trial is due.
const LOOK_EVERY: Duration = Duration::from_millis(1);

/// Runs a way from its start: to its end, or until it has found so many rows.
type Attempt<W, T> = Box<dyn Fn(&W, Option<BigUint>, &Planner) -> Result<T> + Send + Sync>;

pub struct Supervisor<W, T> {
    /// The clock of the whole choice, which this does not watch.
    clock: Clock,
    choice: Arc<Choice<W>>,
    attempt: Attempt<W, T>,
    /// A trial holds this lock, and other threads of the running way go on meanwhile.
    state: Mutex<State<W, T>>,
    /// What those threads need without it. The time is in nanoseconds.
    rows_tested: AtomicU64,
    next_look: AtomicU64,
    is_overtaken: AtomicBool,
}

struct State<W, T> {
    /// The way that has taken over from the first, if one has.
    running: Option<W>,
    progress: Progress,
    rows_given: BigUint,
    /// Up to when the running way's time has been added up.
    counted_until: Duration,
    /// `None` until a trial may be due, as mostly none ever is.
    reserves: Option<Vec<Waiting<W>>>,
    successor: Option<Successor<W, T>>,
}

struct Waiting<W> {
    way: W,
    history: History,
}

/// The way that takes over, and what its trial gave.
pub struct Successor<W, T> {
    pub way: W,
    pub outcome: T,
}

pub enum Step<R, W, T> {
    Done(R),
    GivenUp(Successor<W, T>),
}

impl<W: Way, T: Send + 'static> Supervisor<W, T> {
    pub fn new(choice: &Arc<Choice<W>>, clock: &Clock, attempt: Attempt<W, T>) -> Arc<Self> {
        let state = State {
            running: None,
            progress: Progress { estimate: choice.first.estimate(), ..Progress::default() },
            rows_given: BigUint::ZERO,
            counted_until: Duration::ZERO,
            reserves: None,
            successor: None,
        };
        Arc::new(Self {
            clock: clock.clone(),
            choice: Arc::clone(choice),
            attempt,
            state: Mutex::new(state),
            rows_tested: AtomicU64::new(0),
            next_look: AtomicU64::new(0),
            is_overtaken: AtomicBool::new(false),
        })
    }

    /// The planner that the running way has to run with.
    pub fn planner(self: &Arc<Self>) -> Planner<'static> {
        let supervisor = Arc::clone(self);
        Planner::of_formulas(self.clock.watched_by(move |tested| supervisor.poll(tested)))
    }

    /// Does some of the running way's work, which has given so many rows before.
    pub fn step<R>(
        &self,
        rows_given: &BigUint,
        work: impl FnOnce() -> Result<R>,
    ) -> Result<Step<R, W, T>> {
        let mut state = self.state();
        state.counted_until = self.clock.now();
        state.rows_given.clone_from(rows_given);
        drop(state);
        let outcome = work();
        let mut state = self.state();
        self.update(&mut state);
        if state.successor.is_none()
            && let Err(error) = &outcome
            && matches!(error.kind(), ErrorKind::Limit | ErrorKind::Timeout)
        {
            let timeout = self.clock.timeout();
            self.try_reserves(&mut state, |progress, Waiting { way, history }| {
                progress.last_resort(&way.estimate(), *history, timeout)
            })?;
            return match state.successor.take() {
                Some(successor) => Ok(self.hand_over(&mut state, successor)),
                None => outcome.map(Step::Done),
            };
        }
        // Rows that the way found just as it was overtaken are dropped: its successor finds them again.
        let Some(successor) = state.successor.take() else { return outcome.map(Step::Done) };
        let way = state.running.take().unwrap_or_else(|| self.choice.first.clone());
        let history = History { longest: state.progress.spent, ..History::default() };
        let overtaken = Waiting { way, history };
        state.reserves.get_or_insert_default().push(overtaken);
        Ok(self.hand_over(&mut state, successor))
    }

    fn hand_over<R>(&self, state: &mut State<W, T>, successor: Successor<W, T>) -> Step<R, W, T> {
        state.running = Some(successor.way.clone());
        state.progress = Progress { estimate: successor.way.estimate(), ..Progress::default() };
        self.rows_tested.store(0, Relaxed);
        self.is_overtaken.store(false, Relaxed);
        self.clock.note_match();
        Step::GivenUp(successor)
    }

    fn state(&self) -> MutexGuard<'_, State<W, T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn update(&self, state: &mut State<W, T>) {
        let now = self.clock.now();
        state.progress.spent += now.saturating_sub(state.counted_until);
        state.counted_until = now;
        state.progress.rows_given = state.rows_given.rough();
        state.progress.rows_tested = self.rows_tested.load(Relaxed) as f64;
    }

    /// Runs any trials that are due, and fails once the running way has been overtaken.
    fn poll(&self, tested: u64) -> Result<()> {
        if tested > 0 {
            self.rows_tested.fetch_add(tested, Relaxed);
        }
        if self.clock.now().as_nanos() as u64 >= self.next_look.load(Relaxed)
            && let Ok(mut state) = self.state.try_lock()
            && state.successor.is_none()
        {
            self.update(&mut state);
            if state.progress.spent >= PATIENCE {
                self.try_reserves(&mut state, |progress, Waiting { way, history }| {
                    progress.next_trial(&way.estimate(), *history)
                })?;
            }
            state.counted_until = self.clock.now();
            self.next_look.store((state.counted_until + LOOK_EVERY).as_nanos() as u64, Relaxed);
        }
        if self.is_overtaken.load(Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Gives each reserve the trial that a rule allows it, until one succeeds. Those whose last trial
    /// was the shortest go first.
    fn try_reserves(
        &self,
        state: &mut State<W, T>,
        rule: impl Fn(&Progress, &Waiting<W>) -> Option<Trial>,
    ) -> Result<()> {
        let reserves = state.reserves.get_or_insert_with(|| self.planned_reserves());
        reserves.sort_by_key(|reserve| reserve.history.longest);
        for (index, reserve) in reserves.iter_mut().enumerate() {
            let Some(trial) = rule(&state.progress, reserve) else { continue };
            let began = self.clock.now();
            let planner = Planner::of_formulas(self.clock.for_trial(trial.length));
            let rows = self.rows_to_find(trial.aim, &state.rows_given);
            if let Ok(outcome) = (self.attempt)(&reserve.way, rows, &planner) {
                state.successor = Some(Successor { way: reserves.remove(index).way, outcome });
                self.is_overtaken.store(true, Relaxed);
                break;
            }
            // The failure of a trial is only its own, unless the whole choice has been stopped.
            self.clock.check()?;
            reserve.history.longest = trial.length;
            if trial.is_against_estimate {
                state.progress.spent_against_estimates += self.clock.now().saturating_sub(began);
            } else {
                reserve.history.on_estimate += 1;
            }
        }
        Ok(())
    }

    fn rows_to_find(&self, aim: Aim, given: &BigUint) -> Option<BigUint> {
        match aim {
            Aim::Overtake => Some(given.next()),
            Aim::Finish => self.choice.wanted.map(|wanted| given.next().max(wanted.into())),
        }
    }

    /// The reserves, but for any that cannot be planned.
    fn planned_reserves(&self) -> Vec<Waiting<W>> {
        let planner = Planner::of_formulas(self.clock.for_trial(Duration::MAX));
        let planned = self.choice.reserves.iter().filter_map(|reserve| match reserve {
            Reserve::Planned(way) => Some(way.clone()),
            Reserve::Unplanned(way) => (way.plan)(&planner).ok()?,
        });
        planned.map(|way| Waiting { way, history: History::default() }).collect()
    }
}
