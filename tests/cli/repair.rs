//! `build --repair`.

use crate::sandbox::Sandbox;

const THEIRS: &str = "CREATE TABLE notes (major, minor, note,
        FOREIGN KEY (major, minor) REFERENCES triples ON DELETE CASCADE);
    INSERT INTO notes VALUES (1, 1, 'first');
    CREATE INDEX \"by \"\"sum\"\"\" ON triples (x + y);
    CREATE VIEW noted AS SELECT z, note FROM triples JOIN notes USING (major, minor);
    CREATE TRIGGER greet AFTER INSERT ON triples BEGIN DELETE FROM notes; END;
    INSERT INTO glossary VALUES ('notes', 'note', NULL, NULL, 'Mine.')";

fn everything(sandbox: &Sandbox) -> Vec<Vec<String>> {
    let queries = [
        "SELECT name, sql FROM sqlite_schema WHERE name NOT LIKE '%yours' ORDER BY name",
        "SELECT * FROM pragma_application_id, pragma_user_version",
        "SELECT version, name, checksum FROM refinery_schema_history",
        "SELECT * FROM glossary ORDER BY 1, 2",
        "SELECT * FROM coverage",
        "SELECT * FROM triples",
    ];
    queries.map(|sql| sandbox.sql(sql)).into()
}

#[test]
fn every_kind_of_damage_is_mended_and_the_users_things_stay() {
    for damage in [
        "DELETE FROM triples WHERE major BETWEEN 15 AND 17 OR major > 250",
        "UPDATE triples SET x = 'odd', z = z + 1 WHERE minor = 2",
        "UPDATE triples SET minor = minor + 0.5, major = -major WHERE major = 15",
        "INSERT INTO triples VALUES (999999, 1, 2, 1, 1, 3, 4, 5, 1, 2, 5), (7, 3, 2, 1, 1, 3, 4, 5, 1, 2, 5)",
        "UPDATE coverage SET major_to = 1000000000",
        "DROP TABLE coverage; DROP TABLE refinery_schema_history",
        "DROP VIEW gnomons; DROP VIEW appendix1; CREATE VIEW appendix1 AS SELECT 1",
        "DROP TRIGGER triples_guard_delete; DROP INDEX triples_by_z",
        "ALTER TABLE triples DROP COLUMN t1",
        "DELETE FROM glossary WHERE column_name = 'x'",
        "UPDATE refinery_schema_history SET checksum = 'x'",
        "PRAGMA application_id = 0; PRAGMA user_version = 0",
    ] {
        for setup in ["", THEIRS, &format!("PRAGMA journal_mode = WAL; {THEIRS}")] {
            let sandbox = Sandbox::built("--to 300");
            sandbox.tamper(setup);
            let before = everything(&sandbox);
            // SQLite drops no column that a view uses.
            let views = if damage.contains("COLUMN") { "DROP VIEW gnomons;" } else { "" };
            sandbox.tamper(&format!("PRAGMA foreign_keys = OFF; {views} {damage}"));
            sandbox.run("build --repair").says(0, "Repaired");
            assert!(everything(&sandbox) == before, "{damage} after {setup}");
            sandbox.run("verify --deep").ok();
            if !setup.is_empty() {
                assert_eq!(sandbox.sql("SELECT * FROM noted"), ["5|first"], "{damage}");
            }
        }
    }
}

#[test]
fn a_column_of_the_users_keeps_its_values() {
    let sandbox = Sandbox::built("--to 50 --index z");
    sandbox.tamper(
        "ALTER TABLE triples ADD note; UPDATE triples SET note = 'mine', x = 0 WHERE z = 5",
    );
    sandbox.run("build --repair --to 60").says(0, "indexes   z\n");
    assert_eq!(sandbox.sql("SELECT x, note FROM triples WHERE note NOT NULL"), ["3|mine"]);
    sandbox.run("verify").says(0, "1 index");

    sandbox.tamper("ALTER TABLE triples RENAME x TO odd_leg");
    sandbox.run("build --repair").says(0, "the table triples was not the catalogue's own");
    assert_eq!(
        sandbox.sql("SELECT odd_leg, note FROM triples_yours WHERE note NOT NULL"),
        ["3|mine"]
    );
    assert_eq!(sandbox.run("verify --deep").says(0, "1 index").stderr, "");
}

