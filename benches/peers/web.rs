//! The single HTML file in Chromium, beside the command on one core.
//!
//! It needs `web/build` to have been run, and `npm ci` in web/.

use std::path::Path;
use std::time::Duration;

use crate::harness::{Bench, PLIMPTON, Target, medians, report, verdict, words};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// 2^79 + 29 and 2^80 + 13 are primes of the form 4n + 1.
const TWO_PRIMES: &str = "z=(2^79+29)*(2^80+13)";

struct Work {
    condition: &'static str,
    /// What timings.js is to time, and the rest of the address.
    page: [&'static str; 2],
    /// The command and its flags.
    native: [&'static str; 2],
}

const COUNT: Work =
    Work { condition: "", page: ["ask", "&show=count"], native: ["find", "--count"] };
const LIST: Work = Work { condition: "", page: ["ask", ""], native: ["find", "--limit 50"] };

const HEAVY: [Work; 7] = [
    Work { condition: "z<=10^17", ..COUNT },
    Work { condition: "z<=10^8 and is_prime(z)", ..COUNT },
    Work { condition: "z<=10^9 and is_square(area/23)", ..LIST },
    Work { condition: TWO_PRIMES, ..LIST },
    Work {
        condition: "z<=10^9",
        page: ["ask", "&sort=x*y%251000003"],
        native: ["find", "--limit 50 --sort x*y%1000003"],
    },
    Work { condition: "z<=6*10^7", page: ["ask", "&show=plot"], native: ["plot", "--view legs"] },
    Work {
        condition: "z<=6*10^6",
        page: ["download", "&sort=z"],
        native: ["find", "--sort z --format csv --fields address,x,y,z,perimeter,area"],
    },
];

/// The time in the browser, and what the page says of the answer's size.
fn in_browser(bench: &Bench, what: &str, query: &str) -> (Duration, String) {
    let printed = bench.output("node", &[&format!("{PROJECT}/web/tests/timings.js"), what, query]);
    let (seconds, extent) = printed.split_once('\n').unwrap();
    (Duration::from_secs_f64(seconds.parse().unwrap()), extent.replace(',', ""))
}

pub fn one_file(bench: &Bench) {
    const FIRST_ANSWER: Duration = Duration::from_secs(1);
    let is_there = |path: &str| Path::new(PROJECT).join(path).exists();
    if !is_there("target/web/plimpton.html") || !is_there("web/node_modules") {
        return println!("| the HTML file | | run web/build, and npm ci in web/ | | | | skipped |");
    }
    if !["node", "chromium", "taskset"].iter().all(|it| bench.has(it, "the HTML file")) {
        return;
    }
    let [first] = medians(5, [&|| in_browser(bench, "open", "q=hypotenuse+65").0]);
    let met = verdict(first < FIRST_ANSWER);
    println!(
        "| opening the file, to its first answer | {first:.2?} | | | | < {FIRST_ANSWER:?} | {met} |"
    );

    for Work { condition, page: [what, options], native: [command, flags] } in HEAVY {
        let query = format!("q={}{options}", condition.replace('+', "%2B"));
        let count = bench.output(PLIMPTON, &["find", condition, "--count"]);
        let extent = in_browser(bench, what, &query).1;
        assert!(extent.split_whitespace().any(|word| word == count.trim()), "{extent} {count}");
        let arguments = [vec!["-c", "0", PLIMPTON, command, condition], words(flags)].concat();
        let [ours, native] = medians(
            3,
            [&|| in_browser(bench, what, &query).0, &|| bench.time("taskset", &arguments)],
        );
        let work = format!("in the browser, `{command} \"{condition}\" {flags}`");
        report(&work, ours, "the command on one core", native, Target::Within(5.0));
    }
}
