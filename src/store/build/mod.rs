//! Building and extending a catalogue.
//!
//! The file in place is never written. Every build makes a draft beside it, from nothing or from a
//! copy, and renames the finished draft over it. So a crash at any moment leaves one whole file.

mod job;
mod load_bulk;
mod load_sql;

mod space;
#[cfg(test)]
mod tests;
mod turn;
mod writing;

use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use self::job::Job;
use self::turn::{BuildLock, WriteLock};
use super::catalogue::Catalogue;
use super::connection::journals;
use super::coverage::Coverage;
use crate::draft::{self, Draft};
use crate::error::Result;
use crate::math::row::Column;
use crate::parallel;
use crate::progress::{Observer, Progress, unobserved};

/// How rows get into the file. The result is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loader {
    /// Bulk for a new file, or a large extension of one that holds nothing of yours; else SQL.
    #[default]
    Auto,
    /// Write SQLite's pages directly, regenerating the whole file.
    Bulk,
    /// Use INSERT and CREATE INDEX.
    Sql,
}

/// Builds a catalogue, or extends the one already at the path.
///
/// ```
/// use plimpton::{Build, Catalogue, Column};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("triples.db");
/// let built = Build::new(&path).to(50).indexes([Column::Z]).run()?;
/// assert_eq!(built.coverage.row_count, 110);
///
/// Build::new(&path).to(1000).run()?;
/// assert_eq!(Catalogue::open(&path)?.coverage().row_count, 3416);
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "nothing is built until `run`"]
pub struct Build {
    path: PathBuf,
    from: Option<u64>,
    to: Option<u64>,
    indexes: Option<Vec<Column>>,
    replace: bool,
    loader: Loader,
    threads: usize,
    observer: Observer,
    page_size: u32,
    /// Bytes for sorting index entries, shared by all threads.
    sort_memory: usize,
}

/// What a [`Build`] left in the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Built {
    /// What the file holds now.
    pub coverage: Coverage,
    /// The columns indexed now.
    pub indexes: Vec<Column>,
    /// The rows it did not hold before.
    pub rows_added: u64,
    /// The indexes it did not have before.
    pub indexes_added: Vec<Column>,
}

impl Build {
    /// A build of N = 1 to 100,000, with indexes on s, t, l, x, y and z if the file is new.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            from: None,
            to: None,
            indexes: None,
            replace: false,
            loader: Loader::Auto,
            threads: parallel::cores(),
            observer: unobserved(),
            page_size: 4096,
            sort_memory: 200 << 20,
        }
    }

    /// The first N. If only this is set, an existing catalogue keeps its last N.
    pub fn from(self, major: u64) -> Self {
        Self { from: Some(major), ..self }
    }

    /// The last N, at most 10^9. If only this is set, the range starts at 1.
    pub fn to(self, major: u64) -> Self {
        Self { to: Some(major), ..self }
    }

    /// The columns to index. An existing catalogue also keeps the indexes it has, and keeps its
    /// range if none is set.
    pub fn indexes(self, columns: impl IntoIterator<Item = Column>) -> Self {
        Self { indexes: Some(columns.into_iter().collect()), ..self }
    }

    /// Whether to start over. A file that holds anything of the user's is refused.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// How rows get into the file.
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// The most threads to compute on. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Calls `observer` often, from any thread. `Break` cancels the build, leaving the file as it was.
    pub fn on_progress(
        self,
        observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Does the work, after waiting for any other build of the same file.
    pub fn run(&self) -> Result<Built> {
        let path = &draft::resolve(&self.path)?;
        // An empty file, as `mktemp` makes, has nothing to lose.
        let exists = || path.metadata().is_ok_and(|file| !file.is_file() || file.len() > 0);
        let _turn = match BuildLock::acquire(path, &self.observer) {
            Ok(turn) => turn,
            // A read-only folder has no room for a lock, but may need no change.
            Err(error) if exists() && !self.replace => {
                let job = Job::plan(self, Some(&Catalogue::open(path)?))?;
                return if job.is_empty() { Ok(job.outcome) } else { Err(error) };
            }
            Err(error) => return Err(error),
        };
        Draft::sweep(path);
        let old = (exists() && !self.replace).then(|| Catalogue::open(path)).transpose()?;
        let job = Job::plan(self, old.as_ref())?;
        if job.is_empty() {
            return Ok(job.outcome);
        }
        let may_be_edited = old.is_some_and(|old| old.doubt().is_some());

        let writers_barred = exists().then(|| WriteLock::acquire(path)).transpose()?;
        let choose_loader = |lock: &Option<WriteLock>| {
            let users_things = lock.as_ref().map(WriteLock::users_things).transpose()?;
            job.choose_loader(self, may_be_edited, &users_things.unwrap_or_default())
        };
        // Refusals come before the one change to the old file. That lets go of the lock for a
        // moment, so the choice is made again after it.
        choose_loader(&writers_barred)?;
        space::check(self, &job, path)?;
        writers_barred.as_ref().map(WriteLock::fold_in_log).transpose()?;
        let loader = choose_loader(&writers_barred)?;
        let old = (exists() && !self.replace).then(|| Catalogue::open(path)).transpose()?;

        let draft = Draft::new(path)?;
        match loader {
            Loader::Sql => load_sql::load(self, &job, old.as_ref(), draft.path())?,
            _ => load_bulk::load(self, &job, draft.path())?,
        }
        drop(old);
        // Windows cannot rename over an open file. Elsewhere the lock holds to the end.
        let _writers_barred = writers_barred.filter(|_| !cfg!(windows));
        // SQLite would play a journal left by some earlier file into the new one.
        for journal in journals(path) {
            let _ = std::fs::remove_file(journal);
        }
        draft.publish()?;
        Ok(job.outcome)
    }
}

impl fmt::Debug for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Build");
        fields.field("path", &self.path).field("from", &self.from).field("to", &self.to);
        fields.finish_non_exhaustive()
    }
}
