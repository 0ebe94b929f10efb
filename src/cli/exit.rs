//! How a command ends.

use std::io;
use std::process::ExitCode;

use super::remedy::worded;
use super::screen::screen;
use super::terminal::say;
use crate::error::{Error, ErrorKind};

pub enum Exit {
    Answered = 0,
    /// No match, not a triple, or faults found.
    Negative = 1,
    /// Bad usage, unreadable input, a limit, or storage.
    Trouble = 2,
    /// 128 + SIGINT, as shells report it.
    Interrupted = 130,
}

impl Exit {
    pub fn answered_if(success: bool) -> Self {
        if success { Self::Answered } else { Self::Negative }
    }
}

pub enum Failure {
    Error(Error),
    /// Writing the results failed.
    Output(io::Error),
}

pub type Outcome<T = Exit> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub fn conclude(outcome: Outcome) -> ExitCode {
    let was_quit = screen().was_quit();
    let closed = screen().close().map_err(Failure::from);
    let exit = match outcome.and_then(|exit| closed.map(|()| exit)) {
        Ok(exit) => exit,
        Err(Failure::Error(error)) if was_quit && error.kind() == ErrorKind::Cancelled => {
            Exit::Answered
        }
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Answered,
        Err(Failure::Output(error)) => {
            say(format_args!("error: cannot write the output: {error}"));
            Exit::Trouble
        }
        Err(Failure::Error(error)) => {
            let (prefix, exit) = match error.kind() {
                ErrorKind::NotATriple | ErrorKind::NoSuchAddress | ErrorKind::NotStored => {
                    ("", Exit::Negative)
                }
                ErrorKind::Cancelled => ("", Exit::Interrupted),
                _ => ("error: ", Exit::Trouble),
            };
            say(format_args!("{prefix}{}", worded(&error)));
            exit
        }
    };
    ExitCode::from(exit as u8)
}
