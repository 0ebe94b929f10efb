//! Factoring and counting.

use std::time::Duration;

use num_prime::nt_funcs::next_prime;
use plimpton::{BigUint, Field, Lookup, Query};

use crate::harness::{Bench, PLIMPTON, Target, medians, report, timed, verdict, words};

/// Prints the milliseconds that `factor` took on all the numbers, then the least prime of each.
const FACTORS: &str = r#"
started = getwalltime(); least = [factor(n)[1,1] | n <- numbers]; print(getwalltime() - started);
foreach(least, p, print(p));"#;

/// A product of two primes is the odd leg of two triples, which only its factors can show.
pub fn factoring(bench: &Bench) {
    let mut random = fastrand::Rng::with_seed(14);
    let mut prime = |bits: u32| {
        let number = (1..bits).fold(BigUint::ONE, |number, _| 2u32 * number + random.u32(..2));
        next_prime(&number, None).unwrap()
    };
    let lookup = Lookup::new().timeout(Duration::MAX);
    let triples = |n: &BigUint| {
        // A count factors x alone, where a record would factor t for its n as well.
        let query = Query::new().equal(Field::X, n.clone());
        lookup.count(&query).unwrap().total
    };
    for (small, large, count) in [(60, 60, 100), (80, 80, 20), (95, 95, 8), (50, 200, 20)] {
        let work = format!("factoring a product of primes of {small} + {large} bits");
        if !bench.has("gp", &work) {
            continue;
        }
        let pairs: Vec<_> = (0..count).map(|_| [prime(small), prime(large)]).collect();
        let numbers: Vec<_> = pairs.iter().map(|[p, q]| p * q).collect();
        let script = bench.script(&format!("numbers = {numbers:?};{FACTORS}"));
        let ours = || timed(|| assert!(numbers.iter().all(|n| triples(n) == 2u32.into())));
        let theirs = || {
            let output = bench.output("gp", &script);
            let least = pairs.iter().map(|[p, q]| p.min(q).to_string());
            assert!(least.eq(output.lines().skip(1)));
            Duration::from_millis(output.lines().next().unwrap().parse().unwrap())
        };
        let [ours, theirs] = medians(1, [&ours, &theirs]);
        report(&work, ours / count, "PARI's `factor`", theirs / count, Target::Within(1.5));
    }
}

/// The Möbius sum of src/math/count/formula.rs, with the hyperbola method, for z = 2t² + 2tl + l².
const COUNT: &str = r#"
pairs(B) = {
  my(c = sqrtint(B \ 5), odd = (c + 1) \ 2);
  sum(i = 1, odd, (sqrtint(2*B - (2*i - 1)^2) - (2*i - 1)) \ 2)
    + sum(t = 1, c, (sqrtint(B - t^2) - t + 1) \ 2) - c*odd;
}
total = 0;
forsquarefree(d = 1, sqrtint(10^14 \ 5), if(d[1] % 2, total += moebius(d) * pairs(10^14 \ d[1]^2)));
print(total);"#;

pub fn count(bench: &Bench) {
    let work = "`find --z ..1e14 --count`";
    if !bench.has("gp", work) {
        return;
    }
    let (ours, theirs) = (["find", "--z", "..1e14", "--count"], bench.script(COUNT));
    assert_eq!(bench.output(PLIMPTON, &ours), bench.output("gp", &theirs));
    let [ours, theirs] =
        medians(3, [&|| bench.time(PLIMPTON, &ours), &|| bench.time("gp", &theirs)]);
    report(work, ours, "the same Möbius sum in PARI/GP", theirs, Target::Faster(1.0));
}

/// No peer counts these, so each has a time for its target.
pub fn large_counts(bench: &Bench) {
    for (filters, seconds) in [
        ("--x ..1e14 --y ..1e14", 15),
        ("--x ..1e10 --y ..1e10 --multiples", 15),
        ("--leg ..1e12", 15),
        ("--area ..1e24", 15),
        ("--z ..1e19", 60),
    ] {
        let (arguments, mut total) = (format!("find {filters} --count"), String::new());
        let time = timed(|| total = bench.output(PLIMPTON, &words(&arguments)));
        let (total, met) = (total.trim(), verdict(time.as_secs() < seconds));
        println!("| `{arguments}`: {total} | {time:.2?} | | | | ≤ {seconds} s | {met} |");
    }
}
