//! Random conditions, each made together with its meaning on big rationals. No text is parsed here.

use std::rc::Rc;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// k times Euclid's triple of the pair (t + l, t).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Triangle {
    pub t: BigInt,
    pub l: BigInt,
    pub k: BigInt,
    pub minor: u64,
}

#[rustfmt::skip]
pub const NAMES: [&str; 26] = [
    "x", "y", "z", "t", "l", "k", "major", "s", "t1", "t2", "gnomon_side", "perimeter", "area",
    "inradius", "short_leg", "long_leg", "leg_difference", "a", "b", "c", "hypotenuse", "N",
    "semiperimeter", "euclid_m", "euclid_n", "minor",
];

impl Triangle {
    pub fn get(&self, name: &str) -> BigInt {
        let (m, n) = (&self.t + &self.l, &self.t);
        let [x, y, z] = [&m * &m - n * n, &m * n * 2, &m * &m + n * n].map(|side| side * &self.k);
        match name {
            "x" => x,
            "y" => y,
            "z" | "gnomon_side" | "c" | "hypotenuse" => z,
            "t" => self.t.clone(),
            "l" => self.l.clone(),
            "k" => self.k.clone(),
            "major" | "N" => &self.t * &self.l,
            "s" => &self.t * &self.l * 2,
            "t1" => z - y,
            "t2" => z - x,
            "perimeter" => x + y + z,
            "area" => x * y / 2,
            "inradius" => (x + y - z) / 2,
            "semiperimeter" => (x + y + z) / 2,
            "euclid_m" => m,
            "euclid_n" => n.clone(),
            "short_leg" | "a" => x.min(y),
            "long_leg" | "b" => x.max(y),
            "leg_difference" => (x - y).abs(),
            _ => self.minor.into(),
        }
    }

    pub fn split(&self) -> [BigUint; 3] {
        [&self.t, &self.l, &self.k].map(|n| n.magnitude().clone())
    }
}

/// Every triple with a hypotenuse up to this, in the paper's order and then by k.
pub fn triangles(most_z: u64, multiples: bool) -> Vec<Triangle> {
    let scaled = |plain: crate::euclid::Plain| {
        let most_k = (most_z / plain.z).min(if multiples { u64::MAX } else { 1 });
        let (t, l, minor) = (plain.t, plain.l, plain.minor);
        (1..=most_k).map(move |k| Triangle { t: t.into(), l: l.into(), k: k.into(), minor })
    };
    crate::euclid::table(1..=most_z / 4).into_iter().flat_map(scaled).collect()
}

/// `None` is a fault, such as a division by zero.
type Meaning<T> = Rc<dyn Fn(&Triangle) -> Option<T>>;

#[derive(Clone)]
pub struct Phrase<T> {
    pub text: String,
    pub meaning: Meaning<T>,
}

fn phrase<T>(text: String, meaning: impl Fn(&Triangle) -> Option<T> + 'static) -> Phrase<T> {
    Phrase { text, meaning: Rc::new(meaning) }
}

fn constant(value: BigRational) -> Phrase<BigRational> {
    phrase(format!("({}/{})", value.numer(), value.denom()), move |_| Some(value.clone()))
}

fn natural(value: BigRational) -> Option<BigUint> {
    value.is_integer().then(|| value.numer().to_biguint())?
}

fn backwards(number: &BigUint) -> String {
    number.to_string().chars().rev().collect()
}

pub struct Author<'a> {
    pub random: &'a mut Rng,
    pub names: &'a [&'static str],
    /// Constants are taken near its values, so that comparisons go both ways.
    pub model: &'a Triangle,
}

