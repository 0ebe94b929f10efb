//! `plimpton verify`.

use std::sync::Arc;

use super::database::Database;
use super::exit::{Exit, Outcome};
use super::progress;
use super::terminal::{notice, print};
use super::verify_table;
use crate::progress::Observer;
use crate::store::verify::verify_observed;
use crate::wording::{counted, listed};

const EXAMPLES: &str = "\
Examples:
  plimpton verify
  plimpton verify --deep
  plimpton verify --table data/appendix1-as-printed.md";

/// Check a catalogue, or a printed or exported table, cell by cell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    table: verify_table::Arguments,

    /// Also run SQLite's own integrity_check, which is many times slower
    #[arg(long, conflicts_with = "table")]
    deep: bool,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        self.table.run().unwrap_or_else(|| verify_catalogue(database, self.deep))
    }
}

fn verify_catalogue(database: &Database, deep: bool) -> Outcome {
    let (path, repair) = (database.path(), format!("`plimpton build --repair{}`", database.flag()));
    let observer: Observer = Arc::new(progress::observer("verifying"));
    let verdict = verify_observed(path, deep, &observer)?;
    drop(observer);
    let shown = path.display();
    if verdict.faults.is_empty() {
        let indexes = match verdict.indexes.len() {
            1 => "1 index".to_owned(),
            count => format!("{count} indexes"),
        };
        let also =
            if deep && verdict.notes.is_empty() { ", and integrity_check agrees" } else { "" };
        let rows = counted(verdict.rows, "row");
        print(format!("{shown} is ok: {rows}, {indexes} and the coverage are right{also}.\n"))?;
        if !verdict.lacking.is_empty() {
            notice(format_args!(
                "these are gone or were changed, and {repair} restores them: {}",
                listed(&verdict.lacking)
            ));
        }
    } else {
        let more = if verdict.stopped_early { ", and checking stopped there" } else { "" };
        let faults = String::from_iter(verdict.faults.iter().map(|fault| format!("{fault}\n")));
        let count = counted(verdict.faults.len(), "fault");
        print(format!("{faults}{shown} has {count}{more}. Mend it with {repair}.\n"))?;
    }
    verdict.notes.iter().for_each(notice);
    if !verdict.skipped_indexes.is_empty() {
        notice(format_args!(
            "only --deep checks these indexes of yours: {}",
            listed(&verdict.skipped_indexes)
        ));
    }
    Ok(Exit::answered_if(verdict.faults.is_empty()))
}
