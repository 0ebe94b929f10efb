//! SQLite's own `integrity_check`, with its findings divided into our damage and the user's trouble.

use std::collections::BTreeSet;
use std::path::Path;

use rusqlite::Connection;

use super::fault::MOST_FAULTS;
use crate::error::Result;
use crate::store::connection::OnCatalogue;
use crate::store::drift::may_drift;
use crate::store::schema::{Object, identifier};

/// How a finding about the file's pages begins.
pub const STRUCTURAL: &str = "*** in database";

/// The faults, which a repair mends, and notes on the user's things, each with its remedy.
pub fn check(connection: &Connection, path: &Path) -> Result<(Vec<String>, Vec<String>)> {
    let mut indexes = Vec::new();
    for index in Object::all(connection).on(path)?.into_iter().filter(|it| it.kind == "index") {
        let drifts = may_drift(connection, &index).on(path)?;
        indexes.push((index, drifts));
    }
    let (mut faults, mut notes) = (Vec::new(), BTreeSet::new());
    let mut check =
        connection.prepare(&format!("PRAGMA integrity_check({})", i32::MAX)).on(path)?;
    for finding in check.query_map([], |row| row.get::<_, String>(0)).on(path)? {
        let finding = finding.on(path)?;
        let reindex = |index: &Object| format!("REINDEX {}", identifier(&index.name));
        let note = match indexes.iter().find(|(index, _)| is_about(&finding, &index.name)) {
            _ if finding == "ok" => break,
            Some((index, true)) => Some(format!(
                "your {index} is not as this SQLite ({}) computes it. That is no damage, as releases \
                 differ; if integrity_check in your own tool also objects, run {} there",
                rusqlite::version(),
                reindex(index)
            )),
            Some((index, false)) if !index.hangs_on("triples") => Some(format!(
                "your {index} does not match its table; run {} in your own tool",
                reindex(index)
            )),
            None if !finding.starts_with(STRUCTURAL) => {
                Some(format!("integrity_check: {finding}; mend those rows in your own tool"))
            }
            _ => None,
        };
        match note {
            Some(note) if notes.len() < MOST_FAULTS => drop(notes.insert(note)),
            Some(_) => {}
            None => faults.push(format!("integrity_check: {finding}")),
        }
        if faults.len() == MOST_FAULTS {
            break;
        }
    }
    Ok((faults, notes.into_iter().collect()))
}

/// SQLite names an index at the end of a finding, or else at its start.
fn is_about(finding: &str, index: &str) -> bool {
    finding.strip_suffix(index).is_some_and(|rest| rest.ends_with(" index "))
        || (finding.strip_prefix("index ").and_then(|rest| rest.strip_prefix(index)))
            .is_some_and(|rest| rest.starts_with(" stores "))
}
