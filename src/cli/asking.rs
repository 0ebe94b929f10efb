//! What the commands that take a question say of how it was read.

use super::terminal::{notice, say};
use crate::question::reading::Reading;

/// Says how the question was read. `more_flags` are those that the command adds to its search.
pub fn tell(reading: &Reading, more_flags: &str) {
    if let Some(paraphrase) = &reading.paraphrase {
        say(format_args!("read as: {}", paraphrase.words));
        if let Some(search) = &paraphrase.search {
            say(format_args!("same as: {}{more_flags}", search.command()));
        }
    }
    reading.notices.iter().for_each(notice);
}
