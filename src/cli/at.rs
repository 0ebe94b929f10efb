//! `plimpton at`.

use super::answer::{LookupOptions, fields_help};
use super::database::Database;
use super::exit::Outcome;
use super::options::{natural, word};
use crate::error::{ErrorKind, Result};
use crate::formats::write::cell::Cell;
use crate::math::address::Address;
use crate::math::triple::Triple;
use crate::question::of_euclid;

const EXAMPLES: &str = "\
Examples:
  plimpton at 1640.2            one triple
  plimpton at 1640              every triple with N = 1640
  plimpton at 1640 --fields x,y,z,path -o splits.md
  plimpton at --ordinal 5937    the 5937th triple in order of address
  plimpton at --euclid 81,40    the triple (81² − 40², 2·81·40, 81² + 40²)
  plimpton at --path ABA^5      seven steps down Berggren's tree";

/// Give the triple at an address N.n, or at an ordinal, Euclid's pair or a path
#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{EXAMPLES}", fields_help()), allow_negative_numbers = true)]
#[command(group = clap::ArgGroup::new("place").required(true))]
pub struct Arguments {
    /// N.n, or N alone. It is not a decimal: 1155.10 is not 1155.1
    #[arg(group = "place")]
    address: Option<String>,

    /// A position in order of address, counting from 1
    #[arg(long, value_name = "I", value_parser = word, group = "place")]
    ordinal: Option<u64>,

    /// Euclid's pair m,n, which gives the triple (m² − n², 2mn, m² + n²)
    #[arg(long, value_name = "M,N", num_args = 1..=2, group = "place")]
    euclid: Option<Vec<String>>,

    /// A place in Berggren's tree: letters A, B and C, with A^39 for 39 As in a row; root is (3, 4, 5)
    #[arg(long, value_name = "PATH", group = "place")]
    path: Option<String>,

    #[command(flatten)]
    options: LookupOptions,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let open = || self.options.open(database, Some(Cell::Ordinal));
        if let Some(triple) = self.named_triple()? {
            let answerer = open()?;
            return answerer.print_one(answerer.locate(&triple)?, None, None);
        }
        let text = self.address.as_deref().unwrap_or_default();
        let address = match (self.ordinal, natural(text)) {
            (Some(ordinal), _) => Address::from_ordinal(ordinal)?,
            (None, Ok(major)) if !text.contains('.') => {
                let (first, answerer) = (Address::new(major, 1u32)?, open()?);
                return answerer.print_all(&answerer.lookup.all_of(&first.major)?, None);
            }
            (None, Err(error)) if error.kind() == ErrorKind::Limit => return Err(error.into()),
            (None, _) => text.parse()?,
        };
        let answerer = open()?;
        answerer.print_one(answerer.lookup.at(&address)?, self.ordinal, None)
    }

    /// The triple that Euclid's pair or a path names.
    fn named_triple(&self) -> Result<Option<Triple>> {
        match (&self.euclid, &self.path) {
            (Some(words), _) => of_euclid(&words.join(" "), &self.options.clock()).map(Some),
            (_, Some(path)) => Triple::from_tree_path(&path.parse()?).map(Some),
            _ => Ok(None),
        }
    }
}
