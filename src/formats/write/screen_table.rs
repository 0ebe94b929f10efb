//! A table that is never wider than a screen.
//!
//! Rows share aligned columns for as long as those fit. A row that would make them too wide starts
//! a new table, and one that is too wide even alone becomes a block, with a line for each cell.

use std::io::{self, Write};

use textwrap::core::display_width;

use super::wrap::hanging;

/// Rows held back so that their columns can be aligned.
const MOST_WAITING: usize = 2000;

/// The spaces between two columns.
const GAP: usize = 2;

pub struct ScreenTable {
    screen_width: usize,
    headings: Vec<String>,
    /// The columns of the present table. There are none at the start, or after a block.
    widths: Vec<usize>,
    /// The lines of the present table that are not yet in `text`.
    waiting: Vec<Vec<String>>,
    /// What is laid out, and not yet written.
    text: String,
    has_rows: bool,
}

impl ScreenTable {
    pub fn new(screen_width: usize) -> Self {
        Self {
            screen_width,
            headings: Vec::new(),
            widths: Vec::new(),
            waiting: Vec::new(),
            text: String::new(),
            has_rows: false,
        }
    }

    /// The text of a table whose rows are all at hand.
    pub fn whole(
        headings: &[&str],
        rows: impl Iterator<Item = Vec<String>>,
        screen_width: usize,
    ) -> String {
        let headings = headings.iter().map(ToString::to_string).collect();
        let mut table = Self { headings, ..Self::new(screen_width) };
        rows.for_each(|row| table.add_row(row));
        table.align_waiting();
        table.text
    }

    /// Takes whole lines of UTF-8 with tabs between their cells. The first of all is the headings.
    pub fn push(&mut self, lines: &[u8], output: &mut impl Write) -> io::Result<()> {
        for line in String::from_utf8_lossy(lines).lines() {
            let cells = line.split('\t').map(String::from).collect();
            if self.headings.is_empty() {
                self.headings = cells;
            } else {
                self.add_row(cells);
            }
        }
        if self.waiting.len() >= MOST_WAITING || !self.text.is_empty() {
            self.flush(output)?;
        }
        Ok(())
    }

    /// Writes the rows held back.
    pub fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.align_waiting();
        output.write_all(std::mem::take(&mut self.text).as_bytes())
    }

    fn add_row(&mut self, row: Vec<String>) {
        let shared = widened(&self.widths, &row);
        if !self.widths.is_empty() && self.fits(&shared) {
            self.widths = shared;
            self.waiting.push(row);
            return;
        }
        self.align_waiting();
        if self.has_rows {
            self.text.push('\n');
        }
        self.has_rows = true;
        let heading_widths = Vec::from_iter(self.headings.iter().map(|name| display_width(name)));
        let alone = widened(&heading_widths, &row);
        if self.fits(&alone) {
            self.widths = alone;
            self.waiting = vec![self.headings.clone(), row];
        } else {
            self.widths.clear();
            self.add_block(&row);
        }
    }

    fn fits(&self, widths: &[usize]) -> bool {
        widths.iter().map(|width| width + GAP).sum::<usize>() <= self.screen_width + GAP
    }

    fn align_waiting(&mut self) {
        for line in self.waiting.drain(..) {
            for (column, (cell, width)) in line.iter().zip(&self.widths).enumerate() {
                let gap = if column == 0 { 0 } else { GAP };
                self.text += &" ".repeat(gap + width - display_width(cell));
                self.text += cell;
            }
            self.text.push('\n');
        }
    }

    /// Empty cells are left out. A heading that would take over a third of the screen stands above its value.
    fn add_block(&mut self, row: &[String]) {
        let heading_widths = self.headings.iter().map(|name| display_width(name));
        let widest = heading_widths.filter(|&width| width <= self.screen_width / 3).max();
        let indent = widest.unwrap_or(0) + GAP;
        for (heading, value) in self.headings.iter().zip(row) {
            if value.is_empty() {
                continue;
            }
            if heading.is_empty() {
                self.text += &hanging("", value, 0, self.screen_width);
                continue;
            }
            let mut label = heading.as_str();
            if display_width(heading) + GAP > indent {
                self.text += &hanging("", heading, 0, self.screen_width);
                label = "";
            }
            let label = label.to_owned() + &" ".repeat(indent - display_width(label));
            self.text += &hanging(&label, value, indent, self.screen_width);
        }
    }
}

/// The widths of columns that also hold this row.
fn widened(widths: &[usize], row: &[String]) -> Vec<usize> {
    widths.iter().zip(row).map(|(&width, cell)| width.max(display_width(cell))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(lines: &str, width: usize) -> String {
        let (mut table, mut text) = (ScreenTable::new(width), Vec::new());
        table.push(lines.as_bytes(), &mut text).unwrap();
        table.flush(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn a_table_may_fill_the_screen_exactly() {
        assert_eq!(laid_out("x\ty\n3\t4\n119\t120\n", 8), "  x    y\n  3    4\n119  120\n");
        assert_eq!(laid_out("x\ty\n3\t4\n119\t120\n", 7), "x  y\n3  4\n\nx  119\ny  120\n");
    }

    #[test]
    fn a_huge_row_pads_no_other() {
        let text = laid_out("x\ty\n3\t4\n1234567890\t1\n5\t12\n", 9);
        assert_eq!(text, "x  y\n3  4\n\nx  123456\n   7890\ny  1\n\nx   y\n5  12\n");
    }

    #[test]
    fn rows_that_fit_only_apart_get_a_table_each() {
        let text = laid_out("x\ty\n12345\t1\n1\t12345\n", 9);
        assert_eq!(text, "    x  y\n12345  1\n\nx      y\n1  12345\n");
    }

    #[test]
    fn long_headings_and_wide_characters_fit_too() {
        let text = laid_out("x\tsum of all\n三四五六\t7\n", 9);
        assert_eq!(text, "x  三四五\n   六\nsum of\nall\n   7\n");
    }
}
