//! One request at one site, and what its question and options mean together.

use super::request::{Key, Request};
use super::site::Site;
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::query::lookup::Lookup;
use crate::query::request::Query;
use crate::question;
use crate::question::reading::{Asked, Asker, Reading, Search, SearchOrder, Setting};
use crate::wording::{grouped, one_line, quoted, readable};

/// The characters of a search on a server, which have room for the longest address.
const LONGEST_TEXT: usize = 12_000;

pub struct Visit<'a> {
    pub request: Request,
    pub site: &'a Site,
    pub lookup: Lookup,
}

/// A search with the options of its request.
pub struct Inquiry {
    pub query: Query,
    /// The `find` command that asks the same.
    pub command: String,
    /// Says so if an option could not be used.
    pub notice: Option<String>,
}

impl Visit<'_> {
    pub fn clock(&self) -> Clock {
        self.lookup.clock()
    }

    /// The link to this request with one change.
    pub fn link_with(&self, key: Key, value: impl ToString) -> String {
        self.site.link(&self.request.with(key, value))
    }

    /// The question, with any bound on the hypotenuse made part of it.
    pub fn read(&self, setting: Setting) -> Result<Reading> {
        self.check()?;
        let asker = Asker { setting, may_calculate: self.site.may_calculate };
        let text = [self.request.question().to_owned()];
        let mut reading = question::read(&text, asker, &self.clock())?;
        if let (Some(bound), Asked::Search(search), Some(paraphrase)) =
            (self.request.number(Key::UpTo)?, &mut reading.asked, &mut reading.paraphrase)
        {
            search.condition = Some(match &search.condition {
                Some(condition) => format!("({condition}) and z <= {bound}"),
                None => format!("z <= {bound}"),
            });
            paraphrase.search = Some(search.clone());
            paraphrase.words += &format!(", with a hypotenuse up to {}", readable(bound));
        }
        Ok(reading)
    }

    /// Refuses a search that is too long, or a calculated order from one who may not calculate.
    fn check(&self) -> Result<()> {
        let sort = self.request.text(Key::Sort);
        let length = self.request.question().chars().count() + sort.chars().count();
        if self.site.server.is_some() && length > LONGEST_TEXT {
            let limit = grouped(LONGEST_TEXT);
            let cause = format!("a search is limited to {limit} characters; shorten it");
            return Err(ErrorKind::Limit.because(cause));
        }
        let is_name = !sort.starts_with(char::is_numeric)
            && sort.chars().all(|character| character.is_alphanumeric() || character == '_');
        if !is_name && !self.site.may_calculate {
            return Err(ErrorKind::Refused.because("a calculated order is not allowed here"));
        }
        Ok(())
    }

    /// The visitor's order comes before the question's own, unless that is by nearness.
    pub fn inquiry(&self, search: &Search) -> Result<Inquiry> {
        let (request, mut search, mut notice) = (&self.request, search.clone(), None);
        match (request.text(Key::Sort), &search.order) {
            ("", _) => {}
            (keys, SearchOrder::NearAngle(_)) => {
                let keys = quoted(keys);
                notice = Some(format!("the nearest come first, so the order {keys} is not used"));
            }
            (keys, _) => search.order = SearchOrder::Keys(one_line(keys, usize::MAX)),
        }
        let (mut query, mut command) = (search.query(&self.clock())?, search.command());
        if request.flag(Key::Reverse) {
            query = query.reverse(true);
            command += " --reverse";
        }
        if let Some(size) = request.word(Key::Sample)? {
            let seed = request.seed()?;
            query = query.sample(size, seed);
            command += &format!(" --sample {size} --seed {seed}");
        }
        Ok(Inquiry { query, command, notice })
    }

    /// What a page says of its question, whatever the answer.
    pub fn notices(&self, reading: &Reading) -> Vec<String> {
        reading.all_notices().into_iter().chain(self.request.notices()).collect()
    }
}

/// How the question was read, as a heading.
pub fn heading(reading: &Reading) -> String {
    capitalised(reading.paraphrase.as_ref().map_or("", |paraphrase| &paraphrase.words))
}

pub fn capitalised(words: &str) -> String {
    let mut characters = words.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
