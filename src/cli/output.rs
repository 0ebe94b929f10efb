//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::database::Database;
use super::exit::{Failure, Outcome};
use super::progress::Interrupt;
use super::terminal::stdout;
use crate::draft::{self, Draft};
use crate::error::{Error, ErrorKind};
use crate::store::identity;

/// Prints a value as indented JSON.
pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    writeln!(stdout(), "{}", serde_json::to_string_pretty(value)?)
}

/// Whether the file's name ends in one of these, in any case.
pub fn has_ending(path: Option<&Path>, endings: &[&str]) -> bool {
    let ending = path.and_then(Path::extension);
    ending.is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

/// Runs `write` on the file, or on standard output if there is none or it is `-`.
pub fn write_to(
    path: Option<&Path>,
    database: &Database,
    write: impl FnOnce(&mut (dyn Write + Send), &Interrupt) -> Outcome<()>,
) -> Outcome<()> {
    let fill = |output: &mut (dyn Write + Send), interrupt: &Interrupt| {
        let mut output = BufWriter::new(output);
        write(&mut output, interrupt)?;
        Ok(output.flush()?)
    };
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        return fill(&mut stdout(), &Interrupt::default());
    };
    let fill_file = |file: &Path, interrupt: &Interrupt| {
        let file = File::create(file).map_err(Failure::from);
        match file.and_then(|mut file| fill(&mut file, interrupt)) {
            Err(Failure::Output(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io("write", path, &error).into())
            }
            outcome => outcome,
        }
    };
    // A device or a pipe cannot be replaced, only written.
    if path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()) {
        return fill_file(path, &Interrupt::default());
    }
    let target = draft::resolve(path)?;
    refuse_a_database(&target, database)?;
    let (interrupt, draft) = (Interrupt::catch(), Draft::new(&target)?);
    fill_file(draft.path(), &interrupt)?;
    Ok(draft.publish()?)
}

/// Refuses the catalogue's path, even before it exists, and any other SQLite file.
fn refuse_a_database(target: &Path, database: &Database) -> Result<(), Error> {
    let is_at = |catalogue: std::path::PathBuf| {
        let same_folder = same_file::is_same_file(draft::folder(target), draft::folder(&catalogue));
        target.file_name() == catalogue.file_name() && same_folder.unwrap_or(false)
    };
    let is_catalogue = draft::resolve(database.path()).is_ok_and(is_at);
    if !is_catalogue && !identity::is_database(target) {
        return Ok(());
    }
    let what = if is_catalogue { "the catalogue" } else { "a SQLite database" };
    let message =
        format!("{} is {what}, and was left untouched; give -o another name", target.display());
    Err(ErrorKind::Refused.because(message))
}
