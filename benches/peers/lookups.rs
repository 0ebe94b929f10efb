//! Placing and finding triples.

use std::fs;
use std::time::Duration;

use plimpton::{Field, Lookup, Query, Triple};

use crate::harness::{Bench, PLIMPTON, Target, medians, report, timed};

fn triples_with_62_bit_z() -> impl Iterator<Item = Triple> {
    let mut random = fastrand::Rng::with_seed(1);
    let split = move || Triple::from_split(random.u32(1..1 << 31), random.u32(..1 << 31));
    std::iter::repeat_with(split).flatten().filter(|triple| triple.z().bits() == 62)
}

pub fn one_lookup(bench: &Bench) {
    let work = "one `where`, whole process";
    if !bench.has("sqlite3", work) {
        return;
    }
    bench.catalogue();
    let ours = ["where", "4961", "6480", "8161", "--format", "csv"];
    let theirs = ["-csv", "triples.db", "SELECT * FROM triples WHERE z = 8161 AND x = 4961"];
    let row = bench.output("sqlite3", &theirs);
    assert!(row.starts_with("1640,2,") && bench.output(PLIMPTON, &ours).contains(row.trim_end()));
    let [ours, theirs] =
        medians(501, [&|| bench.time(PLIMPTON, &ours), &|| bench.time("sqlite3", &theirs)]);
    report(work, ours, "one indexed query in `sqlite3`", theirs, Target::Within(1.5));
}

/// n counts the unitary divisors of N's odd part up to t's odd part.
const ADDRESSES: &str = r#"
address(v) = {
  my(l = sqrtint(v[3] - v[2]), t = (v[1] - l^2) / (2*l), odd = t >> valuation(t, 2), d = [1]);
  foreach([factor(odd), factor(l)], f,
    for(i = 1, #f~, d = concat(d, [p | p <- d * f[i,1]^f[i,2], p <= odd])));
  print(t*l, ",", #d);
}
foreach(readvec("list.txt"), v, address(v));"#;

pub fn file_of_triples(bench: &Bench) {
    let work = "`where --file`, 10^5 triples with z near 2^62";
    if !bench.has("gp", work) {
        return;
    }
    let triples = triples_with_62_bit_z().take(100_000);
    let list: String = triples.map(|t| format!("[{},{},{}]\n", t.x(), t.y(), t.z())).collect();
    fs::write(bench.path("list.txt"), list).unwrap();

    let (ours, theirs) =
        (["where", "--file", "list.txt", "--format", "csv"], bench.script(ADDRESSES));
    let (rows, addresses) = (bench.output(PLIMPTON, &ours), bench.output("gp", &theirs));
    let address = |row: &str| row.split(',').take(2).collect::<Vec<_>>().join(",");
    assert!(rows.lines().skip(1).map(address).eq(addresses.lines()));
    let [ours, theirs] =
        medians(5, [&|| bench.time(PLIMPTON, &ours), &|| bench.time("gp", &theirs)]);
    report(work, ours, "a PARI/GP script", theirs, Target::Faster(3.0));
}

/// Prints the milliseconds that `qfbsolve` took, then the sum of the even legs for each z.
const HYPOTENUSES: &str = r#"
zs = readvec("list.txt"); form = Qfb(1, 0, 1);
started = getwalltime(); solutions = [qfbsolve(form, z, 1) | z <- zs]; print(getwalltime() - started);
foreach(solutions, pairs, print(vecsum(Set([abs(2*p[1]*p[2]) | p <- pairs]))));"#;

pub fn hypotenuses(bench: &Bench) {
    const COUNT: u32 = 10_000;
    let work = "all triples of a 62-bit hypotenuse, in the library";
    if !bench.has("gp", work) {
        return;
    }
    let values: Vec<_> = triples_with_62_bit_z().take(COUNT as usize).map(|t| t.z()).collect();
    fs::write(bench.path("list.txt"), values.iter().map(|z| format!("{z}\n")).collect::<String>())
        .unwrap();

    let (lookup, arguments) = (Lookup::new(), bench.script(HYPOTENUSES));
    let solve = |z: &plimpton::BigUint| -> Vec<_> {
        lookup.find(&Query::new().equal(Field::Z, z.clone())).unwrap().map(Result::unwrap).collect()
    };
    let even_legs = |z| {
        solve(z).iter().map(|record| record.triple().y()).sum::<plimpton::BigUint>().to_string()
    };
    assert!(values.iter().map(even_legs).eq(bench.output("gp", &arguments).lines().skip(1)));
    let ours = || timed(|| values.iter().for_each(|z| drop(std::hint::black_box(solve(z)))));
    let theirs = || {
        Duration::from_millis(
            bench.output("gp", &arguments).lines().next().unwrap().parse().unwrap(),
        )
    };
    let [ours, theirs] = medians(5, [&ours, &theirs]);
    report(work, ours / COUNT, "PARI's `qfbsolve`", theirs / COUNT, Target::Faster(5.0));
}
