//! Choices that are made by name, like a figure, and that every interface offers alike.
//!
//! clap's `ValueEnum` does this for a command line only, and strum has no line of help.

use crate::error::{ErrorKind, Result};
use crate::wording::{listed, quoted};

pub struct Entry<T> {
    pub name: &'static str,
    pub value: T,
    /// A line of help.
    pub about: &'static str,
}

pub trait Named: Copy + PartialEq + 'static {
    /// What one is called in a message.
    const NOUN: &'static str;
    const ALL: &'static [Entry<Self>];

    fn entry(self) -> Option<&'static Entry<Self>> {
        Self::ALL.iter().find(|entry| entry.value == self)
    }

    fn name(self) -> &'static str {
        self.entry().map_or("", |entry| entry.name)
    }

    fn about(self) -> &'static str {
        self.entry().map_or("", |entry| entry.about)
    }

    /// The one with this name, in any letter case.
    fn named(name: &str) -> Result<Self> {
        let entry = Self::ALL.iter().find(|entry| entry.name.eq_ignore_ascii_case(name));
        entry.map(|entry| entry.value).ok_or_else(|| {
            let (noun, known) = (Self::NOUN, listed(Self::ALL.iter().map(|entry| entry.name)));
            let cause = format!("there is no {noun} {}; give one of {known}", quoted(name));
            ErrorKind::Invalid.because(cause)
        })
    }
}
