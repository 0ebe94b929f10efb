//! Seeded queries give the same rows from the virtual tables as from real ones: in our own SQLite,
//! and in the system's, which is older.

use fastrand::Rng;

use crate::clients::extension;
use crate::sandbox::{Run, Sandbox};

#[rustfmt::skip]
const COLUMNS: [&str; 17] = [
    "major", "minor", "s", "t", "l", "x", "y", "z", "t1", "t2", "gnomon_side", "perimeter", "area",
    "inradius", "short_leg", "long_leg", "k",
];

/// `@` stands for `all_` or `real_`.
const FIXED: &[&str] = &[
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
    "SELECT a.x, b.x FROM @triples a LEFT JOIN @triples b ON b.x = a.z AND a.x != 3 WHERE a.z <= 13 ORDER BY 1",
    "SELECT a.x FROM @triples a LEFT JOIN @triples b ON b.x = a.z AND a.x IS NOT 3 WHERE a.z <= 13 AND b.x IS NULL",
    "SELECT min(z) FROM @triples WHERE x > 100",
];

/// The rows to N = 150 as `real_triples`, and every triple with z ≤ 300 as `real_multiples`.
fn real_tables() -> String {
    let columns = COLUMNS.map(|name| format!("{name} INTEGER"));
    format!(
        "CREATE TEMP TABLE real_triples ({});
         INSERT INTO real_triples
         SELECT *, x + y + z, x * y / 2, (x + y - z) / 2, min(x, y), max(x, y) FROM triples;
         CREATE TEMP TABLE real_multiples ({});
         INSERT INTO real_multiples
         WITH RECURSIVE scale(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM scale WHERE k < 60)
         SELECT major, minor, s, t, l, k * x, k * y, k * z, k * t1, k * t2, k * z, k * perimeter,
                k * k * area, k * inradius, k * short_leg, k * long_leg, k
         FROM real_triples, scale WHERE k * z <= 300;\n",
        columns[..16].join(", "),
        columns.join(", ")
    )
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

/// A condition on the tables of these aliases.
fn random_condition(random: &mut Rng, aliases: &[&str], columns: usize, depth: u32) -> String {
    let alias = random.choice(aliases).unwrap();
    let column = format!("{alias}.{}", COLUMNS[random.usize(..columns)]);
    let [a, b, c] = [0; 3].map(|_| random_value(random));
    // A scan for just a huge float cannot be answered, and so a list has none.
    let [d, e] = [&a, &c]
        .map(|value| if value.len() > 4 && value.contains(['e', '9']) { "7" } else { value });
    let operators = ["=", "<", "<=", ">", ">=", "!=", "IS", "IS NOT", "!=", ">", "<"];
    let operator = random.choice(operators).unwrap();
    let kind = random.u32(if depth == 0 { 5 } else { 0 }..17);
    let mut inner = || random_condition(random, aliases, columns, depth - 1);
    match kind {
        0 | 1 => format!("({} OR {})", inner(), inner()),
        2 | 3 => format!("{} AND {}", inner(), inner()),
        4 => format!("NOT ({})", inner()),
        5 => format!("{column} BETWEEN {a} AND {b}"),
        6 | 7 => format!("{column} IN ({d}, {e}, 1, 4, 5)"),
        8 => format!("{column} IN (SELECT x FROM real_triples WHERE z < {a})"),
        // With this on the left table in an ON clause, SQLite offers that table no other list.
        9 if aliases.len() > 1 && *alias == "a" => format!("{column} IN ({d}, 4, 5, 12)"),
        9 => format!("({column}, {alias}.l) IN (VALUES ({d}, 1), (4, 1), (5, 1), (12, 3))"),
        10 => format!("{a} {operator} {column}"),
        11 => format!(
            "({column}, {alias}.t) {} ({a}, {b})",
            if operator == "IS NOT" { ">=" } else { operator }
        ),
        _ => format!("{column} {operator} {a}"),
    }
}

/// A condition that keeps an answer within the real tables.
fn random_bound(random: &mut Rng, alias: &str, table: &str) -> String {
    let n = random.u32(1..=24);
    let bounds = [
        format!("#z <= {}", 12 * n),
        format!("#x < '{n}'"),
        format!("#y BETWEEN 2 AND {n}.5"),
        format!("#short_leg <= {n}"),
        format!("#long_leg < {}", 8 * n),
        format!("#perimeter <= {}", 25 * n),
        format!("#area < {}", 20 * n),
        format!("(#x = {n} OR #y = {n} OR #z = {})", 5 * n),
        format!("#z IN (5, '65', {})", 4 * n + 1),
        format!("#inradius <= {}", n / 3),
        format!("#major <= {}", 6 * n),
        format!("#s = {}", 12 * n),
        format!("#t <= {} AND #t1 < 150", n / 2),
    ];
    bounds[random.usize(..if table == "triples" { 13 } else { 10 })]
        .replace('#', &format!("{alias}."))
}

/// A query for the virtual tables and one for the real ones, and whether their order is fixed.
fn random_query(random: &mut Rng) -> ([String; 2], bool) {
    let (table, columns) = random.choice([("triples", 16), ("multiples", 17)]).unwrap();
    let (bound, own) =
        (random_bound(random, "a", table), random_condition(random, &["a"], columns, 2));
    let [on, either] = [1, 0].map(|depth| random_condition(random, &["a", "b"], columns, depth));
    let link = random
        .choice(["b.z = a.x", "b.z = a.z", "b.long_leg = a.t1", "b.perimeter = a.y"])
        .unwrap();
    let other = format!("@{table} b");
    let link = format!("{link} AND b.z <= 300 AND {on}");
    let (column, shape) = (COLUMNS[random.usize(..columns)], random.u8(..12));
    // The mark # stands for an argument, or for the same in the WHERE clause.
    let from = format!("FROM @{table}# a");
    let sql = match shape {
        0 | 1 => format!(
            "SELECT a.x, a.y, b.x, b.y {from} LEFT JOIN {other} ON {link} WHERE {bound} AND #"
        ),
        2 => format!(
            "SELECT a.x, a.y, b.x {from} LEFT JOIN {other} ON {link} WHERE {bound} AND {either} AND #"
        ),
        3 => format!(
            "SELECT a.x, a.y {from} WHERE {bound} AND NOT EXISTS (SELECT 1 FROM {other} WHERE {link}) AND #"
        ),
        4 => format!(
            "SELECT a.x, (SELECT max(b.{column}) FROM {other} WHERE {link}) {from} WHERE {bound} AND #"
        ),
        5 => format!(
            "SELECT {}(a.{column}) {from} WHERE {bound} AND {own} AND #",
            ["min", "max"][random.usize(..2)]
        ),
        _ => format!("SELECT * {from} WHERE {bound} AND {own} AND #"),
    };
    let direction = |random: &mut Rng| ["", "", " DESC"][random.usize(..3)];
    let key = |random: &mut Rng| COLUMNS[random.usize(..columns)].to_owned() + direction(random);
    let mut keys: Vec<_> = (0..random.usize(..3)).map(|_| key(random)).collect();
    let (ties, down) = (["major", ["minor", "t"][random.usize(..2)], "k"], direction(random));
    keys.extend(ties[..columns - 14].iter().map(|key| format!("{key}{down}")));
    let (limit, offset, is_ordered) = (random.i32(-1..30), random.u32(..3), shape > 8);
    let order = format!(" ORDER BY {} LIMIT {limit} OFFSET {offset}", keys.join(", "));
    let sql = sql + if is_ordered { &order } else { "" };
    let (argument, filter) = match random.u8(..4) {
        0 => ("('(x + y) % 3 != 0 or z < 30')", "((a.x + a.y) % 3 != 0 OR a.z < 30)"),
        _ => ("", "1"),
    };
    let pair = [("all_", argument, "1"), ("real_", "", filter)].map(|(kind, argument, filter)| {
        sql.replace('@', kind).replacen('#', argument, 1).replace('#', filter)
    });
    (pair, is_ordered)
}

/// `run` gives the CSV of a script, with a header before each result that has rows.
fn compare(run: impl Fn(&Sandbox, &str) -> String) {
    let fixed =
        FIXED.iter().map(|sql| (["all_", "real_"].map(|kind| sql.replace('@', kind)), true));
    let mut random = Rng::with_seed(13);
    let queries: Vec<_> = fixed.chain((0..3000).map(|_| random_query(&mut random))).collect();
    let statements = queries.iter().flat_map(|(pair, _)| pair);
    let script: String = statements.map(|sql| format!("SELECT 0 AS next; {sql};\n")).collect();
    let output = run(&Sandbox::built("--to 150"), &(real_tables() + &script)).replace('\r', "");
    let results: Vec<Vec<_>> =
        output.split("next\n0\n").skip(1).map(|rows| rows.lines().skip(1).collect()).collect();
    assert_eq!(results.len(), 2 * queries.len());
    let mut answered = 0;
    for (index, (([sql, _], is_ordered), pair)) in queries.iter().zip(results.chunks(2)).enumerate()
    {
        let (mut found, mut expected) = (pair[0].clone(), pair[1].clone());
        if !is_ordered {
            found.sort_unstable();
            expected.sort_unstable();
        }
        assert_eq!(found, expected, "{sql}");
        assert!(index >= FIXED.len() || !found.is_empty(), "{sql}");
        answered += usize::from(!found.is_empty());
    }
    assert!(answered > 1200, "only {answered} queries had rows");
}

#[test]
fn in_our_own_sqlite() {
    compare(|sandbox, script| sandbox.feed("sql - --format csv", script).ok());
}

#[test]
#[ignore = "needs the sqlite3 shell"]
fn in_the_systems_sqlite() {
    compare(|sandbox, script| {
        sandbox.write("script.sql", script);
        let load = format!(".load '{}'", extension());
        let arguments = ["-bail", "-csv", "-header", "triples.db", &load, ".read script.sql"];
        Run::from(sandbox.program("sqlite3").args(arguments).output().unwrap()).ok()
    });
}
