//! Printing a single answer, and the notices that go with any.

use std::io;

use super::exit::{Exit, Outcome, notice};
use super::output::stdout;
use super::remedy::worded;
use crate::formats::write::card::write_card;
use crate::formats::write::records::{Layout, RecordFormat, RecordWriter};
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::store::catalogue::Catalogue;

/// Says why a record has no address, if it has none.
pub fn note_missing_address(line: Option<u64>, record: &Record) {
    if let Err(reason) = &record.minor {
        let prefix = line.map_or(String::new(), |line| format!("line {line}: "));
        notice(format_args!("{prefix}n, and so the address, is unknown: {}", worded(reason)));
    }
}

/// Says so if the lookup met a bad row in the catalogue.
pub fn note_catalogue_fault(lookup: &Lookup) {
    if let Some(fault) = lookup.catalogue_fault() {
        notice(format_args!(
            "the answer comes from the formulas and is right, but {}",
            worded(fault)
        ));
    }
}

/// The ordinal at an address, or a notice that it is past the limit.
pub fn ordinal_or_notice(record: &Record) -> Option<u64> {
    let ordinal = record.address().ok()?.ordinal();
    ordinal.map_err(|reason| notice(format_args!("the ordinal is unknown: {reason}"))).ok()
}

/// Prints the answer of a single `where` or `at`.
pub fn print_one(
    record: &Record,
    ordinal: Option<u64>,
    lookup: &Lookup,
    format: RecordFormat,
) -> Outcome {
    let catalogue = lookup.opened()?;
    let ordinal = ordinal.or_else(|| ordinal_or_notice(record));
    if format == RecordFormat::Text {
        write_card(&mut io::stdout(), record, ordinal, catalogue.map(Catalogue::path))?;
    } else {
        let mut writer = RecordWriter::new(
            stdout(),
            format,
            Layout { tag: Some("ordinal"), ..Layout::default() },
        );
        writer.write(record, ordinal)?;
        writer.finish()?;
    }
    note_missing_address(None, record);
    note_catalogue_fault(lookup);
    Ok(Exit::Answered)
}
