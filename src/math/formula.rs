//! The formula of a field in t and l, written once for every kind of number.

use super::form::Form;
use super::int::Int;

/// The value of a field for the primitive (t, l).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formula {
    One,
    T,
    L,
    /// n, which has no formula. It gives its least value, 1.
    Rank,
    Form(Form),
    Product(Form, Form),
    Lesser(Form, Form),
    Greater(Form, Form),
    /// The greater less the lesser.
    Distance(Form, Form),
}

/// What a formula needs of its numbers. Those of [`Int`] saturate. Signed words do not, which
/// halves the time, so their user first makes sure that [`Formula::bound`] fits.
pub trait Arithmetic: Clone + Ord {
    fn small(number: u8) -> Self;
    fn sum(&self, other: &Self) -> Self;
    fn product(&self, other: &Self) -> Self;
    fn distance(self, other: Self) -> Self;
}

impl Formula {
    #[inline(always)]
    pub fn at<N: Arithmetic>(self, t: &N, l: &N) -> N {
        // This is inlined in many places, so it has the code of a form only twice.
        let (first, second) = match self {
            Self::One | Self::Rank => return N::small(1),
            Self::T => return t.clone(),
            Self::L => return l.clone(),
            Self::Form(form) => (form, None),
            Self::Product(a, b)
            | Self::Lesser(a, b)
            | Self::Greater(a, b)
            | Self::Distance(a, b) => (a, Some(b)),
        };
        let first = form_at(first, t, l);
        let Some(second) = second else { return first };
        let second = form_at(second, t, l);
        match self {
            Self::Product(..) => first.product(&second),
            Self::Lesser(..) => first.min(second),
            Self::Greater(..) => first.max(second),
            _ => first.distance(second),
        }
    }

    /// A formula that never falls as t or l grows, and that no step of this one exceeds.
    pub fn bound(self) -> Self {
        match self {
            Self::Lesser(a, b) | Self::Distance(a, b) => Self::Greater(a, b),
            Self::One | Self::T | Self::L | Self::Rank => self,
            Self::Form(_) | Self::Product(..) | Self::Greater(..) => self,
        }
    }

    /// Whether it depends on t, and whether on l.
    pub fn variables(self) -> [bool; 2] {
        match self {
            Self::One => [false, false],
            Self::T => [true, false],
            Self::L => [false, true],
            Self::Form(form) => {
                let [a, b, c] = form.coefficients();
                [a + b > 0, b + c > 0]
            }
            _ => [true, true],
        }
    }
}

/// a·t² + b·t·l + c·l², with as few products as its coefficients allow.
#[inline(always)]
fn form_at<N: Arithmetic>(form: Form, t: &N, l: &N) -> N {
    match form.coefficients() {
        [0, 0, c] => l.product(&multiple(c, l)),
        [a, 0, 0] => t.product(&multiple(a, t)),
        [0, b, 0] => l.product(&multiple(b, t)),
        [0, b, c] => l.product(&multiple(b, t).sum(&multiple(c, l))),
        [a, b, 0] => t.product(&multiple(a, t).sum(&multiple(b, l))),
        [a, b, c] => {
            t.product(&multiple(a, t).sum(&multiple(b, l))).sum(&l.product(&multiple(c, l)))
        }
    }
}

#[inline(always)]
fn multiple<N: Arithmetic>(coefficient: u8, number: &N) -> N {
    match coefficient {
        1 => number.clone(),
        2 => number.sum(number),
        _ => number.product(&N::small(coefficient)),
    }
}

impl<I: Int> Arithmetic for I {
    #[inline(always)]
    fn small(number: u8) -> Self {
        u64::from(number).into()
    }

    #[inline(always)]
    fn sum(&self, other: &Self) -> Self {
        self.plus(other)
    }

    #[inline(always)]
    fn product(&self, other: &Self) -> Self {
        self.times(other)
    }

    /// It saturates if either number has.
    #[inline(always)]
    fn distance(self, other: Self) -> Self {
        let (smaller, larger) = if self < other { (self, other) } else { (other, self) };
        if larger.is_exact() { larger.minus(&smaller) } else { larger }
    }
}

macro_rules! signed_word {
    ($word:ty) => {
        impl Arithmetic for $word {
            #[inline(always)]
            fn small(number: u8) -> Self {
                number.into()
            }

            #[inline(always)]
            fn sum(&self, other: &Self) -> Self {
                self + other
            }

            #[inline(always)]
            fn product(&self, other: &Self) -> Self {
                self * other
            }

            #[inline(always)]
            fn distance(self, other: Self) -> Self {
                (self - other).abs()
            }
        }
    };
}

signed_word!(i64);
signed_word!(i128);
