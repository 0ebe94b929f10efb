//! The second stage: a file as rows of cells, by the syntax that each part of it has.

mod html;
mod json;
mod latex;
mod markup;
mod plain;
pub mod workbook;

use std::io::{self, Read};

use self::html::Html;
use self::json::{FENCE, Opening};
use self::markup::Gatherer;
use self::plain::Plain;
use super::decode::text::Text;
use super::row::{Kind, Row, Rows, stop_at};
use crate::error::{ErrorKind, Result};
use crate::limits;

/// Gives every row of a text to `rows`, holding only one at a time.
pub fn read_text(input: impl Read, rows: &mut dyn Rows) -> Result<()> {
    let (mut text, mut plain) = (Text::new(input), Plain::default());
    let (mut html, mut in_page) = (Html::default(), Gatherer::default());
    let mut in_latex = Gatherer::default();
    loop {
        let line = text.line;
        let unreadable = |error: io::Error| stop_at(line, ErrorKind::Io.because(error.to_string()));
        if text.ahead().is_empty() {
            rows.pause()?;
        }
        let Some(end) = text.line_end(0).map_err(unreadable)? else { break };
        let content = &text.ahead()[..end];
        let is_html = in_page.is_open() || html.is_unfinished() || html::starts(content);
        let (mut length, mut lines) = (end + 1, 1);
        if end > limits::LINE_BYTES {
            // A page may be one long line, and so may JSON.
            if let Some(last_tag) = content.rfind('>').filter(|_| is_html) {
                html.cut(line, &content[..=last_tag], false, &mut in_page, rows)?;
                (length, lines) = (last_tag + 1, 0);
            } else if content.trim_start().starts_with(['[', '{']) {
                json::read_document(text.until_line_with(FENCE), line, rows)?;
                continue;
            } else {
                let cause =
                    "the line is longer than the limit of 1 MiB; put each triple on its own line";
                return Err(stop_at(line, ErrorKind::Limit.because(cause)));
            }
        } else if !is_html && !in_latex.is_open() && plain.takes_numbers(line, content, rows)? {
        } else if is_html {
            html.cut(line, content, true, &mut in_page, rows)?;
        } else if (in_latex.is_open() || latex::starts(content))
            && !content.trim_start().starts_with('%')
        {
            latex::cut(line, content, &mut in_latex, rows)?;
        } else {
            plain.has_data &= content.as_bytes().first() != Some(&FENCE);
            match json::opening(&mut text, end, plain.has_data).map_err(unreadable)? {
                Opening::Document => {
                    json::read_document(text.until_line_with(FENCE), line, rows)?;
                    continue;
                }
                Opening::Line(end) => {
                    json::read_document(&text.ahead().as_bytes()[..end], line, rows)?;
                    plain.has_data = true;
                }
                Opening::Broken(flaw) => rows.take(&Row::new(line, Kind::Broken(flaw), b','))?,
                Opening::None => {
                    let end;
                    (end, lines) =
                        plain::end_of_quoted(&mut text, length - 1).map_err(unreadable)?;
                    plain.cut(line, &text.ahead()[..end], rows)?;
                    length = end + 1;
                }
            }
        }
        text.consume(length, lines);
    }
    in_page.end_row(rows).and_then(|()| in_latex.end_row(rows))
}
