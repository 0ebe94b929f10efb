//! The bulk loader against the SQL loader, on pages and buffers small enough to reach every edge.

use std::path::Path;

use rusqlite::Connection;

use super::job::Job;
use super::route::Route;
use super::settings::Settings;
use super::space::{self, Existing};
use super::{Build, Loader};
use crate::math::row::Column;
use crate::store::schema::{index_name, select};

fn lines(connection: &Connection, sql: &str) -> Vec<String> {
    select::<(String,)>(connection, sql).unwrap().into_iter().map(|row| row.0).collect()
}

/// The schema, the coverage, and every row as read through the table and through each index.
fn contents(path: &Path, indexes: &[Column]) -> Vec<Vec<String>> {
    let connection = Connection::open(path).unwrap();
    assert_eq!(lines(&connection, "PRAGMA integrity_check"), ["ok"]);
    let row =
        format!("SELECT concat_ws(' ', {}) FROM triples", crate::store::schema::column_list());
    let mut queries = vec![
        "SELECT sql FROM sqlite_schema WHERE sql NOT NULL ORDER BY name".to_owned(),
        "SELECT concat_ws(' ', major_from, major_to, row_count, complete_z) FROM coverage"
            .to_owned(),
        format!("{row} ORDER BY major, minor"),
    ];
    queries.extend(
        indexes.iter().map(|&c| format!("{row} INDEXED BY {} ORDER BY {c}", index_name(c))),
    );
    queries.iter().map(|sql| lines(&connection, sql)).collect()
}

#[test]
fn both_loaders_make_the_same_catalogue() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..60 {
        let folder = tempfile::tempdir().unwrap();
        let width = random.u64(..1500) >> random.u32(..8);
        let from = (random.u64(1..=1_000_000_000 - width) >> random.u32(..40)).max(1);
        let indexes: Vec<_> = Column::ALL[1..].iter().copied().filter(|_| random.bool()).collect();
        let (page_size, sort_memory) = (512 << random.u32(..3), 256 << random.u32(..12));
        let threads = random.usize(1..5);
        let [bulk, sql] = [Loader::Bulk, Loader::Sql].map(|loader| {
            let path = folder.path().join(format!("{loader:?}.db"));
            let build =
                Build { settings: Settings::new(page_size), sort_memory, ..Build::new(&path) };
            let build = build.from(from).to(from + width).indexes(indexes.clone());
            build.loader(loader).threads(threads).run().unwrap();
            contents(&path, &indexes)
        });
        assert!(!sql[2].is_empty() && bulk == sql, "N = {from} + {width}, {indexes:?}");
    }
}

#[test]
fn the_statistics_are_those_of_a_full_analyze() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.db");
    Build::new(&path).to(3000).indexes(Column::ALL).run().unwrap();
    let connection = Connection::open(&path).unwrap();
    let sql = "SELECT idx || ' ' || stat FROM sqlite_stat1 WHERE tbl = 'triples' ORDER BY idx";
    let written = lines(&connection, sql);
    connection.execute_batch("ANALYZE").unwrap();
    assert_eq!(written, lines(&connection, sql));
}

#[test]
fn the_size_estimate_is_close() {
    let folder = tempfile::tempdir().unwrap();
    for from in [1, 999_970_000] {
        let path = folder.path().join(format!("{from}.db"));
        let build = Build::new(&path).from(from).to(from + 30_000);
        let built = build.run().unwrap();
        let estimate = space::estimated_size(&built.coverage, &built.indexes);
        let percent = 100 * estimate / path.metadata().unwrap().len();
        assert!((90..=102).contains(&percent), "{percent}%");
    }
}

#[test]
fn the_space_needed_counts_the_users_tables_the_journal_and_the_sorts() {
    const MB: u64 = 1_000_000;
    let folder = tempfile::tempdir().unwrap();
    let build = Build::new(folder.path().join("a.db"));
    let held = build.clone().to(1000).run().unwrap();
    let megabytes = |to, route, is_wal| {
        let build = build.clone().to(to);
        let job = Job::around(&build, Some(&held.coverage), Some(&held.indexes)).unwrap();
        let existing = Some(Existing { size: 500 * MB, is_wal });
        let needs = space::needs(&build, &job, route, existing, folder.path());
        let is_beside = |need: &space::Need| need.folder == folder.path();
        needs
            .iter()
            .map(|need| (need.purpose, need.bytes / (10 * MB) * 10, is_beside(need)))
            .collect::<Vec<_>>()
    };
    // N ≤ 10^5 has 528,413 rows, and takes 66 MB.
    let (rows, sorting) = (("the new rows", 60, true), ("sorting", 10, false));
    assert_eq!(
        megabytes(100_000, Route::SqlOnCopy, false),
        [rows, ("a temporary copy", 560, true), ("the journal", 500, true), sorting]
    );
    assert_eq!(
        megabytes(100_000, Route::InPlace, true),
        [rows, ("the journal", 560, true), sorting]
    );
    assert_eq!(
        megabytes(1010, Route::InPlace, false),
        [("the new rows", 0, true), ("the journal", 0, true)]
    );
}
