//! Refusing at the start a build that cannot fit on the disk.

use std::env;
use std::path::{Path, PathBuf};

use super::job::Job;
use super::request::Build;
use super::route::Route;
use super::{load_bulk, load_sql};
use crate::draft::folder;
use crate::error::{ErrorKind, Result};
use crate::math::row::{Column, Row};
use crate::math::split_sieve::SplitSieve;
use crate::remedy::Remedy;
use crate::store::btree::footprint;
use crate::store::coverage::Coverage;
use crate::wording::{bytes, listed};

/// Row sizes are sampled at this many places in the range, for this many N at each.
const SAMPLES: u64 = 16;

/// What SQLite's sorter writes for one index entry, at most.
const SORTED_ENTRY_BYTES: u64 = 24;

/// The file that is to change.
#[derive(Clone, Copy)]
pub struct Existing {
    /// With the user's tables.
    pub size: u64,
    pub is_wal: bool,
}

/// A use of the disk that holds a folder.
#[derive(Debug)]
pub struct Need {
    pub folder: PathBuf,
    pub bytes: u64,
    pub purpose: &'static str,
}

pub fn check(
    build: &Build,
    job: &Job,
    route: Route,
    existing: Option<Existing>,
    target: &Path,
) -> Result<()> {
    let needs = needs(build, job, route, existing, folder(target));
    for Need { folder, .. } in &needs {
        // Some file systems do not say; a full disk is then caught when a write fails.
        let Ok(free) = fs4::available_space(folder) else { continue };
        let here = || needs.iter().filter(|need| is_same_disk(&need.folder, folder));
        let needed = here().map(|need| need.bytes).sum();
        if needed > free {
            let parts = here().map(|need| format!("{} for {}", bytes(need.bytes), need.purpose));
            let cause = format!(
                "this build needs about {} of free space ({}), but the disk of {} has {}",
                bytes(needed),
                listed(parts),
                std::path::absolute(folder).as_deref().unwrap_or(folder).display(),
                bytes(free)
            );
            return Err(ErrorKind::NoSpace.because(cause).remedied_by(Remedy::SmallerBuild));
        }
    }
    Ok(())
}

pub fn needs(
    build: &Build,
    job: &Job,
    route: Route,
    existing: Option<Existing>,
    beside: &Path,
) -> Vec<Need> {
    let outcome = &job.outcome;
    let (rows, ours) =
        (outcome.coverage.row_count, estimated_size(&outcome.coverage, &outcome.indexes));
    let old = existing.map_or(0, |file| file.size);
    let new = match route {
        Route::Bulk | Route::Sql => ours,
        Route::SqlOnCopy | Route::Salvage | Route::InPlace => {
            let mut kept = outcome.indexes.clone();
            kept.retain(|column| !outcome.indexes_added.contains(column));
            let held =
                estimated_size(&outcome.coverage, &kept) / rows * (rows - outcome.rows_added);
            // A repair writes into the pages that it frees.
            if build.repair { old.max(ours) } else { old + ours - held }
        }
    };
    // A rollback journal holds the old text of each page that changes, and a log the new.
    let whole = existing.map_or(0, |file| if file.is_wal { new } else { old });
    let to_sort = if route == Route::Bulk { &[] } else { load_sql::indexes_to_make(job) };
    let journal = match route {
        Route::InPlace if to_sort.is_empty() => {
            let pages = outcome.rows_added * (1 + outcome.indexes.len() as u64);
            whole.min(pages * u64::from(build.settings.page_size))
        }
        _ => whole,
    };
    let (sorts_folder, sorts) = match route {
        Route::Bulk => (beside.to_owned(), load_bulk::spilled_bytes(build, job)),
        _ if to_sort.is_empty() => (beside.to_owned(), 0),
        _ => (sqlite_temporary_folder(), rows * SORTED_ENTRY_BYTES),
    };
    let need = |bytes, purpose| Need { folder: beside.to_owned(), bytes, purpose };
    let has_draft = existing.is_some() && route != Route::InPlace;
    let needs = [
        need(new.saturating_sub(old), "the new rows"),
        need(if has_draft { new } else { 0 }, "a temporary copy"),
        need(if route == Route::Salvage { old } else { 0 }, "a second temporary copy"),
        need(journal, "the journal"),
        Need { folder: sorts_folder, bytes: sorts, purpose: "sorting" },
    ];
    needs.into_iter().filter(|need| need.bytes > 0).collect()
}

/// Where SQLite's sorts spill, by section 5 of <https://www.sqlite.org/tempfiles.html>.
fn sqlite_temporary_folder() -> PathBuf {
    let named = ["SQLITE_TMPDIR", "TMPDIR"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    let mut folders = named.chain(["/var/tmp", "/usr/tmp", "/tmp"].map(PathBuf::from));
    let usable = folders.find(|folder| cfg!(unix) && tempfile::tempfile_in(folder).is_ok());
    usable.unwrap_or_else(env::temp_dir)
}

#[cfg(unix)]
fn is_same_disk(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let device = |folder: &Path| folder.metadata().map(|folder| folder.dev()).ok();
    device(a) == device(b)
}

#[cfg(not(unix))]
fn is_same_disk(a: &Path, b: &Path) -> bool {
    let drive = |folder: &Path| Some(folder.canonicalize().ok()?.iter().next()?.to_owned());
    drive(a) == drive(b)
}

/// The size of these rows and indexes, a few percent low.
pub fn estimated_size(coverage: &Coverage, indexes: &[Column]) -> u64 {
    let (from, to) = coverage.majors().into_inner();
    let starts = (0..SAMPLES).map(|i| from + (to - from) * (2 * i + 1) / (2 * SAMPLES));
    let sample = starts.flat_map(|start| SplitSieve::new(start..=to.min(start + SAMPLES)));
    let (rows, size) = sample.map(Row).fold((0, 0), |(rows, size), row| {
        let entry = |&column: &Column| footprint(&[row.get(column), row.0.major, row.0.minor]);
        (rows + 1, size + footprint(&row.cells()) + indexes.iter().map(entry).sum::<u64>())
    });
    coverage.row_count * size / rows
}
