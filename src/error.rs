//! The crate's one error type.

use std::path::Path;
use std::{fmt, io};

use crate::remedy::Remedy;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure: an [`ErrorKind`] for programs, and a message with the cause and remedy for people.
///
/// ```
/// use plimpton::{ErrorKind, Triple};
///
/// let error = Triple::from_sides(3u32, 4u32, 6u32).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NotATriple);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    remedy: Option<Remedy>,
}

/// What went wrong. Later releases may add kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The numbers are not the sides of a right triangle, or not a split of any N.
    NotATriple,
    /// The address is well formed, but its N has fewer triples.
    NoSuchAddress,
    /// Only stored rows were asked for, and the catalogue does not hold this one.
    NotStored,
    /// Malformed text, or arguments that make no sense together.
    Invalid,
    /// The input is past a stated limit.
    Limit,
    /// Factoring or searching ran out of time.
    Timeout,
    /// The answer is infinite and nothing says where to stop.
    Infinite,
    /// The catalogue, or its folder, does not exist.
    Missing,
    /// The file is not a catalogue.
    NotACatalogue,
    /// The catalogue comes from a newer release.
    NewerFormat,
    /// The catalogue is truncated or corrupt, or was edited.
    Damaged,
    /// Another program holds the catalogue's lock.
    Busy,
    /// The build would leave a gap or destroy something of the user's.
    Refused,
    /// The disk is full, or would become so.
    NoSpace,
    /// The caller cancelled the work.
    Cancelled,
    /// Any other failure to read or write.
    Io,
}

impl ErrorKind {
    pub(crate) fn because(self, cause: impl Into<String>) -> Error {
        Error { kind: self, cause: cause.into(), remedy: None }
    }
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    pub(crate) fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }

    pub(crate) fn remedied_by(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    /// The same error, with `context` before its cause.
    pub(crate) fn within(self, context: impl fmt::Display) -> Self {
        Self { cause: format!("{context}{}", self.cause), ..self }
    }

    /// The cause, and the remedy in an interface's `words`.
    pub(crate) fn worded(&self, words: impl FnOnce(Remedy) -> String) -> String {
        match self.remedy {
            Some(remedy) => format!("{}; {}", self.cause, words(remedy)),
            None => self.cause.clone(),
        }
    }

    pub(crate) fn cancelled() -> Self {
        ErrorKind::Cancelled.because("interrupted; nothing was changed")
    }

    /// A failure to `action` ("read", "write") the file at `path`.
    pub(crate) fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        use io::ErrorKind::*;
        let (kind, remedy) = match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => {
                (ErrorKind::NoSpace, "; free some space or ask for a smaller range")
            }
            NotFound => (ErrorKind::Missing, "; check the path, and that its folder exists"),
            PermissionDenied | ReadOnlyFilesystem => {
                (ErrorKind::Io, "; check the permissions or choose another place")
            }
            _ => (ErrorKind::Io, ""),
        };
        kind.because(format!("cannot {action} {}: {error}{remedy}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|remedy| remedy.to_string()))
    }
}

impl std::error::Error for Error {}
