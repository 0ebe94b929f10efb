use parquet::basic::{Compression, Type};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::statistics::Statistics;

use crate::sandbox::Sandbox;
use crate::tool::Tool;

fn table_rows(markdown: &str) -> Vec<Vec<&str>> {
    let rows = markdown
        .lines()
        .map(|line| line.trim_matches('|').split('|').map(str::trim).collect::<Vec<_>>());
    rows.filter(|row| row[0].starts_with(char::is_numeric)).collect()
}

#[test]
fn the_appendix_is_the_papers_but_for_three_misprints() {
    let sandbox = Sandbox::new();
    let (ours, paper) = (
        sandbox.run("export --to 50").ok(),
        String::from_utf8(sandbox.read("data/appendix1-as-printed.md")).unwrap(),
    );
    let (ours, paper) = (table_rows(&ours), table_rows(&paper));
    assert_eq!((ours.len(), paper.len()), (110, 110));
    let mut differences = Vec::new();
    for (ours, paper) in ours.iter().zip(&paper) {
        assert_eq!(ours.len(), 7);
        let names = ["N.n", "S", "t", "l", "x", "y", "z"];
        differences.extend(
            (0..7).filter(|&i| ours[i] != paper[i]).map(|i| (ours[0], names[i], paper[i], ours[i])),
        );
    }
    assert_eq!(
        differences,
        [("17.1", "x", "223", "323"), ("17.1", "z", "225", "325"), ("40.1", "x", "125", "105")]
    );
}

#[test]
fn text_exports_equal_the_table_verify_and_read_back() {
    for range in ["--to 4200", "--from 999999900 --to 1e9"] {
        let sandbox = Sandbox::built(range);
        let addresses = sandbox.sql("SELECT \"N.n\" FROM appendix1");
        for name in ["a.md", "a.csv", "a.tsv", "a.json", "a.jsonl"] {
            sandbox.run(&format!("export -o {name}")).ok();
            sandbox.run(&format!("verify --table {name}")).says(0, "is ok");
            assert_eq!(
                sandbox
                    .run(&format!("where --file {name} --format json"))
                    .says(0, "")
                    .field("address"),
                addresses
            );
        }
        let csv = sandbox.run("export --format csv --source catalogue").ok();
        assert_eq!(csv.as_bytes(), sandbox.read("a.csv"));
        assert_eq!(
            csv.replace(',', "|").lines().skip(1).collect::<Vec<_>>(),
            sandbox.sql("SELECT * FROM triples")
        );
        assert_eq!(
            sandbox.run("export --format json").field("z"),
            sandbox.sql("SELECT z FROM triples ORDER BY major, minor")
        );
    }
}

#[test]
fn parquet_has_compressed_integers_and_statistics() {
    let sandbox = Sandbox::new();
    sandbox.run("export --to 1e5 -o a.parquet").ok();
    let file =
        SerializedFileReader::new(std::fs::File::open(sandbox.path("a.parquet")).unwrap()).unwrap();
    let groups = file.metadata().row_groups();
    assert_eq!((groups.len(), file.metadata().file_metadata().num_rows()), (2, 528_413));
    for column in groups.iter().flat_map(|group| group.columns()) {
        assert_eq!(
            (column.column_type(), column.compression()),
            (Type::INT64, Compression::SNAPPY)
        );
        assert!(column.statistics().is_some());
    }
    let Some(Statistics::Int64(z)) = groups[1].column(7).statistics() else {
        panic!("z has no statistics")
    };
    assert_eq!(z.max_opt(), Some(&(100_000i64.pow(2) + 100_001i64.pow(2))));
    let first = file.get_row_iter(None).unwrap().next().unwrap().unwrap().to_string();
    assert_eq!(
        first,
        "{major: 1, minor: 1, s: 2, t: 1, l: 1, x: 3, y: 4, z: 5, t1: 1, t2: 2, gnomon_side: 5}"
    );
}

#[test]
fn the_catalogue_is_never_overwritten() {
    let sandbox = Sandbox::built("--to 5");
    sandbox.run("build --db other.db --to 5").ok();
    let before = sandbox.read("triples.db");
    sandbox.run("export -o ./data/../triples.db").says(2, "is the catalogue");
    sandbox.run("export --db other.db -o triples.db").says(2, "is a SQLite database");
    sandbox.run("draw 1.1 -o triples.db").says(2, "is the catalogue");
    assert!(sandbox.read("triples.db") == before);
}

#[test]
fn nor_is_a_journal_or_a_log() {
    let sandbox = Sandbox::built("--to 5");
    let mut tool = Tool::open(&sandbox);
    tool.run("PRAGMA journal_mode = WAL; CREATE TABLE notes AS SELECT 'mine'");
    sandbox.write("moved", sandbox.read("triples.db-wal"));
    for name in ["triples.db-wal", "triples.db-shm", "triples.db-journal", "moved"] {
        sandbox.run(&format!("export -o {name}")).says(2, "journal");
        sandbox
            .run(&format!("export --to 2 -o {name} --source formulas --db data"))
            .says(2, "journal");
    }
    drop(tool);
    assert_eq!(sandbox.sql("SELECT * FROM notes"), ["mine"]);
    sandbox.run("export -o travel-journal").ok();
}

#[test]
#[cfg(unix)]
fn nor_is_a_file_that_cannot_be_read() {
    let sandbox = Sandbox::built("--to 5 --db secret.db");
    let before = sandbox.read("secret.db");
    sandbox.set_mode(".", 0o777);
    sandbox.set_mode("secret.db", 0o000);
    sandbox.run_without_privilege("export --to 2 -o secret.db").says(2, "cannot be read");
    sandbox.set_mode("secret.db", 0o600);
    assert!(sandbox.read("secret.db") == before);
}

#[test]
#[cfg(unix)]
fn a_descriptor_or_a_pipe_is_written_through() {
    let sandbox = Sandbox::new();
    let rows = sandbox.run("export --to 2").ok();
    for script in [
        "echo first > log; (EXPORT /dev/stdout; echo last) >> log",
        "(echo first; EXPORT /dev/stdout; echo last) > log",
        "echo first > log; (EXPORT /dev/fd/5; echo last >&5) 5>> log",
        "mkfifo pipe; EXPORT pipe & (echo first; cat pipe; echo last) > log",
    ] {
        let script = script.replace("EXPORT", "\"$0\" export --to 2 -o");
        let output = sandbox.program("sh").args(["-c", &script, crate::sandbox::BINARY]).output();
        assert!(output.unwrap().status.success());
        assert_eq!(sandbox.read("log"), format!("first\n{rows}last\n").as_bytes(), "{script}");
    }
}

#[test]
fn ranges_and_their_refusals() {
    Sandbox::new().run("export").says(2, "give --to");
    let sandbox = Sandbox::built("--from 3 --to 5");
    assert_eq!(sandbox.run("export --format json").field("major"), ["3", "3", "4", "5", "5"]);
    let stored = sandbox.run("export --from 5 --to 9 --source catalogue --format json");
    assert_eq!(stored.says(0, "stored rows only").field("major"), ["5", "5"]);
    sandbox.run("export --from 7 --to 9 --source catalogue").says(1, "none of these rows");
    sandbox.run("export --to 2e9").says(2, "limit");
    sandbox.run("export --from 9").says(2, "backwards");
    sandbox.run("export -o absent/a.csv").says(2, "folder absent does not exist");
    sandbox.run("export -o a.xlsx").says(2, "no format has that ending");
}
