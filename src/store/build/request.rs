//! What a build is asked for, and what it reports.

use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use super::settings::Settings;
use crate::math::row::Column;
use crate::parallel;
use crate::progress::{Observer, Progress, unobserved};
use crate::store::coverage::Coverage;

/// How rows get into the file. The result is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loader {
    /// Bulk for a new file, or a large extension of one that holds nothing of yours; else SQL.
    #[default]
    Auto,
    /// Write SQLite's pages directly, regenerating the whole file.
    Bulk,
    /// Use INSERT and CREATE INDEX.
    Sql,
}

/// Builds a catalogue, or extends the one already at the path and brings it to the present format.
///
/// ```
/// use plimpton::{Build, Catalogue, Column};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("triples.db");
/// let built = Build::new(&path).to(50).indexes([Column::Z]).run()?;
/// assert_eq!(built.coverage.row_count, 110);
///
/// Build::new(&path).to(1000).run()?;
/// assert_eq!(Catalogue::open(&path)?.coverage().row_count, 3416);
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "nothing is built until `run`"]
pub struct Build {
    pub(super) path: PathBuf,
    pub(super) from: Option<u64>,
    pub(super) to: Option<u64>,
    pub(super) indexes: Option<Vec<Column>>,
    pub(super) replace: bool,
    pub(super) repair: bool,
    pub(super) loader: Loader,
    pub(super) threads: usize,
    pub(super) observer: Observer,
    pub(super) settings: Settings,
    /// Bytes for sorting index entries, shared by all threads.
    pub(super) sort_memory: usize,
}

/// What a [`Build`] left in the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Built {
    /// What the file holds now.
    pub coverage: Coverage,
    /// The columns indexed now.
    pub indexes: Vec<Column>,
    /// The rows it did not hold before.
    pub rows_added: u64,
    /// The indexes it did not have before.
    pub indexes_added: Vec<Column>,
    /// What the user should be told of their own things, such as the new name of one that had a
    /// name of ours. The wording may change.
    pub notes: Vec<String>,
    /// Whether the file had an older format, and now has the present one.
    pub(crate) is_upgraded: bool,
    /// Whether something of the user's has the name of the view `triangles`.
    pub(crate) goes_without_triangles: bool,
}

impl Build {
    /// A build of N = 1 to 100,000, with indexes on s, t, l, x, y and z if the file is new.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            from: None,
            to: None,
            indexes: None,
            replace: false,
            repair: false,
            loader: Loader::Auto,
            threads: parallel::cores(),
            observer: unobserved(),
            settings: Settings::new(4096),
            sort_memory: 200 << 20,
        }
    }

    /// The first N. If only this is set, an existing catalogue keeps its last N.
    pub fn from(self, major: u64) -> Self {
        Self { from: Some(major), ..self }
    }

    /// The last N, at most 10^9. If only this is set, the range starts at 1.
    pub fn to(self, major: u64) -> Self {
        Self { to: Some(major), ..self }
    }

    /// The columns to index. An existing catalogue also keeps the indexes it has, and keeps its
    /// range if none is set.
    pub fn indexes(self, columns: impl IntoIterator<Item = Column>) -> Self {
        Self { indexes: Some(columns.into_iter().collect()), ..self }
    }

    /// Whether to start over. A file that holds anything of the user's is refused.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// Whether to restore the catalogue's own tables, views, guards, indexes and header fields
    /// from the formulas. All of the user's objects stay, and so does the range if none is set.
    /// Every row and index then counts as added.
    pub fn repair(self, repair: bool) -> Self {
        Self { repair, ..self }
    }

    /// How rows get into the file.
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// The most threads to compute on. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Calls `observer` often, from any thread. `Break` cancels the build, leaving the file as it was.
    pub fn on_progress(
        self,
        observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }
}

impl fmt::Debug for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Build");
        fields.field("path", &self.path).field("from", &self.from).field("to", &self.to);
        fields.finish_non_exhaustive()
    }
}
