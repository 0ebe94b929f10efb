//! HTML: the text between its tags, cut where the tags of a table say. An element of XML that is
//! named for a side, like `<a>3</a>`, becomes `a: 3`, and its parent ends the row.
//!
//! The parsing crates build a tree, or hold the table of all named characters, and give no line
//! numbers. Only the names of tags matter here.

use super::markup::Gatherer;
use crate::error::Result;
use crate::formats::read::choose::columns::{is_filler, names_a_side};
use crate::formats::read::row::Rows;

/// The tags that end a line of text.
const BLOCKS: [&str; 14] =
    ["p", "br", "div", "li", "dd", "dt", "pre", "title", "h1", "h2", "h3", "h4", "h5", "h6"];

/// Whether a line is HTML.
pub fn starts(line: &str) -> bool {
    let Some(first) = memchr::memchr(b'<', line.as_bytes()) else { return false };
    let rest = line[first + 1..].to_ascii_lowercase();
    let is_tag = rest.starts_with(|c: char| c.is_ascii_lowercase() || "/!?".contains(c));
    is_tag && (line[..first].trim().is_empty() || rest.starts_with("table"))
}

#[derive(Default)]
pub struct Html {
    /// The start of a tag that goes on in the next line.
    tag: Option<String>,
    /// The quote that is open within that tag.
    quote: Option<char>,
    /// What ends the comment or the script that is being passed over.
    hidden_until: Option<&'static str>,
    /// The name of the open element, if it is a side.
    side: Option<String>,
    /// The elements opened since the last side and not yet closed, until its parent closes.
    opened_since_side: Option<usize>,
}

impl Html {
    pub fn is_unfinished(&self) -> bool {
        self.tag.is_some() || self.hidden_until.is_some()
    }

    /// Takes a line, or a part of one that does not end it.
    pub fn cut(
        &mut self,
        line: u64,
        text: &str,
        ends_line: bool,
        page: &mut Gatherer,
        rows: &mut dyn Rows,
    ) -> Result<()> {
        let (lower, mut at) = (text.to_ascii_lowercase(), 0);
        while let Some(rest) = lower.get(at..).filter(|rest| !rest.is_empty()) {
            at += if let Some(end) = self.hidden_until {
                let found = rest.find(end);
                self.hidden_until = self.hidden_until.filter(|_| found.is_none());
                found.map_or(rest.len(), |place| place + if end == "-->" { end.len() } else { 0 })
            } else if let Some(mut tag) = self.tag.take() {
                let end = self.end_of_tag(rest);
                tag.extend(
                    rest[..end.unwrap_or(rest.len())]
                        .chars()
                        .chain([' '])
                        .take(200usize.saturating_sub(tag.len())),
                );
                match end {
                    Some(_) => self.obey(line, &tag, page, rows)?,
                    None => self.tag = Some(tag),
                }
                end.map_or(rest.len(), |end| end + 1)
            } else if rest.starts_with("<!--") {
                self.hidden_until = Some("-->");
                2
            } else if rest.starts_with('<')
                && rest[1..].starts_with(|c: char| c.is_ascii_lowercase() || "/!?".contains(c))
            {
                self.tag = Some(String::new());
                1
            } else if let Some((character, length)) = entity(rest) {
                page.add(line, character.encode_utf8(&mut [0; 4]))?;
                length
            } else {
                let length = rest
                    .bytes()
                    .skip(1)
                    .position(|byte| b"<&".contains(&byte))
                    .map_or(rest.len(), |next| next + 1);
                page.add(line, &text[at..at + length])?;
                length
            };
        }
        match ends_line {
            true if page.depth == 0 => page.end_row(rows),
            true => page.add(line, " "),
            false => Ok(()),
        }
    }

    /// Where the tag closes, outside the quotes of its attributes.
    fn end_of_tag(&mut self, rest: &str) -> Option<usize> {
        let mut previous = ' ';
        rest.char_indices().find_map(|(place, character)| {
            match self.quote {
                Some(quote) if quote == character => self.quote = None,
                None if previous == '=' && matches!(character, '"' | '\'') => {
                    self.quote = Some(character)
                }
                None if character == '>' => return Some(place),
                _ => {}
            }
            previous = character;
            None
        })
    }

    /// Labels the text of an element that is named for a side.
    fn mark_sides(
        &mut self,
        line: u64,
        tag: &str,
        page: &mut Gatherer,
        rows: &mut dyn Rows,
    ) -> Result<()> {
        if self.side.is_some() && self.side.as_deref() == tag.strip_prefix('/') {
            (self.side, self.opened_since_side) = (None, Some(0));
            return page.add(line, " ");
        }
        // In HTML, the <a> of a link has attributes, and a <b> beside no side is bold type.
        let may_be_side =
            !tag.contains([' ', '/']) && (tag != "b" || self.opened_since_side == Some(0));
        if may_be_side && (names_a_side(tag) || is_filler(tag)) {
            self.side = Some(tag.to_owned());
            return page.add_label(line, tag);
        }
        let Some(open) = self.opened_since_side else { return Ok(()) };
        if tag.starts_with('/') {
            self.opened_since_side = open.checked_sub(1);
        } else if !tag.ends_with('/') {
            self.opened_since_side = Some(open + 1);
        }
        if self.opened_since_side.is_none() { page.end_row(rows) } else { Ok(()) }
    }

    fn obey(
        &mut self,
        line: u64,
        tag: &str,
        page: &mut Gatherer,
        rows: &mut dyn Rows,
    ) -> Result<()> {
        let name = tag.split_whitespace().next().unwrap_or_default().trim_end_matches('/');
        if !page.is_in_cells() {
            self.mark_sides(line, tag.trim(), page, rows)?;
        }
        match name {
            "!doctype" | "html" | "body" => page.is_document = true,
            "script" => self.hidden_until = Some("</script"),
            "style" => self.hidden_until = Some("</style"),
            "table" | "/table" | "tr" | "/tr" => {
                page.end_row(rows)?;
                page.depth = match name {
                    "table" => page.depth + 1,
                    "/table" => page.depth.saturating_sub(1),
                    _ => page.depth.max(1),
                };
            }
            "td" | "th" if page.is_in_cells() => page.next_cell(),
            "td" | "th" => {
                page.end_row(rows)?;
                page.start_cells();
            }
            "sup" => page.add(line, "^")?,
            "sub" => page.add(line, "_")?,
            _ if !BLOCKS.contains(&name.trim_start_matches('/')) => {}
            _ if page.is_in_cells() => page.add(line, " ")?,
            _ => page.end_row(rows)?,
        }
        Ok(())
    }
}

/// The character that a reference such as `&#8201;` stands for, and the reference's length.
/// Of the named ones only a few can touch a number, and the rest become spaces.
fn entity(text: &str) -> Option<(char, usize)> {
    let end = text.strip_prefix('&')?.bytes().take(12).position(|byte| byte == b';')? + 1;
    let coded = |digits, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let character = match &text[1..end] {
        "minus" => '−',
        "ndash" => '–',
        "thinsp" => '\u{2009}',
        "sup2" => '²',
        "times" => '×',
        "comma" => ',',
        name if name.starts_with("#x") => coded(&name[2..], 16)?,
        name if name.starts_with('#') => coded(&name[1..], 10)?,
        name if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) => ' ',
        _ => return None,
    };
    Some((if character.is_control() { ' ' } else { character }, end + 1))
}
