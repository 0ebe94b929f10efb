//! `plimpton sql`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use parquet::file::reader::{FileReader, SerializedFileReader};
use serde_json::json;

use crate::sandbox::{Run, Sandbox, hard_composite};

fn sql(sandbox: &Sandbox, query: &str, flags: &str) -> Run {
    sandbox.feed(&format!("sql - {flags}"), query)
}

#[test]
fn the_infinite_table_needs_no_catalogue_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    let rows =
        sandbox.run("sql 'SELECT major, minor, x, y, z FROM all_triples LIMIT 5' --format csv");
    assert_eq!(
        rows.ok(),
        "major,minor,x,y,z\n1,1,3,4,5\n2,1,5,12,13\n3,1,15,8,17\n3,2,7,24,25\n4,1,9,40,41\n"
    );
    assert_eq!(
        sql(&sandbox, "SELECT sqrt(z) AS r FROM all_triples WHERE z = 25", "").ok(),
        "  r\n5.0\n"
    );
    sql(&sandbox, "SELECT * FROM triples", "")
        .says(2, "the tables are all_triples and all_multiples");
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn an_empty_result_is_an_answer_and_a_fault_is_trouble() {
    let sandbox = Sandbox::new();
    for (format, output) in [("text", ""), ("csv", "x\n"), ("json", "[\n]\n"), ("jsonl", "")] {
        let run =
            sql(&sandbox, "SELECT x FROM all_triples WHERE z = 6", &format!("--format {format}"));
        assert_eq!(run.ok(), output);
    }
    assert_eq!(sandbox.run("sql --format csv '-- A remark.\nSELECT 1 AS a'").ok(), "a\n1\n");
    sql(&sandbox, "SELEC 1", "").says(2, "syntax error");
    sql(&sandbox, " -- nothing", "").says(2, "there is no statement");
    sql(&sandbox, "SELECT ?", "").says(2, "has parameters");
    sql(&sandbox, "SELECT 1", "--db missing.db").says(2, "missing.db");
    let hard = format!("SELECT * FROM all_triples WHERE x = '{}'", hard_composite());
    sql(&sandbox, &hard, "--timeout 0.05").says(2, "allow more seconds with --timeout");
}

#[test]
fn a_missing_column_names_what_to_write() {
    let sandbox = Sandbox::new();
    for (column, remedy) in [
        ("a", "no such column: a; all_triples and all_multiples call it short_leg"),
        ("all_triples.B", "call it long_leg"),
        ("hypotenuse", "call it z"),
        ("N", "write major"),
        ("k", "only all_multiples"),
        ("euclid_m", "write t + l"),
        ("angle", "write triple_angle(x, y, z)"),
        ("leg", "all_triples('leg = 17')"),
        ("colour", "no such column: colour\n"),
    ] {
        sql(&sandbox, &format!("SELECT {column} FROM all_triples LIMIT 1"), "").says(2, remedy);
    }
}

#[test]
fn reading_the_stored_rows_gets_one_notice_of_their_end() {
    let sandbox = Sandbox::built("--to 10");
    for query in ["SELECT count(*) FROM Triples", "SELECT x FROM appendix1; SELECT x FROM gnomons"]
    {
        let run = sql(&sandbox, query, "")
            .says(0, "N = 1 to 10, and is complete only to z = 53; all_triples");
        assert_eq!(run.stderr.lines().count(), 1);
    }
    let run = sql(&sandbox, "SELECT x FROM all_triples, coverage WHERE z = 65", "--format tsv");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("x\n63\n33\n", ""));
}

#[test]
fn no_statement_writes_a_file_but_temporary_tables_work() {
    for sandbox in [Sandbox::new(), Sandbox::built("--to 10")] {
        sandbox.run("build --to 5 --db other.db").ok();
        let contents = || Vec::from_iter(sandbox.files().iter().map(|name| sandbox.read(name)));
        let before = contents();
        for query in [
            "CREATE TABLE mine (a)",
            "VACUUM INTO 'copy.db'",
            "CREATE TEMP TABLE a (b); VACUUM INTO 'copy.db'",
            "CREATE TEMP TABLE t AS SELECT 'v.db' a; VACUUM INTO (SELECT a FROM t)",
            "PRAGMA query_only = OFF; PRAGMA user_version = 7",
            "PRAGMA journal_mode = WAL",
            "ATTACH 'other.db' AS other; DROP TABLE other.glossary",
            "ATTACH 'new.db' AS other",
            "ATTACH 'file:new.db?mode=rwc' AS other",
        ] {
            sql(&sandbox, query, "").says(2, "error: ");
        }
        let script = "CREATE TEMP TABLE wanted (n); INSERT INTO wanted VALUES (5), (13);
                      SELECT x FROM wanted JOIN all_triples ON z = n";
        assert_eq!(sql(&sandbox, script, "--format csv").ok(), "x\n3\n5\n");
        assert!(contents() == before);
    }
}

