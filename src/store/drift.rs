//! The indexes on which releases of SQLite may disagree.
//!
//! An index stores what its expressions gave in the release that wrote the row. Releases differ in
//! `round`, `log` and the text of a real, so another may compute keys that it does not find there.

use rusqlite::Connection;

use super::schema::Object;
use super::tokens::words;
use crate::math::row::Column;

/// The keywords that mean the same on integers in every release.
const PLAIN_WORDS: [&str; 16] = [
    "where", "and", "or", "not", "between", "in", "asc", "desc", "case", "when", "then", "else",
    "end", "cast", "as", "bigint",
];

/// Whether this is an index that computes more than plain arithmetic.
pub fn may_drift(connection: &Connection, index: &Object) -> rusqlite::Result<bool> {
    let is_plain = |word: &String| {
        Column::named(word).is_some()
            || word.bytes().all(|byte| byte.is_ascii_digit() || b"+-*/%(),<=>!".contains(&byte))
            || PLAIN_WORDS.contains(&word.as_str())
    };
    if index.kind != "index"
        || words(&index.sql).iter().skip_while(|word| *word != "(").all(is_plain)
    {
        return Ok(false);
    }
    // An expression has the column number −2, and a virtual column is hidden in the second way.
    let computes = "SELECT 1 FROM pragma_index_list(?1) WHERE name = ?2 AND partial
                    UNION ALL SELECT 1 FROM pragma_index_xinfo(?2)
                    WHERE cid = -2 OR cid IN (SELECT cid FROM pragma_table_xinfo(?1) WHERE hidden = 2)";
    connection.prepare(computes)?.exists([&index.table, &index.name])
}
