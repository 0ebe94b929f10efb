use crate::sandbox::Sandbox;
use crate::verify::faults;

#[test]
fn the_papers_table_has_exactly_its_three_misprints() {
    assert_eq!(
        faults(Sandbox::new().run("verify --table data/appendix1-as-printed.md")),
        [
            "17.1: x is 223, should be 323 (line 32)",
            "17.1: z is 225, should be 325 (line 32)",
            "40.1: x is 125, should be 105 (line 90)",
        ]
    );
}

#[test]
fn rows_missing_repeated_misplaced_or_misnamed() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("export --to 6").ok();
    let lines: Vec<_> = table.lines().collect();
    let check = |order: &[usize]| {
        let rows: Vec<_> = [0, 1].iter().chain(order).map(|&index| lines[index]).collect();
        faults(sandbox.feed("verify --table -", rows.join("\n")))
    };
    assert_eq!(check(&[2, 3, 6, 7]), ["3.1 to 3.2: 2 rows are missing", "5.2: the row is missing"]);
    assert_eq!(check(&[2, 3, 3]), ["2.1: the row is repeated (line 5)"]);
    assert_eq!(check(&[3, 2]), ["1.1: the row is out of order, after 2.1 (line 4)"]);

    // A spreadsheet reads the address 1155.10 as a decimal.
    let damaged = sandbox.run("export --from 1155 --to 1155").ok().replace("1155.10", "1155.1");
    assert_eq!(
        faults(sandbox.feed("verify --table -", damaged)),
        ["1155.10: the address is 1155.1, should be 1155.10 (line 12)"]
    );
    sandbox.feed("verify --table -", table.replace('|', " ")).says(0, "9 rows");
    sandbox.run("verify --table data/plimpton322.csv").says(2, "no table to check");
}

#[test]
fn no_cell_of_a_table_goes_unchecked_in_silence() {
    let sandbox = Sandbox::new();
    for (format, right, spoilt, code, words) in [
        ("csv", ",z,", ",hyp,", 0, "were not checked: 'hyp'"),
        ("csv", ",9,8,29", ",9,8,29,7", 1, "6.1: the row has more cells"),
        ("jsonl", "\"z\":29,", "", 1, "line 8: z is missing"),
        ("jsonl", "\"z\":5,", "", 1, "line 2: z is missing from the rows above"),
        ("appendix", " 29 ", " 29 or 30 ", 1, "6.1: z is '29 or 30'"),
        ("appendix", "| 6.2 |  | 6 | 1 | 13 | 84 | 85 |", "6.2 12 6", 1, "6.2: z is empty"),
        ("appendix", "| 1.1 | 2 | 1 | 1 | 3 | 4 | 5 |", "l.1 2 1 1 3 4 6", 1, "1.1: z is 6"),
        ("latex", " 29 ", " 28 ", 1, "has 1 fault in 9 rows"),
    ] {
        let table = sandbox.run(&format!("export --to 6 --format {format}")).ok();
        sandbox.feed("verify --table -", table.replace(right, spoilt)).says(code, words);
    }
}
