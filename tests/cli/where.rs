use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::sandbox::{Sandbox, hard_composite, odd_primorial, project_file, sides};

const RECORD: &str = r#"{"address":"1640.2","major":1640,"minor":2,"s":3280,"t":40,"l":41,"x":4961,"y":6480,"z":8161,"t1":1681,"t2":3200,"gnomon_side":8161,"k":1,"stored":true,"ordinal":5937}"#;

#[test]
fn the_papers_example_with_and_without_a_catalogue() {
    for (sandbox, stored) in [(Sandbox::built("--to 2000"), "true"), (Sandbox::new(), "false")] {
        for sides in
            ["4961 6480 8161", "'(4961,6480,8161)'", "is 8161, 4961, 6480", "4,961 6,480 8,161"]
        {
            let record = sandbox.run(&format!("where {sides} --format jsonl")).ok();
            assert_eq!(record.trim_end(), RECORD.replace("true", stored));
        }
    }
}

#[test]
fn a_multiple_gives_its_k_and_its_primitives_place() {
    let sandbox = Sandbox::new();
    sandbox.run("where 75 45 60").says(0, "is 15 × (3, 4, 5), the triple at 1.1");
    let csv = "major,minor,s,t,l,x,y,z,t1,t2,gnomon_side,k,stored,ordinal\n1,1,2,1,1,45,60,75,15,30,75,15,false,1\n";
    assert_eq!(sandbox.run("where 75 45 60 --format csv").ok(), csv);
    assert_eq!(sandbox.run("where 75 45 60 --format tsv").ok(), csv.replace(',', "\t"));
    assert!(sandbox.files().is_empty());
}

#[test]
fn each_bad_triple_has_its_own_message() {
    let sandbox = Sandbox::built("--to 10");
    for (arguments, code, words) in [
        ("3 4 6", 1, "3² + 4² = 25, but 6² = 36"),
        ("0 5 5", 1, "a side is zero"),
        ("3 -4 5", 1, "'-4' is negative"),
        ("3 6", 1, "no triple has both 3 and 6"),
        ("5 5", 1, "no triple has both"),
        ("65", 2, "as in \"side 65\" or \"hypotenuse 65\""),
        ("1640.9", 1, "1640"),
        ("3/0 4 5", 2, "denominator is zero"),
        ("3 4 5 6", 2, "found 4 numbers"),
        ("3 4.5 5", 1, "not a whole number"),
        ("1e999999999 1 1", 2, "limit of 10,000 digits"),
        ("33 56 65 --source catalogue", 1, "N = 12 is not stored"),
        ("3 4 5 --db absent.db", 2, "no catalogue at absent.db"),
        ("--file absent.csv", 2, "cannot read absent.csv"),
        ("--file triples.db", 2, "binary"),
    ] {
        assert_eq!(sandbox.run(&format!("where {arguments}")).says(code, words).stdout, "");
    }
}

#[test]
fn two_sides_or_a_shape_give_their_triple() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        ("where 5 13", "(5, 12, 13) is at 2.1"),
        ("where 8,6", "(6, 8, 10) is 2 ×"),
        ("where 4,961 6,480", "is at 1640.2"),
        ("'where is (4961,6480,8161)'", "is at 1640.2"),
        ("where 3/4/5", "is at 1.1"),
        ("where 6/2 4 5.0", "(3, 4, 5) is at 1.1"),
        ("where 3/2 20/3 41/6", "1/6 × (9, 40, 41)"),
        ("where 4.5 6 7.5", "3/2 × (3, 4, 5)"),
        ("where 6 2.5", "1/2 × (5, 12, 13)"),
    ] {
        sandbox.run(arguments).says(0, words);
    }
    let run =
        sandbox.run("where 0.28 0.96 1 --format json").says(0, "note: the sides given are 1/25 ×");
    assert_eq!([run.field("z"), run.field("k")], [["25"], ["1"]]);
}

#[test]
fn tables_as_people_find_them_need_no_flags() {
    let sandbox = Sandbox::new();
    let expected = std::fs::read(project_file("tests/inputs/expected.json")).unwrap();
    let expected: BTreeMap<String, Vec<[u64; 3]>> = serde_json::from_slice(&expected).unwrap();
    assert_eq!(expected.len(), 29);
    for (name, triples) in expected {
        let bytes = std::fs::read(project_file("tests/inputs").join(&name)).unwrap();
        let run = sandbox.feed("where --file - --format json", bytes).says(0, "");
        let [x, y, z] = ["x", "y", "z"].map(|side| run.field(side));
        let sides = |row: usize| {
            let [x, y, z]: [u64; 3] = [&x, &y, &z].map(|side| side[row].parse().unwrap());
            [x.min(y), x.max(y), z]
        };
        assert_eq!((0..z.len()).map(sides).collect::<Vec<_>>(), triples, "{name}");
    }
}

