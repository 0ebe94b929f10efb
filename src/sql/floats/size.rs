//! What is known of a value's size, and which work on it SQLite may get wrong.

use crate::limits::EXACT_FLOATS;
use crate::math::number::is_digits;

/// From here on, SQLite has no integer at all.
const INTEGERS: f64 = (1u64 << 63) as f64;

/// The letters by which SQLite names the affinities that make numbers of text.
const NUMERIC: u8 = b'C';
const REAL: u8 = b'E';

/// Functions that take their arguments as text, or do not look at them.
const TEXTUAL: &str = "length octet_length typeof quote hex count group_concat string_agg concat \
    concat_ws substr substring instr replace like glob trim ltrim rtrim lower upper json_array \
    json_object json_group_array json_group_object";

/// Functions that give one of their arguments, by its place alone.
const CARRYING: &str = "first_value last_value nth_value lag lead";

#[derive(Clone, Copy, Debug)]
pub enum Work {
    Computed,
    Compared,
    Sorted,
    Converted,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    /// A bound on the magnitude of a value that SQLite holds as a number.
    number: f64,
    may_be_real: bool,
    /// The fewest and the most digits of a number that stands as text. None is the fewest of a
    /// negative one or a fraction.
    digits: Option<(u64, u64)>,
}

impl Size {
    pub fn integer(value: f64) -> Self {
        // The nearest float to a large integer is 2^63 itself.
        Self { number: value.abs().min(INTEGERS.next_down()), ..Self::default() }
    }

    pub fn real(value: f64) -> Self {
        Self { number: value.abs(), may_be_real: true, digits: None }
    }

    pub fn handed((integer, digits): (u64, Option<(u64, u64)>)) -> Self {
        Self { digits, ..Self::integer(integer as f64) }
    }

    /// A literal, which SQLite may take for the number that it spells.
    pub fn text(text: &str) -> Self {
        match (text.trim().parse::<i64>(), text.trim().parse::<f64>()) {
            (Ok(integer), _) => Self::integer(integer as f64),
            (_, Ok(real)) if real.abs() >= INTEGERS && text.contains(char::is_numeric) => {
                let length = text.len() as u64;
                let digits = Some((if is_digits(text) { length } else { 0 }, length));
                Self { digits, ..Self::default() }
            }
            (_, Ok(real)) if real.is_finite() => Self::real(real),
            _ => Self::default(),
        }
    }

    pub fn most(self) -> f64 {
        if self.digits.is_some() { f64::INFINITY } else { self.number }
    }

    /// A value that may be either.
    pub fn or(self, other: Self) -> Self {
        let digits = self.digits.into_iter().chain(other.digits);
        Self {
            number: self.number.max(other.number),
            may_be_real: self.may_be_real || other.may_be_real,
            digits: digits.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
        }
    }

    fn exact(self) -> Result<Self, Work> {
        let limit = if self.may_be_real { EXACT_FLOATS } else { INTEGERS.next_down() };
        if self.most() < limit { Ok(self) } else { Err(Work::Computed) }
    }

    /// The result of an operator, by its opcode.
    pub fn combined(self, opcode: &str, other: Self) -> Result<Self, Work> {
        let (both, a, b) = (self.or(other), self.number, other.number);
        // A quotient of two integers is an integer, and no larger than the first.
        if opcode == "Divide" && !both.may_be_real && both.digits.is_none() {
            return Ok(self);
        }
        Self { number: a, ..both }.exact()?;
        let number = match opcode {
            "Add" | "Subtract" | "BitOr" => a + b,
            "Multiply" => a * b,
            "Divide" if b > 0.0 && b < 1.0 => a / b,
            "Remainder" => both.exact().map(|_| a.min(b))?,
            "ShiftLeft" => a * b.min(64.0).exp2(),
            _ => a,
        };
        Self { number, ..both }.exact()
    }

    /// A large number is rightly found to be above a small one, even as text.
    pub fn compared(self, other: Self) -> Result<Self, Work> {
        let both = self.or(other);
        let are_close = self.most().min(other.most()) >= EXACT_FLOATS && both.most() >= INTEGERS;
        let is_no_natural = both.digits.is_some_and(|(fewest, _)| fewest == 0);
        if are_close || is_no_natural { Err(Work::Compared) } else { Ok(both) }
    }

    /// Equal digits are equal numbers, as long as nothing makes a float of either.
    pub fn matched(self, other: Self, affinity: u8) -> Result<Self, Work> {
        let both = self.or(other);
        if affinity < NUMERIC && !both.may_be_real { Ok(both) } else { self.compared(other) }
    }

    /// Text sorts after every number, and rightly among text of its own length.
    pub fn sorted(self) -> Result<Self, Work> {
        match self.digits {
            Some((fewest, most)) if fewest != most || self.number >= INTEGERS => Err(Work::Sorted),
            _ => Ok(self),
        }
    }

    /// The value under an affinity.
    pub fn stored(self, affinity: u8) -> Result<Self, Work> {
        let is_rounded = affinity == REAL && self.number >= EXACT_FLOATS;
        match is_rounded || affinity >= NUMERIC && self.digits.is_some() {
            true => Err(Work::Converted),
            false => Ok(Self { may_be_real: self.may_be_real || affinity == REAL, ..self }),
        }
    }

    pub fn cast(self, affinity: u8) -> Result<Self, Work> {
        if affinity >= NUMERIC && self.number >= INTEGERS {
            Err(Work::Converted)
        } else {
            self.stored(affinity)
        }
    }

    /// The result of one of SQLite's own functions. An aggregate sees at most so many rows.
    pub fn of_call(name: &str, arguments: &[Self], rows: f64) -> Result<Self, Work> {
        let any = arguments.iter().fold(Self::default(), |any, size| any.or(*size));
        let as_real = Self { may_be_real: true, ..any };
        let is_among = |names: &str| names.split(' ').any(|known| known == name);
        match (name, arguments) {
            ("count", _) => Ok(Self::integer(rows)),
            _ if is_among(TEXTUAL) => Ok(Self::default()),
            _ if is_among(CARRYING) => Ok(any),
            ("min" | "max" | "nullif", _) => any.sorted(),
            ("abs" | "sign" | "ceil" | "ceiling" | "floor" | "trunc" | "printf" | "format", _) => {
                any.exact()
            }
            // A sum of integers that overflows is an error.
            ("sum", _) if !any.may_be_real => any.exact().map(|_| Self::integer(any.number * rows)),
            ("sum" | "total", _) => Self { number: any.number * rows, ..as_real }.exact(),
            ("pow" | "power", [base, exponent]) => {
                as_real.exact().and_then(|_| Self::real(base.number.powf(exponent.number)).exact())
            }
            ("sqrt", _) => as_real.exact().map(|_| Self::real(any.number.sqrt())),
            _ => as_real.exact(),
        }
    }
}
