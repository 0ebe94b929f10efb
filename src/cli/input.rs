//! A user's file, or standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::exit::{Failure, Outcome};
use crate::error::Error;
use crate::formats::read::cut::Stop;

/// What to call the input in messages.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// Opens `path`, where `-` is standard input.
pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Error::io("read", path, &error))?))
}

/// The failure for reading that stopped.
pub fn stopped(path: &Path, stop: Stop<Failure>) -> Failure {
    match stop {
        Stop::Sink(failure) => failure,
        Stop::Input(line, error) => {
            error.within(format_args!("cannot read {} from line {line} on: ", name(path))).into()
        }
    }
}