#[test]
fn a_workbook_names_its_sheet_and_refuses_what_it_rounded() {
    let sandbox = Sandbox::new();
    for name in ["sheets.xls", "sheets.ods"] {
        let bytes = std::fs::read(project_file("tests/inputs").join(name)).unwrap();
        let run = |flags| sandbox.feed(&format!("where --file - {flags}"), &bytes);
        run("").says(
            0,
            "reading the sheet 'Small'; --sheet chooses among the others: 'About', 'Large'",
        );
        run("--sheet large").says(1, "line 1: '3.00000000000000E+15' has lost digits");
        run("--sheet 3").says(1, "reading the sheet 'Large'");
        run("--sheet 4").says(2, "no sheet '4'");
        sandbox.feed("where --file -", &bytes[..bytes.len() / 2]).says(2, "as a workbook");
    }
    sandbox.feed("where --file - --sheet 1", "3 4 5").says(2, "no sheets");

    let mut bomb = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    bomb.start_file(
        "content.xml",
        zip::write::SimpleFileOptions::default().compression_level(Some(1)),
    )
    .unwrap();
    bomb.write_all(&vec![b' '; 65 << 20]).unwrap();
    sandbox.feed("where --file -", bomb.finish().unwrap().into_inner()).says(2, "limit of 64 MiB");
}

#[test]
fn the_flag_beats_the_variable_which_beats_the_default() {
    let sandbox = Sandbox::built("--to 1");
    sandbox.run("build --db other.db --to 2").ok();
    let stored = |arguments: &str| {
        let mut command = sandbox.command(&format!("where 5 12 13 --format json {arguments}"));
        crate::sandbox::Run::from(command.env("PLIMPTON_DB", "other.db").output().unwrap())
            .field("stored")
    };
    assert_eq!([stored(""), stored("--db triples.db")], [["true"], ["false"]]);
}

#[test]
fn what_needs_no_factoring_survives_a_timeout_or_a_limit() {
    let sandbox = Sandbox::new();
    let (half, all) = (odd_primorial(34), odd_primorial(60));
    for (sides, cause) in
        [(sides(2u32, hard_composite()), "--timeout"), (sides(all / &half, half), "2^60 splits")]
    {
        let run =
            sandbox.run(&format!("where {sides} --timeout 0.1 --format jsonl")).says(0, cause);
        assert!(
            run.stdout.starts_with(r#"{"address":null,"major":"#)
                && run.stdout.contains(r#""minor":null"#)
        );
        assert!(run.stdout.contains(&format!(r#""x":{},"#, sides.split(' ').next().unwrap())));
    }
    let last = sides(odd_primorial(60), 1u32);
    sandbox
        .run(&format!("where {last} --format jsonl"))
        .says(0, &format!(r#""minor":{},"#, 1u64 << 60));
}

#[test]
fn plimpton_322_resolves_with_no_flags() {
    let run = Sandbox::new().run("where --file data/plimpton322.csv --format json").says(0, "");
    let mut scales = ["1"; 15];
    (scales[10], scales[14]) = ("15", "2");
    assert_eq!(run.field("k"), scales);
    assert_eq!(run.field("line"), (2..=16).map(|line| line.to_string()).collect::<Vec<_>>());
    assert_eq!((run.field("address")[9].as_str(), run.stderr.as_str()), ("1640.2", ""));
}

#[test]
fn a_bad_line_is_reported_and_the_others_answered() {
    let run = Sandbox::new().feed("where --file - --format json", "3,4,5\n3,4,6\n5,12,13\n");
    assert_eq!(run.says(1, "line 2: (3, 4, 6) is not").field("line"), ["1", "3"]);
    Sandbox::new().feed("where --file -", "").says(1, "holds no triples");
}

#[test]
fn a_line_is_answered_before_the_next_is_written() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("where --file - --format jsonl");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, address) in [("3 4 5", "\"1.1\""), ("5 12 13", "\"2.1\"")] {
        writeln!(child.stdin.as_mut().unwrap(), "{line}").unwrap();
        assert!(answers.next().unwrap().unwrap().contains(address));
    }
    assert!(child.wait().unwrap().success());
}
