//! The n-th triple, a top ten by an expression, a sample, and searches by angle.

use crate::harness::{Bench, PLIMPTON, Target, medians, report, verdict, words};

/// A question beside the same one in SQL: that of the binary in `PLIMPTON_PEER`, such as an earlier
/// release, or else our own.
fn beside_sql(bench: &Bench, flags: &str, query: &str) {
    let peer = std::env::var("PLIMPTON_PEER").unwrap_or_else(|_| PLIMPTON.to_owned());
    let ours = format!("find {flags} --fields x,y,z --format csv");
    let theirs = ["sql", query, "--format", "csv"];
    assert_eq!(bench.output(PLIMPTON, &words(&ours)), bench.output(&peer, &theirs));
    let [ours, theirs] = medians(3, [&|| bench.ours(&ours), &|| bench.time(&peer, &theirs)]);
    report(&format!("`find {flags}`"), ours, "`plimpton sql`", theirs, Target::Faster(1.0));
}

fn report_time(bench: &Bench, flags: &str, most_milliseconds: u128) {
    let [time] = medians(5, [&|| bench.ours(&format!("find {flags}"))]);
    let met = verdict(time.as_millis() < most_milliseconds);
    println!("| `find {flags}` | {time:.2?} | | | | < {most_milliseconds} ms | {met} |");
}

pub fn by_expression(bench: &Bench) {
    bench.remove("triples.db");
    beside_sql(
        bench,
        "--sort z --offset 99999999 --limit 1",
        "SELECT x, y, z FROM all_triples WHERE z <= 7e8 ORDER BY z LIMIT 1 OFFSET 99999999",
    );
    beside_sql(
        bench,
        "--z ..1e8 --sort x*y%1000003 --limit 10",
        "SELECT x, y, z FROM all_triples WHERE z <= 1e8 ORDER BY x*y % 1000003, major, t LIMIT 10",
    );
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
