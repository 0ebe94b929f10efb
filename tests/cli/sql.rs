//! `plimpton sql`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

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