impl Author<'_> {
    fn number(&mut self, depth: u8) -> Phrase<BigRational> {
        if depth == 0 || self.random.u8(..4) == 0 {
            let (name, small) = (*self.random.choice(self.names).unwrap(), self.random.i32(-3..40));
            let whole = move |_: &Triangle| Some(BigInt::from(small).into());
            return match self.random.u8(..10) {
                0 | 1 => phrase(format!("({small})"), whole),
                2 => {
                    phrase(format!("({small}e-1)"), move |row| Some(whole(row)? / BigInt::from(10)))
                }
                _ => phrase(name.to_owned(), move |row| Some(row.get(name).into())),
            };
        }
        let (Phrase { text: a, meaning: f }, Phrase { text: b, meaning: g }) =
            (self.number(depth - 1), self.number(depth - 1));
        let divisor = |b: BigRational| (!b.is_zero()).then_some(b);
        let power = self.random.i32(-1..4);
        match self.random.u8(..22) {
            0 | 1 => phrase(format!("({a} + {b})"), move |row| Some(f(row)? + g(row)?)),
            2 | 3 => phrase(format!("({a} - {b})"), move |row| Some(f(row)? - g(row)?)),
            4 | 5 => phrase(format!("({a} * {b})"), move |row| Some(f(row)? * g(row)?)),
            6 => phrase(format!("({a} / {b})"), move |row| Some(f(row)? / divisor(g(row)?)?)),
            7 => phrase(format!("({a} // {b})"), move |row| {
                Some((f(row)? / divisor(g(row)?)?).floor())
            }),
            8 | 9 => phrase(format!("({a} % {b})"), move |row| {
                let (a, b) = (f(row)?, divisor(g(row)?)?);
                Some(&a - (&a / &b).floor() * b)
            }),
            10 => phrase(format!("({a} ^ {power})"), move |row| {
                f(row).filter(|base| power >= 0 || !base.is_zero()).map(|base| base.pow(power))
            }),
            11 => phrase(format!("abs({a})"), move |row| Some(f(row)?.abs())),
            12 => phrase(format!("min({a}, -{b})"), move |row| Some(f(row)?.min(-g(row)?))),
            13 => phrase(format!("max({a}, {b})"), move |row| Some(f(row)?.max(g(row)?))),
            14 => phrase(format!("isqrt({a})"), move |row| {
                Some(BigInt::from(natural(f(row)?.floor())?.sqrt()).into())
            }),
            15 => phrase(format!("digit_count({a})"), move |row| {
                Some(BigInt::from(natural(f(row)?)?.to_string().len()).into())
            }),
            16 => phrase(format!("digit_sum({a})"), move |row| {
                let text = natural(f(row)?)?.to_string();
                Some(text.bytes().map(|digit| BigInt::from(digit - b'0')).sum::<BigInt>().into())
            }),
            17 => phrase(format!("reverse_digits({a})"), move |row| {
                Some(backwards(&natural(f(row)?)?).parse::<BigInt>().unwrap().into())
            }),
            18 => phrase(format!("round({a})"), move |row| Some(f(row)?.round())),
            19 => phrase(format!("round({a}, {power})"), move |row| {
                let scale = BigRational::from(BigInt::from(10)).pow(power);
                Some((f(row)? * &scale).round() / scale)
            }),
            20 => phrase(format!("float({a})"), move |row| {
                // Rust reads a decimal as the nearest float, and no value here is so near to a tie.
                let digits = (f(row)? * BigInt::from(10).pow(400)).to_integer();
                BigRational::from_float(format!("{digits}e-400").parse::<f64>().unwrap())
            }),
            _ => phrase(format!("gcd({a}, {b})"), move |row| {
                Some(BigInt::from(natural(f(row)?.abs())?.gcd(&natural(g(row)?.abs())?)).into())
            }),
        }
    }

    pub fn truth(&mut self, depth: u8) -> Phrase<bool> {
        if depth > 0 && self.random.u8(..3) > 0 {
            let (Phrase { text: a, meaning: f }, Phrase { text: b, meaning: g }) =
                (self.truth(depth - 1), self.truth(depth - 1));
            return match self.random.u8(..6) {
                0 | 1 => phrase(format!("({a} and {b})"), move |row| Some(f(row)? && g(row)?)),
                2 | 3 => phrase(format!("({a} or {b})"), move |row| Some(f(row)? || g(row)?)),
                4 => phrase(format!("(({a}) = ({b}))"), move |row| Some(f(row)? == g(row)?)),
                _ => phrase(format!("(not {a})"), move |row| Some(!f(row)?)),
            };
        }
        let Phrase { text: a, meaning: f } = self.number(2);
        let near = f(self.model).unwrap_or_default();
        let Phrase { text: b, meaning: g } =
            if self.random.u8(..4) == 0 { self.number(1) } else { constant(near.clone()) };
        let Phrase { text: c, meaning: h } = constant(near * BigInt::from(2) + BigInt::from(1));
        let is_prime = |n: BigUint| num_prime::nt_funcs::is_prime(&n, None).probably();
        let modulus = BigInt::from(self.random.u8(1..13));
        match self.random.u8(..14) {
            0 | 1 => phrase(format!("{a} = {b}"), move |row| Some(f(row)? == g(row)?)),
            2 => phrase(format!("{a} <> {b}"), move |row| Some(f(row)? != g(row)?)),
            3 => phrase(format!("{a} < {b}"), move |row| Some(f(row)? < g(row)?)),
            4 => phrase(format!("{b} >= {a}"), move |row| Some(g(row)? >= f(row)?)),
            5 => phrase(format!("{a} > {b}"), move |row| Some(f(row)? > g(row)?)),
            6 => phrase(format!("{b} <= {a} < {c}"), move |row| {
                Some(g(row)? <= f(row)? && f(row)? < h(row)?)
            }),
            7 => phrase(format!("{a} not between {b} and {c}"), move |row| {
                Some(!(f(row)? >= g(row)? && f(row)? <= h(row)?))
            }),
            8 => phrase(format!("{a} in ({c}, 5, {b})"), move |row| {
                let a = f(row)?;
                Some(a == h(row)? || a == BigInt::from(5).into() || a == g(row)?)
            }),
            9 => phrase(format!("{a} % {modulus} = 0"), move |row| {
                Some((f(row)? / &modulus).is_integer())
            }),
            10 => phrase(format!("is_prime({a})"), move |row| {
                Some(natural(f(row)?).is_some_and(is_prime))
            }),
            11 => phrase(format!("is_palindrome({a})"), move |row| {
                Some(natural(f(row)?).is_some_and(|n| n.to_string() == backwards(&n)))
            }),
            _ => phrase(format!("is_square({a} / {modulus})"), move |row| {
                Some(natural(f(row)? / &modulus).is_some_and(|n| n.sqrt().pow(2) == n))
            }),
        }
    }
}
