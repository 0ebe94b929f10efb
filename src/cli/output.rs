//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;

use super::exit::{Failure, Outcome};
use super::options::Database;
use super::progress::Interrupt;
use crate::draft::{self, Draft};
use crate::error::{Error, ErrorKind};
use crate::store::header;

pub fn stdout() -> BufWriter<Stdout> {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

/// Prints a value as indented JSON.
pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    writeln!(io::stdout(), "{}", serde_json::to_string_pretty(value)?)
}

/// Runs `write` on the file, or on standard output if there is none or it is `-`.
pub fn write_to(
    path: Option<&Path>,
    database: &Database,
    write: impl FnOnce(&mut (dyn Write + Send), &Interrupt) -> Outcome<()>,
) -> Outcome<()> {
    let finish = |mut output: BufWriter<Box<dyn Write + Send>>, interrupt: &Interrupt| {
        write(&mut output, interrupt)?;
        Ok(output.flush()?)
    };
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        return finish(BufWriter::new(Box::new(io::stdout())), &Interrupt::default());
    };
    let name_the_file = |failure| match failure {
        Failure::Output(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Error::io("write", path, &error).into()
        }
        other => other,
    };
    let open = |path| File::create(path).map(|file| BufWriter::new(Box::new(file) as Box<_>));
    // A device or a pipe cannot be replaced, only written.
    if path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()) {
        return open(path)
            .map_err(Failure::from)
            .and_then(|file| finish(file, &Interrupt::default()))
            .map_err(name_the_file);
    }
    let target = draft::resolve(path)?;
    refuse_a_database(&target, database)?;
    let (interrupt, draft) = (Interrupt::catch(), Draft::new(&target)?);
    open(draft.path())
        .map_err(Failure::from)
        .and_then(|file| finish(file, &interrupt))
        .map_err(name_the_file)?;
    Ok(draft.publish()?)
}

/// Refuses the catalogue's path, even before it exists, and any other SQLite file.
fn refuse_a_database(target: &Path, database: &Database) -> Result<(), Error> {
    let is_at = |catalogue: std::path::PathBuf| {
        let same_folder = same_file::is_same_file(draft::folder(target), draft::folder(&catalogue));
        target.file_name() == catalogue.file_name() && same_folder.unwrap_or(false)
    };
    let is_catalogue = draft::resolve(database.path()).is_ok_and(is_at);
    if !is_catalogue && !header::is_database(target) {
        return Ok(());
    }
    let what = if is_catalogue { "the catalogue" } else { "a SQLite database" };
    let message =
        format!("{} is {what}, and was left untouched; give -o another name", target.display());
    Err(ErrorKind::Refused.because(message))
}
