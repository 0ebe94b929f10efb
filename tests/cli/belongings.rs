//! A property: whatever the user keeps in a catalogue, no command changes it.

use fastrand::Rng;

use crate::ownership::in_utf16;
use crate::sandbox::Sandbox;
use crate::upgrade::in_format_1;

const SETTINGS: [&str; 6] = [
    "PRAGMA page_size = 1024; VACUUM",
    "PRAGMA auto_vacuum = FULL; VACUUM",
    "PRAGMA user_version = 3",
    "PRAGMA application_id = 99",
    "PRAGMA default_cache_size = 500",
    "PRAGMA journal_mode = WAL",
];

/// Each thing, and a query for its contents. Every object has "mine" in it, and `{name}` stands for
/// whichever name it now has.
const THINGS: [(&str, &str); 17] = [
    (
        "CREATE TABLE mine (major, minor, note, FOREIGN KEY (major, minor) REFERENCES triples ON DELETE CASCADE);
         INSERT INTO mine (rowid, major, minor, note) VALUES (9, 1, 1, 'é')",
        "SELECT rowid, * FROM mine",
    ),
    (
        "CREATE TABLE mine_counted (id INTEGER PRIMARY KEY AUTOINCREMENT);
         INSERT INTO mine_counted VALUES (5); DELETE FROM mine_counted",
        "SELECT * FROM sqlite_sequence",
    ),
    (
        "CREATE VIRTUAL TABLE mine_text USING fts5 (words); INSERT INTO mine_text VALUES ('a gnomon')",
        "SELECT * FROM mine_text ('gnomon')",
    ),
    ("CREATE VIEW mine_view AS SELECT 7", "SELECT * FROM mine_view"),
    ("CREATE VIEW mine_broken AS SELECT * FROM gone", "SELECT 1"),
    ("CREATE INDEX \"mine \"\"sum\"\"\" ON Triples (round(x + y)) WHERE t > 1", "SELECT 1"),
    ("CREATE INDEX triples_by_major ON triples (major /* mine */)", "SELECT 1"),
    ("CREATE INDEX Triples_By_T2 ON triples (t2 /* mine */ DESC)", "SELECT 1"),
    ("CREATE TRIGGER mine_quiet AFTER INSERT ON TRIPLES BEGIN SELECT 1; END", "SELECT 1"),
    ("CREATE TRIGGER mine_loud AFTER UPDATE ON coverage BEGIN DELETE FROM gone; END", "SELECT 1"),
    ("CREATE TRIGGER mine_instead INSTEAD OF DELETE ON Appendix1 BEGIN SELECT 1; END", "SELECT 1"),
    ("ALTER TABLE coverage ADD note; UPDATE coverage SET note = 'a'", "SELECT note FROM coverage"),
    (
        "ALTER TABLE triples ADD note; UPDATE triples SET note = 'b' WHERE z = 5",
        "SELECT major, minor, note FROM triples WHERE note NOT NULL",
    ),
    (
        "INSERT INTO glossary VALUES ('triples', 'y', 'b', NULL, 'mine')",
        "SELECT * FROM glossary WHERE meaning = 'mine'",
    ),
    (
        "DROP VIEW IF EXISTS triangles; CREATE TABLE Triangles AS SELECT 9 AS mine",
        "SELECT mine FROM triangles",
    ),
    ("DROP VIEW gnomons; CREATE TABLE GNOMONS AS SELECT 8 AS mine", "SELECT mine FROM {name}"),
    (
        "DROP TRIGGER coverage_guard_delete;
         CREATE TRIGGER coverage_guard_delete AFTER DELETE ON coverage BEGIN SELECT 'mine'; END",
        "SELECT 1",
    ),
];

const DAMAGE: [&str; 4] = [
    "DELETE FROM triples WHERE major = 15",
    "UPDATE coverage SET row_count = 0",
    "DROP INDEX triples_by_z; DROP TRIGGER triples_guard_update",
    "DROP TABLE refinery_schema_history",
];

const COMMANDS: [&str; 12] = [
    "build --to 202",
    "build --to 900",
    "build --to 900 --loader sql",
    "build --to 900 --loader bulk",
    "build --index t2",
    "build --to 90 --replace",
    "build --repair",
    "build --repair --to 300 --index all",
    "verify --deep",
    "find --z 65",
    "export -o triples.db-wal",
    "info",
];

fn dump(sandbox: &Sandbox, things: &[(&str, &str)]) -> Vec<Vec<String>> {
    // Only a name that was ours may change, and only by this ending.
    let objects =
        "SELECT replace(replace(lower(type || name || tbl_name || sql), '_yours', ''), '\"', '')
                   FROM sqlite_schema WHERE sql LIKE '%mine%' ORDER BY 1";
    let settings = "SELECT * FROM pragma_page_size, pragma_auto_vacuum, pragma_user_version,
                    pragma_application_id, pragma_default_cache_size, pragma_journal_mode, pragma_encoding";
    let name = sandbox
        .sql("SELECT max(name) FROM sqlite_schema WHERE type = 'table' AND name LIKE 'gnomons%'");
    let queries = [objects, settings].into_iter().chain(things.iter().map(|thing| thing.1));
    queries.map(|sql| sandbox.sql(&sql.replace("{name}", &name[0]))).collect()
}

#[test]
fn no_command_changes_what_is_the_users() {
    let utf8 = Sandbox::built("--to 200");
    let files = [&in_utf16(&utf8), &utf8, &in_format_1("--to 200")]
        .map(|sandbox| sandbox.read("triples.db"));
    for seed in 0..std::env::var("PLIMPTON_SEEDS").map_or(60, |seeds| seeds.parse().unwrap()) {
        let (mut random, sandbox) = (Rng::with_seed(seed), Sandbox::new());
        sandbox.write("triples.db", &files[random.usize(..files.len())]);
        // A thing alone is in the most danger, as any other keeps the file from being started over.
        let count = random.usize(..=THINGS.len()) >> random.u32(..4);
        let things = random.choose_multiple(THINGS, count);
        let settings = SETTINGS.into_iter().filter(|_| random.u8(..3) == 0);
        let mut steps = Vec::from_iter(settings.chain(things.iter().map(|thing| thing.0)));
        steps.extend(DAMAGE.get(random.usize(..2 * DAMAGE.len())));
        sandbox.tamper(&steps.join(";"));

        let before = dump(&sandbox, &things);
        let commands = [0; 2].map(|_| COMMANDS[random.usize(..COMMANDS.len())]);
        for command in commands {
            let run = sandbox.run(command);
            assert!(matches!(run.code, Some(0..=2)), "seed {seed}: {run:?}");
            assert_eq!(dump(&sandbox, &things), before, "seed {seed}: {command} after {steps:#?}");
        }
        // There is a way out of every such state.
        let run = sandbox.run("build --repair");
        assert_eq!(run.code, Some(0), "seed {seed}: {run:?}");
        assert_eq!(dump(&sandbox, &things), before, "seed {seed}: a repair after {steps:#?}");
        assert_eq!(sandbox.run("verify --deep").says(0, "is ok").stderr, "", "seed {seed}");
    }
}
