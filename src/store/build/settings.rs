//! The settings in a file's header. They are the user's, and a draft takes them over.

use rusqlite::Connection;

use crate::store::schema::{APPLICATION_ID, FORMAT_VERSION, pragma};

#[derive(Clone, Debug)]
pub struct Settings {
    pub page_size: u32,
    /// 0 for none. Any other needs pages that the bulk loader does not write.
    pub auto_vacuum: u8,
    encoding: String,
    /// Not positive unless the user set it.
    default_cache_size: i32,
    application_id: i32,
    user_version: i32,
}

impl Settings {
    /// Those of a new file.
    pub fn new(page_size: u32) -> Self {
        Self {
            page_size,
            auto_vacuum: 0,
            encoding: "UTF-8".to_owned(),
            default_cache_size: 0,
            application_id: APPLICATION_ID,
            user_version: FORMAT_VERSION as i32,
        }
    }

    /// Those of the file. If it has no application id, as after a dump and restore, then ours fill
    /// the fields that are blank.
    pub fn of(connection: &Connection) -> rusqlite::Result<Self> {
        let (application_id, user_version) =
            match (pragma(connection, "application_id")?, pragma(connection, "user_version")?) {
                (0, 0) => (APPLICATION_ID, FORMAT_VERSION as i32),
                (0, version) => (APPLICATION_ID, version),
                both => both,
            };
        Ok(Self {
            page_size: pragma(connection, "page_size")?,
            auto_vacuum: pragma(connection, "auto_vacuum")?,
            encoding: pragma(connection, "encoding")?,
            default_cache_size: pragma(connection, "default_cache_size")?,
            application_id,
            user_version,
        })
    }

    /// Sets those that must come before a file's first table.
    pub fn shape(&self, connection: &Connection) -> rusqlite::Result<()> {
        connection.pragma_update(None, "encoding", &self.encoding)?;
        connection.pragma_update(None, "page_size", self.page_size)?;
        connection.pragma_update(None, "auto_vacuum", self.auto_vacuum)
    }

    /// Sets the rest, after any migration.
    pub fn mark(&self, connection: &Connection) -> rusqlite::Result<()> {
        if self.default_cache_size > 0 {
            connection.pragma_update(None, "default_cache_size", self.default_cache_size)?;
        }
        connection.pragma_update(None, "application_id", self.application_id)?;
        connection.pragma_update(None, "user_version", self.user_version)
    }
}
