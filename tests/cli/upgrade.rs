//! A catalogue of format 1: every command reads it, and any build brings it to format 2.

use std::process::Stdio;
use std::time::Instant;

use crate::sandbox::{Sandbox, project_file};

/// N = 1 to 50, built by the last release that wrote format 1, with a table, a view, an index and a
/// trigger added in the sqlite3 shell.
fn released() -> Sandbox {
    let sandbox = Sandbox::new();
    let fixture = project_file("tests/fixtures/format-1-with-additions.db");
    sandbox.write("triples.db", std::fs::read(fixture).unwrap());
    sandbox
}

/// A new catalogue, taken back to format 1.
pub fn in_format_1(arguments: &str) -> Sandbox {
    let sandbox = Sandbox::built(arguments);
    sandbox.tamper(
        "DROP VIEW triangles; DELETE FROM glossary WHERE table_name = 'triangles';
         DELETE FROM refinery_schema_history WHERE version > 1; PRAGMA user_version = 1",
    );
    sandbox
}

fn format(sandbox: &Sandbox) -> u64 {
    sandbox.run("info --format json").json()["format_version"].as_u64().unwrap()
}

/// Everything that a format decides.
fn our_schema(sandbox: &Sandbox) -> [Vec<String>; 3] {
    [
        "SELECT name, sql FROM sqlite_schema WHERE type != 'index' AND name NOT LIKE 'note%'
         AND name NOT LIKE 'sqlite%' ORDER BY name",
        "SELECT * FROM glossary ORDER BY 1, 2",
        "SELECT version, name, checksum FROM refinery_schema_history",
    ]
    .map(|sql| sandbox.sql(sql))
}

/// Those that add nothing, a few rows, many, and an index, and a repair.
const BUILDS: [&str; 6] = [
    "build --to 50",
    "build --to 50 --loader bulk",
    "build --to 51",
    "build --to 900",
    "build --index t1",
    "build --repair",
];

#[test]
fn only_a_build_changes_its_bytes() {
    let sandbox = released();
    let before = sandbox.read("triples.db");
    assert_eq!(our_schema(&sandbox), our_schema(&in_format_1("--to 50")));
    for command in
        ["where 3 4 5", "at 17.1 --source catalogue", "find --z 65", "export", "verify --deep"]
    {
        assert_eq!(sandbox.run(command).says(0, "").stderr, "", "{command}");
    }
    sandbox.run("sql 'SELECT * FROM appendix1'").ok();
    let remedy = "`plimpton build --to 50` would add the view triangles";
    sandbox.run("info").says(0, "format 1").says(0, remedy);
    sandbox.run("sql 'SELECT * FROM triangles'").says(2, remedy);
    assert!(sandbox.read("triples.db") == before);
    in_format_1("--from 7 --to 9").run("info").says(0, "`plimpton build --from 7 --to 9`");
}

#[test]
fn any_build_gives_the_new_format_and_keeps_the_users_things() {
    let new = our_schema(&Sandbox::built("--to 50"));
    let theirs = |sandbox: &Sandbox| {
        let objects = "SELECT sql FROM sqlite_schema WHERE name LIKE 'note%' ORDER BY name";
        [objects, "SELECT * FROM noted", "PRAGMA user_version"].map(|sql| sandbox.sql(sql))
    };
    for (build, mode) in BUILDS.into_iter().flat_map(|build| [(build, "DELETE"), (build, "WAL")]) {
        for sandbox in [released(), in_format_1("--to 50")] {
            let has_notes =
                !sandbox.sql("SELECT 1 FROM sqlite_schema WHERE name = 'notes'").is_empty();
            sandbox.tamper(&format!("PRAGMA journal_mode = {mode}"));
            let before = has_notes.then(|| theirs(&sandbox));
            sandbox.run(build).says(0, "It now has format 2");
            assert_eq!(our_schema(&sandbox), new, "{build}");
            assert_eq!(has_notes.then(|| theirs(&sandbox)), before, "{build}");
            assert_eq!(sandbox.sql("SELECT count(*) FROM triangles WHERE s <= 100"), ["110"]);
            assert_eq!(sandbox.run("verify --deep").says(0, "is ok").stderr, "");
            assert_eq!(sandbox.run("info").says(0, "format 2").stderr, "");
            sandbox.run("build --to 50").says(0, "nothing changed");
        }
    }
    // The user's trigger still sees the new rows of the build that migrates.
    let sandbox = released();
    sandbox.run("build --to 51").says(0, "Added 4 rows and the view triangles");
    assert_eq!(sandbox.sql("SELECT count(*) FROM notes_of_new_rows"), ["4"]);
}

#[test]
fn a_migration_writes_a_few_pages_at_any_size() {
    let sandbox = in_format_1("--to 20000");
    let before = sandbox.read("triples.db");
    sandbox.run("build --to 20000").says(0, "Added the view triangles");
    let after = sandbox.read("triples.db");
    let changed = before.chunks(4096).zip(after.chunks(4096)).filter(|(old, new)| old != new);
    assert!(changed.count() + (after.len() - before.len()) / 4096 < 10);
}

