//! The reading of a row that stands by itself, as the sides that someone types do.

use super::alone::{has_loose_triple, labelled, loose, written};
use super::tokeniser::numerals;
use crate::error::{ErrorKind, Result};
use crate::formats::read::row::Row;
use crate::math::triple::Triple;
use crate::remedy::Remedy;

/// The one triple in the row.
pub fn only_triple(row: &Row) -> Result<Triple> {
    let numerals = numerals(row);
    // No other triple can be passed over here, as no notice would say so.
    let written = written(&numerals).filter(|found| !has_loose_triple(&numerals, found));
    let mut found = labelled(&numerals, None).or(written).unwrap_or_else(|| loose(&numerals));
    let several = ErrorKind::Invalid.because("that is several triples");
    found.pop().filter(|_| found.is_empty()).ok_or(several.remedied_by(Remedy::ReadAsFile))?
}
