//! Calculations in `--fields`, and their columns in every format.

use std::fs::File;

use num_bigint::BigInt;
use num_rational::BigRational;
use parquet::file::reader::{FileReader, SerializedFileReader};

use crate::sandbox::{Sandbox, hard_composite};

fn parquet_rows(sandbox: &Sandbox, command: &str) -> Vec<String> {
    sandbox.run(&format!("{command} -o a.parquet")).ok();
    let file = SerializedFileReader::new(File::open(sandbox.path("a.parquet")).unwrap()).unwrap();
    file.get_row_iter(None).unwrap().map(|row| row.unwrap().to_string()).collect()
}

#[test]
fn each_command_shows_calculations() {
    let sandbox = Sandbox::new();
    let fields =
        "--fields 'c, x*y*z as product, z/y, max(x, y), x - y, x*y/2, is_prime(z), semiperimeter'";
    for command in ["find --z 5", "where 3 4 5", "at 1.1", "at 1", "where --file sides.txt"] {
        sandbox.write("sides.txt", "3 4 5\n");
        assert_eq!(
            sandbox.run(&format!("{command} {fields} --format csv")).ok(),
            "c,product,z/y,\"max(x, y)\",x - y,x*y/2,is_prime(z),semiperimeter\n5,60,5/4,4,-1,6,1,6\n"
        );
    }
    let chosen = "find --z 5 --fields 'z/y as ratio, x*y/2 as half, semiperimeter - x as rest'";
    assert_eq!(
        sandbox.run(&format!("{chosen} --format jsonl")).ok(),
        "{\"ratio\":\"5/4\",\"half\":6,\"rest\":3}\n"
    );
    assert_eq!(parquet_rows(&sandbox, chosen), [r#"{ratio: "5/4", half: "6", rest: 3}"#]);
    let notices =
        |command: &str| sandbox.run(command).says(0, "").stderr.matches("use float").count();
    sandbox.run(&format!("{chosen} -o a.parquet")).says(0, "'ratio', 'half' may hold a fraction");
    assert_eq!(notices(&format!("{chosen} -o a.parquet")), 1);
    assert_eq!(notices(&format!("{chosen} -o a.csv")), 0);
    assert_eq!(notices("find --z 5 --fields 'a*b//2, float(a/c), round(a/c)' -o a.parquet"), 0);
}

#[test]
fn values_are_exact_at_every_size() {
    // The sides pass 2^64 and 2^128, and so do t and l.
    let fields = "x, y, z, x*y*z, x^2 - y^2, z/x + 1/y, (x + y) // 7, 2^k";
    for search in ["--z ..7000 --multiples", "--leg-difference 1 --sort z --limit 120"] {
        let csv =
            Sandbox::new().run(&format!("find {search} --fields 'k, {fields}' --format csv")).ok();
        assert!(csv.lines().count() > 120);
        for line in csv.lines().skip(1) {
            let cells: Vec<BigRational> =
                line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let [k, x, y, z, rest @ ..] = &cells[..] else { panic!("{line}") };
            let whole = |n: u8| BigRational::from(BigInt::from(n));
            let power = whole(2).pow(k.to_integer().try_into().unwrap());
            assert_eq!(x * x + y * y, z * z);
            assert_eq!(
                rest,
                [x * y * z, x * x - y * y, z / x + y.recip(), ((x + y) / whole(7)).floor(), power]
            );
        }
    }
}

#[test]
fn a_heading_stays_text() {
    let sandbox = Sandbox::new();
    let long = "é".repeat(40);
    let fields = format!(r#"-x, y as =1+1, z AS "a, ""b"" as <c> | 5%", k as {long}"#);
    let shown = |format: &str| {
        let mut command = sandbox.command(&format!("find --z 5 --format {format}"));
        String::from_utf8(command.args(["--fields", &fields]).output().unwrap().stdout).unwrap()
    };
    assert_eq!(shown("csv"), format!("'-x,'=1+1,\"a, \"\"b\"\" as <c> | 5%\",{long}\n-3,4,5,1\n"));
    let row: serde_json::Value = serde_json::from_str(&shown("jsonl")).unwrap();
    assert_eq!(row, serde_json::json!({"-x": -3, "=1+1": 4, "a, \"b\" as <c> | 5%": 5, &long: 1}));
    assert!(shown("markdown").contains(r"as \<c\> \| 5% |"));
    assert!(shown("latex").contains(r"\textless{}c\textgreater{} \textbar{} 5\% & "));
}

#[test]
fn a_mistake_names_its_remedy() {
    for (fields, remedy) in [
        ("x,,y", "a column is missing"),
        ("x as", "needs a heading"),
        ("x as \"a", "end it with one too"),
        ("x as \"a\" y", "put a comma"),
        ("x, y as x", "'x' comes twice"),
        ("z % 1,000", "like 1_000"),
        ("row - 1", "as a column by itself"),
        ("x * aera", "write area"),
        ("min(x, y", "')' is missing"),
        ("z / (x - 5)", "at the triple (5, 12, 13): this is a division by zero"),
        (&"x,".repeat(3000), "2,000 columns"),
    ] {
        Sandbox::new().run(&format!("find --z ..20 --fields '{fields}'")).says(2, remedy);
    }
}

#[test]
fn what_needs_an_unknown_n_is_null() {
    let (sandbox, l) = (Sandbox::new(), hard_composite());
    let find = format!(
        "find --t 2 --l {l} --timeout 0 --fields 't, minor, minor + 1 as m, address, ordinal'"
    );
    let shown = |format: &str| {
        sandbox.run(&format!("{find} --format {format}")).says(0, "is unknown for 1 triple").stdout
    };
    assert_eq!(shown("csv"), "t,minor,m,address,ordinal\n2,,,,\n");
    assert_eq!(
        shown("jsonl"),
        "{\"t\":2,\"minor\":null,\"m\":null,\"address\":null,\"ordinal\":null}\n"
    );
    assert!(shown("markdown").ends_with(&format!("| 2 | ? | ? | {}.? | ? |\n", l * 2u32)));
    assert_eq!(
        parquet_rows(&sandbox, &find),
        ["{t: 2, minor: null, m: null, address: null, ordinal: null}"]
    );
}

#[test]
fn parquet_keeps_the_order_of_large_and_small_pieces() {
    let sandbox = Sandbox::new();
    // Each is a run of k, and only some are long enough for pages of their own.
    let find =
        "find --z ..30000 --major ..40 --multiples --fields 'z, c, minor, address, stored, -k'";
    let expected = sandbox.run(&format!("{find} --format jsonl")).ok();
    let plain = |row: &str| row.replace(['"', ' '], "");
    let rows = parquet_rows(&sandbox, find);
    assert!(
        rows.len() > 15_000 && rows.iter().map(|row| plain(row)).eq(expected.lines().map(plain))
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_the_counting_of_ordinals() {
    let sandbox = Sandbox::new();
    // Each row's N is far from the last, so these would take hours.
    let find = "find --z 1e14.. --sort z --limit 1e6 --fields ordinal -o a.csv";
    let mut child = sandbox.command(find).stderr(std::process::Stdio::null()).spawn().unwrap();
    while sandbox.files().is_empty() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    std::thread::sleep(std::time::Duration::from_millis(500));
    sandbox.program("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), sandbox.files().len()), (Some(130), 0));
}

#[test]
fn a_rounded_value_is_shown_as_a_plain_number() {
    let sandbox = Sandbox::new();
    let find = "find --z 5 --fields 'round(c/2) as half, round(-a/6, 2) as sixth, round(c*10, -2) as tens, \
                90 - round(angle, 2) as other, float(a/c) as sine, float(a) as leg, float(b)/a as ratio, \
                round(1/3, 1) as third'";
    let shown = |format: &str| sandbox.run(&format!("{find} --format {format}")).ok();
    assert!(shown("csv").ends_with("\n3,-0.50,100,53.13,0.6,3.0,1.3333333333333333,0.3\n"));
    assert!(
        shown("jsonl")
            .starts_with(r#"{"half":3,"sixth":-0.50,"tens":100,"other":53.13,"sine":0.6,"#)
    );
    assert_eq!(
        parquet_rows(&sandbox, find),
        [concat!(
            r#"{half: 3, sixth: "-0.50", tens: 100, other: "53.13", sine: 0.6, leg: 3.0, "#,
            r#"ratio: 1.3333333333333333, third: "0.3"}"#
        )]
    );
    let calls =
        "exact('round(?1/3, 2)', -2), exact('round(?1)', '5/2'), exact('float(?1/4)', 1) * 2";
    sandbox.run(&format!("sql \"SELECT {calls}\" --format tsv")).says(0, "-0.67\t3\t0.5\n");
    sandbox.run("find --z 5 --fields 'float(z^500)'").says(2, "past the largest float");
}

#[test]
fn row_counts_from_one_through_any_offset() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sides.txt",
        format!("3 4 5\n1 2 3\n{}\n5 12 13\n", crate::sandbox::sides(1u128 << 70, 1u8)),
    );
    let past_words = 1 << 63;
    for (command, first, count) in [
        ("find --z ..1e6 --sort z", 1u64, 159_139),
        ("find --z ..1e5 --sort area --reverse --offset 10 --limit 9000", 11, 9000),
        ("find --leg-difference 1 --sort z --offset 20 --limit 80", 21, 80),
        ("find --major 1 --multiples --offset 2^63-3 --limit 5", past_words - 2, 5),
        ("find --z ..1e4 --offset 7 --sample 5", 1, 5),
        ("at 105", 1, 8),
        ("where --file sides.txt", 1, 3),
    ] {
        let run = sandbox.run(&format!("{command} --fields row --format csv"));
        let rows = run.stdout.lines().skip(1).map(|row| row.parse::<u64>().unwrap());
        assert!(rows.eq(first..first + count), "{command}: {}", run.stderr);
    }
}

#[test]
fn the_headings_can_be_left_out() {
    let sandbox = Sandbox::new();
    // OEIS A024406.
    let areas = "find --sort area --limit 6 --fields 'row, area' --format tsv --no-header";
    assert_eq!(sandbox.run(areas).ok(), "1\t6\n2\t30\n3\t60\n4\t84\n5\t180\n6\t210\n");
    for command in ["find --z 65", "at 3", "where 3 4 5", "export --to 3", "sql 'VALUES (1), (2)'"]
    {
        let with = sandbox.run(&format!("{command} --format csv")).ok();
        let without = sandbox.run(&format!("{command} --format csv --no-header")).ok();
        assert_eq!(with.split_once('\n').unwrap().1, without, "{command}");
        sandbox.run(&format!("{command} --format json --no-header")).says(2, "needs its headings");
    }
    assert_eq!(sandbox.run("find --z ..13 --fields y,z --no-header").ok(), " 4   5\n12  13\n");
    assert_eq!(sandbox.run("where 3 4 5 --no-header").ok(), "1.1  2  1  1  3  4  5  1\n");
    assert_eq!(sandbox.run("find --z 6 --format csv --no-header").stdout, "");
}
