//! plimpton beside its peers, each pair in the same run and checked to agree before it is timed.
//!
//! `cargo bench` runs everything; `cargo bench -- export count` runs those groups. It needs about
//! 14 GB free in the temporary folder. A peer that is not installed is skipped, and named.

mod conditions;
mod harness;
mod listings;
mod lookups;
mod numbers;
mod orders;
mod planner;
mod python;
mod questions;
mod sql;
mod storage;
mod web;

use harness::Bench;

type Group = (&'static str, fn(&Bench));

const GROUPS: &[Group] = &[
    ("build", storage::build),
    ("scale", storage::scale),
    ("extend", storage::extend),
    ("export", storage::export),
    ("parquet", python::parquet),
    ("verify", storage::verify),
    ("where", lookups::one_lookup),
    ("file", lookups::file_of_triples),
    ("hypotenuse", lookups::hypotenuses),
    ("list", listings::sorted_by_z),
    ("list", listings::beside_export),
    ("condition", conditions::beside_c),
    ("reverse", conditions::reversed),
    ("order", orders::by_expression),
    ("sample", orders::samples),
    ("angle", orders::by_angle),
    ("planner", planner::choices),
    ("memory", listings::memory),
    ("plot", listings::plot),
    ("sql", sql::scan),
    ("sql", sql::probes),
    ("python", python::library),
    ("spark", python::spark),
    ("web", web::one_file),
    ("factor", numbers::factoring),
    ("count", numbers::count),
    ("count", numbers::large_counts),
    ("count", conditions::one_value),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let chosen: Vec<_> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    let bench = Bench::new();
    println!(
        "| work | plimpton | peer | its time | ratio | target | |\n|---|--:|---|--:|--:|---|---|"
    );
    for &(name, run) in GROUPS {
        if chosen.is_empty() || chosen.iter().any(|chosen| *chosen == name) {
            run(&bench);
        }
    }
}