#[test]
fn text_stays_text_in_each_format() {
    let sandbox = Sandbox::new();
    let query = r#"SELECT '=1+1' AS "@a", 'a,"b"' || char(10, 9) AS b, -5 AS b, ' -5' AS "c""",
                   NULL AS d, '' AS e, x'00ff' AS f, 0.1 AS g"#;
    let answer = |format| sql(&sandbox, query, &format!("--format {format}")).ok();
    let csv = "'@a|b|b|\"c\"\"\"|d|e|f|g\n'=1+1|\"a,\"\"b\"\"\n\t\"|-5|' -5||\"\"|X'00FF'|0.1\n";
    assert_eq!(answer("csv"), csv.replace('|', ","));
    assert_eq!(answer("tsv"), csv.replace('|', "\t"));
    let object = json!({
        "@a": "=1+1", "b": "a,\"b\"\n\t", "b:1": -5, "c\"": " -5",
        "d": null, "e": "", "f": "X'00FF'", "g": 0.1,
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&answer("jsonl")).unwrap(), object);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&answer("json")).unwrap(),
        json!([object])
    );
    assert_eq!(
        answer("text").lines().nth(1).unwrap(),
        r#"=1+1  a,"b"\n\t  -5   -5  NULL     X'00FF'  0.1"#
    );
}

#[test]
fn a_column_of_parquet_takes_its_type_from_a_first_value_in_any_row() {
    let sandbox = Sandbox::new();
    let query = "WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers LIMIT 1100002)
                 SELECT n, iif(n > 1100001, 'late', NULL) AS word, iif(n > 600000, 0.5, NULL) AS half,
                        NULL AS never FROM numbers";
    sql(&sandbox, query, "-o a.parquet").says(0, "1,100,002 rows");
    let file =
        SerializedFileReader::new(std::fs::File::open(sandbox.path("a.parquet")).unwrap()).unwrap();
    // The rows were not all held back for that value.
    assert_eq!(file.num_row_groups(), 3);
    let mut rows = file.get_row_iter(None).unwrap().map(|row| row.unwrap());
    let shown = [0, 1_099_999, 0].map(|skipped| rows.nth(skipped).unwrap().to_string());
    assert_eq!(
        shown,
        [
            "{n: 1, word: null, half: null, never: null}",
            "{n: 1100001, word: null, half: 0.5, never: null}",
            "{n: 1100002, word: \"late\", half: 0.5, never: null}"
        ]
    );
}

#[test]
fn a_saved_script_is_read_in_its_encoding() {
    let utf16 = "\u{feff}SELECT 'é' AS a;\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(Sandbox::new().feed("sql - --format csv", Vec::from_iter(utf16)).ok(), "a\né\n");
}

