//! The one judgement of what in a catalogue is ours.
//!
//! An object or a row is ours only if we would have written it so, however SQLite lets it be spelt.
//! All else is the user's. Wrong cells at an address within the range are damage to a row of ours.

use std::ops::RangeInclusive;
use std::path::Path;

use rusqlite::Connection;
use rusqlite::functions::FunctionFlags;
use rusqlite::types::Value;

use super::connection::OnCatalogue;
use super::coverage::Coverage;
use super::schema::{self, FORMAT_VERSION, HISTORY, MIGRATIONS, Object, TRIANGLES, select};
use super::tokens::words;
use crate::error::{ErrorKind, Result};
use crate::limits::STORED_MAJOR;
use crate::math::ordinal::{rows_between, splits};
use crate::wording::listed;

/// The tables that the guards protect, and that every build writes.
pub const GUARDED: [&str; 2] = ["triples", "coverage"];

pub const GLOSSARY_COLUMNS: &str = "table_name, column_name, symbol, formula, meaning";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Ours,
    /// A table of ours, with columns or constraints that the user added.
    Extended,
    /// A guarded table that has lost columns, and gained none.
    Cut,
    Theirs,
}

/// The objects of a file, each with its standing.
pub struct Inventory<'a> {
    connection: &'a Connection,
    path: &'a Path,
    /// A catalogue without rows.
    pub fresh: Connection,
    /// What this catalogue should have, in the order of its making.
    pub expected: Vec<Object>,
    objects: Vec<(Object, Standing)>,
}

impl<'a> Inventory<'a> {
    pub fn take(connection: &'a Connection, path: &'a Path) -> Result<Self> {
        Self::for_format(FORMAT_VERSION, connection, path)
    }

    /// Judges the file by what a catalogue of this format has.
    pub fn for_format(format: u32, connection: &'a Connection, path: &'a Path) -> Result<Self> {
        let fresh = schema::fresh(format, path)?;
        let expected = Object::all(&fresh).on(path)?;
        let judged = |object| {
            let standing = standing(&object, &expected);
            (object, standing)
        };
        let objects = Object::all(connection).on(path)?.into_iter().map(judged).collect();
        let mut inventory = Self { connection, path, fresh, expected, objects };
        if inventory.goes_without_triangles() {
            inventory.expected.retain(|ours| ours.name != TRIANGLES);
        }
        Ok(inventory)
    }

    /// Whether something of the user's has the name of that view.
    pub fn goes_without_triangles(&self) -> bool {
        matches!(self.holder("view", TRIANGLES), Some((_, Standing::Theirs)))
    }

    /// The objects of one standing.
    pub fn all(&self, standing: Standing) -> impl Iterator<Item = &Object> {
        self.objects.iter().filter(move |it| it.1 == standing).map(|it| &it.0)
    }

    /// What has the name that an object of this kind would need.
    pub fn holder(&self, kind: &str, name: &str) -> Option<(&Object, Standing)> {
        // Triggers have names of their own; tables, views and indexes share theirs.
        let holds =
            |it: &Object| it.is_named(name) && (it.kind == "trigger") == (kind == "trigger");
        self.objects.iter().find(|it| holds(&it.0)).map(|(object, standing)| (object, *standing))
    }

    /// What the file should have, but has not in a form that we can use.
    pub fn lacking(&self) -> impl Iterator<Item = &Object> {
        self.expected.iter().filter(|ours| {
            !matches!(
                self.holder(&ours.kind, &ours.name),
                Some((_, Standing::Ours | Standing::Extended))
            )
        })
    }

    /// Why `triples` or `coverage` is unfit to write to, if one is.
    pub fn unfit_table(&self) -> Option<String> {
        let table = self.lacking().find(|ours| GUARDED.contains(&ours.name.as_str()))?;
        Some(format!("the table {} is not as plimpton makes it", table.name))
    }

    /// All that is the user's, each as "table notes" or "rows in glossary".
    pub fn users_things(&self) -> Result<Vec<String>> {
        let mut things = Vec::new();
        for (object, standing) in &self.objects {
            match standing {
                Standing::Theirs => things.push(object.to_string()),
                Standing::Extended => things.push(format!("additions to the {object}")),
                _ if self.has_users_rows(object)? => {
                    things.push(format!("rows in {}", object.name))
                }
                _ => {}
            }
        }
        Ok(things)
    }

    /// Whether a table of ours has rows of the user's, among those that can still be read.
    pub fn has_users_rows(&self, table: &Object) -> Result<bool> {
        let (connection, path, name) =
            (self.connection, self.path, table.name.to_ascii_lowercase());
        let found = match name.as_str() {
            "glossary" => self.has_users_entries(),
            "triples" => {
                let majors = meant_range(connection, path)?;
                // Counting is many times faster than looking at each row.
                let right = majors.as_ref().map_or(0, |it| rows_between(*it.start(), *it.end()));
                let count = select(connection, "SELECT count(*) FROM triples");
                if count == Ok(vec![(right as i64,)]) {
                    return Ok(false);
                }
                strays(connection, &name, majors).map(|strays| strays.is_some())
            }
            _ => strays(connection, &name, None).map(|strays| strays.is_some()),
        };
        Ok(unless_damaged(found.on(path))?.unwrap_or(false))
    }

