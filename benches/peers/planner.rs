//! The way that the planner takes, beside each of its other ways.
//!
//! `PLIMPTON_QUESTIONS` sets the number of questions. `PLIMPTON_PEER` names the binary of another
//! release, whose choices are then judged in the same run.

use std::process::Stdio;
use std::time::{Duration, Instant};

use plimpton::ways::{Way, answer_within, each_way};
use plimpton::{BigUint, ErrorKind, Result};

use crate::harness::{Bench, verdict};
use crate::questions::Question;

/// A quicker answer is never a poor one.
const SLOW: Duration = Duration::from_millis(100);

/// An answer that takes longer is taken to time out.
const PATIENCE: Duration = Duration::from_secs(10);

/// A way is worth comparing with a timeout if it takes less.
const QUICK: Duration = Duration::from_secs(1);

/// A choice is poor if it takes so many times as long as the best way.
const POOR: u32 = 10;

/// The time of an answer, or `None` for a refusal or a timeout.
type Timing = Option<Duration>;

#[derive(Default)]
struct Score {
    slow: usize,
    poor: usize,
    unanswered: usize,
}

pub fn choices(bench: &Bench) {
    let count = std::env::var("PLIMPTON_QUESTIONS").map_or(3000, |count| count.parse().unwrap());
    let peer = std::env::var("PLIMPTON_PEER").ok();
    let (mut ours, mut theirs) = (Score::default(), Score::default());
    let (mut random, mut asked) = (fastrand::Rng::with_seed(37), 0);
    while asked < count {
        let question = Question::random(&mut random);
        let (query, goal) = (question.query(), question.goal);
        let (answer, mut own) = timed(|| answer_within(&query, goal, QUICK));
        if answer.as_ref().is_err_and(|error| error.kind() == ErrorKind::Infinite) {
            continue;
        }
        asked += 1;
        if asked % 250 == 0 {
            eprintln!("{asked} questions so far: {} slow, {} poor", ours.slow, ours.poor);
        }
        let time_of_peer =
            |allowed| Some(time_of_binary(bench, peer.as_ref()?, &question, allowed));
        let mut other = time_of_peer(QUICK);
        // Only a way that is ten times quicker than one of those can make it a poor choice.
        let slow =
            [own].into_iter().chain(other).filter(|time| time.is_none_or(|time| time > SLOW));
        let Some(allowed) = slow.map(|time| time.map_or(QUICK, |time| time / POOR)).max() else {
            continue;
        };
        let best = best_way(&question, allowed, answer.ok());
        // It matters how much longer than a second they take only if some way is quicker.
        if best.is_some() {
            own = own.or_else(|| timed(|| answer_within(&query, goal, PATIENCE)).1);
            other = other.map(|time| time.or_else(|| time_of_peer(PATIENCE)?));
        }
        let best_time = best.as_ref().map(|(time, _)| *time);
        if ours.add(own, best_time)
            && let Some((time, words)) = best
        {
            eprintln!("{:?} took {own:.2?}, and {time:.2?} by\n{words}", question.arguments());
        }
        if let Some(other) = other {
            theirs.add(other, best_time);
        }
    }
    ours.report("plimpton", count);
    if let Some(binary) = peer {
        theirs.report(&binary, count);
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> (Result<T>, Timing) {
    let began = Instant::now();
    let outcome = work();
    let time = outcome.is_ok().then(|| began.elapsed());
    (outcome, time)
}

/// The time and the plan of the quickest way, if one takes less than is allowed. Each way that ends is
/// checked against any answer that is known.
fn best_way(
    question: &Question,
    mut allowed: Duration,
    answer: Option<Vec<BigUint>>,
) -> Option<(Duration, String)> {
    let mut best = None;
    for Way { query, words, price, is_firm } in each_way(&question.query(), question.goal).ok()? {
        if is_firm && price > allowed * 30 {
            continue;
        }
        if let (Ok(found), Some(time)) = timed(|| answer_within(&query, question.goal, allowed)) {
            assert!(answer.as_ref().is_none_or(|answer| *answer == found), "{words}");
            if time < allowed {
                (allowed, best) = (time, Some((time, words)));
            }
        }
    }
    best
}

fn time_of_binary(bench: &Bench, binary: &str, question: &Question, allowed: Duration) -> Timing {
    let mut command = bench.command(binary, &["find"]);
    command.args(question.arguments()).stdout(Stdio::null()).stderr(Stdio::null());
    let (began, mut child) = (Instant::now(), command.spawn().unwrap());
    while began.elapsed() < allowed && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    let time = began.elapsed();
    child.kill().unwrap();
    // An empty answer exits with 1.
    matches!(child.wait().unwrap().code(), Some(0 | 1)).then_some(time)
}

impl Score {
    /// Tells whether the choice was a poor one.
    fn add(&mut self, chosen: Timing, best: Timing) -> bool {
        if chosen.is_some_and(|time| time <= SLOW) {
            return false;
        }
        let is_poor = best.is_some_and(|best| chosen.is_none_or(|time| time > best * POOR));
        self.slow += 1;
        self.poor += usize::from(is_poor);
        self.unanswered += usize::from(is_poor && chosen.is_none());
        is_poor
    }

    fn report(&self, who: &str, count: usize) {
        let Self { slow, poor, unanswered } = *self;
        println!(
            "| {who}: of {count} questions, {slow} take over 0.1 s; ten times their best way | {poor} \
             | | | | < 1 in 1,000 | {} |",
            verdict(poor * 1000 < count)
        );
        println!(
            "| {who}: of those, unanswered though a way takes under 1 s | {unanswered} | | | | 0 | {} |",
            verdict(unanswered == 0)
        );
    }
}
