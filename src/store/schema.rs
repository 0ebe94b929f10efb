//! The format: its migrations, and the objects in a file.

use std::error::Error as _;
use std::fmt;
use std::path::Path;

use refinery::{Migration, Target};
use rusqlite::types::FromSql;
use rusqlite::{Connection, ErrorCode};
use time::OffsetDateTime;
use time::format_description::well_known::Rfc3339;

use super::connection::{OnCatalogue, damaged, explain};
use super::tokens::words;
use crate::error::{ErrorKind, Result};
use crate::math::row::Column;
use crate::wording::listed;

mod embedded {
    refinery::embed_migrations!("migrations");
}

/// "PLMP".
pub const APPLICATION_ID: i32 = 0x504C_4D50;

/// The name and checksum of each migration. A released one never changes; a test holds us to it.
pub const MIGRATIONS: [(&str, u64); 2] =
    [("catalogue", 5_030_615_898_505_820_981), ("triangles", 10_626_970_720_050_882_071)];

/// The format this release writes.
pub const FORMAT_VERSION: u32 = MIGRATIONS.len() as u32;

/// The table in which refinery records the migrations applied.
pub const HISTORY: &str = "refinery_schema_history";

/// The view that format 2 adds. Users had the name first, so it gives way to anything of theirs.
pub const TRIANGLES: &str = "triangles";

/// The triggers that turn away writes from SQL tools.
pub const GUARDS: [&str; 6] = [
    "triples_guard_insert",
    "triples_guard_update",
    "triples_guard_delete",
    "coverage_guard_insert",
    "coverage_guard_update",
    "coverage_guard_delete",
];

/// Gives an empty file the present format.
pub fn migrate(connection: &mut Connection, path: &Path) -> Result<()> {
    migrate_to(FORMAT_VERSION, connection, path)
}

fn migrate_to(format: u32, connection: &mut Connection, path: &Path) -> Result<()> {
    let runner = embedded::migrations::runner().set_target(Target::Version(format as _));
    let outcome = runner.set_grouped(true).run(connection);
    outcome.map(drop).map_err(|error| match error.source().and_then(|cause| cause.downcast_ref()) {
        Some(cause) => explain(cause, path),
        None => ErrorKind::Io.because(format!("cannot set up {}: {error}", path.display())),
    })
}

/// The migrations that a file of this format has not had, in order.
pub fn migrations_after(format: u32) -> Vec<Migration> {
    let mut migrations = embedded::migrations::runner().get_migrations().clone();
    migrations.sort();
    migrations.split_off(format as usize)
}

/// A catalogue without rows, in memory: what our objects should be. `path` is for messages.
pub fn fresh(format: u32, path: &Path) -> Result<Connection> {
    let mut fresh = Connection::open_in_memory().on(path)?;
    migrate_to(format, &mut fresh, path)?;
    Ok(fresh)
}

/// The rows of the migration history, or none if the table is gone or not as the query expects.
fn from_history<T>(connection: &Connection, path: &Path, columns: &str) -> Result<Vec<T>>
where
    T: for<'a> TryFrom<&'a rusqlite::Row<'a>, Error = rusqlite::Error>,
{
    match select(connection, &format!("SELECT {columns} FROM {HISTORY} ORDER BY version")) {
        // SQLite reports a missing table or column under its catch-all code.
        Err(error) if error.sqlite_error_code().is_some_and(|code| code != ErrorCode::Unknown) => {
            Err(explain(&error, path))
        }
        rows => Ok(rows.unwrap_or_default()),
    }
}

/// Refuses a format that this release does not know. Only the history tells the format, as
/// `user_version` is the user's to change.
pub fn check_not_newer(connection: &Connection, path: &Path) -> Result<()> {
    let applied = from_history::<(i64,)>(connection, path, "version")?;
    let version = applied.last().map_or(0, |last| last.0);
    if version <= FORMAT_VERSION.into() {
        return Ok(());
    }
    Err(ErrorKind::NewerFormat.because(format!(
        "{} has format {version}, from a newer release of plimpton; this one reads formats up to \
         {FORMAT_VERSION}. Upgrade plimpton to use it, or, if a migration tool of yours wrote to \
         the table {HISTORY}, move its rows to another",
        path.display()
    )))
}

/// The file's format version. refinery would panic on a damaged history, so this comes first.
pub fn check_history(connection: &Connection, path: &Path) -> Result<u32> {
    check_not_newer(connection, path)?;
    let history: Vec<(i64, String, String, String)> =
        from_history(connection, path, "version, name, applied_on, checksum")?;
    let sound =
        history.iter().zip(1..).zip(MIGRATIONS).all(|((row, version), (name, checksum))| {
            (row.0, row.1.as_str(), row.3.parse()) == (version, name, Ok(checksum))
                && OffsetDateTime::parse(&row.2, &Rfc3339).is_ok()
        });
    if !sound || !(1..=MIGRATIONS.len()).contains(&history.len()) {
        return Err(damaged(path, format!("its migration history (the table {HISTORY}) is false")));
    }
    Ok(history.len() as u32)
}

