//! The names that others give a triple: Euclid's pair, and its place in Berggren's tree.
//!
//! Euclid's (m, n) is (t + l, t). The tree holds every primitive triple once. Its root is
//! (t, l) = (1, 1), and the children of (t, l) are
//!
//! ```text
//! A (t + l, l)     B (t + l, 2t + l)     C (t, 2t + l)
//! ```
//!
//! So A leaves l < t, B leaves t < l < 2t and C leaves 2t < l, which tells the way back.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::arithmetic::gcd;
use super::notation::with_caret;
use super::number::{has_too_many_digits, parse_number};
use super::triple::Triple;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::wording::{brief, grouped, quoted};

/// A longer run of one letter is written as a power.
const LONGEST_SPELT_RUN: usize = 3;

/// A t or l of more bits makes z longer than the limit, as z > t² + l² and a digit is under 4 bits.
const MOST_BITS: u64 = 2 * limits::DIGITS as u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Branch {
    A,
    B,
    C,
}

impl Branch {
    fn named(letter: char) -> Option<Self> {
        match letter.to_ascii_uppercase() {
            'A' => Some(Self::A),
            'B' => Some(Self::B),
            'C' => Some(Self::C),
            _ => None,
        }
    }

    /// The branch that leads to a triple, unless that is the root.
    fn leading_to(Triple { t, l, .. }: &Triple) -> Option<Self> {
        match () {
            () if l == t => None,
            () if l < t => Some(Self::A),
            () if *l < t * 2u32 => Some(Self::B),
            () => Some(Self::C),
        }
    }

    /// The primitive that lies `steps` down this branch, in O(log steps) products.
    fn down(self, Triple { t, l, .. }: &Triple, steps: &BigUint) -> Triple {
        match self {
            Self::A => Triple::of_split(t + l * steps, l.clone()),
            Self::C => Triple::of_split(t.clone(), l + t * steps * 2u32),
            // B's matrix multiplies l + t√2 by 1 + √2. Its power is p + q√2, found by squaring.
            Self::B => {
                let (mut p, mut q) = (BigUint::ONE, BigUint::ZERO);
                for bit in (0..steps.bits()).rev() {
                    (p, q) = (&p * &p + &q * &q * 2u32, &p * &q * 2u32);
                    if steps.bit(bit) {
                        (p, q) = (&p + &q * 2u32, p + q);
                    }
                }
                Triple::of_split(t * &p + l * &q, l * p + t * q * 2u32)
            }
        }
    }

    /// Climbs back up this branch, which leads to the triple, and says by how many steps.
    /// One division undoes a whole run of A or of C.
    fn up(self, Triple { t, l, .. }: &Triple) -> (Triple, BigUint) {
        match self {
            Self::A => {
                let (steps, rest) = (t - 1u32).div_rem(l);
                (Triple::of_split(rest + 1u32, l.clone()), steps)
            }
            Self::B => (Triple::of_split(l - t, t * 2u32 - l), BigUint::ONE),
            Self::C => {
                let (steps, rest) = l.div_rem(&(t * 2u32));
                (Triple::of_split(t.clone(), rest), steps)
            }
        }
    }
}

/// A place in Berggren's tree: the letters A, B and C that lead to it from the root, (3, 4, 5).
///
/// A run of more than three is written as a power, so a path of any depth can be short. The root's
/// path is empty, and is also read from `root`.
///
/// ```
/// use plimpton::{TreePath, Triple};
///
/// let path = Triple::from_sides(4961u32, 6480u32, 8161u32)?.tree_path();
/// assert_eq!((path.to_string(), path.depth()), ("C^19B".to_owned(), 20u32.into()));
///
/// let path: TreePath = "BB".parse()?;
/// assert_eq!(Triple::from_tree_path(&path)?.to_string(), "(119, 120, 169)");
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TreePath {
    /// No run is empty, and no two neighbours have the same branch.
    runs: Vec<(Branch, BigUint)>,
}

impl TreePath {
    /// The number of steps from the root.
    pub fn depth(&self) -> BigUint {
        self.runs.iter().map(|(_, steps)| steps).sum()
    }

    fn push(&mut self, branch: Branch, steps: BigUint) {
        match self.runs.last_mut() {
            Some((last, so_far)) if *last == branch => *so_far += steps,
            _ if steps.is_zero() => {}
            _ => self.runs.push((branch, steps)),
        }
    }
}

