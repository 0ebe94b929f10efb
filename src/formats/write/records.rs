//! The records of `where`, `at` and `find`, in each format.

use std::io::{self, Write};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::syntax::{Syntax, push_word};
use super::text_table::TextTable;
use crate::math::field::Field;
use crate::math::row::Column;
use crate::query::records::record::Record;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum RecordFormat {
    #[default]
    Text,
    Csv,
    Tsv,
    Json,
    Jsonl,
}

/// What the records hold beyond the usual.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The name of a last column: `ordinal` or `line`.
    pub tag: Option<&'static str>,
    /// Further columns for the text table. The other formats have fixed columns.
    pub text_fields: Vec<Field>,
    /// Whether the text table says what is stored.
    pub has_catalogue: bool,
}

const TEXT_FIELDS: [Field; 6] = [Field::S, Field::T, Field::L, Field::X, Field::Y, Field::Z];

enum Style {
    Text(TextTable),
    Data { syntax: Syntax, has_address: bool },
}

pub struct RecordWriter<W: Write> {
    output: W,
    style: Style,
    layout: Layout,
    line: Vec<u8>,
    written: u64,
}

impl<W: Write> RecordWriter<W> {
    pub fn new(output: W, format: RecordFormat, mut layout: Layout) -> Self {
        let has_address = matches!(format, RecordFormat::Json | RecordFormat::Jsonl);
        let mut names = Vec::from_iter(has_address.then_some("address"));
        names.extend(
            Column::ALL.map(Column::name).into_iter().chain(["k", "stored"]).chain(layout.tag),
        );
        let data = |syntax| Style::Data { syntax, has_address };
        let style = match format {
            RecordFormat::Csv => data(Syntax::separated(&names, ",")),
            RecordFormat::Tsv => data(Syntax::separated(&names, "\t")),
            RecordFormat::Json => data(Syntax::json(&names)),
            RecordFormat::Jsonl => data(Syntax::json_lines(&names)),
            RecordFormat::Text => {
                for field in std::mem::replace(&mut layout.text_fields, TEXT_FIELDS.to_vec()) {
                    if !layout.text_fields.contains(&field) {
                        layout.text_fields.push(field);
                    }
                }
                let mut header = vec!["N.n".to_owned()];
                header.extend(layout.text_fields.iter().map(|&field| symbol(field)));
                header.extend(
                    layout
                        .has_catalogue
                        .then_some("stored")
                        .into_iter()
                        .chain(layout.tag)
                        .map(String::from),
                );
                Style::Text(TextTable::new(header))
            }
        };
        Self { output, style, layout, line: Vec::new(), written: 0 }
    }

    /// The number of records so far.
    pub fn written(&self) -> u64 {
        self.written
    }

    /// Writes a record, with its value for the layout's tag.
    pub fn write(&mut self, record: &Record, tag: Option<u64>) -> io::Result<()> {
        self.written += 1;
        let (syntax, has_address) = match &mut self.style {
            Style::Text(table) => {
                return table.push(text_row(record, &self.layout, tag), &mut self.output);
            }
            Style::Data { syntax, has_address } => (&*syntax, *has_address),
        };
        let (triple, minor) = (&record.triple, record.minor.as_ref().ok());
        let number = |value: Option<BigUint>| value.map_or(Value::Word(syntax.null), Value::Number);
        let address = minor.map_or(Value::Word(syntax.null), |n| Value::Address(triple.major(), n));
        let columns = Column::ALL.into_iter().map(|column| match column {
            Column::Minor => number(minor.cloned()),
            _ => Value::Number(Field::from(column).scaled_at(&triple.t, &triple.l, &triple.k)),
        });
        let stored = Value::Word(if record.stored { "true" } else { "false" });
        let rest = [Value::Number(triple.k()), stored, number(tag.map(BigUint::from))];
        let values = has_address.then_some(address).into_iter().chain(columns).chain(rest);

        let opening = if self.written == 1 { &syntax.head } else { syntax.between };
        self.line.clear();
        self.line.extend_from_slice(opening.as_bytes());
        for (before, value) in syntax.before.iter().zip(values) {
            self.line.extend_from_slice(before.as_bytes());
            value.push_to(&mut self.line);
        }
        self.line.extend_from_slice(syntax.after.as_bytes());
        self.output.write_all(&self.line)
    }

    /// Shows what has been written so far.
    pub fn flush(&mut self) -> io::Result<()> {
        if let Style::Text(table) = &mut self.style {
            table.flush(&mut self.output)?;
        }
        self.output.flush()
    }

    /// Ends a whole answer. One cut short by an error is only flushed, so its JSON will not parse.
    pub fn finish(mut self) -> io::Result<()> {
        if let Style::Data { syntax, .. } = &self.style {
            let head = if self.written == 0 { &syntax.head } else { "" };
            write!(self.output, "{head}{}", syntax.foot)?;
        }
        self.flush()
    }
}

enum Value<'a> {
    Number(BigUint),
    Address(BigUint, &'a BigUint),
    Word(&'a str),
}

impl Value<'_> {
    fn push_to(&self, line: &mut Vec<u8>) {
        let push_number = |line: &mut Vec<u8>, number: &BigUint| match number.to_u64() {
            Some(word) => push_word(line, word),
            None => line.extend_from_slice(number.to_string().as_bytes()),
        };
        match self {
            Self::Number(number) => push_number(line, number),
            Self::Word(word) => line.extend_from_slice(word.as_bytes()),
            Self::Address(major, minor) => {
                line.push(b'"');
                push_number(line, major);
                line.push(b'.');
                push_number(line, minor);
                line.push(b'"');
            }
        }
    }
}

/// A column's heading: the paper's symbol, where that is not the field's name.
fn symbol(field: Field) -> String {
    match field {
        Field::S | Field::T1 | Field::T2 => field.to_string().to_uppercase(),
        _ => field.to_string(),
    }
}

/// `N.n`, or `N.?` if n is unknown.
pub fn address_text(record: &Record) -> String {
    let minor = record.minor.as_ref().map_or("?".to_owned(), BigUint::to_string);
    format!("{}.{minor}", record.triple.major())
}

fn text_row(record: &Record, layout: &Layout, tag: Option<u64>) -> Vec<String> {
    let triple = &record.triple;
    let value = |field: &Field| field.scaled_at(&triple.t, &triple.l, &triple.k).to_string();
    let mut row = vec![address_text(record)];
    row.extend(layout.text_fields.iter().map(value));
    row.extend(layout.has_catalogue.then(|| if record.stored { "yes" } else { "no" }.to_owned()));
    row.extend(layout.tag.map(|_| tag.map_or("?".to_owned(), |tag| tag.to_string())));
    row
}
