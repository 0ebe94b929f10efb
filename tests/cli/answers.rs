//! `--reverse`, `--fields` and `-o`.

use crate::sandbox::{Sandbox, hard_composite, sides};

#[test]
fn reverse_gives_the_opposite_order_and_needs_an_end() {
    let sandbox = Sandbox::built("--to 20");
    for filters in [
        "--z ..900 --multiples",
        "--perimeter ..3000 --sort minor",
        "--major 999999999990..1000000000010",
        "--leg-difference 7 --z ..1e30",
    ] {
        let [forward, backward] = ["", "--reverse"]
            .map(|flag| sandbox.run(&format!("find {filters} {flag} --format jsonl")).ok());
        assert!(
            forward.lines().count() > 50 && forward.lines().rev().eq(backward.lines()),
            "{filters}"
        );
    }
    // 10^12 − 11 is a prime of the form 4n + 1.
    let largest = sandbox.run("find --z ..1e12-11 --sort z --reverse --limit 1 --format json");
    assert_eq!(largest.field("z"), ["999999999989"]);
    for endless in ["", "--l 1 --limit 3", "--major 1 --multiples --limit 3"] {
        sandbox.run(&format!("find --reverse {endless}")).says(2, "an upper bound");
    }
}

#[test]
fn fields_choose_and_order_the_columns() {
    let sandbox = Sandbox::new();
    let csv = |command: &str, fields: &str| {
        sandbox.run(&format!("{command} --fields {fields} --format csv")).ok()
    };
    assert_eq!(
        csv("find --z 169", "long_leg,short-leg,path,depth,ordinal"),
        "long_leg,short_leg,path,depth,ordinal\n120,119,BB,2,72\n"
    );
    assert_eq!(csv("at 3", "address,area"), "address,area\n3.1,60\n3.2,84\n");
    assert_eq!(
        sandbox
            .feed("where --file - --fields line,ordinal,k --format csv", "\n4961 6480 8161\n6 8 10")
            .ok(),
        "line,ordinal,k\n2,5937,1\n3,1,2\n"
    );
    assert_eq!(
        sandbox.run("where 3 4 5 --fields leg_difference,address --format jsonl").ok(),
        "{\"leg_difference\":1,\"address\":\"1.1\"}\n"
    );
    for direction in ["", "--reverse"] {
        let ordinals =
            sandbox.run(&format!("find --major ..300 {direction} --fields ordinal --format json"));
        let mut ordinals: Vec<usize> =
            ordinals.field("ordinal").iter().map(|n| n.parse().unwrap()).collect();
        ordinals.sort_unstable();
        assert!(ordinals.len() > 800 && ordinals.iter().copied().eq(1..=ordinals.len()));
    }
    sandbox.run("find --major 1e15 --fields ordinal").says(0, "an ordinal is unknown");
    sandbox.run("find --z 5 --fields w").says(2, "choose among major, minor");
    sandbox.run("find --z 5 --fields line").says(2, "where --file");
    sandbox.run("at 1 --fields x,x").says(2, "twice");
}

#[test]
fn what_is_not_shown_is_not_worked_out() {
    let (sandbox, l) = (Sandbox::new(), hard_composite());
    for command in [format!("find --t 2 --l {l}"), format!("where {}", sides(2u32, l))] {
        let run = sandbox.run(&format!("{command} --fields t,k --format csv --timeout 0"));
        assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("t,k\n2,1\n", ""));
    }
}

#[test]
fn a_file_gets_the_format_of_its_ending() {
    let sandbox = Sandbox::new();
    for command in ["find --z 65", "at 15", "where 3 4 5", "sql 'SELECT 1 AS a'"] {
        for (ending, format) in [
            ("csv", "csv"),
            ("JSON", "json"),
            ("md", "markdown"),
            ("tex", "latex"),
            ("txt", "text"),
        ] {
            let run = sandbox.run(&format!("{command} -o a.{ending}")).says(0, "Wrote ");
            let shown = sandbox.run(&format!("{command} --format {format}")).ok();
            assert!(
                run.stdout.is_empty() && sandbox.read(&format!("a.{ending}")) == shown.as_bytes()
            );
        }
        sandbox.run(&format!("{command} -o a.parquet")).ok();
        assert!(sandbox.read("a.parquet").ends_with(b"PAR1"));
        sandbox.run(&format!("{command} -o a.xlsx")).says(2, "no format has that ending");
    }
    let markdown = sandbox.run("find --z 5 --fields short_leg,z --format markdown").ok();
    assert_eq!(markdown, "| short_leg | z |\n|---|---|\n| 3 | 5 |\n");
}

#[test]
fn users_text_stays_text_in_markdown_and_latex() {
    let query = r"SELECT '<b>|*a*' || char(10) || '\x{} & 5%' AS _a, NULL AS b";
    let shown = |format| Sandbox::new().feed(&format!("sql - --format {format}"), query).ok();
    assert_eq!(
        shown("markdown"),
        "| \\_a | b |\n|---|---|\n| \\<b\\>\\|\\*a\\*\\\\n\\\\x\\{\\} \\& 5% | NULL |\n"
    );
    assert!(shown("latex").contains(r"\textbackslash{}x\{\} \& 5\% & NULL \\"));
}

#[test]
fn an_answer_that_cannot_be_written_whole_leaves_no_file() {
    let sandbox = Sandbox::new();
    for (command, remedy) in [
        ("find --leg-difference 1 --limit 40 -o a.parquet", "write CSV or JSON"),
        ("sql 'SELECT z FROM all_triples(\"x - y = 1\") LIMIT 20' -o a.parquet", "CAST(… AS TEXT)"),
        ("sql 'SELECT 1; SELECT 2' -o a.parquet", "holds one table"),
        ("find 'z < 999 and 1 / (z - 997) < 1' -o a.csv", "division by zero"),
    ] {
        sandbox.run(command).says(2, remedy);
        assert_eq!(sandbox.files(), [""; 0]);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_file() {
    let sandbox = Sandbox::new();
    for command in [
        "find 'is_square(area)' --limit 1",
        "sql 'SELECT * FROM all_triples(\"is_square(area)\")'",
        "where --file -",
    ] {
        let mut command = sandbox.command(&format!("{command} --timeout 600 -o a.csv"));
        let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
        let _open = child.stdin.take();
        while sandbox.files().is_empty() {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::yield_now();
        }
        sandbox.program("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
        assert_eq!((child.wait().unwrap().code(), sandbox.files().len()), (Some(130), 0));
    }
}
