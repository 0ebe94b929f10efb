//! The n-th triple, a top ten by an expression, a sample, and searches by angle.

use crate::harness::{Bench, PLIMPTON, Target, medians, report, verdict, words};

/// A question beside the same one in the sqlite3 shell, on a catalogue that holds its answer.
fn beside_sql(bench: &Bench, flags: &str, query: &str) {
    let ours = format!("find {flags} --fields x,y,z --format csv --no-header --source formulas");
    let theirs = ["-csv", "triples.db", query];
    assert_eq!(bench.output(PLIMPTON, &words(&ours)), bench.output("sqlite3", &theirs));
    let [ours, theirs] = medians(5, [&|| bench.ours(&ours), &|| bench.time("sqlite3", &theirs)]);
    report(
        &format!("`find {flags}`"),
        ours,
        "`sqlite3` on a catalogue",
        theirs,
        Target::Faster(1.0),
    );
}

fn report_time(bench: &Bench, flags: &str, most_milliseconds: u128) {
    let [time] = medians(5, [&|| bench.ours(&format!("find {flags}"))]);
    let met = verdict(time.as_millis() < most_milliseconds);
    println!("| `find {flags}` | {time:.2?} | | | | < {most_milliseconds} ms | {met} |");
}

pub fn by_expression(bench: &Bench) {
    if bench.has("sqlite3", "an offset and a top ten") {
        // It is complete to z = 4,828,431.
        bench.catalogue();
        beside_sql(
            bench,
            "--sort z --offset 749999 --limit 1",
            "SELECT x, y, z FROM triples ORDER BY z, major, minor LIMIT 1 OFFSET 749999",
        );
        beside_sql(
            bench,
            "--z ..4.8e6 --sort x*y%1000003 --limit 10",
            "SELECT x, y, z FROM triples WHERE z <= 4.8e6 ORDER BY x*y % 1000003, major, t LIMIT 10",
        );
    }
    bench.remove("triples.db");
    let [sorted, tested] = medians(
        5,
        [&|| bench.ours("find --z ..1e9 --sort x*y%1000003 --limit 10"), &|| {
            bench.ours("find x*y%1000003<1 --z ..1e9 --count")
        }],
    );
    report(
        "that top ten of z ≤ 10^9",
        sorted,
        "testing the same value",
        tested,
        Target::Within(2.0),
    );
    report_time(bench, "--sort z --offset 999999999999 --limit 1", 1000);
    report_time(bench, "--z ..1e12 --sample 20 --seed 1", 10_000);
}

pub fn by_angle(bench: &Bench) {
    bench.remove("triples.db");
    report_time(bench, "--near-angle 30 --z ..1e60 --limit 5 --fields x,y,z", 50);
    report_time(bench, "--angle 20..30 --z ..1e12 --count", 10_000);
    let listing =
        |order: &str| bench.ours(&format!("find --z ..39065000 --sort {order} --format csv"));
    let [by_angle, by_z] = medians(5, [&|| listing("angle"), &|| listing("z")]);
    report(
        "`find --z ..39065000 --sort angle`",
        by_angle,
        "sorted by z",
        by_z,
        Target::Within(2.0),
    );
    bench.report_memory("find --z ..390650000 --sort angle --format csv");
}

/// A sample of each size, beside a list of all that it is drawn from.
pub fn samples(bench: &Bench) {
    for (population, sizes) in [
        ("--z ..1e6", [100, 10_000, 159_000]),
        ("--z ..1e8", [100, 10_000, 1_000_000]),
        ("is_prime(z) --z ..1e7", [100, 10_000, 300_000]),
        ("--z ..1e6 --multiples", [100, 10_000, 1_000_000]),
    ] {
        let all = format!("find {population} --format csv");
        for size in sizes {
            let sample = format!("{all} --sample {size} --seed 1");
            let [ours, listed] = medians(5, [&|| bench.ours(&sample), &|| bench.ours(&all)]);
            let work = format!("`find {population} --sample {size}`");
            report(&work, ours, "listing them all", listed, Target::Within(3.0));
        }
    }
}
