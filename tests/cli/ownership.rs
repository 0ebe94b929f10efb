//! What is the user's stays, whatever the command.

use crate::sandbox::Sandbox;

/// A catalogue of N = 1 to 1000, after the user's SQL.
pub fn with(sql: &str) -> Sandbox {
    let sandbox = Sandbox::built("--to 1000");
    sandbox.connect().execute_batch(sql).expect(sql);
    sandbox
}

/// A small and a large extension, and a repair.
const CHANGES: [&str; 3] = ["build --to 1010", "build --to 3000", "build --repair"];

/// The same catalogue in UTF-16, as a dump restored under that setting gives.
pub fn in_utf16(sandbox: &Sandbox) -> Sandbox {
    let copy = Sandbox::new();
    let objects = sandbox.sql("SELECT sql FROM sqlite_schema WHERE name NOT LIKE 'sqlite%'");
    let range = sandbox.sql("SELECT * FROM coverage")[0].replace('|', ",");
    copy.tamper(&format!(
        "PRAGMA encoding = 'UTF-16be'; {}; INSERT INTO coverage VALUES ({range})",
        objects.join(";")
    ));
    copy.run("build --repair").ok();
    copy
}

#[test]
fn the_files_settings_stay() {
    let settings = "SELECT * FROM pragma_encoding, pragma_auto_vacuum, pragma_user_version,
                    pragma_application_id, pragma_page_size, pragma_default_cache_size";
    for sql in [
        "PRAGMA user_version = 3",
        "PRAGMA user_version = 0; PRAGMA application_id = 7; PRAGMA default_cache_size = 99",
        "PRAGMA page_size = 1024; PRAGMA auto_vacuum = FULL; VACUUM",
        "PRAGMA auto_vacuum = INCREMENTAL; VACUUM; PRAGMA journal_mode = WAL",
    ] {
        let sandbox = in_utf16(&with(""));
        sandbox.tamper(sql);
        let (before, mut open) = (sandbox.sql(settings), crate::tool::Tool::open(&sandbox));
        assert!(before[0].starts_with("UTF-16be"));
        for change in CHANGES.into_iter().chain(["build --to 9 --replace --loader bulk"]) {
            assert_eq!(open.run("SELECT count(*) FROM glossary"), "34");
            sandbox.run(change).ok();
            assert_eq!(sandbox.sql(settings), before, "{change}");
            sandbox.run("verify --deep").ok();
            sandbox.run("info").says(0, "format 2");
        }
    }
}

#[test]
fn a_column_of_coverage_keeps_its_value() {
    let sandbox = with("ALTER TABLE coverage ADD note");
    sandbox.tamper("UPDATE coverage SET note = 'mine'");
    for change in CHANGES {
        sandbox.run(change).ok();
        assert_eq!(sandbox.sql("SELECT note FROM coverage"), ["mine"]);
    }
}

#[test]
fn names_are_compared_as_sqlite_compares_them() {
    let sandbox = with(
        "CREATE TRIGGER mine AFTER INSERT ON Triples BEGIN SELECT 1; END;
         CREATE INDEX also_mine ON TRIPLES (x, y);
         DROP VIEW gnomons; ALTER TABLE triples DROP COLUMN t1",
    );
    assert_eq!(sandbox.run("build --repair").says(0, "Repaired").stderr, "");
    assert_eq!(sandbox.sql("SELECT count(*) FROM sqlite_schema WHERE name LIKE '%mine'"), ["2"]);

    // This puts quotes into every object, and they are ours all the same.
    let sandbox = with("ALTER TABLE triples RENAME TO a; ALTER TABLE a RENAME TO Triples");
    assert_eq!(sandbox.run("verify").says(0, "6 indexes").stderr, "");
    sandbox.run("build --to 5 --replace").ok();
}

#[test]
fn rows_of_theirs_in_our_tables_are_kept() {
    for (table, row, kept_in) in [
        ("glossary", "'triples', 'x', 'a', NULL, 'mine'", "glossary"),
        ("triples", "5000, 1, 'mine', 1, 1, 3, 4, 5, 1, 2, 5", "triples_yours"),
        ("coverage", "1, 2, 'mine', 4, 5, 6, 7", "coverage_yours"),
        ("refinery_schema_history", "0, 'mine', '', ''", "refinery_schema_history_yours"),
    ] {
        let sandbox = with("");
        sandbox.tamper(&format!("INSERT INTO {table} VALUES ({row})"));
        sandbox.run("build --replace").says(2, &format!("rows in {table}"));
        sandbox.run("build --repair").says(0, kept_in.strip_prefix("glossary").unwrap_or(kept_in));
        let rows = sandbox.sql(&format!("SELECT * FROM {kept_in}"));
        assert_eq!(rows.iter().filter(|row| row.contains("mine")).count(), 1, "{table}");
        sandbox.run("verify --deep").ok();
    }
}

#[test]
fn what_has_one_of_our_names_is_kept_under_another() {
    for (ours, name) in
        [("TABLE", "glossary"), ("TABLE", "coverage"), ("TABLE", "triples"), ("VIEW", "gnomons")]
    {
        for theirs in ["TABLE", "VIEW"] {
            let timing = if theirs == "VIEW" { "INSTEAD OF" } else { "BEFORE" };
            let sandbox = with(&format!(
                "DROP {ours} {name}; CREATE {theirs} {} AS SELECT 'mine' AS meaning;
                 CREATE VIEW onto AS SELECT meaning FROM {name};
                 CREATE VIEW broken AS SELECT * FROM gone;
                 CREATE TRIGGER keep {timing} DELETE ON {name} BEGIN SELECT 1; END",
                name.to_uppercase()
            ));
            sandbox.run("build --replace").says(2, "things of yours");
            sandbox.run("build --repair").says(0, &format!("is kept as {name}_yours"));
            assert_eq!(sandbox.sql(&format!("SELECT * FROM {name}_yours, onto")), ["mine|mine"]);
            let home = sandbox.sql("SELECT tbl_name FROM sqlite_schema WHERE name = 'keep'");
            assert_eq!(home, [format!("{name}_yours")]);
            assert_eq!(sandbox.run("verify --deep").says(0, "3,416 rows").stderr, "");
        }
    }
    let sandbox =
        with("CREATE INDEX triples_by_t1 ON triples (t2); CREATE TABLE triples_by_t1_yours (a)");
    sandbox.run("build --index t1").says(0, "is kept as triples_by_t1_yours_2");
    sandbox.run("verify").says(0, "8 indexes");
}

#[test]
fn an_index_that_we_would_not_make_is_theirs() {
    let sandbox = with("CREATE INDEX triples_by_major ON triples (major)");
    for change in CHANGES {
        sandbox.run(change).ok();
        sandbox.run("build --replace").says(2, "index triples_by_major");
    }
}

#[test]
fn verify_names_what_is_gone_or_changed() {
    let sandbox = with(
        "DROP TRIGGER triples_guard_delete; DROP VIEW gnomons; CREATE VIEW gnomons AS SELECT 1",
    );
    let advice =
        "--repair --db triples.db` restores them: view gnomons, trigger triples_guard_delete";
    sandbox.run("verify --db triples.db").says(0, advice);
}
