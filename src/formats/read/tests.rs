//! The readers, on the forms that people write and on mangled copies of them.

use std::convert::Infallible;
use std::io::Read;

use crate::formats::read::check as table_check;
use crate::formats::read::choose::{self as triples, Finding};
use crate::formats::read::cut::Stop;

/// Each finding as `line:z`, `line!message` or `line~what was passed over`, and a failure as `line#message`.
fn findings(input: impl Read, columns: Option<&str>) -> Vec<String> {
    let (selection, mut found) = (columns.map(|columns| columns.parse().unwrap()), Vec::new());
    let outcome = triples::read(input, selection.as_ref(), |line, finding| {
        found.extend(match finding {
            Finding::Triple(triple) => Some(format!("{line}:{}", triple.z())),
            Finding::Fault(fault) => Some(format!("{line}!{fault}")),
            Finding::Skipped(what) => Some(format!("{line}~{what}")),
            Finding::Aside(triple) => Some(format!("{line}~{}", triple.z())),
            Finding::Pause => None,
        });
        Ok::<(), Infallible>(())
    });
    if let Err(Stop::Input(line, error)) = outcome {
        found.push(format!("{line}#{error}"));
    }
    found
}

/// An expected `line!words` or `line#words` needs only to have those words in its message.
#[track_caller]
fn check(text: &str, columns: Option<&str>, expected: &[&str]) {
    let found = findings(text.as_bytes(), columns);
    let agrees = |(found, expected): (&String, &&str)| match expected.find(['!', '#']) {
        Some(mark) => {
            found.starts_with(&expected[..=mark]) && found.contains(&expected[mark + 1..])
        }
        None => found == expected,
    };
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(agrees),
        "{text:?} gave {found:#?}"
    );
}

#[rustfmt::skip]
const LINES: [&str; 51] = [
    "3,4,5", "3;4;5", "3\t4\t5", "  3   4 5 ", "| 3 | 4 | 5 |", "5, 3, 4,", "(3, 4, 5)", "(3,4,5),",
    "[3.0, 4.0, 5.0]", "[3. 4. 5.]", "{3, 4, 5}", "7 (3, 4, 5)", "7. (3,4,5)", "7,(3,4,5)", "7) 3 4 5",
    "Row 7: 3, 4, 5", "1.1 (3, 4, 5)", "- (3, 4, 5)", "a=3 b=4 c=5", "x = 3, y = 4, z = 5, k = 1",
    "n=9 A:3 B:4 C:5", "3^2 + 4^2 = 5^2", "3² + 4² = 5²", "5**2 = 3**2+4**2", "5²-4²=3²",
    "$3^{2} + 4^{2} = 5^{2}$", "3² + 4² = 5² = 25 # sum", "3 4 5 # like 6 8", "3,4,5 the first of 2",
    "3,4,5 (see p. 12)", "(3,4,5) from 1800 BC", "3-4-5", "3:4:5", "\"3\",\"4\",\"5\"", "P322,3,4,5",
    "3,0;4,0;5,0", "3.000e+00 4.000e+00 5.000e+00", "| **3** | **4** | **5** |", "[3,4,5]",
    "[\"3\",\"4\",\"5\"]", "{\"a\":3,\"b\":4,\"c\":5,\"id\":9}", "{\"p\":3,\"q\":4,\"r\":5},",
    "{'x': 3, 'y': 4, 'z': 5}", "{\"id\":1,\"sides\":[3,4,5],\"tags\":[\"a\"],\"mn\":[2,1]}",
    "３，４，５", "3\u{A0}4\u{A0}5", "003,004,005", "- 3² + 4² = 5²", "3^2 = 5^2 -4^2", "1. *(3,4,5)*",
    "(3,4,5) from the pair (2,1)",
];

