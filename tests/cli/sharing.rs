//! Builds and lookups beside SQL tools that have the file open.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::thread::sleep;
use std::time::Duration;

use plimpton::{Catalogue, Lookup};

use crate::crashes::{finish, notice_of, signal, start, start_writing};
use crate::sandbox::Sandbox;
use crate::tool::Tool;

const MODES: [&str; 2] = ["delete", "wal"];

const NOTES: &str = "CREATE TABLE notes AS WITH RECURSIVE n(i) AS
    (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 50000) SELECT i, 0 AS mark FROM n";

/// A build by each route: in place, in bulk or on a copy, and from nothing.
const CHANGES: [&str; 5] = [
    "--to 1010",
    "--to 3000",
    "--to 3000 --loader sql",
    "--to 3000 --repair",
    "--to 3000 --replace",
];

#[test]
fn tools_left_open_see_the_new_rows_and_go_on_writing() {
    for mode in MODES {
        for change in CHANGES {
            let sandbox = Sandbox::built("--to 1000");
            let mut a = Tool::open(&sandbox);
            a.run(&format!("PRAGMA journal_mode = {mode}; SELECT count(*) FROM triples"));
            sandbox.run(&format!("build {change}")).ok();

            let mut b = Tool::open(&sandbox);
            b.run(&format!("{NOTES}; BEGIN; UPDATE notes SET mark = 1"));
            assert_eq!(a.run("SELECT max(major) FROM triples"), change[5..9]);
            b.run("COMMIT");
            assert_eq!(
                a.run("UPDATE notes SET mark = 2 * mark; SELECT sum(mark) FROM notes"),
                "100000"
            );
            assert_eq!(a.run("PRAGMA journal_mode"), mode);
            sandbox.run("verify --deep").ok();
        }
    }
}

#[test]
fn the_file_keeps_its_identity_and_settings() {
    for mode in MODES {
        for change in CHANGES {
            let (sandbox, path) = (Sandbox::built("--to 1000"), "triples.db");
            let mut tool = Tool::open(&sandbox);
            tool.run(&format!("PRAGMA page_size = 1024; VACUUM; PRAGMA journal_mode = {mode}"));
            tool.close();
            fs::set_permissions(sandbox.path(path), Permissions::from_mode(0o660)).unwrap();
            // Only root may give the file away.
            let _ = chown(sandbox.path(path), Some(4321), Some(8765));
            fs::hard_link(sandbox.path(path), sandbox.path("twin.db")).unwrap();
            let identity = || {
                let file = sandbox.path(path).metadata().unwrap();
                (file.ino(), file.uid(), file.gid(), file.mode(), file.nlink())
            };
            let before = identity();
            sandbox.run(&format!("build {change}")).ok();
            assert_eq!(identity(), before);
            assert_eq!(sandbox.files(), ["triples.db", "twin.db"]);
            assert_eq!(
                sandbox.sql("SELECT * FROM pragma_page_size, pragma_journal_mode"),
                [format!("1024|{mode}")]
            );
        }
    }
}

#[test]
fn a_file_without_write_bits_is_refused_even_to_root() {
    let sandbox = Sandbox::built("--to 1000");
    fs::set_permissions(sandbox.path("triples.db"), Permissions::from_mode(0o444)).unwrap();
    let before = sandbox.read("triples.db");
    for change in CHANGES {
        sandbox.run(&format!("build {change}")).says(2, "is read-only");
    }
    assert!(sandbox.read("triples.db") == before);
}

#[test]
fn a_draft_is_private_and_never_takes_the_place_of_a_newcomer() {
    let sandbox = Sandbox::new();
    let build = start_writing(&sandbox, "build --to 200000");
    signal(&sandbox, &build, "STOP");
    Tool::open(&sandbox).run("CREATE TABLE thesis AS SELECT 'mine'");
    signal(&sandbox, &build, "CONT");
    finish(build).says(2, "some other SQLite database");
    assert_eq!(sandbox.sql("SELECT * FROM thesis"), ["mine"]);

    let sandbox = Sandbox::built("--to 5");
    let mut build = start_writing(&sandbox, "build --to 1e6");
    build.kill().and_then(|()| build.wait()).unwrap();
    let draft = sandbox.files().into_iter().find(|name| name.ends_with("-tmp")).unwrap();
    assert_eq!(sandbox.path(&draft).metadata().unwrap().mode() & 0o077, 0);
}

