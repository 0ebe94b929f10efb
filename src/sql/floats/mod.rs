//! Whether SQLite's own arithmetic may have spoilt a statement's answer.
//!
//! There is one rule: **an answer is in doubt if SQLite itself worked on a number that it cannot
//! hold exactly.** That is one past 2^63, or past 2^53 as a float. Merely carrying a number to the
//! output or to one of our functions is no work.
//!
//! `EXPLAIN` shows what the statement does, whatever views and subqueries it was written with. Its
//! steps are followed here with a [`size`] in place of each value, starting from its literals and
//! from the largest values that it was [handed](super::handed). Stored rows count as small.

mod size;

use std::collections::HashMap;
use std::sync::Arc;

use rusqlite::types::Value;
use rusqlite::{Connection, Statement};

use self::size::{Size, Work};
use super::functions::{FUNCTIONS, SUM};
use super::handed::Handed;

/// One step of SQLite's program: <https://www.sqlite.org/opcode.html>.
struct Step {
    opcode: String,
    p: [i64; 3],
    p4: String,
    p5: i64,
}

/// A statement's program. It is read before the statement runs, as that may change the schema.
pub struct Program(Vec<Step>);

impl Program {
    /// An `EXPLAIN` has none of its own.
    pub fn of(connection: &Connection, statement: &Statement) -> Self {
        let step = |row: &rusqlite::Row| {
            let p4 = match row.get(5)? {
                Value::Text(text) => text,
                _ => String::new(),
            };
            Ok(Step {
                opcode: row.get(1)?,
                p: [row.get(2)?, row.get(3)?, row.get(4)?],
                p4,
                p5: row.get(6)?,
            })
        };
        let steps = || {
            let sql = statement.expanded_sql()?;
            let mut explained = connection
                .prepare(&format!(
                    "EXPLAIN {}",
                    sql.trim_start_matches(|c: char| c == ';' || c.is_whitespace())
                ))
                .ok()?;
            explained.raw_query().mapped(step).collect::<rusqlite::Result<_>>().ok()
        };
        Self(steps().unwrap_or_default())
    }
}

/// Judges the statements of one connection, in turn.
pub struct Judge {
    handed: Arc<Handed>,
    /// The columns of all temporary tables together, which outlast a statement.
    temporary: Vec<Size>,
}

impl Judge {
    pub fn new(handed: Arc<Handed>) -> Self {
        Self { handed, temporary: Vec::new() }
    }

    /// The notice for a statement that has run, if its answer is in doubt.
    pub fn notice(&mut self, Program(steps): &Program) -> Option<String> {
        let mut machine = Machine {
            columns: self.handed.columns.iter().map(|column| Size::handed(column.take())).collect(),
            functions: self
                .handed
                .functions
                .iter()
                .map(|result| Size::handed(result.take()))
                .collect(),
            rows: self.handed.take_rows() as f64 + 1.0,
            tables: HashMap::from([(TEMPORARY, std::mem::take(&mut self.temporary))]),
            ..Machine::default()
        };
        // The constants come last, and run first. A second pass brings values round the loops.
        let (body, constants) =
            steps.split_at(steps.first().map_or(0, |init| init.p[1] as usize).min(steps.len()));
        constants.iter().chain(body).chain(body).for_each(|step| machine.follow(step));
        self.temporary = machine.tables.remove(&TEMPORARY).unwrap_or_default();
        let (work, way) = match machine.doubt? {
            Work::Computed => {
                ("computed with", "calculate with exact('?1 % 84', area) and exact_sum(area)")
            }
            Work::Compared => ("compared", "compare with exact('?1 < ?2', y, z)"),
            Work::Sorted => ("sorted", "order one table by a column, which it then does itself"),
            Work::Converted => {
                ("converted", "keep it as text, as +z does, and calculate with exact('?1 % 84', z)")
            }
        };
        Some(format!(
            "this answer may be wrong, as SQLite {work} a large number or a fraction that it may not hold exactly; \
             put the condition in the table's argument, as in all_triples('z <= 10^20 and area % 84 = 0'), or {way}"
        ))
    }
}