    /// Fails if the glossary is ours but cannot be read. Nothing else reads all of it.
    pub fn read_glossary(&self) -> Result<()> {
        if self.lacking().any(|ours| ours.name == "glossary") {
            return Ok(());
        }
        select::<(i64,)>(self.connection, "SELECT count(meaning) FROM glossary")
            .map(drop)
            .on(self.path)
    }

    fn has_users_entries(&self) -> rusqlite::Result<bool> {
        let sql = format!("SELECT {GLOSSARY_COLUMNS} FROM glossary");
        let ours = select::<(Value, Value, Value, Value, Value)>(&self.fresh, &sql)?;
        let mut statement = self.connection.prepare(&sql)?;
        for entry in statement.query_map([], |row| row.try_into())? {
            if !ours.contains(&entry?) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether a file was once a catalogue: it has our history, or both our main tables. A copy of
/// `triples` alone does not make a catalogue of a user's database.
pub fn bears_our_marks(connection: &Connection, path: &Path) -> Result<bool> {
    Ok(schema::has_our_history(connection, path)?
        || Inventory::take(connection, path)?.unfit_table().is_none())
}

fn standing(object: &Object, expected: &[Object]) -> Standing {
    let Some(ours) = expected.iter().find(|it| it.kind == object.kind && object.is_named(&it.name))
    else {
        return if object.indexed_column().is_some() { Standing::Ours } else { Standing::Theirs };
    };
    let [right, present] = [ours, object].map(|it| words(&it.sql));
    // A table's columns and constraints are among the parts between these.
    let is_within = |some: &[String], all: &[String]| {
        let is_border = |word: &String| matches!(word.as_str(), "," | "(" | ")");
        let mut all = all.split(is_border);
        object.kind == "table" && some.split(is_border).all(|part| all.any(|it| it == part))
    };
    if present == right {
        Standing::Ours
    } else if is_within(&right, &present) {
        Standing::Extended
    } else if is_within(&present, &right) && GUARDED.contains(&ours.name.as_str()) {
        Standing::Cut
    } else {
        Standing::Theirs
    }
}

/// A condition that picks the rows which have no place in a table of ours, if there are any.
/// `majors` is the range of `triples`.
pub fn strays(
    connection: &Connection,
    table: &str,
    majors: Option<RangeInclusive<u64>>,
) -> rusqlite::Result<Option<String>> {
    let condition = match table {
        "triples" => {
            connection.create_scalar_function(
                "is_address",
                2,
                FunctionFlags::SQLITE_UTF8,
                move |call| {
                    let [major, minor] =
                        [0, 1].map(|index| call.get::<u32>(index).map_or(0, u64::from));
                    let is_held = majors.as_ref().is_some_and(|majors| majors.contains(&major));
                    Ok(is_held && (1..=splits(major)).contains(&minor))
                },
            )?;
            "NOT is_address(major, minor)".to_owned()
        }
        "coverage" => "rowid > (SELECT min(rowid) FROM coverage)".to_owned(),
        HISTORY => {
            let ours = MIGRATIONS
                .iter()
                .zip(1..)
                .map(|((name, _), number)| format!("({number}, '{name}')"));
            format!("((version, name) IN (VALUES {})) IS NOT TRUE", listed(ours))
        }
        _ => return Ok(None),
    };
    let mut search = connection.prepare(&format!("SELECT 1 FROM {table} WHERE {condition}"))?;
    Ok(search.exists([])?.then_some(condition))
}

/// The range in `coverage` if its cells agree with each other, or else that of the rows.
pub fn meant_range(connection: &Connection, path: &Path) -> Result<Option<RangeInclusive<u64>>> {
    let claimed = match unless_damaged(Coverage::read(connection, path))? {
        Some((coverage, faults)) if faults.is_empty() => return Ok(Some(coverage.majors())),
        read => read.map(|(coverage, _)| coverage.majors()),
    };
    let sql = format!(
        "SELECT min(major), max(major) FROM triples
         WHERE typeof(major) = 'integer' AND major BETWEEN 1 AND {STORED_MAJOR} AND major = t * l"
    );
    let ends = unless_damaged(select::<(u32, u32)>(connection, &sql).on(path))?;
    Ok(ends.and_then(|mut ends| ends.pop()).map(|(from, to)| from.into()..=to.into()).or(claimed))
}

fn unless_damaged<T>(read: Result<T>) -> Result<Option<T>> {
    match read {
        Err(error) if error.kind() == ErrorKind::Damaged => Ok(None),
        read => read.map(Some),
    }
}
