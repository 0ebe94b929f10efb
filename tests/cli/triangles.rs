//! The view `triangles`.

use crate::clients::client;
use crate::sandbox::{Sandbox, project_file};

const COLUMNS: &str = "address,a,b,c,perimeter,area,inradius,major,minor,s,t,l,x,y,z";

/// The first rows, those where the area first passes 2^63 − 1, and the last.
const RANGES: [(u64, u64); 3] = [(1, 300), (1_664_500, 1_664_520), (999_999_980, 1_000_000_000)];

fn built((from, to): (u64, u64)) -> Sandbox {
    Sandbox::built(&format!("--from {from} --to {to}"))
}

#[test]
fn each_name_means_what_it_does_in_a_condition_and_no_area_is_rounded() {
    for (range, has_null) in RANGES.into_iter().zip([false, true, true]) {
        let sandbox = built(range);
        let names = sandbox.sql("SELECT name FROM pragma_table_info('triangles')");
        assert_eq!(names.join(","), COLUMNS);
        let find = format!(
            "find --major {}..{} --fields {COLUMNS} --format csv --no-header",
            range.0, range.1
        );
        let as_stored = |row: &str| {
            let fitting =
                |cell| if str::parse::<u128>(cell).is_ok_and(|n| n >> 63 > 0) { "" } else { cell };
            Vec::from_iter(row.split(',').map(fitting)).join("|")
        };
        // A float would fail here.
        let rows = sandbox.sql("SELECT * FROM triangles");
        assert_eq!(rows, Vec::from_iter(sandbox.run(&find).ok().lines().map(as_stored)));
        assert_eq!(rows.iter().any(|row| row.contains("||")), has_null);
    }
}

#[test]
fn the_first_area_that_does_not_fit_is_where_the_manual_says() {
    let sandbox = built(RANGES[1]);
    assert_eq!(sandbox.sql("SELECT min(major) FROM triangles WHERE area IS NULL"), ["1664511"]);
    assert_eq!(sandbox.run("find 'major < 1664511 and area >= 2^63' --count").ok(), "0\n");
    // So a division in floats, which is off by 1,024 at most, decides each overflow rightly.
    assert_eq!(sandbox.run("find --area 2^63-5000..2^63+5000 --count").ok(), "0\n");
}

#[test]
fn a_number_given_as_text_finds_its_row() {
    let sandbox = built(RANGES[0]);
    for filter in
        ["a = '20'", "b = '21'", "c = '29'", "perimeter = '70'", "area = '210'", "address = '6.1'"]
    {
        let sql = format!("SELECT x FROM triangles WHERE {filter} AND z < 30");
        assert_eq!(sandbox.sql(&sql), ["21"], "{filter}");
    }
    assert_eq!(sandbox.sql("SELECT count(*) FROM triangles WHERE s <= 100"), ["110"]);
}

/// Checks which searches use an index, before and after those of the manual are made.
fn check_plans(sandbox: &Sandbox, run: impl Fn(&str) -> String) {
    let is_searched = |filter: &str| {
        let plan = run(&format!("EXPLAIN QUERY PLAN SELECT * FROM triangles WHERE {filter}"));
        plan.contains("SEARCH") && !plan.contains("SCAN")
    };
    let computed = ["a = 20", "b = 21", "perimeter = 1716", "area = 210"];
    assert!(["c = 1105", "inradius = 9", "s <= 100", "x = 15"].into_iter().all(is_searched));
    assert!(!computed.into_iter().any(is_searched));
    let manual = std::fs::read_to_string(project_file("docs/database.md")).unwrap();
    let recipes = manual.split("CREATE INDEX ").skip(1).map(|rest| rest.split_once(';').unwrap().0);
    recipes.for_each(|recipe| drop(run(&format!("CREATE INDEX {recipe}"))));
    assert!(!sandbox.run("build --to 3100").says(0, "Added").stderr.contains("note"));
    sandbox.run("verify --deep").says(0, "integrity_check agrees");
    for filter in computed {
        assert!(is_searched(filter), "{filter}");
    }
}

#[test]
fn searches_use_the_indexes() {
    let sandbox = Sandbox::built("--to 3000");
    check_plans(&sandbox, |sql| sandbox.sql(sql).join("\n"));
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn searches_use_the_indexes_in_the_systems_sqlite() {
    let sandbox = Sandbox::built("--to 3000");
    check_plans(&sandbox, |sql| client(&sandbox, "sqlite3", &["triples.db", sql]));
}

#[test]
#[ignore = "needs DuckDB"]
fn duckdb_gives_the_view_the_same_meaning() {
    for range in RANGES {
        let sandbox = built(range);
        // Its extension for SQLite files would have to be downloaded. That runs the view's text too.
        sandbox.run("export -o triples.parquet").ok();
        let view = &sandbox.sql("SELECT sql FROM sqlite_schema WHERE name = 'triangles'")[0];
        let sql = format!("CREATE TABLE triples AS FROM 'triples.parquet'; {view}; FROM triangles");
        let rows =
            client(&sandbox, "duckdb", &["-list", "-noheader", "-nullvalue", "", "-c", &sql]);
        assert_eq!(Vec::from_iter(rows.lines()), sandbox.sql("SELECT * FROM triangles"));
    }
}

#[test]
fn a_table_of_that_name_in_a_query_comes_first() {
    let sandbox = Sandbox::built("--to 10");
    for query in [
        "WITH triangles AS (SELECT 7 AS a) SELECT a FROM triangles",
        "CREATE TEMP TABLE triangles (a); INSERT INTO triangles VALUES (7); SELECT a FROM triangles",
        "CREATE TEMP VIEW triangles AS SELECT 7 AS a; SELECT a FROM triangles",
    ] {
        let run = sandbox.feed("sql - --format csv", query);
        assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("a\n7\n", ""), "{query}");
    }
    sandbox.feed("sql -", "SELECT count(*) FROM triangles").says(0, "16").says(0, "N = 1 to 10");
}
