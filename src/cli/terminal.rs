//! Standard output and standard error. A terminal gets text that fits it, by way of the
//! [`screen`](mod@super::screen). A pipe or a file gets the text as it is.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use console::Term;

use super::screen::{Size, screen};
use crate::formats::write::wrap::wrapped;

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn say(message: impl Display) {
    let line = format!("{message}\n");
    if io::stderr().is_terminal() {
        screen().say(&line);
    } else {
        let _ = io::stderr().write_all(line.as_bytes());
    }
}

pub fn notice(message: impl Display) {
    say(format_args!("note: {message}"));
}

/// Standard output, with no buffer beyond a line.
pub struct Stdout {
    /// The size of the terminal, if it is one.
    size: Option<Size>,
}

pub fn stdout() -> Stdout {
    Stdout { size: Size::of(&Term::stdout()) }
}

impl Stdout {
    /// The width of the terminal, if it is one.
    pub fn width(&self) -> Option<usize> {
        self.size.map(|size| size.width)
    }

    /// Whole lines for people, wrapped if this is a terminal.
    pub fn fitted(&self, lines: String) -> String {
        match self.width() {
            Some(width) => wrapped(&lines, width),
            None => lines,
        }
    }
}

/// Prints whole lines for people.
pub fn print(lines: String) -> io::Result<()> {
    let mut output = stdout();
    let lines = output.fitted(lines);
    output.write_all(lines.as_bytes())
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.size {
            Some(size) => screen().show(bytes, size).map(|()| bytes.len()),
            None => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
