//! Checking a printed or exported table against the formulas, cell by cell.

pub mod sequence;

use std::io::Read;

use num_traits::ToPrimitive;

use crate::formats::read::check::sequence::{Arrival, Gap, Place, Sequence};
use crate::formats::read::choose::columns::folded;
use crate::formats::read::cut::plain::{self as cells, Cells, SPACE, Splitter};
use crate::formats::read::cut::{self as entries, Entry, Sink, Stop};
use crate::formats::read::numeral::{EMPHASIS, bare_numeral, starts_with_digit};
use crate::limits;
use crate::math::address::Address;
use crate::math::factor::Factoriser;
use crate::math::rank::triple_at;
use crate::math::row::{Column, Row};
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

/// Reports each wrong cell, then each repeated or misplaced row, and at the end the missing rows.
pub fn check<E>(
    input: impl Read,
    report: impl FnMut(String) -> Result<(), E>,
) -> Result<Checked, Stop<E>> {
    let (splitter, sequence) = (Splitter::default(), Sequence::default());
    let (layout, keys, unchecked) = (None, Vec::new(), Vec::new());
    let mut checker =
        Checker { report, splitter, sequence, layout, keys, unchecked, rows: 0, faults: 0 };
    entries::read(input, &mut checker)?;
    for Gap { first, last, rows } in checker.sequence.gaps() {
        checker.fault(match rows {
            1 => format!("{}: the row is missing", name(first)),
            _ => format!("{} to {}: {} are missing", name(first), name(last), counted(rows, "row")),
        })?;
    }
    let Checker { rows, faults, sequence, unchecked, .. } = checker;
    Ok(Checked { rows, faults, majors: sequence.majors(), unchecked })
}

fn name((major, minor): Place) -> String {
    format!("{major}.{minor}")
}

/// What a column of the file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Address,
    Value(Column),
    Other,
}

const APPENDIX: [&str; 7] = ["address", "s", "t", "l", "x", "y", "z"];

/// The role of each column, if the names include an address and something to check at it.
fn roles(names: &[impl AsRef<str>]) -> Option<Vec<Role>> {
    let role = |name: &str| match folded(name).as_str() {
        "n n" | "n n i" | "n ni" | "address" => Role::Address,
        name => Column::named(&name.replace(' ', "_")).map_or(Role::Other, Role::Value),
    };
    let roles: Vec<_> = names.iter().map(|name| role(name.as_ref())).collect();
    let has = |column| roles.contains(&Role::Value(column));
    let has_address = roles.contains(&Role::Address) || has(Column::Major) && has(Column::Minor);
    (has_address && Column::ALL[2..].iter().copied().any(has)).then_some(roles)
}

/// The roles in a table with no header, if its row has the shape of one of ours.
fn usual_roles(row: &Cells) -> Option<Vec<Role>> {
    let is_address = row.cells.first()?.parse::<Address>().is_ok();
    match row.cells.len() {
        7 if is_address => roles(&APPENDIX),
        11 if row.cells.iter().all(|cell| cell.parse::<u64>().is_ok()) => {
            roles(&Column::ALL.map(Column::name))
        }
        _ => None,
    }
}

/// A row of the file, with the role of each cell.
struct Printed<'a> {
    roles: &'a [Role],
    row: &'a Cells<'a>,
}

impl Printed<'_> {
    fn cell(&self, role: Role) -> Option<&str> {
        let position = self.roles.iter().position(|&known| known == role)?;
        Some(self.row.cells.get(position).map_or("", AsRef::as_ref))
    }

    fn value(&self, column: Column) -> Option<u64> {
        let cell = self.cell(Role::Value(column))?;
        cell.parse().ok().or_else(|| bare_numeral(cell, self.row.separator)?.value().ok()?.to_u64())
    }

    fn address(&self) -> Option<Address> {
        match self.cell(Role::Address) {
            Some(cell) => cell.trim_matches(EMPHASIS).replace(',', ".").parse().ok(),
            None => Address::new(self.value(Column::Major)?, self.value(Column::Minor)?).ok(),
        }
    }

    /// The roles of the cells that are not as in `right`.
    fn differences(&self, right: Row) -> Vec<Role> {
        let differs = |role: &Role| match *role {
            Role::Address => self.address() != Address::new(right.0.major, right.0.minor).ok(),
            // The appendix gives S only on the first row of its N.
            Role::Value(Column::S) if right.0.minor > 1 && self.cell(*role) == Some("") => {
                !self.roles.contains(&Role::Address)
            }
            Role::Value(column) => self.value(column) != Some(right.get(column)),
            Role::Other => false,
        };
        self.roles.iter().copied().filter(differs).collect()
    }

    /// The row that this was meant to be, and its wrong cells. The address, too, can be misprinted,
    /// so it competes with the split.
    fn identify(&self) -> Option<(Row, Vec<Role>)> {
        let judged = |row| (row, self.differences(row));
        let split = self.value(Column::T).zip(self.value(Column::L));
        let by_split = split.and_then(|(t, l)| Row::of_split(t, l)).map(judged);
        if by_split.as_ref().is_some_and(|(_, wrong)| wrong.is_empty()) {
            return by_split;
        }
        let by_address = || {
            let address =
                self.address().filter(|address| address.major <= limits::STORED_MAJOR.into())?;
            let triple = triple_at(&address, &mut Factoriser::new(limits::TIMEOUT)).ok()?;
            Row::of_split(triple.t.to_u64()?, triple.l.to_u64()?).map(judged)
        };
        by_address().into_iter().chain(by_split).min_by_key(|(_, wrong)| wrong.len())
    }
}

