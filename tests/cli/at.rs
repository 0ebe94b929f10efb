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
