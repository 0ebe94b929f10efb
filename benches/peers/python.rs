//! The Python package beside plain Python, its Spark source beside `export`, and Parquet export
//! beside Polars.
//!
//! These use the package that `python3` has, with pandas, PySpark and Polars.

use std::time::Duration;

use crate::harness::{Bench, Target, medians, report, verdict};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/timings.py");

/// Whether Python has the modules. If not, the table says that `work` was skipped.
fn has_modules(bench: &Bench, modules: &str, work: &str) -> bool {
    let import = bench.command("python3", &["-c", &format!("import {modules}")]).output();
    let has_all = import.is_ok_and(|import| import.status.success());
    if !has_all {
        println!("| {work} | | python3 lacks one of {modules} | | | | skipped |");
    }
    has_all
}

/// The times that the script prints, unless Python lacks the modules.
fn times<const N: usize>(bench: &Bench, modules: &str, task: &[&str]) -> Option<[Duration; N]> {
    if !has_modules(bench, modules, task[0]) {
        return None;
    }
    let printed = bench.output("python3", &[&[SCRIPT], task].concat());
    let seconds = printed.split_whitespace().map(|word| word.parse().unwrap());
    Some(Vec::from_iter(seconds.map(Duration::from_secs_f64)).try_into().unwrap())
}

pub fn library(bench: &Bench) {
    const LONGEST: Duration = Duration::from_micros(20);
    let Some([all, sides, plain, lookup]) = times(bench, "plimpton, pandas", &["library"]) else {
        return;
    };
    for (work, ours) in [("with all 11 columns", all), ("with x, y and z", sides)] {
        let work = format!("z ≤ 10^7, sorted, in a DataFrame {work}");
        report(&work, ours, "a Python loop of Euclid's formula", plain, Target::Faster(10.0));
    }
    let met = verdict(lookup < LONGEST);
    println!("| `plimpton.where(4961, 6480, 8161)` | {lookup:.2?} | | | | < {LONGEST:?} | {met} |");
}

pub fn parquet(bench: &Bench) {
    const POLARS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/polars_parquet.py");
    const EXPORT: &str = "export --to 1e6 -o ours.parquet";
    if !has_modules(bench, "polars", EXPORT) {
        return;
    }
    bench.ours("export --to 1e6 -o ours.csv");
    bench.ours(EXPORT);
    let ours = || {
        bench.remove("ours.parquet");
        bench.ours(EXPORT)
    };
    let theirs =
        || Duration::from_secs_f64(bench.output("python3", &[POLARS]).trim().parse().unwrap());
    let [ours, theirs] = medians(3, [&ours, &theirs]);
    report(&format!("`{EXPORT}`"), ours, "Polars, from memory", theirs, Target::Faster(1.0));
    bench.report_memory("export --to 1e7 -o ours.parquet");
    ["ours.csv", "ours.parquet"].into_iter().for_each(|name| bench.remove(name));
}

pub fn spark(bench: &Bench) {
    const LAST: &str = "5e6";
    let rows = plimpton::Address::new(5_000_001u32, 1u32).unwrap().ordinal().unwrap() - 1;
    let rate = |time: Duration| format!("{:.1} M rows/s", rows as f64 / time.as_secs_f64() / 1e6);
    let export = format!("export --to {LAST} --format csv");
    for (workers, name) in [("0", "the source alone"), ("1", "one worker"), ("2", "two workers")] {
        let Some([ours]) = times(bench, "plimpton.spark", &["spark", LAST, workers]) else {
            return;
        };
        let [theirs] = medians(3, [&|| bench.ours(&export)]);
        let work = format!("Spark to N = {LAST}, {name}: {}", rate(ours));
        report(&work, ours, &format!("`{export}`: {}", rate(theirs)), theirs, Target::None);
    }
}
