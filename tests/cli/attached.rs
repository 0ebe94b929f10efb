//! The user's triggers and indexes on our tables: their troubles are named, and are no damage.

use crate::ownership::with;

const EXTENSIONS: [&str; 2] = ["build --to 1010", "build --to 3000"];

#[test]
fn one_that_fails_or_spoils_our_rows_stops_the_build_whole() {
    for (kind, rest) in [
        ("trigger", "AFTER INSERT ON triples BEGIN INSERT INTO gone VALUES (1); END"),
        ("trigger", "AFTER UPDATE ON coverage BEGIN SELECT json('{'); END"),
        ("trigger", "BEFORE INSERT ON triples BEGIN SELECT RAISE(FAIL, 'no'); END"),
        ("trigger", "BEFORE INSERT ON triples BEGIN SELECT RAISE(IGNORE); END"),
        ("trigger", "BEFORE UPDATE ON coverage BEGIN SELECT RAISE(IGNORE); END"),
        ("trigger", "AFTER INSERT ON triples BEGIN DELETE FROM triples WHERE major = 1005; END"),
        ("trigger", "AFTER UPDATE ON coverage BEGIN UPDATE triples SET x = 0 WHERE z = 5; END"),
        ("trigger", "AFTER UPDATE ON coverage BEGIN DELETE FROM coverage; END"),
        ("index", "ON triples (major) WHERE major > 1000"),
    ] {
        let unique = if kind == "index" { "UNIQUE" } else { "" };
        let sandbox = with(&format!("CREATE {unique} {kind} mine {rest}"));
        let before = sandbox.read("triples.db");
        for extension in EXTENSIONS {
            let run = sandbox.run(extension).says(2, &format!("build again: {kind} mine\n"));
            assert!(!run.stderr.contains("damage"), "{run:?}");
            assert!(sandbox.read("triples.db") == before);
        }
        sandbox.tamper(&format!("DROP {kind} mine"));
        sandbox.run(EXTENSIONS[0]).ok();
    }
}

#[test]
fn a_trigger_finds_our_indexes_there_and_may_fill_a_column_of_its_own() {
    let sandbox = with(
        "ALTER TABLE triples ADD twins;
         CREATE TRIGGER mine AFTER INSERT ON triples BEGIN
             UPDATE triples
             SET twins = (SELECT count(*) FROM triples INDEXED BY triples_by_z WHERE z = new.z)
             WHERE (major, minor) = (new.major, new.minor);
         END",
    );
    sandbox.run("build --to 3000").ok();
    assert_eq!(sandbox.sql("SELECT min(major) FROM triples WHERE twins > 0"), ["1001"]);
    sandbox.run("verify --deep").ok();
}

#[test]
fn a_build_names_the_indexes_that_another_sqlite_may_compute_differently() {
    let sandbox = with(
        "CREATE INDEX zk ON triples (round(z / 1000.0, 2)); CREATE INDEX sum ON triples (x + y);
         CREATE TABLE log (z, note); CREATE INDEX plain ON log (note);
         CREATE INDEX logged ON log (z) WHERE z / 3.0 LIKE '%3';
         CREATE TABLE apart (z); CREATE INDEX untouched ON apart (round(z));
         CREATE TRIGGER mine AFTER INSERT ON triples BEGIN INSERT INTO log VALUES (new.z, 1); END",
    );
    for extension in EXTENSIONS {
        sandbox.run(extension).says(0, "REINDEX on each in your own tool: zk, logged\n");
    }
    sandbox.run("build --repair").says(0, "in your own tool: zk\n");
    assert_eq!(sandbox.run("build --index t1").says(0, "Added").stderr, "");
}

#[test]
fn what_a_deep_check_finds_in_their_things_is_a_note() {
    let sandbox = with(
        "CREATE INDEX zk ON triples (round(z / 1000.0, 1));
         CREATE TABLE notes (a, b CHECK (b > 0)); CREATE INDEX by_a ON notes (a);
         PRAGMA ignore_check_constraints = ON; INSERT INTO notes VALUES (1, 0);
         PRAGMA writable_schema = ON;
         UPDATE sqlite_schema SET sql = replace(replace(sql, ', 1)', ', 2)'), '(a)', '(b)')
         WHERE name IN ('zk', 'by_a')",
    );
    let run =
        sandbox.run("verify --deep").says(0, "is ok").says(0, "CHECK constraint failed in notes");
    let run = run.says(0, "REINDEX \"zk\"").says(0, "REINDEX \"by_a\"");
    assert!(run.stderr.lines().count() == 3 && !format!("{run:?}").contains("repair"), "{run:?}");
    sandbox.tamper("REINDEX zk; REINDEX by_a; UPDATE notes SET b = 1");
    sandbox.run("verify --deep").says(0, "integrity_check agrees");
}
