//! The options and values that several commands take.

use std::cell::OnceCell;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::asking::tell;
use super::database::Database;
use super::progress;
use super::terminal::notice;
use crate::clock::Clock;
use crate::condition;
use crate::error::{ErrorKind, Result};
use crate::math::number::parse_seconds;
use crate::named::Named;
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::query::request::Source;
use crate::question;
use crate::question::reading::{Asked, Asker};
use crate::remedy::Remedy;

#[derive(clap::Args)]
pub struct Timeout {
    /// The seconds allowed for factoring and other work on one triple's numbers above 2^64, and for
    /// a search to go on with no match (longer if it is expected to end within ten minutes). It
    /// never ends a list that keeps finding triples
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = parse_seconds, display_order = 99)]
    pub timeout: Duration,

    #[arg(skip)]
    clock: OnceCell<Clock>,
}

impl Timeout {
    /// The command's one clock.
    pub fn clock(&self) -> Clock {
        self.clock.get_or_init(|| progress::clock(self.timeout)).clone()
    }
}

/// Where answers come from, and how long they may take.
#[derive(clap::Args)]
pub struct SearchOptions {
    #[command(flatten)]
    source: SourceOption,

    #[command(flatten)]
    pub timeout: Timeout,
}

impl SearchOptions {
    pub fn lookup(&self, database: &Database) -> Result<Lookup> {
        Ok(self.source.lookup(database)?.timed_by(self.timeout.clock()))
    }
}

/// One of these values, each by its name or by one of the aliases after that.
pub fn choice<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = (&'static [&'static str], T)>,
) -> impl TypedValueParser<Value = T> {
    let values = Vec::from_iter(values);
    let names = values.iter().map(|(names, _)| PossibleValue::new(names[0]).aliases(&names[1..]));
    PossibleValuesParser::new(names).try_map(move |name| {
        let chosen = values.iter().find(|(names, _)| names.contains(&name.as_str()));
        chosen.map(|(_, value)| *value).ok_or("there is no such value")
    })
}

/// One of the values of a type, each with its line of help.
pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let values = T::ALL.iter().map(|entry| PossibleValue::new(entry.name).help(entry.about));
    PossibleValuesParser::new(values).try_map(|name| T::named(&name))
}

#[derive(clap::Args)]
pub struct SourceOption {
    /// Where the triples come from: `auto` works them all out and checks those that are stored, `formulas` reads no stored row, and `catalogue` gives only the stored ones
    #[arg(long, value_parser = choice(SOURCES), default_value = "auto", display_order = 98)]
    pub source: Source,
}

const SOURCES: [(&[&str], Source); 3] = [
    (&["auto"], Source::Auto),
    (&["catalogue", "catalog"], Source::Catalogue),
    (&["formulas"], Source::Formulas),
];

impl SourceOption {
    /// Lookups from this source, with the catalogue if there is one.
    pub fn lookup(&self, database: &Database) -> Result<Lookup> {
        let mut lookup = Lookup::new().source(self.source);
        if let Some(catalogue) = database.open(self.source)? {
            lookup = lookup.catalogue(catalogue);
        }
        lookup.stored.opened()?;
        Ok(lookup)
    }
}

/// The triple that `explain` or `draw` is about.
#[derive(clap::Args)]
pub struct Subject {
    /// Three sides in any order, two of them, or an address N.n
    #[arg(value_name = "TRIPLE|ADDRESS", required = true, allow_negative_numbers = true)]
    words: Vec<String>,

    /// Multiply every side by K
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    scale: Option<BigUint>,

    #[command(flatten)]
    timeout: Timeout,
}

impl Subject {
    /// The record, and the lookup that found it. These commands read no stored rows.
    pub fn resolve(&self, database: &Database) -> Result<(Record, Lookup)> {
        database.check_if_named()?;
        let lookup = Lookup::new().timed_by(self.timeout.clock());
        let reading = question::read(&self.words, Asker::LOOKUP, &lookup.clock())?;
        tell(&reading, "");
        let mut record = match reading.asked {
            Asked::Triple(shape) => {
                shape.remark().iter().for_each(notice);
                lookup.locate(&shape.triple)?
            }
            Asked::Address(address) => lookup.at(&address)?,
            Asked::NoTriple(reason) => return Err(reason),
            Asked::Search(_) => {
                let cause = "that may be many triples, and this command takes one";
                return Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::AskForAll));
            }
        };
        record.triple = record.triple.scaled(self.scale.clone().unwrap_or(BigUint::ONE))?;
        Ok((record, lookup))
    }
}

/// Text or JSON.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
}

/// A number, or a constant like `2^128+1`.
pub fn natural(text: &str) -> Result<BigUint> {
    condition::natural(text, &Clock::default())
}

pub fn positive(text: &str) -> Result<BigUint> {
    let number = natural(text)?;
    if number.is_zero() {
        return Err(ErrorKind::Invalid.because("it counts from 1; give 1 or more"));
    }
    Ok(number)
}

/// A number that has to fit a machine word.
pub fn exact_word(text: &str) -> Result<u64> {
    let too_large = || ErrorKind::Limit.because("that is past the limit of 2^64 − 1");
    natural(text)?.to_u64().ok_or_else(too_large)
}

/// A number as a machine word. A larger one becomes the largest, which is past every limit.
pub fn word(text: &str) -> Result<u64> {
    Ok(natural(text)?.to_u64().unwrap_or(u64::MAX))
}
