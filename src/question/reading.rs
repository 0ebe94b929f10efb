//! Who asks a question, and what it turns out to be.

use super::sides::Shape;
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::math::address::Address;
use crate::math::field::Field;
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::query::request::Query;
use crate::remedy::Remedy;

/// Where a question is typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    /// In `where` and its like. A condition includes multiples, and one number is a mistake.
    Lookup,
    /// In the box of a page, which has a choice of multiples beside it for conditions. One number is N.
    SearchBox { multiples: bool },
    /// For a worksheet, whose choice of multiples holds for any question that does not make its own.
    Worksheet { multiples: bool },
}

#[derive(Clone, Copy)]
pub struct Asker {
    pub setting: Setting,
    /// Whether conditions and arithmetic are allowed. A public site may forbid them.
    pub may_calculate: bool,
}

impl Asker {
    pub const LOOKUP: Self = Self { setting: Setting::Lookup, may_calculate: true };
}

pub struct Reading {
    pub asked: Asked,
    /// How it was read, unless that is plain, as it is for three sides.
    pub paraphrase: Option<Paraphrase>,
    /// What else the asker must be told, such as a word that was passed over.
    pub notices: Vec<String>,
}

impl From<Asked> for Reading {
    fn from(asked: Asked) -> Self {
        Self { asked, paraphrase: None, notices: Vec::new() }
    }
}

impl Reading {
    /// The notices, and the scale of a triangle whose sides are not whole.
    pub fn all_notices(&self) -> Vec<String> {
        let remark = match &self.asked {
            Asked::Triple(shape) => shape.remark(),
            _ => None,
        };
        self.notices.iter().cloned().chain(remark).collect()
    }

    /// The one triple that answers it. It is an error if there are several, or none.
    pub fn record(&self, lookup: &Lookup) -> Result<Record> {
        match &self.asked {
            Asked::Triple(shape) => lookup.locate(&shape.triple),
            Asked::Address(address) => lookup.at(address),
            Asked::Search(search) => {
                only_match(search, self.paraphrase.as_ref().map_or("", |it| &it.words), lookup)
            }
            Asked::NoTriple(reason) => Err(reason.clone()),
        }
    }
}

fn only_match(search: &Search, words: &str, lookup: &Lookup) -> Result<Record> {
    let mut matches = lookup.find(&search.query(&lookup.clock())?.limit(2))?;
    match (matches.next().transpose()?, matches.next().transpose()?) {
        (Some(record), None) => Ok(record),
        (None, _) => {
            Err(ErrorKind::NotATriple.because(format!("that asks for {words}, and there are none")))
        }
        _ => {
            let cause = format!("that asks for {words}, and there are several");
            Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::AskForAll))
        }
    }
}

pub enum Asked {
    Triple(Shape),
    Address(Address),
    Search(Search),
    /// The question is clear, but no triple fits it, for this reason.
    NoTriple(Error),
}

pub struct Paraphrase {
    /// Like "the triples with hypotenuse 65, multiples included".
    pub words: String,
    /// The search that asks the same, unless none can.
    pub search: Option<Search>,
}

/// A request, as the text that `find` takes. So what is shown to the asker is just what is run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Search {
    pub condition: Option<String>,
    pub multiples: bool,
    pub order: SearchOrder,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SearchOrder {
    Papers,
    Hypotenuse,
    /// What `--sort` takes. No question gives this, but a page's options may.
    Keys(String),
    /// Nearest first to so many degrees.
    NearAngle(String),
}

impl Search {
    pub fn query(&self, clock: &Clock) -> Result<Query> {
        let mut query = Query::new().multiples(self.multiples);
        if let Some(text) = &self.condition {
            query = query.condition_by(text, clock)?;
        }
        match &self.order {
            SearchOrder::Papers => Ok(query),
            SearchOrder::Hypotenuse => Ok(query.sort(Field::Z)),
            SearchOrder::Keys(keys) => {
                query.sort_by_with(keys, clock).map_err(|error| error.within("sort: "))
            }
            SearchOrder::NearAngle(degrees) => query.near_angle_with(degrees, clock),
        }
    }

    /// The command that asks it. Text that parses has no quote, dollar or backslash to escape.
    pub fn command(&self) -> String {
        let mut command = "plimpton find".to_owned();
        if let Some(condition) = &self.condition {
            command += &format!(" \"{condition}\"");
        }
        if self.multiples {
            command += " --multiples";
        }
        match &self.order {
            SearchOrder::Papers => command,
            SearchOrder::Hypotenuse => command + " --sort z",
            SearchOrder::Keys(keys)
                if keys.chars().all(|it| it.is_ascii_alphanumeric() || it == '_') =>
            {
                format!("{command} --sort {keys}")
            }
            SearchOrder::Keys(keys) => format!("{command} --sort \"{keys}\""),
            SearchOrder::NearAngle(degrees) if degrees.parse::<f64>().is_ok() => {
                format!("{command} --near-angle {degrees}")
            }
            SearchOrder::NearAngle(degrees) => format!("{command} --near-angle \"{degrees}\""),
        }
    }

    /// The reading of this search, for the triples that are `described` as "with area 30" or the like.
    pub(super) fn reading(self, described: Option<String>) -> Reading {
        let mut words =
            if self.multiples { "the triples" } else { "the primitive triples" }.to_owned();
        if let Some(described) = described {
            words += &format!(" {described}");
        }
        if self.multiples {
            words += ", multiples included";
        }
        if let SearchOrder::NearAngle(degrees) = &self.order {
            words += &format!(", nearest first to an angle of {degrees}°");
        }
        let paraphrase = Some(Paraphrase { words, search: Some(self.clone()) });
        Reading { paraphrase, ..Asked::Search(self).into() }
    }
}
