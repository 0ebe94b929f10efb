//! Workbooks in xlsx, xls and ods: the cells of one sheet.

use std::io::{self, Cursor, Read};
use std::panic::{self, AssertUnwindSafe};

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::row::{Kind, Row, Rows, digit_runs};
use crate::limits::WORKBOOK_BYTES;
use crate::remedy::Remedy;
use crate::wording::{listed, quoted};

/// How a zip archive starts, and Microsoft's compound file.
const SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

/// The cells that hold anything, each with its row and column from 0, in that order.
type Cells = Vec<((u32, u32), String)>;

pub fn starts(bytes: &[u8]) -> bool {
    SIGNATURES.iter().any(|signature| bytes.starts_with(signature))
}

pub struct Sheet {
    pub name: String,
    /// The workbook's other sheets.
    pub others: Vec<String>,
    cells: Cells,
}

impl Sheet {
    /// The sheet with this name or position, or else the first in view that has a row of numbers.
    pub fn open(input: impl Read, wanted: Option<&str>) -> Result<Self> {
        let mut bytes = Vec::new();
        input.take(WORKBOOK_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if unpacked_size(&bytes) > WORKBOOK_BYTES {
            return Err(ErrorKind::Limit.because(format!(
                "as a workbook: unpacked, it is past the limit of {} MiB; save the sheet as CSV",
                WORKBOOK_BYTES >> 20
            )));
        }
        // calamine indexes by what a file claims, and so can panic on a damaged one.
        let hook = panic::take_hook();
        panic::set_hook(Box::new(|_| {}));
        let sheet = panic::catch_unwind(AssertUnwindSafe(|| Self::choose(&bytes, wanted)));
        panic::set_hook(hook);
        sheet.unwrap_or_else(|_| Err(unreadable("it is damaged")))
    }

    fn choose(bytes: &[u8], wanted: Option<&str>) -> Result<Self> {
        let mut book =
            calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
        let mut sheets = book.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
        let names: Vec<_> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
        let mut open = |name: &String| {
            let others = names.iter().filter(|other| *other != name).cloned().collect();
            Ok(Self {
                name: name.clone(),
                others,
                cells: cells(&mut book, name).map_err(unreadable)?,
            })
        };
        if let Some(wanted) = wanted {
            let by_name = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
            let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            return by_name.or_else(by_position).map(open).unwrap_or_else(|| {
                let names = listed(names.iter().map(|name| quoted(name)));
                let cause =
                    format!("as a workbook: it has no sheet {}, only {names}", quoted(wanted));
                Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::ChooseSheet))
            });
        }
        for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
            let sheet = open(&sheet.name)?;
            if sheet.rows().any(|row| {
                digit_runs(row.text()) >= 3
                    && !row
                        .cells()
                        .all(|cell| cell.contains(char::is_alphabetic) || cell.is_empty())
            }) {
                return Ok(sheet);
            }
        }
        open(names.first().ok_or_else(|| unreadable("it has no sheet"))?)
    }

    /// Gives every row that holds anything. Its line is its number in the sheet.
    pub fn read(&self, rows: &mut dyn Rows) -> Result<()> {
        self.rows().try_for_each(|row| rows.take(&row))
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        self.cells.chunk_by(|a, b| a.0.0 == b.0.0).map(|cells| {
            let mut row = Row::new(u64::from(cells[0].0.0) + 1, Kind::Data, b'\t');
            for ((_, column), text) in cells {
                (row.len()..*column as usize).for_each(|_| row.push(""));
                row.push(text);
            }
            row
        })
    }
}

/// The bytes that unpacking gives, whatever the archive claims, up to just past the limit.
fn unpacked_size(bytes: &[u8]) -> u64 {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        return bytes.len() as u64;
    };
    (0..archive.len()).fold(0, |size, index| {
        let room = (WORKBOOK_BYTES + 1).saturating_sub(size);
        let file = archive.by_index(index).ok();
        size + file
            .and_then(|file| io::copy(&mut file.take(room), &mut io::sink()).ok())
            .unwrap_or(0)
    })
}

fn cells(
    book: &mut Sheets<Cursor<&[u8]>>,
    name: &str,
) -> std::result::Result<Cells, calamine::Error> {
    let mut cells = Cells::new();
    // A range is held as a full rectangle, which one stray cell makes huge. Only xlsx can do without.
    if let Sheets::Xlsx(book) = book {
        let mut reader = book.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell()? {
            cells.push((cell.get_position(), text(&cell.get_value().clone().into())));
        }
    } else {
        let range = book.worksheet_range(name)?;
        let (top, left) = range.start().unwrap_or_default();
        let used = range.used_cells();
        cells.extend(
            used.map(|(row, column, data)| ((top + row as u32, left + column as u32), text(data))),
        );
    }
    cells.retain(|((_, column), text)| !text.trim().is_empty() && *column < 1 << 14);
    cells.sort_by_key(|(place, _)| *place);
    Ok(cells)
}

/// A spreadsheet keeps 15 digits. A longer number is written as it would print it, which is refused.
fn text(data: &Data) -> String {
    match data {
        Data::Float(number) if number.abs() >= 1e15 => format!("{number:.14E}").replace('E', "E+"),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "date".to_owned(),
        other => other.to_string(),
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    ErrorKind::Invalid
        .because(format!("as a workbook: {cause}; save the sheet as xlsx, xls, ods or CSV"))
}
