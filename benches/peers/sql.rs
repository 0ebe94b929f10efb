//! The virtual table, beside stored rows and beside the library.

use plimpton::{BigUint, Field, Lookup, Query};

use crate::harness::{Bench, PLIMPTON, Target, medians, report, timed};

fn arguments(query: &str) -> [&str; 4] {
    ["sql", query, "--format", "csv"]
}

pub fn scan(bench: &Bench) {
    bench.catalogue();
    let queries = ["all_triples", "triples"]
        .map(|table| format!("SELECT sum(x) FROM {table} WHERE major <= 1000000"));
    let [ours, stored] = queries.each_ref().map(|query| arguments(query));
    assert_eq!(bench.output(PLIMPTON, &ours), bench.output(PLIMPTON, &stored));
    let [ours, stored] =
        medians(7, [&|| bench.time(PLIMPTON, &ours), &|| bench.time(PLIMPTON, &stored)]);
    report(
        "`sum(x)` of `all_triples` to N = 10^6",
        ours,
        "the same of `triples`",
        stored,
        Target::Within(1.5),
    );
}

pub fn probes(bench: &Bench) {
    const FIRST: u64 = 1_000_001;
    let query = format!(
        "WITH RECURSIVE wanted(n) AS (SELECT {FIRST} UNION ALL SELECT n + 4 FROM wanted LIMIT 100000)
         SELECT sum(x) AS total, sum(minor) > 0 AS is_ranked FROM wanted JOIN all_triples ON z = n"
    );
    let lookup = Lookup::new();
    let in_library = || -> BigUint {
        let matches = |z| lookup.find(&Query::new().equal(Field::Z, z)).unwrap();
        (FIRST..)
            .step_by(4)
            .take(100_000)
            .flat_map(matches)
            .map(|record| record.unwrap().triple().x())
            .sum()
    };
    assert_eq!(
        bench.output(PLIMPTON, &arguments(&query)),
        format!("total,is_ranked\n{},1\n", in_library())
    );
    let library = || timed(|| drop(std::hint::black_box(in_library())));
    let [ours, library] = medians(7, [&|| bench.time(PLIMPTON, &arguments(&query)), &library]);
    report(
        "a join that probes 100,000 hypotenuses",
        ours,
        "the library",
        library,
        Target::Within(3.0),
    );
    if let Ok(peer) = std::env::var("PLIMPTON_PEER") {
        let time_of = |binary: &str| bench.time(binary, &arguments(&query));
        let [ours, theirs] = medians(15, [&|| time_of(PLIMPTON), &|| time_of(&peer)]);
        report("the same join", ours, &peer, theirs, Target::Within(1.0));
    }
}
