use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::sandbox::{Run, Sandbox, hard_composite, odd_primorial};

#[test]
fn the_answer_is_complete_past_the_catalogues_end() {
    let sandbox = Sandbox::built("--to 10");
    let run = sandbox.run("find --z 65 --format json --plan").says(0, "holds only N = 1 to 10");
    assert_eq!([run.field("address"), run.field("stored")], [["7.1", "12.1"], ["true", "false"]]);
    let run = sandbox.run("find --z 65 --format json --source catalogue --plan");
    assert_eq!(
        run.says(0, "there may be others").says(0, "plan: catalogue").field("address"),
        ["7.1"]
    );
    assert_eq!(sandbox.run("find --z 53 --source catalogue").stderr, "");
    assert_eq!(
        sandbox.run("find --z 1105 --format json").field("address"),
        ["23.2", "116.1", "207.2", "228.2"]
    );
}

#[test]
fn known_counts_with_and_without_a_catalogue() {
    for sandbox in [Sandbox::new(), Sandbox::built("--to 3000 --index all")] {
        for (filters, count) in [
            ("--inradius 2013", 8u64),
            ("--inradius 2013 --multiples", 27),
            ("--area 13123110", 3),
            ("--perimeter 14280", 3),
            ("--perimeter 840 --multiples", 8),
            ("--perimeter ..1000", 70),
            ("--perimeter ..1000 --multiples", 325),
            ("--z ..1e6", 159_139),
            ("--major ..1e9", 9_017_045_608),
            ("--leg 20 --leg 21", 1),
            ("--perimeter ..1,500 --z 1,000..", 0),
            ("--x ..999999 --y ..999999", 178_600),
            ("--z 7", 0),
        ] {
            assert_eq!(
                sandbox.run(&format!("find {filters} --count")).ok(),
                format!("{count}\n"),
                "{filters}"
            );
            if count < 200_000 {
                let listed = sandbox.run(&format!("find {filters} --format jsonl"));
                assert_eq!(
                    (listed.stdout.lines().count() as u64, listed.code),
                    (count, Some(i32::from(count == 0)))
                );
            }
        }
    }
}

#[test]
fn stored_rows_are_read_through_an_index() {
    let sandbox = Sandbox::built("--to 20000 --index minor");
    let run = |source| {
        sandbox.run(&format!("find --minor 32 --major ..20000 --plan --format json {source}"))
    };
    let stored = run("--source catalogue").says(0, "read the index on minor").field("address");
    assert_eq!(stored, ["15015.32", "19635.32"]);
    assert_eq!(run("").says(0, "plan: formulas").field("address"), stored);
}

#[test]
fn a_difference_of_the_legs_is_solved_as_a_pell_equation() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("find --leg-difference 1 --limit 30 --format json --plan")
        .says(0, "solve 2t² − l² = ");
    // OEIS A001653.
    assert_eq!(run.field("z")[..5], ["5", "29", "169", "985", "5741"]);
    assert_eq!((run.field("x")[1].as_str(), run.field("x").len()), ("21", 30));
    for arguments in ["3", "3 --limit 1", "2..6", "15 --sort z --limit 9"] {
        sandbox.run(&format!("find --leg-difference {arguments}")).says(1, "no primitive triple");
    }
    sandbox.run("find --leg-difference 3 --multiples --limit 1 --format csv").says(0, ",9,12,15,");
    sandbox.run("find --leg-difference 7").says(2, "may be infinite");
    sandbox.run("find --leg-difference 1 --count --limit 1e6").says(2, "10,000 digits");
}

#[test]
fn sorted_multiples_take_the_way_that_ends_soon() {
    for (filters, way) in [
        ("--t1 6941285344 --t 39822 --sort y", "sweep"),
        ("--major ..1e9 --sort y", "sweep"),
        ("--major 72969227913749985267 --sort leg", "factor major"),
        ("--z 30256428692818864757..30256428692818864873 --t ..3 --sort area", "factor z"),
    ] {
        Sandbox::new().run(&format!("find {filters} --multiples --limit 9 --plan")).says(0, way);
    }
}

