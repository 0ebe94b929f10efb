//! The passes over an answer that make its plot.

use num_bigint::BigUint;

use super::Plot;
use super::cloud::{Cloud, MOST_DOTS, MOST_LABELS, View};
use crate::clock::{Activity, Report};
use crate::error::{Error, ErrorKind, Result};
use crate::figure::page::Page;
use crate::limits;
use crate::math::rank::minor_of;
use crate::parallel;
use crate::query::found::Batch;
use crate::query::lookup::Lookup;
use crate::query::plan::Plan;
use crate::query::records::matches::Matches;
use crate::query::request::Query;
use crate::remedy::Remedy;
use crate::wording::grouped;

/// About how many triples there will be, unless they are past the limit.
pub fn expected(query: &Query, lookup: &Lookup, plan: &Plan) -> Result<u64> {
    let (most, estimate) = (limits::PLOTTED, plan.expected_rows);
    if estimate < most as f64 / 10.0
        || query.slice.limit.as_ref().is_some_and(|limit| *limit <= most.into())
    {
        return Ok(estimate as u64);
    }
    // Only the search itself can tell how many pass a condition.
    if query.ranges().count() < query.criteria.len() {
        return Ok(0);
    }
    // No estimate is a thousandfold too high, and a count of the whole settles the rest.
    let whole = query.clone().limited_to(None);
    let count =
        (estimate < most as f64 * 1000.0).then(|| lookup.count(&whole)).and_then(Result::ok);
    // With a limit, the plot does not end where the catalogue does.
    let count = count.filter(|count| count.caveat.is_none() || query.slice.limit.is_none());
    let total = count.and_then(|count| count.total.try_into().ok());
    total.filter(|&total| total <= most).ok_or_else(too_many)
}

fn too_many() -> Error {
    let cause = format!("that is past the limit of {} triples in a plot", grouped(limits::PLOTTED));
    ErrorKind::Limit.because(cause).remedied_by(Remedy::Narrow)
}

/// The first pass, over about so many triples, or zero if that is unknown.
pub fn gather(view: View, matches: Matches, expected: u64) -> Result<Cloud> {
    let mut cloud = Cloud::new(view);
    drain(matches, Activity::Plotting, expected, |batch| cloud.add(batch))?;
    Ok(cloud)
}

/// The finished page. It searches again if the first pass could not keep its rows.
pub fn page<'a>(
    plot: Plot,
    lookup: &Lookup,
    search: impl FnOnce() -> Result<Matches<'a>>,
    caveat: Option<&Error>,
) -> Result<Page> {
    let note = caveat.map(|caveat| format!("Incomplete: {}.", caveat.cause()));
    let (cloud, note) = (plot.cloud(), note.as_deref());
    if let Some(kept) = cloud.kept().filter(|_| cloud.count <= MOST_DOTS) {
        let mut rows: Vec<_> = kept.iter().cloned().flat_map(Batch::into_big).collect();
        if cloud.count <= MOST_LABELS {
            // The labels share one timeout, and an n that it does not reach shows as "?".
            let clock = lookup.clock();
            for row in rows.iter_mut().filter(|row| row.minor == BigUint::ZERO) {
                row.minor = minor_of(&row.t, &row.l, &clock).unwrap_or_default();
            }
        }
        return Ok(plot.with_dots(&rows, note));
    }
    let mut density = plot.density();
    let mut shade = |batch: &Batch| cloud.view.each_point(batch, |point| density.add(point));
    match cloud.kept() {
        Some(kept) => kept.iter().for_each(shade),
        None => drain(search()?, Activity::Shading, cloud.count, |batch| shade(&batch))?,
    }
    let failed = |error| ErrorKind::Io.because(format!("cannot make the image: {error}"));
    plot.with_density(density, note).map_err(failed)
}

/// Passes every batch to `take`, on another thread, while the search goes on.
fn drain(
    mut matches: Matches,
    activity: Activity,
    expected: u64,
    mut take: impl FnMut(Batch) + Send,
) -> Result<()> {
    let clock = matches.clock.clone();
    let (batches, mut done) = (std::iter::from_fn(|| matches.next_unranked().transpose()), 0);
    let counted = batches.map(|batch| {
        let batch = batch?;
        done += batch.len() as u64;
        if batch.len() > 0 {
            let total = if expected > 0 { expected.max(done) } else { 0 };
            clock.report(Report { activity, done: done.min(total), total })?;
        }
        if done > limits::PLOTTED { Err(too_many()) } else { Ok(batch) }
    });
    parallel::pipe(counted, std::convert::identity, |batch| {
        take(batch);
        Ok(())
    })
}
