//! A file written beside its target and renamed into place, so that it appears whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::{io, iter};

use tempfile::{Builder, TempPath};

use crate::error::{Error, ErrorKind, Result};

const SUFFIX: &str = ".plimpton-tmp";
const RANDOM_CHARACTERS: usize = 6;

/// A temporary file, deleted on drop unless published.
pub struct Draft {
    path: TempPath,
    target: PathBuf,
}

impl Draft {
    /// An empty draft of `target`, which must come from [`resolve`].
    pub fn new(target: &Path) -> Result<Self> {
        let made = Builder::new()
            .prefix(&hidden_name(target, "."))
            .rand_bytes(RANDOM_CHARACTERS)
            .suffix(SUFFIX)
            .make_in(folder(target), |path| {
                let mut options = File::options();
                // A new file gets the usual permissions. The draft of an old one stays private.
                #[cfg(unix)]
                if target.exists() {
                    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
                }
                options.write(true).create_new(true).open(path)
            });
        let file = made.map_err(|error| Error::io("write", target, &error))?;
        Ok(Self { path: file.into_temp_path(), target: target.to_owned() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Puts the draft in the target's place, with its permissions. This is not for databases.
    pub fn publish(self) -> Result<()> {
        self.put_in_place(|path, target| {
            if let Ok(old) = fs::metadata(target) {
                #[cfg(unix)]
                {
                    use std::os::unix::fs::{MetadataExt, chown};
                    // Only some users may give a file away; the others become its owner.
                    let _ = chown(&path, Some(old.uid()), Some(old.gid()));
                }
                fs::set_permissions(&path, old.permissions())?;
            }
            Ok(path.persist(target)?)
        })
    }

    /// Gives the draft the target's name if no file has it, and tells whether it did.
    pub fn publish_as_new(self) -> Result<bool> {
        self.put_in_place(|path, target| match path.persist_noclobber(target) {
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
            Err(failure) if is_unsupported(&failure.error) => rename_if_free(failure.path, target),
            renamed => Ok(renamed.map(|()| true)?),
        })
    }

    fn put_in_place<T>(self, rename: impl FnOnce(TempPath, &Path) -> io::Result<T>) -> Result<T> {
        let Self { path, target } = self;
        let synced = File::options()
            .write(true)
            .open(&path)
            .and_then(|file| where_supported(file.sync_all()));
        let renamed = synced.and_then(|()| rename(path, &target));
        // This makes the rename durable, on the systems that can sync a folder.
        let _ = File::open(folder(&target)).and_then(|folder| folder.sync_all());
        renamed.map_err(|error| Error::io("write", &target, &error))
    }

    /// Deletes the drafts of `target` that killed processes left. The caller holds its lock.
    pub fn sweep(target: &Path) {
        let prefix = hidden_name(target, ".");
        for entry in fs::read_dir(folder(target)).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let rest = name.as_encoded_bytes().strip_prefix(prefix.as_encoded_bytes());
            let random = rest.and_then(|rest| rest.strip_suffix(SUFFIX.as_bytes()));
            if random.is_some_and(|random| random.len() == RANDOM_CHARACTERS) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// For a volume that has no rename that replaces nothing. A hard link is as safe. Failing that too,
/// only the moment between the look and the rename is open to a newcomer.
fn rename_if_free(draft: TempPath, target: &Path) -> io::Result<bool> {
    match fs::hard_link(&draft, target) {
        Ok(()) => Ok(true),
        Err(_) if target.symlink_metadata().is_ok() => Ok(false),
        Err(_) => Ok(draft.persist(target).map(|()| true)?),
    }
}

/// The outcome of a sync, which is no failure on a volume that has none.
pub fn where_supported(synced: io::Result<()>) -> io::Result<()> {
    synced.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    /// On macOS this differs from EOPNOTSUPP, and the standard library may give it no kind.
    const ENOTSUP: i32 = 45;
    error.kind() == io::ErrorKind::Unsupported
        || cfg!(target_vendor = "apple") && error.raw_os_error() == Some(ENOTSUP)
}

/// The file that writing to `path` should replace: links are followed, and its folder must exist.
pub fn resolve(path: &Path) -> Result<PathBuf> {
    let target = links(path).last().unwrap_or_default();
    let shown = path.display();
    if target.is_symlink() {
        let cause = format!("the symbolic links from {shown} go in a circle; name a file");
        return Err(ErrorKind::Invalid.because(cause));
    }
    if target.is_dir() || target.file_name().is_none() {
        return Err(ErrorKind::Invalid.because(format!("{shown} is a folder; name a file in it")));
    }
    if !folder(&target).is_dir() {
        return Err(ErrorKind::Missing.because(format!(
            "cannot write {shown}: the folder {} does not exist; create it first",
            folder(&target).display()
        )));
    }
    Ok(target)
}

/// The path, and then each that its symbolic links lead to.
pub fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// The depth at which Linux, too, calls it a loop.
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(folder(link).join(fs::read_link(link).ok()?));
    iter::successors(Some(path.to_owned()), next).take(MOST_LINKS + 1)
}

/// The folder that holds `path`.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A dot, the target's name, and `ending`.
pub fn hidden_name(target: &Path, ending: &str) -> OsString {
    let mut name = OsString::from(".");
    name.push(target.file_name().unwrap_or_default());
    name.push(ending);
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_plainer_rename_replaces_nothing_either() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("a");
        for (text, is_free) in [("first", true), ("second", false)] {
            let draft = Draft::new(&target).unwrap();
            fs::write(draft.path(), text).unwrap();
            assert_eq!(rename_if_free(draft.path, &target).unwrap(), is_free);
            assert_eq!(fs::read(&target).unwrap(), b"first");
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }

    #[test]
    fn a_sync_may_be_unsupported_but_may_not_fail() {
        assert!(where_supported(Err(io::ErrorKind::Unsupported.into())).is_ok());
        assert!(where_supported(Err(io::ErrorKind::StorageFull.into())).is_err());
    }
}