struct Checker<F> {
    report: F,
    splitter: Splitter,
    sequence: Sequence,
    /// The separator and roles of the last header.
    layout: Option<(u8, Vec<Role>)>,
    /// The columns that JSON objects have had so far.
    keys: Vec<Column>,
    unchecked: Vec<String>,
    rows: u64,
    faults: u64,
}

impl<E, F: FnMut(String) -> Result<(), E>> Checker<F> {
    fn fault(&mut self, message: String) -> Result<(), Stop<E>> {
        self.faults += 1;
        (self.report)(message).map_err(Stop::Sink)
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
    fn take_object(&mut self, line: u64, printed: &Printed) -> Result<bool, Stop<E>> {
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
    fn take_row(&mut self, line: u64, mut row: Cells) -> Result<bool, Stop<E>> {
        let numbers = row.cells.iter().filter(|cell| starts_with_digit(cell)).count();
        let header = if numbers == 0 { roles(&row.cells) } else { None };
        header.iter().for_each(|roles| self.note_unchecked(&row.cells, roles));
        if let Some(roles) = header.or_else(|| self.layout.is_none().then(|| usual_roles(&row))?) {
            self.layout = Some((row.separator, roles));
        }
        let Some((separator, roles)) = self.layout.clone() else { return Ok(false) };
        // Page numbers and captions are not rows, but a line that is nearly all numbers is.
        let is_row = match separator == row.separator && separator != SPACE {
            true => numbers >= 2,
            false if numbers >= 3 && numbers + 1 >= row.cells.len() => true,
            false => numbers >= roles.len().min(5) && starts_with_digit(&row.cells[0]),
        };
        if !is_row {
            return Ok(false);
        }
        // Between spaces, an empty S leaves no trace.
        let s = roles.iter().position(|&role| role == Role::Value(Column::S));
        if let Some(s) = s.filter(|_| row.separator == SPACE && row.cells.len() + 1 == roles.len())
        {
            row.cells.insert(s, "".into());
        }
        self.check_row(line, &Printed { roles: &roles, row: &row })
    }

    fn check_row(&mut self, line: u64, printed: &Printed) -> Result<bool, Stop<E>> {
        self.rows += 1;
        let Some((right, wrong)) = printed.identify() else {
            let text = quoted(&printed.row.cells.join(" "));
            self.fault(format!("line {line}: {text} is no row of the table up to N = 10^9"))?;
            return Ok(true);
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
        if printed.row.cells.iter().skip(printed.roles.len()).any(|cell| starts_with_digit(cell)) {
            self.fault(format!(
                "{}: the row has more cells than its header (line {line})",
                name(place)
            ))?;
        }
        let complaint = match self.sequence.add(place) {
            Arrival::InOrder => return Ok(true),
            Arrival::Repeated => "is repeated".to_owned(),
            Arrival::OutOfOrder(later) => format!("is out of order, after {}", name(later)),
        };
        self.fault(format!("{}: the row {complaint} (line {line})", name(place))).map(|()| true)
    }
}

impl<E, F: FnMut(String) -> Result<(), E>> Sink for Checker<F> {
    type Error = E;

    fn take(&mut self, line: u64, entry: Entry<'_>) -> Result<bool, Stop<E>> {
        match entry {
            Entry::BrokenJson(cause) => self.fault(format!("line {line}: {cause}")).map(|()| true),
            Entry::Json(json) => match json.keys.as_deref().map(roles) {
                Some(Some(roles)) => {
                    self.note_unchecked(json.keys.as_deref().unwrap_or_default(), &roles);
                    self.take_object(line, &Printed { roles: &roles, row: &json.cells() })
                }
                Some(None) if json.is_incidental => Ok(false),
                Some(None) if self.rows == 0 => Ok(false),
                Some(None) => {
                    self.fault(format!("line {line}: the object has no address")).map(|()| true)
                }
                None => self.take_row(line, json.cells()),
            },
            Entry::Line(text) if cells::is_decoration(text) || cells::comment(text).is_some() => {
                Ok(false)
            }
            Entry::Line(text) => {
                let row = self.splitter.split(text, self.layout.as_ref().map(|layout| layout.0));
                self.take_row(line, row)
            }
        }
    }
}
