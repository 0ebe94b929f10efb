//! The readers, on the forms that people write and on mangled copies of them.

use std::io::Read;

use super::check::Checker;
use super::choose::{Chooser, Finding};
use super::cut::read_text;

/// Each finding as `line:z`, `line!message` or `line~what was passed over or chosen`, and a failure
/// as `line#message`.
fn findings(input: impl Read, columns: Option<&str>) -> Vec<String> {
    let (selection, mut found) = (columns.map(|columns| columns.parse().unwrap()), Vec::new());
    let mut chooser = Chooser::new(selection.as_ref(), |line, finding| {
        found.extend(match finding {
            Finding::Sides([a, b, c]) => Some(format!("{line}:{}", a.max(b).max(c))),
            Finding::Triple(triple) => Some(format!("{line}:{}", triple.z())),
            Finding::Fault(fault) => Some(format!("{line}!{fault}")),
            Finding::Skipped(what) => Some(format!("{line}~{what}")),
            Finding::Aside(triple) => Some(format!("{line}~{}", triple.z())),
            Finding::Chosen(columns) => Some(format!("{line}~{columns}")),
            Finding::InComments => Some(format!("{line}~in comments")),
            Finding::Pause => None,
        });
        Ok(())
    });
    let read = read_text(input, &mut chooser);
    if let Err(error) = read.and(chooser.finish()) {
        found.push(error.to_string().replacen("from line ", "", 1).replacen(" on: ", "#", 1));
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
const LINES: &[&str] = &[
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
    "(3,4,5) from the pair (2,1)", "(3,4,5)¹²", "3, 4, 5 3-4-5",
];

#[rustfmt::skip]
const FILES: &[(&str, &[&str])] = &[
    ("X,Y,Z\r\n3,4,5\r\n\r\n5,12,13", &["2:5", "4:13"]),
    ("3,4,5\r5,12,13\r", &["1:5", "2:13"]),
    ("Plimpton 322\n\nid;Short Side;Long Side;Diagonal\n1;3;4;5", &["1~title", "4:5"]),
    ("15 rows, 3 columns, 1800 BC\nn\ta\tb\tc\n1\t3\t4\t5", &["1~title", "3:5"]),
    ("# notes\n// more\n3 4 5\n# 6 8 10\n", &["3:5", "4~comment"]),
    ("# n x y z\n1 3 4 5", &["2:5"]),
    ("# x y z\n3,4,5,12\n5,12,13,30", &["2~columns 1, 2 and 3", "2:5", "3:13"]),
    ("#,x,y,z\n1,3,4,5", &["2:5"]),
    ("# sides x y z of a triangle\n3 4 5", &["2:5"]),
    ("| n | a | b | hypotenuse |\n|--:|---|---|---|\n| 1 | 3 | 4 | 5 |", &["3:5"]),
    ("n short side long side diagonal\n1 3 4 5", &["2:5"]),
    ("p,q,r\n3,4,5\n\np,q,r\n5,12,13", &["2:5", "4~remark", "5:13"]),
    ("\"4,961\",\"6,480\", \"8,161\"\n4 961;6 480;8 161\n4,961\t6,480\t8,161", &["1:8161", "2:8161", "3:8161"]),
    ("4\u{2009}961 6\u{2009}480 8\u{2009}161\n(4\u{202F}961, 6\u{202F}480, 8\u{202F}161)\n20\u{2009}99\u{2009}101", &["1:8161", "2:8161", "3:101"]),
    ("4 \\, 961 & 6\\,480 & 8\\thinspace 161 \\\\\n<p>(4&thinsp;961, 6&thinsp;480, 8&thinsp;161)", &["1:8161", "2:8161"]),
    ("note,x,y,z\n\"two\nlines\",3,4,5\na;b;c|d|e,5,12,13", &["2:5", "4:13"]),
    ("3,4,5,\"open\n5,12,13\n8,15,17,6\"", &["1:5", "2:13", "3!ambiguous"]),
    ("[(3, 4, 5), (5, 12, 13)]", &["1:5", "1:13"]),
    ("[\n  (3, 4, 5),\n  (5, 12, 13),\n]", &["2:5", "3:13"]),
    ("[[3,4,5],\n [5,12,13],\n [1,2]]", &["1:5", "2:13", "3!found 2 numbers"]),
    ("{\n \"count\": 1,\n \"triples\": [\n  {\"x\": 3,\n \"y\": 4, \"z\": 5}\n ]\n}", &["4:5"]),
    ("[[\"n\",\"x\",\"y\",\"z\"],[1,3,4,5]]", &["1:5"]),
    ("{\"x\":3,\"y\":4\n{\"x\":3,\"y\":4,\"z\":5}\n{\"x\":3}", &["1!malformed", "2:5", "3!found 1 number"]),
    ("3 4 5\n```json\n[{\"a\": 5, \"b\": 12,\n\"c\": 13}]\n```\n8 15 17", &["1:5", "3:13", "6:17"]),
    ("[[3,4,5],\n[5,12", &["1:5", "2#malformed"]),
    ("3,4,6\n3,4\nhello\n3,4,5", &["1!not a Pythagorean triple", "2!found 2 numbers", "4:5"]),
    ("3, 4, five\n3,4,5", &["1!found 2 numbers", "2:5"]),
    ("NaN,4,5\n3,4,5", &["1!found 2 numbers", "2:5"]),
    ("n,x,y,z\n#DIV/0!,3,4,5\n2,#N/A,4,5", &["2:5", "3!column 2 holds '#N/A'"]),
    ("3,4,5\n#N/A,4,5\n#REF!;4;5", &["1:5", "2!found 2 numbers", "3!found 2 numbers"]),
    ("[{\"x\":NaN,\"y\":4,\"z\":5},{\"x\":3,\"y\":4,\"z\":5}]", &["1!malformed"]),
    ("(3, 4, 5), (8, 15,\n17), (7, 24, 25)", &["1:5", "1:17", "2:25"]),
    ("[(8, 15), (3, 4, 5), (8, 15.17), (5, 12, 13)]", &["1!found 2", "1:5", "1!found 2", "1:13"]),
    ("{\"p\":[3,4,5],\"q\":[7,null,25]}", &["1:5", "1!found 2 numbers"]),
    ("3 4 5 # also 5 12 13\na=3 b=4 c=5 -> (6, 8, 10)", &["1:5", "1~13", "2:5", "2~10"]),
    ("3² + 4² = 5² and (5, 12, 13)", &["1:5", "1~13"]),
    ("3 4 5 # also 5 12 13 or 8 15 17", &["1:5", "1~13", "1~17"]),
    ("a,b,c,,,,\n3,4,5,,5,12,13", &["2:5", "2~13"]),
    ("[{'a': 3, 'b': 4, 'c': 5, 'n': 1}, {'a': 5, 'b': 12, 'c': 13, 'n': 2}]", &["1:5", "1:13"]),
    ("3^2 + 5^2 = 4^2\n3² - 4² = 5²", &["1!false as written", "2!false as written"]),
    ("2 × (3, 4, 5)\n3*(3,4,5)\n(3,4,5) x 4\n5 * (3 4 5)", &["1:10", "2:15", "3:20", "4:25"]),
    ("(6, 8, 10) = 2 × (3, 4, 5)\n(3, 4, 5), (3, 4, 5)", &["1:10", "2:5", "2:5"]),
    // Written triples stand, and the digits of formulas are no numbers.
    ("{3, 4, 5}, 3 + 4 + 5 = 12\n2 1 12 (3, 4, 5)\n6 8 10 1 (3, 4, 5)", &["1:5", "2:5", "3:5", "3~10"]),
    ("m^2-n^2 2mn m^2+n^2 label\n35 12 37 35-12-37\n3:4:5 3 4 5", &["1~title", "2:37", "3:5"]),
    ("3 4 5 3+4+5=12\n5,12,13,5 + 12 + 13 = 30\n3-4-5 3-4-5", &["1:5", "2:13", "3:5", "3:5"]),
    ("3,5,4,9,40,41,9-40-41", &["1:41", "1~5"]),
    ("3² + 4² = 5², 5² + 12² = 13²", &["1:5", "1:13"]),
    ("3 4 5 (9, 16, 25)\n5, 12, 13), (8, 15, 17)", &["1:5", "2:13", "2:17"]),
    ("a,b,c,primitive\n6,8,10,\"(3,4,5)\"\n6,8,11,\"(3,4,5)\"", &["2:10", "3!(6, 8, 11) is not"]),
    ("n a b c\n1 3 4 5\n5² + 12² = 13²", &["2:5", "3:13"]),
    ("m^2-n^2 = 3, 2*m*n = 4, m**2+n_{1}^{2} = 5", &["1:5"]),
    ("3 4 5\n24*24+70*70=75*75\n24*24+70*70=74*74", &["1:5", "2!(24, 70, 75) is not", "3:74"]),
    ("5 × 5 − 4 × 4 = 3 × 3\n3 * 3 + 5 * 5 = 4 * 4", &["1:5", "2!false as written"]),
    ("3 4 5 3*3+4*4=5*5\n1*1=1 2*2=4 7*7=49", &["1:5", "2!no three of its 9"]),
    ("3 4 5⁻¹\n768 2¹⁰ 1280", &["1!'5^-1' is not", "2:1280"]),
    // A guessed header blames no row of another shape.
    ("Find a b c now\n3 4 5\n5 12 13", &["2:5", "3:13"]),
    ("def f(n, a, b, c):\n3, 4, 5", &["2:5"]),
    ("All a b c with a < b\n2 1 3 4 5", &["2~columns 3, 4 and 5", "2:5"]),
    ("All a b c with a < b\n1 2 7 3 4 5 9 9", &["2~columns 4, 5 and 6", "2:5"]),
    ("def f(n, a, b, c):\n(3, 4, 5), (1, 2)\n5, 12, 13", &["2:5", "2!found 2", "3:13"]),
    ("i,m,n,a,b,c\n1,2,1,3,4,5\n(5, 12, 13)", &["2:5", "3:13"]),
    ("n,a,b,c\n1,3,4,5\nnext\n5, 12, 13", &["2:5", "4:13"]),
    ("def f(n, a, b, c):\n(3, 4, 5),\n5, 12, 13", &["2:5", "3:13"]),
    // What is data, and what is not.
    ("for n in range(1, 60, 2):\n(3, 4, 5)\nprint(f(1, 50, 2))", &["1~title", "2:5", "3~remark"]),
    ("ks = [1, 2, 4]\nrun(ks)\n3 4 5\n9 + 16 = 25", &["1~title", "3:5", "4~remark"]),
    ("T(5, 12, 14)\nT(3, 4, 5)\nnext: 5 12 14", &["1!(5, 12, 14) is not", "2:5", "3!(5, 12, 14) is not"]),
    ("Triple(75, 100, 126)\nPart 2\n3 4 5\nPart 3\nTriple(5, 120, 13)", &["1!(75, 100, 126) is not", "2~title", "3:5", "4~remark", "5!(5, 13, 120) is not"]),
    ("x = 8, y = 15, z = 18\nfor n in range(3, 60, 4):\n3 4 5", &["1!(8, 15, 18) is not", "2~title", "3:5"]),
    ("Row 1: 8, 15, 18\nPart 2\n3 4 5\nint a = 0, b = 0, c = 0;", &["1!(8, 15, 18) is not", "2~title", "3:5", "4~remark"]),
    ("$ run 1 100\n3 by 4 by 5\nold ramp 30 16\nsee pages 12-13", &["1~title", "2:5", "3!found 2", "4~remark"]),
    ("2026-01-02,3,4,5\nPage 1 of 2", &["1:5", "2~remark"]),
    ("Row 1: 3, 4, 5\nand so\nRow 2: 5, 12, 14", &["1:5", "3!(5, 12, 14) is not"]),
    ("n,a,b,c\n-,cm,cm,cm\n1,3,4,5\nlast,5,12\nTotal,9,12,15", &["2~row of units", "3:5", "4!column 4", "5~total"]),
    ("east 3 4 5 12\nwest 5 12\nsouth 8 15 17 40", &["1~columns 2, 3 and 4", "1:5", "2!found 2", "3:17"]),
    ("3 4 5\n+5 +12 +14\n3² + 4² = 5²\n5² + 12² =", &["1:5", "2!(5, 12, 14) is not", "3:5", "4!found 2"]),
    ("a,b,c,kind\n3,4,5,mean\n5,12,13,mean\n8,16,18,Total", &["2:5", "3:13", "4~total"]),
    ("7 east 3 4 5 6\n8 west 5 12 NaN 30\n9 south 8 15 17 60", &["1~columns 3, 4 and 5", "1:5", "2!(5, 12, 30) is not", "3:17"]),
    ("def f(n, a, b, c):\n3 4 5 5 12\n13 8 15 17", &["2:5", "2:13", "3:17"]),
    ("7 east 3 4 5\n8 west 5 12\n9 south 8 15 17", &["1~columns 3, 4 and 5", "1:5", "2!(5, 8, 12) is not", "3:17"]),
    ("v = [(3, 4,\n5), (5, 12, 13)]", &["1:5", "2:13"]),
    ("0,1,2\n3,4,5\n0,1,2", &["1~heading", "2:5", "3!zero"]),
    ("0 1 2 3 4 5\n7 3 2 5 12 13", &["1~heading", "2~columns 4, 5 and 6", "2:13"]),
    ("i,n,m,a,b,c\n0,1,2,3,4,5\n1,2,3,5,12,13", &["2:5", "3:13"]),
    ("a3 b4 c5\n3 4 5", &["1~title", "2:5"]),
    ("   a   b   c\n0  3   4   5\n1  5  12  13", &["2:5", "3:13"]),
    ("a b c note\n0 3 4 5\n1 5 12 13 so so\n2 8 15 18\n3 7 24 25 ok", &["2:5", "3:13", "4!(8, 15, 18) is not", "5:25"]),
    ("a b c note\n3 4 5 ok\n9 5 12 13", &["2:5", "3!(5, 9, 12) is not"]),
    ("s(1)^2 + s(2)^2 == s(4)^2\nv[2]**2 + v[1]**2 == v[0]**2\n3 4 5", &["1~title", "2~title", "3:5"]),
    ("assert(3^2 + 4^2 == 5^2)", &["1:5"]),
    ("text 2 KB | None | 1 0\n3 4 5\nnext | 5 12 | cm", &["1~title", "2:5", "3!found 2"]),
    ("-3,4,5\n0,5,5\n1.5,2,2.5", &["1!negative", "2!zero", "3!not a whole number"]),
    ("4.56549E+12,1.06165E+12,4.6873E+12\n4,56549E+12;1;2", &["1!lost digits", "2!lost digits"]),
    ("3.000;4.000;5.000", &["1!thousands separator"]),
    ("3 4 5 and 5 12 13\n1,3,4,5\n3,4,5\n1,3,4,6", &["1:5", "1:13", "2!ambiguous", "3:5", "4!no three of its 4"]),
    ("x,y,z,a,b,c\n3,4,5,6,8,10", &["1#ambiguous which of"]),
    ("n,x,y,z\n1,3,,5\n1,3,4\n1,4,961,6,480,8,161", &["2!column 3 holds nothing", "3!column 4", "4!7 cells"]),
    ("x,y,z\n3,4,5\n1e999999999,1,1", &["2:5", "3!limit of 10,000 digits"]),
    // Runs.
    ("3\n4\n5 5 12\n13", &["1:5", "3:13"]),
    ("3,4,5,5,12,13,8,15", &["1:5", "1:13", "1!found 2 numbers"]),
    ("3 4 5 5\n12 14 8 15\n17 7 24 25", &["1:5", "1!(5, 12, 14) is not", "2:17", "3:25"]),
    ("[1] 3 4 5 5\n[5] 12 13\n\n[[2]]\n[1] 8 15 17", &["1:5", "1:13", "5:17"]),
    ("3,000,4,000,5,000", &["1!without thousands separators"]),
    ("p,q,r,id\n3,4,5,001", &["2!ambiguous which three"]),
    ("width,base,x,p,q,r\n10,20,7,3,4,5\n11,21,8,5,12,13", &["2~columns 4, 5 and 6", "2:5", "3:13"]),
    ("^ 5 12 13", &["1:13"]),
    ("[3 4 5; 5 12 13; 8\n15 17; 7 24 25; 20 21\n29; 115 252 277;\n9 40 41]", &["1:5", "1:13", "1:17", "2:25", "2:29", "3:277", "4:41"]),
    ("64 120 136; 48 286 290; 55\n48 73; 3 4 5\n; 5 12 13; 8 15\n17", &["1:136", "1:290", "1:73", "2:5", "3:13", "3:17"]),
    ("3 4 5; 5 12 13; 8 15", &["1:5", "1:13", "1!found 2"]),
    ("1;3 4 5;2 1\n2;5 12 13;3 2", &["1:5", "2:13"]),
    ("3 4 5 5 12 14", &["1:5", "1!(5, 12, 14) is not"]),
    ("5,12,31,3,4,5,8,15,18", &["1!(5, 12, 31) is not", "1:5", "1!(8, 15, 18) is not"]),
    ("3 4 5 12 6 1", &["1~columns 1, 2 and 3", "1:5"]),
    // Wide tables.
    ("2 1 3 4 5\n3 2 5 12 14\n4 1 15 8 17", &["1~columns 3, 4 and 5", "1:5", "2!(5, 12, 14) is not", "3:17"]),
    ("1,2,3,4,5\n2,3,5,12,13", &["1~columns 3, 4 and 5", "1:5", "2:13"]),
    ("0,3,4,5\n3,4,,5\n2,5,12,13", &["1~columns 2, 3 and 4", "1:5", "2!found 2", "3:13"]),
    ("north ramp 5 x 3 9 4\nsouth 13 x 5 9 12", &["1~columns 3, 5 and 7", "1:5", "2:13"]),
    ("3,4,5,5,1\n5,12,13,13,2", &["1~columns 1, 2 and 3", "1:5", "2:13"]),
    ("1,3,4,5,6,8,10\n2,5,12,13,10,24,26", &["1#columns 2, 3 and 4, or columns 5, 6 and 7"]),
    ("[2 1 3 4 5; 3 2 5 12 13]", &["1~columns 3, 4 and 5", "1:5", "1:13"]),
    ("[[2,1,3,4,5],\n[3,2,5,12,13]]", &["1~columns 3, 4 and 5", "1:5", "2:13"]),
    ("| 1 | 3, 4, 5 | 5, 12, 13 |", &["1:5", "1:13"]),
    // Headings, footers and labels.
    ("Made on 2026-12-19\n3,4,5\nNaN,NaN,NaN\n1 row", &["1~title", "2:5", "3!found 0", "4~remark"]),
    ("3,4,5\nnext part\ncm,cm,cm\n5,12,13", &["1:5", "3~row of units", "4:13"]),
    ("   0   1   2\n0  3   4   5\n1  5  12  13", &["1~heading", "2~columns 2, 3 and 4", "2:5", "3:13"]),
    ("1 2 3\n3 4 5", &["1!(1, 2, 3) is not", "2:5"]),
    ("┌───┬───┬───┐\n│ 3 │ 4 │ 5 │\n└───┴───┴───┘", &["2:5"]),
    ("3 4 5\nSeconds:\n50,0.25,0.01\n500,7.75,0.32", &["1:5", "3~remark", "4~remark"]),
    ("3 4 5\nMore:\n5,12,13.5", &["1:5", "3!not a whole number"]),
    ("1.5 2 2.5\n4.5 6 7.5\n3 4 5\n0.3 0.4 0.5", &["1!not a whole", "2!not a whole", "3:5", "4!not a whole"]),
    ("0.3 0.4 0.5", &["1!not a whole number"]),
    // Marks that are written out.
    ("s = '3,4,5\\n5,12,13\\r\\n8\\t15\\t17\\n'", &["1:5", "1:13", "1:17"]),
    ("\"3 4 5\\n5 12 14\\n8 15 17\"", &["1:5", "1!(5, 12, 14) is not", "1:17"]),
    ("4\\,961 & 6\\,480 & 8\\,161\n$(4{,}961, 6{,}480, 8{,}161)$\n(115,\\,252,\\,277)", &["1:8161", "2:8161", "3:277"]),
    // One side on each line.
    ("a: 3 # the 1st\nb: '4'\nc: 5", &["1:5"]),
    ("Short side: 3 cm\nLong side: 4 cm\nHypotenuse: 5 cm", &["1:5"]),
    ("- id: 1\n  z: 5\n  x: 3\n  y: 4\n- id: 2\n  z: 8,161\n  x: 4,961\n  y: 6,480", &["1~title", "2:5", "5~remark", "6:8161"]),
    ("a = 7\nb = 8\nc = 9\na = 3\nb = 4\nc = 5\na = 5\nb = 12\nc = -13", &["1!(7, 8, 9) is not", "4:5", "7!negative"]),
    ("a: 3\nb: 4\na: 5\nb: 12\nc: 13\na: 8", &["1!found 2", "3:13", "6!found 1"]),
    ("a = 1\nb = 1\nc = 1\n3 4 5\nx = 3\ny = 4", &["1~title", "2~title", "3~title", "4:5", "5~remark", "6~remark"]),
    ("<r><t><id>7</id><leg>3</leg><leg>4</leg><hyp>5</hyp></t><t><x>5</x><y>12</y><z>14</z></t></r>", &["1:5", "1!(5, 12, 14) is not"]),
    ("<?xml version='1.0'?>\n<t n='1'>\n <a>3</a>\n <b>4</b>\n <c>5</c>\n</t>", &["3:5"]),
    ("<t><b>4</b><a>3</a><c>5</c></t>\n<t><a>5</a> <b>12</b> <n>13</n></t>", &["1:5", "2:13"]),
    ("<t><a>3</a><n>1</n><b>4</b><c>5</c><e/></t><t><a>5</a><b>12</b><c>13</c></t>", &["1:5", "1:13"]),
    ("<p>(<b>3</b>, <a href='/4'>4</a>, <b>5</b>)", &["1:5"]),
    // Comments.
    ("print(m)\n##      [,1] [,2] [,3]\n## [1,]    3    4    5", &["3~in comments", "3:5"]),
    ("#(3 4 5)\n#(5 12 14)", &["1~in comments", "1:5", "2!(5, 12, 14) is not"]),
    ("# 6 8 10\n3 4 5", &["1~comment", "2:5"]),
    // Markup.
    ("\\begin{array}{c|c|c}\\cline{1-3} 3&4&5\\\\[2pt]5&12\n&14 % 8 15 17\n\\end{array}", &["1:5", "1!(5, 12, 14) is not"]),
    ("\\multicolumn{3}{c}{Sides} \\\\\n3 & \\textbf{4} & 5 \\\\", &["2:5"]),
    ("\\begin{document}\nIn 1945, 15 rows of 4.\n$3^2+4^2=5^2$\n\\item (3, 4, 6)", &["3:5", "4!(3, 4, 6) is not"]),
    ("<html><script>a<b; f(3,4,5)</script><p>In 1945, 15 of 4\n<table\n title='6>8'><tr><td>4&thinsp;961\n<td>6,480<td><b>81</b>61<!-- 1 --></table>", &["3:8161"]),
    ("<ul><li>3<sup>2</sup> + 4&sup2; = 5&#178;<li>(5, 12, 13)</ul>", &["1:5", "1:13"]),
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
    check("3,4,5,5,12,13", Some("1,2,3"), &["1:5", "1~13"]);
    check("[,1] [,2] [,3] [,4] [,5]\n[1,] 5 2 21 20 29", Some("4,5,6"), &["2:29"]);
    check("1 2 3 4 5\n1 5 2 21 20 29", Some("3,4,5"), &["1~heading", "2!(2, 20, 21) is not"]);
    check(table, Some("x, 2, z"), &["3:5", "3~10"]);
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

#[test]
fn a_misprint_in_a_long_column_costs_one_triple() {
    let found = findings(format!("3\n4\n6\n{}", "20\n21\n29\n".repeat(25_000)).as_bytes(), None);
    assert!(found[0].starts_with("1!(3, 4, 6) is not"));
    assert!(found[1..].iter().cloned().eq((1..=25_000).map(|row| format!("{}:29", 3 * row + 1))));
}

#[test]
fn a_page_may_be_one_long_line_and_a_run_may_go_on_and_on() {
    let page =
        format!("<table>{}</table>", "<tr><td>3</td><td>4</td><td>5</td></tr>".repeat(40_000));
    let run = format!("3,4,5,3\n{}4,5", "4,5,3,4,5,3\n".repeat(19_999));
    for text in [page, run] {
        let found = findings(text.as_bytes(), None);
        assert!(
            found.len() == 40_000 && found.iter().all(|finding| finding.ends_with(":5")),
            "{:?}",
            found.last()
        );
    }
}

/// The text before a table, before each row, between two cells, after each row, and at the end.
#[rustfmt::skip]
const SYNTAXES: [[&str; 5]; 16] = [
    ["", "", ",", "\n", ""],
    ["Table 7\n", "", ";", "\r\n", "\nThat is all.\n"],
    ["", "", "\t", "\n", ""],
    ["", "  ", "   ", "\n", ""],
    ["|-|-|-|\n", "| ", " | ", " |\n", ""],
    ["+------+\n", "| ", " ", " |\n", "+------+\n"],
    ["[\n", " [", ", ", "],\n", "]"],
    ["[\n", " (", ", ", "),\n", "]"],
    ["m = [", "", " ", "; ", "];"],
    ["[\n", "", ", ", ";\n", "]"],
    ["", "## [1,] ", " ", "\n", ""],
    ["", "#(", " ", ")\n", ""],
    ["\\begin{tabular}{rrr}\\hline\n", "$", "$ & $", "$ \\\\\n", "\\end{tabular}\n"],
    ["$$\\begin{pmatrix}", "", "&", "\\\\", "\\end{pmatrix}$$"],
    ["<!DOCTYPE html><h1>Table 7</h1><TABLE border=1>", "<tr><td>", "</td><td class=\"n2\">", "</td></tr>", "</TABLE>"],
    ["<table>\n", "<tr>\n<td>", "\n<td>", "\n", "</table>"],
];

#[test]
fn random_triples_come_back_from_every_syntax() {
    let mut random = fastrand::Rng::with_seed(10);
    for [head, start, between, end, foot] in SYNTAXES.into_iter().cycle().take(1600) {
        let (mut text, mut expected) = (head.to_owned(), Vec::new());
        let (bits, order, extra) = (random.u32(6..50), random.usize(..3), random.usize(..3));
        for row in 0..random.u128(3..9) {
            let n = random.u128(1 << (bits - 1)..1 << bits);
            let (m, k) = (n + random.u128(1..1 << bits), random.u128(1..4));
            let mut cells = vec![m * m - n * n, 2 * m * n, m * m + n * n];
            cells.iter_mut().for_each(|side| *side *= k);
            expected.push(cells[2].to_string());
            cells.rotate_left(order);
            cells.splice(0..0, [row + 7, m].into_iter().take(extra));
            let cells: Vec<_> = cells.iter().map(u128::to_string).collect();
            text += &format!("{start}{}{end}", cells.join(between));
        }
        text += foot;
        let mut found = findings(text.as_bytes(), None);
        found.retain(|finding| !finding.contains('~'));
        let sides: Vec<_> =
            found.iter().map(|finding| finding.split_once(':').map_or("", |(_, z)| z)).collect();
        assert_eq!(sides, expected, "{text}\n{found:?}");
    }
}

/// What mangling inserts.
#[rustfmt::skip]
const PIECES: [&str; 28] = [
    "\"", "[", "]", "{", "}", ",", ";", "|", "\n", "\r", "^", "²", "é", "e9", ".", "-", "=", "0", " ",
    "#", "\\|", "99999999999999999999", "<", "<td>", "&", "\\", "%", "/",
];

#[test]
fn mangled_input_never_panics_or_loses_a_clean_line() {
    let table = "| N.n | S | t | l | x | y | z |\n| 3.1 | 6 | 1 | 3 | 15 | 8 | 17 |\n| 3.2 | | 3 | 1 | 7 | 24 | 25 |";
    let export = "{\"major\":1,\"minor\":1,\"t\":1,\"l\":1,\"x\":3}\nmajor,minor,t,l\n2,1,2,1";
    let samples: Vec<&str> = LINES
        .iter()
        .copied()
        .chain(FILES.iter().map(|file| file.0))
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
        // The last line is answered, or some fault is reported, or an open tag of HTML hides it.
        let accounted = |it: &String| it.ends_with("8161") || it.contains(['!', '#']);
        assert!(
            found.iter().any(accounted) || bytes.contains(&b'<'),
            "{:?} gave {found:?}",
            String::from_utf8_lossy(&bytes)
        );
        let mut checker = Checker::new(|_| Ok(()));
        let _ = read_text(&bytes[..], &mut checker).and(checker.finish());
    }
}
