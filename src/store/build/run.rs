//! A build from start to finish.

use super::job::Job;
use super::request::{Build, Built, Loader};
use super::turn::{BuildLock, WriteLock};
use super::{load_bulk, load_sql, space};
use crate::draft::{self, Draft};
use crate::error::Result;
use crate::store::catalogue::Catalogue;
use crate::store::connection::journals;

impl Build {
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