/// The cursor that stands for every temporary table.
const TEMPORARY: i64 = -1;

#[derive(Clone, Default)]
struct Register {
    /// One value, or the fields of a record.
    sizes: Vec<Size>,
    /// Two writes with no read between them are the branches of a CASE, and either may hold.
    is_read: bool,
}

#[derive(Default)]
struct Machine {
    columns: Vec<Size>,
    functions: Vec<Size>,
    rows: f64,
    registers: HashMap<i64, Register>,
    tables: HashMap<i64, Vec<Size>>,
    /// The cursors that show another's table, and those that show a register.
    aliases: HashMap<i64, i64>,
    pseudo: HashMap<i64, i64>,
    /// How many fields a cursor sorts by.
    keys: HashMap<i64, usize>,
    doubt: Option<Work>,
}

fn join_into(known: &mut Vec<Size>, more: &[Size]) {
    known.resize(known.len().max(more.len()), Size::default());
    known.iter_mut().zip(more).for_each(|(known, more)| *known = known.or(*more));
}

impl Machine {
    fn record(&mut self, register: i64) -> Vec<Size> {
        let register = self.registers.entry(register).or_default();
        register.is_read = true;
        register.sizes.clone()
    }

    fn read(&mut self, register: i64) -> Size {
        self.record(register).first().copied().unwrap_or_default()
    }

    fn read_each(&mut self, first: i64, count: i64) -> Vec<Size> {
        (first..first + count).map(|register| self.read(register)).collect()
    }

    fn write(&mut self, register: i64, sizes: &[Size]) {
        let register = self.registers.entry(register).or_default();
        if std::mem::take(&mut register.is_read) {
            register.sizes.clear();
        }
        join_into(&mut register.sizes, sizes);
    }

    fn table(&mut self, cursor: i64) -> &mut Vec<Size> {
        self.tables.entry(*self.aliases.get(&cursor).unwrap_or(&cursor)).or_default()
    }

    fn judged(&mut self, outcome: Result<Size, Work>) -> Size {
        outcome.unwrap_or_else(|work| {
            self.doubt.get_or_insert(work);
            Size::default()
        })
    }

    fn follow(&mut self, Step { opcode, p: [p1, p2, p3], p4, p5 }: &Step) {
        let (p1, p2, p3) = (*p1, *p2, *p3);
        // A literal of 64 bits stands in two halves.
        let wide = p3 << 32 | p1 & 0xFFFF_FFFF;
        let (target, outcome) = match opcode.as_str() {
            "Integer" => (p2, Ok(Size::integer(p1 as f64))),
            "Int64" => (p2, Ok(Size::integer(wide as f64))),
            "Real" => (p2, Ok(Size::real(f64::from_bits(wide as u64)))),
            "String8" => (p2, Ok(Size::text(p4))),
            "Null" | "Blob" | "Rowid" | "IdxRowid" | "Sequence" | "Count" => {
                (p2, Ok(Size::default()))
            }
            "VColumn" => (p3, Ok(self.columns.get(p2 as usize).copied().unwrap_or_default())),
            "Column" => {
                let fields = match self.pseudo.get(&p1) {
                    Some(&register) => self.record(register),
                    None => self.table(p1).clone(),
                };
                (p3, Ok(fields.get(p2 as usize).copied().unwrap_or_default()))
            }
            "Concat" => (p3, Ok(self.read(p1).or(self.read(p2)))),
            "Add" | "Subtract" | "Multiply" | "Divide" | "Remainder" | "BitAnd" | "BitOr"
            | "ShiftLeft" | "ShiftRight" => (p3, self.read(p2).combined(opcode, self.read(p1))),
            "BitNot" => (p2, self.read(p1).combined(opcode, Size::default())),
            "Cast" => (p1, self.read(p1).cast(p2 as u8)),
            "Function" | "PureFunc" | "AggStep" => {
                (p3, self.call(p4, p2, (opcode == "AggStep").then_some(*p5)))
            }
            "AggValue" => (p3, Ok(self.read(p1))),
            _ => return self.carry(opcode, [p1, p2, p3], p4, *p5 as u8),
        };
        let size = self.judged(outcome);
        self.write(target, &[size]);
    }

