//! The virtual tables at their limits. tests/cli/real_tables.rs compares them with real ones.

use std::sync::mpsc;
use std::time::Duration;

use num_integer::Integer;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::types::Value;
use rusqlite::{Connection, ErrorCode};

use super::boundary::add_to;
use super::settings::Settings;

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

/// Each row with its values separated by bars, and text in quotes.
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
        assert!(refusal(&sql).contains("too large to be exact"), "{sql}");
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
    for sql in [
        &factoring,
        fruitless,
        "SELECT count(*) FROM all_triples WHERE z < 1e17",
        "SELECT x FROM all_multiples WHERE z <= 1e17 AND major != 1 LIMIT 1",
        "SELECT x FROM all_triples('is_square(area)')",
        "SELECT triple_count('z <= 10^10 and is_square(area)')",
        "SELECT triple_count('z <= 10^21')",
        "SELECT exact('is_prime(2^86243 - 1)')",
    ] {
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
        // If it comes while SQLite plans, the error has these words but not their code.
        assert_eq!(try_rows(&connection, sql).unwrap_err().to_string(), "interrupted", "{sql}");
        drop(running);
        interrupter.join().unwrap();
        assert_eq!(try_rows(&connection, "SELECT z FROM all_triples LIMIT 1").unwrap(), ["5"]);

        connection.progress_handler(10_000, Some(|| true)).unwrap();
        let code = try_rows(&connection, sql).unwrap_err().sqlite_error_code();
        assert_eq!(code, Some(ErrorCode::OperationInterrupted), "{sql}");
    }
}

#[test]
fn one_interrupt_is_enough_while_sqlite_plans() {
    let sql = "SELECT * FROM all_triples('z < 100 and is_prime(2^86243 - 1)')";
    // These come before the first poll, and after some.
    for wait in [0, 100].map(Duration::from_millis) {
        let mut connection = connect();
        let (handle, (planning, begun)) = (connection.get_interrupt_handle(), mpsc::channel());
        // The second SELECT to be prepared is the one that stays under way.
        let note = move |context: AuthContext| {
            if context.action == AuthAction::Select {
                let _ = planning.send(());
            }
            Authorization::Allow
        };
        connection.authorizer(Some(note)).unwrap();
        let interrupter = std::thread::spawn(move || {
            begun.iter().nth(1);
            std::thread::sleep(wait + Duration::from_millis(5));
            handle.interrupt();
        });
        assert_eq!(try_rows(&connection, sql).unwrap_err().to_string(), "interrupted");
        interrupter.join().unwrap();
        assert_eq!(try_rows(&connection, "SELECT z FROM all_triples('z < 9')").unwrap(), ["5"]);
    }
}

#[test]
fn many_short_calls_in_one_row_give_the_host_its_turn() {
    let mut connection = connect();
    // No call is long enough for a poll of its own, and the row is too short for the handler.
    let calls = Vec::from_iter((0..1500).map(|n| format!("exact('gcd(3^?1, 7^?1 + {n})', 9000)")));
    connection.progress_handler(10_000, Some(|| true)).unwrap();
    let error = try_rows(&connection, &format!("SELECT {}", calls.join(", "))).unwrap_err();
    assert_eq!(error.sqlite_error_code(), Some(ErrorCode::OperationInterrupted));
}

#[test]
fn a_series_runs_from_its_start_to_its_stop() {
    for (arguments, values) in [
        ("5, 100, 45", "5 50 95"),
        ("10, 1, -3", "10 7 4 1"),
        ("1, 3, 0", "1 2 3"),
        ("3, 1", ""),
        ("1, NULL", ""),
        ("-1.5, '1.9'", "-1 0 1"),
        ("999999, 1e6", "999999 1000000"),
        ("4294967294", "4294967294 4294967295"),
        ("9223372036854775806, 9223372036854775807", "9223372036854775806 9223372036854775807"),
    ] {
        assert_eq!(rows(&format!("SELECT * FROM generate_series({arguments})")).join(" "), values);
    }
    let pairs =
        "SELECT m.value, n.value FROM generate_series(1, 3) m, generate_series(1, m.value - 1) n
                 WHERE n.value = 1 OR n.value > 1 ORDER BY 1 DESC, 2";
    assert_eq!(rows(pairs), ["3|1", "3|2", "2|1"]);
    // OEIS A068068: the primitive triples with each inradius.
    let joined = "SELECT count(*) FROM all_triples JOIN generate_series(1, 6) ON inradius = value GROUP BY value";
    assert_eq!(rows(joined), ["1", "1", "2", "1", "2", "2"]);
    assert!(refusal("SELECT * FROM generate_series").contains("needs a start"));
    assert!(refusal("SELECT * FROM generate_series(1, 1e30)").contains("below 2^63"));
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
        ("is_prime('7.0000000000000000001'), is_prime('7.0'), is_square('0.4e1')", "0|1|1"),
        (
            "triple_path(119, 120, 169), triple_depth(338, 240, 238), triple_path(5, 4, 3)",
            "'BB'|2|''",
        ),
        ("triple_path(3, 4, 6), triple_depth(2001, 2002000, 2002001)", "Null|999"),
        // OEIS A101931 and A101929.
        ("triple_count('z <= 1e14'), triple_count('z <= 1000', 1)", "15915494309496|881"),
        ("triple_count('z <= 1e5 and area % 6 != 0'), triple_count(NULL)", "0|Null"),
        ("exact('2^64'), exact('?1 % 84', '100000000000000000000')", "'18446744073709551616'|16"),
        (
            "exact('?1 / ?2', 14, -4), exact('?1 * 2', exact('7/2')), exact('?1 * 10', 0.1)",
            "'-7/2'|7|1",
        ),
        (
            "exact('is_prime(10^18 + 9)'), exact('?1 < ?2', '1e30', '9e29'), exact('?1', NULL)",
            "1|0|Null",
        ),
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
        ("is_prime(170141183460469231731687303715884105727)", "too large to be exact"),
        ("is_square('4,961')", "is_square: '4,961' is not a number"),
        ("exact('area % 84')", "write ?1, and pass area"),
        ("exact('?2', 5)", "followed by 1 argument"),
        ("exact('1 / ?1', 0)", "division by zero"),
        ("exact('?1', 1e30)", "too large to be exact"),
        ("exact()", "give what to work out"),
        ("exact_sum('a')", "exact_sum: 'a' is not a number"),
        ("triple_count('is_prime(z)')", "add an upper bound"),
        ("gcd(x'00', 1)", "a blob is not a number"),
        ("gcd(2.5, 5)", "give it whole numbers"),
        ("is_prime('1e10000')", "limit of 10,000 digits"),
        (
            "triple_ordinal(2000000000000001, '2000000000000002000000000000000', '2000000000000002000000000000001')",
            "limit",
        ),
    ] {
        assert!(refusal(&format!("SELECT {call}")).contains(cause), "{call}");
    }
}