#[rustfmt::skip]
const FILES: [(&str, &[&str]); 47] = [
    ("X,Y,Z\r\n3,4,5\r\n\r\n5,12,13", &["2:5", "4:13"]),
    ("3,4,5\r5,12,13\r", &["1:5", "2:13"]),
    ("Plimpton 322\n\nid;Short Side;Long Side;Diagonal\n1;3;4;5", &["1~title", "4:5"]),
    ("15 rows, 3 columns, 1800 BC\nn\ta\tb\tc\n1\t3\t4\t5", &["1~title", "3:5"]),
    ("# notes\n// more\n3 4 5\n# 6 8 10\n", &["3:5", "4~comment"]),
    ("# n x y z\n1 3 4 5", &["2:5"]),
    ("#,x,y,z\n1,3,4,5", &["2:5"]),
    ("# sides x y z of a triangle\n3 4 5", &["2:5"]),
    ("| n | a | b | hypotenuse |\n|--:|---|---|---|\n| 1 | 3 | 4 | 5 |", &["3:5"]),
    ("n short side long side diagonal\n1 3 4 5", &["2:5"]),
    ("p,q,r\n3,4,5\n\np,q,r\n5,12,13", &["2:5", "5:13"]),
    ("\"4,961\",\"6,480\", \"8,161\"\n4 961;6 480;8 161\n4,961\t6,480\t8,161", &["1:8161", "2:8161", "3:8161"]),
    ("note,x,y,z\n\"two\nlines\",3,4,5\na;b;c|d|e,5,12,13", &["2:5", "4:13"]),
    ("3,4,5,\"open\n5,12,13\n8,15,17,6\"", &["1:5", "2:13", "3!ambiguous"]),
    ("[(3, 4, 5), (5, 12, 13)]", &["1:5", "1:13"]),
    ("[\n  (3, 4, 5),\n  (5, 12, 13),\n]", &["2:5", "3:13"]),
    ("[[3,4,5],\n [5,12,13],\n [1,2]]", &["1:5", "2:13", "3!found 2 numbers"]),
    ("{\n \"count\": 1,\n \"triples\": [\n  {\"x\": 3,\n \"y\": 4, \"z\": 5}\n ]\n}", &["4:5"]),
    ("[[\"n\",\"x\",\"y\",\"z\"],[1,3,4,5]]", &["1:5"]),
    ("{\"x\":3,\"y\":4\n{\"x\":3,\"y\":4,\"z\":5}\n{\"x\":3}", &["1!malformed", "2:5", "3!found 1 number"]),
    ("[[3,4,5],\n[5,12", &["1:5", "2#malformed"]),
    ("3,4,6\n3,4\nhello\n3,4,5", &["1!not a Pythagorean triple", "2!found 2 numbers", "3!found 0", "4:5"]),
    ("3, 4, five\n3,4,5", &["1!found 2 numbers", "2:5"]),
    ("NaN,4,5\n3,4,5", &["1!found 2 numbers", "2:5"]),
    ("n,x,y,z\n#DIV/0!,3,4,5\n2,#N/A,4,5", &["2:5", "3!column 2 holds '#N/A'"]),
    ("3,4,5\n#N/A,4,5\n#REF!;4;5", &["1:5", "2!found 2 numbers", "3!found 2 numbers"]),
    ("[{\"x\":NaN,\"y\":4,\"z\":5},{\"x\":3,\"y\":4,\"z\":5}]", &["1!malformed"]),
    ("(3, 4, 5), (8, 15,\n17), (7, 24, 25)", &["1:5", "1!found 2 numbers", "2:25"]),
    ("[(8, 15), (3, 4, 5), (8, 15.17), (5, 12, 13)]", &["1!found 2", "1:5", "1!found 2", "1:13"]),
    ("{\"p\":[3,4,5],\"q\":[7,null,25]}", &["1:5", "1!found 2 numbers"]),
    ("3 4 5 # also 5 12 13\na=3 b=4 c=5 -> (6, 8, 10)", &["1:5", "1~13", "2:5", "2~10"]),
    ("3² + 4² = 5² and (5, 12, 13)", &["1:5", "1~13"]),
    ("a,b,c,,,,\n3,4,5,,5,12,13", &["2:5", "2~13"]),
    ("[{'a': 3, 'b': 4, 'c': 5, 'n': 1}, {'a': 5, 'b': 12, 'c': 13, 'n': 2}]", &["1:5", "1:13"]),
    ("3^2 + 5^2 = 4^2\n3² - 4² = 5²", &["1!false as written", "2!false as written"]),
    ("2 × (3, 4, 5)\n3*(3,4,5)\n(3,4,5) x 4\n5 * (3 4 5)", &["1:10", "2:15", "3:20", "4:25"]),
    ("(6, 8, 10) = 2 × (3, 4, 5)", &["1:10", "1:10"]),
    ("a3 b4 c5\n3 4 5", &["1~title", "2:5"]),
    ("   a   b   c\n0  3   4   5\n1  5  12  13", &["2:5", "3:13"]),
    ("-3,4,5\n0,5,5\n1.5,2,2.5", &["1!negative", "2!zero", "3!not a whole number"]),
    ("4.56549E+12,1.06165E+12,4.6873E+12\n4,56549E+12;1;2", &["1!lost digits", "2!lost digits"]),
    ("3.000;4.000;5.000", &["1!thousands separator"]),
    ("1,3,4,5\n3 4 5 and 5 12 13", &["1!--columns", "2!ambiguous"]),
    ("x,y,z,a,b,c\n3,4,5,6,8,10", &["1#--columns"]),
    ("n,x,y,z\n1,3,,5\n1,3,4\n1,4,961,6,480,8,161", &["2!column 3 holds nothing", "3!column 4", "4!7 cells"]),
    ("x,y,z\n3,4,5\n1e999999999,1,1", &["2:5", "3!limit of 10,000 digits"]),
    ("3,4,5\n\0\0\0", &["1#binary"]),
];