    /// The steps that make no new value.
    fn carry(&mut self, opcode: &str, [p1, p2, p3]: [i64; 3], p4: &str, p5: u8) {
        match opcode {
            "Copy" | "SCopy" | "IntCopy" | "Move" => {
                for offset in 0..if opcode == "Move" { p3 } else { p3 + 1 } {
                    let sizes = self.record(p1 + offset);
                    self.write(p2 + offset, &sizes);
                }
            }
            "Eq" | "Ne" | "Lt" | "Le" | "Gt" | "Ge" => {
                let (a, b, affinity) = (self.read(p1), self.read(p3), p5 & 0x47);
                self.judged(if matches!(opcode, "Eq" | "Ne") {
                    a.matched(b, affinity)
                } else {
                    a.compared(b)
                });
            }
            "Compare" => {
                for (a, b) in self.read_each(p1, p3).into_iter().zip(self.read_each(p2, p3)) {
                    self.judged(a.or(b).sorted());
                }
            }
            "Affinity" | "MakeRecord" => {
                let sizes = self.read_each(p1, p2);
                for (size, affinity) in sizes.iter().zip(p4.bytes()) {
                    self.judged(size.stored(affinity));
                }
                if opcode == "MakeRecord" {
                    self.write(p3, &sizes);
                }
            }
            "Insert" | "IdxInsert" | "SorterInsert" => {
                let (record, keys) = (self.record(p2), self.keys.get(&p1).copied().unwrap_or(0));
                join_into(self.table(p1), &record);
                for key in self.table(p1).clone().into_iter().take(keys) {
                    self.judged(key.sorted());
                }
            }
            "SorterData" | "RowData" => {
                let fields = self.table(p1).clone();
                self.write(p2, &fields);
            }
            "SorterOpen" | "OpenEphemeral" | "OpenAutoindex" => {
                let keys = p4
                    .strip_prefix("k(")
                    .and_then(|rest| rest.split([',', ')']).next()?.parse().ok());
                self.keys.insert(p1, keys.unwrap_or(0));
            }
            "OpenPseudo" => drop(self.pseudo.insert(p1, p2)),
            "OpenDup" => drop(self.aliases.insert(p1, p2)),
            "OpenRead" | "OpenWrite" if p3 == 1 => drop(self.aliases.insert(p1, TEMPORARY)),
            "ResultRow" => drop(self.read_each(p1, p2)),
            "If" | "IfNot" | "Not" | "IsTrue" | "MustBeInt" => drop(self.read(p1)),
            // The plan's number, the count of its values, and those.
            "VFilter" => {
                let count = self.read_each(p3, 2)[1].most().min(100.0);
                self.read_each(p3 + 2, count as i64);
            }
            _ => {}
        }
    }

    /// A function, named as `abs(1)`. An aggregate tells its own count of arguments.
    fn call(&mut self, signature: &str, first: i64, aggregated: Option<i64>) -> Result<Size, Work> {
        let (name, declared) = signature.trim_end_matches(')').split_once('(').unwrap_or_default();
        let is_waiting = |register: &i64| self.registers.get(register).is_some_and(|r| !r.is_read);
        // A function of any number of arguments has two, and those that nothing else has read.
        let count = aggregated.or(declared.parse().ok().filter(|count| *count >= 0));
        let count =
            count.unwrap_or_else(|| 2 + (first + 2..).take_while(is_waiting).count() as i64);
        let arguments = self.read_each(first, count);
        let ours = FUNCTIONS
            .iter()
            .map(|function| function.name)
            .chain([SUM])
            .position(|ours| ours == name);
        match ours {
            Some(index) => Ok(self.functions[index]),
            None => Size::of_call(name, &arguments, self.rows),
        }
    }
}
