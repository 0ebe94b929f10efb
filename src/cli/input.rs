//! A user's file, or standard input, as rows of cells.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::PathBuf;

use super::screen::screen;
use super::terminal::notice;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::cut::workbook::Sheet;
use crate::formats::read::cut::{read_text, workbook};
use crate::formats::read::row::Rows;
use crate::wording::{listed, quoted};

#[derive(Clone)]
pub struct Input {
    /// `-` is standard input.
    pub path: PathBuf,
    pub sheet: Option<String>,
}

impl Input {
    /// What to call it in messages.
    pub fn name(&self) -> String {
        if self.is_standard() {
            "standard input".to_owned()
        } else {
            self.path.display().to_string()
        }
    }

    fn is_standard(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// Gives every row to `rows`, and then has `finish` take them.
    pub fn read<R: Rows, T>(&self, mut rows: R, finish: impl FnOnce(R) -> Result<T>) -> Result<T> {
        if self.is_standard() && io::stdin().is_terminal() {
            // A pager would take the keys that are meant for us.
            screen().do_without_pager();
        }
        let unreadable = |error| Error::io("read", &self.path, &error);
        let mut bytes = BufReader::new(match self.is_standard() {
            true => Box::new(io::stdin().lock()) as Box<dyn Read>,
            false => Box::new(File::open(&self.path).map_err(unreadable)?),
        });
        let read = match workbook::starts(bytes.fill_buf().map_err(unreadable)?) {
            true => self.read_sheet(bytes, &mut rows),
            false if self.sheet.is_some() => Err(ErrorKind::Invalid
                .because("as a workbook: it is text, with no sheets; leave out --sheet")),
            false => read_text(bytes, &mut rows),
        };
        // What was read before a failure is still answered.
        let finished = finish(rows);
        read.and(finished)
            .map_err(|error| error.within(format_args!("cannot read {} ", self.name())))
    }

    fn read_sheet(&self, bytes: impl Read, rows: &mut dyn Rows) -> Result<()> {
        let sheet = Sheet::open(bytes, self.sheet.as_deref())?;
        let others = match &sheet.others[..] {
            [_, ..] if self.sheet.is_none() => {
                format!(
                    "; --sheet chooses among the others: {}",
                    listed(sheet.others.iter().map(|name| quoted(name)))
                )
            }
            _ => String::new(),
        };
        notice(format_args!("reading the sheet {}{others}", quoted(&sheet.name)));
        sheet.read(rows)
    }
}
