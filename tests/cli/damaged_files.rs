//! Files that are not sound catalogues: each gets its own message, and is left as it was.
//! Lookups answer without them.

use crate::sandbox::Sandbox;

#[track_caller]
fn is_refused(sandbox: &Sandbox, words: &str) {
    let before = sandbox.read("triples.db");
    for arguments in ["info", "verify", "build --to 900"] {
        sandbox.run(arguments).says(2, words);
    }
    for lookup in ["where 3 4 5", "at 1", "find --z 5", "export --to 5"] {
        sandbox.run(lookup).says(0, words).says(0, "1.1");
        sandbox.run(&format!("{lookup} --source catalogue")).says(2, words);
    }
    sandbox.run("explain 3 4 5 --db triples.db").says(0, "1.1");
    assert!(sandbox.read("triples.db") == before);
    assert_eq!(sandbox.files(), ["triples.db"]);
}

#[test]
fn files_that_are_not_ours() {
    let (text, foreign) = (Sandbox::new(), Sandbox::new());
    text.write("triples.db", "my thesis");
    foreign.connect().execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE triples (a)").unwrap();
    for (sandbox, words) in
        [(text, "not a SQLite database"), (foreign, "some other SQLite database")]
    {
        sandbox.run("build --replace").says(2, words);
        is_refused(&sandbox, words);
    }
}

#[test]
fn a_newer_format_and_a_damaged_history() {
    for (change, words) in [
        (
            "INSERT INTO refinery_schema_history VALUES (99, 'later', '2030-01-01T00:00:00Z', '1')",
            "newer release",
        ),
        ("UPDATE refinery_schema_history SET checksum = 'x'", "migration history"),
        ("UPDATE refinery_schema_history SET checksum = '1'", "migration history"),
        ("UPDATE refinery_schema_history SET applied_on = 'yesterday'", "migration history"),
        ("UPDATE refinery_schema_history SET name = NULL", "migration history"),
        ("DELETE FROM refinery_schema_history", "migration history"),
        ("DROP TABLE refinery_schema_history", "migration history"),
    ] {
        let sandbox = Sandbox::built("--to 50");
        sandbox.tamper(change);
        if words == "newer release" {
            sandbox.run("build --replace").says(2, words);
        }
        is_refused(&sandbox, words);
    }
}

#[test]
fn truncated_and_overwritten_files() {
    let sandbox = Sandbox::built("--to 500");
    let whole = sandbox.read("triples.db");
    for length in [50, 100, whole.len() / 2, whole.len() - 1] {
        sandbox.write("triples.db", &whole[..length]);
        is_refused(&sandbox, "truncated");
    }
    sandbox.write("triples.db", [&whole[..100], &vec![0xAB; whole.len() - 100]].concat());
    is_refused(&sandbox, "is damaged");
}

#[test]
fn edited_rows_do_not_become_wrong_lookups() {
    for (edit, fault) in
        [("UPDATE triples SET x = 64", "wrong"), ("DELETE FROM triples", "missing")]
    {
        let sandbox = Sandbox::built("--to 50");
        sandbox.tamper(&format!("{edit} WHERE major = 7 AND minor = 1"));
        let fault = format!("row 7.1 is {fault}");
        for lookup in ["where 63 16 65", "at 7.1", "at 7"] {
            assert_eq!(
                sandbox.run(&format!("{lookup} --format json")).says(0, &fault).field("x")[0],
                "63"
            );
            sandbox.run(&format!("{lookup} --source catalogue")).says(2, &fault);
        }
        assert_eq!(sandbox.run("find --z 65 --format json").field("x"), ["63", "33"]);
        sandbox.run("export --source catalogue -o a.csv").says(2, &fault);
        assert_eq!(sandbox.files(), ["triples.db"]);
    }
    let sandbox = Sandbox::built("--to 50");
    sandbox.tamper("UPDATE triples SET minor = 3 WHERE major = 7 AND minor = 1");
    sandbox.run("find --z 65 --source catalogue").says(2, "row 7.3 is wrong");
}

#[test]
fn a_file_that_shows_signs_of_editing_is_not_trusted() {
    let find = "find --minor 32 --major ..20000 --format json --plan";
    for (edit, doubt) in [
        ("DROP TRIGGER triples_guard_delete; DELETE FROM triples WHERE major = 15015", "trigger"),
        ("DELETE FROM triples WHERE major > 15000", "coverage"),
    ] {
        let sandbox = Sandbox::built("--to 20000 --index minor");
        sandbox.tamper(edit);
        let run = sandbox.run(find).says(0, doubt);
        assert_eq!([&run.field("address")[0], &run.field("stored")[0]], ["15015.32", "false"]);
        assert!(
            sandbox.run(&format!("{find} --source catalogue")).stderr.contains("may be missing")
        );
    }
}