/// Whether our first migration is on record.
pub fn has_our_history(connection: &Connection, path: &Path) -> Result<bool> {
    let (name, checksum) = MIGRATIONS[0];
    let history: Vec<(String, String)> = from_history(connection, path, "name, checksum")?;
    Ok(history.contains(&(name.to_owned(), checksum.to_string())))
}

/// The value of a pragma.
pub fn pragma<T: FromSql>(connection: &Connection, name: &str) -> rusqlite::Result<T> {
    connection.pragma_query_value(None, name, |row| row.get(0))
}

/// Every row of a query, as tuples.
pub fn select<T>(connection: &Connection, sql: &str) -> rusqlite::Result<Vec<T>>
where
    T: for<'a> TryFrom<&'a rusqlite::Row<'a>, Error = rusqlite::Error>,
{
    connection.prepare(sql)?.query_map([], |row| T::try_from(row))?.collect()
}

/// `major, minor, …`, for a SELECT.
pub fn column_list() -> String {
    listed(Column::ALL)
}

/// Any name, quoted for SQL.
pub fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub fn index_name(column: Column) -> String {
    format!("triples_by_{column}")
}

pub fn index_sql(column: Column) -> String {
    format!("CREATE INDEX {} ON triples ({column})", index_name(column))
}

/// A table, view, index or trigger.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub kind: String,
    pub name: String,
    /// The table or view that it belongs to, which may be itself.
    pub table: String,
    pub sql: String,
}

impl Object {
    /// Everything in the file but SQLite's own objects.
    pub fn all(connection: &Connection) -> rusqlite::Result<Vec<Self>> {
        let sql = "SELECT type, name, tbl_name, sql FROM sqlite_schema \
                   WHERE sql IS NOT NULL AND substr(name, 1, 7) <> 'sqlite_'";
        let objects = select(connection, sql)?.into_iter();
        Ok(objects.map(|(kind, name, table, sql)| Self { kind, name, table, sql }).collect())
    }

    /// SQLite's names ignore the case of ASCII letters, and of no others.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// Whether this is an index or a trigger of that table or view.
    pub fn hangs_on(&self, table: &str) -> bool {
        matches!(self.kind.as_str(), "index" | "trigger") && self.table.eq_ignore_ascii_case(table)
    }

    /// The column, if this is one of our indexes. We make none on `major`.
    pub fn indexed_column(&self) -> Option<Column> {
        let column = Column::named(self.name.to_ascii_lowercase().strip_prefix("triples_by_")?)?;
        (column != Column::Major && words(&self.sql) == words(&index_sql(column))).then_some(column)
    }

    pub fn remove(&self, connection: &Connection) -> rusqlite::Result<()> {
        connection.execute_batch(&format!("DROP {} {}", self.kind, identifier(&self.name)))
    }

    /// Whether this has the name and place of a guard, which is sign enough for a lookup.
    pub fn is_guard(&self) -> bool {
        let is_this = |guard: &str| {
            self.is_named(guard) && guard.split('_').take(1).any(|table| self.hangs_on(table))
        };
        self.kind == "trigger" && GUARDS.into_iter().any(is_this)
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind, self.name)
    }
}

/// The columns that have an index of ours, in the table's order.
pub fn indexed_columns(objects: &[Object]) -> Vec<Column> {
    let mut columns: Vec<_> = objects.iter().filter_map(Object::indexed_column).collect();
    columns.sort();
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn released_migrations_are_unchanged() {
        let embedded = migrations_after(0);
        let found: Vec<_> = embedded.iter().map(|m| (m.name(), m.checksum())).collect();
        assert_eq!(found, MIGRATIONS);
    }

    #[test]
    fn the_migrations_make_what_the_code_expects() {
        let (mut connection, path) = (Connection::open_in_memory().unwrap(), Path::new("memory"));
        migrate(&mut connection, path).unwrap();
        assert_eq!(check_history(&connection, path), Ok(FORMAT_VERSION));
        let names =
            |sql| listed(select::<(String,)>(&connection, sql).unwrap().iter().map(|r| &r.0));
        assert_eq!(names("SELECT name FROM pragma_table_info('triples')"), column_list());
        assert_eq!(
            names("SELECT column_name FROM glossary WHERE table_name = 'triples'"),
            column_list()
        );
        assert_eq!(names("SELECT name FROM sqlite_schema WHERE type = 'trigger'"), listed(GUARDS));
        assert_eq!(select(&connection, "PRAGMA application_id"), Ok(vec![(APPLICATION_ID,)]));
    }
}
