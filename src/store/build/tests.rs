//! The bulk loader against the SQL loader, on pages and buffers small enough to reach every edge.

use std::path::Path;

use rusqlite::Connection;

use super::job::Job;
use super::{Build, Loader, space};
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
            let build = Build { page_size, sort_memory, ..Build::new(&path) };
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
        build.run().unwrap();
        let estimate = space::estimated_size(&Job::plan(&build, None).unwrap());
        let percent = 100 * estimate / path.metadata().unwrap().len();
        assert!((90..=102).contains(&percent), "{percent}%");
    }
}
