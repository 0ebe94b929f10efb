//! Conditions, answers from the far end, and counts of one value.

use std::fs;

use crate::harness::{Bench, PLIMPTON, Target, medians, report, timed, verdict, words};

/// Euclid's two loops, with the gcd before the test or after it.
const SEARCH_IN_C: &str = r#"
#include <math.h>
#include <stdio.h>
static long gcd(long a, long b) { return b ? gcd(b, a % b) : a; }
static int passes(long area) {
    if (area % 23) return 0;
    long root = llround(sqrt(area / 23));
    return root * root == area / 23;
}
int main(void) {
    const long last = 1000000000;
    for (long m = 2; m * m < last; m++)
        for (long n = 1 + m % 2; n < m && m * m + n * n <= last; n += 2) {
            long area = m * n * (m * m - n * n);
            if (GCD_FIRST ? gcd(m, n) == 1 && passes(area) : passes(area) && gcd(m, n) == 1)
                printf("%ld,%ld,%ld\n", m * m - n * n, 2 * m * n, m * m + n * n);
        }
}"#;

pub fn beside_c(bench: &Bench) {
    if !bench.has("cc", "a condition") {
        return;
    }
    bench.remove("triples.db");
    fs::write(bench.path("search.c"), SEARCH_IN_C).unwrap();
    let [gcd_first, test_first] = [1, 0].map(|first| {
        bench.output(
            "cc",
            &words(&format!("-O2 -DGCD_FIRST={first} search.c -o search{first} -lm")),
        );
        bench.path(&format!("search{first}")).display().to_string()
    });
    for test in ["is_square(area / 23)", "area % 23 = 0 and is_square(area // 23)"] {
        let condition = format!("z <= 10^9 and {test}");
        let ours = ["find", &condition, "--fields", "x,y,z", "--format", "csv"];
        assert_eq!(
            bench.output(PLIMPTON, &ours),
            format!("x,y,z\n{}", bench.output(&test_first, &[]))
        );
        let in_c = |program: &str| bench.time(program, &[]);
        let [ours, slow, fast] = medians(
            3,
            [&|| bench.time(PLIMPTON, &ours), &|| in_c(&gcd_first), &|| in_c(&test_first)],
        );
        let work = format!("`{condition}`");
        report(&work, ours, "C, the gcd first", slow, Target::Faster(8.0));
        report(&work, ours, "C, the test first", fast, Target::Faster(1.0));
    }
    bench.report_memory("find is_square(area/23) --z ..1e10");
    bench.report_memory("find (x+y)%3=1 --z ..4e8 --sort z --format csv");
}

pub fn reversed(bench: &Bench) {
    bench.remove("triples.db");
    for filters in ["--z ..39065000 --sort z", "--major ..1e6", "--perimeter ..7e6 --multiples"] {
        let forward = format!("find {filters} --format csv");
        let backward = format!("{forward} --reverse");
        let [ours, theirs] = medians(5, [&|| bench.ours(&backward), &|| bench.ours(&forward)]);
        report(
            &format!("`find {filters} --reverse`"),
            ours,
            "forward",
            theirs,
            Target::Within(1.5),
        );
    }
    bench.report_memory("find --z ..390650000 --sort z --reverse --format csv");
}

/// No peer counts these, so each has a time for its target.
pub fn one_value(bench: &Bench) {
    let primes = (2u32..).filter(|n| (2..*n).all(|d| n % d != 0)).take(33);
    let primorial = primes.map(|prime| prime.to_string()).collect::<Vec<_>>().join("*");
    for (field, flag) in [("perimeter", ""), ("perimeter", " --multiples"), ("area", "")] {
        let (arguments, mut total) =
            (format!("find --{field} {primorial} --count{flag}"), String::new());
        let time = timed(|| total = bench.output(PLIMPTON, &words(&arguments)));
        let (total, met) = (total.trim(), verdict(time.as_secs() < 5));
        println!(
            "| `--{field}`, the product of 33 primes{flag}: {total} | {time:.2?} | | | | ≤ 5 s | {met} |"
        );
    }
    bench.report_memory(&format!("find --perimeter {primorial} --count --multiples"));
}
