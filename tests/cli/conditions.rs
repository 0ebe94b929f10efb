//! Conditions and constants on the command line.

use std::io::{BufRead, BufReader};

use crate::sandbox::Sandbox;

fn sides(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let csv = sandbox.run(&format!("{arguments} --fields x,y,z --format csv")).ok();
    csv.lines().skip(1).map(str::to_owned).collect()
}

#[test]
fn a_condition_stands_beside_the_flags() {
    let sandbox = Sandbox::new();
    assert_eq!(sides(&sandbox, "find 'x + y + z = 1000' --multiples"), ["375,200,425"]);
    assert_eq!(sides(&sandbox, "find '-x + y = 1' --z 10.. --limit 1"), ["119,120,169"]);
    // The least triangle whose area is 5 times a square is Fibonacci's.
    assert_eq!(sides(&sandbox, "find 'is_square(area / 5)' --sort z --limit 1"), ["9,40,41"]);
    sandbox.run("find 'z - 2*long_leg = 1'").says(1, "no primitive triple matches");
    sandbox.run("find 'is_prime(z)'").says(2, "--limit K");
    sandbox.run("find 'z < 99 and 1 / (x - 5) > 0'").says(2, "(5, 12, 13)");
    sandbox.run("find 'is_square(area)' --limit 1 --timeout 0").says(2, "every triple with z ≤ ");
    sandbox.run("plot 'x < y & 1' -o a.svg").says(2, "write and\n  x < y & 1\n        ^");
    sandbox.run("plot 'z < 100 and x < y' -o a.svg").ok();
    assert!(String::from_utf8(sandbox.read("a.svg")).unwrap().contains("x &lt; y"));
}

#[test]
fn any_name_of_a_field_is_a_flag() {
    let sandbox = Sandbox::new();
    for flags in [
        "--short-leg 20 --z ..99",
        "--short_leg 20 --z ..99",
        "--a 20 --z ..99",
        "--b 21",
        "--c 29",
        "--N 6 --t 2 --k 1",
        "--semiperimeter 35",
        "--z 25..99 --sort long_leg --limit 1",
        "'long-leg = 21'",
        "--euclid-m 5 --euclid-n 2",
        "'euclid_m^2 + euclid_n^2 = 29'",
        "--side 29 --z ..99",
        "'leg = 20 and side = 29'",
    ] {
        assert_eq!(sides(&sandbox, &format!("find {flags}")), ["21,20,29"], "{flags}");
    }
    assert_eq!(sides(&sandbox, "find --semiperimeter 7..15 --multiples"), ["6,8,10", "5,12,13"]);
}

#[test]
fn the_functions_of_digits_are_in_sql_too() {
    // 2^100 is 1267650600228229401496703205376, and OEIS A001370 has the sum of its digits.
    let calls = "digit_count(n), digit_sum(n), reverse_digits(n), is_palindrome(n), \
                 is_palindrome(12321), reverse_digits(120), digit_sum(NULL)";
    let sql = format!("sql \"SELECT {calls} FROM (SELECT exact('2^100') AS n)\" --format csv");
    Sandbox::new().run(&sql).says(0, "\n31,115,6735023076941049228220060567621,0,1,21,\n");
}

#[test]
fn the_plan_says_what_it_made_of_the_condition() {
    let sandbox = Sandbox::new();
    let plan = |condition: &str| sandbox.run(&format!("find '{condition}' --limit 1 --plan"));
    plan("z - 2*x = 3 or x = y").says(0, "plan: formulas: solve ");
    plan("x + y < 100").says(0, "\nform: x + y ≤ 99\nso:   z = 5 to 98");
    plan("z < 100 and is_prime(z) and minor % 2 = 0").says(0, "in part after working out n");
}

#[test]
fn a_number_may_be_a_constant() {
    let sandbox = Sandbox::new();
    sandbox.run("find --z 2^128+1 --count").says(0, "2\n");
    sandbox.run("find --z 1e18..1e18+50 --count --limit 10*10").says(0, "71\n");
    sandbox.run("find --z 10-20").says(2, "write a range");
    sandbox.run("find --z 10^10^10").says(2, "past the limit");
    sandbox.run("where 2^2+3 5").says(1, "both 5 and 7");
    for typed in [
        "2^2+3 25",
        "10-3 24 5*5",
        "'(2^2+3, 24, 25)'",
        "'2^3-1 24'",
        "7-24-25",
        "'7^2+24^2=25^2'",
        "7/24/25",
    ] {
        assert_eq!(sides(&sandbox, &format!("where {typed}")), ["7,24,25"], "{typed}");
    }
    assert_eq!(sides(&sandbox, "at --euclid '(1+1)^2,3'"), ["7,24,25"]);
    assert_eq!(sides(&sandbox, "at 1+2"), ["15,8,17", "7,24,25"]);
}

