//! What is reported. A row that gave no triple is a fault only if it is data. That may depend on
//! the data below it, so it waits for that.

use super::features::Features;
use crate::error::{Error, Result};
use crate::math::triple::Triple;

/// The rows that wait, before they are decided anyway.
const MOST_PENDING: usize = 1000;

/// What a line turned out to be.
pub enum Finding {
    /// The sides of a triple, in any order.
    Sides([u64; 3]),
    Triple(Triple),
    Fault(Error),
    /// A line that was passed over, and as what: a "title", a "comment", a "total" and so on.
    Skipped(&'static str),
    /// A triple that stands beside the line's own, as in a remark or in other columns.
    Aside(Triple),
    /// From this line on, the equation chose these columns.
    Chosen(String),
    /// From this line on, comments are read, as no triple stands outside them.
    InComments,
    /// No more input is ready just now.
    Pause,
}

pub struct Classifier<F> {
    pub report: F,
    pub has_triples: bool,
    /// Whether the last row was data.
    pub is_in_data: bool,
    /// The last row that gave a triple, unless a header has come since.
    above: Option<Features>,
    /// The rows since the last data, each with its fault if it proves to be data.
    pending: Vec<(u64, Features, Error)>,
}

impl<F: FnMut(u64, Finding) -> Result<()>> Classifier<F> {
    pub fn new(report: F) -> Self {
        Self { report, has_triples: false, is_in_data: false, above: None, pending: Vec::new() }
    }

    pub fn take(&mut self, line: u64, features: Features, triple: Result<Triple>) -> Result<()> {
        // Just 1 2 3 may be meant for a triple.
        if triple.is_err()
            && features.counts_from.is_some_and(|first| first == 0 || features.numbers > 3)
        {
            self.start_afresh()?;
            return (self.report)(line, Finding::Skipped("heading"));
        }
        let is_probably_data =
            features.is_probably_data || self.above.is_some_and(|above| features.fills(&above));
        self.is_in_data = features.is_surely_data
            || is_probably_data && self.is_in_data
            || self.above.is_some_and(|above| features.is_like(&above));
        match triple {
            Err(fault) if !self.is_in_data => {
                self.pending.push((line, features, fault));
                if self.pending.len() < MOST_PENDING { Ok(()) } else { self.decide(None, false) }
            }
            triple => {
                self.decide(Some(&features), self.above.is_some())?;
                if triple.is_ok() {
                    (self.above, self.has_triples) = (Some(features), true);
                }
                (self.report)(line, triple.map_or_else(Finding::Fault, Finding::Triple))
            }
        }
    }

    /// Separates the data above from the rows below, as a header does.
    pub fn start_afresh(&mut self) -> Result<()> {
        (self.above, self.is_in_data) = (None, false);
        self.decide(None, false)
    }

    /// Reports on the rows that wait, given the data `below` and whether all stand among data.
    pub fn decide(&mut self, below: Option<&Features>, all_are_among: bool) -> Result<()> {
        let (mut pending, shape) = (self.pending.drain(..), self.above.map(|above| above.shape));
        while let Some((line, features, fault)) = pending.next() {
            let is_among = all_are_among || below.is_some() && pending.len() == 0;
            let finding = match below {
                _ if is_among && features.is_probably_data => Finding::Fault(fault),
                Some(below) if features.is_like(below) => Finding::Fault(fault),
                Some(below) if features.fills(below) => Finding::Skipped("row of units"),
                _ if !features.has_digits && shape != Some(features.shape) => continue,
                _ => Finding::Skipped(if self.has_triples { "remark" } else { "title" }),
            };
            (self.report)(line, finding)?;
        }
        Ok(())
    }
}
