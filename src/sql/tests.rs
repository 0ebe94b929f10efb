//! The virtual tables against real ones, and at their limits.

use std::time::Duration;

use fastrand::Rng;
use num_integer::Integer;
use rusqlite::types::Value;
use rusqlite::{Connection, ErrorCode};

use super::boundary::add_to;
use super::settings::Settings;
use super::table::COLUMNS;
use crate::store::build::Build;

/// 2^128 + 1, the hypotenuse of two triples.
const FERMAT: &str = "340282366920938463463374607431768211457";

/// (2^127 − 1)·(2^521 − 1), which is too hard to factor.
fn hard_number() -> String {
    let mersenne = |bits: u32| (num_bigint::BigUint::ONE << bits) - 1u32;
    (mersenne(127) * mersenne(521)).to_string()
}

fn equipped(connection: Connection, timeout: Duration) -> Connection {
    add_to(&connection, Settings { timeout, timeout_name: "the test" }).unwrap();
    connection
}

fn connect() -> Connection {
    equipped(Connection::open_in_memory().unwrap(), Duration::from_secs(600))
}

/// Each row with its values parted by bars, and text in quotes.
fn try_rows(connection: &Connection, sql: &str) -> rusqlite::Result<Vec<String>> {
    let mut statement = connection.prepare(sql)?;
    let width = statement.column_count();
    let shown = |value| match value {
        Value::Integer(integer) => integer.to_string(),
        Value::Text(text) => format!("'{text}'"),
        other => format!("{other:?}"),
    };
    let line = |row: &rusqlite::Row| {
        Ok((0..width).map(|i| shown(row.get_unwrap(i))).collect::<Vec<_>>().join("|"))
    };
    statement.query_map([], line)?.collect()
}

fn rows(sql: &str) -> Vec<String> {
    try_rows(&connect(), sql).expect(sql)
}

fn refusal(sql: &str) -> String {
    try_rows(&connect(), sql).expect_err(sql).to_string()
}

/// A catalogue to N = 150, with its rows as the real tables `real_triples` and `real_multiples`.
/// The second holds every triple with z ≤ 300.
fn with_real_tables(folder: &tempfile::TempDir) -> Connection {
    let path = folder.path().join("triples.db");
    Build::new(&path).to(150).run().unwrap();
    let connection = equipped(Connection::open(path).unwrap(), Duration::from_secs(600));
    let columns = Vec::from_iter(COLUMNS.iter().map(|(name, _)| format!("{name} INTEGER")));
    let sql = format!(
        "CREATE TEMP TABLE real_triples ({});
         INSERT INTO real_triples
         SELECT *, x + y + z, x * y / 2, (x + y - z) / 2, min(x, y), max(x, y) FROM triples;
         CREATE TEMP TABLE real_multiples ({});
         INSERT INTO real_multiples
         WITH RECURSIVE scale(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM scale WHERE k < 60)
         SELECT major, minor, s, t, l, k * x, k * y, k * z, k * t1, k * t2, k * z, k * perimeter,
                k * k * area, k * inradius, k * short_leg, k * long_leg, k
         FROM real_triples, scale WHERE k * z <= 300;",
        columns[..columns.len() - 1].join(", "),
        columns.join(", ")
    );
    connection.execute_batch(&sql).unwrap();
    connection
}

fn random_value(random: &mut Rng) -> String {
    let (most, odd) = (
        1 << random.u32(2..11),
        [
            "NULL",
            "'abc'",
            "''",
            "x'35'",
            "-3",
            "0",
            "-2.5",
            "1e300",
            "-1e300",
            "9e999",
            "-9e999",
            "'0x10'",
            "'5 5'",
            "'inf'",
            "9223372036854775807",
            "-9223372036854775808",
            "1e18",
            "'99999999999999999999999'",
            "'-1e30'",
            "'.5'",
            "'5.'",
            "'1e'",
            "'1_0'",
        ],
    );
    let n = random.u32(..most);
    match random.u32(..16) {
        0 => format!("{n}.5"),
        1 => format!("{n}.0"),
        2 => format!("'{n}'"),
        3 => format!("' +0{n}.0e0 '"),
        4 => format!("'{n}.25'"),
        5 | 6 => random.choice(odd).unwrap().to_owned(),
        _ => n.to_string(),
    }
}

