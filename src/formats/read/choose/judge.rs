//! What is reported. A row that gave no triple is a fault only if it is data. That may depend on
//! the data below it, so it waits for that.

use super::look::Look;
use crate::error::{Error, Result};
use crate::math::triple::Triple;

/// The rows that wait, before they are decided anyway.
const MOST_DOUBTS: usize = 1000;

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

pub struct Judge<F> {
    pub report: F,
    pub has_triples: bool,
    /// Whether the last row was data.
    pub is_in_data: bool,
    /// The last row that gave a triple, unless a header has come since.
    above: Option<Look>,
    /// The rows since the last data, each with its fault if it proves to be data.
    doubts: Vec<(u64, Look, Error)>,
}

impl<F: FnMut(u64, Finding) -> Result<()>> Judge<F> {
    pub fn new(report: F) -> Self {
        Self { report, has_triples: false, is_in_data: false, above: None, doubts: Vec::new() }
    }

    pub fn take(&mut self, line: u64, look: Look, triple: Result<Triple>) -> Result<()> {
        // Just 1 2 3 may be meant for a triple.
        if triple.is_err() && look.counts_from.is_some_and(|first| first == 0 || look.numbers > 3) {
            self.start_afresh()?;
            return (self.report)(line, Finding::Skipped("heading"));
        }
        let is_likely = look.is_likely || self.above.is_some_and(|above| look.fills(&above));
        self.is_in_data = look.is_plain
            || is_likely && self.is_in_data
            || self.above.is_some_and(|above| look.is_like(&above));
        match triple {
            Err(fault) if !self.is_in_data => {
                self.doubts.push((line, look, fault));
                if self.doubts.len() < MOST_DOUBTS { Ok(()) } else { self.decide(None, false) }
            }
            triple => {
                self.decide(Some(&look), self.above.is_some())?;
                if triple.is_ok() {
                    (self.above, self.has_triples) = (Some(look), true);
                }
                (self.report)(line, triple.map_or_else(Finding::Fault, Finding::Triple))
            }
        }
    }

    /// Parts the data above from the rows below, as a header does.
    pub fn start_afresh(&mut self) -> Result<()> {
        (self.above, self.is_in_data) = (None, false);
        self.decide(None, false)
    }

    /// Reports on the rows that wait, given the data `below` and whether all stand among data.
    pub fn decide(&mut self, below: Option<&Look>, all_are_among: bool) -> Result<()> {
        let (mut doubts, shape) = (self.doubts.drain(..), self.above.map(|above| above.shape));
        while let Some((line, look, fault)) = doubts.next() {
            let is_among = all_are_among || below.is_some() && doubts.len() == 0;
            let finding = match below {
                _ if is_among && look.is_likely => Finding::Fault(fault),
                Some(below) if look.is_like(below) => Finding::Fault(fault),
                Some(below) if look.fills(below) => Finding::Skipped("row of units"),
                _ if !look.has_digits && shape != Some(look.shape) => continue,
                _ => Finding::Skipped(if self.has_triples { "remark" } else { "title" }),
            };
            (self.report)(line, finding)?;
        }
        Ok(())
    }
}
