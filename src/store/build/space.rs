//! Refusing at the start a build that cannot fit on the disk.

use std::path::Path;

use super::job::Job;
use super::load_bulk;
use super::request::Build;
use crate::draft::folder;
use crate::error::{ErrorKind, Result};
use crate::math::row::{Column, Row};
use crate::math::sieve::Sieve;
use crate::store::btree::footprint;
use crate::wording::{bytes, counted};

/// Row sizes are sampled at this many places in the range, for this many N at each.
const SAMPLES: u64 = 16;

pub fn check(build: &Build, job: &Job, path: &Path) -> Result<()> {
    // Some file systems do not say; a full disk is then caught when a write fails.
    let Ok(free) = fs4::available_space(folder(path)) else { return Ok(()) };
    let sorting = load_bulk::spilled_bytes(build, job);
    let needed = estimated_size(job) + sorting;
    if needed <= free {
        return Ok(());
    }
    let also = if sorting > 0 { " and to sort them" } else { "" };
    Err(ErrorKind::NoSpace.because(format!(
        "this build needs about {} of free space, to write a new file of {}{also}, but the disk \
         of {} has {}; ask for a smaller range, fewer indexes (--index) or another disk",
        bytes(needed),
        counted(job.outcome.coverage.row_count, "row"),
        build.path.display(),
        bytes(free)
    )))
}

/// The size of the finished file, a few percent low.
pub fn estimated_size(job: &Job) -> u64 {
    let (coverage, indexes) = (&job.outcome.coverage, &job.outcome.indexes);
    let (from, to) = coverage.majors().into_inner();
    let starts = (0..SAMPLES).map(|i| from + (to - from) * (2 * i + 1) / (2 * SAMPLES));
    let sample = starts.flat_map(|start| Sieve::new(start..=to.min(start + SAMPLES)));
    let (rows, size) = sample.map(Row).fold((0, 0), |(rows, size), row| {
        let entry = |&column: &Column| footprint(&[row.get(column), row.0.major, row.0.minor]);
        (rows + 1, size + footprint(&row.cells()) + indexes.iter().map(entry).sum::<u64>())
    });
    coverage.row_count * size / rows
}