fn zero_the_root_of(sandbox: &Sandbox, name: &str) {
    let root = sandbox.sql(&format!("SELECT rootpage FROM sqlite_schema WHERE name = '{name}'"));
    let mut bytes = sandbox.read("triples.db");
    bytes[(root[0].parse::<usize>().unwrap() - 1) * 4096..][..4096].fill(0);
    sandbox.write("triples.db", bytes);
}

#[test]
fn corrupt_pages_of_ours_are_mended() {
    let theirs = format!(
        "{THEIRS}; DELETE FROM glossary WHERE table_name = 'notes'; UPDATE notes SET rowid = 7"
    );
    for name in [
        "glossary",
        "triples",
        "triples_by_z",
        "coverage",
        "refinery_schema_history",
        "sqlite_stat1",
    ] {
        for (setup, mend) in [
            ("", "--to 300 --replace"),
            ("", "--repair"),
            (&theirs, "--repair"),
            (
                &format!("PRAGMA auto_vacuum = FULL; VACUUM; PRAGMA journal_mode = WAL; {theirs}"),
                "--repair",
            ),
        ] {
            let sandbox = Sandbox::built("--to 300");
            sandbox.tamper(setup);
            let before = everything(&sandbox);
            zero_the_root_of(&sandbox, name);
            let verdict = sandbox.run("verify --deep");
            assert!(format!("{verdict:?}").contains("build --repair"), "{verdict:?}");
            let notes = sandbox.run(&format!("build {mend}")).says(0, "").stderr;
            assert_eq!(notes.contains("glossary could not be read"), name == "glossary");
            assert!(everything(&sandbox) == before, "{name} after {setup}");
            sandbox.run("verify --deep").says(0, "integrity_check agrees");
            if !setup.is_empty() {
                assert_eq!(sandbox.sql("SELECT rowid, note FROM notes"), ["7|first"]);
            }
            assert_eq!(sandbox.files(), ["triples.db"]);
        }
    }
}

#[test]
fn corrupt_pages_of_theirs_are_left_for_them_to_recover() {
    let sandbox = Sandbox::built("--to 300");
    sandbox.tamper(THEIRS);
    zero_the_root_of(&sandbox, "notes");
    let before = sandbox.read("triples.db");
    sandbox.run("build --repair").says(2, ".recover");
    assert!(sandbox.read("triples.db") == before);
}

#[test]
fn refusals_point_to_it() {
    for damage in ["PRAGMA application_id = 0", "DELETE FROM coverage", "DROP TABLE triples"] {
        let sandbox = Sandbox::built("--to 50");
        sandbox.tamper(damage);
        for arguments in ["at 1.1 --source catalogue", "info", "build --to 60", "verify"] {
            let run = sandbox.run(arguments);
            assert!(
                run.code != Some(0) && format!("{run:?}").contains("build --repair"),
                "{run:?}"
            );
        }
        sandbox.run("build --repair").says(0, "110");
    }
}

#[test]
fn a_file_that_was_never_a_catalogue_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("build --repair").says(2, "there is no catalogue");
    sandbox.write("triples.db", "");
    sandbox.run("build --repair").says(2, "it is empty");
    sandbox.tamper("CREATE TABLE triples (major, minor); CREATE TABLE coverage (a)");
    let before = sandbox.read("triples.db");
    sandbox.run("build --repair --to 5").says(2, "some other SQLite database");
    assert!(sandbox.read("triples.db") == before);
}