fn random_condition(random: &mut Rng, columns: usize, depth: u32) -> String {
    let column = COLUMNS[random.usize(..columns)].0;
    let [a, b, c] = [0; 3].map(|_| random_value(random));
    let operators = ["=", "<", "<=", ">", ">=", "!=", "IS", "IS NOT", ">", "<"];
    let operator = random.choice(operators).unwrap();
    let kind = random.u32(if depth == 0 { 5 } else { 0 }..14);
    let mut inner = || random_condition(random, columns, depth - 1);
    match kind {
        0 | 1 => format!("({} OR {})", inner(), inner()),
        2 | 3 => format!("{} AND {}", inner(), inner()),
        4 => format!("NOT ({})", inner()),
        5 => format!("{column} BETWEEN {a} AND {b}"),
        6 => format!("{column} IN ({a}, {b}, {c})"),
        7 => format!("{a} {operator} {column}"),
        8 => format!(
            "({column}, t) {} ({a}, {b})",
            if operator == "IS NOT" { ">=" } else { operator }
        ),
        _ => format!("{column} {operator} {a}"),
    }
}

/// A condition that keeps an answer within the real tables.
fn random_bound(random: &mut Rng, table: &str) -> String {
    let n = random.u32(1..=24);
    let bounds = [
        format!("z <= {}", 12 * n),
        format!("x < '{n}'"),
        format!("y BETWEEN 2 AND {n}.5"),
        format!("short_leg <= {n}"),
        format!("long_leg < {}", 8 * n),
        format!("perimeter <= {}", 25 * n),
        format!("area < {}", 20 * n),
        format!("(x = {n} OR y = {n} OR z = {})", 5 * n),
        format!("z IN (5, '65', {})", 4 * n + 1),
        format!("inradius <= {}", n / 3),
        format!("major <= {}", 6 * n),
        format!("s = {}", 12 * n),
        format!("t <= {} AND t1 < 150", n / 2),
    ];
    bounds[random.usize(..if table == "triples" { 13 } else { 10 })].clone()
}

#[test]
fn random_queries_give_the_rows_of_a_real_table() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(13));
    let (connection, mut answered) = (with_real_tables(&folder), 0);
    for round in 0..3000 {
        let (table, columns) = [("triples", 16), ("multiples", 17)][round % 2];
        let bound = random_bound(&mut random, table);
        let condition = random_condition(&mut random, columns, 2);
        let mut keys: Vec<_> = (0..random.usize(..3))
            .map(|_| {
                COLUMNS[random.usize(..columns)].0.to_owned() + ["", "", " DESC"][random.usize(..3)]
            })
            .collect();
        let is_ordered = random.bool();
        keys.extend(
            ["major", ["minor", "t"][random.usize(..2)], "k"][..columns - 14]
                .iter()
                .map(|key| key.to_string()),
        );
        let order = match is_ordered {
            true => format!(
                "ORDER BY {} LIMIT {} OFFSET {}",
                keys.join(", "),
                random.i32(-1..30),
                random.u32(..3)
            ),
            false => String::new(),
        };
        let sql = format!("SELECT * FROM @{table} WHERE {bound} AND {condition} {order}");
        let [mut found, mut expected] = ["all_", "real_"]
            .map(|kind| try_rows(&connection, &sql.replace('@', kind)).expect(&sql));
        if !is_ordered {
            found.sort();
            expected.sort();
        }
        assert_eq!(found, expected, "{sql}");
        answered += usize::from(!found.is_empty());
    }
    assert!(answered > 900, "only {answered} queries had rows");
}

#[test]
fn joins_groups_and_endless_orders_agree_with_real_tables() {
    let folder = tempfile::tempdir().unwrap();
    let connection = with_real_tables(&folder);
    for sql in [
        "SELECT * FROM @triples LIMIT 5",
        "SELECT * FROM @triples ORDER BY major, minor LIMIT 5 OFFSET 100",
        "SELECT * FROM @triples ORDER BY z, x DESC LIMIT 40",
        "SELECT * FROM @triples WHERE l = 3 ORDER BY t LIMIT 20",
        "SELECT * FROM @triples WHERE x > y + 1 ORDER BY area, minor LIMIT 9",
        "SELECT * FROM @multiples ORDER BY perimeter, short_leg LIMIT 50",
        "SELECT z, count(*) FROM @multiples GROUP BY z HAVING count(*) > 1 ORDER BY z LIMIT 9",
        "SELECT DISTINCT z FROM @triples ORDER BY z LIMIT 30",
        "SELECT a.x, b.y FROM @triples a JOIN @triples b ON b.x = a.z WHERE a.z < 99 ORDER BY 1, 2",
        "SELECT a.x, b.z FROM triples a LEFT JOIN @triples b ON b.z = a.x WHERE a.major < 9 ORDER BY 1, 2",
        "SELECT a.z, b.z FROM triples a JOIN @triples b ON b.x = a.major OR b.y = a.major ORDER BY 1, 2",
        "SELECT x FROM triples a WHERE x < 300 AND EXISTS (SELECT 1 FROM @triples WHERE z = a.x) ORDER BY x",
        "SELECT x FROM @triples WHERE z IN (SELECT major FROM triples) ORDER BY x",
        "SELECT count(*) FROM triples JOIN @triples b USING (major, minor) WHERE b.x = triples.x",
        "SELECT count(*) FROM @triples WHERE x IS NULL",
    ] {
        let [found, expected] = ["all_", "real_"]
            .map(|kind| try_rows(&connection, &sql.replace('@', kind)).expect(sql));
        assert!(!found.is_empty() && found == expected, "{sql}: {found:?}");
    }
}

