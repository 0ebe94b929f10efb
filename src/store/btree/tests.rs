//! SQLite is the judge of every tree written here.

use rusqlite::Connection;

use super::{PageFile, Sorter, TreeWriter};

/// Loads ascending pairs into a fresh table, and checks that SQLite reads the same back.
fn round_trip(page_size: u32, pairs: &[[u64; 2]]) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree.db");
    let schema = format!(
        "PRAGMA page_size = {page_size}; PRAGMA synchronous = OFF;
         CREATE TABLE pairs (a INTEGER PRIMARY KEY, b INTEGER) WITHOUT ROWID"
    );
    Connection::open(&path).unwrap().execute_batch(&schema).unwrap();
    let file = PageFile::open(&path).unwrap();
    let mut tree = TreeWriter::new(&file, 2).unwrap();
    tree.extend(pairs.iter().copied()).unwrap();
    tree.finish().unwrap();
    file.finish().unwrap();

    let connection = Connection::open(&path).unwrap();
    let verdict: String = connection.query_row("PRAGMA integrity_check", [], |r| r.get(0)).unwrap();
    assert_eq!(verdict, "ok", "{} records on pages of {page_size}", pairs.len());
    let read: Vec<(i64, i64)> =
        crate::store::schema::select(&connection, "SELECT * FROM pairs").unwrap();
    assert!(read.iter().map(|&(a, b)| [a as u64, b as u64]).eq(pairs.iter().copied()));
}

/// Records of one size, 22 bytes with the pointer: 22 fit a leaf of 512 bytes, 18 an interior page.
fn even_pairs(count: u64) -> Vec<[u64; 2]> {
    (0..count).map(|i| [(1 << 60) + i, 1 << 60]).collect()
}

#[test]
fn every_count_from_an_empty_tree_to_three_levels() {
    (0..=950).for_each(|count| round_trip(512, &even_pairs(count)));
}

#[test]
fn counts_around_a_batch_of_leaves_and_a_fourth_level() {
    for edge in [23 * 256, 23 * 19 * 19] {
        (edge - 25..=edge + 25).for_each(|count| round_trip(512, &even_pairs(count)));
    }
}

#[test]
fn every_integer_width_on_every_page_size() {
    let mut edges: Vec<u64> = (0..63).flat_map(|bit| [(1 << bit) - 1, 1 << bit]).collect();
    edges.push(i64::MAX as u64);
    edges.dedup();
    let pairs: Vec<_> = edges.iter().zip(edges.iter().rev()).map(|(&a, &b)| [a, b]).collect();
    for page_size in (9..=16).map(|bits| 1 << bits) {
        round_trip(page_size, &[]);
        round_trip(page_size, &pairs);
        round_trip(page_size, &even_pairs(7000));
    }
}

#[test]
fn the_sorter_agrees_with_sorting_in_memory() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for (count, held) in [(0, 4), (4, 4), (5, 4), (8, 4), (999, 1), (999, 10), (70_000, 20_000)] {
        let mut keys: Vec<u128> =
            (0..count).map(|_| random.u128(..) >> random.u32(..128)).collect();
        let mut sorter = Sorter::new(folder.path(), held * 16);
        keys.chunks(7).for_each(|keys| sorter.extend(keys).unwrap());
        let mut sorted = Vec::new();
        let take = |keys: &[u128]| {
            sorted.extend_from_slice(keys);
            Ok(())
        };
        sorter.drain(take).unwrap();
        keys.sort();
        assert_eq!(sorted, keys, "{count} keys, {held} held");
    }
}
