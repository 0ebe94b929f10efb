//! Other programs read what we write. These need `sqlite3`, `duckdb`, `pdflatex` and Python with
//! fastparquet on the PATH, so they run only with `--ignored`, as .ci/run does.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};

use crate::sandbox::{Run, Sandbox, hard_composite};

pub fn client(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> String {
    let output = sandbox.program(program).args(arguments).output();
    Run::from(output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"))).ok()
}

fn sqlite3(sandbox: &Sandbox, sql: &str) -> String {
    client(sandbox, "sqlite3", &["-readonly", "triples.db", sql]).trim_end().to_owned()
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn the_sqlite3_shell_reads_every_view_and_searches_every_index() {
    for build in ["--to 1", "--to 50", "--to 20000", "--to 20000 --loader sql"] {
        let sandbox = Sandbox::built(build);
        for name in ["triples", "triangles", "coverage", "appendix1", "gnomons", "glossary"] {
            let sql = format!("SELECT * FROM {name}");
            assert_eq!(sqlite3(&sandbox, &sql), sandbox.sql(&sql).join("\n"));
        }
        assert_eq!(sqlite3(&sandbox, "PRAGMA integrity_check"), "ok");
        for column in ["major", "s", "t", "l", "x", "y", "z"] {
            let plan = sqlite3(
                &sandbox,
                &format!("EXPLAIN QUERY PLAN SELECT * FROM triples WHERE {column} = 65"),
            );
            assert!(
                plan.contains("SEARCH") && plan.contains(&format!("({column}=?)")),
                "{build}: {plan}"
            );
        }
    }
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn the_shells_indexes_on_math_functions_hold_and_its_dump_can_be_repaired() {
    let sandbox = Sandbox::built("--to 300");
    let mut keys =
        ["atan2(y, x)", "pow(x, 0.3)", "mod(z, 2.5)", "log(x, z)"].map(String::from).to_vec();
    let unary = "acos asin atan asinh atanh cos cosh sin sinh tan tanh exp ln log log2 log10 sqrt \
                 degrees radians ceil floor trunc";
    keys.extend(unary.split(' ').map(|name| format!("{name}(1.0 * x / z)")));
    for (index, key) in keys.iter().chain([&"acosh(z)".to_owned()]).enumerate() {
        let sql = format!("CREATE INDEX mine_{index} ON triples ({key})");
        client(&sandbox, "sqlite3", &["triples.db", &sql]);
    }
    sandbox.run("verify --deep").ok();
    sandbox.run("build --to 310").ok();
    sandbox.run("verify --deep").ok();

    let restored = Sandbox::new();
    restored.write("dump.sql", sqlite3(&sandbox, ".dump"));
    client(&restored, "sqlite3", &["triples.db", ".read dump.sql"]);
    restored.run("verify").says(2, "build --repair");
    restored.run("build --repair").says(0, "N = 1 to 310");
    restored.run("verify --deep").ok();
    assert_eq!(
        sqlite3(&restored, "SELECT count(*) FROM sqlite_schema WHERE name GLOB 'mine_*'"),
        "27"
    );
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn an_index_that_the_shell_rounds_otherwise_is_no_damage_and_reindex_mends_it() {
    let sandbox = Sandbox::built("--to 1000");
    let write = |sql| client(&sandbox, "sqlite3", &["triples.db", sql]);
    write("CREATE INDEX zk ON triples (round(z / 1000.0, 2))");
    for change in ["build --to 3000", "build --repair"] {
        sandbox.run("verify --deep").says(0, "is ok");
        sandbox.run(change).says(0, "REINDEX on each in your own tool: zk");
        assert_eq!(write("REINDEX zk; PRAGMA integrity_check"), "ok\n");
    }
}

/// The extension, which cargo builds with the library that these tests link.
pub fn extension() -> String {
    let name = format!("{DLL_PREFIX}plimpton{DLL_SUFFIX}");
    std::env::current_exe().unwrap().with_file_name(name).to_str().unwrap().to_owned()
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn the_sqlite3_shell_loads_the_extension_and_agrees_with_our_own_sql() {
    let (sandbox, load) = (Sandbox::built("--to 10"), format!(".load '{}'", extension()));
    for query in [
        "SELECT * FROM all_triples LIMIT 5 OFFSET 2",
        "SELECT * FROM all_multiples WHERE x = 60 OR y = '60' ORDER BY z, x",
        "SELECT * FROM all_triples WHERE z = '340282366920938463463374607431768211457'",
        "SELECT a.x FROM triples b JOIN all_triples a USING (z) WHERE a.x != b.x ORDER BY 1",
        "SELECT triple_address(x, y, z) AS a FROM all_triples WHERE is_prime(x) ORDER BY z LIMIT 9",
    ] {
        let shown =
            client(&sandbox, "sqlite3", &["-csv", "-header", "triples.db", &load, &load, query]);
        let ours = sandbox.feed("sql - --format csv", query).ok();
        assert!(ours.lines().count() > 1 && shown.replace('\r', "") == ours, "{query}: {shown}");
    }
    let endless = [":memory:", &load, "SELECT max(z) FROM all_triples"];
    Run::from(sandbox.program("sqlite3").args(endless).output().unwrap()).says(1, "an upper bound");
}

#[test]
#[ignore = "needs the system's Python"]
fn python_loads_the_extension_on_several_threads_and_interrupts_it() {
    let script = "import concurrent.futures, sqlite3, sys, threading
def ask(query, value):
    db = sqlite3.connect(':memory:')
    db.enable_load_extension(True)
    db.load_extension(sys.argv[1])
    if isinstance(value, str):
        threading.Timer(0.2, db.interrupt).start()
    try:
        return db.execute(query, [value]).fetchone()[0]
    except sqlite3.OperationalError as error:
        return str(error)
with concurrent.futures.ThreadPoolExecutor(4) as pool:
    print(*pool.map(ask, ['SELECT count(*) FROM all_triples WHERE z <= ?'] * 4, [10, 100, 1e3, 1e6]))
print(ask('SELECT * FROM all_triples WHERE x = ?', sys.argv[2]))
print(ask(\"SELECT ? FROM all_triples('z < 9 and is_prime(2^86243 - 1)')\", 'while it plans'))";
    let arguments = ["-c", script, &extension(), &hard_composite().to_string()];
    // Many builds of Python leave out extensions, and the system's own does not. The counts are
    // those of OEIS A101931.
    assert_eq!(
        client(&Sandbox::new(), "/usr/bin/python3", &arguments),
        "1 16 158 159139\ninterrupted\ninterrupted\n"
    );
}

#[test]
#[ignore = "needs the system's Python"]
fn python_survives_a_load_beside_its_own_gcd_and_its_handler_stops_factoring() {
    let script = "import sqlite3, sys
db = sqlite3.connect(':memory:')
db.enable_load_extension(True)
db.create_function('gcd', 2, lambda a, b: 'mine')
db.execute('SELECT load_extension(?)', [sys.argv[1]])
print(*db.execute('SELECT gcd(4, 6), is_prime(7), z FROM all_triples LIMIT 1').fetchone())
traced, calls = [], []
db.set_trace_callback(traced.append)
db.set_progress_handler(lambda: calls.append(1) or len(calls) > 30, 10_000)
try:
    db.execute('SELECT * FROM all_triples WHERE x = ?', [sys.argv[2]])
except sqlite3.OperationalError as error:
    print(error, len(traced))
db.close()";
    let arguments = ["-c", script, &extension(), &hard_composite().to_string()];
    // The trace has the query, and the start of the one statement that serves the handler.
    assert_eq!(
        client(&Sandbox::new(), "/usr/bin/python3", &arguments),
        "mine 1 5\ninterrupted 2\n"
    );
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs binutils"]
fn the_extension_exports_only_its_entry_point_and_is_never_unloaded() {
    let sandbox = Sandbox::new();
    let symbols =
        client(&sandbox, "nm", &["-D", "--defined-only", "--format=just-symbols", &extension()]);
    assert_eq!(symbols, "sqlite3_plimpton_init\n");
    assert!(client(&sandbox, "readelf", &["-d", &extension()]).contains("NODELETE"));
}

#[test]
#[ignore = "needs duckdb"]
fn duckdb_reads_the_parquet_of_lookups_and_of_sql() {
    let sandbox = Sandbox::new();
    let duckdb = |sql: &str| {
        client(&sandbox, "duckdb", &["-csv", "-nullvalue", "", "-c", sql]).replace('\r', "")
    };
    for command in [
        "find --z ..500 --multiples",
        "at 1155 --fields address,path,depth,ordinal",
        "where --file data/plimpton322.csv",
    ] {
        let csv = sandbox.run(&format!("{command} --format csv")).stdout;
        sandbox.run(&format!("{command} -o a.parquet")).says(0, "Wrote");
        assert_eq!(duckdb("FROM 'a.parquet'"), csv, "{command}");
    }
    let query = "SELECT 1 AS a, '=1+1' AS a, NULL AS b UNION ALL SELECT 2.5, NULL, 7";
    sandbox.feed("sql - -o b.parquet", query).ok();
    assert_eq!(duckdb("FROM 'b.parquet'"), "a,a:1,b\n1.0,=1+1,\n2.5,,7\n");
}

#[test]
#[ignore = "needs pdflatex"]
fn users_text_compiles_as_latex() {
    let sandbox = Sandbox::new();
    let query = r#"SELECT '\input{/x} #$%&_^~ <>|"`''--' AS "a_b" UNION ALL SELECT '[x]' UNION ALL SELECT '*é'"#;
    sandbox.feed("sql - -o a.tex", query).ok();
    sandbox.run("find --z ..100 --multiples --fields short_leg,address,path -o b.tex").ok();
    for name in ["a.tex", "b.tex"] {
        let log =
            client(&sandbox, "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", name]);
        assert!(log.contains("Output written on") && !log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs fastparquet"]
fn fastparquet_reads_parquet_exactly() {
    let script = "import fastparquet
print(fastparquet.ParquetFile('a.parquet').to_pandas().to_csv(index=False), end='')";
    for range in ["--to 1e5", "--from 999999000 --to 1e9"] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("export {range} -o a.parquet")).ok();
        let csv = sandbox.run(&format!("export {range} --format csv")).ok();
        assert!(client(&sandbox, "python3", &["-c", script]) == csv, "{range}");
    }
}

#[test]
#[ignore = "slow, and needs the sqlite3 shell"]
fn a_file_past_the_lock_byte_page_is_sound() {
    let sandbox = Sandbox::built("--to 1300000");
    assert!(sandbox.path("triples.db").metadata().unwrap().len() > 1 << 30);
    assert_eq!(sqlite3(&sandbox, "PRAGMA cache_size = -1500000; PRAGMA integrity_check"), "ok");
    assert_eq!(sqlite3(&sandbox, "SELECT count(*) FROM triples WHERE major <= 1000000"), "6217436");
    sandbox.run("verify").ok();
}

#[test]
#[ignore = "needs duckdb"]
fn duckdb_reads_parquet_csv_and_json_exactly() {
    for range in ["--to 5000", "--from 999999000 --to 1e9"] {
        let sandbox = Sandbox::new();
        let csv = sandbox.run(&format!("export {range} --format csv")).ok();
        for name in ["a.parquet", "a.csv", "a.tsv", "a.json", "a.jsonl"] {
            sandbox.run(&format!("export {range} -o {name}")).ok();
            let duckdb =
                |sql: String| client(&sandbox, "duckdb", &["-csv", "-c", &sql]).replace('\r', "");
            assert!(duckdb(format!("SELECT * FROM '{name}'")) == csv, "{name}");
            let wrong = format!(
                "SELECT count(*) AS wrong FROM '{name}' WHERE x::HUGEINT * x + y::HUGEINT * y <> z::HUGEINT * z"
            );
            assert_eq!(duckdb(wrong), "wrong\n0\n");
        }
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_export_compiles_and_fits_the_page() {
    for range in ["--to 50", "--from 999990 --to 1e6", "--from 999999980 --to 1e9"] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("export {range} -o a.tex")).ok();
        let log =
            client(&sandbox, "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "a.tex"]);
        assert!(log.contains("Output written on a.pdf") && !log.contains("Overfull"), "{log}");
    }
}