#[test]
fn every_form_of_one_triple() {
    LINES.iter().for_each(|line| check(line, None, &["1:5"]));
}

#[test]
fn whole_files_and_their_faults() {
    FILES.iter().for_each(|(text, expected)| check(text, None, expected));
}

#[test]
fn columns_by_name_or_position() {
    let table = "Title\nx,y,z,P,Q,R\n3,4,5,6,8,10";
    check(table, Some("p,q,r"), &["3:10"]);
    check(table, Some("4,5,6"), &["3:10"]);
    check("(3, 4, 5), (5, 12, 13)", Some("1,2,3"), &["1:5", "1~13"]);
    check(table, Some("x, 2, z"), &["3:5"]);
    check(table, Some("p,q,w"), &["3#no header has the columns 'p', 'q', 'w'"]);
    check(table, Some("1,2,9"), &["3!column 9 holds nothing"]);
    check("{\"u\":3,\"v\":4,\"w\":5,\"n\":1}\nu=5 v=12 w=13 n=2", Some("u,v,w"), &["1:5", "2:13"]);
}

/// Gives one byte at a time, so that every character and line end is split between reads.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn every_encoding_gives_the_same_triples() {
    let text = "Triplets trouvés\r\n3² + 4² = 5²\r\n5;12;13\r\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{text}");
    let encodings: [Vec<u8>; 7] = [
        text.into(),
        marked.clone().into(),
        text.chars().map(|character| character as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ];
    for bytes in encodings {
        assert_eq!(findings(&bytes[..], None), ["2:5", "3:13"], "{bytes:?}");
        assert_eq!(findings(Trickle(&bytes), None), ["2:5", "3:13"], "{bytes:?}");
    }
}

#[test]
fn endless_input_is_refused_at_its_limit() {
    let endless = |start: &'static str, byte| {
        findings(start.as_bytes().chain(std::io::repeat(byte)), None).concat()
    };
    assert!(endless("", b'7').contains("limit of 1 MiB"));
    assert!(endless("", b' ').contains("limit of 1 MiB"));
    assert!(endless("", b'[').contains("nested deeper"));
    assert!(endless("{\"x\":\"", b'a').contains("limit of 16 MiB"));
    assert!(endless("", 0).contains("binary"));
}

#[test]
fn json_may_be_one_long_line() {
    let json = format!("[{}[3,4,5]]", "[3,4,5],".repeat(140_000));
    let found = findings(json.as_bytes(), None);
    assert!(found.len() == 140_001 && found.iter().all(|finding| finding == "1:5"));
}

/// What mangling inserts.
#[rustfmt::skip]
const PIECES: [&str; 22] = [
    "\"", "[", "]", "{", "}", ",", ";", "|", "\n", "\r", "^", "²", "é", "e9", ".", "-", "=", "0", " ",
    "#", "\\|", "99999999999999999999",
];

#[test]
fn mangled_input_never_panics_or_loses_a_clean_line() {
    let table = "| N.n | S | t | l | x | y | z |\n| 3.1 | 6 | 1 | 3 | 15 | 8 | 17 |\n| 3.2 | | 3 | 1 | 7 | 24 | 25 |";
    let export = "{\"major\":1,\"minor\":1,\"t\":1,\"l\":1,\"x\":3}\nmajor,minor,t,l\n2,1,2,1";
    let samples: Vec<&str> = LINES
        .into_iter()
        .chain(FILES.map(|file| file.0))
        .chain([table; 9])
        .chain([export; 9])
        .collect();
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..30_000 {
        let mut bytes = random.choice(&samples).unwrap().as_bytes().to_vec();
        for _ in 0..random.u8(1..6) {
            let at = random.usize(..=bytes.len());
            let removed = at..bytes.len().min(at + random.usize(..3));
            let inserted = match random.u8(..8) {
                0 => vec![random.u8(..)],
                1 => random.choice(&samples).unwrap().as_bytes().to_vec(),
                _ => random.choice(PIECES).unwrap().into(),
            };
            bytes.splice(removed, inserted);
        }
        bytes.extend(b"\n(4961, 6480, 8161)\n");
        let columns = random.choice([None, None, Some("1,2,3"), Some("x,y,4")]).unwrap();
        let found = findings(&bytes[..], columns);
        // The last line is answered, or some fault is reported.
        let accounted = |last: &String| last.ends_with(":8161") || last.contains(['!', '#']);
        assert!(
            found.last().is_some_and(accounted),
            "{:?} gave {found:?}",
            String::from_utf8_lossy(&bytes)
        );
        let _ = table_check::check(&bytes[..], |_| Ok::<(), Infallible>(()));
    }
}
