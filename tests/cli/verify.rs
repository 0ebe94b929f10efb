use crate::sandbox::Sandbox;

/// The lines before the summary, which must come with exit 1.
pub fn faults(run: crate::sandbox::Run) -> Vec<String> {
    let mut lines: Vec<_> = run.says(1, " fault").stdout.lines().map(String::from).collect();
    lines.pop();
    lines
}

#[test]
fn each_fault_in_the_table_is_named() {
    let extra = "INSERT INTO triples VALUES (15, 5, 30, 1, 1, 3, 4, 5, 1, 2, 5)";
    for (edit, fault) in [
        ("UPDATE triples SET x = 223 WHERE z = 325 AND t = 1", "17.1: x is 223, should be 323"),
        (
            "UPDATE triples SET y = 'four' WHERE major = 1",
            "1.1: y is (not an integer), should be 4",
        ),
        ("DELETE FROM triples WHERE major = 15 AND minor = 2", "15.2: the row is missing"),
        (
            "DELETE FROM triples WHERE major BETWEEN 15 AND 17",
            "15.1: 7 rows are missing, from this one on",
        ),
        ("DELETE FROM triples WHERE major = 500 AND minor = 2", "500.2: the row is missing"),
        (extra, "15.5: an extra row, which does not belong here"),
        (
            "UPDATE coverage SET complete_z = 9999",
            "coverage: complete_z is 9999, but N = 1 to 500 gives 2419",
        ),
    ] {
        let sandbox = Sandbox::built("--to 500");
        sandbox.tamper(edit);
        assert_eq!(faults(sandbox.run("verify")), [fault]);
    }
}

#[test]
fn a_false_or_absent_coverage_is_named() {
    for (edit, fault) in [
        ("UPDATE coverage SET major_to = 1000000000", "501.1: 9,017,044,037 rows are missing"),
        (
            "UPDATE coverage SET major_to = 400",
            "claims N = 1 to 400, but the table holds N = 1 to 500",
        ),
        ("UPDATE coverage SET major_from = -1", "coverage table holds no valid range"),
        ("DELETE FROM coverage", "coverage table does not have exactly one row"),
    ] {
        let sandbox = Sandbox::built("--to 500");
        sandbox.tamper(edit);
        sandbox.run("verify").says(1, fault);
        sandbox.run("build --to 600").says(2, "is damaged");
        sandbox.run("build --to 600 --replace").ok();
    }
}

#[test]
fn an_index_out_of_step_is_named() {
    let sandbox = Sandbox::built("--to 500");
    sandbox.connect().execute_batch("CREATE INDEX \"my index\" ON triples (t2, x)").unwrap();
    sandbox.run("verify").says(0, "7 indexes");
    // SQLite does not update an index for rows that it believes a partial index leaves out.
    let redefine = |sql: &str| {
        let update = format!(
            "UPDATE sqlite_schema SET sql = {sql} WHERE name IN ('triples_by_z', 'my index')"
        );
        sandbox.tamper(&format!("PRAGMA writable_schema = ON; {update}"));
    };
    sandbox.tamper("UPDATE triples SET z = 225, x = 223 WHERE major = 17 AND minor = 1");
    redefine("sql || ' WHERE 0'");
    sandbox.tamper("UPDATE triples SET z = 325, x = 323 WHERE major = 17 AND minor = 1");
    redefine("replace(sql, ' WHERE 0', '')");
    let faults = faults(sandbox.run("verify"));
    assert!(
        faults.len() == 4 && faults.iter().all(|fault| fault.starts_with("17.1: the index")),
        "{faults:?}"
    );
    sandbox.run("verify --deep").says(1, "integrity_check: ");
}

#[test]
fn a_damaged_page_is_a_fault() {
    let sandbox = Sandbox::built("--to 3000");
    let mut bytes = sandbox.read("triples.db");
    let page = bytes.len() / 2 / 4096 * 4096;
    bytes[page..page + 4096].fill(0);
    sandbox.write("triples.db", bytes);
    sandbox.run("verify").says(1, "malformed");
}
