//! Printing a single answer, and the notices that go with any.

use super::exit::{Exit, Outcome};
use super::remedy::worded;
use super::terminal::{notice, stdout};
use crate::error::ErrorKind;
use crate::formats::write::card::write_card;
use crate::formats::write::records::{Layout, RecordFormat};
use crate::formats::write::sink::Sink;
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::store::catalogue::Catalogue;

/// Why a record has no address, if it has none.
pub fn why_no_address(record: &Record) -> Option<String> {
    let reason = record.minor.as_ref().err()?;
    Some(format!("n, and so the address, is unknown: {}", worded(reason)))
}

/// Says so if the lookup met a bad row in the catalogue, or found it locked.
pub fn note_catalogue_fault(lookup: &Lookup) {
    match lookup.catalogue_fault().map(|fault| (fault.kind(), worded(fault))) {
        Some((ErrorKind::Busy, fault)) => notice(fault),
        Some((_, fault)) => {
            notice(format_args!("the answer comes from the formulas and is right, but {fault}"));
        }
        None => {}
    }
}

/// Prints records, each with its value for the layout's tag.
pub fn print_records<'a>(
    records: impl IntoIterator<Item = (&'a Record, Option<u64>)>,
    layout: &Layout,
    format: RecordFormat,
) -> Outcome<()> {
    let table = format.table(layout);
    let piece = table.piece(records.into_iter().map(|(record, tag)| (record.row(), tag)));
    let mut sink = Sink::new(stdout(), &table.syntax);
    let written = sink.write(&piece);
    Ok(sink.finish(written).map(drop)?)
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
    let catalogue = lookup.stored.opened()?;
    let ordinal = ordinal.or_else(|| ordinal_or_notice(record));
    if format == RecordFormat::Text {
        write_card(&mut stdout(), record, ordinal, catalogue.map(Catalogue::path))?;
    } else {
        print_records(
            [(record, ordinal)],
            &Layout { tag: Some("ordinal"), ..Layout::default() },
            format,
        )?;
    }
    why_no_address(record).iter().for_each(notice);
    note_catalogue_fault(lookup);
    Ok(Exit::Answered)
}