#[test]
fn bound_parameters_are_read_like_literals() {
    let connection = connect();
    let mut statement = connection.prepare("SELECT count(*) FROM all_triples WHERE z = ?").unwrap();
    let text = |text: &str| Value::Text(text.into());
    for (value, count) in
        [(65.into(), 2), (65.0.into(), 2), (text("65"), 2), (Value::Null, 0), (text(FERMAT), 2)]
    {
        assert_eq!(statement.query_row([&value], |row| row.get(0)), Ok(count), "{value:?}");
    }
}

#[test]
fn large_values_are_text_and_large_text_is_exact() {
    // t = 2^31 and l = 1: y = 2^63 + 2^32, and the area is x·y/2.
    assert_eq!(
        rows("SELECT x, y, area FROM all_triples WHERE t = 2147483648 AND l = 1"),
        [format!(
            "4294967297|'9223372041149743104'|'{}'",
            4294967297 * 9223372041149743104u128 / 2
        )]
    );
    let square = "x = '340282366920938463463374607431768211455'";
    for (condition, count) in [
        (format!("z = '{FERMAT}'"), "2"),
        (format!("z = '{FERMAT}' AND x != '340282366920938463463374607431768211455'"), "1"),
        (format!("z = '{FERMAT}' AND x > '340282366920938463463374607431768211454'"), "1"),
        (format!("z = '{FERMAT}' OR (l = '18446744073709551615' AND {square})"), "2"),
        // Neighbours whose keys are the same float.
        ("(l = 1 AND t = '1e20') OR (x = '200000000000000000003' AND t1 = 1)".to_owned(), "2"),
    ] {
        assert_eq!(rows(&format!("SELECT count(*) FROM all_triples WHERE {condition}")), [count]);
    }
    let joined =
        format!("SELECT count(*) FROM (VALUES ('{FERMAT}'), (65)) JOIN all_triples ON z = column1");
    assert_eq!(rows(&joined), ["4"]);
    assert_eq!(
        rows(
            "SELECT t FROM all_triples WHERE l = 1 AND t >= 9223372036854775807 ORDER BY t LIMIT 2"
        ),
        ["9223372036854775807", "'9223372036854775808'"]
    );
}

#[test]
fn a_rounded_float_is_an_error_only_where_its_digits_matter() {
    for condition in [
        format!("z = {FERMAT}"),
        format!("z IN ('{FERMAT}', 65)"),
        "z = 9007199254740993.0".to_owned(),
        "l = 1 AND t >= 1e20".to_owned(),
        format!("z = {}", "1".repeat(400)),
    ] {
        let sql = format!("SELECT x FROM all_triples WHERE {condition} LIMIT 9");
        assert!(refusal(&sql).contains("quote the number"), "{sql}");
    }
    assert_eq!(rows("SELECT count(*) FROM all_triples WHERE z < 1e30 AND major <= 3"), ["4"]);
    assert_eq!(rows("SELECT count(*) FROM all_triples WHERE z = 1e30 AND major <= 3"), ["0"]);
    assert_eq!(
        rows("SELECT t FROM all_triples WHERE l = 1 AND t > 1e18 LIMIT 1"),
        ["1000000000000000001"]
    );
}

#[test]
fn an_endless_scan_fails_at_its_limit_and_a_finite_one_goes_on() {
    for table in ["all_triples", "all_multiples WHERE major = 1"] {
        let message = refusal(&format!("SELECT count(*) FROM {table}"));
        assert!(
            message.contains("10,000,000 rows") && message.contains("upper bound"),
            "{message}"
        );
    }
    // OEIS A101929.
    assert_eq!(rows("SELECT count(*) FROM all_multiples WHERE z <= 1e7"), ["23471475"]);
}