impl FromStr for TreePath {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || {
            ErrorKind::Invalid.because(format!(
                "{} is not a path; write the letters A, B and C, like ABC or AB^12C, \
                 or root for (3, 4, 5)",
                quoted(text)
            ))
        };
        let mut path = Self::default();
        let mut rest = if text.trim().eq_ignore_ascii_case("root") { "" } else { text.trim() };
        while let Some(letter) = rest.chars().next() {
            let branch = Branch::named(letter).ok_or_else(malformed)?;
            rest = &rest[1..];
            let end = rest.find(|letter| Branch::named(letter).is_some()).unwrap_or(rest.len());
            let steps = match &*with_caret(rest[..end].trim()) {
                "" => BigUint::ONE,
                power => {
                    let exponent = power.strip_prefix('^').ok_or_else(malformed)?;
                    parse_number(exponent).map_err(|error| match error.kind() {
                        ErrorKind::Limit => error,
                        _ => malformed(),
                    })?
                }
            };
            path.push(branch, steps);
            rest = &rest[end..];
        }
        Ok(path)
    }
}

/// Writes `ABBC^39`.
impl fmt::Display for TreePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runs.iter().try_for_each(|(branch, steps)| {
            match steps.to_usize().filter(|&steps| steps <= LONGEST_SPELT_RUN) {
                Some(steps) => (0..steps).try_for_each(|_| write!(f, "{branch:?}")),
                None => write!(f, "{branch:?}^{steps}"),
            }
        })
    }
}

impl Triple {
    /// The triple with sides m² − n², 2mn and m² + n², for a pair in either order.
    ///
    /// It is a multiple unless the two are coprime and one is even.
    ///
    /// ```
    /// use plimpton::Triple;
    ///
    /// let triple = Triple::from_euclid(81u32, 40u32)?;
    /// assert_eq!(triple.to_string(), "(4961, 6480, 8161)");
    /// assert_eq!(triple.euclid(), (81u32.into(), 40u32.into()));
    /// assert_eq!(Triple::from_euclid(3u32, 1u32)?.to_string(), "(6, 8, 10)");
    /// # Ok::<(), plimpton::Error>(())
    /// ```
    pub fn from_euclid(m: impl Into<BigUint>, n: impl Into<BigUint>) -> Result<Self> {
        let mut pair = [m.into(), n.into()];
        pair.sort();
        let [n, m] = pair;
        if n.is_zero() || m == n {
            let [m, n] = [m, n].map(brief);
            return Err(ErrorKind::NotATriple.because(format!(
                "Euclid's pair ({m}, {n}) makes a side zero; give two different positive numbers"
            )));
        }
        let common = gcd(&m, &n);
        let (m, n, k) = (m / &common, n / &common, &common * &common);
        // Two odd numbers give twice the triple of ((m + n)/2, (m − n)/2).
        Ok(match m.is_odd() && n.is_odd() {
            true => Self { t: (m - &n) >> 1, l: n, k: k << 1 },
            false => Self { l: m - &n, t: n, k },
        })
    }

    /// Euclid's pair (m, n) of its primitive. This n is t, and not the n of an address.
    pub fn euclid(&self) -> (BigUint, BigUint) {
        (&self.t + &self.l, self.t())
    }

    /// The primitive triple at a place in Berggren's tree.
    ///
    /// A short path can name a triple too large to hold, so a z past 10,000 digits is refused.
    pub fn from_tree_path(path: &TreePath) -> Result<Self> {
        let too_long = || {
            let limit = grouped(limits::DIGITS);
            ErrorKind::Limit.because(format!(
                "the triple at that path is past the limit of {limit} digits; give a shorter path"
            ))
        };
        let mut triple = Self::of_split(BigUint::ONE, BigUint::ONE);
        for (branch, steps) in &path.runs {
            // Each B at least doubles t or l.
            if *branch == Branch::B && *steps > MOST_BITS.into() {
                return Err(too_long());
            }
            triple = branch.down(&triple, steps);
            if triple.t.bits().max(triple.l.bits()) > MOST_BITS {
                return Err(too_long());
            }
        }
        if has_too_many_digits(&triple.z()) { Err(too_long()) } else { Ok(triple) }
    }

    /// The place of its primitive in Berggren's tree. It costs as much as Euclid's algorithm.
    pub fn tree_path(&self) -> TreePath {
        let (mut path, mut triple) = (TreePath::default(), self.primitive());
        while let Some(branch) = Branch::leading_to(&triple) {
            let (ancestor, steps) = branch.up(&triple);
            path.push(branch, steps);
            triple = ancestor;
        }
        path.runs.reverse();
        path
    }

    /// The parent of its primitive in Berggren's tree. The root, (3, 4, 5), has none.
    pub fn parent(&self) -> Option<Self> {
        let branch = Branch::leading_to(self)?;
        let (ancestor, steps) = branch.up(self);
        Some(branch.down(&ancestor, &(steps - 1u32)))
    }

    /// The children A, B and C of its primitive in Berggren's tree.
    pub fn children(&self) -> [Self; 3] {
        [Branch::A, Branch::B, Branch::C].map(|branch| branch.down(self, &BigUint::ONE))
    }
}

#[cfg(test)]
mod tests;
