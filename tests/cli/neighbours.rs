//! Finding out what a file is changes neither it nor the files beside it.

use crate::sandbox::Sandbox;

fn contents(sandbox: &Sandbox) -> Vec<(Vec<u8>, String)> {
    sandbox.files().into_iter().map(|name| (sandbox.read(&name), name)).collect()
}

#[track_caller]
fn is_left_alone(sandbox: &Sandbox, words: &str) {
    let before = contents(sandbox);
    for arguments in ["info", "verify", "at 1.1", "build --repair", "build --to 5 --replace"] {
        let run = sandbox.run(&format!("{arguments} --db lab"));
        assert!(run.stderr.contains(words) || run.stderr.contains("your file"), "{run:?}");
        assert!(contents(sandbox) == before, "{arguments}");
    }
}

#[test]
fn text_files_with_the_names_of_journals_stay() {
    let sandbox = Sandbox::new();
    for name in ["lab-journal", "lab-wal", "lab-shm"] {
        sandbox.write(name, "Monday: nothing worked.");
    }
    sandbox.run("build --to 5 --db lab").says(2, "your file lab-journal");
    for (text, words) in [("", "is empty"), ("a", "not a SQLite"), ("my thesis", "not a SQLite")] {
        sandbox.write("lab", text);
        is_left_alone(&sandbox, words);
    }
    sandbox.run("export --to 2 -o lab").ok();
    assert_eq!(sandbox.files(), ["lab", "lab-journal", "lab-shm", "lab-wal"]);
}

#[test]
fn another_programs_database_is_not_recovered_for_it() {
    let rows = "CREATE TABLE t AS SELECT zeroblob(99999) AS a";
    for (sql, endings) in [
        (
            format!("{rows}; PRAGMA cache_size = 1; BEGIN; UPDATE t SET a = randomblob(99999)"),
            &["", "-journal"][..],
        ),
        (format!("PRAGMA journal_mode = WAL; {rows}"), &["", "-wal", "-shm"]),
        (format!("PRAGMA journal_mode = WAL; {rows}"), &["", "-wal"]),
    ] {
        let (running, crashed) = (Sandbox::new(), Sandbox::new());
        let program = running.connect();
        program.execute_batch(&sql).unwrap();
        for ending in endings {
            crashed.write(&format!("lab{ending}"), running.read(&format!("triples.db{ending}")));
        }
        is_left_alone(&crashed, "some other SQLite database");
    }
}

#[test]
fn a_first_transaction_that_died_leaves_an_empty_file_to_build_in() {
    let (running, crashed) = (Sandbox::new(), Sandbox::new());
    let program = running.connect();
    let sql = "PRAGMA cache_size = 1; BEGIN; CREATE TABLE t AS SELECT randomblob(999999)";
    program.execute_batch(sql).unwrap();
    for name in ["triples.db", "triples.db-journal"] {
        crashed.write(name, running.read(name));
    }
    crashed.run("build --to 50").says(0, "110");
}

#[test]
fn a_name_that_looks_like_a_uri_is_a_plain_name() {
    let sandbox = Sandbox::new();
    sandbox.run("build --to 50 --db 'é %41#&.db'").ok();
    sandbox.run("verify --db 'é %41#&.db'").says(0, "110 rows");
}