#[test]
fn a_build_waits_for_a_transaction_and_keeps_what_it_commits() {
    for mode in MODES {
        let sandbox = Sandbox::built("--to 1000");
        let mut tool = Tool::open(&sandbox);
        tool.run(&format!("PRAGMA journal_mode = {mode}; BEGIN; {NOTES}"));
        let mut build = start(&sandbox, "build --to 3000");
        assert!(notice_of(&mut build).contains("waiting"));
        tool.run("COMMIT");
        finish(build).ok();
        assert_eq!(tool.run("SELECT count(*) FROM notes"), "50000");
    }
}

#[test]
fn a_reader_holds_up_a_build_only_with_a_rollback_journal_and_never_other_readers() {
    for mode in MODES {
        for change in CHANGES {
            let sandbox = Sandbox::built("--to 1000");
            let mut reader = Tool::open(&sandbox);
            reader.run(&format!("PRAGMA journal_mode = {mode}; BEGIN; SELECT * FROM coverage"));
            let mut build = start(&sandbox, &format!("build {change}"));
            if mode == "wal" {
                assert!(build.wait().unwrap().success());
            } else {
                assert!(notice_of(&mut build).contains("waiting"));
            }
            sandbox.run("at 7.1 --source catalogue").says(0, "63");
            assert_eq!(reader.run("SELECT count(*) FROM triples; COMMIT"), "3416");
            finish(build).ok();
            assert_eq!(reader.run("SELECT max(major) FROM triples"), change[5..9]);
        }
    }
}

#[test]
fn while_the_file_is_locked_lookups_answer_by_formula() {
    let sandbox = Sandbox::built("--to 50");
    let lookup = Lookup::new().catalogue(Catalogue::open(sandbox.path("triples.db")).unwrap());
    let mut tool = Tool::open(&sandbox);
    tool.run("BEGIN EXCLUSIVE");
    let stored_only = start(&sandbox, "at 7.1 --source catalogue");
    for arguments in ["where 63 16 65", "at 7.1", "find --z 65"] {
        sandbox.run(arguments).says(0, "63").says(0, "is locked by another program");
    }
    assert_eq!(lookup.at(&"7.1".parse().unwrap()).unwrap().triple().x(), 63u32.into());
    finish(stored_only).says(2, "is busy");
}

#[test]
fn an_open_catalogue_follows_the_file_and_leaves_the_programs_locks_alone() {
    let sandbox = Sandbox::built("--to 50");
    let open = || Catalogue::open(sandbox.path("triples.db")).unwrap();
    let (catalogue, lookup) = (open(), Lookup::new().catalogue(open()));
    let is_stored = || lookup.at(&"40.1".parse().unwrap()).unwrap().stored();
    for (change, last) in [("--to 30 --replace", 30), ("--to 60", 60)] {
        sandbox.run(&format!("build {change}")).ok();
        assert_eq!((catalogue.coverage().major_to, is_stored()), (last, last >= 40));
        assert_eq!(lookup.catalogue_fault(), None);
    }

    let own = sandbox.connect();
    own.execute_batch("BEGIN IMMEDIATE").unwrap();
    drop((open(), plimpton::verify(sandbox.path("triples.db")).unwrap()));
    let rival = Tool::open(&sandbox).attempt("PRAGMA busy_timeout = 0; BEGIN IMMEDIATE");
    assert!(rival.unwrap_err().contains("locked"));
}

