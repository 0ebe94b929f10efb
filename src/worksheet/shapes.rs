//! The triples of a worksheet, in as many shapes as possible. Two triples have one *shape*, and so
//! are similar triangles, when they are multiples of one primitive.

use std::collections::HashMap;

use super::Options;
use crate::error::{Error, ErrorKind, Result};
use crate::math::random::Random;
use crate::math::triple::Triple;
use crate::query::lookup::Lookup;
use crate::query::request::Query;
use crate::question::reading::{Search, SearchOrder};
use crate::remedy::Remedy;
use crate::wording::{counted, grouped};

/// While the candidates have too few shapes, so many times as many are taken.
const GROWTH: u64 = 4;

/// No more candidates are taken once there are so many.
const ENOUGH_CANDIDATES: u64 = 100_000;

pub struct Chosen {
    pub triples: Vec<Triple>,
    pub shortage: Option<Error>,
}

/// Some of the triples that match.
struct Candidates {
    /// The triples of each shape, in the order of the answer.
    shapes: Vec<Vec<Triple>>,
    count: u64,
    are_all: bool,
}

/// Draws them at random, or takes the nearest if the search is for an angle.
pub fn choose(
    search: &Search,
    Options { problems, seed, .. }: Options,
    random: &mut Random,
    lookup: &Lookup,
) -> Result<Chosen> {
    let mut query = search.query(&lookup.clock())?;
    let is_nearest_first = matches!(search.order, SearchOrder::NearAngle(_));
    if !is_nearest_first {
        // A phrase and its condition have different orders, and must make the same sheet.
        query.order = None;
    }
    let mut size = problems;
    let mut candidates = loop {
        let query = match is_nearest_first {
            true => query.clone().limit(size),
            false => query.clone().sample(size, seed),
        };
        let candidates = Candidates::of(&query, size, lookup).map_err(without_end)?;
        let has_enough_shapes = candidates.shapes.len() as u64 >= problems;
        if has_enough_shapes || candidates.are_all || size >= ENOUGH_CANDIDATES {
            break candidates;
        }
        size *= GROWTH;
    };
    let remedy = if search.multiples { None } else { Some(Remedy::AllowMultiples) };
    let with_remedy = |cause: String| match remedy {
        Some(remedy) => ErrorKind::NotATriple.because(cause).remedied_by(remedy),
        None => ErrorKind::NotATriple.because(cause + "; widen the question"),
    };
    if candidates.count == 0 {
        return Err(with_remedy("no triple matches, so there is no worksheet".to_owned()));
    }
    let shortage = candidates.shortage(problems).map(with_remedy);

    if !is_nearest_first {
        random.shuffle(&mut candidates.shapes);
    }
    candidates.shapes.iter_mut().for_each(|multiples| random.shuffle(multiples));
    // Every shape has a turn before any has a second.
    let mut triples = Vec::new();
    for turn in 0..problems as usize {
        triples.extend(candidates.shapes.iter().filter_map(|shape| shape.get(turn)).cloned());
    }
    triples.truncate(problems as usize);
    Ok(Chosen { triples, shortage })
}

/// The engine's remedy would be a flag of `find`.
fn without_end(error: Error) -> Error {
    if error.kind() != ErrorKind::Infinite {
        return error;
    }
    ErrorKind::Infinite.because(
        "there may be infinitely many such triples; give the question a bound, as in \"c <= 100\"",
    )
}

impl Candidates {
    /// The answer to a query for at most `size` triples.
    fn of(query: &Query, size: u64, lookup: &Lookup) -> Result<Self> {
        let (mut shapes, mut count) = (Vec::new(), 0);
        let mut place_of_shape = HashMap::new();
        let mut matches = lookup.find(query)?;
        while let Some(batch) = matches.next_unranked()? {
            for row in batch.into_big() {
                let triple = row.triple();
                let place = *place_of_shape.entry((row.t, row.l)).or_insert(shapes.len());
                if place == shapes.len() {
                    shapes.push(Vec::new());
                }
                shapes[place].push(triple);
                count += 1;
            }
        }
        Ok(Self { shapes, count, are_all: count < size })
    }

    /// How they fall short of so many different shapes, if they do.
    fn shortage(&self, problems: u64) -> Option<String> {
        if self.shapes.len() as u64 >= problems {
            return None;
        }
        let (shapes, triples) =
            (counted(self.shapes.len(), "shape"), counted(self.count, "triple"));
        let mut faults = Vec::new();
        if self.count < problems {
            faults.push(format!("the sheet has {}", counted(self.count, "problem")));
        }
        if self.count > self.shapes.len() as u64 {
            faults.push("some of its triangles are similar".to_owned());
        }
        let faults = faults.join(", and ");
        let problems = grouped(problems);
        Some(match self.are_all {
            true => format!(
                "there are too few shapes for {problems} problems: the question gives {triples} in {shapes}. So {faults}"
            ),
            false => format!("{triples} were picked, and they have only {shapes}. So {faults}"),
        })
    }
}