#[test]
fn a_condition_is_the_tables_argument() {
    assert_eq!(rows("SELECT x, y, z FROM all_multiples('x + y + z = 1000')"), ["375|200|425"]);
    assert_eq!(
        rows("SELECT * FROM all_triples('z = 5')"),
        rows("SELECT * FROM all_triples LIMIT 1")
    );
    let twins = "SELECT z FROM all_triples('abs(x - y) = 1') WHERE x > 100 ORDER BY z LIMIT 2";
    assert_eq!(rows(twins), ["169", "985"]);
    let each =
        "SELECT count(*) FROM (VALUES ('z = 65'), ('x + y < 20'), (NULL)), all_triples(column1)";
    assert_eq!(rows(each), ["4"]);
    assert!(refusal("SELECT * FROM all_triples(z < 9)").contains("in quotes"));
    let message = refusal("SELECT * FROM all_triples('z < 9 and aera > 1')");
    assert!(
        message.contains("all_triples: 'aera' is unknown") && message.contains("^^^^"),
        "{message}"
    );
    assert!(
        refusal("SELECT * FROM all_triples('z < 99 and 1/(x - 5) > 0')").contains("(5, 12, 13)")
    );
}

#[test]
fn a_sum_is_exact_in_groups_and_windows() {
    // The area at l = 1 is t·(t + 1)·(2t + 1).
    let area = |t: u128| t * (t + 1) * (2 * t + 1);
    let from = "FROM all_triples WHERE l = 1 AND t BETWEEN 1e7 AND 1e7 + 2";
    let [a, b, c] = [0, 1, 2].map(|step| area(10_000_000 + step));
    assert_eq!(rows(&format!("SELECT exact_sum(area) {from}")), [format!("'{}'", a + b + c)]);
    let moving = rows(&format!("SELECT exact_sum(area) OVER (ORDER BY t ROWS 1 PRECEDING) {from}"));
    assert_eq!(moving, [a, a + b, b + c].map(|sum| format!("'{sum}'")));
    assert_eq!(rows("SELECT exact_sum(x) FROM all_triples WHERE z = 6"), ["Null"]);
}

#[test]
fn either_end_and_a_list_need_no_whole_scan() {
    for (sql, answer) in [
        // 10^12 − 11 is a prime of the form 4n + 1.
        ("SELECT max(z) FROM all_triples WHERE z <= 1e12 - 11", "999999999989"),
        ("SELECT z FROM all_multiples WHERE z <= 1e12 ORDER BY z DESC, x LIMIT 1", "1000000000000"),
        ("SELECT min(z) FROM all_triples WHERE x > 100", "125"),
        ("SELECT z FROM all_triples WHERE t IN (1, 2) ORDER BY z LIMIT 1 OFFSET 4", "37"),
    ] {
        assert_eq!(rows(sql), [answer]);
    }
    assert!(
        refusal("SELECT z FROM all_triples ORDER BY z DESC LIMIT 1").contains("an upper bound")
    );
}

#[test]
fn a_limit_is_taken_only_with_the_order_and_two_lists_make_one_scan() {
    let plan = |clauses: &str| {
        let plan = rows(&format!("EXPLAIN QUERY PLAN SELECT x FROM all_triples WHERE {clauses}"));
        plan[0].rsplit_once(':').unwrap().1.trim_end_matches('\'').to_owned()
    };
    assert_eq!(plan("z <= 1e7 ORDER BY z DESC LIMIT 1"), "z<= limit -z");
    assert_eq!(plan("z <= 1e7 ORDER BY minor LIMIT 1"), "z<=");
    assert_eq!(plan("z <= 1e7 AND x != 3 LIMIT 1"), "z<=");
    assert_eq!(plan("x IN (3, 5) AND y IN (4, 12)"), "x=in y=in");
}

#[test]
fn an_error_does_not_advise_what_the_query_has() {
    let message = refusal("SELECT x FROM all_multiples WHERE x + y + z = 1000 LIMIT 1");
    assert!(!message.contains("LIMIT") && message.contains("all_multiples('x + y + z = 1000')"));
    assert!(
        !refusal(&format!("SELECT x FROM all_triples WHERE z IN ('{FERMAT}', 5)"))
            .contains("quote")
    );
}
