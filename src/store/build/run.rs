//! A build from start to finish.

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::job::Job;
use super::live::{self, Live, patiently};
use super::request::{Build, Built};
use super::route::Route;
use super::settings::Settings;
use super::space::{self, Existing};
use super::turn::Turn;
use super::upgrade::upgrade;
use super::{load_bulk, load_sql, repair, salvage};
use crate::draft::{self, Draft};
use crate::error::{Error, ErrorKind, Result};
use crate::remedy::Remedy;
use crate::store::connection::{OnCatalogue, open_to_read};
use crate::store::identity::{self, Identity};
use crate::store::journals::{is_sqlites, journals};
use crate::store::ownership::Inventory;
use crate::store::schema::{FORMAT_VERSION, TRIANGLES, check_history, pragma};
use crate::store::state::State;

impl Build {
    /// Does the work, all or nothing. It waits for any other build of the same file, and up to 30
    /// seconds for another program's transaction.
    pub fn run(&self) -> Result<Built> {
        let target = &draft::resolve(&self.path)?;
        let _turn = Turn::take(target, &self.observer)?;
        // Each way gives up, having changed nothing, if another program got in first.
        loop {
            let is_new = !target.exists() && !self.repair;
            let built = if is_new { self.create(target) } else { self.change(target) };
            match built {
                Ok(None) => {}
                Ok(Some(mut built)) => {
                    if built.is_upgraded && built.goes_without_triangles {
                        built.notes.push(format!(
                            "something of yours is named {TRIANGLES}, and stays as it is; \
                             so the catalogue goes without its own view of that name"
                        ));
                    }
                    return Ok(built);
                }
                // A repair that fails must not advise a repair.
                Err(error) if self.repair && error.kind() == ErrorKind::Damaged => {
                    return Err(error.remedied_by(Remedy::Restore));
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn create(&self, target: &Path) -> Result<Option<Built>> {
        let (job, route) = (Job::plan(self, None)?, Route::from_nothing(self));
        check_neighbours(target)?;
        space::check(self, &job, route, None, target)?;
        let draft = Draft::new(target)?;
        self.fill(&job, route, draft.path())?;
        // SQLite would play a journal left by some earlier file into the new one.
        for journal in journals(target) {
            if !target.exists() && is_sqlites(&journal) {
                let _ = fs::remove_file(journal);
            }
        }
        Ok(draft.publish_as_new()?.then_some(job.outcome))
    }

    fn change(&self, target: &Path) -> Result<Option<Built>> {
        let path = &self.path;
        match identity::glance(path)? {
            Identity::Empty if !self.repair => check_neighbours(target)?,
            seen => seen.check(path)?,
        }
        let reader = open_to_read(path, Duration::ZERO)?;
        // A first look needs no write lock, nor the right to one.
        let (_, job, _) = patiently(self, || {
            let _snapshot = reader.unchecked_transaction().on(path)?;
            self.survey(&reader)
        })?;
        if job.is_empty() && job.outcome.is_upgraded {
            return self.only_upgrade(job.outcome);
        }
        if job.is_empty() {
            live::remove_idle_journal(&reader, path);
            return Ok(Some(job.outcome));
        }

        let live = Live::lock(self)?;
        let (identity, job, state) = self.survey(&live.connection)?;
        let settings = Settings::of(&live.connection).on(path)?;
        let build = &Self { settings, ..self.clone() };
        let route = match identity {
            Identity::Empty => Route::from_nothing(self),
            _ => Route::choose(build, &job, state.as_ref(), &live.connection, live.is_wal)?,
        };
        let pages: u32 = pragma(&live.connection, "page_count").on(path)?;
        let size = u64::from(pages) * u64::from(build.settings.page_size);
        space::check(build, &job, route, Some(Existing { size, is_wal: live.is_wal }), target)?;
        let is_remade = matches!(route, Route::Bulk | Route::Sql | Route::Salvage);
        let loss = (is_remade && Inventory::take(&live.connection, path)?.read_glossary().is_err())
            .then(|| {
                "the glossary could not be read, so any rows of yours in it are gone".to_owned()
            });

        if route == Route::InPlace {
            let notes = live.change(build, |connection| load_sql::load(build, &job, connection))?;
            return Ok(notes.map(|notes| Built { notes, ..job.outcome }));
        }
        let draft = Draft::new(target)?;
        let fill = || {
            if matches!(route, Route::SqlOnCopy | Route::Salvage) {
                live::copy(build, &reader, draft.path())?;
            }
            if route == Route::Salvage {
                salvage::salvage(build, draft.path(), target)?;
            }
            build.fill(&job, route, draft.path())
        };
        let notes = live.overwrite(build, &reader, draft.path(), fill)?;
        Ok(notes
            .map(|notes| Built { notes: loss.into_iter().chain(notes).collect(), ..job.outcome }))
    }

    /// Brings a file that needs nothing else to the present format. It already holds what was asked
    /// for, so if it cannot be written, that is only noted.
    fn only_upgrade(&self, outcome: Built) -> Result<Option<Built>> {
        let attempt = || {
            let live = Live::lock(self)?;
            let (_, job, _) = self.survey(&live.connection)?;
            if !job.is_empty() {
                return Ok(None);
            }
            let done = live.change(self, |connection| upgrade(connection, &self.path))?;
            Ok(done.map(|()| job.outcome))
        };
        attempt().or_else(|error: Error| {
            if error.kind() == ErrorKind::Cancelled {
                return Err(error);
            }
            let note = format!(
                "it keeps its older format, without the view {TRIANGLES}: {}",
                error.cause()
            );
            Ok(Some(Built { is_upgraded: false, notes: vec![note], ..outcome }))
        })
    }

    /// What the file is, the job to do on it, and its state if that is to be kept.
    fn survey(&self, connection: &rusqlite::Connection) -> Result<(Identity, Job, Option<State>)> {
        let identity = identity::identify(connection, &self.path)?;
        match identity {
            // An empty file, as `mktemp` makes, has nothing to lose.
            Identity::Empty if !self.repair => {}
            Identity::Unmarked if self.repair => {}
            _ => identity.check(&self.path)?,
        }
        if identity == Identity::Empty || self.replace {
            return Ok((identity, Job::plan(self, None)?, None));
        }
        let (mut job, state) = if self.repair {
            (repair::plan(self, connection)?, None)
        } else {
            let state = State::read(connection, &self.path)?;
            (Job::plan(self, Some(&state))?, Some(state))
        };
        // A history that a repair has to mend tells no format.
        let format = check_history(connection, &self.path);
        job.outcome.is_upgraded = format.is_ok_and(|format| format < FORMAT_VERSION);
        job.outcome.goes_without_triangles =
            Inventory::take(connection, &self.path)?.goes_without_triangles();
        Ok((identity, job, state))
    }

    fn fill(&self, job: &Job, route: Route, draft: &Path) -> Result<Vec<String>> {
        match route {
            Route::Bulk => load_bulk::load(self, job, draft).map(|()| Vec::new()),
            _ => load_sql::load_draft(self, job, draft, route == Route::Sql),
        }
    }
}

/// Refuses to begin a database beside a file that SQLite would take for its journal, and delete.
fn check_neighbours(target: &Path) -> Result<()> {
    let mut neighbours = journals(target).into_iter();
    let Some(file) = neighbours.find(|file| !is_sqlites(file) && file.exists()) else {
        return Ok(());
    };
    let (file, target) = (file.display(), target.display());
    let cause =
        format!("SQLite would take your file {file} for a journal of {target}, and delete it");
    Err(ErrorKind::Refused.because(cause).remedied_by(Remedy::AnotherFile))
}
