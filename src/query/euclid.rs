//! For tests: every triple up to a bound, by Euclid's formula and a gcd.

use num_integer::gcd;

/// k times Euclid's triple of the pair (t + l, t).
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub t: i64,
    pub l: i64,
    pub k: i64,
    pub x: i64,
    pub y: i64,
    pub z: i64,
}

/// In the paper's order.
pub fn rows(most_z: i64, multiples: bool) -> Vec<Row> {
    let mut rows = Vec::new();
    for (m, n) in (2..=most_z.isqrt()).flat_map(|m| (1..m).map(move |n| (m, n))) {
        let (x, y, z) = (m * m - n * n, 2 * m * n, m * m + n * n);
        if (m - n) % 2 == 1 && gcd(m, n) == 1 {
            let scales = 1..=(most_z / z).min(if multiples { most_z } else { 1 });
            rows.extend(scales.map(|k| Row { t: n, l: m - n, k, x: k * x, y: k * y, z: k * z }));
        }
    }
    rows.sort_by_key(|row| (row.t * row.l, row.t, row.k));
    rows
}
