use crate::sandbox::{Sandbox, project_file};

const ALL_ROWS: &str = "SELECT * FROM triples";

#[test]
fn a_new_catalogue_describes_itself() {
    let sandbox = Sandbox::new();
    sandbox.run("build --to 1_000").says(0, "3,416").says(0, "Try next");
    assert_eq!(sandbox.files(), ["triples.db"]);
    assert_eq!(sandbox.sql("SELECT * FROM coverage"), ["1|1000|3416|2002|2003|4833|11668"]);
    assert_eq!(
        sandbox.sql("SELECT * FROM appendix1 LIMIT 2 OFFSET 2"),
        ["3.1|6|1|3|15|8|17", "3.2||3|1|7|24|25"]
    );
    assert_eq!(
        sandbox.sql("SELECT * FROM gnomons WHERE z = 17"),
        ["3|1|15|8|17|17|33|9|31|33|2|2"]
    );
    let undescribed = "SELECT c.name FROM sqlite_schema AS o, pragma_table_info(o.name) AS c
                       WHERE o.name IN ('triples', 'triangles', 'coverage', 'appendix1', 'gnomons')
                         AND c.name NOT IN (SELECT column_name FROM glossary)";
    assert_eq!(sandbox.sql(undescribed), [""; 0]);
    let info = sandbox.run("info --format json").json();
    assert_eq!(info["size_bytes"], sandbox.read("triples.db").len());
    assert_eq!((&info["row_count"], &info["complete_z"]), (&3416.into(), &4833.into()));
    assert_eq!(info["indexes"], serde_json::json!(["s", "t", "l", "x", "y", "z"]));
}

#[test]
fn cover_z_stores_every_triple_up_to_it() {
    let sandbox = Sandbox::built("--cover-z 1e5 --index none");
    // OEIS A101931.
    assert_eq!(sandbox.sql("SELECT count(*) FROM triples WHERE z <= 100000"), ["15919"]);
    assert_eq!(sandbox.sql("SELECT complete_z BETWEEN 100000 AND 100004 FROM coverage"), ["1"]);
}

#[test]
fn each_bad_request_has_its_own_message_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        ("--to 0", "counts from 1"),
        ("--to -3", "negative"),
        ("--from 9 --to 5", "backwards"),
        ("--to 1000000001", "limit of N = 1,000,000,000"),
        ("--cover-z 1e30", "limit of N"),
        ("--index x,n", "no column 'n'"),
        ("--db absent/a.db", "the folder absent does not exist"),
        ("--db data", "is a folder"),
    ] {
        sandbox.run(&format!("build {arguments}")).says(2, words);
    }
    // The whole table, with every index, takes 2 TB.
    if fs4::available_space(sandbox.path(".")).unwrap() < 10u64.pow(12) {
        sandbox.run("build --to 1e9 --index all").says(2, "TB of free space");
    }
    assert!(sandbox.files().is_empty());
}

#[test]
fn extending_equals_building_at_once() {
    let whole = Sandbox::built("--to 2000");
    for loader in ["auto", "bulk", "sql"] {
        let sandbox = Sandbox::built("--from 300 --to 500");
        for step in ["--from 290", "--from 501 --to 510", "--index t1", "--to 2000"] {
            sandbox.run(&format!("build {step} --loader {loader}")).says(0, "Added");
            sandbox.run("verify --deep").ok();
        }
        for sql in [ALL_ROWS, "SELECT * FROM coverage"] {
            assert_eq!(sandbox.sql(sql), whole.sql(sql));
        }
        sandbox.run("info").says(0, "s, t, l, x, y, z, t1");
    }
}

#[test]
fn a_range_held_or_a_gap_changes_nothing() {
    let sandbox = Sandbox::built("--from 100 --to 200");
    let before = sandbox.read("triples.db");
    sandbox.run("build --from 120 --to 130 --index z").says(0, "nothing changed");
    sandbox.run("build --from 202 --to 300").says(2, "gap at N = 201 to 201");
    sandbox.run("build --to 50").says(2, "gap at N = 51 to 99");
    assert!(sandbox.read("triples.db") == before);
    sandbox.run("build --to 50 --replace").says(0, "110");
}

