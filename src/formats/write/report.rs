//! Prose with aligned tables in it, such as an explanation, fitted to a screen.

use std::collections::BTreeMap;
use std::io;

use textwrap::core::display_width;

use super::screen_table::ScreenTable;
use super::wrap::wrapped;

/// Prose has fewer cells in a line: at most a label and its value, with an `=` between them.
const LEAST_COLUMNS: usize = 4;

const MARGIN: &str = "  ";

/// The same text with no line wider than `width`. A table must end its paragraph.
pub fn fitted_report(text: &str, width: usize) -> io::Result<String> {
    let mut paragraphs = Vec::new();
    for paragraph in text.split("\n\n") {
        let lines = Vec::from_iter(paragraph.lines());
        let headings = lines.iter().position(|line| cells(line).len() >= LEAST_COLUMNS);
        let (prose, table) = lines.split_at(headings.unwrap_or(lines.len()));
        paragraphs.push(wrapped(&prose.join("\n"), width) + &fitted_table(table, width)?);
    }
    Ok(paragraphs.join("\n"))
}

/// The parts of a line that two or more spaces separate, by the column in which each ends.
fn cells(line: &str) -> BTreeMap<usize, &str> {
    let (mut cells, mut end) = (BTreeMap::new(), 0);
    for part in line.split("  ") {
        end += display_width(part);
        if !part.trim().is_empty() {
            cells.insert(end, part.trim());
        }
        end += 2;
    }
    cells
}

/// The table is aligned to the right, so cells that end together are one column.
fn fitted_table(lines: &[&str], width: usize) -> io::Result<String> {
    if lines.iter().all(|line| display_width(line) <= width) {
        return Ok(lines.iter().flat_map(|line| [line, "\n"]).collect());
    }
    let rows = Vec::from_iter(lines.iter().map(|line| cells(line)));
    let mut ends = Vec::from_iter(rows.iter().flat_map(BTreeMap::keys));
    ends.sort();
    ends.dedup();
    let (mut table, mut text) = (ScreenTable::new(width.saturating_sub(MARGIN.len())), Vec::new());
    for row in &rows {
        let row = Vec::from_iter(ends.iter().map(|end| row.get(end).copied().unwrap_or("")));
        table.push((row.join("\t") + "\n").as_bytes(), &mut text)?;
    }
    table.flush(&mut text)?;
    let indented = |line| format!("{MARGIN}{line}").trim_end().to_owned() + "\n";
    Ok(String::from_utf8_lossy(&text).lines().map(indented).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const REPORT: &str = "\
Title

The tree
           N.n      x   y   z
   parent  1.1      3   4   5
  child A  3.2  77777  24  25  ←
";

    #[test]
    fn a_report_that_fits_is_unchanged() {
        assert_eq!(fitted_report(REPORT, 32).unwrap(), REPORT);
    }

    #[test]
    fn a_row_that_is_too_wide_keeps_its_headings_and_its_marks() {
        let expected = "\
Title

The tree
          N.n  x  y  z
  parent  1.1  3  4  5

  child A
  N.n  3.2
  x    77777
  y    24
  z    25
  ←
";
        assert_eq!(fitted_report(REPORT, 25).unwrap(), expected);
    }
}
