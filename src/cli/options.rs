//! The options and values that several commands take.

use std::sync::Arc;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::database::Database;
use super::progress::{Bar, Interrupt};
use crate::condition;
use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::typed;
use crate::formats::read::constants::worked_out;
use crate::limits;
use crate::math::factor::Factoriser;
use crate::math::number::parse_seconds;
use crate::query::asked::Source;
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::store::identity;

#[derive(clap::Args)]
pub struct Timeout {
    /// Seconds allowed for factoring numbers above 2^64
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = parse_seconds, display_order = 99)]
    pub timeout: Duration,
}

impl Timeout {
    /// The lookup with this timeout, showing long factoring on a terminal.
    fn applied_to(&self, lookup: Lookup) -> Lookup {
        let bar = Bar::new("factoring, until the timeout");
        lookup.timeout(self.timeout).observed(Arc::new(bar.observer(Interrupt::default())))
    }
}

/// Where answers come from, and how long they may take.
#[derive(clap::Args)]
pub struct SearchOptions {
    #[command(flatten)]
    source: SourceOption,

    #[command(flatten)]
    timeout: Timeout,
}

impl SearchOptions {
    pub fn lookup(&self, database: &Database) -> Result<Lookup> {
        Ok(self.timeout.applied_to(self.source.lookup(database)?))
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

#[derive(clap::Args)]
pub struct SourceOption {
    /// auto: always complete; catalogue: stored rows only; formulas: never the stored rows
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
    /// Three sides in any order, or an address N.n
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
        if database.is_named {
            identity::check(database.path())?;
        }
        let lookup = self.timeout.applied_to(Lookup::new());
        let mut record = match &self.words[..] {
            [word] if !word.trim().contains([',', ' ', ';', '=', ':', '-']) => {
                lookup.at(&word.parse()?)?
            }
            words => {
                lookup.locate(&typed::triple(&worked_out(words, &mut lookup.factoriser())?)?)?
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
    condition::natural(text, &mut Factoriser::new(limits::TIMEOUT))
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
