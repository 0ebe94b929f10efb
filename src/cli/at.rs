//! `plimpton at`.

use super::answer::{note_catalogue_fault, ordinal_or_notice, print_one};
use super::exit::{Exit, Outcome};
use super::options::{Database, LookupOptions, word};
use super::output;
use crate::error::ErrorKind;
use crate::formats::write::records::{Layout, RecordFormat, RecordWriter};
use crate::math::address::Address;
use crate::math::number::parse_number;
use crate::query::lookup::Lookup;

const EXAMPLES: &str = "\
Examples:
  plimpton at 1640.2            one triple
  plimpton at 1640              every triple with N = 1640
  plimpton at --ordinal 5937    the 5937th triple in the paper's order";

/// Give the triple at an address, all the triples of one N, or the i-th of the whole order
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// N.n, or N alone. It is not a decimal: 1155.10 is not 1155.1
    #[arg(required_unless_present = "ordinal", conflicts_with = "ordinal")]
    address: Option<String>,

    /// A position in the paper's order, counting from 1
    #[arg(long, value_name = "I", value_parser = word)]
    ordinal: Option<u64>,

    #[command(flatten)]
    options: LookupOptions,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let (text, format) = (self.address.unwrap_or_default(), self.options.format);
        let address = match (self.ordinal, parse_number(&text)) {
            (Some(ordinal), _) => Address::from_ordinal(ordinal)?,
            (None, Ok(major)) if !text.contains('.') => {
                return print_all(
                    &Address::new(major, 1u32)?,
                    &self.options.lookup(database)?,
                    format,
                );
            }
            (None, Err(error)) if error.kind() == ErrorKind::Limit => return Err(error.into()),
            (None, _) => text.parse()?,
        };
        let lookup = self.options.lookup(database)?;
        print_one(&lookup.at(&address)?, self.ordinal, &lookup, format)
    }
}

/// Prints every triple of one N, given its first address.
fn print_all(first: &Address, lookup: &Lookup, format: RecordFormat) -> Outcome {
    let records = lookup.all_of(&first.major)?;
    let first_ordinal = records.first().and_then(ordinal_or_notice);
    let layout = Layout {
        tag: Some("ordinal"),
        has_catalogue: lookup.opened()?.is_some(),
        ..Layout::default()
    };
    let mut writer = RecordWriter::new(output::stdout(), format, layout);
    for (offset, record) in (0..).zip(records) {
        writer.write(&record, first_ordinal.map(|ordinal| ordinal + offset))?;
    }
    writer.finish()?;
    note_catalogue_fault(lookup);
    Ok(Exit::Answered)
}