#[test]
fn only_a_real_wait_for_every_candidate_is_announced() {
    for arguments in [
        "--z 5^1000 --multiples --count",
        "--z ..1e15 --count",
        "--major ..1e5 --sort minor --limit 1",
    ] {
        assert!(
            !Sandbox::new().run(&format!("find {arguments}")).says(0, "").stderr.contains("visit")
        );
    }
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("find --major ..1e9 --minor 64 --count");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let notice = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(notice.unwrap().unwrap().contains("visit every candidate"));
}

#[test]
fn an_infinite_answer_needs_an_end() {
    Sandbox::new().run("find --l 1").says(2, "--limit").says(2, "catalogue");
    let sandbox = Sandbox::built("--to 4");
    assert_eq!(
        sandbox.run("find --l 1 --format json").says(0, "stops at N = 4").field("t"),
        ["1", "2", "3", "4"]
    );
    assert_eq!(sandbox.run("find --l 1 --limit 6 --format json").field("t").len(), 6);
    sandbox.run("find --l 101").says(1, "stops at N = 4").says(1, "in that range of N");
    sandbox.run("find --major 1 --multiples").says(2, "nothing bounds the multiples");
}

#[test]
fn a_few_matches_in_a_wide_region_come_in_order() {
    let first = |arguments: &str, field| {
        Sandbox::new().run(&format!("find {arguments} --limit 3 --format json")).field(field)
    };
    assert_eq!(first("--t 3 --sort minor", "address"), ["3.2", "15.2", "21.2"]);
    assert_eq!(
        first("--inradius 2^32..4294967316 --t1 2^63.. --sort l", "l"),
        ["4294967297", "4294967299", "4294967301"]
    );
}

#[test]
fn hopeless_searches_end_with_their_cause() {
    let sandbox = Sandbox::new();
    for (arguments, code, words) in [
        ("--z 1e999999999", 2, "10,000 digits"),
        ("--z 9..5", 2, "backwards"),
        ("--z -5", 2, "negative"),
        ("--z ..1e30 --count", 2, "10 minutes"),
        ("--count --limit 1e15", 2, "10 minutes"),
        ("--inradius ..1e16 --multiples --count", 2, "10 minutes"),
        ("--z 5 --limit 1e25", 0, "1.1"),
        ("--major 1 --multiples --count --limit 2^64", 0, "18446744073709551616"),
        ("--z 10-100", 2, "10..20"),
        ("--x 4", 1, "--leg"),
        ("--z 5 --hypotenuse 13", 1, "given twice"),
        ("--t 6 --l 3 --multiples", 1, "no triple"),
        ("--t 1 --minor 2", 1, "no primitive triple"),
        ("--z ..1e15 --sort minor", 2, "--sort"),
        ("--l 1 --minor 3 --limit 1 --timeout 0", 2, "incomplete"),
        ("--z 65 --source catalogue", 2, "needs a catalogue"),
        (&format!("--z {} --timeout 0.1", hard_composite()), 2, "--timeout"),
        (&format!("--x {}", odd_primorial(60)), 2, "60 distinct primes"),
        ("--x 1e30.. --z ..1e29", 1, "no primitive triple"),
        ("--perimeter ..1e18 --z 6e17..", 1, "no primitive triple"),
        ("--major 1e9.. --z ..1e9", 1, "no primitive triple"),
        ("--t1 2", 1, "no primitive triple"),
        ("--l 2", 1, "no primitive triple"),
        ("--t 3 --l 9", 1, "no primitive triple"),
        ("--minor 300 --major ..1e9", 1, "no primitive triple"),
        ("--z 0 --multiples", 1, "no triple"),
    ] {
        sandbox.run(&format!("find {arguments}")).says(code, words);
    }
    let fixed = format!("find --x {} --l 3 --count", odd_primorial(60));
    assert_eq!(sandbox.run(&fixed).ok(), "1\n");
}

#[test]
fn a_closed_pipe_ends_any_long_output_quietly() {
    let sandbox = Sandbox::new();
    for arguments in
        ["find --z ..1e30", "find --area ..1e20 --multiples --format csv", "export --to 1e9"]
    {
        let mut command = sandbox.command(arguments);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(5).count(), 5);
        assert_eq!(Run::from(child.wait_with_output().unwrap()).says(0, "").stderr, "");
    }
}
