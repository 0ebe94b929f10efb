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
            assert_eq!(open.run("SELECT count(*) FROM glossary"), "27");
            sandbox.run(change).ok();
            assert_eq!(sandbox.sql(settings), before, "{change}");
            sandbox.run("verify --deep").ok();
            sandbox.run("info").says(0, "format 1");
        }
    }
}
