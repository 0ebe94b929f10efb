//! What `query` sees of `store` in WebAssembly, where there is no SQLite and no file.
//!
//! No catalogue can be opened there, so these types have no values. The compiler thus proves that
//! every `Option<Snapshot>` is `None`, and `query` needs no second version.

pub mod catalogue {
    use std::ops::RangeInclusive;
    use std::path::Path;
    use std::time::Duration;

    use super::coverage::Coverage;
    use super::read::Scan;
    use crate::error::Result;
    use crate::math::row::{Column, Row};

    #[derive(Debug)]
    pub enum Catalogue {}

    pub enum State {}

    #[derive(Clone, Copy)]
    pub struct Snapshot<'a> {
        pub catalogue: &'a Catalogue,
        pub state: &'a State,
    }

    pub struct Reading<'a>(Snapshot<'a>);

    impl Catalogue {
        pub fn path(&self) -> &Path {
            match *self {}
        }

        pub fn read(&self, _wait: Duration) -> Result<Reading<'_>> {
            match *self {}
        }
    }

    impl State {
        pub fn coverage(&self) -> &Coverage {
            match *self {}
        }

        pub fn indexes(&self) -> &[Column] {
            match *self {}
        }

        pub fn doubt(&self) -> Option<&'static str> {
            match *self {}
        }
    }

    impl<'a> Snapshot<'a> {
        pub fn confirm_range(self, _majors: RangeInclusive<u64>) -> Result<()> {
            match *self.catalogue {}
        }

        pub fn scan(self, _column: Column, _values: RangeInclusive<u64>) -> Scan<'a> {
            match *self.catalogue {}
        }
    }

    impl<'a> Reading<'a> {
        pub fn snapshot(&self) -> Snapshot<'a> {
            self.0
        }

        pub fn confirm(&self, _row: &Row) -> Result<()> {
            match *self.0.catalogue {}
        }
    }
}

pub mod connection {
    use std::path::Path;
    use std::time::Duration;

    use crate::error::{Error, ErrorKind};

    pub const BRIEF_WAIT: Duration = Duration::ZERO;
    pub const BUSY_WAIT: Duration = Duration::ZERO;

    pub fn locked(path: &Path) -> Error {
        ErrorKind::Busy.because(format!("{} is locked", path.display()))
    }
}

pub mod coverage {
    use std::ops::RangeInclusive;

    pub struct Coverage {
        pub major_from: u64,
        pub major_to: u64,
        pub row_count: u64,
    }

    impl Coverage {
        pub fn majors(&self) -> RangeInclusive<u64> {
            self.major_from..=self.major_to
        }
    }
}

pub mod read {
    use super::catalogue::Catalogue;
    use crate::error::Result;
    use crate::math::row::Row;

    pub struct Scan<'a>(&'a Catalogue);

    impl Iterator for Scan<'_> {
        type Item = Result<Row>;

        fn next(&mut self) -> Option<Self::Item> {
            match *self.0 {}
        }
    }
}
