//! The catalogue that a command works on.

use std::path::{Path, PathBuf};

use super::remedy::worded;
use super::terminal::notice;
use crate::error::{ErrorKind, Result};
use crate::query::request::Source;
use crate::store::catalogue::Catalogue;
use crate::store::connection::{BRIEF_WAIT, BUSY_WAIT, locked};
use crate::store::identity;

/// The catalogue's path, and whether the user chose it.
pub struct Database {
    path: PathBuf,
    pub is_named: bool,
}

impl Database {
    pub fn new(flag: Option<PathBuf>) -> Self {
        let variable = || std::env::var_os("PLIMPTON_DB").filter(|path| !path.is_empty());
        let named = flag.or_else(|| variable().map(PathBuf::from));
        Self { is_named: named.is_some(), path: named.unwrap_or_else(|| "triples.db".into()) }
    }

    /// For a command that reads no stored row. A file that the user names must still be a catalogue.
    pub fn check_if_named(&self) -> Result<()> {
        if self.is_named {
            identity::check(self.path())?;
        }
        Ok(())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// ` --db FILE`, for a suggested command, if that needs it.
    pub fn flag(&self) -> String {
        if self.is_named { format!(" --db {}", self.quoted_path()) } else { String::new() }
    }

    /// The path as one word of a suggested command.
    pub fn quoted_path(&self) -> String {
        shell_word(&self.path.display().to_string())
    }

    /// The catalogue, if there is one. A named one has to exist, but only as the source does it
    /// have to be usable.
    pub fn open(&self, source: Source) -> Result<Option<Catalogue>> {
        let can_do_without = source != Source::Catalogue;
        match Catalogue::open_within(
            &self.path,
            if can_do_without { BRIEF_WAIT } else { BUSY_WAIT },
        ) {
            Ok(catalogue) => Ok(Some(catalogue)),
            Err(error) if error.kind() == ErrorKind::Missing && self.is_named => Err(error),
            Err(error) if error.kind() == ErrorKind::Missing => Ok(None),
            Err(error) if error.kind() == ErrorKind::Busy && can_do_without => {
                notice(worded(&locked(&self.path)));
                Ok(None)
            }
            Err(error) if can_do_without => {
                notice(format_args!("going on without the catalogue: {}", worded(&error)));
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}

/// The text as one word for this system's shell.
pub fn shell_word(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        text.to_owned()
    } else if cfg!(windows) {
        // cmd.exe takes no single quotes, and no name there has a double one.
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
