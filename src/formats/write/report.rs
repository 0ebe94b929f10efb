//! Prose with tables in it, such as an explanation, laid out for a screen or for a file.

use std::fmt;

use super::screen_table::ScreenTable;
use super::wrap::wrapped;

/// What a table is indented by.
const MARGIN: &str = "  ";

/// The width of a page on which no line is broken.
const ANY_WIDTH: usize = isize::MAX as usize;

pub struct Report {
    width: usize,
    /// What has been laid out, and the prose that follows it.
    text: String,
    prose: String,
}

impl Report {
    /// With a width, no line will be wider.
    pub fn new(width: Option<usize>) -> Self {
        Self { width: width.unwrap_or(ANY_WIDTH), text: String::new(), prose: String::new() }
    }

    /// Adds prose. This is what `writeln!` calls.
    pub fn write_fmt(&mut self, prose: fmt::Arguments) {
        self.prose += &prose.to_string();
    }

    /// Adds a table whose rows each have a cell for every heading.
    pub fn add_table(&mut self, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) {
        self.end_prose();
        let width = self.width.saturating_sub(MARGIN.len());
        for line in ScreenTable::whole(headings, rows, width).lines() {
            self.text += format!("{MARGIN}{line}").trim_end();
            self.text.push('\n');
        }
    }

    pub fn into_text(mut self) -> String {
        self.end_prose();
        self.text
    }

    fn end_prose(&mut self) {
        self.text += &wrapped(&std::mem::take(&mut self.prose), self.width);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(width: Option<usize>) -> String {
        let mut report = Report::new(width);
        writeln!(report, "Title\n\nThe tree");
        let rows =
            [["parent", "1.1", "3", "4", "5", ""], ["child A", "3.2", "77777", "24", "25", "←"]];
        let rows = rows.iter().map(|row| row.map(String::from).into());
        report.add_table(&["", "N.n", "x", "y", "z", ""], rows);
        report.into_text()
    }

    #[test]
    fn a_report_that_fits_is_as_in_a_file() {
        let expected = "\
Title

The tree
           N.n      x   y   z
   parent  1.1      3   4   5
  child A  3.2  77777  24  25  ←
";
        assert_eq!(laid_out(None), expected);
        assert_eq!(laid_out(Some(32)), expected);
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
        assert_eq!(laid_out(Some(25)), expected);
    }
}
