//! Where a document for a browser goes: a figure or a worksheet. It is never printed on a terminal.

use std::fs;
use std::path::{Path, PathBuf};

use super::database::Database;
use super::exit::Outcome;
use super::output::write_to;
use super::signals::catch_signals;
use super::terminal::{say, stdout};
use crate::draft::Draft;
use crate::error::{Error, Result};

/// Whether the document would otherwise be printed on a terminal.
pub fn chooses_its_file(output: Option<&Path>) -> bool {
    output.is_none() && stdout().width().is_some()
}

/// `name` and `ending` are for the file that it makes if it [chooses one](chooses_its_file).
pub fn write_document(
    output: Option<&Path>,
    name: &str,
    ending: &str,
    bytes: &[u8],
    database: &Database,
) -> Outcome<()> {
    if !chooses_its_file(output) {
        return write_to(output, database, |output| Ok(output.write_all(bytes)?));
    }
    let path = write_new(name, ending, bytes)
        .map_err(|error| error.kind().because(format!("{error}; name a file with -o")))?;
    say(format_args!("Wrote {}. Open it in a web browser.", path.display()));
    Ok(())
}

/// Writes the first of `name.svg`, `name-2.svg` and so on that no file has yet.
fn write_new(name: &str, ending: &str, bytes: &[u8]) -> Result<PathBuf> {
    catch_signals();
    let (mut path, mut number) = (PathBuf::from(format!("{name}.{ending}")), 1);
    while path.symlink_metadata().is_ok() || !write_if_free(&path, bytes)? {
        number += 1;
        path = format!("{name}-{number}.{ending}").into();
    }
    Ok(path)
}

fn write_if_free(path: &Path, bytes: &[u8]) -> Result<bool> {
    let draft = Draft::new(path)?;
    fs::write(draft.path(), bytes).map_err(|error| Error::io("write", path, &error))?;
    draft.publish_as_new()
}
