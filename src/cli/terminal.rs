//! What the commands write beside their answers, and how it keeps clear of a progress bar.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;

use indicatif::ProgressBar;

/// The one bar on standard error, while it is drawn.
pub static DRAWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Wipes the bar. The next report of progress draws it again.
pub fn wipe_bar() {
    if let Some(bar) = DRAWN.lock().ok().and_then(|mut drawn| drawn.take()) {
        bar.finish_and_clear();
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn say(message: impl Display) {
    wipe_bar();
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn notice(message: impl Display) {
    say(format_args!("note: {message}"));
}

/// Standard output, which wipes the bar before it writes to a terminal.
pub struct Stdout {
    is_terminal: bool,
}

/// Standard output, with no buffer beyond a line.
pub fn stdout() -> Stdout {
    Stdout { is_terminal: io::stdout().is_terminal() }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            wipe_bar();
        }
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
