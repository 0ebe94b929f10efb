//! Building, exporting and verifying.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

use rusqlite::Connection;

use crate::harness::{Bench, PLIMPTON, Target, medians, report, timed, verdict, words};

fn build_anew(bench: &Bench, name: &str, to: &str, loader: &str) -> Duration {
    bench.remove(name);
    bench.time(PLIMPTON, &["build", "--db", name, "--to", to, "--loader", loader])
}

pub fn build(bench: &Bench) {
    let copy = || {
        bench.remove("copy.db");
        timed(|| {
            fs::copy(bench.path("triples.db"), bench.path("copy.db")).unwrap();
            File::options().write(true).open(bench.path("copy.db")).unwrap().sync_all().unwrap();
        })
    };
    let bulk = || build_anew(bench, "triples.db", "1e6", "bulk");
    let sql = || build_anew(bench, "sql.db", "1e6", "sql");
    let [bulk, copy, sql] = medians(3, [&bulk, &copy, &sql]);
    for name in ["triples.db", "sql.db"] {
        assert!(bench.output(PLIMPTON, &["verify", "--db", name]).contains("6,217,436 rows"));
    }
    report("`build --to 1e6`", bulk, "`--loader sql`", sql, Target::Faster(5.0));
    report("`build --to 1e6`", bulk, "copying and syncing the file", copy, Target::Within(2.0));
    bench.remove("sql.db");
    bench.remove("copy.db");
}

pub fn scale(bench: &Bench) {
    let small = || build_anew(bench, "scale.db", "1e6", "bulk");
    let large = || build_anew(bench, "scale.db", "1e7", "bulk");
    let [small, large] = medians(3, [&small, &large]);
    assert!(bench.output(PLIMPTON, &["verify", "--db", "scale.db"]).contains("71,506,442 rows"));
    report("`build --to 1e7`", large, "`build --to 1e6`", small, Target::Within(15.0));
    for to in ["1e6", "1e7"] {
        bench.remove("scale.db");
        bench.report_memory(&format!("build --db scale.db --to {to}"));
    }
    bench.remove("scale.db");
}

pub fn extend(bench: &Bench) {
    const NOTES: &str = "CREATE TABLE notes AS SELECT z FROM triples LIMIT 50000";
    const DOUBLE: &str = "build --db half.db --to 1e6";
    let half = |to, setup: &str| {
        build_anew(bench, "half.db", to, "auto");
        Connection::open(bench.path("half.db")).unwrap().execute_batch(setup).unwrap();
    };
    let work = "adding ten N to N ≤ 200,000";
    if cfg!(target_os = "linux") {
        half("200000", "");
        let written = bench.bytes_written("build --db half.db --to 200010");
        let percent =
            100.0 * written as f64 / bench.path("half.db").metadata().unwrap().len() as f64;
        let (kilobytes, met) = (written / 1000, verdict(percent < 10.0));
        println!(
            "| {work} | {kilobytes} kB written | the file | | {percent:.1}% of it | < 10% | {met} |"
        );
    }
    let anew = || build_anew(bench, "half.db", "1e6", "auto");
    for (what, setup, target) in [
        ("", "", Target::Within(4.0)),
        (", in WAL mode", "PRAGMA journal_mode = WAL", Target::Within(4.0)),
        (", with a user's table", NOTES, Target::None),
    ] {
        let double = || {
            half("5e5", setup);
            bench.ours(DOUBLE)
        };
        let [anew, double] = medians(3, [&anew, &double]);
        assert!(bench.output(PLIMPTON, &words("verify --db half.db")).contains("6,217,436 rows"));
        report(&format!("doubling N ≤ 5·10^5{what}"), double, "a new build", anew, target);
        half("5e5", setup);
        bench.report_memory(DOUBLE);
    }
    // Another release, in the same run, tells a change in the code from a change in the disk.
    if let Ok(peer) = std::env::var("PLIMPTON_PEER") {
        let double = |program: &str| {
            bench.remove("half.db");
            bench.time(program, &words("build --db half.db --to 5e5"));
            bench.time(program, &words(DOUBLE))
        };
        let [ours, theirs] = medians(5, [&|| double(PLIMPTON), &|| double(&peer)]);
        report("doubling N ≤ 5·10^5", ours, "the other release", theirs, Target::None);
    }
    bench.remove("half.db");
}

pub fn export(bench: &Bench) {
    let work = "`export --to 1e6 --format csv`";
    if !bench.has("sqlite3", work) {
        return;
    }
    bench.catalogue();
    let ours = ["export", "--to", "1e6", "--format", "csv"];
    let theirs = ["-csv", "-header", "triples.db", "SELECT * FROM triples"];
    let start = |program, arguments| {
        bench.command(program, arguments).stdout(Stdio::piped()).spawn().unwrap()
    };
    let mut children = [start(PLIMPTON, &ours[..]), start("sqlite3", &theirs)];
    let [a, b] = children
        .each_mut()
        .map(|child| BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap));
    assert!(a.eq(b) && children.iter_mut().all(|child| child.wait().unwrap().success()));
    let [ours, theirs] =
        medians(3, [&|| bench.time(PLIMPTON, &ours), &|| bench.time("sqlite3", &theirs)]);
    report(work, ours, "`sqlite3 -csv`", theirs, Target::Faster(10.0));
}

pub fn verify(bench: &Bench) {
    if !bench.has("sqlite3", "`verify`") {
        return;
    }
    bench.catalogue();
    let [ours] = medians(3, [&|| bench.time(PLIMPTON, &["verify"])]);
    let theirs = timed(|| {
        assert_eq!(bench.output("sqlite3", &["triples.db", "PRAGMA integrity_check"]), "ok\n")
    });
    report("`verify`", ours, "`PRAGMA integrity_check`", theirs, Target::Faster(8.0));
}
