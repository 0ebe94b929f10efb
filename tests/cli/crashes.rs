//! Kills, Ctrl-C, a full disk, rival builds and read-only folders.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::sandbox::{BINARY, Run, Sandbox};

/// A new build and an extension, by each loader: the range held before, and the arguments.
const BUILDS: [(Option<&str>, &str); 4] = [
    (None, "build --to 40000 --loader bulk"),
    (None, "build --to 10000 --loader sql"),
    (Some("--to 500"), "build --to 40000 --loader bulk"),
    (Some("--to 500"), "build --to 10000 --loader sql"),
];

fn prepared(held: Option<&str>) -> Sandbox {
    held.map_or_else(Sandbox::new, Sandbox::built)
}

pub fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    sandbox.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Starts a command that takes long, and returns once it is writing its draft.
pub fn start_writing(sandbox: &Sandbox, arguments: &str) -> Child {
    let mut child = start(sandbox, arguments);
    while !sandbox.files().iter().any(|name| name.ends_with("-tmp")) {
        assert!(child.try_wait().unwrap().is_none(), "{arguments} ended before its draft was seen");
        sleep(Duration::from_millis(1));
    }
    child
}

pub fn signal(sandbox: &Sandbox, child: &Child, name: &str) {
    let mut shell = sandbox.program("sh");
    assert!(
        shell.args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success()
    );
}

/// Waits for the first line on standard error.
pub fn notice_of(child: &mut Child) -> String {
    BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap()
}

pub fn finish(child: Child) -> Run {
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_file_or_the_new() {
    const KILLS: u32 = 14;
    for (held, build) in BUILDS {
        let (whole, started) = (prepared(held), Instant::now());
        whole.run(build).ok();
        let (duration, new_coverage) = (started.elapsed(), whole.sql("SELECT * FROM coverage"));
        for moment in 0..KILLS {
            let sandbox = prepared(held);
            let old = fs::read(sandbox.path("triples.db")).ok();
            let mut child = start(&sandbox, build);
            sleep(duration * moment / (KILLS - 2));
            child.kill().unwrap();
            child.wait().unwrap();
            sandbox.run("where 3 4 5").says(0, "1.1");
            if fs::read(sandbox.path("triples.db")).ok() != old {
                assert_eq!(sandbox.sql("SELECT * FROM coverage"), new_coverage);
                sandbox.run("verify").ok();
            }
            sandbox.run("build --to 600").ok();
            assert_eq!(sandbox.files(), ["triples.db"]);
        }
    }
}

#[test]
fn ctrl_c_removes_the_temporary_files() {
    for arguments in
        ["build --to 1e6 --loader bulk", "build --to 1e6 --loader sql", "export --to 1e8 -o a.csv"]
    {
        let sandbox = Sandbox::built("--to 500");
        let old = sandbox.read("triples.db");
        let child = start_writing(&sandbox, arguments);
        signal(&sandbox, &child, "INT");
        finish(child).says(130, "nothing was changed");
        assert_eq!(sandbox.files(), ["triples.db"]);
        assert!(sandbox.read("triples.db") == old);
    }
}

#[test]
fn a_write_that_finds_no_space_loses_nothing() {
    for (held, arguments) in
        BUILDS.into_iter().chain([(Some("--to 500"), "export --to 40000 -o a.csv")])
    {
        // A limit on the size of files fails a write just as a full disk does.
        for blocks in [8, 300, 1500] {
            let sandbox = prepared(held);
            let (files, old) = (sandbox.files(), fs::read(sandbox.path("triples.db")).ok());
            let script = format!("ulimit -f {blocks}; exec \"$0\" {arguments}");
            Run::from(sandbox.program("sh").args(["-c", &script, BINARY]).output().unwrap())
                .says(2, "free some space");
            assert_eq!(sandbox.files(), files);
            assert!(fs::read(sandbox.path("triples.db")).ok() == old);
        }
    }
}

#[test]
fn during_a_build_readers_read_and_writers_wait() {
    for loader in ["bulk", "sql"] {
        let sandbox = Sandbox::built("--from 1000 --to 2000");
        let first =
            start_writing(&sandbox, &format!("build --from 1000 --to 100000 --loader {loader}"));
        signal(&sandbox, &first, "STOP");
        let mut second = start(&sandbox, "build --to 999");
        let notice = notice_of(&mut second);
        let reader = sandbox.run("at 1640.2 --source catalogue");
        let writer = sandbox.connect();
        writer.busy_timeout(Duration::ZERO).unwrap();
        let write = writer.execute_batch("CREATE TABLE would_be_lost (a)");
        signal(&sandbox, &first, "CONT");

        assert!(notice.contains("waiting"), "{notice}");
        reader.says(0, "(4961, 6480, 8161)");
        assert!(write.unwrap_err().to_string().contains("locked"));
        finish(first).ok();
        finish(second).ok();
        sandbox.run("verify").says(0, "528,413 rows");
        assert_eq!(sandbox.files(), ["triples.db"]);
    }
}

#[test]
fn a_lookup_works_after_a_sql_tool_died_in_mid_write() {
    let (sandbox, crashed) = (Sandbox::built("--to 3000"), Sandbox::new());
    let tool = sandbox.connect();
    tool.execute_batch("PRAGMA cache_size = 1; BEGIN; DROP TRIGGER triples_guard_delete; DELETE FROM triples WHERE x > 9").unwrap();
    for name in ["triples.db", "triples.db-journal"] {
        crashed.write(name, sandbox.read(name));
    }
    symlink("triples.db", crashed.path("link.db")).unwrap();
    crashed.run("at 1640.2 --source catalogue --db link.db").says(0, "4961");
    crashed.run("verify").ok();
}

#[test]
fn lookups_work_in_a_read_only_folder() {
    for (mode, bits) in [("delete", 0o444), ("wal", 0o444), ("wal", 0o666)] {
        let sandbox = Sandbox::built("--to 50");
        sandbox.tamper(&format!("PRAGMA journal_mode = {mode}"));
        sandbox.set_mode("triples.db", bits);
        sandbox.set_mode(".", 0o555);
        for arguments in [
            "at 17.1 --source catalogue",
            "where 3 4 5 --source catalogue",
            "find --z 65",
            "sql SELECT*FROM[coverage]",
            "export",
            "info",
            "verify",
            "build --to 50",
        ] {
            sandbox.run_without_privilege(arguments).ok();
        }
        sandbox.run_without_privilege("build --to 60").says(2, "permissions");
        sandbox.set_mode(".", 0o755);
    }
}

#[test]
fn a_build_keeps_links_and_permissions() {
    let sandbox = Sandbox::built("--to 5");
    fs::set_permissions(sandbox.path("triples.db"), Permissions::from_mode(0o640)).unwrap();
    symlink("triples.db", sandbox.path("link.db")).unwrap();
    sandbox.run("build --db link.db --to 50").ok();
    sandbox.run("verify").says(0, "110 rows");
    assert_eq!(fs::metadata(sandbox.path("triples.db")).unwrap().mode() & 0o777, 0o640);
    sandbox.run("export -o link.db").says(2, "is the catalogue");
}
