//! The file and the format that a command's rows go to.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::builder::TypedValueParser;

use super::database::Database;
use super::exit::Outcome;
use super::options::choice;
use super::output::{has_ending, write_to};
use super::terminal::{say, stdout};
use crate::error::{ErrorKind, Result};
use crate::formats::write::format::{FORMATS, Format};
use crate::formats::write::syntax::Syntax;
use crate::wording::{counted, listed};

#[derive(clap::Args)]
pub struct Destination {
    // clap's own list of the values would put the whole help in its longest layout.
    #[arg(long, value_parser = any_format(), hide_possible_values = true, display_order = 96)]
    #[arg(help = format!("{} [default: as FILE's ending says, else text]", format_names()))]
    pub format: Option<Format>,

    /// Write to a file, like triples.csv or triples.md
    #[arg(short, long, value_name = "FILE", display_order = 97)]
    pub output: Option<PathBuf>,

    /// Leave out the line of headings, in text, CSV or TSV
    #[arg(long, display_order = 96)]
    pub no_header: bool,
}

/// The values of `--format`.
pub fn any_format() -> impl TypedValueParser<Value = Format> {
    choice(FORMATS.iter().map(|format| (format.names, *format)))
}

fn format_names() -> String {
    listed(FORMATS.iter().map(|format| format.names[0]))
}

impl Destination {
    /// The format that was asked for, or that the file's ending names, unless it cannot be written.
    pub fn format(&self) -> Result<Format> {
        let path = self.output.as_deref();
        let is_foreign = has_ending(path, &["xlsx", "xls", "ods", "pdf", "gz", "zip", "html"]);
        let chosen = self.format.or_else(|| Format::of_file(path?));
        let format = chosen.unwrap_or(Format::TEXT);
        let complaint = if chosen.is_none() && is_foreign {
            &format!("no format has that ending; use one of {}, or give --format", format_names())
        } else if format.is_parquet() && cfg!(not(feature = "parquet")) {
            "this plimpton was built without Parquet; install it with the `parquet` feature"
        } else if format.is_parquet() && self.screen_width().is_some() {
            "Parquet is binary; name a file with -o"
        } else if self.no_header && !format.may_lack_headings {
            "that format needs its headings; leave out --no-header, or give --format csv or tsv"
        } else {
            return Ok(format);
        };
        Err(ErrorKind::Invalid.because(complaint))
    }

    /// The syntax, with its line of headings only if that is wanted.
    pub fn headed(&self, syntax: Syntax) -> Syntax {
        if self.no_header { Syntax { head: String::new(), ..syntax } } else { syntax }
    }

    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// The width of the terminal, if the rows go to one.
    pub fn screen_width(&self) -> Option<usize> {
        if self.file().is_some() { None } else { stdout().width() }
    }

    /// Has `write` fill the output and count its rows, and says so if that made a file.
    pub fn write(
        &self,
        database: &Database,
        about: impl Display,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<u64>,
    ) -> Outcome<u64> {
        let mut rows = 0;
        write_to(self.file(), database, |output| write(output).map(|written| rows = written))?;
        if let Some(path) = self.file().filter(|path| path.is_file()) {
            say(format_args!("Wrote {}{about} to {}.", counted(rows, "row"), path.display()));
        }
        Ok(rows)
    }
}
