//! Checking a printed or exported table against the formulas, cell by cell.

mod printed;
mod sequence;

use std::rc::Rc;

use self::printed::{Printed, Role, roles, usual_roles};
use self::sequence::{Arrival, Gap, Place, Sequence};
use super::choose::columns::folded;
use super::numeral::starts_with_digit;
use super::row::{Kind, Row, Rows, SPACE};
use crate::error::Result;
use crate::math::row::Column;
use crate::wording::{counted, quoted};

/// Columns named as unchecked, at most.
const MOST_UNCHECKED: usize = 10;

/// What a check found, beside the faults that it reported one by one.
pub struct Checked {
    pub rows: u64,
    pub faults: u64,
    /// The first and last N, if any row could be placed.
    pub majors: Option<(u64, u64)>,
    /// The first few columns whose names mean nothing to us.
    pub unchecked: Vec<String>,
}

fn name((major, minor): Place) -> String {
    format!("{major}.{minor}")
}

/// Reports each wrong cell, then each repeated or misplaced row, and at the end the missing rows.
pub struct Checker<F> {
    report: F,
    sequence: Sequence,
    /// The separator and roles of the last header.
    layout: Option<(u8, Rc<[Role]>)>,
    /// The columns that JSON objects have had so far.
    keys: Vec<Column>,
    unchecked: Vec<String>,
    rows: u64,
    faults: u64,
}

impl<F: FnMut(String) -> Result<()>> Checker<F> {
    pub fn new(report: F) -> Self {
        let (sequence, keys, unchecked) = Default::default();
        Self { report, sequence, layout: None, keys, unchecked, rows: 0, faults: 0 }
    }

    pub fn finish(mut self) -> Result<Checked> {
        for Gap { first, last, rows } in self.sequence.gaps() {
            self.fault(match rows {
                1 => format!("{}: the row is missing", name(first)),
                _ => format!(
                    "{} to {}: {} are missing",
                    name(first),
                    name(last),
                    counted(rows, "row")
                ),
            })?;
        }
        let Self { rows, faults, sequence, unchecked, .. } = self;
        Ok(Checked { rows, faults, majors: sequence.majors(), unchecked })
    }

    fn fault(&mut self, message: String) -> Result<()> {
        self.faults += 1;
        (self.report)(message)
    }

    fn note_unchecked(&mut self, names: &[impl AsRef<str>], roles: &[Role]) {
        for (name, _) in names.iter().zip(roles).filter(|(_, role)| **role == Role::Other) {
            let name = folded(name.as_ref());
            if !name.is_empty()
                && !self.unchecked.contains(&name)
                && self.unchecked.len() < MOST_UNCHECKED
            {
                self.unchecked.push(name);
            }
        }
    }

    /// Checks an object, which must have the same columns as the others.
    fn take_object(&mut self, line: u64, printed: &Printed) -> Result<()> {
        for column in Column::ALL {
            let has = printed.roles.contains(&Role::Value(column));
            match (has, self.keys.contains(&column)) {
                (false, true) => self.fault(format!("line {line}: {column} is missing"))?,
                (true, false) if self.rows > 0 => {
                    self.keys.push(column);
                    self.fault(format!("line {line}: {column} is missing from the rows above"))?;
                }
                (true, false) => self.keys.push(column),
                _ => {}
            }
        }
        self.check_row(line, printed)
    }

    /// A header, a row, or the text around a table.
    fn take_row(&mut self, row: &Row) -> Result<()> {
        let numbers = row.cells().filter(|cell| starts_with_digit(cell)).count();
        let names = (numbers == 0).then(|| row.cells().collect::<Vec<_>>());
        let header = names.as_deref().and_then(roles);
        names.iter().zip(&header).for_each(|(names, roles)| self.note_unchecked(names, roles));
        if let Some(roles) = header.or_else(|| self.layout.is_none().then(|| usual_roles(row))?) {
            self.layout = Some((row.separator, roles.into()));
        }
        let Some((separator, roles)) = self.layout.clone() else { return Ok(()) };
        // Page numbers and captions are not rows, but a line that is nearly all numbers is.
        let is_row = match separator == row.separator && separator != SPACE {
            true => numbers >= 2,
            false if numbers >= 3 && numbers + 1 >= row.len() => true,
            false => numbers >= roles.len().min(5) && starts_with_digit(row.cell(0)),
        };
        // Between spaces, an empty S leaves no trace.
        match roles.iter().position(|&role| role == Role::Value(Column::S)) {
            _ if !is_row => Ok(()),
            Some(s) if row.separator == SPACE && row.len() + 1 == roles.len() => {
                let cells = row.cells().take(s).chain([""]).chain(row.cells().skip(s));
                let row = &Row::new(row.line, Kind::Data, SPACE).with(cells);
                self.check_row(row.line, &Printed { roles: &roles, row })
            }
            _ => self.check_row(row.line, &Printed { roles: &roles, row }),
        }
    }

    fn check_row(&mut self, line: u64, printed: &Printed) -> Result<()> {
        self.rows += 1;
        let Some((right, wrong)) = printed.identify() else {
            let text = quoted(printed.row.text());
            self.fault(format!("line {line}: {text} is no row of the table up to N = 10^9"))?;
            return Ok(());
        };
        let place = (right.0.major, right.0.minor);
        for role in wrong {
            let (column, value) = match role {
                Role::Value(column) => (column.name(), right.get(column).to_string()),
                _ => ("the address", name(place)),
            };
            let found = match printed.cell(role).unwrap_or_default() {
                "" => "empty".to_owned(),
                cell if cell.len() < 30
                    && cell.bytes().all(|b| b.is_ascii_digit() || b == b'.') =>
                {
                    cell.to_owned()
                }
                cell => quoted(cell),
            };
            self.fault(format!(
                "{}: {column} is {found}, should be {value} (line {line})",
                name(place)
            ))?;
        }
        if printed.row.cells().skip(printed.roles.len()).any(starts_with_digit) {
            self.fault(format!(
                "{}: the row has more cells than its header (line {line})",
                name(place)
            ))?;
        }
        let complaint = match self.sequence.add(place) {
            Arrival::InOrder => return Ok(()),
            Arrival::Repeated => "is repeated".to_owned(),
            Arrival::OutOfOrder(later) => format!("is out of order, after {}", name(later)),
        };
        self.fault(format!("{}: the row {complaint} (line {line})", name(place)))
    }
}

impl<F: FnMut(String) -> Result<()>> Rows for Checker<F> {
    fn take(&mut self, row: &Row) -> Result<()> {
        let line = row.line;
        match (&row.kind, row.keys.as_deref().map(|keys| (keys, roles(keys)))) {
            (Kind::Broken(flaw), _) => self.fault(format!("line {line}: {flaw}")),
            (Kind::Comment, _) | (Kind::Incidental, Some((_, None))) => Ok(()),
            (_, Some((keys, Some(roles)))) => {
                self.note_unchecked(keys, &roles);
                self.take_object(line, &Printed { roles: &roles, row })
            }
            (_, Some(_)) if self.rows == 0 => Ok(()),
            (_, Some(_)) => self.fault(format!("line {line}: the object has no address")),
            (_, None) => self.take_row(row),
        }
    }
}
