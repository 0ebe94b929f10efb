//! Which loader does a job, and where it writes.

use rusqlite::Connection;

use super::job::Job;
use super::request::{Build, Loader};
use crate::error::{ErrorKind, Result};
use crate::remedy::Remedy;
use crate::store::schema::{self, FORMAT_VERSION, index_name};
use crate::store::state::State;
use crate::wording::listed;

/// Inserting one row in this many, with the indexes in place, takes about as long as writing a
/// whole draft into the file.
const LARGE_FRACTION: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// Pages written directly into an empty draft.
    Bulk,
    /// SQL on an empty draft.
    Sql,
    /// SQL on a copy, so that readers are shut out only while that is written back.
    SqlOnCopy,
    /// SQL on the file itself.
    InPlace,
}

impl Route {
    /// The route for a file that has nothing to keep.
    pub fn from_nothing(build: &Build) -> Self {
        let is_bulk = build.loader != Loader::Sql && build.settings.auto_vacuum == 0;
        if is_bulk { Self::Bulk } else { Self::Sql }
    }

    /// The route for the locked file, which is in `state` unless it is to start over or be mended.
    pub fn choose(
        build: &Build,
        job: &Job,
        state: Option<&State>,
        connection: &Connection,
        is_wal: bool,
    ) -> Result<Self> {
        let users_things = schema::users_things(connection, &build.path)?;
        refuse_to_destroy(build, &users_things)?;
        check_names_are_free(build, job, &users_things)?;
        if build.replace || build.loader == Loader::Bulk {
            return Ok(Self::from_nothing(build));
        }
        let is_large = job.adds_one_in(LARGE_FRACTION) || !job.outcome.indexes_added.is_empty();
        // Without its guards, the table may hold edits that the user meant.
        let is_all_ours = users_things.is_empty()
            && state.is_none_or(|state| state.doubt().is_none())
            && build.settings.auto_vacuum == 0;
        // refinery begins its own transaction, so only a draft can be migrated.
        let is_current = state.is_none_or(|state| state.format_version() == FORMAT_VERSION);
        Ok(match build.loader {
            Loader::Auto if is_large && is_all_ours => Self::Bulk,
            _ if is_current && (is_wal || !is_large) => Self::InPlace,
            _ => Self::SqlOnCopy,
        })
    }
}

fn refuse_to_destroy(build: &Build, users_things: &[String]) -> Result<()> {
    let (destroyer, remedy) = match build.loader {
        _ if users_things.is_empty() => return Ok(()),
        _ if build.replace => ("starting over", Remedy::DoNotReplace),
        Loader::Bulk => ("the bulk loader", Remedy::AnotherLoader),
        _ => return Ok(()),
    };
    let (shown, things) = (build.path.display(), listed(users_things));
    let cause = format!("{shown} holds things of yours that {destroyer} would destroy: {things}");
    Err(ErrorKind::Refused.because(cause).remedied_by(remedy))
}

fn check_names_are_free(build: &Build, job: &Job, users_things: &[String]) -> Result<()> {
    for &column in &job.outcome.indexes_added {
        let name = format!(" {}", index_name(column));
        if let Some(thing) = users_things.iter().find(|it| it.to_lowercase().ends_with(&name)) {
            let shown = build.path.display();
            let cause =
                format!("your {thing} in {shown} has the name that the index on {column} needs");
            return Err(ErrorKind::Refused
                .because(cause)
                .remedied_by(Remedy::LeaveOutIndex(column.name())));
        }
    }
    Ok(())
}