#[cfg(unix)]
#[test]
fn rows_show_before_a_long_silence_which_ctrl_c_ends() {
    let sandbox = Sandbox::new();
    let query = format!(
        "sql \"SELECT 7 AS x UNION ALL SELECT x FROM all_triples WHERE x = '{}'\" --timeout 600",
        hard_composite()
    );
    let mut child = sandbox.command(&query).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.nth(1).unwrap().unwrap(), "7");
    sandbox.program("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_statement_that_is_still_being_planned() {
    let sandbox = Sandbox::new();
    let query = "sql \"SELECT * FROM all_triples('z < 100 and is_prime(2^86243 - 1)')\" --timeout 600 -o a.csv";
    let mut child = sandbox.command(query).stderr(Stdio::null()).spawn().unwrap();
    while sandbox.files().is_empty() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    sandbox.program("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), sandbox.files().len()), (Some(130), 0));
}

const FERMAT: &str = "340282366920938463463374607431768211457";
const FAR: &str = "FROM all_triples WHERE l = 1 AND t BETWEEN 10000000000 AND 10000000003";

#[test]
fn a_query_that_sqlites_floats_may_spoil_gets_a_notice() {
    let sandbox = Sandbox::new();
    for query in [
        "SELECT area % 84 FROM all_triples WHERE x = 4215363367 AND z = 6084780025".to_owned(),
        "SELECT x FROM all_triples WHERE z BETWEEN 4000000000 AND 4000000100 AND x*x + y*y != z*z".into(),
        format!("SELECT y < z {FAR}"),
        "SELECT x FROM all_triples WHERE (x = 20000000001 OR y = 20000000001) AND +z > '200000000020000000000'".into(),
        format!("SELECT x FROM all_triples WHERE z = '{FERMAT}' AND length(z) = 39"),
        format!("SELECT x FROM all_triples WHERE z = '{FERMAT}' AND x != '{FERMAT}'"),
        "SELECT count(*) FROM all_triples WHERE z BETWEEN 1e18 AND 1e18 + 50".into(),
        "SELECT is_prime(1e18 + 9)".into(),
        "SELECT 9223372036854775807 + 1".into(),
        "SELECT z * 5000000000000000000 FROM all_triples LIMIT 1".into(),
        format!("CREATE TEMP TABLE a AS SELECT z {FAR}"),
        "CREATE TEMP TABLE a AS SELECT z FROM all_triples WHERE z = 6084780025; SELECT z * z FROM a".into(),
        format!("CREATE TEMP VIEW a AS SELECT CASE WHEN t > 0 THEN z ELSE 0 END AS b {FAR}; SELECT b + 1 FROM a"),
        format!("SELECT b % 7 FROM (SELECT z AS b {FAR} ORDER BY +t DESC LIMIT 2)"),
        format!("WITH a AS MATERIALIZED (SELECT +z AS b {FAR}) SELECT b % 7 FROM a"),
        format!("SELECT sum(z) {FAR}"),
        format!("SELECT CAST(z AS INTEGER) {FAR}"),
        format!("SELECT exact('?1 + 1', z) - 1 {FAR}"),
        "SELECT exact('-(2^64)') < 0".into(),
        "SELECT pow(z, 2) FROM all_triples WHERE z = 1000000009".into(),
        "SELECT z FROM all_triples WHERE l = 1 AND t IN (3e9, 3e10) ORDER BY +z".into(),
    ] {
        let run = sql(&sandbox, &query, "");
        let notes = run.stderr.matches("may be wrong").count();
        assert!(notes == 1 && run.stderr.contains("table's argument") && run.code == Some(0), "{query}: {run:?}");
    }
}

#[test]
fn a_series_that_overflows_gets_that_notice_too() {
    let cubes = |from: &str| {
        let query =
            format!("SELECT value * value * value % 7 FROM generate_series({from}, {from} + 1)");
        sql(&Sandbox::new(), &query, "").says(0, "").stderr
    };
    assert!(cubes("10000000").contains("may be wrong") && cubes("1000").is_empty());
}

#[test]
fn the_area_of_a_stored_triangle_is_not_in_doubt() {
    let run = sql(&Sandbox::built("--to 20"), "SELECT area FROM triangles WHERE c = 65", "");
    assert!(run.stdout.contains("924") && !run.stderr.contains("may be wrong"), "{run:?}");
}

#[test]
fn a_query_that_only_carries_large_values_gets_none() {
    let sandbox = Sandbox::new();
    for query in [
        format!("SELECT * {FAR}"),
        format!("SELECT z, t + 1, x % 7, length(z), CAST(z AS TEXT), 'z = ' || z {FAR} ORDER BY +t DESC"),
        format!("SELECT is_prime(z) + 1, gcd(x, z), triple_address(x, y, z), exact('?1 % 84', area) + 1 {FAR}"),
        format!("SELECT count(*), count(z), exact_sum(area) {FAR} AND is_square(2 * t)"),
        format!("SELECT max(z) {FAR}"),
        format!("SELECT DISTINCT z {FAR}"),
        "SELECT 1.0 * x / z, z * 5000000000 + 0.5 FROM all_triples WHERE z <= 1e18 LIMIT 3".into(),
        format!("SELECT x FROM all_triples WHERE z = '{FERMAT}' ORDER BY x"),
        "SELECT x FROM all_triples WHERE x = 20000000001 OR y = 20000000001".into(),
        "SELECT z FROM all_triples('abs(x - y) = 1') ORDER BY z LIMIT 40".into(),
        "SELECT sum(area), avg(x * y), max(z * z) FROM all_triples WHERE z <= 1000 AND x*x + y*y = z*z".into(),
        "SELECT x * 2 FROM all_triples WHERE z <= 1e18 AND x % 5 = 0 LIMIT 3".into(),
        "SELECT x * 2 FROM all_triples WHERE z < 1e30 AND (x = 3 OR y = 12)".into(),
        format!("SELECT z {FAR}; SELECT z * z FROM all_triples LIMIT 3"),
    ] {
        assert_eq!(sql(&sandbox, &query, "").says(0, "").stderr, "", "{query}");
    }
}