#[test]
fn n_is_worked_out_only_if_it_is_used_and_a_timeout_is_an_error() {
    let connection = equipped(Connection::open_in_memory().unwrap(), Duration::from_millis(30));
    let from = format!("FROM all_triples WHERE t = 2 AND l = '{}'", hard_number());
    assert_eq!(try_rows(&connection, &format!("SELECT t {from}")).unwrap(), ["2"]);
    for sql in [
        format!("SELECT minor {from}"),
        format!("SELECT x FROM all_triples WHERE x = '{}'", hard_number()),
    ] {
        let message = try_rows(&connection, &sql).unwrap_err().to_string();
        assert!(message.ends_with("allow more seconds with the test"), "{message}");
    }
}

#[test]
fn long_work_ends_on_an_interrupt_or_at_the_hosts_word() {
    let factoring = format!("SELECT x FROM all_triples WHERE x = '{}'", hard_number());
    let fruitless = "SELECT x FROM all_triples WHERE l = 3 AND minor = 1 AND t > 1e12";
    for sql in [&factoring, fruitless, "SELECT count(*) FROM all_triples WHERE z < 1e17"] {
        let mut connection = connect();
        let (handle, (running, ended)) =
            (connection.get_interrupt_handle(), std::sync::mpsc::channel::<()>());
        let interrupter = std::thread::spawn(move || {
            while ended.recv_timeout(Duration::from_millis(30))
                == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
            {
                handle.interrupt();
            }
        });
        let code =
            |connection: &Connection| try_rows(connection, sql).unwrap_err().sqlite_error_code();
        assert_eq!(code(&connection), Some(ErrorCode::OperationInterrupted), "{sql}");
        drop(running);
        interrupter.join().unwrap();
        assert_eq!(try_rows(&connection, "SELECT z FROM all_triples LIMIT 1").unwrap(), ["5"]);

        connection.progress_handler(1000, Some(|| true)).unwrap();
        assert_eq!(code(&connection), Some(ErrorCode::OperationInterrupted), "{sql}");
    }
}

#[test]
fn several_threads_scan_at_once() {
    let count = || rows("SELECT count(*) FROM all_triples WHERE z <= 1000000");
    std::thread::scope(|scope| {
        for thread in [0; 4].map(|_| scope.spawn(count)) {
            // OEIS A101931.
            assert_eq!(thread.join().unwrap(), ["159139"]);
        }
    });
}

#[test]
fn the_tables_cannot_be_changed() {
    assert!(refusal("DELETE FROM all_triples WHERE z = 5").contains("may not be modified"));
    assert!(refusal("CREATE VIRTUAL TABLE mine USING all_triples").contains("no such module"));
}

#[test]
fn the_functions_are_exact() {
    for (call, value) in [
        ("triple_address(8161, '4961', 6480.0)", "'1640.2'"),
        ("triple_address(6, 8, 10)", "'1.1'"),
        (
            "triple_address(3, 4, 6), triple_address(-3, 4, 5), triple_address(0, 5, 5)",
            "Null|Null|Null",
        ),
        (
            "triple_address(1.5, 2, 2.5), triple_ordinal(3, NULL, 5), gcd(NULL, 'a')",
            "Null|Null|Null",
        ),
        ("triple_ordinal(4961, 6480, 8161)", "5937"),
        (
            "is_prime('170141183460469231731687303715884105727'), is_prime(-7), is_prime(2.5)",
            "1|0|0",
        ),
        ("is_square('1e40'), is_square('10000000000000000000000000000000000000001')", "1|0"),
        ("is_square(0), is_square(-4), is_square(9223372030926249001)", "1|0|1"),
        (
            "gcd(-9223372036854775808, 0), gcd('6e30', '-4e30')",
            "'9223372036854775808'|'2000000000000000000000000000000'",
        ),
    ] {
        assert_eq!(rows(&format!("SELECT {call}")), [value]);
    }
    let connection = connect();
    for (a, b) in (-12..40i64).flat_map(|a| (-3..30).map(move |b| (a, b))) {
        let is_prime = a > 1 && (2..a).all(|d| a % d != 0);
        let found = try_rows(&connection, &format!("SELECT gcd({a}, {b}), is_prime({a})")).unwrap();
        assert_eq!(found, [format!("{}|{}", a.gcd(&b), u8::from(is_prime))]);
    }
    for (call, cause) in [
        ("is_prime(170141183460469231731687303715884105727)", "quote the number"),
        ("is_square('4,961')", "is_square: '4,961' is not a number"),
        ("gcd(x'00', 1)", "a blob is not a number"),
        ("gcd(2.5, 5)", "give two integers"),
        ("is_prime('1e10000')", "limit of 10,000 digits"),
        (
            "triple_ordinal(2000000000000001, '2000000000000002000000000000000', '2000000000000002000000000000001')",
            "limit",
        ),
    ] {
        assert!(refusal(&format!("SELECT {call}")).contains(cause), "{call}");
    }
}
