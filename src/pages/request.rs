//! What an address asks, as in `q=hypotenuse+65&sort=z`. Values stay text until they are needed, so
//! that a page can always show them back.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::error::{ErrorKind, Result};
use crate::math::number::{is_digits, parse_number};
use crate::named::{Entry, Named};
use crate::wording::quoted;

/// The digits of the number of triples that come before a page.
const LONGEST_START: usize = 100;

/// Datasette's own flags take the first three for no.
const FLAG_IS_OFF: [&str; 5] = ["0", "off", "false", "no", ""];

/// An example is a button of the form, so that it keeps the options. Its text replaces the box's.
const EXAMPLE: &str = "example";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Question,
    Sort,
    Reverse,
    Multiples,
    UpTo,
    Sample,
    Seed,
    Start,
    Show,
    View,
    Figure,
    K,
    Problems,
    Find,
}

impl Named for Key {
    const NOUN: &str = "option";
    #[rustfmt::skip]
    const ALL: &[Entry<Self>] = &[
        Entry { name: "q", value: Self::Question, about: "the question" },
        Entry { name: "sort", value: Self::Sort, about: "the order" },
        Entry { name: "reverse", value: Self::Reverse, about: "the opposite order" },
        Entry { name: "multiples", value: Self::Multiples, about: "whether a condition includes multiples" },
        Entry { name: "upto", value: Self::UpTo, about: "the largest hypotenuse" },
        Entry { name: "sample", value: Self::Sample, about: "the size of the sample" },
        Entry { name: "seed", value: Self::Seed, about: "the seed" },
        Entry { name: "start", value: Self::Start, about: "the triples to skip" },
        Entry { name: "show", value: Self::Show, about: "what to show" },
        Entry { name: "view", value: Self::View, about: "the plot" },
        Entry { name: "figure", value: Self::Figure, about: "the gnomon figure" },
        Entry { name: "k", value: Self::K, about: "the multiplier" },
        Entry { name: "problems", value: Self::Problems, about: "the number of problems" },
        Entry { name: "find", value: Self::Find, about: "the side to find" },
    ];
}

/// What the page of a search shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Show {
    Table,
    Count,
    Plot,
    Worksheet,
}

impl Named for Show {
    const NOUN: &str = "page";
    #[rustfmt::skip]
    const ALL: &[Entry<Self>] = &[
        Entry { name: "table", value: Self::Table, about: "Some of the triples" },
        Entry { name: "count", value: Self::Count, about: "The same, with a count however long it takes" },
        Entry { name: "plot", value: Self::Plot, about: "A plot of them all" },
        Entry { name: "worksheet", value: Self::Worksheet, about: "A worksheet that is drawn from them" },
    ];
}

#[derive(Clone, Default)]
pub struct Request {
    /// None is empty.
    values: BTreeMap<Key, String>,
    /// The names in the address that mean nothing here.
    pub unknown: Vec<String>,
}

impl Request {
    /// Of two values for one name, the first counts.
    pub fn parse(query: &str) -> Self {
        let mut request = Self::default();
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            match Key::named(&name) {
                Ok(key) if request.text(key).is_empty() => request = request.with(key, value),
                Ok(_) => {}
                Err(_) if name == EXAMPLE => request = request.with(Key::Question, value),
                // Datasette's own start so.
                Err(_) if name.starts_with('_') => {}
                Err(_) => request.unknown.push(name.into_owned()),
            }
        }
        request
    }

    /// The query of its address.
    pub fn query(&self) -> String {
        let pairs = self.values.iter().map(|(key, value)| (key.name(), value));
        form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
    }

    pub fn with(&self, key: Key, value: impl ToString) -> Self {
        let mut changed = self.clone();
        match value.to_string().trim() {
            "" => changed.values.remove(&key),
            value => changed.values.insert(key, value.to_owned()),
        };
        changed
    }

    pub fn without(&self, key: Key) -> Self {
        self.with(key, "")
    }

    pub fn only(&self, keys: &[Key]) -> Self {
        let mut kept = self.clone();
        kept.values.retain(|key, _| keys.contains(key));
        kept
    }

    pub fn text(&self, key: Key) -> &str {
        self.values.get(&key).map_or("", String::as_str)
    }

    pub fn question(&self) -> &str {
        self.text(Key::Question)
    }

    pub fn flag(&self, key: Key) -> bool {
        !FLAG_IS_OFF.iter().any(|off| off.eq_ignore_ascii_case(self.text(key)))
    }

    /// A plain number like `1000` or `10^6`, which anyone may type.
    pub fn number(&self, key: Key) -> Result<Option<BigUint>> {
        let number = self.values.get(&key).map(|text| parse_number(text)).transpose();
        number.map_err(|error| error.within(format_args!("{}: ", key.about())))
    }

    /// The same, which has to fit a machine word.
    pub fn word(&self, key: Key) -> Result<Option<u64>> {
        let too_large =
            || ErrorKind::Limit.because(format!("{} is past the limit of 2^64 − 1", key.about()));
        self.number(key)?.map(|number| number.to_u64().ok_or_else(too_large)).transpose()
    }

    pub fn choice<T: Named>(&self, key: Key, usual: T) -> Result<T> {
        self.values.get(&key).map_or(Ok(usual), |name| T::named(name))
    }

    pub fn show(&self) -> Result<Show> {
        self.choice(Key::Show, Show::Table)
    }

    /// An address gives the same page every time, so there is always a seed.
    pub fn seed(&self) -> Result<u64> {
        Ok(self.word(Key::Seed)?.unwrap_or(1))
    }

    /// How many triples come before those asked for.
    pub fn start(&self) -> Result<BigUint> {
        let text = self.text(Key::Start);
        if !text.is_empty() && (!is_digits(text) || text.len() > LONGEST_START) {
            let cause = format!("start is a whole number of at most {LONGEST_START} digits");
            return Err(ErrorKind::Invalid.because(cause));
        }
        Ok(self.number(Key::Start)?.unwrap_or_default())
    }

    pub fn starting_at(&self, start: BigUint) -> Self {
        if start == BigUint::ZERO { self.without(Key::Start) } else { self.with(Key::Start, start) }
    }

    /// One for each name that was passed over.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        let notice = |name: &String| {
            format!("{} in this page's address is no option, and was passed over", quoted(name))
        };
        self.unknown.iter().map(notice)
    }
}
