//! Builds of one file take turns, however long each is.
//!
//! SQLite's locks alone keep the data safe. The turn spares two builds of a new file the same
//! work, and shows that any draft beside the file was left by a build that died.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use same_file::Handle;

use crate::draft::{Draft, folder, hidden_name};
use crate::error::{Error, Result};
use crate::progress::{Observer, Progress};

const POLL: Duration = Duration::from_millis(50);

/// The system's lock on a file beside the catalogue. A kill releases it.
pub struct Turn {
    path: PathBuf,
    _locked: Handle,
}

impl Turn {
    /// Waits for the turn, and clears up after dead builds. Where no lock can be had, as in a
    /// read-only folder, the build goes on without one.
    pub fn take(target: &Path, observer: &Observer) -> Result<Option<Self>> {
        let path = folder(target).join(hidden_name(target, ".plimpton-lock"));
        loop {
            let Ok(file) = open(&path) else { return Ok(None) };
            match file.try_lock() {
                Ok(()) => {
                    let Ok(locked) = Handle::from_file(file) else { return Ok(None) };
                    // The last holder deletes the file, maybe after we opened it.
                    if Handle::from_path(&path).is_ok_and(|named| named == locked) {
                        Draft::sweep(target);
                        return Ok(Some(Self { path, _locked: locked }));
                    }
                }
                Err(TryLockError::WouldBlock) if observer(Progress::Waiting).is_break() => {
                    return Err(Error::cancelled());
                }
                Err(TryLockError::WouldBlock) => thread::sleep(POLL),
                Err(TryLockError::Error(_)) => return Ok(None),
            }
        }
    }
}

/// Locking needs only the right to read, and everyone gets that: the file stays empty.
fn open(path: &Path) -> io::Result<File> {
    loop {
        match File::create_new(path) {
            Ok(file) => {
                #[cfg(unix)]
                file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o644))?;
                return Ok(file);
            }
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
            Err(_) => match File::open(path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => {}
                opened => return opened,
            },
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
