use crate::sandbox::{Sandbox, hard_composite, odd_primorial};

#[test]
fn an_address_is_not_a_decimal() {
    for sandbox in [Sandbox::new(), Sandbox::built("--to 1200")] {
        assert_eq!(sandbox.run("at 1155.10 --format json").field("t"), ["55"]);
        assert_eq!(sandbox.run("at 1155.1 --format json").field("t"), ["1"]);
    }
}

#[test]
fn all_of_one_major_and_an_ordinal() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("at 15 --format json");
    assert_eq!(run.field("t"), ["1", "3", "5", "15"]);
    assert_eq!(run.field("ordinal"), ["25", "26", "27", "28"]);
    assert_eq!(sandbox.run("at --ordinal 5937 --format json").field("address"), ["1640.2"]);
    assert_eq!(sandbox.run("at 1e15 --format json").says(0, "10^14").field("ordinal"), ["null"; 2]);
}

#[test]
fn malformed_invalid_and_unstored_addresses_differ() {
    let sandbox = Sandbox::built("--to 10");
    for (arguments, code, words) in [
        ("15.5", 1, "N = 15 has 4 triples"),
        ("16.2", 1, "N = 16 has 1 triple"),
        ("15.1 --source catalogue", 1, "not stored"),
        ("15 --source catalogue", 1, "not stored"),
        ("15.0", 2, "count from 1"),
        ("0", 2, "count from 1"),
        ("15.", 2, "not an address"),
        ("1.2.3", 2, "not an address"),
        ("-1.1", 2, "not an address"),
        ("abc", 2, "not an address"),
        ("1e99999", 2, "10,000 digits"),
        ("--ordinal 0", 2, "count from 1"),
        ("--ordinal 1e30", 2, "10^14"),
        (&format!("{}.2 --timeout 0.1", hard_composite()), 2, "--timeout"),
        (&odd_primorial(60).to_string(), 2, "60 distinct primes"),
        (&format!("{}.{}", odd_primorial(60), 1u64 << 59), 2, "2^60 splits"),
    ] {
        sandbox.run(&format!("at {arguments}")).says(code, words);
    }
    assert_eq!(
        sandbox.run(&format!("at {}.6 --format json", odd_primorial(60))).field("t"),
        ["13"]
    );
}

#[test]
fn euclids_pair_gives_its_triple_or_a_multiple() {
    let sandbox = Sandbox::new();
    for pair in ["81,40", "40,81", "81 40", "'(81, 40)'"] {
        sandbox.run(&format!("at --euclid {pair}")).says(0, "(4961, 6480, 8161) is at 1640.2");
    }
    sandbox.run("at --euclid 6,2").says(0, "(24, 32, 40) is 8 × (3, 4, 5)");
    sandbox.run("at --euclid 3,3").says(1, "makes a side zero");
    sandbox.run("at --euclid 81").says(2, "give two numbers");
    sandbox.run("at --euclid 2,1.5").says(2, "not a whole number");
    sandbox.run("at 1.1 --euclid 2,1").says(2, "cannot be used with");
}

#[test]
fn a_path_gives_its_triple() {
    let sandbox = Sandbox::new();
    for (path, code, words) in [
        ("root", 0, "(3, 4, 5) is at 1.1"),
        ("''", 0, "(3, 4, 5) is at 1.1"),
        ("B^3", 0, "(697, 696, 985)"),
        ("C^19B", 0, "is at 1640.2"),
        ("A^1e40 --timeout 0", 0, "(20000000000000000000000000000000000000003, "),
        ("B^1e40", 2, "limit of 10,000 digits"),
        ("ABD", 2, "the letters A, B and C"),
    ] {
        sandbox.run(&format!("at --path {path}")).says(code, words);
    }
}

#[test]
fn a_question_in_one_argument_goes_to_where() {
    let sandbox = Sandbox::built("--to 10");
    for question in ["'where 3 4 5'", "--db triples.db 'Where (3,4,5)' --format text"] {
        sandbox.run(question).says(0, "is at 1.1");
    }
    sandbox.run("--db 'where it is' at 1.1").says(2, "where it is");
}