#[test]
fn a_run_of_raised_digits_is_one_exponent() {
    let sandbox = Sandbox::new();
    for (pasted, typed) in [
        ("find 'z < 2³²' --count", "find 'z < 4294967296' --count"),
        ("find --z ..2³² --count", "find --z ..4294967296 --count"),
        ("find --z 2³²+1 --limit 10¹", "find --z 4294967297 --limit 10"),
        ("find 'z <= 10⁴ and x² < 10⁻²*y²'", "find 'z <= 10000 and 10*x < y'"),
        ("find 'z < -2² + (1 + 2)³ + 2^2²'", "find 'z < 39'"),
        ("at 10⁶", "at 1000000"),
        ("at 10⁶.2", "at 1000000.2"),
        ("at --path AB¹²C", "at --path AB^12C"),
        ("where 2¹⁰ 768 1280", "where 1024 768 1280"),
        ("where '2¹⁰−1, 64, 1025'", "where 1023 64 1025"),
    ] {
        assert_eq!(sandbox.run(pasted).ok(), sandbox.run(typed).ok(), "{pasted}");
    }
    sandbox.run("build --to 2¹⁰").ok();
    assert_eq!(sandbox.sql("SELECT max(major) FROM triples"), ["1024"]);
    sandbox.run("find --z 10⁻¹").says(2, "not a whole number");
    sandbox.run("find --z 2³2").says(2, "missing before this");
    sandbox.run("find 'z < 2⁻'").says(2, "needs raised digits");
    for tower in ["2²^3", "2² ³", "2³⁻¹", "2²**3"] {
        sandbox.run(&format!("find 'z < {tower}'")).says(2, "use brackets");
    }
}

#[test]
fn operators_may_be_pasted_from_a_page() {
    let sandbox = Sandbox::new();
    for (operators, left, right) in [("−–—‐‑‒", 30, 5), ("×✕⨯·⋅∙∗", 5, 5), ("÷⁄∕", 50, 2)]
    {
        for operator in operators.chars() {
            let value = format!("{left}{operator}{right}");
            for command in ["find 'z = @'", "find --z @", "where 7 24 @"] {
                let command = command.replace('@', &value);
                assert_eq!(sides(&sandbox, &command), ["7,24,25"], "{command}");
            }
        }
    }
    for typed in ["7–24–25", "7×24×25", "7 × 24 × 25", "'7, 4×6, 5⋅5'", "4×6 25"] {
        assert_eq!(sides(&sandbox, &format!("where {typed}")), ["7,24,25"], "{typed}");
    }
    sandbox.run("explain 7–24–25").says(0, "(7, 24, 25)");
    sandbox.run("find --z 10–20").says(2, "write a range");
}

#[test]
fn a_count_of_minutes_is_begun_and_one_of_hours_is_refused() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("find 'z <= 10^11 and is_square(area / 23)' --count --plan");
    let mut child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first.starts_with("plan: formulas: sweep"), "{first}");
    sandbox.run("find 'z <= 10^13 and is_square(area / 23)' --count").says(2, "10 minutes");
}

#[test]
fn an_address_that_is_out_of_reach_ends_no_list() {
    let sandbox = Sandbox::new();
    let find = |rest: &str| sandbox.run(&format!("find '3*x - y = 5' --timeout 0.05 {rest}"));
    let run = find("--sort z --limit 120 --format csv").says(0, "--fields x,y,z");
    assert_eq!(run.stderr.matches("is unknown").count(), 1, "{}", run.stderr);
    let minors =
        Vec::from_iter(run.stdout.lines().skip(1).map(|row| row.split(',').nth(1).unwrap()));
    assert!(minors.len() == 120 && minors[0] == "1" && minors[119].is_empty(), "{minors:?}");
    find("--sort z --limit 120 --minor 1..2^200").says(2, "did not finish");
}
