//! The user's triggers, indexes and constraints on our tables, which take part in a build.
//!
//! If one of them fails or spoils our rows, the build fails in its name. The file is not damaged.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::{Connection, ErrorCode};

use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::store::connection::{OnCatalogue, explain, message};
use crate::store::coverage::Coverage;
use crate::store::drift::may_drift;
use crate::store::ownership::{GUARDED, Inventory, Standing};
use crate::store::schema::{HISTORY, Object};
use crate::store::state::State;
use crate::store::verify::first_wrong_row;
use crate::wording::listed;

pub struct Attached<'a> {
    path: &'a Path,
    /// Those that can fail, each as "trigger log".
    suspects: Vec<String>,
    pub has_triggers: bool,
    /// Each trigger that SQLite has compiled, with a table that it writes to.
    writes: Receiver<(String, String)>,
}

impl<'a> Attached<'a> {
    /// Finds them, and from now on notes where their triggers write.
    pub fn watch(connection: &mut Connection, path: &'a Path) -> Result<Self> {
        let (sender, writes) = mpsc::channel();
        let note = move |context: AuthContext| {
            use AuthAction::{Delete, Insert, Update};
            if let (
                Some(trigger),
                Insert { table_name } | Update { table_name, .. } | Delete { table_name },
            ) = (context.accessor, context.action)
            {
                let _ = sender.send((trigger.to_owned(), table_name.to_ascii_lowercase()));
            }
            Authorization::Allow
        };
        connection.authorizer(Some(note)).on(path)?;

        let inventory = Inventory::take(connection, path)?;
        let (mut suspects, mut has_triggers) = (Vec::new(), false);
        for table in GUARDED {
            for object in inventory.all(Standing::Theirs).filter(|it| it.hangs_on(table)) {
                let is_trigger = object.kind == "trigger";
                has_triggers |= is_trigger;
                if is_trigger
                    || object.sql.starts_with("CREATE UNIQUE")
                    || may_drift(connection, object).on(path)?
                {
                    suspects.push(object.to_string());
                }
            }
            if let Some((object, Standing::Extended)) = inventory.holder("table", table) {
                suspects.push(format!("additions to the {object}"));
            }
        }
        Ok(Self { path, suspects, has_triggers, writes })
    }

    /// Our error for a failure to write to our tables.
    pub fn blame(&self, error: rusqlite::Error) -> Error {
        blame(&error, self.path, &self.suspects)
    }

    /// The error for a build whose new rows did not all arrive.
    pub fn discarded(&self) -> Error {
        refusal(self.path, "new rows were discarded", &self.suspects)
    }

    /// Checks that our rows came through. Gives a note if some index may need making again.
    pub fn check(
        self,
        connection: &Connection,
        coverage: &Coverage,
        clock: &Clock,
    ) -> Result<Option<String>> {
        let (path, writes) = (self.path, BTreeSet::from_iter(self.writes.try_iter()));
        let to_ours = writes
            .iter()
            .filter(|(_, table)| GUARDED.contains(&table.as_str()) || table == HISTORY);
        let writers = Vec::from_iter(to_ours.map(|(trigger, _)| format!("trigger {trigger}")));
        let fault = match State::read(connection, path) {
            Err(error) if error.kind() != ErrorKind::Damaged => return Err(error),
            Ok(state) if state.coverage() == coverage && state.faults.is_empty() => {
                match writers[..] {
                    [] => None,
                    _ => first_wrong_row(connection, path, coverage, clock)?,
                }
            }
            _ => Some("its record of itself would be false".to_owned()),
        };
        if let Some(fault) = fault {
            let culprits = if writers.is_empty() { &self.suspects } else { &writers };
            return Err(refusal(
                path,
                &format!("the catalogue would be spoilt; {fault}"),
                culprits,
            ));
        }

        let written = || GUARDED.into_iter().chain(writes.iter().map(|(_, table)| table.as_str()));
        let mut drifting = Vec::new();
        for object in Object::all(connection).on(path)? {
            if written().any(|table| object.hangs_on(table))
                && may_drift(connection, &object).on(path)?
            {
                drifting.push(object.name);
            }
        }
        Ok((!drifting.is_empty()).then(|| {
            format!(
                "releases of SQLite can compute an index differently; before you query these, \
                 run REINDEX on each in your own tool: {}",
                listed(drifting)
            )
        }))
    }
}

/// Our error for a failure in which these things of the user's took part.
pub fn blame(error: &rusqlite::Error, path: &Path, suspects: &[String]) -> Error {
    let explained = explain(error, path);
    let is_corrupt = error.sqlite_error_code() == Some(ErrorCode::DatabaseCorrupt);
    if explained.kind() != ErrorKind::Damaged || is_corrupt || suspects.is_empty() {
        return explained;
    }
    refusal(path, &message(error), suspects)
}

fn refusal(path: &Path, trouble: &str, suspects: &[String]) -> Error {
    let which = if suspects.len() > 1 { "one of these" } else { "this" };
    ErrorKind::Refused.because(format!(
        "something of yours in {} stopped the build ({trouble}), and nothing was changed; \
         mend or drop {which}, and build again: {}",
        path.display(),
        listed(suspects)
    ))
}
