//! One row of a printed table, and the row of the true table that it was meant to be.

use num_traits::ToPrimitive;

use crate::clock::Clock;
use crate::formats::read::choose::columns::folded;
use crate::formats::read::numeral::{EMPHASIS, bare_numeral};
use crate::formats::read::row::Row;
use crate::limits;
use crate::math::address::Address;
use crate::math::rank::triple_at;
use crate::math::row::{self, Column};

/// What a column of the file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Address,
    Value(Column),
    Other,
}

const APPENDIX: [&str; 7] = ["address", "s", "t", "l", "x", "y", "z"];

/// The role of each column, if the names include an address and something to check at it.
pub fn roles(names: &[impl AsRef<str>]) -> Option<Vec<Role>> {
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
pub fn usual_roles(row: &Row) -> Option<Vec<Role>> {
    let is_address = row.cell(0).parse::<Address>().is_ok();
    match row.len() {
        7 if is_address => roles(&APPENDIX),
        11 if (0..11).all(|position| row.word(position).is_some()) => {
            roles(&Column::ALL.map(Column::name))
        }
        _ => None,
    }
}

/// A row of the file, with the role of each cell.
pub struct Printed<'a> {
    pub roles: &'a [Role],
    pub row: &'a Row,
}

impl Printed<'_> {
    pub fn cell(&self, role: Role) -> Option<&str> {
        let position = self.roles.iter().position(|&known| known == role)?;
        Some(self.row.cell(position))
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
    fn differences(&self, right: row::Row) -> Vec<Role> {
        let cells = right.cells();
        let differs = |&(position, role): &(usize, Role)| match role {
            Role::Value(column) if self.row.word(position) == Some(cells[column as usize]) => false,
            Role::Address => self.address() != Address::new(right.0.major, right.0.minor).ok(),
            // The appendix gives S only on the first row of its N.
            Role::Value(Column::S) if right.0.minor > 1 && self.cell(role) == Some("") => {
                !self.roles.contains(&Role::Address)
            }
            Role::Value(column) => self.value(column) != Some(right.get(column)),
            Role::Other => false,
        };
        self.roles.iter().copied().enumerate().filter(differs).map(|(_, role)| role).collect()
    }

    /// The row that this was meant to be, and its wrong cells. The address, too, can be misprinted,
    /// so it competes with the split.
    pub fn identify(&self) -> Option<(row::Row, Vec<Role>)> {
        let judged = |row| (row, self.differences(row));
        let split = self.value(Column::T).zip(self.value(Column::L));
        let by_split = split.and_then(|(t, l)| row::Row::of_split(t, l)).map(judged);
        if by_split.as_ref().is_some_and(|(_, wrong)| wrong.is_empty()) {
            return by_split;
        }
        let by_address = || {
            let address =
                self.address().filter(|address| address.major <= limits::STORED_MAJOR.into())?;
            let triple = triple_at(&address, &Clock::default()).ok()?;
            row::Row::of_split(triple.t.to_u64()?, triple.l.to_u64()?).map(judged)
        };
        by_address().into_iter().chain(by_split).min_by_key(|(_, wrong)| wrong.len())
    }
}
