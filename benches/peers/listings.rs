//! Long lists, out and in, and their plots.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};

use crate::harness::{Bench, PLIMPTON, Target, medians, report, words};

/// The bound on z that gives about as many rows as N ≤ 10^6.
const LAST_Z: u64 = 39_065_000;

const EXPORT: &str = "export --to 1e6 --format csv";

/// What anyone would write: Euclid's formula, gcd, qsort, and printf of three columns.
const PLAIN_LISTING_IN_C: &str = r#"
#include <stdio.h>
#include <stdlib.h>
typedef struct { long x, y, z; } Triple;
static long gcd(long a, long b) { return b ? gcd(b, a % b) : a; }
static int by_z(const void *a, const void *b) {
    const Triple *p = a, *q = b;
    return p->z != q->z ? (p->z > q->z) - (p->z < q->z) : (p->x + p->y > q->x + q->y) * 2 - 1;
}
int main(int count, char **words) {
    long last = atol(words[count - 1]), rows = 0;
    Triple *all = malloc(sizeof(Triple) * (last / 6 + 99));
    for (long m = 2; m * m < last; m++)
        for (long n = 1 + m % 2; n < m && m * m + n * n <= last; n += 2)
            if (gcd(m, n) == 1) all[rows++] = (Triple){m * m - n * n, 2 * m * n, m * m + n * n};
    qsort(all, rows, sizeof(Triple), by_z);
    for (long i = 0; i < rows; i++) printf("%ld,%ld,%ld\n", all[i].x, all[i].y, all[i].z);
}"#;

fn lines(bench: &Bench, name: &str) -> impl Iterator<Item = String> {
    BufReader::new(File::open(bench.path(name)).unwrap()).lines().map(Result::unwrap)
}

fn save(bench: &Bench, name: &str, program: &str, arguments: &str) {
    let file = File::create(bench.path(name)).unwrap();
    assert!(bench.command(program, &words(arguments)).stdout(file).status().unwrap().success());
}

pub fn sorted_by_z(bench: &Bench) {
    let ours = format!("find --z ..{LAST_Z} --sort z --format csv");
    let work = format!("`{ours}`");
    if !bench.has("cc", &work) {
        return;
    }
    bench.remove("triples.db");
    fs::write(bench.path("plain.c"), PLAIN_LISTING_IN_C).unwrap();
    bench.output("cc", &words("-O2 plain.c -o plain"));
    let (plain, last) = (bench.path("plain").display().to_string(), LAST_Z.to_string());
    save(bench, "ours.csv", PLIMPTON, &ours);
    save(bench, "c.csv", &plain, &last);
    let sides = |row: String| row.split(',').skip(5).take(3).collect::<Vec<_>>().join(",");
    assert!(lines(bench, "ours.csv").skip(1).map(sides).eq(lines(bench, "c.csv")));
    ["ours.csv", "c.csv"].into_iter().for_each(|name| bench.remove(name));
    let [ours, in_c] = medians(5, [&|| bench.ours(&ours), &|| bench.time(&plain, &[&last])]);
    report(&work, ours, "a plain C program", in_c, Target::Faster(2.0));
}

pub fn beside_export(bench: &Bench) {
    bench.remove("triples.db");
    save(bench, "export.csv", PLIMPTON, EXPORT);
    for (work, target) in [
        ("find --major ..1e6 --format csv", Target::Within(1.5)),
        ("find --perimeter ..7e6 --multiples --format csv", Target::Within(3.0)),
        ("find --leg ..1.2e6 --format csv", Target::None),
        ("find --x ..2.1e6 --sort x --format csv", Target::None),
        ("find --area ..1.4e14 --sort area --format csv", Target::None),
        ("where --file export.csv --format csv", Target::Within(8.0)),
        ("verify --table export.csv", Target::None),
    ] {
        let [ours, export] = medians(7, [&|| bench.ours(work), &|| bench.ours(EXPORT)]);
        report(&format!("`{work}`"), ours, "`export --to 1e6`", export, target);
    }
    bench.remove("export.csv");
}

pub fn memory(bench: &Bench) {
    bench.report_memory("find --z ..390650000 --sort z --format csv");
    bench.report_memory("find --major ..1e7 --format csv");
    bench.report_memory("find --perimeter ..7e7 --multiples --format csv");
    save(bench, "export.csv", PLIMPTON, "export --to 1e7 --format csv");
    bench.report_memory("where --file export.csv --format csv");
    bench.remove("export.csv");
}

pub fn plot(bench: &Bench) {
    for name in ["a.svg", "a.png"] {
        let work = format!("plot --z ..6e7 -o {name}");
        let list = || bench.ours("find --z ..6e7 --format csv");
        let [ours, listing] = medians(5, [&|| bench.ours(&work), &list]);
        let kilobytes = bench.path(name).metadata().unwrap().len() / 1000;
        report(
            &format!("`{work}`: {kilobytes} kB"),
            ours,
            "listing them",
            listing,
            Target::Within(2.0),
        );
        bench.report_memory(&work);
    }
}
