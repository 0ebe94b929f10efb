//! Aligned columns for people, from a stream of lines whose cells are separated by tabs.

use std::io::{self, Write};

/// Lines held back so that their columns can be aligned.
const BLOCK: usize = 2000;

/// The spaces between two columns.
const GAP: usize = 2;

/// Columns widen when a later block needs it, and never narrow.
#[derive(Default)]
pub struct TextTable {
    widths: Vec<usize>,
    waiting: Vec<u8>,
    /// The length in bytes and the width of each waiting cell.
    cells: Vec<(usize, usize)>,
    lines: usize,
}

impl TextTable {
    /// Takes whole lines of UTF-8.
    pub fn push(&mut self, lines: &[u8], output: &mut impl Write) -> io::Result<()> {
        let (mut start, mut column, is_ascii) = (0, 0, lines.is_ascii());
        for (end, &byte) in
            lines.iter().enumerate().filter(|(_, byte)| matches!(byte, b'\t' | b'\n'))
        {
            let cell = &lines[start..end];
            let width =
                if is_ascii { cell.len() } else { String::from_utf8_lossy(cell).chars().count() };
            match self.widths.get_mut(column) {
                Some(widest) => *widest = width.max(*widest),
                None => self.widths.push(width),
            }
            self.cells.push((cell.len(), width));
            (start, column) = (end + 1, if byte == b'\t' { column + 1 } else { 0 });
            self.lines += usize::from(column == 0);
        }
        self.waiting.extend_from_slice(lines);
        if self.lines >= BLOCK { self.flush(output) } else { Ok(()) }
    }

    /// Writes the lines held back.
    pub fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        let line_width: usize = self.widths.iter().map(|width| width + GAP).sum();
        let beyond_ascii: usize = self.cells.iter().map(|(length, width)| length - width).sum();
        let mut text = vec![b' '; self.lines * line_width + beyond_ascii];
        let (mut from, mut to, mut column) = (0, 0, 0);
        for (length, width) in self.cells.drain(..) {
            to += self.widths[column] - width + if column == 0 { 0 } else { GAP };
            text[to..to + length].copy_from_slice(&self.waiting[from..from + length]);
            (from, to, column) = (from + length + 1, to + length, column + 1);
            if self.waiting[from - 1] == b'\n' {
                text[to] = b'\n';
                (to, column) = (to + 1, 0);
            }
        }
        self.waiting.clear();
        self.lines = 0;
        output.write_all(&text[..to])
    }
}