#[test]
fn the_math_functions_are_there_and_any_other_is_named() {
    let index = |sandbox: &Sandbox, key: &str| {
        let rename = format!("replace(sql, '(x)', '({key})')");
        sandbox.tamper(&format!(
            "CREATE INDEX mine ON triples (x) WHERE major > 50; PRAGMA writable_schema = ON;
             UPDATE sqlite_schema SET sql = {rename} WHERE name = 'mine'"
        ));
    };
    let sandbox = Sandbox::built("--to 50");
    index(&sandbox, "atan2(y, x)");
    for arguments in ["build --to 51", "build --to 500", "build --repair", "verify --deep"] {
        sandbox.run(arguments).ok();
    }
    for (key, name) in [("slope(y, x)", "function slope"), ("x COLLATE uint", "collation uint")] {
        let sandbox = Sandbox::built("--to 50");
        index(&sandbox, key);
        for arguments in ["build --to 51", "build --to 500", "verify --deep"] {
            let run = sandbox.run(arguments).says(2, name).says(2, "drop the index");
            assert!(!run.stderr.contains("damage"), "{run:?}");
        }
        sandbox.run("verify").ok();
        sandbox.run("at 7.1 --source catalogue").ok();
    }
}

/// Kills builds of every kind at random moments, beside a reader and a writer that stay open.
fn stress(seed: u64, kills: u32) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut killed = 0;
    for mode in MODES.into_iter().cycle() {
        if killed >= kills {
            return;
        }
        let sandbox = Sandbox::built("--to 3000");
        let (mut reader, mut writer) = (Tool::open(&sandbox), Tool::open(&sandbox));
        writer.run(&format!("PRAGMA journal_mode = {mode}"));
        // Until the writer's first commit there is nothing of the user's, and builds go in bulk.
        let (mut acknowledged, quiet_rounds) = (0, random.u32(..6));
        for round in 0..8 {
            let last: u64 = reader.run("SELECT major_to FROM coverage").parse().unwrap();
            let change = match random.u8(..6) {
                0 => "--repair".to_owned(),
                1 => format!("--to {} --replace", random.u64(1000..6000)),
                2 => format!("--to {}", last + random.u64(1..40)),
                3 => format!("--to {} --loader sql", last + 1500),
                _ => format!("--to {}", last + 2000),
            };
            let mut build = start(&sandbox, &format!("build {change}"));
            let pause = Duration::from_micros(random.u64(..1 << 18) >> random.u32(..4));
            let (writes, dies) =
                (random.u32(..4) * u32::from(round >= quiet_rounds), random.u8(..4) == 0);
            std::thread::scope(|scope| {
                scope.spawn(|| {
                    for _ in 0..writes {
                        sleep(pause / 4);
                        writer.run(&format!(
                            "BEGIN IMMEDIATE; CREATE TABLE IF NOT EXISTS notes (n, padding);
                             INSERT INTO notes VALUES ({acknowledged}, zeroblob(9000)); COMMIT"
                        ));
                        acknowledged += 1;
                    }
                    if dies && acknowledged > 0 {
                        writer.run("PRAGMA cache_size = 1; BEGIN IMMEDIATE; UPDATE notes SET n = -1, padding = randomblob(9000)");
                        writer = Tool::open(&sandbox);
                    }
                });
                scope.spawn(|| {
                    sleep(pause / 2);
                    let agree = "SELECT row_count = (SELECT count(*) FROM triples) FROM coverage";
                    assert_eq!(reader.run(agree), "1");
                    sandbox.run("at 840.2").says(0, "840.2");
                });
                sleep(pause);
                build.kill().unwrap();
            });
            let ended = finish(build);
            let is_refusal = ended.stderr.contains("things of yours");
            assert!(matches!(ended.code, None | Some(0)) || is_refusal, "{change}: {ended:?}");
            killed += u32::from(ended.code.is_none());

            sandbox.run("at 840.2 --source catalogue").says(0, "840.2");
            sandbox.run("verify").ok();
            assert_eq!(reader.run("PRAGMA integrity_check"), "ok");
            assert_eq!(reader.run("PRAGMA journal_mode"), mode);
            if acknowledged > 0 {
                let expected: Vec<_> = (0..acknowledged).map(|n: u32| n.to_string()).collect();
                assert_eq!(reader.run("SELECT group_concat(n) FROM notes"), expected.join(","));
            }
        }
    }
}

/// `PLIMPTON_KILLS=1000 cargo test --test cli stress` runs it at length.
#[test]
fn every_acknowledged_commit_survives_a_stress_of_builds_and_kills() {
    stress(1, std::env::var("PLIMPTON_KILLS").map_or(20, |kills| kills.parse().unwrap()));
}