#[test]
fn the_users_own_things_survive() {
    let sandbox = Sandbox::built("--to 500");
    let theirs = "PRAGMA journal_mode = WAL;
        CREATE TABLE notes (major, note); INSERT INTO notes VALUES (1, 'first');
        CREATE INDEX by_perimeter ON triples (x + y + z);
        CREATE VIEW noted AS SELECT z, note FROM triples JOIN notes USING (major);
        CREATE TRIGGER greet AFTER INSERT ON triples WHEN new.major = 1024
        BEGIN INSERT INTO notes VALUES (1024, 'new'); END";
    sandbox.connect().execute_batch(theirs).unwrap();
    let schema = || sandbox.sql("SELECT sql FROM sqlite_schema ORDER BY name");
    let before = schema();
    sandbox
        .run("build --to 9 --replace")
        .says(2, "table notes, index by_perimeter, view noted, trigger greet");
    sandbox.run("build --to 2000 --loader bulk").says(2, "table notes");
    sandbox.run("build --to 2000").ok();
    assert_eq!(schema(), before);
    assert_eq!(sandbox.sql("SELECT note FROM noted ORDER BY z"), ["first", "new"]);
    assert_eq!(sandbox.sql(ALL_ROWS), Sandbox::built("--to 2000").sql(ALL_ROWS));
    sandbox.run("verify --deep").ok();
    assert_eq!(sandbox.files(), ["triples.db"]);
}

#[test]
fn changes_to_our_tables_count_as_the_users() {
    for change in [
        "ALTER TABLE triples ADD COLUMN note",
        "INSERT INTO glossary VALUES ('a', 'b', 'c', 'd', 'e')",
    ] {
        let sandbox = Sandbox::built("--to 5");
        sandbox.connect().execute_batch(change).unwrap();
        sandbox.run("build --replace").says(2, "things of yours");
        sandbox.run("build --to 50").says(0, "110");
    }
}

#[test]
fn the_guards_turn_writes_away_and_without_them_sqlite_can_rework_a_loaded_file() {
    let sandbox = Sandbox::built("--to 3000 --loader bulk");
    let connection = sandbox.connect();
    let writes = [
        "INSERT INTO triples SELECT major + 3000, minor, s, t, l, x, y, z, t1, t2, gnomon_side FROM triples",
        "UPDATE triples SET z = z + 1 WHERE minor = 2",
        "DELETE FROM triples WHERE major % 2 = 0",
        "DELETE FROM coverage",
    ];
    for write in writes {
        assert!(connection.execute_batch(write).unwrap_err().to_string().contains("read-only"));
    }
    let odd: u64 =
        sandbox.sql("SELECT count(*) FROM triples WHERE major % 2 = 1")[0].parse().unwrap();
    for write in writes.into_iter().chain(["VACUUM"]) {
        sandbox.tamper(write);
        assert_eq!(sandbox.sql("PRAGMA integrity_check"), ["ok"]);
    }
    assert_eq!(sandbox.sql("SELECT count(*) FROM triples"), [(2 * odd).to_string()]);
}

#[test]
fn a_catalogue_of_every_released_format_opens_and_extends() {
    let fixtures: Vec<_> = std::fs::read_dir(project_file("tests/fixtures")).unwrap().collect();
    let current =
        Sandbox::built("--to 1").run("info --format json").json()["format_version"].clone();
    for format in 1..=current.as_u64().unwrap() {
        assert!(project_file(&format!("tests/fixtures/format-{format}.db")).exists(), "{format}");
    }
    for fixture in fixtures {
        let sandbox = Sandbox::new();
        sandbox.write("triples.db", std::fs::read(fixture.unwrap().path()).unwrap());
        sandbox.run("verify --deep").says(0, "110 rows");
        sandbox.run("at 17.1 --source catalogue").says(0, "(323, 36, 325)");
        sandbox.run("build --to 1000").says(0, "3,416");
        sandbox.run("verify --deep").ok();
        assert_eq!(sandbox.sql("SELECT note FROM notes"), ["misprinted in the paper"]);
    }
}

#[test]
fn a_refused_build_leaves_even_a_wal_file_as_it_was() {
    let sandbox = Sandbox::built("--to 50");
    let sql = "PRAGMA journal_mode = WAL; create index triples_by_t1 on triples(t2)";
    sandbox.connect().execute_batch(sql).unwrap();
    let before = sandbox.read("triples.db");
    sandbox.run("build --replace").says(2, "things of yours");
    assert!(sandbox.read("triples.db") == before);
    sandbox.run("build --to 1000").says(0, "3,416");
    sandbox.run("verify").says(0, "7 indexes");
}

#[test]
fn any_number_of_threads_gives_the_same_rows() {
    let rows = |threads| {
        let sandbox = Sandbox::built(&format!("--to 3000 --threads {threads}"));
        sandbox.run("verify --deep").ok();
        sandbox.sql("SELECT * FROM triples INDEXED BY triples_by_z ORDER BY z")
    };
    assert!(rows("1") == rows("1e2"));
    Sandbox::new().run("build --threads 0").says(2, "1 or more");
}
