//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::database::Database;
use super::exit::{Failure, Outcome};
use super::signals::catch_signals;
use super::terminal::stdout;
use crate::draft::{self, Draft};
use crate::error::{Error, ErrorKind};
use crate::store::identity::{self, Identity};
use crate::store::journals;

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
    write: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<()>,
) -> Outcome<()> {
    let fill = |output: &mut (dyn Write + Send)| {
        let mut output = BufWriter::new(output);
        write(&mut output)?;
        Ok(output.flush()?)
    };
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        return fill(&mut stdout());
    };
    let failed = |error| Error::io("write", path, &error);
    let fill_file = |file: &mut (dyn Write + Send)| match fill(file) {
        Err(Failure::Output(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(failed(error).into())
        }
        outcome => outcome,
    };
    // A device or a pipe cannot be replaced, only written.
    if path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()) {
        let mut device = File::options().write(true).open(path).map_err(failed)?;
        return fill_file(&mut device);
    }
    // Nor can a file that the shell has open for us, and may go on writing.
    if let Some(descriptor) = descriptor_behind(path) {
        refuse_a_database(&path.canonicalize().unwrap_or_else(|_| path.into()), database)?;
        let file: &mut (dyn Write + Send) = match descriptor {
            1 => &mut stdout(),
            2 => &mut io::stderr(),
            _ => &mut File::options().append(true).open(path).map_err(failed)?,
        };
        return fill_file(file);
    }
    let target = draft::resolve(path)?;
    refuse_a_database(&target, database)?;
    catch_signals();
    let draft = Draft::new(&target)?;
    fill_file(&mut File::create(draft.path()).map_err(failed)?)?;
    // One may have come while we wrote.
    refuse_a_database(&target, database)?;
    Ok(draft.publish()?)
}

/// The descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
fn descriptor_behind(path: &Path) -> Option<u32> {
    let descriptors = Path::new("/dev/fd").canonicalize().ok()?;
    let mut links = draft::links(path);
    let link =
        links.find(|link| draft::folder(link).canonicalize().is_ok_and(|it| it == descriptors))?;
    link.file_name()?.to_str()?.parse().ok()
}

/// Passes only a free name, or a file that is known to be no database, journal or log. The names of
/// the catalogue and of any database's journals are never free.
fn refuse_a_database(target: &Path, database: &Database) -> Result<(), Error> {
    let is_catalogue = |file: &Path| {
        draft::resolve(database.path()).is_ok_and(|catalogue| {
            let same_folder =
                same_file::is_same_file(draft::folder(file), draft::folder(&catalogue));
            file.file_name() == catalogue.file_name() && same_folder.unwrap_or(false)
        })
    };
    let as_database = |file: &Path| match identity::glance(file) {
        _ if is_catalogue(file) => Some("the catalogue"),
        Ok(Identity::Empty | Identity::NotSqlite) => None,
        Ok(_) => Some("a SQLite database"),
        Err(_) => file.is_file().then_some("a file that cannot be read, and may be a database"),
    };
    // The names come first, as opening the index of a log would drop our locks on it.
    let what = match journals::database_of(target).and_then(|file| as_database(&file)) {
        Some(database) => format!("the name of a journal of {database}"),
        None => match as_database(target) {
            Some(database) => database.to_owned(),
            None if journals::is_journal(target) => "a SQLite journal".to_owned(),
            None => return Ok(()),
        },
    };
    let message =
        format!("{} is {what}, and was left untouched; give -o another name", target.display());
    Err(ErrorKind::Refused.because(message))
}
