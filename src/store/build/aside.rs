//! Keeping under another name what the user has where something of ours must go.

use std::ops::RangeInclusive;
use std::path::Path;

use rusqlite::Connection;

use crate::error::Result;
use crate::store::connection::OnCatalogue;
use crate::store::ownership::{Inventory, Standing, strays};
use crate::store::schema::{Object, identifier, select};
use crate::store::tokens::with_name_after;
use crate::wording::{counted, listed};

/// Frees a name for an object of ours of this kind, and says what had to move.
pub fn free_name(
    connection: &Connection,
    path: &Path,
    kind: &str,
    name: &str,
) -> Result<Option<String>> {
    let inventory = Inventory::take(connection, path)?;
    let Some((theirs, Standing::Theirs)) = inventory.holder(kind, name) else { return Ok(None) };
    let new = unused_name(connection, name).on(path)?;
    rename(connection, &inventory, theirs, &new).on(path)?;
    Ok(Some(format!("the {theirs} was not the catalogue's own, and is kept as {new}")))
}

/// Moves the rows that have no place in a table of ours to a new table, and says so.
pub fn move_strays(
    connection: &Connection,
    table: &str,
    majors: RangeInclusive<u64>,
) -> rusqlite::Result<Option<String>> {
    let Some(condition) = strays(connection, table, Some(majors))? else { return Ok(None) };
    let (new, rows) = (unused_name(connection, table)?, format!("FROM {table} WHERE {condition}"));
    connection.execute_batch(&format!("CREATE TABLE {new} AS SELECT * {rows}"))?;
    let count = counted(connection.execute(&format!("DELETE {rows}"), [])?, "row");
    Ok(Some(format!("the table {new} keeps {count} that had no place in {table}")))
}

fn unused_name(connection: &Connection, ours: &str) -> rusqlite::Result<String> {
    let objects = Object::all(connection)?;
    let (mut name, mut number) = (format!("{ours}_yours"), 1);
    while objects.iter().any(|object| object.is_named(&name)) {
        number += 1;
        name = format!("{ours}_yours_{number}");
    }
    Ok(name)
}

fn rename(
    connection: &Connection,
    inventory: &Inventory,
    theirs: &Object,
    new: &str,
) -> rusqlite::Result<()> {
    if theirs.kind == "table" {
        return rename_table(connection, inventory, &theirs.name, new);
    }
    // SQLite renames nothing but tables. One stands in for a view, so that what uses it follows.
    if theirs.kind == "view" {
        let old = identifier(&theirs.name);
        // A view that does not compile has no columns to tell.
        let columns = select::<(String,)>(
            connection,
            &format!("SELECT name FROM pragma_table_info('{}')", theirs.name),
        );
        let columns =
            columns.map_or("a".to_owned(), |all| listed(all.iter().map(|it| identifier(&it.0))));
        connection.execute_batch(&format!("DROP VIEW {old}; CREATE TABLE {old} ({columns})"))?;
        rename_table(connection, inventory, &theirs.name, new)?;
        connection.execute_batch(&format!("DROP TABLE {new}"))?;
    } else {
        theirs.remove(connection)?;
    }
    connection.execute_batch(&with_name_after(&theirs.sql, &theirs.kind, new))?;
    // A view took its triggers with it.
    let mut triggers = inventory
        .all(Standing::Theirs)
        .filter(|it| theirs.kind == "view" && it.hangs_on(&theirs.name));
    triggers.try_for_each(|it| connection.execute_batch(&with_name_after(&it.sql, "on", new)))
}

/// The user's indexes, triggers and views follow the table. Ours must not.
fn rename_table(
    connection: &Connection,
    inventory: &Inventory,
    old: &str,
    new: &str,
) -> rusqlite::Result<()> {
    let ours = || inventory.all(Standing::Ours);
    let views: Vec<_> = ours().filter(|it| it.kind == "view").collect();
    let mut stay = ours().filter(|it| it.hangs_on(old)).chain(views.iter().copied());
    stay.try_for_each(|object| object.remove(connection))?;
    // With this pragma, a broken view elsewhere does not stop the renaming.
    connection.execute_batch(&format!(
        "PRAGMA writable_schema = ON; ALTER TABLE {} RENAME TO {new}; PRAGMA writable_schema = OFF",
        identifier(old)
    ))?;
    let on_views = inventory
        .all(Standing::Theirs)
        .filter(|it| views.iter().any(|view| it.hangs_on(&view.name)));
    views.iter().copied().chain(on_views).try_for_each(|it| connection.execute_batch(&it.sql))
}
