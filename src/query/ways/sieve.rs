//! The ways that test whole rows, from the sieve or from the catalogue.

use super::factor::Factoring;
use super::{Search, Workspace};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::sieve::{LARGEST_MAJOR, Sieve, Split};
use crate::math::span::Span;
use crate::store::read::Scan;

fn offer(split: Split, workspace: &mut Workspace) {
    let minor = split.minor.into();
    if workspace.filter.minor.contains(&minor) {
        workspace.offer(split.t.into(), split.l.into(), Some(minor));
    }
}

/// Sieves a range of N as far as sieving pays, and factors each N after that.
pub struct Sieving {
    sieve: Sieve,
    beyond: Factoring,
}

impl Sieving {
    pub fn new(majors: &Span) -> Self {
        let (first, last) = majors.words().into_inner();
        let beyond = Span::new((LARGEST_MAJOR + 1).into(), majors.high.clone());
        let sieve = Sieve::new(first..=last.min(LARGEST_MAJOR));
        Self { sieve, beyond: Factoring::new(Field::Major, &beyond) }
    }
}

impl Search for Sieving {
    fn step(&mut self, workspace: &mut Workspace) -> Result<bool> {
        match self.sieve.next() {
            Some(split) => offer(split, workspace),
            None => return self.beyond.step(workspace),
        }
        Ok(true)
    }
}

impl Search for Scan<'_> {
    fn step(&mut self, workspace: &mut Workspace) -> Result<bool> {
        Ok(self.next().transpose()?.map(|row| offer(row.0, workspace)).is_some())
    }
}