#[test]
fn what_is_already_named_triangles_stays() {
    for theirs in [
        "CREATE TABLE Triangles AS SELECT 7 AS a",
        "CREATE VIEW triangles AS SELECT 7 AS a",
        "CREATE INDEX triangles ON notes (note)",
    ] {
        for build in BUILDS {
            let sandbox = released();
            sandbox.tamper(theirs);
            let find = "SELECT sql FROM sqlite_schema WHERE name LIKE 'triangles%'";
            let before = sandbox.sql(find);
            assert_eq!(sandbox.run("info").says(0, "format 1").stderr, "");
            let first = sandbox.run(build).says(0, "It now has format 2");
            assert_eq!(first.stderr.matches("goes without").count(), 1, "{build}");
            assert!(!first.stderr.contains("FROM triangles") && !first.stdout.contains("view"));
            for command in ["build --to 1000", "build --repair", "verify --deep", "info"] {
                assert!(!sandbox.run(command).says(0, "").stderr.contains("note"), "{command}");
            }
            assert_eq!(sandbox.sql(find), before);
            assert_eq!(
                sandbox.sql("SELECT 1 FROM glossary WHERE table_name = 'triangles'"),
                [""; 0]
            );
            if !theirs.contains("INDEX") {
                assert_eq!(sandbox.sql("SELECT * FROM triangles"), ["7"]);
            }
        }
    }
}

#[test]
fn nothing_that_was_done_to_the_glossary_stops_it() {
    for (change, rows) in [
        ("DROP TABLE glossary", None),
        ("DROP TABLE glossary; CREATE TABLE glossary AS SELECT 'mine' AS word", Some("1")),
        ("ALTER TABLE glossary ADD column1", Some("34")),
        ("INSERT INTO glossary VALUES ('triangles', 'a', NULL, NULL, 'mine')", Some("34")),
        (
            "CREATE TRIGGER no BEFORE INSERT ON glossary BEGIN SELECT RAISE(ABORT, 'no'); END",
            Some("34"),
        ),
        ("CREATE UNIQUE INDEX one ON glossary (symbol) WHERE symbol = 'N'", Some("33")),
        ("CREATE TRIGGER triangles AFTER DELETE ON notes BEGIN SELECT 1; END", Some("34")),
    ] {
        for build in ["build --to 50", "build --to 900"] {
            let sandbox = released();
            sandbox.tamper(change);
            sandbox.run(build).says(0, "the view triangles to triples.db");
            assert_eq!(sandbox.sql("SELECT area FROM triangles WHERE c = 5"), ["6"]);
            match rows {
                Some(rows) => assert_eq!(sandbox.sql("SELECT count(*) FROM glossary"), [rows]),
                None => drop(sandbox.run("verify").says(0, "restores them: table glossary\n")),
            }
        }
    }
}

#[test]
fn a_build_that_fails_does_not_migrate() {
    for build in ["build --to 51", "build --to 900"] {
        let sandbox = released();
        sandbox.tamper(
            "CREATE TRIGGER no AFTER INSERT ON triples BEGIN SELECT RAISE(ABORT, 'no'); END",
        );
        let before = sandbox.read("triples.db");
        sandbox.run(build).says(2, "trigger no");
        assert!(sandbox.read("triples.db") == before);
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_written_still_answers_a_build_with_nothing_to_add() {
    for (file, folder) in [(0o444, 0o777), (0o444, 0o555), (0o666, 0o555)] {
        let sandbox = released();
        let before = sandbox.read("triples.db");
        sandbox.set_mode("triples.db", file);
        sandbox.set_mode(".", folder);
        let run = sandbox.run_without_privilege("build --to 50");
        sandbox.run_without_privilege("build --to 60").says(2, "permissions");
        sandbox.set_mode(".", 0o755);
        run.says(0, "nothing changed").says(0, "keeps its older format").says(0, "permissions");
        assert!(sandbox.read("triples.db") == before);
    }
}

#[test]
fn a_kill_at_any_moment_leaves_one_format_or_the_other() {
    const KILLS: u32 = 30;
    let schemas = [released(), Sandbox::built("--to 50")].map(|sandbox| our_schema(&sandbox));
    for build in ["build --to 50", "build --to 51"] {
        let (whole, started) = (released(), Instant::now());
        whole.run(build).ok();
        let duration = started.elapsed();
        for moment in 0..KILLS {
            let sandbox = released();
            let mut command = sandbox.command(build);
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            std::thread::sleep(duration * moment / (KILLS - 2));
            child.kill().and_then(|()| child.wait()).unwrap();
            let format = format(&sandbox);
            assert_eq!(our_schema(&sandbox), schemas[format as usize - 1]);
            let rows = if format == 2 && build.ends_with("51") { "114 rows" } else { "110 rows" };
            sandbox.run("verify --deep").says(0, rows);
        }
    }
}
